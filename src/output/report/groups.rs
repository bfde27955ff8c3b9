//! The section with a card for each group: its members, userroles, permissions and folders.

use maud::{Markup, html};

use super::grid::{badge, details, folder_name};
use super::markup::{list, remark, text};
use super::matrix::Matrix;
use super::names::{listed_names, name_with_status, place};
use crate::access::ActionLevel;
use crate::model::{ItemKind, prop};
use crate::output::Presenter;
use crate::text::count_of;

/// `knows_members` is true if an export tells the members that were added in the CMS.
pub fn groups(presenter: Presenter<'_>, matrix: &Matrix, knows_members: bool) -> Markup {
    let no_members = if knows_members {
        "none"
    } else {
        "none in the YAML"
    };
    html! {
        p { "Who is in each group, and what the group gives them." }
        @for position in 0..presenter.model.groups.len() {
            (card(presenter, matrix, position, no_members))
        }
    }
}

fn card(presenter: Presenter<'_>, matrix: &Matrix, position: usize, no_members: &str) -> Markup {
    let model = presenter.model;
    let group = &model.groups[position];
    let subject = model.subject(ItemKind::Group, &group.name);
    let mut implied = Vec::new();
    for userrole in model.effective_userroles(&subject) {
        if !group.lists(prop::USERROLES, &userrole.name) {
            implied.push(&*userrole.name);
        }
    }
    let permissions = model.permissions_of(&subject).into_iter();
    let permissions = permissions.map(|(permission, _)| text(permission.in_words()));
    html! {
        article.entry id={ "group-" (position) } {
            h3 {
                (name_with_status(presenter, ItemKind::Group, &group.name))
                (place(presenter, group.node.origin()))
            }
            @if let Some(description) = group.description() {
                p { (text(description.trim().replace('\n', " "))) }
            }
            dl {
                dt { "Members" }
                dd { (listed_names(presenter, group, prop::MEMBERS, ItemKind::User, no_members)) }
                dt { "Can do" }
                dd { (folders(matrix, position)) }
                dt { "Userroles" }
                dd {
                    (listed_names(presenter, group, prop::USERROLES, ItemKind::Userrole, "none"))
                    @if !implied.is_empty() {
                        (remark(format!("which also give {}", implied.join(", "))))
                    }
                }
                dt { "Permissions" }
                dd { (list(permissions, "none")) }
            }
        }
    }
}

/// The folders at which the group's actions change, without those that it only browses.
fn folders(matrix: &Matrix, group: usize) -> Markup {
    let rows = matrix
        .rows
        .iter()
        .filter(|row| row.cells[group].differs_from_parent);
    let (only_seen, listed): (Vec<_>, Vec<_>) = rows
        .partition(|row| row.cells[group].access.action_levels().possible == ActionLevel::Browse);
    let documents = matrix.differing_documents[group];
    html! {
        @if listed.is_empty() {
            div { small { @if only_seen.is_empty() { "nothing in the content" } @else { "only browse through folders" } } }
        }
        @for row in listed { div { (badge(row.cells[group].access)) " " (folder_name(row)) (details(row.cells[group].access)) } }
        @if documents > 0 {
            small { "In " (count_of(documents, "document")) " the group can do more or less than this." }
        }
    }
}
