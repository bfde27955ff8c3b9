//! Writes CSV in which no cell can run as a spreadsheet formula.

use crate::session::{Error, Result};
use crate::text::spreadsheet_cell;

pub(super) fn to_csv(header: &[&str], rows: &[Vec<String>]) -> Result<String> {
    write(header, rows).map_err(|error| Error::Invalid(error.to_string()))
}

fn write(header: &[&str], rows: &[Vec<String>]) -> anyhow::Result<String> {
    let mut writer = csv::Writer::from_writer(Vec::new());
    writer.write_record(header.iter().map(|cell| spreadsheet_cell(cell)))?;
    for row in rows {
        writer.write_record(row.iter().map(|cell| spreadsheet_cell(cell)))?;
    }
    Ok(String::from_utf8(writer.into_inner()?)?)
}
