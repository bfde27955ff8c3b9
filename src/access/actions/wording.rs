//! Reads the name of an action, and puts a question about it into words.

use itertools::Itertools;

use super::action::{Action, Holds};
use super::at::ActionsAt;
use super::question::ActionQuestion;
use crate::hcm::NodePath;
use crate::model::names::nearest;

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

impl Action {
    /// The error names the action that was probably meant.
    pub fn parse(text: &str) -> Result<Self, String> {
        if let Some(action) = Self::from_name(text) {
            return Ok(action);
        }
        let names = || Self::ALL.into_iter().map(Self::name);
        let synonym = SYNONYMS.iter().find(|(word, _)| *word == text);
        let meant = synonym.map(|(_, action)| action.name());
        Err(match meant.or_else(|| nearest(text, names())) {
            Some(meant) => format!("there is no action {text}; did you mean {meant}?"),
            None => format!(
                "there is no action {text}; the actions are {}",
                names().join(", ")
            ),
        })
    }
}

impl ActionsAt<'_> {
    /// Such as "a folder of images".
    pub fn what_it_is(&self) -> String {
        match self.holds() {
            Holds::Other => "no folder or document of the CMS".to_owned(),
            holds if self.is_folder() => format!("a folder of {}s", holds.noun()),
            Holds::Documents => "a document".to_owned(),
            holds => format!("an {}", holds.noun()),
        }
    }
}

impl ActionQuestion<'_> {
    /// What follows "can", such as "publish in /content/documents/news".
    pub fn doing(&self) -> String {
        let at = &self.at;
        let path = at.path();
        let verb = self.action.verb();
        let things = format!("{}s", at.holds().noun());
        let words = match self.action {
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
        match &self.target {
            Some(target) => format!("{words} to {}", target.path()),
            None => words,
        }
    }

    /// `None` if the action exists at the path.
    pub fn why_it_does_not_apply(&self, is_known: impl Fn(&NodePath) -> bool) -> Option<String> {
        if self.at.applicable().contains(self.action) {
            return None;
        }
        Some(format!(
            "{} does not apply to {}, which is {}; {}",
            self.action.name(),
            self.at.path(),
            self.at.what_it_is(),
            self.what_to_ask_instead(is_known)
        ))
    }

    fn what_to_ask_instead(&self, is_known: impl Fn(&NodePath) -> bool) -> String {
        let at = &self.at;
        let in_documents = at.path().relative_to("/content/documents");
        if let Some(relative) = in_documents
            && matches!(self.action, Action::Upload | Action::EditImage)
        {
            let gallery = NodePath::new("/content/gallery");
            let twin = Some(gallery.join(relative)).filter(is_known);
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
}
