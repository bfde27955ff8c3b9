//! Tests every user against the terms of a filter.

use std::cell::OnceCell;

use fixedbitset::FixedBitSet;
use itertools::Itertools;
use jiff::{SignedDuration, Timestamp};

use super::terms::{Condition, KEYWORDS, Status, Term, meant_name, split_terms};
use crate::model::userrole::ADMINISTRATIVE;
use crate::model::{Item, ItemKind, LastLogin, prop};
use crate::session::error::{Error, Result, denied};
use crate::session::gate::gated_model::GatedModel;
use crate::text::count_of;

/// Server data whose newest login is older than this may itself be old.
const LONGEST_QUIET_TIME: SignedDuration = SignedDuration::from_hours(7 * 24);
const MOST_NAMES_IN_A_NOTE: usize = 3;

/// Keeps what is slow to work out, so that the console can search again at each key.
pub struct UserFinder {
    gated: GatedModel,
    /// The notes then name keys, and the words of the console's table.
    is_for_console: bool,
    search_texts: OnceCell<Vec<String>>,
    pending_users: OnceCell<FixedBitSet>,
}

pub struct FoundUsers {
    /// Positions in `gated.items(ItemKind::User)`.
    pub positions: FixedBitSet,
    /// Sentences on what the answer cannot know, or leaves out. They must be shown with it.
    pub notes: Vec<String>,
}

/// The state of one search.
struct Search {
    /// The users who fail no term.
    candidates: FixedBitSet,
    /// The users for whom an `idle:` term cannot be decided.
    without_known_login: FixedBitSet,
    notes: Vec<String>,
}

impl UserFinder {
    pub fn new(gated: &GatedModel) -> Self {
        Self {
            gated: gated.clone(),
            is_for_console: false,
            search_texts: OnceCell::new(),
            pending_users: OnceCell::new(),
        }
    }

    pub fn for_console(gated: &GatedModel) -> Self {
        Self {
            is_for_console: true,
            ..Self::new(gated)
        }
    }

    /// The users for whom all terms hold. A term that is wrong, that needs a locked screen or that
    /// cannot be known is an error.
    pub fn find(&self, typed: &str) -> Result<FoundUsers> {
        self.gated.require(&[ItemKind::User])?;
        let mut search = Search {
            candidates: self.users_where(|_| true),
            without_known_login: self.users_where(|_| false),
            notes: Vec::new(),
        };
        let terms = split_terms(typed);
        let mut with_asked_activity = self.users_where(|_| true);
        let (mut asks_activity, mut asks_idle, mut asks_system) = (false, false, false);
        for term in &terms {
            let mut matching = self.users_matching(term, &mut search)?;
            if term.is_negated {
                matching.toggle_range(..);
            }
            match term.condition() {
                Ok(Condition::Is(Status::Active | Status::Inactive)) => {
                    asks_activity = true;
                    with_asked_activity.intersect_with(&matching);
                    continue;
                }
                Ok(Condition::IdleForDays(_)) => {
                    asks_idle |= !term.is_negated;
                    matching.union_with(&search.without_known_login);
                }
                Ok(Condition::Is(Status::System)) => asks_system = true,
                _ => {}
            }
            search.candidates.intersect_with(&matching);
        }

        let mut notes = search.notes;
        if asks_activity {
            notes.extend(self.note_on_status_today(&search.candidates));
        }
        let mut positions = &search.candidates & &with_asked_activity;
        let undecided = &positions & &search.without_known_login;
        if !undecided.is_clear() {
            let users = self.counted_names(&undecided);
            notes.push(format!("Left out: {users} whose last login is not known."));
            positions.difference_with(&undecided);
        }
        if asks_idle && !asks_system {
            notes.extend(self.note_on_system_users(&positions));
        }
        if asks_idle && self.is_for_console {
            notes.extend(self.note_on_start_of_log(&positions));
        }
        notes.extend(self.note_on_users_not_in_view(&terms));
        let notes = notes.into_iter().unique().collect();
        Ok(FoundUsers { positions, notes })
    }

    fn users(&self) -> &[Item] {
        self.gated.items(ItemKind::User)
    }

    fn users_where(&self, holds: impl Fn(&Item) -> bool) -> FixedBitSet {
        let mut positions = FixedBitSet::with_capacity(self.users().len());
        positions.extend(self.users().iter().positions(holds));
        positions
    }

