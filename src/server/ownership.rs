//! Tells which nodes and properties belong to the server, so that a deployment leaves them alone.

use crate::hcm::{Category, Config, ConfigNode, NodePath, PRIMARY_TYPE, Site, ValueType};
use crate::model::{ItemKind, NodeKind, prop};

/// Whether a deployment leaves the server's value of a property alone.
///
/// If a missing dependency creates the node, this guesses that it has brXM's usual categories.
pub fn is_server_owned(kind: NodeKind, node: &ConfigNode, property: &str) -> bool {
    match declared_category(node, property) {
        Some(category) => category == Category::System,
        None => {
            let is_usually_system = kind.has_system_list(property)
                || matches!(property, prop::PASSWORD | prop::USERROLE);
            node.is_partial() && is_usually_system
        }
    }
}

fn declared_category(node: &ConfigNode, property: &str) -> Option<Category> {
    // A deleted property has no category of its own, but the one that was declared before still counts.
    node.property(property)?.category.or_else(|| {
        let mut definitions = node.definitions.iter().rev();
        definitions.find_map(|definition| definition.property(property)?.category)
    })
}

/// Whether a full bootstrap leaves a node on the server that this configuration lacks.
pub fn survives_full_bootstrap(config: &Config, path: &NodePath) -> bool {
    let Some(parent) = path.parent().and_then(|parent| config.node(&parent)) else {
        return false;
    };
    let is_deleted = config.root.has_delete_directive_for(path);
    let has_left_config = parent.child_removed_at(path.name()).is_some() && !is_deleted;
    let may_come_from_dependency = parent.is_partial() && !is_deleted;
    let parent_keeps_undeclared = parent
        .residual_category()
        .is_some_and(|category| category != Category::Config);
    is_never_removed(path) || has_left_config || may_come_from_dependency || parent_keeps_undeclared
}

/// brXM removes no node at or below `/hst:hst`.
pub fn is_never_removed(path: &NodePath) -> bool {
    path.is_within(Site::ROOT_PLACEHOLDER)
}

/// A mandatory property that the repository fills in when it creates a node.
pub struct AutocreatedProperty {
    pub name: &'static str,
    pub value_type: ValueType,
    pub value: &'static str,
}

pub fn autocreated_properties(kind: NodeKind) -> &'static [AutocreatedProperty] {
    const ACTIVE: AutocreatedProperty = AutocreatedProperty {
        name: prop::ACTIVE,
        value_type: ValueType::Boolean,
        value: "true",
    };
    const PROVIDER: AutocreatedProperty = AutocreatedProperty {
        name: prop::PROVIDER,
        value_type: ValueType::String,
        value: "internal",
    };
    const EQUALS: AutocreatedProperty = AutocreatedProperty {
        name: prop::EQUALS,
        value_type: ValueType::Boolean,
        value: "true",
    };
    match kind {
        NodeKind::Item(ItemKind::User) => &[ACTIVE, PROVIDER],
        NodeKind::Item(ItemKind::Group) => &[PROVIDER],
        NodeKind::Facet => &[EQUALS],
        NodeKind::Item(ItemKind::Userrole | ItemKind::Role | ItemKind::Domain)
        | NodeKind::Folder(_)
        | NodeKind::Authrole
        | NodeKind::Rule
        | NodeKind::Other => &[],
    }
}

/// Whether the repository refuses to remove a property from such a node.
pub fn is_mandatory(kind: NodeKind, property: &str) -> bool {
    let mut autocreated = autocreated_properties(kind).iter();
    let mut shapes = kind.declared_properties().iter();
    matches!(property, PRIMARY_TYPE | "jcr:uuid")
        || autocreated.any(|autocreated| autocreated.name == property)
        || shapes.any(|shape| shape.mandatory && shape.name == property)
}
