//! The access review: one HTML page that needs nothing else, and its matrix as CSV.

mod findings;
mod grid;
mod markup;
mod matrix;
mod page;
mod people;

pub use matrix::report_csv;
pub use page::report_html;
