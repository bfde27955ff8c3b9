//! Users, groups, userroles, roles, domains and teams: lists, details, and who holds what.
//!
//! Everything here is a method of `Presenter`. Start with `Presenter::detail` in `detail.rs`, which
//! is the text of `show` and of the console's detail pane. A method named `add_...` appends one
//! section to a sheet. This folder builds on the files at the top of `output`, `sheet` and `json`.

mod compare;
mod detail;
mod domains;
mod export;
mod features;
mod list;
mod login;
mod pending;
mod sections;
mod show;
mod teams;
mod users;
mod who;
mod why;

pub use users::{UserCells, UserColumn, UserOrder};
