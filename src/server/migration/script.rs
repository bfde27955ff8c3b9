//! Does to a tree what `assets/migration.groovy` does to a repository.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::failure::StepFailure;
use super::{MigrationStep, Updater};
use crate::hcm::{
    ConfigNode, Name, NodePath, Property, PropertyValue, ServerOrigin, TypedValues, ValueType,
};
use crate::model::{Model, NodeKind, prop};

/// The tree once these migrations have run. A step that fails ends its own migration, and the next one still runs.
pub fn run_migrations<'u>(
    root: &Arc<ConfigNode>,
    updaters: impl IntoIterator<Item = &'u Updater>,
) -> Arc<ConfigNode> {
    let mut root = Arc::clone(root);
    for updater in updaters {
        for step in updater.known_steps() {
            match step.run(&root) {
                Ok(changed) => root = changed,
                Err(_) => break,
            }
        }
    }
    root
}

impl MigrationStep {
    /// The tree after this step. It is the very same tree if the step finds nothing to do.
    pub(in crate::server) fn run(
        &self,
        root: &Arc<ConfigNode>,
    ) -> Result<Arc<ConfigNode>, StepFailure> {
        let Some(changed) = self.changed_tree(root) else {
            return Ok(Arc::clone(root));
        };
        match self.failure(root) {
            Some(failure) => Err(failure),
            None => Ok(changed),
        }
    }

    /// Whether the step takes away or changes what this YAML gives, as it would on a fresh repository.
    pub fn contradicts(&self, yaml: &Model) -> bool {
        let root = &yaml.config.root;
        let Self::Set {
            path,
            property,
            value,
        } = self
        else {
            return self.run(root).is_ok_and(|after| !Arc::ptr_eq(&after, root));
        };
        let Some(node) = yaml.config.node(path) else {
            return false;
        };
        match node.text(property) {
            Some(given) => given != value,
            // A user is active unless the YAML says otherwise.
            None => property == prop::ACTIVE && !node.is_partial() && value != "true",
        }
    }

    /// The tree as it would be if the repository allowed the step, or `None` if the step finds nothing to do.
    fn changed_tree(&self, root: &Arc<ConfigNode>) -> Option<Arc<ConfigNode>> {
        match self {
            Self::Delete { path } => {
                root.descendant(path)?;
                Some(root.with_descendant(path, None))
            }
            Self::Remove {
                path,
                property,
                value,
            } => change_node(root, path, |_, node| replace(node, property, value, None)),
            Self::Set {
                path,
                property,
                value,
            } => change_node(root, path, |kind, node| set(kind, node, property, value)),
            Self::Replace {
                node_type,
                property,
                value,
                by,
            } => {
                let sweep = Sweep {
                    node_type,
                    kind: NodeKind::of_type(node_type),
                    property,
                    value,
                    by: by.as_ref(),
                };
                sweep.apply(NodeKind::Other, root)
            }
        }
    }
}

fn change_node(
    root: &Arc<ConfigNode>,
    path: &NodePath,
    change: impl FnOnce(NodeKind, &ConfigNode) -> Option<Arc<ConfigNode>>,
) -> Option<Arc<ConfigNode>> {
    let (kind, node) = NodeKind::at(root, path)?;
    let changed = change(kind, node)?;
    Some(root.with_descendant(path, Some(changed)))
}

/// The node with a single property set, or `None` if it has that value already.
fn set(kind: NodeKind, node: &ConfigNode, name: &str, text: &Name) -> Option<Arc<ConfigNode>> {
    let shape = kind
        .declared_properties()
        .iter()
        .find(|shape| shape.name == name);
    let value_type = shape.map_or(ValueType::String, |shape| shape.ty);
    let text = if value_type == ValueType::Boolean {
        text.eq_ignore_ascii_case("true").to_string().into()
    } else {
        text.clone()
    };
    let current = node.property(name);
    if current.is_some_and(|current| !current.is_list() && current.text() == Some(&text)) {
        return None;
    }
    let values = TypedValues::single(value_type, migrated_value(&text));
    let property = Property::new(name, ServerOrigin::Migration.origin(), values);
    Some(with_property(node, name, Some(property)))
}

/// The node with a value taken out of a property or replaced there, or `None` if it lacks the value.
fn replace(
    node: &ConfigNode,
    name: &str,
    unwanted: &str,
    by: Option<&Name>,
) -> Option<Arc<ConfigNode>> {
    let property = node.property(name)?;
    if !property.contains(unwanted) {
        return None;
    }
    let mut values = Vec::new();
    for value in property.items() {
        if value.text == unwanted {
            values.extend(by.map(migrated_value));
        } else {
            values.push(value.clone());
        }
    }
    // The script also drops repeated values.
    let mut seen = FxHashSet::default();
    values.retain(|value| seen.insert(value.text.clone()));
    let is_removed = values.is_empty() && !property.is_list();
    let changed = (!is_removed).then(|| property.with_items(values));
    Some(with_property(node, name, changed))
}

fn migrated_value(text: &Name) -> PropertyValue {
    PropertyValue {
        text: text.clone(),
        origin: ServerOrigin::Migration.origin(),
    }
}

fn with_property(node: &ConfigNode, name: &str, property: Option<Property>) -> Arc<ConfigNode> {
    let mut properties = node.properties.to_vec();
    properties.retain(|other| other.name != name);
    properties.extend(property);
    node.with_contents(properties.into(), node.children.clone())
}

/// A `Replace` step on its way through a tree.
struct Sweep<'s> {
    node_type: &'s str,
    /// The kind of the nodes of that type, if they are security nodes.
    kind: Option<NodeKind>,
    property: &'s str,
    value: &'s str,
    by: Option<&'s Name>,
}

impl Sweep<'_> {
    /// The changed node, or `None` if nothing changes at or below it.
    fn apply(&self, kind: NodeKind, node: &Arc<ConfigNode>) -> Option<Arc<ConfigNode>> {
        if let NodeKind::Folder(content) = kind
            && let Some(wanted) = self.kind.and_then(NodeKind::owner)
            && content != wanted
        {
            return None;
        }
        let changed = if self.selects(kind, node) {
            replace(node, self.property, self.value, self.by)
        } else {
            None
        };
        let mut changed_children: Option<Vec<_>> = None;
        for (index, child) in node.children.iter().enumerate() {
            if let Some(changed_child) = self.apply(kind.of_child(child), child) {
                let children = changed_children
                    .get_or_insert_with(|| Vec::from_iter(node.children.iter().cloned()));
                children[index] = changed_child;
            }
        }
        let Some(children) = changed_children else {
            return changed;
        };
        let properties = changed.as_ref().unwrap_or(node).properties.clone();
        Some(node.with_contents(properties, children.into()))
    }

    /// The external types extend the plain ones, and a partly known node has a kind but no type.
    fn selects(&self, kind: NodeKind, node: &ConfigNode) -> bool {
        node.primary_type() == Some(self.node_type)
            || (node.property(self.property).is_some()
                && kind.primary_type().as_deref() == Some(self.node_type))
    }
}
