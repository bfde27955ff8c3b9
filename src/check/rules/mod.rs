//! The rules about a project's own files, with one file for each family.
//!
//! Each file has a function `check`, which reads the model from a `Checker` and reports to it. The
//! families do not import one another.

pub mod content;
pub mod deletions;
pub mod domains;
pub mod editors;
pub mod escaped_names;
pub mod groups;
pub mod loading;
pub mod node_types;
pub mod odd_one_out;
pub mod references;
pub mod users;
