//! Creates and updates the users of a list. It adds groups and userroles, and removes none.

use std::collections::BTreeSet;

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::import_rows::{ImportRow, checked_rows};
use super::wrong_rows::refuse_wrong_rows;
use crate::edit::grants::Grant;
use crate::edit::people::access_changes::AccessChanges;
use crate::edit::people::known_people::People;
use crate::edit::people::left_undone::{MOST_IN_A_WARNING, first_few};
use crate::edit::people::preview_parts::{LABELS_OF_ADDITIONS, add_grant_rows, grants_to_copy};
use crate::edit::request::user_list::LIKE;
use crate::edit::{Intent, JobPreview, NewValue, NodeRef, PropertyEdit, Result};
use crate::hcm::Name;
use crate::model::{Item, ItemKind, names, prop};
use crate::spreadsheet::Table;
use crate::text::count_of;

const CREATED: &str = "Created";

/// The names of the users, by what happens to them.
#[derive(Default)]
struct Tally {
    created: Vec<String>,
    created_inactive: Vec<String>,
    /// Each with what changes.
    updated: Vec<String>,
    deactivated: Vec<String>,
    activated: Vec<String>,
    /// Only their directory can change their details.
    external: Vec<String>,
    unchanged: usize,
}

struct Importer<'a> {
    people: &'a People<'a>,
    /// Intents of one sort share a pass of the planner, so each sort is kept together.
    creations: Vec<Intent>,
    amendments: Vec<Intent>,
    changes: AccessChanges<'a>,
    given: Vec<Grant>,
    tally: Tally,
}

pub fn intents<'a>(
    people: &'a People<'a>,
    table: &'a Table,
    preview: &mut JobPreview,
) -> Result<Vec<Intent>> {
    let mut rows = checked_rows(people, table)?;
    preview.warnings.extend_from_slice(&table.warnings);
    add_grants_of_colleagues(people, &mut rows, preview)?;

    let creates_users = rows.iter().any(|row| row.account.is_none());
    // A colleague brings a note on the missing data already.
    let names_colleagues = rows.iter().any(|row| row.like.is_some());
    if creates_users && !names_colleagues && !people.has_server_data_on(ItemKind::User) {
        preview.notes.push(
            "xmadmin has no data from the server here, so someone who was created in the CMS counts as new. The \
             release would change that person's account."
                .to_owned(),
        );
    }

    let mut importer = Importer {
        people,
        creations: Vec::new(),
        amendments: Vec::new(),
        changes: AccessChanges::new(people),
        given: Vec::new(),
        tally: Tally::default(),
    };
    for row in rows {
        let who = match &row.like {
            Some(colleague) => format!("{}, like {colleague}", row.name),
            None => row.name.to_string(),
        };
        let given_before = importer.given.len();
        match row.account {
            None => importer.create(row),
            Some(account) => importer.update(row, account),
        }
        let given = &importer.given[given_before..];
        if !given.is_empty() {
            let names = given.iter().map(|grant| match grant {
                Grant::Group(name) => name.to_string(),
                other => other.in_words(people.context),
            });
            let line = format!("{who}: {}", names.format(", "));
            preview.access_by_user.push(line);
        }
    }
    preview.rows_told_by_user = LABELS_OF_ADDITIONS.to_vec();
    let tally = &importer.tally;
    if tally.updated.is_empty() && tally.created.len() == preview.access_by_user.len() {
        preview.rows_told_by_user.push(CREATED);
    }
    importer.tally.describe(people, preview);
    add_grant_rows(people, preview, LABELS_OF_ADDITIONS, &importer.given);
    let additions = importer.changes.finish(preview);
    Ok([importer.creations, importer.amendments, additions].concat())
}

