//! Carries out the decisions of a review, and says what the review leaves open.

use std::collections::BTreeSet;

use itertools::Itertools;

use super::review_rows::{Decision, Review, Reviewed, checked_review};
use crate::edit::people::access_changes::AccessChanges;
use crate::edit::people::known_people::People;
use crate::edit::people::left_undone::first_few;
use crate::edit::{Intent, JobPreview, Result};
use crate::hcm::Name;
use crate::model::ItemKind;
use crate::spreadsheet::Table;
use crate::text::count_of;

/// The grants of the sheet in words, by what happens to them.
#[derive(Default)]
struct Tally<'r> {
    kept: usize,
    removed: Vec<String>,
    losers: BTreeSet<&'r Name>,
    undecided: Vec<String>,
    gone: Vec<String>,
    /// Removals that are left to someone else.
    left: usize,
    /// Removals of authroles, for a viewer who may not see whether they exist.
    locked: Vec<String>,
}

pub fn intents<'a>(
    people: &'a People<'a>,
    table: &'a Table,
    preview: &mut JobPreview,
) -> Result<Vec<Intent>> {
    let review = checked_review(people, table)?;
    preview.warnings.extend_from_slice(&table.warnings);
    let sees_authroles = (people.context.may_see)(ItemKind::Domain);
    let mut changes = AccessChanges::new(people);
    let mut tally = Tally::default();
    for (reviewed, row) in &review.rows {
        let in_words = format!("{} {} of {}", reviewed.kind, reviewed.name, reviewed.user);
        let is_locked = reviewed.kind == "authrole" && !sees_authroles;
        match (row.decision, &row.grant) {
            (Decision::Remove, _) if is_locked => tally.locked.push(in_words),
            (_, None) if !is_locked => tally.gone.push(in_words),
            (Decision::Keep, _) => tally.kept += 1,
            (Decision::Undecided, _) => tally.undecided.push(in_words),
            (Decision::Remove, grant) => {
                if changes.take_away(&reviewed.user, grant.clone()).is_empty() {
                    tally.left += 1;
                } else {
                    tally.removed.push(in_words);
                    tally.losers.insert(&reviewed.user);
                }
            }
        }
    }
    tally.describe(people, preview);
    let has_rows = !tally.removed.is_empty();
    report(preview, "Already gone", &tally.gone, has_rows);
    report(
        preview,
        "Not reviewed",
        &grants_without_row(people, &review),
        has_rows,
    );
    if !review.remarks.is_empty() {
        let numbers = review.remarks.iter().map(usize::to_string).collect_vec();
        preview.notes.push(format!(
            "Rows that name no grant were skipped: {}.",
            first_few(&numbers)
        ));
    }
    Ok(changes.finish(preview))
}

impl Tally<'_> {
    fn describe(&self, people: &People<'_>, preview: &mut JobPreview) {
        let mut counts = format!(
            "{} kept, {} removed, {} undecided",
            self.kept,
            self.removed.len(),
            self.undecided.len()
        );
        for (count, what) in [
            (self.gone.len(), "already gone"),
            (self.left + self.locked.len(), "left to someone else"),
        ] {
            if count > 0 {
                counts += &format!(", {count} {what}");
            }
        }
        if self.removed.is_empty() {
            preview.notes.push(format!("Decisions: {counts}."));
            if !self.undecided.is_empty() {
                let undecided = first_few(&self.undecided);
                preview.notes.push(format!("Undecided: {undecided}."));
            }
        } else {
            let who = match self.losers.first() {
                Some(only) if self.losers.len() == 1 => only.to_string(),
                _ => count_of(self.losers.len(), "user"),
            };
            preview.opening = Some(format!(
                "{who} will lose {}.",
                count_of(self.removed.len(), "grant")
            ));
        }
        preview.add_row("Decisions", [counts]);
        preview.add_row("Removed", &self.removed);
        preview.add_row("Undecided", &self.undecided);
        if !self.locked.is_empty() {
            preview.warnings.push(format!(
                "Not taken away: {}. An application administrator must finish this.",
                first_few(&self.locked)
            ));
            preview.add_row("For an administrator", &self.locked);
        }
        if !self.gone.is_empty() && !people.knows_server() {
            preview.warnings.push(
                "What counts as already gone may still be on the server. If the sheet was made with the server's \
                 data, apply it with that too (--env or --server)."
                    .to_owned(),
            );
        }
    }
}

/// The preview of a review that removes nothing shows no rows, so a note then has the whole list.
fn report(preview: &mut JobPreview, label: &'static str, grants: &[String], has_rows: bool) {
    preview.add_row(label, grants);
    if !has_rows && !grants.is_empty() {
        preview
            .notes
            .push(format!("{label}: {}.", grants.join(", ")));
    }
}

/// What the users of the sheet have besides, such as a group that they joined since it was written.
fn grants_without_row(people: &People<'_>, review: &Review<'_>) -> Vec<String> {
    let mut missing = Vec::new();
    for user in review.rows.keys().map(|reviewed| &reviewed.user).dedup() {
        for grant in people.shown_grants_of(user) {
            let is_visible = (people.context.may_see)(grant.screen());
            if is_visible && !review.rows.contains_key(&Reviewed::of(user, &grant)) {
                missing.push(format!(
                    "{} {} of {user}",
                    grant.kind_in_sheet(),
                    grant.name_in_sheet()
                ));
            }
        }
    }
    missing
}
