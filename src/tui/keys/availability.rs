//! Whether an action can be taken: here, now, by this viewer.

use super::{edits, teams};
use crate::edit::NodeRef;
use crate::model::{Kind, prop};
use crate::session::{self, Step};
use crate::tui::action::{Action, Availability, Binding, TeamVerb, Topic};
use crate::tui::rows::Entry;
use crate::tui::screens::screen_keys;
use crate::tui::state::State;

fn when(applies: bool, hint: &'static str) -> Availability {
    if applies {
        Availability::Yes
    } else {
        Availability::NotHere(hint)
    }
}

/// Yes if any way is open; otherwise the first refusal.
fn any_of(ways: impl IntoIterator<Item = session::Result<()>>, hint: &'static str) -> Availability {
    ways.into_iter()
        .reduce(|first, next| {
            if first.is_err() && next.is_ok() {
                next
            } else {
                first
            }
        })
        .map_or(Availability::NotHere(hint), Availability::from)
}

fn may_change_screen(state: &State) -> session::Result<()> {
    state
        .tree()
        .kinds()
        .first()
        .map_or(Ok(()), |kind| state.session.may_change(*kind))
}

/// Whether the viewer has an action at all, on this row or another.
pub fn viewer_has(state: &State, binding: &Binding) -> bool {
    let may_change = |kind| state.session.may_change(kind).is_ok();
    match (binding.action, binding.topic) {
        (Action::NewOf(kind), _) => may_change(kind),
        (Action::Team(verb), _) => teams::permitted(state, verb).is_ok(),
        (Action::Password | Action::ToggleActive, _) => may_change(Kind::User),
        (_, Topic::Change) => Kind::ALL.into_iter().any(may_change),
        (Action::Follow | Action::Zoom | Action::Copy | Action::CopyPlace, _) => {
            state.trees().any(|tree| tree.lock(&state.gated).is_none())
        }
        (action, Topic::Session) => matches!(availability(state, action), Availability::Yes),
        (action, _) => !matches!(availability(state, action), Availability::Denied(_)),
    }
}

