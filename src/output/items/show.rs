//! `show`, and its JSON. The text is made in `detail.rs`.

use itertools::Itertools;

use super::pending::change_json;
use crate::model::{Domain, DomainRule, Facet, Item, ItemKind, Subject, privilege, prop};
use crate::output::json::{
    AnswerJson, AuthroleJson, DomainRuleJson, FacetRuleJson, ItemDetailJson, PermissionJson,
    RelationsJson, strings,
};
use crate::output::{Answer, Presenter};
use crate::session::Result;

impl Presenter<'_> {
    pub fn show(self, kind: ItemKind, name: &str) -> Result<Answer> {
        let item = self.gated.item(kind, name)?;
        let relations = match kind {
            ItemKind::User => Some(self.user_relations(item)),
            ItemKind::Group => Some(self.group_relations(item)),
            ItemKind::Userrole => Some(self.userrole_relations(item)),
            ItemKind::Role => Some(self.role_relations(item)),
            ItemKind::Domain => self
                .model
                .domain(name)
                .map(|domain| self.domain_relations(domain)),
        };
        let pending = self.gated.pending_changes(kind, &item.name);
        let json = ItemDetailJson {
            item: self.item_json(kind, item),
            relations,
            pending: !pending.is_empty(),
            pending_changes: pending.iter().map(change_json).collect(),
        };
        Ok(Answer::new(
            self.item_sheet(kind, item),
            AnswerJson::Show(json),
        ))
    }

    fn user_relations(self, user: &Item) -> RelationsJson {
        let subject = self.model.subject(ItemKind::User, &user.name);
        let is_viewer = self.gated.is_viewer(ItemKind::User, &user.name);
        let mut groups = Vec::new();
        if is_viewer || self.gated.sees(ItemKind::Group) {
            groups = strings(subject.groups.iter().map(|group| &group.name));
        }
        let mut userroles = Vec::new();
        if self.sees_userroles_of(&subject) {
            userroles = strings(user.names(prop::USERROLES).unique());
        }
        RelationsJson::User {
            groups,
            userroles,
            effective_userroles: self.effective_userroles_json(&subject),
            permissions: self.permissions_json(&subject),
            can_log_in: self.login_json(user),
            provider: user.provider().to_owned(),
            last_login: self.gated.last_login(&user.name).rfc3339(),
        }
    }

    fn group_relations(self, group: &Item) -> RelationsJson {
        let subject = self.model.subject(ItemKind::Group, &group.name);
        RelationsJson::Group {
            members: self.visible_names(group, prop::MEMBERS),
            userroles: self.visible_names(group, prop::USERROLES),
            effective_userroles: self.effective_userroles_json(&subject),
            permissions: self.permissions_json(&subject),
        }
    }

    fn userrole_relations(self, userrole: &Item) -> RelationsJson {
        let subject = self.model.subject(ItemKind::Userrole, &userrole.name);
        let all = self.model.userroles.iter();
        let implying = all.filter(|other| other.lists(prop::USERROLES, &userrole.name));
        RelationsJson::Userrole {
            userroles: self.visible_names(userrole, prop::USERROLES),
            effective_userroles: self.effective_userroles_json(&subject),
            implied_by: strings(implying.map(|other| &other.name)),
            permissions: self.permissions_json(&subject),
        }
    }

    fn role_relations(self, role: &Item) -> RelationsJson {
        let privileges = self.model.privileges_of(&role.name);
        RelationsJson::Role {
            privileges: self.visible_names(role, prop::PRIVILEGES),
            roles: self.visible_names(role, prop::ROLES),
            effective_privileges: strings(privilege::with_aggregates(&privileges)),
        }
    }

    fn domain_relations(self, domain: &Domain) -> RelationsJson {
        let authroles = domain.authroles.iter();
        RelationsJson::Domain {
            federated: domain.federated_root.is_some(),
            ignored_because: domain.ignored_because,
            rules: domain.rules.iter().map(rule_json).collect(),
            authroles: authroles
                .map(|authrole| self.authrole_json(authrole))
                .collect(),
        }
    }

    fn authrole_json(self, authrole: &Item) -> AuthroleJson {
        let userrole = authrole
            .node
            .text(prop::USERROLE)
            .filter(|_| self.gated.sees(ItemKind::Userrole));
        AuthroleJson {
            name: authrole.name.to_string(),
            role: authrole.node.text(prop::ROLE).map(str::to_owned),
            userrole: userrole.map(str::to_owned),
            groups: self.visible_names(authrole, prop::GROUPS),
            users: self.visible_names(authrole, prop::USERS),
        }
    }

    fn effective_userroles_json(self, subject: &Subject<'_>) -> Vec<String> {
        if !self.sees_userroles_of(subject) {
            return Vec::new();
        }
        strings(
            self.model
                .effective_userroles(subject)
                .map(|userrole| &userrole.name),
        )
    }

    fn permissions_json(self, subject: &Subject<'_>) -> Vec<PermissionJson> {
        if !self.gated.sees(ItemKind::Domain) {
            return Vec::new();
        }
        let held = self.model.permissions_of(subject).into_iter();
        held.map(|(permission, _)| PermissionJson {
            domain: permission.domain.item.name.to_string(),
            authrole: permission.authrole.name.to_string(),
            role: permission.role().to_owned(),
        })
        .collect()
    }
}

fn rule_json(rule: &DomainRule) -> DomainRuleJson {
    DomainRuleJson {
        name: rule.item.name.to_string(),
        condition: rule.in_words(),
        facets: rule.facets.iter().map(facet_json).collect(),
    }
}

fn facet_json(facet: &Facet) -> FacetRuleJson {
    FacetRuleJson {
        name: facet.item.name.to_string(),
        facet: facet.facet.to_string(),
        value: facet.value.to_string(),
        value_type: facet.ty.to_string(),
        equals: facet.equals,
        filter: facet.filter,
    }
}
