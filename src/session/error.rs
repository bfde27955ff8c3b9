//! Why a session refuses or fails.

use std::path::Path;

use crate::edit::PlanError;
use crate::hcm::LoadDiagnostic;
use crate::project;

#[derive(Debug, thiserror::Error)]
pub enum Error {
    /// Not permitted. The text names the userrole or the guard.
    #[error("{0}")]
    Denied(String),
    /// The project does not load. There is a line for each error.
    #[error("{}", .0.join("; "))]
    DoesNotLoad(Vec<String>),
    #[error("{0}")]
    Invalid(String),
    #[error(transparent)]
    Plan(#[from] PlanError),
    #[error(transparent)]
    Project(#[from] project::ProjectError),
}

impl Error {
    /// The lines of an error that is several errors, or several lines of git's.
    pub fn lines(&self) -> Option<&[String]> {
        match self {
            Self::DoesNotLoad(lines) | Self::Project(project::ProjectError::Git(lines)) => {
                Some(lines)
            }
            Self::Plan(error) if error.lines().len() > 1 => Some(error.lines()),
            Self::Denied(_) | Self::Invalid(_) | Self::Plan(_) | Self::Project(_) => None,
        }
    }

    /// The same error with the same exit code, in words that name none of these files.
    pub(super) fn without_files<'p>(self, files: impl Iterator<Item = &'p Path>) -> Self {
        let whole = self.to_string();
        let mut text = whole.clone();
        for file in files {
            text = text.replace(&*file.to_string_lossy(), "(hidden)");
        }
        match self {
            // An error in a source names its nodes too.
            Self::DoesNotLoad(_) => Self::DoesNotLoad(vec![
                "the project has errors; an administrator can list them with `xmadmin check`"
                    .into(),
            ]),
            unchanged if text == whole => unchanged,
            Self::Denied(_) => Self::Denied(text),
            Self::Invalid(_) | Self::Plan(_) | Self::Project(_) => Self::Invalid(text),
        }
    }
}

pub type Result<T> = std::result::Result<T, Error>;

pub fn denied<T>(reason: impl Into<String>) -> Result<T> {
    Err(Error::Denied(reason.into()))
}

pub fn require_no_load_errors(errors: &[LoadDiagnostic]) -> Result<()> {
    const SHOWN: usize = 10;
    if errors.is_empty() {
        return Ok(());
    }
    let mut lines: Vec<_> = errors.iter().take(SHOWN).map(ToString::to_string).collect();
    if errors.len() > SHOWN {
        let rest = errors.len() - SHOWN;
        lines.push(format!("and {rest} more; `xmadmin check` lists them all"));
    }
    Err(Error::DoesNotLoad(lines))
}
