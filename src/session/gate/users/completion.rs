//! Suggests how the term that is being typed could go on.

use super::terms::{KEYWORDS, STATUSES, split_terms};
use crate::model::ItemKind;
use crate::session::gate::gated_model::GatedModel;

const USUAL_PERIODS: [&str; 4] = ["90d", "30d", "180d", "365d"];

/// The last term of a filter, while it is only the start of a right one.
#[derive(Debug, PartialEq, Eq)]
pub struct UnfinishedTerm<'t> {
    /// The finished terms.
    pub terms_before: &'t str,
    /// What could follow the colon, the likeliest first.
    pub values: Vec<String>,
    /// The whole filter with the first of those values.
    pub completed: Option<String>,
}

impl GatedModel {
    /// `None` if the filter ends in a free word, in a whole term, or in a term that cannot become
    /// right. Names of a locked screen are never suggested.
    pub fn unfinished_term<'t>(&self, typed: &'t str) -> Option<UnfinishedTerm<'t>> {
        let term = split_terms(typed).pop()?;
        if term.end < typed.len() {
            return None;
        }
        let mut unfinished = UnfinishedTerm {
            terms_before: &typed[..term.start - usize::from(term.is_negated)],
            values: Vec::new(),
            completed: None,
        };
        if term.text.is_empty() {
            return Some(unfinished);
        }
        let (keyword, value) = term.keyword_and_value()?;
        if !KEYWORDS.contains(&keyword.as_str()) {
            return None;
        }
        let known_values = self.values_after(&keyword);
        if known_values.contains(&value) || (keyword == "idle" && term.condition().is_ok()) {
            return None;
        }
        unfinished.values = values_containing(&value.to_lowercase(), known_values);
        let first = unfinished.values.first()?;
        let quote = if first.contains(char::is_whitespace) {
            "\""
        } else {
            ""
        };
        let before = &typed[..term.start];
        unfinished.completed = Some(format!("{before}{keyword}:{quote}{first}{quote} "));
        Some(unfinished)
    }

    fn values_after(&self, keyword: &str) -> Vec<&str> {
        match keyword {
            "in" => self.items(ItemKind::Group).names().collect(),
            "has" => self.items(ItemKind::Userrole).names().collect(),
            "is" => STATUSES.iter().map(|(name, _)| *name).collect(),
            "no" => vec!["group"],
            _ => USUAL_PERIODS.into(),
        }
    }
}

/// Those that start with the text come first.
fn values_containing(lowercase_text: &str, mut values: Vec<&str>) -> Vec<String> {
    values.retain(|value| value.to_lowercase().contains(lowercase_text));
    values.sort_by_cached_key(|value| !value.to_lowercase().starts_with(lowercase_text));
    values.into_iter().map(str::to_owned).collect()
}
