//! The properties that brXM declares for each kind of security node.

use super::kind::{ItemKind, NodeKind};
use super::prop;
use crate::hcm::{Property, ValueType, is_secret};
use crate::model::password::{StoredForm, classify};

/// The type of a property, whether it is a list, and whether a node must have it.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct PropertyShape {
    pub name: &'static str,
    pub ty: ValueType,
    pub is_list: bool,
    pub mandatory: bool,
}

const fn single(name: &'static str, ty: ValueType) -> PropertyShape {
    PropertyShape {
        name,
        ty,
        is_list: false,
        mandatory: false,
    }
}

const fn text(name: &'static str) -> PropertyShape {
    single(name, ValueType::String)
}

const fn flag(name: &'static str) -> PropertyShape {
    single(name, ValueType::Boolean)
}

const fn list(name: &'static str) -> PropertyShape {
    PropertyShape {
        is_list: true,
        ..text(name)
    }
}

/// Mandatory, with no default that the repository fills in.
const fn required(name: &'static str) -> PropertyShape {
    PropertyShape {
        mandatory: true,
        ..text(name)
    }
}

const USER: &[PropertyShape] = &[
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
const GROUP: &[PropertyShape] = &[
    text(prop::PROVIDER),
    flag(prop::SYSTEM),
    text(prop::DESCRIPTION),
    list(prop::MEMBERS),
    list(prop::GROUPS),
    list(prop::USERROLES),
];
const USERROLE: &[PropertyShape] = &[
    flag(prop::SYSTEM),
    text(prop::DESCRIPTION),
    list(prop::USERROLES),
];
const ROLE: &[PropertyShape] = &[
    flag(prop::SYSTEM),
    text(prop::DESCRIPTION),
    list(prop::PRIVILEGES),
    list(prop::ROLES),
    flag("hipposys:jcrread"),
    flag("hipposys:jcrwrite"),
    flag("hipposys:jcrremove"),
];
const DESCRIPTION_ONLY: &[PropertyShape] = &[text(prop::DESCRIPTION)];
const AUTHROLE: &[PropertyShape] = &[
    required(prop::ROLE),
    text(prop::USERROLE),
    list(prop::USERS),
    list(prop::GROUPS),
    text(prop::DESCRIPTION),
];
const FACET: &[PropertyShape] = &[
    required(prop::FACET),
    required(prop::VALUE),
    required(prop::TYPE),
    flag(prop::EQUALS),
    flag(prop::FILTER),
    text(prop::DESCRIPTION),
];

impl NodeKind {
    /// The properties that its node type declares.
    pub fn declared_properties(self) -> &'static [PropertyShape] {
        match self {
            Self::Item(ItemKind::User) => USER,
            Self::Item(ItemKind::Group) => GROUP,
            Self::Item(ItemKind::Userrole) => USERROLE,
            Self::Item(ItemKind::Role) => ROLE,
            Self::Item(ItemKind::Domain) | Self::Rule => DESCRIPTION_ONLY,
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
                Self::Item(ItemKind::User | ItemKind::Group),
                prop::MEMBERS | prop::USERROLES
            ) | (Self::Authrole, prop::USERS | prop::GROUPS)
        )
    }

    /// Whether a property must never be shown: a secret, or a hash under a key that was mistyped.
    pub fn must_hide(self, property: &Property) -> bool {
        let name = property.name.as_str();
        if is_secret(name) {
            return true;
        }
        let is_declared = self
            .declared_properties()
            .iter()
            .any(|shape| shape.name == name);
        !is_declared && property.items().iter().any(|value| is_hash(&value.text))
    }
}

fn is_hash(text: &str) -> bool {
    text.starts_with('$') && classify(text) == StoredForm::Hash
}
