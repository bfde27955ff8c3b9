//! Compares two servers as they are, in the parts that are known of both.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::drift::{BOOKKEEPING, meaningful_values};
use super::model_diff::{ModelDiff, SECURITY_SETTINGS};
use crate::hcm::{
    ConfigNode, MIXIN_TYPES, NodePath, PRIMARY_TYPE, Property, PropertyValue, ServerOrigin,
    TypedValues,
};
use crate::model::{Model, NodeKind, prop};
use crate::server::{
    Bootstrap, Export, Release, Server, ServerSnapshot, UNUSABLE_PASSWORD, WITHHELD,
    autocreated_properties,
};

/// What is known of one server.
pub enum KnownServer {
    /// All security nodes, from a snapshot.
    Whole(Arc<Model>),
    Exported(Vec<Export>),
}

pub struct ServerComparison {
    pub diff: ModelDiff,
    /// The parts that were compared. `None` if both servers are known whole.
    pub compared: Option<Vec<NodePath>>,
    /// The parts that the exports of only one side have.
    pub skipped: Vec<NodePath>,
}

impl ServerComparison {
    /// `deployed` is what a server is taken to run where neither side says more.
    pub fn between(old: &KnownServer, new: &KnownServer, deployed: &Release) -> Self {
        // Both sides get the same surroundings, so that only the common parts can differ.
        let (surroundings, compared, skipped) = match (old, new) {
            (KnownServer::Whole(model), KnownServer::Whole(_)) => {
                (Arc::clone(model), None, Vec::new())
            }
            (KnownServer::Whole(model), KnownServer::Exported(exports))
            | (KnownServer::Exported(exports), KnownServer::Whole(model)) => {
                (Arc::clone(model), Some(security_parts(exports)), Vec::new())
            }
            (KnownServer::Exported(old), KnownServer::Exported(new)) => {
                let release = deployed.clone().without_snapshot();
                let both = Server::new(release, &[&old[..], new].concat(), Bootstrap::True);
                let [old, new] = [old, new].map(|exports| security_parts(exports));
                let (common, skipped): (BTreeSet<_>, BTreeSet<_>) = (old.union(&new).cloned())
                    .partition(|part| is_covered(part, &old) && is_covered(part, &new));
                (both.model(), Some(common), Vec::from_iter(skipped))
            }
        };
        let compared = compared.map(outermost);
        let cleaner = Cleaner {
            is_snapshot_against_exports: matches!(old, KnownServer::Whole(_))
                != matches!(new, KnownServer::Whole(_)),
        };
        let [old, new] = [old, new].map(|side| {
            let (config, root) = match side {
                KnownServer::Whole(model) => (&model.config, Arc::clone(&model.config.root)),
                KnownServer::Exported(exports) => {
                    let parts = compared.as_deref().unwrap_or_default();
                    let config = &surroundings.config;
                    (config, with_parts(&config.root, exports, parts))
                }
            };
            let root = cleaner.cleaned(&NodePath::root(), NodeKind::Other, &root);
            Arc::new(Model::new(config.with_root(root)))
        });
        Self {
            diff: ModelDiff::between(&old, &new),
            compared,
            skipped,
        }
    }
}

/// The topmost security nodes in these exports.
fn security_parts(exports: &[Export]) -> BTreeSet<NodePath> {
    let mut parts = BTreeSet::new();
    let mut pending: Vec<_> = (exports.iter())
        .map(|export| (export.path.clone(), &export.node))
        .collect();
    while let Some((path, node)) = pending.pop() {
        let has_security_type = node.primary_type().and_then(NodeKind::of_type).is_some();
        if has_security_type || path.is_within(SECURITY_SETTINGS) {
            parts.insert(path);
        } else {
            pending.extend((node.children.iter()).map(|child| (path.child(&child.name), child)));
        }
    }
    parts
}

