//! Since when, and by whom: the commits that changed access, and those that added the links of a
//! chain.

use std::path::PathBuf;

use rustc_hash::FxHashMap;

use crate::diff::{Focus, SnapshotDiff};
use crate::hcm::Name;
use crate::model::names::EVERYONE;
use crate::model::{Kind, Model, Step, prop};
use crate::project::{self, Commit, Event, Transition};
use crate::session::{Error, Result, Session};

#[derive(Debug, Clone, Default)]
pub struct HistoryQuery {
    /// Without one, every change of access is wanted.
    pub focus: Option<Focus>,
    /// A revision or a date.
    pub since: Option<String>,
}

pub struct HistoryEntry {
    pub commit: Commit,
    /// What the commit changed, or why that cannot be told.
    // RENAME: diff
    pub(in crate::behind_the_gate) review: std::result::Result<SnapshotDiff, String>,
    /// How many commits before it do not load, and have their changes counted here.
    // RENAME: unloadable_before
    pub spanned: usize,
    /// The submodules that it changes, and that are not at hand.
    // RENAME: unread_submodules
    pub unread: Vec<PathBuf>,
}

/// A user, group or userrole, and the group that it is in or the userrole that it lists.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
// RENAME: DirectGrant
pub struct Link {
    pub from: (Kind, Name),
    pub to: (Kind, Name),
}

/// When a direct grant came to be.
#[derive(Debug, Clone)]
// RENAME: WhenAdded
pub enum Added {
    /// In this commit, or in one of so many commits before it that do not load.
    In(Commit, usize),
    NotCommitted,
    /// In this commit or earlier, with the reason why that cannot be told.
    Before(Commit, String),
}

impl Link {
    pub fn between(from: &Step<'_>, to: &Step<'_>) -> Self {
        Self {
            from: (from.kind, from.name.into()),
            to: (to.kind, to.name.into()),
        }
    }

    fn is_in(&self, model: &Model) -> bool {
        let (holder_kind, holder) = &self.from;
        let (held_kind, held) = &self.to;
        if *held_kind == Kind::Group {
            model.groups.named(held).is_some_and(|group| {
                group.lists(prop::MEMBERS, holder) || group.lists(prop::MEMBERS, EVERYONE)
            })
        } else {
            let item = model.item(*holder_kind, holder);
            item.is_some_and(|item| item.lists(prop::USERROLES, held))
        }
    }
}

/// The entries of a history, newest first. Each is worked out when it is asked for.
struct History<E> {
    events: E,
    focus: Option<Focus>,
    /// An item that is gone has a history too, so its name is wrong only if no state has it.
    unknown_name: Option<Error>,
}

fn has_item(model: &Model, focus: &Focus) -> bool {
    model.item(focus.kind, &focus.name).is_some()
}

impl<E> History<E> {
    /// `None` where nothing is known or feared to have changed.
    fn entry(&mut self, transition: Transition) -> Option<HistoryEntry> {
        let mut diff = SnapshotDiff::of_access(&transition.before, &transition.after);
        diff.steps.added = transition.steps;
        if let Some(focus) = &self.focus {
            if has_item(&transition.before.all, focus) || has_item(&transition.after.all, focus) {
                self.unknown_name = None;
            }
            for view in diff.views_mut() {
                focus.narrow(view);
            }
            let steps = &mut diff.steps.added;
            steps.retain(|step| step.names(focus.kind, &focus.name));
        }
        let changes_access = diff
            .views()
            .any(|view| !view.access.is_empty() || !view.reach.is_empty());
        if !changes_access && diff.steps.is_empty() && transition.unread.is_empty() {
            return None;
        }
        self.unknown_name = None;
        Some(HistoryEntry {
            commit: transition.commit,
            review: Ok(diff),
            spanned: transition.spanned,
            unread: transition.unread,
        })
    }
}

impl<E: Iterator<Item = std::result::Result<Event, project::Error>>> Iterator for History<E> {
    type Item = Result<HistoryEntry>;

    fn next(&mut self) -> Option<Self::Item> {
        while let Some(event) = self.events.next() {
            match event {
                Ok(Event::Change(transition)) => {
                    if let Some(entry) = self.entry(transition) {
                        return Some(Ok(entry));
                    }
                }
                Ok(Event::Unreadable(commit, reason)) => {
                    return Some(Ok(HistoryEntry {
                        commit,
                        review: Err(reason),
                        spanned: 0,
                        unread: Vec::new(),
                    }));
                }
                Err(error) => return Some(Err(error.into())),
            }
        }
        self.unknown_name.take().map(Err)
    }
}

/// The search back through history for the commits that added some grants.
#[derive(Default)]
struct GrantSearch {
    open: Vec<Link>,
    found: FxHashMap<Link, Added>,
}

impl GrantSearch {
    /// The open grants that this earlier state lacks were added after it.
    fn settle_those_missing_in(&mut self, model: &Model, when: &Added) {
        for grant in self.open.extract_if(.., |grant| !grant.is_in(model)) {
            self.found.insert(grant, when.clone());
        }
    }
}

impl Session {
    /// Newest first. Each entry is worked out when it is asked for, here or on another thread.
    pub fn history(
        &self,
        query: HistoryQuery,
    ) -> Result<impl Iterator<Item = Result<HistoryEntry>> + Send + use<>> {
        self.gated().require(&Kind::ALL)?;
        let model = self.shown_model();
        let unknown = query.focus.as_ref().filter(|focus| !has_item(model, focus));
        Ok(History {
            events: self
                .project
                .timeline(&self.loaded, query.since.as_deref())?,
            unknown_name: unknown
                .map(|focus| Error::Invalid(model.not_found(focus.kind, &focus.name))),
            focus: query.focus,
        })
    }

    /// For each grant in these chains that the project's own sources make, when it was added.
    // RENAME: when_grants_were_added
    pub fn origins_of_links(&self, chains: &[Vec<Step<'_>>]) -> Result<FxHashMap<Link, Added>> {
        self.gated().require(&Kind::ALL)?;
        let config = &self.shown_model().config;
        let mut search = GrantSearch::default();
        for pair in chains.iter().flat_map(|chain| chain.windows(2)) {
            if let Some(origin) = pair[1].origin
                && config.module(origin.module()).is_writable()
            {
                search.open.push(Link::between(&pair[0], &pair[1]));
            }
        }
        let mut timeline = self.project.timeline(&self.loaded, None)?;
        if let Some(head) = timeline.current() {
            search.settle_those_missing_in(&head.all, &Added::NotCommitted);
        }
        let mut unreadable = None;
        while !search.open.is_empty()
            && let Some(event) = timeline.next()
        {
            match event? {
                Event::Change(transition) => {
                    // What the newer side lacks came with the commits that could not be read.
                    let later = unreadable.take().unwrap_or(Added::NotCommitted);
                    search.settle_those_missing_in(&transition.after.all, &later);
                    let here = Added::In(transition.commit, transition.spanned);
                    search.settle_those_missing_in(&transition.before.all, &here);
                }
                Event::Unreadable(commit, reason) => {
                    unreadable.get_or_insert(Added::Before(commit, reason));
                }
            }
        }
        if let Some(when) = unreadable {
            for grant in search.open {
                search.found.insert(grant, when.clone());
            }
        }
        Ok(search.found)
    }
}
