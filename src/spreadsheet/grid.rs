//! The filled cells of a file, before it is known what its columns mean, and the limits on them.

pub const MAX_FILE_BYTES: usize = 32 << 20;
const MAX_ROWS: usize = 100_000;
/// Leaves room for a title and the headings.
pub const ROWS_SEARCHED_FOR_HEADINGS: usize = 50;
const MAX_CELLS: usize = 3_000_000;
/// A workbook can use one long text in many cells.
const MAX_TEXT_BYTES: usize = 2 * MAX_FILE_BYTES;

/// Why no row of a file can be used.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub struct UnreadableFile(pub(super) String);

pub type Result<T> = std::result::Result<T, UnreadableFile>;

pub fn unreadable<T>(reason: impl Into<String>) -> Result<T> {
    Err(UnreadableFile(reason.into()))
}

#[derive(Clone)]
pub struct Cell {
    /// From 0.
    pub column: usize,
    pub text: String,
    /// What a spreadsheet has made of the text that was typed, such as "a date".
    pub turned_into: Option<&'static str>,
    /// The number of the row above where this cell starts, if it is merged over several rows.
    pub merged_from: Option<usize>,
}

pub struct Row {
    /// As a spreadsheet shows it, from 1.
    pub number: usize,
    pub cells: Vec<Cell>,
    /// How many cells a line of CSV has, with the empty ones. A workbook's cells cannot slip, so there it is 0.
    pub width: usize,
}

/// It has no empty rows and no empty cells.
#[derive(Default)]
pub struct Grid {
    pub rows: Vec<Row>,
    cell_count: usize,
    text_bytes: usize,
}

impl Grid {
    pub fn add(&mut self, row_number: usize, row_width: usize, cell: Cell) -> Result<()> {
        if cell.text.is_empty() {
            return Ok(());
        }
        self.cell_count += 1;
        self.text_bytes += cell.text.len();
        match self.rows.last_mut() {
            Some(row) if row.number == row_number => row.cells.push(cell),
            _ => self.rows.push(Row {
                number: row_number,
                cells: vec![cell],
                width: row_width,
            }),
        }
        require_few_enough_rows(self.rows.len().saturating_sub(ROWS_SEARCHED_FOR_HEADINGS))?;
        if self.cell_count > MAX_CELLS || self.text_bytes > MAX_TEXT_BYTES {
            return unreadable(
                "the file has too much text. Delete the columns that are not needed",
            );
        }
        Ok(())
    }
}

pub fn require_few_enough_rows(count: usize) -> Result<()> {
    if count > MAX_ROWS {
        return unreadable(
            "the file has more than the limit of 100,000 rows. Split it into several files",
        );
    }
    Ok(())
}

/// Text that was pasted from a web page can have invisible characters around it.
pub fn trimmed(text: &str) -> &str {
    text.trim_matches(|c: char| {
        c.is_whitespace() || matches!(c, '\u{200b}' | '\u{feff}' | '\u{1a}')
    })
}

/// As a spreadsheet names it: A, B and so on.
pub fn column_letters(column: usize) -> String {
    let last = char::from(b'A' + (column % 26) as u8);
    match column / 26 {
        0 => last.to_string(),
        rest => format!("{}{last}", column_letters(rest - 1)),
    }
}
