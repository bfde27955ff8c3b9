//! Makes a line fit a width by leaving out part of it.

use unicode_segmentation::UnicodeSegmentation;
use unicode_width::UnicodeWidthStr;

use super::line::{Line, Tone};

/// A longer text is a sentence, which is read from its start.
const MOST_WORDS_OF_A_LABEL: usize = 4;
const SHORTEST_NAME: usize = 8;

impl Line {
    /// At most this wide, with an ellipsis where it was cut.
    pub fn clipped(self, width: usize) -> Self {
        if self.width() <= width {
            return self;
        }
        let mut clipped = Self::default();
        let mut room = width.saturating_sub(1);
        'spans: for span in &self.spans {
            for grapheme in span.text.graphemes(true) {
                if grapheme.width() > room {
                    break 'spans;
                }
                clipped.push(span.tone, grapheme);
                room -= grapheme.width();
            }
        }
        clipped.and(Tone::Faint, if width > 0 { "…" } else { "" })
    }

    /// As `clipped`, but paths and names keep their ends, since that is where they differ.
    pub fn abridged(mut self, width: usize) -> Self {
        self.drop_start_of_path(width);
        self.drop_middle_of_name(width);
        self.clipped(width)
    }

    /// If the last word is a path, replaces as few of its first folders as needed by an ellipsis.
    fn drop_start_of_path(&mut self, width: usize) {
        let excess = self.width().saturating_sub(width);
        let Some(last) = self.spans.last_mut().filter(|_| excess > 0) else {
            return;
        };
        let start = last.text.rfind(' ').map_or(0, |space| space + 1);
        let mut end = start;
        for (slash, _) in last.text[start..].match_indices('/') {
            end = start + slash;
            if last.text[start..end].width() > excess {
                break;
            }
        }
        if end > start {
            last.text.replace_range(start..end, "…");
        }
    }

    /// Shortens the longest word of a label.
    fn drop_middle_of_name(&mut self, width: usize) {
        let excess = self.width().saturating_sub(width);
        if excess == 0 || self.plain().split_whitespace().count() > MOST_WORDS_OF_A_LABEL {
            return;
        }
        let spans = self.spans.iter_mut();
        let Some(span) = spans.max_by_key(|span| longest_word(&span.text).width()) else {
            return;
        };
        let name = longest_word(&span.text);
        if name.width() >= excess + SHORTEST_NAME {
            let shorter = without_middle(name, name.width() - excess);
            span.text = span.text.replacen(name, &shorter, 1);
        }
    }

    /// The longest end of a path that fits and still has the whole name of the file.
    pub(super) fn end_of_path(&self, width: usize) -> Option<Self> {
        let path = self.plain();
        let mut end = path.as_str();
        while end.width() > width {
            (_, end) = end.split_once('/')?;
        }
        Some(Tone::Faint.of(end))
    }
}

fn longest_word(text: &str) -> &str {
    text.split(' ')
        .max_by_key(|word| word.width())
        .unwrap_or("")
}

/// Gives a third of the width to the start, and the rest to the end.
fn without_middle(name: &str, width: usize) -> String {
    let boundaries = name.grapheme_indices(true).map(|(offset, _)| offset);
    let starts = boundaries.clone().map(|offset| &name[..offset]);
    let start = longest_that_fits(starts, width / 3);
    let ends = boundaries.rev().map(|offset| &name[offset..]);
    let end = longest_that_fits(ends, width - 1 - start.width());
    format!("{start}…{end}")
}

fn longest_that_fits<'t>(growing: impl Iterator<Item = &'t str>, width: usize) -> &'t str {
    let fitting = growing.take_while(|text| text.width() <= width);
    fitting.last().unwrap_or("")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_abridged_path_keeps_its_end() {
        let abridged = |text: &str, width| Line::from(text).abridged(width).plain();
        assert_eq!(
            abridged("below /content/documents/news", 29),
            "below /content/documents/news"
        );
        assert_eq!(
            abridged("below /content/documents/news", 28),
            "below …/documents/news"
        );
        assert_eq!(abridged("below /content/documents/news", 11), "below …/ne…");
        assert_eq!(abridged("no path here", 8), "no path…");
    }

    #[test]
    fn an_abridged_name_keeps_both_ends() {
        let abridged = |text: &str, width| Line::from(text).abridged(width).plain();
        assert_eq!(
            abridged("site-publication-type-authors", 21),
            "site-pu…-type-authors"
        );
        assert_eq!(
            abridged("editor on site-publication-type-editors", 22),
            "editor on site…editors"
        );
        assert_eq!(abridged("漢字漢字漢字漢字漢字x", 10), "漢…字漢字x");
        assert_eq!(
            abridged("the group site-publication-type-authors is empty", 45),
            "the group site-publication-type-authors is e…"
        );
    }
}
