//! Finds users by free words and terms, such as `in:editor -is:system idle:90d`.
//!
//! Read [`UserFinder`] first. The Users screen and every `--where` use it, so they find the same
//! users. `terms` reads what was typed, and `completion` suggests how a term could go on. This
//! folder imports the questions of `gate`.

mod completion;
mod finder;
mod terms;

pub use completion::UnfinishedTerm;
pub use finder::UserFinder;
