//! The top of an adoption's preview: what is written, what stays on the server, and what is left out.

use std::collections::{BTreeMap, BTreeSet};

use itertools::Itertools;

use super::finder::{Adoption, ServerOnlyItem};
use crate::edit::{JobPreview, Plan};
use crate::model::names::{self, EVERYONE};
use crate::model::{ItemKind, NodeKind};
use crate::server::Bootstrap;
use crate::text::{count_of, sentence};

const MOST_NAMES_IN_A_NOTE: usize = 5;
const ROWS: [(&str, NodeKind); 6] = [
    ("Users", NodeKind::Item(ItemKind::User)),
    ("Groups", NodeKind::Item(ItemKind::Group)),
    ("Userroles", NodeKind::Item(ItemKind::Userrole)),
    ("Roles", NodeKind::Item(ItemKind::Role)),
    ("Domains", NodeKind::Item(ItemKind::Domain)),
    ("Authroles", NodeKind::Authrole),
];

impl Adoption<'_> {
    /// `plan` writes exactly `self.items`.
    pub fn preview(&self, plan: &Plan) -> JobPreview {
        let mut preview = JobPreview::default();
        if self.items.is_empty() {
            if self.left_out.is_empty() {
                let note = "There is nothing left to adopt. Users are adopted only by name, and external groups never.";
                preview.notes.push(note.to_owned());
            }
        } else {
            preview.opening = Some(self.opening(plan));
            let config = plan.after.config();
            if plan
                .files
                .iter()
                .all(|file| config.module(file.module).ships)
            {
                let timing = "The next release leaves these items as they are on this server, and creates them on servers that lack them.";
                preview.timing = Some(timing.to_owned());
            }
            for (label, kind) in ROWS {
                let items = self.items.iter().filter(|item| item.kind == kind);
                preview.add_row(label, items.map(name_in_row).sorted());
            }
            preview.warnings.extend(self.warning_of_plugins());
            preview.notes = self.notes_on_what_stays();
            preview.notes.extend(self.note_on_undefined_names(plan));
        }
        preview.notes.extend(self.notes_on_left_out());
        preview
    }

    fn opening(&self, plan: &Plan) -> String {
        let count = self.items.len();
        let exist = if count == 1 { "exists" } else { "exist" };
        let on_server = plan.diff.server.as_ref();
        let effect = if on_server.is_some_and(|diff| !diff.access.is_empty()) {
            "This keeps access that the next release, with bootstrap full, would take away."
        } else {
            "Nobody's access changes."
        };
        format!(
            "Writes {} that {exist} only on the server into the YAML. {effect}",
            count_of(count, "item")
        )
    }

    fn adopts(&self, kind: ItemKind) -> bool {
        let mut items = self.items.iter();
        items.any(|item| item.administered_as() == kind)
    }

    /// Plugins seldom define users or groups.
    fn warning_of_plugins(&self) -> Option<String> {
        let kinds = [ItemKind::Userrole, ItemKind::Role, ItemKind::Domain];
        let may_be_of_a_plugin = !self.server.baseline.is_from_snapshot()
            && kinds.into_iter().any(|kind| self.adopts(kind));
        may_be_of_a_plugin.then(|| {
            "Console exports do not say what a plugin defines, and a snapshot does. Check that these items are \
             your own."
                .to_owned()
        })
    }

    fn notes_on_what_stays(&self) -> Vec<String> {
        let is_from_snapshot = self.server.baseline.is_from_snapshot();
        let mut notes = Vec::new();
        if self.adopts(ItemKind::Group) {
            notes.push("The members of a group stay on the server, and are not written.");
        }
        if self.adopts(ItemKind::User) {
            notes.push(
                "The user's password and groups stay on the server. Their name and email will be stored in git, \
                 where everyone who can read the project can see them.",
            );
        }
        if is_from_snapshot && self.server.bootstrap == Bootstrap::Full {
            notes.push(
                "A snapshot has only brXM's own properties, and bootstrap full removes any others. If your project \
                 adds properties to these items, adopt them from Console exports instead.",
            );
        }
        notes.into_iter().map(str::to_owned).collect()
    }

    fn note_on_undefined_names(&self, plan: &Plan) -> Option<String> {
        let mut undefined = BTreeSet::new();
        for (kind, name) in self.items.iter().flat_map(ServerOnlyItem::named_items) {
            let is_defined = plan.after.all.item(kind, &name).is_some()
                || plan.after.all.item(kind, &names::decode(&name)).is_some();
            if is_defined || name.is_empty() || name == EVERYONE {
                continue;
            }
            undefined.insert(if (self.context.may_see)(kind) {
                format!("{kind} {name}")
            } else {
                format!("a {kind}")
            });
        }
        (!undefined.is_empty()).then(|| {
            format!(
                "The YAML will name, but not define: {}.",
                listed(Vec::from_iter(undefined))
            )
        })
    }

    fn notes_on_left_out(&self) -> Vec<String> {
        let mut by_reason: BTreeMap<&str, Vec<String>> = BTreeMap::new();
        for left_out in &self.left_out {
            let described = self.context.describe(self.after_release, &left_out.path);
            by_reason
                .entry(&left_out.reason)
                .or_default()
                .push(described);
        }
        let mut notes = Vec::new();
        for (reason, items) in by_reason {
            notes.push(format!("Left out: {}. {}", listed(items), sentence(reason)));
        }
        notes
    }
}

/// An authrole goes by `DOMAIN/NAME`, as on the command line.
fn name_in_row(adopted: &ServerOnlyItem) -> String {
    let item = &adopted.item;
    if adopted.kind == NodeKind::Authrole {
        let domain = names::decode(&item.folder.name().into());
        format!("{domain}/{}", item.name)
    } else {
        item.name.to_string()
    }
}

fn listed(names: Vec<String>) -> String {
    let shown = names.iter().take(MOST_NAMES_IN_A_NOTE).join(", ");
    match names.len().saturating_sub(MOST_NAMES_IN_A_NOTE) {
        0 => shown,
        rest => format!("{shown} and {rest} more"),
    }
}
