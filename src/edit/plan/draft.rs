//! An edit in the making: the project and its files after the passes so far.

use std::collections::BTreeMap;
use std::mem::discriminant;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::file_edit::{FileContents, FileEdit};
use super::verify::verify;
use crate::edit::change_set::ChangeSet;
use crate::edit::resolve::Resolver;
use crate::edit::write::{self, FileChange};
use crate::edit::{Intent, Placement, PlanContext, PropertyEdit, Request, Result, WordReplacement};
use crate::hcm::{ModuleFile, ModuleId, Source, SourceChange};
use crate::model::{NodeKind, Snapshot};
use crate::yaml::Encoding;

pub struct Draft<'a> {
    pub snapshot: Arc<Snapshot>,
    pub files: BTreeMap<PathBuf, FileEdit>,
    pub notes: Vec<String>,
    request: &'a Request,
    context: &'a PlanContext<'a>,
}

impl<'a> Draft<'a> {
    pub fn new(before: &Arc<Snapshot>, request: &'a Request, context: &'a PlanContext<'a>) -> Self {
        Self {
            snapshot: Arc::clone(before),
            files: BTreeMap::new(),
            notes: Vec::new(),
            request,
            context,
        }
    }

    pub fn apply(&mut self, intents: &[Intent]) -> Result<()> {
        for batch in intents.chunk_by(can_share_a_pass) {
            self.apply_in_one_pass(batch)?;
        }
        Ok(())
    }

    /// Resolves, writes and verifies intents that all see the project as it is now.
    pub fn apply_in_one_pass(&mut self, intents: &[Intent]) -> Result<()> {
        self.run_pass(&|resolver| resolver.resolve(intents))
    }

    pub fn run_pass(&mut self, resolve: &dyn Fn(&mut Resolver<'_>) -> Result<()>) -> Result<()> {
        let before = Arc::clone(&self.snapshot);
        let chosen_module = self.request.module.as_deref();
        let placement = Placement::new(&before, chosen_module, self.context.default_module)?;
        let mut resolver = Resolver::new(placement, self.context, self.request.allow_unknown);
        resolve(&mut resolver)?;
        self.notes.append(&mut resolver.notes);
        if resolver.changes.is_empty() {
            return Ok(());
        }
        self.merge(write::write_changes(placement, &resolver.changes)?);
        verify(&before, &self.snapshot, &resolver.changes, self.context)?;
        if !resolver.deferred.is_empty() {
            self.apply_in_one_pass(&resolver.deferred)?;
        }
        Ok(())
    }

    pub fn rename_team_files(&mut self, rewording: &WordReplacement) -> Result<()> {
        let before = Arc::clone(&self.snapshot);
        let is_touched = |path: &Path| self.files.contains_key(path);
        self.merge(write::rename_team_files(
            before.config(),
            is_touched,
            rewording,
        ));
        verify(&before, &self.snapshot, &ChangeSet::default(), self.context)
    }

    /// Records the new state of some files, and merges the project again with them.
    fn merge(&mut self, file_changes: Vec<FileChange>) {
        let before = Arc::clone(&self.snapshot);
        let mut source_changes = Vec::new();
        for change in file_changes {
            match change {
                FileChange::Created { module, path, text } => {
                    let contents = FileContents {
                        text,
                        encoding: Encoding::Utf8,
                    };
                    source_changes.push(contents.as_new_source(module, &path));
                    self.file_at(module, &path).after = Some(contents);
                }
                FileChange::Removed(id) => {
                    source_changes.push(SourceChange::Remove(id));
                    self.file_of(before.config().source(id)).after = None;
                }
                FileChange::Changed {
                    source,
                    text,
                    moved_to,
                } => {
                    let source = before.config().source(source);
                    let contents = FileContents {
                        text,
                        encoding: source.encoding,
                    };
                    let new_file = ModuleFile {
                        path: moved_to.as_ref().unwrap_or(&source.path).clone(),
                        ..source.with_bytes(contents.bytes())
                    };
                    source_changes.push(SourceChange::Replace(source.id, new_file));
                    match moved_to {
                        Some(new_path) => self.record_move(source, new_path, contents),
                        None => self.file_of(source).after = Some(contents),
                    }
                }
            }
        }
        self.snapshot = Arc::new(before.with_changes(source_changes));
    }

    fn record_move(&mut self, source: &Source, new_path: PathBuf, contents: FileContents) {
        let module = source.id.module();
        let old = self.file_of(source);
        old.after = None;
        // A file that moves twice is paired with where it began.
        let first_path = old
            .counterpart
            .take()
            .unwrap_or_else(|| source.path.clone());
        self.file_at(module, &first_path).counterpart = Some(new_path.clone());
        let new = self.file_at(module, &new_path);
        new.after = Some(contents);
        new.counterpart = Some(first_path);
    }

    /// The first pass to touch a source records what it was.
    fn file_of(&mut self, source: &Source) -> &mut FileEdit {
        let is_first_touch = !self.files.contains_key(&source.path);
        let file = self.file_at(source.id.module(), &source.path);
        if is_first_touch {
            file.before = Some(FileContents::of(source));
        }
        file
    }

    /// A file that no pass has touched yet counts as not having existed.
    fn file_at(&mut self, module: ModuleId, path: &Path) -> &mut FileEdit {
        self.files
            .entry(path.to_owned())
            .or_insert_with(|| FileEdit {
                module,
                path: path.to_owned(),
                before: None,
                after: None,
                counterpart: None,
            })
    }
}

/// Each pass merges the project again, so intents of one sort go together where none needs to see
/// the result of another.
fn can_share_a_pass(first: &Intent, second: &Intent) -> bool {
    match (first, second) {
        (Intent::Create { .. }, Intent::Create { .. }) | (Intent::Delete(_), Intent::Delete(_)) => {
            true
        }
        (Intent::CopyForTeam { node: first, .. }, Intent::CopyForTeam { node: second, .. }) => {
            first.kind() == second.kind()
        }
        // Renaming an item also changes the lists that name it, which the next rename must see.
        (Intent::Rename { node: first, .. }, Intent::Rename { node: second, .. }) => {
            first.kind() == second.kind() && !matches!(first.kind(), NodeKind::Item(_))
        }
        (Intent::Amend { change: first, .. }, Intent::Amend { change: second, .. }) => {
            match first {
                PropertyEdit::Set(_) | PropertyEdit::Unset => {
                    matches!(second, PropertyEdit::Set(_) | PropertyEdit::Unset)
                }
                PropertyEdit::Add(_)
                | PropertyEdit::Remove(_)
                | PropertyEdit::Replace { .. }
                | PropertyEdit::AddBeside { .. } => discriminant(first) == discriminant(second),
                PropertyEdit::RemoveRepeats
                | PropertyEdit::Withdraw(_)
                | PropertyEdit::DeclareConfig
                | PropertyEdit::DeclareSystem => false,
            }
        }
        _ => false,
    }
}
