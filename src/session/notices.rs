//! What nobody has been told yet: of a write that was cut short, or of a remote that cannot be reached.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

/// Clones share one list, so the notices outlive a session that fails to open or to sign anyone in.
#[derive(Debug, Clone, Default)]
pub struct Notices(Arc<Mutex<Vec<String>>>);

impl Notices {
    pub(super) fn add(&self, notice: String) {
        let mut untold = self.untold();
        if !untold.contains(&notice) {
            untold.push(notice);
        }
    }

    /// All of them as one text. They then count as told.
    pub fn take(&self) -> Option<String> {
        let untold = std::mem::take(&mut *self.untold());
        (!untold.is_empty()).then(|| untold.join(" "))
    }

    fn untold(&self) -> MutexGuard<'_, Vec<String>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
