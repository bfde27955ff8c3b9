//! Works out who gains and loses what, by asking both models what each principal holds.

use std::collections::BTreeSet;
use std::sync::Arc;

use itertools::{EitherOrBoth, Itertools};
use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use super::affected::Affected;
use super::right::{AccessChange, Delta, Right};
use crate::hcm::{NodeChange, NodePath};
use crate::model::privilege::{self, Privileges};
use crate::model::{Binding, Feature, ItemKind, Model, Permission, Principal, Subject, prop};

/// The result is sorted by kind and name. `changes` are the nodes in which the models differ.
pub(super) fn access_changes(
    before: &Model,
    after: &Model,
    changes: &[NodeChange],
) -> Vec<AccessChange> {
    let old = ComparedModel::new(before, after);
    let new = ComparedModel::new(after, before);
    let mut principals = if new.changed_features.is_empty() {
        Affected::by_changes(before, after, changes)
    } else {
        Affected::everyone(before, after)
    };
    // A userrole that only implies a changed one is left out, because it would repeat the change.
    let changed_paths: FxHashSet<_> = changes.iter().map(|change| &change.path).collect();
    principals.retain(|principal| {
        principal.kind != ItemKind::Userrole
            || is_userrole_changed(&principal.name, before, after, &changed_paths)
    });
    let (roles, holders): (Vec<_>, Vec<_>) = principals
        .into_iter()
        .partition(|principal| principal.kind == ItemKind::Role);
    let differences: Vec<_> = holders
        .par_iter()
        .filter_map(|holder| Some((holder, compare(holder, &old, &new)?)))
        .collect();

    let mut access = Vec::new();
    let mut deltas = SharedDeltas::default();
    for (holder, difference) in differences {
        access.push(AccessChange {
            principal: holder.clone(),
            delta: deltas.share(difference, before, after),
        });
    }
    for role in roles {
        access.extend(role_change(role, before, after));
    }
    access
}

/// Whether a userrole's own node changed, or the authroles that name it give other roles.
fn is_userrole_changed(
    name: &str,
    before: &Model,
    after: &Model,
    changed_paths: &FxHashSet<&NodePath>,
) -> bool {
    let is_node_changed = [before, after]
        .into_iter()
        .filter_map(|model| model.userroles.named(name))
        .any(|userrole| changed_paths.contains(&userrole.path()));
    let [had, has] = [before, after].map(|model| {
        let permissions = model.domains.permissions_listing(ItemKind::Userrole, name);
        permissions.map(HeldRight::from).collect::<BTreeSet<_>>()
    });
    is_node_changed || had != has
}

/// A [`Right`] that borrows its names from a model, which makes it cheap to list for every user.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum HeldRight<'m> {
    ActiveAccount,
    Userrole(&'m str),
    /// The path identifies the domain, because its name changes when it gets a namesake.
    Permission {
        path: &'m NodePath,
        role: &'m str,
    },
    Feature(&'m str),
}

impl<'m> From<Permission<'m>> for HeldRight<'m> {
    fn from(permission: Permission<'m>) -> Self {
        Self::Permission {
            path: &permission.domain.path,
            role: permission.role(),
        }
    }
}

impl HeldRight<'_> {
    fn to_right(self, before: &Model, after: &Model) -> Right {
        match self {
            Self::ActiveAccount => Right::ActiveAccount,
            Self::Userrole(name) => Right::Userrole(name.into()),
            Self::Feature(name) => Right::Feature(name.into()),
            Self::Permission { path, role } => {
                let domain = after.domains.at(path).or_else(|| before.domains.at(path));
                Right::Permission {
                    domain: domain
                        .map_or_else(|| path.name().into(), |domain| domain.item.name.clone()),
                    role: role.into(),
                    path: path.clone(),
                }
            }
        }
    }
}

/// One of the two models, with what the other one shows about it.
struct ComparedModel<'m> {
    model: &'m Model,
    other: &'m Model,
    /// The rights that come with each userrole that only a dependency defines here.
    dependency_userroles: FxHashMap<&'m str, Vec<HeldRight<'m>>>,
    /// The features that demand other userroles in the other model.
    changed_features: Vec<Feature>,
}

