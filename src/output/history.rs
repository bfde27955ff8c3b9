//! The commits that changed access, and those behind the links of a chain.

use rustc_hash::FxHashMap;
use serde_json::{Value, json};

use super::deployment::{migration_json, migration_lines};
use super::{Answer, Line, Presenter, Sheet, Tone};
use crate::diff::ModelDiff;
use crate::model::{Kind, Step};
use crate::session::{Added, Commit, HistoryEntry, HistoryQuery, Link, Result, Session};
use crate::text::{capitalised, count, sentence};

fn headline(commit: &Commit) -> Line {
    let day = commit.date.split('T').next().unwrap_or_default();
    let who = Tone::Accent
        .of(day)
        .and(Tone::Faint, format!(" {} ", commit.id.short()))
        .and(Tone::Plain, &commit.author);
    who.and(Tone::Plain, ": ")
        .and(Tone::Strong, &commit.subject)
}

fn commit_json(commit: &Commit) -> Value {
    json!({"commit": &*commit.id, "date": commit.date, "author": commit.author, "subject": commit.subject})
}

fn caveats(entry: &HistoryEntry) -> Vec<String> {
    let spanned = (entry.spanned > 0).then(|| {
        let (commits, verb) = (
            count(entry.spanned, "commit"),
            if entry.spanned == 1 { "does" } else { "do" },
        );
        format!("This includes the changes of {commits} before it that {verb} not load.")
    });
    let unread = entry.unread.iter().map(|path| {
        format!(
            "It changes the submodule {}, which is not at hand; run `git submodule update --init`.",
            path.display()
        )
    });
    spanned.into_iter().chain(unread).collect()
}

/// For the commit that brings in a whole project, of which a list would bury the rest of the history.
fn beginning(difference: &ModelDiff) -> Option<String> {
    const LONGEST_LIST: usize = 20;
    let earlier = &difference.before.config;
    let is_first = !earlier
        .sources()
        .any(|source| earlier.module_of(source.id).is_writable());
    (is_first && difference.access.len() > LONGEST_LIST).then(|| {
        let changed = |kind: Kind| difference.access.iter().filter(|change| change.principal.kind == kind).count();
        let counts = Kind::ALL.into_iter().filter(|kind| changed(*kind) > 0).map(|it| count(changed(it), it.name()));
        format!(
            "The project begins here, and gives access to {}. The history of each has the details, as has --format json.",
            counts.collect::<Vec<_>>().join(", ")
        )
    })
}

pub fn history_title(query: &HistoryQuery) -> String {
    let subject = query.focus.as_ref().map_or_else(
        || "access".to_owned(),
        |it| format!("{} {}", it.kind, it.name),
    );
    let since = query
        .since
        .as_ref()
        .map(|since| format!(" since {since}"))
        .unwrap_or_default();
    format!("History of {subject}{since}")
}

/// What follows the last entry.
pub fn history_end(query: &HistoryQuery, shown: usize) -> Sheet {
    let mut sheet = Sheet::default();
    if shown == 0 {
        sheet.text(if query.focus.is_some() {
            "No commit changed its access."
        } else {
            "No commit changed access."
        });
    }
    let others = query
        .focus
        .as_ref()
        .filter(|focus| !focus.with_holders)
        .and_then(|focus| match focus.kind {
            Kind::Group => Some("joined and left"),
            Kind::Userrole | Kind::Role => Some("gained and lost it"),
            Kind::User | Kind::Domain => None,
        });
    if let Some(others) = others {
        sheet.text(Tone::Faint.of(format!("--holders adds those who {others}.")));
    }
    sheet
}

