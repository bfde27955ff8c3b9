//! `who`: every user and group that holds a userrole.

use std::collections::{BTreeMap, BTreeSet};

use crate::model::names::EVERYONE;
use crate::model::{Item, ItemKind, prop};
use crate::output::csv::to_csv;
use crate::output::json::{AnswerJson, WhoJson, strings};
use crate::output::{Answer, Line, Presenter, Sheet, Tone};
use crate::session::Result;
use crate::text::count_of;

const CSV_COLUMNS: [&str; 8] = [
    "kind",
    "name",
    "full_name",
    "email",
    "active",
    "through_groups",
    "through_userroles",
    "defined",
];

/// A user or group that holds the userrole.
struct HolderRow<'s> {
    kind: ItemKind,
    item: &'s Item,
    /// Those of its groups that hold the userrole.
    through_groups: Vec<&'s str>,
    /// Those of its own userroles that are the userrole or imply it.
    through_userroles: Vec<&'s str>,
}

struct HolderRows<'s> {
    groups: Vec<HolderRow<'s>>,
    users: Vec<HolderRow<'s>>,
    /// The members who may exist only on the server, each with their groups.
    undefined_members: BTreeMap<&'s str, Vec<&'s str>>,
}

impl<'s> Presenter<'s> {
    pub fn who(self, userrole: &str) -> Result<Answer> {
        let rows = self.holder_rows(userrole)?;
        let mut sheet = Sheet::titled(format!("Who has {userrole}"));
        for (kind, holders) in [
            (ItemKind::Group, &rows.groups),
            (ItemKind::User, &rows.users),
        ] {
            sheet.heading(count_of(holders.len(), kind.name()));
            self.add_rows(&mut sheet, holders, |holder| {
                self.holder_cells(holder, userrole)
            });
        }
        let undefined_members = strings(rows.undefined_members.keys());
        if !undefined_members.is_empty() {
            sheet.heading("Members of those groups who are not defined here");
            sheet.item(self.comma_list(&undefined_members));
        }
        self.add_pending_holders(&mut sheet, userrole);
        let json = WhoJson {
            users: strings(rows.users.iter().map(|user| &user.item.name)),
            groups: strings(rows.groups.iter().map(|group| &group.item.name)),
            undefined_members,
        };
        Ok(Answer::new(sheet, AnswerJson::Who(json)))
    }

    /// Names those who gain or lose the userrole, since each view lists only some of them.
    fn add_pending_holders(self, sheet: &mut Sheet, userrole: &str) {
        let Some(states) = self.gated.server_now_and_after_release() else {
            return;
        };
        let [now, after] = states.map(|model| {
            let holders = model.holders_of_userrole(userrole);
            let groups = holders
                .groups
                .ones()
                .map(|position| format!("group {}", model.groups[position].name));
            let users = holders
                .users
                .ones()
                .map(|position| model.users[position].name.to_string());
            groups.chain(users).collect::<BTreeSet<_>>()
        });
        for (heading, mut names) in [
            (
                "Pending: have it today, and lose it at the next release",
                now.difference(&after).peekable(),
            ),
            (
                "Pending: do not have it today, and gain it at the next release",
                after.difference(&now).peekable(),
            ),
        ] {
            if names.peek().is_some() {
                sheet.heading(heading).item(self.comma_list(names));
            }
        }
    }

    fn holder_cells(self, holder: &HolderRow<'_>, userrole: &str) -> [Line; 2] {
        let mut name = Line::from(&holder.item.name);
        let status = self.status_words_of_today(holder.kind, holder.item);
        if !status.is_empty() {
            name = name.and(Tone::Faint, format!(" ({})", status.join(", ")));
        }
        let mut ways = Vec::new();
        for listed in &holder.through_userroles {
            if *listed == userrole {
                ways.push("directly".to_owned());
            } else {
                ways.push(format!("through {listed}"));
            }
        }
        for group in &holder.through_groups {
            ways.push(format!("in group {group}"));
        }
        [name, ways.join(", ").into()]
    }

    pub fn who_csv(self, userrole: &str) -> Result<String> {
        let holders = self.holder_rows(userrole)?;
        let mut rows = Vec::new();
        for holder in holders.groups.iter().chain(&holders.users) {
            let item = holder.item;
            rows.push(vec![
                holder.kind.to_string(),
                item.name.to_string(),
                item.full_name(),
                item.node.text(prop::EMAIL).unwrap_or_default().to_owned(),
                item.is_active().to_string(),
                holder.through_groups.join("; "),
                holder.through_userroles.join("; "),
                "true".to_owned(),
            ]);
        }
        for (name, groups) in holders.undefined_members {
            rows.push(strings([
                "user",
                name,
                "",
                "",
                "",
                &groups.join("; "),
                "",
                "false",
            ]));
        }
        to_csv(&CSV_COLUMNS, &rows)
    }

    fn holder_rows(self, userrole: &str) -> Result<HolderRows<'s>> {
        self.gated
            .require(&[ItemKind::Userrole, ItemKind::User, ItemKind::Group])?;
        self.require_known_userrole(userrole)?;
        let model = self.model;
        let holders = model.holders_of_userrole(userrole);
        let giving = model.userroles_giving(userrole);
        let row_of = |kind, item: &'s Item| {
            let mut through_userroles = item.distinct_names(prop::USERROLES);
            through_userroles.retain(|name| {
                let position = model.userroles.position(name);
                position.is_some_and(|position| giving.contains(position))
            });
            HolderRow {
                kind,
                item,
                through_groups: Vec::new(),
                through_userroles,
            }
        };

        let mut groups = Vec::new();
        let mut undefined_members = BTreeMap::<_, Vec<_>>::new();
        for position in holders.groups.ones() {
            let group = &model.groups[position];
            groups.push(row_of(ItemKind::Group, group));
            for member in group.names(prop::MEMBERS) {
                if member != EVERYONE && model.users.named(member).is_none() {
                    undefined_members
                        .entry(member)
                        .or_default()
                        .push(&*group.name);
                }
            }
        }

        let mut users = Vec::new();
        for position in holders.users.ones() {
            let mut row = row_of(ItemKind::User, &model.users[position]);
            for group in model.groups_of(&row.item.name) {
                let position = model.groups.position(&group.name);
                if position.is_some_and(|position| holders.groups.contains(position)) {
                    row.through_groups.push(&group.name);
                }
            }
            users.push(row);
        }
        Ok(HolderRows {
            groups,
            users,
            undefined_members,
        })
    }
}
