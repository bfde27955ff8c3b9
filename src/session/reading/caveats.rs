//! What the build says that casts doubt on every answer.

use crate::check::Rule;
use crate::hcm::{Config, DiagnosticKind, LoadDiagnostic};
use crate::model::SystemPanel;
use crate::session::Session;

/// A guess at where a module loads matters only if the module says anything about security.
fn has_security_sources(config: &Config, module: &str) -> bool {
    config
        .sources()
        .any(|source| source.bears_on_security && config.module_of(source.id).label == module)
}

impl Session {
    /// The gravest comes first.
    pub fn caveats(&self) -> Vec<&LoadDiagnostic> {
        let diagnostics = self.loaded.snapshot.config().setup_diagnostics.iter();
        let mut caveats: Vec<_> = diagnostics
            .filter(|diagnostic| self.is_caveat(diagnostic))
            .collect();
        caveats.sort_by_key(|caveat| caveat.kind != DiagnosticKind::OldRelease);
        caveats
    }

    fn is_caveat(&self, diagnostic: &LoadDiagnostic) -> bool {
        let config = self.loaded.snapshot.config();
        let rule = match diagnostic.kind {
            DiagnosticKind::OldRelease => return true,
            DiagnosticKind::OtherCms => Rule::OtherCms,
            DiagnosticKind::OtherServer => Rule::OtherServer,
            DiagnosticKind::UnreadablePom => Rule::UnreadablePom,
            DiagnosticKind::UnplacedModule if has_security_sources(config, &diagnostic.name) => {
                Rule::UnplacedModule
            }
            // All others are left to `check`.
            _ => return false,
        };
        let silence = self.loaded.settings.silenced_rules();
        let is_silenced = silence
            .get(&rule)
            .is_some_and(|names| names.contains("*") || names.contains(&*diagnostic.name));
        !is_silenced && self.gated().lock_on(SystemPanel::Information).is_none()
    }
}
