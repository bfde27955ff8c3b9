//! What a merge works from, and how it words its diagnostics.

use super::contribution::Contribution;
use crate::hcm::source::SourceTable;
use crate::hcm::{DiagnosticKind, LoadDiagnostic, Module, Origin};

pub struct Merger<'a> {
    /// In load order.
    pub modules: &'a [Module],
    pub sources: &'a SourceTable,
    /// Whether every module that the project depends on is loaded.
    pub is_complete: bool,
    /// Whether the modules that do not ship are left out.
    pub production_only: bool,
}

impl Merger<'_> {
    /// Every definition, in the order in which they apply.
    pub(super) fn contributions(&self) -> Vec<Contribution<'_>> {
        let mut definitions = Vec::new();
        for source in self.sources.iter() {
            if !self.production_only || self.modules[source.id.module().0].ships {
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
