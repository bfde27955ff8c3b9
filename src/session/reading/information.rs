//! What System Information shows: what was loaded, and from where.

use std::path::Path;

use itertools::Itertools;

use crate::hcm::Config;
use crate::model::{ItemKind, Provider, SystemPanel};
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
    pub providers: Vec<ProviderUse>,
}

pub struct ProviderUse {
    pub provider: Provider,
    /// How many users name it, or `None` for a viewer who may not see the users.
    pub users: Option<usize>,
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
            providers: self.providers(),
        })
    }

    fn providers(&self) -> Vec<ProviderUse> {
        let model = self.shown_model();
        let sees_users = self.gated().sees(ItemKind::User);
        let counts = model.users.iter().counts_by(|user| user.provider());
        let mut providers = Vec::new();
        for provider in model.providers() {
            // Only a user tells of a provider that is not defined.
            if sees_users || provider.class().is_some() {
                let count = counts.get(&*provider.name).copied().unwrap_or(0);
                let users = sees_users.then_some(count);
                providers.push(ProviderUse { provider, users });
            }
        }
        providers
    }
}
