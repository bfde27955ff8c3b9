//! Routes by which a viewer could rise above their rights: through an account, the server or time.

use crate::support::{DEMO_PASSWORD, DEMO_SOURCES, Project, Run, names};

const QUEUE: &str = "/hippo:configuration/hippo:update/hippo:queue";
const STAFF: &str = "\
~/users/helpdesk: {jcr:primaryType: h:user, h:userroles: [xm.cms.user, xm.security.user-admin]}
~/users/manager: {jcr:primaryType: h:user, h:userroles: [xm.cms.user, xm.security.user-admin, xm.security.application-admin]}
~/users/clerk: {jcr:primaryType: h:user, h:active: true}
~/users/architect:
  jcr:primaryType: h:user
  h:userroles: {.meta:category: system, .meta:add-new-system-values: true, value: [xm.cms.user, xm.security.application-admin]}";

fn with_password(project: &Project, arguments: &str) -> Run {
    let command = project.command(&format!("{arguments} --password-stdin"));
    Run::of(command, &format!("{DEMO_PASSWORD}\n"))
}

fn released(definitions: &str) -> Project {
    let project = Project::with(definitions);
    project.commit().git("tag production");
    project
}

#[test]
fn no_edit_puts_an_account_under_the_name_of_an_administrator_of_the_server() {
    let project = Project::demo();
    project.commit();
    let helpdesk = "--server exports --as helpdesk";
    let details = project.json("--server exports user show it-manager");
    let same_details = format!(
        "--first-name {} --last-name {} --email {}",
        details["first_name"], details["last_name"], details["email"]
    );
    with_password(
        &project,
        &format!("{helpdesk} user create spare {same_details}"),
    )
    .exits(0);
    for edit in [
        "user rename spare it-manager".to_owned(),
        "user clone spare it-manager".to_owned(),
        format!("user create it-manager {same_details}"),
    ] {
        project
            .refuses(3, &format!("{helpdesk} {edit}"))
            .says("it-manager");
    }
    project
        .run(&format!("{helpdesk} user rename spare trainee"))
        .exits(0);
}

#[test]
fn a_name_keeps_its_rank_until_the_release_that_takes_it_away() {
    let project = released(STAFF);
    project.edit("user revoke architect xm.security.application-admin --migrate");
    with_password(&project, "--as helpdesk user passwd architect")
        .exits(3)
        .says("who on the server has xm.security.application-admin");
    project.commit();
    with_password(&project, "--as helpdesk user passwd architect").exits(0);
}

#[test]
fn a_password_in_the_yaml_brings_no_administrative_userrole_that_only_the_server_gives() {
    let project = Project::demo();
    let groups = project.read("exports/groups.yaml");
    project.write(
        "exports/groups.yaml",
        groups.replace("[it-manager]", "[it-manager, auditor]"),
    );
    project.commit();
    let mut by_password = project.console("ssh --server exports");
    by_password
        .types(&format!("auditor\r{DEMO_PASSWORD}\r"))
        .sees("[1 Users]");
    by_password.types("2n").sees("needs xm.security.user-admin");
    let mut by_key = project.console("ssh --server exports --as auditor");
    by_key.types("2n").sees("New group");
}

#[test]
fn a_read_that_makes_a_write_usable_counts_as_a_gain_of_that_write() {
    let project = Project::with(STAFF);
    project.edit("role create write-only --privilege jcr:write");
    project.edit("group create readers");
    project.edit(&format!(
        "domain create looking --path {QUEUE} --role readonly --group readers"
    ));
    project.edit(&format!(
        "domain create dormant --path {QUEUE} --role write-only --user manager"
    ));
    for edit in [
        &format!("domain create waking --path {QUEUE} --role readonly --user manager"),
        "domain bind everywhere readonly --user manager",
        "user grant manager xm.repository.reader",
        "group add-member readers manager",
        "role set write-only --add-privilege jcr:read",
    ] {
        project
            .refuses(3, &format!("--as manager {edit}"))
            .says("would gain jcr:");
    }
    project
        .run("--as manager group add-member readers clerk")
        .exits(0);
    // A write that the viewer cannot use is none that they may pass on.
    project.refuses(
        3,
        "--as manager domain bind dormant write-only --user clerk",
    );
}

