//! Tells the authroles that let someone change content, and the administrators, from the rest.

use rustc_hash::FxHashMap;

use crate::access::Level;
use crate::model::{Model, Permission, Subject, userrole};

/// Those who have one of these are meant to reach the content of every team.
const ADMINISTRATORS_OF_CONTENT: [&str; 3] = [
    "xm.content.admin",
    "xm.repository.admin",
    userrole::SYSTEM_ADMIN,
];

/// The level that each role of a model gives.
pub struct RoleLevels<'m>(FxHashMap<&'m str, Level>);

impl<'m> RoleLevels<'m> {
    pub fn of(model: &'m Model) -> Self {
        let mut levels = FxHashMap::default();
        for permission in model.domains.permissions() {
            let role = permission.role();
            levels
                .entry(role)
                .or_insert_with(|| Level::of(&model.privileges_of(role)));
        }
        Self(levels)
    }

    pub fn given_by(&self, permission: Permission<'_>) -> Level {
        self.0.get(permission.role()).copied().unwrap_or_default()
    }
}

pub fn is_administrator(model: &Model, subject: &Subject<'_>) -> bool {
    ADMINISTRATORS_OF_CONTENT
        .iter()
        .any(|name| model.has_userrole(subject, name))
}
