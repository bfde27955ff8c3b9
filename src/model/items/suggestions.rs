//! Finds the known name that a mistyped one most likely means.

use itertools::Itertools;

/// The words that say what a group or role is for. Two names that differ in them are both meant as they stand.
#[rustfmt::skip]
const ROLE_WORDS: [&str; 16] = [
    "admin", "approver", "auditor", "author", "contributor", "editor", "manager", "moderator", "owner", "publisher",
    "reader", "reviewer", "translator", "viewer", "webmaster", "writer",
];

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

fn differ_in_role_word(one: &str, other: &str) -> bool {
    let in_one = role_words_in(one);
    let in_other = role_words_in(other);
    !in_one.is_empty() && !in_other.is_empty() && in_one != in_other
}

fn role_words_in(name: &str) -> Vec<&'static str> {
    let singulars = words(name).map(|word| word.strip_suffix('s').unwrap_or(word));
    ROLE_WORDS
        .into_iter()
        .filter(|role_word| singulars.clone().contains(role_word))
        .collect()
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
    let one = one.concat();
    let other = other.concat();
    let shorter = one.chars().count().min(other.chars().count());
    digits_in(&one) == digits_in(&other) && strsim::osa_distance(&one, &other) <= shorter / 3
}

fn digits_in(text: &str) -> String {
    text.chars().filter(char::is_ascii_digit).collect()
}
