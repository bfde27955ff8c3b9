//! The administrators, the groups, and the accounts that deserve a look.

use std::collections::{BTreeMap, BTreeSet};

use jiff::Timestamp;
use maud::{Markup, html};

use rayon::prelude::*;

use super::grid::{badge, folder_name};
use super::markup::{joined, list, remark, table, text};
use super::matrix::Matrix;
use crate::access::{Level, TreeAccess};
use crate::hcm::{NodePath, Origin};
use crate::model::names::EVERYONE;
use crate::model::password::{self, Stored};
use crate::model::userrole::ADMINISTRATIVE;
use crate::model::{App, Barrier, Item, Kind, Permission, Principal, Step, prop};
use crate::output::Presenter;
use crate::text::{capitalised, count};

/// Whoever can write to one of these can give themselves anything.
const KEYS_TO_THE_HOUSE: [(&str, &str); 6] = [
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

fn ships(presenter: Presenter<'_>, origin: Origin) -> bool {
    presenter.model.config.module(origin.module()).ships
}

fn place(presenter: Presenter<'_>, origin: Option<Origin>) -> Markup {
    let mark = if origin.is_none_or(|origin| ships(presenter, origin)) {
        ""
    } else {
        ", not shipped"
    };
    remark(presenter.place(origin) + mark)
}

/// A name with what sets it apart.
fn named(presenter: Presenter<'_>, kind: Kind, name: &str) -> Markup {
    let marks = match presenter.model.item(kind, name) {
        Some(item) => presenter.marks(kind, item).join(", "),
        None if name == EVERYONE => "every user".to_owned(),
        None => "not defined here".to_owned(),
    };
    html! { span.name { (text(name)) } (remark(marks)) }
}

/// Users first. A member counts though only the server may know the account.
fn holders_of_administrative_userroles(presenter: Presenter<'_>) -> BTreeSet<Principal> {
    let (model, mut found) = (presenter.model, BTreeSet::new());
    for holders in ADMINISTRATIVE.map(|userrole| model.holders(userrole)) {
        found.extend(
            holders
                .users
                .ones()
                .map(|user| Principal::new(Kind::User, &model.users[user].name)),
        );
        for group in holders.groups.ones().map(|group| &model.groups[group]) {
            found.insert(Principal::new(Kind::Group, &group.name));
            found.extend(
                group
                    .names(prop::MEMBERS)
                    .map(|member| Principal::new(Kind::User, member)),
            );
        }
    }
    found
}

/// Each way in once, with the administrative userroles that it leads to.
fn ways(presenter: Presenter<'_>, Principal { kind, name }: &Principal) -> Markup {
    let mut ways: Vec<(Vec<Step<'_>>, Vec<&str>)> = Vec::new();
    for userrole in ADMINISTRATIVE {
        for chain in presenter.model.chains(*kind, name, userrole) {
            let granted = chain
                .iter()
                .position(|step| step.kind == Kind::Userrole)
                .unwrap_or_default();
            let way = &chain[1..=granted];
            match ways.iter_mut().find(|(known, _)| known == way) {
                Some((_, userroles)) => userroles.push(userrole),
                None => ways.push((way.to_vec(), vec![userrole])),
            }
        }
    }
    html! {
        @for (steps, userroles) in ways { div {
            @for step in &steps {
                @if step.kind == Kind::Group { "in group " } @else { "granted " }
                span.name { (text(step.name)) } (place(presenter, step.origin))
                @if step.kind == Kind::Group { " → " }
            }
            @let implied: Vec<_> = userroles.iter().filter(|it| steps.iter().all(|step| step.name != **it)).collect();
            @if !implied.is_empty() { " → implies " (list(implied.into_iter().map(|it| html! { span.name { (it) } }), "")) }
        } }
    }
}

/// Those who hold no administrative userrole, but can write where those are kept.
fn other_writers(
    presenter: Presenter<'_>,
    survey: &TreeAccess,
    known: &BTreeSet<Principal>,
) -> Vec<Markup> {
    let mut writers: BTreeMap<Principal, (Vec<&str>, BTreeSet<String>)> = BTreeMap::new();
    for (what, path) in KEYS_TO_THE_HOUSE {
        for tier in survey
            .tiers(&NodePath::new(path))
            .iter()
            .filter(|it| it.level >= Level::Write && !it.is_conditional)
        {
            let all = [(Kind::User, &tier.users), (Kind::Group, &tier.groups)].into_iter();
            let all = all
                .flat_map(|(kind, names)| names.iter().map(move |name| Principal::new(kind, name)));
            for writer in all.filter(|writer| !known.contains(writer)) {
                let held = presenter
                    .model
                    .permissions_of(&presenter.model.asker(writer.kind, &writer.name));
                let is_held = |it: &Permission<'_>| {
                    held.iter()
                        .any(|(own, _)| std::ptr::eq(own.authrole, it.authrole))
                };
                let reasons: Vec<_> = tier
                    .reasons
                    .iter()
                    .map(|it| it.0)
                    .filter(is_held)
                    .map(Permission::in_words)
                    .collect();
                let (places, all_reasons) = writers.entry(writer).or_default();
                places.push(what);
                all_reasons.extend(reasons);
            }
        }
    }
    let row = |(Principal { kind, name }, (places, reasons)): (
        Principal,
        (Vec<&str>, BTreeSet<String>),
    )| {
        html! {
            th scope="row" { (named(presenter, kind, &name)) }
            td { (kind.name()) }
            td { (list(reasons.iter().map(text), "a domain")) " → can write to " (places.join(", ")) }
        }
    };
    writers.into_iter().map(row).collect()
}

pub fn administrators(presenter: Presenter<'_>, survey: &TreeAccess) -> Markup {
    let holders = holders_of_administrative_userroles(presenter);
    let rows = holders.iter().map(|holder| {
        html! {
            th scope="row" { (named(presenter, holder.kind, &holder.name)) }
            td { (holder.kind.name()) }
            td { (ways(presenter, holder)) }
        }
    });
    html! {
        p { "Those who hold " (ADMINISTRATIVE.join(", ")) ", or one of them, or can write to the security configuration." }
        (table(&["Who", "Kind", "How"], rows.chain(other_writers(presenter, survey, &holders)), "There are none."))
    }
}

fn values(
    presenter: Presenter<'_>,
    item: &Item,
    property: &str,
    kind: Kind,
    when_empty: &str,
) -> Markup {
    let shown = item.values(property).iter().map(|value| {
        let is_marked = presenter
            .model
            .item(kind, &value.text)
            .is_some_and(|it| !presenter.ships(&it.node));
        let is_local = !ships(presenter, value.origin) && !is_marked && presenter.ships(&item.node);
        let name = match kind {
            Kind::Userrole if presenter.model.item(kind, &value.text).is_some() => {
                html! { span.name { (text(&value.text)) } }
            }
            _ => named(presenter, kind, &value.text),
        };
        html! { (name) (remark(if is_local { "not shipped" } else { "" })) }
    });
    list(shown, when_empty)
}

fn group(presenter: Presenter<'_>, matrix: &Matrix, position: usize, no_members: &str) -> Markup {
    let (model, group) = (presenter.model, &presenter.model.groups[position]);
    let subject = model.subject(Kind::Group, &group.name);
    let implied = model
        .effective_userroles(&subject)
        .filter(|userrole| !group.lists(prop::USERROLES, &userrole.name));
    let implied: Vec<_> = implied.map(|userrole| &*userrole.name).collect();
    let folders: Vec<_> = matrix
        .folders
        .iter()
        .filter(|folder| folder.cells[position].is_news)
        .collect();
    let (seen, folders): (Vec<_>, Vec<_>) = folders
        .into_iter()
        .partition(|folder| folder.cells[position].rating.possible == Level::SeesFolder);
    let permissions = model
        .permissions_of(&subject)
        .into_iter()
        .map(|(permission, _)| text(permission.in_words()));
    html! {
        article.entry id={ "group-" (position) } {
            h3 { (named(presenter, Kind::Group, &group.name)) (place(presenter, group.node.origin())) }
            @if let Some(description) = group.description() { p { (text(description.trim().replace('\n', " "))) } }
            dl {
                dt { "Members" }
                dd { (values(presenter, group, prop::MEMBERS, Kind::User, no_members)) }
                dt { "Userroles" }
                dd {
                    (values(presenter, group, prop::USERROLES, Kind::Userrole, "none"))
                    @if !implied.is_empty() { (remark(format!("which imply {}", implied.join(", ")))) }
                }
                dt { "Permissions" }
                dd { (list(permissions, "none")) }
                dt { "Folders" }
                dd {
                    @if folders.is_empty() { div { small { @if seen.is_empty() { "none" } @else { "only seen" } } } }
                    @for folder in folders { div { (badge(folder.cells[position].rating)) " " (folder_name(folder)) } }
                    @if let documents @ 1.. = matrix.other_documents[position] {
                        small { "The level differs from the folder's in " (count(documents, "document")) "." }
                    }
                }
            }
        }
    }
}

pub fn groups(presenter: Presenter<'_>, matrix: &Matrix, knows_members: bool) -> Markup {
    let no_members = if knows_members {
        "none"
    } else {
        "none in the YAML"
    };
    let all = (0..presenter.model.groups.len())
        .into_par_iter()
        .flat_map_iter(|at| [group(presenter, matrix, at, no_members)])
        .collect::<Vec<_>>();
    joined(all)
}

/// What a review of the groups would miss.
pub fn direct_rights(presenter: Presenter<'_>) -> Markup {
    let model = presenter.model;
    let bindings = model.domains.permissions().flat_map(Permission::bindings);
    let bound = bindings
        .filter(|it| it.kind == Kind::User && !it.name.is_empty())
        .map(|it| it.name);
    let granted = model
        .users
        .iter()
        .filter(|user| !user.values(prop::USERROLES).is_empty())
        .map(|user| &*user.name);
    let rows = granted.chain(bound).collect::<BTreeSet<_>>().into_iter().map(|name| {
        html! {
            th scope="row" { (named(presenter, Kind::User, name)) }
            td { @if let Some(user) = model.users.named(name) { (values(presenter, user, prop::USERROLES, Kind::Userrole, "")) } }
            td { (list(model.domains.naming(Kind::User, name).map(|it| text(it.in_words())), "")) }
        }
    });
    table(
        &["User", "Own userroles", "Own permissions"],
        rows,
        "Every user has rights through groups alone.",
    )
}

/// Why an account that can log in should not, as it stands.
fn objection(presenter: Presenter<'_>, user: &Item) -> Option<&'static str> {
    let stored = user
        .node
        .text(prop::PASSWORD)
        .filter(|stored| !stored.is_empty());
    if !presenter.ships(&user.node) {
        Some("It comes from a module that does not ship, and belongs on no production server")
    } else if stored.is_some_and(|stored| password::classify(stored) == Stored::PlainText) {
        Some("Its password is stored as plain text")
    } else if user.name == "admin" && stored.is_some_and(password::is_shipped_default) {
        Some("It starts with the password that brXM ships")
    } else {
        None
    }
}

pub fn accounts(presenter: Presenter<'_>, now: Timestamp) -> Markup {
    let model = presenter.model;
    let verdict = |user: &Item| {
        let subject = model.subject(Kind::User, &user.name);
        let (verdict, reason) = match App::BOTH
            .map(|app| model.login_barrier(user, &subject, app, now))
        {
            [None, _] | [_, None] => ("should not", objection(presenter, user)?.to_owned()),
            [Some(Barrier::NoUserrole(_)), Some(Barrier::NoUserrole(_))] => {
                ("cannot", Barrier::NoUserrole(None).to_string())
            }
            [Some(Barrier::NoUserrole(_)), Some(barrier)] | [Some(barrier), _] => match barrier {
                Barrier::NoPassword => ("not known", barrier.to_string()),
                _ => ("cannot", barrier.to_string()),
            },
        };
        let groups = subject
            .groups
            .iter()
            .filter(|group| !group.lists(prop::MEMBERS, EVERYONE));
        let row = html! {
            th scope="row" { span.name { (text(&user.name)) } (remark(user.full_name())) }
            td.verdict.warning[verdict == "should not"] { (verdict) }
            td { (text(capitalised(&reason))) }
            td { (list(groups.map(|group| text(&group.name)), "")) }
        };
        Some(((verdict != "should not", user.is_system(), verdict), row))
    };
    let mut rows: Vec<_> = model.users.iter().filter_map(verdict).collect();
    rows.sort_by_key(|(rank, _)| *rank);
    table(
        &["Account", "Logs in", "Why", "Groups"],
        rows.into_iter().map(|(_, row)| row),
        "Every account can log in.",
    )
}
