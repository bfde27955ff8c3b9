//! What can go wrong in reading or writing a project.

use std::io;
use std::path::{Path, PathBuf};

#[derive(Debug, thiserror::Error)]
pub enum ProjectError {
    #[error("{}: {reason}", path.display())]
    Io { path: PathBuf, reason: io::Error },
    #[error("{}:{reason}", path.display())]
    Yaml {
        path: PathBuf,
        reason: crate::yaml::TextError,
    },
    #[error(
        "no brXM configuration in {}: looked for hcm-module.yaml beside an hcm-config folder, and for loose *.yaml \
         files with users, groups, userroles, roles or domains. Name a project folder, or try `xmadmin --demo`",
        .0.display()
    )]
    NoConfiguration(PathBuf),
    #[error("{} changed on disk in the meantime, and was left as it is", .0.display())]
    ChangedMeanwhile(PathBuf),
    #[error(
        "someone else pushed to the upstream branch first, so this change was taken back. Try again"
    )]
    UpstreamMoved,
    #[error("{} is read-only", .0.display())]
    ReadOnly(PathBuf),
    /// What git said, line by line.
    #[error("{}", .0.join("; "))]
    Git(Vec<String>),
    #[error("{0}")]
    Other(String),
}

pub type Result<T> = std::result::Result<T, ProjectError>;

/// For `map_err`: adds the name of the file to an I/O error.
pub fn in_file(path: &Path) -> impl FnOnce(io::Error) -> ProjectError + use<'_> {
    move |reason| ProjectError::Io {
        path: path.to_owned(),
        reason,
    }
}
