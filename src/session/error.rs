//! Why a session refuses or fails.

use crate::hcm::LoadDiagnostic;
use crate::project;

#[derive(Debug, thiserror::Error)]
pub enum Error {
    /// Not permitted. Names the userrole or the guard.
    #[error("{0}")]
    Denied(String),
    /// The project does not load. One fault a line.
    #[error("{}", .0.join("; "))]
    Unsound(Vec<String>),
    #[error("{0}")]
    Invalid(String),
    #[error(transparent)]
    PlanError(#[from] crate::edit::PlanError),
    #[error(transparent)]
    Store(#[from] project::Error),
}

impl Error {
    /// Where it is several things, or several lines of git's.
    pub fn lines(&self) -> Option<&[String]> {
        match self {
            Self::Unsound(lines) | Self::Store(project::Error::Git(lines)) => Some(lines),
            _ => None,
        }
    }
}

pub type Result<T> = std::result::Result<T, Error>;

pub fn denied<T>(reason: impl Into<String>) -> Result<T> {
    Err(Error::Denied(reason.into()))
}

pub fn require_sound(faults: &[LoadDiagnostic]) -> Result<()> {
    const SHOWN: usize = 10;
    if faults.is_empty() {
        return Ok(());
    }
    let mut lines: Vec<_> = faults
        .iter()
        .take(SHOWN)
        .map(|fault| fault.to_string())
        .collect();
    lines.extend((faults.len() > SHOWN).then(|| {
        format!(
            "and {} more; `xmadmin check` lists them all",
            faults.len() - SHOWN
        )
    }));
    Err(Error::Unsound(lines))
}
