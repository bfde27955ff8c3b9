//! The last lines of a preview, which sum up the files and the long lists.

use std::collections::BTreeSet;
use std::sync::Arc;

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::effect::{EditEffect, Room};
use crate::diff::{Delta, Right};
use crate::model::ItemKind;
use crate::output::changes::abilities::and_list;
use crate::output::changes::effects::rights_of_everyone;
use crate::output::{Sheet, Tone};
use crate::text::count_of;

impl EditEffect<'_> {
    pub(super) fn folded_lines(&self, room: Room) -> Sheet {
        let mut sheet = Sheet::default();
        for line in std::iter::once(self.files_in_brief(room)).chain(self.rights_in_brief(room)) {
            sheet.indented(0, 2, Tone::Faint.of(format!("▸ {line}")));
        }
        sheet
    }

    fn files_in_brief(&self, room: Room) -> String {
        let plan = &self.proposal.plan;
        // The two halves of a renamed file are one file.
        let files = plan.files.iter();
        let files = files.filter(|file| file.after.is_some() || file.counterpart.is_none());
        let mut line = count_of(files.count(), "file");
        let sources = plan.files.iter().filter(|file| !file.is_settings());
        let mut modules = Vec::new();
        for id in sources.map(|file| file.module).sorted().dedup() {
            let module = plan.after.config().module(id);
            let remark = if module.ships { "" } else { " (does not ship)" };
            modules.push(format!("{}{remark}", module.label));
        }
        line += &match modules.len() {
            0 => ": the project's settings".to_owned(),
            1 => format!(" in module {}", modules[0]),
            _ => format!(" in modules {}", and_list(&modules, room.names)),
        };
        let steps = &plan.diff.migration_steps;
        let mut migration = Vec::new();
        if !steps.added.is_empty() {
            migration.push("adds a migration".to_owned());
        }
        if !steps.dropped.is_empty() {
            migration.push(format!(
                "takes {} out of a migration",
                count_of(steps.dropped.len(), "step")
            ));
        }
        if !migration.is_empty() {
            line += &format!(": {}", migration.join(", and "));
        }
        line
    }

    fn rights_in_brief(&self, room: Room) -> Option<String> {
        let mut seen = FxHashSet::default();
        let mut deltas: Vec<&Delta> = Vec::new();
        for change in &self.access {
            if seen.insert(Arc::as_ptr(&change.delta)) {
                deltas.push(&change.delta);
            }
        }
        let gained = deltas.iter().flat_map(|delta| &delta.gained);
        let lost = deltas.iter().flat_map(|delta| &delta.lost);
        let mut parts = Vec::new();
        parts.extend(
            self.count_of_rights(gained)
                .map(|count| format!("{count} gained")),
        );
        parts.extend(
            self.count_of_rights(lost)
                .map(|count| format!("{count} lost")),
        );
        let domains = self.shown.domain_rules.len();
        let has_room = parts.is_empty() || (parts.len() == 1 && room.gives_reasons);
        if domains > 0 && has_room && self.presenter.gated.sees(ItemKind::Domain) {
            parts.push(format!("rules of {}", count_of(domains, "domain")));
        }
        (!parts.is_empty()).then(|| format!("{} ({})", parts.join(", "), self.way_to_details()))
    }

    /// Such as "14 userroles and 2 permissions", without those that everyone has.
    fn count_of_rights<'r>(&self, rights: impl Iterator<Item = &'r Arc<Right>>) -> Option<String> {
        let of_everyone = rights_of_everyone(self.shown);
        let mut rights: BTreeSet<&Right> = rights.map(|right| &**right).collect();
        rights.retain(|right| self.presenter.sees_right(right) && !of_everyone.contains(right));
        let sorts = rights.iter().filter_map(|right| match right {
            Right::Userrole(_) => Some("userrole"),
            Right::Permission { .. } => Some("permission"),
            Right::Privilege(_) => Some("privilege"),
            Right::ActiveAccount | Right::Feature(_) => None,
        });
        let counts: Vec<_> = sorts
            .dedup_with_count()
            .map(|(count, sort)| count_of(count, sort))
            .collect();
        (!counts.is_empty()).then(|| and_list(&counts, counts.len()))
    }
}
