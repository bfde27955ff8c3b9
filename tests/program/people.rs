//! Joiners, movers and leavers, each held against the server as it is predicted after the release.

use serde_json::{Value, json};

use crate::support::{DEMO_SOURCES, Project, Run, expand, names};

const SERVER: &str = "--server exports";

fn demo() -> Project {
    let project = Project::demo();
    project.commit();
    project
}

/// The demo, on whose server some people have more: a userrole, a group of the CMS's own, and an LDAP account.
fn demo_with_more_on_the_server() -> Project {
    let project = Project::demo();
    let groups = "  /weekend-desk:
    jcr:primaryType: h:group
    h:description: Made in the CMS.
    h:members: [weekend-editor, news-editor, directory-editor]
    h:securityprovider: internal
    h:userroles: [xm.form.user]
  /directory-staff:
    jcr:primaryType: h:externalgroup
    h:members: [directory-editor, weekend-editor]
    h:securityprovider: ldap
    h:userroles: [xm.cms.user]
";
    let users = "  /weekend-editor:
    jcr:primaryType: h:user
    h:active: true
    h:email: weekend@example.org
    h:firstname: Weekend
    h:securityprovider: internal
    h:userroles: [xm.report.user]
  /directory-editor:
    jcr:primaryType: h:externaluser
    h:active: true
    h:securityprovider: ldap
    h:userroles: [xm.report.user]
";
    for (file, more) in [
        ("exports/groups.yaml", groups),
        ("exports/users.yaml", users),
    ] {
        project.write(file, project.read(file) + &expand(more));
    }
    project.commit();
    project
}

/// The demo, in which an authrole names the news editor.
fn demo_with_an_authrole() -> Project {
    let project = Project::demo();
    project.edit("domain bind news unlocker --user news-editor");
    project.commit();
    project
}

#[track_caller]
fn as_help_desk(project: &Project, arguments: &str) -> Run {
    project
        .run(&format!("--as helpdesk {arguments} {SERVER}"))
        .exits(0)
}

/// Whether the user is active after the release, then their groups and their own userroles.
#[track_caller]
fn after_release(project: &Project, user: &str) -> Value {
    let shown = project.json(&format!("user show {user} {SERVER}"));
    let mut groups = names(&shown["groups"]);
    groups.retain(|group| *group != "everybody");
    json!([shown["active"], groups, shown["userroles"]])
}

#[track_caller]
fn unlockers_after_release(project: &Project) -> Value {
    node_after_release(project, "~/domains/news/unlocker", "true")["hipposys:users"].take()
}

#[track_caller]
fn node_after_release(project: &Project, path: &str, bootstrap: &str) -> Value {
    project.json(&format!("export {SERVER} --bootstrap {bootstrap}"))["nodes"][expand(path)].take()
}

/// Runs the first command that a text offers between backticks.
#[track_caller]
fn follow_advice(project: &Project, viewer: &str, text: &str) {
    let text = text.split_whitespace().collect::<Vec<_>>().join(" ");
    let (_, rest) = text.split_once("`xmadmin ").expect("a command");
    let (command, _) = rest.split_once('`').unwrap();
    project
        .run(&format!("--as {viewer} {command} {SERVER}"))
        .exits(0);
}

#[test]
fn a_joiner_gets_the_access_of_a_colleague_whom_only_the_server_has_and_nothing_personal() {
    let project = demo_with_more_on_the_server();
    as_help_desk(
        &project,
        "user create sunday-editor --like weekend-editor --last-name Sunday --group author",
    )
    .says("git")
    .says("no password yet")
    .says("Not given: group directory-staff");
    assert_eq!(
        after_release(&project, "sunday-editor"),
        json!([true, ["author", "weekend-desk"], ["xm.report.user"]])
    );
    let written = project.read(&format!("{DEMO_SOURCES}/users/sunday-editor.yaml"));
    assert!(written.contains("Sunday") && !written.to_lowercase().contains("weekend"));

    // The group that the YAML now declares loses nothing on the server, even to a full bootstrap.
    let group = node_after_release(&project, "~/groups/weekend-desk", "full");
    assert_eq!(names(&group["hipposys:members"]).len(), 4);
    assert_eq!(group["hipposys:userroles"], json!(["xm.form.user"]));
    assert_eq!(group["hipposys:description"], "Made in the CMS.");
}

#[test]
fn a_joiner_gets_no_access_that_is_being_taken_from_the_colleague() {
    let project = demo();
    project.edit("user leave news-author news-authors --no-migrate");
    as_help_desk(&project, "user create sports-author --like news-author")
        .says("no access to copy");
    assert_eq!(
        after_release(&project, "sports-author"),
        json!([true, [], []])
    );
}

#[test]
fn a_clone_of_a_user_whom_only_the_server_has_is_a_joiner() {
    let project = demo_with_more_on_the_server();
    as_help_desk(&project, "user clone night-editor day-editor");
    assert_eq!(
        after_release(&project, "day-editor"),
        json!([true, ["editor"], []])
    );
    as_help_desk(&project, "user clone news-editor twin").says("weekend-desk");
}

