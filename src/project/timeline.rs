//! A project's states back through its history. Only the commits that can bear on security are loaded.

use std::collections::{BTreeSet, VecDeque};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::Result;
use super::files::{Content, DESCRIPTOR, Entry, POM, SITE_DESCRIPTOR, SOURCES, is_listed};
use super::git::{ChangedPath, Commit, Findings, Log, Mode, ObjectId, Past, SHALLOW_CLONE_ADVICE};
use super::pin::PIN;
use super::project::{LoadedProject, Project};
use super::settings::SETTINGS;
use crate::hcm::{Relevance, Site, looks_like_source};
use crate::model::Snapshot;
use crate::server::{Step, Updater};

pub enum Event {
    Change(Transition),
    /// What the commit changed cannot be told, for this reason.
    Unreadable(Commit, String),
}

pub struct Transition {
    pub commit: Commit,
    pub before: Arc<Snapshot>,
    pub after: Arc<Snapshot>,
    /// How many commits that do not load lie between the two states. Their changes count as this one's.
    pub spanned: usize,
    /// The submodules that it changes, and that are not at hand.
    pub unread: Vec<PathBuf>,
    /// Of the migrations that it adds.
    pub steps: Vec<Step>,
}

#[derive(Clone)]
struct Sound {
    snapshot: Arc<Snapshot>,
    findings: Arc<Findings>,
}

/// Or why it does not load.
type State = std::result::Result<Sound, String>;

/// The sources that change no answer. One that differs between two states would otherwise be parsed and merged.
#[derive(Default)]
struct IdleSources {
    /// By the address of its bytes, which revisions share. Holding them keeps that address theirs.
    judged: FxHashMap<usize, (Arc<[u8]>, bool)>,
}

impl IdleSources {
    fn leave_out(&mut self, entries: &mut Vec<Entry>) {
        let mut earlier = std::mem::take(&mut self.judged);
        entries.retain(|entry| {
            let is_source = || {
                memchr::memmem::find(entry.path.as_os_str().as_encoded_bytes(), b"/hcm-config/")
                    .is_some()
            };
            let Content::InMemory(bytes) = &entry.content else {
                return true;
            };
            let address = bytes.as_ptr().addr();
            let judge = || {
                earlier
                    .remove(&address)
                    .unwrap_or_else(|| (Arc::clone(bytes), is_idle(bytes)))
            };
            !(is_source() && self.judged.entry(address).or_insert_with(judge).1)
        });
    }
}

/// A path of a site may tell where its module belongs.
fn is_idle(source: &[u8]) -> bool {
    looks_like_source(source)
        && Relevance::of(source) == Relevance::None
        && memchr::memmem::find(source, Site::PLACEHOLDER.as_bytes()).is_none()
}

pub struct Timeline {
    project: Project,
    past: Arc<Past>,
    log: Log,
    /// The state that was loaded last, of which the next takes over all that it can.
    like: LoadedProject,
    /// What the next commit of the log leaves behind.
    state: State,
    /// Paths, from the top of the repository, that this state reads through links or as a parent pom.
    reached: BTreeSet<PathBuf>,
    bears_on_security: FxHashMap<ObjectId, bool>,
    idle: IdleSources,
    /// Of the migrations that each commit adds, until it is told.
    steps: FxHashMap<ObjectId, Vec<Step>>,
    /// A commit that mends the project, waiting for the last state before it that loads.
    mending: Option<(Commit, Sound)>,
    /// The commits that it mends.
    broken: Vec<Event>,
    ready: VecDeque<Event>,
    has_ended: bool,
}

impl Project {
    /// From HEAD back to a revision or a date.
    pub fn timeline(&self, like: &LoadedProject, since: Option<&str>) -> Result<Timeline> {
        let head = self.git().resolve("HEAD")?;
        let mut timeline = Timeline {
            project: self.clone(),
            past: Past::of(&self.root)?,
            log: self.git().log(&head, since)?,
            like: like.clone(),
            state: Err(String::new()),
            reached: BTreeSet::new(),
            bears_on_security: FxHashMap::default(),
            idle: IdleSources::default(),
            steps: FxHashMap::default(),
            mending: None,
            broken: Vec::new(),
            ready: VecDeque::new(),
            has_ended: false,
        };
        timeline.state = timeline.load(Some(&head.id));
        Ok(timeline)
    }
}

impl Timeline {
    /// At first, that of HEAD. `None` if it does not load.
    pub fn current(&self) -> Option<&Arc<Snapshot>> {
        self.state.as_ref().ok().map(|state| &state.snapshot)
    }

    fn load(&mut self, commit: Option<&ObjectId>) -> State {
        let view = Arc::new(self.past.at(commit).map_err(|error| error.to_string())?);
        let loaded = self
            .project
            .listing_of(&view, &|_| false)
            .and_then(|mut listing| {
                self.idle.leave_out(&mut listing.entries);
                self.project.load_listing(listing, Some(&self.like))
            });
        let findings = Arc::new(view.take_findings().map_err(|error| error.to_string())?);
        self.reached.clone_from(&findings.reached);
        self.like = loaded.map_err(|error| error.to_string())?;
        let config = self.like.snapshot.config();
        if let Some(opaque) = config.sources().find(|source| source.is_opaque) {
            return Err(format!(
                "{} is no source that can be read; {}",
                opaque.path.display(),
                super::FILTER_CURE
            ));
        }
        match config.blocking_faults().first() {
            Some(fault) => Err(fault.to_string()),
            None => Ok(Sound {
                snapshot: Arc::clone(&self.like.snapshot),
                findings,
            }),
        }
    }

