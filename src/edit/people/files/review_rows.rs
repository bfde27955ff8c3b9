//! Checks the rows of a review, and gives the one decision on each grant.

use std::collections::BTreeMap;

use rustc_hash::FxHashSet;

use super::names::KnownNames;
use super::wrong_rows::refuse_wrong_rows;
use crate::edit::grants::Grant;
use crate::edit::people::known_people::People;
use crate::edit::request::review_sheet::{DECISION, GRANT, KIND, USER};
use crate::edit::{NodeRef, Result};
use crate::hcm::Name;
use crate::model::{ItemKind, names, prop};
use crate::spreadsheet::{Record, Table, WrongRow, damaged_forms, is_written_form, unprotected};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Decision {
    Undecided,
    Keep,
    Remove,
}

/// A grant of a user, by the words of the sheet.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct Reviewed {
    pub user: Name,
    pub kind: &'static str,
    pub name: String,
}

impl Reviewed {
    pub fn of(user: &Name, grant: &Grant) -> Self {
        Self {
            user: user.clone(),
            kind: grant.kind_in_sheet(),
            name: grant.name_in_sheet(),
        }
    }
}

pub struct ReviewRow<'a> {
    record: &'a Record,
    pub decision: Decision,
    /// `None` if the user does not have it.
    pub grant: Option<Grant>,
}

#[derive(Default)]
pub struct Review<'a> {
    pub rows: BTreeMap<Reviewed, ReviewRow<'a>>,
    /// The numbers of the rows that have no decision and name no grant, such as a signature.
    pub remarks: Vec<usize>,
}

struct RowChecker<'a> {
    people: &'a People<'a>,
    users: KnownNames<'a>,
    user_cells: FxHashSet<&'a str>,
    review: Review<'a>,
    wrong_rows: Vec<WrongRow>,
}

pub fn checked_review<'a>(people: &'a People<'a>, table: &'a Table) -> Result<Review<'a>> {
    let mut checker = RowChecker {
        people,
        users: KnownNames::of(people, ItemKind::User),
        user_cells: table
            .records
            .iter()
            .map(|record| record.cell(&USER))
            .collect(),
        review: Review::default(),
        wrong_rows: table.wrong_rows.clone(),
    };
    for record in &table.records {
        checker.add(record);
    }
    let mut wrong_rows = std::mem::take(&mut checker.wrong_rows);
    for (reviewed, row) in &checker.review.rows {
        if row.grant.is_none() && row.decision == Decision::Remove {
            wrong_rows.extend(checker.why_not_simply_gone(reviewed, row.record));
        }
    }
    refuse_wrong_rows(wrong_rows)?;
    Ok(checker.review)
}

impl<'a> RowChecker<'a> {
    fn add(&mut self, record: &'a Record) {
        let empty = [&USER, &KIND, &GRANT]
            .into_iter()
            .find(|column| record.cell(column).is_empty());
        match empty {
            Some(_) if record.cell(&DECISION).is_empty() => {
                return self.review.remarks.push(record.number);
            }
            Some(column) => {
                let problem = "the cell is empty, so it is not known what the decision is about";
                return self.wrong_rows.push(record.wrong(column, problem));
            }
            None => {}
        }
        let doubt = self.users.doubt_about(record.cell(&USER), &self.user_cells);
        match (doubt, kind_in(record), decision_in(record)) {
            (None, Ok(kind), Ok(decision)) => self.add_decision(record, kind, decision),
            (doubt, kind, decision) => {
                self.wrong_rows
                    .extend(doubt.map(|doubt| record.wrong(&USER, doubt)));
                self.wrong_rows.extend(kind.err());
                self.wrong_rows.extend(decision.err());
            }
        }
    }

