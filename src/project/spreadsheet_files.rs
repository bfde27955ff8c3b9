//! Reads and writes the spreadsheets that a user names, which are no part of the project.

use std::fs::File;
use std::io::{self, Read, Write};
use std::os::unix::fs::OpenOptionsExt;
use std::path::{Path, PathBuf};

use super::error::{ProjectError, Result, in_file};
use super::files::read_limited;
use super::load::Project;
use crate::spreadsheet::MAX_FILE_BYTES;

impl Project {
    /// A relative path starts in the current folder, or else in the project's.
    pub fn read_spreadsheet(&self, typed: &str) -> Result<Vec<u8>> {
        let path = with_home_expanded(typed);
        let in_project = self.root.join(&path);
        let found = if !path.exists() && in_project.exists() {
            &in_project
        } else {
            &path
        };
        read_limited(found).map_err(in_file(&path))
    }
}

/// Reads one byte more than the limit, so that the reader of the table sees that it was passed.
pub fn read_spreadsheet_from_stdin() -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    let mut input = io::stdin().lock().take(MAX_FILE_BYTES as u64 + 1);
    input
        .read_to_end(&mut bytes)
        .map_err(in_file(Path::new("standard input")))?;
    Ok(bytes)
}

/// Gives the whole path of the new file. It never replaces a file, which may hold someone's decisions.
pub fn write_new_spreadsheet(typed: &str, csv: &str) -> Result<PathBuf> {
    let path = with_home_expanded(typed);
    let mut file = match File::options()
        .write(true)
        .create_new(true)
        .mode(0o600)
        .open(&path)
    {
        Err(error) if error.kind() == io::ErrorKind::AlreadyExists => {
            return Err(ProjectError::Other(format!(
                "{} exists already. Choose another name",
                path.display()
            )));
        }
        opened => opened.map_err(in_file(&path))?,
    };
    // Without this mark, Excel takes UTF-8 for Windows-1252.
    let mark = if csv.is_ascii() { "" } else { "\u{feff}" };
    file.write_all([mark, csv].concat().as_bytes())
        .map_err(in_file(&path))?;
    std::path::absolute(&path).map_err(in_file(&path))
}

/// No shell expands what is typed into a form.
fn with_home_expanded(typed: &str) -> PathBuf {
    match (typed.strip_prefix("~/"), std::env::home_dir()) {
        (Some(rest), Some(home)) => home.join(rest),
        _ => PathBuf::from(typed),
    }
}
