//! A user or group with the authroles that bind it, prepared for questions about many nodes.

use std::sync::OnceLock;

use super::level::Level;
use crate::hcm::{NodePath, Origin};
use crate::model::privilege::{ADD_CHILD_NODES, ADMIN, AUTHOR, EDITOR, MODIFY_PROPERTIES, READ};
use crate::model::{AuthrolePosition, Model, Permission, Subject};

/// The privileges that actions ask for over and over.
const COMMON_PRIVILEGES: [&str; 5] = [AUTHOR, EDITOR, ADMIN, MODIFY_PROPERTIES, ADD_CHILD_NODES];

/// What the evaluator needs to know of a role.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct RoleSummary {
    pub gives_read: bool,
    /// For each of `COMMON_PRIVILEGES`.
    gives_common: [bool; 5],
    pub level: Level,
    /// Its privileges are in a module that is not loaded.
    pub is_unknown: bool,
}

impl RoleSummary {
    fn of(model: &Model, role: &str) -> Self {
        let privileges = model.privileges_of(role);
        Self {
            gives_read: privileges.contains(READ),
            gives_common: COMMON_PRIVILEGES.map(|name| privileges.contains(name)),
            level: Level::of(&privileges),
            is_unknown: model.is_unknown_role(role),
        }
    }
}

/// An authrole that binds someone. It has positions for references, so that it can be stored next
/// to its model.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct BoundAuthrole {
    /// The position among the model's domains.
    pub domain: usize,
    /// The position among that domain's authroles.
    pub authrole: usize,
    pub role: RoleSummary,
    /// The line on which the authrole lists the name that binds.
    pub origin: Option<Origin>,
}

impl BoundAuthrole {
    /// Whether its role has this privilege, which is no aggregate.
    pub fn gives(self, privilege: &str, model: &Model) -> bool {
        match COMMON_PRIVILEGES.iter().position(|name| *name == privilege) {
            Some(position) => self.role.gives_common[position],
            None => {
                let role = self.permission(model).role();
                model.privileges_of(role).contains(privilege)
            }
        }
    }

    pub fn permission(self, model: &Model) -> Permission<'_> {
        model.domains.permission_at(AuthrolePosition {
            domain: self.domain,
            authrole: self.authrole,
        })
    }
}

/// All the authroles that bind someone, in order of domain.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub(super) struct BoundAuthroles(Vec<BoundAuthrole>);

impl BoundAuthroles {
    pub fn count(&self) -> usize {
        self.0.len()
    }

    /// The positions of their domains, in order.
    pub fn domains(&self) -> impl Iterator<Item = usize> {
        let by_domain = self.0.chunk_by(|a, b| a.domain == b.domain);
        by_domain.map(|authroles| authroles[0].domain)
    }

    pub fn not_in(&self, other: &Self) -> impl Iterator<Item = &BoundAuthrole> {
        self.0.iter().filter(|bound| {
            let mut in_other = other.in_domain(bound.domain).iter();
            !in_other.any(|other| other.authrole == bound.authrole)
        })
    }

    pub fn in_domain(&self, domain: usize) -> &[BoundAuthrole] {
        let start = self.0.partition_point(|bound| bound.domain < domain);
        let end = self.0.partition_point(|bound| bound.domain <= domain);
        &self.0[start..end]
    }
}

/// A user, or any member of a group, with the authroles that bind them.
#[derive(Debug, Clone)]
pub struct Holder<'m> {
    pub subject: Subject<'m>,
    pub(super) authroles: BoundAuthroles,
}

impl Holder<'_> {
    /// The paths that the rules of its domains name. `model` is the one that it was made from.
    pub fn rule_paths<'m>(&self, model: &'m Model) -> Vec<&'m NodePath> {
        let mut paths = Vec::new();
        for domain in self.authroles.domains() {
            for rule in model.domains[domain].effective_rules() {
                paths.extend(
                    rule.facets
                        .iter()
                        .filter_map(|facet| facet.referenced_path.as_ref()),
                );
            }
        }
        paths
    }
}

/// Makes the holders of one model, and summarises each role only once for all of them.
pub struct HolderFactory<'m> {
    model: &'m Model,
    /// In the order of the model's roles.
    roles: Vec<OnceLock<RoleSummary>>,
}

impl<'m> HolderFactory<'m> {
    pub fn of(model: &'m Model) -> Self {
        Self {
            model,
            roles: vec![OnceLock::new(); model.roles.len()],
        }
    }

    pub fn holder(&self, subject: Subject<'m>) -> Holder<'m> {
        let mut authroles = Vec::new();
        for (permission, binding) in self.model.permissions_of(&subject) {
            let position = self.model.domains.position_of(permission);
            authroles.push(BoundAuthrole {
                domain: position.domain,
                authrole: position.authrole,
                role: self.summary_of(permission.role()),
                origin: permission.origin_of(binding),
            });
        }
        Holder {
            subject,
            authroles: BoundAuthroles(authroles),
        }
    }

    /// As if this authrole bound the subject too.
    pub fn holder_with(&self, subject: Subject<'m>, permission: Permission<'m>) -> Holder<'m> {
        let mut holder = self.holder(subject);
        let position = self.model.domains.position_of(permission);
        let authroles = &mut holder.authroles.0;
        authroles.push(BoundAuthrole {
            domain: position.domain,
            authrole: position.authrole,
            role: self.summary_of(permission.role()),
            origin: None,
        });
        authroles.sort_by_key(|bound| (bound.domain, bound.authrole));
        holder
    }

    fn summary_of(&self, role: &str) -> RoleSummary {
        match self.model.roles.position(role) {
            Some(position) => {
                *self.roles[position].get_or_init(|| RoleSummary::of(self.model, role))
            }
            None => RoleSummary::of(self.model, role),
        }
    }
}
