//! Cuts a dependency's source down to the part that answers depend on.
//!
//! `--with` and the pin load the same excerpts, so they give the same answers. An excerpt keeps its line numbers.

use rustc_hash::FxHashMap;

use crate::hcm::{MIXIN_TYPES, NodePath, PRIMARY_TYPE, key};
use crate::model::{ItemKind, NodeKind, prop};
use crate::yaml::{self, MapEntry, Position, YamlNode};

const CMS_FRONTEND: &str = "/hippo:configuration/hippo:frontend/cms";
pub const PASSWORD_VALIDATORS: &str =
    "/hippo:configuration/hippo:frontend/cms/cms-services/passwordValidationService";
const SECURITY_PROVIDERS: &str = "/hippo:configuration/hippo:security";

/// Down to this depth every node is kept with its types, since facetrules and new domains refer to such nodes.
const DEPTH_OF_TYPED_NODES: usize = 3;
/// The same for the CMS's frontend, whose plugins a project may restrict to a userrole.
const DEPTH_OF_TYPED_PLUGINS: usize = 5;

/// A node with one of these properties requires a userrole or amends part of a domain, wherever it is.
const SECURITY_PROPERTIES: [&str; 8] = [
    prop::USERROLE,
    prop::ROLE,
    prop::USERS,
    prop::GROUPS,
    prop::FACET,
    prop::VALUE,
    prop::EQUALS,
    prop::FILTER,
];

/// These keys are kept on every node that is kept at all, since the merge needs them.
const STRUCTURE_KEYS: [&str; 5] = [
    key::DELETE,
    key::CATEGORY,
    PRIMARY_TYPE,
    MIXIN_TYPES,
    ".meta:residual-child-node-category",
];

/// Gives the value to keep for a property of the node at a path.
pub type ValueFilter = for<'t> fn(&NodePath, &MapEntry<'t>) -> YamlNode<'t>;

pub fn value_as_written<'t>(_: &NodePath, property: &MapEntry<'t>) -> YamlNode<'t> {
    property.value.clone()
}

/// `None` if nothing in the source is needed. Fails if the file is no source at all.
pub fn excerpt_of(bytes: &[u8], filter: ValueFilter) -> Result<Option<String>, yaml::TextError> {
    let no_source =
        || yaml::TextError::new(Position::START, "a source must start with `definitions:`");
    let (text, _) = yaml::decode(bytes.to_vec()).map_err(|(error, _)| error)?;
    let root = yaml::parse(&text)?.ok_or_else(no_source)?;
    let definitions = root.entry(key::DEFINITIONS).ok_or_else(no_source)?;
    if definitions.value.entries().is_none() {
        return Err(no_source());
    }
    let kept = filter_entries(definitions, |section| match section.name() {
        "namespace" => Some(section.clone()),
        key::CONFIG => filter_entries(section, |node| {
            excerpt_of_node(node, &NodePath::root(), false, filter)
        }),
        _ => None,
    });
    Ok(kept.map(|kept| yaml::reprint(&root.with_entries(vec![kept]))))
}

/// The mapping with what `keep` makes of each of its entries, or `None` if that is nothing.
fn filter_entries<'t>(
    mapping: &MapEntry<'t>,
    keep: impl Fn(&MapEntry<'t>) -> Option<MapEntry<'t>>,
) -> Option<MapEntry<'t>> {
    let entries = mapping.value.entries()?;
    // Of a repeated key the last counts, and an earlier one must not take its place.
    let last_index: FxHashMap<&str, usize> = entries.iter().map(MapEntry::name).zip(0..).collect();
    let mut kept = Vec::new();
    for (index, entry) in entries.iter().enumerate() {
        if last_index[entry.name()] == index {
            kept.extend(keep(entry));
        }
    }
    if kept.is_empty() {
        return None;
    }
    Some(MapEntry {
        key: mapping.key.clone(),
        value: mapping.value.with_entries(kept),
    })
}

fn is_kept_with_all_below(path: &NodePath, node: &YamlNode<'_>) -> bool {
    const KEPT_TREES: [&str; 3] = [SECURITY_PROVIDERS, PASSWORD_VALIDATORS, "/content"];
    let property = node.get(PRIMARY_TYPE);
    let primary_type = property.and_then(|value| value.get(key::VALUE).unwrap_or(value).text());
    primary_type.and_then(NodeKind::of_type).is_some()
        || path.segments().any(|name| name.ends_with(":domains"))
        || KEPT_TREES.iter().any(|root| path.is_within(root))
        || ItemKind::ALL
            .iter()
            .any(|kind| path.is_within(&kind.folder()))
}

fn excerpt_of_node<'t>(
    node: &MapEntry<'t>,
    parent: &NodePath,
    is_in_kept_tree: bool,
    filter: ValueFilter,
) -> Option<MapEntry<'t>> {
    let path = parent.join(node.name());
    let is_in_kept_tree = is_in_kept_tree || is_kept_with_all_below(&path, &node.value);
    let has_property = |name: &&str| node.value.get(name).is_some();
    let keeps_properties = is_in_kept_tree || SECURITY_PROPERTIES.iter().any(has_property);
    let filtered = |entry: &MapEntry<'t>| MapEntry {
        key: entry.key.clone(),
        value: filter(&path, entry),
    };

    let kept = filter_entries(node, |entry| {
        if entry.name().starts_with('/') {
            excerpt_of_node(entry, &path, is_in_kept_tree, filter)
        } else if keeps_properties {
            Some(filtered(entry))
        } else if STRUCTURE_KEYS.contains(&entry.name()) {
            Some(entry.clone())
        } else {
            None
        }
    });
    let Some(kept) = kept else {
        // An empty node is a definition too, and one that is no mapping is a problem to report.
        return is_in_kept_tree.then(|| filtered(node));
    };

    let typed_depth = if path.is_within(CMS_FRONTEND) {
        DEPTH_OF_TYPED_PLUGINS
    } else {
        DEPTH_OF_TYPED_NODES
    };
    let has_more_than_types = kept.value.entries()?.iter().any(|entry| {
        entry.name().starts_with('/') || [key::DELETE, key::CATEGORY].contains(&entry.name())
    });
    (keeps_properties || path.depth() <= typed_depth || has_more_than_types).then_some(kept)
}
