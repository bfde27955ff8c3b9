//! `--commit` commits its own change, and nothing else.

use std::process::Command;

use crate::support::{DEMO_SOURCES, Project, Run};

const GRANT: &str = "--as admin --commit group grant support xm.report.user";

fn support() -> String {
    format!("{DEMO_SOURCES}/groups/support.yaml")
}

/// It must leave the files, the index and HEAD as they were.
#[track_caller]
fn refused(project: &Project, arguments: &str) -> Run {
    let state = || {
        [
            "ls-files --stage -v",
            "status --porcelain --branch",
            "rev-parse HEAD",
        ]
        .map(|it| project.git(it))
    };
    let (before, run) = (state(), project.refuses(2, arguments));
    assert_eq!(state(), before);
    run
}

#[test]
fn a_file_with_changes_of_someone_else_is_refused_before_the_write() {
    let project = Project::demo();
    project
        .commit()
        .write(&support(), project.read(&support()) + "# mine\n");
    refused(&project, GRANT).says("support.yaml has changes that are not committed");
    project.git("add -A");
    refused(&project, GRANT).says("not committed");
    project.edit("--commit group grant auditors xm.form.user");
    assert_eq!(
        project.git("status --porcelain"),
        format!("M  {}\n", support())
    );
    project.git("reset -q");
    project.git(&format!("update-index --assume-unchanged {}", support()));
    refused(&project, GRANT).says("told to overlook");
    project.edit("group create desk");
    refused(
        &project,
        "--as admin --commit group grant desk xm.report.user",
    )
    .says("desk.yaml has changes");
    project.write(".gitignore", "desk.yaml");
    refused(
        &project,
        "--as admin --commit group grant desk xm.report.user",
    )
    .says("git ignores");
}

#[test]
fn nothing_is_committed_while_a_rebase_or_a_merge_is_under_way() {
    for (start, work) in [
        ("rebase main", "rebase"),
        ("merge main", "merge"),
        ("cherry-pick main", "cherry-pick"),
    ] {
        let project = Project::demo();
        project.commit().git("branch topic");
        project
            .write("notes", "main")
            .commit()
            .git("checkout -q topic");
        project.write("notes", "topic").commit();
        let mut git = Command::new("git");
        git.current_dir(&project.root)
            .env("GIT_CONFIG_GLOBAL", "/dev/null");
        git.args([
            "-c",
            "user.name=developer",
            "-c",
            "user.email=developer@example.org",
        ])
        .args(start.split(' '));
        Run::of(git, "").exits(1);
        refused(&project, GRANT).says(&format!("a {work} is under way"));
        project.git(&format!("{work} --abort"));
        project.run(GRANT).exits(0);
    }
}

#[test]
fn a_commit_is_signed_if_git_is_set_to_and_one_that_fails_leaves_all_as_it_was() {
    let project = Project::demo();
    project
        .commit()
        .write("staged.txt", "")
        .git("add staged.txt");
    let key = project.root.with_file_name("key");
    for setting in [
        "commit.gpgsign true",
        "gpg.format ssh",
        &format!("user.signingkey '{}'", key.display()),
    ] {
        project.git(&format!("config {setting}"));
    }
    for edit in [GRANT, "--as admin --commit user rename partner guest"] {
        let run = refused(&project, edit)
            .says("commit.gpgsign is set")
            .never_says("\\n");
        assert!(
            run.err
                .lines()
                .filter(|line| line.starts_with("xmadmin: git: "))
                .count()
                > 1,
            "{}",
            run.err
        );
    }
    let mut keygen = Command::new("ssh-keygen");
    keygen
        .args(["-q", "-t", "ed25519", "-N", "", "-f"])
        .arg(&key);
    Run::of(keygen, "").exits(0);
    project.run(GRANT).exits(0);
    assert!(
        project
            .git("cat-file commit HEAD")
            .contains("gpgsig -----BEGIN SSH SIGNATURE")
    );
    assert_eq!(project.git("status --porcelain"), "A  staged.txt\n");
}

#[test]
fn a_file_of_another_repository_is_not_committed_here() {
    let project = Project::demo();
    project.commit().git("init -q repository-data/application");
    refused(&project, GRANT).says("repository-data/application is a repository of its own");
}
