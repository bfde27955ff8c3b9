//! The page: what it is of, its sections, and the lines to sign on.

use base64::Engine;
use jiff::Timestamp;
use maud::{DOCTYPE, Markup, PreEscaped, html};
use sha2::{Digest, Sha256};

use super::markup::{list, remark, sheet, text};
use super::matrix::Matrix;
use super::{findings, grid, people};
use crate::check::Severity;
use crate::output::{Presenter, export_age};
use crate::session::{BUILT_IN_VERSION, HeadStatus, ReportMaterial, ServerStatus};
use crate::text::count;

const STYLE: &str = include_str!("style.css");
const SCRIPT: &str = include_str!("filter.js");

struct Section {
    id: &'static str,
    title: String,
    body: Markup,
}

/// The browser itself then refuses to load anything, or to run any script but ours.
fn policy() -> String {
    let [style, script] = [STYLE, SCRIPT]
        .map(|own| base64::engine::general_purpose::STANDARD.encode(Sha256::digest(own)));
    format!("default-src 'none'; style-src 'sha256-{style}'; script-src 'sha256-{script}'")
}

fn minute(time: Timestamp) -> String {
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

fn platform(material: &ReportMaterial) -> Markup {
    // The folder of a jar is the operator's business.
    let jar = material
        .platform_jar
        .as_deref()
        .and_then(|jar| jar.rsplit('/').next());
    let other = material
        .version
        .as_deref()
        .filter(|version| jar.is_none() && *version != BUILT_IN_VERSION);
    html! {
        @match jar { Some(jar) => (text(jar)), None => { "brXM " (BUILT_IN_VERSION) ", built in" } }
        ", " (material.edition.name()) " edition"
        @if material.is_pinned { ", as pinned" }
        @if let Some(version) = other { "; " span.warning { "the project is on " (text(version)) } }
    }
}

fn server(status: Option<&ServerStatus>) -> Markup {
    let Some(status) = status else {
        return html! { "No export. This is the YAML alone: users and members that were added in the CMS are not here." };
    };
    let exports = status.exports.iter().map(|export| {
        let taken = export.taken.map(|taken| format!(", {}", minute(taken))).unwrap_or_default();
        html! { (text(&*export.path)) (remark(format!("{}{taken}", export.file.file_name().unwrap_or_default().display()))) }
    });
    html! {
        "As it will be once this is deployed over " (text(status.deployed.as_deref().unwrap_or("itself"))) ". "
        @match export_age(status) {
            Some(age) => { strong { "The export is " (age) " old" } ": " (list(exports, "")) }
            None => (list(exports, "There is no export, so it is taken to be a fresh install.")),
        }
    }
}

fn summary(presenter: Presenter<'_>, material: &ReportMaterial) -> String {
    let model = presenter.model;
    let items = [
        (model.users.len(), "user"),
        (model.groups.len(), "group"),
        (model.domains.len(), "domain"),
    ];
    let found = Severity::ALL.map(|it| {
        (
            material
                .findings
                .iter()
                .filter(|own| own.severity() == it)
                .count(),
            it.name(),
        )
    });
    [items, found]
        .map(|counts| counts.map(|(number, noun)| count(number, noun)).join(", "))
        .join("; ")
}

fn sections(presenter: Presenter<'_>, material: &ReportMaterial, now: Timestamp) -> Vec<Section> {
    let section = |id, title: &str, body| Section {
        id,
        title: title.to_owned(),
        body,
    };
    let (matrix, [administrators, direct_rights, accounts]) = rayon::join(
        || Matrix::of(&material.survey),
        || {
            [
                people::administrators(presenter, &material.survey),
                people::direct_rights(presenter),
                people::accounts(presenter, now),
            ]
        },
    );
    let knows_members = material
        .server
        .as_ref()
        .is_some_and(|server| !server.exports.is_empty());
    let changes = material.changes.as_ref().map(|diff| {
        section(
            "changes",
            &format!("Changes since {}", diff.from),
            sheet(&presenter.diff(diff)),
        )
    });
    let always = [
        section("administrators", "Administrators", administrators),
        section(
            "folders",
            "Folders",
            grid::grid(&matrix, &presenter.model.groups),
        ),
        section(
            "groups",
            "Groups",
            people::groups(presenter, &matrix, knows_members),
        ),
        section("direct", "Direct rights", direct_rights),
        section("accounts", "Accounts", accounts),
        section(
            "expectations",
            "Expectations",
            findings::expectations(&material.expectations, &material.findings),
        ),
        section(
            "findings",
            "Findings",
            findings::findings(&material.findings),
        ),
    ];
    always.into_iter().chain(changes).collect()
}

pub fn report_html(presenter: Presenter<'_>, material: &ReportMaterial) -> String {
    let (now, title) = (
        Timestamp::now(),
        text(format!("Access review of {}", material.project)),
    );
    let sections = sections(presenter, material, now);
    let page = html! {
        (DOCTYPE)
        html lang="en" {
            head {
                meta charset="utf-8";
                meta http-equiv="Content-Security-Policy" content=(policy());
                meta name="viewport" content="width=device-width, initial-scale=1";
                title { (title) }
                style { (PreEscaped(STYLE)) }
            }
            body {
                header {
                    h1 { (title) }
                    dl {
                        dt { "Commit" } dd { (commit(&material.head)) }
                        dt { "Platform" } dd { (platform(material)) }
                        dt { "Server" } dd { (server(material.server.as_ref())) }
                        dt { "Holds" } dd { (summary(presenter, material)) }
                        dt { "Made" } dd { (minute(now)) ", by xmadmin " (env!("CARGO_PKG_VERSION")) }
                    }
                }
                nav {
                    @for section in &sections { a href={ "#" (section.id) } { (text(&section.title)) } }
                    input #filter type="search" placeholder="Filter by name or folder" aria-label="Filter" hidden;
                }
                p #filtered .warning.strong role="status" hidden {}
                @for Section { id, title, body } in sections { section id=(id) { h2 { (text(title)) } (body) } }
                footer {
                    p { (title) ", as made on " (minute(now)) ". Commit: " (commit(&material.head)) }
                    div.signatures { span { "Reviewed by" } span { "Date" } span { "Signature" } }
                }
                script { (PreEscaped(SCRIPT)) }
            }
        }
        "\n"
    };
    page.into_string()
}