    /// Without regard to the term's minus.
    fn users_matching(&self, term: &Term, search: &mut Search) -> Result<FixedBitSet> {
        let condition = match term.condition() {
            Ok(condition) => condition,
            Err(message) => return self.users_with_colon_in_name(term, message),
        };
        let model = &self.gated.model;
        match condition {
            Condition::Contains(word) => Ok(self.users_containing(word)),
            Condition::InGroup(name) => {
                let group = self.item_named(term, ItemKind::Group, name)?;
                if model.is_ignored_group(group) {
                    let note = format!("brXM ignores the group {name}, so it has no members.");
                    search.notes.push(note);
                }
                Ok(self.users_where(|user| {
                    let groups = model.groups_of(&user.name);
                    groups.iter().any(|own| own.name == group.name)
                }))
            }
            Condition::HasUserrole(name) => {
                let userrole = self.item_named(term, ItemKind::Userrole, name)?;
                Ok(model.holders_of_userrole(&userrole.name).users)
            }
            Condition::InNoGroup => {
                self.require_screen(term, ItemKind::Group)?;
                Ok(self.users_where(|user| model.groups_naming(&user.name).is_empty()))
            }
            Condition::Is(status) => self.users_with_status(term, status),
            Condition::IdleForDays(days) => self.idle_users(term, days, search),
        }
    }

    /// A user is also found by their real name and their email address.
    fn users_containing(&self, word: &str) -> FixedBitSet {
        let texts = self.search_texts.get_or_init(|| {
            let users = self.users().iter();
            users.map(search_text_of).collect()
        });
        let word = word.to_lowercase();
        let mut positions = FixedBitSet::with_capacity(texts.len());
        positions.extend(texts.iter().positions(|text| text.contains(&word)));
        positions
    }

    /// What looks like an unknown term may be part of a name, such as `ldap:jdoe`.
    fn users_with_colon_in_name(&self, term: &Term, message: String) -> Result<FixedBitSet> {
        if let Some((keyword, _)) = term.keyword_and_value()
            && !KEYWORDS.contains(&keyword.as_str())
        {
            let users = self.users_containing(&term.text);
            if !users.is_clear() {
                return Ok(users);
            }
        }
        Err(Error::Invalid(message))
    }

    fn require_screen(&self, term: &Term, kind: ItemKind) -> Result<()> {
        match self.gated.lock_on_kind(kind) {
            Some(needs) => denied(format!(
                "{} asks about {kind}s, and to see {kind}s you need {needs}",
                term.text
            )),
            None => Ok(()),
        }
    }

    /// Letter case counts only where it tells two names apart.
    fn item_named(&self, term: &Term, kind: ItemKind, name: &str) -> Result<&Item> {
        self.require_screen(term, kind)?;
        let items = self.gated.items(kind);
        let in_any_case = items
            .iter()
            .filter(|item| item.name.eq_ignore_ascii_case(name));
        if let Some(item) = items.named(name).or_else(|| in_any_case.exactly_one().ok()) {
            return Ok(item);
        }
        Err(Error::Invalid(match meant_name(name, items.names()) {
            Some(meant) => format!("there is no {kind} {name}; did you mean {meant}?"),
            None => format!("there is no {kind} {name}"),
        }))
    }

    fn users_with_status(&self, term: &Term, status: Status) -> Result<FixedBitSet> {
        let gated = &self.gated;
        match status {
            Status::Active | Status::Inactive => {
                Ok(self.users_where(|user| user.is_active() == (status == Status::Active)))
            }
            Status::System => Ok(self.users_where(Item::is_system)),
            Status::External => Ok(self.users_where(Item::is_external)),
            Status::Admin => {
                self.require_screen(term, ItemKind::Userrole)?;
                let mut administrators = self.users_where(|_| false);
                for userrole in ADMINISTRATIVE {
                    administrators.union_with(&gated.model.holders_of_userrole(userrole).users);
                }
                Ok(administrators)
            }
            Status::Pending | Status::ServerOnly if !gated.knows_server() => {
                Err(Error::Invalid(format!(
                    "{} cannot be answered from the YAML alone; it needs server data, from --env \
                     or --server",
                    term.text
                )))
            }
            Status::Pending => {
                let is_pending = |user: &Item| gated.is_pending(ItemKind::User, &user.name);
                let pending = || self.users_where(is_pending);
                Ok(self.pending_users.get_or_init(pending).clone())
            }
            Status::ServerOnly => {
                Ok(self.users_where(|user| gated.is_server_only(ItemKind::User, &user.name)))
            }
        }
    }

