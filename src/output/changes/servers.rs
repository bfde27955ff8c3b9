//! `diff --server A --against B`: two servers, or one at two times.

use super::markdown::diff_markdown;
use crate::output::json::{ComparedServerJson, ServerDiffJson, strings};
use crate::output::{Presenter, Sheet};
use crate::session::{ServerDiff, ServerLabel, TestedCondition};
use crate::text::escape_for_markdown;

/// Such as "test: a snapshot of <https://test.example.org/cms> from 2026-03-10 08:00 UTC".
pub(super) fn server_in_words(server: &ServerLabel) -> String {
    let source = match &server.url {
        Some(url) => format!("a snapshot of {url}"),
        None => "Console exports".to_owned(),
    };
    let time = match server.read_at {
        Some(time) => time.strftime("from %Y-%m-%d %H:%M UTC").to_string(),
        None => "of unknown age".to_owned(),
    };
    format!("{}: {source} {time}", server.name)
}

pub(super) fn compared_server_json(server: &ServerLabel) -> ComparedServerJson {
    ComparedServerJson {
        name: server.name.clone(),
        url: server.url.clone(),
        read_at: server.read_at.map(|time| time.to_string()),
    }
}

impl Presenter<'_> {
    pub fn server_diff_sheet(self, servers: &ServerDiff) -> Sheet {
        let changes = self.diff_sheet(&servers.changes);
        let mut sheet = Sheet::titled(changes.title.clone());
        sheet
            .fact("Old", server_in_words(&servers.old))
            .fact("New", server_in_words(&servers.new))
            .gap()
            .append(changes);
        sheet
    }

    pub fn server_diff_markdown(self, servers: &ServerDiff) -> String {
        let page = diff_markdown(self, &servers.changes);
        let (heading, changes) = page.split_once('\n').unwrap_or((&page, ""));
        let [old, new] = [&servers.old, &servers.new].map(server_in_words);
        format!(
            "{heading}\n\n- Old: {}\n- New: {}\n{changes}",
            escape_for_markdown(&old),
            escape_for_markdown(&new)
        )
    }

    pub fn server_diff_json(
        self,
        servers: &ServerDiff,
        conditions: &[TestedCondition],
    ) -> ServerDiffJson {
        ServerDiffJson {
            old: compared_server_json(&servers.old),
            new: compared_server_json(&servers.new),
            compared: servers.compared.as_ref().map(strings),
            changes: self.diff_json(&servers.changes, conditions),
        }
    }
}
