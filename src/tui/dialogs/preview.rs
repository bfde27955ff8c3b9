//! The preview of an edit, and the keys that plan the edit in another way.

use super::pager::Pager;
use crate::edit::{Job, MigrationChoice, Request};
use crate::session::Proposal;
use crate::tui::key::KeyHint;

pub struct Preview {
    pub pager: Pager,
    pub proposal: Proposal,
}

/// A key that changes the request, after which the edit is planned again.
pub(super) struct ReplanKey {
    pub hint: KeyHint,
    pub apply: fn(&mut Request),
}

impl Preview {
    /// An expectation goes to the settings, and every other edit to a module.
    pub(super) fn can_choose_module(&self) -> bool {
        !matches!(self.proposal.request.job, Some(Job::Expect(_)))
    }

    /// Those that make a difference to this edit, in the order of the footer.
    pub(super) fn variations(&self) -> Vec<ReplanKey> {
        let proposal = &self.proposal;
        let request = &proposal.request;
        let mut variations = Vec::new();
        let mut offer = |key, effect, apply: fn(&mut Request)| {
            let hint = KeyHint::new(key, effect);
            variations.push(ReplanKey { hint, apply });
        };
        if request.migrate.is_wanted() && proposal.adds_migration_steps() {
            offer("M", "no migration", |request| {
                request.migrate = MigrationChoice::No
            });
        } else if !request.migrate.is_wanted() && proposal.could_migrate() {
            offer("M", "migrate", |request| {
                request.migrate = MigrationChoice::Yes
            });
        }
        if request.declare_config {
            offer("c", "keep as system", |request| {
                request.declare_config = false
            });
        } else if proposal.could_declare_config() {
            offer("c", "declare config", |request| {
                request.declare_config = true
            });
        }
        if proposal.could_carry_members() && request.carry_members {
            offer("K", "leave members", |request| {
                request.carry_members = false
            });
        } else if proposal.could_carry_members() {
            offer("K", "keep members", |request| request.carry_members = true);
        }
        if proposal.could_add_escaped_twins() {
            offer("t", "add twins", |request| request.escaped_twins = true);
        }
        variations
    }

    pub(super) fn hints(&self) -> Vec<KeyHint> {
        let mut hints = vec![KeyHint::new("enter", "write")];
        hints.extend(self.variations().iter().map(|variation| variation.hint));
        if self.can_choose_module() {
            hints.push(KeyHint::new("m", "module"));
        }
        hints.push(KeyHint::new("j/k", "scroll"));
        hints
    }
}