    /// Such as "2 users (editor, author)".
    fn counted_names(&self, positions: &FixedBitSet) -> String {
        let count = positions.count_ones(..);
        let first = positions.ones().take(MOST_NAMES_IN_A_NOTE);
        let mut names = first
            .map(|position| &self.users()[position].name)
            .join(", ");
        if count > MOST_NAMES_IN_A_NOTE {
            names += &format!(" and {} more", count - MOST_NAMES_IN_A_NOTE);
        }
        format!("{} ({names})", count_of(count, "user"))
    }

    /// Someone who is inactive in this view may still be able to log in.
    fn note_on_status_today(&self, matching_other_terms: &FixedBitSet) -> Option<String> {
        let mut still_active = self.users_where(|user| {
            !user.is_active() && self.gated.is_active_now(&user.name) == Some(true)
        });
        still_active.intersect_with(matching_other_terms);
        if still_active.is_clear() {
            return None;
        }
        let users = self.counted_names(&still_active);
        let advice = if self.is_for_console {
            "Press V to switch the view"
        } else {
            "Add --now to ask about the server now"
        };
        Some(format!(
            "Counted as inactive, but still active on the server now: {users}. {advice}."
        ))
    }

    /// The log has only logins to the CMS, so it cannot tell whether a system user is in use.
    fn note_on_system_users(&self, positions: &FixedBitSet) -> Option<String> {
        let unlogged =
            self.users_where(|user| user.is_system() && self.last_login(user).time().is_none());
        let count = positions.intersection_count(&unlogged);
        (count > 0).then(|| {
            let users = count_of(count, "system user");
            format!("Includes {users}, who never log in to the CMS. Add -is:system to hide them.")
        })
    }

    fn note_on_start_of_log(&self, positions: &FixedBitSet) -> Option<String> {
        let mut logins = positions
            .ones()
            .map(|position| self.last_login(&self.users()[position]));
        let unlogged = logins.find(|login| matches!(login, LastLogin::NoneSince(_)))?;
        Some(format!("\"not in log\": {}.", unlogged.sentence()))
    }

    fn idle_users(&self, term: &Term, days: u16, search: &mut Search) -> Result<FixedBitSet> {
        let logins: Vec<_> = self
            .users()
            .iter()
            .map(|user| self.last_login(user))
            .collect();
        let newest = logins.iter().max().copied().unwrap_or(LastLogin::NotKnown);
        if newest == LastLogin::NotKnown {
            return Err(Error::Invalid(format!(
                "{} cannot be answered, because no logins are known; `xmadmin pull` reads them \
                 from a server",
                term.text
            )));
        }
        let now = Timestamp::now();
        let period_start = now - SignedDuration::from_hours(24 * i64::from(days));
        let mut idle = FixedBitSet::with_capacity(logins.len());
        let mut late_log_start = None;
        for (position, login) in logins.into_iter().enumerate() {
            idle.set(position, login.is_idle_since(period_start));
            match login {
                LastLogin::NotKnown => search.without_known_login.insert(position),
                LastLogin::NoneSince(start) if start > period_start => late_log_start = Some(start),
                LastLogin::NoneSince(_) | LastLogin::At(_) => {}
            }
        }
        if let Some(start) = late_log_start {
            search.notes.push(format!(
                "The server's log only goes back to {}, which is less than {}. Users with no \
                 login since then count as idle.",
                start.strftime("%Y-%m-%d"),
                count_of(days.into(), "day")
            ));
        }
        if let Some(login) = newest.time()
            && now.duration_since(login) > LONGEST_QUIET_TIME
        {
            search.notes.push(format!(
                "The newest login in the server data is from {}. Later logins are not known.",
                login.strftime("%Y-%m-%d")
            ));
        }
        Ok(idle)
    }

    fn last_login(&self, user: &Item) -> LastLogin {
        self.gated.last_login(&user.name)
    }

    /// Only free words can be tested on a user whom this view lacks.
    fn note_on_users_not_in_view(&self, terms: &[Term]) -> Vec<String> {
        self.gated
            .notes_on_items_not_in_view(ItemKind::User, |user| {
                let text = search_text_of(user);
                terms.iter().all(|term| match term.condition() {
                    Ok(Condition::Contains(word)) => {
                        text.contains(&word.to_lowercase()) != term.is_negated
                    }
                    _ => true,
                })
            })
    }
}

fn search_text_of(user: &Item) -> String {
    let mut text = user.name.to_string();
    for property in [prop::FIRST_NAME, prop::LAST_NAME, prop::EMAIL] {
        text.push(' ');
        text.push_str(user.node.text(property).unwrap_or_default());
    }
    text.to_lowercase()
}
