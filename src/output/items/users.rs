//! The table of users, for `user list` and the Users screen: its columns, its order and its cells.

use std::str::FromStr;

use itertools::Itertools;

use super::list::PENDING_NOTE;
use crate::hcm::Name;
use crate::model::names::nearest;
use crate::model::{Item, ItemKind, LastLogin, prop};
use crate::output::csv::to_csv;
use crate::output::json::{ListedUserJson, strings};
use crate::output::{Line, Presenter, Sheet, Tone};
use crate::session::Result;

const CSV_COLUMNS: [&str; 14] = [
    "name",
    "first_name",
    "last_name",
    "email",
    "active",
    "system",
    "external",
    "ships",
    "groups",
    "userroles",
    "effective_userroles",
    "provider",
    "pending",
    "last_login",
];

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum UserColumn {
    #[default]
    User,
    Name,
    Status,
    Groups,
    LastLogin,
}

impl UserColumn {
    pub const ALL: [Self; 5] = [
        Self::User,
        Self::Name,
        Self::Status,
        Self::Groups,
        Self::LastLogin,
    ];

    pub fn title(self) -> &'static str {
        match self {
            Self::User => "User",
            Self::Name => "Name",
            Self::Status => "Status",
            Self::Groups => "Groups",
            Self::LastLogin => "Last login",
        }
    }

    /// As `--sort` takes it.
    fn argument(self) -> String {
        self.title().to_lowercase().replace(' ', "-")
    }
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct UserOrder {
    pub column: UserColumn,
    pub is_reversed: bool,
}

impl UserOrder {
    /// Such as "Last login, newest first".
    pub fn in_words(self) -> String {
        let direction = match (self.column, self.is_reversed) {
            (UserColumn::LastLogin, false) => "oldest first",
            (UserColumn::LastLogin, true) => "newest first",
            (_, false) => "A to Z",
            (_, true) => "Z to A",
        };
        format!("{}, {direction}", self.column.title())
    }
}

impl FromStr for UserOrder {
    type Err = String;

    fn from_str(text: &str) -> std::result::Result<Self, String> {
        let unsigned = text.strip_prefix('-').unwrap_or(text);
        let wanted = unsigned.to_lowercase().replace([' ', '_'], "-");
        let arguments = UserColumn::ALL.map(UserColumn::argument);
        if let Some(position) = arguments.iter().position(|argument| *argument == wanted) {
            return Ok(Self {
                column: UserColumn::ALL[position],
                is_reversed: unsigned != text,
            });
        }
        let advice = match nearest(&wanted, arguments.iter().map(String::as_str)) {
            Some(meant) => format!("did you mean {meant}?"),
            None => format!("the columns are {}", arguments.join(", ")),
        };
        Err(format!("there is no column {unsigned}; {advice}"))
    }
}

#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum SortKey {
    Position(usize),
    Text(String),
    Login(LastLogin),
}

/// One row of the table.
pub struct UserCells {
    pub user: Name,
    pub name: String,
    /// Such as "active" and "system". With server data, the first is what is true there today.
    pub status_words: Vec<String>,
    /// Such as "to be deactivated".
    pub pending_label: Option<&'static str>,
    /// Without the groups that only list `*`. `None` if the Groups screen is locked.
    pub groups: Option<Vec<Name>>,
    pub last_login: LastLogin,
}

impl UserCells {
    pub fn status(&self) -> Line {
        let words = Line::from(self.status_words.join(", "));
        match self.pending_label {
            Some(label) => words.and(Tone::Plain, ", ").and(Tone::Warn, label),
            None => words,
        }
    }
}

