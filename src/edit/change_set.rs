//! What one pass of an edit is to change in the model, by path and without regard to files.

use std::collections::{BTreeMap, BTreeSet};

use super::{NewValue, PropertyEdit, Result, WordReplacement, cannot_plan};
use crate::hcm::{Category, Config, ModuleId, Name, NodePath, Operation, Property, Provenance};
use crate::model::{ItemKind, NodeKind, prop};

#[derive(Debug, Default)]
pub struct ChangeSet {
    /// For each node, the change to each of its properties.
    pub amended: BTreeMap<NodePath, BTreeMap<Name, PropertyEdit>>,
    pub created: BTreeMap<NodePath, NewNode>,
    pub deleted: BTreeSet<NodePath>,
    /// By the path that each goes to.
    moves_and_copies: BTreeMap<NodePath, MoveOrCopy>,
    /// The paths that the moves leave.
    moved_away: BTreeSet<NodePath>,
}

impl ChangeSet {
    /// Additions to one list add up, and so do removals. Otherwise the last change counts.
    pub fn amend(&mut self, path: NodePath, property: &str, change: PropertyEdit) {
        let changes = self.amended.entry(path).or_default();
        match (changes.get_mut(property), change) {
            (Some(PropertyEdit::Add(known)), PropertyEdit::Add(more))
            | (Some(PropertyEdit::Remove(known)), PropertyEdit::Remove(more)) => known.extend(more),
            (_, change) => _ = changes.insert(property.into(), change),
        }
    }

    pub fn add_move_or_copy(&mut self, node: MoveOrCopy) -> Result<()> {
        if let Some(other) = self.moves_and_copies.get(&node.to) {
            return cannot_plan(format!(
                "{} and {} would both get the name {}",
                other.from.name(),
                node.from.name(),
                node.to.name()
            ));
        }
        if !node.keeps_original {
            self.moved_away.insert(node.from.clone());
        }
        self.moves_and_copies.insert(node.to.clone(), node);
        Ok(())
    }

    pub fn moves_and_copies(&self) -> impl Iterator<Item = &MoveOrCopy> {
        self.moves_and_copies.values()
    }

    /// The move or copy that brings a node to this path, on its own or with a node above it.
    pub fn move_or_copy_to(&self, path: &NodePath) -> Option<&MoveOrCopy> {
        let mut way_up = std::iter::once(path.clone()).chain(path.ancestors());
        way_up.find_map(|top| self.moves_and_copies.get(&top))
    }

    /// Whether the node is moved, on its own or with a node above it.
    pub fn moves_away(&self, path: &NodePath) -> bool {
        let mut way_up = std::iter::once(path.clone()).chain(path.ancestors());
        way_up.any(|top| self.moved_away.contains(&top))
    }

    pub fn amends(&self, path: &NodePath, property: &str) -> bool {
        self.amended
            .get(path)
            .is_some_and(|changes| changes.contains_key(property))
    }

    /// Whether the node is deleted, on its own or with a node above it.
    pub fn deletes(&self, path: &NodePath) -> bool {
        self.deleted.contains(path) || self.deletes_an_ancestor_of(path)
    }

    pub fn deletes_an_ancestor_of(&self, path: &NodePath) -> bool {
        path.ancestors()
            .any(|ancestor| self.deleted.contains(&ancestor))
    }

    pub fn drop_amendments_of_deleted_nodes(&mut self) {
        let mut amended = std::mem::take(&mut self.amended);
        amended.retain(|path, _| !self.deletes(path));
        self.amended = amended;
    }

    pub fn is_empty(&self) -> bool {
        self.amended.is_empty()
            && self.created.is_empty()
            && self.deleted.is_empty()
            && self.moves_and_copies.is_empty()
    }
}

#[derive(Debug, Clone)]
pub struct NewNode {
    pub properties: Vec<NewProperty>,
    pub module: ModuleId,
    /// brXM's `.meta:residual-child-node-category`.
    pub residual_category: Option<Category>,
}

/// A node, with all below it, that is renamed or cloned.
#[derive(Debug, Clone)]
pub struct MoveOrCopy {
    pub from: NodePath,
    pub to: NodePath,
    pub keeps_original: bool,
    /// Properties of the top node that the copy has another value for, or with `None` goes without.
    pub replaced_properties: BTreeMap<Name, Option<NewValue>>,
    /// How the copy declares these properties, whatever the original does. A value that is copied
    /// takes the place of the one given here.
    pub declarations: Vec<NewProperty>,
    /// Set if the copy is for another team.
    pub rewording: Option<WordReplacement>,
}

impl MoveOrCopy {
    /// Where a node at or below `from` ends up.
    pub fn new_path_of(&self, path: &NodePath) -> Option<NodePath> {
        path.moved(&self.from, &self.to)
    }

    /// How many names the two paths start with in common.
    pub fn shared_depth(&self) -> usize {
        let pairs = self.from.segments().zip(self.to.segments());
        pairs.take_while(|(from, to)| from == to).count()
    }
}

/// A copy gets an identifier of its own, and the platform's descriptions are not the project's to keep.
pub fn is_never_copied(config: &Config, property: &Property) -> bool {
    let is_from_platform =
        config.module(property.origin.module()).provenance == Provenance::Platform;
    property.name == "jcr:uuid" || (property.name == prop::DESCRIPTION && is_from_platform)
}

/// The definition of a property that is yet to be written.
#[derive(Debug, Clone)]
pub struct NewProperty {
    pub name: Name,
    pub value: Option<NewValue>,
    pub operation: Operation,
    pub category: Option<Category>,
    /// brXM's `.meta:add-new-system-values`.
    pub adds_new_values: bool,
}

impl NewProperty {
    pub fn new(name: &str, operation: Operation, value: Option<NewValue>) -> Self {
        Self {
            name: name.into(),
            value,
            operation,
            category: None,
            adds_new_values: false,
        }
    }

    pub fn plain(name: &str, value: NewValue) -> Self {
        Self::new(name, Operation::Replace, Some(value))
    }

    /// A system property without a value, which leaves the value to the server.
    pub fn left_to_the_server(name: &str) -> Self {
        Self {
            category: Some(Category::System),
            ..Self::new(name, Operation::Replace, None)
        }
    }

    pub fn copy_of(property: &Property) -> Self {
        Self {
            name: property.name.clone(),
            value: NewValue::of(property),
            operation: property.operation,
            category: property.category,
            adds_new_values: property.adds_new_values,
        }
    }
}

/// What the CMS writes when a user changes their password. Undeclared, a full bootstrap would wipe it.
pub const PASSWORD_PROPERTIES: [&str; 3] = [
    prop::PASSWORD,
    prop::PASSWORD_MODIFIED,
    prop::PREVIOUS_PASSWORDS,
];

/// Gives a property that nothing defined before the category that auto-export would give it, which
/// keeps a deployment from overwriting the server.
pub fn with_auto_export_category(kind: NodeKind, property: NewProperty) -> NewProperty {
    let name = property.name.as_str();
    let is_system_list = kind.has_system_list(name);
    let is_system_value = (kind == NodeKind::Item(ItemKind::User)
        && PASSWORD_PROPERTIES.contains(&name))
        || (kind == NodeKind::Authrole && name == prop::USERROLE);
    NewProperty {
        category: (is_system_list || is_system_value).then_some(Category::System),
        adds_new_values: is_system_list,
        ..property
    }
}
