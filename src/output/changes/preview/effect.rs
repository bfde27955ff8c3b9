//! What every part of a preview reads: the proposal, and its effect as far as the viewer may see it.

use rustc_hash::FxHashSet;

use crate::diff::{AbilityChanges, AccessChange, ModelDiff};
use crate::edit::FileEdit;
use crate::model::Principal;
use crate::output::changes::renamed::RenamedHolders;
use crate::output::{Medium, Presenter};
use crate::session::Proposal;

/// How far an edit has got. That decides what can still be done about it.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum EditStage {
    Planned,
    Saved,
    Committed,
}

/// How much a summary says.
#[derive(Clone, Copy)]
pub(super) struct Room {
    /// The length of a list of names.
    pub names: usize,
    /// The number of rows or phrases that one fact takes.
    pub rows: usize,
    /// Whether gains and losses may take more names and rows than that.
    pub spells_out_access: bool,
    /// How many of the parts have a blank line above them.
    pub blank_lines: usize,
    /// Whether one of several similar notes stands for them all.
    pub merges_notes: bool,
    /// Whether the notes that are no warnings are only counted.
    pub folds_notes: bool,
    /// Whether a warning about the release says why it is so.
    pub gives_reasons: bool,
}

pub(super) struct EditEffect<'p> {
    pub presenter: Presenter<'p>,
    pub proposal: &'p Proposal,
    pub stage: EditStage,
    pub shown: &'p ModelDiff,
    pub renamed: RenamedHolders<'p>,
    pub abilities: AbilityChanges<'p>,
    /// The changes of those whom the viewer may see, without what is only renamed.
    pub access: Vec<&'p AccessChange>,
}

impl<'p> EditEffect<'p> {
    pub fn new(presenter: Presenter<'p>, proposal: &'p Proposal, stage: EditStage) -> Self {
        let shown = proposal.plan.diff.shown();
        let renamed = RenamedHolders::of(&proposal.request, shown);
        let unaffected: FxHashSet<_> = renamed
            .unaffected
            .iter()
            .map(|Principal { kind, name }| (*kind, name.as_str()))
            .collect();
        let abilities = presenter
            .ability_changes_except(shown, |kind, name| unaffected.contains(&(kind, name)));
        let mut access: Vec<_> = shown.access.iter().collect();
        access.retain(|change| {
            presenter.gated.sees(change.principal.kind)
                && !renamed.unaffected.contains(&change.principal)
        });
        Self {
            presenter,
            proposal,
            stage,
            shown,
            renamed,
            abilities,
            access,
        }
    }

    pub fn is_in_console(&self) -> bool {
        self.presenter.medium == Medium::Tui
    }

    pub fn changes_only_settings(&self) -> bool {
        self.proposal.plan.files.iter().all(FileEdit::is_settings)
    }

    /// An edit can show in the YAML alone, or on the server alone.
    pub fn views(&self) -> impl Iterator<Item = &'p ModelDiff> + use<'p> {
        let diff = &self.proposal.plan.diff;
        std::iter::once(&diff.all_modules).chain(&diff.server)
    }

    /// How to see what the summary leaves out.
    pub fn way_to_details(&self) -> &'static str {
        if self.is_in_console() {
            "v shows them"
        } else {
            "--details shows them"
        }
    }
}
