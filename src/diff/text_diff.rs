//! Compares two texts line by line, and masks the secrets in what it shows.

use std::ops::Range;
use std::time::{Duration, Instant};

use similar::udiff::UnifiedHunkHeader;
use similar::{Algorithm, DiffTag};

use crate::hcm::{is_secret, key, mentions_secret};
use crate::yaml::{self, YamlNode};

const CONTEXT_LINES: usize = 3;
const MASK: &str = "********";
/// Of a line with more bytes than this, only a part is shown.
const LONGEST_LINE: usize = 400;
/// After this time the search for the shortest diff stops, and a longer one is shown.
const TIME_LIMIT: Duration = Duration::from_secs(2);
/// What follows one of these on a line is masked, whether or not it is a YAML value.
const STARTS_OF_SECRETS: [&str; 4] = ["$SHA", "$MD5$", "hipposys:password ", "hipposys:passkey "];

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum DiffLine {
    Hunk(String),
    Same(String),
    Removed(String),
    Added(String),
}

/// Gives the lines of a unified diff of two YAML files.
pub fn diff_texts(before: &str, after: &str) -> Vec<DiffLine> {
    let (old, new) = rayon::join(|| MaskedText::new(before), || MaskedText::new(after));
    let deadline = Some(Instant::now() + TIME_LIMIT);
    let operations =
        similar::capture_diff_slices_deadline(Algorithm::Myers, &old.lines, &new.lines, deadline);
    let mut lines = Vec::new();
    for hunk in similar::group_diff_ops(operations, CONTEXT_LINES) {
        lines.push(DiffLine::Hunk(UnifiedHunkHeader::new(&hunk).to_string()));
        for operation in &hunk {
            let (old_range, new_range) = (operation.old_range(), operation.new_range());
            if operation.tag() == DiffTag::Equal {
                lines.extend(old_range.map(|index| DiffLine::Same(old.shown_line(index, 0))));
                continue;
            }
            // A long line is shown where it starts to differ.
            let offset = match (
                old.lines.get(old_range.start),
                new.lines.get(new_range.start),
            ) {
                (Some(old_line), Some(new_line)) => common_prefix_length(old_line, new_line),
                _ => 0,
            };
            lines.extend(old_range.map(|index| DiffLine::Removed(old.shown_line(index, offset))));
            lines.extend(new_range.map(|index| DiffLine::Added(new.shown_line(index, offset))));
        }
    }
    lines
}

fn common_prefix_length(first: &str, second: &str) -> usize {
    let pairs = first.bytes().zip(second.bytes());
    pairs.take_while(|(a, b)| a == b).count()
}

/// A text's lines, and the bytes in it that must not be shown.
struct MaskedText<'t> {
    text: &'t str,
    /// The lines lack their breaks. Every edit keeps a missing final break, so it is no difference.
    lines: Vec<&'t str>,
    /// The offset in `text` of each line.
    line_starts: Vec<usize>,
    /// Sorted by their start.
    secrets: Vec<Range<usize>>,
}

impl<'t> MaskedText<'t> {
    fn new(text: &'t str) -> Self {
        let line_break = if text.contains('\n') { '\n' } else { '\r' };
        let mut lines = Vec::new();
        let mut line_starts = Vec::new();
        let mut start = 0;
        for line in text.split_inclusive(line_break) {
            lines.push(line.trim_end_matches(['\n', '\r']));
            line_starts.push(start);
            start += line.len();
        }
        Self {
            text,
            lines,
            line_starts,
            secrets: secrets_in(text),
        }
    }

