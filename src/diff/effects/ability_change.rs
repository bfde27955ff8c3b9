//! What someone can do on one side of a change and not on the other.

use crate::access::{ActionSet, Holds};
use crate::hcm::NodePath;
use crate::model::ItemKind;

/// Groups, or users, who gain and lose the same.
#[derive(Debug)]
pub struct AbilityChange<'d> {
    pub kind: ItemKind,
    pub names: Vec<&'d str>,
    pub gained: AbilityList,
    pub lost: AbilityList,
}

#[derive(Debug, Default)]
pub struct AbilityChanges<'d> {
    /// Groups come first. A user who changes only along with a group of theirs is not listed.
    pub changes: Vec<AbilityChange<'d>>,
    /// How many more groups and users may be affected.
    pub skipped_holders: usize,
}

#[derive(Debug, Clone, Default, PartialEq, Eq, Hash)]
pub struct AbilityList {
    pub cms_login: bool,
    pub console_login: bool,
    pub administrative_userroles: Vec<&'static str>,
    /// Parents come first.
    pub folders: Vec<FolderActions>,
    /// By the names that `features` gives them.
    pub menus: Vec<String>,
}

impl AbilityList {
    pub fn is_empty(&self) -> bool {
        *self == Self::default()
    }
}

/// Actions at and below a folder.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct FolderActions {
    pub path: NodePath,
    pub holds: Holds,
    pub sure: ActionSet,
    /// These depend on the document.
    pub conditional: ActionSet,
    /// The folders below it of which this is not true.
    pub exceptions: Vec<NodePath>,
}
