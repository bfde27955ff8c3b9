//! The matrix as tables that fit a page. Each has some of the groups, and the folders that matter
//! to those.

use std::collections::BTreeSet;
use std::ops::Range;

use maud::{Markup, html};

use super::markup::{path, remark, text};
use super::matrix::{Matrix, MatrixRow};
use crate::access::{ActionLevel, ActionLevelRange, FolderAccess};
use crate::model::Table;
use crate::output::access::{access_in_words, action_level_word, action_levels_in_words};

const GROUPS_IN_A_TABLE: usize = 15;

const LEGEND: [(ActionLevel, &str); 11] = [
    (ActionLevel::FullControl, "has an administrator's rights"),
    (ActionLevel::Publish, "can publish documents"),
    (ActionLevel::Upload, "can upload images or assets"),
    (ActionLevel::Edit, "can edit, but cannot publish or upload"),
    (
        ActionLevel::EditorRights,
        "has the role of an editor, on something that is no folder of documents",
    ),
    (
        ActionLevel::AuthorRights,
        "has the role of an author, on something that is no folder of documents",
    ),
    (
        ActionLevel::Organise,
        "can add folders, rename or delete, but cannot edit or upload",
    ),
    (
        ActionLevel::Write,
        "can change content only outside the CMS, such as in the Console",
    ),
    (ActionLevel::View, "can view, but cannot change anything"),
    (
        ActionLevel::Browse,
        "can only browse through to a subfolder",
    ),
    (ActionLevel::NoAccess, "has no access"),
];

fn css_class(level: ActionLevel) -> &'static str {
    match level {
        ActionLevel::NoAccess => "none",
        ActionLevel::Browse => "browse",
        ActionLevel::View => "view",
        ActionLevel::Write | ActionLevel::Organise => "write",
        ActionLevel::Edit | ActionLevel::Upload | ActionLevel::AuthorRights => "edit",
        ActionLevel::Publish | ActionLevel::EditorRights => "publish",
        ActionLevel::FullControl => "full",
    }
}

/// Most cells have no access, so that is only a dash.
fn cell_text(levels: ActionLevelRange) -> String {
    if levels.possible == ActionLevel::NoAccess {
        "–".to_owned()
    } else {
        action_levels_in_words(levels)
    }
}

/// The level in its colour, for a list of folders.
pub fn badge(access: FolderAccess) -> Markup {
    let levels = access.action_levels();
    html! {
        span.level.(css_class(levels.sure)).maybe[levels.is_conditional()] { (action_levels_in_words(levels)) }
    }
}

/// All that someone can do, where the level alone leaves some of it out.
pub fn details(access: FolderAccess) -> Markup {
    let levels = access.action_levels();
    let says_it_all = matches!(
        levels.possible,
        ActionLevel::NoAccess | ActionLevel::Browse | ActionLevel::View
    ) || levels.sure == ActionLevel::FullControl;
    html! { @if !says_it_all { (remark(access_in_words(access))) } }
}

fn cell(access: FolderAccess) -> Markup {
    let levels = access.action_levels();
    html! { td.(css_class(levels.sure)).maybe[levels.is_conditional()] { (cell_text(levels)) } }
}

pub fn folder_name(folder: &MatrixRow) -> Markup {
    html! { (path(&folder.path)) (remark(if folder.is_known { "" } else { "not found" })) }
}

fn table(matrix: &Matrix, groups: &Table, columns: Range<usize>) -> Markup {
    let mut folders = Vec::new();
    for (index, row) in matrix.rows.iter().enumerate() {
        let mut cells = row.cells[columns.clone()].iter();
        if index == 0 || cells.any(|cell| cell.differs_from_parent) {
            folders.push(row);
        }
    }
    html! {
        table.matrix {
            thead { tr {
                th scope="col" { "Folder" }
                @for group in columns.clone() {
                    th scope="col" { a href={ "#group-" (group) } { (text(&groups[group].name)) } }
                }
            } }
            tbody { @for folder in folders { tr {
                th scope="row" { (folder_name(folder)) }
                @for own in &folder.cells[columns.clone()] { (cell(own.access)) }
            } } }
        }
    }
}

/// The groups are spread evenly over as few tables as possible.
pub fn grid(matrix: &Matrix, groups: &Table) -> Markup {
    let table_count = groups.len().div_ceil(GROUPS_IN_A_TABLE).max(1);
    let width = groups.len().div_ceil(table_count).max(1);
    html! {
        (legend(matrix))
        @for first in (0..groups.len()).step_by(width) {
            (table(matrix, groups, first..groups.len().min(first + width)))
        }
    }
}

/// It explains only the words that the matrix has.
fn legend(matrix: &Matrix) -> Markup {
    let mut used = BTreeSet::new();
    let mut has_conditions = false;
    for cell in matrix.rows.iter().flat_map(|row| &row.cells) {
        let levels = cell.access.action_levels();
        used.extend([levels.sure, levels.possible]);
        has_conditions |= levels.is_conditional();
    }
    html! {
        p {
            "The most that a member of each group can do in each folder, through that group alone. "
            "A row also applies to the subfolders that have no row of their own. "
            "Where a group can only browse, those subfolders are closed to it."
            @if matrix.rows.iter().any(|row| !row.is_known) {
                " A folder marked " small { "not found" }
                " is named by a rule, but is not in the checkout or the server data."
            }
        }
        ul.legend {
            @for (level, meaning) in LEGEND { @if used.contains(&level) { li {
                span.level.(css_class(level)) {
                    @if level == ActionLevel::NoAccess { "–" } @else { (action_level_word(level)) }
                }
                " " (meaning)
            } } }
            @if has_conditions {
                li { span.level.none.maybe { "maybe" } " depends on the document, or on something that is not known here" }
            }
        }
    }
}
