//! `list` and `show`.

use itertools::Itertools;
use serde_json::{Value, json};

use super::{Answer, Line, Presenter, Sheet, Tone};
use crate::model::{App, Item, Kind, privilege, prop};
use crate::session::Result;

fn merged(mut object: Value, more: Value) -> Value {
    if let (Some(object), Value::Object(more)) = (object.as_object_mut(), more) {
        object.extend(more);
    }
    object
}

impl<'s> Presenter<'s> {
    /// The names in a list; none where their panel is locked.
    pub(super) fn names_json(self, item: &Item, property: &str) -> Value {
        let mut seen = rustc_hash::FxHashSet::default();
        let visible = Kind::named_by(property).is_none_or(|kind| self.gated.sees(kind));
        item.names(property)
            .filter(|name| visible && seen.insert(*name))
            .collect()
    }

    fn summary_json(self, kind: Kind, item: &Item) -> Value {
        let common = json!({
            "name": &*item.name,
            "path": &*item.path(),
            "source": self.full_place(item.node.origin()),
            "system": item.is_system(),
            "partly_known": item.node.is_partial(),
            "ships": self.ships(&item.node),
        });
        let own = match kind {
            Kind::User => json!({
                "first_name": item.node.text(prop::FIRST_NAME),
                "last_name": item.node.text(prop::LAST_NAME),
                "email": item.node.text(prop::EMAIL),
                "active": item.is_active(),
                "external": item.is_external(),
            }),
            Kind::Group => {
                json!({"description": item.description(), "external": item.is_external()})
            }
            _ => json!({"description": item.description()}),
        };
        merged(common, own)
    }

    pub fn list_json(self, kind: Kind) -> Result<Value> {
        self.gated.require(&[kind])?;
        Ok(self
            .gated
            .items(kind)
            .iter()
            .map(|item| self.summary_json(kind, item))
            .collect())
    }

    pub fn list(self, kind: Kind) -> Result<Sheet> {
        self.gated.require(&[kind])?;
        let mut sheet = Sheet::default();
        let headings: &[_] = match kind {
            Kind::User => &["USER", "NOTES", "NAME", "GROUPS"],
            Kind::Group => &["GROUP", "NOTES", "MEMBERS", "USERROLES"],
            Kind::Userrole => &["USERROLE", "NOTES", "DESCRIPTION"],
            Kind::Role => &["ROLE", "NOTES", "PRIVILEGES"],
            Kind::Domain => &["DOMAIN", "NOTES", "ROLES"],
        };
        sheet.row_at(
            0,
            headings
                .iter()
                .map(|heading| Tone::Strong.of(heading))
                .collect(),
        );
        for item in self.gated.items(kind) {
            let rest = match kind {
                Kind::User => vec![item.full_name(), self.own_groups(item).join(", ")],
                Kind::Group => {
                    let userroles = item
                        .distinct_names(prop::USERROLES)
                        .into_iter()
                        .filter(|_| self.gated.sees(Kind::Userrole));
                    let members = if item.lists(prop::MEMBERS, "*") {
                        "all".to_owned()
                    } else {
                        item.distinct_names(prop::MEMBERS).len().to_string()
                    };
                    vec![members, userroles.collect::<Vec<_>>().join(", ")]
                }
                Kind::Userrole => vec![item.description().unwrap_or_default().to_owned()],
                Kind::Role => {
                    vec![privilege::condensed(&self.model.privileges_of(&item.name)).join(", ")]
                }
                Kind::Domain => {
                    let authroles = self
                        .model
                        .domain(&item.name)
                        .into_iter()
                        .flat_map(|domain| &domain.authroles);
                    let roles: std::collections::BTreeSet<_> = authroles
                        .filter_map(|it| it.node.text(prop::ROLE))
                        .collect();
                    vec![roles.into_iter().collect::<Vec<_>>().join(", ")]
                }
            };
            let first = [
                Line::from(&item.name),
                Tone::Faint.of(self.marks(kind, item).join(", ")),
            ];
            sheet.row_at(
                0,
                first
                    .into_iter()
                    .chain(rest.into_iter().map(Line::from))
                    .collect(),
            );
        }
        Ok(sheet)
    }

    /// The groups that name a user, leaving out those that take in everyone.
    pub(super) fn own_groups(self, user: &Item) -> Vec<&'s str> {
        let groups = self
            .model
            .groups_of(&user.name)
            .into_iter()
            .filter(|_| self.gated.sees(Kind::Group));
        groups
            .filter(|group| group.names(prop::MEMBERS).ne(["*"]))
            .map(|group| &*group.name)
            .collect()
    }

    pub fn show(self, kind: Kind, name: &str) -> Result<Answer> {
        let (item, model) = (self.gated.item(kind, name)?, self.model);
        let shows = |other| self.gated.sees(other) || self.gated.is_viewer(kind, name);
        let subject = model.subject(kind, &item.name);
        let effective: Vec<_> = model
            .effective_userroles(&subject)
            .filter(|_| shows(Kind::Userrole))
            .map(|it| &*it.name)
            .collect();
        let permissions = model
            .permissions_of(&subject)
            .into_iter()
            .filter(|_| self.gated.sees(Kind::Domain));
        let permissions: Vec<_> = permissions
            .map(|(it, _)| json!({"domain": &*it.domain.item.name, "authrole": &*it.authrole.name, "role": it.role()}))
            .collect();
        let own = match kind {
            Kind::User => {
                let barrier =
                    |app| model.login_barrier(item, &subject, app, jiff::Timestamp::now());
                json!({
                    "groups": subject.groups.iter().filter(|_| shows(Kind::Group)).map(|it| &*it.name).collect::<Vec<_>>(),
                    "userroles": item.names(prop::USERROLES).unique().filter(|_| shows(Kind::Userrole)).collect::<Vec<_>>(),
                    "effective_userroles": effective,
                    "permissions": permissions,
                    "can_log_in": {"cms": barrier(App::Cms).is_none(), "console": barrier(App::Console).is_none()},
                })
            }
            Kind::Group => json!({
                "members": self.names_json(item, prop::MEMBERS),
                "userroles": self.names_json(item, prop::USERROLES),
                "effective_userroles": effective,
                "permissions": permissions,
            }),
            Kind::Userrole => {
                let sources = model
                    .userroles
                    .iter()
                    .filter(|other| other.lists(prop::USERROLES, name));
                json!({
                    "userroles": self.names_json(item, prop::USERROLES),
                    "effective_userroles": effective,
                    "implied_by": sources.map(|other| &*other.name).collect::<Vec<_>>(),
                    "permissions": permissions,
                })
            }
            Kind::Role => json!({
                "privileges": self.names_json(item, prop::PRIVILEGES),
                "roles": self.names_json(item, prop::ROLES),
                "effective_privileges": privilege::with_aggregates(&model.privileges_of(name)),
            }),
            Kind::Domain => model
                .domain(name)
                .map(|domain| self.domain_json(domain))
                .unwrap_or_default(),
        };
        Ok(Answer::new(
            self.detail(kind, item),
            merged(self.summary_json(kind, item), own),
        ))
    }
}
