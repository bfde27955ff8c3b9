//! The page: what it is of, its sections, and the lines to sign on.

use base64::Engine;
use jiff::Timestamp;
use maud::{DOCTYPE, Markup, PreEscaped, html};
use sha2::{Digest, Sha256};

use super::markup::{list, remark, sheet, text};
use super::matrix::Matrix;
use super::{accounts, administrators, findings, grid, groups, people};
use crate::model::ItemKind;
use crate::output::Presenter;
use crate::output::project::{export_age, severity_counts};
use crate::session::{BUILT_IN_BRXM_VERSION, HeadStatus, ReportData, ServerStatus, View};
use crate::text::count_of;

const STYLE: &str = include_str!("style.css");
const SCRIPT: &str = include_str!("filter.js");

struct ReportSection {
    id: &'static str,
    title: String,
    body: Markup,
}

/// The browser itself then refuses to load anything, or to run any script but ours.
fn content_security_policy() -> String {
    let hash = |text| base64::engine::general_purpose::STANDARD.encode(Sha256::digest(text));
    format!(
        "default-src 'none'; style-src 'sha256-{}'; script-src 'sha256-{}'",
        hash(STYLE),
        hash(SCRIPT)
    )
}

fn to_the_minute(time: Timestamp) -> String {
    time.strftime("%Y-%m-%d %H:%M UTC").to_string()
}

fn commit(head: &Result<Option<HeadStatus>, String>) -> Markup {
    html! {
        @match head {
            Ok(Some(HeadStatus { commit, date, has_changes })) => {
                code { (text(commit)) } " of " (text(date))
                @if *has_changes { ", " strong.warning { "with changes that are not committed" } }
            }
            Ok(None) => "none: the project is not in git, or has no commit yet",
            Err(reason) => { span.warning { "not known" } (remark(reason)) }
        }
    }
}

fn platform(material: &ReportData) -> Markup {
    // The folder of a jar is the operator's business.
    let jar = material
        .platform_jar
        .as_deref()
        .and_then(|jar| jar.rsplit('/').next());
    let other_version = material
        .version
        .as_deref()
        .filter(|version| jar.is_none() && *version != BUILT_IN_BRXM_VERSION);
    html! {
        @match jar { Some(jar) => (text(jar)), None => { "brXM " (BUILT_IN_BRXM_VERSION) " as built into xmadmin" } }
        ", " (material.edition.name()) " edition"
        @if material.is_pinned { ", as recorded in .xmadmin-pin.yaml" }
        @if let Some(version) = other_version { "; " span.warning { "the project uses " (text(version)) ", whose defaults may differ" } }
    }
}

/// Which of the three views the review is of.
fn view(presenter: Presenter<'_>, status: Option<&ServerStatus>) -> Markup {
    let view = presenter.gated.view();
    let deployed = status.and_then(|status| status.deployed.as_deref());
    html! {
        strong { (view.name()) } ". "
        @match view {
            View::Yaml => "This is only what the project's files say. Users and group members that were added in the CMS are missing.",
            View::ServerNow => "This is the server as it was read, without the changes that are waiting for a release.",
            View::AfterRelease => {
                "This is the server as it will be once this checkout is released"
                @if let Some(revision) = deployed { " over " (text(revision)) }
                ". Access that the release removes still works today, and is listed only under People."
            }
        }
    }
}

fn server_data(status: &ServerStatus) -> Markup {
    if let Some(snapshot) = &status.snapshot {
        return html! {
            "Read from "
            @if let Some(name) = &status.environment { (text(name)) ", at " }
            (text(&snapshot.url)) ", on " (to_the_minute(snapshot.pulled_at)) "."
            @if let Some(age) = export_age(status) { " " strong { "The data is " (age) " old" } "." }
        };
    }
    let mut exports = Vec::new();
    for export in status.exports.iter() {
        let mut origin = export
            .file
            .file_name()
            .unwrap_or_default()
            .display()
            .to_string();
        if let Some(taken) = export.exported_at {
            origin += &format!(", {}", to_the_minute(taken));
        }
        exports.push(html! { (text(&*export.path)) (remark(origin)) });
    }
    html! {
        @match export_age(status) {
            Some(age) => { strong { "The data is " (age) " old" } ": " (list(exports, "")) }
            None => (list(exports, "There is none, so the server is taken to be a fresh install.")),
        }
    }
}

