//! The error that names every wrong row of a file.

use crate::edit::{PlanError, Result};
use crate::spreadsheet::WrongRow;
use crate::text::count_of;

pub fn refuse_wrong_rows(mut wrong_rows: Vec<WrongRow>) -> Result<()> {
    if wrong_rows.is_empty() {
        return Ok(());
    }
    wrong_rows.sort_by_key(|row| row.number);
    let count = wrong_rows.chunk_by(|a, b| a.number == b.number).count();
    let mut lines = vec![format!(
        "the file has {}, so nothing was changed. Correct the file, and try again",
        count_of(count, "wrong row")
    )];
    lines.extend(wrong_rows.into_iter().map(|row| row.message));
    Err(PlanError::of_lines(lines))
}
