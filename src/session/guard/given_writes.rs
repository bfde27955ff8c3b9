//! Asks the evaluator in `access` which write privileges someone is given on one node.

use std::slice;

use super::sample_nodes::SampleNode;
use crate::access::{Grant, Holder, HolderFactory, PathEvaluator};
use crate::model::privilege::{READ, WRITE};
use crate::model::{Domain, FacetKind, ItemKind, Model, Permission, Subject, Verdict};

/// A write privilege that a domain gives someone on one node.
pub(super) struct GivenWrite<'m> {
    pub privilege: &'static str,
    pub domain: &'m Domain,
    /// What must be true of the node. Empty for a certain grant.
    conditions: Vec<String>,
    /// brXM lets nobody write a node that they cannot read.
    readable: Verdict,
    /// The rule names a node by an identifier, which is not known to be in the configuration.
    needs_unknown_node: bool,
}

impl GivenWrite<'_> {
    pub(super) fn covers(&self, other: &GivenWrite<'_>) -> bool {
        self.privilege == other.privilege
            && self.readable >= other.readable
            && (self.conditions.is_empty() || self.conditions == other.conditions)
    }

    /// Any other write is refused only to the one who edits its domain or role. To refuse every
    /// new member of a group for it would be a false alarm.
    pub(super) fn is_usable(&self) -> bool {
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
pub(super) fn writes_through<'m>(
    model: &'m Model,
    sample: &'m SampleNode,
    is_wanted: impl Fn(Permission<'_>) -> bool,
) -> Vec<GivenWrite<'m>> {
    let mut grants = PathEvaluator::for_anyone(sample.context(model))
        .go_to(&sample.path)
        .grants();
    grants.retain(|grant| is_wanted(grant.permission));
    writes_in(&grants, Verdict::Maybe)
}

/// The writes of a user, or of anyone who is in a group or has a userrole.
pub(super) fn writes_of<'m>(
    model: &'m Model,
    sample: &'m SampleNode,
    kind: ItemKind,
    name: &'m str,
) -> Vec<GivenWrite<'m>> {
    if kind != ItemKind::User && model.item(kind, name).is_none() {
        // The server may have this group or userrole, with members who can read anything.
        return writes_through(model, sample, |permission| {
            let mut named = permission.bindings();
            named.any(|binding| binding.kind == kind && binding.name == name)
        });
    }
    let access = sample
        .context(model)
        .explain_access(model.subject_as_member(kind, name), &sample.path);
    let readable = if access.privileges.granted.contains(READ) {
        Verdict::Yes
    } else if access.privileges.conditional.contains(READ) {
        Verdict::Maybe
    } else {
        Verdict::No
    };
    writes_in(&access.grants, readable)
}

/// The write privileges that the holder is not sure to have on the node.
pub(super) fn missing_writes(
    model: &Model,
    sample: &SampleNode,
    holder: &Holder<'_>,
) -> Vec<&'static str> {
    let mut evaluator = PathEvaluator::for_holders(sample.context(model), slice::from_ref(holder));
    let access = evaluator.go_to(&sample.path).effective_access(holder);
    let granted = access.privileges(model).granted;
    let mut missing = WRITE.to_vec();
    missing.retain(|privilege| !granted.contains(privilege));
    missing
}

pub(super) fn writes_users_and_groups(model: &Model, subject: &Subject<'_>) -> bool {
    let holder = HolderFactory::of(model).holder(subject.clone());
    [ItemKind::User, ItemKind::Group]
        .into_iter()
        .all(|kind| missing_writes(model, &SampleNode::new_item(kind), &holder).is_empty())
}
