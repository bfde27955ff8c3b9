//! Reads definitions from a YAML tree. It notes what brXM would refuse, and reads on.

mod property;

use std::sync::Arc;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::path::without_first_index;
use super::{
    CONFIGURATION, Category, Definition, DiagnosticKind, Form, Layout, Module, NodeDefinition,
    NodePath, Note, Origin, PRIMARY_TYPE, Property, Site, SourceId, is_secret, key,
};
use crate::yaml::{Entry, MAX_DEPTH, Node, ScalarType};

pub struct Reader<'m> {
    source: SourceId,
    module: &'m Module,
    notes: Vec<Note>,
}

/// A place in the YAML, and what is wrong there.
type Fault = (crate::yaml::Position, String);

/// Where a node's key stands, with the depth of the node.
#[derive(Clone, Copy)]
enum Nesting {
    Root(usize),
    Child(usize),
}

impl<'m> Reader<'m> {
    pub fn new(source: SourceId, module: &'m Module) -> Self {
        Self {
            source,
            module,
            notes: Vec::new(),
        }
    }

    pub fn read(mut self, root: &Node<'_>) -> (Form, Vec<Definition>, Vec<Note>) {
        let top = root
            .entries()
            .filter(|entries| entries.iter().all(|entry| entry.name().starts_with('/')));
        let (mut form, roots) = match top {
            Some(entries) if self.module.layout != Layout::Standard => (Form::Bare, entries),
            _ => (Form::Wrapped, self.unwrap_config(root)),
        };
        let mut definitions = Vec::with_capacity(roots.len());
        for entry in roots {
            match self.root_path(entry, &mut form) {
                Ok(root) => {
                    let node = self.node(root.name(), entry, Nesting::Root(root.depth()));
                    let definition =
                        node.map(|node| Definition::new(&root, node, definitions.last()));
                    definitions.extend(definition);
                }
                Err(message) => self.refuse(entry, message),
            }
        }
        (form, definitions, self.notes)
    }

    /// Bare trees, each with its root as it is written.
    pub fn read_trees(
        mut self,
        roots: &[Entry<'_>],
    ) -> (Vec<(NodePath, Arc<NodeDefinition>)>, Vec<Note>) {
        let read = |entry: &Entry<'_>| {
            let root = NodePath::new(entry.name());
            self.node(root.name(), entry, Nesting::Root(root.depth()))
                .map(|tree| (root, tree))
        };
        (roots.iter().filter_map(read).collect(), self.notes)
    }

    fn origin(&self, node: &Node<'_>) -> Origin {
        Origin {
            source: self.source,
            at: node.at,
        }
    }

    fn refuse(&mut self, entry: &Entry<'_>, message: impl Into<String>) {
        self.fault(entry, (entry.key.at, message.into()));
    }

    fn fault(&mut self, entry: &Entry<'_>, (at, message): Fault) {
        self.notes.push(Note::new(
            DiagnosticKind::Format,
            Origin {
                source: self.source,
                at,
            },
            shown(entry),
            message,
        ));
    }

    /// For what has a plain reading, and is not known to stop brXM.
    fn doubt(&mut self, entry: &Entry<'_>, message: String) {
        self.notes.push(Note::new(
            DiagnosticKind::Doubtful,
            self.origin(&entry.key),
            shown(entry),
            message,
        ));
    }

