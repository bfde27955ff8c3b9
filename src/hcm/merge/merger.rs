//! What a merge works from, and how it words its diagnostics.

use super::contribution::Contribution;
use crate::hcm::source::SourceTable;
use crate::hcm::{
    Category, ConfigNode, Definition, DiagnosticKind, LoadDiagnostic, Module, Origin, Source,
};

pub struct Merger<'a> {
    /// In load order.
    pub modules: &'a [Module],
    pub sources: &'a SourceTable,
    /// Whether every module that the project depends on is loaded.
    pub is_complete: bool,
    /// Whether the modules that do not ship are left out.
    pub production_only: bool,
}

impl<'a> Merger<'a> {
    /// The definitions in `hcm-content` that brXM imports, in the order in which it does.
    pub fn imports(&self, configured_root: &ConfigNode) -> Vec<&'a Definition> {
        let mut sources: Vec<_> = self.sources.iter().collect();
        sources.retain(|source| source.is_content && self.includes(source));
        sources.sort_by_key(|source| (source.id.module(), &source.path));
        let mut imports = Vec::new();
        for definition in sources.into_iter().flat_map(|source| &source.definitions) {
            if self.category_of_node(configured_root, &definition.root) == Some(Category::Content) {
                imports.push(definition);
            }
        }
        imports
    }

    fn includes(&self, source: &Source) -> bool {
        !self.production_only || self.modules[source.id.module().0].ships
    }

    /// Every definition in `hcm-config`, in the order in which they apply.
    pub(super) fn contributions(&self) -> Vec<Contribution<'_>> {
        let mut definitions = Vec::new();
        for source in self.sources.iter() {
            if !source.is_content && self.includes(source) {
                definitions.extend(&source.definitions);
            }
        }
        // brXM sorts a module's definitions by path. All that matters of that is that an ancestor comes first.
        definitions.sort_by_cached_key(|definition| {
            (definition.node.origin.module(), definition.root.depth())
        });
        definitions.into_iter().map(Contribution::at_root).collect()
    }

    pub(super) fn module_of(&self, contribution: Contribution<'_>) -> &Module {
        &self.modules[contribution.module().0]
    }

    pub(super) fn diagnostic(
        &self,
        kind: DiagnosticKind,
        origin: Origin,
        name: &str,
        message: String,
    ) -> LoadDiagnostic {
        let file = &self.sources.get(origin.source).path;
        LoadDiagnostic::in_source(kind, origin, file, name, message)
    }

    /// A diagnostic that also points to the earlier definition that causes it.
    pub(super) fn diagnostic_citing(
        &self,
        kind: DiagnosticKind,
        origin: Origin,
        name: &str,
        message: &str,
        earlier: Origin,
    ) -> LoadDiagnostic {
        let place = if earlier.source == origin.source {
            format!("line {}", earlier.at.line)
        } else {
            self.sources.get(earlier.source).cite(earlier.at)
        };
        self.diagnostic(kind, origin, name, format!("{message} (see {place})"))
    }
}
