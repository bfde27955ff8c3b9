//! What brXM demands of a content source. It parses them all at every start, and one mistake stops it.
//!
//! Read [`check_source`] first. It goes from the root through each node (`node`) to each `property`, and gives the
//! first mistake, as brXM does. These rules are stricter than the reading of `hcm-config`, which goes on after a
//! mistake. No message quotes a value or a property's key, which could hold a password. This folder imports `hcm` and
//! `yaml`.

mod node;
mod path;
mod property;

pub use node::{SourceOutline, check_source};
pub use path::{read_absolute_path, read_string};
