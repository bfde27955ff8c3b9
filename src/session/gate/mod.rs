//! What the viewer may see of the model.

use std::sync::Arc;

use super::error::{Error, Result, denied};
use crate::hcm::Name;
use crate::model::{Item, Kind, Model, SystemPanel, Table};

/// The model, with the panels that are locked to the viewer. Whatever shows an item asks here first.
#[derive(Debug, Clone)]
pub struct GatedModel {
    pub model: Arc<Model>,
    pub(super) viewer: Option<Name>,
    /// For each panel, what it would take.
    pub(super) locks: [Option<String>; 5],
}

fn panel_of(kind: Kind) -> SystemPanel {
    match kind {
        Kind::User => SystemPanel::Users,
        Kind::Group => SystemPanel::Groups,
        Kind::Userrole => SystemPanel::Userroles,
        Kind::Role | Kind::Domain => SystemPanel::Permissions,
    }
}

impl GatedModel {
    pub fn lock_on(&self, panel: SystemPanel) -> Option<&str> {
        self.locks[panel as usize].as_deref()
    }

    pub fn lock_on_kind(&self, kind: Kind) -> Option<&str> {
        self.lock_on(panel_of(kind))
    }

    pub fn sees(&self, kind: Kind) -> bool {
        self.lock_on_kind(kind).is_none()
    }

    pub fn require_panel(&self, panel: SystemPanel) -> Result<()> {
        match self.lock_on(panel) {
            Some(needs) => denied(format!("the {} screen needs {needs}", panel.title())),
            None => Ok(()),
        }
    }

    pub fn require(&self, kinds: &[Kind]) -> Result<()> {
        kinds
            .iter()
            .try_for_each(|kind| self.require_panel(panel_of(*kind)))
    }

    /// None of a kind whose panel is locked.
    pub fn items(&self, kind: Kind) -> &Table {
        if self.sees(kind) {
            self.model.table(kind)
        } else {
            Table::empty()
        }
    }

    pub fn is_viewer(&self, kind: Kind, name: &str) -> bool {
        kind == Kind::User && self.viewer.as_deref() == Some(name)
    }

    /// Anyone may look at themselves.
    pub fn item(&self, kind: Kind, name: &str) -> Result<&Item> {
        if !self.is_viewer(kind, name) {
            self.require(&[kind])?;
        }
        self.model
            .item(kind, name)
            .ok_or_else(|| Error::Invalid(self.model.not_found(kind, name)))
    }

    /// The name, or a stand-in if its panel is locked.
    pub fn name_of<'n>(&self, kind: Kind, name: &'n str) -> &'n str {
        if self.sees(kind) || self.is_viewer(kind, name) {
            name
        } else {
            "(hidden)"
        }
    }
}
