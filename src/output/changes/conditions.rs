//! The answer to `diff --fail-on`: which conditions are met, and by whom.

use std::cmp::Reverse;

use super::abilities::{and_list, holders_in_words};
use crate::output::json::{ConditionHolderJson, ConditionJson, strings};
use crate::output::lists::group_by_key;
use crate::output::{Sheet, Tone};
use crate::session::{DiffCondition, TestedCondition};
use crate::text::{capitalised, escape_for_markdown};

const MOST_NAMES: usize = 8;
const MOST_LINES: usize = 20;

fn name_of(condition: DiffCondition) -> &'static str {
    match condition {
        DiffCondition::Gain => "gain",
        DiffCondition::AdminGain => "admin-gain",
        DiffCondition::Loss => "loss",
    }
}

fn verdict(tested: &TestedCondition) -> String {
    let name = name_of(tested.condition);
    let what = match tested.condition {
        DiffCondition::Gain => "gains access",
        DiffCondition::AdminGain => {
            "gains an administrative userrole or a write on the configuration"
        }
        DiffCondition::Loss => "loses access",
    };
    if !tested.met_by.is_empty() {
        format!("The condition {name} is met: someone {what}.")
    } else if tested.is_met() {
        format!("The condition {name} counts as met: it is not known if someone {what}.")
    } else {
        format!("The condition {name} is not met.")
    }
}

/// Groups come before users, since they usually explain them.
fn holder_lines(tested: &TestedCondition) -> Vec<String> {
    let verb = if tested.condition == DiffCondition::Loss {
        "lose"
    } else {
        "gain"
    };
    let mut sets = group_by_key(&tested.met_by, |(principal, what)| (principal.kind, *what));
    sets.sort_by_key(|set| Reverse(set[0].0.kind));
    let mut lines = Vec::new();
    for set in sets.iter().take(MOST_LINES) {
        let (first, what) = set[0];
        let names: Vec<_> = set
            .iter()
            .map(|(principal, _)| principal.name.as_str())
            .collect();
        let who = capitalised(&holders_in_words(first.kind, &names, MOST_NAMES));
        let ending = if names.len() == 1 { "s" } else { "" };
        lines.push(format!(
            "{who} {verb}{ending} {}.",
            and_list(&strings(what), MOST_NAMES)
        ));
    }
    let others: usize = sets.iter().skip(MOST_LINES).map(Vec::len).sum();
    if others > 0 {
        lines.push(format!("And {others} more, which --format json lists."));
    }
    for place in &tested.scripts {
        lines.push(format!(
            "The updater script at {place} may change who has access."
        ));
    }
    lines
}

pub fn conditions_sheet(conditions: &[TestedCondition]) -> Sheet {
    let mut sheet = Sheet::default();
    for tested in conditions {
        let tone = if tested.is_met() {
            Tone::Bad
        } else {
            Tone::Plain
        };
        sheet.text(tone.of(verdict(tested)));
        for line in holder_lines(tested) {
            sheet.indented(2, 4, line);
        }
    }
    sheet
}

pub fn conditions_markdown(conditions: &[TestedCondition]) -> String {
    let mut text = String::new();
    for tested in conditions {
        text += &format!("\n### {}\n", verdict(tested));
        if tested.is_met() {
            text += "\n";
        }
        for line in holder_lines(tested) {
            text += &format!("- {}\n", escape_for_markdown(&line));
        }
    }
    text
}

pub(super) fn conditions_json(conditions: &[TestedCondition]) -> Vec<ConditionJson> {
    let mut entries = Vec::new();
    for tested in conditions {
        let holders = tested
            .met_by
            .iter()
            .map(|(principal, what)| ConditionHolderJson {
                kind: principal.kind.name(),
                name: principal.name.to_string(),
                what: strings(what),
            });
        entries.push(ConditionJson {
            condition: name_of(tested.condition),
            met: tested.is_met(),
            by: holders.collect(),
            scripts: tested.scripts.clone(),
        });
    }
    entries
}
