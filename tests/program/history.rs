//! `history`, and `why --history`, in real repositories.

use serde_json::{Value, json};

use crate::support::maven::{COMMUNITY, pom};
use crate::support::{DEMO_SOURCES, Project, Run, names, source};

fn commit_as(project: &Project, author: &str, day: u8, subject: &str) {
    project.git("add -A");
    let mut git = std::process::Command::new("git");
    git.current_dir(&project.root)
        .env("GIT_CONFIG_GLOBAL", "/dev/null");
    for role in ["AUTHOR", "COMMITTER"] {
        git.env(format!("GIT_{role}_NAME"), author)
            .env(format!("GIT_{role}_EMAIL"), format!("{author}@example.org"));
        git.env(
            format!("GIT_{role}_DATE"),
            format!("2024-03-{day:02}T12:00:00+01:00"),
        );
    }
    git.args(["commit", "-q", "--allow-empty", "-m", subject]);
    Run::of(git, "").exits(0);
}

/// The demo, and a commit a day after it.
fn project() -> Project {
    let project = Project::demo();
    project.git("init -q -b main");
    commit_as(&project, "architect", 1, "start");
    let edits = [
        ("grant", "group grant news-editors xm.form.user"),
        ("describe", "group set news-editors --description Desk"),
        ("imply", "userrole grant acme.news.editor xm.project.user"),
        ("join", "group add-member news-editors partner"),
        (
            "widen",
            "domain set-facet news articles below-news --value /content/documents",
        ),
        ("other", "user grant helpdesk xm.report.user"),
    ];
    for ((subject, edit), day) in edits.into_iter().zip(2..) {
        project.edit(edit);
        commit_as(&project, "developer", day, subject);
    }
    project.write("README", "").write(
        &format!("{DEMO_SOURCES}/types.yaml"),
        source("/hippo:namespaces/a: {b: c}"),
    );
    commit_as(&project, "developer", 9, "unrelated");
    project
}

fn subjects(history: &Value) -> String {
    history
        .as_array()
        .unwrap()
        .iter()
        .map(|it| it["subject"].as_str().unwrap())
        .collect::<Vec<_>>()
        .join(" ")
}

#[test]
fn each_commit_that_changed_access_is_listed_with_what_diff_says_of_it() {
    let project = project();
    let history = project.json("history");
    assert_eq!(subjects(&history), "other widen join imply grant start");
    assert_eq!(
        [&history[0]["author"], &history[0]["date"]],
        ["developer", "2024-03-07T12:00:00+01:00"]
    );
    for entry in &history.as_array().unwrap()[..5] {
        let diff = project.json(&format!(
            "diff {0}~1 {0}",
            entry["commit"].as_str().unwrap()
        ));
        assert_eq!(
            [&entry["access"], &entry["domains"]],
            [&diff["access"], &diff["domains"]]
        );
    }
    project
        .run("history")
        .exits(0)
        .says("2024-03-02")
        .says("developer: grant")
        .says("xm.form.user")
        .says("The project begins here");
    assert!(names(&history[5]["access"]).contains(&"helpdesk"));
}

#[test]
fn the_history_of_an_item_has_its_indirect_changes() {
    let project = project();
    for (item, expected) in [
        ("group news-editors", "widen imply grant start"),
        (
            "group news-editors --holders",
            "widen join imply grant start",
        ),
        ("user news-editor", "widen imply grant start"),
        ("user partner", "widen join start"),
        ("userrole acme.news.editor", "widen imply start"),
        (
            "userrole xm.form.user --holders --since HEAD~7",
            "join grant",
        ),
        ("role unlocker", "start"),
        ("domain news", "widen join start"),
        ("group webmaster --since HEAD~7", ""),
    ] {
        assert_eq!(
            subjects(&project.json(&format!("history {item}"))),
            expected,
            "{item}"
        );
    }
    assert_eq!(
        project.json("history group news-editors")[1]["access"],
        json!([{"kind": "group", "name": "news-editors", "gained": ["xm.project.user"], "lost": []}])
    );
    project.edit("user delete partner");
    assert_eq!(
        subjects(&project.commit().json("history user partner --limit 2")),
        "step widen"
    );
    project
        .run("history group news-editor")
        .exits(2)
        .says("did you mean news-editors?");
    project.run("history group").exits(2);
}

#[test]
fn since_takes_a_revision_or_a_date_and_limit_a_number() {
    let project = project();
    for (options, expected) in [
        ("--since HEAD~3", "other widen"),
        ("--since 2024-03-05", "other widen join"),
        ("--since 2024-03-05T12:00:00Z", "other widen"),
        ("--since '2 days ago'", ""),
        ("--limit 1", "other"),
        ("-n 0", ""),
    ] {
        assert_eq!(
            subjects(&project.json(&format!("history {options}"))),
            expected,
            "{options}"
        );
    }
    project
        .run("history --since HEAD")
        .exits(0)
        .says("No commit changed access");
    for since in ["nonsense", "2024-13-01", "--output=stolen"] {
        project
            .refuses(2, &format!("history --since={since}"))
            .says("a date such as");
    }
    Project::demo()
        .run("history")
        .exits(2)
        .says("not in a git repository");
    Project::empty()
        .run("--demo history -n 1")
        .exits(0)
        .says("The sample project");
}

