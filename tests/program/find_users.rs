//! Finding and sorting users, with `user list` and on the Users screen.

use jiff::{SignedDuration, Timestamp};
use serde_json::json;

use crate::support::pty::Pty;
use crate::support::{DEMO_PASSWORD, DEMO_SOURCES, Project, Run, names, source};

const ESC: &str = "\x1b";

fn listed(project: &Project, arguments: &str) -> String {
    names(&project.json(&format!("user list {arguments}"))).join(" ")
}

fn small_console(project: &Project, arguments: &str) -> Pty {
    let mut console = project.console_with(arguments, &[], (80, 24));
    console.sees("q quit");
    console
}

/// The demo, with two external users who last logged in 10 and 200 days ago.
fn demo_with_logins() -> Project {
    let project = Project::demo();
    let mut users = String::new();
    for (name, days) in [("ldap-recent", 10), ("ldap-idle", 200)] {
        let login = Timestamp::now() - SignedDuration::from_hours(24 * days);
        let login = login.strftime("%Y-%m-%dT%H:%M:%S.000Z");
        users += &format!(
            "~/users/{name}:\n  jcr:primaryType: h:externaluser\n  h:securityprovider: ldap\n  \
             h:lastlogin: {login}\n"
        );
    }
    project.write(&format!("{DEMO_SOURCES}/ldap.yaml"), source(&users));
    project
}

#[test]
fn all_terms_must_hold_and_a_minus_negates_one() {
    let project = Project::demo();
    project.edit("group create 'night desk' --member partner");
    for (terms, found) in [
        ("in:news-authors", "news-author"),
        ("IN:Support", "helpdesk"),
        ("in:\"night desk\"", "partner"),
        (
            "has:acme.site.viewer -no:group",
            "news-author news-editor partner",
        ),
        ("-author NEWS", "news-editor"),
        ("help desk", "helpdesk"),
        ("is:inactive in:everybody", "contractor"),
        (
            "is:admin is:active -is:system",
            "admin architect cms-manager developer helpdesk",
        ),
        ("is:system import", "importer"),
        ("is:external", ""),
    ] {
        assert_eq!(
            listed(&project, &format!("--where '{terms}'")),
            found,
            "{terms}"
        );
    }
}

#[test]
fn a_wrong_term_is_an_error_that_names_the_right_one() {
    let project = Project::demo();
    for (arguments, advice) in [
        ("--where is:inactiv", "did you mean is:inactive?"),
        ("--where group:editor", "did you mean in:editor?"),
        ("--where -in:suport", "did you mean support?"),
        ("--where has:xm.cms.usr", "did you mean xm.cms.user?"),
        ("--where idle:soon", "idle:90d"),
        ("--where is:pending", "needs server data"),
        ("--where idle:90d", "no logins are known"),
        ("--sort stauts", "did you mean status?"),
    ] {
        let run = project.run(&format!("user list {arguments}"));
        assert_eq!(run.exits(2).says(advice).out, "");
    }
}

#[test]
fn a_name_with_a_colon_or_an_apostrophe_is_found_as_a_word() {
    let project = Project::demo();
    project.edit("user create sso:clerk --last-name \"O'Clock\"");
    assert_eq!(listed(&project, "--where sso:cl"), "sso:clerk");
    assert_eq!(listed(&project, "--where \"o'clock\""), "sso:clerk");
}

#[test]
fn idle_leaves_out_those_whose_login_is_not_known_and_says_so() {
    let project = demo_with_logins();
    assert_eq!(listed(&project, "--where idle:90d"), "ldap-idle");
    assert_eq!(listed(&project, "--where -idle:12w"), "ldap-recent");
    let run = project.run("user list --where idle:90d --format csv");
    assert!(run.err.contains("Left out: 18 users"), "{}", run.err);
    let sorted = listed(&project, "--sort -last-login");
    assert!(
        sorted.starts_with("ldap-recent ldap-idle admin"),
        "{sorted}"
    );
}

#[test]
fn empty_cells_sort_last_in_both_directions() {
    let project = Project::demo();
    let sorted = |order| {
        listed(
            &project,
            &format!("--where is:admin --where -is:system --sort {order}"),
        )
    };
    assert!(sorted("groups").starts_with("developer cms-manager helpdesk admin"));
    assert!(sorted("-groups").starts_with("helpdesk cms-manager developer admin"));
    assert!(sorted("name").starts_with("architect cms-manager"));
}

