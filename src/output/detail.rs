//! Everything about one user, group, userrole or role.

use super::{Line, Presenter, Sheet, Tone};
use crate::hcm::{Node, PRIMARY_TYPE};
use crate::model::password::{self, Stored};
use crate::model::{App, Barrier, Item, Kind, NodeKind, Permission, Subject, privilege, prop};
use crate::text::{capitalised, count};

impl<'s> Presenter<'s> {
    pub fn detail(self, kind: Kind, item: &'s Item) -> Sheet {
        let mut sheet = self.introduction(kind, item);
        match kind {
            Kind::User => self.user(&mut sheet, item),
            Kind::Group => self.group(&mut sheet, item),
            Kind::Userrole => self.userrole(&mut sheet, item),
            Kind::Role => self.role(&mut sheet, item),
            Kind::Domain => self
                .model
                .domain(&item.name)
                .into_iter()
                .for_each(|domain| self.domain(&mut sheet, domain)),
        }
        self.provenance(&mut sheet, NodeKind::Item(kind), &item.node);
        sheet
    }

    pub(super) fn introduction(self, kind: Kind, item: &Item) -> Sheet {
        let mut sheet = Sheet::titled(&*item.name);
        let title = capitalised(kind.name());
        sheet.text(
            Tone::Faint.of([title.as_str()]
                .into_iter()
                .chain(self.marks(kind, item))
                .collect::<Vec<_>>()
                .join(", ")),
        );
        for paragraph in item
            .description()
            .into_iter()
            .flat_map(|text| text.split_terminator('\n'))
            .take(self.limit())
        {
            sheet.text(paragraph);
        }
        sheet
    }

    /// Properties that have no place of their own, and every definition of the node.
    pub(super) fn provenance(self, sheet: &mut Sheet, kind: NodeKind, node: &Node) {
        let has_place = |name: &str| {
            name == PRIMARY_TYPE || kind.shapes().iter().any(|shape| shape.name == name)
        };
        let others = node
            .properties
            .iter()
            .filter(|it| it.has_values() && !has_place(it.name.as_str()) && !kind.conceals(it))
            .filter(|property| self.sees_values_of(property.name.as_str()));
        if others.clone().next().is_some() {
            self.rows(sheet.heading("Other properties"), others, |property| {
                [
                    Line::from(property.name.as_str()),
                    self.enumerate(property.items().iter().map(|value| &value.text))
                        .into(),
                ]
            });
        }
        sheet.heading("Defined in");
        if node.is_partial() {
            sheet.item(Tone::Warn.of("a dependency that is not loaded; --with supplies it"));
        }
        for definition in &node.definitions {
            let ships = self.model.config.module(definition.origin.module()).ships;
            sheet.item(
                Line::from(self.place(Some(definition.origin)))
                    .and(Tone::Faint, if ships { "" } else { " (not shipped)" }),
            );
        }
    }

    /// The values of a list, each with the place that gives it.
    pub fn listed(self, sheet: &mut Sheet, heading: &str, item: &Item, property: &str) {
        let (values, kind) = (item.values(property), Kind::named_by(property));
        let is_own = self.gated.is_viewer(Kind::User, &item.name)
            && item.folder.is_within(&Kind::User.folder());
        if !self.section(
            sheet,
            kind.filter(|_| !is_own),
            format!("{heading} ({})", values.len()),
        ) {
            return;
        }
        self.fillable_rows(sheet, values, |value| {
            [
                kind.map_or_else(
                    || Line::from(&value.text),
                    |kind| self.reference(kind, &value.text),
                ),
                self.cite(value.origin),
            ]
        });
    }

