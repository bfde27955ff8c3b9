//! What the keys for teams come to.

use crate::edit::Job;
use crate::hcm::Name;
use crate::model::Kind;
use crate::session;
use crate::tui::action::{Action, TeamVerb};
use crate::tui::dialogs::{Choice, Field, Form, Outcome, Picker, Tag};
use crate::tui::rows::Entry;
use crate::tui::state::State;

const NEW_WORD: &str = "New word";
const EXCLUSIONS: &str = "Remove exclusions";

/// The team that the group, userrole or domain under the cursor is named for.
pub fn under_cursor(state: &State) -> Option<&Name> {
    let (kind, name) = state.current().and_then(Entry::topic)?;
    matches!(kind, Kind::Group | Kind::Userrole | Kind::Domain)
        .then(|| state.gated.model.team_named_in(name))?
}

pub fn permitted(state: &State, verb: TeamVerb) -> session::Result<()> {
    state
        .gated
        .require(&[Kind::Group, Kind::Userrole, Kind::Domain])?;
    match verb {
        TeamVerb::Show => Ok(()),
        _ => [Kind::Group, Kind::Domain]
            .into_iter()
            .try_for_each(|kind| state.session.may_change(kind)),
    }
}

pub fn outcome_of(state: &State, action: Action) -> Option<Outcome> {
    Some(match (action, under_cursor(state)) {
        (Action::TeamMenu, word) => menu(state, word?),
        (Action::Team(verb), Some(word)) => open(state, verb, word),
        (Action::Team(verb), None) => {
            let teams = state
                .gated
                .model
                .team_words()
                .iter()
                .map(|word| Choice::new(word, Tag::Word))
                .collect();
            Picker::new("Which team?", teams, move |state, picked| {
                open(state, verb, &picked[0].text)
            })
            .into()
        }
        _ => return None,
    })
}

fn menu(state: &State, word: &Name) -> Outcome {
    let mut verbs = vec![
        (TeamVerb::Show, "Show what it owns, and where it is named"),
        (TeamVerb::Clone, "Clone it as a new team"),
        (TeamVerb::Rename, "Rename it"),
        (TeamVerb::Delete, "Delete it"),
    ];
    verbs.retain(|(verb, _)| permitted(state, *verb).is_ok());
    if let [(only, _)] = verbs[..] {
        return open(state, only, word);
    }
    let choices = verbs
        .iter()
        .enumerate()
        .map(|(index, (_, label))| Choice::new(label, Tag::Option(index)))
        .collect();
    let word = word.clone();
    let picker = Picker::new(
        format!("Team {word}"),
        choices,
        move |state, picked| match picked[0].tag {
            Tag::Option(index) => open(state, verbs[index].0, &word),
            _ => Outcome::Nothing,
        },
    );
    picker.into()
}

fn open(state: &State, verb: TeamVerb, word: &Name) -> Outcome {
    let word = word.clone();
    let ask_new_word = |title: &str, hint, job: fn(Name, Name) -> Job| {
        let (old, fields) = (
            word.clone(),
            vec![Field::text(NEW_WORD, "").required().hint(hint)],
        );
        Form::new(
            format!("{title} team {word}"),
            "preview",
            fields,
            move |_, form| {
                Outcome::propose_job(job(old.clone(), form.text(NEW_WORD).trim().into()))
            },
        )
    };
    match verb {
        TeamVerb::Show => state
            .presenter()
            .team(&word)
            .map(|answer| answer.sheet)
            .into(),
        TeamVerb::Clone => ask_new_word(
            "Clone",
            "It gets groups, domains and folders of its own, and no members",
            |old, new| Job::CloneTeam { old, new },
        )
        .into(),
        TeamVerb::Rename => ask_new_word(
            "Rename",
            "Names, paths and descriptions follow",
            |old, new| Job::RenameTeam { old, new },
        )
        .into(),
        TeamVerb::Delete
            if state
                .gated
                .model
                .team(&word)
                .is_ok_and(|team| !team.exclusions.is_empty()) =>
        {
            let field = Field::toggle(EXCLUSIONS, false)
                .hint("Yes opens its folders to those whom other domains keep out");
            let form = Form::new(
                format!("Delete team {word}"),
                "preview",
                vec![field],
                move |_, form| {
                    Outcome::propose_job(Job::DeleteTeam {
                        word: word.clone(),
                        with_exclusions: form.is_on(EXCLUSIONS),
                    })
                },
            );
            form.into()
        }
        TeamVerb::Delete => Outcome::propose_job(Job::DeleteTeam {
            word,
            with_exclusions: false,
        }),
    }
}
