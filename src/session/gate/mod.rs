//! What the viewer may see of the model.
//!
//! Read [`GatedModel`] first. It holds the model and the panels that are locked to the viewer. Only
//! `session` and `output` can reach the model inside it, so a front end has to ask one of the
//! questions in this folder, and each of them checks the locks itself. A question about a locked
//! panel has an empty answer or an error. [`GatedTree`] does the same for the content tree.
//!
//! This folder imports the errors and the views of `session` and the layers below it.

mod content;
mod folders;
mod gated_model;
mod lists;
mod nodes;
mod pending_words;
mod proposal;
mod relations;
mod server_facts;
mod sources;
mod users;

pub use content::GatedTree;
pub use gated_model::GatedModel;
pub use nodes::DomainPart;
pub use pending_words::PendingChange;
pub use server_facts::PendingItem;
pub use users::{UnfinishedTerm, UserFinder};
