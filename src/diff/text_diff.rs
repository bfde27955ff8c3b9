//! The difference between two texts, line by line, with secrets masked.

use std::ops::Range;
use std::time::{Duration, Instant};

use rustc_hash::FxHashMap;
use similar::algorithms::{Capture, Compact, Replace, myers};
use similar::{DiffOp, DiffTag};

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

/// One side of a diff.
pub struct Version<'t> {
    pub text: &'t str,
    /// As `Source::seams`, where they are known. Only the definitions that are shown are then parsed.
    pub seams: Vec<u32>,
}

/// A text's lines, and the bytes in it that must not be shown.
struct Masked<'t> {
    text: &'t str,
    /// Without their breaks: a missing final one is kept by every edit, so it is no difference.
    lines: Vec<&'t str>,
    /// Sorted.
    secrets: Vec<Range<usize>>,
}

/// Sorted.
fn secrets_in(text: &str) -> Vec<Range<usize>> {
    let mut secrets = Vec::new();
    // Only an escape could spell the name of a secret that the bytes do not show.
    match (mentions_secret(text) || text.contains('\\')).then(|| yaml::parse(text)) {
        Some(Ok(Some(root))) => find_secrets(&root, false, &mut FxHashMap::default(), &mut secrets),
        Some(Err(_)) => secrets.push(0..text.len()),
        _ => {}
    }
    secrets.sort_by_key(|range| range.start);
    secrets.dedup();
    secrets
}

impl<'t> Masked<'t> {
    /// All of it is hidden at first.
    fn new(text: &'t str) -> Self {
        let break_char = if text.contains('\n') { '\n' } else { '\r' };
        let lines = text
            .split_terminator(break_char)
            .map(|line| line.trim_end_matches('\r'))
            .collect();
        Self {
            text,
            lines,
            secrets: Vec::from_iter(Some(0..text.len())),
        }
    }

    fn start_of(&self, line: usize) -> usize {
        self.lines.get(line).map_or(self.text.len(), |line| {
            line.as_ptr() as usize - self.text.as_ptr() as usize
        })
    }

    /// Finds the secrets of these lines. The definitions around them are skipped, and stay hidden.
    fn uncover(&mut self, shown: Range<usize>, seams: &[u32]) {
        let seams: Vec<_> = seams
            .iter()
            .map(|line| self.start_of(*line as usize - 1))
            .collect();
        let head = seams.first().copied().unwrap_or(0);
        let from = seams
            .iter()
            .copied()
            .rfind(|seam| *seam <= self.start_of(shown.start))
            .unwrap_or(head);
        let to = seams
            .iter()
            .copied()
            .find(|seam| *seam >= self.start_of(shown.end))
            .unwrap_or(self.text.len());
        let mut secrets = secrets_in(&[&self.text[..head], &self.text[from..to]].concat());
        for secret in &mut secrets {
            secret.start += if secret.start >= head { from - head } else { 0 };
            secret.end += if secret.end > head { from - head } else { 0 };
        }
        secrets.extend(
            [head..from, to..self.text.len()]
                .into_iter()
                .filter(|skipped| !skipped.is_empty()),
        );
        secrets.sort_by_key(|range| range.start);
        self.secrets = secrets;
    }

