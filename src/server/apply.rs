//! Applies a new configuration to a repository that has an older one, as brXM does when it starts.
//!
//! Three trees take part: the baseline, which is the configuration that the server last got; the new configuration;
//! and what the server holds. `docs/server.md` has the rules as a table.

use std::collections::BTreeSet;
use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::ownership::{
    autocreated_properties, is_mandatory, is_never_removed, is_server_owned,
    survives_full_bootstrap,
};
use super::{Bootstrap, Release};
use crate::hcm::{
    Config, ConfigNode, Name, NodePath, Operation, Origin, Property, PropertyValue, Provenance,
    ServerOrigin, TypedValues, children_side_by_side,
};
use crate::model::{NodeKind, prop};

/// Something on the server that the configuration writes over or removes.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Overwrite {
    pub path: NodePath,
    /// `None` if the whole node is removed.
    pub property: Option<Name>,
}

pub struct AppliedConfig {
    pub root: Arc<ConfigNode>,
    pub overwrites: Vec<Overwrite>,
}

/// The tree of a server once it has started with the new configuration.
pub fn apply_config(
    deployed: &Release,
    new: &Config,
    server_root: &Arc<ConfigNode>,
    bootstrap: Bootstrap,
) -> AppliedConfig {
    let baseline = &deployed.model.config;
    let mut applier = ConfigApplier {
        baseline,
        new,
        bootstrap,
        overwrites: Vec::new(),
    };
    let root = applier.apply_node(&NodeVersions {
        path: NodePath::root(),
        kind: NodeKind::Other,
        baseline: Some(baseline.configured_root()),
        new: new.configured_root(),
        on_server: Some(server_root),
    });
    // brXM remembers the root of each content source that it has imported, and passes over it from then on.
    let imported_before: FxHashSet<_> = baseline.imports().iter().map(|each| each.root()).collect();
    let mut imports = new.imports();
    imports.retain(|import| {
        let root = import.root();
        !imported_before.contains(&root) && !deployed.has_applied(&root)
    });
    AppliedConfig {
        root: root.with_imported(&imports),
        overwrites: applier.overwrites,
    }
}

/// A node of the new configuration, with its counterparts in the other two trees.
struct NodeVersions<'n> {
    path: NodePath,
    kind: NodeKind,
    baseline: Option<&'n Arc<ConfigNode>>,
    new: &'n Arc<ConfigNode>,
    on_server: Option<&'n Arc<ConfigNode>>,
}

struct ConfigApplier<'c> {
    baseline: &'c Config,
    new: &'c Config,
    bootstrap: Bootstrap,
    overwrites: Vec<Overwrite>,
}

