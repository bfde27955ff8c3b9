//! Since when, and by whom: the commits that changed access, and those that added the links of a
//! chain.

use std::path::PathBuf;

use rustc_hash::FxHashMap;

use crate::diff::{HistoryFocus, SnapshotDiff};
use crate::hcm::Name;
use crate::model::names::EVERYONE;
use crate::model::{ChainLink, ItemKind, Model, prop};
use crate::project::{self, Commit, CommitChange, TimelineEvent};
use crate::session::{Error, Result, Session};

#[derive(Debug, Clone, Default)]
pub struct HistoryQuery {
    /// Without one, every change of access is wanted.
    pub focus: Option<HistoryFocus>,
    /// A revision or a date.
    pub since: Option<String>,
}

pub struct HistoryEntry {
    pub commit: Commit,
    /// What the commit changed, or why that cannot be told.
    pub(in crate::behind_the_gate) diff: std::result::Result<SnapshotDiff, String>,
    /// How many commits before it do not load, and have their changes counted here.
    pub unloadable_before: usize,
    /// The submodules that it changes, and that are not at hand.
    pub unread_submodules: Vec<PathBuf>,
}

/// A user, group or userrole, and the group that it is in or the userrole that it lists.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct DirectGrant {
    pub from: (ItemKind, Name),
    pub to: (ItemKind, Name),
}

/// When a direct grant came to be.
#[derive(Debug, Clone)]
pub enum WhenAdded {
    /// In this commit, or in one of so many commits before it that do not load.
    In(Commit, usize),
    NotCommitted,
    /// In this commit or earlier, with the reason why that cannot be told.
    Before(Commit, String),
}

impl DirectGrant {
    pub fn between(from: &ChainLink<'_>, to: &ChainLink<'_>) -> Self {
        Self {
            from: (from.kind, from.name.into()),
            to: (to.kind, to.name.into()),
        }
    }

    fn is_in(&self, model: &Model) -> bool {
        let (holder_kind, holder) = &self.from;
        let (held_kind, held) = &self.to;
        if *held_kind == ItemKind::Group {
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
    focus: Option<HistoryFocus>,
    /// An item that is gone has a history too, so its name is wrong only if no state has it.
    unknown_name: Option<Error>,
}

fn has_item(model: &Model, focus: &HistoryFocus) -> bool {
    model.item(focus.kind, &focus.name).is_some()
}

impl<E> History<E> {
    /// `None` where nothing is known or feared to have changed.
    fn entry(&mut self, transition: CommitChange) -> Option<HistoryEntry> {
        let mut diff = SnapshotDiff::without_deployment(&transition.before, &transition.after);
        diff.migration_steps.added = transition.migration_steps;
        if let Some(focus) = &self.focus {
            if has_item(&transition.before.all, focus) || has_item(&transition.after.all, focus) {
                self.unknown_name = None;
            }
            for view in diff.views_mut() {
                focus.narrow(view);
            }
            let steps = &mut diff.migration_steps.added;
            steps.retain(|step| step.concerns_item(focus.kind, &focus.name));
        }
        let changes_access = diff.views().any(|view| {
            !view.access.is_empty()
                || !view.domain_rules.is_empty()
                || !view.ability_changes_with_workflows().is_empty()
        });
        if !changes_access
            && diff.migration_steps.is_empty()
            && transition.missing_submodules.is_empty()
        {
            return None;
        }
        self.unknown_name = None;
        Some(HistoryEntry {
            commit: transition.commit,
            diff: Ok(diff),
            unloadable_before: transition.unloadable_commits,
            unread_submodules: transition.missing_submodules,
        })
    }
}

impl<E: Iterator<Item = std::result::Result<TimelineEvent, project::ProjectError>>> Iterator
    for History<E>
{
    type Item = Result<HistoryEntry>;

    fn next(&mut self) -> Option<Self::Item> {
        while let Some(event) = self.events.next() {
            match event {
                Ok(TimelineEvent::Change(transition)) => {
                    if let Some(entry) = self.entry(transition) {
                        return Some(Ok(entry));
                    }
                }
                Ok(TimelineEvent::Unreadable(commit, reason)) => {
                    return Some(Ok(HistoryEntry {
                        commit,
                        diff: Err(reason),
                        unloadable_before: 0,
                        unread_submodules: Vec::new(),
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
    open: Vec<DirectGrant>,
    found: FxHashMap<DirectGrant, WhenAdded>,
}

impl GrantSearch {
    /// The open grants that this earlier state lacks were added after it.
    fn settle_those_missing_in(&mut self, model: &Model, when: &WhenAdded) {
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
        self.gated().require(&ItemKind::ALL)?;
        let model = self.shown_model();
        let unknown = query.focus.as_ref().filter(|focus| !has_item(model, focus));
        Ok(History {
            events: self
                .project
                .timeline(&self.loaded, query.since.as_deref())?,
            unknown_name: unknown
                .map(|focus| Error::Invalid(model.not_found_message(focus.kind, &focus.name))),
            focus: query.focus,
        })
    }

    /// For each grant in these chains that the project's own sources make, when it was added.
    pub fn when_grants_were_added(
        &self,
        chains: &[Vec<ChainLink<'_>>],
    ) -> Result<FxHashMap<DirectGrant, WhenAdded>> {
        self.gated().require(&ItemKind::ALL)?;
        let config = &self.shown_model().config;
        let mut search = GrantSearch::default();
        for pair in chains.iter().flat_map(|chain| chain.windows(2)) {
            if let Some(origin) = pair[1].origin
                && config.module(origin.module()).is_writable()
            {
                search.open.push(DirectGrant::between(&pair[0], &pair[1]));
            }
        }
        let mut timeline = self.project.timeline(&self.loaded, None)?;
        if let Some(head) = timeline.current() {
            search.settle_those_missing_in(&head.all, &WhenAdded::NotCommitted);
        }
        let mut unreadable = None;
        while !search.open.is_empty()
            && let Some(event) = timeline.next()
        {
            match event? {
                TimelineEvent::Change(transition) => {
                    // What the newer side lacks came with the commits that could not be read.
                    let later = unreadable.take().unwrap_or(WhenAdded::NotCommitted);
                    search.settle_those_missing_in(&transition.after.all, &later);
                    let here = WhenAdded::In(transition.commit, transition.unloadable_commits);
                    search.settle_those_missing_in(&transition.before.all, &here);
                }
                TimelineEvent::Unreadable(commit, reason) => {
                    unreadable.get_or_insert(WhenAdded::Before(commit, reason));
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
