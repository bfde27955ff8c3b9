//! Finds `.meta:delete` on the path of a property. brXM takes that for the path of a node, logs
//! that there is none, and leaves the property as it is.

use crate::check::checker::Checker;
use crate::check::rule::Rule;
use crate::hcm::{NodeDefinition, NodePath};
use crate::model::{Model, prop};

/// No node has one of these names, so they are properties even where the parent is not known.
const GRANTING_PROPERTIES: [&str; 5] = [
    prop::GROUPS,
    prop::MEMBERS,
    prop::USERROLE,
    prop::USERROLES,
    prop::USERS,
];

pub fn check(checker: &mut Checker<'_>) {
    let model = checker.model;
    for source in model.config.sources() {
        for definition in &source.definitions {
            if checker.is_in_project(definition.node.origin)
                && let Some(parent) = definition.root().parent()
            {
                check_definition(checker, &parent, &definition.node);
            }
        }
    }
}

fn check_definition(checker: &mut Checker<'_>, parent: &NodePath, definition: &NodeDefinition) {
    let name = &definition.name;
    if definition.delete && is_property(checker.model, parent, name) {
        let message = format!(
            "brXM ignores this .meta:delete: {name} is a property of {}, and not a node",
            checker.model.describe(parent)
        );
        checker
            .report(Rule::DeleteOfProperty, definition.origin, name, message)
            .on(parent.clone());
    }
    if !definition.children.is_empty() {
        let path = parent.child(name);
        for child in &definition.children {
            check_definition(checker, &path, child);
        }
    }
}

/// A node can have a child and a property of one name. The deletion is then the child's.
fn is_property(model: &Model, parent: &NodePath, name: &str) -> bool {
    let Some(node) = model.config.node(parent) else {
        return GRANTING_PROPERTIES.contains(&name);
    };
    if node.child_removed_at(name).is_some() {
        return false;
    }
    let is_declared = model.kind_at(parent).is_some_and(|(kind, _)| {
        let mut declared = kind.declared_properties().iter();
        declared.any(|property| property.name == name)
    });
    is_declared || node.property(name).is_some() || GRANTING_PROPERTIES.contains(&name)
}
