//! One step of a migration, and what the script makes of it.

use std::fmt;
use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::apply::must_stay;
use super::describe;
use crate::hcm::{Name, Node, NodePath, Property, Unwritten, Value, ValueType, Values, is_secret};
use crate::model::{Kind, Model, NodeKind, names, prop};

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Step {
    /// Takes a value out of a list, or removes a single property that has it.
    Remove {
        path: NodePath,
        property: Name,
        value: Name,
    },
    Set {
        path: NodePath,
        property: Name,
        value: Name,
    },
    Delete {
        path: NodePath,
    },
    /// As `Remove`, or with another value in its place, on every node of a type.
    Replace {
        node_type: Name,
        property: Name,
        value: Name,
        by: Option<Name>,
    },
}

/// A step may hold a password's hash.
impl fmt::Debug for Step {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.in_words(&[]))
    }
}

/// The script ends here with an exception, and the steps after this one never run.
pub(super) struct Failure;

impl Step {
    pub fn remove(path: &NodePath, property: &str, value: &str) -> Self {
        Self::Remove {
            path: path.clone(),
            property: property.into(),
            value: value.into(),
        }
    }

    pub fn set(path: &NodePath, property: &str, value: &str) -> Self {
        Self::Set {
            path: path.clone(),
            property: property.into(),
            value: value.into(),
        }
    }

    pub(super) fn parse(text: &str) -> Option<Self> {
        let words: Vec<Name> = text
            .split(' ')
            .map(|word| word.replace("%20", " ").replace("%25", "%").into())
            .collect();
        let path = |word: &Name| {
            word.starts_with('/')
                .then(|| NodePath::new(word))
                .filter(|path| path.depth() > 0)
        };
        if words.iter().any(Name::is_empty) {
            return None;
        }
        Some(match (words.first()?.as_str(), &words[1..]) {
            ("remove", [at, property, value]) => Self::Remove {
                path: path(at)?,
                property: property.clone(),
                value: value.clone(),
            },
            ("set", [at, property, value]) => Self::Set {
                path: path(at)?,
                property: property.clone(),
                value: value.clone(),
            },
            ("delete", [at]) => Self::Delete { path: path(at)? },
            ("replace", [node_type, property, value, by @ ..]) if by.len() < 2 => Self::Replace {
                node_type: node_type.clone(),
                property: property.clone(),
                value: value.clone(),
                by: by.first().cloned(),
            },
            _ => return None,
        })
    }

    /// As the script reads it.
    pub(super) fn text(&self) -> String {
        let words: Vec<&str> = match self {
            Self::Remove {
                path,
                property,
                value,
            } => vec!["remove", path, property, value],
            Self::Set {
                path,
                property,
                value,
            } => vec!["set", path, property, value],
            Self::Delete { path } => vec!["delete", path],
            Self::Replace {
                node_type,
                property,
                value,
                by,
            } => ["replace", node_type, property, value]
                .into_iter()
                .chain(by.as_deref())
                .collect(),
        };
        words
            .iter()
            .map(|word| word.replace('%', "%25").replace(' ', "%20"))
            .collect::<Vec<_>>()
            .join(" ")
    }

    /// The script has no way to write an empty word.
    pub fn can_be_written(&self) -> bool {
        Self::parse(&self.text()).as_ref() == Some(self)
    }

    /// The steps that take an item's name out of every list that can hold it, or put another in its place.
    pub fn sweeps(kind: Kind, name: &Name, by: Option<&Name>) -> Vec<Self> {
        let slots: &[_] = match kind {
            Kind::User => &[("group", prop::MEMBERS), ("authrole", prop::USERS)],
            Kind::Group => &[("authrole", prop::GROUPS)],
            Kind::Userrole => &[
                ("user", prop::USERROLES),
                ("group", prop::USERROLES),
                ("userrole", prop::USERROLES),
                ("authrole", prop::USERROLE),
            ],
            // An authrole cannot be without its role.
            Kind::Role if by.is_some() => &[("role", prop::ROLES), ("authrole", prop::ROLE)],
            Kind::Role => &[("role", prop::ROLES)],
            Kind::Domain => &[],
        };
        let sweep = |&(holder, property): &(&str, &str)| Self::Replace {
            node_type: format!("hipposys:{holder}").into(),
            property: property.into(),
            value: name.clone(),
            by: by.cloned(),
        };
        slots.iter().map(sweep).collect()
    }

