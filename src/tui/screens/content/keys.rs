//! The keys of the Content screen, and the one that leads to it from a user or group.

use crossterm::event::KeyCode;

use super::edits;
use super::node::NodeRow;
use super::tree::Content;
use crate::edit::NodeRef;
use crate::model::{Kind, Principal};
use crate::tui::action::{Action, Availability, Binding, Key, Topic};
use crate::tui::dialogs::{Choice, Outcome, Picker, Tag, all_items};
use crate::tui::rows::Entry;
use crate::tui::screens::screen::ScreenKeys;
use crate::tui::state::State;

const CHOOSE: Action = Action::OfScreen("folders");

pub struct Keys;

pub fn current_node(state: &State) -> Option<&NodeRow> {
    state.current()?.as_own()
}

/// The user or group that the row is, names or belongs to.
fn current_principal(state: &State) -> Option<Principal> {
    let (kind, name) = state.current().and_then(Entry::topic)?;
    let is_one = matches!(kind, Kind::User | Kind::Group) && state.gated.item(kind, name).is_ok();
    is_one.then(|| Principal::new(kind, name))
}

fn show_for(whose: Option<Principal>) -> Outcome {
    Outcome::Change(Box::new(|state| {
        let comes_from_elsewhere = state.tree_as::<Content>().is_none();
        state.switch_to(|content: &mut Content| content.show_for(whose, comes_from_elsewhere));
    }))
}

fn principal_picker(state: &State) -> Picker {
    let is_chosen = state
        .tree_as::<Content>()
        .is_some_and(|content| content.whose().is_some());
    let nobody = is_chosen.then(|| Choice::new("Nobody in particular", Tag::Word));
    let choices = all_items(state, Kind::Group)
        .chain(all_items(state, Kind::User))
        .chain(nobody);
    let mut picker = Picker::new(
        "Show the access of",
        choices.collect(),
        |_, picked| match picked[0].tag {
            Tag::Item(kind) => show_for(Some(Principal::new(kind, &picked[0].text))),
            _ => show_for(None),
        },
    );
    picker.shows_kinds = true;
    picker
}

/// To the authrole behind the chosen one's access, or without one, behind anyone's.
fn go_to_authrole(row: &NodeRow) -> Outcome {
    let permissions = edits::permissions_at(row);
    if permissions.is_empty() {
        return edits::nothing_granted(row);
    }
    let ways = permissions
        .into_iter()
        .map(|permission| (permission.in_words(), NodeRef::authrole(permission)));
    edits::one_of("Go to", ways.collect(), |handle| {
        Outcome::GoTo(handle.clone())
    })
}

impl ScreenKeys for Keys {
    fn bindings(&self) -> &'static [Binding] {
        &[Binding {
            action: CHOOSE,
            topic: Topic::Ask,
            keys: &[Key::Plain(KeyCode::Char('o'))],
            hint: "folders",
            description: "Folders: what can a user or group do where?",
        }]
    }

    fn availability(&self, state: &State, action: Action) -> Option<Availability> {
        if action == CHOOSE {
            let holders = if state.gated.sees(Kind::User) {
                Kind::User
            } else {
                Kind::Group
            };
            return Some(state.gated.require(&[Kind::Domain, holders]).into());
        }
        let content = state.tree_as::<Content>()?;
        match action {
            Action::Clear if content.whose().is_some() => Some(Availability::Yes),
            Action::Add | Action::Remove => {
                current_node(state).map(|row| edits::availability(state, row))
            }
            _ => None,
        }
    }

    fn outcome(&self, state: &State, action: Action) -> Option<Outcome> {
        match action {
            CHOOSE => Some(
                current_principal(state)
                    .map_or_else(|| principal_picker(state).into(), |it| show_for(Some(it))),
            ),
            Action::Clear if state.outline().filter.value().is_empty() => {
                state.tree_as::<Content>().map(|_| show_for(None))
            }
            Action::Follow => current_node(state).map(go_to_authrole),
            Action::Add => current_node(state).map(edits::grant),
            Action::Remove => current_node(state).map(edits::take_out),
            _ => None,
        }
    }

    fn hint(&self, state: &State, action: Action) -> Option<&'static str> {
        match (action, state.tree_as::<Content>()) {
            (CHOOSE, Some(_)) => Some("whose"),
            (CHOOSE, None) if current_principal(state).is_none() => Some(""),
            (Action::Follow, Some(_)) => Some("go to"),
            (Action::Add, Some(_)) => Some("grant"),
            (Action::Remove, Some(_)) => Some("take out"),
            _ => None,
        }
    }
}