impl Presenter<'_> {
    pub fn user_cells(self, user: &Item) -> UserCells {
        let groups = self.gated.groups_naming(&user.name).into_iter();
        let groups = groups.map(|group| group.name.clone()).collect();
        UserCells {
            user: user.name.clone(),
            name: user.full_name(),
            status_words: self.user_status_words(user),
            pending_label: self.gated.pending_label(ItemKind::User, &user.name),
            groups: self.gated.sees(ItemKind::Group).then_some(groups),
            last_login: self.gated.last_login(&user.name),
        }
    }

    /// Never says "inactive" of someone who can still log in, nor "active" before an account exists.
    fn user_status_words(self, user: &Item) -> Vec<String> {
        let is_new = self.gated.is_created_at_release(&user.name);
        let is_active = self.gated.is_active_now(&user.name);
        let activity = match is_active.unwrap_or(user.is_active()) {
            _ if is_new => "new",
            true => "active",
            false => "inactive",
        };
        let mut words = vec![activity.to_owned()];
        let has_own_provider = user.provider() != "internal";
        for word in self.status_words(ItemKind::User, user) {
            if word != "inactive" && !(word == "external" && has_own_provider) {
                words.push(word.to_owned());
            }
        }
        if has_own_provider {
            words.push(format!("from {}", user.provider()));
        }
        words
    }

    /// The positions of all users in `gated.items`. Users with equal cells stay in order of user,
    /// and empty cells come last in both directions.
    pub fn user_positions_in(self, order: UserOrder) -> Result<Vec<usize>> {
        self.gated.require(&[ItemKind::User])?;
        if order.column == UserColumn::Groups {
            self.gated.require(&[ItemKind::Group])?;
        }
        let mut filled = Vec::new();
        let mut empty = Vec::new();
        for (position, user) in self.model.users.iter().enumerate() {
            match self.sort_key(order.column, position, user) {
                SortKey::Text(text) if text.is_empty() => empty.push(position),
                SortKey::Login(LastLogin::NotKnown) => empty.push(position),
                key => filled.push((key, position)),
            }
        }
        if order.is_reversed {
            filled.sort_by(|(one, _), (other, _)| other.cmp(one));
        } else {
            filled.sort();
        }
        let filled = filled.into_iter().map(|(_, position)| position);
        Ok(filled.chain(empty).collect())
    }

    fn sort_key(self, column: UserColumn, position: usize, user: &Item) -> SortKey {
        match column {
            UserColumn::User => SortKey::Position(position),
            UserColumn::Name => SortKey::Text(user.full_name().to_lowercase()),
            UserColumn::Status => SortKey::Text(self.user_cells(user).status().plain()),
            UserColumn::Groups => {
                let groups = self.gated.groups_naming(&user.name).into_iter();
                SortKey::Text(groups.map(|group| group.name.to_lowercase()).join(" "))
            }
            UserColumn::LastLogin => SortKey::Login(self.gated.last_login(&user.name)),
        }
    }

    /// The column for the last login is left out if none is known.
    pub fn users_sheet(self, users: &[&Item]) -> Result<Sheet> {
        self.gated.require(&[ItemKind::User])?;
        let mut sheet = Sheet::default();
        if users.is_empty() {
            sheet.text("No user matches.");
            return Ok(sheet);
        }
        let knows_logins = self.gated.knows_logins();
        sheet.header_row(if knows_logins {
            &["USER", "NAME", "STATUS", "LAST LOGIN", "GROUPS"]
        } else {
            &["USER", "NAME", "STATUS", "GROUPS"]
        });
        let mut has_pending = false;
        for user in users {
            let cells = self.user_cells(user);
            has_pending |= cells.pending_label.is_some();
            let mut row = vec![
                Line::from(&cells.user),
                Line::from(&cells.name),
                cells.status(),
            ];
            if knows_logins {
                row.push(cells.last_login.cell().into());
            }
            // The groups come last, because only the last column wraps.
            row.push(cells.groups.unwrap_or_default().join(", ").into());
            sheet.row_at(0, row);
        }
        if has_pending {
            sheet.gap().text(Tone::Faint.of(PENDING_NOTE));
        }
        Ok(sheet)
    }

    pub fn users_json(self, users: &[&Item]) -> Result<Vec<ListedUserJson>> {
        let gated = self.gated;
        gated.require(&[ItemKind::User])?;
        let mut entries = Vec::new();
        for user in users {
            let groups = gated.groups_of(&user.name).into_iter();
            let groups = strings(groups.map(|group| &group.name));
            let userroles = self.visible_names(user, prop::USERROLES);
            entries.push(ListedUserJson {
                item: self.item_json(ItemKind::User, user),
                groups: gated.sees(ItemKind::Group).then_some(groups),
                userroles: gated.sees(ItemKind::Userrole).then_some(userroles),
                provider: user.provider().to_owned(),
                pending: gated.is_pending(ItemKind::User, &user.name),
                last_login: gated.last_login(&user.name).rfc3339(),
            });
        }
        Ok(entries)
    }

    pub fn users_csv(self, users: &[&Item]) -> Result<String> {
        let gated = self.gated;
        gated.require(&[ItemKind::User, ItemKind::Group, ItemKind::Userrole])?;
        let mut rows = Vec::new();
        for user in users {
            let text = |property| user.node.text(property).unwrap_or_default().to_owned();
            let subject = self.model.subject(ItemKind::User, &user.name);
            let effective = self.model.effective_userroles(&subject);
            rows.push(vec![
                user.name.to_string(),
                text(prop::FIRST_NAME),
                text(prop::LAST_NAME),
                text(prop::EMAIL),
                user.is_active().to_string(),
                user.is_system().to_string(),
                user.is_external().to_string(),
                self.ships(&user.node).to_string(),
                subject.groups.iter().map(|group| &group.name).join("; "),
                user.distinct_names(prop::USERROLES).join("; "),
                effective.map(|userrole| &userrole.name).join("; "),
                user.provider().to_owned(),
                gated.is_pending(ItemKind::User, &user.name).to_string(),
                gated.last_login(&user.name).rfc3339().unwrap_or_default(),
            ]);
        }
        to_csv(&CSV_COLUMNS, &rows)
    }
}
