//! The three views, what is pending between two of them, and last logins.

use std::fs::File;
use std::time::{Duration, SystemTime};

use serde_json::{Value, json};

use crate::support::{DEMO_SOURCES, Project, Run, expand, names, source};

/// The sample, in which one user waits to be deactivated and another to be deleted.
fn with_leavers() -> Project {
    let project = Project::demo();
    project.commit();
    project.edit("user set night-editor --active false --server exports");
    project.edit("user delete former-editor --server exports --migrate");
    project
}

fn pending_items(project: &Project, options: &str) -> Vec<String> {
    let all = project.json(&format!("pending --server exports {options}"));
    let in_words = |item: &Value| {
        let words = ["kind", "name", "change"].map(|key| item[key].as_str().unwrap());
        words.join(" ")
    };
    all["items"]
        .as_array()
        .unwrap()
        .iter()
        .map(in_words)
        .collect()
}

fn over_ssh(project: &Project, forced: &str, asked: &str) -> Run {
    let mut command = project.command(&format!("ssh {forced}"));
    command.env("SSH_ORIGINAL_COMMAND", asked);
    Run::of(command, "")
}

#[test]
fn someone_who_waits_to_be_deactivated_can_still_log_in() {
    let project = with_leavers();
    for view in ["", "--now"] {
        project
            .run(&format!("user show night-editor --server exports {view}"))
            .says("active; deactivated at the next release")
            .says("can still log in")
            .never_says("cannot log in");
    }
    project
        .run("report --server exports")
        .says("today they can still log in");
    let after = project.json("user show night-editor --server exports");
    let now = project.json("user show night-editor --server exports --now");
    assert_eq!([&now["active"], &now["can_log_in"]["cms"]], [true, true]);
    assert_eq!(
        [&after["active"], &after["can_log_in"]["cms"]],
        [false, false]
    );
    assert_eq!(
        after["pending_changes"],
        json!([{"now": "active", "at_release": "deactivated"}])
    );
    assert_eq!([&now["pending"], &after["pending"]], [true, true]);
    assert_eq!(now["pending_changes"], after["pending_changes"]);
}

#[test]
fn what_the_release_deletes_does_not_just_vanish() {
    let project = with_leavers();
    project
        .run("user show former-editor --server exports")
        .exits(2)
        .says("is still on the server, and is deleted at the next release");
    project
        .run("user show former-editor --server exports --now")
        .says("still on the server; deleted at the next release");
    project
        .run("group show news-editors --server exports")
        .says("former-editor (to be removed)");
    project
        .run("who xm.report.user --server exports")
        .says("lose it at the next release\n  former-editor");
    assert_eq!(
        pending_items(&project, ""),
        [
            "user former-editor deleted",
            "user night-editor changed",
            "group editor changed",
            "group news-editors changed"
        ]
    );
}

#[test]
fn a_user_is_pending_when_only_their_access_changes() {
    let project = Project::demo();
    project.commit();
    assert_eq!(pending_items(&project, ""), [""; 0]);
    project.edit("group grant news-authors xm.report.user");
    assert_eq!(
        pending_items(&project, ""),
        [
            "user news-author changed",
            "user news-intern changed",
            "group news-authors changed"
        ]
    );
    project
        .run("why news-author xm.report.user --server exports --now")
        .exits(1)
        .says("gains it at the next release");
}

#[test]
fn a_rule_that_covers_more_makes_those_in_its_domain_pending() {
    let shop = |folder: &str| {
        source(&format!(
            "~/users/clerk: {{jcr:primaryType: h:user}}\n\
             ~/users/visitor: {{jcr:primaryType: h:user}}\n\
             ~/domains/shop:\n  jcr:primaryType: h:domain\n  \
               /clerks: {{jcr:primaryType: h:authrole, h:role: editor, h:users: [clerk]}}\n  \
               /folder:\n    jcr:primaryType: h:domainrule\n    \
                 /path: {{jcr:primaryType: h:facetrule, h:facet: 'jcr:path', h:type: Reference, h:value: {folder}}}"
        ))
    };
    let project = Project::with("");
    let file = "application/hcm-config/shop.yaml";
    project
        .write(file, shop("/content/documents/shop"))
        .commit();
    project.write(file, shop("/content/documents"));
    project
        .run("pending --deployed HEAD")
        .says("clerk\n    has a role in the domain shop; what the domain covers changes")
        .says("/content/documents/shop; set to /content/documents at the next release")
        .never_says("visitor");
}

