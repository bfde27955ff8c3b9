//! Changes addressed by key, turned into splices that leave all other bytes alone.
//!
//! Patches that touch different bytes share one parse. The others wait for the next round.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};

use super::fragment::{Fragment, flow_entry, write_entry};
use super::lines::{self, Splice};
use super::list_splice::{List, chosen_quoting, remove_in_brackets};
use super::scalar::{Quoting, quote};
use super::tree::{Entry, Kind, Node};
use super::{Error, Position, Style, parse, refuse_unicode_breaks};

/// The keys that lead from the top of a document to an entry.
pub type KeyPath = Vec<String>;

#[derive(Debug, Clone)]
pub enum Patch {
    /// Replaces the value. A new entry goes ahead of the first key with one of the prefixes, else last.
    Set {
        path: KeyPath,
        value: Fragment,
        ahead_of: &'static [&'static str],
    },
    /// Mappings that this empties go too, except those at the first `keep` keys of the path.
    Remove {
        path: KeyPath,
        keep: usize,
    },
    RenameKey {
        path: KeyPath,
        key: String,
    },
    Prepend {
        path: KeyPath,
        items: Vec<Fragment>,
    },
    Append {
        path: KeyPath,
        items: Vec<Fragment>,
    },
    RemoveItems {
        path: KeyPath,
        items: FxHashSet<String>,
    },
    /// Keeps the first of equal items.
    RemoveRepeats {
        path: KeyPath,
    },
    ReplaceItem {
        path: KeyPath,
        old: String,
        new: String,
    },
}

impl Patch {
    fn path(&self) -> &KeyPath {
        match self {
            Self::Set { path, .. }
            | Self::Remove { path, .. }
            | Self::RenameKey { path, .. }
            | Self::Prepend { path, .. }
            | Self::Append { path, .. }
            | Self::RemoveItems { path, .. }
            | Self::RemoveRepeats { path }
            | Self::ReplaceItem { path, .. } => path,
        }
    }

    /// Additions come before removals, so that nothing is pruned that is about to be filled.
    /// Keys change last, because the other patches find their way by them.
    fn phase(&self) -> u8 {
        match self {
            Self::Remove { .. } => 1,
            Self::RenameKey { .. } => 2,
            _ => 0,
        }
    }
}

/// Applies the patches. `tree` is that of the text, if it is at hand. `fallback` gives the way to write lists when the
/// text has none.
pub fn apply(
    text: &str,
    tree: Option<&Node<'_>>,
    mut patches: Vec<Patch>,
    fallback: &dyn Fn() -> Style,
) -> Result<String, Error> {
    refuse_unicode_breaks(text)?;
    let unterminated = !text.ends_with(['\n', '\r']);
    let mut text = if unterminated {
        Cow::Owned([text, lines::newline(text, 0)].concat())
    } else {
        Cow::Borrowed(text)
    };
    let mut tree = tree.filter(|_| !unterminated);
    let (mut style, mut fallback) = (Style::default(), Some(fallback));
    while let Some(phase) = patches.iter().map(Patch::phase).min() {
        let parsed = if tree.is_some() { None } else { parse(&text)? };
        let root = tree
            .take()
            .or(parsed.as_ref())
            .ok_or_else(|| Error::new(Position::START, "the file is empty"))?;
        if let Some(fallback) = fallback.take() {
            style = match Style::survey(&text, root) {
                (own, true) => own,
                (own, false) => {
                    let other = fallback();
                    Style {
                        dash_indent: other.dash_indent,
                        padded: other.padded,
                        ..own
                    }
                }
            };
        }
        let mut round = Round::new(&text, root, style);
        let mut waiting = Vec::new();
        for patch in patches {
            if patch.phase() != phase || !round.take(&patch)? {
                waiting.push(patch);
            }
        }
        let next = round.finish()?;
        drop(parsed);
        (text, patches) = (Cow::Owned(next), waiting);
    }
    let mut text = text.into_owned();
    if unterminated {
        text.truncate(
            text.strip_suffix("\r\n")
                .or(text.strip_suffix(['\n', '\r']))
                .unwrap_or(&text)
                .len(),
        );
    }
    Ok(text)
}

/// A mapping, with the entry that holds it unless it is the document.
#[derive(Clone, Copy)]
struct Mapping<'t, 'n> {
    holder: Option<&'n Entry<'t>>,
    node: &'n Node<'t>,
    entries: &'n [Entry<'t>],
    in_flow: bool,
}

