//! What these rules ask about roles: which let someone change content, who is an administrator,
//! and whether all of someone's roles are known.

use rustc_hash::FxHashMap;

use crate::access::Level;
use crate::model::{Model, Permission, Subject, prop, userrole};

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

/// A module that is not loaded may give more to a partly known group, or to a userrole that it defines.
pub fn is_fully_known(model: &Model, subject: &Subject<'_>) -> bool {
    let groups = subject.groups.iter().copied();
    let mut items = groups.chain(model.effective_userroles(subject));
    items.all(|item| {
        let mut userroles = item.names(prop::USERROLES);
        !item.node.is_partial() && userroles.all(|name| model.userroles.named(name).is_some())
    })
}
