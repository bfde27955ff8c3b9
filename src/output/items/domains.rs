//! The sheets of a domain and its parts: rules as readable conditions, and authroles.

use crate::model::{Domain, DomainRule, Facet, ItemKind, NodeKind, Permission, privilege, prop};
use crate::output::presenter::HIDDEN;
use crate::output::{Line, Presenter, Sheet, Tone};

impl<'s> Presenter<'s> {
    pub(super) fn add_domain(self, sheet: &mut Sheet, domain: &'s Domain) {
        if let Some(reason) = domain.ignored_because {
            sheet
                .gap()
                .text(Tone::Warn.of(format!("brXM ignores this domain: {reason}.")));
        }
        if let Some(root) = &domain.federated_root {
            sheet.gap().fact("Folder", &*domain.item.folder);
            sheet.fact("Paths start at", &**root);
        }
        self.add_domain_rules(sheet, domain);
        self.add_authroles(sheet, domain);
    }

    pub fn add_domain_rules(self, sheet: &mut Sheet, domain: &Domain) {
        sheet.heading("Applies to nodes");
        if !self.sees_or_explains(sheet, ItemKind::Domain) {
            return;
        }
        for (index, rule) in domain.rules.iter().take(self.list_limit).enumerate() {
            let line = Tone::Faint
                .of(if index == 0 { "" } else { "or " })
                .and(Tone::Plain, rule.in_words())
                .and(Tone::Faint, format!("  ({})", rule.item.name));
            sheet.indented(2, 5, line);
        }
        if domain.item.node.is_partial() {
            sheet.item(Tone::Faint.of("A dependency that is not loaded may add more rules."));
        } else if domain.rules.is_empty() {
            sheet.item(self.empty_list_line());
        }
        if domain.rules.len() > self.list_limit {
            sheet.item(self.rest_line(domain.rules.len() - self.list_limit));
        }
    }

    pub fn add_authroles(self, sheet: &mut Sheet, domain: &'s Domain) {
        sheet.heading(format!("Authroles ({})", domain.authroles.len()));
        if !self.sees_or_explains(sheet, ItemKind::Domain) {
            return;
        }
        self.add_editable_rows(sheet, &domain.authroles, |authrole| {
            let permission = Permission { domain, authrole };
            let mut role = self.role_line(permission);
            if authrole.name != permission.role() {
                role = role.and(Tone::Faint, format!(" ({})", authrole.name));
            }
            [role, self.bindings_in_words(permission).into()]
        });
    }

    fn role_line(self, permission: Permission<'_>) -> Line {
        match permission.authrole.node.text(prop::ROLE) {
            Some(role) => self.listed_name(ItemKind::Role, role),
            None => Line::from(permission.role())
                .and(Tone::Faint, " (guessed from the authrole's name)"),
        }
    }

    /// Whom an authrole names, in a few words.
    pub fn bindings_in_words(self, permission: Permission<'_>) -> String {
        if !self.gated.sees(ItemKind::Domain) {
            return HIDDEN.to_owned();
        }
        if permission.bindings().next().is_none() {
            return "nobody".to_owned();
        }
        self.comma_list(permission.bindings().map(|binding| {
            let mut words = self.binding_in_words(binding);
            if self.model.is_listed_without_effect(permission, binding) {
                words += " (has no effect)";
            }
            words
        }))
    }

    pub fn authrole_sheet(self, permission: Permission<'s>) -> Sheet {
        if let Some(refusal) = self.refusal(&[ItemKind::Domain]) {
            return refusal;
        }
        let Permission { domain, authrole } = permission;
        let mut sheet = Sheet::titled(permission.in_words());
        let subtitle = format!("Authrole {} of domain {}", authrole.name, domain.item.name);
        sheet.text(Tone::Faint.of(subtitle));
        if let Some(description) = authrole.description() {
            sheet.text(description);
        }
        let privileges = self.model.privileges_of(permission.role());
        sheet.gap().fact("Role", self.role_line(permission));
        sheet.fact(
            "Privileges",
            self.comma_list(privilege::condensed(&privileges)),
        );
        self.add_domain_rules(&mut sheet, domain);
        self.add_listed_values(&mut sheet, "Userrole", authrole, prop::USERROLE);
        self.add_listed_values(&mut sheet, "Groups", authrole, prop::GROUPS);
        self.add_listed_values(&mut sheet, "Users", authrole, prop::USERS);
        if let Some(userrole) = authrole.node.text(prop::USERROLE)
            && self.gated.sees(ItemKind::Userrole)
        {
            self.add_bound_through(&mut sheet, userrole);
        }
        self.add_definitions(&mut sheet, NodeKind::Authrole, &authrole.node);
        sheet
    }

    fn add_bound_through(self, sheet: &mut Sheet, userrole: &str) {
        sheet.heading("Who has that userrole");
        let holders = self.model.holders_of_userrole(userrole);
        for (kind, positions) in [
            (ItemKind::Group, holders.groups),
            (ItemKind::User, holders.users),
        ] {
            let names = if self.gated.sees(kind) {
                let items = self.model.table(kind);
                self.comma_list(positions.ones().map(|position| &items[position].name))
            } else {
                HIDDEN.to_owned()
            };
            sheet.row([Tone::Faint.of(format!("{kind}s")), names.into()]);
        }
    }

    pub fn rule_sheet(self, domain: &Domain, rule: &DomainRule) -> Sheet {
        if let Some(refusal) = self.refusal(&[ItemKind::Domain]) {
            return refusal;
        }
        let mut sheet = Sheet::titled(&*rule.item.name);
        sheet.text(Tone::Faint.of(format!("Rule of domain {}", domain.item.name)));
        if let Some(description) = rule.item.description() {
            sheet.text(description);
        }
        if let Some(reason) = &rule.dropped_because {
            sheet
                .gap()
                .text(Tone::Warn.of(format!("brXM ignores this rule: {reason}.")));
        }
        sheet.heading("Matches a node if all of these are true");
        self.add_editable_rows(&mut sheet, &rule.facets, |facet| {
            [facet.in_words().into(), self.place_cell(facet.origin())]
        });
        self.add_definitions(&mut sheet, NodeKind::Rule, &rule.item.node);
        sheet
    }

    pub fn facet_sheet(self, rule: &DomainRule, facet: &Facet) -> Sheet {
        if let Some(refusal) = self.refusal(&[ItemKind::Domain]) {
            return refusal;
        }
        let mut sheet = Sheet::titled(&*facet.item.name);
        sheet.text(Tone::Faint.of(format!(
            "Condition (facet rule) of the rule {}",
            rule.item.name
        )));
        sheet.text(facet.in_words());
        if let Some(description) = facet.item.description() {
            sheet.text(description);
        }
        sheet
            .gap()
            .fact("Facet", &facet.facet)
            .fact("Value", &facet.value)
            .fact("Type", &facet.ty)
            .fact("Equals", facet.equals.to_string())
            .fact("Filter", facet.filter.to_string());
        self.add_definitions(&mut sheet, NodeKind::Facet, &facet.item.node);
        sheet
    }
}
