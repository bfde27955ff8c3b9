//! Goes back through the commits, and gives the project's state before and after each one that may be about security.

use std::collections::VecDeque;
use std::path::PathBuf;
use std::sync::Arc;

use super::caveats::uncompared_submodules;
use super::relevance::{ChangeFilter, SourceFilter};
use crate::model::Snapshot;
use crate::project::error::{ProjectError, Result};
use crate::project::git::{
    ChangedPath, Commit, CommitLog, ObjectId, RevisionReader, RevisionTree, SHALLOW_CLONE_ADVICE,
    TreeReport,
};
use crate::project::load::{LoadedProject, Project};
use crate::server::{MigrationStep, Updater};

pub const GIT_FILTER_ADVICE: &str =
    "if a git filter such as git-crypt or LFS handles this file, unlock or install that filter";

pub enum TimelineEvent {
    Change(CommitChange),
    /// What the commit changed cannot be told, for this reason.
    Unreadable(Commit, String),
}

/// A commit, with the project before and after it.
pub struct CommitChange {
    pub commit: Commit,
    pub before: Arc<Snapshot>,
    pub after: Arc<Snapshot>,
    /// How many commits that do not load lie between the two states. Their changes count as this one's.
    pub unloadable_commits: usize,
    /// The submodules that it changes, and that are not at hand.
    pub missing_submodules: Vec<PathBuf>,
    /// The steps of the migrations that it adds.
    pub migration_steps: Vec<MigrationStep>,
}

#[derive(Clone)]
struct LoadedState {
    snapshot: Arc<Snapshot>,
    report: Arc<TreeReport>,
}

/// The project at one commit, or the reason why it does not load.
type CommitState = std::result::Result<LoadedState, String>;

struct RelevantCommit {
    commit: Commit,
    migration_steps: Vec<MigrationStep>,
}

/// A commit whose own state loads, and which waits for the nearest state before it that loads too.
struct PendingChange {
    relevant: RelevantCommit,
    after: LoadedState,
}

/// An iterator over the history, newest commit first.
pub struct Timeline {
    project: Project,
    reader: Arc<RevisionReader>,
    log: CommitLog,
    change_filter: ChangeFilter,
    source_filter: SourceFilter,
    /// The next state takes over all that it can from this one.
    last_loaded: LoadedProject,
    /// The state after the next commit of the log.
    state: CommitState,
    pending: Option<PendingChange>,
    /// The commits that do not load, which are told after the pending one.
    unloadable: Vec<TimelineEvent>,
    ready: VecDeque<TimelineEvent>,
    has_ended: bool,
}

impl Project {
    /// Goes from HEAD back to `since`, which is a revision or a date. `similar` is any state of the same project.
    pub fn timeline(&self, similar: &LoadedProject, since: Option<&str>) -> Result<Timeline> {
        let head = self.git().resolve("HEAD")?;
        let reader = RevisionReader::open(&self.root)?;
        let mut timeline = Timeline {
            project: self.clone(),
            log: self.git().log(&head, since)?,
            change_filter: ChangeFilter::new(Arc::clone(&reader), self.single_file.clone()),
            source_filter: SourceFilter::default(),
            reader,
            last_loaded: similar.clone(),
            state: Err(String::new()),
            pending: None,
            unloadable: Vec::new(),
            ready: VecDeque::new(),
            has_ended: false,
        };
        timeline.state = timeline.state_at(Some(&head.id));
        Ok(timeline)
    }
}

impl Iterator for Timeline {
    type Item = Result<TimelineEvent>;

    fn next(&mut self) -> Option<Result<TimelineEvent>> {
        while self.ready.is_empty() && !self.has_ended {
            if let Err(error) = self.advance() {
                self.has_ended = true;
                return Some(Err(error));
            }
        }
        self.ready.pop_front().map(Ok)
    }
}

impl Timeline {
    /// The state that the timeline has come to, at first that of HEAD. `None` if it does not load.
    pub fn current(&self) -> Option<&Arc<Snapshot>> {
        self.state.as_ref().ok().map(|state| &state.snapshot)
    }

    /// Goes back over one relevant commit.
    fn advance(&mut self) -> Result<()> {
        let Some(relevant) = self.next_relevant_commit()? else {
            self.end();
            return Ok(());
        };
        let before = if self.project.git().has_hidden_parent(&relevant.commit)? {
            Err(format!(
                "this shallow clone ends here; {SHALLOW_CLONE_ADVICE}"
            ))
        } else {
            self.state_at(relevant.commit.parent.as_ref())
        };
        match std::mem::replace(&mut self.state, before.clone()) {
            Ok(after) => self.pending = Some(PendingChange { relevant, after }),
            Err(reason) => {
                let reason = format!("it does not load: {reason}");
                let event = TimelineEvent::Unreadable(relevant.commit, reason);
                self.unloadable.push(event);
            }
        }
        if let Ok(before) = before
            && let Some(pending) = self.pending.take()
        {
            let event = pending.into_event(before, self.unloadable.len());
            self.ready.push_back(event);
        }
        if self.pending.is_none() {
            self.ready.extend(self.unloadable.drain(..));
        }
        Ok(())
    }

