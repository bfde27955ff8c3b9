//! `list`: all items of one kind, as a table or JSON. Users have a table of their own, in `users.rs`.

use itertools::Itertools;

use crate::model::names::EVERYONE;
use crate::model::{Item, ItemKind, privilege, prop};
use crate::output::json::{ItemJson, ListedItemJson, ProfileJson};
use crate::output::{Line, Presenter, Sheet, Tone};
use crate::session::Result;

pub(super) const PENDING_NOTE: &str =
    "\"To be\" means at the next release. Until then the server stays as it is.";

impl Presenter<'_> {
    pub fn list(self, kind: ItemKind) -> Result<Sheet> {
        self.gated.require(&[kind])?;
        let items = self.gated.items(kind);
        let mut sheet = Sheet::default();
        sheet.header_row(match kind {
            ItemKind::User => return self.users_sheet(&Vec::from_iter(items)),
            ItemKind::Group => &["GROUP", "NOTES", "MEMBERS", "USERROLES"],
            ItemKind::Userrole => &["USERROLE", "NOTES", "DESCRIPTION"],
            ItemKind::Role => &["ROLE", "NOTES", "PRIVILEGES"],
            ItemKind::Domain => &["DOMAIN", "NOTES", "ROLES"],
        });
        let mut has_pending = false;
        for item in items {
            let pending_label = self.gated.pending_label(kind, &item.name);
            has_pending |= pending_label.is_some();
            let mut notes = self.status_words(kind, item);
            notes.extend(pending_label);
            let mut cells = vec![Line::from(&item.name), Tone::Faint.of(notes.join(", "))];
            cells.extend(self.cells_of_kind(kind, item).into_iter().map(Line::from));
            sheet.row_at(0, cells);
        }
        if has_pending {
            sheet.gap().text(Tone::Faint.of(PENDING_NOTE));
        }
        for note in self.gated.notes_on_items_not_in_view(kind, |_| true) {
            sheet.gap().text(Tone::Warn.of(note));
        }
        Ok(sheet)
    }

    fn cells_of_kind(self, kind: ItemKind, item: &Item) -> Vec<String> {
        match kind {
            ItemKind::Group => {
                let members = if item.lists(prop::MEMBERS, EVERYONE) {
                    "all".to_owned()
                } else {
                    item.distinct_names(prop::MEMBERS).len().to_string()
                };
                let mut userroles = Vec::new();
                if self.gated.sees(ItemKind::Userrole) {
                    userroles = item.distinct_names(prop::USERROLES);
                }
                vec![members, userroles.join(", ")]
            }
            ItemKind::User | ItemKind::Userrole => {
                vec![item.description().unwrap_or_default().to_owned()]
            }
            ItemKind::Role => {
                let privileges = self.model.privileges_of(&item.name);
                vec![privilege::condensed(&privileges).join(", ")]
            }
            ItemKind::Domain => {
                let domain = self.model.domain(&item.name);
                let authroles = domain.iter().flat_map(|domain| &domain.authroles);
                let roles = authroles.filter_map(|authrole| authrole.node.text(prop::ROLE));
                vec![roles.sorted().dedup().join(", ")]
            }
        }
    }

    pub fn list_json(self, kind: ItemKind) -> Result<Vec<ListedItemJson>> {
        self.gated.require(&[kind])?;
        let has_members = kind == ItemKind::Group && self.gated.sees(ItemKind::User);
        let items = self.gated.items(kind).iter();
        let entries = items.map(|item| ListedItemJson {
            item: self.item_json(kind, item),
            members: has_members.then(|| self.visible_names(item, prop::MEMBERS)),
        });
        Ok(entries.collect())
    }

    pub(super) fn item_json(self, kind: ItemKind, item: &Item) -> ItemJson {
        let text = |property| item.node.text(property).map(str::to_owned);
        let description = item.description().map(str::to_owned);
        let profile = match kind {
            ItemKind::User => ProfileJson::User {
                first_name: text(prop::FIRST_NAME),
                last_name: text(prop::LAST_NAME),
                email: text(prop::EMAIL),
                active: item.is_active(),
                external: item.is_external(),
            },
            ItemKind::Group => ProfileJson::Group {
                description,
                external: item.is_external(),
            },
            ItemKind::Userrole | ItemKind::Role | ItemKind::Domain => {
                ProfileJson::Other { description }
            }
        };
        ItemJson {
            name: item.name.to_string(),
            path: item.path().to_string(),
            source: self.full_place(item.node.origin()),
            system: item.is_system(),
            partly_known: item.node.is_partial(),
            ships: self.ships(&item.node),
            profile,
        }
    }
}
