//! Grants, each traced to the lines that make it.

use serde_json::{Value, json};

use super::presenter::Presenter;
use super::sheet::{Line, Sheet, Tone};
use crate::access::{Grant, Reach};
use crate::hcm::Origin;
use crate::model::names::escaped_twin;
use crate::model::privilege::{self, Privileges};
use crate::model::{Facet, Permission, Rule, prop};

/// Whether two grants differ at most in their authrole.
fn go_one_way(a: &Grant<'_>, b: &Grant<'_>) -> bool {
    std::ptr::eq(a.permission.domain, b.permission.domain)
        && a.rule.map(std::ptr::from_ref) == b.rule.map(std::ptr::from_ref)
        && a.reach == b.reach
}

/// In the order in which each first appears.
pub(super) fn gathered<T: Copy>(
    items: impl IntoIterator<Item = T>,
    belong_together: impl Fn(T, T) -> bool,
) -> Vec<Vec<T>> {
    let mut sets: Vec<Vec<T>> = Vec::new();
    for item in items {
        match sets.iter_mut().rfind(|set| belong_together(set[0], item)) {
            Some(set) => set.push(item),
            None => sets.push(vec![item]),
        }
    }
    sets
}

/// The line that binds the holder; for everyone, the last one that binds anybody.
fn binding_origin(grant: &Grant<'_>) -> Option<Origin> {
    let permission = grant.permission;
    let listed = match grant.through {
        Some(by) => permission.origin_of(by),
        None => permission
            .bindings()
            .filter_map(|by| permission.origin_of(by))
            .max_by_key(|it| it.module()),
    };
    listed.or_else(|| permission.authrole.node.origin())
}