fn is_covered(path: &NodePath, parts: &BTreeSet<NodePath>) -> bool {
    parts.contains(path) || path.ancestors().any(|above| parts.contains(&above))
}

fn outermost(parts: BTreeSet<NodePath>) -> Vec<NodePath> {
    let is_outermost = |part: &&NodePath| !part.ancestors().any(|above| parts.contains(&above));
    parts.iter().filter(is_outermost).cloned().collect()
}

/// The tree with these parts as the exports have them.
fn with_parts(root: &Arc<ConfigNode>, exports: &[Export], parts: &[NodePath]) -> Arc<ConfigNode> {
    // Where exports overlap, the one of the smaller part counts.
    let mut exports: Vec<_> = exports.iter().collect();
    exports.sort_by_key(|export| export.path.depth());
    let mut exported = ConfigNode::unknown("");
    for export in exports {
        exported = exported.with_descendant(&export.path, Some(Arc::clone(&export.node)));
    }
    let mut root = Arc::clone(root);
    for part in parts {
        root = root.with_descendant(part, exported.descendant(part).cloned());
    }
    root
}

/// Takes out of a tree all that two servers with the same security can still differ in.
struct Cleaner {
    /// A snapshot lacks some of what exports have.
    is_snapshot_against_exports: bool,
}

impl Cleaner {
    fn cleaned(&self, path: &NodePath, kind: NodeKind, node: &ConfigNode) -> Arc<ConfigNode> {
        let is_security_node = kind != NodeKind::Other || path.is_within(SECURITY_SETTINGS);
        let mut children = Vec::new();
        for child in &node.children {
            let is_unread = self.is_snapshot_against_exports
                && (child.primary_type()).is_some_and(|ty| !ty.starts_with("hipposys:"));
            if !(is_security_node && is_unread) {
                children.push(self.cleaned(&path.child(&child.name), kind.of_child(child), child));
            }
        }
        if !is_security_node {
            return node.with_contents(Arc::clone(&node.properties), children.into());
        }
        let mut properties = Vec::new();
        for property in node.properties.iter() {
            if self.is_compared(&property.name) {
                properties.extend(cleaned_property(kind, property));
            }
        }
        for default in autocreated_properties(kind) {
            if properties.iter().all(|own| own.name != default.name) {
                let origin = ServerOrigin::Server.origin();
                let text = default.value.into();
                let value = TypedValues::single(default.value_type, PropertyValue { text, origin });
                properties.push(Property::new(default.name, origin, value));
            }
        }
        node.with_contents(properties.into(), children.into())
    }

    fn is_compared(&self, name: &str) -> bool {
        if self.is_snapshot_against_exports
            && !ServerSnapshot::PROPERTIES.contains(&name)
            && ![PRIMARY_TYPE, prop::PASSWORD, prop::PASSKEY].contains(&name)
        {
            return false;
        }
        let is_kept_by_repository =
            name.starts_with("jcr:") && ![PRIMARY_TYPE, MIXIN_TYPES].contains(&name);
        !is_kept_by_repository && !BOOKKEEPING.contains(&name) && name != prop::PREVIOUS_PASSWORDS
    }
}

/// A list is sorted, and of a secret only its presence stays. `None` if the property says nothing.
fn cleaned_property(kind: NodeKind, property: &Property) -> Option<Property> {
    let mut texts = meaningful_values(property);
    if property.name == prop::VALUE {
        // A facet can ask for an empty value.
        texts.extend(property.text());
    }
    let is_secret = kind.must_hide(property);
    let origin = property.origin;
    let mut items = Vec::new();
    for text in texts {
        let is_withheld = is_secret && !matches!(text, "jvm://" | UNUSABLE_PASSWORD);
        let text = if is_withheld { WITHHELD } else { text }.into();
        items.push(PropertyValue { text, origin });
    }
    let values = TypedValues {
        items,
        ..*property.values()?
    };
    (!values.items.is_empty()).then(|| Property::new(&property.name, origin, values))
}
