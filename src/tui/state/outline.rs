//! One screen's tree as a flat list of its open rows, with cursor, filter and marks.
//!
//! Opening a row splices its children in, and a frame touches only the rows in view, so no key costs a rebuild.

use std::cell::OnceCell;

use rustc_hash::FxHashSet;
use tui_input::Input;
use unicode_width::UnicodeWidthStr;

use super::tree::{Counts, Filter, Material, Roots, Tree};
use crate::tui::action::Motion;
use crate::tui::rows::{Entry, Label, item_of};

/// So that the first row which is opened or made does not move a long list.
const SPARE_ROWS: usize = 1000;

pub struct Row {
    pub entry: Entry,
    pub depth: u32,
    pub is_open: bool,
    pub label: OnceCell<Box<Label>>,
}

impl Row {
    fn new(entry: Entry, depth: u32) -> Self {
        Self {
            entry,
            depth,
            is_open: false,
            label: OnceCell::new(),
        }
    }
}

/// What there was before all rows were closed.
#[derive(Default)]
struct Folded {
    /// The trails of the rows that were open.
    open: FxHashSet<Vec<Entry>>,
    /// Their positions among the roots.
    open_roots: Vec<usize>,
    /// The rows that start open, whether they were or not.
    sections: Vec<Entry>,
}

/// Which rows are open once they are made again.
#[derive(Clone, Copy)]
struct Opening<'a> {
    /// The trails of those that were.
    open: &'a FxHashSet<Vec<Entry>>,
    /// Of a row at the top that starts open.
    opens_anew: &'a dyn Fn(&Entry) -> bool,
}

pub struct Outline {
    pub tree: Box<dyn Tree>,
    pub rows: Vec<Row>,
    pub cursor: usize,
    /// The first row in view.
    pub top: usize,
    pub filter: Input,
    pub marks: FxHashSet<Entry>,
    pub counts: Counts,
    /// What the longest name so far takes, with its indentation. It never shrinks, so that the panes keep still.
    pub widest: usize,
    is_stale: bool,
}

impl Outline {
    pub fn new(tree: Box<dyn Tree>) -> Self {
        let (rows, filter, marks, counts) = Default::default();
        Self {
            tree,
            rows,
            cursor: 0,
            top: 0,
            filter,
            marks,
            counts,
            widest: 0,
            is_stale: true,
        }
    }

    pub fn current(&self) -> Option<&Entry> {
        self.rows.get(self.cursor).map(|row| &row.entry)
    }

    /// The rows are made again when the screen is next looked at.
    pub fn invalidate(&mut self) {
        self.is_stale = true;
        self.tree.forget();
    }

    /// As `invalidate`, where the model is still the same.
    pub fn mark_stale(&mut self) {
        self.is_stale = true;
    }

    pub fn drop_filter(&mut self) {
        self.filter.reset();
        self.mark_stale();
    }

    pub fn parent_of(&self, index: usize) -> Option<usize> {
        let depth = self.rows.get(index)?.depth.checked_sub(1)?;
        self.rows[..index]
            .iter()
            .rposition(|row| row.depth == depth)
    }

    /// The entries from the top of the tree down to a row.
    pub fn trail(&self, index: usize) -> Vec<Entry> {
        let indices =
            std::iter::successors(Some(index).filter(|it| *it < self.rows.len()), |index| {
                self.parent_of(*index)
            });
        let mut trail: Vec<_> = indices
            .map(|index| self.rows[index].entry.clone())
            .collect();
        trail.reverse();
        trail
    }

