//! What a row of a screen stands for.

use std::hash::{Hash, Hasher};
use std::path::PathBuf;
use std::sync::Arc;

use super::content::ContentRow;
use super::section::Section;
use crate::check::Finding;
use crate::edit::NodeRef;
use crate::hcm::{ModuleId, Name};
use crate::model::ItemKind;

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Row {
    Section(Section),
    /// A user, group, userrole, role or domain, on its own screen.
    Item(ItemKind, Name),
    /// A rule, facet rule or authrole, below its domain.
    DomainPart(Arc<NodeRef>),
    /// The heading of a list, such as the members of a group.
    List(Arc<List>),
    /// An item as a list names it. It may not exist.
    Reference(Arc<List>, ItemKind, Name),
    Privilege(Arc<List>, Name),
    /// A part of the CMS, in the list of a user.
    Feature(Arc<List>, Name),
    /// An authrole, below someone whom it binds.
    Permission(Arc<NodeRef>),
    Problem(Problem),
    SystemOverview,
    Module(ModuleId),
    File(ModuleId, PathBuf),
    Content(ContentRow),
}

impl Row {
    pub fn domain_part(node: NodeRef) -> Self {
        Self::DomainPart(Arc::new(node))
    }

    pub fn starts_open(&self) -> bool {
        if let Self::Content(row) = self {
            return row.starts_open();
        }
        matches!(self, Self::Section(_))
    }

    pub fn is_heading(&self) -> bool {
        matches!(self, Self::Section(_) | Self::SystemOverview)
    }

    /// Whether no row of this sort ever unfolds.
    pub fn is_leaf(&self) -> bool {
        if let Self::Problem(problem) = self {
            return !problem.is_folded();
        }
        matches!(
            self,
            Self::Privilege(..) | Self::Feature(..) | Self::File(..)
        )
    }

    /// Whether its label is a sentence, which takes more lines where a name would be shortened.
    pub fn wraps(&self) -> bool {
        match self {
            Self::DomainPart(node) => matches!(**node, NodeRef::Facet { .. }),
            other => matches!(
                other,
                Self::Problem(_) | Self::Permission(_) | Self::Feature(..)
            ),
        }
    }

    pub fn can_be_marked(&self) -> bool {
        match self {
            Self::Item(..)
            | Self::DomainPart(_)
            | Self::Reference(..)
            | Self::Privilege(..)
            | Self::Feature(..)
            | Self::Problem(_) => true,
            Self::Section(_)
            | Self::List(_)
            | Self::Permission(_)
            | Self::SystemOverview
            | Self::Module(_)
            | Self::File(..)
            | Self::Content(_) => false,
        }
    }

    /// Where Enter leads from a row that refers to a node elsewhere.
    pub fn destination(&self) -> Option<NodeRef> {
        match self {
            Self::Reference(_, kind, name) => Some(NodeRef::item(*kind, name)),
            Self::Permission(authrole) => Some(NodeRef::clone(authrole)),
            Self::Problem(problem) if problem.is_folded() => None,
            Self::Problem(problem) => problem.first().node.clone().map(NodeRef::Node),
            Self::Section(_)
            | Self::Item(..)
            | Self::DomainPart(_)
            | Self::List(_)
            | Self::Privilege(..)
            | Self::Feature(..)
            | Self::SystemOverview
            | Self::Module(_)
            | Self::File(..)
            | Self::Content(_) => None,
        }
    }

    /// The node that the row is, as opposed to one that it only refers to.
    pub fn node(&self) -> Option<NodeRef> {
        if let Self::Item(kind, name) = self {
            Some(NodeRef::Item(*kind, name.clone()))
        } else if let Self::DomainPart(node) = self {
            Some(NodeRef::clone(node))
        } else {
            None
        }
    }

    /// Empty unless the row is a problem.
    pub fn findings(&self) -> &[Arc<Finding>] {
        let Self::Problem(problem) = self else {
            return &[];
        };
        &problem.findings
    }

