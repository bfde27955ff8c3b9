//! The folders at which a change gives someone another level.

use std::cmp::Ordering;

use rustc_hash::FxHashSet;

use crate::diff::{FolderChange, FolderChanges, ModelDiff};
use crate::model::{ItemKind, Principal};
use crate::output::json::{FolderChangeJson, strings};
use crate::output::{Presenter, Sheet, Tone};
use crate::text::count_of;

/// The levels are worked out for at most this many users and groups, so that a preview stays quick.
const MOST_HOLDERS: usize = 2000;
const MOST_NAMES_IN_A_ROW: usize = 12;

impl Presenter<'_> {
    fn folder_changes<'d>(self, diff: &'d ModelDiff, except: &[&Principal]) -> FolderChanges<'d> {
        if !self.gated.sees(ItemKind::Domain) {
            return FolderChanges::default();
        }
        let except: FxHashSet<_> = except
            .iter()
            .map(|principal| (principal.kind, &*principal.name))
            .collect();
        let most_holders = self.list_limit.saturating_mul(3).min(MOST_HOLDERS);
        diff.folder_changes(most_holders, |kind, name| {
            self.gated.sees(kind) && !except.contains(&(kind, name))
        })
    }

    fn holders_in_words(self, change: &FolderChange<'_>) -> String {
        let plural = if change.names.len() == 1 { "" } else { "s" };
        let briefly = self.for_summary(self.list_limit.min(MOST_NAMES_IN_A_ROW));
        format!(
            "{}{plural} {}",
            change.kind,
            briefly.comma_list(&change.names)
        )
    }

    pub(super) fn add_folder_changes(
        self,
        sheet: &mut Sheet,
        diff: &ModelDiff,
        except: &[&Principal],
    ) {
        let found = self.folder_changes(diff, except);
        let skipped = found.skipped_holders;
        if found.changes.is_empty() && skipped == 0 {
            return;
        }
        sheet.heading("Folders");
        let by_folder: Vec<_> = found.changes.chunk_by(|a, b| a.path == b.path).collect();
        for &changes in by_folder.iter().take(self.list_limit) {
            sheet.item(&*changes[0].path);
            for change in changes {
                let tone = match change.after.cmp(&change.before) {
                    Ordering::Less => Tone::Bad,
                    Ordering::Equal => Tone::Faint,
                    Ordering::Greater => Tone::Good,
                };
                sheet.row_at(
                    4,
                    vec![
                        tone.of(levels_in_words(change)),
                        self.holders_in_words(change).into(),
                    ],
                );
            }
        }
        if by_folder.len() > self.list_limit {
            let rest = count_of(by_folder.len() - self.list_limit, "more folder");
            sheet.item(Tone::Faint.of(format!("and {rest}")));
        }
        if skipped > 0 {
            let remark = format!("Not worked out for {skipped} more groups and users.");
            sheet.item(Tone::Faint.of(remark));
        }
    }

    /// One line for each change.
    pub(super) fn folder_change_lines(self, diff: &ModelDiff) -> Vec<String> {
        let mut lines = Vec::new();
        for change in &self.folder_changes(diff, &[]).changes {
            let levels = levels_in_words(change);
            let holders = self.holders_in_words(change);
            lines.push(format!("{}: {levels}, for {holders}", change.path));
        }
        lines
    }

    pub(super) fn folder_changes_json(self, diff: &ModelDiff) -> Vec<FolderChangeJson> {
        let changes = self.folder_changes(diff, &[]).changes;
        let entries = changes.iter().map(|change| FolderChangeJson {
            path: change.path.to_string(),
            kind: change.kind.name(),
            names: strings(&change.names),
            before: change.before.to_string(),
            after: change.after.to_string(),
        });
        entries.collect()
    }
}

fn levels_in_words(change: &FolderChange<'_>) -> String {
    if change.before == change.after {
        format!("stays {}", change.after)
    } else {
        format!("{} → {}", change.before, change.after)
    }
}
