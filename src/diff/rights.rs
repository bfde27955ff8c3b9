//! Who gains and loses what. Only those whom a change can reach are looked at.

use std::borrow::Cow;
use std::collections::BTreeSet;
use std::sync::Arc;

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;

use rayon::prelude::*;

use super::Change;
use super::lens::{Bits, Lens};
use super::numbering::{ACTIVE_BIT, Delta, Numbering, Right};
use super::side::Side;
use super::suspects::Suspects;
use crate::hcm::NodePath;
use crate::model::{Item, Kind, Model, NodeKind, Principal, privilege, prop};

/// A user need not be defined here: a member of a group may exist only on the server.
#[derive(Debug, Clone)]
pub struct AccessChange {
    pub principal: Principal,
    /// Shared by all for whom it is the same.
    pub delta: Arc<Delta>,
}

pub(super) fn access_changes(
    before: &Model,
    after: &Model,
    changes: &[Change],
    domains: &BTreeSet<NodePath>,
) -> Vec<AccessChange> {
    let models = [before, after];
    let numbering = Numbering::new(models);
    let all_rights = Lens::on_all(numbering.count());
    let sides = Side::both(models, &numbering, &all_rights);
    let mut suspects = Suspects::from_changes(models, changes, domains);
    sides
        .iter()
        .flat_map(|side| side.loosely_bound.iter())
        .for_each(|holder| suspects.add(*holder));
    let bystander_groups = suspects.add_holders_of_suspect_userroles(models);
    let [mut groups, userroles] =
        [Kind::Group, Kind::Userrole].map(|kind| compared(&sides, kind, &suspects.sorted(kind)));
    // A bystander can differ only in the suspect userroles, and in the rights in which one of those or a group does.
    let is_defined = |name: &&str| {
        models
            .iter()
            .any(|model| model.userroles.position(name).is_some())
    };
    let suspect = suspects
        .sorted(Kind::Userrole)
        .into_iter()
        .filter(is_defined)
        .map(|name| numbering.userrole(name));
    let differing = groups
        .iter()
        .chain(&userroles)
        .flat_map(|(_, bits)| bits)
        .flat_map(|bits| bits.0.iter().chain(&bits.1));
    let few_rights = Lens::on(suspect.chain(differing.map(|bit| *bit as usize)));
    let narrow_sides = (few_rights.width() > 0).then(|| Side::through(&sides, &few_rights));
    groups.extend(
        narrow_sides
            .iter()
            .flat_map(|sides| compared(sides, Kind::Group, &bystander_groups)),
    );
    groups.sort_by(|a, b| a.0.cmp(&b.0));
    for (group, bits) in &groups {
        suspects.add_members(models, &group.name, bits.is_some());
    }
    let users = user_changes(&sides, &suspects.sorted(Kind::User));
    let change = |(principal, bits): (_, Option<Bits>)| {
        Some(AccessChange {
            principal,
            delta: numbering.delta(bits?),
        })
    };
    let bystanders = suspects.into_bystanders(before);
    let mut all = narrow_sides
        .map(|sides| bystander_changes(&sides, &bystanders))
        .unwrap_or_default();
    if !users.is_empty() {
        all.extend(users.into_iter().filter_map(change));
        all.sort_by(|a, b| a.principal.cmp(&b.principal));
    }
    all.extend(groups.into_iter().chain(userroles).filter_map(change));
    if changes
        .iter()
        .any(|change| change.kind == NodeKind::Item(Kind::Role))
    {
        all.extend(role_changes(before, after));
    }
    all
}

/// Of groups or userroles.
fn compared(
    [before, after]: &[Side<'_, '_>; 2],
    kind: Kind,
    names: &[&str],
) -> Vec<(Principal, Option<Bits>)> {
    for side in [before, after] {
        let positions = names
            .iter()
            .filter_map(|name| side.model.table(kind).position(name));
        match kind {
            Kind::Group => {
                side.prepare(positions.flat_map(|group| side.listed_by(&side.model.groups[group])))
            }
            _ => side.prepare(positions),
        }
    }
    let compare = |name| {
        before.lens.compare(
            before.rights(kind, name).as_slice(),
            after.rights(kind, name).as_slice(),
        )
    };
    names
        .par_iter()
        .map(|name| (Principal::new(kind, name), compare(name)))
        .collect::<Vec<_>>()
}

