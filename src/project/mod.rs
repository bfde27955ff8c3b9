//! Everything that xmadmin reads from or writes to the disk: a project's files, its poms, its dependencies and git.
//!
//! Read [`Project`] first. It is a place on disk, and `Project::load` turns that into a [`LoadedProject`], which holds
//! the merged configuration and its model. The folders build on each other in this order:
//!
//! | Folder | Job |
//! |---|---|
//! | `files/` | lists and reads files, on the disk or in a revision |
//! | `git/`, `maven/` | ask git, and read the poms |
//! | `discover/` | finds the project, its modules, and the site that each module loads in |
//! | `dependencies/` | supplies the read-only modules: the built-in platform, jars, wars and the pin |
//! | `load/` | puts all modules in order and loads them; watches for changes |
//! | `generated.rs`, `site_roles.rs` | read the templates of generated sources, and the roles that the sites ask for |
//! | `baseline/` | loads the project as a pulled server runs it |
//! | `history/` | loads the project as a revision has it |
//! | `content/` | reads content sources, node types and migrations |
//! | `write/` | changes files, whole or not at all |
//! | `snapshots.rs`, `pull/` | find and read the stored snapshot of a server, and make one from a running server |
//! | `spreadsheet_files.rs` | reads and writes the spreadsheets that a user names |
//!
//! This layer decides nothing about access, and knows no viewer. It may import the layers below it in
//! `docs/architecture.md`, and only `session` imports it.

mod address;
mod baseline;
mod content;
mod demo;
mod demo_server;
mod dependencies;
mod discover;
mod error;
mod exports;
mod file_reader;
mod files;
mod generated;
mod git;
mod history;
mod load;
mod maven;
mod pull;
mod settings;
mod site_roles;
mod snapshots;
mod spreadsheet_files;
mod write;

pub use content::{RevisionContent, read_content_and_node_types};
pub use demo::DemoProject;
pub use dependencies::{BUILT_IN_BRXM_VERSION, PIN_FILE, PulledServer};
pub use discover::absent_ignored_sources;
pub use error::ProjectError;
pub use exports::{ExportPath, read_exports};
pub use generated::missing_generated_sources;
pub use git::{Author, Commit, HeadStatus, REASON_TRAILER, Revision};
pub use history::{CommitChange, GIT_FILTER_ADVICE, TimelineEvent};
pub use load::{LoadedProject, Project, ProjectOptions, ProjectWatcher};
pub use maven::{BrxmRelease, Edition};
pub use pull::{Credentials, NetworkOptions, Pull, PullSummary, PullTarget};
pub use settings::{Environment, Settings};
pub use site_roles::read_site_roles;
pub use snapshots::{SnapshotStore, read_snapshot, snapshot_file_at};
pub use spreadsheet_files::{read_spreadsheet_from_stdin, write_new_spreadsheet};
pub use write::{NewPin, PreparedWrite, ProjectLock, Recovery, hold_off_writes, sync_to_disk};
