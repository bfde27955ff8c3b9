//! Migrations: the one way to take a value off a server and keep the others.
//!
//! A migration is an [`Updater`] that a project queues as content. Its script is always `assets/migration.groovy`, and
//! its parameters are a list of [`MigrationStep`]s. Read `step` first. `script` predicts what the real script does with a step,
//! `failure` tells when it throws, and `updater` reads and writes the file. Which steps an edit needs is decided in
//! `edit/migration`.

mod failure;
mod script;
mod step;
mod updater;
mod wording;

pub use script::run_migrations;
pub use step::MigrationStep;
pub use updater::{UPDATER_QUEUE, UnknownEffect, Updater};
