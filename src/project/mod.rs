//! The disk: discovery, jars, git, the lock, atomic writes and watching.

mod archive;
mod assemble;
mod checkout;
mod content;
mod demo;
mod dependencies;
mod discover;
mod excerpt;
mod exports;
mod files;
mod git;
mod ignored;
mod libraries;
mod locate;
mod maven;
mod ownership;
mod pin;
mod pinning;
mod platform;
mod project;
mod revisions;
mod settings;
mod sites;
mod timeline;
mod updaters;
mod walk;
mod watch;
mod write;

use std::io;
use std::path::{Path, PathBuf};

pub use content::{PastContent, read_material};
pub use demo::Demo;
pub use exports::{ExportPath, read_exports};
pub use git::{Author, Commit, HeadStatus, Revision};
pub use ignored::absent_ignored_sources;
pub use maven::{Edition, Release};
pub use pin::PIN;
pub use pinning::NewPin;
pub use platform::BUILT_IN_VERSION;
pub use project::{LoadedProject, Project, ProjectOptions};
pub use revisions::Sides;
pub use settings::Settings;
pub use timeline::{Event, Transition};
pub use watch::Watcher;
pub use write::{Lock, hold_off_writes, sync_to_disk};

#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error("{}: {reason}", path.display())]
    Io { path: PathBuf, reason: io::Error },
    #[error("{}:{reason}", path.display())]
    Yaml {
        path: PathBuf,
        reason: crate::yaml::Error,
    },
    #[error(
        "no brXM configuration in {}: looked for hcm-module.yaml beside an hcm-config folder, and for loose *.yaml \
         files with users, groups, userroles, roles or domains. Name a project folder, or try `xmadmin --demo`",
        .0.display()
    )]
    NoConfiguration(PathBuf),
    #[error("{} changed on disk in the meantime, and was left as it is", .0.display())]
    ChangedMeanwhile(PathBuf),
    #[error("{} is read-only", .0.display())]
    ReadOnly(PathBuf),
    /// What git said, a line each.
    #[error("{}", .0.join("; "))]
    Git(Vec<String>),
    #[error("{0}")]
    Other(String),
}

pub const FILTER_CURE: &str =
    "if a git filter such as git-crypt or LFS holds it, unlock or install that";

type Result<T> = std::result::Result<T, Error>;

/// Names the file in an I/O error.
fn at(path: &Path) -> impl FnOnce(io::Error) -> Error + use<'_> {
    move |reason| Error::Io {
        path: path.to_owned(),
        reason,
    }
}
