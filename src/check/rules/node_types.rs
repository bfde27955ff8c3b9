//! Holds each security node against its node type: its place, its name and its properties.

use rustc_hash::FxHashSet;

use crate::check::checker::{Checker, did_you_mean};
use crate::check::finding::{Finding, Fix};
use crate::check::rule::{Rule, Severity};
use crate::content::{PrefixRegistration, Prefixes};
use crate::hcm::{ConfigNode, MIXIN_TYPES, NodePath, Origin, Property};
use crate::model::{ItemKind, NodeKind, PropertyShape, names, prop};

/// The search for a mistyped name looks at no more siblings than this.
const MOST_SIBLINGS_SEARCHED: usize = 2000;

/// A node with its place in the tree.
struct PlacedNode<'n> {
    path: NodePath,
    kind: NodeKind,
    node: &'n ConfigNode,
}

impl<'n> PlacedNode<'n> {
    fn child(&self, node: &'n ConfigNode) -> Self {
        Self {
            path: self.path.child(&node.name),
            kind: self.kind.of_child(node),
            node,
        }
    }

    /// Reports a finding about this node. `message` is given the node in words.
    fn report<'c>(
        &self,
        checker: &'c mut Checker<'_>,
        rule: Rule,
        origin: Origin,
        name: &str,
        message: impl FnOnce(String) -> String,
    ) -> &'c mut Finding {
        let message = message(checker.model.describe(&self.path));
        checker
            .report(rule, origin, name, message)
            .on(self.path.clone())
    }
}

pub fn check(checker: &mut Checker<'_>) {
    let root = PlacedNode {
        path: NodePath::root(),
        kind: NodeKind::Other,
        node: &checker.model.config.root,
    };
    check_descendants(checker, &root);
}

/// Checks the node at a path, if there is one, and not its children.
pub fn check_node_at(checker: &mut Checker<'_>, path: &NodePath) {
    if let Some(parent_path) = path.parent()
        && let Some((kind, node)) = checker.model.kind_at(&parent_path)
        && let Some(child) = node.child(path.name())
    {
        let parent = PlacedNode {
            path: parent_path,
            kind,
            node,
        };
        check_node(checker, &parent, &parent.child(child));
    }
}

fn check_descendants(checker: &mut Checker<'_>, parent: &PlacedNode<'_>) {
    for node in &parent.node.children {
        let child = parent.child(node);
        check_node(checker, parent, &child);
        check_descendants(checker, &child);
    }
}

fn check_node(checker: &mut Checker<'_>, parent: &PlacedNode<'_>, child: &PlacedNode<'_>) {
    check_place(checker, parent, child);
    if child.kind == NodeKind::Other {
        return;
    }
    for property in child.node.properties.iter() {
        if property.has_values() && checker.is_in_project(property.origin) {
            check_property(checker, child, property);
        }
    }
    if child.node.is_partial() {
        // Only the top of a subtree that no loaded module creates is reported.
        if !parent.node.is_partial() || parent.kind == NodeKind::Other {
            report_partly_known(checker, parent, child);
        }
    } else {
        check_prefix(checker, child);
        check_mandatory_properties(checker, child);
    }
}

fn check_place(checker: &mut Checker<'_>, parent: &PlacedNode<'_>, child: &PlacedNode<'_>) {
    let Some(declared) = child.node.primary_type().and_then(NodeKind::of_type) else {
        return;
    };
    // A parent whose type is not known may well hold the child.
    let is_parent_unknown = parent.kind == NodeKind::Other && parent.node.is_partial();
    if declared == child.kind || is_parent_unknown {
        return;
    }
    if let Some(origin) = checker.origin_in_project(child.node) {
        let name = &child.node.name;
        let message = format!(
            "{name} has the type of a {}, which is not allowed in {}",
            declared.name(),
            parent.path
        );
        checker.report(Rule::MisplacedNode, origin, name, message);
    }
}

fn report_partly_known(checker: &mut Checker<'_>, parent: &PlacedNode<'_>, child: &PlacedNode<'_>) {
    let Some(origin) = checker.origin_in_project(child.node) else {
        return;
    };
    let name = names::decode(&child.node.name);
    let siblings = parent.node.children.iter();
    let created = siblings
        .filter(|sibling| !sibling.is_partial())
        .take(MOST_SIBLINGS_SEARCHED)
        .map(|sibling| sibling.name.as_str());
    let message = format!(
        "{} {name} is changed here, but no loaded module creates it{}",
        child.kind.name(),
        did_you_mean(names::nearest(&name, created))
    );
    checker
        .report(Rule::PartlyKnown, origin, &name, message)
        .on(child.path.clone());
}

