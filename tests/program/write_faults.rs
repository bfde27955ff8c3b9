//! Writes and commits that meet a full disk, an odd file system or an odd git.

use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::path::PathBuf;
use std::process::Command;

use crate::support::{PROGRAM, Project, Run, source};

const CLERKS: &str = "~/groups/clerks:\n  jcr:primaryType: h:group\n  h:members: []";
const FILE: &str = "application/hcm-config/a.yaml";
const ADD_MEMBER: &str = "--as admin group add-member clerks admin";
/// It creates one file and changes another.
const COMMIT_NEW_USER: &str = "--as admin --commit user create clerk --group clerks";

fn committed_project() -> Project {
    let project = Project::with(CLERKS);
    project.commit();
    project
}

/// Writes a shell script to the folder `bin` beside the project.
fn script(project: &Project, name: &str, body: &str) -> PathBuf {
    project.write(&format!("../bin/{name}"), format!("#!/bin/sh\n{body}\n"));
    let path = project.root.with_file_name("bin").join(name);
    fs::set_permissions(&path, fs::Permissions::from_mode(0o755)).unwrap();
    path
}

/// Runs the program with a git that runs these shell commands in place of one subcommand. Under a limit on
/// the size of files, its writes fail as on a full disk.
fn run_with_git_that(project: &Project, subcommand: &str, commands: &str, arguments: &str) -> Run {
    let body = format!(
        "trap '' XFSZ\nPATH=${{PATH#*:}}\ncase \" $* \" in *' {subcommand} '*) {commands};; esac\nexec git \"$@\""
    );
    let git = script(project, "git", &body);
    let folder = git.parent().unwrap().display();
    let mut command = project.command(arguments);
    command.env(
        "PATH",
        format!("{folder}:{}", std::env::var("PATH").unwrap()),
    );
    Run::of(command, "")
}

fn commit_count(project: &Project) -> usize {
    project.git("rev-list HEAD").lines().count()
}

#[test]
fn a_disk_that_fills_during_the_commit_leaves_nothing_written() {
    let project = committed_project();
    let before = project.image();
    let fill = "prlimit --pid $PPID --fsize=0; echo 'fatal: No space left on device' >&2; exit 128";
    run_with_git_that(&project, "commit", fill, COMMIT_NEW_USER)
        .exits(2)
        .says("No space left");
    assert_eq!(project.read(FILE), source(CLERKS), "it is undone at once");
    project.run("user list").exits(0).never_says("clerk");
    assert_eq!(project.image(), before);
    assert_eq!(project.git("status --porcelain"), "");
}

#[test]
fn a_kill_just_before_the_commit_is_undone_by_the_next_start() {
    let project = committed_project();
    let before = project.image();
    run_with_git_that(
        &project,
        "commit",
        "kill -KILL $PPID; exit 1",
        COMMIT_NEW_USER,
    )
    .exits(-1);
    project.run("--read-only user show clerk").exits(2);
    project.run("user list").exits(0).says("has been undone");
    assert_eq!(project.image(), before);
    assert_eq!(project.git("status --porcelain"), "");
}

#[test]
fn the_lock_that_a_killed_git_leaves_does_not_keep_the_change_from_being_undone() {
    let project = committed_project();
    let before = project.image();
    let crash = "touch .git/index.lock; kill -KILL $PPID; exit 1";
    run_with_git_that(&project, "commit", crash, COMMIT_NEW_USER).exits(-1);
    project.run("user list").exits(0).says("has been undone");
    assert_eq!(project.image(), before);
    project.refuses(2, COMMIT_NEW_USER);
}

#[test]
fn a_change_that_git_has_committed_is_never_undone() {
    for (afterwards, code) in [("kill -KILL $PPID; exit 0", -1), ("exit 128", 0)] {
        let project = committed_project();
        let commands = format!("git \"$@\"; {afterwards}");
        run_with_git_that(&project, "commit", &commands, COMMIT_NEW_USER).exits(code);
        project.run("--read-only user show clerk").exits(0);
        project.run("user show clerk").exits(0).never_says("undone");
        assert_eq!(project.git("status --porcelain"), "");
        assert_eq!(commit_count(&project), 2);
    }
}

#[test]
fn a_signing_program_or_a_filter_cannot_ask_at_the_terminal() {
    let signing = ["commit.gpgsign true", "gpg.program ASK"];
    let filtering = ["filter.vault.required true", "filter.vault.clean \"'ASK'\""];
    for settings in [signing, filtering] {
        let project = Project::with(CLERKS);
        project.write(".gitattributes", "*.yaml filter=vault\n");
        let before = project.commit().image();
        let ask = script(&project, "ask", "read -r passphrase < /dev/tty; exit 1");
        for setting in settings {
            let setting = setting.replace("ASK", ask.to_str().unwrap());
            project.git(&format!("config {setting}"));
        }
        let mut terminal = project.console_with(COMMIT_NEW_USER, &[], (120, 40));
        assert_eq!(terminal.exit_code(), 2);
        project.run("user list").exits(0);
        assert_eq!(project.image(), before);
    }
}

