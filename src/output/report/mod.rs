//! The access review: one HTML page that needs nothing else, and its matrix as CSV.
//!
//! Start with `report_html` in `page.rs`, which puts the sections together. Each section has a file.
//! The session makes the material only for a viewer who may see all four screens. This folder builds
//! on the files at the top of `output`, and on `sheet`, `access`, `changes` and `project`.

mod accounts;
mod administrators;
mod findings;
mod grid;
mod groups;
mod markup;
mod matrix;
mod names;
mod page;
mod people;

pub use matrix::{CsvCells, report_csv};
pub use page::report_html;
