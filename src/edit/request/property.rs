//! The value of a property, and the ways to change one.

use crate::hcm::{Name, Property, ValueType};

/// The value of one property.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct NewValue {
    pub value_type: ValueType,
    pub is_list: bool,
    pub items: Vec<Name>,
}

impl NewValue {
    /// `None` if the definition gives no value.
    pub fn of(property: &Property) -> Option<Self> {
        let values = property.values()?;
        Some(Self {
            value_type: values.ty,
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
            value_type: ValueType::String,
            is_list: false,
            items: vec![text.into()],
        }
    }

    pub fn flag(value: bool) -> Self {
        Self {
            value_type: ValueType::Boolean,
            ..Self::text(if value { "true" } else { "false" })
        }
    }

    pub fn empty_list() -> Self {
        Self::list([""; 0])
    }

    pub fn list(items: impl IntoIterator<Item = impl AsRef<str>>) -> Self {
        Self {
            value_type: ValueType::String,
            is_list: true,
            items: items.into_iter().map(Name::new).collect(),
        }
    }
}

/// Properties by name.
pub type NewValues = Vec<(&'static str, NewValue)>;

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum PropertyEdit {
    Add(Vec<Name>),
    /// Adds a name to each definition that lists the original.
    AddBeside {
        original: Name,
        added: Name,
    },
    Remove(Vec<Name>),
    Replace {
        old: Name,
        new: Name,
    },
    RemoveRepeats,
    Set(NewValue),
    Unset,
    /// Removes the definitions that give a single-valued property one of these values, so that an
    /// earlier definition counts again.
    Withdraw(Vec<Name>),
    /// Keeps the value, and makes a deployment apply it.
    DeclareConfig,
    /// Keeps the values of a list, and has a deployment only add to what the server holds.
    DeclareSystem,
}

impl PropertyEdit {
    /// An empty text takes the property away.
    pub fn set_text(text: &str) -> Self {
        if text.is_empty() {
            Self::Unset
        } else {
            Self::Set(NewValue::text(text))
        }
    }
}
