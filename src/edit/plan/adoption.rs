//! Plans the writing of a server's nodes into the YAML.

use std::sync::Arc;

use itertools::Itertools;

use super::draft::Draft;
use super::{Plan, refusals};
use crate::diff::SnapshotDiff;
use crate::edit::{PlanContext, Request, Result};
use crate::model::{Item, NodeKind, Snapshot};

impl Plan {
    /// The items are the server's, and the YAML has none of them.
    pub fn of_adoption(
        before: &Arc<Snapshot>,
        items: &[(NodeKind, &Item)],
        request: &Request,
        context: &PlanContext<'_>,
    ) -> Result<Self> {
        let mut draft = Draft::new(before, request, context);
        draft.run_pass(&|resolver| {
            for (kind, item) in items {
                resolver.adopt(*kind, item)?;
            }
            resolver.resolve(&[])
        })?;
        let diff = SnapshotDiff::between(before, &draft.snapshot);
        refusals::refuse_new_cycle(&diff)?;
        refusals::refuse_new_errors(&diff, context)?;
        Ok(Self {
            files: draft.files.into_values().collect(),
            after: draft.snapshot,
            diff,
            notes: draft.notes.into_iter().unique().collect(),
            unbound_names: Vec::new(),
            could_migrate: false,
            members_to_carry: 0,
        })
    }
}
