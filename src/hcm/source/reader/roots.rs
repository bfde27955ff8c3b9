//! Reads the top of a document: its wrapper, and the path at which each definition is rooted.

use std::sync::Arc;

use super::context::{Reader, safe_name};
use crate::hcm::source::definition::{Definition, SourceForm};
use crate::hcm::{CONFIGURATION, DiagnosticKind, ModuleLayout, NodePath, PRIMARY_TYPE, Site, key};
use crate::yaml::{MapEntry, TextError, YamlNode};

impl Reader<'_> {
    pub fn read_source(&mut self, document: &YamlNode<'_>) -> (SourceForm, Vec<Definition>) {
        let (mut form, roots) = match document.entries() {
            Some(entries) if self.is_bare(entries) => (SourceForm::Bare, entries),
            _ => (SourceForm::Wrapped, self.entries_under_config(document)),
        };
        let mut definitions = Vec::with_capacity(roots.len());
        for entry in roots {
            match self.root_path(entry, &mut form) {
                Ok(root) => definitions.extend(self.read_definition(root, entry)),
                Err(error) => self.report_error(entry, error),
            }
        }
        (form, definitions)
    }

    /// A content source has no wrapper, and its root is always an absolute path.
    pub fn read_content(&mut self, document: &YamlNode<'_>) -> Vec<Definition> {
        let mut definitions = Vec::new();
        for entry in document.entries().unwrap_or_default() {
            if let Ok(root) = self.root_path(entry, &mut SourceForm::Wrapped) {
                definitions.extend(self.read_definition(root, entry));
            }
        }
        definitions
    }

    pub fn read_definition(&mut self, root: NodePath, entry: &MapEntry<'_>) -> Option<Definition> {
        let mut node = self.read_node(root.name(), entry, root.depth())?;
        node.is_root = true;
        Some(Definition {
            root,
            node: Arc::new(node),
        })
    }

    /// Only loose files may do without the wrapper.
    fn is_bare(&self, entries: &[MapEntry<'_>]) -> bool {
        self.module.layout != ModuleLayout::Standard
            && entries.iter().all(|entry| entry.name().starts_with('/'))
    }

    fn entries_under_config<'n, 't>(&mut self, document: &'n YamlNode<'t>) -> &'n [MapEntry<'t>] {
        let Some(wrapper) = document.entry(key::DEFINITIONS) else {
            let message = "a file in hcm-config must start with `definitions:`".to_owned();
            self.report(
                DiagnosticKind::Format,
                document.at,
                key::DEFINITIONS,
                message,
            );
            return &[];
        };
        self.allow_only(document, &[key::DEFINITIONS]);
        self.allow_only(
            &wrapper.value,
            &[key::CONFIG, key::NAMESPACE, "webfilebundle"],
        );
        let config = wrapper.value.entry(key::CONFIG);
        let innermost = config.unwrap_or(wrapper);
        if innermost.value.entries().is_none() {
            let message = format!("`{}:` needs a mapping under it, or {{}}", innermost.name());
            self.report_error(innermost, innermost.error(message));
        }
        config
            .and_then(|config| config.value.entries())
            .unwrap_or_default()
    }

    fn allow_only(&mut self, mapping: &YamlNode<'_>, keys: &[&str]) {
        for entry in self.without_repeats(mapping.entries().unwrap_or_default()) {
            if !keys.contains(&entry.name()) {
                let expected = keys.join(", ");
                let message = format!("unexpected key {}; expected {expected}", safe_name(entry));
                self.report_error(entry, entry.error(message));
            }
        }
    }

    /// Changes the form to `Export` when the key shows that the file is one.
    fn root_path(
        &mut self,
        entry: &MapEntry<'_>,
        form: &mut SourceForm,
    ) -> Result<NodePath, TextError> {
        if !entry.name().starts_with('/') {
            let name = safe_name(entry);
            return Err(entry.error(format!(
                "a definition starts with an absolute path, not {name}"
            )));
        }
        let written = self.path_in_key(entry, 0)?;
        if *form != SourceForm::Wrapped
            && let Some(path) = path_of_export(&written, entry)?
        {
            *form = SourceForm::Export;
            return Ok(path);
        }
        Ok(match &self.module.site {
            Some(site) => site.actual_path(written),
            None => written,
        })
    }
}

/// Where the root of a Console export belongs, told from its name or type. `None` if the written path is absolute.
fn path_of_export(written: &NodePath, entry: &MapEntry<'_>) -> Result<Option<NodePath>, TextError> {
    let first_name = written.segments().next().unwrap_or_default();
    let security_type = primary_type(entry)
        .filter(|_| written.depth() == 1)
        .and_then(|ty| ty.strip_prefix("hipposys:"));
    let configuration = NodePath::new(CONFIGURATION);
    let parent = match (first_name, security_type) {
        ("jcr:root", _) => return Ok(written.relative_to("/jcr:root").map(NodePath::new)),
        ("hippo:users" | "hippo:groups" | "hippo:userroles" | "hippo:roles", _) => configuration,
        ("hippo:domains" | "hippo:security" | "hippo:frontend", _) => configuration,
        ("hst:domains", _) => NodePath::new(Site::ROOT_PLACEHOLDER),
        ("webfiles:domains", _) => NodePath::new("/webfiles"),
        (_, Some("user" | "externaluser" | "userfolder")) => configuration.child("hippo:users"),
        (_, Some("group" | "externalgroup" | "groupfolder")) => configuration.child("hippo:groups"),
        (_, Some("userrole")) => configuration.child("hippo:userroles"),
        (_, Some("role")) => configuration.child("hippo:roles"),
        (_, Some("domain")) => configuration.child("hippo:domains"),
        (_, Some("authrole" | "domainrule" | "facetrule" | "federateddomainfolder")) => {
            return Err(entry.error(format!(
                "the export does not say where {written} belongs; export its parent, or write the full path"
            )));
        }
        _ => return Ok(None),
    };
    Ok(Some(parent.join(written)))
}

fn primary_type<'e>(node: &'e MapEntry<'_>) -> Option<&'e str> {
    let property = node.value.get(PRIMARY_TYPE)?;
    property.get(key::VALUE).unwrap_or(property).text()
}
