//! A property, as one source defines it or as its definitions merge.

use std::sync::Arc;

use super::list::ValueList;
use super::values::{PropertyValue, TypedValues};
use crate::hcm::{Name, Origin};

/// What `.meta:category` says: who owns a node or property once it is in the repository.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Category {
    /// Every deployment sets it to what the YAML says.
    Config,
    /// The YAML gives only its initial value.
    System,
    Content,
}

/// What `operation:` says: how a definition treats the earlier ones.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Operation {
    Replace,
    Add,
    Override,
    Delete,
}

#[derive(Debug, Clone)]
pub struct Property {
    pub name: Name,
    /// Where its key is. After a merge, that is the key of the last definition that applied.
    pub origin: Origin,
    pub operation: Operation,
    pub category: Option<Category>,
    /// What `.meta:add-new-system-values` says.
    pub adds_new_values: bool,
    pub(in crate::hcm) values: Option<TypedValues>,
}

/// A node with only one definition shares the properties of that definition.
pub type Properties = Arc<[Property]>;

impl Property {
    pub(in crate::hcm) fn without_values(name: &str, origin: Origin) -> Self {
        Self {
            name: name.into(),
            origin,
            operation: Operation::Replace,
            category: None,
            adds_new_values: false,
            values: None,
        }
    }

    /// A property with no operation or category.
    pub fn new(name: &str, origin: Origin, values: TypedValues) -> Self {
        Self {
            values: Some(values),
            ..Self::without_values(name, origin)
        }
    }

    /// `None` for a deleted property, and for a system property without an initial value.
    pub fn values(&self) -> Option<&TypedValues> {
        self.values.as_ref()
    }

    pub fn has_values(&self) -> bool {
        self.values.is_some()
    }

    /// The same property with other values of the same type. One that has no values stays without.
    pub fn with_items(&self, items: impl IntoIterator<Item = PropertyValue>) -> Self {
        let values = self.values().map(|values| TypedValues {
            items: items.into_iter().collect(),
            ..*values
        });
        Self {
            name: self.name.clone(),
            values,
            ..*self
        }
    }

    pub fn items(&self) -> ValueList<'_> {
        match &self.values {
            Some(values) => values.items.as_slice().into(),
            None => ValueList::default(),
        }
    }

    /// Its single value, or the first of its list.
    pub fn text(&self) -> Option<&str> {
        self.items().texts().next()
    }

    pub fn contains(&self, text: &str) -> bool {
        self.items().texts().any(|own| own == text)
    }

    pub fn is_list(&self) -> bool {
        self.values().is_some_and(|values| values.is_list)
    }

    pub fn is_system(&self) -> bool {
        self.category == Some(Category::System)
    }

    /// Whether a deployment would treat the two alike.
    pub fn means_the_same(&self, other: &Self) -> bool {
        self.values == other.values
            && self.is_system() == other.is_system()
            && self.adds_new_values == other.adds_new_values
    }
}
