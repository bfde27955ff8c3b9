//! An edit that is planned and has passed the guards, but is not written yet.

use std::sync::Arc;

use itertools::Itertools;

use crate::edit::{JobPreview, MigrationChoice, Plan, Request};
use crate::model::{Model, Snapshot};

const MOST_FOLDERS_NAMED: usize = 3;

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
    /// The alternatives that would help, and that this viewer may not use.
    pub(super) refused: Vec<Alternative>,
}

/// Another way to plan the same edit, which a preview can advise.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Alternative {
    Migrate,
    DeclareConfig,
    CarryMembers,
    EscapedTwins,
}

impl Alternative {
    pub(super) const ALL: [Self; 4] = [
        Self::Migrate,
        Self::DeclareConfig,
        Self::CarryMembers,
        Self::EscapedTwins,
    ];

    pub fn apply_to(self, request: &mut Request) {
        match self {
            Self::Migrate => request.migrate = MigrationChoice::Yes,
            Self::DeclareConfig => request.declare_config = true,
            Self::CarryMembers => request.carry_members = true,
            Self::EscapedTwins => request.escaped_twins = true,
        }
    }
}

impl Proposal {
    /// What there is to say beside the diff and its effects.
    pub fn notes(&self) -> Vec<String> {
        let mut notes = self.outline.warnings.clone();
        notes.extend(self.outline.timing.clone());
        notes.extend(self.remarks());
        notes
    }

    /// The notes besides the job's own warnings and timing.
    pub fn remarks(&self) -> Vec<String> {
        let mut notes = Vec::new();
        if !self.outline.folders.is_empty() {
            let folders = &self.outline.folders;
            let named = folders.iter().take(MOST_FOLDERS_NAMED).join(", ");
            let rest = match folders.len().saturating_sub(MOST_FOLDERS_NAMED) {
                0 => String::new(),
                rest => format!(" and {rest} more"),
            };
            notes.push(format!("No folder is known yet at {named}{rest}."));
        }
        notes.extend_from_slice(&self.outline.notes);
        notes.extend_from_slice(&self.plan.notes);
        notes
    }
}

pub enum Applied {
    WrittenAsPreviewed,
    /// The project changed after the preview. This is the new plan, which has the same effect and was written.
    Written(Proposal),
    /// The project changed after the preview. Nothing was written, and this is the new plan.
    PlannedAgain(Proposal),
}
