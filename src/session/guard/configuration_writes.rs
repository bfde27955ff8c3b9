//! Nobody may gain or lose a write privilege at or below `/hippo:configuration` that the viewer
//! lacks there. Whoever can write there can change the security nodes, or queue code that runs as
//! the system user.

use std::collections::BTreeSet;

use super::affected::{affected_principals, edits_a_role};
use super::given_writes::{GivenWrite, missing_writes, writes_of, writes_through};
use super::guards::Guards;
use super::sample_nodes::{SampleNode, SampleNodes};
use crate::access::HolderFactory;
use crate::diff::ModelDiff;
use crate::hcm::NodePath;
use crate::model::{ItemKind, Model, Principal, Subject};
use crate::session::error::{Result, denied};

/// A node on which the viewer lacks some write privileges.
#[derive(Clone)]
struct UnwritableNode {
    sample: SampleNode,
    lacking: BTreeSet<&'static str>,
}

/// The part of the configuration that the viewer cannot fully write.
pub(super) struct UnwritableNodes {
    nodes: Vec<UnwritableNode>,
    samples: SampleNodes,
}

/// An edit read forwards, for who gains, or backwards, for who loses.
struct Direction<'a> {
    from: &'a Model,
    to: &'a Model,
    verb: &'static str,
}

impl Guards<'_> {
    pub(super) fn unwritable_nodes(&self, models: &[&Model]) -> UnwritableNodes {
        let samples = SampleNodes::of(&[models, &self.viewer_models].concat());
        let nodes = self.unwritable_among(samples.samples.clone());
        UnwritableNodes { nodes, samples }
    }

    fn unwritable_among(&self, samples: Vec<SampleNode>) -> Vec<UnwritableNode> {
        let mut viewer = Vec::new();
        for model in &self.viewer_models {
            viewer.push((
                model,
                HolderFactory::of(model).holder(self.viewer.subject_in(model)),
            ));
        }
        let mut unwritable = Vec::new();
        for sample in samples {
            let mut lacking = BTreeSet::new();
            for (model, holder) in &viewer {
                lacking.extend(missing_writes(model, &sample, holder));
            }
            if !lacking.is_empty() {
                unwritable.push(UnwritableNode { sample, lacking });
            }
        }
        unwritable
    }

    /// The unwritable nodes, with those that a rule could match for this subject alone.
    fn unwritable_for(
        &self,
        unwritable: &UnwritableNodes,
        subject: &Subject<'_>,
    ) -> Vec<UnwritableNode> {
        let own = self.unwritable_among(unwritable.samples.named_after(subject));
        [unwritable.nodes.clone(), own].concat()
    }

    pub(super) fn writes_all_configuration(&self, models: &[&Model]) -> bool {
        self.unwritable_nodes(models).nodes.is_empty()
    }

    pub(super) fn judge_configuration_writes(&self, diff: &ModelDiff) -> Result<()> {
        let affected = affected_principals(diff);
        if affected.is_empty() {
            return Ok(());
        }
        let unwritable = self.unwritable_nodes(&[&diff.before, &diff.after]);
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
                self.judge_writes_of(principal, diff, &direction, &unwritable)?;
            }
        }
        Ok(())
    }

    fn judge_writes_of(
        &self,
        Principal { kind, name }: &Principal,
        diff: &ModelDiff,
        Direction { from, to, verb }: &Direction<'_>,
        unwritable: &UnwritableNodes,
    ) -> Result<()> {
        // A name that an authrole listed before it existed had nothing until now.
        let is_new = from.item(*kind, name).is_none() && to.item(*kind, name).is_some();
        let edits_a_role = edits_a_role(diff);
        for node in self.unwritable_for(unwritable, &to.subject_as_member(*kind, name)) {
            let writes = writes_of(to, &node.sample, *kind, name);
            let earlier = if is_new || writes.is_empty() {
                Vec::new()
            } else {
                writes_of(from, &node.sample, *kind, name)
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
        unwritable: &UnwritableNodes,
        lead: &str,
    ) -> Result<()> {
        for node in self.unwritable_for(unwritable, &model.subject_as_member(kind, name)) {
            self.require_writes(&writes_of(model, &node.sample, kind, name), &node, lead)?;
        }
        Ok(())
    }

    /// The viewer must have each write in the configuration that the authrole at this path gives.
    pub(super) fn require_writes_of_authrole(
        &self,
        model: &Model,
        authrole: &NodePath,
        unwritable: &UnwritableNodes,
        lead: &str,
    ) -> Result<()> {
        for node in &unwritable.nodes {
            let writes = writes_through(model, &node.sample, |permission| {
                permission.authrole.path() == *authrole
            });
            self.require_writes(&writes, node, lead)?;
        }
        Ok(())
    }

    fn require_writes(
        &self,
        writes: &[GivenWrite<'_>],
        node: &UnwritableNode,
        lead: &str,
    ) -> Result<()> {
        for write in writes {
            if write.is_usable() && node.lacking.contains(write.privilege) {
                return self.refuse_write(lead, write, node);
            }
        }
        Ok(())
    }

    fn refuse_write(
        &self,
        lead: &str,
        write: &GivenWrite<'_>,
        node: &UnwritableNode,
    ) -> Result<()> {
        // The path comes from a rule, and may name an item of any screen.
        let path = if self.may_name_files() {
            &node.sample.path
        } else {
            "the configuration"
        };
        denied(format!(
            "{lead} {} on {path} through domain {}. {} does not have that privilege there, so ask an \
             administrator with xm.repository.admin",
            write.privilege,
            self.gated
                .name_of(ItemKind::Domain, &write.domain.item.name),
            self.viewer.name
        ))
    }
}
