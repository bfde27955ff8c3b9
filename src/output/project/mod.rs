//! The project as a whole: the findings of `check`, System Information, the server, and `pin`.
//!
//! Start with `findings_sheet` or `information`. Most of these are free functions, since the session
//! hands out their input only to a viewer who may see it. This folder builds on the files at the top
//! of `output`, `sheet` and `json`.

mod findings;
mod information;
mod pin;
mod providers;
mod pull;
mod sarif;
mod server;

pub use findings::{findings_json, findings_sheet, severity_counts};
pub use information::{
    information_answer, information_overview, module_sheet, module_status_words, source_sheet,
};
pub use pin::pin_answer;
pub use pull::{pull_answer, pull_headline};
pub use sarif::findings_sarif;
pub use server::{deployment_assumption, export_age, old_data_warning, server_notice, view_titles};
pub(super) use {providers::provider_in_words, server::view_key};
