//! The preview of an edit: where it goes, the YAML diff, and its effects.

use itertools::Itertools;

use super::renamed::RenamedHolders;
use crate::diff::DeployEffect;
use crate::edit::{FileEdit, Intent, Plan, UnboundName};
use crate::model::ItemKind;
use crate::output::json::{OrderedMap, PreviewJson, strings};
use crate::output::{Line, Medium, Presenter, Sheet, Tone};
use crate::session::Proposal;
use crate::text::{capitalised, count_of};

/// A diff of at most this many lines comes first in the console too.
const SHORT_DIFF: usize = 12;
/// The room for text in the preview of a terminal with 80 columns.
const PREVIEW_WIDTH: usize = 76;

impl Presenter<'_> {
    pub fn preview(self, proposal: &Proposal) -> Sheet {
        let plan = &proposal.plan;
        let mut sheet = self.preview_head(proposal);
        if plan.files.is_empty() {
            return sheet;
        }

        let config = plan.after.config();
        let mut diffs = self.file_diffs(plan);
        for diff in &mut diffs {
            // A migration is told in words, since its file is mostly a script that never changes.
            if diff.file.is_migration(config) {
                diff.lines.clear();
            }
        }
        let files = self.file_diffs_sheet(config, &diffs);

        let mut warnings = Sheet::default();
        self.add_deploy_warnings(&mut warnings, &plan.diff);
        self.add_deploy_advice(&mut warnings, proposal);
        self.add_migration(&mut warnings, &plan.diff);

        let mut effects = Sheet::default();
        if !plan.files.iter().all(FileEdit::is_settings) {
            let renamed = RenamedHolders::of(&proposal.request, plan.diff.shown());
            self.add_effects(&mut effects, &plan.diff, &renamed);
        }

        // On a small screen, a long part must not push the others out of sight.
        let diff_height: usize = diffs.iter().map(|diff| diff.lines.len() + 2).sum();
        let parts = if self.medium == Medium::CommandLine || diff_height <= SHORT_DIFF {
            [files, warnings, effects]
        } else if effects.layout(PREVIEW_WIDTH, false).len() <= diff_height {
            [warnings, effects, files]
        } else {
            [warnings, files, effects]
        };
        for part in parts {
            if !part.is_empty() {
                sheet.gap().append(part);
            }
        }
        sheet
    }

    /// The outline, the modules and files, and the notes.
    fn preview_head(self, proposal: &Proposal) -> Sheet {
        let plan = &proposal.plan;
        let mut sheet = Sheet::titled(proposal.request.summary());
        if plan.files.is_empty() {
            sheet.text("Nothing to change.");
        }
        for (label, names) in &proposal.outline.rows {
            sheet.fact(label, self.comma_list(names));
        }
        let sources = plan.files.iter().filter(|file| !file.is_settings());
        for id in sources.map(|file| file.module).sorted().dedup() {
            let module = plan.after.config().module(id);
            let mut line = Line::from(&module.label);
            if !module.ships {
                line = line.and(Tone::Warn, "  does not ship to production");
            }
            sheet.fact("Module", line);
        }
        let has_room_for_files = self.medium == Medium::Tui && proposal.outline.rows.len() < 2;
        if has_room_for_files && self.gated.sees_everything() {
            let label = if plan.files.len() == 1 {
                "File"
            } else {
                "Files"
            };
            let names = plan
                .files
                .iter()
                .map(|file| file.path.file_name().unwrap_or_default().to_string_lossy());
            sheet.fact(label, self.comma_list(names));
        }
        for notes in [proposal.notes(), self.unbound_name_warnings(plan)] {
            for note in notes.iter().take(self.list_limit) {
                sheet.indented(0, 2, Tone::Warn.of(note));
            }
        }
        sheet
    }

    fn unbound_name_warnings(self, plan: &Plan) -> Vec<String> {
        let mut warnings = Vec::new();
        for unbound in &plan.unbound_names {
            let UnboundName {
                name,
                escaped_twin: twin,
                kind,
                domain,
                ..
            } = unbound;
            if !self.gated.sees(ItemKind::Domain) || !self.gated.sees(*kind) {
                continue;
            }
            let advice = if unbound.has_room_for_twin() {
                self.advice("t", "--escaped-twins", "to list that beside it")
            } else {
                "rename it, or bind that in a second authrole.".to_owned()
            };
            warnings.push(format!(
                "Warning: {kind} {name} does not bind in domain {domain}, as brXM looks for {twin} at login. {}",
                capitalised(&advice)
            ));
        }
        warnings
    }

    /// Names the key or the flag, whichever suits the medium.
    fn advice(self, key: &str, flag: &str, purpose: &str) -> String {
        match self.medium {
            Medium::Tui => format!("press {key} {purpose}."),
            Medium::CommandLine => format!("add {flag} {purpose}."),
        }
    }

    /// Adds the ways to make the server apply what a deployment would ignore.
    fn add_deploy_advice(self, sheet: &mut Sheet, proposal: &Proposal) {
        let plan = &proposal.plan;
        let warnings = &plan.diff.deploy_warnings;
        if plan.could_migrate && warnings.is_empty() {
            sheet.heading("Deployment");
            sheet.item("The server may have more of this than is known here.");
        }
        let mut sentences = Vec::new();
        let mut intents = proposal.request.intents.iter();
        let is_rename = intents.any(|intent| matches!(intent, Intent::Rename { .. }));
        if is_rename
            && warnings
                .iter()
                .any(|warning| warning.effect == DeployEffect::Deleted)
        {
            sentences.push("a rename deploys as a delete and a create.".to_owned());
        }
        if plan.could_migrate {
            let flag = "--migrate, or run `xmadmin migrate` before you commit,";
            sentences.push(self.advice("M", flag, "for a migration that makes this take"));
        }
        if warnings
            .iter()
            .any(|warning| warning.is_fixed_by_declaring_config)
        {
            let purpose = "to declare the property config; the YAML then overwrites all that was set on the server";
            let lead = if plan.could_migrate { "or " } else { "" };
            sentences.push(lead.to_owned() + &self.advice("c", "--declare-config", purpose));
        }
        if plan.members_to_carry > 0 && !proposal.request.carry_members {
            let members = count_of(plan.members_to_carry, "member");
            let purpose = format!("to write the server's {members} into the renamed group");
            sentences.push(self.advice("K", "--carry-members", &purpose));
        }
        for sentence in sentences {
            sheet.indented(4, 4, capitalised(&sentence));
        }
    }
}

pub fn preview_json(
    presenter: Presenter<'_>,
    proposal: &Proposal,
    is_written: bool,
) -> PreviewJson {
    let plan = &proposal.plan;
    let mut outline = OrderedMap::default();
    for (label, names) in &proposal.outline.rows {
        outline.insert(label.to_lowercase().replace(' ', "_"), names.clone());
    }
    PreviewJson {
        effects: presenter.effects_json(&plan.diff),
        summary: proposal.request.summary(),
        written: is_written && !plan.files.is_empty(),
        outline,
        missing_folders: strings(&proposal.outline.folders),
        files: presenter.file_diffs_json(plan),
        notes: [proposal.notes(), presenter.unbound_name_warnings(plan)].concat(),
    }
}
