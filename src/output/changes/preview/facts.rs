//! The labelled facts of a preview: Account, Groups, Gains and Loses, after those of the job.

use std::collections::{BTreeMap, BTreeSet};

use itertools::Itertools;

use super::effect::{EditEffect, Room};
use crate::diff::{AbilityChange, AbilityList};
use crate::model::{Item, ItemKind, prop};
use crate::output::changes::abilities::{abilities_in_words, and_list, holders_in_words};
use crate::output::{Line, Sheet, Tone};

/// More names or rows than this are a wall, even where they fit.
const MOST_SPELLED_OUT: usize = 12;
/// This many users get a line each, however little room there is.
const FEW_USERS: usize = 3;

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum AccountChange {
    Created,
    Deleted,
    Deactivated,
    Activated,
    NewPassword,
}

impl AccountChange {
    fn between(before: Option<&Item>, after: Option<&Item>) -> Option<Self> {
        match (before, after) {
            // A dependency that is not loaded creates a user who is only partly known.
            (None, Some(user)) if user.node.is_partial() => {
                (!user.is_active()).then_some(Self::Deactivated)
            }
            (Some(user), None) if user.node.is_partial() => None,
            (None, Some(_)) => Some(Self::Created),
            (Some(_), None) => Some(Self::Deleted),
            (Some(old), Some(new)) if old.is_active() && !new.is_active() => {
                Some(Self::Deactivated)
            }
            (Some(old), Some(new)) if !old.is_active() && new.is_active() => Some(Self::Activated),
            (Some(old), Some(new)) => {
                let differs = old.node.text(prop::PASSWORD) != new.node.text(prop::PASSWORD);
                differs.then_some(Self::NewPassword)
            }
            (None, None) => None,
        }
    }

    fn in_words(self) -> &'static str {
        match self {
            Self::Created => "created",
            Self::Deleted => "deleted",
            Self::Deactivated => "deactivated",
            Self::Activated => "activated",
            Self::NewPassword => "new password",
        }
    }
}

/// The users who join or leave any of these groups.
#[derive(Default)]
struct Moves<'p> {
    users: BTreeSet<&'p str>,
    groups: BTreeSet<&'p str>,
}

impl<'p> EditEffect<'p> {
    pub(super) fn facts(&self, room: Room) -> Sheet {
        let outline = &self.proposal.outline;
        let mut sheet = Sheet::default();
        let briefly = self.presenter.for_summary(room.names);
        let most_users = if room.spells_out_access {
            MOST_SPELLED_OUT
        } else {
            room.rows.max(FEW_USERS)
        };
        let tells_each_user = (1..=most_users).contains(&outline.access_by_user.len());
        for (label, names) in &outline.rows {
            if tells_each_user && outline.rows_told_by_user.contains(label) {
                continue;
            }
            add_fact(
                &mut sheet,
                Tone::Faint.of(label),
                [briefly.comma_list(names)],
            );
        }
        if tells_each_user {
            self.add_access_by_user(&mut sheet);
        }
        let mut add_own = |tone: Tone, label: &str, rows: Vec<String>| {
            if outline.rows.iter().all(|(taken, _)| *taken != label) {
                add_fact(&mut sheet, tone.of(label), rows);
            }
        };
        if outline.opening.is_none() && self.renamed.unaffected.is_empty() {
            add_own(Tone::Faint, "Account", self.account_rows(room));
            add_own(Tone::Faint, "Groups", self.group_rows(room));
        }
        add_own(
            Tone::Good,
            "Gains",
            self.ability_rows(|change| &change.gained, room),
        );
        add_own(
            Tone::Bad,
            "Loses",
            self.ability_rows(|change| &change.lost, room),
        );
        sheet
    }

    pub(super) fn add_access_by_user(&self, sheet: &mut Sheet) {
        let lines = self.proposal.outline.access_by_user.iter().cloned();
        add_fact(sheet, Tone::Faint.of("Gets"), lines);
    }

