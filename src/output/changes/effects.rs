//! Who gains and loses what by a change, and which domains cover other nodes than before.

use std::cmp::Reverse;
use std::collections::BTreeSet;
use std::mem::discriminant;
use std::sync::Arc;

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::renamed::RenamedHolders;
use crate::diff::{AbilityChanges, AccessChange, Delta, ModelDiff, Right, SnapshotDiff};
use crate::model::names::EVERYONE;
use crate::model::{ItemKind, Permission};
use crate::output::json::{
    AccessChangeJson, DomainChangeJson, EffectsJson, FolderChangeJson, strings,
};
use crate::output::lists::{add_count_of_rest, group_by_key};
use crate::output::{Presenter, Sheet, Tone};
use crate::text::count_of;

/// The levels are worked out for at most this many users and groups.
const MOST_HOLDERS_WITH_LEVELS: usize = 2000;

/// The labels for what only the new side has, and for what only the old side has.
#[derive(Clone, Copy)]
pub(super) struct SideLabels {
    pub added: &'static str,
    pub removed: &'static str,
}

pub(super) const GAINS_AND_LOSES: SideLabels = SideLabels {
    added: "gains",
    removed: "loses",
};
pub(super) const NOW_AND_NO_LONGER: SideLabels = SideLabels {
    added: "now",
    removed: "no longer",
};

/// Holders of one kind who gain and lose the same.
pub(super) struct SharedChange<'c> {
    pub kind: ItemKind,
    pub names: Vec<&'c str>,
    pub delta: &'c Delta,
}

/// The changes that there is room for.
pub(super) struct SharedChanges<'c> {
    pub shown: Vec<SharedChange<'c>>,
    pub holders_left_out: usize,
}

pub(super) fn access_heading(diff: &SnapshotDiff) -> &'static str {
    if diff.server.is_some() {
        "Userroles and permissions on the server, after the release"
    } else {
        "Userroles and permissions"
    }
}

/// Whether the rights that every user has are listed for one who is created or deleted.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum SharedRights {
    Shown,
    LeftOut,
}

/// The userroles and permissions that every user has, both before and after a change.
pub(super) fn rights_of_everyone(diff: &ModelDiff) -> FxHashSet<Right> {
    let [before, after] = [&diff.before, &diff.after].map(|model| {
        let anyone = model.subject(ItemKind::User, EVERYONE);
        let mut rights = FxHashSet::default();
        for userrole in model.effective_userroles(&anyone) {
            rights.insert(Right::Userrole(userrole.name.clone()));
        }
        for (permission, _) in model.permissions_of(&anyone) {
            rights.insert(Right::Permission {
                domain: permission.domain.item.name.clone(),
                role: permission.role().into(),
                path: permission.domain.path.clone(),
            });
        }
        rights
    });
    &before & &after
}

/// A user who is created gains these too, and that alone is not worth a line.
pub(super) fn without_rights_of_everyone<'c>(
    diff: &ModelDiff,
    changes: impl IntoIterator<Item = &'c AccessChange>,
) -> Vec<AccessChange> {
    let of_everyone = rights_of_everyone(diff);
    // Those who shared a delta share its shorter form, and so are still shown together.
    let mut shortened: FxHashMap<*const Delta, Arc<Delta>> = FxHashMap::default();
    let mut result = Vec::new();
    for change in changes {
        let mut change = change.clone();
        if change.principal.kind == ItemKind::User {
            let shorter = shortened
                .entry(Arc::as_ptr(&change.delta))
                .or_insert_with(|| {
                    let mut delta = Delta::clone(&change.delta);
                    delta.gained.retain(|right| !of_everyone.contains(&**right));
                    delta.lost.retain(|right| !of_everyone.contains(&**right));
                    Arc::new(delta)
                });
            change.delta = Arc::clone(shorter);
        }
        result.push(change);
    }
    result
}