fn user_changes(sides: &[Side<'_, '_>; 2], names: &[&str]) -> Vec<(Principal, Option<Bits>)> {
    let positions: FxHashMap<_, _> = names.iter().copied().zip(0..).collect();
    let same_groups = Arc::ptr_eq(&sides[0].model.groups, &sides[1].model.groups);
    let on = |side: &Side<'_, '_>| side.memberships(&positions, sides[0].model);
    let (old, new) = rayon::join(|| on(&sides[0]), || (!same_groups).then(|| on(&sides[1])));
    let memberships = [&old, new.as_ref().unwrap_or(&old)];
    let items = names
        .par_iter()
        .map(|name| sides.each_ref().map(|side| side.model.users.named(name)))
        .collect::<Vec<_>>();
    for (at, (side, (own, everyone))) in sides.iter().zip(memberships).enumerate() {
        let groups: FixedBitSet = own
            .iter()
            .flatten()
            .chain(everyone)
            .map(|group| *group as usize)
            .collect();
        let users = items.iter().filter_map(|both| both[at]);
        let holders = groups
            .ones()
            .map(|group| &side.model.groups[group])
            .chain(users);
        side.prepare(holders.flat_map(|holder| side.listed_by(holder)));
    }
    let change = |(index, name): (usize, &&str)| {
        let items = items[index];
        let [before, after] = [0, 1].map(|at| {
            let (side, (own, everyone)) = (&sides[at], memberships[at]);
            let mut held = side.lens.empty();
            // A user who is created or deleted has nothing on the other side, whatever lists the name.
            let exists = |at: usize| items[at].is_some() || sides[at].is_supplied(Kind::User, name);
            if !exists(at) && exists(1 - at) {
                return held;
            }
            let groups = own[index]
                .iter()
                .chain(everyone)
                .map(|group| side.group(*group as usize));
            side.userroles_of(items[at])
                .chain(groups)
                .for_each(|rights| held.union_with(rights));
            side.lens.add(
                &mut held,
                side.naming(Kind::User, name)
                    .chain(side.supplied_to(items[at]))
                    .chain(side.helped(Kind::User, name)),
            );
            side.lens.set(
                &mut held,
                ACTIVE_BIT,
                exists(1 - at) && items[at].is_none_or(Item::is_active),
            );
            held
        });
        (
            Principal::new(Kind::User, name),
            sides[0].lens.compare(before.as_slice(), after.as_slice()),
        )
    };
    (0..names.len())
        .into_par_iter()
        .flat_map_iter(|index| [change((index, &names[index]))])
        .collect::<Vec<_>>()
}

/// These users may be all there are, so it goes by position.
fn bystander_changes(sides: &[Side<'_, '_>; 2], users: &[usize]) -> Vec<AccessChange> {
    if users.is_empty() {
        return Vec::new();
    }
    let (before, width) = (&sides[0], 2 * sides[0].lens.width());
    sides
        .iter()
        .for_each(|side| side.prepare(0..side.model.userroles.len()));
    // A row for each item: its words as they were, then as they are.
    let table = |kind: Kind| {
        let (items, mut rows) = (before.model.table(kind), Vec::new());
        let is_same_table = std::ptr::eq(items, sides[1].model.table(kind));
        for (position, item) in items.iter().enumerate() {
            let later = if is_same_table {
                Some(position)
            } else {
                sides[1].model.table(kind).position(&item.name)
            };
            for (side, found) in sides.iter().zip([Some(position), later]) {
                let rights = match found {
                    Some(it) => Cow::Borrowed(if kind == Kind::Group {
                        side.group(it)
                    } else {
                        side.userrole(it)
                    }),
                    None if kind == Kind::Userrole && side.is_supplied(kind, &item.name) => {
                        let mut rights = side.rights(kind, &item.name);
                        side.lens
                            .set(rights.to_mut(), side.numbering.userrole(&item.name), true);
                        rights
                    }
                    None => Cow::Owned(side.lens.empty()),
                };
                rows.extend_from_slice(rights.as_slice());
            }
        }
        rows
    };
    let (of_group, of_userrole) = (table(Kind::Group), table(Kind::Userrole));
    let authroles = before
        .model
        .domains
        .permissions()
        .map(|permission| permission.authrole);
    let named: FixedBitSet = authroles
        .flat_map(|it| it.names(prop::USERS))
        .filter_map(|name| before.model.users.position(name))
        .collect();
    let (mut changes, mut held) = (Vec::with_capacity(users.len()), vec![0; width]);
    // Most users change as the one before them did.
    let (mut last_held, mut delta) = (held.clone(), None);
    for &user in users {
        let name = &before.model.users[user].name;
        held.fill(0);
        if named.contains(user) {
            let mut own = before.lens.empty();
            before.lens.add(&mut own, before.naming(Kind::User, name));
            held.chunks_mut(width / 2)
                .for_each(|side| side.copy_from_slice(own.as_slice()));
        }
        let (groups, userroles) = before.model.holdings_at(user);
        for row in groups
            .map(|it| &of_group[it * width..])
            .chain(userroles.map(|it| &of_userrole[it * width..]))
        {
            held.iter_mut()
                .zip(row)
                .for_each(|(held, given)| *held |= given);
        }
        // Only what is gained and lost counts, so what both sides have goes.
        let (old, new) = held.split_at_mut(width / 2);
        old.iter_mut()
            .zip(new.iter_mut())
            .for_each(|(old, new)| (*old, *new) = (*old & !*new, *new & !*old));
        if held != last_held {
            let (old, new) = held.split_at(width / 2);
            delta = before
                .lens
                .compare(old, new)
                .map(|bits| before.numbering.delta(bits));
            last_held.clone_from(&held);
        }
        let principal = || Principal {
            kind: Kind::User,
            name: name.clone(),
        };
        changes.extend(delta.clone().map(|delta| AccessChange {
            principal: principal(),
            delta,
        }));
    }
    changes
}

fn role_changes(before: &Model, after: &Model) -> Vec<AccessChange> {
    let names: BTreeSet<_> = before.roles.names().chain(after.roles.names()).collect();
    let change = |name: &str| {
        let (old, new) = (before.privileges_of(name), after.privileges_of(name));
        let [gained, lost] = [&new - &old, &old - &new].map(|privileges| {
            privilege::condensed(&privileges)
                .into_iter()
                .map(|it| Arc::new(Right::Privilege(it.into())))
                .collect()
        });
        (old != new).then(|| AccessChange {
            principal: Principal::new(Kind::Role, name),
            delta: Arc::new(Delta { gained, lost }),
        })
    };
    names.into_iter().filter_map(change).collect()
}
