//! The screens, and the rows at the top of each.
//!
//! Read [`Screen`] first. A screen holds no state: it makes rows from the `ScreenData` and a
//! [`Filter`]. A new screen is a variant there, a file here, and a line for its digit in
//! `verbs/table.rs`. This folder imports `rows`.

mod content;
mod filter;
mod items;
mod problems;
mod screen;
mod system;
mod users;

pub use filter::{Filter, RowCounts};
pub use screen::Screen;
