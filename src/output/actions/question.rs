//! Checks a question about an action, puts it into words, and says what its answer assumes.

use itertools::Itertools;

use crate::access::{Action, ActionQuestion, ActionsAt, Holds, OwnWorkflow};
use crate::hcm::NodePath;
use crate::model::names::nearest;
use crate::model::{ItemKind, Principal};
use crate::output::lists::group_by_key;
use crate::output::{Presenter, Sheet, Tone};
use crate::session::{Error, GatedTree, Result};
use crate::text::count_of;

/// The words that people use in place of an action's name.
const SYNONYMS: [(&str, Action); 12] = [
    ("add", Action::AddDocument),
    ("approve", Action::Publish),
    ("create", Action::AddDocument),
    ("depublish", Action::TakeOffline),
    ("offline", Action::TakeOffline),
    ("open", Action::View),
    ("read", Action::View),
    ("remove", Action::Delete),
    ("request", Action::RequestPublication),
    ("see", Action::View),
    ("unpublish", Action::TakeOffline),
    ("write", Action::Edit),
];

#[derive(Clone, Copy)]
pub struct AskedAction<'q> {
    pub tree: &'q GatedTree,
    pub action: Action,
    pub path: &'q NodePath,
    /// The folder to move or copy to.
    pub target: Option<&'q NodePath>,
}

pub fn parse_action(text: &str) -> Result<Action> {
    if let Some(action) = Action::from_name(text) {
        return Ok(action);
    }
    let names = || Action::ALL.into_iter().map(Action::name);
    let synonym = SYNONYMS.iter().find(|(word, _)| *word == text);
    let meant = synonym.map(|(_, action)| action.name());
    Err(Error::Invalid(
        match meant.or_else(|| nearest(text, names())) {
            Some(meant) => format!("there is no action {text}; did you mean {meant}?"),
            None => format!(
                "there is no action {text}; the actions are {}",
                names().join(", ")
            ),
        },
    ))
}

impl<'q> AskedAction<'q> {
    /// Refuses a question that makes no sense, since a no would suggest that rights are missing.
    pub(super) fn question(self) -> Result<ActionQuestion<'q>> {
        let name = self.action.name();
        if self.target.is_some() && !self.action.has_target() {
            return Err(Error::Invalid(format!(
                "--to goes with move and copy, and not with {name}"
            )));
        }
        let context = self.tree.access.context();
        let question = ActionQuestion::new(context, self.action, self.path, self.target);
        let at = &question.at;
        if !at.applicable().contains(self.action) {
            return Err(Error::Invalid(format!(
                "{name} does not apply to {}, which is {}; {}",
                at.path(),
                what_it_is(at),
                self.what_to_ask_instead(at)
            )));
        }
        if let Some(target) = &question.target
            && (!target.is_folder() || target.holds() != at.holds())
        {
            return Err(Error::Invalid(format!(
                "--to needs a folder of {}s, and {} is {}",
                at.holds().noun(),
                target.path(),
                what_it_is(target)
            )));
        }
        Ok(question)
    }

    fn what_to_ask_instead(self, at: &ActionsAt<'_>) -> String {
        let in_documents = at.path().relative_to("/content/documents");
        if let Some(relative) = in_documents
            && matches!(self.action, Action::Upload | Action::EditImage)
        {
            let gallery = NodePath::new("/content/gallery");
            let twin = Some(gallery.join(relative)).filter(|twin| self.tree.is_known(twin));
            return format!("did you mean {}?", twin.unwrap_or(gallery));
        }
        let counterpart = match self.action {
            Action::Edit => Some(Action::EditImage),
            Action::AddDocument => Some(Action::Upload),
            Action::RenameFolder if !at.is_folder() => Some(Action::Rename),
            Action::DeleteFolder if !at.is_folder() => Some(Action::Delete),
            _ => None,
        };
        match counterpart.filter(|action| at.applicable().contains(*action)) {
            Some(action) => format!("did you mean {}?", action.name()),
            None => {
                let names = at.applicable().iter().map(Action::name).join(", ");
                format!("there you can ask about {names}")
            }
        }
    }

    pub(super) fn caveats(self, question: &ActionQuestion<'_>) -> Vec<String> {
        let mut caveats = caveats_about_path(self.tree, self.path, &question.at);
        if let Some((path, at)) = self.target.zip(question.target.as_ref()) {
            caveats.extend(caveats_about_path(self.tree, path, at));
        } else if self.action.has_target() {
            caveats.push(format!(
                "They also need the role author in the folder to {} to. Add --to to check that too.",
                self.action.verb()
            ));
        }
        caveats.extend(caveat_about_workflows(&question.own_workflows()));
        caveats.into_iter().unique().collect()
    }
}

