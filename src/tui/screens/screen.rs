//! The list of screens, and what sets each apart.

use super::filter::{Filter, RowCounts, TopRows};
use super::{content, items, problems, system, users};
use crate::model::{ItemKind, SystemPanel};
use crate::session::GatedModel;
use crate::tui::rows::{self, Row, ScreenData};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Screen {
    Users,
    Groups,
    Userroles,
    Permissions,
    Problems,
    System,
    Content,
}

impl Screen {
    /// In the order of the tabs.
    pub const ALL: [Self; 7] = [
        Self::Users,
        Self::Groups,
        Self::Userroles,
        Self::Permissions,
        Self::Problems,
        Self::System,
        Self::Content,
    ];

    /// The screen that lists the items of a kind.
    pub fn of(kind: ItemKind) -> Self {
        match kind {
            ItemKind::User => Self::Users,
            ItemKind::Group => Self::Groups,
            ItemKind::Userrole => Self::Userroles,
            ItemKind::Domain | ItemKind::Role => Self::Permissions,
        }
    }

    /// The position in [`Self::ALL`].
    pub fn position(self) -> usize {
        self as usize
    }

    pub fn next(self) -> Self {
        Self::ALL[(self.position() + 1) % Self::ALL.len()]
    }

    pub fn previous(self) -> Self {
        Self::ALL[(self.position() + Self::ALL.len() - 1) % Self::ALL.len()]
    }

    pub fn title(self) -> &'static str {
        match self {
            Self::Users => "Users",
            Self::Groups => "Groups",
            Self::Userroles => "Userroles",
            Self::Permissions => "Permissions",
            Self::Problems => "Problems",
            Self::System => "System",
            Self::Content => "Content",
        }
    }

    /// The kinds of item that it lists, and that can be created on it.
    pub fn kinds(self) -> &'static [ItemKind] {
        match self {
            Self::Users => &[ItemKind::User],
            Self::Groups => &[ItemKind::Group],
            Self::Userroles => &[ItemKind::Userrole],
            Self::Permissions => &[ItemKind::Domain, ItemKind::Role],
            Self::Problems | Self::System | Self::Content => &[],
        }
    }

    /// What the viewer lacks to open it, if it is locked.
    pub fn lock(self, gated: &GatedModel) -> Option<&str> {
        match self {
            Self::Users => gated.lock_on(SystemPanel::Users),
            Self::Groups => gated.lock_on(SystemPanel::Groups),
            Self::Userroles => gated.lock_on(SystemPanel::Userroles),
            Self::Permissions | Self::Content => gated.lock_on(SystemPanel::Permissions),
            // A finding can speak of any kind.
            Self::Problems => ItemKind::ALL
                .iter()
                .find_map(|kind| gated.lock_on_kind(*kind)),
            Self::System => gated.lock_on(SystemPanel::Information),
        }
    }

    pub fn top_rows(self, data: &ScreenData, filter: &Filter) -> TopRows {
        if self.lock(&data.gated).is_some() {
            return TopRows::default();
        }
        match self {
            Self::Users => users::top_rows(data, filter),
            Self::Groups | Self::Userroles | Self::Permissions => {
                items::top_rows(&data.gated, self.kinds(), filter)
            }
            Self::Problems => problems::top_rows(data, filter),
            Self::System => system::top_rows(&data.gated, filter),
            Self::Content => content::top_rows(data, filter),
        }
    }

    /// A filter narrows the top rows and the items of a section, and nothing below them.
    pub fn children_of(row: &Row, data: &ScreenData, filter: &Filter) -> Vec<Row> {
        let mut children = rows::children_of(row, data);
        if matches!(row, Row::Section(_)) {
            children.retain(|child| items::row_passes(child, filter));
        }
        children
    }

    /// The title of its list.
    pub fn caption(self, data: &ScreenData, counts: RowCounts, typed_filter: &str) -> String {
        match self {
            Self::Users => users::caption(data, counts, typed_filter),
            Self::Groups | Self::Userroles | Self::Permissions => {
                counts.caption(self.title(), typed_filter)
            }
            Self::Problems => problems::caption(data, counts, typed_filter),
            Self::System => counts.caption("Modules, in load order", typed_filter),
            Self::Content => content::caption(data, counts, typed_filter),
        }
    }

    /// The number beside its name in the tabs.
    pub fn badge(self, data: &ScreenData) -> Option<usize> {
        if self != Self::Problems {
            return None;
        }
        let problems = problems::count_without_notes(data.findings.as_ref()?);
        (problems > 0).then_some(problems)
    }

    pub fn text_when_empty(self, data: &ScreenData) -> &'static str {
        match self {
            Self::Users | Self::Groups | Self::Userroles | Self::Permissions | Self::System => {
                "This list is empty."
            }
            Self::Problems if data.findings.is_none() => "Checking the project...",
            Self::Problems => "No problems found.",
            Self::Content => "Reading the content...",
        }
    }
}
