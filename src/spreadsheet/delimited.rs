//! Reads CSV, in any usual encoding and with any usual separator.

use encoding_rs::WINDOWS_1252;

use super::grid::{Cell, Grid, Result, UnreadableFile, trimmed, unreadable};
use crate::yaml;

const SEPARATORS: [u8; 4] = *b",;\t|";
/// The csv crate takes all that follows an unclosed quote for one cell. This last line then goes missing.
const END_MARK: &str = "\0";

pub struct DelimitedText {
    /// Every line ends in a line feed, and the last is `END_MARK`.
    text: String,
    /// Those that the file may use.
    pub separators: Vec<u8>,
    /// No file says that it is Windows-1252, so the reader must be told of that guess.
    pub is_windows_1252: bool,
}

impl DelimitedText {
    pub fn decode(bytes: &[u8]) -> Result<Self> {
        let (text, is_windows_1252) = match yaml::decode(bytes.to_vec()) {
            Ok((text, _)) => (text, false),
            Err(_) if !bytes.contains(&0) => (decode_line_by_line(bytes), true),
            Err(_) => return not_a_spreadsheet(),
        };
        if text.contains('\0') {
            return not_a_spreadsheet();
        }
        let text = text.replace("\r\n", "\n").replace('\r', "\n");
        let (first_line, rest) = text.split_once('\n').unwrap_or((&text, ""));
        let (separators, text) = match declared_separator(first_line) {
            Some(separator) => (vec![separator], rest),
            None => (SEPARATORS.to_vec(), text.as_str()),
        };
        Ok(Self {
            text: format!("{text}\n{END_MARK}"),
            separators,
            is_windows_1252,
        })
    }

    /// Stops after `most_rows` filled rows.
    pub fn split(&self, separator: u8, most_rows: usize) -> Result<Grid> {
        let mut reader = csv::ReaderBuilder::new()
            .has_headers(false)
            .flexible(true)
            .delimiter(separator)
            .from_reader(self.text.as_bytes());
        let mut grid = Grid::default();
        let mut row_number = 0;
        for record in reader.records() {
            let record = record.map_err(|error| UnreadableFile(error.to_string()))?;
            // The csv crate skips empty lines, and a spreadsheet counts them.
            let start = record.position().map_or(0, |at| at.byte() as usize);
            let from_start = self.text.bytes().skip(start);
            row_number += 1 + from_start.take_while(|byte| *byte == b'\n').count();
            if record.get(0) == Some(END_MARK) || grid.rows.len() == most_rows {
                break;
            }
            for (column, text) in record.iter().enumerate() {
                if text.ends_with(END_MARK) {
                    return unreadable(format!(
                        "row {row_number} has a quote (\") that is never closed. Close it or remove it"
                    ));
                }
                let cell = Cell {
                    column,
                    text: without_leftover_quotes(text).to_owned(),
                    turned_into: None,
                    merged_from: None,
                };
                grid.add(row_number, record.len(), cell)?;
            }
        }
        Ok(grid)
    }
}

fn not_a_spreadsheet<T>() -> Result<T> {
    unreadable("this is neither CSV nor an .xlsx workbook. Save it as \"CSV UTF-8\" or as .xlsx")
}

/// A file that was put together from two can have lines of both encodings.
fn decode_line_by_line(bytes: &[u8]) -> String {
    let mut text = String::new();
    for line in bytes.split_inclusive(|byte| b"\r\n".contains(byte)) {
        match str::from_utf8(line) {
            Ok(line) => text.push_str(line),
            Err(_) => text.push_str(&WINDOWS_1252.decode_without_bom_handling(line).0),
        }
    }
    text
}

/// Excel's `sep=;`, which it does not show as a row.
fn declared_separator(line: &str) -> Option<u8> {
    let line = line.trim_start_matches('"').to_ascii_lowercase();
    line.strip_prefix("sep=")?
        .bytes()
        .next()
        .filter(u8::is_ascii)
}

/// To the csv crate, a quote after a space or after `=` is part of the text. Exports write `="007"` to keep the zeros.
fn without_leftover_quotes(cell: &str) -> &str {
    let text = trimmed(cell);
    let opened = match text.strip_prefix("=\"") {
        None if cell.starts_with(' ') => text.strip_prefix('"'),
        other => other,
    };
    let inside = opened.and_then(|rest| rest.strip_suffix('"'));
    inside
        .filter(|inside| !inside.contains('"'))
        .map_or(text, trimmed)
}
