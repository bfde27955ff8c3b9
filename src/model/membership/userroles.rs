//! Who holds which userroles, and through what.

use std::sync::Arc;

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::index::Index;
use super::lists::Lists;
use super::names::EVERYONE;
use super::subject::Subject;
use super::{Item, Kind, Model, Table, prop};
use crate::hcm::Origin;

/// One link of the chain from a principal to a userrole, with the place that makes the link.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Step<'m> {
    pub kind: Kind,
    pub name: &'m str,
    pub origin: Option<Origin>,
}

/// Positions in the tables of users and groups.
#[derive(Debug)]
pub struct Holders {
    pub users: FixedBitSet,
    pub groups: FixedBitSet,
}

impl Index {
    fn new(model: &Model) -> Self {
        let userroles_of = |holders: &Table| {
            let mut lists = Lists::with_capacity(holders.len(), 0);
            for holder in holders.iter() {
                lists.push(
                    holder
                        .names(prop::USERROLES)
                        .filter_map(|name| model.userroles.position(name)),
                );
            }
            lists
        };
        let users: FxHashMap<_, u32> = model.users.names().zip(0..).collect();
        let mut last_group_of = vec![u32::MAX; model.users.len()];
        let mut groups_of_stranger = FxHashMap::<_, SmallVec<_>>::default();
        let memberships = model
            .groups
            .iter()
            .map(|group| group.values(prop::MEMBERS).len())
            .sum();
        let (mut members, mut groups_of_everyone) = (
            Lists::with_capacity(model.groups.len(), memberships),
            Vec::new(),
        );
        for (group, position) in model.groups.iter().zip(0..) {
            let mut listed = if model.is_ignored_group(group) {
                Default::default()
            } else {
                group.values(prop::MEMBERS)
            };
            if listed.iter().any(|member| member.text == EVERYONE) {
                groups_of_everyone.push(position as usize);
                listed = Default::default();
            }
            members.push(listed.iter().filter_map(|member| {
                let Some(user) = users.get(&*member.text).map(|user| *user as usize) else {
                    let groups = groups_of_stranger.entry(member.text.clone()).or_default();
                    groups.extend(Some(position).filter(|_| groups.last() != Some(&position)));
                    return None;
                };
                (std::mem::replace(&mut last_group_of[user], position) != position).then_some(user)
            }));
        }
        let userroles_of_user = userroles_of(&model.users);
        Self {
            groups_of_user: members.inverted(model.users.len()),
            users_by_userrole: userroles_of_user.inverted(model.userroles.len()),
            groups_by_userrole: userroles_of(&model.groups).inverted(model.userroles.len()),
            groups_of_stranger,
            userroles_of_user,
            groups_of_everyone,
            members,
        }
    }
}

impl Model {
    fn index(&self) -> &Index {
        self.index.get_or_init(|| Index::new(self))
    }

    /// Worth calling before asking about many users.
    pub fn prepare_for_many_questions(&self) {
        self.index();
        self.authroles_by_userrole();
    }

    /// By position: the groups that a user is in, and the userroles that the user lists.
    pub fn holdings_at(
        &self,
        user: usize,
    ) -> (impl Iterator<Item = usize>, impl Iterator<Item = usize>) {
        let index = self.index();
        let groups = index
            .groups_of_user
            .at(user)
            .chain(index.groups_of_everyone.iter().copied());
        (groups, index.userroles_of_user.at(user))
    }

    /// By position: the users that a group names. None for a group that has the member `*`.
    pub fn members_at(&self, group: usize) -> impl ExactSizeIterator<Item = usize> {
        self.index().members.at(group)
    }

    /// By position: the users that list a userrole themselves.
    pub fn users_listing(&self, userrole: usize) -> impl Iterator<Item = usize> {
        self.index().users_by_userrole.at(userrole)
    }

    /// This model's index if it is there, else an earlier one; with its tables of users and groups.
    fn index_at_hand(&self) -> Option<(&Index, &Table, &Arc<Table>)> {
        let earlier = || {
            self.earlier_index
                .as_ref()
                .and_then(|it| Some((it.index.get()?, &*it.users, &it.groups)))
        };
        self.index
            .get()
            .map(|index| (index, &*self.users, &self.groups))
            .or_else(earlier)
    }

