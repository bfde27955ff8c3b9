//! One of two models that are compared, with the rights of its userroles and groups worked out on demand.

use std::borrow::Cow;
use std::sync::{Arc, OnceLock};

use fixedbitset::FixedBitSet;
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::lens::Lens;
use super::numbering::Numbering;
use crate::hcm::List;
use crate::model::names::{EVERYONE, escaped_twin};
use crate::model::{Binding, Item, Kind, Model, Permission, prop};

pub(super) struct Side<'n, 'm> {
    pub model: &'m Model,
    other: &'m Model,
    pub numbering: &'n Numbering<'m>,
    pub lens: &'n Lens,
    of_userrole: UserroleRights,
    of_group: Vec<OnceLock<FixedBitSet>>,
    /// Whether any userrole may be one that only a dependency defines on this side.
    may_lack_userroles: bool,
    /// Their rights are more than the sum of what each of their names gives.
    pub loosely_bound: Arc<FxHashSet<Binding<'m>>>,
}

/// Up to this many, the rights of a userrole are worked out by themselves.
const FEW_USERROLES: usize = if cfg!(test) { 1 } else { 8 };

/// By position. Two sides with the same userroles and domains share it.
type UserroleRights = Arc<[OnceLock<Arc<FixedBitSet>>]>;

