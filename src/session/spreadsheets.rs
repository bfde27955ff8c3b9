//! The only way to a spreadsheet that the viewer names. An SSH client can name none.

use std::path::PathBuf;
use std::sync::Arc;

use super::{Error, Result, Session, denied};
use crate::edit::{Job, PeopleJob, review_sheet, user_list};
use crate::project;
use crate::spreadsheet::Table;

/// Where a spreadsheet comes from.
#[derive(Debug, Clone, Copy)]
pub enum SpreadsheetSource<'a> {
    StandardInput,
    File(&'a str),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum SpreadsheetUse {
    ImportUsers,
    ApplyReview,
}

impl SpreadsheetUse {
    /// What to type before the file.
    pub fn command(self) -> &'static str {
        match self {
            Self::ImportUsers => "user import",
            Self::ApplyReview => "recertify --apply",
        }
    }
}

impl Session {
    /// The file is read once, so planning the job again gives what was previewed.
    pub fn job_from_spreadsheet(
        &self,
        purpose: SpreadsheetUse,
        source: SpreadsheetSource<'_>,
    ) -> Result<Job> {
        let (bytes, name) = match source {
            SpreadsheetSource::StandardInput => {
                (project::read_spreadsheet_from_stdin()?, "standard input")
            }
            SpreadsheetSource::File(path) => {
                self.logged(purpose.command(), self.may_name_spreadsheet(purpose))?;
                (self.project.read_spreadsheet(path)?, path)
            }
        };
        let read = |layout| match Table::read(&bytes, layout) {
            Ok(table) => Ok(Arc::new(table)),
            Err(error) => Err(Error::Invalid(format!("{name}: {error}"))),
        };
        Ok(Job::People(match purpose {
            SpreadsheetUse::ImportUsers => PeopleJob::Import(read(&user_list::LAYOUT)?),
            SpreadsheetUse::ApplyReview => PeopleJob::Review(read(&review_sheet::LAYOUT)?),
        }))
    }

    pub fn may_name_spreadsheet(&self, purpose: SpreadsheetUse) -> Result<()> {
        if self.is_remote() {
            return denied(format!(
                "a file cannot be named over SSH. Send it from your own computer: `ssh HOST {} - < FILE`",
                purpose.command()
            ));
        }
        Ok(())
    }

    /// Gives the whole path of the new file.
    pub fn save_spreadsheet(&self, path: &str, csv: &str) -> Result<PathBuf> {
        if self.is_remote() {
            return self.logged("recertify", denied("a file cannot be named over SSH"));
        }
        Ok(project::write_new_spreadsheet(path, csv)?)
    }
}
