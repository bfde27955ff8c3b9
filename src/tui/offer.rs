//! Whether an action is on offer: here, now, to this viewer.

use super::action::Action;
use super::app::App;
use super::edits;
use super::entry::Entry;
use super::screen::Screen;
use crate::edit::Handle;
use crate::security::{Kind, NodeKind, prop};
use crate::session::{self, Step};

pub enum Offer {
    Yes,
    /// With where it would apply, if that is worth saying.
    NotHere(&'static str),
    /// With the userrole or guard.
    Denied(String),
}

impl From<session::Result<()>> for Offer {
    fn from(outcome: session::Result<()>) -> Self {
        outcome.map_or_else(|error| Self::Denied(error.to_string()), |()| Self::Yes)
    }
}

fn when(applies: bool, hint: &'static str) -> Offer {
    if applies { Offer::Yes } else { Offer::NotHere(hint) }
}

/// Yes if any way is open; otherwise the first refusal.
fn any_of(ways: impl IntoIterator<Item = session::Result<()>>, hint: &'static str) -> Offer {
    ways.into_iter()
        .reduce(|first, next| if first.is_err() && next.is_ok() { next } else { first })
        .map_or(Offer::NotHere(hint), Offer::from)
}

impl App {
    /// The marked rows, or else the one under the cursor.
    pub fn selection(&self) -> impl Iterator<Item = &Entry> + Clone {
        let marks = &self.outline().marks;
        marks.iter().chain(self.current().filter(|_| marks.is_empty()))
    }

    fn may_change_screen(&self) -> session::Result<()> {
        self.screen.kinds().first().map_or(Ok(()), |kind| self.session.may_change(*kind))
    }

    pub fn offer(&self, action: Action) -> Offer {
        let (session, current) = (&self.session, self.current());
        let Some(viewer) = session.viewer() else {
            return when(action == Action::Quit || (action == Action::Suspend && !session.is_remote()), "");
        };
        let node = current.and_then(Entry::handle);
        let user = node.clone().filter(|handle| handle.kind() == NodeKind::Item(Kind::User));
        let topic = current.and_then(Entry::topic).map(|(kind, _)| kind);
        let needs = |kinds: &[Kind]| Offer::from(self.sight.require(kinds));
        // Someone who may change nothing here should hear that, rather than where the key would apply.
        let edit = |offer: Offer| match (offer, self.may_change_screen()) {
            (Offer::NotHere(_), Err(error)) => Offer::Denied(error.to_string()),
            (offer, _) => offer,
        };
        let on_node = |handle: Option<Handle>, property, hint| {
            edit(any_of(handle.map(|it| session.may_change_node(&it, property)), hint))
        };
        match action {
            Action::Add => edit(any_of(
                edits::additions(self).into_iter().map(|(_, allowed)| allowed),
                "There is nothing to add to here.",
            )),
            Action::Remove => {
                let removal = self.selection().next().and_then(|entry| edits::removal(&self.sight.model, entry));
                let is_inherited = matches!(current, Some(Entry::Link(..) | Entry::Permission(_)));
                let hint = if is_inherited {
                    "This is not listed here; remove it where it comes from."
                } else {
                    "There is nothing to remove here."
                };
                edit(any_of(removal.map(|intent| edits::permitted(self, &intent)), hint))
            }
            Action::New => any_of(self.screen.kinds().iter().map(|kind| session.may_change(*kind)), ""),
            Action::Edit => on_node(node, Some(prop::DESCRIPTION), "Move to an item to edit it."),
            Action::Rename => on_node(node, None, "Move to an item to rename it."),
            Action::Clone => edit(any_of(
                node.and_then(|it| it.kind().owner()).map(|kind| session.may_change(kind)),
                "Move to an item to clone it.",
            )),
            Action::Password => on_node(user, Some(prop::PASSWORD), "Move to a user to set a password."),
            Action::ToggleActive => {
                let user =
                    self.selection().find_map(Entry::handle).filter(|it| it.kind() == NodeKind::Item(Kind::User));
                on_node(user, Some(prop::ACTIVE), "Move to a user to activate or deactivate it.")
            }
            Action::Fix => {
                let fixes = self.selection().find_map(edits::fix).map(|intent| edits::permitted(self, &intent));
                any_of(fixes, if self.screen == Screen::Problems { "This finding has no ready-made fix." } else { "" })
            }
            Action::Mark | Action::MarkAll => {
                let is_markable = matches!(
                    current,
                    Some(Entry::Item(..) | Entry::Part(_) | Entry::Link(..) | Entry::Word(..) | Entry::Problem(_))
                );
                let may_edit = [Kind::User, Kind::Userrole].map(|kind| session.may_change(kind));
                if is_markable { any_of(may_edit, "") } else { Offer::NotHere("This row cannot be marked.") }
            }
            Action::Undo => when(session.has_step(Step::Undo), "There is nothing to undo."),
            Action::Redo => when(session.has_step(Step::Redo), "There is nothing to redo."),
            Action::Back => when(!self.history.is_empty(), ""),
            Action::Clear => when(!self.outline().marks.is_empty() || !self.outline().filter.value().is_empty(), ""),
            Action::Filter => when(self.screen.lock(&self.sight).is_none(), ""),
            Action::Follow | Action::Zoom | Action::Copy | Action::CopyPlace => when(current.is_some(), ""),
            Action::Why
                if matches!(topic, Some(Kind::User | Kind::Group))
                    || current.is_some_and(|it| it.listing().is_some()) =>
            {
                needs(&[Kind::Userrole])
            }
            Action::Why => needs(&[Kind::User, Kind::Userrole]),
            Action::Features => needs(&[Kind::User]),
            Action::Compare => {
                when(matches!(topic, Some(Kind::User | Kind::Group)), "Move to a user or group to compare it.")
            }
            Action::Who | Action::CopyCsv => needs(&[Kind::User, Kind::Group, Kind::Userrole]),
            Action::CopyMermaid => needs(&[Kind::Userrole]),
            Action::Access | Action::Changes => needs(&Kind::ALL),
            Action::Drift | Action::SwitchViewer | Action::Suspend if session.is_remote() => {
                Offer::Denied("that is not available over SSH".to_owned())
            }
            Action::Drift => needs(&Kind::ALL),
            Action::OwnPassword if viewer.by_password => session
                .read_only_because()
                .map_or(Offer::Yes, |why| Offer::Denied(format!("this session is read-only: {why}"))),
            Action::OwnPassword => Offer::NotHere("That is for someone who signed in with a password."),
            _ => Offer::Yes,
        }
    }
}
