//! The model with its locks, and the lookup of users, groups, userroles, roles and domains.

use std::sync::Arc;

use crate::hcm::Name;
use crate::model::{Item, ItemKind, LoginLog, Model, SystemPanel, Table};
use crate::session::error::{Error, Result, denied};
use crate::session::view::{ServerStates, View};

/// The model, with the panels that are locked to the viewer.
#[derive(Debug, Clone)]
pub struct GatedModel {
    /// The model of the chosen view.
    pub(in crate::behind_the_gate) model: Arc<Model>,
    pub(in crate::behind_the_gate::session) view: View,
    pub(in crate::behind_the_gate::session) yaml: Arc<Model>,
    /// `None` without server data.
    pub(in crate::behind_the_gate::session) server: Option<Arc<ServerStates>>,
    pub(in crate::behind_the_gate::session) logins: Arc<LoginLog>,
    pub(in crate::behind_the_gate::session) viewer: Option<Name>,
    /// What the viewer lacks to open each panel, in the order of `SystemPanel::ALL`.
    pub(in crate::behind_the_gate::session) locks: [Option<String>; 5],
}

fn panel_of(kind: ItemKind) -> SystemPanel {
    match kind {
        ItemKind::User => SystemPanel::Users,
        ItemKind::Group => SystemPanel::Groups,
        ItemKind::Userrole => SystemPanel::Userroles,
        ItemKind::Role | ItemKind::Domain => SystemPanel::Permissions,
    }
}

impl GatedModel {
    /// What the viewer lacks to open a panel, if it is locked.
    pub fn lock_on(&self, panel: SystemPanel) -> Option<&str> {
        self.locks[panel as usize].as_deref()
    }

    pub fn lock_on_kind(&self, kind: ItemKind) -> Option<&str> {
        self.lock_on(panel_of(kind))
    }

    pub fn sees(&self, kind: ItemKind) -> bool {
        self.lock_on_kind(kind).is_none()
    }

    pub(super) fn sees_all(&self, kinds: &[ItemKind]) -> bool {
        kinds.iter().all(|kind| self.sees(*kind))
    }

    /// A file can hold or be named for anything, so only such a viewer is shown files.
    pub fn sees_everything(&self) -> bool {
        self.sees_all(&ItemKind::ALL)
    }

    pub fn require_panel(&self, panel: SystemPanel) -> Result<()> {
        match self.lock_on(panel) {
            Some(needs) => denied(format!("the {} screen needs {needs}", panel.title())),
            None => Ok(()),
        }
    }

    pub fn require(&self, kinds: &[ItemKind]) -> Result<()> {
        for kind in kinds {
            self.require_panel(panel_of(*kind))?;
        }
        Ok(())
    }

    /// Whether both show the same view of the same reading of the project and the server.
    pub fn has_same_model_as(&self, other: &Self) -> bool {
        let server_of = |gated: &Self| gated.server.as_ref().map(Arc::as_ptr);
        Arc::ptr_eq(&self.model, &other.model)
            && self.view == other.view
            && server_of(self) == server_of(other)
    }

    /// The table is empty if the panel of this kind is locked.
    pub fn items(&self, kind: ItemKind) -> &Table {
        if self.sees(kind) {
            self.model.table(kind)
        } else {
            Table::empty()
        }
    }

    pub fn is_viewer(&self, kind: ItemKind, name: &str) -> bool {
        kind == ItemKind::User && self.viewer.as_deref() == Some(name)
    }

    /// Viewers may look at their own account even if the Users panel is locked.
    pub(super) fn sees_item(&self, kind: ItemKind, name: &str) -> bool {
        self.sees(kind) || self.is_viewer(kind, name)
    }

    /// The item, or an error that says whether it is locked or unknown.
    pub fn item(&self, kind: ItemKind, name: &str) -> Result<&Item> {
        if !self.is_viewer(kind, name) {
            self.require(&[kind])?;
        }
        let item = self.model.item(kind, name);
        item.ok_or_else(|| Error::Invalid(self.why_not_in_view(kind, name)))
    }

    /// An item that another view has must not seem to be a typing error.
    fn why_not_in_view(&self, kind: ItemKind, name: &str) -> String {
        let Some(server) = &self.server else {
            return self.model.not_found_message(kind, name);
        };
        let has_item = |model: &Model| model.item(kind, name).is_some();
        match (has_item(server.now()), has_item(&server.after_release)) {
            (true, false) => format!(
                "{kind} {name} is still on the server, and is deleted at the next release. \
                 To see it, add --now, or press V in the console"
            ),
            (false, true) => format!(
                "{kind} {name} is not on the server yet, and is created at the next release. \
                 To see it, leave out --now, or press V in the console"
            ),
            (true, true) => {
                format!("{kind} {name} is on the server, and not in the YAML. To see it, press V")
            }
            (false, false) => self.model.not_found_message(kind, name),
        }
    }

    /// The item, if it exists and the viewer may see it.
    pub fn find_item(&self, kind: ItemKind, name: &str) -> Option<&Item> {
        if !self.sees_item(kind, name) {
            return None;
        }
        self.model.item(kind, name)
    }

    /// The name, or a stand-in if its panel is locked.
    pub fn name_of<'n>(&self, kind: ItemKind, name: &'n str) -> &'n str {
        if self.sees_item(kind, name) {
            name
        } else {
            "(hidden)"
        }
    }
}
