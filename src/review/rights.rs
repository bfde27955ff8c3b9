//! Who gains and loses what. Only those whom a change can reach are looked at.

use std::borrow::Cow;
use std::collections::BTreeSet;
use std::sync::{Arc, OnceLock};

use fixedbitset::FixedBitSet;
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::Change;
use super::numbering::{ACTIVE_BIT, Bits, Delta, Numbering, Right, WORD, compare, compare_words};
use super::suspects::Suspects;
use crate::bulk::{self, Order};
use crate::hcm::NodePath;
use crate::security::names::{EVERYONE, escaped_twin};
use crate::security::{Binding, Item, Kind, Model, NodeKind, Permission, Principal, privilege, prop};

/// A user need not be defined here: a member of a group may exist only on the server.
#[derive(Debug, Clone)]
pub struct AccessChange {
    pub principal: Principal,
    /// Shared by all for whom it is the same.
    pub delta: Arc<Delta>,
}

/// One model, with the rights of its userroles and groups worked out on demand.
struct Side<'n, 'm> {
    model: &'m Model,
    other: &'m Model,
    numbering: &'n Numbering<'m>,
    of_userrole: Arc<UserroleRights>,
    of_group: Vec<OnceLock<FixedBitSet>>,
    /// Whether any userrole may be one that only a dependency defines on this side.
    may_lack_userroles: bool,
    /// Their rights are more than the sum of what each of their names gives.
    loosely_bound: FxHashSet<Binding<'m>>,
}

/// Up to this many, the rights of a userrole are worked out by themselves.
const FEW_USERROLES: usize = 64;

/// By position. Two sides with the same userroles and domains share it.
struct UserroleRights {
    few: [OnceLock<(usize, FixedBitSet)>; FEW_USERROLES],
    all: OnceLock<Vec<Arc<FixedBitSet>>>,
}

impl<'n, 'm> Side<'n, 'm> {
    fn both([before, after]: [&'m Model; 2], numbering: &'n Numbering<'m>) -> [Self; 2] {
        let fresh = || {
            let few = std::array::from_fn(|_| OnceLock::new());
            Arc::new(UserroleRights { few, all: OnceLock::new() })
        };
        let is_alike = Arc::ptr_eq(&before.userroles, &after.userroles) && Arc::ptr_eq(&before.domains, &after.domains);
        let earlier = fresh();
        let later = if is_alike { Arc::clone(&earlier) } else { fresh() };
        [(before, after, earlier), (after, before, later)].map(|(model, other, of_userrole)| Self {
            model,
            other,
            numbering,
            of_userrole,
            of_group: model.groups.iter().map(|_| OnceLock::new()).collect(),
            may_lack_userroles: !model.userroles.has_names_of(&other.userroles)
                && other.userroles.iter().any(|it| it.node.is_partial()),
            loosely_bound: model.holders_of_loose_names(),
        })
    }

    /// What a name gives by itself, of the authroles that list it.
    fn bound(&self, by: Binding<'_>, listing: impl Iterator<Item = Permission<'m>>) -> impl Iterator<Item = usize> {
        let binds = move |found: &Permission<'_>| {
            escaped_twin(by.name).is_none() || self.model.domains.is_picked_by(found.domain, by)
        };
        listing.filter(binds).map(|found| self.numbering.permission(found))
    }

    fn naming(&self, kind: Kind, name: &str) -> impl Iterator<Item = usize> {
        self.bound(Binding { kind, name }, self.model.domains.naming(kind, name))
    }

    /// Includes what one of its names gives only with the help of another.
    fn helped(&self, kind: Kind, name: &str) -> Vec<usize> {
        if !self.loosely_bound.contains(&Binding { kind, name }) {
            return Vec::new();
        }
        let held = self.model.permissions_of(&self.model.subject(kind, name));
        held.into_iter().map(|(found, _)| self.numbering.permission(found)).collect()
    }

    /// Whether a dependency supplies what this model lacks: the other one amends it, and this one does not delete it.
    fn is_supplied(&self, kind: Kind, name: &str) -> bool {
        let amended = self.other.table(kind).named(name).filter(|item| item.node.is_partial());
        amended.is_some_and(|item| {
            self.model.table(kind).named(name).is_none() && !self.model.config.root.is_told_to_delete(&item.path())
        })
    }

