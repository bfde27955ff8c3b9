//! Choosing the snapshot that the answers are about.

use serde_json::json;

use crate::support::snapshot::{Snapshot, URL, state_home};
use crate::support::{Project, Run, expand};

/// Only `production` and `test` were pulled. Each lacks the user `clerk`, and has a user of its own name.
fn pulled() -> Project {
    let project = Project::with("~/users/clerk: {jcr:primaryType: h:user}");
    let settings = format!(
        "environments:\n  production: {{url: '{URL}'}}\n  test: {{url: '{URL}', bootstrap: full}}\n  \
         staging: {{url: '{URL}'}}\n"
    );
    project.write(".xmadmin.yaml", settings);
    for name in ["production", "test"] {
        let mut snapshot = Snapshot::of(&project, &["application"]);
        let user = json!({"jcr:primaryType": "h:user"});
        snapshot.has(&format!("~/users/on-{name}"), user);
        snapshot.lacks("~/users/clerk").store_for(&project, name);
    }
    project
}

fn run_with(project: &Project, arguments: &str, variables: &[(&str, &str)]) -> Run {
    let mut command = project.command(arguments);
    command.env("XDG_STATE_HOME", state_home(project));
    command.envs(variables.iter().copied());
    Run::of(command, "")
}

fn run(project: &Project, arguments: &str) -> Run {
    run_with(project, arguments, &[])
}

#[test]
fn an_option_or_the_variable_chooses_the_environment() {
    let project = pulled();
    let variable = [("XMADMIN_ENV", "production")];
    run_with(&project, "user list", &variable).says("on-production");
    for option in ["--env test", "--server test"] {
        run_with(&project, &format!("user list {option}"), &variable)
            .says("on-test")
            .never_says("on-production");
    }
    run(&project, "--env production info")
        .says("Environment")
        .says(URL)
        .says("0 minutes ago");
}

#[test]
fn an_environment_has_its_own_bootstrap() {
    let project = pulled();
    run(&project, "--env production user list").never_says("clerk  ");
    run(&project, "--env test user show clerk").exits(0);
    let info = run(&project, "--env test --bootstrap true info --format json").json();
    assert_eq!(info["server"]["bootstrap"], "true");
}

#[test]
fn only_the_forced_command_chooses_over_ssh() {
    let project = pulled();
    let remote = |operator: &str, asked: &str| {
        let variables = [("SSH_ORIGINAL_COMMAND", asked), ("XMADMIN_ENV", "test")];
        run_with(&project, &format!("ssh --as admin {operator}"), &variables)
    };
    remote("", "user list").exits(0).never_says("on-test");
    remote("", "user list --env test").exits(3).says("--env");
    remote("--env production", "user list").says("on-production");
}

#[test]
fn a_choice_that_cannot_be_followed_says_what_to_do() {
    let project = pulled();
    project.write(
        "../users.yaml",
        expand("~/users: {jcr:primaryType: h:userfolder}"),
    );
    project.write("../damaged/xmadmin-snapshot.json", "{\"version\": 1, ");
    project.write("../newer/xmadmin-snapshot.json", "{\"version\": 99}");
    for (options, advice) in [
        ("--env staging", "xmadmin pull staging --login NAME"),
        ("--env prod", "production, staging, test"),
        ("--env ../damaged", "Use `--server ../damaged`"),
        ("--server prod", "production, staging, test"),
        ("--server ../damaged", "damaged"),
        ("--server ../newer", "Upgrade xmadmin"),
        ("--env production --server test", "two servers"),
        ("--env production --deployed v1", "without v1"),
        ("--env production --server ../users.yaml", "Use either"),
    ] {
        run(&project, &format!("{options} user list"))
            .exits(2)
            .says(advice);
    }
}

#[test]
fn an_address_in_place_of_a_path_points_to_pull() {
    let project = Project::with("");
    for arguments in [
        "--server https://auditor:Tr0ub4dor@cms.example.org/cms info",
        "diff --against https://cms.example.org/cms",
        "-C cms.example.org/cms info",
        "https://cms.example.org/cms",
    ] {
        project
            .run(arguments)
            .exits(2)
            .says("xmadmin pull --url https://cms.example.org/cms --into")
            .never_says("Tr0ub4dor");
    }
}

#[test]
fn switching_the_environment_gives_the_viewer_no_more_rights() {
    let project = Project::with(
        "~/users/clerk: {jcr:primaryType: h:user, h:userroles: [xm.cms.user, xm.system.user, xm.security.viewer]}",
    );
    let settings = format!("environments:\n  test: {{url: '{URL}'}}\n");
    project.write(".xmadmin.yaml", settings);
    let mut snapshot = Snapshot::of(&project, &["application"]);
    let administrator =
        json!({"jcr:primaryType": "h:user", "h:userroles": ["xm.default-user.system-admin"]});
    snapshot.has("~/users/clerk", administrator);
    snapshot.store_for(&project, "test");
    let edit = "--as clerk --env test group create helpers --dry-run";
    run(&project, edit).exits(0);

    let state = state_home(&project);
    let variables = [("XDG_STATE_HOME", state.to_str().unwrap())];
    let mut console = project.console_with("--as clerk", &variables, (160, 40));
    console.sees("reads only").types(":switch environment\r");
    console.sees("No server").types("test\r");
    console.sees("Switched to test").sees("reads only");
}
