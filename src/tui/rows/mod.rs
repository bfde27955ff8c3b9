//! The rows of the trees: what each stands for, what it unfolds into, and the words for it.

mod children;
mod detail;
mod entry;
mod identity;
mod label;

pub use children::children_of;
pub use detail::detail_of;
pub use entry::{Branch, Entry, Label, Part, Problem, ScreenRow, Section, item_of};
pub use identity::identity_of;
pub use label::{item_aside, label_of};
