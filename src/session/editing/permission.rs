//! Whether the viewer may edit at all. The guards then judge each edit by its effect.

use crate::edit::{NodeRef, why_password_cannot_be_set};
use crate::hcm::Module;
use crate::model::{ItemKind, prop};
use crate::session::guard::require_userrole;
use crate::session::{Error, Result, Session, Viewer, denied};

impl Session {
    /// Why nothing at all can be written, if that is so.
    pub fn read_only_because(&self) -> Option<String> {
        if self.options.read_only {
            Some("started with --read-only".to_owned())
        } else if let Some(reason) = self.why_brxm_is_too_old() {
            Some(reason)
        } else if !self.load_errors.is_empty() {
            Some("the project has errors".to_owned())
        } else if self.unwritable.is_some() {
            Some("the checkout cannot be written".to_owned())
        } else {
            None
        }
    }

    fn why_brxm_is_too_old(&self) -> Option<String> {
        let release = self.loaded.build.release.as_ref()?;
        let version = release.version.as_ref()?;
        release.lacks_userroles().then(|| {
            format!("brXM {version} has no userroles, and xmadmin writes only for 14 and later")
        })
    }

    pub fn was_started_read_only(&self) -> bool {
        self.options.read_only
    }

    /// The summary of the edit that an undo would take back.
    pub fn summary_to_undo(&self) -> Option<&str> {
        let entry = self.undo_stacks.next(crate::session::UndoDirection::Undo)?;
        Some(&entry.summary)
    }

    pub fn is_unwritable(&self) -> bool {
        self.unwritable.is_some() && !self.options.read_only
    }

    /// Whether the viewer may change things of this kind at all.
    pub fn may_change(&self, kind: ItemKind) -> Result<()> {
        self.require_writable()?;
        self.require_administrator(self.require_viewer()?, kind)
    }

    /// The same for one property of a node, or with `None` for the node as a whole. What can be
    /// unlocked counts as open.
    pub fn may_change_node(&self, node: &NodeRef, property: Option<&str>) -> Result<()> {
        self.may_change(node.kind().owner().unwrap_or(ItemKind::Domain))?;
        let gated = self.gated();
        let guards = self.guards(self.require_viewer()?, &gated, true);
        guards.require_unprotected(&self.loaded.snapshot.all, node, property)?;
        if let NodeRef::Item(ItemKind::User, user) = node {
            guards.require_no_higher_rank(&self.loaded.snapshot, user)?;
            if property == Some(prop::PASSWORD) {
                self.require_password_in_yaml(user)?;
            }
        }
        Ok(())
    }

    /// Planning says the same, but only after the password was typed twice.
    fn require_password_in_yaml(&self, user: &str) -> Result<()> {
        let yaml = &self.loaded.snapshot;
        let is_in_yaml =
            yaml.all.users.named(user).is_some() || yaml.production().users.named(user).is_some();
        match self.model_for_edits().users.named(user) {
            Some(on_server) if !is_in_yaml => {
                Err(Error::Invalid(why_password_cannot_be_set(on_server)))
            }
            _ => Ok(()),
        }
    }

    /// The modules that an edit can go to.
    pub fn writable_modules(&self) -> impl Iterator<Item = &Module> {
        let modules = self.loaded.snapshot.config().modules.iter();
        modules.filter(|module| module.is_writable())
    }

    /// A checkout that cannot be written still allows a dry run.
    pub(super) fn require_plannable(&self) -> Result<()> {
        self.require_no_load_errors()?;
        if let Some(reason) = self.why_brxm_is_too_old() {
            return Err(Error::Invalid(format!(
                "this project cannot be edited: {reason}"
            )));
        }
        if self.options.read_only {
            return denied("this session is read-only: started with --read-only");
        }
        Ok(())
    }

    pub(super) fn require_writable(&self) -> Result<()> {
        self.require_plannable()?;
        match self.read_only_because() {
            Some(reason) => denied(format!("this session is read-only: {reason}")),
            None => Ok(()),
        }
    }

    /// The viewer must have the userrole for this kind, and be able to open its screen.
    pub(super) fn require_administrator(&self, viewer: &Viewer, kind: ItemKind) -> Result<()> {
        require_userrole(viewer, kind)?;
        self.gated().require(&[kind])
    }
}