impl ConfigApplier<'_> {
    fn apply_node(&mut self, node: &NodeVersions<'_>) -> Arc<ConfigNode> {
        let mut properties = match node.on_server {
            Some(on_server) => on_server.properties.to_vec(),
            None if node.new.is_partial() => Vec::new(),
            None => autocreate(node.kind),
        };
        properties.retain(Property::has_values);
        for property in node.new.properties.iter() {
            self.write_property(node, property, &mut properties);
        }
        self.remove_properties(node, &mut properties);
        let children = self.apply_children(node);
        let result = node.on_server.unwrap_or(node.new);
        result.with_contents(properties.into(), children.into())
    }

    fn apply_children(&mut self, parent: &NodeVersions<'_>) -> Vec<Arc<ConfigNode>> {
        let mut children = Vec::new();
        let parents = [parent.baseline, Some(parent.new), parent.on_server];
        for [baseline, new, on_server] in children_side_by_side(parents) {
            match (new, on_server) {
                (Some(new), Some(on_server)) if self.can_skip(baseline, new, on_server) => {
                    children.push(Arc::clone(on_server));
                }
                // Someone deleted the node on the server, and that stands.
                (Some(_), None) if baseline.is_some() && self.bootstrap == Bootstrap::True => {}
                (Some(new), _) => children.push(self.apply_node(&NodeVersions {
                    path: parent.path.child(&new.name),
                    kind: parent.kind.of_child(new),
                    baseline,
                    new,
                    on_server,
                })),
                (None, Some(on_server)) => {
                    children.extend(self.apply_to_undeclared(parent, baseline, on_server));
                }
                (None, None) => {}
            }
        }
        children
    }

    /// Whether there is nothing to do at or below a node.
    fn can_skip(
        &self,
        baseline: Option<&Arc<ConfigNode>>,
        new: &Arc<ConfigNode>,
        on_server: &Arc<ConfigNode>,
    ) -> bool {
        let is_unchanged = baseline
            .is_some_and(|baseline| Arc::ptr_eq(baseline, new) || baseline.is_same_leaf_as(new));
        is_unchanged && (self.bootstrap == Bootstrap::True || Arc::ptr_eq(on_server, new))
    }

    /// What becomes of a node that the server has and the new configuration lacks.
    fn apply_to_undeclared(
        &mut self,
        parent: &NodeVersions<'_>,
        baseline: Option<&Arc<ConfigNode>>,
        on_server: &Arc<ConfigNode>,
    ) -> Option<Arc<ConfigNode>> {
        let path = parent.path.child(&on_server.name);
        let kind = parent.kind.of_child(on_server);
        let is_deleted = self.new.root.has_delete_directive_for(&path);
        if !is_deleted && baseline.is_some_and(|baseline| baseline.is_partial()) {
            // Only the project's amendment goes. The missing dependency still creates the node.
            return Some(self.apply_node(&NodeVersions {
                path,
                kind,
                baseline,
                new: &ConfigNode::unknown(&on_server.name),
                on_server: Some(on_server),
            }));
        }
        let is_removed = match self.bootstrap {
            Bootstrap::True => {
                let came_from_missing_dependency = is_deleted
                    && !self.baseline.is_complete()
                    && !self.baseline.root.has_delete_directive_for(&path);
                (baseline.is_some() || came_from_missing_dependency) && !is_never_removed(&path)
            }
            Bootstrap::Full => {
                // Outside the security nodes, too little of the platform is known to call a node undeclared.
                let is_undeclared = baseline.is_some() || kind != NodeKind::Other;
                is_undeclared && !survives_full_bootstrap(self.new, &path)
            }
        };
        if !is_removed {
            return Some(Arc::clone(on_server));
        }
        self.overwrites.push(Overwrite {
            path,
            property: None,
        });
        None
    }

    fn write_property(
        &mut self,
        node: &NodeVersions<'_>,
        new: &Property,
        on_server: &mut Vec<Property>,
    ) {
        let name = new.name.as_str();
        let old = property_with_values(node.baseline, name);
        let is_unchanged = old.is_some_and(|old| old.values() == new.values());
        if !new.has_values() || (is_unchanged && self.bootstrap == Bootstrap::True) {
            return;
        }
        let position = on_server.iter().position(|other| other.name == name);
        if new.adds_new_values || (node.new.is_partial() && is_amendment(node.kind, new)) {
            let current = position.map(|position| &on_server[position]);
            if let Some(extended) = with_new_values(new, old, current) {
                on_server.retain(|other| other.name != name);
                on_server.push(extended);
            }
            return;
        }
        // The built-in platform words its own descriptions, which no server gets.
        let is_built_in_description = name == prop::DESCRIPTION && self.is_platform(new.origin);
        let is_owned = is_built_in_description || is_server_owned(node.kind, node.new, name);
        match position {
            None => on_server.push(new.clone()),
            Some(_) if is_owned => {}
            Some(position) => on_server[position] = new.clone(),
        }
        if !is_owned {
            self.record_overwrite(node, name);
        }
    }

    fn remove_properties(&mut self, node: &NodeVersions<'_>, on_server: &mut Vec<Property>) {
        // The real server may have a property of the baseline even where none is known here.
        let in_baseline = node.baseline.iter().flat_map(|old| old.properties.iter());
        let mut removed = BTreeSet::new();
        for property in on_server.iter().chain(in_baseline) {
            if self.removes_property(node, property.name.as_str()) {
                removed.insert(property.name.clone());
            }
        }
        on_server.retain(|property| !removed.contains(property.name.as_str()));
        for name in &removed {
            self.record_overwrite(node, name);
        }
    }

    fn removes_property(&self, node: &NodeVersions<'_>, name: &str) -> bool {
        if property_with_values(Some(node.new), name).is_some()
            || is_server_owned(node.kind, node.new, name)
            || is_mandatory(node.kind, name)
        {
            return false;
        }
        if node.new.is_partial() {
            // The missing dependency may give the property a value, unless the project deletes it.
            let property = node.new.property(name);
            return property.is_some_and(|property| property.operation == Operation::Delete);
        }
        if property_with_values(node.baseline, name).is_some() {
            return true;
        }
        // The real platform may declare a description where the built-in one has none.
        let is_platform_description = name == prop::DESCRIPTION
            && (node.new.origin()).is_some_and(|origin| self.is_platform(origin));
        self.bootstrap == Bootstrap::Full
            && node.kind != NodeKind::Other
            && !is_platform_description
    }

    fn is_platform(&self, origin: Origin) -> bool {
        self.new.module(origin.module()).provenance == Provenance::Platform
    }

    /// A node that the deployment creates has nothing to overwrite.
    fn record_overwrite(&mut self, node: &NodeVersions<'_>, property: &str) {
        if node.on_server.is_some() {
            self.overwrites.push(Overwrite {
                path: node.path.clone(),
                property: Some(property.into()),
            });
        }
    }
}

fn property_with_values<'n>(node: Option<&'n Arc<ConfigNode>>, name: &str) -> Option<&'n Property> {
    let property = node?.property(name)?;
    property.has_values().then_some(property)
}

/// Whether a list is only the project's part of one that a missing dependency starts.
fn is_amendment(kind: NodeKind, property: &Property) -> bool {
    property.category.is_none()
        && (property.operation == Operation::Add || kind.has_system_list(property.name.as_str()))
}

/// The server's list with the values that neither it nor the baseline has, or `None` if it stays as it is.
fn with_new_values(
    new: &Property,
    old: Option<&Property>,
    on_server: Option<&Property>,
) -> Option<Property> {
    let current = on_server.map(Property::items).unwrap_or_default();
    let in_baseline = old.map(Property::items).unwrap_or_default();
    let known: FxHashSet<_> = current.texts().chain(in_baseline.texts()).collect();
    let mut values: Vec<_> = current.iter().cloned().collect();
    for value in new.items() {
        if !known.contains(value.text.as_str()) {
            values.push(value.clone());
        }
    }
    let is_first_declaration = old.is_none() && on_server.is_none();
    (is_first_declaration || values.len() > current.len()).then(|| new.with_items(values))
}

fn autocreate(kind: NodeKind) -> Vec<Property> {
    let origin = ServerOrigin::Server.origin();
    let mut properties = Vec::new();
    for default in autocreated_properties(kind) {
        let text = default.value.into();
        let values = TypedValues::single(default.value_type, PropertyValue { text, origin });
        properties.push(Property::new(default.name, origin, values));
    }
    properties
}
