//! Reads the visible sheets of an `.xlsx` workbook, within a limit on what it unpacks to.

use std::io::{self, Cursor, Read};

use calamine::{DataRef, Reader, SheetType, SheetVisible, Xlsx};
use zip::ZipArchive;

use super::grid::{Cell, Grid, Result, UnreadableFile, trimmed, unreadable};
use super::merged_cells::MergedCells;

const MAX_UNPACKED_BYTES: u64 = 256 << 20;
/// A spreadsheet keeps fifteen digits of a number.
const SMALLEST_ROUNDED_NUMBER: f64 = 1e15;

pub struct Worksheet {
    pub name: String,
    pub grid: Grid,
}

/// Goes by the content, because standard input has no name.
pub fn is_workbook(bytes: &[u8]) -> bool {
    bytes.starts_with(b"PK\x03\x04") || is_old_or_encrypted(bytes)
}

fn is_old_or_encrypted(bytes: &[u8]) -> bool {
    bytes.starts_with(b"\xD0\xCF\x11\xE0")
}

/// Calls `visit` with one sheet at a time, so that only the wanted ones stay in memory.
pub fn read_sheets(bytes: &[u8], mut visit: impl FnMut(Worksheet) -> Result<()>) -> Result<()> {
    if is_old_or_encrypted(bytes) {
        return unreadable(
            "this is an old .xls workbook, or one with a password. Save it as .xlsx without a password, or as CSV",
        );
    }
    require_small_when_unpacked(bytes)?;
    let mut workbook = Xlsx::new(Cursor::new(bytes)).map_err(no_workbook)?;
    for sheet in workbook.sheets_metadata().to_vec() {
        if sheet.visible != SheetVisible::Visible || sheet.typ != SheetType::WorkSheet {
            continue;
        }
        let areas = workbook
            .merge_cells_by_sheet_name(&sheet.name)
            .map_err(no_workbook)?;
        let mut merged_cells = MergedCells::of(&areas);
        // Reading a sheet as a range would reserve memory for all the empty cells too.
        let mut cells = workbook
            .worksheet_cells_reader(&sheet.name)
            .map_err(no_workbook)?;
        let mut grid = Grid::default();
        while let Some(cell) = cells.next_cell().map_err(no_workbook)? {
            let (row, column) = cell.get_position();
            let cell = cell_of(column as usize, cell.get_value());
            merged_cells.add_to(&mut grid, row as usize + 1, cell)?;
        }
        visit(Worksheet {
            name: sheet.name,
            grid,
        })?;
    }
    Ok(())
}

fn no_workbook(error: impl std::fmt::Display) -> UnreadableFile {
    UnreadableFile(format!(
        "this cannot be read as an .xlsx workbook ({error}). Save it again as .xlsx, or as CSV"
    ))
}

/// A zip can lie about its sizes, so this unpacks it and counts.
fn require_small_when_unpacked(bytes: &[u8]) -> Result<()> {
    let mut archive = ZipArchive::new(Cursor::new(bytes)).map_err(no_workbook)?;
    let mut unpacked = 0;
    for index in 0..archive.len() {
        let member = archive.by_index(index).map_err(no_workbook)?;
        let mut within_limit = member.take(MAX_UNPACKED_BYTES - unpacked + 1);
        unpacked += io::copy(&mut within_limit, &mut io::sink()).map_err(no_workbook)?;
        if unpacked > MAX_UNPACKED_BYTES {
            return unreadable(format!(
                "the workbook unpacks to more than the limit of {} MiB. Save the one sheet as CSV",
                MAX_UNPACKED_BYTES >> 20
            ));
        }
    }
    Ok(())
}

fn cell_of(column: usize, value: &DataRef<'_>) -> Cell {
    let (text, turned_into) = match value {
        DataRef::Empty => (String::new(), None),
        DataRef::String(text) => (trimmed(text).to_owned(), None),
        DataRef::SharedString(text) => (trimmed(text).to_owned(), None),
        DataRef::Bool(flag) => (flag.to_string(), None),
        DataRef::Int(number) => (number.to_string(), None),
        DataRef::Float(number) => {
            let is_rounded = number.abs() >= SMALLEST_ROUNDED_NUMBER;
            (number.to_string(), is_rounded.then_some("a rounded number"))
        }
        DataRef::DateTime(time) => (date_in_words(time), Some("a date")),
        DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => (text.clone(), Some("a date")),
        DataRef::Error(error) => (error.to_string(), Some("an error")),
    };
    Cell {
        column,
        text,
        turned_into,
        merged_from: None,
    }
}

fn date_in_words(time: &calamine::ExcelDateTime) -> String {
    const LAST_DAY_OF_9999: f64 = 2_958_465.0;
    let days = time.as_f64();
    if !(1.0..=LAST_DAY_OF_9999).contains(&days) {
        return days.to_string();
    }
    let (year, month, day, ..) = time.to_ymd_hms_milli();
    format!("{year}-{month:02}-{day:02}")
}
