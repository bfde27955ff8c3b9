//! What is asked for when someone joins, moves to another team, or leaves, and for many users at once.

use std::sync::Arc;

use super::{Intent, NewPassword, NewValues, NodeRef, PropertyEdit};
use crate::hcm::Name;
use crate::model::ItemKind;
use crate::spreadsheet::Table;
use crate::text::count_of;

const MOST_NAMES_IN_A_SUMMARY: usize = 3;

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum PeopleJob {
    /// Creates a user with the groups, userroles and authroles of a colleague.
    Join {
        user: NewUser,
        colleague: Name,
    },
    Move {
        user: Name,
        to: NewAccess,
    },
    /// Deactivates these users, and takes away every group, userrole and authrole.
    Offboard(Vec<Name>),
    /// Creates and updates the users of a table with the layout of `user_list`.
    Import(Arc<Table>),
    /// Takes away what a table with the layout of `review_sheet` says to remove.
    Review(Arc<Table>),
}

/// What a mover has afterwards.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum NewAccess {
    /// Other groups in the place of some of their own. All else stays.
    Groups { from: Vec<Name>, to: Vec<Name> },
    /// The groups, userroles and authroles of this colleague, and no others.
    Like(Name),
}

/// A user to create.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct NewUser {
    pub name: Name,
    /// The properties of the account, such as the email address and the userroles.
    pub values: NewValues,
    pub groups: Vec<Name>,
    pub password: Option<NewPassword>,
}

impl NewUser {
    pub fn named(name: &str) -> Self {
        Self {
            name: name.into(),
            ..Self::default()
        }
    }

    pub fn intents(&self) -> Vec<Intent> {
        let node = NodeRef::item(ItemKind::User, &self.name);
        let mut intents = vec![Intent::create(node, self.values.clone())];
        if let Some(password) = &self.password {
            intents.push(Intent::SetPassword {
                user: self.name.clone(),
                password: password.clone(),
            });
        }
        intents.extend(Intent::memberships(
            &self.name,
            &self.groups,
            PropertyEdit::Add,
        ));
        intents
    }
}

impl PeopleJob {
    /// A release alone never takes access away, so such a job gets its migration unasked.
    pub fn takes_access_away(&self) -> bool {
        match self {
            Self::Join { .. } | Self::Import(_) => false,
            Self::Move { .. } | Self::Offboard(_) | Self::Review(_) => true,
        }
    }

    pub fn summary(&self) -> String {
        match self {
            Self::Join { user, colleague } => format!("Create user {} like {colleague}", user.name),
            Self::Move {
                user,
                to: NewAccess::Groups { from, to },
            } => {
                let (from, to) = (listed(from, "group"), listed(to, "group"));
                format!("Move {user} from {from} to {to}")
            }
            Self::Move {
                user,
                to: NewAccess::Like(colleague),
            } => format!("Move {user} to the same access as {colleague}"),
            Self::Offboard(users) => format!("Offboard {}", listed(users, "user")),
            Self::Import(table) => format!("Import {}", count_of(table.records.len(), "user")),
            Self::Review(table) => {
                format!("Apply a review of {}", count_of(table.records.len(), "row"))
            }
        }
    }
}

fn listed(names: &[Name], noun: &str) -> String {
    if names.len() > MOST_NAMES_IN_A_SUMMARY {
        count_of(names.len(), noun)
    } else {
        names.join(", ")
    }
}
