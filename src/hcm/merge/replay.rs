//! Goes through the contributions to one node in order, and finds which of them apply.

use std::sync::Arc;

use super::contribution::Contribution;
use super::merger::Merger;
use crate::hcm::tree::MergeRecord;
use crate::hcm::{Category, DiagnosticKind, Origin, Provenance};

/// What the contributions to one node come to, before its properties and children are merged.
#[derive(Default)]
pub struct Replay<'a> {
    /// The definitions of the node itself that apply.
    pub applied: Vec<Contribution<'a>>,
    pub to_children: Vec<Contribution<'a>>,
    /// The first contribution that needs the node to exist, since the last removal.
    pub first: Option<Contribution<'a>>,
    pub record: MergeRecord,
    /// Whether the removal was a `.meta:delete`, which nothing can undo.
    is_deleted: bool,
    last_rooted_here: Option<Contribution<'a>>,
}

impl<'a> Replay<'a> {
    pub fn of(contributions: &[Contribution<'a>], merger: &Merger<'_>) -> Self {
        let mut replay = Self::default();
        for &contribution in contributions {
            replay.take(contribution, merger);
        }
        replay
    }

    fn take(&mut self, contribution: Contribution<'a>, merger: &Merger<'_>) {
        let definition = contribution.definition;
        if contribution.is_rooted_at_node() {
            self.check_root(contribution, merger);
        }
        if let Some(removed_at) = self.record.removed_at {
            let returns_to_config =
                contribution.defines_node() && definition.category == Some(Category::Config);
            if self.is_deleted || !returns_to_config {
                self.skip(contribution, removed_at, merger);
                return;
            }
            self.record.removed_at = None;
        }
        if contribution.removes_node() {
            self.remove_node(contribution);
            return;
        }
        // Deleting something below the node does not need the node to exist.
        if !definition.written().delete {
            self.check_core_reaches_site(contribution, merger);
            self.first.get_or_insert(contribution);
        }
        if contribution.defines_node() {
            self.applied.push(contribution);
        }
        contribution.pass_down(&mut self.to_children);
    }

    fn skip(&mut self, contribution: Contribution<'a>, removed_at: Origin, merger: &Merger<'_>) {
        let definition = contribution.definition.written();
        self.record.ineffective.push(Arc::clone(definition));
        if definition.is_removal() {
            return;
        }
        let subject = if contribution.defines_node() {
            "the node"
        } else {
            "a node above it"
        };
        let cause = if self.is_deleted {
            "was deleted by an earlier definition"
        } else {
            "is no longer configuration"
        };
        let name = &definition.name;
        self.record.diagnostics.push(merger.diagnostic_citing(
            DiagnosticKind::Skipped,
            definition.origin,
            name,
            &format!("brXM skips this definition of {name}: {subject} {cause}"),
            removed_at,
        ));
    }

    fn remove_node(&mut self, removal: Contribution<'a>) {
        // Deleting a node that is not there does nothing, and so does not bar it either.
        if !removal.definition.delete || self.first.is_some() {
            for undone in self.applied.drain(..).chain(self.to_children.drain(..)) {
                self.record
                    .ineffective
                    .push(Arc::clone(undone.definition.written()));
            }
            self.record.removed_at = Some(removal.definition.origin);
            self.is_deleted = removal.definition.delete;
            self.first = None;
        }
        self.record.ineffective.push(Arc::clone(removal.definition));
    }

    /// Reports a definition that brXM does not allow to be rooted at this node.
    fn check_root(&mut self, rooted: Contribution<'a>, merger: &Merger<'_>) {
        let mut report_conflict = |message: &str, earlier: Contribution<'_>| {
            self.record.diagnostics.push(merger.diagnostic_citing(
                DiagnosticKind::Conflict,
                rooted.definition.origin,
                rooted.node_name,
                message,
                earlier.definition.origin,
            ));
        };
        if let Some(earlier) = self.last_rooted_here.replace(rooted)
            && earlier.module() == rooted.module()
        {
            report_conflict(
                "two definitions in one module start at this path; merge them into one",
                earlier,
            );
        }
        let module = merger.module_of(rooted);
        if let Some(&creator) = self.applied.first()
            && merger.module_of(creator).site.is_none()
            && module.site.is_some()
            && module.provenance != Provenance::Platform
            && !rooted.definition.holds_only_children()
        {
            report_conflict(
                "a definition in a site module cannot start at a core node; start at the node's parent, and write the node under it",
                creator,
            );
        }
    }

    /// Reports a core module that needed this node before the platform's site module created it.
    fn check_core_reaches_site(&mut self, contribution: Contribution<'a>, merger: &Merger<'_>) {
        let module = merger.module_of(contribution);
        if let Some(first) = self.first
            && contribution.is_rooted_at_node()
            && module.site.is_some()
            && module.provenance == Provenance::Platform
            && merger.module_of(first).site.is_none()
        {
            let name = contribution.node_name;
            self.record.diagnostics.push(merger.diagnostic(
                DiagnosticKind::CoreReachesSite,
                first.definition.origin,
                name,
                format!("a core module cannot change {name}, which belongs to a site and does not exist yet when the core module loads"),
            ));
        }
    }
}
