//! `pending`: all that the next release changes on the server. Also the marks on other sheets.

use crate::model::{Item, ItemKind};
use crate::output::json::{
    AnswerJson, PendingChangeJson, PendingItemJson, PendingJson, PendingSettingJson,
};
use crate::output::lists::group_by_key;
use crate::output::{Answer, Line, Presenter, Sheet, Tone};
use crate::session::{PendingChange, PendingItem, PendingPresence, Result};
use crate::text::{capitalised, count_of};

impl Presenter<'_> {
    pub fn pending(self) -> Result<Answer> {
        let (open_kinds, hidden_kinds): (Vec<_>, Vec<_>) = ItemKind::ALL
            .into_iter()
            .partition(|kind| self.gated.sees(*kind));
        if open_kinds.is_empty() {
            self.gated.require(&ItemKind::ALL)?;
        }
        let mut sheet = Sheet::titled("Pending: what the next release changes on the server");
        let mut json = PendingJson {
            items: Vec::new(),
            settings: Vec::new(),
            removals_not_applied: self.gated.count_of_removals_not_applied(),
            hidden_kinds: hidden_kinds.iter().map(|kind| kind.name()).collect(),
        };
        let mut details = Sheet::default();
        for kind in open_kinds {
            let items = self.gated.pending_items(kind);
            self.add_headlines(&mut sheet, kind, &items);
            self.add_pending_items(&mut details, kind, &items);
            let items = items.iter().map(|item| self.pending_item_json(kind, item));
            json.items.extend(items);
        }
        if let Some(diff) = self.gated.pending_diff() {
            self.add_coming_abilities(&mut sheet, diff);
        }
        let settings = self.gated.pending_settings();
        if !settings.is_empty() {
            sheet.heading("Other settings");
        }
        for (setting, change) in settings {
            sheet.item(format!("{}: {change}", capitalised(&setting)));
            let change = change_json(&change);
            json.settings.push(PendingSettingJson { setting, change });
        }
        if json.items.is_empty() && json.settings.is_empty() {
            sheet.text(if hidden_kinds.is_empty() {
                "Nothing is pending: the next release changes nobody's access."
            } else {
                "Nothing that you may see is pending."
            });
        }
        add_what_is_left_out(&mut sheet, &json);
        if !details.is_empty() {
            sheet.gap().append(details);
        }
        Ok(Answer::new(sheet, AnswerJson::Pending(json)))
    }

    /// One line for each change, with all the items that it is made to.
    fn add_headlines(self, sheet: &mut Sheet, kind: ItemKind, items: &[PendingItem<'_>]) {
        let mut pairs = Vec::new();
        for item in items {
            pairs.extend(
                item.headlines
                    .iter()
                    .map(|headline| (headline.as_str(), item.name)),
            );
        }
        for alike in group_by_key(pairs, |pair| pair.0) {
            let plural = if alike.len() == 1 { "" } else { "s" };
            let names = self.comma_list(alike.iter().map(|(_, name)| *name));
            let line = Line::from(format!("{}{plural} ", capitalised(kind.name())))
                .and(Tone::Accent, names)
                .and(Tone::Plain, format!(" {}.", alike[0].0));
            sheet.indented(0, 2, line);
        }
    }

    /// Items with the same changes are listed together, since one group can change thousands of users.
    fn add_pending_items(self, sheet: &mut Sheet, kind: ItemKind, items: &[PendingItem<'_>]) {
        if items.is_empty() {
            return;
        }
        sheet.heading(format!("Details of {}", count_of(items.len(), kind.name())));
        let mut groups = group_by_key(items, |item| &item.changes);
        groups.sort_by_key(Vec::len);
        for alike in groups {
            let names = self.comma_list(alike.iter().map(|item| item.name));
            sheet.item(Tone::Accent.of(names));
            for change in &alike[0].changes {
                sheet.indented(4, 6, change.to_string());
            }
        }
    }

    fn pending_item_json(self, kind: ItemKind, item: &PendingItem<'_>) -> PendingItemJson {
        PendingItemJson {
            kind: kind.name(),
            name: item.name.to_owned(),
            change: match self.gated.pending_presence(kind, item.name) {
                Some(PendingPresence::Added) => "created",
                Some(PendingPresence::Removed) => "deleted",
                None => "changed",
            },
            changes: item.changes.iter().map(change_json).collect(),
        }
    }

    /// Adds what the next release changes for one item, if anything.
    pub(super) fn add_pending_changes(self, sheet: &mut Sheet, kind: ItemKind, name: &str) {
        let changes = self.gated.pending_changes(kind, name);
        if changes.is_empty() {
            return;
        }
        sheet.heading("Pending");
        let left_out = changes.len().saturating_sub(self.list_limit);
        for change in changes.iter().take(self.list_limit) {
            sheet.item(Tone::Warn.of(change.to_string()));
        }
        if left_out > 0 {
            sheet.item(self.rest_line(left_out));
        }
    }

    /// As `status_words`, but nobody is called inactive whose account still works today.
    pub(super) fn status_words_of_today(self, kind: ItemKind, item: &Item) -> Vec<&'static str> {
        let mut words = self.status_words(kind, item);
        if kind == ItemKind::User && self.gated.is_active_now(&item.name) == Some(true) {
            let ends_with_release =
                self.gated
                    .server_now_and_after_release()
                    .is_some_and(|[_, after]| {
                        !after.users.named(&item.name).is_some_and(Item::is_active)
                    });
            for word in words.iter_mut().filter(|word| **word == "inactive") {
                *word = if ends_with_release {
                    "active until the next release"
                } else {
                    "inactive in the YAML, but active on the server"
                };
            }
        }
        words
    }
}

/// A name in a list, followed by what the next release does to it there.
pub(super) fn with_pending_mark(name: Line, presence: Option<PendingPresence>) -> Line {
    match presence {
        Some(presence) => name.and(Tone::Warn, format!(" ({})", presence.label())),
        None => name,
    }
}

pub(super) fn change_json(change: &PendingChange) -> PendingChangeJson {
    PendingChangeJson {
        now: change.now.clone(),
        at_release: change.at_release.clone(),
    }
}

fn add_what_is_left_out(sheet: &mut Sheet, json: &PendingJson) {
    if let Some(count @ 1..) = json.removals_not_applied {
        sheet.gap().text(Tone::Warn.of(format!(
            "The release skips {} from the YAML, so the server keeps what was removed. \
             `xmadmin check` and the Problems screen say what, and how to fix it.",
            count_of(count, "removal")
        )));
    }
    if !json.hidden_kinds.is_empty() {
        let kinds = json.hidden_kinds.join("s, ");
        sheet
            .gap()
            .text(Tone::Faint.of(format!("Left out, because you may not see them: {kinds}s.")));
    }
}