impl Presenter<'_> {
    pub(super) fn add_effects(
        self,
        sheet: &mut Sheet,
        diff: &SnapshotDiff,
        renamed: &RenamedHolders<'_>,
        shared_rights: SharedRights,
    ) {
        let shown = diff.shown();
        let mut affected: Vec<_> = shown.access.iter().collect();
        affected.retain(|change| !renamed.unaffected.contains(&change.principal));
        // A domain that covers other nodes changes access though everyone keeps their permissions.
        if !shown.access.is_empty() || shown.domain_rules.is_empty() {
            sheet.heading(access_heading(diff));
        }
        if !renamed.unaffected.is_empty() {
            sheet.item(&renamed.explanation);
        }
        let shortened;
        if shared_rights == SharedRights::LeftOut {
            shortened = without_rights_of_everyone(shown, affected);
            affected = shortened.iter().collect();
        }
        if !affected.is_empty() || (shown.access.is_empty() && shown.domain_rules.is_empty()) {
            self.add_access_changes(sheet, affected, GAINS_AND_LOSES);
        }
        self.add_holders_of_changed_roles(sheet, shown);
        let in_production = diff.access_in_production_only();
        if !in_production.is_empty() {
            sheet.heading("In production, without the modules that do not ship");
            self.add_access_changes(sheet, in_production, GAINS_AND_LOSES);
        }
        self.add_domain_changes(sheet, shown, NOW_AND_NO_LONGER);
    }

    fn level_changes_json(self, diff: &ModelDiff) -> Vec<FolderChangeJson> {
        if !self.gated.sees(ItemKind::Domain) {
            return Vec::new();
        }
        let changes =
            diff.folder_changes(MOST_HOLDERS_WITH_LEVELS, |kind, _| self.gated.sees(kind));
        let entries = changes.iter().map(|change| FolderChangeJson {
            path: change.path.to_string(),
            kind: change.kind.name(),
            names: strings(&change.names),
            before: change.before.to_string(),
            after: change.after.to_string(),
        });
        entries.collect()
    }

    pub(super) fn effects_json(
        self,
        diff: &SnapshotDiff,
        abilities: &AbilityChanges<'_>,
    ) -> EffectsJson {
        EffectsJson {
            access: self.access_changes_json(&diff.shown().access),
            production_only_access: self.access_changes_json(diff.access_in_production_only()),
            folders: self.level_changes_json(diff.shown()),
            domains: self.domain_changes_json(diff.shown()),
            deploy: self.deploy_warnings_json(diff),
            migration: self.migration_json(diff),
            abilities: self.ability_changes_json(abilities),
        }
    }

    pub(super) fn sees_right(self, right: &Right) -> bool {
        match right {
            Right::ActiveAccount | Right::Feature(_) => true,
            Right::Userrole(_) => self.gated.sees(ItemKind::Userrole),
            Right::Permission { .. } | Right::Privilege(_) => self.gated.sees(ItemKind::Domain),
        }
    }

    fn sees_all_of(self, change: &AccessChange) -> bool {
        let mut rights = change.delta.gained.iter().chain(&change.delta.lost);
        self.gated.sees(change.principal.kind) && rights.all(|right| self.sees_right(right))
    }

    /// Whether any of the changes has a part that belongs to a locked screen.
    pub(super) fn hides_some_of<'c>(
        self,
        mut changes: impl Iterator<Item = &'c AccessChange>,
    ) -> bool {
        !self.gated.sees_everything() && !changes.all(|change| self.sees_all_of(change))
    }

    /// Those that the viewer may see.
    pub(super) fn rights_in_words(self, rights: &[Arc<Right>]) -> Vec<String> {
        let visible = rights.iter().filter(|right| self.sees_right(right));
        visible.map(ToString::to_string).collect()
    }

    /// Groups come before users, since they usually explain them.
    pub(super) fn shared_changes<'c>(
        self,
        mut changes: Vec<&'c AccessChange>,
    ) -> SharedChanges<'c> {
        changes.retain(|change| self.gated.sees(change.principal.kind));
        // Equal deltas are shared, so comparing the pointers is enough.
        let mut groups = group_by_key(changes, |change| {
            (change.principal.kind, Arc::as_ptr(&change.delta))
        });
        groups.sort_by_key(|group| Reverse(group[0].principal.kind));
        let mut result = SharedChanges {
            shown: Vec::new(),
            holders_left_out: 0,
        };
        for group in groups {
            if result.shown.len() == self.list_limit {
                result.holders_left_out += group.len();
                continue;
            }
            result.shown.push(SharedChange {
                kind: group[0].principal.kind,
                names: group.iter().map(|change| holder_name(change)).collect(),
                delta: &group[0].delta,
            });
        }
        result
    }

    pub(super) fn add_access_changes(
        self,
        sheet: &mut Sheet,
        changes: Vec<&AccessChange>,
        labels: SideLabels,
    ) {
        if changes.is_empty() {
            sheet.item(Tone::Faint.of("Everyone has the same userroles and permissions."));
        } else if self.hides_some_of(changes.iter().copied()) {
            sheet.item(Tone::Faint.of("Changes that belong to a locked screen are not shown."));
        }
        let changes = self.shared_changes(changes);
        for SharedChange { kind, names, delta } in changes.shown {
            let label = if names.len() == 1 {
                format!("{kind} ")
            } else {
                format!("{}: ", count_of(names.len(), kind.name()))
            };
            sheet.indented(
                2,
                4,
                Tone::Faint
                    .of(label)
                    .and(Tone::Plain, self.comma_list(names)),
            );
            if *delta == Delta::default() {
                sheet.indented(4, 4, Tone::Faint.of("only what every user has"));
            }
            self.add_rights(sheet, Tone::Good, labels.added, &delta.gained);
            self.add_rights(sheet, Tone::Bad, labels.removed, &delta.lost);
        }
        add_count_of_rest(sheet, changes.holders_left_out);
    }

    /// Userroles, permissions and the other sorts of right each get a row.
    fn add_rights(self, sheet: &mut Sheet, tone: Tone, label: &str, rights: &[Arc<Right>]) {
        for of_one_sort in rights.chunk_by(|a, b| discriminant(&**a) == discriminant(&**b)) {
            let words = self.rights_in_words(of_one_sort);
            if !words.is_empty() {
                sheet.row_at(4, vec![tone.of(label), self.comma_list(words).into()]);
            }
        }
    }

    pub(super) fn access_changes_json<'c>(
        self,
        changes: impl IntoIterator<Item = &'c AccessChange>,
    ) -> Vec<AccessChangeJson> {
        let mut entries = Vec::new();
        for AccessChange { principal, delta } in changes {
            if self.gated.sees(principal.kind) {
                entries.push(AccessChangeJson {
                    kind: principal.kind.name(),
                    name: principal.name.to_string(),
                    gained: self.rights_in_words(&delta.gained),
                    lost: self.rights_in_words(&delta.lost),
                });
            }
        }
        entries
    }

    /// Those whom these authroles name, for a change that affects them without naming them.
    fn named_by<'m>(self, permissions: impl Iterator<Item = Permission<'m>>) -> String {
        let bindings = permissions.flat_map(Permission::bindings);
        let named: BTreeSet<_> = bindings
            .map(|binding| (binding.kind, binding.name))
            .collect();
        let words = named
            .into_iter()
            .map(|(kind, name)| format!("{kind} {}", self.gated.name_of(kind, name)));
        self.comma_list(words)
    }

    fn add_holders_of_changed_roles(self, sheet: &mut Sheet, diff: &ModelDiff) {
        if !self.gated.sees(ItemKind::Role) {
            return;
        }
        let principals = diff.access.iter().map(|change| &change.principal);
        let roles = principals.filter(|principal| principal.kind == ItemKind::Role);
        for role in roles.take(self.list_limit) {
            let permissions = diff.after.domains.permissions();
            let giving = permissions
                .filter(|permission| permission.role() == role.name)
                .collect_vec();
            let by_domain = giving.chunk_by(|a, b| a.domain.path == b.domain.path);
            for permissions in by_domain.take(self.list_limit) {
                let lead = format!("this changes {}, for ", permissions[0].in_words());
                let names = self.named_by(permissions.iter().copied());
                sheet.indented(2, 4, Tone::Faint.of(lead).and(Tone::Plain, names));
            }
        }
    }

    pub(super) fn add_domain_changes(
        self,
        sheet: &mut Sheet,
        diff: &ModelDiff,
        labels: SideLabels,
    ) {
        if diff.domain_rules.is_empty() || !self.gated.sees(ItemKind::Domain) {
            return;
        }
        sheet.heading("What domains cover");
        for change in &diff.domain_rules {
            add_changed_rules(
                sheet,
                &change.domain,
                &change.added,
                &change.removed,
                labels,
            );
            if let Some(domain) = diff.after.domains.at(&change.path) {
                let permissions = domain
                    .authroles
                    .iter()
                    .map(|authrole| Permission { domain, authrole });
                sheet.row_at(
                    4,
                    vec![Tone::Faint.of("for"), self.named_by(permissions).into()],
                );
            }
        }
    }

    pub(super) fn domain_changes_json(self, diff: &ModelDiff) -> Vec<DomainChangeJson> {
        if !self.gated.sees(ItemKind::Domain) {
            return Vec::new();
        }
        let entries = diff.domain_rules.iter().map(|change| DomainChangeJson {
            name: change.domain.to_string(),
            path: change.path.to_string(),
            added: change.added.clone(),
            removed: change.removed.clone(),
        });
        entries.collect()
    }
}

fn holder_name(change: &AccessChange) -> &str {
    if change.principal.name == EVERYONE {
        "* (anyone)"
    } else {
        &change.principal.name
    }
}

pub(super) fn add_changed_rules(
    sheet: &mut Sheet,
    domain: &str,
    added: &[String],
    removed: &[String],
    labels: SideLabels,
) {
    sheet.item(Tone::Faint.of("domain ").and(Tone::Plain, domain));
    for rule in added {
        sheet.row_at(4, vec![Tone::Good.of(labels.added), rule.into()]);
    }
    for rule in removed {
        sheet.row_at(4, vec![Tone::Bad.of(labels.removed), rule.into()]);
    }
}
