//! All items of one kind, in order of name.

use std::sync::{LazyLock, OnceLock};

use rustc_hash::FxHashMap;

use super::item::Item;
use super::kind::{ItemKind, NodeKind};
use crate::hcm::{Config, ConfigNode, Name, NodePath};

/// A slice of items that can also be searched by name. A position means something only in the
/// table that it came from.
#[derive(Debug, Default)]
pub struct Table {
    items: Vec<Item>,
    /// Built on first use.
    positions: OnceLock<FxHashMap<Name, usize>>,
}

impl Table {
    pub fn empty() -> &'static Self {
        static EMPTY: LazyLock<Table> = LazyLock::new(Table::default);
        &EMPTY
    }

    /// Of two items with one name in different folders, the first is kept.
    pub(in crate::model) fn read(kind: ItemKind, config: &Config) -> Self {
        let path = kind.folder();
        let mut items = Vec::new();
        if let Some(folder) = config.node(&path) {
            collect_items(kind, &path, folder, &mut items);
        }
        items.sort_by(|a, b| a.name.cmp(&b.name));
        items.dedup_by(|a, b| a.name == b.name);
        Self::of_sorted(items)
    }

    pub(in crate::model) fn of_sorted(items: Vec<Item>) -> Self {
        Self {
            items,
            ..Self::default()
        }
    }

    pub fn position(&self, name: &str) -> Option<usize> {
        let positions = self.positions.get_or_init(|| {
            let names = self.items.iter().map(|item| item.name.clone());
            names.zip(0..).collect()
        });
        positions.get(name).copied()
    }

    pub fn named(&self, name: &str) -> Option<&Item> {
        self.position(name).map(|position| &self.items[position])
    }

    pub fn names(&self) -> impl ExactSizeIterator<Item = &str> + Clone {
        self.items.iter().map(|item| item.name.as_str())
    }
}

fn collect_items(kind: ItemKind, path: &NodePath, folder: &ConfigNode, items: &mut Vec<Item>) {
    for child in &folder.children {
        match NodeKind::Folder(kind).of_child(child) {
            NodeKind::Item(_) => items.push(Item::new(path, child)),
            NodeKind::Folder(_) => collect_items(kind, &path.child(&child.name), child, items),
            NodeKind::Authrole | NodeKind::Rule | NodeKind::Facet | NodeKind::Other => {}
        }
    }
}

impl std::ops::Deref for Table {
    type Target = [Item];

    fn deref(&self) -> &[Item] {
        &self.items
    }
}

impl<'t> IntoIterator for &'t Table {
    type Item = &'t Item;
    type IntoIter = std::slice::Iter<'t, Item>;

    fn into_iter(self) -> Self::IntoIter {
        self.items.iter()
    }
}