#[test]
fn lists_have_the_relations_and_csv_keeps_its_first_columns() {
    let project = Project::demo();
    let user = project.json("user list --where architect")[0].take();
    assert_eq!(user["groups"], json!(["everybody"]));
    assert_eq!(
        user["userroles"],
        json!(["xm.cms.user", "xm.security.application-admin"])
    );
    assert_eq!(
        [&user["pending"], &user["last_login"]],
        [&json!(false), &json!(null)]
    );
    assert_eq!(project.json("group list")[1]["members"], json!(["auditor"]));
    let csv = project.run("user list --where in:support --format csv").out;
    let header = "name,first_name,last_name,email,active,system,external,ships,groups,userroles,\
                  effective_userroles,provider,pending,last_login";
    assert_eq!(csv.lines().next(), Some(header));
    assert_eq!(csv.lines().count(), 2);
}

#[test]
fn over_ssh_the_terms_work_and_tell_nothing_of_a_locked_screen() {
    let project = Project::demo();
    project.write(
        &format!("{DEMO_SOURCES}/gates.yaml"),
        source("~/frontend/cms/cms-admin/groups: {h:userrole: xm.system.admin}"),
    );
    let over_ssh = |arguments: &str| {
        let mut command = project.command("ssh --as auditor");
        command.env("SSH_ORIGINAL_COMMAND", format!("user list {arguments}"));
        Run::of(command, DEMO_PASSWORD)
    };
    let found = over_ssh("--where '-author news' --sort -name --format json").exits(0);
    assert_eq!(names(&found.json()), ["news-editor"]);
    assert!(found.json()[0]["groups"].is_null());
    for arguments in ["--where in:suport", "--where no:group", "--sort groups"] {
        over_ssh(arguments).exits(3).never_says("support");
    }
    let mut console = small_console(&project, "--as auditor");
    console.types("/in:s\t").sees("you need");
    assert!(!console.look(|seen| String::from_utf8_lossy(&seen.bytes).contains("support")));
}

#[test]
fn someone_who_can_still_log_in_is_never_shown_as_inactive() {
    let project = Project::demo();
    project.commit();
    project.edit("--server exports user set former-editor --active false --migrate");
    assert_eq!(
        listed(&project, "--server exports --where is:pending"),
        "former-editor"
    );
    assert_eq!(
        listed(&project, "--server exports --where 'is:server-only night'"),
        "night-editor"
    );
    project
        .run("user list --server exports --where is:inactive")
        .says("active, to be deactivated")
        .says("still active on the server now: 1 user");
    small_console(&project, "--as auditor --server exports")
        .sees("to be inactive")
        .sees("\"to be\": at the next release")
        .types("/former-editor\r")
        .sees("Pending: active; deactivated at the next release")
        .types(":editor\rljl")
        .sees("former-editor  to be deactivated");
}

#[test]
fn the_filter_hints_at_terms_completes_them_and_names_a_wrong_one() {
    let project = Project::demo();
    small_console(&project, "--as helpdesk")
        .types("/")
        .sees("in:GROUP has:USERROLE")
        .types("in:news-")
        .sees("news-authors  news-editors")
        .sees("Users (18 of 18)")
        .types("e\t")
        .sees("Users (1 of 18) /in:news-editors")
        .types("is:activ\r")
        .sees("did you mean is:active?")
        .sees("Press / to correct the filter")
        .types(ESC)
        .sees("Users (18)");
}

#[test]
fn the_filtered_rows_are_sorted_copied_and_changed_at_once() {
    let project = Project::demo();
    let mut console = small_console(&project, "--as helpdesk");
    console
        .types("/has:acme.site.viewer -no:group\rSname\x1b[B\r")
        .sees("sorted by Name, Z to A")
        .sees("╭ news-editor")
        .types("X")
        .sees("Copied 2 users")
        .types("*a\rauditors\r")
        .sees("esc cancel")
        .types("\r")
        .sees("u to undo");
    assert_eq!(
        project.list("~/groups/auditors", "members"),
        "auditor news-author news-editor"
    );
}

#[test]
fn what_every_user_has_is_shown_only_on_request() {
    let project = Project::demo();
    let mut console = project.console("--as auditor");
    console
        .types("/contractor\rljjjlG")
        .sees("What every user has");
    console.types("k").sees("brXM gives these permissions");
    assert!(!console.screen().contains("defaultread"));
    console.types("l").sees("on defaultread");
}
