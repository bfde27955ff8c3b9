//! The matrix as tables that fit a page: each has some of the groups, and the folders that matter to those.

use std::ops::Range;

use maud::{Markup, html};

use rayon::prelude::*;

use super::markup::{joined, path, remark, text};
use super::matrix::{Folder, Matrix};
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

fn class(level: Level) -> &'static str {
    level.name().split(' ').next().unwrap_or_default()
}

/// Short enough for a column.
fn word(level: Level) -> &'static str {
    if level == Level::None {
        "–"
    } else {
        class(level)
    }
}

pub fn badge(rating: LevelRange) -> Markup {
    html! { span.level.(class(rating.sure)).maybe[rating.is_conditional()] { (rating.to_string()) } }
}

fn cell(rating: LevelRange) -> Markup {
    html! {
        td.(class(rating.sure)).maybe[rating.is_conditional()] {
            @if rating.is_conditional() { (rating.to_string().replace(" folder", "")) } @else { (word(rating.sure)) }
        }
    }
}

pub fn folder_name(folder: &Folder) -> Markup {
    html! { (path(&folder.path)) (remark(if folder.is_known { "" } else { "absent" })) }
}

fn table(matrix: &Matrix, groups: &Table, columns: Range<usize>) -> Markup {
    let matters = |folder: &&Folder| {
        folder.cells[columns.clone()]
            .iter()
            .any(|cell| cell.is_news)
    };
    let folders = matrix
        .folders
        .iter()
        .take(1)
        .chain(matrix.folders.iter().skip(1).filter(matters));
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
                @for own in &folder.cells[columns.clone()] { (cell(own.rating)) }
            } } }
        }
    }
}

pub fn grid(matrix: &Matrix, groups: &Table) -> Markup {
    let width = groups
        .len()
        .div_ceil(groups.len().div_ceil(GROUPS_IN_A_TABLE).max(1))
        .max(1);
    let legend = html! {
        p {
            "What a member of each group can do. A row holds for all below its folder, down to the next row; "
            "in a folder that is only seen, nothing is open but the way to the rows below it. "
            "A folder marked " small { "absent" } " is named by a rule, but is in neither the checkout nor an export."
        }
        ul.legend {
            @for (level, meaning) in LEGEND { li { span.level.(class(level)) { (word(level)) } " " (meaning) } }
            li { span.level.none.maybe { "?" } " on conditions that the known content does not settle" }
        }
    };
    let columns = |index: usize| index * width..groups.len().min((index + 1) * width);
    let tables = (0..groups.len().div_ceil(width))
        .into_par_iter()
        .flat_map_iter(|index| [table(matrix, groups, columns(index))])
        .collect::<Vec<_>>();
    joined([legend].into_iter().chain(tables).collect())
}
