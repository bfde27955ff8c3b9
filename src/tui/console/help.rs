//! The help and the palette, which list the verbs that the viewer has.

use itertools::Itertools;

use crate::edit::NodeRef;
use crate::model::ItemKind;
use crate::output::{Line, Sheet, Tone};
use crate::text::capitalised;
use crate::tui::dialogs::{Choice, ChoiceKind, Outcome, Picker, item_choices};
use crate::tui::state::State;
use crate::tui::verbs::{Topic, VERBS};

pub(super) fn palette(state: &State) -> Picker {
    let mut choices = Vec::new();
    for (position_in_table, verb) in VERBS.iter().enumerate() {
        if verb.shows_in_palette(state) {
            let key = verb.keys.first().copied();
            let kind = ChoiceKind::Verb {
                position_in_table,
                key,
            };
            choices.push(Choice::new(verb.description, kind).found_by(verb.search_words));
        }
    }
    for kind in ItemKind::ALL {
        choices.extend(item_choices(state.gated(), kind));
    }
    let mut picker = Picker::of_one("Commands and items", choices, run_from_palette);
    picker.shows_kinds = true;
    picker
}

fn run_from_palette(state: &State, choice: &Choice) -> Outcome {
    match choice.kind {
        ChoiceKind::Verb {
            position_in_table, ..
        } => VERBS[position_in_table].run(state),
        ChoiceKind::Item(kind) => Outcome::GoTo(NodeRef::item(kind, &choice.text)),
        ChoiceKind::Viewer | ChoiceKind::MenuEntry(_) | ChoiceKind::Plain | ChoiceKind::Typed => {
            Outcome::Nothing
        }
    }
}

pub(super) fn help(state: &State) -> Sheet {
    let mut sheet = Sheet::titled("Keys");
    for topic in Topic::ALL {
        sheet.heading(topic.title());
        if topic == Topic::Change {
            sheet.item(Tone::Faint.of(note_on_changes(state)));
        }
        for verb in VERBS {
            if verb.topic != topic || !verb.shows_in_help(state) {
                continue;
            }
            let keys = if verb.keys.is_empty() {
                Tone::Faint.of("under :")
            } else {
                Tone::Accent.of(verb.keys.iter().take(2).map(|key| key.name()).join(" "))
            };
            sheet.row([keys.padded(11), Line::from(verb.description)]);
        }
    }
    sheet
}

/// For a viewer who may change nothing, it says why.
fn note_on_changes(state: &State) -> String {
    match state.session.may_change(ItemKind::User) {
        Err(refusal) if state.session.may_change(ItemKind::Userrole).is_err() => {
            capitalised(&refusal.to_string()) + "."
        }
        _ => "Every change ends in a preview, and is written only when you confirm it.".to_owned(),
    }
}
