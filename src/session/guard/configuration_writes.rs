//! Nobody may gain or lose a write privilege at or below `/hippo:configuration` that the viewer
//! lacks there. Whoever can write there can change the security nodes, or queue code that runs as
//! the system user. Every answer in this file comes from the evaluator in `access`.

use std::collections::{BTreeSet, HashSet};

use super::guards::Guards;
use super::probes::{Probe, ProbeSet, is_writing_role};
use crate::access::{Grant, PathEvaluator};
use crate::diff::ModelDiff;
use crate::hcm::NodePath;
use crate::model::privilege::{READ, WRITE};
use crate::model::{
    Domain, FacetKind, ItemKind, Model, NodeKind, Permission, Principal, Subject, Verdict, prop,
};
use crate::session::error::{Result, denied};

/// A write privilege that a domain gives someone on one node.
struct GivenWrite<'m> {
    privilege: &'static str,
    domain: &'m Domain,
    /// What must be true of the node. Empty for a certain grant.
    conditions: Vec<String>,
    /// brXM lets nobody write a node that they cannot read.
    readable: Verdict,
    /// The rule names a node by an identifier, which is not known to be in the configuration.
    needs_unknown_node: bool,
}

impl GivenWrite<'_> {
    fn covers(&self, other: &GivenWrite<'_>) -> bool {
        self.privilege == other.privilege
            && self.readable >= other.readable
            && (self.conditions.is_empty() || self.conditions == other.conditions)
    }

    /// Any other write is refused only to the one who edits its domain or role. To refuse every
    /// new member of a group for it would be a false alarm.
    fn is_usable(&self) -> bool {
        self.readable != Verdict::No && !self.needs_unknown_node
    }
}

/// The writes among these grants. Rules that only a missing dependency has are left out.
fn writes_in<'m>(grants: &[Grant<'m>], readable: Verdict) -> Vec<GivenWrite<'m>> {
    let mut writes = Vec::new();
    for grant in grants {
        let Some(rule) = grant.rule else { continue };
        if rule.item.node.is_partial() && rule.required_paths().next().is_none() {
            continue;
        }
        let needs_unknown_node = rule.facets.iter().any(|facet| {
            matches!(facet.kind, FacetKind::Path | FacetKind::Uuid)
                && facet.equals
                && facet.referenced_path.is_none()
        });
        for privilege in WRITE {
            if grant.privileges.contains(privilege) {
                writes.push(GivenWrite {
                    privilege,
                    domain: grant.permission.domain,
                    conditions: grant.conditions.clone(),
                    readable,
                    needs_unknown_node,
                });
            }
        }
    }
    writes
}

/// The writes that the authroles which pass the test give to whomever they name.
fn writes_through<'m>(
    model: &'m Model,
    probe: &'m Probe,
    is_wanted: impl Fn(Permission<'_>) -> bool,
) -> Vec<GivenWrite<'m>> {
    let mut grants = PathEvaluator::for_anyone(probe.context(model))
        .go_to(&probe.path)
        .grants();
    grants.retain(|grant| is_wanted(grant.permission));
    writes_in(&grants, Verdict::Maybe)
}

/// The writes of a user, or of anyone who is in a group or has a userrole.
fn writes_of<'m>(
    model: &'m Model,
    probe: &'m Probe,
    kind: ItemKind,
    name: &'m str,
) -> Vec<GivenWrite<'m>> {
    if kind != ItemKind::User && model.item(kind, name).is_none() {
        // The server may have this group or userrole, with members who can read anything.
        return writes_through(model, probe, |permission| {
            let mut named = permission.bindings();
            named.any(|binding| binding.kind == kind && binding.name == name)
        });
    }
    let access = probe
        .context(model)
        .explain_access(model.subject_as_member(kind, name), &probe.path);
    let readable = if access.privileges.granted.contains(READ) {
        Verdict::Yes
    } else if access.privileges.conditional.contains(READ) {
        Verdict::Maybe
    } else {
        Verdict::No
    };
    writes_in(&access.grants, readable)
}

