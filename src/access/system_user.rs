//! The one way in which a system user can log in to the CMS.

use jiff::Timestamp;

use super::ground::AccessContext;
use crate::model::{App, Facts, Item, Kind, Model, privilege, prop};

impl Model {
    /// Where a system user gets in after all. brXM looks for the flag in the user's own session, which may not see it.
    pub fn entry_of_system_user(&self, user: &Item, now: Timestamp) -> Option<App> {
        let subject =
            (user.is_system() && user.is_active()).then(|| self.subject(Kind::User, &user.name))?;
        let has_password = [prop::PASSWORD, prop::PASSKEY]
            .iter()
            .any(|name| user.node.text(name).is_some());
        let is_open = |app: &App| {
            has_password && self.repository_barrier(user, &subject, *app, now).is_none()
        };
        let (app, path) = (App::BOTH.into_iter().find(is_open)?, user.path());
        let own_node = AccessContext::for_node(self, &path, Facts::NONE, None)
            .access(subject, &path)
            .rights;
        (!own_node.granted.contains(privilege::READ)).then_some(app)
    }
}