#[test]
fn a_removal_that_does_not_arrive_is_not_called_pending() {
    let project = Project::demo();
    project.commit();
    project.edit("group remove-member news-editors news-editor");
    project
        .run("pending --server exports")
        .says("Nothing is pending")
        .says("The release skips 1 removal");
}

#[test]
fn every_question_keeps_to_the_server_now() {
    let project = with_leavers();
    project.write(
        ".xmadmin.yaml",
        "expect:\n  - {user: former-editor, has: [xm.report.user]}\n",
    );
    for (view, is_there) in [("", false), ("--now", true)] {
        let json = |command: &str| project.json(&format!("{command} --server exports {view}"));
        let holders = json("who xm.report.user");
        assert_eq!(
            names(&holders["users"]).contains(&"former-editor"),
            is_there
        );
        let export = json("export");
        let node = &export["nodes"][expand("~/users/former-editor")];
        assert_eq!(node.is_object(), is_there);
        assert_eq!(
            export["view"],
            if is_there { "now" } else { "after_release" }
        );
        let findings = json("check").to_string();
        assert_eq!(findings.contains("former-editor"), !is_there, "{findings}");
    }
}

#[test]
fn a_line_names_the_view_and_old_data_gets_a_warning() {
    let project = Project::demo();
    project
        .run("group list --server exports")
        .says("After the next release (server data from ")
        .never_says("out of date");
    let nine_days_ago = SystemTime::now() - Duration::from_secs(9 * 24 * 3600 + 60);
    let export = File::open(project.root.join("exports/users.yaml")).unwrap();
    export.set_modified(nine_days_ago).unwrap();
    project
        .run("group list --server exports --now")
        .says("The server now (server data from ")
        .says("The server data is 9 days old");
}

#[test]
fn now_and_pending_need_server_data() {
    let project = Project::demo();
    for command in [
        "user list --now",
        "user list --now --bootstrap full",
        "pending",
    ] {
        project.run(command).exits(2).says("--server");
    }
    over_ssh(&project, "--as auditor", "user list --now")
        .exits(2)
        .says("this host has none");
}

#[test]
fn the_view_changes_neither_the_viewer_nor_an_edit() {
    let project = with_leavers();
    let edit = "--as admin user join news-intern news-editors --server exports --dry-run";
    assert_eq!(project.json(edit), project.json(&format!("{edit} --now")));
    project
        .run("--as night-editor user show night-editor --server exports --now")
        .exits(3)
        .says("the account is inactive");
}

#[test]
fn a_client_may_ask_for_now_and_sees_nothing_pending_of_a_locked_screen() {
    let project = with_leavers();
    project.edit("userrole create secret.plan");
    project.edit("group grant news-authors secret.plan");
    project.write(
        &format!("{DEMO_SOURCES}/lock.yaml"),
        source("~/frontend/cms/cms-admin/userroles: {h:userrole: xm.system.admin}"),
    );
    over_ssh(&project, "--as admin --server exports", "pending").says("secret.plan");
    for asked in [
        "pending",
        "user show news-author --now",
        "group show news-authors --now",
    ] {
        over_ssh(&project, "--as helpdesk --server exports", asked)
            .exits(0)
            .says("the userrole (hidden)")
            .never_says("secret.plan");
    }
}

#[test]
fn the_console_switches_between_the_views_and_lists_what_is_pending() {
    let project = with_leavers();
    let mut console = project.console_with("--as admin --server exports", &[], (80, 24));
    console
        .sees("After the next release (server data from ")
        .sees("2 Groups 3 Userroles 4 Permissions")
        .types("!")
        .sees("active; deactivated at the next release")
        .types("q")
        .types("V")
        .sees("The server now (")
        .types("V")
        .sees("The YAML (")
        .types("V")
        .sees("After the next release (")
        .types("D\r")
        .sees("These are the gains and losses on the server");
}
