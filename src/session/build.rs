//! What the build means for a session: answers that need a warning, and edits that cannot be made.

use super::{Error, Result, Session};
use crate::check::Rule;
use crate::edit::FileEdit;
use crate::hcm::{Config, DiagnosticKind, LoadDiagnostic};
use crate::model::SystemPanel;

/// A guess matters only if the module says anything about security.
fn misplaces_security(config: &Config, guess: &LoadDiagnostic) -> bool {
    config
        .sources()
        .any(|source| source.bears_on_security && config.module_of(source.id).label == guess.name)
}

impl Session {
    /// What casts doubt on every answer, the gravest first.
    pub fn caveats(&self) -> Vec<&LoadDiagnostic> {
        let config = self.loaded.snapshot.config();
        let is_told = |rule: Rule, remark: &LoadDiagnostic| {
            !self
                .loaded
                .settings
                .silence()
                .get(&rule)
                .is_some_and(|names| names.contains("*") || names.contains(&*remark.name))
                && self.gated().lock_on(SystemPanel::Information).is_none()
        };
        let matters = |remark: &&LoadDiagnostic| match remark.kind {
            DiagnosticKind::OldRelease => true,
            DiagnosticKind::OtherCms => is_told(Rule::OtherCms, remark),
            DiagnosticKind::UnreadablePom => is_told(Rule::UnreadablePom, remark),
            DiagnosticKind::UnplacedModule => {
                is_told(Rule::UnplacedModule, remark) && misplaces_security(config, remark)
            }
            _ => false,
        };
        let mut caveats: Vec<_> = config.setup_remarks.iter().filter(matters).collect();
        caveats.sort_by_key(|remark| remark.kind != DiagnosticKind::OldRelease);
        caveats
    }

    /// Why no edit fits the project's brXM, if none does.
    pub(super) fn release_barrier(&self) -> Option<String> {
        let release = self
            .loaded
            .build
            .release
            .as_ref()
            .filter(|release| release.lacks_userroles())?;
        Some(format!(
            "brXM {} has no userroles, and xmadmin writes only for 14 and later",
            release.version.as_ref()?
        ))
    }

    /// A file that several sites load is several sources, of which a plan changes and previews only one.
    pub(super) fn require_loaded_once(&self, files: &[FileEdit]) -> Result<()> {
        let config = self.loaded.snapshot.config();
        for file in files {
            let folder = &config.module(file.module).sources_folder;
            let copies = config
                .modules
                .iter()
                .filter(|module| module.sources_folder == *folder);
            let sites: Vec<_> = copies
                .filter_map(|module| Some(&*module.site.as_ref()?.name))
                .collect();
            if sites.len() > 1 {
                return Err(Error::Invalid(format!(
                    "the sites {} all load {}, so a change there is to each of them; edit it by hand, or choose a \
                     module of one site with --module",
                    sites.join(" and "),
                    file.path.display()
                )));
            }
        }
        Ok(())
    }
}