    /// Makes the rows again if need be, keeping what is open and where the cursor is.
    pub fn refresh(&mut self, material: Material<'_>) {
        if !std::mem::take(&mut self.is_stale) {
            return;
        }
        let (trail, offset, is_first) = (
            self.trail(self.cursor),
            self.cursor.saturating_sub(self.top),
            self.rows.is_empty(),
        );
        let is_filtered = !self.filter.value().is_empty();
        let Folded {
            open,
            open_roots,
            sections,
        } = self.fold_all();
        let opens_anew = |root: &Entry| is_filtered || !sections.contains(root);
        let opening = Opening {
            open: &open,
            opens_anew: &opens_anew,
        };
        if !is_first
            && self
                .tree
                .has_same_roots(material.gated, &Filter::new(self.filter.value()))
        {
            for index in open_roots.into_iter().rev() {
                let (mut root, mut rows) =
                    (std::iter::once(self.rows[index].entry.clone()), Vec::new());
                self.fill(&mut rows, &mut root, &mut Vec::new(), opening, material);
                self.rows.splice(index..=index, rows);
            }
        } else {
            // The same memory serves again: fresh pages for a long list would take longer than filling them.
            let (mut rows, mut roots) = (std::mem::take(&mut self.rows), self.roots(material));
            rows.clear();
            if rows.capacity() < roots.size_hint().0 {
                rows.reserve(roots.size_hint().0 + SPARE_ROWS);
            }
            self.fill(&mut rows, &mut roots, &mut Vec::new(), opening, material);
            self.rows = rows;
        }
        let (found, depth) = self.find(&trail, None);
        // Where the row itself is gone, its neighbour takes its place.
        let within = found.map_or(0..self.rows.len(), |parent| {
            parent..self.subtree_end(parent)
        });
        self.cursor = match found {
            Some(index) if depth == trail.len() => index,
            _ => self
                .cursor
                .min(within.end.saturating_sub(1))
                .max(within.start),
        };
        self.top = self.cursor.saturating_sub(offset);
        if is_first {
            (self.cursor, self.top) = (
                self.rows
                    .iter()
                    .position(|row| !(row.is_open && row.entry.is_heading()))
                    .unwrap_or(0),
                0,
            );
        }
        let is_lost = depth < trail.len() && !is_filtered;
        let way_back = trail
            .last()
            .filter(|_| is_lost)
            .and_then(|entry| self.tree.trail_to(entry));
        if let Some(trail) = self.tree.take_trail_to_reveal().or(way_back) {
            self.reveal(&trail, material);
        }
        self.marks.retain(|mark| {
            mark.handle()
                .is_none_or(|handle| item_of(&material.gated.model, &handle).is_some())
        });
    }

    /// Leaves only the roots, without their labels.
    fn fold_all(&mut self) -> Folded {
        let (mut folded, mut path, mut roots) = (Folded::default(), Vec::new(), 0);
        self.rows.retain_mut(|row| {
            row.label.take();
            if row.entry.starts_open() {
                folded.sections.push(row.entry.clone());
            }
            if row.is_open {
                path.truncate(row.depth as usize);
                path.push(row.entry.clone());
                folded.open.insert(path.clone());
                folded.open_roots.extend((row.depth == 0).then_some(roots));
            }
            roots += usize::from(row.depth == 0);
            row.depth == 0
        });
        folded
    }

    #[inline]
    fn measure(&mut self, entry: &Entry, depth: usize) {
        // No text takes more columns than bytes.
        if let Some(name) = entry
            .shown_name()
            .filter(|name| 2 * depth + name.len() > self.widest)
        {
            self.widest = self.widest.max(2 * depth + name.width());
        }
    }

    fn fill(
        &mut self,
        rows: &mut Vec<Row>,
        entries: &mut dyn Iterator<Item = Entry>,
        path: &mut Vec<Entry>,
        opening: Opening<'_>,
        material: Material<'_>,
    ) {
        let below = opening
            .open
            .iter()
            .filter(|it| it.len() == path.len() + 1 && it.starts_with(path));
        let mut open_here: FxHashSet<_> = below.filter_map(|it| it.last()).collect();
        for entry in entries {
            self.measure(&entry, path.len());
            let was_open = !open_here.is_empty() && open_here.remove(&entry);
            let is_open = was_open
                || (path.is_empty() && entry.starts_open() && (opening.opens_anew)(&entry));
            rows.push(Row {
                is_open,
                ..Row::new(entry, path.len() as u32)
            });
            if let Some(entry) = rows.last().filter(|_| is_open).map(|row| row.entry.clone()) {
                let children = self.children(&entry, material);
                path.push(entry);
                self.fill(rows, &mut children.into_iter(), path, opening, material);
                path.pop();
            }
        }
    }

