//! A node of the tree, and what can be asked of it.

use std::sync::Arc;

use crate::hcm::path::segments_of;
use crate::hcm::source::is_security_name;
use crate::hcm::{
    Category, LoadDiagnostic, Name, NodeDefinition, NodePath, Origin, PRIMARY_TYPE, Properties,
    Property, ValueList,
};

#[derive(Debug, Clone)]
pub struct ConfigNode {
    pub name: Name,
    pub(in crate::hcm) state: NodeState,
    /// The definitions that applied, in order.
    pub definitions: Vec<Arc<NodeDefinition>>,
    pub properties: Properties,
    /// Sorted by name.
    pub children: Box<[Arc<ConfigNode>]>,
    pub(in crate::hcm) record: MergeRecord,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum NodeState {
    Known,
    /// It is amended here, but created by a module that is not loaded.
    Partial,
    /// It was removed, or never created. Such a node is not among its parent's children.
    Absent,
}

/// What the merge leaves at a node besides its contents.
#[derive(Debug, Clone, Default)]
pub struct MergeRecord {
    pub diagnostics: Vec<LoadDiagnostic>,
    /// Whether this node or one below it has diagnostics.
    pub has_diagnostics_within: bool,
    /// The definitions at or below the node that had no effect, or whose effect was undone.
    pub ineffective: Vec<Arc<NodeDefinition>>,
    /// Sorted by name.
    pub absent_children: Box<[Arc<ConfigNode>]>,
    /// The children that have a `.meta:order-before`.
    pub ordered_children: Vec<Arc<ConfigNode>>,
    /// The definition that took the node out of the configuration.
    pub removed_at: Option<Origin>,
}

fn find_by_name<'n>(sorted: &'n [Arc<ConfigNode>], name: &str) -> Option<&'n Arc<ConfigNode>> {
    let index = sorted.binary_search_by_key(&name, |node| &node.name).ok()?;
    Some(&sorted[index])
}

impl ConfigNode {
    /// Whether a module that is not loaded creates the node, so that only part of it is known.
    pub fn is_partial(&self) -> bool {
        self.state == NodeState::Partial
    }

    pub fn child(&self, name: &str) -> Option<&Arc<Self>> {
        find_by_name(&self.children, name)
    }

    pub(in crate::hcm) fn absent_child(&self, name: &str) -> Option<&Arc<Self>> {
        find_by_name(&self.record.absent_children, name)
    }

    pub(in crate::hcm) fn present_and_absent_children(&self) -> impl Iterator<Item = &Arc<Self>> {
        self.children.iter().chain(&self.record.absent_children)
    }

    pub fn descendant(self: &Arc<Self>, path: &str) -> Option<&Arc<Self>> {
        segments_of(path).try_fold(self, |node, name| node.child(name))
    }

    /// The children that have a `.meta:order-before`.
    pub fn ordered_children(&self) -> impl Iterator<Item = &Arc<Self>> {
        self.record.ordered_children.iter()
    }

    /// Where a child of this name was taken out of the configuration.
    pub fn child_removed_at(&self, name: &str) -> Option<Origin> {
        self.absent_child(name)?.record.removed_at
    }

    /// The category with which `.meta:category` took a child of this name out of the configuration.
    pub(in crate::hcm) fn stated_category_of(&self, name: &str) -> Option<Category> {
        let record = &self.absent_child(name)?.record;
        let removed_at = record.removed_at?;
        let mut ineffective = record.ineffective.iter();
        ineffective.find(|each| each.origin == removed_at)?.category
    }

    /// Whether a `.meta:delete` names this path or an ancestor of it, even if there is nothing here to delete.
    pub fn has_delete_directive_for(&self, path: &NodePath) -> bool {
        let mut node = self;
        for name in path.segments() {
            let Some(child) = node.child(name).or_else(|| node.absent_child(name)) else {
                return false;
            };
            let mut ineffective = child.record.ineffective.iter();
            if ineffective.any(|definition| definition.delete && definition.name == name) {
                return true;
            }
            node = child;
        }
        false
    }

    /// This also finds a property that is deleted or has no initial value.
    pub fn property(&self, name: &str) -> Option<&Property> {
        self.properties
            .iter()
            .find(|property| property.name == name)
    }

    pub fn values(&self, name: &str) -> ValueList<'_> {
        self.property(name).map(Property::items).unwrap_or_default()
    }

    pub fn text(&self, name: &str) -> Option<&str> {
        self.property(name)?.text()
    }

    pub fn flag(&self, name: &str) -> Option<bool> {
        self.text(name)
            .map(|text| text.eq_ignore_ascii_case("true"))
    }

    pub fn primary_type(&self) -> Option<&str> {
        self.text(PRIMARY_TYPE)
    }

    /// The category of the children that no definition declares, where one is stated.
    pub fn residual_category(&self) -> Option<Category> {
        let mut latest_first = self.definitions.iter().rev();
        latest_first.find_map(|definition| definition.residual_child_category)
    }

    pub(super) fn has_security_type(&self) -> bool {
        self.primary_type().is_some_and(is_security_name)
    }

    /// Whether a security node at or below this node has the category `content` for some child.
    pub fn leaves_security_nodes_to_content(&self) -> bool {
        if is_security_name(&self.name) || self.has_security_type() {
            return self.leaves_nodes_to_content();
        }
        let mut children = self.children.iter();
        children.any(|child| child.leaves_security_nodes_to_content())
    }

    fn leaves_nodes_to_content(&self) -> bool {
        let mut absent = self.record.absent_children.iter();
        let mut present = self.children.iter();
        self.residual_category() == Some(Category::Content)
            || absent.any(|child| self.stated_category_of(&child.name) == Some(Category::Content))
            || present.any(|child| child.leaves_nodes_to_content())
    }

    /// Where it is first defined. A node that is known only through its descendants takes the origin of the first.
    pub fn origin(&self) -> Option<Origin> {
        match self.definitions.first() {
            Some(definition) => Some(definition.origin),
            None => self.children.iter().find_map(|child| child.origin()),
        }
    }

    /// Adds every definition at or below this node, whether it applied or not.
    pub fn collect_definitions(&self, found: &mut Vec<Arc<NodeDefinition>>) {
        found.extend_from_slice(&self.definitions);
        found.extend_from_slice(&self.record.ineffective);
        for child in self.present_and_absent_children() {
            child.collect_definitions(found);
        }
    }

    /// Adds what the merge reported at or below this node.
    pub(in crate::hcm) fn collect_diagnostics<'n>(&'n self, found: &mut Vec<&'n LoadDiagnostic>) {
        if !self.record.has_diagnostics_within {
            return;
        }
        found.extend(&self.record.diagnostics);
        for child in self.present_and_absent_children() {
            child.collect_diagnostics(found);
        }
    }

    /// Visits this node, which is at `path`, and all below it.
    pub fn walk<'n>(
        self: &'n Arc<Self>,
        path: &NodePath,
        visit: &mut impl FnMut(&NodePath, &'n Arc<Self>),
    ) {
        visit(path, self);
        for child in &self.children {
            child.walk(&path.child(&child.name), visit);
        }
    }
}