    /// The rights of the userroles that an item lists, and that only a dependency defines on this side.
    fn supplied_to(&self, item: Option<&'m Item>) -> impl Iterator<Item = usize> {
        let names = item.filter(|_| self.may_lack_userroles).into_iter().flat_map(|item| item.names(prop::USERROLES));
        let supplied = names.filter(|name| self.is_supplied(Kind::Userrole, name));
        supplied.flat_map(|name| self.naming(Kind::Userrole, name).chain([self.numbering.userrole(name)]))
    }

    /// What these userroles give by themselves.
    fn given_by(&self, userroles: impl Iterator<Item = usize>) -> FixedBitSet {
        let mut rights = self.numbering.empty();
        for position in userroles {
            let userrole = &self.model.userroles[position];
            let by = Binding { kind: Kind::Userrole, name: &userrole.name };
            rights.insert(self.numbering.userrole_at(self.model, position));
            rights.extend(self.bound(by, self.model.naming_userrole(position)));
            rights.extend(self.supplied_to(Some(userrole)));
        }
        rights
    }

    /// All at once, each from those that it implies: one by one, a long chain would be walked over and over.
    fn all_userroles(&self) -> Vec<Arc<FixedBitSet>> {
        let graph = &self.model.implications;
        let not_yet = Arc::new(FixedBitSet::new());
        let mut all = vec![not_yet; self.model.userroles.len()];
        for component in graph.components() {
            let mut rights = self.given_by(component.iter().copied());
            let implied = component.iter().flat_map(|member| graph.implies(*member));
            implied.for_each(|implied| rights.union_with(&all[*implied]));
            let rights = Arc::new(rights);
            component.into_iter().for_each(|member| all[member] = Arc::clone(&rights));
        }
        all
    }

    fn userrole(&self, position: usize) -> &FixedBitSet {
        let UserroleRights { few, all, .. } = &*self.of_userrole;
        let alone = || (position, self.given_by(self.model.implications.closure([position]).into_ones()));
        let mut slots = few.iter().take_while(|_| all.get().is_none()).map(|slot| slot.get_or_init(alone));
        match slots.find(|(taken_by, _)| *taken_by == position) {
            Some((_, rights)) => rights,
            None => &all.get_or_init(|| self.all_userroles())[position],
        }
    }

    fn userroles_of(&self, item: Option<&'m Item>) -> impl Iterator<Item = &FixedBitSet> {
        let names = item.into_iter().flat_map(|item| item.names(prop::USERROLES));
        names.filter_map(|name| self.model.userroles.position(name)).map(|position| self.userrole(position))
    }

    fn group(&self, position: usize) -> &FixedBitSet {
        self.of_group[position].get_or_init(|| match &self.model.groups[position] {
            group if self.model.is_ignored_group(group) => self.numbering.empty(),
            group => {
                let mut rights = self.numbering.empty();
                self.userroles_of(Some(group)).for_each(|userrole| rights.union_with(userrole));
                rights.extend(self.naming(Kind::Group, &group.name).chain(self.supplied_to(Some(group))));
                rights.extend(self.helped(Kind::Group, &group.name));
                rights
            }
        })
    }

    fn rights(&self, kind: Kind, name: &str) -> Cow<'_, FixedBitSet> {
        match self.model.table(kind).position(name) {
            Some(position) if kind == Kind::Group => Cow::Borrowed(self.group(position)),
            Some(position) => {
                let mut rights = self.userrole(position).clone();
                rights.remove(self.numbering.userrole(name));
                rights.extend(self.helped(kind, name));
                Cow::Owned(rights)
            }
            None => {
                let mut rights = self.numbering.empty();
                rights.extend(self.naming(kind, name).filter(|_| self.is_supplied(kind, name)));
                Cow::Owned(rights)
            }
        }
    }

    /// Only the groups are searched that the index of `earlier` says nothing of.
    fn memberships(&self, users: &FxHashMap<&str, usize>, earlier: &Model) -> Memberships {
        let (groups, mut own, mut everyone) = (&self.model.groups, vec![SmallVec::new(); users.len()], Vec::new());
        let is_indexed = users.len() < groups.len() && earlier.indexed_groups_of(EVERYONE).is_some();
        let mut moved_to = vec![None; earlier.groups.len()];
        for (group, position) in groups.iter().zip(0..).take_while(|_| !users.is_empty()) {
            let is_same = |at: &usize| earlier.groups.get(*at).is_some_and(|it| Arc::ptr_eq(&it.node, &group.node));
            let found = Some(position as usize).filter(is_same).or_else(|| earlier.groups.position(&group.name));
            if let Some(at) = found.filter(|at| is_indexed && is_same(at) && !earlier.is_ignored_group(group)) {
                moved_to[at] = Some(position);
                continue;
            }
            for member in group.names(prop::MEMBERS) {
                if member == EVERYONE {
                    everyone.push(position);
                } else if let Some(user) = users.get(member) {
                    own[*user].push(position);
                }
            }
        }
        for (name, user) in users.iter().take_while(|_| is_indexed) {
            own[*user].extend(earlier.indexed_groups_of(name).into_iter().flatten().filter_map(|at| moved_to[at]));
        }
        (own, everyone)
    }
}

