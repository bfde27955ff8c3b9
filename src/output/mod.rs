//! Everything that the command line and the console show: text for people, JSON for programs, and
//! the HTML report. Nothing here knows a terminal.
//!
//! Read [`Presenter`] first. It wraps the viewer's `GatedModel`, and has a method for each question.
//! A method gives a [`Sheet`] of text, a type from `json`, or an [`Answer`] that has both. Each
//! method asks the gate itself, so a front end cannot show locked data by forgetting to ask. The
//! free functions take only what the session has already passed through the gate.
//!
//! | Folder | Shows |
//! |---|---|
//! | `items` | users, groups, userroles, roles, domains and teams, and who holds which userrole |
//! | `access` | who may do what at a path |
//! | `actions` | who can edit, publish or upload, and what would allow it |
//! | `changes` | the preview of an edit, `diff`, drift and `history` |
//! | `project` | `check`, `info` and `pin` |
//! | `report` | the access review |
//!
//! Those six build on `sheet` and `json`. This folder may import `session` and every layer below.

mod access;
mod actions;
mod advice;
mod answer;
mod changes;
mod csv;
mod items;
mod json;
mod lists;
mod places;
mod presenter;
mod project;
mod report;
mod review_sheet;
mod sheet;

pub use access::{AccessQuestion, ContentUse};
pub use actions::{AskedAction, parse_action};
pub use advice::{advice_for_console, advice_with_options};
pub use answer::Answer;
pub use changes::{
    EditStage, conditions_markdown, conditions_sheet, diff_markdown, history_footer, history_title,
    preview_json, what_follows_saving,
};
pub use items::{UserCells, UserColumn, UserOrder};
pub use json::MermaidJson;
pub use presenter::{Medium, Presenter};
pub use project::{
    deployment_assumption, findings_json, findings_sarif, findings_sheet, information_answer,
    information_overview, module_sheet, module_status_words, old_data_warning, pin_answer,
    server_notice, source_sheet, view_titles,
};
pub use project::{pull_answer, pull_headline};
pub use report::{CsvCells, report_csv, report_html};
pub use sheet::{Line, Sheet, Tone};
