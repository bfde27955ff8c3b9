//! What a change does to access and to a deployment. The preview of an edit, `diff` and drift all say it this way.

use std::collections::BTreeSet;
use std::mem::discriminant;
use std::sync::Arc;

use rustc_hash::FxHashMap;
use serde_json::{Value, json};

use super::deployment::{access_heading, deploy_json, migration_json};
use super::presenter::{enumeration, first_of};
use super::renamed::Renamed;
use super::{Presenter, Sheet, Tone};
use crate::diff::{AccessChange, Delta, ModelDiff, Right, SnapshotDiff};
use crate::edit::Request;
use crate::model::{Kind, Permission};
use crate::text::count;

/// Holders of one kind for whom the same changes.
pub(super) struct Alike<'c> {
    pub kind: Kind,
    pub names: Vec<&'c str>,
    pub delta: &'c Delta,
}

impl Presenter<'_> {
    fn visible(self, rights: &[Arc<Right>]) -> impl Iterator<Item = &Arc<Right>> {
        let visible = move |right: &&Arc<Right>| match ***right {
            Right::ActiveAccount | Right::Feature(_) => true,
            Right::Userrole(_) => self.gated.sees(Kind::Userrole),
            Right::Permission { .. } | Right::Privilege(_) => self.gated.sees(Kind::Domain),
        };
        rights.iter().filter(visible)
    }

    pub(super) fn rights(self, rights: &[Arc<Right>]) -> Vec<String> {
        self.visible(rights).map(ToString::to_string).collect()
    }

    /// Groups first: they usually explain the users.
    pub(super) fn alike<'c>(
        self,
        changes: impl IntoIterator<Item = &'c AccessChange>,
    ) -> (Vec<Alike<'c>>, usize) {
        let (mut positions, mut sets) = (
            FxHashMap::default(),
            Vec::<(&AccessChange, Vec<&str>)>::new(),
        );
        for change in changes
            .into_iter()
            .filter(|change| self.gated.sees(change.principal.kind))
        {
            let position = *positions
                .entry((change.principal.kind, Arc::as_ptr(&change.delta)))
                .or_insert(sets.len());
            sets.extend((position == sets.len()).then(|| (change, Vec::new())));
            sets[position].1.push(if change.principal.name == "*" {
                "* (anyone)"
            } else {
                &change.principal.name
            });
        }
        sets.sort_by_key(|(change, _)| std::cmp::Reverse(change.principal.kind));
        let left_out = sets
            .iter()
            .skip(self.limit())
            .map(|(_, names)| names.len())
            .sum();
        let describe = |(AccessChange { principal, delta }, names): (&'c AccessChange, _)| Alike {
            kind: principal.kind,
            names,
            delta,
        };
        (
            sets.into_iter().take(self.limit()).map(describe).collect(),
            left_out,
        )
    }

    pub(super) fn access_changes<'c>(
        self,
        sheet: &mut Sheet,
        changes: impl IntoIterator<Item = &'c AccessChange>,
        verbs: [&str; 2],
    ) {
        let changes: Vec<_> = changes.into_iter().collect();
        let has_hidden = !self.sees_files()
            && changes.iter().any(|change| {
                let Delta { gained, lost, .. } = &*change.delta;
                let visible = self.visible(gained).count() + self.visible(lost).count();
                !self.gated.sees(change.principal.kind) || visible < gained.len() + lost.len()
            });
        let (sets, left_out) = self.alike(changes);
        if has_hidden {
            sheet.item(Tone::Faint.of("Changes that belong to a locked screen are not shown."));
        } else if sets.is_empty() {
            sheet.item(Tone::Faint.of("Nobody gains or loses a userrole or a permission."));
        }
        for Alike { kind, names, delta } in sets {
            let label = if names.len() == 1 {
                kind.to_string()
            } else {
                count(names.len(), kind.name()) + ":"
            };
            sheet.indented(
                2,
                4,
                Tone::Faint
                    .of(label + " ")
                    .and(Tone::Plain, self.enumerate(names)),
            );
            for (verb, tone, rights) in [
                (verbs[0], Tone::Good, &delta.gained),
                (verbs[1], Tone::Bad, &delta.lost),
            ] {
                for of_one_sort in rights.chunk_by(|a, b| discriminant(&**a) == discriminant(&**b))
                {
                    let (shown, more) = first_of(self.visible(of_one_sort), self.limit());
                    if !shown.is_empty() {
                        let names = enumeration(
                            &Vec::from_iter(shown.iter().map(ToString::to_string)),
                            more,
                        );
                        sheet.row_at(4, vec![tone.of(verb), names.into()]);
                    }
                }
            }
        }
        if left_out > 0 {
            sheet.item(Tone::Faint.of(format!("and {left_out} more")));
        }
    }

    /// Those whom these authroles name, for a change that gives them more or less without naming them.
    fn bound_by<'m>(self, permissions: impl Iterator<Item = Permission<'m>>) -> String {
        let named: BTreeSet<_> = permissions
            .flat_map(|it| it.bindings())
            .map(|it| (it.kind, it.name))
            .collect();
        self.enumerate(
            named
                .into_iter()
                .map(|(kind, name)| format!("{kind} {}", self.gated.name_of(kind, name))),
        )
    }

    fn holders_of_changed_roles(self, sheet: &mut Sheet, difference: &ModelDiff) {
        let changed = difference
            .access
            .iter()
            .filter(|it| it.principal.kind == Kind::Role && self.gated.sees(Kind::Role));
        for role in changed
            .take(self.limit())
            .map(|change| &change.principal.name)
        {
            let giving = difference
                .after
                .domains
                .permissions()
                .filter(|it| it.role() == *role);
            for in_one in giving
                .collect::<Vec<_>>()
                .chunk_by(|a, b| a.domain.path == b.domain.path)
                .take(self.limit())
            {
                let lead = format!("so it changes {}, for ", in_one[0].in_words());
                sheet.indented(
                    2,
                    4,
                    Tone::Faint
                        .of(lead)
                        .and(Tone::Plain, self.bound_by(in_one.iter().copied())),
                );
            }
        }
    }

    pub(super) fn reach_changes(self, sheet: &mut Sheet, difference: &ModelDiff, verbs: [&str; 2]) {
        for (index, change) in difference
            .reach
            .iter()
            .filter(|_| self.gated.sees(Kind::Domain))
            .enumerate()
        {
            if index == 0 {
                sheet.heading("Reach of domains");
            }
            sheet.item(Tone::Faint.of("domain ").and(Tone::Plain, &change.domain));
            for (verb, tone, rules) in [
                (verbs[0], Tone::Good, &change.added),
                (verbs[1], Tone::Bad, &change.removed),
            ] {
                rules
                    .iter()
                    .for_each(|rule| _ = sheet.row_at(4, vec![tone.of(verb), rule.into()]));
            }
            if let Some(domain) = difference.after.domains.at(&change.path) {
                let permissions = domain
                    .authroles
                    .iter()
                    .map(|authrole| Permission { domain, authrole });
                sheet.row_at(
                    4,
                    vec![Tone::Faint.of("for"), self.bound_by(permissions).into()],
                );
            }
        }
    }

    /// `request` is the edit that leads to the review, if one does.
    pub(super) fn effects(
        self,
        sheet: &mut Sheet,
        review: &SnapshotDiff,
        request: Option<&Request>,
    ) {
        const VERBS: [&str; 2] = ["gains", "loses"];
        let renamed = request
            .and_then(|request| Renamed::by(request, review.told()))
            .unwrap_or_default();
        let others = review
            .told()
            .access
            .iter()
            .filter(|change| !renamed.unaffected.contains(&change.principal));
        self.folders_changed(sheet, review.told(), &renamed.names);
        sheet.heading(access_heading(review));
        if !renamed.unaffected.is_empty() {
            sheet.item(&renamed.in_words);
        }
        if renamed.unaffected.is_empty() || others.clone().next().is_some() {
            self.access_changes(sheet, others, VERBS);
        }
        self.holders_of_changed_roles(sheet, review.told());
        let hidden = review.access_in_production_only();
        if !hidden.is_empty() {
            self.access_changes(
                sheet.heading("In production, without the modules that do not ship"),
                hidden,
                VERBS,
            );
        }
        self.reach_changes(sheet, review.told(), ["now", "no longer"]);
    }

    pub(super) fn access_json<'c>(
        self,
        changes: impl IntoIterator<Item = &'c AccessChange>,
    ) -> Value {
        let visible = changes
            .into_iter()
            .filter(|change| self.gated.sees(change.principal.kind));
        let entry = |AccessChange { principal, delta }: &AccessChange| json!({"kind": principal.kind.name(), "name": &*principal.name, "gained": self.rights(&delta.gained), "lost": self.rights(&delta.lost)});
        visible.map(entry).collect()
    }

    pub(super) fn reach_json(self, difference: &ModelDiff) -> Value {
        let visible = difference
            .reach
            .iter()
            .filter(|_| self.gated.sees(Kind::Domain));
        visible
            .map(|it| json!({"name": &*it.domain, "path": &*it.path, "added": it.added, "removed": it.removed}))
            .collect()
    }

    pub fn review_json(self, review: &SnapshotDiff) -> Value {
        json!({
            "access": self.access_json(&review.told().access),
            "production_only_access": self.access_json(review.access_in_production_only()),
            "folders": self.folders_json(review.told()),
            "domains": self.reach_json(review.told()),
            "deploy": deploy_json(self, review),
            "migration": migration_json(self, review),
        })
    }
}
