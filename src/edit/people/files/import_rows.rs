//! Checks the rows of a list of users, and says what each asks for.

use std::collections::BTreeSet;

use rustc_hash::{FxHashMap, FxHashSet};

use super::names::KnownNames;
use super::wrong_rows::refuse_wrong_rows;
use crate::content::PrefixRegistration;
use crate::edit::grants::Grant;
use crate::edit::people::known_people::People;
use crate::edit::request::user_list::{
    ACTIVE, EMAIL, FIRST_NAME, GROUPS, LAST_NAME, LIKE, NAME, USERROLES,
};
use crate::edit::resolve::{check_name, is_email};
use crate::edit::{NewValue, NewValues, Result};
use crate::hcm::Name;
use crate::model::{Item, ItemKind, NodeKind, names, prop};
use crate::spreadsheet::{Record, Table, WrongRow, is_written_form, unprotected};

/// A spreadsheet writes its truth values in its own language.
const WORDS_FOR_ACTIVE: [&str; 11] = [
    "true", "yes", "y", "1", "active", "enabled", "on", "waar", "wahr", "vrai", "ja",
];
const WORDS_FOR_INACTIVE: [&str; 13] = [
    "false",
    "no",
    "n",
    "0",
    "inactive",
    "disabled",
    "deactivated",
    "off",
    "onwaar",
    "falsch",
    "faux",
    "nee",
    "nein",
];
const WORDS_OF_A_LAST_LINE: [&str; 4] = ["total", "totals", "sum", "count"];
const EVERYBODY: &str = "everybody";

pub struct ImportRow<'a> {
    pub record: &'a Record,
    pub name: Name,
    /// `None` for a new user.
    pub account: Option<&'a Item>,
    /// Only those that differ from what the account has.
    pub values: NewValues,
    /// Only those that the user lacks.
    pub grants: BTreeSet<Grant>,
    pub like: Option<Name>,
}

struct RowChecker<'a> {
    people: &'a People<'a>,
    users: KnownNames<'a>,
    groups: KnownNames<'a>,
    userroles: KnownNames<'a>,
    /// Nobody joins these, because they have every user.
    groups_of_everyone: FxHashSet<&'a str>,
    name_cells: FxHashSet<&'a str>,
    wrong_rows: Vec<WrongRow>,
}

pub fn checked_rows<'a>(people: &'a People<'a>, table: &'a Table) -> Result<Vec<ImportRow<'a>>> {
    let mut groups_of_everyone = FxHashSet::from_iter([EVERYBODY]);
    for group in people.shown_model().groups_of(names::EVERYONE) {
        groups_of_everyone.insert(group.name.as_str());
    }
    let mut checker = RowChecker {
        people,
        users: KnownNames::of(people, ItemKind::User),
        groups: KnownNames::of(people, ItemKind::Group),
        userroles: KnownNames::of(people, ItemKind::Userrole),
        groups_of_everyone,
        name_cells: table
            .records
            .iter()
            .map(|record| record.cell(&NAME))
            .collect(),
        wrong_rows: table.wrong_rows.clone(),
    };
    let mut rows: Vec<_> = table
        .records
        .iter()
        .map(|record| checker.row(record))
        .collect();
    checker.find_repeated_users(&rows);
    checker.find_colleagues(&mut rows);
    refuse_wrong_rows(checker.wrong_rows)?;
    Ok(rows)
}

