//! Finding one's way: the palette, help, and the picker of viewers.

use super::availability::{availability, viewer_has};
use super::bindings::BINDINGS;
use crate::edit::NodeRef;
use crate::model::Kind;
use crate::output::{Line, Sheet, Tone};
use crate::session::Candidate;
use crate::tui::action::{Action, Availability, Binding, Topic};
use crate::tui::dialogs::{Choice, Outcome, Picker, Tag, all_items};
use crate::tui::state::State;

/// Above this many users, ranking them all would delay the first frame.
const MOST_TO_RANK: usize = 2000;

pub fn viewer_picker(state: &State) -> Picker {
    let mut users: Vec<_> = state.session.candidates().iter().collect();
    if users.len() <= MOST_TO_RANK {
        users.sort_by_cached_key(|user| match state.session.candidate(user) {
            Candidate::Viewer(standing) => (false, Some(standing)),
            Candidate::Barred(_) => (true, None),
        });
    }
    let choices = users
        .into_iter()
        .map(|user| Choice {
            text: user.name.clone(),
            tag: Tag::Viewer,
        })
        .collect();
    Picker::new(
        format!("Open {} as", state.session.name()),
        choices,
        |_, picked| Outcome::SignIn(picked[0].text.clone()),
    )
}

pub fn palette(state: &State) -> Picker {
    let is_command = |action| {
        !matches!(
            action,
            Action::Move(_)
                | Action::Expand
                | Action::Collapse
                | Action::ScrollDetail(_)
                | Action::Palette
        )
    };
    // One that belongs on another row says so when it is picked.
    let is_offered = |it: &Binding| {
        viewer_has(state, it)
            && !matches!(availability(state, it.action), Availability::NotHere(""))
    };
    let offered = BINDINGS
        .iter()
        .enumerate()
        .filter(|(_, it)| is_command(it.action) && is_offered(it));
    let mut choices: Vec<_> = offered
        .map(|(index, binding)| Choice::new(binding.description, Tag::Action(index)))
        .collect();
    Kind::ALL
        .into_iter()
        .for_each(|kind| choices.extend(all_items(state, kind)));
    let mut picker = Picker::new("Commands and items", choices, |_, picked| {
        match picked[0].tag {
            Tag::Action(index) => Outcome::Run(BINDINGS[index].action),
            Tag::Item(kind) => Outcome::GoTo(NodeRef::item(kind, &picked[0].text)),
            _ => Outcome::Nothing,
        }
    });
    picker.shows_kinds = true;
    picker
}

pub fn help(state: &State) -> Sheet {
    let mut sheet = Sheet::titled("Keys");
    let may_edit = [Kind::User, Kind::Userrole]
        .into_iter()
        .any(|kind| state.session.may_change(kind).is_ok());
    let topics = [
        (Topic::Change, "Change"),
        (Topic::Ask, "Ask"),
        (Topic::Move, "Move"),
        (Topic::Session, "Session"),
    ];
    for (topic, heading) in topics {
        sheet.heading(heading);
        if topic == Topic::Change {
            let reason = state
                .session
                .may_change(Kind::User)
                .err()
                .map(|error| crate::text::capitalised(&error.to_string()));
            let remark = reason.filter(|_| !may_edit).unwrap_or_else(|| {
                "Every change ends in a preview, and is written only when you confirm it".into()
            });
            sheet.item(Tone::Faint.of(remark + "."));
        }
        let listed = BINDINGS
            .iter()
            .filter(|it| it.topic == topic && !matches!(it.action, Action::NewOf(_)));
        for binding in listed.filter(|binding| viewer_has(state, binding)) {
            let keys: Vec<_> = binding.keys.iter().take(2).map(|key| key.name()).collect();
            let keys = if keys.is_empty() {
                Tone::Faint.of("under :")
            } else {
                Tone::Accent.of(keys.join(" "))
            };
            sheet.row([keys.padded(11), Line::from(binding.description)]);
        }
    }
    sheet
}
