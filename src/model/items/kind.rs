//! The kinds of node in brXM's security model, and how to tell which kind a node is.

use std::fmt;
use std::sync::Arc;

use super::{prop, userrole};
use crate::hcm::{Node, NodePath};

/// The kinds of item that have a screen and a command of their own.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
// RENAME: ItemKind
pub enum Kind {
    User,
    Group,
    Userrole,
    Role,
    Domain,
}

impl Kind {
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
        NodePath::fixed(match self {
            Self::User => "/hippo:configuration/hippo:users",
            Self::Group => "/hippo:configuration/hippo:groups",
            Self::Userrole => "/hippo:configuration/hippo:userroles",
            Self::Role => "/hippo:configuration/hippo:roles",
            Self::Domain => "/hippo:configuration/hippo:domains",
        })
    }

    /// The userrole that it takes to change one.
    // RENAME: administrator_userrole
    pub fn administrator(self) -> &'static str {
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

impl fmt::Display for Kind {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(self.name())
    }
}

/// What a node of the configuration is in the security model.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum NodeKind {
    Folder(Kind),
    Item(Kind),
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
    pub fn owner(self) -> Option<Kind> {
        match self {
            Self::Folder(kind) | Self::Item(kind) => Some(kind),
            Self::Authrole | Self::Rule | Self::Facet => Some(Kind::Domain),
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
            "user" | "externaluser" => Self::Item(Kind::User),
            "group" | "externalgroup" => Self::Item(Kind::Group),
            "userrole" => Self::Item(Kind::Userrole),
            "role" => Self::Item(Kind::Role),
            "domain" => Self::Item(Kind::Domain),
            "userfolder" => Self::Folder(Kind::User),
            "groupfolder" => Self::Folder(Kind::Group),
            "userrolefolder" => Self::Folder(Kind::Userrole),
            "rolefolder" => Self::Folder(Kind::Role),
            "domainfolder" | "federateddomainfolder" => Self::Folder(Kind::Domain),
            "authrole" => Self::Authrole,
            "domainrule" => Self::Rule,
            "facetrule" => Self::Facet,
            _ => return None,
        })
    }

    fn may_hold(self, child: Self) -> bool {
        match self {
            Self::Folder(kind @ (Kind::User | Kind::Group)) => {
                child == Self::Item(kind) || child == self
            }
            Self::Folder(kind) => child == Self::Item(kind),
            Self::Item(Kind::Domain) => matches!(child, Self::Authrole | Self::Rule),
            Self::Rule => child == Self::Facet,
            Self::Other => matches!(child, Self::Folder(_) | Self::Other),
            Self::Item(_) | Self::Authrole | Self::Facet => false,
        }
    }

    /// The node at a path of a tree, with its kind.
    pub fn at<'n>(root: &'n Arc<Node>, path: &NodePath) -> Option<(Self, &'n Arc<Node>)> {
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
    pub fn of_child(self, child: &Node) -> Self {
        match child.primary_type().and_then(Self::of_type) {
            Some(declared) if self.may_hold(declared) => declared,
            Some(_) => Self::Other,
            None => self.of_child_by_place(child),
        }
    }

    fn of_child_by_place(self, child: &Node) -> Self {
        match self {
            Self::Folder(Kind::User | Kind::Group) if !child.children.is_empty() => self,
            Self::Folder(kind) => Self::Item(kind),
            Self::Item(Kind::Domain) if has_authrole_property(child) => Self::Authrole,
            Self::Item(Kind::Domain) => Self::Rule,
            Self::Rule => Self::Facet,
            Self::Other if child.primary_type().is_none() => {
                kind_in_untyped_folder(child).map_or(Self::Other, Self::Folder)
            }
            Self::Item(_) | Self::Authrole | Self::Facet | Self::Other => Self::Other,
        }
    }
}

fn has_authrole_property(node: &Node) -> bool {
    [prop::ROLE, prop::USERROLE, prop::USERS, prop::GROUPS]
        .iter()
        .any(|name| node.property(name).is_some())
}

/// A folder has no type here if the module that creates it is not loaded.
fn kind_in_untyped_folder(node: &Node) -> Option<Kind> {
    match node.name.as_str() {
        "hippo:users" => Some(Kind::User),
        "hippo:groups" => Some(Kind::Group),
        "hippo:userroles" => Some(Kind::Userrole),
        "hippo:roles" => Some(Kind::Role),
        name => {
            let mut types = node.children.iter().map(|child| child.primary_type());
            let has_domains =
                name.ends_with(":domains") || types.any(|ty| ty == Some("hipposys:domain"));
            has_domains.then_some(Kind::Domain)
        }
    }
}
