//! The rules about the server once the checkout is deployed.

use std::collections::BTreeMap;
use std::iter;

use super::dropped::{DroppedOnServer, dropped_on_server, origin_in_export};
use crate::check::{Finding, Rule};
use crate::hcm::{Location, NodePath, Origin, ServerOrigin};
use crate::model::names::EVERYONE;
use crate::model::userrole::ADMINISTRATIVE;
use crate::model::{Item, ItemKind, Model, prop};
use crate::server::{Export, MigrationStep};
use crate::yaml::Position;

pub struct DeployedServerChecker<'c> {
    pub yaml: &'c Model,
    pub server: &'c Model,
    pub exports: &'c [Export],
}

impl DeployedServerChecker<'_> {
    pub fn check(&self) -> Vec<Finding> {
        let dropped = dropped_on_server(self.server).into_iter();
        let mut findings: Vec<_> = dropped
            .filter_map(|dropped| self.revoked_on_server(dropped))
            .collect();
        findings.extend(self.server_administrators());
        if self.knows_all_users() {
            findings.extend(self.members_without_account());
        }
        findings
    }

    /// Whether the server has a name that a finding calls undefined, or a rule here reports it more exactly.
    pub fn supersedes(&self, finding: &Finding) -> bool {
        let is_on_server = |kind| self.server.item(kind, &finding.name).is_some();
        match finding.rule {
            Rule::UndefinedMember => self.knows_all_users() || is_on_server(ItemKind::User),
            Rule::UndefinedGroup | Rule::UndefinedGroupEverywhere => is_on_server(ItemKind::Group),
            Rule::UndefinedUserrole => is_on_server(ItemKind::Userrole),
            Rule::UndefinedRole => is_on_server(ItemKind::Role),
            _ => false,
        }
    }

    fn knows_all_users(&self) -> bool {
        let users = ItemKind::User.folder();
        let mut exports = self.exports.iter();
        exports.any(|export| users.is_within(&export.path))
    }

    fn revoked_on_server(&self, dropped: DroppedOnServer) -> Option<Finding> {
        let path = dropped.step.path()?;
        let holder = self.server.describe(path);
        let (name, kept) = if let MigrationStep::Remove {
            property, value, ..
        } = &dropped.step
        {
            let list = prop::short(property);
            (value.as_str(), format!("{value} in the {list} of {holder}"))
        } else {
            (path.name(), holder)
        };
        let message = format!("the server keeps {kept}, though it was removed from the YAML");
        Some(self.finding(Rule::RevokedOnServer, name, message, path, dropped.origin))
    }

    fn server_administrators(&self) -> Vec<Finding> {
        let mut userroles_by_user = BTreeMap::<_, Vec<_>>::new();
        for userrole in ADMINISTRATIVE {
            for index in self.server.holders_of_userrole(userrole).users.ones() {
                let user = &self.server.users[index];
                let in_yaml = self.yaml.subject(ItemKind::User, &user.name);
                if user.is_active() && !self.yaml.has_userrole(&in_yaml, userrole) {
                    userroles_by_user.entry(index).or_default().push(userrole);
                }
            }
        }
        let mut findings = Vec::new();
        for (index, userroles) in userroles_by_user {
            findings.extend(self.server_administrator(&self.server.users[index], &userroles));
        }
        findings
    }

    /// The finding points at the first link from the user towards the userrole, since that is the one to remove.
    fn server_administrator(&self, user: &Item, userroles: &[&str]) -> Option<Finding> {
        let name = &user.name;
        let chains = self
            .server
            .chains_to_userrole(ItemKind::User, name, userroles.first()?);
        let link = chains.first()?.get(1)?;
        let holder = match self.server.groups.named(link.name) {
            Some(group) if link.kind == ItemKind::Group => group.path(),
            _ => user.path(),
        };
        let message = format!(
            "user {name} has {} on the server, through {} {}, but not in the YAML",
            userroles.join(", "),
            link.kind,
            link.name
        );
        let origin = link.origin.unwrap_or(origin_in_export(&user.node));
        Some(self.finding(Rule::ServerAdministrator, name, message, &holder, origin))
    }

    fn members_without_account(&self) -> Vec<Finding> {
        let mut findings = Vec::new();
        for (_, holder, property) in self.server.properties_naming(ItemKind::User) {
            for value in holder.values(property) {
                let name = &value.text;
                if name == EVERYONE || name.is_empty() || self.server.users.named(name).is_some() {
                    continue;
                }
                let path = holder.path();
                let message = format!(
                    "{} names {name}, who has no account on the server",
                    self.server.describe(&path)
                );
                let rule = Rule::MemberWithoutAccount;
                findings.push(self.finding(rule, name, message, &path, value.origin));
            }
        }
        findings
    }

    fn finding(
        &self,
        rule: Rule,
        name: &str,
        message: String,
        path: &NodePath,
        origin: Origin,
    ) -> Finding {
        Finding {
            node: Some(path.clone()),
            ..Finding::new(rule, name.into(), message, self.locate(path, origin))
        }
    }

    /// The line of YAML or of an export that has a value, or else the line of YAML that is nearest to its node.
    fn locate(&self, path: &NodePath, origin: Origin) -> Location {
        if ServerOrigin::of(origin.source).is_none() {
            return self.server.config.locate(origin);
        }
        let mut exports = self.exports.iter();
        if let Some(export) = exports.rfind(|export| path.is_within(&export.path)) {
            return Location {
                file: export.file.clone(),
                at: origin.at,
            };
        }
        let mut upwards = iter::once(path.clone()).chain(path.ancestors());
        let nearest = upwards.find_map(|path| self.yaml.config.node(&path));
        match nearest.and_then(|node| node.definitions.last()) {
            Some(definition) => self.yaml.config.locate(definition.origin),
            None => Location {
                file: "server".into(),
                at: Position::START,
            },
        }
    }
}
