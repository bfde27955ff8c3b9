//! A verified edit: the files before and after, and the project as it will be.
//!
//! Start at [`Plan::new`]. It applies a request to a `Draft` in passes. Each pass is resolved,
//! written and merged again, and `verify` then holds the result against what was meant. `refusals`
//! judges the edit as a whole.

mod adoption;
mod draft;
mod escaped_twins;
mod file_edit;
mod refusals;
mod verify;

use std::sync::Arc;

use rustc_hash::FxHashMap;

pub use escaped_twins::UnboundName;
pub use file_edit::{FileContents, FileEdit};

use super::{Intent, NodeRef, PlanContext, PropertyEdit, Request, Result, cannot_plan};
use crate::diff::{ModelDiff, SnapshotDiff};
use crate::hcm::{Config, SourceChange};
use crate::model::{Domain, ItemKind, Snapshot, prop};
use draft::Draft;

#[derive(Debug)]
pub struct Plan {
    /// Sorted by path. Empty if there is nothing to do.
    pub files: Vec<FileEdit>,
    pub after: Arc<Snapshot>,
    pub diff: SnapshotDiff,
    pub notes: Vec<String>,
    pub unbound_names: Vec<UnboundName>,
    /// Whether asking for a migration would add steps.
    pub could_migrate: bool,
    /// How many members a renamed group has on the server alone.
    pub members_to_carry: usize,
}

impl Plan {
    pub fn new(
        before: &Arc<Snapshot>,
        request: &Request,
        context: &PlanContext<'_>,
    ) -> Result<Self> {
        let mut draft = Draft::new(before, request, context);
        draft.apply(&request.intents)?;
        if let Some(rewording) = request.team_rename(&before.all) {
            draft.rename_team_files(&rewording)?;
        }
        let mut diff = SnapshotDiff::between(before, &draft.snapshot);
        if request.escaped_twins {
            draft.apply_in_one_pass(&escaped_twins::intents_to_add(&diff, &request.intents))?;
            diff = SnapshotDiff::between(before, &draft.snapshot);
        }
        if request.declare_config {
            draft.apply_in_one_pass(&config_declarations(before, &diff, &request.intents))?;
            diff = SnapshotDiff::between(before, &draft.snapshot);
        }

        refusals::refuse_new_cycle(&diff)?;
        refusals::refuse_gain_by_deleting_a_team(request, &diff)?;
        refusals::refuse_new_errors(&diff, context)?;

        let mut notes = draft.notes;
        if (context.may_see)(ItemKind::Domain) {
            notes.extend(warnings_of_ineffective_domains(&diff.all_modules));
        }
        let files = draft.files.into_values();
        Ok(Self {
            files: files.filter(|file| file.before != file.after).collect(),
            after: draft.snapshot,
            unbound_names: escaped_twins::newly_unbound(&diff),
            diff,
            notes,
            could_migrate: false,
            members_to_carry: 0,
        })
    }

    /// Exactly these contents, as for undo and redo, provided that each file is still as it was left.
    pub fn of_files(before: &Arc<Snapshot>, files: Vec<FileEdit>) -> Result<Self> {
        let after = Arc::new(before.with_changes(source_changes(before.config(), &files)?));
        verify::nothing_newly_broken(before, &after)?;
        Ok(Self {
            diff: SnapshotDiff::between(before, &after),
            files,
            after,
            notes: Vec::new(),
            unbound_names: Vec::new(),
            could_migrate: false,
            members_to_carry: 0,
        })
    }
}

fn source_changes(config: &Config, files: &[FileEdit]) -> Result<Vec<SourceChange>> {
    let sources: FxHashMap<_, _> = config
        .sources()
        .map(|source| (source.path.as_os_str(), source))
        .collect();
    let mut changes = Vec::new();
    for file in files {
        // Migrations and settings are no sources. The write finds out whether they have changed.
        if file.is_migration(config) || file.is_settings() {
            continue;
        }
        let source = sources.get(file.path.as_os_str()).copied();
        let module = config.modules.get(file.module.0);
        let is_in_its_module =
            module.is_some_and(|module| file.path.starts_with(&module.sources_folder));
        if source.map(FileContents::of) != file.before || !is_in_its_module {
            return cannot_plan(format!(
                "{} has changed since that edit",
                file.path.display()
            ));
        }
        match (source, &file.after) {
            (Some(source), Some(after)) => changes.push(SourceChange::Replace(
                source.id,
                source.with_bytes(after.bytes()),
            )),
            (Some(source), None) => changes.push(SourceChange::Remove(source.id)),
            (None, Some(after)) => changes.push(after.as_new_source(file.module, &file.path)),
            (None, None) => {}
        }
    }
    Ok(changes)
}

/// The intents for `--declare-config`: one for each property whose change a deployment would ignore.
fn config_declarations(before: &Snapshot, diff: &SnapshotDiff, intents: &[Intent]) -> Vec<Intent> {
    let mut declarations = Vec::new();
    for warning in &diff.deploy_warnings {
        if warning.is_fixed_by_declaring_config
            && let Some(property) = &warning.property
        {
            let node = NodeRef::Node(warning.path.clone());
            declarations.push(Intent::amend(node, property, PropertyEdit::DeclareConfig));
        }
    }
    // The server may have a password where the YAML had none.
    for intent in intents {
        if let Intent::SetPassword { user, .. } = intent
            && let Some(user) = before.production().users.named(user)
            && user.node.text(prop::PASSWORD).is_none()
        {
            let node = NodeRef::Node(user.path());
            declarations.push(Intent::amend(
                node,
                prop::PASSWORD,
                PropertyEdit::DeclareConfig,
            ));
        }
    }
    declarations
}

fn warnings_of_ineffective_domains(diff: &ModelDiff) -> Vec<String> {
    let mut warnings = Vec::new();
    for path in &diff.changed_domains {
        if let Some(domain) = diff.after.domains.at(path)
            && let Some(reason) = why_ineffective(domain)
            && diff
                .before
                .domains
                .at(path)
                .and_then(why_ineffective)
                .is_none()
        {
            let name = &domain.item.name;
            warnings.push(format!(
                "Warning: domain {name} will have no effect: {reason}."
            ));
        }
    }
    warnings
}

fn why_ineffective(domain: &Domain) -> Option<&'static str> {
    if domain.ignored_because.is_none() && domain.grants_to_nobody() {
        return Some("none of its authroles names a user, group or userrole");
    }
    domain.ignored_because
}
