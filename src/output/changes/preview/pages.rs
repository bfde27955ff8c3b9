//! What the summary of an edit leaves folded: the whole lists and the YAML. Also the edit's JSON.

use super::effect::{EditEffect, EditStage};
use crate::output::changes::effects::SharedRights;
use crate::output::json::{OrderedMap, PreviewJson, strings};
use crate::output::{Presenter, Sheet, Tone};
use crate::session::Proposal;

impl Presenter<'_> {
    /// Every list of the preview, whole.
    pub fn preview_details(self, proposal: &Proposal, stage: EditStage) -> Sheet {
        let whole = Self {
            list_limit: usize::MAX,
            ..self
        };
        let effect = EditEffect::new(whole, proposal, stage);
        let diff = &proposal.plan.diff;
        let mut sheet = Sheet::titled(proposal.request.summary());
        for (label, names) in &proposal.outline.rows {
            sheet.fact(label, names.join(", "));
        }
        effect.add_access_by_user(&mut sheet);
        let sentences = whole.ability_sentences(&effect.abilities, usize::MAX);
        if !sentences.is_empty() {
            sheet.heading("What people can do, once this takes effect");
            whole.add_ability_sentences(&mut sheet, &sentences);
        }
        if !effect.changes_only_settings() {
            whole.add_effects(&mut sheet, diff, &effect.renamed, SharedRights::Shown);
        }
        whole.add_migration(&mut sheet, diff);
        whole.add_deploy_warnings(&mut sheet, diff);
        let notes = [proposal.notes(), effect.warnings()].concat();
        if !notes.is_empty() {
            sheet.heading("Notes");
        }
        for note in notes {
            sheet.indented(2, 4, Tone::Plain.of(self.advice(&note)));
        }
        sheet
    }

    /// The diff of each file.
    pub fn preview_yaml(self, proposal: &Proposal) -> Sheet {
        let plan = &proposal.plan;
        let config = plan.after.config();
        let mut diffs = self.file_diffs(plan);
        for diff in &mut diffs {
            // A migration is told in words, since its file is mostly a script that never changes.
            if diff.file.is_migration(config) {
                diff.lines.clear();
            }
        }
        let mut sheet = self.file_diffs_sheet(config, &diffs);
        sheet.title = proposal.request.summary();
        self.add_migration(&mut sheet, &plan.diff);
        sheet
    }
}

pub fn preview_json(
    presenter: Presenter<'_>,
    proposal: &Proposal,
    stage: EditStage,
) -> PreviewJson {
    let plan = &proposal.plan;
    let mut outline = OrderedMap::default();
    for (label, names) in &proposal.outline.rows {
        outline.insert(label.to_lowercase().replace(' ', "_"), names.clone());
    }
    let effect = EditEffect::new(presenter, proposal, stage);
    PreviewJson {
        effects: presenter.effects_json(&plan.diff, &effect.abilities),
        summary: proposal.request.summary(),
        written: stage != EditStage::Planned && !plan.files.is_empty(),
        outline,
        missing_folders: strings(&proposal.outline.folders),
        files: presenter.file_diffs_json(plan),
        notes: [proposal.notes(), effect.warnings()].concat(),
    }
}
