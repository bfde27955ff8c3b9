//! Teams. brXM has no such thing, but projects name groups, userroles, domains and folders for the
//! people who use them, as in `news-editors`, `acme.news.editor` and `/content/documents/news`. A
//! team is the word that those names share, with all that is named for it.
//!
//! Read [`Team`] first. `discovery` finds the words that name teams, `finder` gathers what belongs
//! to each, and `word` finds and replaces a word in a name. This folder may import `model`,
//! `domains` and `items`.

mod discovery;
mod finder;
mod team;
mod word;

pub use team::Team;
pub use word::TeamWord;
