//! Those who after a rename gain just what they lose, and so need not be listed.

use std::collections::BTreeSet;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::diff::{AccessChange, ModelDiff, Right};
use crate::edit::{Intent, NodeRef, Request, Rewording};
use crate::model::Principal;
use crate::text::capitalised;

#[derive(Default)]
pub struct Renamed<'c> {
    pub unaffected: FxHashSet<&'c Principal>,
    /// Of these, the old and the new names of those who were renamed themselves.
    pub names: Vec<&'c Principal>,
    pub in_words: String,
}

impl<'c> Renamed<'c> {
    pub fn by(request: &Request, difference: &'c ModelDiff) -> Option<Self> {
        match request.rewording(&difference.before) {
            Some(rewording) => Some(Self::team(&difference.access, &rewording)),
            None => Self::holder(&difference.access, &request.intents),
        }
    }

    fn holder(changes: &'c [AccessChange], intents: &[Intent]) -> Option<Self> {
        let [
            Intent::Rename {
                handle: NodeRef::Item(kind, old),
                name: new,
            },
        ] = intents
        else {
            return None;
        };
        let in_words = format!(
            "{} {new} holds all that {old} held.",
            capitalised(kind.name())
        );
        let of = |name| {
            changes
                .iter()
                .find(|it| it.principal.kind == *kind && it.principal.name == name)
        };
        let (old, new) = (of(old.as_str())?, of(new.as_str())?);
        let names = vec![&old.principal, &new.principal];
        (old.delta.lost == new.delta.gained && old.delta.gained == new.delta.lost).then(|| Self {
            unaffected: names.iter().copied().collect(),
            names,
            in_words,
        })
    }

    fn team(changes: &'c [AccessChange], rewording: &Rewording) -> Self {
        let words = |rights: &[Arc<Right>]| {
            rights
                .iter()
                .map(ToString::to_string)
                .collect::<BTreeSet<_>>()
        };
        let follows = |old: &AccessChange, new: &AccessChange| {
            words(&old.delta.lost)
                .iter()
                .map(|lost| rewording.name(lost))
                .collect::<BTreeSet<_>>()
                == words(&new.delta.gained)
        };
        let by_principal: FxHashMap<_, _> = changes
            .iter()
            .map(|change| (&change.principal, change))
            .collect();
        let in_words = format!(
            "What was held under the word {} is held under {}.",
            rewording.old.text, rewording.new
        );
        let mut renamed = Self {
            in_words,
            ..Self::default()
        };
        for change in changes {
            let successor = by_principal.get(&Principal::new(
                change.principal.kind,
                &rewording.name(&change.principal.name),
            ));
            if follows(change, change) {
                renamed.unaffected.insert(&change.principal);
            } else if let Some(new) = successor.filter(|new| {
                change.delta.gained.is_empty() && new.delta.lost.is_empty() && follows(change, new)
            }) {
                renamed.names.extend([&change.principal, &new.principal]);
            }
        }
        renamed.unaffected.extend(&renamed.names);
        renamed
    }
}
