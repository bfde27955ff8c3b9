//! Everything that is asked of git. It knows files and folders, and nothing of projects.

mod commit;
mod process;
mod revision;
mod tree;

pub use commit::Author;
pub use process::Git;
pub use revision::Revision;
