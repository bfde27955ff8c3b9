//! Finds and replaces a team's word in names, paths and descriptions.

use std::cmp::Reverse;
use std::ops::Range;

use super::mapping::NameMapping;
use crate::hcm::Name;
use crate::text::capitalised;

/// A word counts in a text only where no letter or digit is next to it.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct TeamWord {
    pub text: Name,
    /// The words of other teams that contain this one. Inside those it does not count.
    longer: Vec<Name>,
    other_spellings: Vec<OtherSpelling>,
}

/// A word or path that stands for the team too, and that has a replacement of its own.
#[derive(Debug, Clone, PartialEq, Eq)]
struct OtherSpelling {
    old: TeamWord,
    new: Name,
}

struct Replacement {
    range: Range<usize>,
    text: String,
}

impl TeamWord {
    pub fn new<'o>(text: &str, other_words: impl IntoIterator<Item = &'o Name>) -> Self {
        let longer = other_words
            .into_iter()
            .filter(|other| *other != text && occurrences(other, text).next().is_some());
        Self {
            text: text.into(),
            longer: longer.cloned().collect(),
            other_spellings: Vec::new(),
        }
    }

    /// A word together with the names that someone has said are the team's too, or are not.
    pub fn with_mappings(text: &str, team_words: &[Name], mappings: &[NameMapping]) -> Self {
        let (kept, changed): (Vec<_>, Vec<_>) = mappings
            .iter()
            .partition(|mapping| mapping.keeps_the_name());
        let mut other_words = Vec::from_iter(team_words);
        other_words.extend(kept.iter().map(|mapping| &mapping.old));
        let mut word = Self::new(text, other_words.iter().copied());
        for mapping in changed {
            word.other_spellings.push(OtherSpelling {
                old: Self::new(&mapping.old, other_words.iter().copied()),
                new: mapping.new.clone(),
            });
        }
        word
    }

    /// The word itself, and then its other spellings.
    pub(super) fn spellings(&self) -> impl Iterator<Item = &Self> {
        std::iter::once(self).chain(self.other_spellings.iter().map(|other| &other.old))
    }

    pub fn is_in(&self, text: &str) -> bool {
        self.spellings()
            .any(|spelling| spelling.occurrences_in(text).next().is_some())
    }

    /// For a name or a path.
    pub fn replaced_in(&self, text: &str, new: &str) -> String {
        let mut replacements = self.replacements_in_name(text, new);
        for other in &self.other_spellings {
            replacements.extend(other.old.replacements_in_name(text, &other.new));
        }
        apply_replacements(text, replacements)
    }

    /// For a description, which may write the word with capitals and spaces.
    pub fn replaced_in_prose(&self, prose: &str, new: &str) -> String {
        let mut replacements = self.replacements_in_prose(prose, new);
        for other in &self.other_spellings {
            replacements.extend(other.old.replacements_in_prose(prose, &other.new));
        }
        apply_replacements(prose, replacements)
    }

    fn replacements_in_name(&self, name: &str, new: &str) -> Vec<Replacement> {
        let mut replacements = Vec::new();
        for range in self.occurrences_in(name) {
            let text = new.to_owned();
            replacements.push(Replacement { range, text });
        }
        replacements
    }

    fn replacements_in_prose(&self, prose: &str, new: &str) -> Vec<Replacement> {
        let normalised_word = Self {
            text: normalised(&self.text),
            longer: self.longer.iter().map(|word| normalised(word)).collect(),
            other_spellings: Vec::new(),
        };
        let mut replacements = Vec::new();
        for range in normalised_word.occurrences_in(&normalised(prose)) {
            let old = &prose[range.clone()];
            let text = if old == self.text {
                new.to_owned()
            } else {
                spelt_like(old, new)
            };
            replacements.push(Replacement { range, text });
        }
        replacements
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
    found.filter(move |range| {
        let after = &text[range.end..];
        // The path /toys is no part of /toys-archive.
        if word.starts_with('/') {
            return after.is_empty() || after.starts_with('/');
        }
        !text[..range.start].ends_with(char::is_alphanumeric)
            && !after.starts_with(char::is_alphanumeric)
    })
}

/// Of two that overlap, the one that starts first counts, and then the longer one.
fn apply_replacements(text: &str, mut replacements: Vec<Replacement>) -> String {
    replacements.sort_by_key(|next| (next.range.start, Reverse(next.range.end)));
    let mut result = String::new();
    let mut copied_up_to = 0;
    for replacement in replacements {
        if replacement.range.start >= copied_up_to {
            result.push_str(&text[copied_up_to..replacement.range.start]);
            result.push_str(&replacement.text);
            copied_up_to = replacement.range.end;
        }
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
    let mut capitals = Vec::new();
    for range in part_ranges(&word).into_iter().take(parts_to_capitalise) {
        let text = capitalised(&word[range.clone()]);
        capitals.push(Replacement { range, text });
    }
    apply_replacements(&word, capitals)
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
