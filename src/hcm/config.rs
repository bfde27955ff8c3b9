//! The merged configuration, with the modules and sources that it came from.

use std::path::Path;
use std::sync::Arc;

use super::source::{SERVER_MODULE, SourceTable};
use super::{
    ConfigNode, DependencyDeclarations, DiagnosticKind, LoadDiagnostic, Location, Module, ModuleId,
    ModuleLayout, Namespace, Origin, Provenance, Source, SourceId,
};

/// A configuration never changes and is cheap to clone. `update.rs` derives one from another.
#[derive(Debug, Clone)]
pub struct Config {
    /// In load order.
    pub modules: Arc<[Module]>,
    /// The diagnostics about descriptors, poms and files that are not read.
    pub setup_diagnostics: Arc<[LoadDiagnostic]>,
    pub dependency_declarations: Arc<DependencyDeclarations>,
    /// All that `hcm-config` defines, and the security nodes that brXM imports from `hcm-content`.
    pub root: Arc<ConfigNode>,
    pub(super) configured_root: Arc<ConfigNode>,
    pub(super) sources: Arc<SourceTable>,
    pub(super) is_complete: bool,
    /// Whether the tree leaves out the modules that do not ship.
    pub(super) production_only: bool,
}

impl Config {
    /// A configuration without sources. `is_complete` says that no module that the project depends on is missing.
    pub fn empty(
        modules: Vec<Module>,
        setup_diagnostics: Vec<LoadDiagnostic>,
        is_complete: bool,
    ) -> Self {
        Self {
            modules: modules.into(),
            setup_diagnostics: setup_diagnostics.into(),
            dependency_declarations: Arc::default(),
            root: ConfigNode::unknown(""),
            configured_root: ConfigNode::unknown(""),
            sources: Arc::default(),
            is_complete,
            production_only: false,
        }
    }

    pub fn with_dependency_declarations(self, supply: DependencyDeclarations) -> Self {
        Self {
            dependency_declarations: Arc::new(supply),
            ..self
        }
    }

    /// Puts the tree of a server in place of the merged one. The result answers questions, but must not be updated.
    pub fn with_root(&self, root: Arc<ConfigNode>) -> Self {
        Self {
            root,
            ..self.clone()
        }
    }

    /// The tree that `hcm-config` alone gives, without the nodes that brXM imports from `hcm-content`.
    pub fn configured_root(&self) -> &Arc<ConfigNode> {
        &self.configured_root
    }

    /// Where in `hcm-content` a node is written, if brXM imports it from there.
    pub fn imported_at(&self, path: &str) -> Option<Origin> {
        let origin = self.node(path)?.definitions.first()?.origin;
        self.source(origin.source).is_content.then_some(origin)
    }

    /// Whether every module that the project depends on is loaded.
    pub fn is_complete(&self) -> bool {
        self.is_complete
    }

    pub fn node(&self, path: &str) -> Option<&Arc<ConfigNode>> {
        self.root.descendant(path)
    }

    pub fn module(&self, id: ModuleId) -> &Module {
        self.modules.get(id.0).unwrap_or(&SERVER_MODULE)
    }

    pub fn module_of(&self, source: SourceId) -> &Module {
        self.module(source.module())
    }

    pub fn module_ids(&self) -> impl DoubleEndedIterator<Item = ModuleId> + Clone + use<> {
        (0..self.modules.len()).map(ModuleId)
    }

    /// Whether a module is merged into the tree. In the production view, one that does not ship is not.
    pub fn includes_module(&self, module: ModuleId) -> bool {
        !self.production_only || self.module(module).ships
    }

    pub fn sources(&self) -> impl Iterator<Item = &Source> + Clone {
        self.sources.iter()
    }

    /// The id must come from this configuration.
    pub fn source(&self, id: SourceId) -> &Source {
        self.sources.get(id)
    }

    pub fn namespaces(&self) -> impl Iterator<Item = &Namespace> {
        self.sources()
            .flat_map(|source| &source.namespaces)
            .filter(|namespace| self.includes_module(namespace.origin.module()))
    }

    /// A file's path from its module's own folder, after the module's label unless that is `application`.
    pub fn brief_path(&self, module: ModuleId, file: &Path) -> String {
        let module = self.module(module);
        let is_label_ambiguous = self.modules.iter().any(|other| {
            other.label == module.label && other.sources_folder != module.sources_folder
        });
        if is_label_ambiguous {
            return file.display().to_string();
        }
        let in_sources = file.strip_prefix(&module.sources_folder).ok();
        let in_content = || file.strip_prefix(module.content_folder()?).ok();
        let in_module = in_sources.or_else(in_content).unwrap_or(file);
        let short = in_module.strip_prefix("configuration").unwrap_or(in_module);
        if module.layout != ModuleLayout::Standard || module.label == "application" {
            short.display().to_string()
        } else {
            format!("{}/{}", module.label, short.display())
        }
    }

    pub fn locate(&self, origin: Origin) -> Location {
        Location {
            file: self.source(origin.source).path.clone(),
            at: origin.at,
        }
    }

    /// `file:line`, `platform` or `server`.
    pub fn cite(&self, origin: Origin) -> String {
        self.source(origin.source).cite(origin.at)
    }

    /// The diagnostics of the wanted kinds, in order of location. Content and unparsed sources have none.
    pub fn diagnostics(&self, wanted: impl Fn(DiagnosticKind) -> bool) -> Vec<LoadDiagnostic> {
        let mut all: Vec<_> = self
            .sources()
            .filter(|source| !source.is_content)
            .flat_map(|source| &source.diagnostics)
            .collect();
        self.root.collect_diagnostics(&mut all);
        // The platform is right by definition, unless a jar of it cannot be read at all.
        all.retain(|diagnostic| {
            diagnostic.kind == DiagnosticKind::Syntax || !self.is_about_platform(diagnostic)
        });
        all.extend(self.setup_diagnostics.iter());
        all.retain(|diagnostic| wanted(diagnostic.kind));
        all.sort_by_key(|diagnostic| &diagnostic.location);
        all.into_iter().cloned().collect()
    }

    fn is_about_platform(&self, diagnostic: &LoadDiagnostic) -> bool {
        diagnostic
            .origin
            .is_some_and(|origin| self.module_of(origin.source).provenance == Provenance::Platform)
    }

    /// The diagnostics that make the answers about security unreliable.
    pub fn blocking_diagnostics(&self) -> Vec<LoadDiagnostic> {
        let mut diagnostics = self.diagnostics(DiagnosticKind::makes_model_unreliable);
        diagnostics.retain(|diagnostic| match diagnostic.origin {
            Some(origin) => self.source(origin.source).bears_on_security,
            None => true,
        });
        for source in self.sources().filter(|source| source.is_content) {
            diagnostics.extend_from_slice(&source.diagnostics);
        }
        diagnostics
    }
}
