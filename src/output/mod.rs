//! What both front ends show, as sheets of toned text and as JSON. Knows no terminal.

mod access;
mod changed;
mod deployment;
mod detail;
mod diff;
mod domains;
mod effects;
mod findings;
mod folders;
mod hidden;
mod history;
mod information;
mod interchange;
mod listing;
mod node_detail;
mod nodes;
mod panes;
mod pin;
mod presenter;
mod preview;
mod questions;
mod reach;
mod renamed;
mod report;
mod sheet;
mod teams;
mod tiers;
mod traces;

pub use access::{AccessQuestion, TreeUse};
pub use deployment::{export_age, server_notice};
pub use diff::diff_markdown;
pub use findings::{findings_json, findings_sheet, sarif};
pub use history::{history_end, history_title};
pub use information::{information, module, module_marks, overview, source};
pub use interchange::MermaidJson;
pub use nodes::source_of_node;
pub use pin::pin;
pub use presenter::{Medium, Presenter};
pub use preview::plan_json;
pub use report::{report_csv, report_html};
pub use sheet::{Line, Sheet, Tone};

/// One answer, for people and for programs.
pub struct Answer {
    pub sheet: Sheet,
    pub json: serde_json::Value,
    /// A no, which the command line turns into exit code 1.
    pub is_negative: bool,
}

impl Answer {
    fn new(sheet: Sheet, json: serde_json::Value) -> Self {
        Self {
            sheet,
            json,
            is_negative: false,
        }
    }
}
