//! `diff --format markdown`, for a comment on a pull request.

use std::sync::Arc;

use super::diff::{ABILITIES_HEADING, no_change_sentence};
use super::effects::{NOW_AND_NO_LONGER, SharedChange, access_heading, without_rights_of_everyone};
use crate::diff::{AccessChange, ModelDiff, Right};
use crate::model::ItemKind;
use crate::output::{Medium, Presenter};
use crate::session::RevisionDiff;
use crate::text::escape_for_markdown;

pub fn diff_markdown(presenter: Presenter<'_>, revisions: &RevisionDiff) -> String {
    // A comment has little room, so its lists are cut like the console's.
    let presenter = Presenter::new(presenter.gated, Medium::Tui);
    if let Some(refusal) = presenter.refusal(&ItemKind::ALL) {
        return refusal.as_markdown();
    }
    let diff = &revisions.diff;
    let mut page = format!(
        "## Security changes from {} to {}\n",
        escape_for_markdown(&revisions.from),
        escape_for_markdown(&revisions.to)
    );
    for caveat in presenter.diff_caveats(revisions) {
        page += &format!("\n> {}\n", escape_for_markdown(&caveat));
    }
    if !diff.has_changes() {
        return format!("{page}\n{}\n", no_change_sentence(revisions));
    }
    let shown = diff.shown();
    let steps = presenter.migration_sentences(diff).into_iter();
    let steps = steps.map(|sentence| sentence.text);
    let nodes = presenter.visible_changed_nodes(revisions).into_iter();
    let nodes = nodes.map(|node| format!("{} {}", node.verb(), node.in_words()));

    let abilities = presenter.brief_ability_sentences(shown).into_iter();
    let abilities = abilities.map(|sentence| sentence.text);
    let access = without_rights_of_everyone(shown, &shown.access);

    page += &list(presenter, ABILITIES_HEADING, abilities.collect());
    page += &access_table(presenter, access_heading(diff), access.iter().collect());
    page += &access_table(
        presenter,
        "In production only",
        diff.access_in_production_only(),
    );
    page += &list(presenter, "What domains cover", changed_rule_lines(shown));
    page += &list(presenter, "Migration", steps.collect());
    page += &list(
        presenter,
        "What a release skips or overwrites",
        presenter.deploy_messages(diff),
    );
    page += &list(presenter, "Changed", nodes.collect());
    page
}

fn changed_rule_lines(diff: &ModelDiff) -> Vec<String> {
    let labels = NOW_AND_NO_LONGER;
    let mut lines = Vec::new();
    for change in &diff.domain_rules {
        for (label, rules) in [
            (labels.added, &change.added),
            (labels.removed, &change.removed),
        ] {
            for rule in rules {
                lines.push(format!("{}: {label} {rule}", change.domain));
            }
        }
    }
    lines
}

fn access_table(presenter: Presenter<'_>, heading: &str, changes: Vec<&AccessChange>) -> String {
    if changes.is_empty() {
        return String::new();
    }
    let mut table =
        format!("\n### {heading}\n\n| Kind | Who | Gains | Loses |\n|---|---|---|---|\n");
    let changes = presenter.shared_changes(changes);
    for SharedChange { kind, names, delta } in changes.shown {
        let who = escape_for_markdown(&presenter.comma_list(names));
        let gains = rights_cell(presenter, &delta.gained);
        let loses = rights_cell(presenter, &delta.lost);
        table += &format!("| {kind} | {who} | {gains} | {loses} |\n");
    }
    if changes.holders_left_out > 0 {
        table += &format!("\nAnd {} more.\n", changes.holders_left_out);
    }
    table
}

fn rights_cell(presenter: Presenter<'_>, rights: &[Arc<Right>]) -> String {
    let words = presenter.rights_in_words(rights);
    if words.is_empty() {
        return String::new();
    }
    escape_for_markdown(&presenter.comma_list(words))
}

fn list(presenter: Presenter<'_>, heading: &str, items: Vec<String>) -> String {
    if items.is_empty() {
        return String::new();
    }
    let mut list = format!("\n### {heading}\n\n");
    for item in items.iter().take(presenter.list_limit) {
        list += &format!("- {}\n", escape_for_markdown(item));
    }
    if items.len() > presenter.list_limit {
        list += &format!("- and {} more\n", items.len() - presenter.list_limit);
    }
    list
}