    /// A line with its secrets masked. Of a very long line, it is the part around `offset`.
    fn shown_line(&self, index: usize, offset: usize) -> String {
        let line = self.lines[index];
        let start = self.line_starts[index];
        let end = start + line.len();
        let end_of_indentation = end - line.trim_start().len();
        let first_secret = self.secrets.partition_point(|secret| secret.end <= start);

        let mut shown = String::new();
        let mut copied_to = start;
        for secret in &self.secrets[first_secret..] {
            if secret.start >= end {
                break;
            }
            let mask_from = secret.start.max(end_of_indentation).max(copied_to);
            shown.push_str(&self.text[copied_to..mask_from]);
            shown.push_str(MASK);
            copied_to = secret.end.clamp(mask_from, end);
        }
        shown.push_str(&self.text[copied_to..end]);
        excerpt(mask_leftovers(shown), offset)
    }
}

/// The spans of the secret values, sorted. A text that does not parse is hidden as a whole.
fn secrets_in(text: &str) -> Vec<Range<usize>> {
    let mut secrets = Vec::new();
    // Only an escape could spell the name of a secret that the bytes do not show.
    if !mentions_secret(text) && !text.contains('\\') {
        return secrets;
    }
    match yaml::parse(text) {
        Ok(Some(root)) => find_secrets(&root, false, &mut secrets),
        Ok(None) => {}
        Err(_) => secrets.push(0..text.len()),
    }
    secrets.sort_by_key(|range| range.start);
    secrets.dedup();
    secrets
}

fn find_secrets(node: &YamlNode<'_>, is_hidden: bool, secrets: &mut Vec<Range<usize>>) {
    let node = node.resolved();
    if is_hidden && node.scalar().is_some() {
        secrets.push(node.span());
    }
    for item in node.items().unwrap_or_default() {
        find_secrets(item, is_hidden, secrets);
    }
    for entry in node.entries().unwrap_or_default() {
        let hides_value = match entry.name() {
            key::TYPE | key::OPERATION | key::CATEGORY | key::ADD_NEW_SYSTEM_VALUES => false,
            name => is_hidden || is_secret(name),
        };
        find_secrets(&entry.value, hides_value, secrets);
    }
}

/// Masks what the parser does not see as a secret. An old password often lives on in a comment.
fn mask_leftovers(line: String) -> String {
    let mut starts: Vec<_> = STARTS_OF_SECRETS
        .iter()
        .filter_map(|start| line.find(start))
        .collect();
    if let Some(comment_start) = line.find('#') {
        let (code, comment) = line.split_at(comment_start);
        if is_secret(comment) || comment.contains("value:") || code.contains(MASK) {
            starts.push(comment_start + 1);
        }
    }
    match starts.into_iter().min() {
        Some(start) => format!("{}{MASK}", &line[..start]),
        None => line,
    }
}

fn excerpt(line: String, offset: usize) -> String {
    if line.len() <= LONGEST_LINE {
        return line;
    }
    let start = line.floor_char_boundary(offset.min(line.len()).saturating_sub(LONGEST_LINE / 8));
    let end = line.floor_char_boundary(start + LONGEST_LINE);
    let leading_dots = if start > 0 { "..." } else { "" };
    let trailing_dots = if end < line.len() { "..." } else { "" };
    format!("{leading_dots}{}{trailing_dots}", &line[start..end])
}

#[cfg(test)]
mod tests {
    use super::{DiffLine, diff_texts};

    #[test]
    fn no_form_of_a_secret_is_shown() {
        for secret in [
            "  hipposys:password: hunter2\n",
            "  hipposys:password: x # was hunter2\n",
            "  \"hipposys:pass\\x77ord\": hunter2\n",
            "  app:secret:\n    type: string\n    value:\n    - hunter2\n    - hunter2\n",
        ] {
            let before = format!("/node:\n{secret}  name: old\n");
            let after = format!("/node:\n{secret}  name: new\n");
            for lines in [diff_texts(&before, &after), diff_texts("", &after)] {
                assert!(lines.contains(&DiffLine::Added("  name: new".to_owned())));
                assert!(!format!("{lines:?}").contains("hunter2"), "{lines:?}");
            }
        }
    }
}
