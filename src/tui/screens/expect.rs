//! The key that keeps today's answer as an expectation, for a userrole or for a node of the Content screen.

use crossterm::event::KeyCode;

use super::content::{NodeRow, current_node, one_of};
use super::screen::ScreenKeys;
use crate::check::{Expectation, ExpectationChecker};
use crate::content::Tree;
use crate::edit::Job;
use crate::hcm::Name;
use crate::model::Kind;
use crate::tui::action::{Action, Availability, Binding, Key, Topic};
use crate::tui::dialogs::Outcome;
use crate::tui::rows::Entry;
use crate::tui::state::State;

const EXPECT: Action = Action::OfScreen("expect");

pub struct Keys;

fn current_userrole(state: &State) -> Option<&Name> {
    let (kind, name) = state.current().and_then(Entry::topic)?;
    (kind == Kind::Userrole && state.gated.model.item(kind, name).is_some()).then_some(name)
}

fn propose(expectation: &Expectation) -> Outcome {
    Outcome::propose_job(Job::Expect(expectation.clone()))
}

/// The level of the one whose access is shown, or else who alone has one of the levels.
fn at_node(state: &State, row: &NodeRow) -> Outcome {
    let examiner = state.session.examiner(&row.basis.survey.tree);
    if let Some(holder) = &row.basis.whose {
        let unsure = || Outcome::Fail(format!("all that {} has here is conditional", holder.name));
        return examiner
            .todays_level(holder, &row.path)
            .as_ref()
            .map_or_else(unsure, propose);
    }
    let option = |privilege| {
        (
            format!("has {privilege}"),
            examiner.only_todays(privilege, Some(&row.path)),
        )
    };
    one_of(
        "Expect that nobody else",
        ExpectationChecker::LEVELS.map(option).into(),
        propose,
    )
}

impl ScreenKeys for Keys {
    fn bindings(&self) -> &'static [Binding] {
        &[Binding {
            action: EXPECT,
            topic: Topic::Change,
            keys: &[Key::Plain(KeyCode::Char('E'))],
            hint: "expect",
            description: "Expect today's answer for this userrole or folder from now on",
        }]
    }

    fn availability(&self, state: &State, action: Action) -> Option<Availability> {
        let applies = || current_userrole(state).is_some() || current_node(state).is_some();
        (action == EXPECT).then(|| match state.session.may_expect() {
            Ok(()) if !applies() => {
                Availability::NotHere("Move to a userrole, or to a folder on the Content screen.")
            }
            allowed => allowed.into(),
        })
    }

    fn outcome(&self, state: &State, action: Action) -> Option<Outcome> {
        let of_userrole =
            |name: &Name| propose(&state.session.examiner(Tree::bare()).only_todays(name, None));
        let outcome = || {
            current_node(state)
                .map(|row| at_node(state, row))
                .or_else(|| current_userrole(state).map(of_userrole))
        };
        (action == EXPECT).then(outcome)?
    }

    fn hint(&self, _: &State, _: Action) -> Option<&'static str> {
        None
    }
}
