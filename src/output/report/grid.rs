//! The matrix as tables that fit a page. Each has some of the groups, and the folders that matter
//! to those.

use std::ops::Range;

use maud::{Markup, html};

use super::markup::{path, remark, text};
use super::matrix::{Matrix, MatrixRow};
use crate::access::{Level, LevelRange};
use crate::model::Table;

const GROUPS_IN_A_TABLE: usize = 15;

const LEGEND: [(Level, &str); 7] = [
    (Level::Admin, "the workflow's administrator"),
    (Level::Editor, "may publish"),
    (Level::Author, "may edit, and ask for publication"),
    (Level::Write, "may change nodes directly"),
    (Level::Read, "may read"),
    (Level::SeesFolder, "only as the way to a folder below"),
    (Level::None, "no access"),
];

fn css_class(level: Level) -> &'static str {
    level.name().split(' ').next().unwrap_or_default()
}

/// Short enough for a column.
fn short_name(level: Level) -> &'static str {
    if level == Level::None {
        "–"
    } else {
        css_class(level)
    }
}

pub fn badge(levels: LevelRange) -> Markup {
    html! { span.level.(css_class(levels.sure)).maybe[levels.is_conditional()] { (levels.to_string()) } }
}

fn cell(levels: LevelRange) -> Markup {
    html! {
        td.(css_class(levels.sure)).maybe[levels.is_conditional()] {
            @if levels.is_conditional() {
                (levels.to_string().replace(" folder", ""))
            } @else {
                (short_name(levels.sure))
            }
        }
    }
}

pub fn folder_name(folder: &MatrixRow) -> Markup {
    html! { (path(&folder.path)) (remark(if folder.is_known { "" } else { "absent" })) }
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
                @for own in &folder.cells[columns.clone()] { (cell(own.levels)) }
            } } }
        }
    }
}

/// The groups are spread evenly over as few tables as possible.
pub fn grid(matrix: &Matrix, groups: &Table) -> Markup {
    let table_count = groups.len().div_ceil(GROUPS_IN_A_TABLE).max(1);
    let width = groups.len().div_ceil(table_count).max(1);
    html! {
        (legend())
        @for first in (0..groups.len()).step_by(width) {
            (table(matrix, groups, first..groups.len().min(first + width)))
        }
    }
}

fn legend() -> Markup {
    html! {
        p {
            "What a member of each group can do. A row holds for all below its folder, down to the next row; "
            "in a folder that is only seen, nothing is open but the way to the rows below it. "
            "A folder marked " small { "absent" } " is named by a rule, but is in neither the checkout nor an export."
        }
        ul.legend {
            @for (level, meaning) in LEGEND { li { span.level.(css_class(level)) { (short_name(level)) } " " (meaning) } }
            li { span.level.none.maybe { "?" } " on conditions that the known content does not settle" }
        }
    }
}
