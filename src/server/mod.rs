//! What a server holds now, and what it will hold after a release.
//!
//! Read [`Server`] first. It is made from the [`Release`] that it runs and from the Console's exports (`export/`),
//! or from a [`ServerSnapshot`], which has both.
//! [`Server::deploy`] predicts the next release in the order that brXM follows: it applies the configuration (`apply`),
//! and then runs the new migrations (`migration/`). The result is an ordinary `Model`, so every question about the YAML
//! can also be asked about the server. This folder may import `model`, `content`, `hcm` and `yaml`, and does no I/O.

mod apply;
mod bootstrap;
mod deployment;
mod describe;
mod export;
mod migration;
mod origins;
mod ownership;
mod providers;
mod release;
mod snapshot;
mod whole_server;

pub use apply::Overwrite;
pub use bootstrap::Bootstrap;
pub use deployment::{Deployment, Server};
pub use describe::describe_node;
pub use export::{
    Export, MAX_XML_BYTES, UNUSABLE_PASSWORD, UnplacedExport, WITHHELD, place_exports,
};
pub use migration::{MigrationStep, UPDATER_QUEUE, UnknownEffect, Updater};
pub use ownership::{autocreated_properties, is_server_owned, survives_full_bootstrap};
pub use release::Release;
pub use snapshot::{
    LoginLog, ServerSnapshot, SnapshotBaseline, SnapshotFolder, SnapshotModule, SnapshotNode,
    SnapshotValue, WithheldSecret,
};
