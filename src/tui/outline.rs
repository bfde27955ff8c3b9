//! One screen's tree as a flat list of its open rows, with cursor, filter and marks.
//!
//! Opening a row splices its children in, and a frame touches only the rows in view, so no key costs a rebuild.

use std::cell::OnceCell;
use std::sync::Arc;

use rayon::prelude::*;
use rustc_hash::FxHashSet;
use tui_input::Input;

use super::action::Motion;
use super::entry::{Entry, Problem, Section};
use super::present::Label;
use super::screen::Screen;
use crate::review::Finding;
use crate::security::{Item, Kind, prop};
use crate::session::GatedModel;

pub struct Row {
    pub entry: Entry,
    pub depth: u32,
    pub is_open: bool,
    pub label: OnceCell<Box<Label>>,
}

impl Row {
    fn new(entry: Entry, depth: u32) -> Self {
        Self { entry, depth, is_open: false, label: OnceCell::new() }
    }
}

/// What the rows are made from.
#[derive(Clone, Copy)]
pub struct Material<'a> {
    pub gated: &'a GatedModel,
    pub findings: &'a [Arc<Finding>],
}

pub struct Outline {
    screen: Screen,
    pub rows: Vec<Row>,
    pub cursor: usize,
    /// The first row in view.
    pub top: usize,
    pub filter: Input,
    pub marks: FxHashSet<Entry>,
    /// How many items pass the filter, and how many there are.
    pub counts: (usize, usize),
    is_stale: bool,
    /// For each kind on the screen, the text that the filter searches in each item.
    haystacks: Vec<Vec<String>>,
}

fn haystack(item: &Item) -> String {
    let texts = [prop::FIRST_NAME, prop::LAST_NAME, prop::EMAIL].map(|name| item.node.text(name).unwrap_or_default());
    let mut text = [&item.name, texts[0], texts[1], texts[2]].join(" ");
    text.make_ascii_lowercase();
    if text.is_ascii() { text } else { text.to_lowercase() }
}

impl Outline {
    pub fn new(screen: Screen) -> Self {
        let (rows, filter, marks, haystacks) = Default::default();
        Self { screen, rows, cursor: 0, top: 0, filter, marks, counts: (0, 0), is_stale: true, haystacks }
    }

    pub fn current(&self) -> Option<&Entry> {
        self.rows.get(self.cursor).map(|row| &row.entry)
    }

    /// The rows are made again when the screen is next looked at.
    pub fn invalidate(&mut self) {
        self.is_stale = true;
        self.haystacks.clear();
    }

    pub fn filter_changed(&mut self) {
        self.is_stale = true;
    }

    pub fn prepare_filter(&mut self, gated: &GatedModel) {
        if self.haystacks.is_empty() {
            self.haystacks =
                self.screen.kinds().iter().map(|kind| gated.items(*kind).par_iter().map(haystack).collect()).collect();
        }
    }

    pub fn parent_of(&self, index: usize) -> Option<usize> {
        let depth = self.rows.get(index)?.depth.checked_sub(1)?;
        self.rows[..index].iter().rposition(|row| row.depth == depth)
    }

    /// The entries from the top of the tree down to a row.
    pub fn trail(&self, index: usize) -> Vec<Entry> {
        let indices =
            std::iter::successors(Some(index).filter(|it| *it < self.rows.len()), |index| self.parent_of(*index));
        let mut trail: Vec<_> = indices.map(|index| self.rows[index].entry.clone()).collect();
        trail.reverse();
        trail
    }

