//! `why --history`: the commit that added each link of a chain.

use rustc_hash::{FxHashMap, FxHashSet};

use super::history::{commit_json, commit_line};
use crate::model::{ChainLink, ItemKind};
use crate::output::json::{AnswerJson, LinkAddedJson};
use crate::output::{Answer, Line, Presenter, Sheet, Tone};
use crate::session::{DirectGrant, Result, Session, WhenAdded};

impl Presenter<'_> {
    pub fn why_with_history(self, session: &Session, user: &str, userrole: &str) -> Result<Answer> {
        let mut answer = self.why(ItemKind::User, user, userrole)?;
        let chains = self
            .model
            .chains_to_userrole(ItemKind::User, user, userrole);
        let origins = session.when_grants_were_added(&chains)?;
        add_since_when(&mut answer.sheet, &chains, &origins);
        if let AnswerJson::Why(json) = &mut answer.json {
            for (chain, chain_json) in chains.iter().zip(&mut json.chains) {
                for (link, link_json) in links_of(chain).zip(chain_json.iter_mut().skip(1)) {
                    link_json.added = Some(origins.get(&link).map(added_json));
                }
            }
        }
        Ok(answer)
    }
}

fn links_of(chain: &[ChainLink<'_>]) -> impl Iterator<Item = DirectGrant> {
    chain
        .windows(2)
        .map(|pair| DirectGrant::between(&pair[0], &pair[1]))
}

fn add_since_when(
    sheet: &mut Sheet,
    chains: &[Vec<ChainLink<'_>>],
    origins: &FxHashMap<DirectGrant, WhenAdded>,
) {
    let mut listed = FxHashSet::default();
    for link in chains.iter().flat_map(|chain| links_of(chain)) {
        let Some(added) = origins.get(&link).filter(|_| !listed.contains(&link)) else {
            continue;
        };
        if listed.is_empty() {
            sheet.heading("Since when");
        }
        sheet.item(link_in_words(&link));
        sheet.indented(4, 6, added_line(added));
        listed.insert(link);
    }
    if listed.is_empty() && !chains.is_empty() {
        sheet
            .gap()
            .text(Tone::Faint.of("No commit of this project added any of these links."));
    }
}

fn link_in_words(link: &DirectGrant) -> String {
    let (holder_kind, holder) = &link.from;
    let (held_kind, held) = &link.to;
    if *held_kind == ItemKind::Group {
        return format!("{holder} is in group {held}");
    }
    match holder_kind {
        ItemKind::Userrole => format!("{holder} implies {held}"),
        ItemKind::Group => format!("group {holder} has {held}"),
        ItemKind::User | ItemKind::Role | ItemKind::Domain => format!("{holder} has {held}"),
    }
}

fn added_line(added: &WhenAdded) -> Line {
    match added {
        WhenAdded::In(commit, 0) => commit_line(commit),
        WhenAdded::In(commit, _) => {
            commit_line(commit).and(Tone::Warn, " (or a commit before it that does not load)")
        }
        WhenAdded::NotCommitted => Tone::Warn.of("not committed"),
        WhenAdded::Before(commit, reason) => {
            commit_line(commit).and(Tone::Warn, format!(" (or earlier; {reason})"))
        }
    }
}

fn added_json(added: &WhenAdded) -> LinkAddedJson {
    match added {
        WhenAdded::In(commit, unloadable_before) => LinkAddedJson::Committed {
            commit: commit_json(commit),
            certain: *unloadable_before == 0,
        },
        WhenAdded::Before(commit, _) => LinkAddedJson::Committed {
            commit: commit_json(commit),
            certain: false,
        },
        WhenAdded::NotCommitted => LinkAddedJson::NotCommitted {
            commit: (),
            certain: true,
        },
    }
}
