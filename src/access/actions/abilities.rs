//! All that someone can do in one folder, and the short phrase for it that every screen uses.

use super::action::{Action, ActionSet, Holds};
use crate::model::Verdict;

const HANDLING: ActionSet =
    ActionSet::of(&[Action::Delete, Action::Rename, Action::Move, Action::Copy]);
const ON_FOLDERS: ActionSet = ActionSet::of(&[
    Action::AddFolder,
    Action::RenameFolder,
    Action::DeleteFolder,
]);

/// What someone can do in a folder, or with one document.
///
/// In a folder, `View` and the other actions on documents are about an ordinary document or image
/// in it. `Move` and `Copy` leave out what the target folder needs.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Abilities {
    pub sure: ActionSet,
    /// If every condition holds. It includes `sure`.
    pub possible: ActionSet,
    /// Whether the folder itself can be read.
    pub can_browse: Verdict,
    pub holds: Holds,
}

impl Abilities {
    pub fn verdict(self, action: Action) -> Verdict {
        if self.sure.contains(action) {
            Verdict::Yes
        } else if self.possible.contains(action) {
            Verdict::Maybe
        } else {
            Verdict::No
        }
    }

    pub fn is_nothing(self) -> bool {
        self.possible.is_empty() && self.can_browse == Verdict::No
    }

    /// Such as "Can edit and publish", "Can only browse through" or "No access".
    pub fn phrase(self) -> String {
        let sure = self.sure.verbs(self.holds);
        let doubtful = self.possible - self.sure;
        if doubtful.is_empty() {
            return match self.can_browse {
                _ if !self.sure.is_empty() => format!("Can {sure}"),
                Verdict::Yes => "Can only browse through".to_owned(),
                Verdict::Maybe => "May be able to browse through".to_owned(),
                Verdict::No => "No access".to_owned(),
            };
        }
        let doubtful = self.on_conditions(doubtful);
        if self.sure.is_empty() {
            format!("Can {doubtful}")
        } else {
            format!("Can {sure}; can {doubtful}")
        }
    }

    fn on_conditions(self, actions: ActionSet) -> String {
        let verbs = actions.verbs(self.holds);
        format!("{verbs}, depending on the {}", self.holds.noun())
    }
}

impl ActionSet {
    /// Such as "edit and publish". Actions that go without saying are left out.
    pub fn verbs(self, holds: Holds) -> String {
        self.in_words(holds, Action::verb, "manage folders")
    }

    /// Such as "editing and publishing".
    pub fn gerunds(self, holds: Holds) -> String {
        self.in_words(holds, Action::gerund, "managing folders")
    }

    fn in_words(self, holds: Holds, word: fn(Action) -> &'static str, on_folders: &str) -> String {
        let named = self.without_implied();
        let manages_folders = (named & ON_FOLDERS).len() > 1;
        let mut words = Vec::new();
        for action in named.iter() {
            if action == Action::EditImage && holds == Holds::Assets {
                words.push(word(action).replace("images", "assets"));
            } else if !(manages_folders && ON_FOLDERS.contains(action)) {
                words.push(word(action).to_owned());
            }
        }
        if manages_folders {
            words.push(on_folders.to_owned());
        }
        match &words[..] {
            [first @ .., last] if !first.is_empty() => format!("{} and {last}", first.join(", ")),
            _ => words.concat(),
        }
    }

    /// Those who edit can usually also delete, move and add folders, so a phrase need not say so.
    fn without_implied(self) -> Self {
        let mut named = self;
        if self.contains(Action::Edit) || self.contains(Action::Upload) {
            let usual = Self::of(&[Action::RequestPublication, Action::AddDocument]);
            named = named - usual - HANDLING - ON_FOLDERS;
        }
        if self.contains(Action::Publish) {
            named = named - Self::of(&[Action::RequestPublication, Action::TakeOffline]);
        }
        if self & HANDLING == HANDLING {
            named = named - Self::of(&[Action::Rename, Action::Copy]);
        }
        let besides_viewing = named - Self::of(&[Action::View]);
        let is_only_on_folders =
            (besides_viewing - ON_FOLDERS - Self::of(&[Action::AddDocument])).is_empty();
        if is_only_on_folders {
            named
        } else {
            besides_viewing
        }
    }
}
