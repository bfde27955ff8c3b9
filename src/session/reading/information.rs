//! What System Information shows: what was loaded, and from where.

use std::path::Path;

use crate::hcm::Config;
use crate::model::SystemPanel;
use crate::project::{BrxmRelease, Edition};
use crate::session::{Result, ServerStatus, Session};

pub struct SystemInformation<'s> {
    pub root: &'s Path,
    pub(in crate::behind_the_gate) config: &'s Config,
    pub edition: Edition,
    pub edition_source: &'s str,
    pub release: Option<&'s BrxmRelease>,
    /// For each module, why it loads where it does.
    pub reasons: &'s [String],
    pub platform_jar: Option<&'s str>,
    pub is_pinned: bool,
    /// The project's own modules that a pulled server runs and the checkout no longer has.
    pub removed_modules: Vec<&'s str>,
    pub server: Option<ServerStatus>,
}

impl Session {
    pub fn information(&self) -> Result<SystemInformation<'_>> {
        self.gated().require_panel(SystemPanel::Information)?;
        let loaded = &self.loaded;
        Ok(SystemInformation {
            root: self.root(),
            config: loaded.snapshot.config(),
            edition: loaded.edition,
            edition_source: &loaded.edition_source,
            release: loaded.build.release.as_ref(),
            reasons: &loaded.placement_reasons,
            platform_jar: loaded.platform_jar(),
            is_pinned: loaded.pinned_versions().is_some(),
            removed_modules: loaded.removed_modules(),
            server: self.server_status(),
        })
    }
}
