//! Memberships and direct userroles, by position in the tables.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::hcm::Name;

/// The reverse lookups. They cost a pass over all users, so they are built on first use.
#[derive(Debug)]
pub(super) struct Index {
    pub groups_of_user: Vec<SmallVec<[u32; 4]>>,
    /// For the members who are no user here.
    pub groups_of_stranger: FxHashMap<Name, SmallVec<[u32; 4]>>,
    pub userroles_of_user: Vec<SmallVec<[u32; 4]>>,
    pub groups_of_everyone: Vec<usize>,
    pub members: Vec<Vec<u32>>,
    pub users_by_userrole: Vec<Vec<u32>>,
    pub groups_by_userrole: Vec<Vec<u32>>,
}
