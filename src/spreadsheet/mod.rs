//! Reads a table that comes back from a spreadsheet, as CSV or as `.xlsx`.
//!
//! Read [`Table`] first. `delimited` and `workbook` turn bytes into the rows of `grid`, and `headings` finds the row
//! that names the columns of a [`Layout`]. `cell_text` writes a name so that a spreadsheet leaves it alone, and reads it
//! back. This folder knows nothing of brXM, does no I/O, and imports only `text` and `yaml`.

mod cell_text;
mod delimited;
mod grid;
mod headings;
mod merged_cells;
mod table;
mod workbook;

pub use cell_text::{damaged_forms, is_written_form, protected, unprotected, written_forms};
pub use grid::MAX_FILE_BYTES;
pub use headings::{Column, Layout};
pub use table::{Record, Table, WrongRow};
