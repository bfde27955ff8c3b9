//! A snapshot's baseline is what the server runs, and its nodes are all that the server has.

use std::fs;

use serde_json::{Value, json};

use crate::support::maven::{COMMUNITY, dependencies, pom};
use crate::support::snapshot::Snapshot;
use crate::support::{Project, Run, expand, names};

const HASH: &str = "$SHA-256$HIlytXwnqSU=$BqCi2sJoM4qAwQ8136GYueUVA/TSyidpAI3Evn+y/hc=";
const REVIEWER: &str = "~/userroles/reviewer: {jcr:primaryType: h:userrole}";

fn clerk(more: &str) -> String {
    format!(
        "~/users/clerk: {{jcr:primaryType: h:user, h:password: '{HASH}', h:userroles: [xm.cms.user], {more}}}"
    )
}

/// A project with the user `clerk`, and a server that runs its module `application`.
fn deployed() -> (Project, Snapshot) {
    let project = Project::with(&clerk("jcr:mixinTypes: ['mix:referenceable']"));
    let mut snapshot = Snapshot::of(&project, &["application"]);
    let clerk = &mut snapshot.0["nodes"][expand("~/users/clerk")];
    clerk.as_object_mut().unwrap().remove("jcr:mixinTypes");
    snapshot.store_beside(&project);
    (project, snapshot)
}

fn ask(project: &Project, arguments: &str) -> Run {
    project.run(&format!("--server ../snapshot {arguments}"))
}

/// A node after the release, or null.
fn node(project: &Project, path: &str) -> Value {
    ask(project, "export --format json").json()["nodes"][expand(path)].take()
}

#[track_caller]
fn assert_nothing_changes(project: &Project) {
    ask(project, "diff --exit-code").exits(0);
}

#[test]
fn an_unchanged_project_changes_nothing_and_raises_no_alarm() {
    let (project, mut snapshot) = deployed();
    snapshot.runs_plugin("polls/polls", "polls");
    snapshot.store_beside(&project);
    project.write(".xmadmin.yaml", "deployed: no-such-revision\n");
    assert_nothing_changes(&project);
    ask(&project, "diff --exit-code --bootstrap full").exits(0);
    ask(&project, "check --strict").exits(0);
    project
        .run("diff --against ../snapshot --exit-code")
        .exits(0);
    ask(&project, "userrole show polls").exits(0);
}

#[test]
fn a_password_with_a_new_date_is_a_change() {
    let (project, _) = deployed();
    let dated = clerk("h:passwordlastmodified: 2026-01-05T09:30:00Z");
    project.define("application", "a", &dated);
    ask(&project, "diff --exit-code").exits(1).never_says(HASH);
}

#[test]
fn a_commit_is_no_deployment() {
    let (project, _) = deployed();
    project.commit();
    ask(&project, "--as admin --commit group create desk")
        .exits(0)
        .never_says("deployed revision");
    ask(&project, "diff --exit-code").exits(1).says("desk");
    assert!(!node(&project, "~/groups/desk").is_null());
}

#[test]
fn what_the_snapshot_lacks_the_server_lacks() {
    let (project, mut snapshot) = deployed();
    snapshot
        .lacks("~/users/clerk")
        .lacks("/formdata/hst:domains");
    snapshot.store_beside(&project);
    let nodes = ask(&project, "export --format json").json()["nodes"].take();
    assert!(nodes[expand("~/users/clerk")].is_null());
    assert!(nodes["/formdata/hst:domains"].is_null());
    ask(&project, "--bootstrap full user show clerk").exits(0);
}

#[test]
fn a_migration_that_the_server_has_had_runs_again_only_when_it_is_reloaded() {
    let (project, mut snapshot) = deployed();
    snapshot.has("~/users/temp", json!({"jcr:primaryType": "h:user"}));
    snapshot.store_beside(&project);
    ask(&project, "--as admin user delete temp").exits(0);
    assert!(node(&project, "~/users/temp").is_null());

    // The server has run it, and someone has created the user again since.
    let mut files = fs::read_dir(project.root.join("application/hcm-content")).unwrap();
    let file = files.next().unwrap().unwrap().path();
    let name = file.file_stem().unwrap().to_str().unwrap();
    let root = expand(&format!("~/update/hippo:queue/{name}"));
    snapshot.has_applied(&root).store_beside(&project);
    assert!(!node(&project, "~/users/temp").is_null());
    assert_nothing_changes(&project);

    let actions = format!("action-lists:\n- 1.1:\n    {root}: reload\n");
    project.write("application/hcm-actions.yaml", &actions);
    assert!(node(&project, "~/users/temp").is_null());
    snapshot.0["baseline"]["modules"][1]["actions"] = actions.into();
    snapshot.store_beside(&project);
    assert_nothing_changes(&project);
}

#[test]
fn content_that_the_server_has_imported_is_not_imported_again() {
    let project = Project::with("~/users: {.meta:residual-child-node-category: content}");
    let mut snapshot = Snapshot::of(&project, &["application"]);
    for name in ["old", "new"] {
        let user = expand(&format!("~/users/{name}: {{jcr:primaryType: h:user}}"));
        project.write(&format!("application/hcm-content/{name}.yaml"), user);
    }
    snapshot.has_applied("~/users/old").store_beside(&project);
    let users = ask(&project, "user list --format json").json();
    assert!(names(&users).contains(&"new") && !names(&users).contains(&"old"));
    ask(&project, "diff")
        .says("user new")
        .never_says("user old");
}

