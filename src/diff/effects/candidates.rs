//! Whom to ask the evaluator about, and at which folders.
//!
//! Most users change only because a group of theirs does. The group then speaks for them, which keeps
//! both the work and the answer short.

use std::collections::BTreeSet;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::diff::{ModelDiff, Right};
use crate::hcm::{NodePath, values_missing_from};
use crate::model::{Binding, Domain, ItemKind, Model, NodeKind, Permission, names, prop};
use crate::yaml::MAX_DEPTH;

/// The roots, and those of the paths that lie at or below one. Parents come first.
pub(super) fn folders_named_by_rules<'p, const N: usize>(
    roots: [&'p NodePath; N],
    mut paths: Vec<&'p NodePath>,
) -> Vec<&'p NodePath> {
    paths.retain(|path| path.depth() <= MAX_DEPTH && roots.iter().any(|root| path.is_within(root)));
    paths.extend(roots);
    paths.sort_by(|a, b| a.segments().cmp(b.segments()));
    paths.dedup();
    paths
}

/// Names that joined or left a group. `*` can be one of them.
pub struct MembershipChange<'d> {
    pub group: &'d str,
    pub joined: Vec<&'d str>,
    pub left: Vec<&'d str>,
}

impl ModelDiff {
    /// The users or groups whose own node differs.
    pub fn changed_names(&self, kind: ItemKind) -> Vec<&str> {
        let mut changed = Vec::new();
        for change in &self.changes {
            if change.kind == NodeKind::Item(kind) {
                let name = names::decode(&change.node.path.name().into());
                let item = self.after.item(kind, &name);
                let item = item.or_else(|| self.before.item(kind, &name));
                changed.extend(item.map(|item| item.name.as_str()));
            }
        }
        changed
    }

    pub fn membership_changes(&self) -> Vec<MembershipChange<'_>> {
        let mut changes = Vec::new();
        for group in self.changed_names(ItemKind::Group) {
            let [old, new] = [&self.before, &self.after].map(|model| {
                let group = model.groups.named(group);
                group
                    .map(|group| group.values(prop::MEMBERS))
                    .unwrap_or_default()
            });
            let [joined, left] = [(new, old), (old, new)].map(|(some, others)| {
                let missing = values_missing_from(some, others).into_iter();
                missing.map(|member| member.text.as_str()).collect()
            });
            changes.push(MembershipChange {
                group,
                joined,
                left,
            });
        }
        changes
    }

    /// The groups whose abilities may differ, and then the users for whom no group speaks.
    pub(super) fn holders_to_compare(&self) -> Vec<Binding<'_>> {
        let mut affected = self.bound_in_altered_domains(&self.before);
        affected.extend(self.bound_in_altered_domains(&self.after));
        let mut has_changed_feature = false;
        for change in &self.access {
            affected.push(Binding {
                kind: change.principal.kind,
                name: &change.principal.name,
            });
            // The order of rights puts features last.
            let last_rights = [change.delta.gained.last(), change.delta.lost.last()];
            let mut last_rights = last_rights.into_iter().flatten();
            has_changed_feature |= last_rights.any(|right| matches!(**right, Right::Feature(_)));
        }
        if self.workflows_may_affect_anyone() {
            has_changed_feature = true;
            for kind in [ItemKind::Group, ItemKind::User] {
                for item in self.after.table(kind).iter() {
                    let name = &item.name;
                    affected.push(Binding { kind, name });
                }
            }
        }
        let changed_users = self.changed_names(ItemKind::User);
        if self.narrowed_to.is_none() {
            let kind = ItemKind::User;
            affected.extend(changed_users.iter().map(|name| Binding { kind, name }));
        }

        let mut own_ties = OwnTies {
            diff: self,
            changed_users: FxHashSet::from_iter(changed_users),
            altered_domains: FxHashSet::default(),
            has_changed_feature,
            userroles: FxHashMap::default(),
        };
        for change in self.membership_changes() {
            own_ties.changed_users.extend(change.joined);
            own_ties.changed_users.extend(change.left);
        }
        for model in [&self.before, &self.after] {
            let paths = self.altered_domains(model).map(|domain| &domain.path);
            own_ties.altered_domains.extend(paths);
        }

        // Groups sort before users here.
        let mut sorted = BTreeSet::new();
        for who in affected {
            let is_wanted = match (&self.narrowed_to, who.kind) {
                (_, ItemKind::Userrole | ItemKind::Role | ItemKind::Domain) => false,
                (Some(focus), _) if focus.kind == who.kind && focus.name == who.name => true,
                (Some(focus), _) if focus.kind == ItemKind::User => false,
                (Some(focus), kind) if focus.kind == ItemKind::Group => {
                    kind == ItemKind::User
                        && self.has_access_change(who)
                        && own_ties.differ(who.name)
                }
                (_, ItemKind::Group) => true,
                (_, ItemKind::User) => own_ties.differ(who.name),
            };
            if is_wanted {
                sorted.insert((who.kind == ItemKind::User, who.name, who.kind));
            }
        }
        let holders = sorted.into_iter();
        holders
            .map(|(_, name, kind)| Binding { kind, name })
            .collect()
    }

    /// A workflow is no part of the history of a userrole, a role or a domain.
    pub(super) fn workflows_may_affect_anyone(&self) -> bool {
        let focus = self.narrowed_to.as_ref();
        focus.is_none_or(|focus| matches!(focus.kind, ItemKind::User | ItemKind::Group))
            && self.changed_workflow_demands().is_some()
    }

    fn has_access_change(&self, who: Binding<'_>) -> bool {
        let position = self
            .access
            .binary_search_by_key(&(who.kind, who.name), |change| {
                (change.principal.kind, change.principal.name.as_str())
            });
        position.is_ok()
    }

    /// Those who gain or lose a role in some domain.
    pub(super) fn with_other_permissions(&self) -> Vec<Binding<'_>> {
        let mut found = Vec::new();
        for change in &self.access {
            let mut rights = change.delta.gained.iter().chain(&change.delta.lost);
            if rights.any(|right| matches!(**right, Right::Permission { .. })) {
                found.push(Binding {
                    kind: change.principal.kind,
                    name: &change.principal.name,
                });
            }
        }
        found
    }

    /// The groups and users that an altered domain binds, by name or through a userrole.
    pub(super) fn bound_in_altered_domains<'m>(&self, model: &'m Model) -> Vec<Binding<'m>> {
        let mut bindings = FxHashSet::default();
        for domain in self.altered_domains(model) {
            for permission in domain.permissions() {
                bindings.extend(permission.bindings());
            }
        }
        let mut bound = Vec::new();
        for binding in bindings {
            if binding.kind != ItemKind::Userrole {
                bound.push(binding);
                continue;
            }
            let holders = model.holders_of_userrole(binding.name);
            for (kind, positions) in [
                (ItemKind::Group, holders.groups),
                (ItemKind::User, holders.users),
            ] {
                for position in positions.ones() {
                    let name = &model.table(kind)[position].name;
                    bound.push(Binding { kind, name });
                }
            }
        }
        bound
    }

    /// The domains that match other nodes than they did, or give a role that has changed.
    fn altered_domains<'m>(&self, model: &'m Model) -> impl Iterator<Item = &'m Domain> {
        let principals = self.access.iter().map(|change| &change.principal);
        let changed_roles: FxHashSet<_> = principals
            .filter(|principal| principal.kind == ItemKind::Role)
            .map(|role| role.name.as_str())
            .collect();
        let with_other_rules: FxHashSet<_> = self
            .domain_rules
            .iter()
            .map(|change| &change.path)
            .collect();
        model.domains.iter().filter(move |domain| {
            let mut roles = domain.permissions().map(|permission| permission.role());
            with_other_rules.contains(&domain.path)
                || roles.any(|role| changed_roles.contains(role))
        })
    }
}

