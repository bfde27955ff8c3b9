//! The rows of the screens.
//!
//! Read [`Row`] first. A row only names something, so that it stays the same row when the files
//! change. Its children, label, detail and place are looked up in [`ScreenData`] when they are
//! needed, each by one `match` in a file of its own. This folder imports nothing else of `tui`.

mod children;
mod content;
mod data;
mod detail;
mod label;
mod location;
mod pending;
mod row;
mod section;
mod users;

pub use children::children_of;
pub use content::{ContentIndex, ContentRow};
pub use data::ScreenData;
pub use detail::detail_of;
pub use label::{Label, item_note, label_of};
pub use location::{name_of, place_of, rows_leading_to};
pub use pending::pending_summary_of;
pub use row::{ListKind, Problem, Row};
pub use section::Section;
