//! One round of patching: gathers splices that do not overlap, and then makes them all at once.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};

use super::brackets::remove_in_brackets;
use super::fragment::YamlFragment;
use super::list::ListEditor;
use super::mapping::MappingEditor;
use super::patch::Patch;
use super::splice::{Splice, Splices};
use super::style::YamlStyle;
use crate::yaml::tree::Kind;
use crate::yaml::{MapEntry, Position, TextError, YamlNode};

pub struct PatchPass<'t, 'n> {
    text: &'t str,
    root: &'n YamlNode<'t>,
    style: YamlStyle,
    /// The nodes that an alias repeats.
    anchored: FxHashSet<NodeIdentity>,
    /// The start and end of each region that a patch of this round depends on.
    claimed: BTreeMap<usize, usize>,
    /// How many entries each block mapping loses in this round.
    removed_from: FxHashMap<NodeIdentity, usize>,
    /// Each with the depth of what it changes: at one offset, the deeper text comes first.
    splices: Vec<(Splice, usize)>,
}

/// A node's position and the offset of its end. An alias holds a copy of its target, so an address would not do.
type NodeIdentity = (Position, usize);

fn identity(node: &YamlNode<'_>) -> NodeIdentity {
    (node.at, node.span().end)
}

fn is_alias(node: &YamlNode<'_>) -> bool {
    matches!(node.kind, Kind::Alias(_))
}

fn misplaced() -> TextError {
    TextError::new(
        Position::START,
        "the place to change is not where it was expected",
    )
}

impl<'t, 'n> PatchPass<'t, 'n> {
    pub fn new(text: &'t str, root: &'n YamlNode<'t>, style: YamlStyle) -> Self {
        let mut anchored = FxHashSet::default();
        root.walk(&mut |node| {
            if is_alias(node) {
                anchored.insert(identity(node.resolved()));
            }
        });
        Self {
            text,
            root,
            style,
            anchored,
            claimed: BTreeMap::new(),
            removed_from: FxHashMap::default(),
            splices: Vec::new(),
        }
    }

    /// Takes on a patch, and says whether that leaves nothing of it for a later round.
    pub fn take(&mut self, patch: &Patch) -> Result<bool, TextError> {
        let (key, parent) = patch.path().split_last().ok_or_else(misplaced)?;
        let mapping = self.mapping_at(parent)?;
        let depth = parent.len();
        let existing = || mapping.ok_or_else(misplaced);
        let (list, splices) = match patch {
            Patch::Remove { path, keep } => return self.remove_entry(path, *keep),
            Patch::Set {
                value, ahead_of, ..
            } => return self.set(existing()?, key, value, ahead_of, depth),
            Patch::RenameKey { key: new_key, .. } => {
                existing()?.node.entry(key).ok_or_else(misplaced)?;
                self.accept(existing()?.rename_key(key, new_key), depth);
                return Ok(true);
            }
            Patch::Prepend { items, .. } => {
                let list = self.list_in(existing()?, key)?;
                (list, Splices::complete(list.prepend(items)))
            }
            Patch::Append { items, .. } => {
                let list = self.list_in(existing()?, key)?;
                (list, Splices::complete(list.append(items)))
            }
            Patch::RemoveItems { items, .. } => {
                let list = self.list_in(existing()?, key)?;
                let is_unwanted =
                    |item: &YamlNode<'_>| item.text().is_some_and(|text| items.contains(text));
                self.refuse_anchors_among(list, is_unwanted)?;
                (list, list.remove(is_unwanted))
            }
            Patch::RemoveRepeats { .. } => {
                let list = self.list_in(existing()?, key)?;
                let mut seen = FxHashSet::default();
                (list, list.remove(|item| !seen.insert(item.text())))
            }
            Patch::ReplaceItem { old, new, .. } => {
                let list = self.list_in(existing()?, key)?;
                self.refuse_anchors_among(list, |item| item.text() == Some(old))?;
                (list, Splices::complete(list.replace(old, new)))
            }
        };
        Ok(self.claim(list.entry.span(), splices, depth + 1))
    }

    /// `None` if the path leads to no mapping.
    fn mapping_at(&self, path: &[String]) -> Result<Option<MappingEditor<'t, 'n>>, TextError> {
        let mut node = self.root;
        let mut holder = None;
        let mut is_holder_in_flow = false;
        for key in path {
            let Some(entry) = node.entry(key) else {
                return Ok(None);
            };
            self.refuse_shared(&entry.value)?;
            is_holder_in_flow = node.is_flow();
            holder = Some(entry);
            node = &entry.value;
        }
        Ok(node.entries().map(|entries| MappingEditor {
            text: self.text,
            style: self.style,
            holder,
            is_holder_in_flow,
            node,
            entries,
        }))
    }

    fn list_in(
        &self,
        mapping: MappingEditor<'t, 'n>,
        key: &str,
    ) -> Result<ListEditor<'t, 'n>, TextError> {
        let entry = mapping.node.entry(key).ok_or_else(misplaced)?;
        self.refuse_shared(&entry.value)?;
        let Some(items) = entry.value.items() else {
            return Err(entry.error("this value is not a list"));
        };
        Ok(ListEditor {
            text: self.text,
            style: self.style,
            entry,
            items,
        })
    }

