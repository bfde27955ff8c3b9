//! The difference between two texts, line by line, with secrets masked.

use std::ops::Range;
use std::time::{Duration, Instant};

use rustc_hash::FxHashMap;
use similar::algorithms::{Capture, Compact, Replace, myers};
use similar::{DiffOp, DiffTag};

use crate::bulk::{self, Order};
use crate::hcm::{is_secret, key, mentions_secret};
use crate::yaml::{self, Node};

const CONTEXT: usize = 3;
const MASK: &str = "********";
const LONGEST_LINE: usize = 400;

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum DiffLine {
    Hunk(String),
    Same(String),
    Removed(String),
    Added(String),
}

/// A text's lines, and the bytes in it that must not be shown.
struct Masked<'t> {
    text: &'t str,
    lines: Vec<&'t str>,
    /// Sorted.
    secrets: Vec<Range<usize>>,
}

impl<'t> Masked<'t> {
    fn new(text: &'t str) -> Self {
        let mut secrets = Vec::new();
        // Only an escape could spell the name of a secret that the bytes do not show.
        match (mentions_secret(text) || text.contains('\\')).then(|| yaml::parse(text)) {
            Some(Ok(Some(root))) => find_secrets(&root, false, &mut FxHashMap::default(), &mut secrets),
            Some(Err(_)) => secrets.push(0..text.len()),
            _ => {}
        }
        secrets.order_by_key(|range| range.start);
        secrets.dedup();
        let break_char = if text.contains('\n') { '\n' } else { '\r' };
        Self { text, lines: text.split_inclusive(break_char).collect(), secrets }
    }

    fn line(&self, index: usize) -> String {
        let line = self.lines[index].trim_end_matches(['\n', '\r']);
        let start = line.as_ptr() as usize - self.text.as_ptr() as usize;
        let (end, mut done, mut shown) = (start + line.len(), start, String::new());
        let first = self.secrets.partition_point(|secret| secret.end <= start);
        for secret in self.secrets[first..].iter().take_while(|secret| secret.start < end) {
            let from = secret.start.max(end - line.trim_start().len()).max(done);
            shown.extend([&self.text[done..from], MASK]);
            done = secret.end.clamp(from, end);
        }
        mask_leftovers(shown + &self.text[done..end])
    }
}

/// `judged` remembers which keys are those of secrets: a large file has few, and repeats them.
fn find_secrets<'n>(
    node: &'n Node<'_>,
    is_hidden: bool,
    judged: &mut FxHashMap<&'n str, bool>,
    secrets: &mut Vec<Range<usize>>,
) {
    let node = node.resolved();
    if is_hidden && node.scalar().is_some() {
        secrets.push(node.span());
    }
    node.items().unwrap_or_default().iter().for_each(|item| find_secrets(item, is_hidden, judged, secrets));
    for entry in node.entries().unwrap_or_default() {
        let hides = match entry.name() {
            key::TYPE | key::OPERATION | key::CATEGORY | key::ADD_NEW => false,
            name => is_hidden || *judged.entry(name).or_insert_with(|| is_secret(name)),
        };
        find_secrets(&entry.value, hides, judged, secrets);
    }
}

/// An old password often lives on in a comment.
fn mask_leftovers(line: String) -> String {
    let hash =
        ["$SHA", "$MD5$", "hipposys:password ", "hipposys:passkey "].iter().filter_map(|start| line.find(start)).min();
    let comment = line.find('#').filter(|start| {
        let comment = &line[*start..];
        is_secret(comment) || comment.contains("value:") || line[..*start].contains(MASK)
    });
    match hash.into_iter().chain(comment.map(|start| start + 1)).min() {
        Some(start) => format!("{}{MASK}", &line[..start]),
        None => line,
    }
}

/// Of a very long line, the part around an offset.
fn excerpt(line: String, around: usize) -> String {
    if line.len() <= LONGEST_LINE {
        return line;
    }
    let start = line.floor_char_boundary(around.min(line.len()).saturating_sub(LONGEST_LINE / 8));
    let end = line.floor_char_boundary(start + LONGEST_LINE);
    let dots = |cut: bool| if cut { "..." } else { "" };
    format!("{}{}{}", dots(start > 0), &line[start..end], dots(end < line.len()))
}

/// Not through `capture_diff`, which would compile each of the crate's algorithms.
fn operations(old: &[&str], new: &[&str]) -> Vec<DiffOp> {
    let mut hook = Compact::new(Replace::new(Capture::new()), old, new);
    let deadline = Some(Instant::now() + Duration::from_secs(2));
    let Ok(()) = myers::diff_deadline(&mut hook, old, 0..old.len(), new, 0..new.len(), deadline);
    hook.into_inner().into_inner().into_ops()
}

pub fn diff_lines(before: &str, after: &str) -> Vec<DiffLine> {
    let (old, new) = bulk::join(|| Masked::new(before), || Masked::new(after));
    // A missing final line break is kept by every edit, so it is no difference.
    let [old_keys, new_keys] =
        [&old, &new].map(|side| side.lines.iter().map(|line| line.trim_end_matches(['\n', '\r'])).collect::<Vec<_>>());
    let mut lines = Vec::new();
    for hunk in similar::group_diff_ops(operations(&old_keys, &new_keys), CONTEXT) {
        lines.push(DiffLine::Hunk(similar::udiff::UnifiedHunkHeader::new(&hunk).to_string()));
        for (tag, old_range, new_range) in hunk.iter().map(DiffOp::as_tag_tuple) {
            if tag == DiffTag::Equal {
                lines.extend(old_range.map(|index| DiffLine::Same(excerpt(old.line(index), 0))));
                continue;
            }
            let firsts = old_keys.get(old_range.start).zip(new_keys.get(new_range.start));
            let alike = firsts.map_or(0, |(a, b)| a.bytes().zip(b.bytes()).take_while(|(a, b)| a == b).count());
            lines.extend(old_range.map(|index| DiffLine::Removed(excerpt(old.line(index), alike))));
            lines.extend(new_range.map(|index| DiffLine::Added(excerpt(new.line(index), alike))));
        }
    }
    lines
}
