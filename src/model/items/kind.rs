//! The node types of brXM's security model, and the names it gives to things.

use std::fmt;
use std::sync::Arc;

use super::password::{Stored, classify};
use crate::hcm::{Node, NodePath, Property, ValueType, is_secret};

pub mod prop {
    pub const ACTIVE: &str = "hipposys:active";
    pub const DESCRIPTION: &str = "hipposys:description";
    pub const EMAIL: &str = "hipposys:email";
    pub const EQUALS: &str = "hipposys:equals";
    pub const FACET: &str = "hipposys:facet";
    pub const FILTER: &str = "hipposys:filter";
    pub const FIRST_NAME: &str = "hipposys:firstname";
    pub const GROUPS: &str = "hipposys:groups";
    pub const LAST_LOGIN: &str = "hipposys:lastlogin";
    pub const LAST_NAME: &str = "hipposys:lastname";
    pub const MEMBERS: &str = "hipposys:members";
    pub const PASSKEY: &str = "hipposys:passkey";
    pub const PASSWORD: &str = "hipposys:password";
    pub const PASSWORD_MODIFIED: &str = "hipposys:passwordlastmodified";
    pub const PREVIOUS_PASSWORDS: &str = "hipposys:previouspasswords";
    pub const PRIVILEGES: &str = "hipposys:privileges";
    pub const PROVIDER: &str = "hipposys:securityprovider";
    pub const ROLE: &str = "hipposys:role";
    pub const ROLES: &str = "hipposys:roles";
    pub const SYSTEM: &str = "hipposys:system";
    pub const TYPE: &str = "hipposys:type";
    pub const USERROLE: &str = "hipposys:userrole";
    pub const USERROLES: &str = "hipposys:userroles";
    pub const USERS: &str = "hipposys:users";
    pub const VALUE: &str = "hipposys:value";

    /// A property's name as people say it.
    pub fn short(name: &str) -> &str {
        name.strip_prefix("hipposys:").unwrap_or(name)
    }
}

pub mod userrole {
    pub const CMS_USER: &str = "xm.cms.user";
    pub const CONSOLE_USER: &str = "xm.console.user";
    pub const USER_ADMIN: &str = "xm.security.user-admin";
    pub const APPLICATION_ADMIN: &str = "xm.security.application-admin";
    pub const SYSTEM_ADMIN: &str = "xm.system.admin";
    pub const ADMINISTRATIVE: [&str; 4] = [
        USER_ADMIN,
        APPLICATION_ADMIN,
        SYSTEM_ADMIN,
        "xm.repository.admin",
    ];

    /// What is unconventional about a name for a project's own userrole.
    pub fn naming_objection(name: &str) -> Option<String> {
        let well_formed = name.split('.').count() >= 3
            && name
                .split('.')
                .all(|it| !it.is_empty() && !it.contains(' '));
        if name.starts_with("xm.") {
            Some(format!(
                "{name} takes the prefix xm., which is the vendor's"
            ))
        } else {
            (!well_formed).then(|| {
                format!("{name} does not follow the convention <prefix>.<feature>.<function>")
            })
        }
    }
}

/// What has a screen or a command of its own.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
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
        ["user", "group", "userrole", "role", "domain"][self as usize]
    }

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

/// The type of a property, whether it is a list, and whether a node must have it.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Shape {
    pub name: &'static str,
    pub ty: ValueType,
    pub is_list: bool,
    pub mandatory: bool,
}

const fn single(name: &'static str, ty: ValueType) -> Shape {
    Shape {
        name,
        ty,
        is_list: false,
        mandatory: false,
    }
}

const fn text(name: &'static str) -> Shape {
    single(name, ValueType::String)
}

const fn flag(name: &'static str) -> Shape {
    single(name, ValueType::Boolean)
}

const fn list(name: &'static str) -> Shape {
    Shape {
        is_list: true,
        ..text(name)
    }
}

/// Mandatory, with no default that the repository fills in.
const fn required(name: &'static str) -> Shape {
    Shape {
        mandatory: true,
        ..text(name)
    }
}

