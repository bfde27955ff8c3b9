//! What lies over the panes: pickers, forms, sheets to read, and the preview of an edit.
//!
//! Read [`Outcome`] and [`Dialog`] first. A dialog changes nothing outside itself. It answers a key
//! with an outcome, which the console carries out. A form or picker holds the function that makes
//! its outcome, and is generic over that type only so that the imports have no circle. This folder
//! imports `key` and `state`.

mod advice;
mod form;
mod input;
mod outcome;
mod pager;
mod picker;
mod pickers;
mod preview;
mod text_input;

pub use advice::NextStep;
pub use form::{Control, Field, FieldOption};
pub use outcome::{Advice, Dialog, Form, Outcome, Picker};
pub use pager::Pager;
pub use picker::{Choice, ChoiceKind};
pub use pickers::{choices_for_list, item_choices, menu};
pub use preview::Preview;
pub use text_input::{edit_text, paste_text};