    fn end(&mut self) {
        self.has_ended = true;
        if let Some(pending) = self.pending.take()
            && let Err(reason) = &self.state
        {
            let reason = format!("there is nothing to compare it with: {reason}");
            let event = TimelineEvent::Unreadable(pending.relevant.commit, reason);
            self.ready.push_back(event);
        }
        self.ready.extend(self.unloadable.drain(..));
    }

    fn next_relevant_commit(&mut self) -> Result<Option<RelevantCommit>> {
        while let Some((commit, changes)) = self.log.next_commit()? {
            let mut migration_steps = Vec::new();
            let mut is_relevant = false;
            for change in &changes {
                migration_steps.extend(self.migration_steps_added_by(change)?);
                is_relevant = is_relevant || self.change_filter.is_relevant(change)?;
            }
            if is_relevant || !migration_steps.is_empty() {
                return Ok(Some(RelevantCommit {
                    commit,
                    migration_steps,
                }));
            }
        }
        Ok(None)
    }

    /// A migration is known by its file's name, so that no other content is read.
    fn migration_steps_added_by(&self, change: &ChangedPath) -> Result<Vec<MigrationStep>> {
        let mut steps = Vec::new();
        let Ok(path) = change.path.strip_prefix(&self.reader.project_path) else {
            return Ok(steps);
        };
        if !change.is_new || !Updater::may_be_in(path, None) {
            return Ok(steps);
        }
        let config = self.last_loaded.snapshot.config();
        let module = config.module_ids().find(|id| {
            let folder = config.module(*id).content_folder();
            folder.is_some_and(|folder| path.starts_with(folder))
        });
        if let Some(module) = module
            && let Some((_, id)) = change.versions.last()
            && let Some(bytes) = self.reader.store.stored_content(id)?.bytes()
        {
            let bytes = Ok(bytes.to_vec());
            for updater in Updater::read_file(module, config.module(module), path.to_owned(), bytes)
            {
                if updater.ships {
                    steps.extend(updater.known_steps().iter().cloned());
                }
            }
        }
        Ok(steps)
    }

    /// Without a commit it is the state before the first.
    fn state_at(&mut self, commit: Option<&ObjectId>) -> CommitState {
        self.load(commit).map_err(|error| error.to_string())
    }

    fn load(&mut self, commit: Option<&ObjectId>) -> Result<LoadedState> {
        let tree = Arc::new(RevisionTree::new(&self.reader, commit)?);
        let listing = self.project.list_revision(&tree, &|_| false);
        let loaded = listing.and_then(|mut listing| {
            self.source_filter.keep_needed(&mut listing.files);
            self.project.load_listing(listing, Some(&self.last_loaded))
        });
        // The paths matter also if this state does not load, since a change to one of them may be the cause.
        let report = tree.take_report()?;
        self.change_filter.indirect_paths = report.indirect_paths.clone();
        self.last_loaded = loaded?;

        let config = self.last_loaded.snapshot.config();
        self.change_filter.search_content_as_for(config);
        if let Some(opaque) = config.sources().find(|source| source.is_opaque) {
            return Err(ProjectError::Other(format!(
                "{} cannot be read as a source; {GIT_FILTER_ADVICE}",
                opaque.path.display()
            )));
        }
        if let Some(fatal) = config.blocking_diagnostics().first() {
            return Err(ProjectError::Other(fatal.to_string()));
        }
        Ok(LoadedState {
            snapshot: Arc::clone(&self.last_loaded.snapshot),
            report: Arc::new(report),
        })
    }
}

impl PendingChange {
    fn into_event(self, before: LoadedState, unloadable_commits: usize) -> TimelineEvent {
        let Self { relevant, after } = self;
        let uncompared = uncompared_submodules(&before.report, &after.report);
        for &path in &uncompared {
            // With one side of a submodule read, all its modules would seem to come or go.
            if before.report.read_submodules.contains(path)
                || after.report.read_submodules.contains(path)
            {
                let reason = format!(
                    "a commit of the submodule {} is not in this clone; run `git fetch` in the submodule",
                    path.display()
                );
                return TimelineEvent::Unreadable(relevant.commit, reason);
            }
        }
        TimelineEvent::Change(CommitChange {
            commit: relevant.commit,
            missing_submodules: uncompared.into_iter().cloned().collect(),
            before: before.snapshot,
            after: after.snapshot,
            unloadable_commits,
            migration_steps: relevant.migration_steps,
        })
    }
}