/// The write privileges that the subject surely cannot use on the node.
fn missing_writes<'m>(
    model: &'m Model,
    probe: &'m Probe,
    subject: Subject<'m>,
) -> impl Iterator<Item = &'static str> {
    let granted = probe
        .context(model)
        .explain_access(subject, &probe.path)
        .privileges
        .granted;
    WRITE
        .into_iter()
        .filter(move |privilege| !granted.contains(privilege))
}

pub(super) fn writes_users_and_groups(model: &Model, subject: &Subject<'_>) -> bool {
    [ItemKind::User, ItemKind::Group].into_iter().all(|kind| {
        let probe = Probe::new_item(kind);
        missing_writes(model, &probe, subject.clone()).count() == 0
    })
}

/// A node on which the viewer lacks some write privileges.
#[derive(Clone)]
struct ClosedNode {
    probe: Probe,
    lacking: BTreeSet<&'static str>,
}

/// The part of the configuration that the viewer cannot fully write.
pub(super) struct ClosedNodes {
    nodes: Vec<ClosedNode>,
    probes: ProbeSet,
}

/// An edit read forwards, for who gains, or backwards, for who loses.
struct Direction<'a> {
    from: &'a Model,
    to: &'a Model,
    verb: &'static str,
}

impl Guards<'_> {
    pub(super) fn closed_nodes(&self, models: &[&Model]) -> ClosedNodes {
        let probes = ProbeSet::of(&[models, &self.viewer_models].concat());
        let nodes = self.closed_among(probes.probes.clone());
        ClosedNodes { nodes, probes }
    }

    fn closed_among(&self, probes: Vec<Probe>) -> Vec<ClosedNode> {
        let mut closed = Vec::new();
        for probe in probes {
            let mut lacking = BTreeSet::new();
            for model in &self.viewer_models {
                lacking.extend(missing_writes(model, &probe, self.viewer.subject_in(model)));
            }
            if !lacking.is_empty() {
                closed.push(ClosedNode { probe, lacking });
            }
        }
        closed
    }

    /// The closed nodes, with those that a rule could match for this subject alone.
    fn closed_for(&self, closed: &ClosedNodes, subject: &Subject<'_>) -> Vec<ClosedNode> {
        let own = self.closed_among(closed.probes.named_after(subject));
        [closed.nodes.clone(), own].concat()
    }

    pub(super) fn writes_all_configuration(&self, models: &[&Model]) -> bool {
        self.closed_nodes(models).nodes.is_empty()
    }

    pub(super) fn judge_configuration_writes(&self, diff: &ModelDiff) -> Result<()> {
        let closed = self.closed_nodes(&[&diff.before, &diff.after]);
        if closed.nodes.is_empty() {
            return Ok(());
        }
        let directions = [
            Direction {
                from: &diff.before,
                to: &diff.after,
                verb: "gain",
            },
            Direction {
                from: &diff.after,
                to: &diff.before,
                verb: "lose",
            },
        ];
        for direction in directions {
            let writing = domains_that_may_write(direction.to, &closed);
            for principal in possibly_affected(diff, direction.to) {
                if may_be_bound_in(direction.to, &principal, &writing) {
                    self.judge_writes_of(&principal, diff, &direction, &closed)?;
                }
            }
        }
        Ok(())
    }

    fn judge_writes_of(
        &self,
        Principal { kind, name }: &Principal,
        diff: &ModelDiff,
        Direction { from, to, verb }: &Direction<'_>,
        closed: &ClosedNodes,
    ) -> Result<()> {
        // A name that an authrole listed before it existed had nothing until now.
        let is_new = from.item(*kind, name).is_none() && to.item(*kind, name).is_some();
        let edits_a_role = edits_a_role(diff);
        for node in self.closed_for(closed, &to.subject_as_member(*kind, name)) {
            let earlier = if is_new {
                Vec::new()
            } else {
                writes_of(from, &node.probe, *kind, name)
            };
            for write in writes_of(to, &node.probe, *kind, name) {
                let is_edited = edits_a_role || diff.changed_domains.contains(&write.domain.path);
                if node.lacking.contains(write.privilege)
                    && (is_edited || write.is_usable())
                    && !earlier.iter().any(|had| had.covers(&write))
                {
                    let who = self.gated.name_of(*kind, name);
                    let lead = format!("escalation guard: {kind} {who} would {verb}");
                    return self.refuse_write(&lead, &write, &node);
                }
            }
        }
        Ok(())
    }

    /// The viewer must have each write in the configuration that this user, group or userrole has.
    pub(super) fn require_writes_of(
        &self,
        model: &Model,
        kind: ItemKind,
        name: &str,
        closed: &ClosedNodes,
        lead: &str,
    ) -> Result<()> {
        for node in self.closed_for(closed, &model.subject_as_member(kind, name)) {
            self.require_writes(&writes_of(model, &node.probe, kind, name), &node, lead)?;
        }
        Ok(())
    }

    /// The viewer must have each write in the configuration that the authrole at this path gives.
    pub(super) fn require_writes_of_authrole(
        &self,
        model: &Model,
        authrole: &NodePath,
        lead: &str,
    ) -> Result<()> {
        for node in self.closed_nodes(&[model]).nodes {
            let writes = writes_through(model, &node.probe, |permission| {
                permission.authrole.path() == *authrole
            });
            self.require_writes(&writes, &node, lead)?;
        }
        Ok(())
    }

    fn require_writes(
        &self,
        writes: &[GivenWrite<'_>],
        node: &ClosedNode,
        lead: &str,
    ) -> Result<()> {
        for write in writes {
            if write.is_usable() && node.lacking.contains(write.privilege) {
                return self.refuse_write(lead, write, node);
            }
        }
        Ok(())
    }

    fn refuse_write(&self, lead: &str, write: &GivenWrite<'_>, node: &ClosedNode) -> Result<()> {
        // The path comes from a rule, and may name an item of any screen.
        let path = if self.may_name_files() {
            &node.probe.path
        } else {
            "the configuration"
        };
        denied(format!(
            "{lead} {} on {path} through domain {}, a privilege that {} has not \
             (xm.repository.admin has it)",
            write.privilege,
            self.gated
                .name_of(ItemKind::Domain, &write.domain.item.name),
            self.viewer.name
        ))
    }
}

