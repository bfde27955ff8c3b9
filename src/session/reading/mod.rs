//! The questions that need more than the loaded model: git, the content, or the build.
//!
//! Each is a method of `Session` that asks the gate first. `content.rs` is the one to read first,
//! since most of the others use its `TreeReader`. This folder may import the rest of the session,
//! but for `editing` and `guard`.

mod caveats;
mod check;
mod conditions;
mod content;
mod history;
mod information;
mod report;
mod revisions;
mod scripts;

pub use check::NewFindings;
pub use conditions::{DiffCondition, TestedCondition};
pub use history::{DirectGrant, HistoryEntry, HistoryQuery, WhenAdded};
pub use information::{ProviderUse, SystemInformation};
pub use report::ReportData;
pub use revisions::{RevisionDiff, ServerDiff};