/// Such as "a, b or c".
pub(super) fn in_a_row(names: &[impl AsRef<str>], conjunction: &str) -> String {
    let names: Vec<&str> = names.iter().map(AsRef::as_ref).collect();
    match &names[..] {
        [first @ .., last] if !first.is_empty() => {
            format!("{} {conjunction} {last}", first.join(", "))
        }
        _ => names.concat(),
    }
}

fn what_it_is(at: &ActionsAt<'_>) -> String {
    match at.holds() {
        Holds::Other => "no folder or document of the CMS".to_owned(),
        holds if at.is_folder() => format!("a folder of {}s", holds.noun()),
        Holds::Documents => "a document".to_owned(),
        holds => format!("an {}", holds.noun()),
    }
}

pub(super) fn caveats_about_path(
    tree: &GatedTree,
    path: &NodePath,
    at: &ActionsAt<'_>,
) -> Vec<String> {
    let mut caveats = Vec::new();
    if at.is_folder() && !tree.is_known(path) {
        caveats.push(format!(
            "{path} is not known here. The answer is for a folder at that path."
        ));
    }
    let unreadable = tree.access.tree.diagnostics.len();
    if unreadable > 0 {
        caveats.push(format!(
            "The answer leaves out {} that cannot be read. `xmadmin check` says which.",
            count_of(unreadable, "file")
        ));
    }
    caveats
}

pub(super) fn add_caveats(sheet: &mut Sheet, caveats: &[String]) {
    if !caveats.is_empty() {
        sheet.gap();
    }
    for caveat in caveats {
        sheet.text(Tone::Warn.of(caveat));
    }
}

/// What follows "can", such as "publish in /content/documents/news".
pub(super) fn doing(question: &ActionQuestion<'_>) -> String {
    let at = &question.at;
    let path = at.path();
    let verb = question.action.verb();
    let things = format!("{}s", at.holds().noun());
    let words = match question.action {
        Action::View | Action::RenameFolder | Action::DeleteFolder => format!("{verb} {path}"),
        Action::TakeOffline if at.is_folder() => format!("take {things} offline in {path}"),
        Action::EditImage if at.is_folder() => format!("change {things} in {path}"),
        Action::Move | Action::Copy if at.is_folder() => format!("{verb} {things} from {path}"),
        Action::Delete | Action::Rename | Action::Unlock if at.is_folder() => {
            format!("{verb} {things} in {path}")
        }
        Action::Upload => format!("upload to {path}"),
        _ if at.is_folder() => format!("{verb} in {path}"),
        Action::TakeOffline => format!("take {path} offline"),
        Action::EditImage => format!("change {path}"),
        Action::RequestPublication => format!("{verb} of {path}"),
        _ => format!("{verb} {path}"),
    };
    match &question.target {
        Some(target) => format!("{words} to {}", target.path()),
        None => words,
    }
}

impl Presenter<'_> {
    /// The subject of a sentence, such as "News Author" or "Members of news-authors".
    pub(super) fn person(self, principal: &Principal) -> String {
        if principal.kind == ItemKind::Group {
            return format!("Members of {}", principal.name);
        }
        let user = self.model.users.named(&principal.name);
        let full_name = user.map(|user| user.full_name()).unwrap_or_default();
        if full_name.trim().is_empty() {
            principal.name.to_string()
        } else {
            full_name
        }
    }
}

pub(super) fn caveat_about_workflows(own: &[OwnWorkflow<'_>]) -> Option<String> {
    let mut parts = Vec::new();
    for same_class in group_by_key(own, |workflow| workflow.class) {
        let first = same_class[0];
        let class = first.class.and_then(|class| class.rsplit('.').next());
        let mut part = class.unwrap_or("SCXML").to_owned();
        let types: Option<Vec<_>> = same_class.iter().map(|each| each.only_for).collect();
        if let Some(types) = types {
            part += &format!(" for {}", in_a_row(&types, "and"));
        }
        parts.push(format!("{part} ({})", first.place));
    }
    (!parts.is_empty()).then(|| {
        format!(
            "This project has its own workflow code, which may allow more or less: {}.",
            parts.join(", ")
        )
    })
}