impl<'m> ComparedModel<'m> {
    fn new(model: &'m Model, other: &'m Model) -> Self {
        let mut compared = Self {
            model,
            other,
            dependency_userroles: FxHashMap::default(),
            changed_features: changed_features(model, other),
        };
        for name in other.userroles.names() {
            if compared.is_from_dependency(ItemKind::Userrole, name) {
                let mut rights = compared.permissions_naming(ItemKind::Userrole, name);
                rights.push(HeldRight::Userrole(name));
                compared.dependency_userroles.insert(name, rights);
            }
        }
        compared
    }

    /// Whether an item that this model lacks exists all the same. The other model amends the item
    /// without creating it, so a dependency that is not loaded must create it.
    fn is_from_dependency(&self, kind: ItemKind, name: &str) -> bool {
        let Some(amended) = self.other.item(kind, name) else {
            return false;
        };
        amended.node.is_partial()
            && self.model.item(kind, name).is_none()
            && !self
                .model
                .config
                .root
                .has_delete_directive_for(&amended.path())
    }

    fn has_user(&self, name: &str) -> bool {
        self.model.users.named(name).is_some() || self.is_from_dependency(ItemKind::User, name)
    }

    /// What the authroles give to a name alone, for a group or userrole that the model lacks.
    fn permissions_naming(&self, kind: ItemKind, name: &str) -> Vec<HeldRight<'m>> {
        let domains = &self.model.domains;
        domains
            .permissions_listing(kind, name)
            .filter(|permission| {
                domains.is_preselected_by(permission.domain, Binding { kind, name })
            })
            .map(HeldRight::from)
            .collect()
    }

    /// All that a user, group or userrole holds, in no order and perhaps with repeats.
    fn rights_of<'a>(&'a self, principal: &'a Principal) -> Vec<HeldRight<'a>> {
        let (model, kind, name) = (self.model, principal.kind, principal.name.as_str());
        let item = model.item(kind, name);
        if item.is_none() && kind != ItemKind::User && self.is_from_dependency(kind, name) {
            return self.permissions_naming(kind, name);
        }
        let subject = model.subject(kind, name);
        let mut rights = Vec::new();
        for userrole in model.effective_userroles(&subject) {
            // A userrole does not gain itself by being created.
            if kind != ItemKind::Userrole || userrole.name != name {
                rights.push(HeldRight::Userrole(&userrole.name));
            }
        }
        for (permission, _) in model.permissions_of(&subject) {
            rights.push(permission.into());
        }
        self.add_dependency_userroles(&subject, &mut rights);
        if item.is_some() && kind != ItemKind::Userrole {
            for feature in &self.changed_features {
                if feature.is_open_to(model, &subject) {
                    rights.push(HeldRight::Feature(&feature.name));
                }
            }
        }
        rights
    }

    /// The model drops a userrole that it does not define, so those of dependencies are added here.
    fn add_dependency_userroles<'a>(
        &'a self,
        subject: &Subject<'a>,
        rights: &mut Vec<HeldRight<'a>>,
    ) {
        if self.dependency_userroles.is_empty() {
            return;
        }
        let mut holders = subject.groups.clone();
        holders.extend(subject.user.and_then(|name| self.model.users.named(name)));
        holders.extend(self.model.effective_userroles(subject));
        for name in holders
            .iter()
            .flat_map(|holder| holder.names(prop::USERROLES))
        {
            if let Some(given) = self.dependency_userroles.get(name) {
                rights.extend(given);
            }
        }
    }

    /// A user whom only a dependency defines is taken to be active.
    fn is_active(&self, user: &str) -> bool {
        self.model
            .users
            .named(user)
            .is_none_or(|user| user.is_active())
    }
}

/// The features of `model` that demand something else in `other`. A plugin that only one model
/// knows is left out, because a dependency may have gated it in any way.
fn changed_features(model: &Model, other: &Model) -> Vec<Feature> {
    let others = other.features();
    let other_demands: FxHashMap<_, _> = others
        .iter()
        .map(|feature| (&feature.name, demanded_userroles(feature)))
        .collect();
    let mut features = model.features();
    features.retain(|feature| {
        let demands = other_demands.get(&feature.name);
        demands.is_some_and(|demands| *demands != demanded_userroles(feature))
    });
    features
}