#[test]
fn a_leaver_whom_only_the_server_has_is_offboarded_by_a_migration_once() {
    let project = demo();
    as_help_desk(&project, "user offboard former-editor night-editor")
        .says("next release")
        .says("today");
    for user in ["former-editor", "night-editor"] {
        assert_eq!(after_release(&project, user), json!([false, [], []]));
    }
    let offboarded = project.image();
    as_help_desk(&project, "user offboard former-editor").says("Offboarded already");
    as_help_desk(&project, "user offboard contractor").never_says("still works");
    project.edit(&format!("user offboard former-editor {SERVER}"));
    assert_eq!(project.image(), offboarded);
}

#[test]
fn a_leaver_loses_what_the_yaml_and_the_server_give_and_the_directory_is_named() {
    let project = demo_with_more_on_the_server();
    as_help_desk(
        &project,
        "user offboard news-editor partner weekend-editor directory-editor",
    )
    .says("Not taken away: group directory-staff")
    .says("Not deactivated: directory-editor");
    for (user, expected) in [
        ("news-editor", json!([false, [], []])),
        ("partner", json!([false, [], []])),
        ("weekend-editor", json!([false, ["directory-staff"], []])),
        ("directory-editor", json!([true, ["directory-staff"], []])),
    ] {
        assert_eq!(after_release(&project, user), expected, "{user}");
    }
}

#[test]
fn without_server_data_a_leaver_still_leaves_the_groups_that_only_the_server_has() {
    let project = demo_with_more_on_the_server();
    project
        .edit("user offboard news-editor")
        .says("no data from the server");
    assert_eq!(
        after_release(&project, "news-editor"),
        json!([false, [], []])
    );
    project
        .refuses(2, "--as admin user offboard weekend-editor")
        .says("--server");

    // Someone who comes back gets what they are given, and not what they had.
    project.edit("user set news-editor --active true");
    project
        .edit("user join news-editor news-authors")
        .says("cancels");
    let shown = project.json("user show news-editor --deployed HEAD");
    assert_eq!(shown["groups"], json!(["everybody", "news-authors"]));
}

#[test]
fn a_revocation_that_never_got_its_migration_is_part_of_an_offboarding() {
    let project = demo();
    project.edit("user leave news-author news-authors --no-migrate");
    project
        .run("--as helpdesk user offboard news-author")
        .exits(0);
    assert_eq!(
        after_release(&project, "news-author"),
        json!([false, [], []])
    );
}

#[test]
fn an_administrator_gives_and_takes_authroles_too() {
    let project = demo_with_an_authrole();
    project.edit(&format!(
        "user create sports-editor --like news-editor {SERVER}"
    ));
    project.edit(&format!("user offboard news-editor {SERVER}"));
    assert_eq!(unlockers_after_release(&project), json!(["sports-editor"]));
}

#[test]
fn the_help_desk_does_the_rest_and_an_application_administrator_can_finish() {
    let project = demo_with_an_authrole();
    for edit in [
        "user create sports-editor --like news-editor",
        "user offboard news-editor",
    ] {
        let preview = as_help_desk(&project, edit).says("application administrator");
        follow_advice(&project, "architect", &preview.out);
    }
    assert_eq!(
        after_release(&project, "sports-editor"),
        json!([true, ["news-editors"], []])
    );
    assert_eq!(
        after_release(&project, "news-editor"),
        json!([false, [], []])
    );
    assert_eq!(unlockers_after_release(&project), json!(["sports-editor"]));
}

#[test]
fn a_mover_exchanges_groups_and_can_be_moved_back() {
    let project = demo();
    for user in ["news-author", "news-intern"] {
        as_help_desk(
            &project,
            &format!("user move {user} --from news-authors --to news-editors"),
        );
        assert_eq!(
            after_release(&project, user),
            json!([true, ["news-editors"], []])
        );
        as_help_desk(
            &project,
            &format!("user move {user} --from news-editors --to news-authors"),
        );
        assert_eq!(
            after_release(&project, user),
            json!([true, ["news-authors"], []])
        );
    }
}

#[test]
fn a_mover_gets_the_access_of_a_colleague_and_no_other() {
    let project = demo_with_more_on_the_server();
    as_help_desk(&project, "user move partner --like former-editor");
    assert_eq!(
        after_release(&project, "partner"),
        json!([true, ["editor", "news-editors"], []])
    );

    let preview = as_help_desk(&project, "user move night-editor --like weekend-editor")
        .says("Not given: userrole xm.report.user");
    assert_eq!(
        after_release(&project, "night-editor"),
        json!([true, ["weekend-desk"], []])
    );
    follow_advice(&project, "helpdesk", &preview.out);
    project
        .run(&format!("why night-editor xm.report.user {SERVER}"))
        .exits(0);
}