    fn line(&self, index: usize) -> String {
        let (line, start) = (self.lines[index], self.start_of(index));
        let (end, mut done, mut shown) = (start + line.len(), start, String::new());
        let first = self.secrets.partition_point(|secret| secret.end <= start);
        for secret in self.secrets[first..]
            .iter()
            .take_while(|secret| secret.start < end)
        {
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
    node.items()
        .unwrap_or_default()
        .iter()
        .for_each(|item| find_secrets(item, is_hidden, judged, secrets));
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
    let hash = ["$SHA", "$MD5$", "hipposys:password ", "hipposys:passkey "]
        .iter()
        .filter_map(|start| line.find(start))
        .min();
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
    format!(
        "{}{}{}",
        dots(start > 0),
        &line[start..end],
        dots(end < line.len())
    )
}

/// Not through `capture_diff`, which would compile each of the crate's algorithms.
fn operations(old: &[&str], new: &[&str]) -> Vec<DiffOp> {
    let mut hook = Compact::new(Replace::new(Capture::new()), old, new);
    let deadline = Some(Instant::now() + Duration::from_secs(2));
    let Ok(()) = myers::diff_deadline(&mut hook, old, 0..old.len(), new, 0..new.len(), deadline);
    hook.into_inner().into_inner().into_ops()
}

pub fn diff_lines(before: &Version<'_>, after: &Version<'_>) -> Vec<DiffLine> {
    let (mut old, mut new) = (Masked::new(before.text), Masked::new(after.text));
    let hunks = similar::group_diff_ops(operations(&old.lines, &new.lines), CONTEXT);
    let Some((first, last)) = hunks
        .iter()
        .flatten()
        .next()
        .zip(hunks.iter().flatten().next_back())
    else {
        return Vec::new();
    };
    rayon::join(
        || old.uncover(first.old_range().start..last.old_range().end, &before.seams),
        || new.uncover(first.new_range().start..last.new_range().end, &after.seams),
    );
    let mut lines = Vec::new();
    for hunk in hunks {
        lines.push(DiffLine::Hunk(
            similar::udiff::UnifiedHunkHeader::new(&hunk).to_string(),
        ));
        for (tag, old_range, new_range) in hunk.iter().map(DiffOp::as_tag_tuple) {
            if tag == DiffTag::Equal {
                lines.extend(old_range.map(|index| DiffLine::Same(excerpt(old.line(index), 0))));
                continue;
            }
            let firsts = old
                .lines
                .get(old_range.start)
                .zip(new.lines.get(new_range.start));
            let alike = firsts.map_or(0, |(a, b)| {
                a.bytes().zip(b.bytes()).take_while(|(a, b)| a == b).count()
            });
            lines.extend(old_range.map(|index| DiffLine::Removed(excerpt(old.line(index), alike))));
            lines.extend(new_range.map(|index| DiffLine::Added(excerpt(new.line(index), alike))));
        }
    }
    lines
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn seams_change_nothing_in_what_is_shown() {
        let mut rng = fastrand::Rng::with_seed(1);
        let bodies = [
            "      name: plain\n",
            "      hipposys:password: hunter2\n",
            "      app:secret:\n        type: string\n        value:\n        - hunter2\n        - x\n        - y\n        - hunter2\n",
            "      list: [a,\n        b]\n\n",
        ];
        for _ in 0..500 {
            let old: Vec<_> = (0..rng.usize(1..12))
                .map(|at| (at, rng.usize(..bodies.len())))
                .collect();
            let mut new = old.clone();
            for _ in 0..rng.usize(1..3) {
                let at = rng.usize(..new.len());
                new.splice(
                    at..at + rng.usize(..2),
                    [(rng.usize(20..), rng.usize(..bodies.len()))],
                );
            }
            let [old, new] = [old, new].map(|nodes| {
                let nodes: String = nodes
                    .iter()
                    .map(|(name, body)| format!("    /n{name}:\n{}", bodies[*body]))
                    .collect();
                format!(
                    "definitions:\n  namespace:\n    a: {{secret: hunter2}}\n  config:\n{nodes}"
                )
            });
            let seams = |text: &str| {
                (1..)
                    .zip(text.lines())
                    .filter(|it| it.1.starts_with("    /"))
                    .map(|it| it.0)
                    .collect()
            };
            let [whole_old, whole_new] = [&old, &new].map(|text| Version {
                text,
                seams: Vec::new(),
            });
            let [cut_old, cut_new] = [&old, &new].map(|text| Version {
                text,
                seams: seams(text),
            });
            let lines = diff_lines(&cut_old, &cut_new);
            assert_eq!(lines, diff_lines(&whole_old, &whole_new));
            assert!(!lines.is_empty() && !format!("{lines:?}").contains("hunter2"));
        }
    }
}
