//! Java's regular expressions, as far as password rules use them: leading lookaheads, and classes that are ASCII.

use regex::Regex;

#[rustfmt::skip]
const CLASSES: [(&str, &str); 12] = [
    (r"\d", "[[:digit:]]"), (r"\D", "[[:^digit:]]"), (r"\w", "[[:word:]]"), (r"\W", "[[:^word:]]"),
    (r"\s", "[[:space:]]"), (r"\S", "[[:^space:]]"), (r"\p{Lower}", "[[:lower:]]"), (r"\p{Upper}", "[[:upper:]]"),
    (r"\p{Digit}", "[[:digit:]]"), (r"\p{Alpha}", "[[:alpha:]]"), (r"\p{Alnum}", "[[:alnum:]]"), (r"\p{Punct}", "[[:punct:]]"),
];

pub struct JavaPattern {
    is_anchored: bool,
    /// Each is tried at the same offset, and must match there or must not.
    parts: Vec<(Regex, bool)>,
}

impl JavaPattern {
    /// `None` for a pattern that cannot be followed here.
    pub fn new(pattern: &str) -> Option<Self> {
        let pattern = with_ascii_classes(pattern);
        if let Ok(whole) = Regex::new(&pattern) {
            return Some(Self {
                is_anchored: true,
                parts: vec![(whole, true)],
            });
        }
        let at_start = |part: &str| Regex::new(&format!("^(?:{part})")).ok();
        let (mut rest, mut parts) = (pattern.strip_prefix('^').unwrap_or(&pattern), Vec::new());
        while let Some(inner) = rest
            .strip_prefix("(?=")
            .or_else(|| rest.strip_prefix("(?!"))
        {
            // The group ends at the first bracket before which it is a pattern of its own.
            let (end, _) = inner
                .match_indices(')')
                .find(|(end, _)| Regex::new(&inner[..*end]).is_ok())?;
            parts.push((at_start(&inner[..end])?, rest.starts_with("(?=")));
            rest = &inner[end + 1..];
        }
        // An alternative would escape the lookaheads.
        if rest
            .match_indices('|')
            .any(|(bar, _)| Regex::new(&rest[..bar]).is_ok())
        {
            return None;
        }
        parts.push((at_start(rest)?, true));
        Some(Self {
            is_anchored: pattern.starts_with('^'),
            parts,
        })
    }

    pub fn is_found_in(&self, text: &str) -> bool {
        let mut offsets = (0..=if self.is_anchored { 0 } else { text.len() })
            .filter_map(|offset| text.get(offset..));
        offsets.any(|rest| {
            self.parts
                .iter()
                .all(|(part, wanted)| part.is_match(rest) == *wanted)
        })
    }
}

fn with_ascii_classes(pattern: &str) -> String {
    let (mut translated, mut rest) = (String::new(), pattern);
    while let Some(first) = rest.chars().next() {
        let (java, ours) = match CLASSES.iter().find(|(java, _)| rest.starts_with(java)) {
            Some(class) => *class,
            None if rest.starts_with(r"\\") => (r"\\", r"\\"),
            None if rest.starts_with(r"\<") || rest.starts_with(r"\>") => (&rest[..2], &rest[1..2]),
            None => (&rest[..first.len_utf8()], &rest[..first.len_utf8()]),
        };
        translated.push_str(ours);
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
