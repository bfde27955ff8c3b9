//! The verbs of the table of users: sorting it, and copying it as CSV.

use super::verb::{Action, Offer, Refusal};
use crate::model::{Item, ItemKind};
use crate::output::{Medium, Presenter, UserColumn, UserOrder};
use crate::tui::dialogs::{Outcome, menu};
use crate::tui::rows::Row;
use crate::tui::screens::Screen;
use crate::tui::state::State;

pub(super) fn sort(state: &State) -> Offer<'_> {
    state.gated().require(&[ItemKind::User])?;
    if state.screen != Screen::Users {
        return Err(Refusal::NotHere(
            "Only the Users screen can be sorted. Press 1 to go there.",
        ));
    }
    Ok(Action::new(|| {
        let mut entries = Vec::new();
        for column in UserColumn::ALL {
            if can_sort_by(state, column) {
                let orders = [false, true].map(|is_reversed| UserOrder {
                    column,
                    is_reversed,
                });
                entries.extend(orders.map(|order| (order.in_words(), order)));
            }
        }
        menu("Sort the users by", entries, |_, &order| {
            Outcome::change_state(move |state| state.sort_users(order))
        })
    }))
}

fn can_sort_by(state: &State, column: UserColumn) -> bool {
    match column {
        UserColumn::User | UserColumn::Name | UserColumn::Status => true,
        UserColumn::Groups => state.gated().sees(ItemKind::Group),
        UserColumn::LastLogin => state.data.users.measures().knows_logins,
    }
}

pub(super) fn copy_csv(state: &State) -> Offer<'_> {
    let gated = state.gated();
    gated.require(&[ItemKind::User, ItemKind::Group, ItemKind::Userrole])?;
    let action = Action::new(|| {
        let presenter = Presenter::new(gated, Medium::CommandLine);
        let item = state.current_row().and_then(Row::nearest_item);
        if let Some((ItemKind::Userrole, userrole)) = item {
            return Outcome::from(presenter.who_csv(userrole).map(Outcome::Copy));
        }
        let users = users_to_copy(state);
        if users.is_empty() {
            return Outcome::Fail("no user is listed, so nothing was copied".to_owned());
        }
        let count = users.len();
        let csv = presenter.users_csv(&users);
        csv.map(|csv| Outcome::CopyUsers { csv, count }).into()
    });
    if state.screen == Screen::Users && state.outline().has_several_matches() {
        return Ok(action);
    }
    Ok(action.without_hint())
}

/// On the Users screen the marked users, or else the listed ones. Elsewhere all users.
pub(super) fn users_to_copy(state: &State) -> Vec<&Item> {
    let all_users = state.gated().items(ItemKind::User);
    let sorted = state.data.users.sorted_positions().iter();
    let sorted = sorted.map(|position| &all_users[*position]);
    if state.screen != Screen::Users {
        return sorted.collect();
    }
    let outline = state.outline();
    let is_marked = |user: &&Item| {
        let row = Row::Item(ItemKind::User, user.name.clone());
        outline.marks.contains(&row)
    };
    let mut users: Vec<_> = sorted.filter(is_marked).collect();
    if users.is_empty() {
        for listed in &outline.rows {
            if let Row::Item(ItemKind::User, name) = &listed.row {
                users.extend(all_users.named(name));
            }
        }
    }
    users
}
