//! The things that a person does in the CMS, and sets of them.

use std::ops::{BitAnd, BitOr, Sub};

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Action {
    View,
    Edit,
    RequestPublication,
    Publish,
    TakeOffline,
    Upload,
    EditImage,
    Delete,
    Rename,
    Move,
    Copy,
    Unlock,
    AddDocument,
    AddFolder,
    RenameFolder,
    DeleteFolder,
}

/// What a folder is for.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Holds {
    #[default]
    Documents,
    Images,
    Assets,
    /// Nodes that are not content. They can only be viewed.
    Other,
}

impl Holds {
    /// One of the things in such a folder.
    pub fn noun(self) -> &'static str {
        match self {
            Self::Documents => "document",
            Self::Images => "image",
            Self::Assets => "asset",
            Self::Other => "node",
        }
    }
}

struct Words {
    name: &'static str,
    verb: &'static str,
    gerund: &'static str,
}

impl Action {
    pub const ALL: [Self; 16] = [
        Self::View,
        Self::Edit,
        Self::RequestPublication,
        Self::Publish,
        Self::TakeOffline,
        Self::Upload,
        Self::EditImage,
        Self::Delete,
        Self::Rename,
        Self::Move,
        Self::Copy,
        Self::Unlock,
        Self::AddDocument,
        Self::AddFolder,
        Self::RenameFolder,
        Self::DeleteFolder,
    ];

    fn words(self) -> Words {
        let (name, verb, gerund) = match self {
            Self::View => ("view", "view", "viewing"),
            Self::Edit => ("edit", "edit", "editing"),
            Self::RequestPublication => (
                "request-publication",
                "request publication",
                "requesting publication",
            ),
            Self::Publish => ("publish", "publish", "publishing"),
            Self::TakeOffline => ("take-offline", "take offline", "taking offline"),
            Self::Upload => ("upload", "upload", "uploading"),
            Self::EditImage => ("edit-image", "change images", "changing images"),
            Self::Delete => ("delete", "delete", "deleting"),
            Self::Rename => ("rename", "rename", "renaming"),
            Self::Move => ("move", "move", "moving"),
            Self::Copy => ("copy", "copy", "copying"),
            Self::Unlock => ("unlock", "unlock", "unlocking"),
            Self::AddDocument => ("add-document", "add documents", "adding documents"),
            Self::AddFolder => ("add-folder", "add folders", "adding folders"),
            Self::RenameFolder => ("rename-folder", "rename the folder", "renaming the folder"),
            Self::DeleteFolder => ("delete-folder", "delete the folder", "deleting the folder"),
        };
        Words { name, verb, gerund }
    }

    /// As it is written on the command line and in JSON.
    pub fn name(self) -> &'static str {
        self.words().name
    }

    pub fn from_name(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|action| action.name() == name)
    }

    /// What follows "can".
    pub fn verb(self) -> &'static str {
        self.words().verb
    }

    pub fn gerund(self) -> &'static str {
        self.words().gerund
    }

    /// Whether it puts something into another folder.
    pub fn has_target(self) -> bool {
        matches!(self, Self::Move | Self::Copy)
    }

    const fn bit(self) -> u16 {
        1 << self as u16
    }
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ActionSet(u16);

impl ActionSet {
    pub const fn of(mut actions: &[Action]) -> Self {
        let mut bits = 0;
        while let [first, rest @ ..] = actions {
            bits |= first.bit();
            actions = rest;
        }
        Self(bits)
    }

    pub fn contains(self, action: Action) -> bool {
        self.0 & action.bit() != 0
    }

    pub fn insert(&mut self, action: Action) {
        self.0 |= action.bit();
    }

    pub fn is_empty(self) -> bool {
        self.0 == 0
    }

    pub fn len(self) -> usize {
        self.0.count_ones() as usize
    }

    /// In the order of `Action::ALL`.
    pub fn iter(self) -> impl Iterator<Item = Action> {
        let all = Action::ALL.into_iter();
        all.filter(move |action| self.contains(*action))
    }
}

impl FromIterator<Action> for ActionSet {
    fn from_iter<I: IntoIterator<Item = Action>>(actions: I) -> Self {
        let mut set = Self::default();
        for action in actions {
            set.insert(action);
        }
        set
    }
}

impl BitOr for ActionSet {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

impl BitAnd for ActionSet {
    type Output = Self;

    fn bitand(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }
}

impl Sub for ActionSet {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        Self(self.0 & !other.0)
    }
}
