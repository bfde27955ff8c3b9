//! Writes the pin, under the terms of any other write.

use std::path::{Path, PathBuf};

use super::audit::Event;
use super::{Result, Session, denied, guard};
use crate::model::Kind;
use crate::project::{NewPin, PIN, hold_off_writes};

const SUMMARY: &str = "Pin what the dependencies say about security";

impl Session {
    /// It takes no viewer, since a developer runs it after a build. One who is named must be allowed to change domains.
    pub fn pin(&mut self, paths: &[PathBuf]) -> Result<NewPin> {
        self.logged(SUMMARY, self.may_pin())?;
        let lock = self.project.lock_for_writing()?;
        let pin = self.project.new_pin(&self.loaded, paths)?;
        if self.terms.is_dry_run || !pin.is_change() {
            return Ok(pin);
        }
        let files = [Path::new(PIN)];
        if self.terms.commit {
            self.project.check_committable(&files)?;
        }
        let _uninterrupted = hold_off_writes();
        self.log_event(Event::Change, SUMMARY, &files)?;
        self.project
            .replace(&lock, files[0], Some(pin.text.as_bytes()))?;
        if let Some(Err(error)) = self
            .terms
            .commit
            .then(|| self.project.commit(&files, &self.author(), SUMMARY))
        {
            self.project
                .replace(&lock, files[0], pin.previous.as_deref())?;
            // The cause of the failure matters more than a log that fails as well.
            drop(self.log_event(Event::Failure, &format!("{SUMMARY}: {error}"), &files));
            return Err(error.into());
        }
        Ok(pin)
    }

    fn may_pin(&self) -> Result<()> {
        match &self.viewer {
            _ if self.terms.remote => denied("pin is not allowed over SSH"),
            _ if self.terms.read_only => {
                denied("this session is read-only: started with --read-only")
            }
            Some(viewer) => guard::require_userrole(viewer, Kind::Domain),
            None => Ok(()),
        }
    }
}
