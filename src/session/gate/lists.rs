//! What a list of items says beside its names, and about the items that it lacks.

use itertools::Itertools;

use super::gated_model::GatedModel;
use crate::diff::PendingPresence;
use crate::model::{Item, ItemKind, LastLogin};

const MOST_NAMES_IN_A_NOTE: usize = 5;

impl GatedModel {
    /// The groups that list a user by name, and not only through `*`.
    pub fn groups_naming(&self, user: &str) -> Vec<&Item> {
        if !self.sees_all(&[ItemKind::User, ItemKind::Group]) {
            return Vec::new();
        }
        self.model.groups_naming(user)
    }

    pub fn is_created_at_release(&self, user: &str) -> bool {
        self.pending_presence(ItemKind::User, user) == Some(PendingPresence::Added)
    }

    /// Whether anything is known of any user's last login.
    pub fn knows_logins(&self) -> bool {
        let mut users = self.items(ItemKind::User).iter();
        users.any(|user| self.last_login(&user.name) != LastLogin::NotKnown)
    }

    /// Sentences that name the wanted items which the next release creates or deletes, and which
    /// this view therefore lacks.
    pub fn notes_on_items_not_in_view(
        &self,
        kind: ItemKind,
        is_wanted: impl Fn(&Item) -> bool,
    ) -> Vec<String> {
        let mut items = self.pending_items_not_in_view(kind);
        items.retain(|item| is_wanted(item));
        let mut notes = Vec::new();
        for (presence, state) in [
            (PendingPresence::Removed, "Still on the server, and deleted"),
            (PendingPresence::Added, "Not on the server yet, and created"),
        ] {
            let names = items.iter().map(|item| &item.name);
            let names: Vec<_> = names
                .filter(|name| self.pending_presence(kind, name) == Some(presence))
                .collect();
            if names.is_empty() {
                continue;
            }
            let mut listed = names.iter().take(MOST_NAMES_IN_A_NOTE).join(", ");
            if names.len() > MOST_NAMES_IN_A_NOTE {
                listed += &format!(" and {} more", names.len() - MOST_NAMES_IN_A_NOTE);
            }
            notes.push(format!("{state} at the next release: {listed}."));
        }
        notes
    }
}
