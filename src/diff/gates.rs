//! Who gains and loses a part of the CMS because its gate changed. What follows from their userroles is not said twice.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::numbering::{Delta, Right};
use super::rights::AccessChange;
use crate::model::{Feature, Kind, Model, Principal};

fn demands(feature: &Feature) -> Option<BTreeSet<&str>> {
    feature.removed_at.is_none().then(|| {
        feature
            .needs
            .iter()
            .map(|(userrole, _)| &**userrole)
            .collect()
    })
}

fn holders<'m>(model: &'m Model, feature: &Feature) -> BTreeSet<(Kind, &'m str)> {
    let Some(userroles) = demands(feature) else {
        return BTreeSet::new();
    };
    let of_each: Vec<_> = userroles
        .iter()
        .map(|userrole| model.holders(userrole))
        .collect();
    let users = (0..model.users.len())
        .filter(|at| of_each.iter().all(|holders| holders.users.contains(*at)));
    let groups = (0..model.groups.len())
        .filter(|at| of_each.iter().all(|holders| holders.groups.contains(*at)));
    let users = users.map(|at| (Kind::User, &*model.users[at].name));
    users
        .chain(groups.map(|at| (Kind::Group, &*model.groups[at].name)))
        .collect()
}

/// A plugin whose gate only one side knows is left out: a dependency may have gated it in any way.
pub(super) fn add_feature_changes(before: &Model, after: &Model, access: &mut Vec<AccessChange>) {
    let mut deltas: BTreeMap<Principal, Delta> = BTreeMap::new();
    let earlier = before.features();
    for new in after.features() {
        let Some(old) = earlier
            .iter()
            .find(|old| old.name == new.name && demands(old) != demands(&new))
        else {
            continue;
        };
        let (had, has) = (holders(before, old), holders(after, &new));
        let right = Arc::new(Right::Feature(new.name.into()));
        for holder @ (kind, name) in had.symmetric_difference(&has) {
            let delta = deltas.entry(Principal::new(*kind, name)).or_default();
            if has.contains(holder) {
                &mut delta.gained
            } else {
                &mut delta.lost
            }
            .push(Arc::clone(&right));
        }
    }
    if deltas.is_empty() {
        return;
    }
    for AccessChange {
        principal,
        delta: known,
    } in std::mem::take(access)
    {
        match deltas.get_mut(&principal) {
            Some(delta) => {
                delta.gained.extend(known.gained.iter().cloned());
                delta.lost.extend(known.lost.iter().cloned());
            }
            None => access.push(AccessChange {
                principal,
                delta: known,
            }),
        }
    }
    let mut shared: FxHashSet<Arc<Delta>> = FxHashSet::default();
    for (principal, mut delta) in deltas {
        delta.gained.sort();
        delta.lost.sort();
        let delta = shared
            .get(&delta)
            .cloned()
            .unwrap_or_else(|| Arc::new(delta));
        shared.insert(Arc::clone(&delta));
        access.push(AccessChange { principal, delta });
    }
    access.sort_by(|a, b| a.principal.cmp(&b.principal));
}
