//! The value of a property, and the ways to change one.

use crate::hcm::{Name, Property, ValueType};

/// The value of one property.
// RENAME: NewValue
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Content {
    // RENAME: value_type
    pub ty: ValueType,
    pub is_list: bool,
    pub items: Vec<Name>,
}

impl Content {
    /// `None` if the definition gives no value.
    pub fn of(property: &Property) -> Option<Self> {
        let values = property.values()?;
        Some(Self {
            ty: values.ty,
            is_list: values.is_list,
            items: values
                .items
                .iter()
                .map(|value| value.text.clone())
                .collect(),
        })
    }

    pub fn text(text: &str) -> Self {
        Self {
            ty: ValueType::String,
            is_list: false,
            items: vec![text.into()],
        }
    }

    pub fn flag(value: bool) -> Self {
        Self {
            ty: ValueType::Boolean,
            ..Self::text(if value { "true" } else { "false" })
        }
    }

    pub fn empty_list() -> Self {
        Self::list([""; 0])
    }

    pub fn list(items: impl IntoIterator<Item = impl AsRef<str>>) -> Self {
        Self {
            ty: ValueType::String,
            is_list: true,
            items: items.into_iter().map(Name::new).collect(),
        }
    }
}

/// Properties by name.
// RENAME: NewValues
pub type Values = Vec<(&'static str, Content)>;

// RENAME: PropertyEdit
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Op {
    Add(Vec<Name>),
    /// Adds a name to each definition that lists the original.
    AddBeside {
        original: Name,
        // RENAME: added
        twin: Name,
    },
    Remove(Vec<Name>),
    Replace {
        old: Name,
        new: Name,
    },
    RemoveRepeats,
    Set(Content),
    Unset,
    /// Removes the definitions that give a single-valued property one of these values, so that an
    /// earlier definition counts again.
    Withdraw(Vec<Name>),
    /// Keeps the value, and makes a deployment apply it.
    DeclareConfig,
    /// Keeps the values of a list, and has a deployment only add to what the server holds.
    DeclareSystem,
}

impl Op {
    /// An empty text takes the property away.
    // RENAME: set_text
    pub fn text(text: &str) -> Self {
        if text.is_empty() {
            Self::Unset
        } else {
            Self::Set(Content::text(text))
        }
    }
}