impl Presenter<'_> {
    /// Those with the same conditions come together, so that each condition is said once.
    pub(super) fn traces(self, sheet: &mut Sheet, grants: Vec<&Grant<'_>>) {
        let same = |a: &Grant<'_>, b: &Grant<'_>| {
            a.conditions == b.conditions && (!a.conditions.is_empty() || go_one_way(a, b))
        };
        for together in gathered(grants, same).into_iter().take(self.limit()) {
            let conditions = &together[0].conditions;
            sheet.gap().text(self.trace_heading(&together).and(
                Tone::Warn,
                if conditions.is_empty() {
                    ""
                } else {
                    " on conditions"
                },
            ));
            gathered(together, go_one_way)
                .iter()
                .take(self.limit())
                .for_each(|one_way| self.trace(sheet, one_way));
            if !conditions.is_empty() {
                sheet.row([Tone::Warn.of("only if"), conditions.join(" and ").into()]);
            }
        }
    }

    fn trace_heading(self, grants: &[&Grant<'_>]) -> Line {
        let privileges: Privileges<'_> = grants
            .iter()
            .flat_map(|grant| &grant.privileges)
            .copied()
            .collect();
        let unknown = self.unknown_roles(grants.iter().copied());
        let unknown = unknown
            .iter()
            .map(|role| format!("what role {role} gives, which is unknown"));
        let parts: Vec<_> = privilege::condensed(&privileges)
            .into_iter()
            .map(str::to_owned)
            .chain(unknown)
            .collect();
        Tone::Strong.of(if parts.is_empty() {
            "no privileges".to_owned()
        } else {
            parts.join(", ")
        })
    }

    pub(super) fn unknown_roles<'g, 'm: 'g>(
        self,
        grants: impl Iterator<Item = &'g Grant<'m>>,
    ) -> Vec<&'m str> {
        let roles = grants
            .filter(|grant| !matches!(grant.reach, Reach::Towards(_)))
            .map(|it| it.permission.role());
        let mut unknown: Vec<_> = roles
            .filter(|role| self.model.is_unknown_role(role))
            .collect();
        unknown.sort_unstable();
        unknown.dedup();
        unknown
    }

    fn step(self, sheet: &mut Sheet, label: &str, what: &str, origin: Option<Origin>) {
        sheet.row([
            Tone::Faint.of(label),
            Line::from(format!("{what}  "))
                .then(self.cite(origin))
                .trimmed(),
        ]);
    }

    fn trace(self, sheet: &mut Sheet, grants: &[&Grant<'_>]) {
        let (first, domain) = (grants[0], grants[0].permission.domain);
        self.step(
            sheet,
            "domain",
            &domain.item.name,
            domain.item.node.origin(),
        );
        first
            .rule
            .into_iter()
            .for_each(|rule| self.rule_steps(sheet, rule, &first.conditions));
        for grant in grants.iter().take(self.limit()) {
            let Permission { authrole, .. } = grant.permission;
            let holder = grant.through.map_or_else(
                || self.briefly(6).bound(grant.permission),
                |by| format!("{} {}", by.kind, by.name),
            );
            let (binds, role) = (binding_origin(grant), grant.permission.role());
            self.step(
                sheet,
                "authrole",
                &format!("{}, for {holder}", authrole.name),
                binds,
            );
            let gives = authrole
                .values(prop::ROLE)
                .first()
                .map(|value| value.origin);
            if role != authrole.name {
                self.step(sheet, "role", role, gives);
            }
        }
        match &first.reach {
            Reach::Direct => {}
            Reach::Towards(target) => self.step(
                sheet,
                "implicit",
                &format!("read, as an ancestor of {target}"),
                None,
            ),
            Reach::Inherited(variant) => {
                self.step(sheet, "inherited", &format!("from {variant}"), None)
            }
        }
    }

    /// The facets that are settled. One that another file gives has a line of its own.
    fn rule_steps(self, sheet: &mut Sheet, rule: &Rule, conditions: &[String]) {
        let origin = rule.item.node.origin();
        let is_apart =
            |facet: &&Facet| facet.origin().map(|it| it.source) != origin.map(|it| it.source);
        let (apart, own): (Vec<_>, Vec<_>) = rule.facets.iter().partition(is_apart);
        let is_open = |words: &String| {
            conditions
                .iter()
                .any(|condition| condition.ends_with(words))
        };
        let settled: Vec<_> = own
            .into_iter()
            .map(Facet::in_words)
            .filter(|words| !is_open(words))
            .collect();
        let colon = if settled.is_empty() { "" } else { ": " };
        self.step(
            sheet,
            "rule",
            &format!("{}{colon}{}", rule.item.name, settled.join(" and ")),
            origin,
        );
        for facet in apart {
            let words = Some(facet.in_words())
                .filter(|words| !is_open(words))
                .map(|words| format!(": {words}"));
            self.step(
                sheet,
                "facet",
                &format!("{}{}", facet.item.name, words.unwrap_or_default()),
                facet.origin(),
            );
        }
    }

    /// The authroles that list the asker by a name that brXM does not find there.
    pub(super) fn missed(self, sheet: &mut Sheet, missed: &[Grant<'_>]) {
        for grants in gathered(missed, |a, b| {
            std::ptr::eq(a.permission.authrole, b.permission.authrole)
        }) {
            let Some((by, twin)) = grants[0]
                .through
                .and_then(|by| Some((by, escaped_twin(by.name)?)))
            else {
                continue;
            };
            sheet.gap().text(Tone::Warn.of(format!(
                "Not {}: the name of {} {} does not bind there unless {twin} is listed beside it ({}).",
                grants[0].permission.in_words(),
                by.kind,
                by.name,
                self.place(binding_origin(grants[0]))
            )));
        }
    }

    pub(super) fn grant_json(self, grant: &Grant<'_>) -> Value {
        let (permission, authrole, config) = (
            grant.permission,
            grant.permission.authrole,
            &self.model.config,
        );
        let facets = grant.rule.into_iter().flat_map(|rule| &rule.facets).map(
            |facet| json!({"name": &*facet.item.name, "source": facet.origin().map(|origin| config.cite(origin))}),
        );
        json!({
            "domain": &*permission.domain.item.name,
            "rule": grant.rule.map(|rule| &*rule.item.name),
            "authrole": &*authrole.name,
            "role": permission.role(),
            "privileges": privilege::with_aggregates(&grant.privileges),
            "conditions": grant.conditions,
            "implicit": matches!(grant.reach, Reach::Towards(_)),
            "through": grant.through.map(|by| json!({"kind": by.kind.name(), "name": by.name})),
            "userrole": authrole.node.text(prop::USERROLE),
            "groups": self.names_json(authrole, prop::GROUPS),
            "users": self.names_json(authrole, prop::USERS),
            "source": binding_origin(grant).map(|origin| config.cite(origin)),
            "facets": facets.collect::<Vec<_>>(),
        })
    }
}
