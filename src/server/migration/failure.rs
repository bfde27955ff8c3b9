//! Tells which steps make the migration script throw an exception.
//!
//! The script ends at such a step. The steps after it are lost, because a server runs each migration only once.

use std::fmt;
use std::sync::Arc;

use super::MigrationStep;
use super::step::kind_of_standard_folder;
use crate::hcm::{ConfigNode, MIXIN_TYPES, NodePath, PRIMARY_TYPE, Property, ValueType};
use crate::model::{ItemKind, NodeKind};
use crate::server::ownership::is_mandatory;

/// Why the repository refuses a step.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum StepFailure {
    RemovesMandatoryProperty,
    ChangesProtectedProperty,
    SetsList,
    SetsUnknownProperty,
    SetsInvalidDate,
}

impl fmt::Display for StepFailure {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(match self {
            Self::RemovesMandatoryProperty => "that property is mandatory",
            Self::ChangesProtectedProperty => "only the repository can change that property",
            Self::SetsList => "that property is a list, and a step can set only a single value",
            Self::SetsUnknownProperty => "the node's type has no such property",
            Self::SetsInvalidDate => "that value is not a date",
        })
    }
}

impl MigrationStep {
    /// Why the step fails on every server where it has something to do, if it does.
    ///
    /// The tree tells the type of the step's node. Where the tree lacks the node, the path suggests the type.
    pub fn failure(&self, root: &Arc<ConfigNode>) -> Option<StepFailure> {
        match self {
            Self::Delete { .. } => None,
            Self::Remove { property, .. }
            | Self::Set { property, .. }
            | Self::Replace { property, .. }
                if matches!(property.as_str(), PRIMARY_TYPE | MIXIN_TYPES | "jcr:uuid") =>
            {
                Some(StepFailure::ChangesProtectedProperty)
            }
            Self::Replace { by: Some(_), .. } => None,
            Self::Replace {
                node_type,
                property,
                ..
            } => failure_of_removal(NodeKind::of_type(node_type)?, property),
            Self::Remove { path, property, .. } => {
                failure_of_removal(kind_at(root, path), property)
            }
            Self::Set {
                path,
                property,
                value,
            } => {
                let node = root.descendant(path).map(Arc::as_ref);
                failure_of_setting(kind_at(root, path), node, property, value)
            }
        }
    }
}

fn failure_of_removal(kind: NodeKind, property: &str) -> Option<StepFailure> {
    is_mandatory(kind, property).then_some(StepFailure::RemovesMandatoryProperty)
}

fn failure_of_setting(
    kind: NodeKind,
    node: Option<&ConfigNode>,
    property: &str,
    value: &str,
) -> Option<StepFailure> {
    let existing = node.and_then(|node| node.property(property));
    let Some(shape) = kind
        .declared_properties()
        .iter()
        .find(|shape| shape.name == property)
    else {
        if existing.is_some_and(Property::is_list) {
            return Some(StepFailure::SetsList);
        }
        let is_refused =
            existing.is_none() && node.is_some_and(|node| has_fixed_properties(kind, node));
        return is_refused.then_some(StepFailure::SetsUnknownProperty);
    };
    if shape.is_list {
        Some(StepFailure::SetsList)
    } else if shape.ty == ValueType::Date && value.parse::<jiff::Timestamp>().is_err() {
        Some(StepFailure::SetsInvalidDate)
    } else {
        None
    }
}

/// An external user or group takes any property, and so may a node with a mixin.
fn has_fixed_properties(kind: NodeKind, node: &ConfigNode) -> bool {
    !kind.declared_properties().is_empty()
        && node.primary_type() == kind.primary_type().as_deref()
        && node.values(MIXIN_TYPES).is_empty()
}

fn kind_at(root: &Arc<ConfigNode>, path: &NodePath) -> NodeKind {
    match NodeKind::at(root, path) {
        Some((kind, _)) => kind,
        None => kind_suggested_by(path),
    }
}

fn kind_suggested_by(path: &NodePath) -> NodeKind {
    if let Some(kind) = kind_of_standard_folder(path).filter(|kind| *kind != ItemKind::Domain) {
        return NodeKind::Item(kind);
    }
    let from_domain_folder = path
        .segments()
        .skip_while(|name| !name.ends_with(":domains") && *name != "domains");
    match from_domain_folder.count() {
        2 => NodeKind::Item(ItemKind::Domain),
        // It may be a domainrule too, but that has no property that an authrole lacks.
        3 => NodeKind::Authrole,
        4 => NodeKind::Facet,
        _ => NodeKind::Other,
    }
}
