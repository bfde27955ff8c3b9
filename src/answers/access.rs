//! The privileges at a path, each traced to where it comes from.

use std::collections::BTreeMap;

use rayon::prelude::*;
use serde_json::{Value, json};

use super::{Answer, Line, Presenter, Sheet, Tone};
use crate::hcm::NodePath;
use crate::security::privilege::{self, Privileges};
use crate::security::{Facts, Grant, Kind, Reach, prop};
use crate::session::{Error, Result};
use crate::yaml::MAX_DEPTH;

impl<'s> Presenter<'s> {
    /// For one user or group, or for everyone.
    pub fn access(self, path: &NodePath, asker: Option<(Kind, &str)>, facts: &Facts) -> Result<Answer> {
        self.gated.require(&Kind::ALL)?;
        if path.depth() > MAX_DEPTH || path.segments().any(|name| matches!(name, "." | "..")) {
            return Err(Error::Invalid(format!(
                "a repository path has no . or .. in it, and at most {MAX_DEPTH} levels"
            )));
        }
        let Some((kind, name)) = asker else { return Ok(self.access_for_everyone(path, facts)) };
        let subject = self.model.asker(kind, &self.gated.item(kind, name)?.name);
        let access = self.model.access(&subject, path, facts);
        let mut sheet = Sheet::titled(format!("Access of {kind} {name} to {path}"));
        let tone = |privileges: &Privileges<'_>, tone| if privileges.is_empty() { Tone::Faint } else { tone };
        sheet.fact(
            "Granted",
            tone(&access.granted, Tone::Good).of(self.enumerate(privilege::condensed(&access.granted))),
        );
        if !access.conditional.is_empty() {
            sheet.fact("Conditional", Tone::Warn.of(self.enumerate(privilege::condensed(&access.conditional))));
        }
        access.caveats.iter().for_each(|caveat| _ = sheet.gap().text(caveat));
        // A grant on conditions that adds nothing to the certain ones is only noise.
        let matters = |grant: &&Grant<'_>| {
            (grant.conditions.is_empty() && grant.reach == Reach::Direct)
                || !grant.privileges.is_subset(&access.granted)
        };
        let reads_directly = access
            .grants
            .iter()
            .filter(matters)
            .any(|it| it.conditions.is_empty() && it.privileges.contains(privilege::READ));
        let shown =
            access.grants.iter().filter(|grant| matters(grant) || (!reads_directly && grant.conditions.is_empty()));
        self.grants(&mut sheet, shown.collect());
        let json = json!({
            "path": &**path,
            "granted": access.granted,
            "conditional": access.conditional,
            "caveats": access.caveats,
            "grants": access.grants.iter().map(|grant| self.grant_json(grant)).collect::<Vec<_>>(),
        });
        Ok(Answer::new(sheet, json))
    }

    fn access_for_everyone(self, path: &NodePath, facts: &Facts) -> Answer {
        let (model, grants) = (self.model, self.model.grants_at(path, facts));
        let mut sheet = Sheet::titled(format!("Access to {path}"));
        let mut json =
            json!({"path": &**path, "grants": grants.iter().map(|it| self.grant_json(it)).collect::<Vec<_>>()});
        model.prepare_for_many_questions();
        for kind in [Kind::Group, Kind::User] {
            let outcome = |item: &'s crate::security::Item| {
                let access = model.access(&model.asker(kind, &item.name), path, facts);
                ((access.granted, access.conditional), &*item.name)
            };
            let mut alike: BTreeMap<_, Vec<_>> = BTreeMap::new();
            for (privileges, name) in model.table(kind).par_iter().map(outcome).collect::<Vec<_>>() {
                alike.entry(privileges).or_default().push(name);
            }
            let mut alike: Vec<_> = alike.into_iter().filter(|((sure, open), _)| sure.len() + open.len() > 0).collect();
            alike.sort_by_key(|((granted, _), _)| std::cmp::Reverse(granted.len()));
            sheet.heading(format!("{}s", crate::text::capitalised(kind.name())));
            for ((granted, conditional), names) in alike.iter().take(self.limit()) {
                let open = (!conditional.is_empty())
                    .then(|| format!("on conditions: {}", privilege::condensed(conditional).join(", ")));
                let sure = privilege::condensed(granted).join(", ")
                    + if granted.is_empty() || open.is_none() { "" } else { "; " };
                sheet.item(Tone::Good.of(sure).and(Tone::Warn, open.unwrap_or_default())).indented(
                    4,
                    4,
                    self.enumerate(names),
                );
            }
            let each = alike.iter().flat_map(|((granted, conditional), names)| {
                names.iter().map(move |name| json!({"name": name, "granted": granted, "conditional": conditional}))
            });
            json[format!("{kind}s")] = each.collect();
        }
        self.grants(&mut sheet, grants.iter().collect());
        Answer::new(sheet, json)
    }

    fn grants(self, sheet: &mut Sheet, grants: Vec<&Grant<'_>>) {
        for grant in grants.iter().take(self.limit()) {
            let (permission, certain) = (grant.permission, grant.conditions.is_empty());
            sheet.gap().text(
                Tone::Strong
                    .of(privilege::condensed(&grant.privileges).join(", "))
                    .and(Tone::Warn, if certain { "" } else { " on conditions" }),
            );
            let mut step = |label, what: String, origin| {
                _ = sheet.row([Tone::Faint.of(label), Line::from(what + "  ").then(self.cite(origin)).trimmed()])
            };
            step("domain", permission.domain.item.name.to_string(), permission.domain.item.node.origin());
            if let Some(rule) = grant.rule {
                step("rule", format!("{}: {}", rule.item.name, rule.in_words()), rule.item.node.origin());
            }
            let holder = grant.through.map_or_else(|| self.bound(permission), |by| format!("{} {}", by.kind, by.name));
            step("authrole", format!("{}, for {holder}", permission.authrole.name), permission.authrole.node.origin());
            step("role", permission.role().to_owned(), None);
            match &grant.reach {
                Reach::Direct => {}
                Reach::Towards(target) => step("implicit", format!("read, as an ancestor of {target}"), None),
                Reach::Inherited(variant) => step("inherited", format!("from {variant}"), None),
            }
            if !certain {
                sheet.row([Tone::Warn.of("only if"), grant.conditions.join(" and ").into()]);
            }
        }
        if grants.iter().any(|grant| !grant.conditions.is_empty()) {
            sheet.gap().text(Tone::Faint.of(
                "A checkout does not hold the node itself. State its type and properties to settle the conditions.",
            ));
        }
    }

    fn grant_json(self, grant: &Grant<'_>) -> Value {
        let (permission, authrole) = (grant.permission, grant.permission.authrole);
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
            "source": authrole.node.origin().map(|origin| self.model.config.cite(origin)),
        })
    }
}
