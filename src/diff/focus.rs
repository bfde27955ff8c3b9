//! Narrows a difference to what it means for one user, group, userrole, role or domain.

use std::collections::BTreeSet;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::difference::ModelDiff;
use super::numbering::{Delta, Right};
use super::rights::AccessChange;
use crate::hcm::{Name, NodePath};
use crate::model::{Kind, Model, Permission, prop};

#[derive(Debug, Clone)]
pub struct Focus {
    pub kind: Kind,
    pub name: Name,
    /// Also those who join or leave the group, or gain or lose the userrole or the role.
    pub with_holders: bool,
}

impl Focus {
    /// The authroles through which the item gives or has access.
    fn permissions<'m>(&'m self, model: &'m Model) -> Vec<Permission<'m>> {
        let all = model.domains.permissions();
        match self.kind {
            Kind::Domain => all
                .filter(|it| self.is_domain(&it.domain.item.name, &it.domain.path))
                .collect(),
            Kind::Role => all
                .filter(|it| self.with_holders && it.role() == self.name)
                .collect(),
            kind => model
                .permissions_of(&model.subject(kind, &self.name))
                .into_iter()
                .map(|(it, _)| it)
                .collect(),
        }
    }

    fn is_domain(&self, name: &str, path: &NodePath) -> bool {
        self.kind == Kind::Domain && (name == self.name || **path == *self.name)
    }

    fn is_about(&self, right: &Right) -> bool {
        match (right, self.kind) {
            (Right::Permission { domain, path, .. }, Kind::Domain) => self.is_domain(domain, path),
            (Right::Permission { role: name, .. }, Kind::Role)
            | (Right::Userrole(name), Kind::Userrole) => self.with_holders && *name == self.name,
            _ => false,
        }
    }

    fn joined_or_left<'m>(&self, models: [&'m Model; 2]) -> BTreeSet<&'m str> {
        let [old, new] = models.map(|model| -> BTreeSet<_> {
            let group = model
                .groups
                .named(&self.name)
                .filter(|_| self.kind == Kind::Group && self.with_holders);
            group
                .into_iter()
                .flat_map(|group| group.names(prop::MEMBERS))
                .collect()
        });
        &old ^ &new
    }

    pub fn narrow(&self, difference: &mut ModelDiff) {
        let ModelDiff {
            before,
            after,
            access,
            reach,
            ..
        } = difference;
        // What a role allows and how far a domain reaches matter to whoever has them afterwards.
        let matters_indirectly =
            !reach.is_empty() || access.iter().any(|it| it.principal.kind == Kind::Role);
        let held = if matters_indirectly {
            self.permissions(after)
        } else {
            Vec::new()
        };
        reach.retain(|it| {
            self.is_domain(&it.domain, &it.path)
                || held.iter().any(|held| held.domain.path == it.path)
        });
        let members = self.joined_or_left([before, after]);
        // Those who shared a delta still do, and so are shown together.
        let mut narrowed: FxHashMap<*const Delta, Option<Arc<Delta>>> = FxHashMap::default();
        let mut keep = |AccessChange { principal, delta }: &AccessChange| {
            let is_whole = match principal.kind {
                kind if kind == self.kind && principal.name == self.name => true,
                Kind::Role => held.iter().any(|it| it.role() == principal.name),
                Kind::User => members.contains(&*principal.name),
                _ => false,
            };
            let part = || {
                let about = |rights: &[Arc<Right>]| {
                    rights
                        .iter()
                        .filter(|it| self.is_about(it))
                        .cloned()
                        .collect()
                };
                Some(Delta {
                    gained: about(&delta.gained),
                    lost: about(&delta.lost),
                })
                .filter(|part| *part != Delta::default())
                .map(Arc::new)
            };
            let delta = match is_whole {
                true => Arc::clone(delta),
                false => narrowed
                    .entry(Arc::as_ptr(delta))
                    .or_insert_with(part)
                    .clone()?,
            };
            Some(AccessChange {
                principal: principal.clone(),
                delta,
            })
        };
        *access = access.iter().filter_map(&mut keep).collect();
    }
}
