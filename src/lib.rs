//! A terminal console for the security configuration of a Bloomreach Experience Manager project.
//!
//! The interface is the `xmadmin` program. `docs/architecture.md` describes the modules.

mod answers;
mod chunked;
mod cli;
mod content;
mod deploy;
mod edit;
mod hcm;
mod launch;
mod process;
mod review;
mod security;
mod session;
mod store;
#[cfg(test)]
mod testing;
mod text;
mod tui;
mod yaml;

pub use launch::run;