    /// The list that the row heads or is in.
    pub fn list(&self) -> Option<&List> {
        let (Self::List(list)
        | Self::Reference(list, ..)
        | Self::Privilege(list, _)
        | Self::Feature(list, _)) = self
        else {
            return None;
        };
        Some(list)
    }

    /// The item whose name the row shows.
    pub fn named_item(&self) -> Option<(ItemKind, &Name)> {
        let (Self::Item(kind, name) | Self::Reference(_, kind, name)) = self else {
            return None;
        };
        Some((*kind, name))
    }

    /// The item whose name the row shows, or else the one whose list it belongs to.
    pub fn nearest_item(&self) -> Option<(ItemKind, &Name)> {
        self.named_item().or_else(|| self.list()?.owning_item())
    }
}

/// A list that belongs to a node, such as the members of one group.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct List {
    pub owner: NodeRef,
    pub kind: ListKind,
}

impl List {
    pub(super) fn new(owner: NodeRef, kind: ListKind) -> Arc<Self> {
        Arc::new(Self { owner, kind })
    }

    /// `None` for the list of an authrole.
    pub(super) fn owning_item(&self) -> Option<(ItemKind, &Name)> {
        let NodeRef::Item(kind, name) = &self.owner else {
            return None;
        };
        Some((*kind, name))
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum ListKind {
    Groups,
    Members,
    /// The userroles that the owner lists, or has through a group.
    Userroles,
    /// The userroles that the owner has only because another one implies them.
    ImpliedUserroles,
    ImpliedBy,
    Holders,
    Permissions,
    /// The permissions of a user that all users have. They lie folded below the others.
    CommonPermissions,
    Features,
    Rules,
    Authroles,
    /// The userrole, groups and users of an authrole.
    Bindings,
    Privileges,
    Roles,
}

impl ListKind {
    /// The lists that an item unfolds to.
    pub(super) fn all_of(kind: ItemKind) -> &'static [Self] {
        match kind {
            ItemKind::User => &[
                Self::Groups,
                Self::Userroles,
                Self::Permissions,
                Self::Features,
            ],
            ItemKind::Group => &[Self::Members, Self::Userroles, Self::Permissions],
            ItemKind::Userrole => &[
                Self::Userroles,
                Self::ImpliedBy,
                Self::Holders,
                Self::Permissions,
            ],
            ItemKind::Role => &[Self::Privileges, Self::Roles],
            ItemKind::Domain => &[Self::Rules, Self::Authroles],
        }
    }

    /// The kind whose screen must be open to look inside, besides that of the owner.
    pub(super) fn required_kind(self) -> Option<ItemKind> {
        match self {
            Self::Groups => Some(ItemKind::Group),
            Self::Members => Some(ItemKind::User),
            Self::Userroles | Self::ImpliedUserroles | Self::ImpliedBy => Some(ItemKind::Userrole),
            Self::Permissions | Self::CommonPermissions => Some(ItemKind::Domain),
            Self::Holders
            | Self::Features
            | Self::Rules
            | Self::Authroles
            | Self::Bindings
            | Self::Privileges
            | Self::Roles => None,
        }
    }

    /// Whether it lists userroles that the owner has. Each of those unfolds to what it implies.
    pub(super) fn lists_held_userroles(self) -> bool {
        matches!(self, Self::Userroles | Self::ImpliedUserroles)
    }
}

/// One finding, or several alike that are folded into one row. There is never none.
#[derive(Debug, Clone)]
pub struct Problem {
    pub findings: Arc<[Arc<Finding>]>,
}

impl Problem {
    pub(super) fn first(&self) -> &Finding {
        &self.findings[0]
    }

    pub(super) fn is_folded(&self) -> bool {
        self.findings.len() > 1
    }
}

/// Line numbers are left out, so that the cursor stays on a problem while its file is edited.
impl PartialEq for Problem {
    fn eq(&self, other: &Self) -> bool {
        self.first().message == other.first().message
            && self.first().location.file == other.first().location.file
            && self.is_folded() == other.is_folded()
    }
}

impl Eq for Problem {}

impl Hash for Problem {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.first().message.hash(state);
    }
}
