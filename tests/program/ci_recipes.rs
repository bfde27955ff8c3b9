//! The recipes of `docs/ci.md`: their commands are read from the page, and run as a runner would run them.

use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::path::Path;
use std::process::Command;

use yaml_rust2::{Yaml, YamlLoader};

use crate::support::{PROGRAM, Project, Run};

const TEAM: &str = "~/groups/desk: {jcr:primaryType: h:group, h:userroles: [xm.cms.user]}";
const ORDINARY_GAIN: &str =
    "~/groups/desk: {jcr:primaryType: h:group, h:userroles: [xm.cms.user, xm.report.user]}";
const ADMINISTRATIVE_GAIN: &str =
    "~/groups/desk: {jcr:primaryType: h:group, h:userroles: [xm.cms.user, xm.system.admin]}";
const MISTAKE: &str = "~/groups/desk: {h:userroles: [xm.cms.user]";

/// The first block of code under a heading.
fn recipe(heading: &str) -> &'static str {
    let page = include_str!("../../docs/ci.md");
    let (_, section) = page.split_once(&format!("\n## {heading}\n")).unwrap();
    let block = section.split("```").nth(1).unwrap();
    block.split_once('\n').unwrap().1
}

fn parse(text: &str) -> Yaml {
    YamlLoader::load_from_str(text).unwrap().remove(0)
}

/// The commands of a job in a workflow for GitHub.
fn github_script(heading: &str, job: &str) -> String {
    let workflow = parse(recipe(heading));
    let steps = workflow["jobs"][job]["steps"].as_vec().unwrap();
    without_install(steps.iter().filter_map(|step| step["run"].as_str()))
}

/// The program under test takes the place of the wheel.
fn without_install<'a>(commands: impl Iterator<Item = &'a str>) -> String {
    let kept = commands.filter(|command| !command.ends_with(" install \"$XMADMIN_WHEEL\""));
    kept.collect::<Vec<_>>().join("\n")
}

/// Runs a script in the checkout, with nothing of this process's environment but its PATH.
fn run_script(project: &Project, script: &str, variables: &[(&str, &str)]) -> Run {
    let programs = Path::new(PROGRAM).parent().unwrap().display();
    let path = format!("{programs}:{}", std::env::var("PATH").unwrap());
    let mut shell = Command::new("sh");
    shell.args(["-ec", script]).current_dir(&project.root);
    shell.env_clear().env("PATH", path);
    shell.env("HOME", project.folder.path());
    shell.envs(variables.iter().copied());
    Run::of(shell, "")
}

/// A checkout of a branch that has changed the team to this.
fn branch_with(definitions: &str) -> Project {
    let project = Project::with(TEAM);
    project.commit();
    project.git("update-ref refs/remotes/origin/main HEAD");
    project.define("application", "a", definitions).commit();
    project
}

#[test]
fn github_asks_for_approval_only_for_an_administrative_gain() {
    let script = github_script("GitHub Actions", "review");
    let variables = [
        ("GITHUB_BASE_REF", "main"),
        ("GITHUB_STEP_SUMMARY", "summary"),
        ("GITHUB_OUTPUT", "output"),
    ];
    let ordinary = branch_with(ORDINARY_GAIN);
    run_script(&ordinary, &script, &variables).exits(0);
    assert!(ordinary.read("summary").contains("desk") && !ordinary.has("output"));

    let administrative = branch_with(ADMINISTRATIVE_GAIN);
    run_script(&administrative, &script, &variables).exits(0);
    assert_eq!(administrative.read("output"), "approval=needed\n");

    run_script(&branch_with(MISTAKE), &script, &variables).exits(1);
}

#[test]
fn gitlab_asks_for_approval_only_for_an_administrative_gain() {
    let pipeline = parse(recipe("GitLab CI"));
    let commands = pipeline["access-review"]["script"].as_vec().unwrap();
    let script = without_install(commands.iter().map(|command| command.as_str().unwrap()));
    let variables = [("CI_MERGE_REQUEST_DIFF_BASE_SHA", "origin/main")];
    for (definitions, when) in [
        (ORDINARY_GAIN, "on_success"),
        (ADMINISTRATIVE_GAIN, "manual"),
    ] {
        let project = branch_with(definitions);
        run_script(&project, &script, &variables).exits(0);
        let approval = parse(&project.read("approval.yml"));
        assert_eq!(approval["approve"]["rules"][0]["when"].as_str(), Some(when));
    }
    run_script(&branch_with(MISTAKE), &script, &variables).exits(1);
}

#[test]
fn the_hook_stops_a_commit_with_a_new_mistake() {
    let project = Project::with(TEAM);
    let hook = ".git/hooks/pre-commit";
    project.commit().write(hook, recipe("Before each commit"));
    fs::set_permissions(project.root.join(hook), fs::Permissions::from_mode(0o755)).unwrap();
    let commit = "git -c user.name=developer -c user.email=developer@example.org commit -am step";

    project.define("application", "a", ORDINARY_GAIN);
    run_script(&project, commit, &[]).exits(0);
    project.define("application", "a", &TEAM.replace("cms.user", "cms.usr"));
    run_script(&project, commit, &[])
        .exits(1)
        .says("xm.cms.usr");
}

#[test]
fn the_nightly_job_reports_each_change_on_the_server_once() {
    use crate::support::servlet::{PASSWORD, Repository, Servlet};

    let servlet = Servlet::start(Repository::small());
    let project = Project::with("~/roles/reviewer: {jcr:primaryType: h:role}");
    project.commit();
    let script = github_script("Every night", "compare");
    let night = |password: &str| {
        let variables = [("CMS_URL", &*servlet.url), ("CMS_PASSWORD", password)];
        run_script(&project, &script, &variables).never_says(password)
    };
    night(PASSWORD).exits(0);
    night(PASSWORD).exits(0);

    servlet.change(|repository| {
        repository.add("~/users/freelancer", "hipposys:user", serde_json::json!({}));
    });
    night("not the pa55word").exits(2);
    night(PASSWORD).exits(1).says("freelancer");
    night(PASSWORD).exits(0);
}
