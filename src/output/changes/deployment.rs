//! What a change does on a server: what a deployment ignores or wipes, and the migration steps.

use rustc_hash::FxHashSet;

use crate::diff::{DeployWarning, SnapshotDiff};
use crate::model::{ItemKind, NodeKind};
use crate::output::json::{DeployWarningJson, MigrationJson, strings};
use crate::output::lists::add_count_of_rest;
use crate::output::presenter::HIDDEN;
use crate::output::{Presenter, Sheet, Tone};
use crate::server::MigrationStep;
use crate::text::{capitalised, sentence};

pub(super) struct MigrationSentence {
    pub tone: Tone,
    pub text: String,
}

impl Presenter<'_> {
    fn sees_nodes(self, kind: NodeKind) -> bool {
        match kind.owner() {
            Some(owner) => self.gated.sees(owner),
            // A node of unknown kind may be a domain that only the server has.
            None => self.gated.sees_everything(),
        }
    }

    pub(super) fn step_in_words(self, diff: &SnapshotDiff, step: &MigrationStep) -> String {
        let mut models = Vec::new();
        for view in diff.server.iter().chain(diff.views()) {
            models.extend([&view.before, &view.after]);
        }
        let mut kinds = models.iter().map(|model| step.node_kind(model));
        let kind = kinds.find(|kind| *kind != NodeKind::Other);
        let sees_value = match step {
            MigrationStep::Delete { .. } => true,
            MigrationStep::Remove { property, .. }
            | MigrationStep::Set { property, .. }
            | MigrationStep::Replace { property, .. } => self.sees_values_of(property),
        };
        if !sees_value || !self.sees_nodes(kind.unwrap_or(NodeKind::Other)) {
            return "change something on a locked screen".to_owned();
        }
        let roots: Vec<_> = models.iter().map(|model| &model.config.root).collect();
        step.in_words(&roots)
    }

    /// One sentence for each step that is new or gone, and for each updater of unknown effect.
    pub(super) fn migration_sentences(self, diff: &SnapshotDiff) -> Vec<MigrationSentence> {
        let mut sentences = Vec::new();
        let mut say = |tone, text: String| {
            sentences.push(MigrationSentence {
                tone,
                text: sentence(&text),
            })
        };
        let too_late: FxHashSet<_> = diff.migration_steps.added_too_late.iter().collect();
        for step in &diff.migration_steps.added {
            let words = self.step_in_words(diff, step);
            if too_late.contains(step) {
                let lead = "Only a new repository gets this step, because the server has run this file already";
                say(Tone::Warn, format!("{lead}: {words}"));
            } else {
                say(Tone::Plain, capitalised(&words));
            }
        }
        for step in &diff.migration_steps.dropped {
            let words = self.step_in_words(diff, step);
            say(Tone::Plain, format!("A migration will no longer {words}"));
        }
        for updater in &diff.migration_steps.unknown_updaters {
            if let Err(reason) = &updater.steps {
                let which = format!("updater {} at {}", updater.name, updater.location);
                say(
                    Tone::Warn,
                    format!("It is not known what {which} does, because {reason}"),
                );
            }
        }
        sentences
    }

    pub(super) fn add_migration(self, sheet: &mut Sheet, diff: &SnapshotDiff) {
        if !diff.migration_steps.is_empty() {
            sheet.heading("Migration");
            let sentences = self.migration_sentences(diff);
            self.add_rows(sheet, sentences, |sentence| {
                [sentence.tone.of(sentence.text)]
            });
        }
    }

    pub(super) fn migration_json(self, diff: &SnapshotDiff) -> MigrationJson {
        let in_words = |step| self.step_in_words(diff, step);
        MigrationJson {
            added: diff.migration_steps.added.iter().map(in_words).collect(),
            dropped: diff.migration_steps.dropped.iter().map(in_words).collect(),
            unjudged: strings(
                diff.migration_steps
                    .unknown_updaters
                    .iter()
                    .map(|updater| &updater.name),
            ),
        }
    }

    /// A warning about a locked screen's item still matters to the edit, so it only loses its names.
    pub(super) fn without_hidden_names(self, warning: &DeployWarning) -> DeployWarning {
        let mut warning = warning.clone();
        let sees_node = self.sees_nodes(warning.node_kind);
        if !sees_node {
            warning.node_in_words = format!("{} {HIDDEN}", warning.node_kind.name());
            warning.path = warning
                .node_kind
                .owner()
                .unwrap_or(ItemKind::Domain)
                .folder();
        }
        let sees_values = match &warning.property {
            Some(property) => sees_node && self.sees_values_of(property),
            // The values of a whole node are those of all its lists.
            None => self.gated.sees_everything(),
        };
        if !sees_values && !warning.values.is_empty() {
            warning.values = vec![HIDDEN.into()];
        }
        warning
    }

    pub(super) fn deploy_messages(self, diff: &SnapshotDiff) -> Vec<String> {
        diff.deploy_warnings
            .iter()
            .map(|warning| self.without_hidden_names(warning).message())
            .collect()
    }

    pub(super) fn add_deploy_warnings(self, sheet: &mut Sheet, diff: &SnapshotDiff) {
        let mut messages = self.deploy_messages(diff);
        messages.truncate(self.list_limit);
        if !messages.is_empty() {
            sheet.heading("What a release skips or overwrites");
        }
        for (index, message) in messages.iter().enumerate() {
            let mut text = message.as_str();
            // Of a run of warnings with the same reason, only the last gives it.
            if let Some((fact, reason)) = message.rsplit_once(": ")
                && messages
                    .get(index + 1)
                    .is_some_and(|next| next.ends_with(reason))
            {
                text = fact;
            }
            sheet.indented(2, 4, Tone::Warn.of("! ").and(Tone::Plain, sentence(text)));
        }
        add_count_of_rest(sheet, diff.deploy_warnings.len() - messages.len());
    }

    pub(super) fn deploy_warnings_json(self, diff: &SnapshotDiff) -> Vec<DeployWarningJson> {
        let mut entries = Vec::new();
        for warning in &diff.deploy_warnings {
            let warning = self.without_hidden_names(warning);
            let values = if warning.property.is_some() {
                warning.shown_values()
            } else {
                &[]
            };
            entries.push(DeployWarningJson {
                path: warning.path.to_string(),
                property: warning.property.as_deref().map(str::to_owned),
                effect: if warning.effect.wipes() {
                    "wipes"
                } else {
                    "ignored"
                },
                message: warning.message(),
                values: strings(values),
            });
        }
        entries
    }
}
