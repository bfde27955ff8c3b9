//! The access review, as text. `browser` looks at it as a reader would.

use regex::Regex;
use serde_json::json;

use crate::support::{DEMO_SOURCES, Project, Run, source};

/// The words of one section, without markup.
#[track_caller]
fn section(page: &str, id: &str) -> String {
    let (_, rest) = page
        .split_once(&format!("<section id=\"{id}\">"))
        .unwrap_or_else(|| panic!("no section {id}"));
    words(rest.split("</section>").next().unwrap())
}

fn words(markup: &str) -> String {
    let lines = Regex::new("</(tr|dd|div|h3)>")
        .unwrap()
        .replace_all(markup, "\n");
    let cells = Regex::new("</(t[dh]|dt)>")
        .unwrap()
        .replace_all(&lines, " | ");
    Regex::new("<[^>]*>")
        .unwrap()
        .replace_all(&cells, "")
        .into_owned()
}

#[track_caller]
fn assert_has(text: &str, parts: &[&str]) {
    parts
        .iter()
        .for_each(|part| assert!(text.contains(part), "no {part:?} in:\n{text}"));
}

fn page(project: &Project, arguments: &str) -> String {
    project
        .run(&format!("--as auditor report {arguments}"))
        .exits(0)
        .out
}

#[test]
fn it_names_the_administrators_the_groups_and_the_accounts_to_look_at() {
    let page = page(&Project::demo(), "");
    let administrators = section(&page, "administrators");
    assert_has(
        &administrators,
        &[
            "helpdesk | user | in group support",
            "xm.security.user-admin",
            "developer not shipped",
        ],
    );
    assert!(!administrators.contains("auditor") && !administrators.contains("news-editor"));
    assert_has(
        &section(&page, "groups"),
        &[
            "Members | news-author\n",
            "Userroles | acme.news.author",
            "edit /content/documents/news Can edit, but cannot publish\n",
            "none in the YAML",
        ],
    );
    let accounts = section(&page, "accounts");
    for row in [
        r"contractor.*\| no \| The account is inactive",
        r"developer.*\| yes, but should not \|",
        r"partner.*\| no \| The account has neither",
    ] {
        assert!(
            Regex::new(row).unwrap().is_match(&accounts),
            "no {row} in:\n{accounts}"
        );
    }
    assert!(!accounts.contains("helpdesk"));
    assert_has(&section(&page, "findings"), &["warning", "news-images"]);
    assert_has(&section(&page, "direct"), &["architect | "]);
}

#[test]
fn someone_who_can_write_the_configuration_is_an_administrator_too() {
    let project = Project::demo();
    project
        .edit("folder grant /hippo:configuration/hippo:groups --group auditors --role readwrite");
    assert_has(
        &section(&page(&project, ""), "administrators"),
        &["auditor | user | readwrite on ", "can write to groups"],
    );
}

#[test]
fn the_matrix_has_the_levels_that_access_gives() {
    let project = Project::demo();
    let text = page(&project, "--format csv");
    let mut reader = csv::Reader::from_reader(text.as_bytes());
    let (groups, rows) = (
        reader.headers().unwrap().clone(),
        reader.records().map(Result::unwrap).collect::<Vec<_>>(),
    );
    let column = groups
        .iter()
        .position(|group| group == "news-authors")
        .unwrap();
    let level = |folder: &str| &rows.iter().find(|row| &row[0] == folder).unwrap()[column];
    let folders = [
        "/content",
        "/content/documents/news",
        "/content/documents/sports",
    ];
    assert_eq!(folders.map(level), ["sees folder", "author", "none"]);
    for row in rows.iter().filter(|row| &row[column] != "none") {
        let question = format!("access {} --group news-authors --content", &row[0]);
        assert_eq!(project.json(&question)["level"], row[column]);
    }
    let shown = section(&page(&project, ""), "folders");
    let cells: Vec<_> = shown
        .lines()
        .find(|row| row.starts_with("/content/documents/news |"))
        .unwrap()
        .split(" | ")
        .collect();
    assert_eq!(cells[column], "edit");
    project
        .run("report --format csv --since HEAD")
        .exits(2)
        .says("--since cannot be used");
    project
        .run("report --format json")
        .exits(2)
        .says("html, csv");
}

