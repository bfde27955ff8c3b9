//! The permissions that the platform gives to every user, which an answer leaves out unless asked.

use super::effective::EffectiveAccess;
use crate::model::{ItemKind, Model, Permission, Verdict};

const GROUP_OF_ALL_USERS: &str = "everybody";
const COMMON_DOMAINS: [&str; 3] = [
    "defaultread",
    "versioning",
    "draft-document-holder-readwrite",
];

impl Permission<'_> {
    /// Whether this is one of the platform's permissions for the group `everybody`.
    pub fn is_common_to_all_users(self) -> bool {
        COMMON_DOMAINS.contains(&self.domain.item.name.as_str())
            && self.bindings().any(|binding| {
                binding.kind == ItemKind::Group && binding.name == GROUP_OF_ALL_USERS
            })
    }
}

impl EffectiveAccess {
    /// Leaves out what any user has on some condition, such as write on a draft that they hold.
    /// What is certain stays.
    pub fn drop_conditional_common_rights(&mut self, model: &Model) {
        let count_before = self.applied.len();
        self.applied.retain(|applied| {
            applied.certainty == Verdict::Yes
                || !applied.authrole.permission(model).is_common_to_all_users()
        });
        let mut remaining = self.applied.iter();
        let has_lost_read = self.applied.len() < count_before
            && !remaining.any(|applied| applied.authrole.role.gives_read);
        if has_lost_read {
            self.has_direct_read = Verdict::No;
            if self.is_readable == Verdict::Maybe {
                self.is_readable = Verdict::No;
            }
        }
    }
}
