//! Teams. brXM has no such thing, but projects name groups, userroles, domains and folders for the
//! people who use them, as in `news-editors`, `acme.news.editor` and `/content/documents/news`. A
//! team is the word that those names share, with all that is named for it.
//!
//! Read [`Team`] first. `discovery` finds the words that name teams, `finder` gathers what belongs
//! to each, `word` finds and replaces a word in a name, and `mapping` is for the names that are
//! spelled differently. This folder may import `model`, `domains` and `items`.

mod discovery;
mod finder;
mod mapping;
mod team;
mod word;

pub use mapping::NameMapping;
pub use team::Team;
pub use word::TeamWord;
