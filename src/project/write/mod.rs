//! Changes the files of a project so that each change is whole or absent, also after a crash or on a full disk.
//!
//! A caller takes the [`ProjectLock`], has `Project::prepare_write` check the edit, and passes the result to `Project::write`.
//! Read `transaction.rs` first: it has the steps of a write and of its undoing. `recover.rs` deals with the journal
//! that a crash leaves behind. `push.rs` adds the steps of `--push`. `pinning.rs` makes the text of a new pin. This folder builds on
//! `load/` and `git/`.

mod disk;
mod journal;
mod lock;
mod pinning;
mod prepare;
mod push;
mod recover;
mod snapshot;
mod transaction;

pub use disk::sync_to_disk;
pub use lock::{ProjectLock, hold_off_writes};
pub use pinning::NewPin;
pub use prepare::PreparedWrite;
pub use push::Recovery;
pub use snapshot::write_snapshot;

#[cfg(test)]
mod tests;