#[test]
fn a_deleted_module_goes_and_a_plugin_or_library_stays() {
    let (project, mut snapshot) = deployed();
    project.write(
        "application/hcm-module.yaml",
        "{group: acme, project: {name: acme, after: common}, module: application}",
    );
    snapshot.runs_plugin("acme/acme", "deleted");
    snapshot.runs_plugin("acme/common", "library");
    snapshot.runs_plugin("polls/polls", "plugin");
    snapshot.runs_plugin("acme/acme", "other-site")["site"] = "shop".into();
    snapshot.0["baseline"]["sites"]["shop"] = "/hst:shop".into();
    snapshot.store_beside(&project);
    let userroles = ask(&project, "userrole list --format json").json();
    let userroles = names(&userroles);
    assert!(!userroles.contains(&"deleted"));
    for kept in ["library", "plugin", "other-site"] {
        assert!(userroles.contains(&kept), "{kept}");
    }
    ask(&project, "info").says("Removed modules  deleted (");
}

#[test]
fn a_module_that_is_renamed_in_every_way_is_no_plugin() {
    let project = Project::with(&format!("{}\n{REVIEWER}", clerk("")));
    Snapshot::of(&project, &["application"]).store_beside(&project);
    fs::remove_dir_all(project.root.join("development")).unwrap();
    let descriptor = "{group: other, project: other, module: core}";
    project.write("application/hcm-module.yaml", descriptor);
    assert_nothing_changes(&project);
    project.define("application", "a", &clerk(""));
    assert!(node(&project, "~/userroles/reviewer").is_null());
}

#[test]
fn a_module_for_development_counts_only_on_a_server_that_runs_it() {
    let (project, _) = deployed();
    project.define("development", "a", REVIEWER);
    assert_nothing_changes(&project);
    assert!(node(&project, "~/userroles/reviewer").is_null());

    Snapshot::of(&project, &["application", "development"]).store_beside(&project);
    assert_nothing_changes(&project);
    project.define("development", "a", &REVIEWER.replace("reviewer", "tester"));
    assert!(node(&project, "~/userroles/reviewer").is_null());
    assert!(!node(&project, "~/userroles/tester").is_null());
}

#[test]
fn a_new_module_arrives_with_the_release() {
    let (project, _) = deployed();
    project.module("reviews", "application");
    project.define("reviews", "reviews", REVIEWER);
    assert!(!node(&project, "~/userroles/reviewer").is_null());
    ask(&project, "info").says("not on the server yet");
}

#[test]
fn a_source_that_the_build_writes_is_not_taken_for_deleted() {
    let project = Project::with(&clerk(""));
    project.define("application", "generated", REVIEWER);
    project.write(".gitignore", "generated.yaml\n").commit();
    Snapshot::of(&project, &["application"]).store_beside(&project);
    fs::remove_file(project.root.join("application/hcm-config/generated.yaml")).unwrap();
    assert_nothing_changes(&project);
}

#[test]
fn a_server_of_another_project_is_called_so() {
    let project = Project::with(&clerk(""));
    Snapshot::of(&project, &[]).store_beside(&project);
    ask(&project, "user list").says("runs none of this project's modules");
    ask(&project, "check").says("[other-server]");
}

#[test]
fn the_folders_are_the_servers() {
    let (project, mut snapshot) = deployed();
    for name in ["closed", "coming"] {
        let folder = format!("/content/documents/{name}: {{jcr:primaryType: 'hippostd:folder'}}");
        project.write(&format!("application/hcm-content/{name}.yaml"), folder);
    }
    snapshot.0["folders"]["/content/documents/archive"] =
        json!({"primary_type": "hippostd:directory", "display_name": "Archive"});
    snapshot.has_applied("/content/documents/closed");
    snapshot.store_beside(&project);
    let node_at = |name: &str| {
        let question = format!("access /content/documents/{name} --user admin --content");
        ask(&project, &format!("{question} --format json")).json()["node"].take()
    };
    assert!(
        node_at("archive")
            .to_string()
            .contains("hippostd:directory")
    );
    assert!(node_at("closed").is_null());
    assert!(!node_at("coming").is_null());
}

#[test]
fn a_pin_from_a_snapshot_has_the_plugins_and_is_not_stale() {
    let (project, mut snapshot) = deployed();
    let plugins = dependencies(&["org.example:polls:2.0"]);
    project.write(
        "pom.xml",
        pom("acme", &format!("{COMMUNITY}:15.2.3"), &plugins),
    );
    snapshot.runs_plugin("polls/polls", "polls");
    snapshot.runs_plugin("acme/acme", "deleted");
    snapshot.store_beside(&project);
    ask(&project, "pin application")
        .exits(2)
        .says("both are named");
    ask(&project, "pin").exits(0);

    let pin = project.read(".xmadmin-pin.yaml");
    assert!(pin.contains("version: 1\n") && pin.contains("polls/polls/polls:"));
    assert!(!pin.contains("acme/acme/") && !pin.contains("$SHA"));
    assert!(pin.contains("passkey: jvm://"));
    project.run("userrole show polls").exits(0);
    project.run("check").exits(0).never_says("stale-pin");
    ask(&project, "pin").says("is up to date");
}
