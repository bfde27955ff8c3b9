//! The version of an action list, ordered as Maven orders versions.

use std::cmp::Ordering;

use itertools::{EitherOrBoth, Itertools};

/// From the oldest to the newest. The empty word is a release, and any other word is newer than these.
const KNOWN_WORDS: [&str; 7] = ["alpha", "beta", "milestone", "rc", "snapshot", "", "sp"];

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct ActionVersion(Vec<Part>);

/// Of two parts of different kinds, the kind that is listed later is the newer.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
enum Part {
    Word { rank: usize, text: String },
    NumberAfterHyphen(u128),
    Number(u128),
}

impl Part {
    fn word(written: &str) -> Self {
        let text = match written {
            "ga" | "final" => "",
            "cr" => "rc",
            other => other,
        };
        let known = KNOWN_WORDS.iter().position(|word| *word == text);
        Self::Word {
            rank: known.unwrap_or(KNOWN_WORDS.len()),
            text: text.to_owned(),
        }
    }

    /// How a version with this part compares with one that ends before it.
    fn compare_with_nothing(&self) -> Ordering {
        match self {
            Self::Word { .. } => self.cmp(&Self::word("")),
            Self::NumberAfterHyphen(number) | Self::Number(number) => number.cmp(&0),
        }
    }
}

impl ActionVersion {
    pub fn new(text: &str) -> Self {
        let mut parts = Vec::new();
        for section in text.to_lowercase().split('-') {
            let follows_number = matches!(
                parts.last(),
                Some(Part::Number(_) | Part::NumberAfterHyphen(_))
            );
            // Zeros before a hyphen do not count, so 1.0-2 is 1-2.
            while parts.last() == Some(&Part::Number(0)) {
                parts.pop();
            }
            let mut added: Vec<_> = section.split('.').flat_map(words_and_numbers).collect();
            if follows_number && let Some(&Part::Number(number)) = added.first() {
                added[0] = Part::NumberAfterHyphen(number);
            }
            parts.extend(added);
        }
        Self(parts)
    }

    pub fn compare(&self, other: &Self) -> Ordering {
        for pair in self.0.iter().zip_longest(&other.0) {
            let order = match pair {
                EitherOrBoth::Both(own, others) => own.cmp(others),
                EitherOrBoth::Left(own) => own.compare_with_nothing(),
                EitherOrBoth::Right(others) => others.compare_with_nothing().reverse(),
            };
            if order.is_ne() {
                return order;
            }
        }
        Ordering::Equal
    }
}

fn words_and_numbers(text: &str) -> Vec<Part> {
    let mut parts = Vec::new();
    let runs = text.chars().chunk_by(char::is_ascii_digit);
    let runs: Vec<String> = runs.into_iter().map(|(_, run)| run.collect()).collect();
    for (index, run) in runs.iter().enumerate() {
        let is_before_number = index + 1 < runs.len();
        parts.push(match (run.parse(), run.as_str()) {
            (Ok(number), _) => Part::Number(number),
            (Err(_), "a") if is_before_number => Part::word("alpha"),
            (Err(_), "b") if is_before_number => Part::word("beta"),
            (Err(_), "m") if is_before_number => Part::word("milestone"),
            (Err(_), word) => Part::word(word),
        });
    }
    parts
}
