//! Writes the pin, under the terms of any other write.

use std::path::{Path, PathBuf};

use super::editing::ChangeDescription;
use super::{Result, Session, denied, guard};
use crate::model::ItemKind;
use crate::project::{NewPin, PIN_FILE};

const SUMMARY: &str = "Pin what the dependencies say about security";

impl Session {
    /// It takes no viewer, since a developer runs it after a build. One who is named must be allowed to change domains.
    pub fn pin(&mut self, paths: &[PathBuf]) -> Result<NewPin> {
        self.logged(SUMMARY, self.may_pin())?;
        let lock = self.project.lock_for_writing()?;
        let pin = self.project.new_pin(&self.loaded, paths)?;
        if self.options.is_dry_run || !pin.differs_from_previous() {
            return Ok(pin);
        }
        let file = Path::new(PIN_FILE);
        let text = pin.text.clone().into_bytes();
        let prepared = self
            .project
            .prepare_replacement(file, pin.previous.clone(), text)?;
        let description = ChangeDescription::new(SUMMARY.to_owned(), self.options.reason.clone());
        self.write_prepared(&lock, prepared, &[file], &description)?;
        Ok(pin)
    }

    fn may_pin(&self) -> Result<()> {
        match &self.viewer {
            _ if self.options.remote => denied("pin is not allowed over SSH"),
            _ if self.options.read_only => {
                denied("this session is read-only: started with --read-only")
            }
            Some(viewer) => guard::require_userrole(viewer, ItemKind::Domain),
            None => Ok(()),
        }
    }
}
