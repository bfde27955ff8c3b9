//! The kinds of node in brXM's security model, and how to tell which kind a node is.

use std::fmt;
use std::sync::Arc;

use super::{prop, userrole};
use crate::hcm::{ConfigNode, NodePath};

/// The kinds of item that have a screen and a command of their own.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum ItemKind {
    User,
    Group,
    Userrole,
    Role,
    Domain,
}

impl ItemKind {
    pub const ALL: [Self; 5] = [
        Self::User,
        Self::Group,
        Self::Userrole,
        Self::Role,
        Self::Domain,
    ];

    pub fn name(self) -> &'static str {
        match self {
            Self::User => "user",
            Self::Group => "group",
            Self::Userrole => "userrole",
            Self::Role => "role",
            Self::Domain => "domain",
        }
    }

    /// The standard folder. Domains may be in others too.
    pub fn folder(self) -> NodePath {
        NodePath::from_static(match self {
            Self::User => "/hippo:configuration/hippo:users",
            Self::Group => "/hippo:configuration/hippo:groups",
            Self::Userrole => "/hippo:configuration/hippo:userroles",
            Self::Role => "/hippo:configuration/hippo:roles",
            Self::Domain => "/hippo:configuration/hippo:domains",
        })
    }

    /// The userrole that it takes to change one.
    pub fn administrator_userrole(self) -> &'static str {
        match self {
            Self::User | Self::Group => userrole::USER_ADMIN,
            Self::Userrole | Self::Role | Self::Domain => userrole::APPLICATION_ADMIN,
        }
    }

    /// The kind that the values of a property name, if they name any.
    pub fn named_by(property: &str) -> Option<Self> {
        match property {
            prop::MEMBERS | prop::USERS => Some(Self::User),
            prop::GROUPS => Some(Self::Group),
            prop::USERROLE | prop::USERROLES => Some(Self::Userrole),
            prop::ROLE | prop::ROLES => Some(Self::Role),
            _ => None,
        }
    }
}

impl fmt::Display for ItemKind {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(self.name())
    }
}

/// What a node of the configuration is in the security model.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum NodeKind {
    Folder(ItemKind),
    Item(ItemKind),
    Authrole,
    Rule,
    Facet,
    /// No part of the security model.
    Other,
}

impl NodeKind {
    pub fn name(self) -> &'static str {
        match self {
            Self::Folder(_) => "folder",
            Self::Item(kind) => kind.name(),
            Self::Authrole => "authrole",
            Self::Rule => "domain rule",
            Self::Facet => "facet rule",
            Self::Other => "node",
        }
    }

    /// The kind on whose screen such a node shows.
    pub fn owner(self) -> Option<ItemKind> {
        match self {
            Self::Folder(kind) | Self::Item(kind) => Some(kind),
            Self::Authrole | Self::Rule | Self::Facet => Some(ItemKind::Domain),
            Self::Other => None,
        }
    }

    pub fn primary_type(self) -> Option<String> {
        match self {
            Self::Folder(kind) => Some(format!("hipposys:{kind}folder")),
            Self::Item(kind) => Some(format!("hipposys:{kind}")),
            Self::Authrole => Some("hipposys:authrole".to_owned()),
            Self::Rule => Some("hipposys:domainrule".to_owned()),
            Self::Facet => Some("hipposys:facetrule".to_owned()),
            Self::Other => None,
        }
    }

    pub fn of_type(primary_type: &str) -> Option<Self> {
        Some(match primary_type.strip_prefix("hipposys:")? {
            "user" | "externaluser" => Self::Item(ItemKind::User),
            "group" | "externalgroup" => Self::Item(ItemKind::Group),
            "userrole" => Self::Item(ItemKind::Userrole),
            "role" => Self::Item(ItemKind::Role),
            "domain" => Self::Item(ItemKind::Domain),
            "userfolder" => Self::Folder(ItemKind::User),
            "groupfolder" => Self::Folder(ItemKind::Group),
            "userrolefolder" => Self::Folder(ItemKind::Userrole),
            "rolefolder" => Self::Folder(ItemKind::Role),
            "domainfolder" | "federateddomainfolder" => Self::Folder(ItemKind::Domain),
            "authrole" => Self::Authrole,
            "domainrule" => Self::Rule,
            "facetrule" => Self::Facet,
            _ => return None,
        })
    }

    fn may_hold(self, child: Self) -> bool {
        match self {
            Self::Folder(kind @ (ItemKind::User | ItemKind::Group)) => {
                child == Self::Item(kind) || child == self
            }
            Self::Folder(kind) => child == Self::Item(kind),
            Self::Item(ItemKind::Domain) => matches!(child, Self::Authrole | Self::Rule),
            Self::Rule => child == Self::Facet,
            Self::Other => matches!(child, Self::Folder(_) | Self::Other),
            Self::Item(_) | Self::Authrole | Self::Facet => false,
        }
    }

    /// The node at a path of a tree, with its kind.
    pub fn at<'n>(
        root: &'n Arc<ConfigNode>,
        path: &NodePath,
    ) -> Option<(Self, &'n Arc<ConfigNode>)> {
        let mut kind = Self::Other;
        let mut node = root;
        for name in path.segments() {
            node = node.child(name)?;
            kind = kind.of_child(node);
        }
        Some((kind, node))
    }

    /// The kind of a child of such a node. It follows from the child's type, or failing that from
    /// its place and properties.
    pub fn of_child(self, child: &ConfigNode) -> Self {
        match child.primary_type().and_then(Self::of_type) {
            Some(declared) if self.may_hold(declared) => declared,
            Some(_) => Self::Other,
            None => self.of_child_by_place(child),
        }
    }

    fn of_child_by_place(self, child: &ConfigNode) -> Self {
        match self {
            Self::Folder(ItemKind::User | ItemKind::Group) if !child.children.is_empty() => self,
            Self::Folder(kind) => Self::Item(kind),
            Self::Item(ItemKind::Domain) if has_authrole_property(child) => Self::Authrole,
            Self::Item(ItemKind::Domain) => Self::Rule,
            Self::Rule => Self::Facet,
            Self::Other if child.primary_type().is_none() => {
                kind_in_untyped_folder(child).map_or(Self::Other, Self::Folder)
            }
            Self::Item(_) | Self::Authrole | Self::Facet | Self::Other => Self::Other,
        }
    }
}

fn has_authrole_property(node: &ConfigNode) -> bool {
    [prop::ROLE, prop::USERROLE, prop::USERS, prop::GROUPS]
        .iter()
        .any(|name| node.property(name).is_some())
}

/// A folder has no type here if the module that creates it is not loaded.
fn kind_in_untyped_folder(node: &ConfigNode) -> Option<ItemKind> {
    match node.name.as_str() {
        "hippo:users" => Some(ItemKind::User),
        "hippo:groups" => Some(ItemKind::Group),
        "hippo:userroles" => Some(ItemKind::Userrole),
        "hippo:roles" => Some(ItemKind::Role),
        name => {
            let mut types = node.children.iter().map(|child| child.primary_type());
            let has_domains =
                name.ends_with(":domains") || types.any(|ty| ty == Some("hipposys:domain"));
            has_domains.then_some(ItemKind::Domain)
        }
    }
}
