//! Makes a line fit a width by breaking it into several.

use unicode_segmentation::UnicodeSegmentation;
use unicode_width::UnicodeWidthStr;

use super::line::Line;

/// Text is not wrapped into a column narrower than this.
pub(super) const NARROWEST_COLUMN: usize = 18;
/// An item of a list, such as "editor on news", stays together if it has at most this many spaces.
const MOST_SPACES_IN_AN_ITEM: usize = 2;

impl Line {
    /// Lines of at most this width. All but the first start with `indent` spaces.
    pub fn wrapped(self, width: usize, indent: usize) -> Vec<Self> {
        let largest_indent = width.saturating_sub(NARROWEST_COLUMN).max(width / 2);
        let indent = indent.min(largest_indent);
        let width = width.max(2);
        if self.width() <= width {
            return vec![self];
        }
        let mut lines = Vec::new();
        let mut line = Self::default();
        let mut used = 0;
        for span in &self.spans {
            for piece in unbreakable_pieces(&span.text, width - indent) {
                if used + piece.trim_end().width() > width && !piece.trim().is_empty() {
                    lines.push(line.trimmed());
                    line = Self::spaces(indent);
                    used = indent;
                }
                line.push(span.tone, piece);
                used += piece.width();
            }
        }
        lines.push(line.trimmed());
        lines
    }
}

fn fits(piece: &str, room: usize) -> bool {
    piece.trim_end().width() <= room
}

/// Splits between the short items of a list, and otherwise after spaces.
fn unbreakable_pieces(text: &str, room: usize) -> Vec<&str> {
    let mut pieces = Vec::new();
    for phrase in text.split_inclusive(", ") {
        let spaces = phrase.trim_end().matches(' ').count();
        let is_list_item = phrase.len() < text.len() && spaces <= MOST_SPACES_IN_AN_ITEM;
        if is_list_item && fits(phrase, room) {
            pieces.push(phrase);
            continue;
        }
        for word in phrase.split_inclusive(' ') {
            push_word(&mut pieces, word, room);
        }
    }
    pieces
}

/// A word that fits on no line is split after its slashes, and failing that anywhere.
fn push_word<'t>(pieces: &mut Vec<&'t str>, word: &'t str, room: usize) {
    if fits(word, room) {
        pieces.push(word);
        return;
    }
    for segment in word.split_inclusive('/') {
        if fits(segment, room) {
            pieces.push(segment);
        } else {
            pieces.extend(segment.graphemes(true));
        }
    }
}