    fn unwrap_config<'n, 't>(&mut self, root: &'n Node<'t>) -> &'n [Entry<'t>] {
        let Some(wrapper) = root.entry(key::DEFINITIONS) else {
            let message = "a source must start with `definitions:`";
            self.notes.push(Note::new(
                DiagnosticKind::Format,
                self.origin(root),
                key::DEFINITIONS,
                message,
            ));
            return &[];
        };
        self.allow_only(root, &[key::DEFINITIONS]);
        self.allow_only(&wrapper.value, &[key::CONFIG, "namespace", "webfilebundle"]);
        let holder = wrapper.value.entry(key::CONFIG);
        let innermost = holder.unwrap_or(wrapper);
        if innermost.value.entries().is_none() {
            self.refuse(
                innermost,
                format!("`{}:` needs a mapping under it, or {{}}", innermost.name()),
            );
        }
        holder
            .and_then(|config| config.value.entries())
            .unwrap_or_default()
    }

    fn allow_only(&mut self, mapping: &Node<'_>, keys: &[&str]) {
        for entry in self.distinct(mapping.entries().unwrap_or_default()) {
            if !keys.contains(&entry.name()) {
                self.refuse(
                    entry,
                    format!(
                        "unexpected key {}; expected {}",
                        shown(entry),
                        keys.join(", ")
                    ),
                );
            }
        }
    }

    /// The entries that count: of a repeated key, the last.
    fn distinct<'n, 't>(&mut self, entries: &'n [Entry<'t>]) -> SmallVec<[&'n Entry<'t>; 12]> {
        let names: SmallVec<[_; 12]> = entries
            .iter()
            .map(|entry| without_first_index(entry.name()))
            .collect();
        let name = |index: usize| names[index];
        let many = entries.len() > 16;
        let last: FxHashMap<_, _> = (0..if many { entries.len() } else { 0 })
            .map(|at| (name(at), at))
            .collect();
        let mut kept = SmallVec::new();
        for (index, entry) in entries.iter().enumerate() {
            let later = match many {
                true => last.get(name(index)).copied().filter(|last| *last != index),
                false => (index + 1..entries.len()).find(|other| name(*other) == name(index)),
            };
            match later {
                None => kept.push(entry),
                Some(later) => {
                    let message = format!(
                        "the key {} is repeated, and only the last one counts",
                        shown(entry)
                    );
                    let note = Note::new(
                        DiagnosticKind::RepeatedKey,
                        self.origin(&entries[later].key),
                        shown(entry),
                        message,
                    );
                    self.notes.push(note.meeting(self.origin(&entry.key)));
                }
            }
        }
        kept
    }

    fn root_path(&mut self, entry: &Entry<'_>, form: &mut Form) -> Result<NodePath, String> {
        let written = entry.name();
        if !written.starts_with('/') {
            return Err(format!(
                "a definition starts with an absolute path, not {}",
                shown(entry)
            ));
        }
        let path = self.path_in_key(entry, 0)?;
        if *form != Form::Wrapped
            && let Some(home) = home_of_export(&path, entry)?
        {
            *form = Form::Export;
            return Ok(home);
        }
        let site = self.module.site.as_ref();
        Ok(site
            .and_then(|site| path.moved(&NodePath::new(Site::PLACEHOLDER), &site.root()))
            .unwrap_or(path))
    }

    /// The names in a key, below a node that lies this deep.
    fn path_in_key(&mut self, entry: &Entry<'_>, depth: usize) -> Result<NodePath, String> {
        let (written, path) = (entry.name(), NodePath::new(entry.name()));
        if depth + path.depth() > MAX_DEPTH {
            return Err(format!(
                "a path deeper than the limit of {MAX_DEPTH} levels"
            ));
        }
        if written != "/" && !written[1..].split('/').all(is_valid_name) {
            self.doubt(
                entry,
                format!("{written} has a doubled or trailing slash, or a bad index"),
            );
        }
        Ok(path)
    }

    /// A key of several names defines the last of them, below ancestors that it only implies.
    fn child(
        &mut self,
        entry: &Entry<'_>,
        depth: usize,
    ) -> Result<Option<Arc<NodeDefinition>>, Fault> {
        let name = &entry.name()[1..];
        if is_valid_name(name) {
            return Ok(self.node(without_first_index(name), entry, Nesting::Child(depth + 1)));
        }
        let path = self
            .path_in_key(entry, depth)
            .map_err(|message| (entry.key.at, message))?;
        if path.depth() == 0 {
            return Err((
                entry.key.at,
                "a child needs a name after its slash".to_owned(),
            ));
        }
        let node = self.node(path.name(), entry, Nesting::Child(depth + path.depth()));
        let ancestors = path.ancestors().filter(|ancestor| ancestor.depth() > 0);
        Ok(node.map(|node| {
            ancestors.fold(node, |inner, ancestor| {
                NodeDefinition::implied(ancestor.name(), inner)
            })
        }))
    }

    fn node(
        &mut self,
        name: &str,
        holder: &Entry<'_>,
        nesting: Nesting,
    ) -> Option<Arc<NodeDefinition>> {
        let (Nesting::Root(depth) | Nesting::Child(depth)) = nesting;
        let Some(entries) = holder.value.entries() else {
            self.refuse(
                holder,
                format!(
                    "the node {} needs a mapping under it, or {{}}",
                    holder.name()
                ),
            );
            return None;
        };
        let entries = self.distinct(entries);
        let (mut delete, mut category, mut residual, mut order_before) = (false, None, None, None);
        let (mut properties, mut children) = (
            SmallVec::<[Property; 12]>::new(),
            Vec::<Arc<NodeDefinition>>::new(),
        );
        for &entry in &entries {
            let is_alone = entries.len() == 1;
            let outcome = match entry.name() {
                child if child.starts_with('/') => {
                    self.child(entry, depth).map(|child| children.extend(child))
                }
                key::DELETE => boolean(entry)
                    .and_then(|wanted| match wanted && !is_alone {
                        true => Err((
                            entry.key.at,
                            format!("{} must stand alone in its node", key::DELETE),
                        )),
                        false => Ok(wanted),
                    })
                    .map(|wanted| delete = wanted),
                key::CATEGORY => read_category(entry).map(|found| {
                    if found != Category::Config && !is_alone {
                        self.doubt(
                            entry,
                            format!(
                                "{} takes the node out of the configuration, yet it has other keys",
                                key::CATEGORY
                            ),
                        );
                    }
                    category = Some(found);
                }),
                key::ORDER_BEFORE => self.sibling(entry).map(|sibling| {
                    order_before = Some(Box::new((
                        without_first_index(sibling).into(),
                        self.origin(&entry.key),
                    )));
                }),
                key::RESIDUAL => read_category(entry).map(|found| residual = Some(found)),
                ".meta:ignore-reordered-children" => boolean(entry).map(drop),
                other if other.starts_with(".meta:") => {
                    self.doubt(
                        entry,
                        format!("{other} is no directive that a node can have"),
                    );
                    Ok(())
                }
                _ => self
                    .property(entry)
                    .map(|property| properties.push(property)),
            };
            if let Err(fault) = outcome {
                self.fault(entry, fault);
            }
        }
        // An ancestor is defined before what lies below it, whatever the order of the keys.
        children.sort_by_key(|child| child.implied_levels());
        Some(Arc::new(NodeDefinition {
            name: name.into(),
            origin: self.origin(&holder.key),
            is_root: matches!(nesting, Nesting::Root(_)),
            is_implied: false,
            delete,
            category,
            residual,
            order_before,
            properties: properties.drain(..).collect(),
            children: children.into(),
        }))
    }

    fn sibling<'e>(&mut self, entry: &'e Entry<'_>) -> Result<&'e str, Fault> {
        match entry.value.scalar() {
            Some((text, ty)) if !matches!(ty, ScalarType::Text | ScalarType::Null) => {
                self.doubt(
                    entry,
                    format!("{} takes a string; quote {text}", entry.name()),
                );
                Ok(text)
            }
            _ => word(entry),
        }
    }
}

