//! Since when, and by whom: the commits that changed access, and those that added the links of a chain.

use std::path::PathBuf;

use rustc_hash::FxHashMap;

use super::{Error, Result, Session};
use crate::diff::{Focus, SnapshotDiff};
use crate::hcm::Name;
use crate::model::names::EVERYONE;
use crate::model::{Kind, Model, Step, prop};
use crate::project::{Commit, Event, Transition};

#[derive(Debug, Clone, Default)]
pub struct HistoryQuery {
    /// Without one, every change of access.
    pub focus: Option<Focus>,
    /// A revision or a date.
    pub since: Option<String>,
}

pub struct HistoryEntry {
    pub commit: Commit,
    /// Or why what it changed cannot be told.
    pub review: std::result::Result<SnapshotDiff, String>,
    /// How many commits before it do not load, and have their changes counted here.
    pub spanned: usize,
    /// The submodules that it changes, and that are not at hand.
    pub unread: Vec<PathBuf>,
}

/// One step of a chain: a holder, and the group that it is in or the userrole that it lists.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Link {
    pub from: (Kind, Name),
    pub to: (Kind, Name),
}

#[derive(Debug, Clone)]
pub enum Added {
    /// Or by one of so many commits before it that do not load.
    In(Commit, usize),
    NotCommitted,
    /// In this commit or earlier; why that cannot be told.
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
        let ((kind, holder), (held_kind, held)) = (&self.from, &self.to);
        match held_kind {
            Kind::Group => model.groups.named(held).is_some_and(|group| {
                group.lists(prop::MEMBERS, holder) || group.lists(prop::MEMBERS, EVERYONE)
            }),
            _ => model
                .item(*kind, holder)
                .is_some_and(|item| item.lists(prop::USERROLES, held)),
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
        let mut timeline = self
            .project
            .timeline(&self.loaded, query.since.as_deref())?;
        // An item that is gone has a history too, so a name is wrong only if no state has it.
        let is_in = |focus: &Focus, model: &Model| model.item(focus.kind, &focus.name).is_some();
        let mut unknown = query
            .focus
            .as_ref()
            .filter(|focus| !is_in(focus, self.shown()))
            .map(|focus| Error::Invalid(self.shown().not_found(focus.kind, &focus.name)));
        Ok(std::iter::from_fn(move || {
            for event in timeline.by_ref() {
                let entry = match event {
                    Ok(Event::Change(transition)) => {
                        let states = [&transition.before.all, &transition.after.all];
                        unknown.take_if(|_| {
                            query
                                .focus
                                .iter()
                                .any(|focus| states.iter().any(|it| is_in(focus, it)))
                        });
                        entry(transition, query.focus.as_ref()).map(Ok)
                    }
                    Ok(Event::Unreadable(commit, reason)) => Some(Ok(HistoryEntry {
                        commit,
                        review: Err(reason),
                        spanned: 0,
                        unread: Vec::new(),
                    })),
                    Err(error) => Some(Err(error.into())),
                };
                if let Some(entry) = entry {
                    unknown.take_if(|_| entry.as_ref().is_ok_and(|entry| entry.review.is_ok()));
                    return Some(entry);
                }
            }
            unknown.take().map(Err)
        }))
    }

    /// For each link that the project's own sources make: the newest commit without which it was not there.
    pub fn origins_of_links(&self, chains: &[Vec<Step<'_>>]) -> Result<FxHashMap<Link, Added>> {
        self.gated().require(&Kind::ALL)?;
        let config = &self.shown().config;
        let is_own = |step: &Step<'_>| {
            step.origin
                .is_some_and(|origin| config.module(origin.module()).is_writable())
        };
        let pairs = chains
            .iter()
            .flat_map(|chain| chain.windows(2))
            .filter(|pair| is_own(&pair[1]));
        let mut open: Vec<_> = pairs
            .map(|pair| Link::between(&pair[0], &pair[1]))
            .collect();
        let (mut timeline, mut added) = (
            self.project.timeline(&self.loaded, None)?,
            FxHashMap::default(),
        );
        let mut close = |open: &mut Vec<Link>, model: &Model, how: Added| {
            added.extend(
                open.extract_if(.., |link| !link.is_in(model))
                    .map(|link| (link, how.clone())),
            );
        };
        if let Some(head) = timeline.current() {
            close(&mut open, &head.all, Added::NotCommitted);
        }
        let mut unreadable = None;
        while !open.is_empty()
            && let Some(event) = timeline.next()
        {
            match event? {
                Event::Change(Transition {
                    commit,
                    before,
                    after,
                    spanned,
                    ..
                }) => {
                    // It came with what could not be read since the last state that could.
                    close(
                        &mut open,
                        &after.all,
                        unreadable.take().unwrap_or(Added::NotCommitted),
                    );
                    close(&mut open, &before.all, Added::In(commit, spanned));
                }
                Event::Unreadable(commit, reason) => {
                    _ = unreadable.get_or_insert(Added::Before(commit, reason))
                }
            }
        }
        added.extend(
            open.into_iter()
                .filter_map(|link| Some((link, unreadable.clone()?))),
        );
        Ok(added)
    }
}

/// `None` where nothing is known or feared to have changed.
fn entry(transition: Transition, focus: Option<&Focus>) -> Option<HistoryEntry> {
    let Transition {
        commit,
        before,
        after,
        spanned,
        unread,
        mut steps,
    } = transition;
    let mut review = SnapshotDiff::of_access(&before, &after);
    focus
        .into_iter()
        .for_each(|focus| review.views_mut().for_each(|view| focus.narrow(view)));
    steps.retain(|step| focus.is_none_or(|focus| step.names(focus.kind, &focus.name)));
    review.steps.added = steps;
    let has_changes = review
        .views()
        .any(|view| !view.access.is_empty() || !view.reach.is_empty())
        || !review.steps.is_empty();
    (has_changes || !unread.is_empty()).then(|| HistoryEntry {
        commit,
        review: Ok(review),
        spanned,
        unread,
    })
}
