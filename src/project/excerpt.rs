//! The part of a dependency's source that bears on the answers. `--with` and a pin load the same, so they agree.

use crate::hcm::{MIXIN_TYPES, NodePath, PRIMARY_TYPE, key};
use crate::model::{Kind, NodeKind, prop};
use crate::yaml::{self, Entry, Node};

const CMS: &str = "/hippo:configuration/hippo:frontend/cms";
pub const VALIDATORS: &str =
    "/hippo:configuration/hippo:frontend/cms/cms-services/passwordValidationService";
const PROVIDERS: &str = "/hippo:configuration/hippo:security";

/// Down to here every node is kept with its types, since rules and new domains refer to such nodes.
const TOP_LEVELS: usize = 3;
/// The same for the CMS, whose plugins a project may gate.
const PLUGIN_LEVELS: usize = 5;

/// One of these makes a gate, or an amendment to part of a domain, wherever the node is.
const TELLING: [&str; 8] = [
    prop::USERROLE,
    prop::ROLE,
    prop::USERS,
    prop::GROUPS,
    prop::FACET,
    prop::VALUE,
    prop::EQUALS,
    prop::FILTER,
];

/// Gives the value to keep for a property of the node at a path.
pub type Censor = for<'t> fn(&NodePath, &Entry<'t>) -> Node<'t>;

#[derive(Debug, PartialEq, Eq)]
pub enum Excerpt {
    Text(String),
    Nothing,
    /// It is no source, so no part can be told from the rest.
    Unsound(yaml::Error),
}

pub fn as_written<'t>(_: &NodePath, property: &Entry<'t>) -> Node<'t> {
    property.value.clone()
}

pub fn of_source(bytes: &[u8], censor: Censor) -> Excerpt {
    let excerpt = || {
        let (text, _) = yaml::decode(bytes.to_vec()).map_err(|(error, _)| error)?;
        let no_source = || {
            yaml::Error::new(
                yaml::Position::START,
                "a source must start with `definitions:`",
            )
        };
        let root = yaml::parse(&text)?.ok_or_else(no_source)?;
        let wrapper = root
            .entry(key::DEFINITIONS)
            .filter(|it| it.value.entries().is_some())
            .ok_or_else(no_source)?;
        let kept = retained(wrapper, |section| match section.name() {
            "namespace" => Some(section.clone()),
            key::CONFIG => retained(section, |definition| {
                node(definition, &NodePath::root(), false, censor)
            }),
            _ => None,
        });
        Ok(kept.map(|kept| yaml::reprint(&root.with_entries(vec![kept]))))
    };
    excerpt().map_or_else(Excerpt::Unsound, |text| {
        text.map_or(Excerpt::Nothing, Excerpt::Text)
    })
}

/// With what `keep` makes of the entries under it; `None` if that is nothing.
fn retained<'t>(
    holder: &Entry<'t>,
    keep: impl Fn(&Entry<'t>) -> Option<Entry<'t>>,
) -> Option<Entry<'t>> {
    let entries = holder.value.entries()?;
    // Of a repeated key the last counts, and an earlier one must not take its place.
    let last: rustc_hash::FxHashMap<_, _> = entries.iter().map(Entry::name).zip(0..).collect();
    let counting = entries
        .iter()
        .zip(0..)
        .filter(|(entry, index)| last[entry.name()] == *index);
    let kept: Vec<_> = counting.filter_map(|(entry, _)| keep(entry)).collect();
    (!kept.is_empty()).then(|| Entry {
        key: holder.key.clone(),
        value: holder.value.with_entries(kept),
    })
}

fn is_kept_with_all_below(path: &NodePath, node: &Node<'_>) -> bool {
    let ty = node
        .get(PRIMARY_TYPE)
        .map(|ty| ty.get(key::VALUE).unwrap_or(ty))
        .and_then(Node::text);
    ty.and_then(NodeKind::of_type).is_some()
        || path.segments().any(|name| name.ends_with(":domains"))
        || [PROVIDERS, VALIDATORS, "/content"]
            .iter()
            .any(|root| path.is_within(root))
        || Kind::ALL.iter().any(|kind| path.is_within(&kind.folder()))
}

fn node<'t>(
    entry: &Entry<'t>,
    parent: &NodePath,
    is_inside: bool,
    censor: Censor,
) -> Option<Entry<'t>> {
    let (path, value) = (parent.join(entry.name()), &entry.value);
    let is_inside = is_inside || is_kept_with_all_below(&path, value);
    let is_whole = is_inside || TELLING.iter().any(|name| value.get(name).is_some());
    let keeps_types = path.depth()
        <= if path.is_within(CMS) {
            PLUGIN_LEVELS
        } else {
            TOP_LEVELS
        };
    let kept = retained(entry, |inner| match inner.name() {
        child if child.starts_with('/') => node(inner, &path, is_inside, censor),
        _ if is_whole => Some(Entry {
            key: inner.key.clone(),
            value: censor(&path, inner),
        }),
        key::DELETE
        | key::CATEGORY
        | PRIMARY_TYPE
        | MIXIN_TYPES
        | ".meta:residual-child-node-category" => Some(inner.clone()),
        _ => None,
    });
    let is_telling = |inner: &Entry<'_>| {
        inner.name().starts_with('/') || [key::DELETE, key::CATEGORY].contains(&inner.name())
    };
    match kept {
        // An empty node is a definition too, and one that is no mapping is a fault to report.
        None => is_inside.then(|| Entry {
            key: entry.key.clone(),
            value: censor(&path, entry),
        }),
        Some(kept) => (is_whole || keeps_types || kept.value.entries()?.iter().any(is_telling))
            .then_some(kept),
    }
}
