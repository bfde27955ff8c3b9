//! An edit that is planned and has passed the guards, but is not written yet.

use std::sync::Arc;

use crate::edit::{JobPreview, Plan, Request};
use crate::model::{Model, Snapshot};

pub struct Proposal {
    pub request: Request,
    pub(in crate::behind_the_gate) plan: Plan,
    /// The project that it was planned on.
    pub(in crate::behind_the_gate) base: Arc<Snapshot>,
    /// The model that answers were about then. A new migration changes this and not `base`.
    pub(super) shown_model: Arc<Model>,
    pub outline: JobPreview,
    /// The system flags that the request's `unlock` passed, in words.
    pub unlocked: Vec<String>,
}

impl Proposal {
    /// What there is to say beside the diff and its effects.
    pub fn notes(&self) -> Vec<String> {
        let mut notes = Vec::new();
        if !self.outline.folders.is_empty() {
            let folders: Vec<_> = self.outline.folders.iter().map(|path| &**path).collect();
            notes.push(format!(
                "No folder yet, as far as is known here, at {}.",
                folders.join(", ")
            ));
        }
        notes.extend_from_slice(&self.outline.notes);
        notes.extend_from_slice(&self.plan.notes);
        notes
    }
}

pub enum Applied {
    Written(Proposal),
    /// The project changed after the preview. Nothing was written, and this is the new plan.
    PlannedAgain(Proposal),
}
