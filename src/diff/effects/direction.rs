//! Says who gains access of any sort by a change, or who loses it.
//!
//! This errs on the safe side. A group or userrole counts though nobody is known to have it, since the
//! server may have given it out, and a wider domain counts though no known folder shows it.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use crate::diff::{Delta, ModelDiff, Right};
use crate::model::{Domain, DomainRule, Facet, FacetKind, ItemKind, Model, Permission, Principal};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Direction {
    Gain,
    Loss,
}

impl Direction {
    /// The rights on this side of a delta, and then those on the other.
    fn rights(self, delta: &Delta) -> (&[Arc<Right>], &[Arc<Right>]) {
        match self {
            Self::Gain => (&delta.gained, &delta.lost),
            Self::Loss => (&delta.lost, &delta.gained),
        }
    }
}

/// The model in which someone has more, and the one in which they have less.
#[derive(Clone, Copy)]
struct Sides<'m> {
    more: &'m Model,
    less: &'m Model,
}

impl ModelDiff {
    /// Each user, group and userrole that gains, or loses, with what it is in words.
    pub fn holders_who(&self, direction: Direction) -> BTreeMap<Principal, BTreeSet<String>> {
        let (more, less) = match direction {
            Direction::Gain => (&*self.after, &*self.before),
            Direction::Loss => (&*self.before, &*self.after),
        };
        let sides = Sides { more, less };
        let mut found: BTreeMap<Principal, BTreeSet<String>> = BTreeMap::new();
        let mut add = |kind, name: &str, what: String| {
            // Nobody has a userrole that comes or goes, except those who are listed themselves.
            if kind != ItemKind::Userrole || !sides.is_new(kind, name) {
                found
                    .entry(Principal::new(kind, name))
                    .or_default()
                    .insert(what);
            }
        };

        let mut stronger_roles = BTreeSet::new();
        for change in &self.access {
            let Principal { kind, name } = &change.principal;
            let (rights, opposite) = direction.rights(&change.delta);
            for right in rights {
                if *kind == ItemKind::Role {
                    stronger_roles.insert(name.as_str());
                } else if !sides.is_only_renamed(right, opposite) {
                    add(*kind, name, right.to_string());
                }
            }
        }
        for name in self.changed_names(ItemKind::User) {
            if let (Some(freer), Some(barred)) = (more.users.named(name), less.users.named(name))
                && barred.is_system()
                && !freer.is_system()
            {
                add(ItemKind::User, name, "logging in".to_owned());
            }
        }

        for change in self.ability_changes_with_workflows() {
            let abilities = match direction {
                Direction::Gain => &change.gained,
                Direction::Loss => &change.lost,
            };
            for folder in &abilities.folders {
                for name in &change.names {
                    add(change.kind, name, format!("actions in {}", folder.path));
                }
            }
        }

        for domain in more.domains.iter() {
            let earlier = less.domains.at(&domain.path);
            let is_changed = self.changed_domains.contains(&domain.path);
            let is_wider =
                is_changed && earlier.is_some_and(|earlier| reaches_more(domain, earlier));
            for permission in domain.permissions() {
                let role = permission.role();
                for who in permission.bindings() {
                    if is_wider {
                        add(
                            who.kind,
                            who.name,
                            format!("part of domain {}", domain.item.name),
                        );
                    }
                    if stronger_roles.contains(role) {
                        add(who.kind, who.name, format!("privileges of the role {role}"));
                    }
                    if is_changed && sides.is_newly_listed_stranger(permission, who.kind, who.name)
                    {
                        add(who.kind, who.name, permission.in_words());
                    }
                }
            }
        }
        found
    }
}

impl Sides<'_> {
    fn is_new(self, kind: ItemKind, name: &str) -> bool {
        let item = self.more.item(kind, name);
        item.is_some_and(|item| !item.node.is_partial()) && self.less.item(kind, name).is_none()
    }

    /// Whether a permission takes the place of one with the same role in a domain that is no narrower.
    fn is_only_renamed(self, right: &Right, opposite: &[Arc<Right>]) -> bool {
        let Right::Permission { role, path, .. } = right else {
            return false;
        };
        let Some(domain) = self.more.domains.at(path) else {
            return false;
        };
        opposite.iter().any(|other| match &**other {
            Right::Permission {
                role: other_role,
                path,
                ..
            } if other_role == role => {
                let replaced = self.less.domains.at(path);
                !domain.item.node.is_partial()
                    && replaced.is_some_and(|replaced| !reaches_more(domain, replaced))
            }
            _ => false,
        })
    }

    /// Whether the authrole newly lists a group or userrole that only the server can have.
    fn is_newly_listed_stranger(
        self,
        permission: Permission<'_>,
        kind: ItemKind,
        name: &str,
    ) -> bool {
        let is_defined = |model: &Model| model.item(kind, name).is_some();
        if kind == ItemKind::User || is_defined(self.more) || is_defined(self.less) {
            return false;
        }
        let mut earlier = self.less.domains.permissions_listing(kind, name);
        !earlier.any(|had| {
            let is_same_domain = had.domain.path == permission.domain.path;
            had.role() == permission.role()
                && (is_same_domain || !reaches_more(permission.domain, had.domain))
        })
    }
}

/// Whether the domain may match a node that the other does not.
fn reaches_more(domain: &Domain, other: &Domain) -> bool {
    let same_rules: BTreeSet<_> = other.effective_rules().map(DomainRule::in_words).collect();
    domain.effective_rules().any(|rule| {
        !rule.facets.is_empty()
            && !same_rules.contains(&rule.in_words())
            && !other.effective_rules().any(|wider| includes(wider, rule))
    })
}

/// Whether `wider` is sure to match every node that `rule` matches.
fn includes(wider: &DomainRule, rule: &DomainRule) -> bool {
    let is_implied = |demand: &Facet| rule.facets.iter().any(|facet| implies(facet, demand));
    let is_known = !wider.item.node.is_partial() || wider.item.path() == rule.item.path();
    is_known && !wider.facets.is_empty() && wider.facets.iter().all(is_implied)
}

fn implies(facet: &Facet, demand: &Facet) -> bool {
    if facet.kind == FacetKind::Path
        && demand.kind == FacetKind::Path
        && let (Some(path), Some(demanded)) = (&facet.referenced_path, &demand.referenced_path)
    {
        return match (facet.equals, demand.equals) {
            (true, true) => path.is_within(demanded),
            (true, false) => !path.is_within(demanded) && !demanded.is_within(path),
            (false, true) => false,
            (false, false) => demanded.is_within(path),
        };
    }
    facet.in_words() == demand.in_words()
}
