//! Those about whom a question is asked: by name, and with all that the name brings.

use fixedbitset::FixedBitSet;

use super::item::Item;
use super::kind::ItemKind;
use crate::hcm::Name;

/// The name of a user, group or userrole that is asked about.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Principal {
    pub kind: ItemKind,
    pub name: Name,
}

impl Principal {
    pub fn new(kind: ItemKind, name: &str) -> Self {
        Self {
            kind,
            name: name.into(),
        }
    }
}

/// What brXM knows of someone after login: their user name, groups and effective userroles.
#[derive(Debug, Clone, Default)]
pub struct Subject<'m> {
    /// `None` when the question is about a group or a userrole.
    pub user: Option<&'m str>,
    pub groups: Vec<&'m Item>,
    /// As positions in the table of userroles, including those that are implied.
    pub userroles: FixedBitSet,
}