impl<'a> RowChecker<'a> {
    fn row(&mut self, record: &'a Record) -> ImportRow<'a> {
        let name = self.users.name_in(record.cell(&NAME));
        let account = self.people.shown_account(&name);
        if let Some(problem) = self.problem_with_name(record, &name, account.is_none()) {
            self.wrong_rows.push(record.wrong(&NAME, problem));
        }
        let held = match account {
            Some(_) => self.people.shown_grants_of(&name),
            None => BTreeSet::new(),
        };
        let mut grants = self.grants_in(record, ItemKind::Group, &held);
        grants.extend(self.grants_in(record, ItemKind::Userrole, &held));
        let mut values = self.changed_texts(record, account);
        values.extend(
            self.changed_active_flag(record, account)
                .map(|flag| (prop::ACTIVE, flag)),
        );
        ImportRow {
            record,
            name,
            account,
            values,
            grants,
            like: None,
        }
    }

    fn problem_with_name(&self, record: &Record, name: &str, is_new: bool) -> Option<String> {
        let cell = record.cell(&NAME);
        if cell.is_empty() {
            return Some("the username is missing".to_owned());
        }
        let doubt = self.users.doubt_about(cell, &self.name_cells);
        if doubt.is_some() || !is_new {
            return doubt;
        }
        if let Err(error) = check_name(NodeKind::Item(ItemKind::User), name) {
            return Some(error.to_string());
        }
        let is_remark = record.filled_cell_count() == 1
            && (name.contains(' ') || name.starts_with(['#', '-', '`', '*', '(']));
        if is_remark
            || WORDS_OF_A_LAST_LINE.contains(&name.trim_end_matches(':').to_lowercase().as_str())
        {
            return Some(format!(
                "{name} looks like a remark, and not like a username. Delete the row, or create this user on its own"
            ));
        }
        if name.contains(char::is_control) {
            return Some(format!(
                "{name} has a line break or a tab in it. Give each user a row"
            ));
        }
        let path = names::path_of(ItemKind::User, name, 0);
        let (prefix, _) = path.name().split_once(':')?;
        (self.people.yaml.all.prefixes.registration(prefix) != PrefixRegistration::Yes).then(|| {
            format!(
                "brXM reads {prefix}: in {name} as a namespace. Choose a name without the colon"
            )
        })
    }

    fn changed_texts(&mut self, record: &Record, account: Option<&Item>) -> NewValues {
        let mut values = NewValues::new();
        for (column, property) in [
            (&FIRST_NAME, prop::FIRST_NAME),
            (&LAST_NAME, prop::LAST_NAME),
            (&EMAIL, prop::EMAIL),
        ] {
            let cell = record.cell(column);
            let current = account.and_then(|account| account.node.text(property));
            if cell.is_empty() || current.is_some_and(|current| is_written_form(cell, current)) {
                continue;
            }
            let text = unprotected(cell);
            if property == prop::EMAIL && !is_email(&text) {
                self.wrong_rows
                    .push(record.wrong(column, format!("{text} is not an email address")));
            } else if text.contains(char::is_control) {
                // A stray quote can have drawn other cells into this one, so it is not shown.
                self.wrong_rows.push(record.wrong(
                    column,
                    "the cell has a line break or a tab in it. Remove that",
                ));
            }
            values.push((property, NewValue::text(&text)));
        }
        values
    }

    fn changed_active_flag(&mut self, record: &Record, account: Option<&Item>) -> Option<NewValue> {
        let cell = record.cell(&ACTIVE);
        let word = unprotected(cell).to_lowercase();
        let is_active = WORDS_FOR_ACTIVE.contains(&word.as_str());
        if is_active || WORDS_FOR_INACTIVE.contains(&word.as_str()) {
            return (is_active != account.is_none_or(Item::is_active))
                .then(|| NewValue::flag(is_active));
        }
        if !cell.is_empty() {
            let advice = match names::nearest(&word, ["true", "false", "yes"].into_iter()) {
                Some(meant) => format!("; did you mean {meant}?"),
                None => ". Write one of those, or leave the cell empty".to_owned(),
            };
            self.wrong_rows
                .push(record.wrong(&ACTIVE, format!("{cell} is neither true nor false{advice}")));
        }
        None
    }

    /// The groups or the userroles of a row, without those that the user has.
    fn grants_in(
        &mut self,
        record: &Record,
        kind: ItemKind,
        held: &BTreeSet<Grant>,
    ) -> BTreeSet<Grant> {
        let is_group = kind == ItemKind::Group;
        let (column, known) = if is_group {
            (&GROUPS, &self.groups)
        } else {
            (&USERROLES, &self.userroles)
        };
        let as_grant = if is_group {
            Grant::Group
        } else {
            Grant::Userrole
        };
        let is_name = |text: &str| {
            known.find(text).is_some() || held.contains(&as_grant(known.name_in(text)))
        };
        let mut grants = BTreeSet::new();
        for text in names_in_cell(record.cell(column), is_name) {
            let name = known.name_in(text);
            let grant = as_grant(name.clone());
            if held.contains(&grant)
                || (is_group && self.groups_of_everyone.contains(name.as_str()))
            {
                continue;
            }
            let is_listed_as_known =
                kind == ItemKind::Userrole && self.people.context.known.contains(kind, &name);
            if known.find(text).is_none() && !is_listed_as_known {
                self.wrong_rows
                    .push(record.wrong(column, known.not_found_message(&name, self.people)));
            } else if let Some(doubt) = known.doubt_about(text, &FxHashSet::default()) {
                self.wrong_rows.push(record.wrong(column, doubt));
            }
            grants.insert(grant);
        }
        grants
    }

    fn find_repeated_users(&mut self, rows: &[ImportRow<'_>]) {
        let mut first_rows = FxHashMap::default();
        for row in rows.iter().filter(|row| !row.name.is_empty()) {
            // Two accounts that exist may differ only in capitals.
            let key = if row.account.is_some() {
                row.name.to_string()
            } else {
                row.name.to_lowercase()
            };
            let first = *first_rows.entry(key).or_insert(row.record.number);
            if first != row.record.number {
                let problem = format!("{} is in row {first} too. Give each user one row", row.name);
                self.wrong_rows.push(row.record.wrong(&NAME, problem));
            }
        }
    }

    /// A colleague may be a new user of the same file.
    fn find_colleagues(&mut self, rows: &mut [ImportRow<'_>]) {
        let in_file: FxHashSet<_> = rows.iter().map(|row| row.name.clone()).collect();
        for row in rows {
            let cell = row.record.cell(&LIKE);
            if cell.is_empty() {
                continue;
            }
            let colleague = self.users.name_in(cell);
            let problem = if self.users.find(cell).is_none() && !in_file.contains(&colleague) {
                Some(self.users.not_found_message(&colleague, self.people))
            } else if colleague == row.name {
                Some(format!(
                    "{colleague} is the user of this row. Name a colleague"
                ))
            } else {
                self.users.doubt_about(cell, &self.name_cells)
            };
            self.wrong_rows
                .extend(problem.map(|problem| row.record.wrong(&LIKE, problem)));
            row.like = Some(colleague);
        }
    }
}

/// A name can contain a separator, so a text is split only if it is no name.
fn names_in_cell(cell: &str, is_name: impl Fn(&str) -> bool) -> Vec<&str> {
    let mut texts = vec![cell];
    for separator in ["\n", "; ", ";", "|", ","] {
        let mut parts = Vec::new();
        for text in texts {
            if is_name(text) {
                parts.push(text);
            } else {
                // The apostrophe that protects a name comes before the space.
                parts.extend(
                    text.split(separator)
                        .map(|part| part.strip_prefix("' ").unwrap_or(part).trim()),
                );
            }
        }
        texts = parts;
    }
    texts.retain(|text| !text.is_empty());
    texts
}