    fn set(
        &mut self,
        mapping: MappingEditor<'t, 'n>,
        key: &str,
        value: &YamlFragment,
        ahead_of: &[&str],
        depth: usize,
    ) -> Result<bool, TextError> {
        let (region, splice) = if let Some(entry) = mapping.node.entry(key) {
            self.refuse_shared(&entry.value)?;
            (entry.span(), mapping.replace_value(entry, value))
        } else if mapping.node.is_flow() || mapping.entries.is_empty() {
            (mapping.node.span(), mapping.insert_in_brackets(key, value))
        } else {
            // New lines between the old ones are in no other patch's way.
            self.accept(vec![mapping.insert_lines(key, value, ahead_of)], depth);
            return Ok(true);
        };
        Ok(self.claim(region, Splices::complete(vec![splice]), depth))
    }

    fn remove_entry(&mut self, path: &[String], keep: usize) -> Result<bool, TextError> {
        let Some((key, parent)) = path.split_last() else {
            return Ok(true);
        };
        let Some(mapping) = self.mapping_at(parent)? else {
            return Ok(true);
        };
        // A key may be repeated, and then all its entries go.
        let unwanted: Vec<_> = mapping
            .entries
            .iter()
            .filter(|entry| entry.name() == key)
            .collect();
        let (Some(first), Some(last)) = (unwanted.first(), unwanted.last()) else {
            return Ok(true);
        };
        let becomes_empty = unwanted.len() == mapping.entries.len();
        if becomes_empty && parent.len() > keep {
            return self.remove_entry(parent, keep);
        }
        if mapping.node.is_flow() {
            let spans: Vec<_> = mapping.entries.iter().map(MapEntry::span).collect();
            let is_unwanted: Vec<_> = mapping
                .entries
                .iter()
                .map(|entry| entry.name() == key)
                .collect();
            let splices = remove_in_brackets(self.text, mapping.node.span(), &spans, &is_unwanted);
            return Ok(self.claim(mapping.node.span(), splices, parent.len()));
        }
        // If several removals empty a mapping together, the last waits for a round in which it can see that.
        let removed = self.removed_from.entry(identity(mapping.node)).or_default();
        if !becomes_empty && *removed + unwanted.len() >= mapping.entries.len() {
            return Ok(false);
        }
        *removed += unwanted.len();
        let splices = Splices::complete(mapping.remove_lines(&unwanted));
        Ok(self.claim(first.span().start..last.span().end, splices, parent.len()))
    }

    /// A change to an anchor or an alias would show in both places.
    fn refuse_shared(&self, node: &YamlNode<'_>) -> Result<(), TextError> {
        if is_alias(node) || self.anchored.contains(&identity(node)) {
            return Err(TextError::new(
                node.at,
                "an anchor and alias share this value; write it out, or edit it by hand",
            ));
        }
        Ok(())
    }

    /// Among the items that go, there may be an alias, but not an anchor that others repeat.
    fn refuse_anchors_among(
        &self,
        list: ListEditor<'_, '_>,
        goes: impl Fn(&YamlNode<'_>) -> bool,
    ) -> Result<(), TextError> {
        for item in list.items {
            if goes(item) && !is_alias(item) {
                self.refuse_shared(item)?;
            }
        }
        Ok(())
    }

    /// Accepts the splices unless another patch of this round works in the same region. Says whether their patch is done.
    fn claim(&mut self, region: Range<usize>, splices: Splices, depth: usize) -> bool {
        let nearest = self.claimed.range(..region.end).next_back();
        if nearest.is_some_and(|(_, end)| *end > region.start) {
            return false;
        }
        self.claimed.insert(region.start, region.end);
        self.accept(splices.splices, depth);
        splices.is_complete
    }

    fn accept(&mut self, splices: Vec<Splice>, depth: usize) {
        self.splices
            .extend(splices.into_iter().map(|splice| (splice, depth)));
    }

    /// The text with all accepted splices made.
    pub fn finish(mut self) -> Result<String, TextError> {
        self.splices
            .sort_by_key(|(splice, depth)| (splice.range.start, splice.range.end, Reverse(*depth)));
        self.refuse_lost_anchor()?;
        let mut patched = String::with_capacity(self.text.len());
        let mut copied_to = 0;
        for (splice, _) in &self.splices {
            let kept = self.text.get(copied_to..splice.range.start);
            let replaced = self.text.get(splice.range.clone());
            let (Some(kept), Some(_)) = (kept, replaced) else {
                return Err(TextError::new(
                    Position::at_offset(self.text, splice.range.start),
                    "this layout cannot be changed safely; edit it by hand",
                ));
            };
            patched.push_str(kept);
            patched.push_str(&splice.text);
            copied_to = splice.range.end;
        }
        Ok(patched + &self.text[copied_to..])
    }

    fn refuse_lost_anchor(&self) -> Result<(), TextError> {
        let mut orphan = None;
        self.root.walk(&mut |node| {
            if is_alias(node) && self.is_cut(node.resolved()) && !self.is_cut(node) {
                orphan.get_or_insert(node.at);
            }
        });
        match orphan {
            Some(at) => Err(TextError::new(
                at,
                "this alias would lose its anchor; write its value out first",
            )),
            None => Ok(()),
        }
    }

    /// The splices must be sorted.
    fn is_cut(&self, node: &YamlNode<'_>) -> bool {
        let start = node.span().start;
        let begun = self
            .splices
            .partition_point(|(splice, _)| splice.range.start <= start);
        self.splices[..begun]
            .last()
            .is_some_and(|(splice, _)| splice.range.contains(&start))
    }
}
