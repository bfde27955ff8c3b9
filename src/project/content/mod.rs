//! Reads the files that a load leaves alone: content sources, node types, and the migrations among the content.
//!
//! A project has far more content than configuration, so these are read only for the answers that need them. Start
//! with [`read_material`]. This folder builds on `load/` and `history/`.

mod sources;
mod updaters;

pub use sources::{RevisionContent, read_content_and_node_types};