impl Presenter<'_> {
    pub fn history_entry(self, entry: &HistoryEntry) -> Sheet {
        let mut sheet = Sheet::default();
        sheet.indented(0, 11, headline(&entry.commit));
        let fault = entry
            .review
            .as_ref()
            .err()
            .map(|reason| sentence(&capitalised(reason)));
        for warning in fault.into_iter().chain(caveats(entry)) {
            sheet.indented(2, 4, Tone::Warn.of("! ").and(Tone::Plain, warning));
        }
        if let Some(summary) = entry
            .review
            .as_ref()
            .ok()
            .and_then(|review| beginning(&review.all))
        {
            sheet.item(summary);
        } else if let Ok(review) = &entry.review {
            const VERBS: [&str; 2] = ["gains", "loses"];
            if !review.all.access.is_empty() {
                self.access_changes(&mut sheet, &review.all.access, VERBS);
            }
            let hidden = review.access_in_production_only();
            if !hidden.is_empty() {
                sheet.item(
                    Tone::Faint.of("and in production, without the modules that do not ship:"),
                );
                self.access_changes(&mut sheet, hidden, VERBS);
            }
            for (tone, step) in migration_lines(self, review) {
                sheet.indented(2, 4, Tone::Faint.of("migration ").and(tone, step));
            }
            for change in &review.all.reach {
                sheet.item(Tone::Faint.of("domain ").and(Tone::Plain, &change.domain));
                for (verb, tone, rules) in [
                    ("now", Tone::Good, &change.added),
                    ("no longer", Tone::Bad, &change.removed),
                ] {
                    rules
                        .iter()
                        .for_each(|rule| _ = sheet.row_at(4, vec![tone.of(verb), rule.into()]));
                }
            }
        }
        sheet.row_at(0, Vec::new());
        sheet
    }

    pub fn history_entry_json(self, entry: &HistoryEntry) -> Value {
        let (mut json, review) = (commit_json(&entry.commit), entry.review.as_ref().ok());
        json["access"] = self.access_json(review.iter().flat_map(|review| &review.all.access));
        json["production_only_access"] =
            self.access_json(review.iter().flat_map(|it| it.access_in_production_only()));
        json["domains"] = review.map_or(json!([]), |review| self.reach_json(&review.all));
        json["migration"] = json!(review.map(|review| migration_json(self, review)));
        json["error"] = json!(entry.review.as_ref().err());
        json["caveats"] = json!(caveats(entry));
        json
    }

    pub fn why_with_history(self, session: &Session, user: &str, userrole: &str) -> Result<Answer> {
        let mut answer = self.why(Kind::User, user, userrole)?;
        let chains = self.model.chains(Kind::User, user, userrole);
        self.add_origins(&mut answer, &chains, &session.origins_of_links(&chains)?);
        Ok(answer)
    }

    /// Adds to the answer of `why` where each link of its chains comes from.
    pub fn add_origins(
        self,
        answer: &mut Answer,
        chains: &[Vec<Step<'_>>],
        origins: &FxHashMap<Link, Added>,
    ) {
        let mut told = Vec::new();
        for (chain_index, chain) in chains.iter().enumerate() {
            for (index, pair) in chain.windows(2).enumerate() {
                let link = Link::between(&pair[0], &pair[1]);
                let added = origins.get(&link);
                answer.json["chains"][chain_index][index + 1]["added"] =
                    added.map_or(Value::Null, added_json);
                let Some(added) = added.filter(|_| !told.contains(&link)) else {
                    continue;
                };
                if told.is_empty() {
                    answer.sheet.heading("Since when");
                }
                answer
                    .sheet
                    .item(in_words(&link))
                    .indented(4, 6, when(added));
                told.push(link);
            }
        }
        if told.is_empty() && !chains.is_empty() {
            answer
                .sheet
                .gap()
                .text(Tone::Faint.of("No commit of this project added any of these links."));
        }
    }
}

fn in_words(
    Link {
        from: (kind, holder),
        to: (held_kind, held),
    }: &Link,
) -> String {
    match (kind, held_kind) {
        (_, Kind::Group) => format!("{holder} is in group {held}"),
        (Kind::Userrole, _) => format!("{holder} implies {held}"),
        (Kind::Group, _) => format!("group {holder} has {held}"),
        _ => format!("{holder} has {held}"),
    }
}

fn when(added: &Added) -> Line {
    match added {
        Added::In(commit, 0) => headline(commit),
        Added::In(commit, _) => {
            headline(commit).and(Tone::Warn, " (or a commit before it that does not load)")
        }
        Added::NotCommitted => Tone::Warn.of("not committed"),
        Added::Before(commit, reason) => {
            headline(commit).and(Tone::Warn, format!(" (or earlier; {reason})"))
        }
    }
}

fn added_json(added: &Added) -> Value {
    let (mut json, is_certain) = match added {
        Added::In(commit, spanned) => (commit_json(commit), *spanned == 0),
        Added::NotCommitted => (json!({"commit": null}), true),
        Added::Before(commit, _) => (commit_json(commit), false),
    };
    json["certain"] = is_certain.into();
    json
}
