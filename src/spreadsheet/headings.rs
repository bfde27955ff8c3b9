//! Finds the row that names the columns, and which cell of it stands for which column.

use itertools::Itertools;

use super::grid::{
    Cell, Grid, ROWS_SEARCHED_FOR_HEADINGS, Result, Row, column_letters, unreadable,
};

/// A heading that contains one of these is that of a secret.
const PASSWORD_WORDS: [&str; 6] = [
    "password",
    "passwd",
    "passphrase",
    "pwd",
    "wachtwoord",
    "passwort",
];

/// Headings are compared in small letters, and by their letters and digits only.
#[derive(Debug, PartialEq, Eq)]
pub struct Column {
    /// As the manual names it.
    pub name: &'static str,
    pub headings: &'static [&'static str],
    /// These can mean something else, so they count only if the file has none of `headings`.
    pub vague_headings: &'static [&'static str],
}

impl Column {
    pub const fn new(name: &'static str, headings: &'static [&'static str]) -> Self {
        Self {
            name,
            headings,
            vague_headings: &[],
        }
    }

    pub const fn or_else(mut self, vague_headings: &'static [&'static str]) -> Self {
        self.vague_headings = vague_headings;
        self
    }

    fn cells_in<'r>(&self, row: &'r Row) -> Vec<&'r Cell> {
        let with_heading = |headings: &[&str]| {
            let cells = row.cells.iter();
            cells
                .filter(|cell| headings.contains(&simplified(&cell.text).as_str()))
                .collect_vec()
        };
        let cells = with_heading(self.headings);
        if cells.is_empty() {
            with_heading(self.vague_headings)
        } else {
            cells
        }
    }

    fn is_misspelt_as(&self, heading: &str) -> bool {
        let mut known = self.headings.iter().chain(self.vague_headings);
        known.any(|known| known.len() > 4 && strsim::osa_distance(known, heading) == 1)
    }
}

/// The columns of one kind of file.
pub struct Layout {
    pub required: &'static [Column],
    pub optional: &'static [Column],
    /// The headings of columns that are expected, and not read.
    pub ignored: &'static [&'static str],
    /// Whether people add their own columns and remarks, so that these need no mention.
    pub invites_remarks: bool,
}

/// What the row of headings says.
pub struct Headings {
    pub columns: Vec<FoundColumn>,
    /// The headings that mean nothing here.
    pub unknown: Vec<String>,
    pub has_passwords: bool,
}

pub struct FoundColumn {
    pub column: &'static Column,
    pub position: usize,
}

/// The row of a grid that is most likely to have the headings. The greater of two is the likelier.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct HeadingRow {
    pub is_complete: bool,
    column_count: usize,
    /// A position in `Grid::rows`.
    pub position: usize,
}

impl Layout {
    fn columns(&self) -> impl Iterator<Item = &'static Column> {
        self.required.iter().chain(self.optional)
    }

    pub(super) fn heading_row(&self, grid: &Grid) -> Option<HeadingRow> {
        let mut best: Option<HeadingRow> = None;
        for (position, row) in grid
            .rows
            .iter()
            .take(ROWS_SEARCHED_FOR_HEADINGS)
            .enumerate()
        {
            let is_in_row = |column: &Column| !column.cells_in(row).is_empty();
            let column_count = self.columns().filter(|column| is_in_row(column)).count();
            if column_count > best.map_or(0, |best| best.column_count) {
                let is_complete = self.required.iter().all(is_in_row);
                best = Some(HeadingRow {
                    is_complete,
                    column_count,
                    position,
                });
            }
        }
        best
    }

    /// It quotes nothing from the file, whose first row may hold a password.
    pub(super) fn no_headings<T>(&self) -> Result<T> {
        unreadable(format!(
            "no row with headings was found. Add one above the data, such as: {}",
            self.columns().map(|column| column.name).join(",")
        ))
    }

    pub(super) fn headings_in(&self, row: &Row) -> Result<Headings> {
        let (mut columns, mut missing) = (Vec::new(), Vec::new());
        for column in self.columns() {
            match column.cells_in(row)[..] {
                [] => missing.push(column),
                [cell] => columns.push(FoundColumn {
                    column,
                    position: cell.column,
                }),
                [first, second, ..] => {
                    return unreadable(format!(
                        "row {}: the columns {} ({}) and {} ({}) both stand for {}. Rename or delete one",
                        row.number,
                        column_letters(first.column),
                        first.text,
                        column_letters(second.column),
                        second.text,
                        column.name
                    ));
                }
            }
        }
        let mut headings = Headings {
            columns,
            unknown: Vec::new(),
            has_passwords: false,
        };
        for cell in &row.cells {
            let heading = simplified(&cell.text);
            let is_read = headings
                .columns
                .iter()
                .any(|found| found.position == cell.column);
            if is_read || self.ignored.contains(&heading.as_str()) {
                continue;
            }
            if PASSWORD_WORDS.iter().any(|word| heading.contains(word)) {
                headings.has_passwords = true;
            } else if let Some(meant) = missing
                .iter()
                .find(|column| column.is_misspelt_as(&heading))
            {
                return unreadable(format!(
                    "row {}: the heading {} is not known; did you mean {}? Correct it, or delete the column",
                    row.number, cell.text, meant.name
                ));
            } else {
                headings.unknown.push(cell.text.clone());
            }
        }
        missing.retain(|column| self.required.contains(column));
        if !missing.is_empty() {
            return unreadable(format!(
                "row {} has the headings, but no column is called {}. Add or rename it",
                row.number,
                missing.iter().map(|column| column.name).join(" or ")
            ));
        }
        Ok(headings)
    }
}

/// "E-mail (work) *" is `email`, and "Group(s)" is `group`.
fn simplified(heading: &str) -> String {
    let before_remark = heading.split(['(', '[']).next().unwrap_or(heading);
    let kept = before_remark.chars().filter(|c| c.is_alphanumeric());
    kept.flat_map(char::to_lowercase).collect()
}