#[test]
fn joining_a_group_that_only_a_rule_names_counts_as_a_gain() {
    let project = Project::with(STAFF);
    project.edit(
        "domain create own-nodes --path /hippo:configuration --role readonly --group everybody",
    );
    project.edit("domain create by-name --path /hippo:configuration --role readwrite --user clerk");
    project.edit("domain add-facet by-name below-configuration --facet nodename --value __group__");
    project.edit("group create reviewers");
    project
        .refuses(3, "--as helpdesk group add-member reviewers clerk")
        .says("reviewers through domain by-name");
}

#[test]
fn withdrawing_the_deletion_of_an_administrator_is_guarded_however_the_server_is_named() {
    for (settings, option) in [
        ("deployed: production\n", ""),
        ("", "--deployed production"),
        ("", ""),
    ] {
        let project = Project::with(STAFF);
        project
            .write(".xmadmin.yaml", settings)
            .commit()
            .git("tag production");
        for user in ["architect", "clerk"] {
            let delete = format!("--as manager --commit user delete {user} --migrate");
            project.run(&delete).exits(0);
        }
        project
            .refuses(3, &format!("--as helpdesk {option} user create architect"))
            .says("xm.security.application-admin");
        project
            .run(&format!("--as helpdesk {option} user create clerk"))
            .exits(0);
    }
}

#[test]
fn an_open_console_cannot_write_once_its_viewer_lost_the_userrole_through_a_hard_link() {
    let project = Project::demo();
    let support = format!("{DEMO_SOURCES}/groups/support.yaml");
    let link = project.folder.path().join("link");
    std::fs::hard_link(project.root.join(&support), &link).unwrap();
    let mut console = project.console("--as helpdesk");
    console.types("2ndesk\r").sees("Not saved yet");
    // The text keeps its length, so the size of the file tells nothing either.
    let revoked = project.read(&support).replace("helpdesk", "somebody");
    std::fs::write(&link, revoked).unwrap();
    let before = project.image();
    console.types("\r").sees("helpdesk cannot sign in");
    assert_eq!(project.image(), before);
}

#[test]
fn an_open_console_cannot_write_once_a_migration_or_a_new_export_takes_the_userrole() {
    for by_migration in [true, false] {
        let project = Project::demo();
        project.commit();
        let mut console = project.console("ssh --server exports --as it-manager");
        console.types("2ndesk\r").sees("Not saved yet");
        if by_migration {
            project.edit("--server exports group remove-member admin it-manager");
        } else {
            let groups = project.read("exports/groups.yaml");
            project.write("exports/groups.yaml", groups.replace("[it-manager]", "[]"));
        }
        let before = project.image();
        console.types("\r").sees("it-manager cannot sign in");
        assert_eq!(project.image(), before);
    }
}

#[test]
fn a_commit_does_not_count_as_deployed_in_silence() {
    let project = Project::demo();
    project.commit().git("tag production");
    let edit = "--server exports --commit group remove-member editor";
    project
        .edit(&format!("{edit} night-editor"))
        .says("--deployed");
    project
        .edit(&format!("--deployed production {edit} former-editor"))
        .never_says("no deployed revision");
    let editor = project.json("--server exports --deployed production group show editor");
    assert_eq!(names(&editor["members"]), [""; 0]);
}

#[test]
fn a_committed_revocation_counts_on_a_host_that_names_no_deployed_revision() {
    let project = Project::demo();
    project.commit();
    let over_ssh = |viewer: &str, asked: &str| {
        let mut command = project.command(&format!("ssh --server exports --commit --as {viewer}"));
        command.env("SSH_ORIGINAL_COMMAND", asked);
        Run::of(command, "")
    };
    over_ssh("helpdesk", "group create desk").exits(0);
    over_ssh("admin", "user leave helpdesk support").exits(0);
    over_ssh("helpdesk", "group create back")
        .exits(3)
        .says("--deployed");
}

#[test]
fn an_error_from_git_is_not_taken_to_mean_that_there_is_no_git() {
    let project = released(STAFF);
    project.write(".git/config", "[broken");
    project
        .refuses(2, "--bootstrap true user list")
        .says("config");
    project
        .edit("user set clerk --email clerk@example.org")
        .says("HEAD could not be read");
}
