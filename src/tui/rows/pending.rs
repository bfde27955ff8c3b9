//! What the next release changes about a row.

use super::row::{List, ListKind, Row};
use crate::model::ItemKind;
use crate::session::{GatedModel, PendingPresence};

/// Whether the next release adds this name to the list, or removes it.
fn pending_presence_in(gated: &GatedModel, list: &List, name: &str) -> Option<PendingPresence> {
    let (kind, owner) = list.owning_item()?;
    if list.kind == ListKind::Groups {
        gated.pending_membership(owner, name)
    } else if list.kind == ListKind::Members {
        gated.pending_membership(name, owner)
    } else if list.kind.lists_held_userroles() {
        gated.pending_userrole(kind, owner, name)
    } else {
        None
    }
}

/// A member who stays in the group may still change, such as by being deactivated.
pub(super) fn pending_label_in(
    gated: &GatedModel,
    list: &List,
    name: &str,
) -> Option<&'static str> {
    match pending_presence_in(gated, list, name) {
        Some(presence) => Some(presence.label()),
        None if list.kind == ListKind::Members => gated.pending_label(ItemKind::User, name),
        None => None,
    }
}

/// The names that the next release adds to the list or removes, and that this view lacks.
pub(super) fn names_not_in_view<'g>(
    gated: &'g GatedModel,
    list: &List,
) -> Vec<(ItemKind, &'g str)> {
    let Some((kind, owner)) = list.owning_item() else {
        return Vec::new();
    };
    let (named_kind, mut names) = match list.kind {
        ListKind::Groups => (ItemKind::Group, gated.pending_groups_not_in_view(owner)),
        ListKind::Members => (ItemKind::User, gated.pending_members_not_in_view(owner)),
        ListKind::Userroles => (
            ItemKind::Userrole,
            gated.pending_userroles_not_in_view(kind, owner),
        ),
        _ => return Vec::new(),
    };
    // A name that leaves the list may be kept in another way, and then nothing changes.
    names.retain(|name| pending_presence_in(gated, list, name).is_some());
    names.into_iter().map(|name| (named_kind, name)).collect()
}

/// The state now and the state after the next release, if they differ.
pub fn pending_summary_of(row: &Row, gated: &GatedModel) -> Option<String> {
    if let Row::Item(kind, name) = row {
        return gated.pending_summary(*kind, name);
    }
    let (_, name) = row.named_item()?;
    let states = match pending_presence_in(gated, row.list()?, name)? {
        PendingPresence::Added => "not in this list yet; added at the next release",
        PendingPresence::Removed => "in this list now; removed at the next release",
    };
    Some(states.to_owned())
}
