//! Memberships and direct userroles, by position in the tables.

use std::sync::{Arc, OnceLock};

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::lists::Lists;
use super::table::Table;
use crate::hcm::Name;

/// The reverse lookups. They cost a pass over all users, so they are built on first use.
#[derive(Debug)]
pub(super) struct Index {
    pub groups_of_user: Lists,
    /// For the members who are no user here.
    pub groups_of_stranger: FxHashMap<Name, SmallVec<[u32; 4]>>,
    pub userroles_of_user: Lists,
    pub groups_of_everyone: Vec<usize>,
    pub members: Lists,
    pub users_by_userrole: Lists,
    pub groups_by_userrole: Lists,
}

/// The index of an earlier model, with the tables that it is for. It still holds for each group that is as it was.
#[derive(Debug, Clone)]
pub(super) struct EarlierIndex {
    pub users: Arc<Table>,
    pub groups: Arc<Table>,
    pub index: Arc<OnceLock<Index>>,
}

impl Index {
    /// In no order. `users` is the table that this index is for.
    pub fn groups_of(&self, users: &Table, name: &str) -> impl Iterator<Item = usize> + use<'_> {
        let as_user = users
            .position(name)
            .into_iter()
            .flat_map(|user| self.groups_of_user.at(user));
        let as_stranger = self
            .groups_of_stranger
            .get(name)
            .into_iter()
            .flatten()
            .map(|group| *group as usize);
        as_user
            .chain(as_stranger)
            .chain(self.groups_of_everyone.iter().copied())
    }
}
