//! The rows of a file below its headings, with only the columns that were asked for.

use std::collections::BTreeSet;

use super::delimited::DelimitedText;
use super::grid::{
    Cell, Grid, MAX_FILE_BYTES, ROWS_SEARCHED_FOR_HEADINGS, Result, Row, column_letters,
    require_few_enough_rows, unreadable,
};
use super::headings::{Column, Headings, Layout};
use super::workbook::{is_workbook, read_sheets};

/// What a formula leaves in a cell when it fails, as it does for a name that starts with `=`.
const FORMULA_ERRORS: [&str; 7] = [
    "#NAME?", "#REF!", "#VALUE!", "#N/A", "#DIV/0!", "#NUM!", "#ERROR!",
];

/// It keeps no cell of any other column, and so no password.
#[derive(Debug, Default, PartialEq, Eq)]
pub struct Table {
    pub records: Vec<Record>,
    /// These are not among the records.
    pub wrong_rows: Vec<WrongRow>,
    /// Sentences on what was guessed or left out. They must be shown with whatever comes of the table.
    pub warnings: Vec<String>,
}

#[derive(Debug, PartialEq, Eq)]
pub struct Record {
    /// As a spreadsheet shows it, from 1.
    pub number: usize,
    /// The filled cells, by the name of their column.
    cells: Vec<(&'static str, String)>,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct WrongRow {
    pub number: usize,
    pub message: String,
}

impl Record {
    /// Without spaces around it. It is empty if the file lacks the column.
    pub fn cell(&self, column: &Column) -> &str {
        let cell = self.cells.iter().find(|(name, _)| *name == column.name);
        cell.map_or("", |(_, text)| text)
    }

    pub fn filled_cell_count(&self) -> usize {
        self.cells.len()
    }

    pub fn wrong(&self, column: &Column, problem: impl std::fmt::Display) -> WrongRow {
        WrongRow {
            number: self.number,
            message: format!("row {}, column {}: {problem}", self.number, column.name),
        }
    }
}

impl Table {
    pub fn read(bytes: &[u8], layout: &Layout) -> Result<Self> {
        if bytes.len() > MAX_FILE_BYTES {
            return unreadable(format!(
                "the file is larger than the limit of {} MiB. Split it into several files",
                MAX_FILE_BYTES >> 20
            ));
        }
        if bytes.trim_ascii().is_empty() {
            return unreadable("the file is empty");
        }
        if is_workbook(bytes) {
            Self::of_workbook(bytes, layout)
        } else {
            Self::of_csv(bytes, layout)
        }
    }

    /// The separator is the one that gives the most known headings.
    fn of_csv(bytes: &[u8], layout: &Layout) -> Result<Self> {
        let text = DelimitedText::decode(bytes)?;
        let mut best = None;
        let mut first_error = None;
        for &separator in &text.separators {
            match text.split(separator, ROWS_SEARCHED_FOR_HEADINGS) {
                Ok(top) => {
                    let found = layout.heading_row(&top);
                    if found > best.map(|(row, _)| row) {
                        best = found.map(|row| (row, separator));
                    }
                }
                Err(error) => _ = first_error.get_or_insert(error),
            }
        }
        let Some((_, separator)) = best else {
            return first_error.map_or_else(|| layout.no_headings(), Err);
        };
        let mut table = Self::of_grid(&text.split(separator, usize::MAX)?, layout)?;
        if text.is_windows_1252 {
            table.warnings.extend(table.warning_of_guessed_encoding());
        }
        Ok(table)
    }

    /// The sheet is the only one that has the headings, and rows below them.
    fn of_workbook(bytes: &[u8], layout: &Layout) -> Result<Self> {
        let mut with_data: Option<(String, Grid)> = None;
        let mut next_best = (None, Grid::default());
        let mut other_names = Vec::new();
        read_sheets(bytes, |sheet| {
            let found = layout.heading_row(&sheet.grid);
            if !found.is_some_and(|row| row.is_complete && row.position + 1 < sheet.grid.rows.len())
            {
                if !sheet.grid.rows.is_empty() {
                    other_names.push(sheet.name);
                }
                if found > next_best.0 {
                    next_best = (found, sheet.grid);
                }
            } else if let Some((first, _)) = &with_data {
                return unreadable(format!(
                    "the sheets {first} and {} could both be meant. Hide or delete the one that is not, or put \
                     all rows on one sheet",
                    sheet.name
                ));
            } else {
                with_data = Some((sheet.name, sheet.grid));
            }
            Ok(())
        })?;
        let Some((name, grid)) = with_data else {
            return Self::of_grid(&next_best.1, layout);
        };
        let mut table = Self::of_grid(&grid, layout)?;
        if !other_names.is_empty() {
            table.warnings.push(format!(
                "Only the sheet {name} was read, and not {}.",
                other_names.join(", ")
            ));
        }
        Ok(table)
    }

