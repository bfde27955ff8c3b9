//! One step of a migration, and its form as the script reads it.

use itertools::Itertools;

use crate::hcm::{Name, NodePath};
use crate::model::{ItemKind, Model, NodeKind, names, prop};

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum MigrationStep {
    /// Takes a value out of a list, or removes a single property that has it.
    Remove {
        path: NodePath,
        property: Name,
        value: Name,
    },
    /// Sets a single property.
    Set {
        path: NodePath,
        property: Name,
        value: Name,
    },
    /// Removes a node.
    Delete { path: NodePath },
    /// Takes a value out of every node of a type, or puts another value in its place. This is called a sweep.
    Replace {
        node_type: Name,
        property: Name,
        value: Name,
        by: Option<Name>,
    },
}

impl MigrationStep {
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

    /// The sweeps that take an item's name out of every list that can hold it, or put another name in its place.
    pub fn sweeps(kind: ItemKind, name: &Name, by: Option<&Name>) -> Vec<Self> {
        let sweep = |node_type: &str, property: &str| Self::Replace {
            node_type: node_type.into(),
            property: property.into(),
            value: name.clone(),
            by: by.cloned(),
        };
        match kind {
            ItemKind::User => vec![
                sweep("hipposys:group", prop::MEMBERS),
                sweep("hipposys:authrole", prop::USERS),
            ],
            ItemKind::Group => vec![sweep("hipposys:authrole", prop::GROUPS)],
            ItemKind::Userrole => vec![
                sweep("hipposys:user", prop::USERROLES),
                sweep("hipposys:group", prop::USERROLES),
                sweep("hipposys:userrole", prop::USERROLES),
                sweep("hipposys:authrole", prop::USERROLE),
            ],
            ItemKind::Role if by.is_some() => vec![
                sweep("hipposys:role", prop::ROLES),
                sweep("hipposys:authrole", prop::ROLE),
            ],
            // An authrole cannot be without its role.
            ItemKind::Role => vec![sweep("hipposys:role", prop::ROLES)],
            ItemKind::Domain => Vec::new(),
        }
    }

    /// Reads a step from its words. `None` if the script would not understand them.
    pub(super) fn parse(text: &str) -> Option<Self> {
        let words: Vec<Name> = text.split(' ').map(unescape).collect();
        if words.iter().any(Name::is_empty) {
            return None;
        }
        let (action, arguments) = words.split_first()?;
        match (action.as_str(), arguments) {
            ("remove", [path, property, value]) => {
                Some(Self::remove(&parse_path(path)?, property, value))
            }
            ("set", [path, property, value]) => {
                Some(Self::set(&parse_path(path)?, property, value))
            }
            ("delete", [path]) => Some(Self::Delete {
                path: parse_path(path)?,
            }),
            ("replace", [node_type, property, value, by @ ..]) if by.len() <= 1 => {
                Some(Self::Replace {
                    node_type: node_type.clone(),
                    property: property.clone(),
                    value: value.clone(),
                    by: by.first().cloned(),
                })
            }
            _ => None,
        }
    }

    /// The step as the script reads it.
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
            } => {
                let mut words = vec!["replace", node_type, property, value];
                words.extend(by.as_deref());
                words
            }
        };
        words.into_iter().map(escape).join(" ")
    }

    /// Whether the step reads back as it is. One with an empty value does not.
    pub fn can_be_written(&self) -> bool {
        Self::parse(&self.text()).as_ref() == Some(self)
    }

    /// The node that the step changes. A sweep has none.
    pub fn path(&self) -> Option<&NodePath> {
        match self {
            Self::Remove { path, .. } | Self::Set { path, .. } | Self::Delete { path } => {
                Some(path)
            }
            Self::Replace { .. } => None,
        }
    }

    /// Whether the step changes an item, or puts its name into a property or takes it out.
    pub fn concerns_item(&self, kind: ItemKind, name: &str) -> bool {
        self.has_name_as_value(kind, name) || self.changes_item(kind, name)
    }

    fn has_name_as_value(&self, kind: ItemKind, name: &str) -> bool {
        let (property, value, by) = match self {
            Self::Remove {
                property, value, ..
            }
            | Self::Set {
                property, value, ..
            } => (property, value, None),
            Self::Replace {
                property,
                value,
                by,
                ..
            } => (property, value, by.as_deref()),
            Self::Delete { .. } => return false,
        };
        ItemKind::named_by(property) == Some(kind) && (value == name || by == Some(name))
    }

    fn changes_item(&self, kind: ItemKind, name: &str) -> bool {
        let Some(path) = self.path() else {
            return false;
        };
        // A folder of domains may have any prefix.
        let folder_suffix = format!(":{kind}s");
        let from_folder = path
            .segments()
            .skip_while(|segment| !segment.ends_with(&folder_suffix));
        from_folder
            .skip(1)
            .any(|segment| names::decode(&segment.into()) == name)
    }

    /// The kind of node that the step changes, as far as this model or else the path tells.
    pub fn node_kind(&self, model: &Model) -> NodeKind {
        let path = match self {
            Self::Remove { path, .. } | Self::Set { path, .. } | Self::Delete { path } => path,
            Self::Replace { node_type, .. } => {
                return NodeKind::of_type(node_type).unwrap_or(NodeKind::Other);
            }
        };
        match model.kind_at(path) {
            Some((kind, _)) => kind,
            None => kind_of_standard_folder(path).map_or(NodeKind::Other, NodeKind::Item),
        }
    }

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
                node_type: self.node_kind(model).primary_type()?.into(),
                property: property.clone(),
                value: value.clone(),
                by: None,
            }),
            Self::Set { .. } | Self::Delete { .. } => None,
        }
    }

    /// The user, group, userrole or role that the step deletes, or takes out of every list.
    pub fn removed_item(&self) -> Option<(ItemKind, Name)> {
        match self {
            Self::Delete { path } => {
                let kind =
                    kind_of_standard_folder(path).filter(|kind| *kind != ItemKind::Domain)?;
                Some((kind, names::decode(&path.name().into())))
            }
            Self::Replace {
                property, value, ..
            } => Some((ItemKind::named_by(property)?, value.clone())),
            Self::Remove { .. } | Self::Set { .. } => None,
        }
    }
}

/// The kind of item that the standard folder around a path holds.
pub(super) fn kind_of_standard_folder(path: &NodePath) -> Option<ItemKind> {
    let mut kinds = ItemKind::ALL.into_iter();
    kinds.find(|kind| path.is_within(&kind.folder()))
}

fn parse_path(word: &str) -> Option<NodePath> {
    let path = NodePath::new(word);
    (word.starts_with('/') && path.depth() > 0).then_some(path)
}

fn escape(word: &str) -> String {
    word.replace('%', "%25").replace(' ', "%20")
}

fn unescape(word: &str) -> Name {
    word.replace("%20", " ").replace("%25", "%").into()
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #![proptest_config(crate::testing::seeded(200))]
        #[test]
        fn any_name_stays_one_word(name in "[ %20a5\"\\\\\né]{1,8}") {
            let step = MigrationStep::Replace { node_type: "t".into(), property: "p".into(), value: (&name).into(), by: None };
            prop_assert_eq!(step.text().split(' ').count(), 4);
            prop_assert_eq!(MigrationStep::parse(&step.text()), Some(step));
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
            assert_eq!(MigrationStep::parse(text), None, "{text}");
        }
    }
}
