//! A terminal console for the security configuration of a Bloomreach Experience Manager project.
//!
//! The interface is the `xmadmin` program. `docs/architecture.md` describes the modules.

mod access;
mod check;
mod cli;
mod content;
mod diff;
mod edit;
mod hcm;
mod launch;
mod model;
mod process;
mod project;
mod server;
mod spreadsheet;
#[cfg(test)]
mod testing;
mod text;
mod tui;
mod yaml;

/// The two folders that may read the whole model. What is `pub(in crate::behind_the_gate)` is out of
/// the reach of `cli` and `tui`, so the compiler keeps a front end from going round the gate.
#[path = "."]
mod behind_the_gate {
    pub mod output;
    pub mod session;
}
use behind_the_gate::{output, session};

pub use launch::run;