fn check_prefix(checker: &mut Checker<'_>, placed: &PlacedNode<'_>) {
    let name = &placed.node.name;
    let Some(prefix) = Prefixes::prefix_in(name) else {
        return;
    };
    let Some(origin) = checker.origin_in_project(placed.node) else {
        return;
    };
    let (severity, state) = match checker.model.prefixes.registration(prefix) {
        PrefixRegistration::No => (Severity::Error, "is not registered"),
        PrefixRegistration::Unknown => (Severity::Warning, "no loaded module registers"),
        PrefixRegistration::Presumed | PrefixRegistration::Yes => return,
    };
    let finding = placed.report(checker, Rule::UnregisteredPrefix, origin, name, |node| {
        format!("the name of {node} has the prefix {prefix}, which {state}")
    });
    finding.severity = severity;
}

fn check_mandatory_properties(checker: &mut Checker<'_>, placed: &PlacedNode<'_>) {
    let Some(last) = placed.node.definitions.last() else {
        return;
    };
    if !checker.is_in_project(last.origin) {
        return;
    }
    for shape in placed
        .kind
        .declared_properties()
        .iter()
        .filter(|shape| shape.mandatory)
    {
        let name = shape.name;
        if !placed.node.property(name).is_some_and(Property::has_values) {
            placed.report(checker, Rule::MissingProperty, last.origin, name, |node| {
                format!("{node} has no {name}, which is mandatory")
            });
        }
    }
}

fn check_property(checker: &mut Checker<'_>, placed: &PlacedNode<'_>, property: &Property) {
    let shapes = placed.kind.declared_properties();
    match shapes
        .iter()
        .find(|shape| shape.name == property.name.as_str())
    {
        Some(shape) => {
            check_type(checker, placed, shape, property);
            check_repeats(checker, placed, shape.name, property);
        }
        None => check_unknown_property(checker, placed, property),
    }
}

fn check_type(
    checker: &mut Checker<'_>,
    placed: &PlacedNode<'_>,
    shape: &PropertyShape,
    property: &Property,
) {
    let Some(values) = property.values() else {
        return;
    };
    let name = shape.name;
    let has_wrong_type = values.ty != shape.ty && !values.items.is_empty();
    let problem = if values.is_list != shape.is_list || has_wrong_type {
        let number = if shape.is_list {
            "a list of"
        } else {
            "a single"
        };
        format!(
            "is {}; it must be {number} {}",
            values.describe_type(),
            shape.ty.name()
        )
    } else if name == prop::TYPE
        && !matches!(property.text(), Some("String" | "Name" | "Reference"))
    {
        "must be String, Name or Reference".to_owned()
    } else {
        return;
    };
    placed.report(checker, Rule::WrongType, property.origin, name, |node| {
        format!("{name} of {node} {problem}")
    });
}

fn check_repeats(
    checker: &mut Checker<'_>,
    placed: &PlacedNode<'_>,
    name: &'static str,
    property: &Property,
) {
    let values = property.items();
    let lists_names = ItemKind::named_by(name).is_some() || name == prop::PRIVILEGES;
    if !lists_names || values.len() < 2 {
        return;
    }
    let mut seen = FxHashSet::default();
    for value in values {
        let text = &value.text;
        // Only a repeat within one source counts: a later module may restate what it relies on.
        let is_repeat = !seen.insert((text, value.origin.source));
        if is_repeat && checker.is_in_project(value.origin) {
            let finding = placed.report(checker, Rule::RepeatedItem, value.origin, text, |node| {
                format!(
                    "{node} lists {text} more than once in its {}",
                    prop::short(name)
                )
            });
            finding.with_fix(Fix::RemoveRepeats { property: name });
        }
    }
}

fn check_unknown_property(checker: &mut Checker<'_>, placed: &PlacedNode<'_>, property: &Property) {
    let (name, shapes) = (property.name.as_str(), placed.kind.declared_properties());
    if !name.starts_with("hipposys:") || shapes.is_empty() || allows_other_properties(placed.node) {
        return;
    }
    let known = shapes.iter().map(|shape| prop::short(shape.name));
    let meant = names::nearest(prop::short(name), known).map(|short| format!("hipposys:{short}"));
    placed.report(
        checker,
        Rule::UnknownProperty,
        property.origin,
        name,
        |node| {
            format!(
                "{node} has {name}, which its node type does not have{}",
                did_you_mean(meant)
            )
        },
    );
}

/// An external type, a project's own type and a mixin can each add properties.
fn allows_other_properties(node: &ConfigNode) -> bool {
    let has_other_type = node
        .primary_type()
        .is_some_and(|name| name.contains(":external") || NodeKind::of_type(name).is_none());
    has_other_type || !node.values(MIXIN_TYPES).is_empty()
}