    fn add_decision(&mut self, record: &'a Record, kind: &'static str, decision: Decision) {
        let user = self.users.name_in(record.cell(&USER));
        let cell = record.cell(&GRANT);
        let mut held = self.people.every_grant_of(&user);
        held.retain(|grant| grant.kind_in_sheet() == kind);
        let name = unprotected(cell);
        let exact = held.iter().find(|grant| grant.name_in_sheet() == name);
        let grant = exact.or_else(|| {
            held.iter()
                .find(|grant| is_written_form(cell, &grant.name_in_sheet()))
        });
        let name = grant.map_or(name, Grant::name_in_sheet);

        let row = ReviewRow {
            record,
            decision,
            grant: grant.cloned(),
        };
        let reviewed = Reviewed { user, kind, name };
        match self.review.rows.get(&reviewed) {
            Some(earlier) if earlier.decision != Decision::Undecided => {
                if ![Decision::Undecided, earlier.decision].contains(&decision) {
                    let problem = format!(
                        "this says {}, but row {} says {} for {kind} {} of {}. Make them agree",
                        record.cell(&DECISION),
                        earlier.record.number,
                        earlier.record.cell(&DECISION),
                        reviewed.name,
                        reviewed.user
                    );
                    self.wrong_rows.push(record.wrong(&DECISION, problem));
                }
            }
            _ => _ = self.review.rows.insert(reviewed, row),
        }
    }

    /// A removal of what the user does not have is a typing error if a grant of nearly that name has no row.
    fn why_not_simply_gone(&self, reviewed: &Reviewed, record: &Record) -> Option<WrongRow> {
        let Reviewed { user, kind, name } = reviewed;
        let without_row = |user: &Name| {
            let mut grants = self.people.every_grant_of(user);
            grants.retain(|grant| (self.people.context.may_see)(grant.screen()));
            let held = grants.into_iter().map(|grant| Reviewed::of(user, &grant));
            Vec::from_iter(held.filter(|held| !self.review.rows.contains_key(held)))
        };
        if self.users.find(record.cell(&USER)).is_none() {
            let meant = Name::new(self.users.nearest(user)?);
            names::nearest_by_typo(user, [meant.as_str()].into_iter())?;
            without_row(&meant)
                .iter()
                .find(|held| held.kind == *kind && held.name == *name)?;
            return Some(record.wrong(&USER, self.users.not_found_message(user, self.people)));
        }
        let group = self
            .people
            .find(&NodeRef::item(ItemKind::Group, name))
            .filter(|_| *kind == "group");
        if group.is_some_and(|group| group.lists(prop::MEMBERS, names::EVERYONE)) {
            let problem = format!(
                "{user} cannot leave {name}, because every user is a member of it. Delete the row"
            );
            return Some(record.wrong(&GRANT, problem));
        }
        let candidates = without_row(user);
        if let Some(held) = candidates.iter().find(|held| held.name == *name) {
            return Some(record.wrong(
                &KIND,
                format!("{user} has no {kind} {name}; did you mean {}?", held.kind),
            ));
        }
        let of_kind = candidates
            .iter()
            .filter(|held| held.kind == *kind)
            .map(|held| held.name.as_str());
        let damaged = of_kind
            .clone()
            .find(|held| damaged_forms(held).contains(name));
        // A group that exists is one that the user has left, however like another its name is.
        let meant = damaged
            .or_else(|| names::nearest_by_typo(name, of_kind).filter(|_| group.is_none()))?;
        Some(record.wrong(
            &GRANT,
            format!("{user} has no {kind} {name}; did you mean {meant}?"),
        ))
    }
}

fn kind_in(record: &Record) -> std::result::Result<&'static str, WrongRow> {
    let cell = record.cell(&KIND);
    let word = cell
        .to_lowercase()
        .replace(' ', "")
        .replace("membership", "group");
    let kind = Grant::KINDS_IN_SHEET.into_iter().find(|kind| *kind == word);
    kind.ok_or_else(|| {
        record.wrong(
            &KIND,
            not_one_of(cell, &Grant::KINDS_IN_SHEET, "group, userrole or authrole"),
        )
    })
}

fn decision_in(record: &Record) -> std::result::Result<Decision, WrongRow> {
    let cell = record.cell(&DECISION);
    match cell.to_lowercase().as_str() {
        "" => Ok(Decision::Undecided),
        "keep" => Ok(Decision::Keep),
        "remove" => Ok(Decision::Remove),
        _ => Err(record.wrong(
            &DECISION,
            not_one_of(cell, &["keep", "remove"], "keep or remove"),
        )),
    }
}

fn not_one_of(cell: &str, words: &[&str], in_words: &str) -> String {
    match names::nearest(cell, words.iter().copied()) {
        Some(meant) => format!("{cell} is not {in_words}; did you mean {meant}?"),
        None => format!("{cell} is not {in_words}. Write one of those"),
    }
}