    /// `None` for a step that looks at every node of a type.
    pub fn path(&self) -> Option<&NodePath> {
        match self {
            Self::Remove { path, .. } | Self::Set { path, .. } | Self::Delete { path } => {
                Some(path)
            }
            Self::Replace { .. } => None,
        }
    }

    /// Whether it changes an item, or puts its name in or takes it out.
    pub fn names(&self, kind: Kind, name: &str) -> bool {
        let is_among_values = match self {
            Self::Remove {
                property, value, ..
            }
            | Self::Set {
                property, value, ..
            } => Kind::named_by(property) == Some(kind) && value == name,
            Self::Replace {
                property,
                value,
                by,
                ..
            } => {
                Kind::named_by(property) == Some(kind)
                    && (value == name || by.as_deref() == Some(name))
            }
            Self::Delete { .. } => false,
        };
        let folder_name = format!(":{kind}s");
        let below_folder = self
            .path()
            .into_iter()
            .flat_map(|it| it.segments().skip_while(|it| !it.ends_with(&folder_name)));
        is_among_values
            || below_folder
                .skip(1)
                .any(|node| names::decode(&node.into()) == name)
    }

    /// The kind of node that it changes, as far as this model tells.
    pub fn kind(&self, model: &Model) -> NodeKind {
        let found = match self {
            Self::Replace { node_type, .. } => NodeKind::of_type(node_type),
            _ => self
                .path()
                .and_then(|path| model.kind_at(path))
                .map(|(kind, _)| kind),
        };
        let by_folder = || {
            Kind::ALL
                .into_iter()
                .find(|it| self.path().is_some_and(|path| path.is_within(&it.folder())))
        };
        found
            .or_else(|| by_folder().map(NodeKind::Item))
            .unwrap_or(NodeKind::Other)
    }

    /// A sweep is a `Replace` step: it looks at every node of a type.
    pub fn is_sweep(&self) -> bool {
        self.path().is_none()
    }

    /// The sweep that takes the same value out of every node of this step's type, if this step takes one out.
    pub fn as_plain_sweep(&self, model: &Model) -> Option<Self> {
        match self {
            Self::Remove {
                property, value, ..
            }
            | Self::Replace {
                property, value, ..
            } => Some(Self::Replace {
                node_type: self.kind(model).primary_type()?.into(),
                property: property.clone(),
                value: value.clone(),
                by: None,
            }),
            Self::Set { .. } | Self::Delete { .. } => None,
        }
    }

    /// The user, group, userrole or role that the step deletes, or takes out of every list.
    pub fn removed_item(&self) -> Option<(Kind, Name)> {
        match self {
            Self::Delete { path } => {
                let kind = [Kind::User, Kind::Group, Kind::Userrole, Kind::Role]
                    .into_iter()
                    .find(|kind| path.is_within(&kind.folder()))?;
                Some((kind, names::decode(&path.name().into())))
            }
            Self::Replace {
                property, value, ..
            } => Some((Kind::named_by(property)?, value.clone())),
            Self::Remove { .. } | Self::Set { .. } => None,
        }
    }

    /// Whether it takes away or changes what this YAML gives, as it would on a fresh repository.
    pub fn contradicts(&self, yaml: &Model) -> bool {
        let root = &yaml.config.root;
        match self {
            Self::Set {
                path,
                property,
                value,
            } => {
                let node = yaml.config.node(path).filter(|node| !node.is_partial());
                let default = node.filter(|_| property == prop::ACTIVE).map(|_| "true");
                let given = yaml.config.node(path).and_then(|node| node.text(property));
                given.or(default).is_some_and(|given| given != value)
            }
            _ => self.run(root).is_ok_and(|after| !Arc::ptr_eq(&after, root)),
        }
    }

