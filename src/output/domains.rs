//! Domains, their rules as readable conditions, and their authroles.

use serde_json::{Value, json};

use super::{Line, Presenter, Sheet, Tone};
use crate::model::{Binding, Domain, Facet, Kind, NodeKind, Permission, Rule, privilege, prop};

impl<'s> Presenter<'s> {
    pub(super) fn domain(self, sheet: &mut Sheet, domain: &'s Domain) {
        if let Some(reason) = domain.ignored_because {
            sheet
                .gap()
                .text(Tone::Warn.of(format!("brXM ignores this domain: {reason}.")));
        }
        if let Some(root) = &domain.federated_root {
            sheet
                .gap()
                .fact("Folder", &*domain.item.folder)
                .fact("Paths from", &**root);
        }
        self.reach(sheet, domain);
        self.authroles(sheet, domain);
    }

    pub fn authroles(self, sheet: &mut Sheet, domain: &'s Domain) {
        let permissions = domain
            .authroles
            .iter()
            .map(|authrole| Permission { domain, authrole });
        self.fillable_rows(
            sheet.heading(format!("Authroles ({})", domain.authroles.len())),
            permissions,
            |permission| {
                let name =
                    Some(&permission.authrole.name).filter(|name| *name != permission.role());
                let role = self.role_name(permission).and(
                    Tone::Faint,
                    name.map(|it| format!(" ({it})")).unwrap_or_default(),
                );
                [role, self.bound(permission).into()]
            },
        );
    }

    pub fn reach(self, sheet: &mut Sheet, domain: &Domain) {
        sheet.heading("Applies to nodes");
        for (index, rule) in domain.rules.iter().take(self.limit()).enumerate() {
            let lead = Tone::Faint.of(if index == 0 { "" } else { "or " });
            sheet.indented(
                2,
                5,
                lead.and(Tone::Plain, rule.in_words())
                    .and(Tone::Faint, format!("  ({})", rule.item.name)),
            );
        }
        if domain.item.node.is_partial() {
            sheet.item(Tone::Faint.of("and wherever the dependency that creates it says"));
        } else if domain.rules.is_empty() {
            sheet.item(self.none_yet());
        }
        if let Some(more) = domain
            .rules
            .len()
            .checked_sub(self.limit())
            .filter(|more| *more > 0)
        {
            sheet.item(Tone::Faint.of(self.and_more(more)));
        }
    }

    fn role_name(self, permission: Permission<'_>) -> Line {
        match permission.authrole.node.text(prop::ROLE) {
            Some(role) => self.reference(Kind::Role, role),
            None => Line::from(permission.role()).and(Tone::Faint, " (presumably)"),
        }
    }

    /// Whom an authrole names, in a few words.
    pub fn bound(self, permission: Permission<'_>) -> String {
        let words = permission
            .bindings()
            .map(|binding @ Binding { kind, name }| {
                let mark = if self.model.is_listed_in_vain(permission, binding) {
                    " (does not bind)"
                } else {
                    ""
                };
                match kind {
                    Kind::Userrole => format!("{}{mark}", self.gated.name_of(kind, name)),
                    _ => format!("{kind} {}{mark}", self.gated.name_of(kind, name)),
                }
            });
        if permission.bindings().next().is_some() {
            self.enumerate(words)
        } else {
            "nobody".to_owned()
        }
    }

    pub fn authrole(self, permission: Permission<'s>) -> Sheet {
        let Permission { domain, authrole } = permission;
        let mut sheet = Sheet::titled(permission.in_words());
        sheet.text(Tone::Faint.of(format!(
            "Authrole {} of domain {}",
            authrole.name, domain.item.name
        )));
        authrole
            .description()
            .into_iter()
            .for_each(|text| _ = sheet.text(text));
        let privileges = self.model.privileges_of(permission.role());
        sheet.gap().fact("Role", self.role_name(permission)).fact(
            "Privileges",
            self.enumerate(privilege::condensed(&privileges)),
        );
        self.reach(&mut sheet, domain);
        for (heading, property) in [
            ("Userrole", prop::USERROLE),
            ("Groups", prop::GROUPS),
            ("Users", prop::USERS),
        ] {
            self.listed(&mut sheet, heading, authrole, property);
        }
        if let Some(userrole) = authrole
            .node
            .text(prop::USERROLE)
            .filter(|_| self.gated.sees(Kind::Userrole))
        {
            sheet.heading("Through the userrole");
            let holders = self.model.holders(userrole);
            for (kind, positions) in [(Kind::Group, holders.groups), (Kind::User, holders.users)] {
                let names = positions
                    .ones()
                    .filter_map(|position| self.gated.items(kind).get(position))
                    .map(|it| &it.name);
                sheet.row([
                    Tone::Faint.of(format!("{kind}s")),
                    self.enumerate(names).into(),
                ]);
            }
        }
        self.provenance(&mut sheet, NodeKind::Authrole, &authrole.node);
        sheet
    }

    pub fn rule(self, domain: &Domain, rule: &Rule) -> Sheet {
        let mut sheet = Sheet::titled(&*rule.item.name);
        sheet.text(Tone::Faint.of(format!("Rule of domain {}", domain.item.name)));
        rule.item
            .description()
            .into_iter()
            .for_each(|text| _ = sheet.text(text));
        if let Some(reason) = &rule.dropped_because {
            sheet
                .gap()
                .text(Tone::Warn.of(format!("brXM drops this rule: {reason}.")));
        }
        self.fillable_rows(
            sheet.heading("Matches a node if all of these hold"),
            &rule.facets,
            |facet| [facet.in_words().into(), self.cite(facet.origin())],
        );
        self.provenance(&mut sheet, NodeKind::Rule, &rule.item.node);
        sheet
    }

    pub fn facet(self, rule: &Rule, facet: &Facet) -> Sheet {
        let mut sheet = Sheet::titled(&*facet.item.name);
        sheet
            .text(Tone::Faint.of(format!("Facet rule of {}", rule.item.name)))
            .text(facet.in_words());
        facet
            .item
            .description()
            .into_iter()
            .for_each(|text| _ = sheet.text(text));
        sheet
            .gap()
            .fact("Facet", &facet.facet)
            .fact("Value", &facet.value)
            .fact("Type", &facet.ty);
        sheet
            .fact("Equals", facet.equals.to_string())
            .fact("Filter", facet.filter.to_string());
        self.provenance(&mut sheet, NodeKind::Facet, &facet.item.node);
        sheet
    }

    pub(super) fn domain_json(self, domain: &Domain) -> Value {
        let facet = |facet: &Facet| {
            json!({
                "name": &*facet.item.name, "facet": &*facet.facet, "value": &*facet.value, "type": &*facet.ty,
                "equals": facet.equals, "filter": facet.filter,
            })
        };
        let rules = domain.rules.iter().map(|rule| {
            let facets: Vec<_> = rule.facets.iter().map(facet).collect();
            json!({"name": &*rule.item.name, "condition": rule.in_words(), "facets": facets})
        });
        let authroles = domain.authroles.iter().map(|authrole| {
            json!({
                "name": &*authrole.name,
                "role": authrole.node.text(prop::ROLE),
                "userrole": authrole.node.text(prop::USERROLE).filter(|_| self.gated.sees(Kind::Userrole)),
                "groups": self.names_json(authrole, prop::GROUPS),
                "users": self.names_json(authrole, prop::USERS),
            })
        });
        json!({
            "federated": domain.federated_root.is_some(),
            "ignored_because": domain.ignored_because,
            "rules": rules.collect::<Vec<_>>(),
            "authroles": authroles.collect::<Vec<_>>(),
        })
    }
}
