//! Nobody may gain or lose a write privilege at or below `/hippo:configuration` that the viewer
//! lacks there. Whoever can write there can change the security nodes, or queue code that runs as
//! the system user.

use std::collections::BTreeSet;

use super::affected::{affected_principals, edits_a_role};
use super::given_writes::{GivenWrite, missing_writes, writes_of, writes_through};
use super::guards::Guards;
use super::probes::{Probe, ProbeSet};
use crate::access::HolderFactory;
use crate::diff::ModelDiff;
use crate::hcm::NodePath;
use crate::model::{ItemKind, Model, Principal, Subject};
use crate::session::error::{Result, denied};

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
        let mut viewer = Vec::new();
        for model in &self.viewer_models {
            viewer.push((
                model,
                HolderFactory::of(model).holder(self.viewer.subject_in(model)),
            ));
        }
        let mut closed = Vec::new();
        for probe in probes {
            let mut lacking = BTreeSet::new();
            for (model, holder) in &viewer {
                lacking.extend(missing_writes(model, &probe, holder));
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
        let affected = affected_principals(diff);
        if affected.is_empty() {
            return Ok(());
        }
        let closed = self.closed_nodes(&[&diff.before, &diff.after]);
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
            for principal in &affected {
                self.judge_writes_of(principal, diff, &direction, &closed)?;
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
            let writes = writes_of(to, &node.probe, *kind, name);
            let earlier = if is_new || writes.is_empty() {
                Vec::new()
            } else {
                writes_of(from, &node.probe, *kind, name)
            };
            for write in writes {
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
        closed: &ClosedNodes,
        lead: &str,
    ) -> Result<()> {
        for node in &closed.nodes {
            let writes = writes_through(model, &node.probe, |permission| {
                permission.authrole.path() == *authrole
            });
            self.require_writes(&writes, node, lead)?;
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
