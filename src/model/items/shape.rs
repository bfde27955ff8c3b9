//! The properties that brXM declares for each kind of security node.

use super::kind::{Kind, NodeKind};
use super::prop;
use crate::hcm::{Property, ValueType, is_secret};
use crate::model::password::{Stored, classify};

/// The type of a property, whether it is a list, and whether a node must have it.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
// RENAME: PropertyShape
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
const DESCRIPTION_ONLY: &[Shape] = &[text(prop::DESCRIPTION)];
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
    /// The properties that its node type declares.
    // RENAME: declared_properties
    pub fn shapes(self) -> &'static [Shape] {
        match self {
            Self::Item(Kind::User) => USER,
            Self::Item(Kind::Group) => GROUP,
            Self::Item(Kind::Userrole) => USERROLE,
            Self::Item(Kind::Role) => ROLE,
            Self::Item(Kind::Domain) | Self::Rule => DESCRIPTION_ONLY,
            Self::Authrole => AUTHROLE,
            Self::Facet => FACET,
            Self::Folder(_) | Self::Other => &[],
        }
    }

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
    // RENAME: must_hide
    pub fn conceals(self, property: &Property) -> bool {
        let name = property.name.as_str();
        if is_secret(name) {
            return true;
        }
        let is_declared = self.shapes().iter().any(|shape| shape.name == name);
        !is_declared && property.items().iter().any(|value| is_hash(&value.text))
    }
}

fn is_hash(text: &str) -> bool {
    text.starts_with('$') && classify(text) == Stored::Hash
}
