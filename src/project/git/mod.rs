//! Everything that is asked of git. It knows files and folders, and nothing of projects.

mod commit;
mod log;
mod objects;
mod process;
mod repository;
mod revision;
mod status;
mod tree;
mod work_tree;

pub use commit::Author;
pub use log::{ChangedPath, Commit, Log};
pub use objects::ObjectId;
pub use process::Git;
pub use repository::Mode;
pub use revision::{Revision, SHALLOW_CLONE_ADVICE};
pub use status::HeadStatus;
pub use tree::{Findings, Past, View};
pub use work_tree::Index;
