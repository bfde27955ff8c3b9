//! What lies over the panes: pickers, forms, sheets to read, and the preview of an edit.

mod choices;
mod dialog;
mod form;
mod pager;
mod picker;
mod text;

pub use choices::{all_items, choices};
pub use dialog::{Dialog, Form, Outcome, Picker, Preview};
pub use form::{Control, Field};
pub use pager::Pager;
pub use picker::{Choice, Tag};
pub use text::{edit_text, paste_text};