const USER: &[Shape] = &[
    text(prop::PROVIDER),
    flag(prop::ACTIVE),
    flag(prop::SYSTEM),
    text(prop::PASSWORD),
    text(prop::PASSKEY),
    text(prop::FIRST_NAME),
    text(prop::LAST_NAME),
    text(prop::EMAIL),
    single(prop::LAST_LOGIN, ValueType::Date),
    single(prop::PASSWORD_MODIFIED, ValueType::Date),
    list(prop::PREVIOUS_PASSWORDS),
    list(prop::USERROLES),
];
const GROUP: &[Shape] = &[
    text(prop::PROVIDER),
    flag(prop::SYSTEM),
    text(prop::DESCRIPTION),
    list(prop::MEMBERS),
    list(prop::GROUPS),
    list(prop::USERROLES),
];
const USERROLE: &[Shape] = &[
    flag(prop::SYSTEM),
    text(prop::DESCRIPTION),
    list(prop::USERROLES),
];
const ROLE: &[Shape] = &[
    flag(prop::SYSTEM),
    text(prop::DESCRIPTION),
    list(prop::PRIVILEGES),
    list(prop::ROLES),
    flag("hipposys:jcrread"),
    flag("hipposys:jcrwrite"),
    flag("hipposys:jcrremove"),
];
const DESCRIBED: &[Shape] = &[text(prop::DESCRIPTION)];
const AUTHROLE: &[Shape] = &[
    required(prop::ROLE),
    text(prop::USERROLE),
    list(prop::USERS),
    list(prop::GROUPS),
    text(prop::DESCRIPTION),
];
const FACET: &[Shape] = &[
    required(prop::FACET),
    required(prop::VALUE),
    required(prop::TYPE),
    flag(prop::EQUALS),
    flag(prop::FILTER),
    text(prop::DESCRIPTION),
];

impl NodeKind {
    /// Whether brXM and its auto-export make this a system list, to which a deployment only adds.
    pub fn has_system_list(self, property: &str) -> bool {
        matches!(
            (self, property),
            (
                Self::Item(Kind::User | Kind::Group),
                prop::MEMBERS | prop::USERROLES
            ) | (Self::Authrole, prop::USERS | prop::GROUPS)
        )
    }

    /// Whether a property must never be shown: a secret, or a hash under a key that was mistyped.
    pub fn conceals(self, property: &Property) -> bool {
        let is_known = self
            .shapes()
            .iter()
            .any(|shape| shape.name == property.name);
        let is_hash = |text: &str| text.starts_with('$') && classify(text) == Stored::Hash;
        is_secret(property.name)
            || (!is_known && property.items().iter().any(|value| is_hash(&value.text)))
    }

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
            Self::Other => None,
            _ => Some(format!("hipposys:{}", self.name().replace(' ', ""))),
        }
    }

    pub fn shapes(self) -> &'static [Shape] {
        match self {
            Self::Item(Kind::User) => USER,
            Self::Item(Kind::Group) => GROUP,
            Self::Item(Kind::Userrole) => USERROLE,
            Self::Item(Kind::Role) => ROLE,
            Self::Item(Kind::Domain) | Self::Rule => DESCRIBED,
            Self::Authrole => AUTHROLE,
            Self::Facet => FACET,
            Self::Folder(_) | Self::Other => &[],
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

    pub fn may_hold(self, child: Self) -> bool {
        match self {
            Self::Folder(kind) => {
                child == Self::Item(kind)
                    || (child == self && matches!(kind, Kind::User | Kind::Group))
            }
            Self::Item(Kind::Domain) => matches!(child, Self::Authrole | Self::Rule),
            Self::Rule => child == Self::Facet,
            Self::Other => matches!(child, Self::Folder(_) | Self::Other),
            _ => false,
        }
    }

    /// The node at a path of a tree, with its kind.
    pub fn at<'n>(root: &'n Arc<Node>, path: &NodePath) -> Option<(Self, &'n Arc<Node>)> {
        path.segments()
            .try_fold((Self::Other, root), |(kind, node), name| {
                node.child(name).map(|child| (kind.of_child(child), child))
            })
    }

    /// The kind of a child: from its type, or failing that from its place and properties.
    pub fn of_child(self, child: &Node) -> Self {
        if let Some(declared) = child.primary_type().and_then(Self::of_type) {
            return if self.may_hold(declared) {
                declared
            } else {
                Self::Other
            };
        }
        let has = |name: &&str| child.property(name).is_some();
        match self {
            Self::Folder(Kind::User | Kind::Group) if !child.children.is_empty() => self,
            Self::Folder(kind) => Self::Item(kind),
            Self::Item(Kind::Domain)
                if [prop::ROLE, prop::USERROLE, prop::USERS, prop::GROUPS]
                    .iter()
                    .any(has) =>
            {
                Self::Authrole
            }
            Self::Item(Kind::Domain) => Self::Rule,
            Self::Rule => Self::Facet,
            Self::Other if child.primary_type().is_none() => {
                let standard = Kind::ALL.into_iter().find(|kind| {
                    child
                        .name
                        .strip_prefix("hippo:")
                        .and_then(|name| name.strip_suffix('s'))
                        == Some(kind.name())
                });
                let holds_domains = child.name.ends_with(":domains")
                    || child
                        .children
                        .iter()
                        .any(|inner| inner.primary_type() == Some("hipposys:domain"));
                standard
                    .or(holds_domains.then_some(Kind::Domain))
                    .map_or(Self::Other, Self::Folder)
            }
            _ => Self::Other,
        }
    }
}
