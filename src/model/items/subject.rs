//! Those about whom a question is asked.

use fixedbitset::FixedBitSet;

use super::item::Item;
use super::schema::Kind;
use crate::hcm::Name;

/// A user, group or userrole, asked about as a holder of userroles.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Principal {
    pub kind: Kind,
    pub name: Name,
}

impl Principal {
    pub fn new(kind: Kind, name: &str) -> Self {
        Self {
            kind,
            name: name.into(),
        }
    }
}

/// What a principal brings to a question of access.
#[derive(Debug, Clone, Default)]
pub struct Subject<'m> {
    pub user: Option<&'m str>,
    pub groups: Vec<&'m Item>,
    /// Effective, as positions in the table of userroles.
    pub userroles: FixedBitSet,
}
