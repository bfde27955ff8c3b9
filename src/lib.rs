//! A terminal console for the security configuration of a Bloomreach Experience Manager project.
//!
//! The interface is the `xmadmin` program. `docs/architecture.md` describes the modules.

mod access;
mod check;
mod chunked;
mod cli;
mod content;
mod diff;
mod edit;
mod hcm;
mod launch;
mod model;
mod output;
mod process;
mod project;
mod server;
mod session;
#[cfg(test)]
mod testing;
mod text;
mod tui;
mod yaml;

pub use launch::run;
