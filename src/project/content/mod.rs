//! Reads the files that a load leaves alone: content sources, their actions, node types and migrations.
//!
//! A project has far more content than configuration, so these are read only for the answers that need them. Start
//! with [`read_content_and_node_types`]. This folder builds on `load/` and `history/`.

mod actions;
mod sources;
mod updaters;

pub use sources::{RevisionContent, read_content_and_node_types};