    pub(super) fn account_changes(&self) -> BTreeMap<AccountChange, BTreeSet<&'p str>> {
        let mut changes: BTreeMap<_, BTreeSet<_>> = BTreeMap::new();
        for diff in self.views() {
            for name in diff.changed_names(ItemKind::User) {
                let (before, after) = (diff.before.users.named(name), diff.after.users.named(name));
                if let Some(change) = AccountChange::between(before, after) {
                    changes.entry(change).or_default().insert(name);
                }
            }
        }
        changes
    }

    fn account_rows(&self, room: Room) -> Vec<String> {
        if !self.presenter.gated.sees(ItemKind::User) {
            return Vec::new();
        }
        let changes = self.account_changes();
        let is_one_user = changes.values().flatten().all_equal();
        let mut parts = Vec::new();
        for (change, users) in &changes {
            if is_one_user {
                parts.push(change.in_words().to_owned());
            } else {
                let users = Vec::from_iter(users.iter().copied());
                let users = holders_in_words(ItemKind::User, &users, room.names);
                parts.push(format!("{}: {users}", change.in_words()));
            }
        }
        one_row(parts)
    }

    fn group_rows(&self, room: Room) -> Vec<String> {
        let gated = self.presenter.gated;
        if !gated.sees(ItemKind::User) || !gated.sees(ItemKind::Group) {
            return Vec::new();
        }
        let (mut added, mut removed) = (Moves::default(), Moves::default());
        for change in self.views().flat_map(|diff| diff.membership_changes()) {
            for (moves, users) in [(&mut added, change.joined), (&mut removed, change.left)] {
                if !users.is_empty() {
                    moves.groups.insert(change.group);
                    moves.users.extend(users);
                }
            }
        }
        // The opening or the title has named a single user already.
        let is_one_user = added.users.iter().chain(&removed.users).all_equal()
            && self
                .abilities
                .changes
                .iter()
                .all(|change| change.kind == ItemKind::User);
        let mut parts = Vec::new();
        for (verb, moves) in [("added to", added), ("removed from", removed)] {
            if moves.users.is_empty() {
                continue;
            }
            let groups = and_list(&Vec::from_iter(moves.groups), room.names);
            if is_one_user {
                parts.push(format!("{verb} {groups}"));
            } else {
                let users =
                    holders_in_words(ItemKind::User, &Vec::from_iter(moves.users), room.names);
                parts.push(format!("{users} {verb} {groups}"));
            }
        }
        one_row(parts)
    }

    /// One row for each set of holders. If there is only one set, the opening has named it.
    fn ability_rows(
        &self,
        side: for<'c> fn(&'c AbilityChange<'_>) -> &'c AbilityList,
        room: Room,
    ) -> Vec<String> {
        let all = &self.abilities.changes;
        let changes: Vec<_> = all
            .iter()
            .filter(|change| !side(change).is_empty())
            .collect();
        let is_named = all.len() == 1 && self.proposal.outline.opening.is_none()
            || matches!(&all[..], [only] if only.names.len() == 1 && only.kind == ItemKind::User);
        let (most_rows, most_names) = if room.spells_out_access {
            (MOST_SPELLED_OUT, MOST_SPELLED_OUT)
        } else {
            (room.rows, room.names.min(3))
        };
        let most_phrases = if changes.len() == 1 {
            most_rows
        } else {
            most_rows - most_rows / 3
        };
        let mut rows = Vec::new();
        for change in changes.iter().take(most_rows) {
            let list = side(change);
            let mut abilities = abilities_in_words(list, most_names);
            // Logging in comes first, and goes without saying beside anything else.
            if list.cms_login && abilities.len() > 1 {
                abilities.remove(0);
            }
            let mut row = abilities
                .iter()
                .take(most_phrases)
                .map(|ability| &ability.noun)
                .join("; ");
            if abilities.len() > most_phrases {
                row += &format!("; and {} more", abilities.len() - most_phrases);
            }
            if !is_named {
                row = format!(
                    "{}: {row}",
                    holders_in_words(change.kind, &change.names, room.names.min(2))
                );
            }
            rows.push(row);
        }
        let others: usize = changes
            .iter()
            .skip(most_rows)
            .map(|change| change.names.len())
            .sum();
        if others > 0 {
            rows.push(format!("and {others} more ({})", self.way_to_details()));
        }
        rows
    }
}

fn one_row(parts: Vec<String>) -> Vec<String> {
    Vec::from_iter((!parts.is_empty()).then(|| parts.join("; ")))
}

fn add_fact(sheet: &mut Sheet, mut label: Line, rows: impl IntoIterator<Item = String>) {
    for row in rows {
        sheet.row([std::mem::take(&mut label), row.into()]);
    }
}
