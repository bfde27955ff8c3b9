//! Gives each value on a server its origin: the line of YAML that has it, or the reason why none does.
//!
//! A predicted tree mixes values of the baseline, the new configuration and the exports. A model can cite only the
//! lines of its own configuration, so the origins are worked out again before the tree becomes a model.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::hcm::{
    ConfigNode, Origin, Property, PropertyValue, ServerOrigin, children_side_by_side,
};

/// The same tree, in which every origin is one that the configuration of `in_yaml` can cite.
pub fn with_citable_origins(
    on_server: &Arc<ConfigNode>,
    in_yaml: Option<&Arc<ConfigNode>>,
    baseline: Option<&Arc<ConfigNode>>,
) -> Arc<ConfigNode> {
    let is_as_configured = in_yaml.is_some_and(|in_yaml| Arc::ptr_eq(in_yaml, on_server));
    let is_only_exported = in_yaml.is_none() && baseline.is_none();
    if is_as_configured || is_only_exported {
        return Arc::clone(on_server);
    }
    let mut children = Vec::new();
    for [child, in_yaml, baseline] in children_side_by_side([Some(on_server), in_yaml, baseline]) {
        if let Some(child) = child {
            children.push(with_citable_origins(child, in_yaml, baseline));
        }
    }
    let mut properties = Vec::new();
    for property in on_server.properties.iter() {
        if property.has_values() {
            properties.push(property_with_origins(property, in_yaml, baseline));
        }
    }
    let was_in_yaml = baseline.is_some_and(|node| !node.is_partial());
    let definitions = match in_yaml {
        Some(in_yaml) => Ok(in_yaml.as_ref()),
        None if was_in_yaml => Err(ServerOrigin::Dropped.definition()),
        None => Err(ServerOrigin::Server.definition()),
    };
    on_server.with_definitions_and_contents(definitions, properties.into(), children.into())
}

fn property_with_origins(
    on_server: &Property,
    in_yaml: Option<&Arc<ConfigNode>>,
    baseline: Option<&Arc<ConfigNode>>,
) -> Property {
    let name = on_server.name.as_str();
    let written = in_yaml.and_then(|node| node.property(name));
    let mut lines = FxHashMap::default();
    for value in written.map(Property::items).unwrap_or_default() {
        lines.entry(&value.text).or_insert(value.origin);
    }
    let mut once_written = None;
    let mut values = Vec::new();
    for value in on_server.items() {
        let origin = lines.get(&value.text).copied().unwrap_or_else(|| {
            let origin = outside_yaml(value.origin);
            let once_written =
                once_written.get_or_insert_with(|| values_once_written(name, in_yaml, baseline));
            if once_written.contains(value.text.as_str()) {
                ServerOrigin::Dropped.origin_at(origin.at)
            } else {
                origin
            }
        });
        let text = value.text.clone();
        values.push(PropertyValue { text, origin });
    }
    let mut property = on_server.with_items(values);
    property.origin = written.map_or(outside_yaml(on_server.origin), |written| written.origin);
    // Categories are a matter of the YAML. A repository has none.
    property.category = None;
    property.adds_new_values = false;
    property
}

/// A later definition can drop a value just as a later release can, so this looks at both.
fn values_once_written<'n>(
    property: &str,
    in_yaml: Option<&'n Arc<ConfigNode>>,
    baseline: Option<&'n Arc<ConfigNode>>,
) -> FxHashSet<&'n str> {
    let mut texts = FxHashSet::default();
    if let Some(baseline) = baseline {
        texts.extend(baseline.values(property).texts());
    }
    for definition in in_yaml.into_iter().flat_map(|node| &node.definitions) {
        if let Some(defined) = definition.property(property) {
            texts.extend(defined.items().texts());
        }
    }
    texts
}

/// An origin in an export or a migration stays. A line of another configuration cannot be cited.
fn outside_yaml(origin: Origin) -> Origin {
    if ServerOrigin::of(origin.source).is_some() {
        origin
    } else {
        ServerOrigin::Server.origin()
    }
}
