//! Asks whether someone can do an action in a folder. A picker asks for each of the three that the
//! row under the cursor does not tell.

use std::rc::Rc;

use super::verb::{Action as VerbAction, Offer};
use crate::access::Action;
use crate::hcm::NodePath;
use crate::model::{ItemKind, Principal};
use crate::output::{AskedAction, Sheet};
use crate::session::{self, GatedTree};
use crate::tui::dialogs::{
    Advice, Choice, ChoiceKind, Dialog, NextStep, Outcome, Picker, choices_for_list, item_choices,
    menu,
};
use crate::tui::state::State;

/// What people ask about most comes first.
const ACTION_LABELS: [(Action, &str); 16] = [
    (Action::Publish, "Publish documents"),
    (Action::Edit, "Edit documents"),
    (Action::Upload, "Upload images or assets"),
    (Action::View, "View"),
    (Action::AddDocument, "Add documents"),
    (Action::RequestPublication, "Request publication"),
    (Action::TakeOffline, "Take documents offline (unpublish)"),
    (Action::EditImage, "Change images or assets"),
    (Action::Delete, "Delete"),
    (Action::Rename, "Rename"),
    (Action::Move, "Move"),
    (Action::Copy, "Copy"),
    (
        Action::Unlock,
        "Unlock a document that someone else is editing",
    ),
    (Action::AddFolder, "Add folders"),
    (Action::RenameFolder, "Rename the folder"),
    (Action::DeleteFolder, "Delete the folder"),
];

#[derive(Clone)]
enum Who {
    One(Principal),
    Everyone,
}

#[derive(Clone, Copy)]
enum What {
    One(Action),
    Everything,
}

/// A question, as far as it has been put together.
#[derive(Clone)]
struct Question {
    tree: Rc<GatedTree>,
    who: Option<Who>,
    what: Option<What>,
    path: Option<NodePath>,
    target: Option<NodePath>,
}

pub(super) fn ask(state: &State) -> Offer<'_> {
    state.gated().require(&ItemKind::ALL)?;
    let row = state.current_content_row().filter(|row| !row.is_root());
    let path = row.map(|row| row.path.clone());
    let principal = match path {
        Some(_) => state.data.principal.clone(),
        None => principal_under_cursor(state),
    };
    let hint = match (&principal, &path) {
        (Some(_), _) => Some("can they publish, edit?"),
        (None, Some(_)) => Some("who can?"),
        (None, None) => None,
    };
    let action = VerbAction::new(move || {
        let question = read_tree(state).map(|tree| Question {
            tree: Rc::new(tree),
            who: principal.map(Who::One),
            what: None,
            path,
            target: None,
        });
        question.map(|question| question.next(state))
    });
    Ok(match hint {
        Some(hint) => action.with_hint(hint),
        None => action.without_hint(),
    })
}

fn principal_under_cursor(state: &State) -> Option<Principal> {
    let (kind, name) = state.current_row()?.nearest_item()?;
    state.gated().find_item(kind, name)?;
    matches!(kind, ItemKind::User | ItemKind::Group).then(|| Principal::new(kind, name))
}

/// The Content screen has the tree once it has been opened.
fn read_tree(state: &State) -> session::Result<GatedTree> {
    match state.data.tree() {
        Some(tree) => tree.with_model(state.gated()),
        None => state.session.gated_tree_reader()?(),
    }
}

impl Question {
    /// The next picker, or the answer.
    fn next(self, state: &State) -> Outcome {
        let Some(who) = self.who.clone() else {
            return self.person_picker(state).into();
        };
        let Some(what) = self.what else {
            return self.action_picker(&who).into();
        };
        let Some(path) = self.path.clone() else {
            return self.folder_picker(&who, what).into();
        };
        if matches!(what, What::One(action) if action.has_target()) && self.target.is_none() {
            return self.target_picker(&path).into();
        }
        self.answer(state, &who, what, &path).into()
    }

    fn person_picker(self, state: &State) -> Picker {
        let mut choices = vec![Choice::new("Everyone: list who can", ChoiceKind::Plain)];
        choices.extend(choices_for_list(state.gated(), Some(ItemKind::User), false));
        choices.extend(item_choices(state.gated(), ItemKind::Group));
        let mut picker = Picker::of_one("Who is it about?", choices, move |state, choice| {
            let mut question = self.clone();
            question.who = Some(match choice.kind {
                ChoiceKind::Item(kind) => Who::One(Principal::new(kind, &choice.text)),
                _ => Who::Everyone,
            });
            question.next(state)
        });
        picker.shows_kinds = true;
        picker
    }

