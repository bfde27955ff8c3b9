//! Makes writers take turns, and keeps a signal from ending the process in the middle of a write.

use std::fs::File;
use std::sync::{Mutex, MutexGuard, PoisonError};

use crate::project::error::{Result, in_file};
use crate::project::load::Project;

static WRITING: Mutex<()> = Mutex::new(());

/// Waits for this process's write in progress, and keeps the next from starting for as long as the guard lives.
pub fn hold_off_writes() -> MutexGuard<'static, ()> {
    WRITING.lock().unwrap_or_else(PoisonError::into_inner)
}

/// A lock on the project's folder. It is released when it is dropped, or when the process ends in any way.
#[derive(Debug)]
pub struct ProjectLock {
    _folder: File,
}

impl Project {
    /// `None` on a file system without locks, where nobody can be writing through this program either.
    pub fn lock_for_reading(&self) -> Option<ProjectLock> {
        let folder = File::open(&self.root).ok()?;
        folder.lock_shared().ok()?;
        Some(ProjectLock { _folder: folder })
    }

    pub fn lock_for_writing(&self) -> Result<ProjectLock> {
        let folder = File::open(&self.root).map_err(in_file(&self.root))?;
        folder.lock().map_err(in_file(&self.root))?;
        Ok(ProjectLock { _folder: folder })
    }
}
