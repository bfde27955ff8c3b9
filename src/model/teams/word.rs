//! Finds and replaces a team's word in names, paths and descriptions.

use std::ops::Range;

use crate::hcm::Name;
use crate::text::capitalised;

/// A word counts in a text only where no letter or digit is next to it.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct TeamWord {
    pub text: Name,
    /// The words of other teams that contain this one. Inside those it does not count.
    longer: Vec<Name>,
}

impl TeamWord {
    pub fn new<'o>(text: &str, other_words: impl IntoIterator<Item = &'o Name>) -> Self {
        let longer = other_words
            .into_iter()
            .filter(|other| *other != text && occurrences(other, text).next().is_some());
        Self {
            text: text.into(),
            longer: longer.cloned().collect(),
        }
    }

    pub fn is_in(&self, text: &str) -> bool {
        self.occurrences_in(text).next().is_some()
    }

    /// For a name or a path.
    pub fn replaced_in(&self, text: &str, new: &str) -> String {
        replace_ranges(text, self.occurrences_in(text), |_| new.to_owned())
    }

    /// For a description, which may write the word with capitals and spaces.
    pub fn replaced_in_prose(&self, prose: &str, new: &str) -> String {
        let normalised_word = Self {
            text: normalised(&self.text),
            longer: self.longer.iter().map(|word| normalised(word)).collect(),
        };
        let normalised_prose = normalised(prose);
        let found = normalised_word.occurrences_in(&normalised_prose);
        replace_ranges(prose, found, |old| {
            if old == self.text {
                new.to_owned()
            } else {
                spelt_like(old, new)
            }
        })
    }

    fn occurrences_in<'t>(&'t self, text: &'t str) -> impl Iterator<Item = Range<usize>> + 't {
        occurrences(text, &self.text).filter(|own| {
            let mut longer = self.longer.iter().flat_map(|word| occurrences(text, word));
            !longer.any(|outer| outer.start <= own.start && own.end <= outer.end)
        })
    }
}

/// Where the runs of letters and digits are.
pub(super) fn part_ranges(text: &str) -> Vec<Range<usize>> {
    let mut parts: Vec<Range<usize>> = Vec::new();
    for (start, character) in text.char_indices().filter(|(_, c)| c.is_alphanumeric()) {
        let end = start + character.len_utf8();
        match parts.last_mut() {
            Some(last) if last.end == start => last.end = end,
            _ => parts.push(start..end),
        }
    }
    parts
}

fn occurrences<'t>(text: &'t str, word: &'t str) -> impl Iterator<Item = Range<usize>> + 't {
    let found = text
        .match_indices(word)
        .map(|(start, _)| start..start + word.len());
    found.filter(|range| {
        !text[..range.start].ends_with(char::is_alphanumeric)
            && !text[range.end..].starts_with(char::is_alphanumeric)
    })
}

/// The ranges must be in order.
fn replace_ranges(
    text: &str,
    ranges: impl Iterator<Item = Range<usize>>,
    replacement: impl Fn(&str) -> String,
) -> String {
    let mut result = String::new();
    let mut copied_up_to = 0;
    for range in ranges {
        result.push_str(&text[copied_up_to..range.start]);
        copied_up_to = range.end;
        result.push_str(&replacement(&text[range]));
    }
    result + &text[copied_up_to..]
}

/// In small letters and with hyphens. The length stays the same, so offsets do too.
fn normalised(prose: &str) -> Name {
    prose.to_ascii_lowercase().replace([' ', '_'], "-").into()
}

/// A word with the capitals and spaces of an example, as in "Night Desk" for night-desk.
fn spelt_like(example: &str, word: &str) -> String {
    let word = if example.contains(' ') || example.starts_with(char::is_uppercase) {
        word.replace('-', " ")
    } else {
        word.to_owned()
    };
    // A short word in capitals is an abbreviation, which says nothing about style.
    if example.chars().count() > 4 && !example.contains(char::is_lowercase) {
        return word.to_uppercase();
    }
    let has_capital: Vec<bool> = part_ranges(example)
        .into_iter()
        .map(|part| example[part].starts_with(char::is_uppercase))
        .collect();
    let parts_to_capitalise = if has_capital.len() > 1 && !has_capital.contains(&false) {
        usize::MAX
    } else {
        usize::from(has_capital.first() == Some(&true))
    };
    let parts = part_ranges(&word).into_iter().take(parts_to_capitalise);
    replace_ranges(&word, parts, capitalised)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_word_is_bounded_and_leaves_a_longer_one_alone() {
        let news = TeamWord::new("news", &["news-archive".into(), "sports".into()]);
        for (text, expected) in [
            ("acme.news.editor", "acme.jobs.editor"),
            ("/content/news/news_2020", "/content/jobs/jobs_2020"),
            ("newsroom-énews-news2", "newsroom-énews-news2"),
            ("news-archive-editors", "news-archive-editors"),
            (
                "/news/news-archive/news-archived",
                "/jobs/news-archive/jobs-archived",
            ),
        ] {
            assert_eq!(news.replaced_in(text, "jobs"), expected);
        }
    }

    #[test]
    fn prose_keeps_its_capitals_and_spaces() {
        let word = TeamWord::new("health-careers", []);
        let prose =
            "Health Careers, Health careers, HEALTH CAREERS, health careers and /health-careers";
        assert_eq!(
            word.replaced_in_prose(prose, "night-desk"),
            "Night Desk, Night desk, NIGHT DESK, night desk and /night-desk"
        );
        assert_eq!(
            TeamWord::new("hr", []).replaced_in_prose("The HR folders", "legal"),
            "The Legal folders"
        );
    }
}