/// For each of some users, its groups; and further groups that take in everyone.
type Memberships = (Vec<SmallVec<[u32; 4]>>, Vec<u32>);

pub(super) fn access_changes(
    before: &Model,
    after: &Model,
    changes: &[Change],
    domains: &BTreeSet<NodePath>,
) -> Vec<AccessChange> {
    let models = [before, after];
    let numbering = Numbering::new(models);
    let sides = Side::both(models, &numbering);
    let mut suspects = Suspects::from_changes(models, changes, domains);
    sides.iter().flat_map(|side| &side.loosely_bound).for_each(|holder| suspects.add(*holder));
    suspects.add_holders_of_suspect_userroles(models);
    let changed = |kind: Kind, names: Vec<&str>| -> Vec<_> {
        let compare = |name: &&str| compare(&sides[0].rights(kind, name), &sides[1].rights(kind, name));
        bulk::map(&names, |name| (Principal::new(kind, name), compare(name)))
    };
    let groups = changed(Kind::Group, suspects.sorted(Kind::Group));
    for (group, bits) in &groups {
        suspects.add_members(models, &group.name, bits.is_some());
    }
    let userroles = changed(Kind::Userrole, suspects.sorted(Kind::Userrole));
    // A bystander can differ only in the suspect userroles, and in the rights in which one of those or a group does.
    let is_defined = |name: &&str| models.iter().any(|model| model.userroles.position(name).is_some());
    let suspect = suspects.sorted(Kind::Userrole).into_iter().filter(is_defined);
    let mut some_words: BTreeSet<_> = suspect.map(|name| numbering.userrole(name) / WORD).collect();
    for (gained, lost) in groups.iter().chain(&userroles).filter_map(|(_, bits)| bits.as_ref()) {
        some_words.extend(gained.iter().chain(lost).map(|bit| *bit as usize / WORD));
    }
    let users = user_changes(&sides, &suspects.sorted(Kind::User));
    let change = |(principal, bits): (_, Option<Bits>)| Some(AccessChange { principal, delta: numbering.delta(bits?) });
    let mut all = bystander_changes(&sides, &suspects.into_bystanders(before), &Vec::from_iter(some_words));
    if !users.is_empty() {
        all.extend(users.into_iter().filter_map(change));
        all.order_by(|a, b| a.principal.cmp(&b.principal));
    }
    all.extend(groups.into_iter().chain(userroles).filter_map(change));
    if changes.iter().any(|change| change.kind == NodeKind::Item(Kind::Role)) {
        all.extend(role_changes(before, after));
    }
    all
}

/// The names are in order.
fn user_changes(sides: &[Side<'_, '_>; 2], names: &[&str]) -> Vec<(Principal, Option<Bits>)> {
    let positions: FxHashMap<_, _> = names.iter().copied().zip(0..).collect();
    let same_groups = Arc::ptr_eq(&sides[0].model.groups, &sides[1].model.groups);
    let on = |side: &Side<'_, '_>| side.memberships(&positions, sides[0].model);
    let (old, new) = bulk::join(|| on(&sides[0]), || (!same_groups).then(|| on(&sides[1])));
    let memberships = [&old, new.as_ref().unwrap_or(&old)];
    let change = |(index, name): (usize, &&str)| {
        let items = sides.each_ref().map(|side| side.model.users.named(name));
        let [before, after] = [0, 1].map(|at| {
            let (side, (own, everyone)) = (&sides[at], memberships[at]);
            let mut held = side.numbering.empty();
            // A user who is created or deleted has nothing on the other side, whatever lists the name.
            let exists = |at: usize| items[at].is_some() || sides[at].is_supplied(Kind::User, name);
            if !exists(at) && exists(1 - at) {
                return held;
            }
            let groups = own[index].iter().chain(everyone).map(|group| side.group(*group as usize));
            side.userroles_of(items[at]).chain(groups).for_each(|rights| held.union_with(rights));
            held.extend(
                side.naming(Kind::User, name).chain(side.supplied_to(items[at])).chain(side.helped(Kind::User, name)),
            );
            held.set(ACTIVE_BIT, exists(1 - at) && items[at].is_none_or(Item::is_active));
            held
        });
        (Principal::new(Kind::User, name), compare(&before, &after))
    };
    bulk::flat_map_positions(names.len(), |index| [change((index, &names[index]))])
}

