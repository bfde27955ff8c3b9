//! The help and the palette, which list the verbs that the viewer has.

use itertools::Itertools;

use crate::edit::NodeRef;
use crate::model::ItemKind;
use crate::output::{Line, Sheet, Tone};
use crate::text::capitalised;
use crate::tui::dialogs::{Choice, ChoiceKind, Outcome, Picker, item_choices};
use crate::tui::state::State;
use crate::tui::verbs::{Topic, VERBS};

#[rustfmt::skip]
const FILTER_TERMS: &[(&str, &str)] = &[
    ("any word", "Is part of the user name, the real name or the email address"),
    ("in:GROUP", "Is a member of the group"),
    ("has:USERROLE", "Has the userrole, directly or not"),
    ("is:active", "Has an active account; is:inactive finds the others"),
    ("is:system", "Is a system user"),
    ("is:external", "Comes from another system, such as LDAP"),
    ("is:admin", "Has an administrative userrole"),
    ("is:pending", "Changes at the next release"),
    ("is:server-only", "Is on the server, and not in the YAML"),
    ("no:group", "Is in no group, except those that have all users"),
    ("idle:90d", "Has not logged in for 90 days, as far as the log goes back"),
    ("-is:system", "A - before a word or term means \"not\""),
];

#[rustfmt::skip]
const MARKS: &[(&str, &str)] = &[
    ("▸", "The row can be opened, with enter or the right arrow"),
    ("*", "The row is marked. As a member of a group, * means all users"),
    ("next release", "The next time that the project is deployed to the server. xmadmin does not deploy, so ask your developers when that is"),
    ("to be ...", "Pending: the server changes at the next release"),
    ("migration", "A script that a release runs once, for a change that it would otherwise skip"),
    ("module", "A part of the project, with YAML files of its own"),
    ("not in log", "No login since the server's log begins. The user's details say when that is"),
    ("not known", "xmadmin has no log from the server, so it cannot tell the last login"),
    ("system", "brXM itself uses this item, and the CMS hides or protects it"),
    ("external", "Comes from another system, such as LDAP"),
    ("not shipped", "Is defined in a module that does not go to production"),
    ("partly known", "Is created by a dependency that xmadmin has not loaded"),
    ("platform", "Is defined by brXM itself, and not by this project"),
];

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
    sheet.text("Press : and type what you want to do, to find any command by name.");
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
                Tone::Accent.of(":")
            } else {
                Tone::Accent.of(verb.keys.iter().take(2).map(|key| key.name()).join(" "))
            };
            sheet.row([keys.padded(11), Line::from(verb.description)]);
        }
    }
    for (heading, entries) in [
        ("Find users, after /", FILTER_TERMS),
        ("Marks and words", MARKS),
    ] {
        sheet.heading(heading);
        for (name, meaning) in entries {
            sheet.row([Tone::Accent.of(name), Line::from(meaning)]);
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
        _ => "You see a preview of every change. Nothing is saved until you confirm.".to_owned(),
    }
}