#[test]
fn a_merge_counts_as_one_change_to_its_first_parent() {
    let project = project();
    project.git("checkout -q -b topic HEAD~2");
    for (userrole, subject) in [("xm.form.user", "first"), ("xm.project.user", "second")] {
        project.edit(&format!("user grant auditor {userrole}"));
        commit_as(&project, "developer", 10, subject);
    }
    for step in [
        "checkout -q main",
        "merge -q --no-ff -m merge topic",
        "config log.showRoot false",
        "config log.diffMerges cc",
    ] {
        project.git(step);
    }
    let history = project.json("history user auditor");
    assert_eq!(subjects(&history), "merge start");
    assert_eq!(
        names(&history[0]["access"][0]["gained"]),
        ["xm.form.user", "xm.project.user"]
    );
}

#[test]
fn a_revision_that_does_not_load_is_named_and_its_changes_are_not_lost() {
    let (project, file) = (project(), format!("{DEMO_SOURCES}/broken.yaml"));
    project.edit("user grant auditor xm.form.user");
    commit_as(
        project.write(&file, source("~/groups/g: {h:members: [")),
        "developer",
        10,
        "break",
    );
    let history = project.json("history user auditor");
    assert_eq!(subjects(&history), "break start");
    assert!(
        history[0]["error"]
            .as_str()
            .unwrap()
            .contains("broken.yaml:"),
        "{history}"
    );
    commit_as(
        project.write(&file, source("/a: {}")),
        "developer",
        11,
        "mend",
    );
    let history = project.json("history user auditor");
    assert_eq!(subjects(&history), "mend break start");
    assert_eq!(history[0]["access"][0]["gained"], json!(["xm.form.user"]));
    project
        .run("history user auditor")
        .says("includes the changes of 1 commit")
        .says("It does not load: ");
    project
        .run("history --since HEAD~1")
        .says("mend")
        .says("nothing to compare it with");
    project
        .run("why auditor xm.form.user --history")
        .says("mend (or a commit before it that does not load)");
}

#[test]
fn a_project_that_is_younger_than_its_repository_starts_from_its_own_platform() {
    let project = Project::empty();
    project
        .write("README", "")
        .commit()
        .write("cms/pom.xml", pom("a", &format!("{COMMUNITY}:15.2.3"), ""));
    project
        .module("cms/application", "")
        .define(
            "cms/application",
            "a",
            "~/groups/editor: {h:members: [admin]}",
        )
        .commit();
    let history = project.json("-C cms history");
    assert_eq!(
        (subjects(&history).as_str(), names(&history[0]["access"])),
        ("step", vec!["admin"])
    );
}

#[test]
fn why_names_the_commit_that_added_each_link() {
    let project = project();
    let added = |user: &str, userrole: &str| -> Value {
        let answer = project.json(&format!("why {user} {userrole} --history"));
        answer["chains"][0].as_array().unwrap()[1..]
            .iter()
            .map(|step| step["added"]["subject"].clone())
            .collect()
    };
    assert_eq!(
        added("partner", "xm.project.user"),
        json!(["join", "start", "imply"])
    );
    for (edit, subject) in [("remove-member", "leave"), ("add-member", "return")] {
        project.edit(&format!("group {edit} news-editors partner"));
        commit_as(&project, "helpdesk", 10, subject);
    }
    assert_eq!(added("partner", "xm.form.user"), json!(["return", "grant"]));
    project
        .run("why partner xm.form.user --history")
        .says("partner is in group news-editors")
        .says("helpdesk: return");
    project.edit("user grant auditor xm.form.user");
    project
        .run("why auditor xm.form.user --history")
        .exits(0)
        .says("not committed");
    project
        .run("why auditor xm.system.admin --history")
        .exits(1);
}

#[test]
fn it_is_gated_like_diff_and_open_over_ssh() {
    let project = project();
    project.edit("user grant auditor xm.form.user");
    commit_as(&project, "developer", 10, "\x1b[2Jclear");
    let remote = |viewer: &str, command: &str| {
        let mut ssh = project.command(&format!("ssh --as {viewer}"));
        ssh.env("SSH_ORIGINAL_COMMAND", command);
        Run::of(ssh, "")
    };
    remote(
        "auditor",
        "history user auditor --since HEAD~3 -n 1 --holders",
    )
    .exits(0)
    .says("clear")
    .never_says("\x1b");
    remote("auditor", "why auditor xm.form.user --history")
        .exits(0)
        .says("2024-03-10");
    for command in [
        "diff",
        "history",
        "history user news-editor",
        "why news-editor xm.form.user --history",
    ] {
        remote("news-editor", command)
            .exits(3)
            .never_says("developer");
    }
}

#[test]
fn a_key_shows_the_history_of_the_selected_item() {
    let project = project();
    let mut console = project.console("--as auditor");
    console
        .types(":news-editors\r")
        .sees("Desk")
        .types("H")
        .sees("History of group news-editors");
    console.sees("developer: join").sees("architect: start");
}
