//! The section with everyone who holds an administrative userrole or could give themselves one.

use std::collections::{BTreeMap, BTreeSet};

use maud::{Markup, html};

use super::markup::{list, table, text};
use super::names::{name_with_status, place};
use crate::access::{HoldersAtLevel, Level, TreeAccess};
use crate::hcm::NodePath;
use crate::model::userrole::ADMINISTRATIVE;
use crate::model::{ChainLink, ItemKind, Model, Principal, prop};
use crate::output::Presenter;

/// Whoever can write to one of these can give themselves anything.
const SECURITY_FOLDERS: [(&str, &str); 6] = [
    ("users", "/hippo:configuration/hippo:users"),
    ("groups", "/hippo:configuration/hippo:groups"),
    ("userroles", "/hippo:configuration/hippo:userroles"),
    ("roles", "/hippo:configuration/hippo:roles"),
    ("domains", "/hippo:configuration/hippo:domains"),
    (
        "the updater queue",
        "/hippo:configuration/hippo:update/hippo:queue",
    ),
];

/// A userrole that is granted to someone, directly or through a group.
struct AdministrativeGrant<'m> {
    /// The group, if there is one, and then the userrole.
    links: Vec<ChainLink<'m>>,
    /// The administrative userroles that the granted one implies.
    implied: Vec<&'static str>,
}

/// Which of the security folders someone can write to, and by which permissions.
#[derive(Default)]
struct SecurityWrites {
    folders: Vec<&'static str>,
    permissions: BTreeSet<String>,
}

pub fn administrators(presenter: Presenter<'_>, tree: &TreeAccess) -> Markup {
    let holders = holders_of_administrative_userroles(presenter.model);
    let mut rows = Vec::new();
    for holder in &holders {
        rows.push(row(presenter, holder, grants_cell(presenter, holder)));
    }
    for (writer, writes) in other_writers(tree, &holders) {
        let how = html! {
            (list(writes.permissions.iter().map(text), "a domain"))
            ", so they can write to " (writes.folders.join(", "))
        };
        rows.push(row(presenter, &writer, how));
    }
    html! {
        p {
            "The users and groups who can change what others may do. Each has an administrative userrole ("
            (ADMINISTRATIVE.join(", ")) "), or can write to the security configuration."
        }
        (table(&["Who", "Kind", "How they get it"], rows, "There are none."))
    }
}

fn row(presenter: Presenter<'_>, who: &Principal, how: Markup) -> Markup {
    html! {
        th scope="row" { (name_with_status(presenter, who.kind, &who.name)) }
        td { (who.kind.name()) }
        td { (how) }
    }
}

/// Users come first. A member counts even if only the server may know the account.
fn holders_of_administrative_userroles(model: &Model) -> BTreeSet<Principal> {
    let mut found = BTreeSet::new();
    for userrole in ADMINISTRATIVE {
        let holders = model.holders_of_userrole(userrole);
        for position in holders.users.ones() {
            found.insert(Principal::new(ItemKind::User, &model.users[position].name));
        }
        for position in holders.groups.ones() {
            let group = &model.groups[position];
            found.insert(Principal::new(ItemKind::Group, &group.name));
            for member in group.names(prop::MEMBERS) {
                found.insert(Principal::new(ItemKind::User, member));
            }
        }
    }
    found
}

fn administrative_grants<'m>(
    model: &'m Model,
    holder: &'m Principal,
) -> Vec<AdministrativeGrant<'m>> {
    let mut grants: Vec<AdministrativeGrant<'_>> = Vec::new();
    for userrole in ADMINISTRATIVE {
        for chain in model.chains_to_userrole(holder.kind, &holder.name, userrole) {
            let granted = chain
                .iter()
                .position(|link| link.kind == ItemKind::Userrole);
            let links = &chain[1..=granted.unwrap_or_default()];
            let known = grants.iter().position(|grant| grant.links == links);
            let position = known.unwrap_or(grants.len());
            if known.is_none() {
                grants.push(AdministrativeGrant {
                    links: links.to_vec(),
                    implied: Vec::new(),
                });
            }
            if links.iter().all(|link| link.name != userrole) {
                grants[position].implied.push(userrole);
            }
        }
    }
    grants
}

fn grants_cell(presenter: Presenter<'_>, holder: &Principal) -> Markup {
    let name = |name: &str| html! { span.name { (text(name)) } };
    html! {
        @for grant in administrative_grants(presenter.model, holder) { div {
            @for link in &grant.links {
                @if link.kind == ItemKind::Group { "in group " } @else { "has " }
                (name(link.name)) (place(presenter, link.origin))
                @if link.kind == ItemKind::Group { ", which " }
            }
            @if !grant.implied.is_empty() {
                ", and with it " (list(grant.implied.into_iter().map(name), ""))
            }
        } }
    }
}

/// Those who hold no administrative userrole, but can write where those are kept.
fn other_writers(
    tree: &TreeAccess,
    administrators: &BTreeSet<Principal>,
) -> BTreeMap<Principal, SecurityWrites> {
    let mut writers = BTreeMap::<_, SecurityWrites>::new();
    for (folder, path) in SECURITY_FOLDERS {
        for holders in tree.holders_by_level(&NodePath::new(path)) {
            if holders.level < Level::Write || holders.is_conditional {
                continue;
            }
            let users = holders
                .users
                .iter()
                .map(|name| Principal::new(ItemKind::User, name));
            let groups = holders
                .groups
                .iter()
                .map(|name| Principal::new(ItemKind::Group, name));
            for writer in users.chain(groups) {
                if !administrators.contains(&writer) {
                    let permissions = permissions_held(&tree.model, &writer, &holders);
                    let writes = writers.entry(writer).or_default();
                    writes.folders.push(folder);
                    writes.permissions.extend(permissions);
                }
            }
        }
    }
    writers
}

/// Of the permissions that give a level, those that one holder has, in words.
fn permissions_held(model: &Model, holder: &Principal, level: &HoldersAtLevel<'_>) -> Vec<String> {
    let held = model.permissions_of(&model.subject_as_member(holder.kind, &holder.name));
    let mut words = Vec::new();
    for (permission, _) in &level.authroles {
        if held
            .iter()
            .any(|(own, _)| std::ptr::eq(own.authrole, permission.authrole))
        {
            words.push(permission.in_words());
        }
    }
    words
}