    /// The very same tree if the step finds nothing to do.
    pub(super) fn run(&self, root: &Arc<Node>) -> Result<Arc<Node>, Failure> {
        let after = self.applied(root)?;
        if !Arc::ptr_eq(&after, root) && self.failure(root).is_some() {
            return Err(Failure);
        }
        Ok(after)
    }

    fn applied(&self, root: &Arc<Node>) -> Result<Arc<Node>, Failure> {
        let (path, found) = match self {
            Self::Replace {
                node_type,
                property,
                value,
                by,
            } => {
                let sweep = Sweep {
                    node_type,
                    property,
                    value,
                    by: by.as_ref(),
                };
                return Ok(sweep
                    .below(NodeKind::Other, root)?
                    .unwrap_or_else(|| Arc::clone(root)));
            }
            Self::Remove { path, .. } | Self::Set { path, .. } | Self::Delete { path } => {
                (path, NodeKind::at(root, path))
            }
        };
        let Some((kind, node)) = found else {
            return Ok(Arc::clone(root));
        };
        let changed = match self {
            Self::Remove {
                property, value, ..
            } => replaced(kind, node, property, value, None)?,
            Self::Set {
                property, value, ..
            } => set(kind, node, property, value)?,
            _ => return Ok(root.with_descendant(path, None)),
        };
        Ok(changed.map_or_else(
            || Arc::clone(root),
            |node| root.with_descendant(path, Some(node)),
        ))
    }

    /// Names a node as these trees know it. It shows no secret.
    pub fn in_words(&self, roots: &[&Arc<Node>]) -> String {
        let node = |path| describe(roots, path);
        match self {
            Self::Delete { path } => format!("delete {}", node(path)),
            Self::Set { path, property, .. } if is_secret(property) => {
                format!("replace the {} of {}", prop::short(property), node(path))
            }
            Self::Remove { path, property, .. } if is_secret(property) => {
                format!("remove the {} of {}", prop::short(property), node(path))
            }
            Self::Replace {
                node_type,
                property,
                ..
            } if is_secret(property) => {
                format!(
                    "change one {} on every {}",
                    prop::short(property),
                    prop::short(node_type)
                )
            }
            Self::Set {
                path,
                property,
                value,
            } if property == prop::ACTIVE => {
                format!(
                    "{} {}",
                    if value.eq_ignore_ascii_case("true") {
                        "activate"
                    } else {
                        "deactivate"
                    },
                    node(path)
                )
            }
            Self::Set {
                path,
                property,
                value,
            } => {
                format!(
                    "set the {} of {} to {value}",
                    prop::short(property),
                    node(path)
                )
            }
            Self::Remove {
                path,
                property,
                value,
            } => {
                format!(
                    "take {value} out of the {} of {}",
                    prop::short(property),
                    node(path)
                )
            }
            Self::Replace {
                node_type,
                property,
                value,
                by,
            } => {
                let lists = format!(
                    "the {} of every {}",
                    prop::short(property),
                    prop::short(node_type)
                );
                match by {
                    Some(by) => format!("replace {value} with {by} in {lists}"),
                    None => format!("take {value} out of {lists}"),
                }
            }
        }
    }
}

fn migrated(text: &Name) -> Value {
    Value {
        text: text.clone(),
        origin: Unwritten::Migration.origin(),
    }
}

fn with_property(node: &Node, name: &str, property: Option<Property>) -> Arc<Node> {
    let others = node
        .properties
        .iter()
        .filter(|other| other.name != name)
        .cloned();
    node.holding(others.chain(property).collect(), node.children.clone())
}

