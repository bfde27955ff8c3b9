//! Marks an answer about one user or group whose access the next release changes.

use crate::model::ItemKind;
use crate::output::{Presenter, Sheet, Tone};

impl Presenter<'_> {
    pub(super) fn add_pending_access(self, sheet: &mut Sheet, kind: ItemKind, name: &str) {
        if self.gated.is_access_pending(kind, name) {
            sheet.gap().text(Tone::Warn.of(format!(
                "Pending: the next release changes what this {kind} can do, here or elsewhere."
            )));
        }
    }
}
