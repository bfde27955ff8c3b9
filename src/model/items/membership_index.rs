//! Lookups that run against the direction of the YAML, where a group lists its members and a user
//! or group lists its userroles.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::item::Item;
use super::names::EVERYONE;
use super::prop;
use super::table::Table;
use crate::hcm::Name;

/// Users, groups and userroles are given as positions in their tables, in order and without
/// repeats. The groups that brXM ignores are left out.
#[derive(Debug)]
pub struct MembershipIndex {
    /// By name, because a member need not be a user of this configuration.
    groups_by_member: FxHashMap<Name, SmallVec<[usize; 2]>>,
    /// For each userrole, the users that list it.
    pub users_by_userrole: Vec<Vec<usize>>,
    /// For each userrole, the groups that list it.
    pub groups_by_userrole: Vec<Vec<usize>>,
}

impl MembershipIndex {
    pub fn new(
        users: &Table,
        groups: &Table,
        userroles: &Table,
        is_ignored_group: impl Fn(&Item) -> bool,
    ) -> Self {
        let mut index = Self {
            groups_by_member: FxHashMap::default(),
            users_by_userrole: vec![Vec::new(); userroles.len()],
            groups_by_userrole: vec![Vec::new(); userroles.len()],
        };
        for (position, user) in users.iter().enumerate() {
            add_to_userroles(&mut index.users_by_userrole, userroles, user, position);
        }
        for (position, group) in groups.iter().enumerate() {
            if is_ignored_group(group) {
                continue;
            }
            add_to_userroles(&mut index.groups_by_userrole, userroles, group, position);
            for member in group.values(prop::MEMBERS).iter() {
                let groups = index.groups_by_member.entry(member.text.clone());
                let groups = groups.or_default();
                if groups.last() != Some(&position) {
                    groups.push(position);
                }
            }
        }
        index
    }

    /// The groups that list this name or `*`.
    pub fn groups_of(&self, user: &str) -> Vec<usize> {
        let mut groups = [self.groups_listing(user), self.groups_listing(EVERYONE)].concat();
        groups.sort_unstable();
        groups.dedup();
        groups
    }

    pub fn groups_listing(&self, member: &str) -> &[usize] {
        self.groups_by_member
            .get(member)
            .map_or(&[], |groups| groups)
    }
}

fn add_to_userroles(
    by_userrole: &mut [Vec<usize>],
    userroles: &Table,
    item: &Item,
    position: usize,
) {
    for name in item.names(prop::USERROLES) {
        if let Some(userrole) = userroles.position(name)
            && by_userrole[userrole].last() != Some(&position)
        {
            by_userrole[userrole].push(position);
        }
    }
}
