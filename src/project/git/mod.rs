//! Everything that is asked of git. It knows files and folders, and nothing of modules.
//!
//! Read [`Git`] in `process.rs` first: every call of the `git` program is made there. [`RevisionReader`] shows a
//! revision as a tree of folders that can be walked like the disk. `upstream.rs` has all that talks
//! to a remote. This folder imports only `files/` from `project`.

mod commit;
mod log;
mod objects;
mod own_commit;
mod process;
mod reader;
mod revision;
mod status;
mod store;
mod tree;
mod upstream;
mod work_tree;

pub use commit::Author;
pub use log::{ChangedPath, Commit, CommitLog, REASON_TRAILER};
pub use objects::ObjectId;
pub use process::Git;
pub use reader::RevisionReader;
pub use revision::{Revision, SHALLOW_CLONE_ADVICE};
pub use status::HeadStatus;
pub use store::FileMode;
pub use tree::{RevisionTree, TreeReport};
pub use upstream::{Delivery, Upstream, explained};
pub use work_tree::GitIndex;
