//! Java's regular expressions, as far as password rules use them: leading lookaheads, and classes that are ASCII.

use regex::Regex;

/// Java's character classes, which match only ASCII, with their equivalents.
#[rustfmt::skip]
const CLASSES: [(&str, &str); 12] = [
    (r"\d", "[[:digit:]]"), (r"\D", "[[:^digit:]]"), (r"\w", "[[:word:]]"), (r"\W", "[[:^word:]]"),
    (r"\s", "[[:space:]]"), (r"\S", "[[:^space:]]"), (r"\p{Lower}", "[[:lower:]]"), (r"\p{Upper}", "[[:upper:]]"),
    (r"\p{Digit}", "[[:digit:]]"), (r"\p{Alpha}", "[[:alpha:]]"), (r"\p{Alnum}", "[[:alnum:]]"), (r"\p{Punct}", "[[:punct:]]"),
];

/// The `regex` crate has no lookahead, so a pattern that starts with some is split into parts.
pub struct JavaPattern {
    /// Whether the parts are tried only at the start of the text, and not at every offset.
    is_tried_once: bool,
    /// All are tried at the same offset.
    parts: Vec<Part>,
}

struct Part {
    regex: Regex,
    /// False for a negative lookahead.
    must_match: bool,
}

impl Part {
    fn at_start(pattern: &str, must_match: bool) -> Option<Self> {
        let regex = Regex::new(&format!("^(?:{pattern})")).ok()?;
        Some(Self { regex, must_match })
    }
}

impl JavaPattern {
    /// `None` for a pattern that cannot be followed here.
    pub fn new(pattern: &str) -> Option<Self> {
        let pattern = with_ascii_classes(pattern);
        if let Ok(regex) = Regex::new(&pattern) {
            return Some(Self {
                is_tried_once: true,
                parts: vec![Part {
                    regex,
                    must_match: true,
                }],
            });
        }
        let mut parts = Vec::new();
        let mut rest = pattern.strip_prefix('^').unwrap_or(&pattern);
        while let Some(inner) = rest.strip_prefix("(?=").or(rest.strip_prefix("(?!")) {
            let end = find_outside_groups(inner, ')')?;
            parts.push(Part::at_start(&inner[..end], rest.starts_with("(?="))?);
            rest = &inner[end + 1..];
        }
        // The lookaheads would apply to only the first of several alternatives.
        if find_outside_groups(rest, '|').is_some() {
            return None;
        }
        parts.push(Part::at_start(rest, true)?);
        Some(Self {
            is_tried_once: pattern.starts_with('^'),
            parts,
        })
    }

    pub fn is_found_in(&self, text: &str) -> bool {
        let last_offset = if self.is_tried_once { 0 } else { text.len() };
        (0..=last_offset)
            .filter_map(|offset| text.get(offset..))
            .any(|rest| self.all_parts_hold(rest))
    }

    fn all_parts_hold(&self, text: &str) -> bool {
        self.parts
            .iter()
            .all(|part| part.regex.is_match(text) == part.must_match)
    }
}

/// A character is outside all groups and classes if what comes before it is a valid pattern.
fn find_outside_groups(pattern: &str, wanted: char) -> Option<usize> {
    let mut offsets = pattern.match_indices(wanted).map(|(offset, _)| offset);
    offsets.find(|offset| Regex::new(&pattern[..*offset]).is_ok())
}

fn with_ascii_classes(pattern: &str) -> String {
    let mut translated = String::new();
    let mut rest = pattern;
    while let Some(first) = rest.chars().next() {
        let (java, rust) = match CLASSES.iter().find(|(java, _)| rest.starts_with(java)) {
            Some(class) => *class,
            None if rest.starts_with(r"\\") => (r"\\", r"\\"),
            // These are plain characters in Java, and word boundaries in Rust.
            None if rest.starts_with(r"\<") || rest.starts_with(r"\>") => (&rest[..2], &rest[1..2]),
            None => (&rest[..first.len_utf8()], &rest[..first.len_utf8()]),
        };
        translated.push_str(rust);
        rest = &rest[java.len()..];
    }
    translated
}

#[cfg(test)]
mod tests {
    use super::JavaPattern;

    #[test]
    fn patterns_are_found_as_in_java() {
        for (pattern, found_in, not_in) in [
            (r"[@&]\d", "ab@1c", "ab@٣"),
            (r"[\W_]", "café", "cafe"),
            (
                r"^(?=.*\d)(?=.*([)]|\p{Upper}))(?!.*abc).{6,}$",
                "Xy1234",
                "Xabc123",
            ),
            (r"(?=\d)\w{3}", "ab1cd", "abc1d"),
        ] {
            let compiled = JavaPattern::new(pattern).unwrap();
            assert!(
                compiled.is_found_in(found_in) && !compiled.is_found_in(not_in),
                "{pattern}"
            );
        }
        assert!(
            [r"(.)\1", "(?=a)b|c", "a(?=b)", "("]
                .iter()
                .all(|pattern| JavaPattern::new(pattern).is_none())
        );
    }
}