    pub fn logins(self, user: &Item, subject: &Subject<'_>) -> [(App, Line); 2] {
        App::BOTH.map(|app| {
            match self
                .model
                .login_barrier(user, subject, app, jiff::Timestamp::now())
            {
                None => (app, Tone::Good.of("can log in")),
                Some(Barrier::SystemUser)
                    if self
                        .model
                        .entry_of_system_user(user, jiff::Timestamp::now())
                        == Some(app) =>
                {
                    (
                        app,
                        Tone::Bad
                            .of("should not log in, but can: ")
                            .and(Tone::Plain, "brXM overlooks its system flag"),
                    )
                }
                // Few people are meant to use the Console.
                Some(Barrier::NoUserrole(_)) if app == App::Console => {
                    (app, "no, lacks xm.console.user".into())
                }
                Some(barrier) => (
                    app,
                    Tone::Warn
                        .of("cannot log in: ")
                        .and(Tone::Plain, barrier.to_string()),
                ),
            }
        })
    }

    fn user(self, sheet: &mut Sheet, user: &'s Item) {
        let subject = self.model.subject(Kind::User, &user.name);
        let password = match user.node.text(prop::PASSWORD).map(password::classify) {
            Some(_) if user.password_barrier() == Some(Barrier::UnusablePassword) => {
                Tone::Faint.of("unusable")
            }
            Some(Stored::Hash) => Line::from("set"),
            Some(Stored::PlainText) => Tone::Warn.of("set, in plain text"),
            Some(Stored::Unusable) | None => Tone::Faint.of("none here"),
        };
        let text = |name| user.node.text(name).unwrap_or_default().to_owned();
        let facts = [
            ("Name", user.full_name()),
            ("Email", text(prop::EMAIL)),
            ("Provider", user.provider().to_owned()),
        ];
        sheet.gap();
        for (label, value) in facts
            .into_iter()
            .chain([("Last login", text(prop::LAST_LOGIN))])
            .filter(|it| !it.1.is_empty())
        {
            sheet.fact(label, value);
        }
        sheet.fact("Password", password);
        for (app, line) in self.logins(user, &subject) {
            sheet.fact(app.name(), line);
        }
        self.groups(sheet, user, &subject);
        self.holdings(
            sheet,
            user,
            &subject,
            self.gated.is_viewer(Kind::User, &user.name),
        );
    }

    pub fn groups(self, sheet: &mut Sheet, user: &Item, subject: &Subject<'s>) {
        let (is_own, heading) = (
            self.gated.is_viewer(Kind::User, &user.name),
            format!("Groups ({})", subject.groups.len()),
        );
        if self.section(sheet, (!is_own).then_some(Kind::Group), heading) {
            self.fillable_rows(sheet, &subject.groups, |group| {
                let member = group.membership_of(&user.name);
                let through = if member.is_some_and(|it| it.text == "*") {
                    " (through *)"
                } else {
                    ""
                };
                [
                    Line::from(&group.name).and(Tone::Faint, through),
                    self.cite(member.map(|it| it.origin)),
                ]
            });
        }
    }

    fn holdings(self, sheet: &mut Sheet, item: &Item, subject: &Subject<'s>, is_own: bool) {
        self.userroles(sheet, item, subject);
        if !is_own || self.gated.sees(Kind::Domain) {
            self.permissions(sheet, subject);
        }
    }

    pub fn userroles(self, sheet: &mut Sheet, item: &Item, subject: &Subject<'s>) {
        self.listed(sheet, "Direct userroles", item, prop::USERROLES);
        if self.gated.sees(Kind::Userrole)
            || subject
                .user
                .is_some_and(|name| self.gated.is_viewer(Kind::User, name))
        {
            sheet.heading(format!(
                "Effective userroles ({})",
                subject.userroles.count_ones(..)
            ));
            self.columns(
                sheet,
                self.model
                    .effective_userroles(subject)
                    .map(|userrole| &userrole.name),
            );
        }
    }

