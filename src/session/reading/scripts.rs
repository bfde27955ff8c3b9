//! The updater scripts that a change brings, of which the effect is not known.

use crate::diff::SnapshotDiff;
use crate::hcm::{Location, NodePath, SecurityRelevance, node_changes};
use crate::server::UPDATER_QUEUE;

struct Script<'d> {
    location: Location,
    file_text: &'d str,
}

/// A migration is content, but `hcm-config` can put an updater in the queue too.
fn queued_by_config(diff: &SnapshotDiff) -> Vec<Script<'_>> {
    let production = diff.production();
    let config = &production.after.config;
    let changes = node_changes(
        &NodePath::new(UPDATER_QUEUE),
        production.before.config.node(UPDATER_QUEUE),
        config.node(UPDATER_QUEUE),
    );
    let mut scripts = Vec::new();
    for change in changes {
        if let Some(node) = change.after
            && node.property("hipposys:script").is_some()
            && let Some(origin) = node.origin()
        {
            scripts.push(Script {
                location: config.locate(origin),
                file_text: config.source(origin.source).text(),
            });
        }
    }
    scripts
}

pub(super) fn caveats_of_configured_scripts(diff: &SnapshotDiff) -> Vec<String> {
    let caveat = |script: Script<'_>| {
        format!(
            "It is not known what the updater at {} does, because it runs a script of its own as the system user.",
            script.location
        )
    };
    queued_by_config(diff).into_iter().map(caveat).collect()
}

/// The places of those whose file mentions users, groups, userroles, roles or domains.
pub(super) fn scripts_about_security(diff: &SnapshotDiff) -> Vec<String> {
    let mut scripts = queued_by_config(diff);
    for updater in &diff.migration_steps.unknown_updaters {
        scripts.push(Script {
            location: updater.location.clone(),
            file_text: &updater.text,
        });
    }
    scripts.retain(|script| SecurityRelevance::is_certain(script.file_text.as_bytes()));
    let places = scripts.iter().map(|script| script.location.to_string());
    places.collect()
}