/// `None` if the node stays as it is.
fn set(kind: NodeKind, node: &Node, name: &str, text: &Name) -> Result<Option<Arc<Node>>, Failure> {
    let shape = kind.shapes().iter().find(|shape| shape.name == name);
    if shape.is_some_and(|shape| shape.is_list)
        || node.property(name).is_some_and(Property::is_list)
    {
        return Err(Failure);
    }
    let ty = shape.map_or(ValueType::String, |shape| shape.ty);
    let text = if ty == ValueType::Boolean {
        text.eq_ignore_ascii_case("true").to_string().into()
    } else {
        text.clone()
    };
    let property = Property::plain(
        name,
        Unwritten::Migration.origin(),
        Values::single(ty, migrated(&text)),
    );
    Ok((node.text(name) != Some(&text)).then(|| with_property(node, name, Some(property))))
}

fn replaced(
    kind: NodeKind,
    node: &Node,
    name: &str,
    unwanted: &str,
    by: Option<&Name>,
) -> Result<Option<Arc<Node>>, Failure> {
    let Some(property) = node
        .property(name)
        .filter(|property| property.contains(unwanted))
    else {
        return Ok(None);
    };
    let mut seen = FxHashSet::default();
    let kept = property.items().iter().filter_map(|it| {
        if it.text == unwanted {
            by.map(migrated)
        } else {
            Some(it.clone())
        }
    });
    let kept = property.with_items(kept.filter(|value| seen.insert(value.text.clone())));
    let stays = property.is_list() || by.is_some();
    if !stays && must_stay(kind, name) {
        return Err(Failure);
    }
    Ok(Some(with_property(node, name, stays.then_some(kept))))
}

struct Sweep<'s> {
    node_type: &'s str,
    property: &'s str,
    value: &'s str,
    by: Option<&'s Name>,
}

impl Sweep<'_> {
    /// The external types extend the plain ones, and a partly known node has a kind but no type.
    fn reaches(&self, kind: NodeKind, node: &Node) -> bool {
        node.primary_type() == Some(self.node_type)
            || (node.property(self.property).is_some()
                && kind.primary_type().as_deref() == Some(self.node_type))
    }

    /// `None` if nothing changes at or below the node.
    fn below(&self, kind: NodeKind, node: &Arc<Node>) -> Result<Option<Arc<Node>>, Failure> {
        let owner = NodeKind::of_type(self.node_type).and_then(NodeKind::owner);
        if matches!((kind, owner), (NodeKind::Folder(holds), Some(owner)) if holds != owner) {
            return Ok(None);
        }
        let mut changed = None;
        if self.reaches(kind, node) {
            changed = replaced(kind, node, self.property, self.value, self.by)?;
        }
        let mut children = Vec::new();
        let mut has_changed_child = false;
        for child in &node.children {
            let new = self.below(kind.of_child(child), child)?;
            has_changed_child |= new.is_some();
            children.push(new.unwrap_or_else(|| Arc::clone(child)));
        }
        if !has_changed_child {
            return Ok(changed);
        }
        let properties = changed.as_ref().unwrap_or(node).properties.clone();
        Ok(Some(node.holding(properties, children.into())))
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #![proptest_config(crate::testing::seeded(200))]
        #[test]
        fn any_name_stays_one_word(name in "[ %20a5\"\\\\\né]{1,8}") {
            let step = Step::Replace { node_type: "t".into(), property: "p".into(), value: (&name).into(), by: None };
            prop_assert_eq!(step.text().split(' ').count(), 4);
            prop_assert_eq!(Step::parse(&step.text()), Some(step));
        }
    }

    #[test]
    fn a_step_with_the_wrong_words_is_none() {
        for text in [
            "",
            "delete",
            "delete /",
            "delete x",
            "remove /a b",
            "set /a  c",
            "add /a b c",
            "replace a b c d e",
        ] {
            assert_eq!(Step::parse(text), None, "{text}");
        }
    }
}