    fn matters(&mut self, change: &ChangedPath) -> Result<bool> {
        let is_plain = change.versions.iter().all(|(mode, _)| *mode == Mode::File);
        if self
            .reached
            .iter()
            .any(|reached| change.path.starts_with(reached) || reached.starts_with(&change.path))
        {
            return Ok(true);
        }
        let Ok(path) = change.path.strip_prefix(&self.past.prefix) else {
            return Ok(false);
        };
        if let Some(only) = &self.project.single_file {
            return Ok(path == only);
        }
        if !is_plain || !is_listed(path) {
            return Ok(!is_plain);
        }
        if [DESCRIPTOR, SITE_DESCRIPTOR, SETTINGS, PIN, POM]
            .iter()
            .any(|name| path.ends_with(name))
        {
            return Ok(true);
        }
        for (_, id) in &change.versions {
            if self.may_bear_on_security(id, path)? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn may_bear_on_security(&mut self, id: &ObjectId, path: &Path) -> Result<bool> {
        if let Some(known) = self.bears_on_security.get(id) {
            return Ok(*known);
        }
        let Content::InMemory(bytes) = self.past.stored(id)? else {
            return Ok(true);
        };
        // What a filter has encrypted could say anything.
        let is_opaque = !looks_like_source(&bytes) && path.iter().any(|part| part == SOURCES);
        Ok(*self
            .bears_on_security
            .entry(id.clone())
            .or_insert(is_opaque || Relevance::of(&bytes) > Relevance::None))
    }

    /// Goes by the file's name, so that no other content is read.
    fn added_steps(&self, change: &ChangedPath) -> Result<Vec<Step>> {
        let (config, path) = (
            self.like.snapshot.config(),
            change.path.strip_prefix(&self.past.prefix),
        );
        let Some(path) = path
            .ok()
            .filter(|path| change.is_new && Updater::may_be_in(path, None))
        else {
            return Ok(Vec::new());
        };
        let holds_it = |id: &_| {
            config
                .module(*id)
                .content_folder()
                .is_some_and(|folder| path.starts_with(folder))
        };
        let (Some(module), Some((_, blob))) =
            (config.module_ids().find(holds_it), change.versions.last())
        else {
            return Ok(Vec::new());
        };
        let Content::InMemory(bytes) = self.past.stored(blob)? else {
            return Ok(Vec::new());
        };
        let updaters = Updater::all_in(
            module,
            config.module(module),
            path.to_owned(),
            Ok(bytes.to_vec()),
        );
        Ok(updaters
            .iter()
            .filter(|updater| updater.ships)
            .flat_map(Updater::known_steps)
            .cloned()
            .collect())
    }

    fn next_that_matters(&mut self) -> Result<Option<Commit>> {
        while let Some((commit, changes)) = self.log.next_commit()? {
            let steps = changes
                .iter()
                .map(|change| self.added_steps(change))
                .collect::<Result<Vec<_>>>()?
                .concat();
            if !steps.is_empty() {
                self.steps.insert(commit.id.clone(), steps);
                return Ok(Some(commit));
            }
            for change in &changes {
                if self.matters(change)? {
                    return Ok(Some(commit));
                }
            }
        }
        Ok(None)
    }

    fn advance(&mut self) -> Result<()> {
        let Some(commit) = self.next_that_matters()? else {
            self.has_ended = true;
            if let (Some((commit, _)), Err(reason)) = (self.mending.take(), &self.state) {
                self.ready.push_back(Event::Unreadable(
                    commit,
                    format!("there is nothing to compare it with: {reason}"),
                ));
            }
            self.ready.extend(self.broken.drain(..));
            return Ok(());
        };
        let before = match self.project.git().has_hidden_parent(&commit)? {
            true => Err(format!(
                "this shallow clone ends here; {SHALLOW_CLONE_ADVICE}"
            )),
            false => self.load(commit.parent.as_ref()),
        };
        match std::mem::replace(&mut self.state, before.clone()) {
            Ok(after) => self.mending = Some((commit, after)),
            Err(reason) => self.broken.push(Event::Unreadable(
                commit,
                format!("it does not load: {reason}"),
            )),
        }
        if let Ok(before) = before
            && let Some((commit, after)) = self.mending.take()
        {
            let steps = self.steps.remove(&commit.id).unwrap_or_default();
            self.ready
                .push_back(between(commit, before, after, self.broken.len(), steps));
        }
        if self.mending.is_none() {
            self.ready.extend(self.broken.drain(..));
        }
        Ok(())
    }
}

fn between(commit: Commit, before: Sound, after: Sound, spanned: usize, steps: Vec<Step>) -> Event {
    let [old, new] = [&before, &after].map(|state| &*state.findings);
    let changed = old
        .unread
        .keys()
        .chain(new.unread.keys())
        .filter(|path| old.unread.get(*path) != new.unread.get(*path));
    let unread: BTreeSet<_> = changed.cloned().collect();
    // With one side of a submodule read, all its modules would seem to come or go.
    match unread
        .iter()
        .find(|path| old.entered.contains(*path) || new.entered.contains(*path))
    {
        Some(path) => Event::Unreadable(
            commit,
            format!(
                "a commit of the submodule {} is not at hand; fetch it there",
                path.display()
            ),
        ),
        None => {
            let unread = unread.into_iter().collect();
            Event::Change(Transition {
                commit,
                before: before.snapshot,
                after: after.snapshot,
                spanned,
                unread,
                steps,
            })
        }
    }
}

impl Iterator for Timeline {
    type Item = Result<Event>;

    fn next(&mut self) -> Option<Result<Event>> {
        while self.ready.is_empty() && !self.has_ended {
            if let Err(error) = self.advance() {
                self.has_ended = true;
                return Some(Err(error));
            }
        }
        self.ready.pop_front().map(Ok)
    }
}