fn edits_a_role(diff: &ModelDiff) -> bool {
    let mut changes = diff.changes.iter();
    changes.any(|change| change.kind == NodeKind::Item(ItemKind::Role))
}

/// The domains that give anyone a write on a closed node, or may do so for one user alone.
fn domains_that_may_write(model: &Model, closed: &ClosedNodes) -> HashSet<NodePath> {
    let mut domains = HashSet::new();
    for node in &closed.nodes {
        for write in writes_through(model, &node.probe, |_| true) {
            domains.insert(write.domain.path.clone());
        }
    }
    domains
}

/// A changed rule or role can reach anyone. Otherwise only those whose rights changed are affected.
fn possibly_affected(diff: &ModelDiff, model: &Model) -> BTreeSet<Principal> {
    let mut principals: BTreeSet<_> = diff
        .access
        .iter()
        .map(|change| change.principal.clone())
        .filter(|principal| principal.kind != ItemKind::Role)
        .collect();
    if diff.changed_domains.is_empty() && !edits_a_role(diff) {
        return principals;
    }
    for kind in [ItemKind::User, ItemKind::Group, ItemKind::Userrole] {
        principals.extend(
            model
                .table(kind)
                .names()
                .map(|name| Principal::new(kind, name)),
        );
    }
    for group in model.groups.iter() {
        let members = group.names(prop::MEMBERS);
        principals.extend(members.map(|name| Principal::new(ItemKind::User, name)));
    }
    for binding in model.domains.permissions().flat_map(Permission::bindings) {
        principals.insert(Principal::new(binding.kind, binding.name));
    }
    principals
}

/// Spares the evaluator all those who have no writing role in any of these domains.
fn may_be_bound_in(model: &Model, principal: &Principal, domains: &HashSet<NodePath>) -> bool {
    let Principal { kind, name } = principal;
    if *kind != ItemKind::User && model.item(*kind, name).is_none() {
        return true;
    }
    let held = model.permissions_of(&model.subject_as_member(*kind, name));
    held.iter().any(|(permission, _)| {
        domains.contains(&permission.domain.path) && is_writing_role(model, permission.role())
    })
}
