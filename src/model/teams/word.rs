//! A word in names and paths, bounded by anything but letters and digits.

use std::ops::Range;

use crate::hcm::Name;

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Word {
    pub text: Name,
    /// Longer words that hold this one, and inside which it does not count.
    longer: Vec<Name>,
}

/// The runs of letters and digits.
pub(super) fn parts(text: &str) -> Vec<Range<usize>> {
    let mut parts: Vec<Range<usize>> = Vec::new();
    for (at, c) in text.char_indices().filter(|(_, c)| c.is_alphanumeric()) {
        match parts.last_mut().filter(|last| last.end == at) {
            Some(last) => last.end = at + c.len_utf8(),
            None => parts.push(at..at + c.len_utf8()),
        }
    }
    parts
}

fn places<'t>(text: &'t str, word: &'t str) -> impl Iterator<Item = Range<usize>> + 't {
    let found = text.match_indices(word).map(|(at, _)| at..at + word.len());
    found.filter(|at| {
        !text[..at.start].ends_with(char::is_alphanumeric)
            && !text[at.end..].starts_with(char::is_alphanumeric)
    })
}

fn replaced(text: &str, replacements: impl Iterator<Item = (Range<usize>, String)>) -> String {
    let (mut result, mut done) = (String::new(), 0);
    for (place, new) in replacements {
        result.extend([&text[done..place.start], &new]);
        done = place.end;
    }
    result + &text[done..]
}

/// Of the same length as the text, so that places in the one are places in the other.
fn as_in_a_name(prose: &str) -> String {
    prose.to_ascii_lowercase().replace([' ', '_'], "-")
}

/// With the capitals and spaces of a model, as in "Health Careers" for health-careers.
fn spelt_like(model: &str, word: &str) -> String {
    let has_capital = |part: &Range<usize>| model[part.clone()].starts_with(char::is_uppercase);
    let word = if model.contains(' ') || model.starts_with(char::is_uppercase) {
        word.replace('-', " ")
    } else {
        word.to_owned()
    };
    if model.chars().count() > 4 && !model.contains(char::is_lowercase) {
        return word.to_uppercase();
    }
    let capitals = match parts(model) {
        parts if parts.len() > 1 && parts.iter().all(has_capital) => usize::MAX,
        parts => parts
            .iter()
            .take(1)
            .filter(|first| has_capital(first))
            .count(),
    };
    let capitalised = parts(&word)
        .into_iter()
        .take(capitals)
        .map(|part| (part.clone(), crate::text::capitalised(&word[part])));
    replaced(&word, capitalised)
}

impl Word {
    pub fn new<'o>(text: &str, others: impl IntoIterator<Item = &'o Name>) -> Self {
        let longer = others
            .into_iter()
            .filter(|other| *other != text && places(other, text).next().is_some());
        Self {
            text: text.into(),
            longer: longer.cloned().collect(),
        }
    }

    fn places<'t>(&'t self, text: &'t str) -> impl Iterator<Item = Range<usize>> + 't {
        places(text, &self.text).filter(|own| {
            let mut longer = self.longer.iter().flat_map(|longer| places(text, longer));
            !longer.any(|outer| outer.start <= own.start && own.end <= outer.end)
        })
    }

    pub fn is_in(&self, text: &str) -> bool {
        self.places(text).next().is_some()
    }

    /// For a name or a path.
    pub fn replaced_in(&self, text: &str, new: &str) -> String {
        replaced(text, self.places(text).map(|place| (place, new.to_owned())))
    }

    /// For a description, which may write the word with capitals and spaces.
    pub fn replaced_in_prose(&self, prose: &str, new: &str) -> String {
        let plain = |word: &Name| Name::from(as_in_a_name(word));
        let word = Self {
            text: plain(&self.text),
            longer: self.longer.iter().map(plain).collect(),
        };
        let spelt = |found: &str| {
            if found == self.text {
                new.to_owned()
            } else {
                spelt_like(found, new)
            }
        };
        replaced(
            prose,
            word.places(&as_in_a_name(prose))
                .map(|place| (place.clone(), spelt(&prose[place]))),
        )
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_word_is_bounded_and_leaves_a_longer_one_alone() {
        let news = Word::new("news", &["news-archive".into(), "sports".into()]);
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
        let word = Word::new("health-careers", []);
        let prose =
            "Health Careers, Health careers, HEALTH CAREERS, health careers and /health-careers";
        assert_eq!(
            word.replaced_in_prose(prose, "night-desk"),
            "Night Desk, Night desk, NIGHT DESK, night desk and /night-desk"
        );
        assert_eq!(
            Word::new("hr", []).replaced_in_prose("The HR folders", "legal"),
            "The Legal folders"
        );
    }
}
