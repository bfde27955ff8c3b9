//! What a picker of names offers.

use super::picker::{Choice, Tag};
use crate::model::{Kind, privilege, prop};
use crate::tui::state::State;

/// The names of a kind that can be put in a list; with `None`, the privileges.
pub fn choices(state: &State, kind: Option<Kind>, with_system_users: bool) -> Vec<Choice> {
    let Some(kind) = kind else {
        let in_use = state
            .gated
            .items(Kind::Role)
            .iter()
            .flat_map(|role| role.names(prop::PRIVILEGES));
        let all: std::collections::BTreeSet<_> = in_use
            .chain(privilege::standard().map(|name| name as &str))
            .collect();
        return all
            .into_iter()
            .map(|name| Choice::new(name, Tag::Word))
            .collect();
    };
    let offered = state
        .gated
        .items(kind)
        .iter()
        .filter(|item| with_system_users || kind != Kind::User || !item.is_system());
    offered
        .map(|item| Choice {
            text: item.name.clone(),
            tag: Tag::Item(kind),
        })
        .collect()
}

/// Every item of a kind that the viewer may see.
pub fn all_items(state: &State, kind: Kind) -> impl Iterator<Item = Choice> {
    state.gated.items(kind).iter().map(move |item| Choice {
        text: item.name.clone(),
        tag: Tag::Item(kind),
    })
}
