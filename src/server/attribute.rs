//! Gives each value on a server the line of YAML that has it, or says that none does.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::hcm::{Node, Origin, Property, Unwritten, Value, listed_among, only_in, side_by_side};

/// The same tree, in which every origin is one that the configuration of `new` can cite.
pub fn attributed(
    held: &Arc<Node>,
    new: Option<&Arc<Node>>,
    baseline: Option<&Arc<Node>>,
) -> Arc<Node> {
    let is_as_configured = new.is_some_and(|new| Arc::ptr_eq(new, held));
    let is_only_exported = new.is_none() && baseline.is_none();
    if is_as_configured || is_only_exported {
        return Arc::clone(held);
    }
    let children = side_by_side([Some(held), new, baseline]);
    let children: Vec<_> = children
        .filter_map(|[held, new, baseline]| Some(attributed(held?, new, baseline)))
        .collect();
    let valued = held
        .properties
        .iter()
        .filter(|property| property.has_values());
    let properties = valued
        .map(|property| with_origins(property, new, baseline))
        .collect();
    let configured = match new {
        Some(new) => Ok(&**new),
        None if baseline.is_some_and(|node| !node.is_partial()) => {
            Err(Unwritten::Dropped.definition())
        }
        None => Err(Unwritten::Server.definition()),
    };
    held.defined_as(configured, properties, children.into())
}

fn with_origins(
    held: &Property,
    new: Option<&Arc<Node>>,
    baseline: Option<&Arc<Node>>,
) -> Property {
    let written = new.and_then(|node| node.property(held.name.as_str()));
    let in_yaml = written.map(Property::items).unwrap_or_default();
    let lines: FxHashMap<_, _> = in_yaml
        .iter()
        .rev()
        .map(|value| (&value.text, value.origin))
        .collect();
    // A later definition can drop a value just as a later release can.
    let overridden = new
        .into_iter()
        .flat_map(|node| &node.definitions)
        .filter_map(|it| it.property(held.name.as_str()));
    let earlier = baseline
        .and_then(|node| node.property(held.name.as_str()))
        .into_iter()
        .chain(overridden);
    let lacking = only_in(held.items(), in_yaml)
        .into_iter()
        .map(|value| value.text.as_str());
    let once_written = listed_among(lacking, earlier.flat_map(Property::items));
    let unwritten = |origin: Origin| {
        Unwritten::of(origin.source).map_or(Unwritten::Server.origin(), |_| origin)
    };
    let value = |value: &Value| {
        let origin = match lines.get(&value.text) {
            Some(line) => *line,
            None if once_written.contains(value.text.as_str()) => {
                Unwritten::Dropped.at(unwritten(value.origin).at)
            }
            None => unwritten(value.origin),
        };
        Value {
            text: value.text.clone(),
            origin,
        }
    };
    let origin = written.map_or(unwritten(held.origin), |written| written.origin);
    let mut attributed = held.with_items(held.items().iter().map(value));
    (
        attributed.origin,
        attributed.category,
        attributed.adds_new_values,
    ) = (origin, None, false);
    attributed
}