/// Finds the users whom a change reaches in another way than through a group that they stay in.
struct OwnTies<'d> {
    diff: &'d ModelDiff,
    /// Their own node differs, or they joined or left a group.
    changed_users: FxHashSet<&'d str>,
    altered_domains: FxHashSet<&'d NodePath>,
    /// A menu or a workflow demands something else, so any userrole may give something else.
    has_changed_feature: bool,
    /// For each userrole that was looked at, whether it gives something else than before.
    userroles: FxHashMap<&'d str, bool>,
}

impl<'d> OwnTies<'d> {
    fn differ(&mut self, user: &'d str) -> bool {
        if self.changed_users.contains(user) {
            return true;
        }
        let diff = self.diff;
        let [had, has] = [&diff.before, &diff.after].map(|model| {
            model
                .domains
                .permissions_listing(ItemKind::User, user)
                .collect()
        });
        if self.give_something_else(had, has) {
            return true;
        }
        let account = diff.after.users.named(user).into_iter();
        let mut userroles = account.flat_map(|account| account.names(prop::USERROLES));
        userroles.any(|userrole| self.has_changed_feature || self.userrole_differs(userrole))
    }

    fn userrole_differs(&mut self, name: &'d str) -> bool {
        if let Some(differs) = self.userroles.get(name) {
            return *differs;
        }
        let models = [&*self.diff.before, &*self.diff.after];
        let [implied_before, implied_after] = models.map(|model| {
            let implied = model.effective_userroles(&model.subject(ItemKind::Userrole, name));
            implied.map(|userrole| &userrole.name).collect::<Vec<_>>()
        });
        let [had, has] = models.map(|model| {
            let held = model.permissions_of(&model.subject(ItemKind::Userrole, name));
            held.into_iter().map(|(permission, _)| permission).collect()
        });
        let differs = implied_before != implied_after || self.give_something_else(had, has);
        self.userroles.insert(name, differs);
        differs
    }

    fn give_something_else(&self, had: Vec<Permission<'d>>, has: Vec<Permission<'d>>) -> bool {
        let [had, has] = [had, has].map(|permissions| {
            let roles = permissions.into_iter();
            roles
                .map(|held| (&held.domain.path, held.role()))
                .collect::<BTreeSet<_>>()
        });
        had != has
            || has
                .iter()
                .any(|(domain, _)| self.altered_domains.contains(domain))
    }
}