/// `None` stands for a feature whose plugin was deleted.
fn demanded_userroles(feature: &Feature) -> Option<BTreeSet<&str>> {
    if feature.removed_at.is_some() {
        return None;
    }
    Some(
        feature
            .required_userroles
            .iter()
            .map(|(name, _)| &**name)
            .collect(),
    )
}

/// A [`Delta`] of borrowed rights.
#[derive(Default, PartialEq, Eq, Hash)]
struct HeldDelta<'m> {
    gained: Vec<HeldRight<'m>>,
    lost: Vec<HeldRight<'m>>,
}

/// Gives `None` if the principal holds the same in both models.
fn compare<'m>(
    principal: &'m Principal,
    old: &'m ComparedModel<'_>,
    new: &'m ComparedModel<'_>,
) -> Option<HeldDelta<'m>> {
    let mut had = old.rights_of(principal);
    let mut has = new.rights_of(principal);
    if principal.kind == ItemKind::User {
        let name = &principal.name;
        match (old.has_user(name), new.has_user(name)) {
            (true, true) => {
                if old.is_active(name) {
                    had.push(HeldRight::ActiveAccount);
                }
                if new.is_active(name) {
                    has.push(HeldRight::ActiveAccount);
                }
            }
            // A user who is created had nothing, and one who is deleted keeps nothing, even where
            // groups and authroles list the name.
            (false, true) => had.clear(),
            (true, false) => has.clear(),
            // The name may be that of an account on the server.
            (false, false) => {}
        }
    }
    if had == has {
        return None;
    }
    for rights in [&mut had, &mut has] {
        rights.sort();
        rights.dedup();
    }
    let mut delta = HeldDelta::default();
    for right in had.into_iter().merge_join_by(has, Ord::cmp) {
        match right {
            EitherOrBoth::Left(lost) => delta.lost.push(lost),
            EitherOrBoth::Right(gained) => delta.gained.push(gained),
            EitherOrBoth::Both(..) => {}
        }
    }
    (delta != HeldDelta::default()).then_some(delta)
}

/// Makes one `Arc` for each distinct delta and each distinct right.
#[derive(Default)]
struct SharedDeltas<'m> {
    deltas: FxHashMap<HeldDelta<'m>, Arc<Delta>>,
    rights: FxHashMap<HeldRight<'m>, Arc<Right>>,
}

impl<'m> SharedDeltas<'m> {
    fn share(&mut self, held: HeldDelta<'m>, before: &Model, after: &Model) -> Arc<Delta> {
        if let Some(delta) = self.deltas.get(&held) {
            return Arc::clone(delta);
        }
        let delta = Arc::new(Delta {
            gained: self.share_rights(&held.gained, before, after),
            lost: self.share_rights(&held.lost, before, after),
        });
        self.deltas.insert(held, Arc::clone(&delta));
        delta
    }

    fn share_rights(
        &mut self,
        held: &[HeldRight<'m>],
        before: &Model,
        after: &Model,
    ) -> Vec<Arc<Right>> {
        let mut rights = Vec::with_capacity(held.len());
        for &right in held {
            let shared = self
                .rights
                .entry(right)
                .or_insert_with(|| Arc::new(right.to_right(before, after)));
            rights.push(Arc::clone(shared));
        }
        rights.sort();
        rights
    }
}

fn role_change(role: Principal, before: &Model, after: &Model) -> Option<AccessChange> {
    let had = before.privileges_of(&role.name);
    let has = after.privileges_of(&role.name);
    if had == has {
        return None;
    }
    let delta = Delta {
        gained: privileges_as_rights(&(&has - &had)),
        lost: privileges_as_rights(&(&had - &has)),
    };
    Some(AccessChange {
        principal: role,
        delta: Arc::new(delta),
    })
}

fn privileges_as_rights(privileges: &Privileges<'_>) -> Vec<Arc<Right>> {
    privilege::condensed(privileges)
        .into_iter()
        .map(|name| Arc::new(Right::Privilege(name.into())))
        .collect()
}
