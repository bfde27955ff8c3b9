//! The verbs that pull a server and switch between environments.

use std::path::PathBuf;

use jiff::Timestamp;

use super::verb::{Action, Offer, Refusal, require_local};
use crate::output::{Sheet, Tone};
use crate::session::{self, Credentials, NetworkOptions, Pull, PullTarget};
use crate::text::{count_of, sentence};
use crate::tui::dialogs::{Field, Form, Outcome, menu};
use crate::tui::state::{PullInput, State};

const TITLE_START: &str = "Pull ";
const LOGIN: &str = "Login";
const PASSWORD: &str = "Password";
const CA_FILE: &str = "CA file";
const HEADER_FILE: &str = "Header file";

pub(super) fn pull(state: &State) -> Offer<'_> {
    require_local(state)?;
    if state.pulling.is_running {
        return Err(Refusal::NotHere("A pull is already running."));
    }
    Ok(Action::new(|| {
        let names = state.session.environment_names();
        if state.session.has_snapshot() || names.is_empty() {
            return open_pull_form(state, None);
        }
        if let [only] = &names[..] {
            return open_pull_form(state, Some(only));
        }
        let entries = names.into_iter().map(|name| (name.clone(), name));
        let on_pick = |state: &State, name: &String| open_pull_form(state, Some(name));
        menu("Pull which environment?", entries.collect(), on_pick).into()
    }))
}

fn open_pull_form(state: &State, environment: Option<&str>) -> Outcome {
    if environment.is_none() && !state.session.has_snapshot() {
        return how_to_add_an_environment().into();
    }
    match state.session.pull_target(environment) {
        Ok(target) => pull_form(state, target).into(),
        Err(error) => {
            let mut sheet = Sheet::titled("This server cannot be pulled");
            sheet.text(sentence(&error.to_string()));
            sheet.into()
        }
    }
}

fn how_to_add_an_environment() -> Sheet {
    let mut sheet = Sheet::titled("This project has no environments");
    sheet
        .text("To read a running server, add it to .xmadmin.yaml and then press R:")
        .gap()
        .text(Tone::Strong.of("environments: {production: {url: https://cms.example.org/cms}}"));
    sheet
}

pub fn is_pull_form(form: &Form) -> bool {
    form.title.starts_with(TITLE_START)
}

/// The address comes from a file that others can edit, so the title says where the password will go.
fn pull_form(state: &State, target: PullTarget) -> Form {
    let host = target.address.host();
    let title = match &target.environment {
        Some(name) => format!("{TITLE_START}{name} from {host}"),
        None => format!("{TITLE_START}from {host}"),
    };
    let last = state.pulling.last_input.clone();
    // A gateway's token is meant for one server only.
    let last = last
        .filter(|last| last.host == host)
        .unwrap_or_else(|| PullInput {
            login: (state.session.login_of_last_pull().unwrap_or_default()).to_owned(),
            ..PullInput::default()
        });
    let fields = vec![
        Field::text(LOGIN, &last.login)
            .required()
            .with_hint("An account on the server that may browse and read the repository"),
        Field::secret(PASSWORD)
            .required()
            .with_hint("It is sent to this server once, and is not stored"),
        Field::text(CA_FILE, &last.ca_file)
            .with_hint("Only if your organisation signs its own certificates"),
        Field::text(HEADER_FILE, &last.header_file)
            .with_hint("Only for a gateway: a file with lines of the form Name: value"),
    ];
    Form::new(title, "pull", fields, move |state, form| {
        start_pull(state, form, &target).into()
    })
}

fn start_pull(state: &State, form: &Form, target: &PullTarget) -> session::Result<Outcome> {
    if state.pulling.is_running {
        return Ok(Outcome::Nothing);
    }
    let input = PullInput {
        host: target.address.host(),
        login: form.trimmed_text(LOGIN),
        ca_file: form.trimmed_text(CA_FILE),
        header_file: form.trimmed_text(HEADER_FILE),
    };
    let file = |text: &str| (!text.is_empty()).then(|| PathBuf::from(text));
    let network = NetworkOptions {
        ca_file: file(&input.ca_file),
        header_file: file(&input.header_file),
        timeout: None,
    };
    let pull = Pull::prepare(target.clone(), &network)?;
    let credentials = Credentials {
        login: input.login.clone(),
        password: form.text(PASSWORD),
    };
    Ok(Outcome::StartInBackground {
        note: "Reading the server. Press Esc to go on working meanwhile.",
        start: Box::new(|state| state.pulling.start(pull, credentials, input)),
    })
}

pub(super) fn switch(state: &State) -> Offer<'_> {
    require_local(state)?;
    Ok(Action::new(|| {
        let environments = state.session.environments();
        if environments.is_empty() {
            return Outcome::from(how_to_add_an_environment());
        }
        let mut entries = Vec::new();
        for environment in environments {
            let age = environment
                .pulled_at
                .map_or("not pulled yet".to_owned(), age_in_words);
            let mark = if environment.is_chosen {
                ", shown now"
            } else {
                ""
            };
            let label = format!("{} ({age}{mark})  {}", environment.name, environment.url);
            entries.push((label, Some(environment)));
        }
        entries.push(("No server: only the YAML".to_owned(), None));
        let picker = menu(
            "Switch to which environment?",
            entries,
            |state, picked| match picked {
                Some(known) if known.pulled_at.is_none() => {
                    open_pull_form(state, Some(&known.name))
                }
                _ => switch_to(picked.as_ref().map(|known| known.name.clone())),
            },
        );
        picker.into()
    }))
}

fn age_in_words(pulled_at: Timestamp) -> String {
    let hours = usize::try_from(pulled_at.duration_until(Timestamp::now()).as_hours()).unwrap_or(0);
    match hours {
        0 => "pulled in the last hour".to_owned(),
        1..48 => format!("pulled {} ago", count_of(hours, "hour")),
        _ => format!("pulled {} ago", count_of(hours / 24, "day")),
    }
}

fn switch_to(name: Option<String>) -> Outcome {
    Outcome::change_state(move |state| {
        let outcome = state.session.switch_environment(name.as_deref());
        state.follow_session();
        state.message = Some(match (outcome, name) {
            (Ok(()), Some(name)) => Tone::Good.of(format!("Switched to {name}.")),
            (Ok(()), None) => Tone::Good.of("Switched to the YAML, with no server."),
            (Err(error), _) => Tone::Bad.of(format!("! {}", sentence(&error.to_string()))),
        });
    })
}
