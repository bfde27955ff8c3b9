//! A node of the known tree, and what can be found out about its properties.

use std::path::PathBuf;
use std::sync::Arc;

use smallvec::SmallVec;

use super::platform;
use crate::hcm::{self, MIXIN_TYPES, ModuleId, Name, Operation, Origin, ValueType};

pub(super) const UUID: &str = "jcr:uuid";

/// The repository works these out itself, so a source that leaves them out says nothing about them.
const DERIVED_PROPERTIES: [&str; 4] = [
    "hippo:paths",
    "hippo:related",
    "hippo:text",
    "hippostd:stateSummary",
];

/// A content source, or an export from a server.
#[derive(Debug, PartialEq, Eq)]
pub struct ContentFile {
    pub path: PathBuf,
    /// `None` for an export.
    pub module: Option<ModuleId>,
}

/// How it is known that a node exists.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub enum KnownFrom {
    /// Only from the path of a node below it.
    #[default]
    Descendant,
    Platform,
    Config(Origin),
    /// From a file, at this line.
    File(Arc<ContentFile>, u32),
}

#[derive(Debug, Clone)]
pub struct ContentProperty {
    pub name: Name,
    pub ty: ValueType,
    /// `None` if the values were left unread.
    pub values: Option<SmallVec<[Name; 1]>>,
}

/// What is known of one property of a node.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum PropertyLookup<'a> {
    Unknown,
    Absent,
    /// The property is there, but its values are secret, in another file, or too long to keep.
    Unread(ValueType),
    /// The type is `None` for a property that the person who asks has supposed.
    Present(Option<ValueType>, SmallVec<[&'a str; 2]>),
}

impl<'a> PropertyLookup<'a> {
    /// Looks a property up in a node of which the configuration has all.
    pub fn in_config(node: &'a hcm::ConfigNode, name: &str) -> Self {
        let Some(property) = node.property(name) else {
            return Self::when_not_written(name);
        };
        match property.values() {
            Some(values) if values.is_indirect => Self::Unread(values.ty),
            Some(values) => Self::Present(Some(values.ty), values.texts().collect()),
            None if property.is_system() => Self::Unknown,
            None => Self::when_not_written(name),
        }
    }

    /// What follows when the complete definition of a node lacks a property.
    fn when_not_written(name: &str) -> Self {
        let is_set_by_repository =
            (name.starts_with("jcr:") && name != MIXIN_TYPES) || DERIVED_PROPERTIES.contains(&name);
        if is_set_by_repository {
            Self::Unknown
        } else {
            Self::Absent
        }
    }
}

#[derive(Debug, Clone, Default)]
pub struct ContentNode {
    /// The name includes the index of a same-name sibling after the first.
    pub name: Name,
    pub known_from: KnownFrom,
    pub primary_type: Option<Name>,
    /// Whether it has no other properties than those known here.
    pub is_fully_known: bool,
    /// Whether every repository starts with it. Its unknown properties then all have a prefix of the platform.
    pub(super) is_built_in: bool,
    pub properties: Box<[ContentProperty]>,
    /// The same node in the configuration or an export, for the properties that `properties` lacks.
    pub configured: Option<Arc<hcm::ConfigNode>>,
    /// Sorted by name.
    pub children: Vec<ContentNode>,
}

impl ContentNode {
    /// A node of which only the name is known.
    pub(super) fn unknown(name: &str) -> Self {
        Self {
            name: name.into(),
            ..Self::default()
        }
    }

    pub fn child(&self, name: &str) -> Option<&Self> {
        self.position(name).ok().map(|index| &self.children[index])
    }

    fn position(&self, name: &str) -> Result<usize, usize> {
        self.children
            .binary_search_by(|child| child.name.as_str().cmp(name))
    }

    pub(super) fn child_or_insert(&mut self, name: &str) -> &mut Self {
        let index = self.position(name).unwrap_or_else(|index| {
            self.children.insert(index, Self::unknown(name));
            index
        });
        &mut self.children[index]
    }

    /// The property as it is written. `ContentTree::property` also applies the node's type.
    pub fn property(&self, name: &str) -> PropertyLookup<'_> {
        if let Some(own) = self.properties.iter().find(|own| own.name == name) {
            return match &own.values {
                Some(values) => {
                    PropertyLookup::Present(Some(own.ty), values.iter().map(Name::as_str).collect())
                }
                None => PropertyLookup::Unread(own.ty),
            };
        }
        if let Some(configured) = &self.configured {
            match configured.property(name) {
                // A list that is added to has values from elsewhere too.
                Some(list) if list.operation == Operation::Add && !self.is_fully_known => {
                    return PropertyLookup::Unknown;
                }
                Some(_) => return PropertyLookup::in_config(configured, name),
                None => {}
            }
        }
        if self.is_fully_known {
            PropertyLookup::when_not_written(name)
        } else if self.is_built_in && !has_platform_prefix(name) {
            PropertyLookup::Absent
        } else {
            PropertyLookup::Unknown
        }
    }

    pub fn is_handle(&self) -> bool {
        self.primary_type.as_deref() == Some("hippo:handle")
    }
}

fn has_platform_prefix(name: &str) -> bool {
    name.split_once(':')
        .is_some_and(|(prefix, _)| platform::prefixes().any(|known| known == prefix))
}