    fn action_picker(self, who: &Who) -> Picker {
        let at_path = self.path.as_ref().map(|path| self.tree.actions_at(path));
        let mut entries = Vec::new();
        for (action, label) in ACTION_LABELS {
            if at_path.as_ref().is_none_or(|there| there.contains(&action)) {
                entries.push((label.to_owned(), What::One(action)));
            }
        }
        let title = match who {
            Who::One(principal) => {
                let label = "Everything: list what they can do".to_owned();
                entries.insert(entries.len().min(4), (label, What::Everything));
                format!("What does {} want to do?", principal.name)
            }
            Who::Everyone => "Who can do what?".to_owned(),
        };
        menu(title, entries, move |state, what| {
            let mut question = self.clone();
            question.what = Some(*what);
            question.next(state)
        })
    }

    /// The folder where someone works comes first.
    fn folder_picker(self, who: &Who, what: What) -> Picker {
        let action = match what {
            What::One(action) => Some(action),
            What::Everything => None,
        };
        let mut folders = self.tree.folders_for(action);
        if let Who::One(principal) = who
            && let Some(own) = self.tree.strongest_folder_of(principal)
        {
            folders.sort_by_key(|folder| (*folder != own, folder.name() != own.name()));
        }
        let title = "In which folder? You can also paste an address from the CMS";
        self.path_picker(title, &folders, |question| &mut question.path)
    }

    fn target_picker(self, path: &NodePath) -> Picker {
        let area = path.ancestors().find(|above| above.depth() == 2);
        let mut folders = self.tree.folders_for(None);
        folders.retain(|folder| folder.is_within(area.as_ref().unwrap_or(path)));
        self.path_picker("To which folder?", &folders, |question| {
            &mut question.target
        })
    }

    fn path_picker(
        self,
        title: &str,
        folders: &[NodePath],
        slot: fn(&mut Self) -> &mut Option<NodePath>,
    ) -> Picker {
        let choices = folders.iter();
        let choices = choices.map(|folder| Choice::new(folder, ChoiceKind::Plain));
        let mut picker = Picker::of_one(title, choices.collect(), move |state, choice| {
            let outcome = self.tree.find_path(&choice.text).map(|path| {
                let mut question = self.clone();
                *slot(&mut question) = Some(path);
                question.next(state)
            });
            Outcome::from(outcome)
        });
        picker.takes_typed = true;
        picker
    }

    fn answer(
        &self,
        state: &State,
        who: &Who,
        what: What,
        path: &NodePath,
    ) -> session::Result<Outcome> {
        // The files may have changed while a picker was open.
        let tree = self.tree.with_model(state.gated())?;
        let presenter = state.presenter();
        let asked = |action| AskedAction {
            tree: &tree,
            action,
            path,
            target: self.target.as_ref(),
        };
        let (principal, action) = match (who, what) {
            (Who::One(principal), What::One(action)) => (principal, action),
            (Who::One(principal), What::Everything) => {
                let sheet = presenter.all_actions(&tree, principal, path)?.sheet;
                return Ok(titled(sheet, format!("What can {} do?", principal.name)).into());
            }
            (Who::Everyone, What::One(action)) => {
                let sheet = presenter.who_can(asked(action))?.sheet;
                return Ok(titled(sheet, format!("Who can {}?", action.verb())).into());
            }
            (Who::Everyone, What::Everything) => return Ok(Outcome::Nothing),
        };
        let (answer, remedies) = presenter.can(&state.session, principal, asked(action))?;
        let mut steps = Vec::new();
        let heading = if remedies.len() > 1 {
            "To allow it, choose one. The first gives the least extra access:"
        } else {
            "To allow it:"
        };
        for remedy in remedies {
            steps.push(NextStep {
                heading: if steps.is_empty() { heading } else { "" },
                label: remedy.label,
                note: remedy.note,
                hint: "preview this change",
                run: Box::new(move |_| remedy.request.clone().into()),
            });
        }
        steps.extend(self.further_questions(principal, action));
        let title = format!("Can {} {}?", principal.name, action.verb());
        let advice = Advice::new(titled(answer.sheet, title), steps);
        Ok(Outcome::Open(Dialog::Advice(Box::new(advice))))
    }

    fn further_questions(&self, principal: &Principal, action: Action) -> [NextStep<Outcome>; 2] {
        let step = |heading, label, question: Self| NextStep {
            heading,
            label,
            note: String::new(),
            hint: "show",
            run: Box::new(move |state| question.clone().next(state)),
        };
        let everything = Self {
            what: Some(What::Everything),
            ..self.clone()
        };
        let everyone = Self {
            who: Some(Who::Everyone),
            ..self.clone()
        };
        let all_actions = format!("All that {} can do here", principal.name);
        [
            step("See also:", all_actions, everything),
            step("", format!("Who can {} here", action.verb()), everyone),
        ]
    }
}

fn titled(mut sheet: Sheet, title: String) -> Sheet {
    sheet.title = title;
    sheet
}