/// A key as messages may show it: with the space after its colon forgotten, it would hold the password.
fn shown<'e>(entry: &'e Entry<'_>) -> &'e str {
    let name = entry.name();
    match name
        .match_indices(':')
        .find(|(colon, _)| is_secret(&name[..*colon]))
    {
        Some((colon, _)) => &name[..colon],
        None => name,
    }
}

fn is_valid_name(name: &str) -> bool {
    let base = match name
        .strip_suffix(']')
        .and_then(|rest| rest.rsplit_once('['))
    {
        Some((base, index)) if index.parse::<u32>().is_ok_and(|index| index > 0) => base,
        _ => name,
    };
    !base.is_empty() && !base.bytes().any(|byte| matches!(byte, b'/' | b'[' | b']'))
}

fn boolean(entry: &Entry<'_>) -> Result<bool, Fault> {
    match entry.value.scalar() {
        Some((_, ScalarType::Boolean(value))) => Ok(value),
        _ => Err((
            entry.key.at,
            format!("{} takes true or false", entry.name()),
        )),
    }
}

fn word<'e>(entry: &'e Entry<'_>) -> Result<&'e str, Fault> {
    match entry.value.scalar() {
        Some((text, ScalarType::Text)) => Ok(text),
        _ => Err((entry.key.at, format!("{} takes a string", entry.name()))),
    }
}

fn read_category(entry: &Entry<'_>) -> Result<Category, Fault> {
    match word(entry)?.to_ascii_lowercase().as_str() {
        "config" => Ok(Category::Config),
        "system" => Ok(Category::System),
        "content" => Ok(Category::Content),
        _ => Err((
            entry.key.at,
            format!("{} takes config, system or content", entry.name()),
        )),
    }
}

/// Where the root of a Console export lives, told from its name or type. `None` for a path that is absolute.
fn home_of_export(path: &NodePath, entry: &Entry<'_>) -> Result<Option<NodePath>, String> {
    let declared = entry
        .value
        .get(PRIMARY_TYPE)
        .map(|ty| ty.get(key::VALUE).unwrap_or(ty))
        .and_then(Node::text);
    let ty = declared
        .filter(|_| path.depth() == 1)
        .and_then(|ty| ty.strip_prefix("hipposys:"));
    let configuration = NodePath::new(CONFIGURATION);
    let parent = match (path.segments().next().unwrap_or_default(), ty) {
        ("jcr:root", _) => return Ok(path.below("/jcr:root").map(NodePath::new)),
        (
            "hippo:users" | "hippo:groups" | "hippo:userroles" | "hippo:roles" | "hippo:domains",
            _,
        ) => configuration,
        ("hippo:security" | "hippo:frontend", _) => configuration,
        ("hst:domains", _) => NodePath::new(Site::PLACEHOLDER),
        ("webfiles:domains", _) => NodePath::new("/webfiles"),
        (_, Some("user" | "externaluser" | "userfolder")) => configuration.child("hippo:users"),
        (_, Some("group" | "externalgroup" | "groupfolder")) => configuration.child("hippo:groups"),
        (_, Some("userrole")) => configuration.child("hippo:userroles"),
        (_, Some("role")) => configuration.child("hippo:roles"),
        (_, Some("domain")) => configuration.child("hippo:domains"),
        (_, Some("authrole" | "domainrule" | "facetrule" | "federateddomainfolder")) => {
            return Err(format!(
                "the export does not say where {path} belongs; export its parent, or write the full path"
            ));
        }
        _ => return Ok(None),
    };
    Ok(Some(parent.join(path)))
}