/// Explains the small print that follows a name.
fn marks() -> Markup {
    html! {
        p.faint {
            "After a name, " em { "platform" } " means that brXM itself defines it. "
            em { "Not shipped" } " means that it is in a module that does not go to production. "
            em { "Not defined here" } " means that something lists the name, but no account, group or userrole of that name is known. "
            em { "Partly known" } " means that a module which is not loaded defines the rest of it."
        }
    }
}

fn summary(presenter: Presenter<'_>, material: &ReportData) -> String {
    let users = count_of(presenter.model.users.len(), "user");
    let groups = count_of(presenter.model.groups.len(), "group");
    let domains = count_of(presenter.model.domains.len(), "domain");
    let findings = severity_counts(&material.findings);
    format!("{users}, {groups}, {domains}; {findings}")
}

fn sections(presenter: Presenter<'_>, material: &ReportData, now: Timestamp) -> Vec<ReportSection> {
    let matrix = Matrix::of(&material.access);
    let server = material.server.as_ref();
    let knows_members = server.is_some_and(|server| !server.exports.is_empty());
    let mut sections = Vec::new();
    let mut add = |id, title: &str, body| {
        let title = title.to_owned();
        sections.push(ReportSection { id, title, body });
    };
    let body = administrators::administrators(presenter, &material.access);
    add("administrators", "Administrators", body);
    let body = grid::grid(&matrix, &presenter.model.groups);
    add("folders", "Folders", body);
    let body = groups::groups(presenter, &matrix, knows_members);
    add("groups", "Groups", body);
    let everyone = people::people_of(presenter);
    add("people", "People", people::people(presenter, &everyone));
    let read_at = server.and_then(ServerStatus::oldest_export).unwrap_or(now);
    let body = people::idle_accounts(presenter, &everyone, read_at);
    add("idle", "Idle accounts", body);
    let body = accounts::direct_rights(presenter);
    add("direct", "Personal rights", body);
    let body = accounts::accounts(presenter, now);
    add("accounts", "Accounts to check", body);
    let body = findings::expectations(&material.expectations, &material.findings);
    add("expectations", "Expectations", body);
    let body = findings::findings(&material.findings);
    add("findings", "Problems", body);
    if let Some(diff) = &material.changes {
        let title = format!("Changes since {}", diff.from);
        add("changes", &title, sheet(&presenter.diff_sheet(diff)));
    }
    sections
}

pub fn report_html(presenter: Presenter<'_>, material: &ReportData) -> String {
    if let Some(refusal) = presenter.refusal(&ItemKind::ALL) {
        return sheet(&refusal).into_string();
    }
    let now = Timestamp::now();
    let title = text(format!("Access review of {}", material.project));
    let sections = sections(presenter, material, now);
    let page = html! {
        (DOCTYPE)
        html lang="en" {
            head {
                meta charset="utf-8";
                meta http-equiv="Content-Security-Policy" content=(content_security_policy());
                meta name="viewport" content="width=device-width, initial-scale=1";
                title { (title) }
                style { (PreEscaped(STYLE)) }
            }
            body {
                header {
                    h1 { (title) }
                    dl {
                        dt { "Shows" } dd { (view(presenter, material.server.as_ref())) }
                        dt { "Commit" } dd { (commit(&material.head)) }
                        dt { "Platform" } dd { (platform(material)) }
                        @if let Some(status) = &material.server { dt { "Server data" } dd { (server_data(status)) } }
                        dt { "Contains" } dd { (summary(presenter, material)) }
                        dt { "Created" } dd { (to_the_minute(now)) ", by xmadmin " (env!("CARGO_PKG_VERSION")) }
                    }
                }
                nav {
                    @for section in &sections { a href={ "#" (section.id) } { (text(&section.title)) } }
                    input #filter type="search" placeholder="Filter by name or folder" aria-label="Filter" hidden;
                }
                p #filtered .warning.strong role="status" hidden {}
                @for ReportSection { id, title, body } in sections {
                    section id=(id) { h2 { (text(title)) } (body) }
                }
                footer {
                    (marks())
                    p { (title) ", created on " (to_the_minute(now)) ". Shows: " (presenter.gated.view().name()) ". Commit: " (commit(&material.head)) }
                    div.signatures { span { "Reviewed by" } span { "Date" } span { "Signature" } }
                }
                script { (PreEscaped(SCRIPT)) }
            }
        }
        "\n"
    };
    page.into_string()
}
