//! The sentence that opens a preview: what will happen to whom.

use std::sync::Arc;

use itertools::Itertools;

use super::effect::{EditEffect, Room};
use crate::diff::{AbilityChange, AbilityList, AccessChange, Right};
use crate::edit::Intent;
use crate::edit::Job;
use crate::hcm::NodePath;
use crate::model::names::EVERYONE;
use crate::model::{ItemKind, NodeKind};
use crate::output::changes::abilities::{abilities_in_words, and_list, holders_in_words};
use crate::text::{capitalised, count_of};

impl EditEffect<'_> {
    pub(super) fn opening(&self, room: Room) -> String {
        if let Some(opening) = &self.proposal.outline.opening {
            return opening.clone();
        }
        if let Some(Job::Expect(expectation)) = &self.proposal.request.job {
            return format!(
                "`xmadmin check` will test that {expectation}. Nobody's access changes."
            );
        }
        let mut sentences = Vec::new();
        if !self.renamed.unaffected.is_empty() {
            sentences.push(self.renamed.explanation.clone());
        }
        match &self.abilities.changes[..] {
            [] if sentences.is_empty() || !self.access.is_empty() => {
                sentences.push(self.opening_without_abilities(room));
            }
            [] => {}
            [only] => sentences.push(self.opening_about(only, room)),
            several => sentences.push(opening_about_several(several, room)),
        }
        sentences.join(" ")
    }

    /// One user goes by their full name.
    fn who(&self, kind: ItemKind, names: &[&str], room: Room) -> String {
        if let (ItemKind::User, [name]) = (kind, names) {
            let models = [&self.shown.after, &self.shown.before];
            let user = models.into_iter().find_map(|model| model.users.named(name));
            if let Some(full_name) = user.map(|user| user.full_name())
                && !full_name.is_empty()
            {
                return full_name;
            }
        }
        capitalised(&holders_in_words(kind, names, room.names))
    }

    fn opening_about(&self, change: &AbilityChange<'_>, room: Room) -> String {
        let who = self.who(change.kind, &change.names, room);
        let is_group = change.kind == ItemKind::Group;
        if change.lost.cms_login && !is_group {
            return format!("{who} will no longer be able to log in.");
        }
        // A member may have the same from another group, so a loss is told of the group.
        let members = if change.names.len() == 1 {
            "its members"
        } else {
            "their members"
        };
        let (will, will_not) = if is_group {
            (
                format!("will allow {members} to"),
                format!("will no longer allow {members} to"),
            )
        } else {
            (
                "will be able to".to_owned(),
                "will no longer be able to".to_owned(),
            )
        };
        let gained = gravest(&change.gained, is_group, room).map(|verb| format!("{will} {verb}"));
        let lost = gravest(&change.lost, is_group, room).map(|verb| format!("{will_not} {verb}"));
        let mut sentence = format!("{who} {}", gained.into_iter().chain(lost).join(", but "));
        if change.gained.cms_login && !is_group && self.all_lack_a_password(&change.names) {
            sentence += ", once they have a password";
        }
        sentence + "."
    }

    /// Only of a new account is it known that the server has no password either.
    fn all_lack_a_password(&self, users: &[&str]) -> bool {
        users.iter().all(|name| {
            let user = self.shown.after.users.named(name);
            self.shown.before.users.named(name).is_none()
                && user.is_some_and(|user| {
                    user.password_barrier().is_some()
                        && !self.shown.after.provider_of(user).decides_login()
                })
        })
    }

    /// For an edit that changes no login, no menu, and no action in a folder.
    fn opening_without_abilities(&self, room: Room) -> String {
        let gated = self.presenter.gated;
        let diff = &self.proposal.plan.diff;
        if let Some(sentence) = self.opening_about_accounts(room) {
            return sentence;
        }
        if let Some(sentence) = self.opening_about_rights(room) {
            return sentence;
        }
        if !self.shown.domain_rules.is_empty() && gated.sees(ItemKind::Domain) {
            let domains = self.shown.domain_rules.iter();
            let domains: Vec<_> = domains.map(|change| change.domain.as_str()).collect();
            let domains = holders_in_words(ItemKind::Domain, &domains, room.names);
            return format!("This changes which nodes are in {domains}.");
        }
        if !self.shown.access.is_empty() || !self.shown.domain_rules.is_empty() {
            return "This changes access that you may not see.".to_owned();
        }
        if !diff.access_in_production_only().is_empty() {
            return "Access will change only in production.".to_owned();
        }
        if !diff.migration_steps.added.is_empty() {
            let steps = diff.migration_steps.added.iter().take(room.rows + 1);
            let mut steps: Vec<_> = steps
                .map(|step| self.presenter.step_in_words(diff, step))
                .collect();
            steps.resize(diff.migration_steps.added.len(), String::new());
            return format!("A migration will {}.", and_list(&steps, room.rows));
        }
        if !diff.all_modules.access.is_empty() {
            return "Nobody's access on the server changes.".to_owned();
        }
        "Nobody's access changes.".to_owned()
    }

    fn opening_about_accounts(&self, room: Room) -> Option<String> {
        let intents = &self.proposal.request.intents;
        if let [Intent::SetPassword { user, .. }] = &intents[..] {
            let who = self.who(ItemKind::User, &[user], room);
            return Some(format!("{who} will have a new password."));
        }
        let [change] = &self.access[..] else {
            return None;
        };
        let name = change.principal.name.as_str();
        if change.principal.kind != ItemKind::User || name == EVERYONE {
            return None;
        }
        let who = self.who(ItemKind::User, &[name], room);
        let [before, after] =
            [&self.shown.before, &self.shown.after].map(|model| model.users.named(name));
        match (before, after) {
            (None, Some(_)) => Some(format!(
                "{who} will have an account, but cannot log in with it yet."
            )),
            (Some(_), None) => Some(format!("{who} will no longer have an account.")),
            (Some(before), Some(after)) if before.is_active() != after.is_active() => {
                let state = if after.is_active() {
                    "active"
                } else {
                    "inactive"
                };
                Some(format!("The account {name} will be {state}."))
            }
            (Some(_), Some(after)) if !after.is_active() && !change.delta.gained.is_empty() => {
                Some(format!(
                    "{who} will get more access, but cannot use it while the account is inactive."
                ))
            }
            _ => None,
        }
    }

    fn opening_about_rights(&self, room: Room) -> Option<String> {
        let mut changes = self.access.clone();
        // Say it of the item that was edited rather than of all who have that item.
        let edited = self
            .proposal
            .request
            .intents
            .first()
            .map(|intent| intent.node().kind());
        let is_edited =
            |change: &&AccessChange| edited == Some(NodeKind::Item(change.principal.kind));
        if changes.iter().any(is_edited) {
            changes.retain(is_edited);
        }
        let shared = self.presenter.shared_changes(changes).shown;
        let first = shared.first()?;
        let mut parts = Vec::new();
        for (verb, rights) in [("gain", &first.delta.gained), ("lose", &first.delta.lost)] {
            let words = self.rights_with_their_sort(rights);
            if !words.is_empty() {
                parts.push(format!("{verb} {}", and_list(&words, room.rows.min(2))));
            }
        }
        if parts.is_empty() {
            return None;
        }
        let who = self.who(first.kind, &first.names, room);
        let others = match self.access.len() - first.names.len() {
            0 => String::new(),
            others => format!(" This also affects {}.", count_of(others, "other")),
        };
        Some(format!("{who} will {}.{others}", parts.join(", and ")))
    }

    fn rights_with_their_sort(&self, rights: &[Arc<Right>]) -> Vec<String> {
        let mut words = Vec::new();
        for right in rights
            .iter()
            .filter(|right| self.presenter.sees_right(right))
        {
            words.push(match &**right {
                Right::Userrole(name) => format!("the userrole {name}"),
                Right::Permission { domain, role, .. } => {
                    format!("the role {role} in domain {domain}")
                }
                Right::Privilege(name) => format!("the privilege {name}"),
                Right::Feature(_) | Right::ActiveAccount => right.to_string(),
            });
        }
        words
    }
}