struct Round<'t, 'n> {
    text: &'t str,
    root: &'n Node<'t>,
    style: Style,
    /// Where the nodes end that an alias repeats, by their position.
    aliased: FxHashSet<(Position, usize)>,
    /// Start to end of each region that a patch of this round depends on.
    claimed: BTreeMap<usize, usize>,
    removed_from: FxHashMap<*const Node<'t>, usize>,
    /// With the depth of their patch: at one offset, deeper text comes first.
    splices: Vec<(Splice, usize)>,
}

impl<'t, 'n> Round<'t, 'n> {
    fn new(text: &'t str, root: &'n Node<'t>, style: Style) -> Self {
        let mut aliased = FxHashSet::default();
        root.walk(&mut |node| {
            if let Kind::Alias(target) = &node.kind {
                aliased.insert((target.at, target.span().end));
            }
        });
        Self {
            text,
            root,
            style,
            aliased,
            claimed: BTreeMap::new(),
            removed_from: FxHashMap::default(),
            splices: vec![],
        }
    }

    fn refuse_shared(&self, node: &Node<'_>) -> Result<(), Error> {
        if matches!(node.kind, Kind::Alias(_)) || self.aliased.contains(&(node.at, node.span().end))
        {
            return Err(Error::new(
                node.at,
                "an anchor and alias share this value; write it out, or edit it by hand",
            ));
        }
        Ok(())
    }

    fn mapping(&self, path: &[String]) -> Result<Option<Mapping<'t, 'n>>, Error> {
        let (mut holder, mut node, mut in_flow) = (None, self.root, false);
        for key in path {
            let Some(entry) = node.entry(key) else {
                return Ok(None);
            };
            self.refuse_shared(&entry.value)?;
            (holder, in_flow, node) = (Some(entry), node.is_flow(), &entry.value);
        }
        Ok(node.entries().map(|entries| Mapping {
            holder,
            node,
            entries,
            in_flow,
        }))
    }

    /// Whether the patch is done.
    fn take(&mut self, patch: &Patch) -> Result<bool, Error> {
        let missing = || {
            Error::new(
                Position::START,
                "the place to change is not where it was expected",
            )
        };
        let (key, parent) = patch.path().split_last().ok_or_else(missing)?;
        let depth = parent.len();
        let Some(mapping) = self.mapping(parent)? else {
            return if matches!(patch, Patch::Remove { .. }) {
                Ok(true)
            } else {
                Err(missing())
            };
        };
        let entry = mapping.node.entry(key);
        match (patch, entry) {
            (Patch::Remove { path, keep }, _) => self.remove(mapping, path, *keep),
            (
                Patch::Set {
                    value, ahead_of, ..
                },
                None,
            ) => Ok(self.insert(mapping, key, value, ahead_of, depth)),
            (_, None) => Err(missing()),
            (Patch::Set { value, .. }, Some(entry)) => {
                self.refuse_shared(&entry.value)?;
                Ok(self.claim(
                    entry.span(),
                    vec![self.replace(mapping, entry, value)],
                    depth,
                ))
            }
            (Patch::RenameKey { key: new, .. }, Some(_)) => {
                let flow = mapping.node.is_flow();
                let renamed = mapping
                    .entries
                    .iter()
                    .filter(|entry| entry.name() == key)
                    .map(|entry| {
                        (
                            Splice {
                                range: entry.key.span(),
                                text: quote(new, entry.key.quoting(), flow),
                            },
                            depth,
                        )
                    });
                self.splices.extend(renamed);
                Ok(true)
            }
            (_, Some(entry)) => self.change_list(entry, patch, depth),
        }
    }

