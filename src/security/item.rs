//! A named node, and the sorted table of all those of one kind.

use std::sync::{Arc, OnceLock};

use rustc_hash::FxHashMap;

use super::{Kind, NodeKind, names, prop};
use crate::bulk::Order;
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
        self.values(prop::MEMBERS).iter().find(|member| [user, names::EVERYONE].contains(&member.text.as_str()))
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
    /// For the kinds that are looked up far more often than they are many.
    positions: Option<OnceLock<FxHashMap<Name, usize>>>,
}

impl Table {
    /// Nodes that `previous` has too need not be looked into again.
    pub(super) fn of_folder(kind: Kind, folder: Option<&Arc<Node>>, mut previous: &[Item]) -> Self {
        let mut items = Vec::with_capacity(folder.map_or(0, |folder| folder.children.len()));
        folder.into_iter().for_each(|folder| gather(kind, &kind.folder(), folder, &mut previous, &mut items));
        if !items.is_sorted_by(|a, b| a.name < b.name) {
            items.order_by(|a, b| a.name.cmp(&b.name));
            items.dedup_by(|a, b| a.name == b.name);
        }
        Self { items, positions: matches!(kind, Kind::Group | Kind::Userrole).then(OnceLock::new) }
    }

    pub(super) fn of_items(mut items: Vec<Item>) -> Self {
        items.order_by(|a, b| a.name.cmp(&b.name));
        Self { items, positions: None }
    }

    pub fn position(&self, name: &str) -> Option<usize> {
        let index = || self.items.iter().map(|item| item.name.clone()).zip(0..).collect();
        match &self.positions {
            Some(positions) => positions.get_or_init(index).get(name).copied(),
            None => self.items.binary_search_by(|item| item.name.as_str().cmp(name)).ok(),
        }
    }

    pub fn named(&self, name: &str) -> Option<&Item> {
        self.position(name).map(|index| &self.items[index])
    }

    /// For names in order. Each search starts where the last ended, so many names cost one pass.
    pub fn each_named(&self, names: &[&str]) -> Vec<Option<&Item>> {
        let mut rest = &self.items[..];
        let find = |name: &&str| {
            let mut reach = 1;
            while rest.get(reach).is_some_and(|item| item.name.as_str() < *name) {
                reach *= 2;
            }
            rest = &rest[rest[..reach.min(rest.len())].partition_point(|item| item.name.as_str() < *name)..];
            rest.first().filter(|item| item.name == *name)
        };
        names.iter().map(find).collect()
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

fn gather(kind: Kind, path: &NodePath, folder: &Node, previous: &mut &[Item], items: &mut Vec<Item>) {
    for child in &folder.children {
        let is_passed = |known: &&Item| !Arc::ptr_eq(&known.node, child) && known.node.name <= child.name;
        *previous = &previous[previous.iter().take_while(is_passed).count()..];
        if let Some((known, rest)) = previous.split_first().filter(|(known, _)| Arc::ptr_eq(&known.node, child)) {
            items.push(known.clone());
            *previous = rest;
            continue;
        }
        match NodeKind::Folder(kind).of_child(child) {
            NodeKind::Item(_) => items.push(Item::new(path, child)),
            NodeKind::Folder(_) => gather(kind, &path.child(&child.name), child, previous, items),
            _ => {}
        }
    }
}