    /// Makes the rows again if need be, keeping what is open and where the cursor is.
    pub fn refresh(&mut self, material: Material<'_>) {
        if !std::mem::take(&mut self.is_stale) {
            return;
        }
        let (trail, offset, is_first) =
            (self.trail(self.cursor), self.cursor.saturating_sub(self.top), self.rows.is_empty());
        let (mut open, mut path) = (FxHashSet::default(), Vec::new());
        for row in self.rows.iter().filter(|row| row.is_open) {
            path.truncate(row.depth as usize);
            path.push(row.entry.clone());
            open.insert(path.clone());
        }
        let known_sections: Vec<_> = self
            .rows
            .iter()
            .filter(|row| matches!(row.entry, Entry::Section(_)))
            .map(|row| row.entry.clone())
            .collect();
        let roots = self.roots(material);
        let is_filtered = !self.filter.value().is_empty();
        let opens = |root: &&Entry| {
            matches!(root, Entry::Section(_)) && (is_first || is_filtered || !known_sections.contains(root))
        };
        open.extend(roots.iter().filter(opens).map(|root| vec![root.clone()]));
        let mut rows = Vec::with_capacity(roots.len());
        self.fill(&mut rows, roots, &mut Vec::new(), &open, material);
        self.rows = rows;
        let (found, depth) = self.find(&trail, None);
        // Where the row itself is gone, its neighbour takes its place.
        let within = found.map_or(0..self.rows.len(), |parent| parent..self.subtree_end(parent));
        self.cursor = match found {
            Some(index) if depth == trail.len() => index,
            _ => self.cursor.min(within.end.saturating_sub(1)).max(within.start),
        };
        self.top = self.cursor.saturating_sub(offset);
        if is_first && self.screen != Screen::System {
            self.go_to_first_item();
        }
        self.marks.retain(|mark| {
            mark.handle().is_none_or(|handle| super::entry::item_of(&material.gated.model, &handle).is_some())
        });
    }

    fn fill(
        &mut self,
        rows: &mut Vec<Row>,
        entries: Vec<Entry>,
        path: &mut Vec<Entry>,
        open: &FxHashSet<Vec<Entry>>,
        material: Material<'_>,
    ) {
        let below = open.iter().filter(|it| it.len() == path.len() + 1 && it.starts_with(path));
        let mut open_here: FxHashSet<_> = below.filter_map(|it| it.last()).collect();
        for entry in entries {
            let is_open = !open_here.is_empty() && open_here.remove(&entry);
            rows.push(Row { is_open, ..Row::new(entry, path.len() as u32) });
            if let Some(entry) = rows.last().filter(|_| is_open).map(|row| row.entry.clone()) {
                let children = self.children(&entry, material);
                path.push(entry);
                self.fill(rows, children, path, open, material);
                path.pop();
            }
        }
    }

    fn words(&self) -> Vec<String> {
        self.filter.value().to_lowercase().split_whitespace().map(str::to_owned).collect()
    }

