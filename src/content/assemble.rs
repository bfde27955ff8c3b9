//! Puts the nodes of the known tree together, one layer after another.

use std::sync::Arc;

use itertools::Itertools;

use super::node::{ContentNode, ContentProperty, KnownFrom, UUID};
use super::platform::{self, BuiltInNode};
use super::subtree::Subtree;
use crate::hcm::{self, Config, MIXIN_TYPES, Name, NodePath, Provenance, Site, ValueType};

/// The root has this identifier in every repository.
const ROOT_UUID: &str = "cafebabe-cafe-babe-cafe-babecafebabe";

/// The nodes that every repository has, with those of a site repeated for each site.
pub fn built_in_tree(config: &Config) -> ContentNode {
    let sites = config
        .modules
        .iter()
        .filter_map(|module| module.site.as_ref());
    let site_roots: Vec<_> = sites.map(Site::root).dedup().collect();
    let mut root = ContentNode::default();
    for built_in in platform::nodes() {
        let path = NodePath::new(built_in.path);
        match path.relative_to(Site::ROOT_PLACEHOLDER) {
            Some(in_site) => {
                for site_root in &site_roots {
                    add_built_in(node_at(&mut root, &site_root.join(in_site)), &built_in);
                }
            }
            None => add_built_in(node_at(&mut root, &path), &built_in),
        }
    }
    let uuid = property(UUID, ValueType::String, &[ROOT_UUID]);
    root.properties = root.properties.iter().cloned().chain([uuid]).collect();
    root
}

fn add_built_in(node: &mut ContentNode, built_in: &BuiltInNode) {
    node.known_from = KnownFrom::Platform;
    node.primary_type = Some(Name::new_static(built_in.primary_type));
    node.is_built_in = true;
    if !built_in.mixins.is_empty() {
        node.properties = Box::new([property(MIXIN_TYPES, ValueType::Name, &built_in.mixins)]);
    }
}

fn property(name: &'static str, ty: ValueType, values: &[&'static str]) -> ContentProperty {
    ContentProperty {
        name: Name::new_static(name),
        ty,
        values: Some(values.iter().copied().map(Name::new_static).collect()),
    }
}

/// Adds a node of the configuration, and all below it, to the same node of the known tree.
pub fn add_configured(node: &mut ContentNode, configured: &Arc<hcm::ConfigNode>, config: &Config) {
    if let Some(first) = configured.definitions.first() {
        if config.module(first.origin.module()).provenance == Provenance::Platform {
            node.known_from = KnownFrom::Platform;
        }
        // Of the platform's nodes, only the properties that bear on security are known.
        if node.known_from != KnownFrom::Platform {
            node.known_from = KnownFrom::Config(first.origin);
            node.is_fully_known = !configured.is_partial();
        }
        if let Some(primary_type) = configured.primary_type() {
            node.primary_type = Some(primary_type.into());
        }
        node.configured = Some(Arc::clone(configured));
        let built_in_mixins = node
            .properties
            .first_mut()
            .and_then(|first| first.values.as_mut());
        if let Some(mixins) = built_in_mixins {
            mixins.extend(configured.values(MIXIN_TYPES).texts().map(Name::new));
        }
    }
    for child in &configured.children {
        add_configured(node.child_or_insert(&child.name), child, config);
    }
}

/// The subtrees are in load order.
pub fn add_content(root: &mut ContentNode, mut subtrees: Vec<Subtree>) {
    // In order of path, a child is mostly inserted at the end. The sort is stable, because brXM keeps the first of two.
    subtrees.sort_by(|a, b| a.path.segments().cmp(b.path.segments()));
    for Subtree { path, node } in subtrees {
        import(node_at(root, &path), node);
    }
}

/// brXM imports content only where there is no node yet.
fn import(target: &mut ContentNode, mut content: ContentNode) {
    let content_children = std::mem::take(&mut content.children);
    if target.primary_type.is_none() && content.known_from != KnownFrom::Descendant {
        *target = ContentNode {
            name: target.name.clone(),
            children: std::mem::take(&mut target.children),
            ..content
        };
    }
    if target.children.is_empty() {
        target.children = content_children;
        return;
    }
    for child in content_children {
        import(target.child_or_insert(&child.name), child);
    }
}

/// An export stands for all at and below its root, whatever the checkout has there.
pub fn add_export(root: &mut ContentNode, export: Subtree) {
    let target = node_at(root, &export.path);
    *target = ContentNode {
        name: target.name.clone(),
        ..export.node
    };
}

/// Adds the nodes on the way that are missing.
fn node_at<'n>(root: &'n mut ContentNode, path: &NodePath) -> &'n mut ContentNode {
    path.segments().fold(root, ContentNode::child_or_insert)
}