    fn roots<'m>(&mut self, material: Material<'m>) -> Roots<'m> {
        if self.tree.lock(material.gated).is_some() {
            return Box::new(std::iter::empty());
        }
        let (roots, counts) = self.tree.roots(material, &Filter::new(self.filter.value()));
        self.counts = counts;
        roots
    }

    fn children(&mut self, entry: &Entry, material: Material<'_>) -> Vec<Entry> {
        self.tree
            .children(entry, material, &Filter::new(self.filter.value()))
    }

    fn subtree_end(&self, index: usize) -> usize {
        let after = self.rows[index + 1..]
            .iter()
            .position(|row| row.depth <= self.rows[index].depth);
        after.map_or(self.rows.len(), |offset| index + 1 + offset)
    }

    /// The deepest row along a trail, and how much of the trail it covers. With material, rows open on the way.
    fn find(&mut self, trail: &[Entry], material: Option<Material<'_>>) -> (Option<usize>, usize) {
        let mut found = None;
        for (depth, entry) in trail.iter().enumerate() {
            if let Some((parent, material)) = found.zip(material) {
                self.open(parent, material);
            }
            let mut among = found.map_or(0..self.rows.len(), |parent| {
                parent + 1..self.subtree_end(parent)
            });
            match among.find(|index| {
                self.rows[*index].depth as usize == depth && self.rows[*index].entry == *entry
            }) {
                Some(index) => found = Some(index),
                None => return (found, depth),
            }
        }
        (found, trail.len())
    }

    /// Puts the cursor at the end of a trail, dropping the filter if that hides it.
    pub fn reveal(&mut self, trail: &[Entry], material: Material<'_>) {
        self.refresh(material);
        let (mut found, depth) = self.find(trail, Some(material));
        if depth < trail.len() && !self.filter.value().is_empty() {
            self.drop_filter();
            self.refresh(material);
            found = self.find(trail, Some(material)).0;
        }
        self.cursor = found.unwrap_or(self.cursor);
    }

    /// Says whether that unfolded anything.
    pub fn open(&mut self, index: usize, material: Material<'_>) -> bool {
        let Some(row) = self.rows.get(index).filter(|row| !row.is_open) else {
            return false;
        };
        let (entry, depth) = (row.entry.clone(), row.depth + 1);
        let children = self.children(&entry, material);
        self.rows[index].is_open = !children.is_empty();
        children
            .iter()
            .for_each(|child| self.measure(child, depth as usize));
        self.rows.splice(
            index + 1..index + 1,
            children.into_iter().map(|child| Row::new(child, depth)),
        );
        self.rows[index].is_open
    }

    /// Says whether the row under the cursor was open.
    pub fn close(&mut self) -> bool {
        let was_open = self
            .rows
            .get_mut(self.cursor)
            .is_some_and(|row| std::mem::take(&mut row.is_open));
        if was_open {
            self.rows
                .drain(self.cursor + 1..self.subtree_end(self.cursor));
        }
        was_open
    }

    pub fn travel(&mut self, motion: Motion, page: usize) {
        self.cursor = motion.apply(self.cursor, self.rows.len(), page);
    }

    /// To the first row that is no heading.
    pub fn go_to_first_item(&mut self) {
        self.cursor = self
            .rows
            .iter()
            .position(|row| !row.entry.is_heading())
            .unwrap_or(0);
        self.top = 0;
    }

    pub fn siblings(&self) -> impl Iterator<Item = &Entry> {
        let among = self
            .parent_of(self.cursor)
            .map_or(0..self.rows.len(), |parent| {
                parent..self.subtree_end(parent)
            });
        let depth = self.rows.get(self.cursor).map(|row| row.depth);
        self.rows[among]
            .iter()
            .filter(move |row| Some(row.depth) == depth)
            .map(|row| &row.entry)
    }

    /// Keeps the cursor in a view of this height.
    pub fn scroll_into_view(&mut self, height: usize) {
        if self.cursor + 1 == self.top {
            self.top = self.cursor;
        } else if self.cursor == self.top + height {
            self.top += 1;
        } else if self.cursor < self.top || self.cursor > self.top + height {
            self.top = self.cursor.saturating_sub(height / 2);
        }
        self.top = self.top.min(self.rows.len().saturating_sub(height));
    }
}
