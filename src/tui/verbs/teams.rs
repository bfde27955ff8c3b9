//! The verbs that show, clone, rename and delete a team.

use super::verb::{Action, Offer, Refusal};
use crate::edit::Job;
use crate::hcm::Name;
use crate::model::{ItemKind, NameMapping};
use crate::session;
use crate::tui::dialogs::{Field, Form, Outcome, menu};
use crate::tui::state::State;

const NEW_NAME: &str = "New name";
const OTHER_NAMES: &str = "Other names";
const REMOVE_EXCLUSIONS: &str = "Remove exclusions";

/// What a verb does once it is known which team is meant.
type TeamAction = fn(&State, &Name) -> Outcome;

fn require_seeing_teams(state: &State) -> session::Result<()> {
    let kinds = [ItemKind::Group, ItemKind::Userrole, ItemKind::Domain];
    state.gated().require(&kinds)
}

fn require_changing_teams(state: &State) -> session::Result<()> {
    require_seeing_teams(state)?;
    state.session.may_change(ItemKind::Group)?;
    state.session.may_change(ItemKind::Domain)
}

/// The team that the group, userrole or domain under the cursor is named for.
fn team_under_cursor(state: &State) -> Option<&Name> {
    let (kind, name) = state.current_row()?.nearest_item()?;
    match kind {
        ItemKind::Group | ItemKind::Userrole | ItemKind::Domain => {
            state.gated().team_named_in(name)
        }
        ItemKind::User | ItemKind::Role => None,
    }
}

/// Acts on the team under the cursor, or else asks which team.
fn with_team(state: &State, act: TeamAction) -> Offer<'_> {
    let teams = state.gated().team_names();
    if teams.is_empty() {
        return Err(Refusal::NotHere(
            "This project has no teams. A team is a name that groups share with a domain or folder.",
        ));
    }
    Ok(Action::new(move || match team_under_cursor(state) {
        Some(team) => act(state, team),
        None => {
            let entries = teams.iter().map(|team| (team.to_string(), team.clone()));
            menu("Which team?", entries.collect(), act).into()
        }
    }))
}

pub(super) fn show(state: &State) -> Offer<'_> {
    require_seeing_teams(state)?;
    with_team(state, show_team)
}

pub(super) fn clone(state: &State) -> Offer<'_> {
    require_changing_teams(state)?;
    with_team(state, clone_team)
}

pub(super) fn rename(state: &State) -> Offer<'_> {
    require_changing_teams(state)?;
    with_team(state, rename_team)
}

pub(super) fn delete(state: &State) -> Offer<'_> {
    require_changing_teams(state)?;
    with_team(state, delete_team)
}

pub(super) fn team_menu(state: &State) -> Offer<'_> {
    require_seeing_teams(state)?;
    let Some(team) = team_under_cursor(state).cloned() else {
        return Err(Refusal::NotHere(
            "Move to a team's group, userrole or domain.",
        ));
    };
    Ok(Action::new(move || {
        if require_changing_teams(state).is_err() {
            return show_team(state, &team);
        }
        let entries: Vec<(String, TeamAction)> = vec![
            (
                "Show the team's groups, domains and folders".into(),
                show_team,
            ),
            ("Clone the team".into(), clone_team),
            ("Rename the team".into(), rename_team),
            ("Delete the team".into(), delete_team),
        ];
        let title = format!("Team {team}");
        menu(title, entries, move |state, act| act(state, &team)).into()
    }))
}

fn show_team(state: &State, team: &Name) -> Outcome {
    let answer = state.presenter().team(team);
    answer.map(|answer| answer.sheet).into()
}

fn ask_new_name(
    title: String,
    hint: &'static str,
    job: impl Fn(Name, Vec<NameMapping>) -> Job + 'static,
) -> Outcome {
    let fields = vec![
        Field::text(NEW_NAME, "").required().with_hint(hint),
        Field::text(OTHER_NAMES, "")
            .with_hint("Optional. If a folder, userrole or domain spells the team differently, give its new name as OLD=NEW. Put commas between several"),
    ];
    let form = Form::new(
        title,
        "preview",
        fields,
        move |_, form| match parse_mappings(&form.text(OTHER_NAMES)) {
            Ok(mappings) => Outcome::propose_job(job(form.trimmed_text(NEW_NAME).into(), mappings)),
            Err(problem) => Outcome::Fail(problem),
        },
    );
    form.into()
}

/// Commas separate them, since a name may have spaces.
fn parse_mappings(text: &str) -> Result<Vec<NameMapping>, String> {
    let written = text.split(',').filter(|part| !part.trim().is_empty());
    written.map(str::parse).collect()
}

fn clone_team(_: &State, team: &Name) -> Outcome {
    let hint = "The new team gets its own groups, domains and folders, but no members";
    let old = team.clone();
    ask_new_name(format!("Clone team {team}"), hint, move |new, mappings| {
        let old = old.clone();
        Job::CloneTeam { old, new, mappings }
    })
}

fn rename_team(_: &State, team: &Name) -> Outcome {
    let hint = "The team's names, paths and descriptions are all updated";
    let old = team.clone();
    ask_new_name(format!("Rename team {team}"), hint, move |new, mappings| {
        let old = old.clone();
        Job::RenameTeam { old, new, mappings }
    })
}

fn propose_deletion(team: &Name, with_exclusions: bool) -> Outcome {
    Outcome::propose_job(Job::DeleteTeam {
        word: team.clone(),
        with_exclusions,
    })
}

fn delete_team(state: &State, team: &Name) -> Outcome {
    if !state.gated().team_has_exclusions(team) {
        return propose_deletion(team, false);
    }
    let field = Field::toggle(REMOVE_EXCLUSIONS, false)
        .with_hint("Other domains exclude this team's folders. Choose yes to give their users access to those folders");
    let title = format!("Delete team {team}");
    let team = team.clone();
    let form = Form::new(title, "preview", vec![field], move |_, form| {
        propose_deletion(&team, form.is_on(REMOVE_EXCLUSIONS))
    });
    form.into()
}
