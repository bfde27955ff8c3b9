//! Reads a running brXM through its repository servlet, and stores a snapshot of it. It never writes to the server.
//!
//! Read [`Pull`] in `steps.rs` first. Below it, `connection` speaks HTTP, `page` reads the servlet's HTML, and `servlet`
//! turns the two into queries that are answered in full or fail. `security`, `baseline` and `activity` each read one
//! part of the snapshot. The servlet reports most failures with status 200, so every page is checked, and `error` has a
//! message for each way to fail. This folder builds on `dependencies/`, `load/`, `write/` and `snapshots.rs`.

mod activity;
mod address;
mod baseline;
mod connection;
mod error;
mod network;
mod page;
mod secrets;
mod security;
mod servlet;
mod steps;
mod target;

pub use network::NetworkOptions;
pub use servlet::Credentials;
pub use steps::{Pull, PullSummary};
pub use target::PullTarget;