    fn change_list(
        &mut self,
        entry: &'n Entry<'t>,
        patch: &Patch,
        depth: usize,
    ) -> Result<bool, Error> {
        self.refuse_shared(&entry.value)?;
        let items = entry
            .value
            .items()
            .ok_or_else(|| Error::new(entry.key.at, "this value is not a list"))?;
        let list = List {
            text: self.text,
            entry,
            items,
        };
        let (splices, complete) = match patch {
            Patch::Prepend { items, .. } => (list.prepend(items, &self.style), true),
            Patch::Append { items, .. } => (list.append(items, &self.style), true),
            Patch::RemoveItems {
                items: unwanted, ..
            } => {
                let doomed: Vec<_> = items
                    .iter()
                    .map(|item| item.text().is_some_and(|t| unwanted.contains(t)))
                    .collect();
                for (item, _) in items.iter().zip(&doomed).filter(|(_, doomed)| **doomed) {
                    self.refuse_anchor(item)?;
                }
                list.remove(&doomed)
            }
            Patch::RemoveRepeats { .. } => {
                let mut seen = FxHashSet::default();
                list.remove(
                    &items
                        .iter()
                        .map(|item| !seen.insert(item.text()))
                        .collect::<Vec<_>>(),
                )
            }
            Patch::ReplaceItem { old, new, .. } => {
                let flow = entry.value.is_flow();
                let replace = |item: &Node<'_>| {
                    self.refuse_anchor(item)?;
                    Ok(Splice {
                        range: item.span(),
                        text: quote(new, chosen_quoting(item, flow), flow),
                    })
                };
                (
                    items
                        .iter()
                        .filter(|item| item.text() == Some(old))
                        .map(replace)
                        .collect::<Result<_, Error>>()?,
                    true,
                )
            }
            Patch::Set { .. } | Patch::Remove { .. } | Patch::RenameKey { .. } => {
                (Vec::new(), true)
            }
        };
        Ok(self.claim(entry.span(), splices, depth + 1) && complete)
    }

    /// An alias may go, but not the anchor that others repeat.
    fn refuse_anchor(&self, node: &Node<'_>) -> Result<(), Error> {
        if matches!(node.kind, Kind::Alias(_)) {
            Ok(())
        } else {
            self.refuse_shared(node)
        }
    }

    fn style_at(&self, mapping: Mapping<'_, '_>, offset: usize) -> Style {
        let step = (mapping.holder.zip(mapping.entries.first()))
            .and_then(|(holder, first)| first.key.at.column.checked_sub(holder.key.at.column))
            .filter(|step| *step > 0);
        let step = step.map_or(self.style.step, |step| step as usize);
        Style {
            step,
            newline: lines::newline(self.text, offset),
            ..self.style
        }
    }

    fn replace(&self, mapping: Mapping<'_, '_>, entry: &Entry<'_>, value: &Fragment) -> Splice {
        let (old, flow) = (&entry.value, mapping.node.is_flow());
        let scalars =
            matches!(value, Fragment::Text(_) | Fragment::Literal(_)) && old.scalar().is_some();
        if flow || (scalars && old.quoting() != Quoting::Block && !old.span().is_empty()) {
            return Splice {
                range: old.span(),
                text: value.inline(chosen_quoting(old, flow), flow),
            };
        }
        // The tag of a scalar, such as !!binary, would give the new value another meaning.
        let past = if old.scalar().is_some() {
            lines::after_colon
        } else {
            lines::after_key
        };
        let start = past(self.text, entry.key.span().end);
        let mut text = String::new();
        value.write_value(
            &mut text,
            lines::indentation(self.text, start),
            &self.style_at(mapping, start),
        );
        Splice {
            range: start..old.span().end.max(start),
            text,
        }
    }

    fn insert(
        &mut self,
        mapping: Mapping<'t, 'n>,
        key: &str,
        value: &Fragment,
        ahead_of: &[&str],
        depth: usize,
    ) -> bool {
        let (text, whole) = (self.text, mapping.node.span());
        let Some(first) = mapping.entries.first() else {
            let filled = Fragment::entry(key, value.clone());
            let splice = match mapping.holder {
                Some(holder) if !mapping.in_flow => self.replace(
                    Mapping {
                        node: &holder.key,
                        ..mapping
                    },
                    holder,
                    &filled,
                ),
                Some(_) => Splice {
                    range: whole.clone(),
                    text: filled.inline(Quoting::Plain, true),
                },
                None => {
                    let style = Style {
                        start_marker: false,
                        ..self.style
                    };
                    Splice {
                        range: whole.clone(),
                        text: filled.document(&style).trim_end().to_owned(),
                    }
                }
            };
            return self.claim(whole, vec![splice], depth);
        };
        if mapping.node.is_flow() {
            let end = mapping.entries.last().unwrap_or(first).span().end;
            return self.claim(
                whole,
                vec![Splice::insert(end, format!(", {}", flow_entry(key, value)))],
                depth,
            );
        }
        let follows = |entry: &Entry<'_>| match self.style.sorted_keys {
            true => entry.name() > key,
            false => ahead_of
                .iter()
                .any(|prefix| entry.name().starts_with(prefix)),
        };
        let index = mapping
            .entries
            .iter()
            .position(follows)
            .unwrap_or(mapping.entries.len());
        let (at, near) = match index
            .checked_sub(1)
            .map(|previous| mapping.entries[previous].span().end)
        {
            Some(end) => (lines::next_line(text, end), end),
            None => (
                lines::line_start(text, first.span().start),
                first.span().start,
            ),
        };
        let mut new_lines = String::new();
        let indent = lines::indentation(text, first.span().start);
        write_entry(
            &mut new_lines,
            key,
            value,
            indent,
            &self.style_at(mapping, near),
        );
        self.splices.push((Splice::insert(at, new_lines), depth));
        true
    }

    fn remove(
        &mut self,
        mapping: Mapping<'t, 'n>,
        path: &[String],
        keep: usize,
    ) -> Result<bool, Error> {
        let Some((key, parent)) = path.split_last() else {
            return Ok(true);
        };
        let doomed: Vec<_> = mapping
            .entries
            .iter()
            .map(|entry| entry.name() == key)
            .collect();
        let count = doomed.iter().filter(|doomed| **doomed).count();
        if count == 0 {
            return Ok(true);
        }
        let empties = count == doomed.len();
        if empties && parent.len() > keep {
            let Some(outer) = self.mapping(&parent[..parent.len() - 1])? else {
                return Ok(true);
            };
            return self.remove(outer, parent, keep);
        }
        let spans: Vec<_> = mapping.entries.iter().map(Entry::span).collect();
        if mapping.node.is_flow() {
            let (splices, complete) =
                remove_in_brackets(self.text, mapping.node.span(), &spans, &doomed);
            return Ok(self.claim(mapping.node.span(), splices, parent.len()) && complete);
        }
        let removed = self.removed_from.entry(mapping.node).or_default();
        if !empties && *removed + count >= doomed.len() {
            return Ok(false);
        }
        *removed += count;
        let spans: Vec<_> = spans
            .into_iter()
            .zip(doomed)
            .filter(|(_, doomed)| *doomed)
            .map(|(span, _)| span)
            .collect();
        let region = spans[0].start..spans[count - 1].end;
        let mut splices: Vec<_> = spans
            .into_iter()
            .map(|span| Splice::cut(lines::whole_lines(self.text, span)))
            .collect();
        match mapping.holder {
            _ if !empties => {}
            Some(holder) => splices.push(Splice::insert(
                lines::after_key(self.text, holder.key.span().end),
                " {}",
            )),
            None => splices[0].text = format!("{{}}{}", self.style.newline),
        }
        Ok(self.claim(region, splices, parent.len()))
    }

    /// Accepts the splices unless another patch of this round works in the same region.
    fn claim(&mut self, region: Range<usize>, splices: Vec<Splice>, depth: usize) -> bool {
        if self
            .claimed
            .range(..region.end)
            .next_back()
            .is_some_and(|(_, end)| *end > region.start)
        {
            return false;
        }
        self.claimed.insert(region.start, region.end);
        self.splices
            .extend(splices.into_iter().map(|splice| (splice, depth)));
        true
    }

    /// The splices must be in order.
    fn refuse_lost_anchor(&self) -> Result<(), Error> {
        let is_cut = |node: &Node<'_>| {
            let before = self
                .splices
                .partition_point(|(splice, _)| splice.range.start <= node.span().start);
            self.splices[..before]
                .last()
                .is_some_and(|(splice, _)| splice.range.contains(&node.span().start))
        };
        let mut lost = None;
        if !self.aliased.is_empty() {
            self.root.walk(&mut |node| {
                if matches!(node.kind, Kind::Alias(_)) && is_cut(node.resolved()) && !is_cut(node) {
                    lost.get_or_insert(node.at);
                }
            });
        }
        lost.map_or(Ok(()), |at| {
            Err(Error::new(
                at,
                "this alias would lose its anchor; write its value out first",
            ))
        })
    }

    fn finish(mut self) -> Result<String, Error> {
        self.splices.sort_by_key(|(splice, depth)| {
            (
                splice.range.start,
                splice.range.end,
                std::cmp::Reverse(*depth),
            )
        });
        self.refuse_lost_anchor()?;
        let mut out = String::with_capacity(self.text.len() + 256);
        let mut done = 0;
        for (Splice { range, text }, _) in &self.splices {
            let kept = self
                .text
                .get(done..range.start)
                .filter(|_| self.text.get(range.clone()).is_some());
            let kept = kept.ok_or_else(|| {
                Error::new(
                    Position::of(self.text, range.start),
                    "this layout cannot be changed safely; edit it by hand",
                )
            })?;
            out.extend([kept, text]);
            done = range.end;
        }
        Ok(out + &self.text[done..])
    }
}