    /// As `groups_of`, by position and in no order. `None` as long as it would take a search of any group.
    pub fn indexed_groups_of(&self, user: &str) -> Option<impl Iterator<Item = usize> + use<'_>> {
        let (index, users, groups) = self.index_at_hand()?;
        Arc::ptr_eq(groups, &self.groups).then(|| index.groups_of(users, user))
    }

    /// The groups that list the name or `*`. The name need not be a user's.
    pub fn groups_of(&self, user: &str) -> Vec<&Item> {
        let takes_in =
            |group: &&Item| group.membership_of(user).is_some() && !self.is_ignored_group(group);
        let Some((index, users, groups)) = self.index_at_hand() else {
            return self.groups.iter().filter(takes_in).collect();
        };
        let mut positions: Vec<_> = index.groups_of(users, user).collect();
        if !Arc::ptr_eq(groups, &self.groups) {
            let changed = self.groups.changed_since(groups);
            let kept = positions
                .iter()
                .filter_map(|earlier| self.groups.position(&groups[*earlier].name));
            let kept = kept.filter(|position| changed.binary_search(position).is_err());
            positions = kept
                .chain(
                    changed
                        .iter()
                        .copied()
                        .filter(|it| takes_in(&&self.groups[*it])),
                )
                .collect();
        }
        positions.sort_unstable();
        positions
            .into_iter()
            .map(|position| &self.groups[position])
            .collect()
    }

    pub fn subject<'m>(&'m self, kind: Kind, name: &'m str) -> Subject<'m> {
        match kind {
            Kind::User => self.user_in_groups(name, self.groups_of(name)),
            Kind::Group => {
                let groups: Vec<_> = self
                    .groups
                    .named(name)
                    .into_iter()
                    .filter(|it| !self.is_ignored_group(it))
                    .collect();
                Subject {
                    user: None,
                    userroles: self.closure_of(groups.iter().copied()),
                    groups,
                }
            }
            _ => Subject {
                userroles: self.implications.closure(self.userroles.position(name)),
                ..Subject::default()
            },
        }
    }

    /// A user, or any member of a group: such a member is also in the groups that take in everyone.
    pub fn asker<'m>(&'m self, kind: Kind, name: &'m str) -> Subject<'m> {
        let mut subject = self.subject(kind, name);
        if kind == Kind::Group {
            let everyones = self
                .groups_of(EVERYONE)
                .into_iter()
                .filter(|group| group.name != name);
            subject.groups.extend(everyones);
            subject.userroles = self.closure_of(subject.groups.iter().copied());
        }
        subject
    }

    fn user_in_groups<'m>(&'m self, name: &'m str, groups: Vec<&'m Item>) -> Subject<'m> {
        let userroles = self.closure_of(
            self.users
                .named(name)
                .into_iter()
                .chain(groups.iter().copied()),
        );
        Subject {
            user: Some(name),
            groups,
            userroles,
        }
    }

    fn closure_of<'m>(&self, holders: impl Iterator<Item = &'m Item>) -> FixedBitSet {
        let direct = holders.flat_map(|holder| holder.names(prop::USERROLES));
        self.implications
            .closure(direct.filter_map(|name| self.userroles.position(name)))
    }

    pub fn holds(&self, subject: &Subject<'_>, userrole: &str) -> bool {
        self.userroles
            .position(userrole)
            .is_some_and(|position| subject.userroles.contains(position))
    }

    /// In order of name.
    pub fn effective_userroles<'m>(
        &'m self,
        subject: &Subject<'_>,
    ) -> impl Iterator<Item = &'m Item> + use<'m> {
        subject
            .userroles
            .clone()
            .into_ones()
            .map(|position| &self.userroles[position])
    }

    /// The userrole and all that imply it.
    pub fn userroles_giving(&self, userrole: &str) -> FixedBitSet {
        self.implications.sources(self.userroles.position(userrole))
    }

    /// Whether an item lists one of these userroles itself.
    pub fn lists_any(&self, item: &Item, userroles: &FixedBitSet) -> bool {
        item.names(prop::USERROLES).any(|name| {
            self.userroles
                .position(name)
                .is_some_and(|it| userroles.contains(it))
        })
    }

    pub fn holders(&self, userrole: &str) -> Holders {
        let index = self.index();
        let mut users = FixedBitSet::with_capacity(self.users.len());
        let mut groups = FixedBitSet::with_capacity(self.groups.len());
        for giving in self.userroles_giving(userrole).ones() {
            users.extend(self.users_listing(giving));
            let direct = index.groups_by_userrole.at(giving);
            groups.extend(direct.filter(|group| !self.is_ignored_group(&self.groups[*group])));
        }
        if index
            .groups_of_everyone
            .iter()
            .any(|group| groups.contains(*group))
        {
            users.insert_range(..);
        } else {
            users.extend(groups.ones().flat_map(|group| self.members_at(group)));
        }
        Holders { users, groups }
    }

    /// From each direct grant that leads to the userrole, the shortest chain. Shortest first.
    pub fn chains<'m>(&'m self, kind: Kind, name: &'m str, userrole: &str) -> Vec<Vec<Step<'m>>> {
        let Some(target) = self.userroles.position(userrole) else {
            return Vec::new();
        };
        let next = self.implications.steps_towards(target);
        let own = self.item(kind, name);
        let first = Step {
            kind,
            name,
            origin: own.and_then(|item| item.node.origin()),
        };
        let groups = if kind == Kind::User {
            self.groups_of(name)
        } else {
            Vec::new()
        };
        let through_groups = groups.into_iter().map(|group| {
            let origin = group.membership_of(name).map(|value| value.origin);
            (
                group,
                Some(Step {
                    kind: Kind::Group,
                    name: &group.name,
                    origin,
                }),
            )
        });
        let mut chains = Vec::new();
        for (holder, group) in own
            .map(|item| (item, None))
            .into_iter()
            .chain(through_groups)
        {
            let mut seen = FixedBitSet::with_capacity(next.len());
            for value in holder.values(prop::USERROLES) {
                let Some(mut at) = self.userroles.position(&value.text) else {
                    continue;
                };
                if next[at].is_none() || seen.put(at) {
                    continue;
                }
                let mut chain: Vec<_> = [first.clone()].into_iter().chain(group.clone()).collect();
                chain.push(Step {
                    kind: Kind::Userrole,
                    name: &value.text,
                    origin: Some(value.origin),
                });
                while let Some(onward) = next[at].filter(|_| at != target) {
                    let name = &self.userroles[onward].name;
                    let link = self.userroles[at]
                        .values(prop::USERROLES)
                        .iter()
                        .find(|value| value.text == *name);
                    chain.push(Step {
                        kind: Kind::Userrole,
                        name,
                        origin: link.map(|value| value.origin),
                    });
                    at = onward;
                }
                chains.push(chain);
            }
        }
        chains.sort_by_key(Vec::len);
        chains
    }
}
