//! A named node, and the sorted table of all those of one kind.

use std::sync::Arc;

use rayon::prelude::*;

use super::{Kind, NodeKind, names, prop};
use crate::hcm::{Name, Node, NodePath, Value};

#[derive(Debug, Clone)]
pub struct Item {
    /// Decoded, as references write it.
    pub name: Name,
    pub folder: NodePath,
    pub node: Arc<Node>,
}

impl Item {
    pub fn new(folder: &NodePath, node: &Arc<Node>) -> Self {
        Self { name: names::decode(&node.name), folder: folder.clone(), node: Arc::clone(node) }
    }

    pub fn path(&self) -> NodePath {
        self.folder.child(&self.node.name)
    }

    pub fn values(&self, property: &str) -> &[Value] {
        self.node.values(property)
    }

    pub fn names(&self, property: &str) -> impl Iterator<Item = &str> + Clone + use<'_> {
        self.values(property).iter().map(|value| value.text.as_str())
    }

    /// Without repeats, in order of name.
    pub fn distinct_names(&self, property: &str) -> Vec<&str> {
        let mut names: Vec<_> = self.names(property).collect();
        names.sort_unstable();
        names.dedup();
        names
    }

    pub fn lists(&self, property: &str, name: &str) -> bool {
        self.names(property).any(|listed| listed == name)
    }

    /// Of a group: the member that takes this user in, by name or as `*`.
    pub fn membership_of(&self, user: &str) -> Option<&Value> {
        self.values(prop::MEMBERS).iter().find(|member| member.text == user || member.text == names::EVERYONE)
    }

    pub fn description(&self) -> Option<&str> {
        self.node.text(prop::DESCRIPTION).filter(|text| !text.is_empty())
    }

    pub fn full_name(&self) -> String {
        let parts = [prop::FIRST_NAME, prop::LAST_NAME].map(|name| self.node.text(name).unwrap_or_default());
        parts.join(" ").trim().to_owned()
    }

    pub fn is_system(&self) -> bool {
        self.node.flag(prop::SYSTEM) == Some(true)
    }

    pub fn is_external(&self) -> bool {
        self.node.primary_type().is_some_and(|ty| ty.starts_with("hipposys:external"))
    }

    pub fn is_active(&self) -> bool {
        self.node.flag(prop::ACTIVE) != Some(false)
    }

    pub fn provider(&self) -> &str {
        self.node.text(prop::PROVIDER).unwrap_or("internal")
    }
}

#[derive(Debug, Default)]
pub struct Table {
    /// Sorted by name.
    items: Vec<Item>,
}

impl Table {
    pub(super) fn of_folder(kind: Kind, folder: Option<&Arc<Node>>) -> Self {
        let mut items = folder.map_or_else(Vec::new, |folder| gather(kind, &kind.folder(), folder));
        if !items.is_sorted_by(|a, b| a.name < b.name) {
            items.sort_by(|a, b| a.name.cmp(&b.name));
            items.dedup_by(|a, b| a.name == b.name);
        }
        Self { items }
    }

    pub(super) fn of_items(mut items: Vec<Item>) -> Self {
        items.sort_by(|a, b| a.name.cmp(&b.name));
        Self { items }
    }

    pub fn position(&self, name: &str) -> Option<usize> {
        self.items.binary_search_by(|item| item.name.as_str().cmp(name)).ok()
    }

    pub fn named(&self, name: &str) -> Option<&Item> {
        self.position(name).map(|index| &self.items[index])
    }

    pub fn names(&self) -> impl Iterator<Item = &str> + Clone {
        self.items.iter().map(|item| item.name.as_str())
    }
}

impl std::ops::Deref for Table {
    type Target = [Item];

    fn deref(&self) -> &[Item] {
        &self.items
    }
}

fn gather(kind: Kind, path: &NodePath, folder: &Node) -> Vec<Item> {
    let kind_of = |child: &Arc<Node>| NodeKind::Folder(kind).of_child(child);
    let kinds: Vec<_> = folder.children.par_iter().with_min_len(4096).map(kind_of).collect();
    let mut items = Vec::with_capacity(kinds.len());
    for (child, child_kind) in folder.children.iter().zip(kinds) {
        match child_kind {
            NodeKind::Item(_) => items.push(Item::new(path, child)),
            NodeKind::Folder(_) => items.extend(gather(kind, &path.child(&child.name), child)),
            _ => {}
        }
    }
    items
}
