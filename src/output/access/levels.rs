//! Levels as toned words, and lists of names in a bounded number of lines.

use unicode_width::UnicodeWidthStr;

use super::words::{level_word, levels_in_words};
use crate::access::{HoldersAtLevel, Level, LevelRange};
use crate::output::{Line, Tone};

/// With the two labels before it, a line of names fits 80 columns.
const NAMES_WIDTH: usize = 57;

fn tone_of(level: Level) -> Tone {
    match level {
        Level::None | Level::SeesFolder => Tone::Faint,
        Level::Read => Tone::Plain,
        Level::Write | Level::Author | Level::Editor | Level::Admin => Tone::Good,
    }
}

/// The level on one node, in a word or two.
pub(super) fn level_line(levels: LevelRange) -> Line {
    let tone = if levels.is_conditional() {
        Tone::Warn
    } else {
        tone_of(levels.sure)
    };
    tone.of(levels_in_words(levels, level_word))
}

/// The level that these holders share.
pub(super) fn shared_level_line(holders: &HoldersAtLevel<'_>) -> Line {
    let word = level_word(holders.level);
    if holders.is_conditional {
        Tone::Warn.of(format!("maybe {word}"))
    } else {
        tone_of(holders.level).of(word)
    }
}

/// As many names as fit on one line, and the count of the others.
pub(super) fn names_on_one_line(names: &[&str]) -> String {
    names_in_lines(names, 1).concat()
}

/// If the names need more lines, the last line ends in the count of those that are left out.
pub(super) fn names_in_lines(names: &[&str], most_lines: usize) -> Vec<String> {
    let mut lines = Vec::new();
    let mut rest = names;
    while !rest.is_empty() {
        let fitting = how_many_fit(rest, NAMES_WIDTH);
        if fitting == rest.len() {
            lines.push(rest.join(", "));
            break;
        }
        if lines.len() + 1 >= most_lines {
            let fitting = how_many_fit(rest, NAMES_WIDTH - " and 99 more".len());
            let (shown, left_out) = rest.split_at(fitting);
            lines.push(format!("{} and {} more", shown.join(", "), left_out.len()));
            break;
        }
        lines.push(rest[..fitting].join(", ") + ",");
        rest = &rest[fitting..];
    }
    lines
}

/// At least one, however long it is.
fn how_many_fit(names: &[&str], width: usize) -> usize {
    let mut used = 0;
    for (index, name) in names.iter().enumerate() {
        if used + name.width() >= width {
            return index.max(1);
        }
        used += name.width() + ", ".len();
    }
    names.len()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_name_is_shown_or_counted() {
        let names: Vec<_> = (0..12)
            .map(|number| format!("team-{number:02}-authors"))
            .collect();
        let names: Vec<_> = names.iter().map(String::as_str).collect();
        assert_eq!(names_in_lines(&names, 9).join(" "), names.join(", "));
        assert_eq!(
            names_in_lines(&names, 2),
            [
                "team-00-authors, team-01-authors, team-02-authors,",
                "team-03-authors, team-04-authors and 7 more"
            ]
        );
    }
}
