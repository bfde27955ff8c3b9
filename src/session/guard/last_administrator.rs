//! Somebody must be left who can sign in and administer.

use super::given_writes::writes_users_and_groups;
use super::guards::Guards;
use crate::diff::{ChangedNode, ModelDiff};
use crate::model::userrole::{APPLICATION_ADMIN, USER_ADMIN};
use crate::model::{Item, ItemKind, Model, NodeKind, prop};
use crate::session::error::{Result, denied};

/// Something that at least one user must be able to do.
struct Duty {
    userrole: &'static str,
    /// The CMS changes users and groups in its administrator's own session.
    needs_write: bool,
    in_words: &'static str,
}

const DUTIES: [Duty; 3] = [
    Duty {
        userrole: USER_ADMIN,
        needs_write: false,
        in_words: "administer users",
    },
    Duty {
        userrole: APPLICATION_ADMIN,
        needs_write: false,
        in_words: "administer userroles",
    },
    Duty {
        userrole: USER_ADMIN,
        needs_write: true,
        in_words: "save changes to users and groups",
    },
];

impl Duty {
    fn can_be_done_by(&self, model: &Model, user: &Item) -> bool {
        let subject = model.subject(ItemKind::User, &user.name);
        model.sign_in_barrier(user, &subject).is_none()
            && (!self.needs_write || writes_users_and_groups(model, &subject))
    }

    fn can_be_done(&self, model: &Model) -> bool {
        let holders = model.holders_of_userrole(self.userrole);
        let mut users = holders.users.ones();
        users.any(|position| self.can_be_done_by(model, &model.users[position]))
    }
}

fn changes_system_flag_of_user(change: &ChangedNode) -> bool {
    let properties = change.node.changed_properties();
    change.kind == NodeKind::Item(ItemKind::User)
        && properties.iter().any(|(name, ..)| *name == prop::SYSTEM)
}

impl Guards<'_> {
    pub(super) fn judge_last_administrators(&self, diff: &ModelDiff) -> Result<()> {
        let may_take_something = diff
            .access
            .iter()
            .any(|change| !change.delta.lost.is_empty())
            || !diff.domain_rules.is_empty()
            || diff.changes.iter().any(changes_system_flag_of_user);
        if !may_take_something {
            return Ok(());
        }
        for duty in &DUTIES {
            if !duty.can_be_done(&diff.after) && duty.can_be_done(&diff.before) {
                return denied(format!(
                    "last administrator guard: nobody would be left who can sign in and {}. First give {} to \
                     someone else",
                    duty.in_words, duty.userrole
                ));
            }
        }
        Ok(())
    }
}
