//! Narrows a comparison to what it means for one user, group, userrole, role or domain.

use std::collections::BTreeSet;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::model_diff::ModelDiff;
use super::right::{AccessChange, Delta, Right};
use crate::hcm::{Name, NodePath};
use crate::model::{ItemKind, Model, Permission, Principal, prop};

/// The item whose history is asked for.
#[derive(Debug, Clone)]
pub struct HistoryFocus {
    pub kind: ItemKind,
    pub name: Name,
    /// Also keeps those who join or leave the group, or gain or lose the userrole or the role.
    pub with_holders: bool,
}

impl HistoryFocus {
    /// Removes the gains, losses and changed rules that do not concern the item.
    pub fn narrow(&self, diff: &mut ModelDiff) {
        // What a role allows and what a domain matches matter to whoever has them afterwards.
        let held = self.permissions(&diff.after);
        let held_domains: FxHashSet<_> = held.iter().map(|held| &held.domain.path).collect();
        let held_roles: FxHashSet<_> = held.iter().map(|held| held.role()).collect();
        diff.domain_rules.retain(|change| {
            self.is_domain(&change.domain, &change.path) || held_domains.contains(&change.path)
        });

        let joined_or_left = &self.members(&diff.before) ^ &self.members(&diff.after);
        // Those who shared a delta share its narrowed form, and so are still shown together.
        let mut narrowed: FxHashMap<*const Delta, Arc<Delta>> = FxHashMap::default();
        let mut kept = Vec::new();
        for change in &diff.access {
            let Principal { kind, name } = &change.principal;
            let is_kept_whole = (*kind == self.kind && *name == self.name)
                || (*kind == ItemKind::Role && held_roles.contains(name.as_str()))
                || (*kind == ItemKind::User && joined_or_left.contains(name.as_str()));
            if is_kept_whole {
                kept.push(change.clone());
                continue;
            }
            let delta = narrowed
                .entry(Arc::as_ptr(&change.delta))
                .or_insert_with(|| Arc::new(self.narrow_delta(&change.delta)));
            if !delta.is_empty() {
                kept.push(AccessChange {
                    principal: change.principal.clone(),
                    delta: Arc::clone(delta),
                });
            }
        }
        diff.access = kept;
        diff.narrowed_to = Some(Principal::new(self.kind, &self.name));
    }

    /// The authroles through which the item gives or has access.
    fn permissions<'m>(&'m self, model: &'m Model) -> Vec<Permission<'m>> {
        match self.kind {
            ItemKind::Domain => model
                .domains
                .iter()
                .filter(|domain| self.is_domain(&domain.item.name, &domain.path))
                .flat_map(|domain| domain.permissions())
                .collect(),
            ItemKind::Role => model
                .domains
                .permissions()
                .filter(|permission| self.with_holders && permission.role() == self.name)
                .collect(),
            ItemKind::User | ItemKind::Group | ItemKind::Userrole => {
                let held = model.permissions_of(&model.subject(self.kind, &self.name));
                held.into_iter().map(|(permission, _)| permission).collect()
            }
        }
    }

    /// The members of the group in focus, if its holders are wanted.
    fn members<'m>(&self, model: &'m Model) -> BTreeSet<&'m str> {
        match model.groups.named(&self.name) {
            Some(group) if self.kind == ItemKind::Group && self.with_holders => {
                group.names(prop::MEMBERS).collect()
            }
            _ => BTreeSet::new(),
        }
    }

    fn is_domain(&self, name: &str, path: &NodePath) -> bool {
        self.kind == ItemKind::Domain && (name == self.name || **path == *self.name)
    }

    fn narrow_delta(&self, delta: &Delta) -> Delta {
        let mut narrowed = delta.clone();
        narrowed.gained.retain(|right| self.is_about(right));
        narrowed.lost.retain(|right| self.is_about(right));
        narrowed
    }

    fn is_about(&self, right: &Right) -> bool {
        let wants_holders_of = |kind: ItemKind, name: &Name| {
            self.with_holders && self.kind == kind && self.name == *name
        };
        match right {
            Right::Permission { domain, role, path } => {
                self.is_domain(domain, path) || wants_holders_of(ItemKind::Role, role)
            }
            Right::Userrole(name) => wants_holders_of(ItemKind::Userrole, name),
            Right::ActiveAccount | Right::Privilege(_) | Right::Feature(_) => false,
        }
    }
}