    fn of_grid(grid: &Grid, layout: &Layout) -> Result<Self> {
        let Some(found) = layout.heading_row(grid) else {
            return layout.no_headings();
        };
        let heading_row = &grid.rows[found.position];
        let headings = layout.headings_in(heading_row)?;
        let rows = &grid.rows[found.position + 1..];
        require_few_enough_rows(rows.len())?;

        let mut table = Self::default();
        for row in rows.iter().filter(|row| !has_same_texts(row, heading_row)) {
            match why_cells_slipped(row, heading_row, &headings, layout) {
                Some(reason) => table.wrong_rows.push(WrongRow {
                    number: row.number,
                    message: format!("row {} {reason}", row.number),
                }),
                None => table.add_record(row, heading_row, &headings),
            }
        }
        if headings.has_passwords {
            table
                .warnings
                .push("The column with passwords was not read, and no password is set.".to_owned());
        }
        let unread = [headings.unknown, columns_without_heading(rows, heading_row)].concat();
        if !unread.is_empty() && !layout.invites_remarks {
            table.warnings.push(format!(
                "These columns were not read: {}.",
                unread.join(", ")
            ));
        }
        Ok(table)
    }

    fn add_record(&mut self, row: &Row, heading_row: &Row, headings: &Headings) {
        let mut record = Record {
            number: row.number,
            cells: Vec::new(),
        };
        let wrong_before = self.wrong_rows.len();
        for found in &headings.columns {
            let Some(cell) = row.cells.iter().find(|cell| cell.column == found.position) else {
                continue;
            };
            // A heading that is two rows high is no value.
            if cell
                .merged_from
                .is_some_and(|first| first <= heading_row.number)
            {
                continue;
            }
            if let Some(what) = what_it_was_turned_into(cell) {
                let problem = format!(
                    "the spreadsheet has turned this cell into {what} ({}). Type it again with an apostrophe (') \
                     in front",
                    cell.text
                );
                self.wrong_rows.push(record.wrong(found.column, problem));
            }
            record.cells.push((found.column.name, cell.text.clone()));
        }
        if !record.cells.is_empty() && self.wrong_rows.len() == wrong_before {
            self.records.push(record);
        }
    }

    fn warning_of_guessed_encoding(&self) -> Option<String> {
        self.records.iter().find_map(|record| {
            let (_, example) = record.cells.iter().find(|(_, text)| !text.is_ascii())?;
            Some(format!(
                "The file is not UTF-8, so it was read as Windows-1252. If {example} in row {} is wrong, save the \
                 file as \"CSV UTF-8\".",
                record.number
            ))
        })
    }
}

/// Files that were pasted together repeat their headings.
fn has_same_texts(row: &Row, other: &Row) -> bool {
    let texts = row.cells.iter().map(|cell| &cell.text);
    texts.eq(other.cells.iter().map(|cell| &cell.text))
}

/// Such a row is never quoted, because a password may have slipped into another column.
fn why_cells_slipped(
    row: &Row,
    heading_row: &Row,
    headings: &Headings,
    layout: &Layout,
) -> Option<String> {
    let (width, expected) = (row.width, heading_row.width);
    let has_extra_cell = expected > 0 && row.cells.iter().any(|cell| cell.column >= expected);
    let may_show_password = headings.has_passwords && width != expected;
    if !may_show_password && (!has_extra_cell || layout.invites_remarks) {
        return None;
    }
    let fix = if width > expected {
        "Put quotes (\") around a cell that contains the separator"
    } else {
        "Add the missing cells, even if they are empty"
    };
    Some(format!(
        "has {width} cells, and the headings have {expected}. {fix}"
    ))
}

fn columns_without_heading(rows: &[Row], heading_row: &Row) -> Vec<String> {
    let cells = rows.iter().flat_map(|row| &row.cells);
    let mut filled: BTreeSet<_> = cells.map(|cell| cell.column).collect();
    for heading in &heading_row.cells {
        filled.remove(&heading.column);
    }
    let names = filled.into_iter().map(column_letters);
    names
        .map(|letters| format!("{letters} (no heading)"))
        .collect()
}

fn what_it_was_turned_into(cell: &Cell) -> Option<&'static str> {
    let text = cell.text.as_str();
    if FORMULA_ERRORS.contains(&text) {
        Some("an error")
    } else if text.contains("E+") && text.replace(',', ".").parse::<f64>().is_ok() {
        Some("a rounded number")
    } else {
        cell.turned_into
    }
}
