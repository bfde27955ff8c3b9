//! The folders at which a change gives someone another level.

use serde_json::{Value, json};

use super::presenter::Presenter;
use super::sheet::{Sheet, Tone};
use crate::diff::{FolderChange, FolderChanges, ModelDiff};
use crate::model::{Kind, Principal};
use crate::text::count;

/// More than any real project has. The work for each is small, but a preview must not wait for a hundred thousand.
const MOST_HOLDERS: usize = 2000;

impl FolderChange<'_> {
    fn levels(&self) -> String {
        if self.before == self.after {
            format!("stays {}", self.after)
        } else {
            format!("{} → {}", self.before, self.after)
        }
    }
}

impl Presenter<'_> {
    fn folder_changes<'d>(
        self,
        difference: &'d ModelDiff,
        except: &[&Principal],
    ) -> FolderChanges<'d> {
        if !self.gated.sees(Kind::Domain) {
            return FolderChanges::default();
        }
        let is_excepted =
            |kind, name: &str| except.iter().any(|it| it.kind == kind && it.name == name);
        let most = self.limit().saturating_mul(3).min(MOST_HOLDERS);
        difference.folder_changes(most, |kind, name| {
            self.gated.sees(kind) && !is_excepted(kind, name)
        })
    }

    fn whom(self, FolderChange { kind, names, .. }: &FolderChange<'_>) -> String {
        let plural = if names.len() == 1 { "" } else { "s" };
        format!(
            "{kind}{plural} {}",
            self.briefly(self.limit().min(12)).enumerate(names)
        )
    }

    pub(super) fn folders_changed(
        self,
        sheet: &mut Sheet,
        difference: &ModelDiff,
        except: &[&Principal],
    ) {
        let FolderChanges {
            changes,
            not_looked_at,
        } = self.folder_changes(difference, except);
        if changes.is_empty() && not_looked_at == 0 {
            return;
        }
        sheet.heading("Folders");
        let folders: Vec<_> = changes.chunk_by(|a, b| a.path == b.path).collect();
        for at_one in folders.iter().take(self.limit()) {
            sheet.item(&*at_one[0].path);
            for change in *at_one {
                let tone = match change.after.cmp(&change.before) {
                    std::cmp::Ordering::Less => Tone::Bad,
                    std::cmp::Ordering::Equal => Tone::Faint,
                    std::cmp::Ordering::Greater => Tone::Good,
                };
                sheet.row_at(4, vec![tone.of(change.levels()), self.whom(change).into()]);
            }
        }
        if let Some(more) = folders
            .len()
            .checked_sub(self.limit())
            .filter(|more| *more > 0)
        {
            sheet.item(Tone::Faint.of(format!("and {}", count(more, "more folder"))));
        }
        if not_looked_at > 0 {
            sheet.item(Tone::Faint.of(format!(
                "Not worked out for {not_looked_at} more groups and users."
            )));
        }
    }

    /// One line for each change.
    pub(super) fn folder_lines(self, difference: &ModelDiff) -> Vec<String> {
        let changes = self.folder_changes(difference, &[]).changes;
        changes
            .iter()
            .map(|change| {
                format!(
                    "{}: {}, for {}",
                    change.path,
                    change.levels(),
                    self.whom(change)
                )
            })
            .collect()
    }

    pub(super) fn folders_json(self, difference: &ModelDiff) -> Value {
        let entry = |FolderChange {
                         path,
                         kind,
                         names,
                         before,
                         after,
                     }: &FolderChange<'_>| json!({"path": &**path, "kind": kind.name(), "names": names, "before": before.to_string(), "after": after.to_string()});
        self.folder_changes(difference, &[])
            .changes
            .iter()
            .map(entry)
            .collect()
    }
}
