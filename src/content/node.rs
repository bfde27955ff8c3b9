//! A node of the known tree, and what can be found out about its properties.

use std::path::PathBuf;
use std::sync::Arc;

use smallvec::SmallVec;

use super::platform;
use crate::hcm::{self, MIXIN_TYPES, ModuleId, Name, Operation, Origin, ValueType};

/// The repository works these out itself, so a source that leaves them out says nothing.
const DERIVED: [&str; 4] = [
    "hippo:paths",
    "hippo:related",
    "hippo:text",
    "hippostd:stateSummary",
];

/// A content source, or without a module an export from a server.
#[derive(Debug, PartialEq, Eq)]
pub struct File {
    pub path: PathBuf,
    pub module: Option<ModuleId>,
}

/// What says that a node is there.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub enum Witness {
    /// Only the path of a node below it.
    #[default]
    Descendant,
    Platform,
    Config(Origin),
    File(Arc<File>, u32),
}

#[derive(Debug, Clone)]
pub struct Property {
    pub name: Name,
    pub ty: ValueType,
    /// `None` for those that are left unread.
    pub values: Option<SmallVec<[Name; 1]>>,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Found<'a> {
    Unknown,
    Absent,
    /// It is there, but its values are in another file or too long to keep.
    Unread(ValueType),
    /// Without a type where the asker stated it.
    Present(Option<ValueType>, SmallVec<[&'a str; 2]>),
}

impl<'a> Found<'a> {
    /// In a node that the configuration holds whole.
    pub fn in_config(node: &'a hcm::Node, name: &str) -> Self {
        match node
            .property(name)
            .map(|property| (property, property.values()))
        {
            Some((_, Some(values))) if values.is_indirect => Self::Unread(values.ty),
            Some((_, Some(values))) => Self::Present(
                Some(values.ty),
                values.items.iter().map(|it| &*it.text).collect(),
            ),
            Some((property, None)) if property.is_system() => Self::Unknown,
            _ => Self::unstated(name),
        }
    }

    fn unstated(name: &str) -> Self {
        let is_own_to_repository =
            (name.starts_with("jcr:") && name != MIXIN_TYPES) || DERIVED.contains(&name);
        if is_own_to_repository {
            Self::Unknown
        } else {
            Self::Absent
        }
    }
}

fn is_platforms(name: &str) -> bool {
    name.split_once(':')
        .is_some_and(|(prefix, _)| platform::prefixes().any(|known| known == prefix))
}

#[derive(Debug, Clone, Default)]
pub struct Node {
    /// With its index, for a same-name sibling after the first.
    pub name: Name,
    pub witness: Witness,
    pub primary_type: Option<Name>,
    /// Whether it has no other properties than are known here.
    pub is_whole: bool,
    /// Whether it is of the platform's top, where every property that is not known here has a prefix of the platform.
    pub is_top: bool,
    pub properties: Box<[Property]>,
    /// For the properties that `properties` lacks.
    pub configured: Option<Arc<hcm::Node>>,
    /// Sorted by name, once in a tree.
    pub children: Vec<Node>,
}

impl Node {
    pub fn child(&self, name: &str) -> Option<&Self> {
        self.position(name).ok().map(|index| &self.children[index])
    }

    fn position(&self, name: &str) -> Result<usize, usize> {
        self.children
            .binary_search_by(|child| child.name.as_str().cmp(name))
    }

    /// Makes one of which nothing is known, if there is none.
    pub(super) fn child_to_change(&mut self, name: &str) -> &mut Self {
        let index = self.position(name).unwrap_or_else(|index| {
            self.children.insert(
                index,
                Self {
                    name: name.into(),
                    ..Self::default()
                },
            );
            index
        });
        &mut self.children[index]
    }

    pub fn property(&self, name: &str) -> Found<'_> {
        if let Some(Property { ty, values, .. }) = self
            .properties
            .iter()
            .find(|property| property.name == name)
        {
            let texts = values
                .as_ref()
                .map(|values| values.iter().map(Name::as_str).collect());
            return texts.map_or(Found::Unread(*ty), |texts| Found::Present(Some(*ty), texts));
        }
        // A list that is added to has values from elsewhere too.
        let states = |node: &hcm::Node| {
            node.property(name)
                .is_some_and(|it| it.operation != Operation::Add)
        };
        match &self.configured {
            Some(node) if self.is_whole || states(node) => Found::in_config(node, name),
            _ if self.is_whole => Found::unstated(name),
            _ if self.is_top && !is_platforms(name) && !self.is_amended(name) => Found::Absent,
            _ => Found::Unknown,
        }
    }

    fn is_amended(&self, property: &str) -> bool {
        self.configured
            .as_ref()
            .is_some_and(|node| node.property(property).is_some())
    }

    pub fn is_handle(&self) -> bool {
        self.primary_type.as_deref() == Some("hippo:handle")
    }
}