#[test]
fn it_says_what_it_is_of_and_what_has_changed() {
    let project = Project::demo();
    assert_has(
        &words(&page(&project, "")),
        &[
            "Access review of acme",
            "not in git",
            "brXM 15.2.3",
            "Shows | The YAML.",
        ],
    );
    project.git("init -q -b main");
    assert_has(&words(&page(&project, "")), &["no commit yet"]);
    let commit = project.commit().git("rev-parse HEAD");
    let clean = page(&project, "");
    assert!(
        clean.contains(commit.trim())
            && !clean.contains("not committed")
            && !clean.contains("id=\"changes\"")
    );
    project.edit("group create interns");
    assert_has(&page(&project, ""), &["not committed"]);
    project.edit("group add-member editor partner");
    assert_has(
        &section(&page(&project, "--since HEAD"), "changes"),
        &["Changes since HEAD", "user partner", "gains"],
    );
    project
        .run("report --since nowhere")
        .exits(2)
        .says("not a revision")
        .never_says("<html");
}

#[test]
fn with_an_export_it_has_the_people_on_the_server_and_the_age_of_that() {
    let project = Project::demo();
    project.write("../support.yaml", "/support:\n  jcr:primaryType: hipposys:group\n  hipposys:members: [from-ldap]\n  hipposys:userroles: [xm.security.user-admin]\n");
    let export = std::fs::File::options()
        .write(true)
        .open(project.root.join("../support.yaml"))
        .unwrap();
    export
        .set_modified(
            std::time::SystemTime::now() - std::time::Duration::from_secs(3 * 86_400 + 60),
        )
        .unwrap();
    let page = page(&project, "--server ../support.yaml");
    assert_has(&words(&page), &["The data is 3 days old", "support.yaml"]);
    assert_has(
        &section(&page, "administrators"),
        &["from-ldap not defined here | user | in group support"],
    );
}

#[test]
fn it_shows_no_secret_and_no_folder_of_the_host_and_names_stay_text() {
    let project = Project::demo();
    let users = "~/users/plain: {jcr:primaryType: h:user, h:password: Open-sesame1, h:passkey: Key-sesame2, h:userroles: [xm.cms.user]}";
    project.write(&format!("{DEMO_SOURCES}/plain.yaml"), source(users));
    project
        .edit("group create '=<img src=x>\u{202e}' --description '</p><script>alert(1)</script>'");
    let shown = page(&project, "");
    assert_has(
        &shown,
        &[
            "=&lt;img src=x&gt;\\u{202e}",
            "&lt;script&gt;alert(1)",
            "stored as plain text",
        ],
    );
    for unwanted in [
        "sesame",
        "$SHA",
        "<img",
        "<script>alert",
        "\u{202e}",
        "http",
        project.root.to_str().unwrap(),
    ] {
        assert!(
            !shown.replace("http-equiv", "").contains(unwanted),
            "{unwanted}"
        );
    }
    assert_has(&page(&project, "--format csv"), &["folder,'=<img"]);
}

#[test]
fn it_is_open_over_ssh_to_those_who_may_see_every_screen() {
    let project = Project::demo();
    project.commit();
    for (viewer, asked, code, says) in [
        ("auditor", "report --since HEAD", 0, "<!DOCTYPE html>"),
        ("auditor", "report --format csv", 0, "folder,admin"),
        ("news-editor", "report", 3, "xm.security.viewer"),
        (
            "news-editor",
            "report --format csv",
            3,
            "xm.security.viewer",
        ),
    ] {
        let mut command = project.command(&format!("ssh --as {viewer}"));
        command.env("SSH_ORIGINAL_COMMAND", asked);
        Run::of(command, "").exits(code).says(says);
    }
}