    pub fn permissions(self, sheet: &mut Sheet, subject: &Subject<'s>) {
        let held = self.model.permissions_of(subject);
        if self.section(sheet, Kind::Domain, format!("Permissions ({})", held.len())) {
            self.rows(sheet, held, |(permission, through)| {
                let through = match through.kind {
                    Kind::Userrole => self.gated.name_of(through.kind, through.name).to_owned(),
                    kind => format!("{kind} {}", self.gated.name_of(kind, through.name)),
                };
                [permission.in_words().into(), Tone::Faint.of(through)]
            });
        }
    }

    fn group(self, sheet: &mut Sheet, group: &'s Item) {
        if self.model.is_ignored_group(group) {
            sheet.gap().text(
                Tone::Warn.of("brXM ignores this group: it lies deeper than dirlevels allows."),
            );
        }
        if group.provider() != "internal" {
            sheet.gap().fact("Provider", group.provider());
        }
        self.listed(sheet, "Members", group, prop::MEMBERS);
        self.holdings(
            sheet,
            group,
            &self.model.subject(Kind::Group, &group.name),
            false,
        );
    }

    fn userrole(self, sheet: &mut Sheet, userrole: &'s Item) {
        let (model, name) = (self.model, &*userrole.name);
        self.listed(sheet, "Implies", userrole, prop::USERROLES);
        self.implied_by(sheet, name);
        self.holders(sheet, name);
        self.permissions(sheet, &model.subject(Kind::Userrole, name));
        let mut features = model.features();
        features.retain(|feature| {
            feature
                .needs
                .last()
                .is_some_and(|(needed, _)| needed == name)
        });
        if !features.is_empty() {
            self.rows(sheet.heading("Opens in the CMS"), features, |feature| {
                [feature.name.into()]
            });
        }
    }

    pub fn implied_by(self, sheet: &mut Sheet, name: &str) {
        let model = self.model;
        let sources = model
            .userroles
            .position(name)
            .map_or(&[][..], |position| model.implications.implied_by(position));
        self.fillable_rows(
            sheet.heading(format!("Implied by ({})", sources.len())),
            sources,
            |source| {
                let link = model.userroles[*source]
                    .values(prop::USERROLES)
                    .iter()
                    .find(|value| value.text == name);
                [
                    Line::from(&model.userroles[*source].name),
                    self.cite(link.map(|link| link.origin)),
                ]
            },
        );
    }

    pub fn holders(self, sheet: &mut Sheet, userrole: &str) {
        let holders = self.model.holders(userrole);
        for (kind, positions) in [(Kind::Group, &holders.groups), (Kind::User, &holders.users)] {
            if self.section(
                sheet,
                kind,
                format!("Held by {}", count(positions.count_ones(..), kind.name())),
            ) {
                let table = self.model.table(kind);
                self.columns(
                    sheet,
                    positions.ones().map(|position| &table[position].name),
                );
            }
        }
    }

    fn role(self, sheet: &mut Sheet, role: &Item) {
        self.listed(sheet, "Privileges", role, prop::PRIVILEGES);
        self.listed(sheet, "Implied roles", role, prop::ROLES);
        let all = self.model.privileges_of(&role.name);
        self.columns(sheet.heading("All privileges"), privilege::condensed(&all));
        let uses = self
            .model
            .domains
            .permissions()
            .filter(|permission| permission.role() == role.name);
        self.rows(
            sheet.heading("Given in"),
            uses,
            |Permission { domain, authrole }| {
                [
                    Line::from(&domain.item.name),
                    Tone::Faint.of(format!("authrole {}", authrole.name)),
                ]
            },
        );
    }

    /// A userrole as one user, group or userrole holds it.
    pub fn held(self, kind: Kind, holder: &'s str, userrole: &'s Item) -> Sheet {
        let mut sheet = self.introduction(Kind::Userrole, userrole);
        self.chains(
            sheet.heading("Held through"),
            &self.model.chains(kind, holder, &userrole.name),
        );
        self.permissions(
            &mut sheet,
            &self.model.subject(Kind::Userrole, &userrole.name),
        );
        sheet
    }
}