/// A colleague counts with all that the file gives them. Otherwise a second import would give more.
fn add_grants_of_colleagues(
    people: &People<'_>,
    rows: &mut [ImportRow<'_>],
    preview: &mut JobPreview,
) -> Result<()> {
    let positions: FxHashMap<_, _> = rows
        .iter()
        .map(|row| row.name.clone())
        .zip(0_usize..)
        .collect();
    let mut of_accounts = FxHashMap::default();
    for position in colleagues_first(rows, &positions)? {
        let Some(colleague) = rows[position].like.clone() else {
            continue;
        };
        let mut grants = match positions.get(&colleague) {
            Some(&other) => rows[other].grants.clone(),
            None => BTreeSet::new(),
        };
        if let Some(account) = people.shown_account(&colleague) {
            let copied = of_accounts
                .entry(colleague)
                .or_insert_with(|| grants_to_copy(people, account, preview));
            grants.extend(copied.iter().cloned());
        }
        rows[position].grants.extend(grants);
    }
    preview.notes = preview.notes.drain(..).unique().collect();
    Ok(())
}

/// The positions of the rows, each after that of its colleague.
fn colleagues_first(
    rows: &[ImportRow<'_>],
    positions: &FxHashMap<Name, usize>,
) -> Result<Vec<usize>> {
    let mut order = Vec::new();
    let mut seen = FxHashSet::default();
    let mut circles = Vec::new();
    for start in 0..rows.len() {
        let mut chain = Vec::new();
        let mut next = Some(start);
        while let Some(position) = next {
            if !seen.insert(position) {
                if chain.contains(&position) {
                    let row = &rows[position];
                    let problem = format!(
                        "this leads in a circle back to {}. Empty one of these cells",
                        row.name
                    );
                    circles.push(row.record.wrong(&LIKE, problem));
                }
                break;
            }
            chain.push(position);
            next = rows[position]
                .like
                .as_ref()
                .and_then(|colleague| positions.get(colleague))
                .copied();
        }
        order.extend(chain.into_iter().rev());
    }
    refuse_wrong_rows(circles)?;
    Ok(order)
}

impl Importer<'_> {
    fn create(&mut self, mut row: ImportRow<'_>) {
        // The userroles go into the new file at once, which spares patching it.
        let mut userroles = Vec::new();
        for grant in std::mem::take(&mut row.grants) {
            match &grant {
                Grant::Userrole(name) if self.is_userrole(name) => {
                    userroles.push(name.clone());
                    self.given.push(grant);
                }
                _ => self.given.extend(self.changes.give(&row.name, [grant])),
            }
        }
        if new_active_flag(&row) == Some(false) {
            self.tally.created_inactive.push(row.name.to_string());
        }
        self.tally.created.push(row.name.to_string());
        row.values
            .push((prop::USERROLES, NewValue::list(userroles)));
        self.creations.push(Intent::create(
            NodeRef::item(ItemKind::User, &row.name),
            row.values,
        ));
    }

    fn is_userrole(&self, name: &str) -> bool {
        let kind = ItemKind::Userrole;
        self.people.find(&NodeRef::item(kind, name)).is_some()
            || self.people.context.known.contains(kind, name)
    }

    fn update(&mut self, mut row: ImportRow<'_>, account: &Item) {
        let name = row.name.clone();
        if account.is_external() && !row.values.is_empty() {
            self.tally.external.push(name.to_string());
            row.values.clear();
        }
        match new_active_flag(&row) {
            Some(true) => self.tally.activated.push(name.to_string()),
            Some(false) => self.tally.deactivated.push(name.to_string()),
            None => {}
        }
        let mut changed = Vec::new();
        for (property, value) in row.values {
            changed.push(prop::short(property));
            let user = NodeRef::item(ItemKind::User, &name);
            self.amendments
                .push(Intent::amend(user, property, PropertyEdit::Set(value)));
        }
        let given = self
            .changes
            .give(&name, &row.grants - &self.people.shown_grants_of(&name));
        if !given.is_empty() {
            changed.push("access");
        }
        self.given.extend(given);
        if changed.is_empty() {
            self.tally.unchanged += 1;
        } else {
            self.tally
                .updated
                .push(format!("{name} ({})", changed.join(", ")));
        }
    }
}

fn new_active_flag(row: &ImportRow<'_>) -> Option<bool> {
    let (_, flag) = row
        .values
        .iter()
        .find(|(property, _)| *property == prop::ACTIVE)?;
    Some(*flag == NewValue::flag(true))
}

impl Tally {
    fn describe(&self, people: &People<'_>, preview: &mut JobPreview) {
        let mut sentences = Vec::new();
        for (users, verb) in [(&self.created, "created"), (&self.updated, "updated")] {
            if !users.is_empty() {
                sentences.push(format!("{} will be {verb}.", count_of(users.len(), "user")));
            }
        }
        let unchanged = count_of(self.unchanged, "user");
        if sentences.is_empty() {
            preview.notes.push(format!("The file lists {unchanged}."));
        } else if self.unchanged > 0 {
            sentences.push(format!("{unchanged} will not change."));
        }
        preview.opening = (!sentences.is_empty()).then(|| sentences.join(" "));
        preview.add_row(CREATED, &self.created);
        preview.add_row("Created inactive", &self.created_inactive);
        preview.add_row("Updated", &self.updated);
        preview.add_row("Deactivated", &self.deactivated);
        preview.add_row("Activated", &self.activated);
        self.warn(people, preview);
    }

    fn warn(&self, people: &People<'_>, preview: &mut JobPreview) {
        if !self.external.is_empty() {
            preview.warnings.push(format!(
                "Not changed: the names, email address and status of {}. An external account comes from a directory, \
                 such as LDAP. Change or deactivate it there.",
                first_few(&self.external)
            ));
        }
        let with_space = self
            .created
            .iter()
            .filter(|name| name.contains(' '))
            .cloned()
            .collect_vec();
        if !with_space.is_empty() {
            preview.warnings.push(format!(
                "These are the names to log in with, although they have a space: {}.",
                first_few(&with_space)
            ));
        }
        if !self.created_inactive.is_empty() && !people.has_server_data_on(ItemKind::User) {
            preview.warnings.push(format!(
                "If the CMS has an account for {} already, this may not deactivate it. To be sure, start xmadmin \
                 with the server's data (--env or --server).",
                first_few(&self.created_inactive)
            ));
        } else if !self.created_inactive.is_empty() {
            preview
                .warnings
                .push(self.warning_of_unknown_leavers(people));
        }
    }

    /// A typing error in a list of leavers would leave the real account active.
    fn warning_of_unknown_leavers(&self, people: &People<'_>) -> String {
        let mut unknown = self.created_inactive.clone();
        for name in unknown.iter_mut().take(MOST_IN_A_WARNING) {
            if let Some(meant) = names::nearest_by_typo(name, people.shown_model().users.names()) {
                *name = format!("{name} (did you mean {meant}?)");
            }
        }
        format!(
            "Nobody is deactivated for {}. There is no such user, so this creates a new, inactive account.",
            first_few(&unknown)
        )
    }
}
