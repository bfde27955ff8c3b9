//! Holds each security node against its node type.

use rustc_hash::FxHashSet;

use super::checker::Checker;
use super::finding::Fix;
use crate::check::rule::{Rule, Severity};
use crate::content::{Prefixes, Registration};
use crate::hcm::{List, MIXIN_TYPES, Node, NodePath, Property};
use crate::model::{Kind, NodeKind, Shape, names, prop};

impl Checker<'_> {
    pub(super) fn shapes(&mut self) {
        self.children(&NodePath::root(), NodeKind::Other, &self.model.config.root);
    }

    pub(super) fn shape_at(&mut self, path: &NodePath) {
        let Some(parent) = path.parent() else { return };
        if let Some((kind, node)) = self.model.kind_at(&parent)
            && let Some(child) = node.child(path.name())
        {
            self.child(&parent, kind, node, child);
        }
    }

    fn children(&mut self, path: &NodePath, kind: NodeKind, node: &Node) {
        for child in &node.children {
            let child_kind = self.child(path, kind, node, child);
            if !child.children.is_empty() {
                self.children(&path.child(&child.name), child_kind, child);
            }
        }
    }

    /// Checks one child of the node at a path, and gives its kind.
    fn child(&mut self, path: &NodePath, kind: NodeKind, node: &Node, child: &Node) -> NodeKind {
        let child_kind = kind.of_child(child);
        let declared = child.primary_type().and_then(NodeKind::of_type);
        if let Some(declared) = declared.filter(|declared| *declared != child_kind)
            && let Some(origin) = child.origin().filter(|origin| self.is_ours(*origin))
            && (kind != NodeKind::Other || !node.is_partial())
        {
            let message = format!(
                "{} has the type of a {}, which {path} cannot hold",
                child.name,
                declared.name()
            );
            self.report(Rule::MisplacedNode, origin, &child.name, message);
        }
        if child_kind != NodeKind::Other {
            self.node(
                path,
                child_kind,
                child,
                node.is_partial() && kind != NodeKind::Other,
            );
        }
        child_kind
    }

    fn node(&mut self, parent: &NodePath, kind: NodeKind, node: &Node, within_partial: bool) {
        let path = || parent.child(&node.name);
        for property in node
            .properties
            .iter()
            .filter(|property| property.has_values())
        {
            match kind
                .shapes()
                .iter()
                .find(|shape| shape.name == property.name)
            {
                _ if !self.is_ours(property.origin) => {}
                Some(shape) => {
                    self.property(&path, shape, property);
                    if !self.wants_only_errors {
                        self.repeats(&path, shape.name, property.items());
                    }
                }
                None => self.unknown_property(&path, kind, node, property),
            }
        }
        if node.is_partial() {
            if let Some(origin) = node
                .origin()
                .filter(|origin| self.is_ours(*origin) && !within_partial)
            {
                let name = names::decode(&node.name);
                let siblings = self
                    .model
                    .config
                    .node(parent)
                    .into_iter()
                    .flat_map(|parent| &parent.children);
                let known = siblings
                    .filter(|sibling| !sibling.is_partial())
                    .take(2000)
                    .map(|it| it.name.as_str());
                let hint = names::nearest(&name, known)
                    .map(|it| format!("; did you mean {it}?"))
                    .unwrap_or_default();
                let message = format!(
                    "{} {name} is amended here, but no loaded module creates it{hint}",
                    kind.name()
                );
                self.report(Rule::PartlyKnown, origin, &name, message)
                    .on(path());
            }
            return;
        }
        self.prefix(&path, node);
        for shape in kind.shapes().iter().filter(|shape| shape.mandatory) {
            if node
                .property(shape.name)
                .is_none_or(|property| !property.has_values())
                && let Some(last) = node
                    .definitions
                    .last()
                    .filter(|last| self.is_ours(last.origin))
            {
                let message = format!(
                    "{} has no {}, which is mandatory",
                    self.model.describe(&path()),
                    shape.name
                );
                self.report(Rule::MissingProperty, last.origin, shape.name, message)
                    .on(path());
            }
        }
    }

    fn prefix(&mut self, path: &dyn Fn() -> NodePath, node: &Node) {
        let Some(prefix) = Prefixes::prefix_in(&node.name) else {
            return;
        };
        let Some(origin) = node.origin().filter(|origin| self.is_ours(*origin)) else {
            return;
        };
        let (severity, state) = match self.model.prefixes.registration(prefix) {
            Registration::No => (Severity::Error, "is not registered"),
            Registration::Unknown => (Severity::Warning, "no loaded module registers"),
            Registration::Presumed | Registration::Yes => return,
        };
        let message = format!(
            "the name of {} has the prefix {prefix}, which {state}",
            self.model.describe(&path())
        );
        self.report(Rule::UnregisteredPrefix, origin, &node.name, message)
            .on(path())
            .severity = severity;
    }

    fn property(&mut self, path: &dyn Fn() -> NodePath, shape: &Shape, property: &Property) {
        let Some(values) = property.values() else {
            return;
        };
        let name = shape.name;
        if values.is_list != shape.is_list || (values.ty != shape.ty && !values.items.is_empty()) {
            let wanted = format!(
                "{} {}",
                if shape.is_list {
                    "a list of"
                } else {
                    "a single"
                },
                shape.ty.name()
            );
            let message = format!(
                "{name} of {} is {}; it must be {wanted}",
                self.model.describe(&path()),
                values.shape()
            );
            self.report(Rule::WrongType, property.origin, name, message)
                .on(path());
        } else if name == prop::TYPE
            && !matches!(property.text(), Some("String" | "Name" | "Reference"))
        {
            let message = format!(
                "{name} of {} must be String, Name or Reference",
                self.model.describe(&path())
            );
            self.report(Rule::WrongType, property.origin, name, message)
                .on(path());
        }
    }

    fn repeats(&mut self, path: &dyn Fn() -> NodePath, name: &'static str, values: List<'_>) {
        if values.len() < 2 || (Kind::named_by(name).is_none() && name != prop::PRIVILEGES) {
            return;
        }
        // Only within one list: a later module may well restate what it relies on.
        let mut seen = FxHashSet::default();
        for value in values
            .iter()
            .filter(|value| !seen.insert((&value.text, value.origin.source)))
        {
            if self.is_ours(value.origin) {
                let holder = self.model.describe(&path());
                let message = format!(
                    "{holder} lists {} more than once in its {}",
                    value.text,
                    prop::short(name)
                );
                self.report(Rule::RepeatedItem, value.origin, &value.text, message)
                    .on(path())
                    .fix = Some(Fix::RemoveRepeats { property: name });
            }
        }
    }

    fn unknown_property(
        &mut self,
        path: &dyn Fn() -> NodePath,
        kind: NodeKind,
        node: &Node,
        property: &Property,
    ) {
        let name = &property.name;
        let is_open = || {
            node.primary_type()
                .is_some_and(|ty| ty.contains(":external") || NodeKind::of_type(ty).is_none())
                || !node.values(MIXIN_TYPES).is_empty()
        };
        if name.starts_with("hipposys:") && !kind.shapes().is_empty() && !is_open() {
            let nearest = names::nearest(
                prop::short(name),
                kind.shapes().iter().map(|shape| prop::short(shape.name)),
            );
            let hint = nearest
                .map(|nearest| format!("; did you mean hipposys:{nearest}?"))
                .unwrap_or_default();
            let message = format!(
                "{} has {name}, which its node type does not have{hint}",
                self.model.describe(&path())
            );
            self.report(Rule::UnknownProperty, property.origin, name, message)
                .on(path());
        }
    }
}