/// These users may be all there are, so it goes by position, and compares only these words of their sets of rights.
fn bystander_changes(sides: &[Side<'_, '_>; 2], users: &[usize], words: &[usize]) -> Vec<AccessChange> {
    if users.is_empty() || words.is_empty() {
        return Vec::new();
    }
    let (before, width) = (&sides[0], 2 * words.len());
    // A row for each item: its words as they were, then as they are.
    let table = |kind: Kind| {
        let (items, mut rows) = (before.model.table(kind), Vec::new());
        let is_same_table = std::ptr::eq(items, sides[1].model.table(kind));
        for (position, item) in items.iter().enumerate() {
            let later = if is_same_table { Some(position) } else { sides[1].model.table(kind).position(&item.name) };
            for (side, found) in sides.iter().zip([Some(position), later]) {
                let rights = match found {
                    Some(it) => Cow::Borrowed(if kind == Kind::Group { side.group(it) } else { side.userrole(it) }),
                    None if kind == Kind::Userrole && side.is_supplied(kind, &item.name) => {
                        let mut rights = side.rights(kind, &item.name);
                        rights.to_mut().insert(side.numbering.userrole(&item.name));
                        rights
                    }
                    None => Cow::Owned(side.numbering.empty()),
                };
                rows.extend(words.iter().map(|word| rights.as_slice()[*word]));
            }
        }
        rows
    };
    let (of_group, of_userrole) = (table(Kind::Group), table(Kind::Userrole));
    let authroles = before.model.domains.permissions().map(|permission| permission.authrole);
    let named: FixedBitSet =
        authroles.flat_map(|it| it.names(prop::USERS)).filter_map(|name| before.model.users.position(name)).collect();
    let (mut changes, mut held) = (Vec::with_capacity(users.len()), vec![0; width]);
    // Most users change as the one before them did.
    let (mut last_held, mut delta) = (held.clone(), None);
    for &user in users {
        let name = &before.model.users[user].name;
        held.fill(0);
        for bit in named.contains(user).then(|| before.naming(Kind::User, name)).into_iter().flatten() {
            for slot in words.binary_search(&(bit / WORD)).into_iter().flat_map(|slot| [slot, slot + words.len()]) {
                held[slot] |= 1 << (bit % WORD);
            }
        }
        let (groups, userroles) = before.model.holdings_at(user);
        for row in groups.map(|it| &of_group[it * width..]).chain(userroles.map(|it| &of_userrole[it * width..])) {
            held.iter_mut().zip(row).for_each(|(held, given)| *held |= given);
        }
        // Only what is gained and lost counts, so what both sides have goes.
        let (old, new) = held.split_at_mut(words.len());
        old.iter_mut().zip(new.iter_mut()).for_each(|(old, new)| (*old, *new) = (*old & !*new, *new & !*old));
        if held != last_held {
            let (old, new) = held.split_at(words.len());
            delta = compare_words(words.iter().copied(), old, new).map(|bits| before.numbering.delta(bits));
            last_held.clone_from(&held);
        }
        let principal = || Principal { kind: Kind::User, name: name.clone() };
        changes.extend(delta.clone().map(|delta| AccessChange { principal: principal(), delta }));
    }
    changes
}

fn role_changes(before: &Model, after: &Model) -> Vec<AccessChange> {
    let names: BTreeSet<_> = before.roles.names().chain(after.roles.names()).collect();
    let change = |name: &str| {
        let (old, new) = (before.privileges_of(name), after.privileges_of(name));
        let [gained, lost] = [&new - &old, &old - &new].map(|privileges| {
            privilege::condensed(&privileges).into_iter().map(|it| Arc::new(Right::Privilege(it.into()))).collect()
        });
        (old != new).then(|| AccessChange {
            principal: Principal::new(Kind::Role, name),
            delta: Arc::new(Delta { gained, lost }),
        })
    };
    names.into_iter().filter_map(change).collect()
}
