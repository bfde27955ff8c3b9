//! The one way in which a system user can log in to the CMS.

use jiff::Timestamp;

use super::context::AccessContext;
use crate::model::{App, Item, ItemKind, Model, StatedFacts, privilege, prop};

impl Model {
    /// The application that a system user can log in to after all. brXM looks for the system flag
    /// with the user's own session, and so misses it if they cannot read their own node.
    pub fn app_open_to_system_user(&self, user: &Item, now: Timestamp) -> Option<App> {
        let has_password =
            user.node.text(prop::PASSWORD).is_some() || user.node.text(prop::PASSKEY).is_some();
        if !(user.is_system() && user.is_active() && has_password) {
            return None;
        }
        let subject = self.subject(ItemKind::User, &user.name);
        let app = App::BOTH.into_iter().find(|app| {
            self.barrier_besides_flags(user, &subject, *app, now)
                .is_none()
        })?;
        let path = user.path();
        let access = AccessContext::for_node(self, &path, StatedFacts::NONE, None)
            .explain_access(subject, &path);
        let reads_own_node = access.privileges.granted.contains(privilege::READ);
        (!reads_own_node).then_some(app)
    }
}
