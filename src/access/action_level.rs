//! What someone can do in a folder or with a document, summed up as the most that they can do.

use super::actions::{Abilities, Action, ActionsAt, Holds};
use super::holder::Holder;
use super::level::{Level, LevelRange};
use crate::model::Verdict;

/// Someone's access at a folder or a document.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct FolderAccess {
    /// On the node itself, which says little about the documents or images in it.
    pub levels: LevelRange,
    pub abilities: Abilities,
    /// Whether they can change the documents or images without a workflow.
    pub writes_directly: Verdict,
    /// Otherwise it is one document, image or asset.
    pub is_folder: bool,
}

/// The most that someone can do, in rising order.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum ActionLevel {
    #[default]
    NoAccess,
    /// Sees the folder, but nothing that is in it apart from the way to other folders.
    Browse,
    View,
    /// Has write privileges, for which the CMS offers no action.
    Write,
    /// Has some action, such as adding folders or deleting, but can neither edit nor upload.
    Organise,
    /// Has `hippo:author` on a node to which no action of the CMS applies.
    AuthorRights,
    /// As `AuthorRights`, with `hippo:editor`.
    EditorRights,
    Edit,
    Upload,
    Publish,
    FullControl,
}

/// The most that someone can do for certain, and the most that they may be able to do.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ActionLevelRange {
    pub sure: ActionLevel,
    /// Never less than `sure`.
    pub possible: ActionLevel,
}

impl ActionLevelRange {
    pub fn is_conditional(self) -> bool {
        self.possible > self.sure
    }
}

impl Abilities {
    /// Whether one of the actions changes what a site shows.
    pub fn changes_the_site(self) -> Verdict {
        let actions = [Action::Publish, Action::Upload, Action::EditImage];
        Verdict::any(actions.map(|action| self.verdict(action)))
    }
}

impl ActionLevel {
    /// For a node to which no action of the CMS applies.
    fn of_other_node(level: Level) -> Self {
        match level {
            Level::None => Self::NoAccess,
            Level::SeesFolder => Self::Browse,
            Level::Read => Self::View,
            Level::Write => Self::Write,
            Level::Author => Self::AuthorRights,
            Level::Editor => Self::EditorRights,
            Level::Admin => Self::FullControl,
        }
    }
}

impl FolderAccess {
    pub(super) fn of(holder: &Holder<'_>, levels: LevelRange, actions: &ActionsAt<'_>) -> Self {
        let abilities = actions.abilities(holder);
        let writes_directly = if abilities.is_nothing() {
            Verdict::No
        } else {
            actions.writes_directly(holder)
        };
        Self {
            levels,
            abilities,
            writes_directly,
            is_folder: actions.is_folder(),
        }
    }

    pub fn has_actions(self) -> bool {
        self.abilities.holds != Holds::Other
    }

    pub fn action_levels(self) -> ActionLevelRange {
        let sure = self.action_level(Verdict::Yes, self.levels.sure);
        let possible = self.action_level(Verdict::Maybe, self.levels.possible);
        ActionLevelRange {
            sure,
            possible: possible.max(sure),
        }
    }

    /// For a document. In a folder that someone only browses, no access goes without saying.
    pub(super) fn differs_from_its_folder(self, at_folder: Self) -> bool {
        let for_documents = |access: Self| {
            let ActionLevelRange { sure, possible } = access.action_levels();
            [sure, possible].map(|level| level.max(ActionLevel::Browse))
        };
        for_documents(self) != for_documents(at_folder)
    }

    /// The most that is reached with at least this certainty.
    fn action_level(self, certainty: Verdict, level: Level) -> ActionLevel {
        if !self.has_actions() {
            return ActionLevel::of_other_node(level);
        }
        let can = |action| self.abilities.verdict(action) >= certainty;
        let writes_directly = self.writes_directly >= certainty;
        let changes_the_site = self.abilities.changes_the_site() >= certainty;
        let mut other_actions = Action::ALL.into_iter().filter(|it| *it != Action::View);
        if changes_the_site && writes_directly && level == Level::Admin {
            ActionLevel::FullControl
        } else if can(Action::Publish) {
            ActionLevel::Publish
        } else if can(Action::Upload) {
            ActionLevel::Upload
        } else if can(Action::Edit) || can(Action::EditImage) {
            ActionLevel::Edit
        } else if other_actions.any(can) {
            ActionLevel::Organise
        } else if writes_directly {
            ActionLevel::Write
        } else if can(Action::View) {
            ActionLevel::View
        } else if self.is_folder && level > Level::None {
            ActionLevel::Browse
        } else {
            ActionLevel::NoAccess
        }
    }
}