#[test]
fn the_git_variables_of_the_caller_change_nothing() {
    let project = Project::with(CLERKS);
    project.write(".gitignore", "importer.yaml\n").commit();
    for user in ["importer", "trainee"] {
        let definition = format!("~/users/{user}: {{jcr:primaryType: h:user}}");
        project.define("application", user, &definition);
    }
    let expected_diff = project.run("diff").says("trainee").out;
    let elsewhere = project.root.with_file_name("elsewhere");
    let elsewhere = elsewhere.to_str().unwrap();
    let variables = [
        ("GIT_LITERAL_PATHSPECS", "1"),
        ("GIT_GLOB_PATHSPECS", "1"),
        ("GIT_NOGLOB_PATHSPECS", "1"),
        ("GIT_ICASE_PATHSPECS", "1"),
        ("GIT_DIR", elsewhere),
        ("GIT_COMMON_DIR", elsewhere),
        ("GIT_WORK_TREE", elsewhere),
        ("GIT_INDEX_FILE", elsewhere),
        ("GIT_OBJECT_DIRECTORY", elsewhere),
        ("GIT_AUTHOR_DATE", "no date"),
    ];
    for (name, value) in variables {
        let run = |arguments: &str| {
            let mut command = project.command(arguments);
            command.env(name, value);
            Run::of(command, "")
        };
        assert_eq!(run("diff").out, expected_diff, "{name}");
        run(&format!(
            "--as admin --commit group set clerks --description {name}"
        ))
        .exits(0);
        assert!(project.git(&format!("show HEAD:{FILE}")).contains(name));
    }
}

#[test]
fn a_failure_of_git_is_reported_whatever_it_was_asked() {
    let project = committed_project();
    project.define(
        "application",
        "b",
        "~/users/trainee: {jcr:primaryType: h:user}",
    );
    let fail = "echo 'fatal: out of order' >&2; exit 128";
    for (subcommand, arguments) in [
        ("check-ignore", "diff"),
        ("config", "diff"),
        ("--verify", "diff"),
        ("merge-base", "diff HEAD...HEAD"),
        ("cat-file commit", "history"),
        ("config", COMMIT_NEW_USER),
    ] {
        run_with_git_that(&project, subcommand, fail, arguments)
            .exits(2)
            .says("out of order");
    }
}

#[test]
fn nothing_is_committed_during_a_revert_whatever_the_format_of_the_refs() {
    // A git before 2.45 does not know the variable, and has only the first format.
    for format in ["files", "reftable"] {
        let project = Project::with(CLERKS);
        let mut init = Command::new("git");
        init.current_dir(&project.root).args(["init", "-q"]);
        init.env("GIT_DEFAULT_REF_FORMAT", format);
        Run::of(init, "").exits(0);
        project.write("notes", "one").commit();
        project.write("notes", "two").commit();
        project.git("revert --no-commit HEAD");
        project
            .refuses(2, COMMIT_NEW_USER)
            .says("a revert is under way");
    }
}

#[test]
fn an_edit_that_would_take_a_file_past_the_size_limit_is_refused() {
    const LIMIT: usize = 64 << 20;
    let mut text = source(CLERKS) + "#";
    text += &".".repeat(LIMIT - text.len() - 1);
    let project = Project::with("");
    project.write(FILE, text + "\n");
    project
        .refuses(2, ADD_MEMBER)
        .says("a.yaml")
        .says("limit of 64 MiB");
}

#[test]
#[cfg(target_os = "linux")]
fn a_file_whose_name_is_not_utf8_is_edited_committed_and_recovered() {
    use std::ffi::OsStr;
    use std::os::unix::ffi::OsStrExt;

    let project = Project::with(CLERKS);
    let ordinary = project.root.join(FILE);
    let file = ordinary.with_file_name(OsStr::from_bytes(b"employ\xe9s.yaml"));
    fs::rename(ordinary, &file).unwrap();
    let before = project.commit().image();

    run_with_git_that(
        &project,
        "commit",
        "kill -KILL $PPID; exit 1",
        COMMIT_NEW_USER,
    )
    .exits(-1);
    project.run("user list").exits(0).says("has been undone");
    assert_eq!(project.image(), before);

    project
        .run(&format!("--format json {COMMIT_NEW_USER}"))
        .exits(0);
    assert!(fs::read_to_string(file).unwrap().contains("[clerk]"));
    assert_eq!(project.git("status --porcelain"), "");
}

#[test]
fn a_record_of_the_log_never_shares_its_line_with_a_piece_of_another() {
    const SIGN_IN: &str = "--as admin --log audit.jsonl group list";
    let project = Project::with(CLERKS);
    project.run(SIGN_IN).exits(0);
    let whole = project.read("audit.jsonl");

    let mut limited = Command::new("prlimit");
    limited.current_dir(&project.root);
    limited.arg(format!("--fsize={}", whole.len() + 20));
    limited.arg(PROGRAM).args(SIGN_IN.split(' '));
    Run::of(limited, "").exits(2).says("cannot be written");
    assert_eq!(project.read("audit.jsonl"), whole, "the piece is cut off");

    // A crash leaves its piece behind.
    project.write("audit.jsonl", format!("{whole}{{\"time\":"));
    project.run(SIGN_IN).exits(0);
    let log = project.read("audit.jsonl");
    let last: serde_json::Value = serde_json::from_str(log.lines().nth(2).unwrap()).unwrap();
    assert_eq!(last["event"], "sign-in");
}
