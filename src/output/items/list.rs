//! `list`: all items of one kind, as a table, JSON or CSV.

use itertools::Itertools;

use crate::model::names::EVERYONE;
use crate::model::{Item, ItemKind, privilege, prop};
use crate::output::csv::to_csv;
use crate::output::json::{ItemJson, ProfileJson};
use crate::output::{Line, Presenter, Sheet, Tone};
use crate::session::Result;

const USER_COLUMNS: [&str; 11] = [
    "name",
    "first_name",
    "last_name",
    "email",
    "active",
    "system",
    "external",
    "ships",
    "groups",
    "userroles",
    "effective_userroles",
];

impl Presenter<'_> {
    pub fn list(self, kind: ItemKind) -> Result<Sheet> {
        self.gated.require(&[kind])?;
        let mut sheet = Sheet::default();
        sheet.header_row(match kind {
            ItemKind::User => &["USER", "NOTES", "NAME", "GROUPS"],
            ItemKind::Group => &["GROUP", "NOTES", "MEMBERS", "USERROLES"],
            ItemKind::Userrole => &["USERROLE", "NOTES", "DESCRIPTION"],
            ItemKind::Role => &["ROLE", "NOTES", "PRIVILEGES"],
            ItemKind::Domain => &["DOMAIN", "NOTES", "ROLES"],
        });
        for item in self.gated.items(kind) {
            let notes = self.status_words(kind, item).join(", ");
            let mut cells = vec![Line::from(&item.name), Tone::Faint.of(notes)];
            cells.extend(self.cells_of_kind(kind, item).into_iter().map(Line::from));
            sheet.row_at(0, cells);
        }
        Ok(sheet)
    }

    fn cells_of_kind(self, kind: ItemKind, item: &Item) -> Vec<String> {
        match kind {
            ItemKind::User => vec![item.full_name(), self.groups_cell(item)],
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
            ItemKind::Userrole => vec![item.description().unwrap_or_default().to_owned()],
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

    /// Leaves out the groups that only list everyone.
    fn groups_cell(self, user: &Item) -> String {
        if !self.gated.sees(ItemKind::Group) {
            return String::new();
        }
        let mut groups = self.model.groups_of(&user.name);
        groups.retain(|group| group.names(prop::MEMBERS).ne([EVERYONE]));
        groups.iter().map(|group| &group.name).join(", ")
    }

    pub fn list_json(self, kind: ItemKind) -> Result<Vec<ItemJson>> {
        self.gated.require(&[kind])?;
        let items = self.gated.items(kind).iter();
        Ok(items.map(|item| self.item_json(kind, item)).collect())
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

    pub fn users_csv(self) -> Result<String> {
        self.gated
            .require(&[ItemKind::User, ItemKind::Group, ItemKind::Userrole])?;
        let mut rows = Vec::new();
        for user in self.model.users.iter() {
            let text = |property| user.node.text(property).unwrap_or_default().to_owned();
            let subject = self.model.subject(ItemKind::User, &user.name);
            let effective = self.model.effective_userroles(&subject);
            rows.push(vec![
                user.name.to_string(),
                text(prop::FIRST_NAME),
                text(prop::LAST_NAME),
                text(prop::EMAIL),
                user.is_active().to_string(),
                user.is_system().to_string(),
                user.is_external().to_string(),
                self.ships(&user.node).to_string(),
                subject.groups.iter().map(|group| &group.name).join("; "),
                user.distinct_names(prop::USERROLES).join("; "),
                effective.map(|userrole| &userrole.name).join("; "),
            ]);
        }
        to_csv(&USER_COLUMNS, &rows)
    }
}
