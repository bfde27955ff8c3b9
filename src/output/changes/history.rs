//! `history`: the commits that changed access.

use super::effects::{
    GAINS_AND_LOSES, NOW_AND_NO_LONGER, add_changed_rules, without_rights_of_everyone,
};
use crate::diff::{ModelDiff, SnapshotDiff};
use crate::model::ItemKind;
use crate::output::json::{CommitJson, HistoryEntryJson};
use crate::output::{Line, Presenter, Sheet, Tone};
use crate::session::{Commit, HistoryEntry, HistoryQuery};
use crate::text::{capitalised, count_of, sentence};

/// A project's first commit is summed up if it changes the access of more items than this.
const MOST_CHANGES_OF_FIRST_COMMIT: usize = 20;

pub fn history_title(query: &HistoryQuery) -> String {
    let mut title = match &query.focus {
        Some(focus) => format!("History of {} {}", focus.kind, focus.name),
        None => "History of access".to_owned(),
    };
    if let Some(since) = &query.since {
        title += &format!(" since {since}");
    }
    title
}

/// What follows the last entry.
pub fn history_footer(query: &HistoryQuery, entries_shown: usize) -> Sheet {
    let mut sheet = Sheet::default();
    let Some(focus) = &query.focus else {
        if entries_shown == 0 {
            sheet.text("No commit changed access.");
        }
        return sheet;
    };
    if entries_shown == 0 {
        sheet.text("No commit changed its access.");
    }
    let what_holders_did = match focus.kind {
        ItemKind::Group => "joined and left",
        ItemKind::Userrole | ItemKind::Role => "gained and lost it",
        ItemKind::User | ItemKind::Domain => return sheet,
    };
    if !focus.with_holders {
        sheet.text(Tone::Faint.of(format!(
            "On the command line, --holders also shows who {what_holders_did}."
        )));
    }
    sheet
}

impl Presenter<'_> {
    pub fn history_entry(self, entry: &HistoryEntry) -> Sheet {
        if let Some(refusal) = self.refusal(&ItemKind::ALL) {
            return refusal;
        }
        let mut sheet = Sheet::default();
        sheet.indented(0, "2000-01-01 ".len(), commit_line(&entry.commit));
        if let Some(reason) = &entry.commit.reason {
            sheet.indented(2, 4, Tone::Faint.of("Reason: ").and(Tone::Plain, reason));
        }
        let mut warnings = caveats(entry);
        if let Err(reason) = &entry.diff {
            warnings.insert(0, sentence(&capitalised(reason)));
        }
        for warning in warnings {
            sheet.indented(2, 4, Tone::Warn.of("! ").and(Tone::Plain, warning));
        }
        if let Ok(diff) = &entry.diff {
            if let Some(summary) = summary_of_first_commit(&diff.all_modules) {
                sheet.item(summary);
            } else {
                self.add_changes_of_commit(&mut sheet, diff);
            }
        }
        sheet.blank_row();
        sheet
    }

    fn add_changes_of_commit(self, sheet: &mut Sheet, diff: &SnapshotDiff) {
        self.add_ability_sentences(sheet, &self.brief_ability_sentences(&diff.all_modules));
        let access = without_rights_of_everyone(&diff.all_modules, &diff.all_modules.access);
        if !access.is_empty() {
            self.add_access_changes(sheet, access.iter().collect(), GAINS_AND_LOSES);
        }
        let in_production = diff.access_in_production_only();
        if !in_production.is_empty() {
            sheet.item(Tone::Faint.of("and in production, without the modules that do not ship:"));
            self.add_access_changes(sheet, in_production, GAINS_AND_LOSES);
        }
        for step in self.migration_sentences(diff) {
            sheet.indented(2, 4, Tone::Faint.of("migration ").and(step.tone, step.text));
        }
        for change in &diff.all_modules.domain_rules {
            add_changed_rules(
                sheet,
                &change.domain,
                &change.added,
                &change.removed,
                NOW_AND_NO_LONGER,
            );
        }
    }

    pub fn history_entry_json(self, entry: &HistoryEntry) -> HistoryEntryJson {
        let mut json = HistoryEntryJson {
            commit: commit_json(&entry.commit),
            access: Vec::new(),
            production_only_access: Vec::new(),
            domains: Vec::new(),
            migration: None,
            error: None,
            caveats: caveats(entry),
            abilities: Vec::new(),
        };
        match &entry.diff {
            Ok(diff) => {
                json.access = self.access_changes_json(&diff.all_modules.access);
                json.production_only_access =
                    self.access_changes_json(diff.access_in_production_only());
                json.domains = self.domain_changes_json(&diff.all_modules);
                json.abilities =
                    self.ability_changes_json(&self.ability_changes(&diff.all_modules));
                json.migration = Some(self.migration_json(diff));
            }
            Err(reason) => json.error = Some(reason.clone()),
        }
        json
    }
}

pub(super) fn commit_line(commit: &Commit) -> Line {
    let day = commit.date.split('T').next().unwrap_or_default();
    Tone::Accent
        .of(day)
        .and(Tone::Faint, format!(" {} ", commit.id.short()))
        .and(Tone::Plain, format!("{}: ", commit.author))
        .and(Tone::Strong, &commit.subject)
}

pub(super) fn commit_json(commit: &Commit) -> CommitJson {
    CommitJson {
        commit: str::to_owned(&commit.id),
        date: commit.date.clone(),
        author: commit.author.clone(),
        subject: commit.subject.clone(),
        reason: commit.reason.clone(),
    }
}

fn caveats(entry: &HistoryEntry) -> Vec<String> {
    let mut caveats = Vec::new();
    if entry.unloadable_before > 0 {
        let commits = count_of(entry.unloadable_before, "commit");
        let verb = if entry.unloadable_before == 1 {
            "does"
        } else {
            "do"
        };
        caveats.push(format!(
            "This includes the changes of {commits} before it that {verb} not load."
        ));
    }
    for submodule in &entry.unread_submodules {
        caveats.push(format!(
            "It changes the submodule {}, which is not checked out. Run `git submodule update --init`.",
            submodule.display()
        ));
    }
    caveats
}

/// A list of all that the commit of a whole project changes would bury the rest of the history.
fn summary_of_first_commit(diff: &ModelDiff) -> Option<String> {
    let earlier = &diff.before.config;
    let had_sources = earlier
        .sources()
        .any(|source| earlier.module_of(source.id).is_writable());
    if had_sources || diff.access.len() <= MOST_CHANGES_OF_FIRST_COMMIT {
        return None;
    }
    let mut counts = Vec::new();
    for kind in ItemKind::ALL {
        let changed = diff
            .access
            .iter()
            .filter(|change| change.principal.kind == kind)
            .count();
        if changed > 0 {
            counts.push(count_of(changed, kind.name()));
        }
    }
    Some(format!(
        "The project begins here, and gives access to {}. The history of each has the details, as has --format json.",
        counts.join(", ")
    ))
}
