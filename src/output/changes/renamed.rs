//! Finds those who by a rename gain just what they lose, and so need not be listed.

use std::collections::BTreeSet;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::diff::{AccessChange, ModelDiff};
use crate::edit::{Intent, NodeRef, Request, WordReplacement};
use crate::model::{ItemKind, Principal};
use crate::text::capitalised;

/// Empty for any edit but a rename.
#[derive(Default)]
pub(super) struct RenamedHolders<'c> {
    pub unaffected: FxHashSet<&'c Principal>,
    /// The sentence that stands for them all.
    pub explanation: String,
}

impl<'c> RenamedHolders<'c> {
    pub(super) fn of(request: &Request, diff: &'c ModelDiff) -> Self {
        if let Some(rewording) = request.team_rename(&diff.before) {
            return Self::of_team(&diff.access, &rewording);
        }
        let [
            Intent::Rename {
                node: NodeRef::Item(kind, old),
                name: new,
            },
        ] = &request.intents[..]
        else {
            return Self::default();
        };
        Self::of_item(&diff.access, *kind, old, new).unwrap_or_default()
    }

    fn of_item(
        changes: &'c [AccessChange],
        kind: ItemKind,
        old_name: &str,
        new_name: &str,
    ) -> Option<Self> {
        let change_of = |name| {
            let principal = Principal::new(kind, name);
            changes.iter().find(|change| change.principal == principal)
        };
        let old = change_of(old_name)?;
        let new = change_of(new_name)?;
        if old.delta.lost != new.delta.gained || old.delta.gained != new.delta.lost {
            return None;
        }
        let kind = capitalised(kind.name());
        Some(Self {
            unaffected: FxHashSet::from_iter([&old.principal, &new.principal]),
            explanation: format!("{kind} {new_name} will have all the access that {old_name} has."),
        })
    }

    fn of_team(changes: &'c [AccessChange], rewording: &WordReplacement) -> Self {
        let by_principal: FxHashMap<_, _> = changes
            .iter()
            .map(|change| (&change.principal, change))
            .collect();
        let mut unaffected = FxHashSet::default();
        for change in changes {
            let Principal { kind, name } = &change.principal;
            if gains_what_is_lost(change, change, rewording) {
                unaffected.insert(&change.principal);
            } else if let Some(new) =
                by_principal.get(&Principal::new(*kind, &rewording.apply_to_name(name)))
                && change.delta.gained.is_empty()
                && new.delta.lost.is_empty()
                && gains_what_is_lost(change, new, rewording)
            {
                unaffected.extend([&change.principal, &new.principal]);
            }
        }
        let explanation = format!(
            "The team {} will be called {}, and its members keep their roles.",
            rewording.old.text, rewording.new
        );
        Self {
            unaffected,
            explanation,
        }
    }
}

/// Whether `new` gains exactly what `old` loses, under the team's new name.
fn gains_what_is_lost(old: &AccessChange, new: &AccessChange, rewording: &WordReplacement) -> bool {
    let lost = old.delta.lost.iter();
    let renamed: BTreeSet<_> = lost
        .map(|right| rewording.apply_to_name(&right.to_string()))
        .collect();
    let gained: BTreeSet<_> = new.delta.gained.iter().map(ToString::to_string).collect();
    renamed == gained
}