    fn matching<'s>(&mut self, kind: Kind, gated: &'s GatedModel) -> Vec<&'s Item> {
        let words = self.words();
        if words.is_empty() {
            return gated.items(kind).iter().collect();
        }
        self.prepare_filter(gated);
        let finders: Vec<_> = words.iter().map(memchr::memmem::Finder::new).collect();
        let haystacks = self.screen.kinds().iter().position(|of| *of == kind).map_or(&[][..], |at| &self.haystacks[at]);
        let passes = |(_, text): &(_, &String)| finders.iter().all(|finder| finder.find(text.as_bytes()).is_some());
        gated.items(kind).par_iter().zip(haystacks).filter(passes).map(|(item, _)| item).collect()
    }

    fn roots(&mut self, material: Material<'_>) -> Vec<Entry> {
        let (gated, words) = (material.gated, self.words());
        let passes = |text: &str| words.iter().all(|word| text.to_lowercase().contains(word));
        match self.screen {
            _ if self.screen.lock(gated).is_some() => Vec::new(),
            Screen::Problems => {
                let text = |it: &Finding| {
                    format!("{} {} {} {}", it.severity().name(), it.rule.name(), it.message, it.location)
                };
                let shown = material.findings.iter().filter(|finding| words.is_empty() || passes(&text(finding)));
                let roots: Vec<_> = shown.map(|finding| Entry::Problem(Problem(Arc::clone(finding)))).collect();
                self.counts = (roots.len(), material.findings.len());
                roots
            }
            Screen::System => {
                let config = &gated.model.config;
                let modules: Vec<_> =
                    config.module_ids().filter(|id| passes(&config.module(*id).name)).map(Entry::Module).collect();
                self.counts = (modules.len(), config.modules.len());
                [vec![Entry::Section(Section::Overview)], modules].concat()
            }
            screen => {
                let (mut roots, mut sections) = (Vec::new(), std::collections::BTreeSet::new());
                self.counts = (0, 0);
                for &kind in screen.kinds() {
                    let matching = self.matching(kind, gated);
                    self.counts = (self.counts.0 + matching.len(), self.counts.1 + gated.items(kind).len());
                    for item in matching {
                        match Section::of(&gated.model, kind, item) {
                            Some(section) => _ = sections.insert(section),
                            None => roots.push(Entry::Item(kind, item.name.clone())),
                        }
                    }
                }
                roots.extend(sections.into_iter().map(Entry::Section));
                roots
            }
        }
    }

    fn children(&mut self, entry: &Entry, material: Material<'_>) -> Vec<Entry> {
        let Entry::Section(section) = entry else { return entry.children(material.gated) };
        let Some(kind) = section.kind() else { return Vec::new() };
        let items = self.matching(kind, material.gated).into_iter();
        let own = items.filter(|item| Section::of(&material.gated.model, kind, item) == Some(*section));
        own.map(|item| Entry::Item(kind, item.name.clone())).collect()
    }

    fn subtree_end(&self, index: usize) -> usize {
        let after = self.rows[index + 1..].iter().position(|row| row.depth <= self.rows[index].depth);
        after.map_or(self.rows.len(), |offset| index + 1 + offset)
    }

    /// The deepest row along a trail, and how much of the trail it covers. With material, rows open on the way.
    fn find(&mut self, trail: &[Entry], material: Option<Material<'_>>) -> (Option<usize>, usize) {
        let mut found = None;
        for (depth, entry) in trail.iter().enumerate() {
            if let Some((parent, material)) = found.zip(material) {
                self.open(parent, material);
            }
            let mut among = found.map_or(0..self.rows.len(), |parent| parent + 1..self.subtree_end(parent));
            match among.find(|index| self.rows[*index].depth as usize == depth && self.rows[*index].entry == *entry) {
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
            self.filter.reset();
            self.filter_changed();
            self.refresh(material);
            found = self.find(trail, Some(material)).0;
        }
        self.cursor = found.unwrap_or(self.cursor);
    }

    /// Says whether that unfolded anything.
    pub fn open(&mut self, index: usize, material: Material<'_>) -> bool {
        let Some(row) = self.rows.get(index).filter(|row| !row.is_open) else { return false };
        let (entry, depth) = (row.entry.clone(), row.depth + 1);
        let children = self.children(&entry, material);
        self.rows[index].is_open = !children.is_empty();
        self.rows.splice(index + 1..index + 1, children.into_iter().map(|child| Row::new(child, depth)));
        self.rows[index].is_open
    }

    /// Says whether the row under the cursor was open.
    pub fn close(&mut self) -> bool {
        let was_open = self.rows.get_mut(self.cursor).is_some_and(|row| std::mem::take(&mut row.is_open));
        if was_open {
            self.rows.drain(self.cursor + 1..self.subtree_end(self.cursor));
        }
        was_open
    }

    pub fn travel(&mut self, motion: Motion, page: usize) {
        self.cursor = motion.apply(self.cursor, self.rows.len(), page);
    }

    /// To the first row that is no heading.
    pub fn go_to_first_item(&mut self) {
        self.cursor = self.rows.iter().position(|row| !matches!(row.entry, Entry::Section(_))).unwrap_or(0);
        self.top = 0;
    }

    pub fn siblings(&self) -> impl Iterator<Item = &Entry> {
        let among = self.parent_of(self.cursor).map_or(0..self.rows.len(), |parent| parent..self.subtree_end(parent));
        let depth = self.rows.get(self.cursor).map(|row| row.depth);
        self.rows[among].iter().filter(move |row| Some(row.depth) == depth).map(|row| &row.entry)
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
