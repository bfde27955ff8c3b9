//! The sheet with everything about one user, group, userrole, role or domain.

use super::why::pending_userrole_line;
use crate::model::password::{self, StoredForm};
use crate::model::{
    Item, ItemKind, LoginBarrier, NodeKind, Permission, ProviderKind, privilege, prop,
};
use crate::output::{Line, Presenter, Sheet, Tone};
use crate::text::capitalised;

impl<'s> Presenter<'s> {
    pub fn item_sheet(self, kind: ItemKind, item: &'s Item) -> Sheet {
        if let Some(refusal) = self.refusal_of_item(kind, &item.name) {
            return refusal;
        }
        let mut sheet = self.introduction(kind, item);
        if kind == ItemKind::User {
            self.add_login_of_today(&mut sheet, item);
        }
        self.add_pending_changes(&mut sheet, kind, &item.name);
        match kind {
            ItemKind::User => self.add_user(&mut sheet, item),
            ItemKind::Group => self.add_group(&mut sheet, item),
            ItemKind::Userrole => self.add_userrole(&mut sheet, item),
            ItemKind::Role => self.add_role(&mut sheet, item),
            ItemKind::Domain => {
                if let Some(domain) = self.model.domain(&item.name) {
                    self.add_domain(&mut sheet, domain);
                }
            }
        }
        self.add_definitions(&mut sheet, NodeKind::Item(kind), &item.node);
        sheet
    }

    /// A user or group, after the chains by which it holds a userrole.
    pub fn holder_sheet(self, kind: ItemKind, holder: &'s Item, userrole: &'s str) -> Sheet {
        if let Some(refusal) = self.refusal(&[kind, ItemKind::Userrole]) {
            return refusal;
        }
        let mut sheet = Sheet::titled(&*holder.name);
        sheet.heading(format!("Has {userrole} through"));
        self.chains(
            &mut sheet,
            &self.model.chains_to_userrole(kind, &holder.name, userrole),
        );
        sheet.gap().append(self.item_sheet(kind, holder));
        sheet
    }

    /// A userrole as one user, group or userrole holds it.
    pub fn held_userrole_sheet(self, kind: ItemKind, holder: &'s str, userrole: &'s Item) -> Sheet {
        if let Some(refusal) = self.refusal(&[kind, ItemKind::Userrole]) {
            return refusal;
        }
        let mut sheet = self.introduction(ItemKind::Userrole, userrole);
        if let Some(presence) = self.gated.pending_userrole(kind, holder, &userrole.name) {
            sheet.gap().text(pending_userrole_line(holder, presence));
        }
        sheet.heading("Comes from");
        self.chains(
            &mut sheet,
            &self.model.chains_to_userrole(kind, holder, &userrole.name),
        );
        self.permissions(
            &mut sheet,
            &self.model.subject(ItemKind::Userrole, &userrole.name),
        );
        sheet
    }

    /// The name, the kind and the description.
    fn introduction(self, kind: ItemKind, item: &Item) -> Sheet {
        let mut sheet = Sheet::titled(&*item.name);
        let mut subtitle = capitalised(kind.name());
        for word in self.status_words_of_today(kind, item) {
            subtitle += &format!(", {word}");
        }
        if self.gated.is_server_only(kind, &item.name) {
            subtitle += ", only on the server";
            if matches!(kind, ItemKind::User | ItemKind::Group) {
                subtitle += &format!(" (normal for a {kind} made in the CMS)");
            }
        }
        sheet.text(Tone::Faint.of(subtitle));
        let description = item.description().unwrap_or_default();
        for paragraph in description.split_terminator('\n').take(self.list_limit) {
            sheet.text(paragraph);
        }
        sheet
    }

    fn add_user(self, sheet: &mut Sheet, user: &'s Item) {
        sheet.gap();
        self.add_login_facts(sheet, user);
        if let Some(last_login) = self.last_login_line(user) {
            sheet.fact("Last login", last_login);
        }
        for (label, value) in [
            ("Name", user.full_name().as_str()),
            ("Email", user.node.text(prop::EMAIL).unwrap_or_default()),
        ] {
            if !value.is_empty() {
                sheet.fact(label, value);
            }
        }
        // The detail pane has few lines, so it leaves out what is true of most users.
        if !self.is_summary || self.model.provider_of(user).kind != ProviderKind::Standard {
            sheet.fact("Provider", self.provider_line(user));
        }
        sheet.fact("Password", password_line(user));
        let subject = self.model.subject(ItemKind::User, &user.name);
        self.groups(sheet, user, &subject);
        self.userroles(sheet, user, &subject);
        // Someone who only looks at their own account is not told what they would need to see more.
        if self.gated.sees(ItemKind::Domain) || !self.gated.is_viewer(ItemKind::User, &user.name) {
            self.permissions(sheet, &subject);
        }
    }

    fn add_group(self, sheet: &mut Sheet, group: &'s Item) {
        if self.model.is_ignored_group(group) {
            let warning = "brXM ignores this group, because it lies in a deeper folder than the dirlevels setting allows.";
            sheet.gap().text(Tone::Warn.of(warning));
        }
        if group.provider() != "internal" {
            sheet.gap().fact("Provider", group.provider());
        }
        self.add_listed_values(sheet, "Members", group, prop::MEMBERS);
        let subject = self.model.subject(ItemKind::Group, &group.name);
        self.userroles(sheet, group, &subject);
        self.permissions(sheet, &subject);
    }

    fn add_userrole(self, sheet: &mut Sheet, userrole: &'s Item) {
        let name = &*userrole.name;
        self.add_listed_values(sheet, "Implies", userrole, prop::USERROLES);
        self.add_implying_userroles(sheet, name);
        self.add_holders(sheet, name);
        self.permissions(sheet, &self.model.subject(ItemKind::Userrole, name));
        let mut opened = self.model.features();
        // A feature's last need is its own gate. The others are those of the menus above it.
        opened.retain(|feature| {
            feature
                .required_userroles
                .last()
                .is_some_and(|(gate, _)| gate == name)
        });
        if !opened.is_empty() {
            sheet.heading("Opens in the CMS");
            self.add_rows(sheet, opened, |feature| [feature.name.into()]);
        }
    }

    fn add_role(self, sheet: &mut Sheet, role: &Item) {
        self.add_listed_values(sheet, "Privileges", role, prop::PRIVILEGES);
        self.add_listed_values(sheet, "Implied roles", role, prop::ROLES);
        sheet.heading("All privileges");
        self.add_columns(
            sheet,
            privilege::condensed(&self.model.privileges_of(&role.name)),
        );
        sheet.heading("Given in");
        let permissions = self.model.domains.permissions();
        let giving = permissions.filter(|permission| permission.role() == role.name);
        self.add_rows(sheet, giving, |Permission { domain, authrole }| {
            [
                Line::from(&domain.item.name),
                Tone::Faint.of(format!("authrole {}", authrole.name)),
            ]
        });
    }
}

fn password_line(user: &Item) -> Line {
    let is_unusable = user.password_barrier() == Some(LoginBarrier::UnusablePassword);
    match user.node.text(prop::PASSWORD).map(password::classify) {
        Some(_) if is_unusable => Tone::Faint.of("unusable: no password matches it"),
        Some(StoredForm::Hash) => Line::from("set"),
        Some(StoredForm::PlainText) => Tone::Warn.of("set, in plain text"),
        Some(StoredForm::Unusable) | None => Tone::Faint.of("none here"),
    }
}