#[test]
fn it_says_of_each_expectation_whether_it_is_met() {
    let project = Project::demo();
    let expected = ["has", "lacks"].map(|verb| {
        format!("{{group: news-authors, at: /content/documents/news, {verb}: [hippo:author]}}")
    });
    project.write(
        ".xmadmin.yaml",
        format!("expect: [{}]\n", expected.join(", ")),
    );
    let shown = section(&page(&project, ""), "expectations");
    assert_has(
        &shown,
        &[
            "met | group news-authors has hippo:author",
            "not met | group news-authors lacks hippo:author",
        ],
    );
}

/// A server that was read on 1 June 2026, and whose log begins on this day.
fn project_with_logins(log_begins: &str) -> Project {
    let mut nodes = serde_json::Map::new();
    for (name, is_active, userroles) in [
        ("busy", true, &["xm.cms.user"][..]),
        ("idle", true, &["xm.cms.user"]),
        ("unseen", true, &["xm.cms.user"]),
        ("left", false, &["xm.cms.user"]),
        ("powerless", true, &[]),
    ] {
        let user = json!({
            "jcr:primaryType": "hipposys:user",
            "hipposys:active": is_active,
            "hipposys:userroles": userroles,
        });
        nodes.insert(format!("/hippo:configuration/hippo:users/{name}"), user);
    }
    let snapshot = json!({
        "version": 1,
        "url": "https://cms.example.org/cms",
        "pulled_at": "2026-06-01T12:00:00Z",
        "login": "auditor",
        "nodes": nodes,
        "baseline": {"modules": [], "sites": {}, "applied_content_paths": [], "updaters_run": []},
        "log": {
            "oldest_item": format!("{log_begins}T00:00:00Z"),
            "last_logins": {"busy": "2026-05-30T09:00:00Z", "idle": "2026-02-01T09:00:00Z"},
        },
        "folders": {
            "/content/documents": {"primary_type": "hippostd:folder"},
            "/content/documents/nl": {"primary_type": "hippostd:folder", "display_name": "Dutch site"},
        },
    });
    let project = Project::demo();
    project.write("../server/xmadmin-snapshot.json", snapshot.to_string());
    project
}

fn page_with_logins(log_begins: &str) -> String {
    let project = project_with_logins(log_begins);
    project.run("--server ../server report").exits(0).out
}

#[test]
fn it_lists_last_logins_and_the_idle_accounts_that_still_have_access() {
    let page = page_with_logins("2026-01-05");
    assert_has(
        &words(&page),
        &["Shows | After the next release.", "on 2026-06-01 12:00 UTC"],
    );
    assert_has(
        &section(&page, "people"),
        &[
            "busy |  | active | none | 2026-05-30 |",
            "left |  | inactive | none | no login since 2026-01-05 |",
        ],
    );
    let idle = section(&page, "idle");
    assert_has(
        &idle,
        &[
            "idle |  | active | none | 2026-02-01 |",
            "unseen |  | active | none | no login since 2026-01-05 |",
        ],
    );
    for unwanted in ["busy", "left |", "powerless", "never", "less than"] {
        assert!(!idle.contains(unwanted), "{unwanted} in:\n{idle}");
    }
}

#[test]
fn it_says_how_little_is_known_of_logins() {
    let short_log = page_with_logins("2026-05-20");
    assert_has(
        &section(&short_log, "idle"),
        &["begins on 2026-05-20, which is less than 90 days back"],
    );
    let yaml = page(&Project::demo(), "");
    assert_has(&section(&yaml, "idle"), &["No logins are known"]);
    assert!(!section(&yaml, "people").contains("Last login"));
}

#[test]
fn a_folder_of_the_server_has_the_name_that_the_cms_shows() {
    project_with_logins("2026-01-05")
        .run("--server ../server reach /content/documents/nl --user busy")
        .says("(shown as \"Dutch site\")");
}
