//! Finds the known name that a wrong one most likely means. It never offers a name that promises wider access.

use std::collections::BTreeSet;

/// The words that say what a group or role is for. Two names that differ in them are both meant as they stand.
#[rustfmt::skip]
const ROLE_WORDS: [&str; 16] = [
    "admin", "approver", "auditor", "author", "contributor", "editor", "manager", "moderator", "owner", "publisher",
    "reader", "reviewer", "translator", "viewer", "webmaster", "writer",
];

/// The words that people use in place of a role word.
const SYNONYMS: [(&str, &str); 4] = [
    ("administrator", "admin"),
    ("contributor", "author"),
    ("reader", "viewer"),
    ("readonly", "viewer"),
];

/// The words that make a name stand for more than it does without them.
#[rustfmt::skip]
const WIDENING_WORDS: [&str; 14] = [
    "all", "any", "chief", "every", "everywhere", "full", "global", "head", "lead", "power", "readwrite", "senior", "super",
    "system",
];

/// The first word of the platform's userroles.
const VENDOR_WORD: &str = "xm";

/// The runs of letters and digits in a name.
pub fn words(name: &str) -> impl DoubleEndedIterator<Item = &str> + Clone {
    name.split(|c: char| !c.is_alphanumeric())
        .filter(|word| !word.is_empty())
}

/// The known name that is fewest edits away, if one is near enough.
pub fn nearest<'a>(name: &str, known: impl Iterator<Item = &'a str>) -> Option<&'a str> {
    nearest_where(name, known, |_, _| true)
}

/// As `nearest`, for a name that may well be right and defined elsewhere. It suggests a name only
/// if the difference looks like a typing error.
pub fn nearest_by_typo<'a>(name: &str, known: impl Iterator<Item = &'a str>) -> Option<&'a str> {
    nearest_where(name, known, differ_by_a_typo)
}

/// A name as a set of words, without regard to their order, letter case, plurals and synonyms.
pub struct NameWords<'a> {
    name: &'a str,
    words: BTreeSet<String>,
}

impl<'a> NameWords<'a> {
    pub fn of(name: &'a str) -> Self {
        let mut usual_words = BTreeSet::new();
        for word in words(&name.to_lowercase()) {
            let singular = word.strip_suffix('s').unwrap_or(word);
            let synonym = SYNONYMS.iter().find(|(other, _)| *other == singular);
            usual_words.insert(synonym.map_or(singular, |(_, usual)| usual).to_owned());
        }
        Self {
            name,
            words: usual_words,
        }
    }

    /// The only name with the same words, or else the only one that narrows this name with further words.
    pub fn only_match_among<'k>(&self, known: &[NameWords<'k>]) -> Option<&'k str> {
        let mut matches: Vec<_> = known.iter().filter(|other| self.may_mean(other)).collect();
        if matches.len() > 1 {
            matches.retain(|other| other.words == self.words);
        }
        match matches[..] {
            [only] => Some(only.name),
            _ => None,
        }
    }

    fn may_mean(&self, other: &NameWords<'_>) -> bool {
        if self.words.is_empty() || !self.words.is_subset(&other.words) {
            return false;
        }
        let mut further = other.words.difference(&self.words).map(String::as_str);
        !further.any(|word| ROLE_WORDS.contains(&word) || WIDENING_WORDS.contains(&word))
    }
}

fn nearest_where<'a>(
    name: &str,
    known: impl Iterator<Item = &'a str>,
    is_acceptable: fn(&str, &str) -> bool,
) -> Option<&'a str> {
    let characters = ascii_characters_in(name);
    let name = name.to_lowercase();
    let mut max_distance = (name.chars().count() / 3).clamp(1, 6);
    let mut best = None;
    for candidate in known {
        // One edit changes the length by at most one, and the set of characters by at most two.
        let other_characters = (characters ^ ascii_characters_in(candidate)).count_ones() as usize;
        if candidate
            .len()
            .abs_diff(name.len())
            .max(other_characters / 2)
            > max_distance
        {
            continue;
        }
        let lowercase = candidate.to_lowercase();
        let distance = strsim::osa_distance(&name, &lowercase);
        if distance > max_distance
            || differ_in_role_word(&name, &lowercase)
            || drops_a_qualifier(&name, &lowercase)
            || !is_acceptable(&name, &lowercase)
        {
            continue;
        }
        best = Some(candidate);
        if distance == 0 {
            break;
        }
        max_distance = distance - 1;
    }
    best
}

/// A set with one bit for each character, whatever its letter case.
fn ascii_characters_in(name: &str) -> u128 {
    let mut set = 0;
    for byte in name.bytes().filter(u8::is_ascii) {
        set |= 1 << byte.to_ascii_lowercase();
    }
    set
}

/// Whether the candidate lacks a word that narrows the name, or has the platform's prefix in place of the project's.
fn drops_a_qualifier(name: &str, candidate: &str) -> bool {
    let name: Vec<_> = words(name).collect();
    let candidate: Vec<_> = words(candidate).collect();
    if name.len() > candidate.len() {
        let loses_a_whole_word = candidate.iter().all(|word| name.contains(word));
        // A stray separator splits a word and changes no letter.
        return loses_a_whole_word || strsim::osa_distance(&name.concat(), &candidate.concat()) > 1;
    }
    name.len() == candidate.len()
        && candidate.first() == Some(&VENDOR_WORD)
        && strsim::osa_distance(name[0], VENDOR_WORD) > 1
}

fn differ_in_role_word(one: &str, other: &str) -> bool {
    let in_one = role_words_in(one);
    let in_other = role_words_in(other);
    !in_one.is_empty() && !in_other.is_empty() && in_one != in_other
}

/// A role word counts even with a typing error in it.
fn role_words_in(name: &str) -> Vec<&'static str> {
    let singulars = words(name).map(|word| word.strip_suffix('s').unwrap_or(word));
    let mut found = Vec::new();
    for role_word in ROLE_WORDS {
        if singulars
            .clone()
            .any(|word| strsim::osa_distance(word, role_word) <= 1)
        {
            found.push(role_word);
        }
    }
    found
}

/// Whether the words in which two names differ are nearly the same. `north` and `south` are not,
/// and neither are words with different numbers.
fn differ_by_a_typo(one: &str, other: &str) -> bool {
    let one: Vec<_> = words(one).collect();
    let other: Vec<_> = words(other).collect();
    let (mut one, mut other) = (&one[..], &other[..]);
    while !one.is_empty() && one.first() == other.first() {
        one = &one[1..];
        other = &other[1..];
    }
    while !one.is_empty() && one.last() == other.last() {
        one = &one[..one.len() - 1];
        other = &other[..other.len() - 1];
    }
    if one.len() == other.len() {
        // The words that two names share must not make up for one that is altogether different.
        let mut pairs = one.iter().zip(other);
        return one.concat() == other.concat()
            || pairs.all(|(one, other)| is_a_typo_of(one, other));
    }
    let (one, other) = (one.concat(), other.concat());
    is_a_typo_of(&one, &other) && strsim::osa_distance(&one, &other) <= 1
}

fn is_a_typo_of(one: &str, other: &str) -> bool {
    let shorter = one.chars().count().min(other.chars().count());
    digits_in(one) == digits_in(other) && strsim::osa_distance(one, other) <= shorter / 3
}

fn digits_in(text: &str) -> String {
    text.chars().filter(char::is_ascii_digit).collect()
}