impl<'n, 'm> Side<'n, 'm> {
    pub fn both(models: [&'m Model; 2], numbering: &'n Numbering<'m>, lens: &'n Lens) -> [Self; 2] {
        Self::pair(
            models,
            models.map(|model| Arc::new(model.holders_of_loose_names())),
            numbering,
            lens,
        )
    }

    /// The same two, through another lens.
    pub fn through(sides: &[Self; 2], lens: &'n Lens) -> [Self; 2] {
        let loosely_bound = sides.each_ref().map(|side| Arc::clone(&side.loosely_bound));
        Self::pair(
            sides.each_ref().map(|side| side.model),
            loosely_bound,
            sides[0].numbering,
            lens,
        )
    }

    fn pair(
        [before, after]: [&'m Model; 2],
        [loose_before, loose_after]: [Arc<FxHashSet<Binding<'m>>>; 2],
        numbering: &'n Numbering<'m>,
        lens: &'n Lens,
    ) -> [Self; 2] {
        let fresh = |model: &Model| -> UserroleRights {
            (0..model.userroles.len())
                .map(|_| OnceLock::new())
                .collect()
        };
        let is_alike = Arc::ptr_eq(&before.userroles, &after.userroles)
            && Arc::ptr_eq(&before.domains, &after.domains);
        let earlier = fresh(before);
        let later = if is_alike {
            Arc::clone(&earlier)
        } else {
            fresh(after)
        };
        let sides = [
            (before, after, earlier, loose_before),
            (after, before, later, loose_after),
        ];
        sides.map(|(model, other, of_userrole, loosely_bound)| Self {
            model,
            other,
            numbering,
            lens,
            of_userrole,
            of_group: model.groups.iter().map(|_| OnceLock::new()).collect(),
            may_lack_userroles: !model.userroles.has_names_of(&other.userroles)
                && other.userroles.iter().any(|it| it.node.is_partial()),
            loosely_bound,
        })
    }

    /// What a name gives by itself, of the authroles that list it.
    fn bound(
        &self,
        by: Binding<'_>,
        listing: impl Iterator<Item = Permission<'m>>,
    ) -> impl Iterator<Item = usize> {
        let binds = move |found: &Permission<'_>| {
            escaped_twin(by.name).is_none() || self.model.domains.is_picked_by(found.domain, by)
        };
        listing
            .filter(binds)
            .map(|found| self.numbering.permission(found))
    }

    pub fn naming(&self, kind: Kind, name: &str) -> impl Iterator<Item = usize> {
        self.bound(
            Binding { kind, name },
            self.model.domains.naming(kind, name),
        )
    }

    /// Includes what one of its names gives only with the help of another.
    pub fn helped(&self, kind: Kind, name: &str) -> Vec<usize> {
        if !self.loosely_bound.contains(&Binding { kind, name }) {
            return Vec::new();
        }
        let held = self.model.permissions_of(&self.model.subject(kind, name));
        held.into_iter()
            .map(|(found, _)| self.numbering.permission(found))
            .collect()
    }

    /// Whether a dependency supplies what this model lacks: the other one amends it, and this one does not delete it.
    pub fn is_supplied(&self, kind: Kind, name: &str) -> bool {
        let amended = self
            .other
            .table(kind)
            .named(name)
            .filter(|item| item.node.is_partial());
        amended.is_some_and(|item| {
            self.model.table(kind).named(name).is_none()
                && !self.model.config.root.is_told_to_delete(&item.path())
        })
    }

    /// The rights of the userroles that an item lists, and that only a dependency defines on this side.
    pub fn supplied_to(&self, item: Option<&'m Item>) -> impl Iterator<Item = usize> {
        let names = item
            .filter(|_| self.may_lack_userroles)
            .into_iter()
            .flat_map(|item| item.names(prop::USERROLES));
        let supplied = names.filter(|name| self.is_supplied(Kind::Userrole, name));
        supplied.flat_map(|name| {
            self.naming(Kind::Userrole, name)
                .chain([self.numbering.userrole(name)])
        })
    }

    /// What these userroles give by themselves.
    fn given_by(&self, userroles: impl Iterator<Item = usize>) -> FixedBitSet {
        let mut rights = self.lens.empty();
        for position in userroles {
            self.lens.set(
                &mut rights,
                self.numbering.userrole_at(self.model, position),
                true,
            );
            let listing = self.model.naming_userrole(position);
            // Most userroles are in no authrole, and need not even be fetched.
            if listing.len() > 0 || self.may_lack_userroles {
                let userrole = &self.model.userroles[position];
                self.lens.add(
                    &mut rights,
                    self.bound(
                        Binding {
                            kind: Kind::Userrole,
                            name: &userrole.name,
                        },
                        listing,
                    ),
                );
                self.lens.add(&mut rights, self.supplied_to(Some(userrole)));
            }
        }
        rights
    }

    /// Works out these userroles together, each from those that it implies: one by one, a long chain would be walked
    /// over and over.
    pub fn prepare(&self, userroles: impl Iterator<Item = usize>) {
        let wanted: FixedBitSet = userroles
            .filter(|position| self.of_userrole[*position].get().is_none())
            .collect();
        if wanted.count_ones(..) <= FEW_USERROLES {
            return;
        }
        let graph = &self.model.implications;
        let needed = graph.closure(wanted.ones());
        // What is not wanted itself is let go once all that imply it are done.
        let (mut waiting, mut at_hand) = (
            vec![0_u32; needed.len()],
            vec![None::<Arc<FixedBitSet>>; needed.len()],
        );
        needed
            .ones()
            .flat_map(|position| graph.implies(position))
            .for_each(|implied| waiting[*implied] += 1);
        for component in graph
            .components()
            .iter()
            .filter(|component| needed.contains(component[0]))
        {
            let mut rights = self.given_by(component.iter().copied());
            for &implied in component.iter().flat_map(|member| graph.implies(*member)) {
                at_hand[implied]
                    .iter()
                    .for_each(|given| rights.union_with(given));
                waiting[implied] -= 1;
                at_hand[implied].take_if(|_| waiting[implied] == 0);
            }
            let rights = Arc::new(rights);
            for &member in component {
                at_hand[member] = (waiting[member] > 0).then(|| Arc::clone(&rights));
                if wanted.contains(member) {
                    self.of_userrole[member].get_or_init(|| Arc::clone(&rights));
                }
            }
        }
    }

    pub fn userrole(&self, position: usize) -> &FixedBitSet {
        let alone =
            || Arc::new(self.given_by(self.model.implications.closure([position]).into_ones()));
        self.of_userrole[position].get_or_init(alone)
    }

    /// The positions of the userroles that an item lists.
    pub fn listed_by(&self, item: &'m Item) -> impl Iterator<Item = usize> {
        item.names(prop::USERROLES)
            .filter_map(|name| self.model.userroles.position(name))
    }

    pub fn userroles_of(&self, item: Option<&'m Item>) -> impl Iterator<Item = &FixedBitSet> {
        item.into_iter()
            .flat_map(|item| self.listed_by(item))
            .map(|position| self.userrole(position))
    }

    pub fn group(&self, position: usize) -> &FixedBitSet {
        self.of_group[position].get_or_init(|| match &self.model.groups[position] {
            group if self.model.is_ignored_group(group) => self.lens.empty(),
            group => {
                let mut rights = self.lens.empty();
                self.userroles_of(Some(group))
                    .for_each(|userrole| rights.union_with(userrole));
                self.lens.add(
                    &mut rights,
                    self.naming(Kind::Group, &group.name)
                        .chain(self.supplied_to(Some(group))),
                );
                self.lens
                    .add(&mut rights, self.helped(Kind::Group, &group.name));
                rights
            }
        })
    }

    pub fn rights(&self, kind: Kind, name: &str) -> Cow<'_, FixedBitSet> {
        match self.model.table(kind).position(name) {
            Some(position) if kind == Kind::Group => Cow::Borrowed(self.group(position)),
            Some(position) => {
                let mut rights = self.userrole(position).clone();
                self.lens
                    .set(&mut rights, self.numbering.userrole(name), false);
                self.lens.add(&mut rights, self.helped(kind, name));
                Cow::Owned(rights)
            }
            None => {
                let mut rights = self.lens.empty();
                self.lens.add(
                    &mut rights,
                    self.naming(kind, name)
                        .filter(|_| self.is_supplied(kind, name)),
                );
                Cow::Owned(rights)
            }
        }
    }

    /// Only those members are searched that the index of `earlier` says nothing of.
    pub fn memberships(&self, users: &FxHashMap<&str, usize>, earlier: &Model) -> Memberships {
        let (groups, mut own, mut everyone) = (
            &self.model.groups,
            vec![SmallVec::new(); users.len()],
            Vec::new(),
        );
        let is_indexed =
            users.len() < groups.len() && earlier.indexed_groups_of(EVERYONE).is_some();
        let mut moved_to = vec![None; earlier.groups.len()];
        for (group, position) in groups.iter().zip(0..).take_while(|_| !users.is_empty()) {
            let is_same = |at: &usize| {
                earlier
                    .groups
                    .get(*at)
                    .is_some_and(|it| Arc::ptr_eq(&it.node, &group.node))
            };
            let found = Some(position as usize)
                .filter(is_same)
                .or_else(|| earlier.groups.position(&group.name));
            let indexed =
                found.filter(|at| is_indexed && !earlier.is_ignored_group(&earlier.groups[*at]));
            let appended = |at: usize| match is_same(&at) {
                true => Some(List::default()),
                false => earlier.groups[at]
                    .values(prop::MEMBERS)
                    .continued_by(group.values(prop::MEMBERS)),
            };
            let unindexed = match indexed.and_then(|at| Some((at, appended(at)?))) {
                Some((at, appended)) => {
                    moved_to[at] = Some(position);
                    appended
                }
                None => group.values(prop::MEMBERS),
            };
            for member in unindexed.texts() {
                if member == EVERYONE {
                    everyone.push(position);
                } else if let Some(user) = users.get(member) {
                    own[*user].push(position);
                }
            }
        }
        for (name, user) in users.iter().take_while(|_| is_indexed) {
            own[*user].extend(
                earlier
                    .indexed_groups_of(name)
                    .into_iter()
                    .flatten()
                    .filter_map(|at| moved_to[at]),
            );
        }
        (own, everyone)
    }
}

/// For each of some users, its groups; and further groups that take in everyone.
pub(super) type Memberships = (Vec<SmallVec<[u32; 4]>>, Vec<u32>);