pub fn availability(state: &State, action: Action) -> Availability {
    let (session, current) = (&state.session, state.current());
    let Some(viewer) = session.viewer() else {
        return when(
            action == Action::Quit || (action == Action::Suspend && !session.is_remote()),
            "",
        );
    };
    if let Some(found) = screen_keys().find_map(|keys| keys.availability(state, action)) {
        return found;
    }
    let node = current.and_then(Entry::handle);
    let topic = current.and_then(Entry::topic).map(|(kind, _)| kind);
    let needs = |kinds: &[Kind]| Availability::from(state.gated.require(kinds));
    // Someone who may change nothing here should hear that, rather than where the key would apply.
    let edit = |found: Availability| match (found, may_change_screen(state)) {
        (Availability::NotHere(_), Err(error)) => Availability::Denied(error.to_string()),
        (found, _) => found,
    };
    let on_node = |handle: Option<NodeRef>, property, hint| {
        edit(any_of(
            handle.map(|it| session.may_change_node(&it, property)),
            hint,
        ))
    };
    let on_user = |handle: Option<NodeRef>, property, hint| match handle {
        Some(user @ NodeRef::Item(Kind::User, _)) => {
            session.may_change_node(&user, Some(property)).into()
        }
        _ => session
            .may_change(Kind::User)
            .map_or_else(|error| Err(error).into(), |()| Availability::NotHere(hint)),
    };
    let writing = || {
        session
            .read_only_because()
            .map_or(Availability::Yes, |why| {
                Availability::Denied(format!("this session is read-only: {why}"))
            })
    };
    match action {
        Action::Add => edit(any_of(
            edits::additions(state)
                .into_iter()
                .map(|(_, allowed)| allowed),
            "There is nothing to add to here.",
        )),
        Action::Remove => {
            let removal = state
                .selection()
                .next()
                .and_then(|entry| edits::removal(&state.gated.model, entry));
            let is_inherited = matches!(current, Some(Entry::Link(..) | Entry::Permission(_)));
            let hint = if is_inherited {
                "This is not listed here; remove it where it comes from."
            } else {
                "There is nothing to remove here."
            };
            edit(any_of(
                removal.map(|intent| edits::permitted(state, &intent)),
                hint,
            ))
        }
        Action::New => any_of(
            state
                .tree()
                .kinds()
                .iter()
                .map(|kind| session.may_change(*kind)),
            "",
        ),
        Action::NewOf(kind) => session.may_change(kind).into(),
        Action::Edit => on_node(node, Some(prop::DESCRIPTION), "Move to an item to edit it."),
        Action::Rename => on_node(node, None, "Move to an item to rename it."),
        Action::Clone => edit(any_of(
            node.and_then(|it| it.kind().owner())
                .map(|kind| session.may_change(kind)),
            "Move to an item to clone it.",
        )),
        Action::TeamMenu => match teams::permitted(state, TeamVerb::Show) {
            Ok(()) => when(
                teams::under_cursor(state).is_some(),
                "Move to a team's group, userrole or domain.",
            ),
            refusal => refusal.into(),
        },
        Action::Team(verb) => match teams::permitted(state, verb) {
            Ok(()) => when(
                !state.gated.model.team_words().is_empty(),
                "No groups share a word with a domain or folder.",
            ),
            refusal => refusal.into(),
        },
        Action::Password => on_user(node, prop::PASSWORD, "Move to a user to set a password."),
        Action::ToggleActive => on_user(
            state.selection().find_map(Entry::handle),
            prop::ACTIVE,
            "Move to a user to activate or deactivate it.",
        ),
        Action::Fix => {
            let fixes = state
                .selection()
                .flat_map(edits::fixes)
                .next()
                .map(|intent| edits::permitted(state, &intent));
            any_of(
                fixes,
                if state.tree().shows_findings() {
                    "This finding has no ready-made fix."
                } else {
                    ""
                },
            )
        }
        Action::Migrate => any_of(
            [Kind::User, Kind::Userrole].map(|kind| session.may_change(kind)),
            "",
        ),
        Action::Mark | Action::MarkAll => {
            let is_markable = matches!(
                current,
                Some(
                    Entry::Item(..)
                        | Entry::Part(_)
                        | Entry::Link(..)
                        | Entry::Word(..)
                        | Entry::Problem(_)
                )
            );
            let may_edit = [Kind::User, Kind::Userrole].map(|kind| session.may_change(kind));
            if is_markable {
                any_of(may_edit, "")
            } else {
                Availability::NotHere("This row cannot be marked.")
            }
        }
        Action::Undo if !session.has_step(Step::Undo) => {
            Availability::NotHere("There is nothing to undo.")
        }
        Action::Redo if !session.has_step(Step::Redo) => {
            Availability::NotHere("There is nothing to redo.")
        }
        Action::Undo | Action::Redo => writing(),
        Action::Back => when(!state.history.is_empty(), ""),
        Action::Clear => when(
            !state.outline().marks.is_empty() || !state.outline().filter.value().is_empty(),
            "",
        ),
        Action::Filter => when(state.lock().is_none(), ""),
        Action::Follow | Action::Zoom | Action::Copy | Action::CopyPlace => {
            when(current.is_some(), "")
        }
        Action::Why
            if matches!(topic, Some(Kind::User | Kind::Group))
                || current.is_some_and(|it| it.listing().is_some()) =>
        {
            needs(&[Kind::Userrole])
        }
        Action::Why => needs(&[Kind::User, Kind::Userrole]),
        Action::Features => needs(&[Kind::User]),
        Action::Compare if !state.gated.sees(Kind::Group) && !state.gated.sees(Kind::User) => {
            needs(&[Kind::User])
        }
        Action::Compare => when(
            matches!(topic, Some(Kind::User | Kind::Group)),
            "Move to a user or group to compare it.",
        ),
        Action::Who | Action::CopyCsv => needs(&[Kind::User, Kind::Group, Kind::Userrole]),
        Action::CopyMermaid => needs(&[Kind::Userrole]),
        Action::Access | Action::Changes | Action::History | Action::WholeHistory => {
            needs(&Kind::ALL)
        }
        Action::Drift | Action::SwitchViewer | Action::Suspend if session.is_remote() => {
            Availability::Denied("that is not available over SSH".to_owned())
        }
        Action::Drift => needs(&Kind::ALL),
        Action::OwnPassword if viewer.by_password => writing(),
        Action::OwnPassword => {
            Availability::NotHere("That is for someone who signed in with a password.")
        }
        _ => Availability::Yes,
    }
}
