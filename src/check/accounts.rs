//! Users who cannot log in, weak stored passwords, and groups that give too much or nothing.

use fixedbitset::FixedBitSet;

use super::checker::Checker;
use super::finding::Fix;
use crate::check::rule::Rule;
use crate::hcm::{Category, merge_all};
use crate::model::names::EVERYONE;
use crate::model::password::{self, Stored};
use crate::model::{Barrier, Item, Kind, prop, userrole};

/// How the standard userroles end that only give access to the repository.
const FOR_SITES_TOO: [&str; 3] = [".reader", ".writer", "repository.admin"];

impl Checker<'_> {
    pub(super) fn accounts(&mut self) {
        let model = self.model;
        let mut may_log_in = model.holders(userrole::CMS_USER).users;
        may_log_in.union_with(&model.holders(userrole::CONSOLE_USER).users);
        let shipped_hash = model
            .users
            .named("admin")
            .and_then(|admin| admin.node.definitions.first());
        let shipped_hash =
            shipped_hash.and_then(|definition| definition.property(prop::PASSWORD)?.text());
        let for_the_cms = self.userroles_for_the_cms();
        for (position, user) in model.users.iter().enumerate() {
            self.login(user, may_log_in.contains(position), &for_the_cms);
            if user.is_system() && may_log_in.contains(position) {
                self.system_user(user);
            }
            self.secrets(user, shipped_hash);
        }
        for group in model.groups.iter() {
            self.group(group);
            self.members(group);
        }
    }

    fn login(&mut self, user: &Item, holds_login_userrole: bool, for_the_cms: &FixedBitSet) {
        let Some(origin) = user.node.origin().filter(|origin| self.is_ours(*origin)) else {
            return;
        };
        if user.is_system() || user.node.is_partial() {
            return;
        }
        let barrier = (!user.is_active()).then_some(Barrier::Inactive);
        let barrier = barrier.or((!holds_login_userrole).then_some(Barrier::NoUserrole(None)));
        // A star in place of a hash closes an account on purpose.
        let is_closed = || {
            user.node
                .text(prop::PASSWORD)
                .is_some_and(|stored| stored.ends_with('*'))
        };
        let is_unusable = |barrier: &Barrier| *barrier == Barrier::UnusablePassword && !is_closed();
        let barrier = barrier.or_else(|| self.model.identity_barrier(user));
        let Some(barrier) = barrier.or_else(|| user.password_barrier().filter(is_unusable)) else {
            return;
        };
        // What everyone holds says nothing about this account.
        let model = self.model;
        let own_groups = model
            .groups_of(&user.name)
            .into_iter()
            .filter(|it| it.names(prop::MEMBERS).ne([EVERYONE]));
        let mut listed = [user]
            .into_iter()
            .chain(own_groups)
            .flat_map(|holder| holder.names(prop::USERROLES));
        if let Some(userrole) = listed.find(|name| {
            model
                .userroles
                .position(name)
                .is_some_and(|it| for_the_cms[it])
        }) {
            let message = format!(
                "user {} holds {userrole} but cannot log in: {barrier}",
                user.name
            );
            self.report(Rule::CannotLogIn, origin, &user.name, message)
                .on(user.path());
        }
    }

    /// Those that are of no use to a visitor of a site, and those that imply one of them.
    fn userroles_for_the_cms(&self) -> FixedBitSet {
        let model = self.model;
        let is_standard = |name: &&str| {
            name.starts_with("xm.") && !FOR_SITES_TOO.iter().any(|end| name.ends_with(end))
        };
        let gating = model
            .gates
            .iter()
            .flat_map(|gate| gate.names(prop::USERROLE));
        let names = model.userroles.names().filter(is_standard).chain(gating);
        model
            .implications
            .sources(names.filter_map(|name| model.userroles.position(name)))
    }

    fn system_user(&mut self, user: &Item) {
        let Some(origin) = self.first_of_ours(&user.node) else {
            return;
        };
        if let Some(app) = self
            .model
            .entry_of_system_user(user, jiff::Timestamp::now())
        {
            let message = format!(
                "system user {} can log in to the {}: brXM overlooks the flag of a user who cannot read their own node",
                user.name,
                app.name()
            );
            self.report(Rule::SystemUserCanLogIn, origin, &user.name, message)
                .on(user.path());
        }
    }

    /// Only of groups whose members the CMS can change.
    fn members(&mut self, group: &Item) {
        let shipping = group
            .node
            .definitions
            .iter()
            .filter(|definition| self.ships(definition.origin));
        let members = merge_all(
            shipping
                .clone()
                .filter_map(|definition| definition.property(prop::MEMBERS)),
        );
        let origin = members
            .as_ref()
            .map(|members| members.origin)
            .or(shipping.map(|it| it.origin).next());
        let Some(origin) = origin.filter(|origin| self.is_ours(*origin)) else {
            return;
        };
        let category = members.as_ref().and_then(|members| members.category);
        let is_left_to_dependency = group.node.is_partial() && category.is_none();
        let is_closed =
            group.is_system() || group.is_external() || group.lists(prop::MEMBERS, EVERYONE);
        if category == Some(Category::System) || is_left_to_dependency || is_closed {
            return;
        }
        let when = match members.as_ref().filter(|members| members.has_values()) {
            Some(_) => {
                "has its members as config, so a deployment that changes them, or any full one,"
            }
            None => "does not declare its members, so a full deployment",
        };
        let message = format!("group {} {when} wipes those added in the CMS", group.name);
        self.report(Rule::MembersOverwritten, origin, &group.name, message)
            .on(group.path())
            .fix = Some(Fix::DeclareSystem {
            property: prop::MEMBERS,
        });
    }

    fn secrets(&mut self, user: &Item, shipped_hash: Option<&str>) {
        for name in [prop::PASSWORD, prop::PASSKEY] {
            let shipping = user
                .node
                .definitions
                .iter()
                .filter(|definition| self.ships(definition.origin));
            let last = shipping
                .filter_map(|definition| definition.property(name))
                .next_back();
            let Some(property) = last.filter(|property| self.is_ours(property.origin)) else {
                continue;
            };
            let Some(stored) = property
                .text()
                .filter(|it| !it.is_empty() && *it != "jvm://")
            else {
                continue;
            };
            let (user_name, what) = (&user.name, prop::short(name));
            let is_plain = name == prop::PASSKEY || password::classify(stored) == Stored::PlainText;
            // Hashing is slow by design, so other salts are tried for `admin` alone.
            let (rule, message) = if is_plain {
                (
                    Rule::PlainTextPassword,
                    format!("the {what} of user {user_name} goes to production as plain text"),
                )
            } else if Some(stored) == shipped_hash
                || (user_name == "admin" && password::is_shipped_default(stored))
            {
                (
                    Rule::DefaultPassword,
                    format!(
                        "user {user_name} goes to production with the password that brXM ships"
                    ),
                )
            } else {
                continue;
            };
            self.report(rule, property.origin, user_name, message)
                .on(user.path());
        }
    }

    fn group(&mut self, group: &Item) {
        let model = self.model;
        if model.is_ignored_group(group) {
            if let Some(origin) = group.node.origin().filter(|origin| self.is_ours(*origin)) {
                let message = format!(
                    "brXM ignores group {}: it lies deeper than dirlevels allows",
                    group.name
                );
                self.report(Rule::IgnoredGroup, origin, &group.name, message)
                    .on(group.path());
            }
            return;
        }
        let Some(star) = group
            .values(prop::MEMBERS)
            .iter()
            .find(|member| member.text == EVERYONE)
        else {
            return;
        };
        let mut places = Vec::new();
        for name in userrole::ADMINISTRATIVE {
            let chains = model.chains(Kind::Group, &group.name, name);
            let links = chains
                .iter()
                .flat_map(|chain| chain.iter().skip(1).filter_map(|step| step.origin));
            let Some(origin) = links
                .chain([star.origin])
                .find(|origin| self.is_ours(*origin))
            else {
                continue;
            };
            if !chains.is_empty() && !places.contains(&origin) {
                places.push(origin);
                let message = format!(
                    "every user holds {name}, because group {} has the member *",
                    group.name
                );
                self.report(Rule::AdminForEveryone, origin, name, message)
                    .on(group.path());
            }
        }
    }
}