/// The one thing to name first. Logging in says little, so the next is named with it, or for a group instead.
fn gravest(list: &AbilityList, is_group: bool, room: Room) -> Option<String> {
    let abilities = abilities_in_words(list, room.names.min(2));
    let (first, rest) = abilities.split_first()?;
    Some(match rest.first() {
        Some(next) if list.cms_login && is_group => next.verb.clone(),
        Some(next) if list.cms_login => format!("log in and to {}", next.verb),
        _ => first.verb.clone(),
    })
}

/// The folder that all the changes are about, if they are about nothing else.
fn common_folder<'c>(changes: &'c [AbilityChange<'_>]) -> Option<&'c NodePath> {
    let mut folders = Vec::new();
    for list in changes
        .iter()
        .flat_map(|change| [&change.gained, &change.lost])
    {
        let only_folders = AbilityList {
            folders: list.folders.clone(),
            ..AbilityList::default()
        };
        if *list != only_folders {
            return None;
        }
        folders.extend(list.folders.iter().map(|folder| &folder.path));
    }
    folders.into_iter().all_equal_value().ok()
}

fn opening_about_several(changes: &[AbilityChange<'_>], room: Room) -> String {
    let who = |has_part: fn(&AbilityChange<'_>) -> bool| {
        let mut parts = Vec::new();
        for kind in [ItemKind::Group, ItemKind::User] {
            let of_kind = changes
                .iter()
                .filter(|change| change.kind == kind && has_part(change));
            let names: Vec<_> = of_kind
                .flat_map(|change| change.names.iter().copied())
                .collect();
            if names.len() > room.names.min(2) {
                parts.push(count_of(names.len(), kind.name()));
            } else if !names.is_empty() {
                parts.push(holders_in_words(kind, &names, room.names));
            }
        }
        (!parts.is_empty()).then(|| parts.join(" and "))
    };
    let shut_out = who(|change| change.kind == ItemKind::User && change.lost.cms_login);
    let gaining = who(|change| !change.gained.is_empty());
    let losing = who(|change| {
        !change.lost.is_empty() && (change.kind != ItemKind::User || !change.lost.cms_login)
    });
    let place = common_folder(changes)
        .map(|folder| format!(" to {folder}"))
        .unwrap_or_default();
    let gains_and_loses =
        |change: &AbilityChange<'_>| !change.gained.is_empty() && !change.lost.is_empty();
    if let Some(who) = &gaining
        && shut_out.is_none()
        && changes.iter().all(gains_and_loses)
    {
        return capitalised(&format!(
            "{who} will gain some access{place}, and lose some."
        ));
    }
    let sentences = [
        gaining.map(|who| format!("{who} will gain access{place}.")),
        losing.map(|who| format!("{who} will lose access{place}.")),
        shut_out.map(|who| format!("{who} will no longer be able to log in.")),
    ];
    sentences
        .iter()
        .flatten()
        .map(|sentence| capitalised(sentence))
        .join(" ")
}
