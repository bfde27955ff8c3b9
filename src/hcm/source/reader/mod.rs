//! Reads definitions from a YAML tree.
//!
//! Read [`Reader`] first. It goes from the `roots` of a document through each `node` to each `property`. Where brXM
//! would refuse a key, it records a diagnostic and reads on, so that one run shows every problem. It imports the types
//! of definitions, and nothing that holds them.

mod context;
mod node;
mod property;
mod roots;

pub use context::Reader;