#[test]
fn what_cannot_be_done_changes_nothing_and_says_why() {
    let project = demo_with_more_on_the_server();
    for (code, arguments, reason) in [
        (
            3,
            "helpdesk user create deputy --like it-manager",
            "helpdesk",
        ),
        (
            3,
            "helpdesk user move helpdesk --like cms-manager",
            "helpdesk",
        ),
        (3, "helpdesk user offboard partner it-manager", "it-manager"),
        (
            3,
            "architect user offboard partner",
            "xm.security.user-admin",
        ),
        (3, "admin user offboard importer", "system user"),
        (
            3,
            "admin user offboard admin it-manager cms-manager helpdesk developer",
            "nobody would be left",
        ),
        (
            3,
            "admin user move weekend-editor --from directory-staff --to editor",
            "external",
        ),
        (
            2,
            "admin user offboard formr-editor",
            "did you mean former-editor",
        ),
        (
            2,
            "admin user create night-editor --like partner",
            "exists already",
        ),
        (
            2,
            "admin user move night-editor --from author --to webmaster",
            "but in editor",
        ),
        (
            2,
            "admin user move night-editor --from everybody --to author",
            "through *",
        ),
        (
            2,
            "admin user move night-editor --from editor --to autor",
            "did you mean author",
        ),
        (2, "admin user move partner --like partner", "colleague"),
        (2, "helpdesk user passwd night-editor", "in the CMS"),
        (2, "helpdesk user passwd directory-editor", "LDAP"),
    ] {
        project
            .refuses(code, &format!("--as {arguments} {SERVER}"))
            .says(reason);
    }
}

#[test]
fn offboarding_oneself_is_warned_of() {
    as_help_desk(&demo(), "user offboard helpdesk --dry-run").says("your own account");
}

#[test]
fn a_userrole_for_a_user_whom_only_the_server_has_is_refused_with_a_way_that_works() {
    let project = demo();
    let grant = |userrole| {
        project.refuses(
            2,
            &format!("--as helpdesk user grant night-editor {userrole} {SERVER}"),
        )
    };
    grant("xm.system.admin").never_says("user join");
    follow_advice(&project, "helpdesk", &grant("xm.report.user").err);
    project
        .run(&format!("why night-editor xm.report.user {SERVER}"))
        .exits(0);
}

#[test]
fn a_password_that_is_not_migrated_does_not_hold_up_the_other_steps() {
    let project = demo();
    let reset = project.command("--as helpdesk user passwd partner --password-stdin");
    Run::of(reset, "Tr0ub4dor!x\n").exits(0);
    project
        .run("--as helpdesk user leave news-author news-authors")
        .exits(0);
    project
        .run("--as helpdesk migrate")
        .exits(0)
        .says("Left out")
        .says("password");
    assert_eq!(
        after_release(&project, "news-author"),
        json!([true, [], []])
    );
}

#[test]
fn each_job_works_over_ssh() {
    let project = demo();
    for asked in [
        "user create sports-editor --like night-editor",
        "user move news-intern --from news-authors --to editor",
        "user move partner --like night-editor",
        "user offboard night-editor",
    ] {
        let mut command = project.command(&format!("ssh --as helpdesk {SERVER}"));
        command.env("SSH_ORIGINAL_COMMAND", asked);
        Run::of(command, "").exits(0);
    }
    let editors = node_after_release(&project, "~/groups/editor", "true");
    assert_eq!(
        names(&editors["hipposys:members"]),
        ["former-editor", "sports-editor", "news-intern", "partner"]
    );
}

#[test]
fn in_the_console_each_job_is_one_key_one_preview_and_one_undo() {
    let project = demo();
    let before = project.image();
    for (keys, title, user, expected) in [
        (
            "/night-editor\rNday-editor\tDay\r",
            "Create user day-editor like night-editor",
            "day-editor",
            json!([true, ["editor"], []]),
        ),
        (
            "/night-editor\rM\rwebmaster\r\r",
            "Move night-editor from editor to webmaster",
            "night-editor",
            json!([true, ["webmaster"], []]),
        ),
        (
            "/night-editor\rM \rnews-intern\r\r",
            "same access as news-intern",
            "night-editor",
            json!([true, ["news-authors"], []]),
        ),
        (
            "/editor\r*O",
            "Offboard former-editor, news-editor, night-editor",
            "news-editor",
            json!([false, [], []]),
        ),
        (
            "6:leaver\rpartner\r",
            "Offboard partner",
            "partner",
            json!([false, [], []]),
        ),
    ] {
        let mut console = project.console(&format!("--as helpdesk {SERVER}"));
        console.types(keys).sees(title).types("\r").sees("to undo");
        assert_eq!(after_release(&project, user), expected, "{title}");
        console.types("u").sees("Undone");
        assert_eq!(project.image(), before, "{title}");
    }
}
