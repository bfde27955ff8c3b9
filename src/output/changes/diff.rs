//! `diff`: the project against a revision, as text and JSON.

use super::changed_nodes::{ChangedNodeRow, changed_nodes};
use super::conditions::conditions_json;
use super::effects::SharedRights;
use super::renamed::RenamedHolders;
use crate::model::ItemKind;
use crate::output::json::DiffJson;
use crate::output::{Presenter, Sheet, Tone};
use crate::session::{RevisionDiff, TestedCondition};

pub(super) const ABILITIES_HEADING: &str = "What people can do";

pub(super) fn no_change_sentence(diff: &RevisionDiff) -> &'static str {
    if diff.untracked.is_empty() && diff.caveats.is_empty() {
        "The security configuration is the same."
    } else {
        "Nothing differs in what could be compared."
    }
}

impl Presenter<'_> {
    pub fn diff_sheet(self, diff: &RevisionDiff) -> Sheet {
        if let Some(refusal) = self.refusal(&ItemKind::ALL) {
            return refusal;
        }
        let mut sheet = Sheet::titled(format!("From {} to {}", diff.from, diff.to));
        for caveat in self.diff_caveats(diff) {
            sheet.text(Tone::Warn.of(caveat));
        }
        if !diff.diff.has_changes() {
            sheet.text(no_change_sentence(diff));
            return sheet;
        }
        let sentences = self.brief_ability_sentences(diff.diff.shown());
        if !sentences.is_empty() {
            sheet.heading(ABILITIES_HEADING);
            self.add_ability_sentences(&mut sheet, &sentences);
        }
        self.add_deploy_warnings(&mut sheet, &diff.diff);
        let nodes = self.visible_changed_nodes(diff);
        if !nodes.is_empty() {
            sheet.heading("Changed");
            self.add_rows(&mut sheet, nodes, |node| {
                [Tone::Faint.of(node.verb()), node.in_words().into()]
            });
        }
        self.add_migration(&mut sheet, &diff.diff);
        self.add_effects(
            &mut sheet,
            &diff.diff,
            &RenamedHolders::default(),
            SharedRights::LeftOut,
        );
        sheet
    }

    pub fn diff_json(self, diff: &RevisionDiff, conditions: &[TestedCondition]) -> DiffJson {
        let nodes = self.visible_changed_nodes(diff);
        DiffJson {
            effects: self.effects_json(&diff.diff, &self.ability_changes(diff.diff.shown())),
            changed: nodes.iter().map(ChangedNodeRow::json).collect(),
            caveats: self.diff_caveats(diff),
            fail_on: conditions_json(conditions),
        }
    }

    pub(super) fn visible_changed_nodes(self, diff: &RevisionDiff) -> Vec<ChangedNodeRow> {
        if !self.gated.sees_everything() {
            return Vec::new();
        }
        changed_nodes(&diff.diff)
    }

    /// What may differ though it was not compared.
    pub(super) fn diff_caveats(self, diff: &RevisionDiff) -> Vec<String> {
        let mut caveats = Vec::new();
        if !self.gated.sees_everything() {
            return caveats;
        }
        if !diff.untracked.is_empty() {
            let files = self.comma_list(diff.untracked.iter().map(|path| path.to_string_lossy()));
            caveats.push(format!(
                "These files were not compared, because git ignores them or they are outside the repository: {files}"
            ));
        }
        caveats.extend_from_slice(&diff.caveats);
        caveats
    }
}
