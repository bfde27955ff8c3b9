//! `--push`, against bare repositories in temporary folders.

use std::os::unix::fs::MetadataExt;
use std::process::Stdio;

use crate::ssh::{new_key, start_sshd};
use crate::support::remote::{Remote, git_state, over_ssh};
use crate::support::{DEMO_SOURCES, Project, Run};

const JOIN: &str = "--as helpdesk --push group add-member news-editors partner";
const JOINED: &str = "Add partner to group news-editors";
/// It creates one file and removes another.
const RENAME: &str = "--as admin --push user rename partner guest";
const REVOKE: &str = "group revoke support xm.security.user-admin";

/// It must exit 2, and leave the files, the index and HEAD as they were.
#[track_caller]
fn refused(host: &Project, arguments: &str) -> Run {
    let before = git_state(host);
    let run = host.refuses(2, arguments);
    assert_eq!(git_state(host), before);
    run
}

#[track_caller]
fn assert_in_step(host: &Project, remote: &Remote) {
    assert_eq!(
        host.git("rev-parse HEAD"),
        remote.bare.git("rev-parse main")
    );
    assert_eq!(host.git("status --porcelain"), "");
}

/// Kills the edit while this hook of the remote runs. The hook then refuses the push, if it can.
fn kill_during(hook: &str, host: &Project, remote: &Remote) {
    let id_file = host.folder.path().join("process-id");
    remote.hook_once(
        hook,
        &format!("kill -9 $(cat '{}'); exit 1", id_file.display()),
    );
    let edit = host.command(RENAME);
    let mut shell = std::process::Command::new("sh");
    shell
        .args(["-c", "echo $$ > \"$0\"; exec \"$@\""])
        .arg(&id_file)
        .arg(edit.get_program())
        .args(edit.get_args())
        .current_dir(&host.root)
        .env("GIT_CONFIG_GLOBAL", "/dev/null");
    Run::of(shell, "").exits(-1);
    assert!(host.has(".xmadmin-journal"));
}

#[test]
fn three_hosts_that_add_to_one_list_at_once_all_land_without_a_merge() {
    let remote = Remote::with_demo();
    let hosts = [(); 3].map(|()| remote.checkout());
    let mut edits = Vec::new();
    for (host, user) in hosts.iter().zip(["partner", "auditor", "news-author"]) {
        let arguments = format!("--as admin --push group add-member news-editors {user}");
        edits.push(
            host.command(&arguments)
                .stdout(Stdio::null())
                .spawn()
                .unwrap(),
        );
    }
    for mut edit in edits {
        assert!(edit.wait().unwrap().success());
    }
    assert_eq!(remote.subjects().len(), 4);
    assert_eq!(remote.bare.git("rev-list --merges main"), "");
    let members = remote.checkout().list("~/groups/news-editors", "members");
    assert_eq!(members.split(' ').count(), 4, "{members}");
}

#[test]
fn an_edit_that_is_overtaken_is_planned_and_judged_again() {
    let remote = Remote::with_demo();
    let host = remote.checkout();
    remote.overtake_once("group add-member news-editors auditor");
    host.run(JOIN).exits(0).says("committed and pushed");
    assert_eq!(remote.subjects().len(), 3);
    assert_eq!(remote.subjects()[0], JOINED);
    assert_in_step(&host, &remote);

    remote.overtake_once(REVOKE);
    host.run("--as helpdesk --push group create desk")
        .exits(3)
        .says("xm.security.user-admin");
    assert_eq!(remote.subjects().len(), 4);
    assert_in_step(&host, &remote);
}

#[test]
fn a_client_is_judged_on_the_newest_commit_and_cannot_choose_to_push() {
    let remote = Remote::with_demo();
    let hosts = [(); 3].map(|()| remote.checkout());
    over_ssh(&hosts[0], "--as admin", "group create desk --push")
        .exits(3)
        .says("--push is not allowed");
    remote
        .checkout()
        .edit("--push user set auditor --active false");
    for (host, flag) in hosts.iter().zip(["", "--read-only", "--dry-run"]) {
        over_ssh(host, "--as auditor --push", &format!("user list {flag}"))
            .exits(3)
            .says("cannot sign in");
    }
    hosts[0].run(&format!("{JOIN} --dry-run")).exits(0);
    hosts[0].refuses(3, &format!("{JOIN} --read-only"));
    assert_eq!(remote.subjects().len(), 2);
}

#[test]
fn a_remote_that_refuses_or_is_gone_leaves_the_checkout_as_it_was() {
    let remote = Remote::with_demo();
    let host = remote.checkout();
    host.write("staged.txt", "mine").git("add staged.txt");
    remote.hook_once(
        "pre-receive",
        "echo 'protected, see https://bot:s3c/r t@git.example.org/rules' >&2; exit 1",
    );
    refused(&host, &format!("{RENAME} --log ../audit.log"))
        .says("origin/main refused the push")
        .says("protected, see https://git.example.org/rules");
    let log = host.read("../audit.log");
    assert!(log.contains("\"failure\"") && !log.contains("s3c"), "{log}");

    host.git("remote set-url origin ../missing.git");
    refused(&host, RENAME).says("origin/main cannot be reached");
    host.run("--push user list")
        .exits(0)
        .says("may be out of date");
    assert_eq!(remote.subjects().len(), 1);
}

#[test]
fn a_push_whose_answer_is_lost_counts_as_done() {
    let remote = Remote::with_demo();
    let host = remote.checkout();
    // The remote does its work, and then the connection fails.
    host.git(r#"config remote.origin.receivepack 'f() { git receive-pack "$1"; exit 1; }; f'"#);
    host.run(JOIN).exits(0);
    assert_eq!(remote.subjects(), [JOINED, "step"]);
    assert_in_step(&host, &remote);
}

#[test]
fn a_checkout_that_cannot_follow_its_upstream_says_why_and_loses_nothing() {
    let remote = Remote::with_demo();
    let host = remote.checkout();
    host.git("switch -q --detach");
    refused(&host, JOIN).says("HEAD is detached");
    host.git("switch -q -c topic");
    refused(&host, JOIN).says("topic has no upstream");
    host.git("switch -q main");

    host.edit("group create desk");
    refused(&host, JOIN).says("not committed");
    host.commit();
    refused(&host, JOIN).says("main is ahead of origin/main");
    remote.checkout().edit(&format!("--push {REVOKE}"));
    refused(&host, JOIN).says("have diverged");
    over_ssh(&host, "--as auditor --push", "user list").exits(2);

    host.git("reset -q --hard HEAD~1");
    let support = format!("{DEMO_SOURCES}/groups/support.yaml");
    host.write(&support, host.read(&support) + "# mine\n");
    host.git("config merge.autoStash true");
    refused(&host, JOIN).says("cannot be brought up to date");
    assert_eq!(remote.subjects().len(), 2);
}

#[test]
fn after_a_kill_the_next_start_finishes_the_commit() {
    for hook in ["pre-receive", "post-receive"] {
        let remote = Remote::with_demo();
        let host = remote.checkout();
        kill_during(hook, &host, &remote);
        if hook == "pre-receive" {
            host.run("--push --read-only user show partner").exits(0);
            assert_eq!(remote.subjects().len(), 1);
        }
        host.run("--push user show guest")
            .exits(0)
            .says("has been finished");
        assert_eq!(remote.subjects().len(), 2);
        assert_in_step(&host, &remote);
    }
}

#[test]
fn after_a_kill_an_overtaken_commit_is_taken_back_and_one_that_was_built_on_is_left() {
    let remote = Remote::with_demo();
    let [host, built_on] = [(); 2].map(|()| remote.checkout());
    kill_during("pre-receive", &host, &remote);
    kill_during("pre-receive", &built_on, &remote);

    built_on.write("notes.txt", "mine").git("add notes.txt");
    built_on.git("commit -q -m notes");
    let head = built_on.git("rev-parse HEAD");
    built_on.run(JOIN).exits(2).says("is ahead of");
    assert_eq!(built_on.git("rev-parse HEAD"), head);

    remote.checkout().run(JOIN).exits(0);
    host.run("--push user show partner")
        .exits(0)
        .says("taken back: it was not pushed");
    assert_eq!(remote.subjects(), [JOINED, "step"]);
    assert_in_step(&host, &remote);
}

#[test]
fn a_journal_of_format_2_is_finished_only_where_it_was_written() {
    for is_written_here in [true, false] {
        let remote = Remote::with_demo();
        let host = remote.checkout();
        let parent = host.git("rev-parse HEAD");
        host.write(
            &format!("{DEMO_SOURCES}/empty.yaml"),
            "definitions:\n  config: {}\n",
        );
        host.git("add -A");
        host.git("commit -q -m 'Add an empty source'");
        let inode = host.root.metadata().unwrap().ino() + u64::from(!is_written_here);
        let journal = include_str!("../kept/journal-2.json")
            .replace("1311297", &inode.to_string())
            .replace("4b825dc642cb6eb9a060e54bf8d69288fbee4904", parent.trim());
        let outcome = if is_written_here {
            "finished"
        } else {
            "taken back"
        };
        host.write(".xmadmin-journal", journal)
            .run("check")
            .says(outcome);
        assert_eq!(remote.subjects().len(), 1 + usize::from(is_written_here));
        assert_in_step(&host, &remote);
    }
}

#[test]
fn the_console_writes_the_same_effect_shows_another_one_first_and_pushes_an_undo() {
    let remote = Remote::with_demo();
    let [host, other] = [(); 2].map(|()| remote.checkout());
    let mut console = host.console("--as admin --push");
    console
        .types("2/news-editors\ra")
        .sees("Add members")
        .types("members\rpartner\r")
        .sees("Not saved yet");
    other.edit("--push group add-member news-editors auditor");
    console.types("\r").sees("Saved:");
    assert_eq!(remote.subjects()[0], JOINED);
    console.types("u").sees("Undone");
    assert_eq!(remote.subjects()[0], format!("Undo: {JOINED}"));

    console
        .types("a")
        .sees("Add members")
        .types("members\rpartner\r")
        .sees("Not saved yet");
    other.edit("--push group grant news-editors xm.form.user");
    console.types("\r").sees("planned again");
    assert_eq!(remote.subjects().len(), 5);
    console.types("\r").sees("Saved:");
    assert_in_step(&host, &remote);
    assert_eq!(remote.subjects().len(), 6);
}

#[test]
#[ignore = "needs OpenSSH's sshd, ssh and ssh-keygen"]
fn behind_a_real_sshd() {
    let remote = Remote::with_demo();
    let folder = remote.bare.folder.path().display();
    let keys = new_key(&remote.bare, "deploy", "") + &new_key(&remote.bare, "locked", "passphrase");
    let server = start_sshd(&remote.bare, &keys);
    let ssh = |key: &str, known_hosts: &str| {
        format!(
            "ssh -F /dev/null -o IdentitiesOnly=yes -o IdentityAgent=none \
             -o UserKnownHostsFile={folder}/{known_hosts} -i {folder}/{key}"
        )
    };
    let host = remote.checkout();
    host.git(&format!(
        "remote set-url origin ssh://127.0.0.1:{}{folder}/site.git",
        server.port
    ));
    // Each of these would make ssh ask a question.
    for command in [
        ssh("deploy", "no_known_hosts"),
        ssh("locked", "known_hosts"),
    ] {
        host.git(&format!("config core.sshCommand '{command}'"));
        refused(&host, JOIN)
            .says("cannot be reached")
            .never_says("was stopped");
    }
    let mut with_variable = host.command(RENAME);
    with_variable.env("GIT_SSH_COMMAND", ssh("deploy", "known_hosts"));
    Run::of(with_variable, "").exits(0);

    host.git(&format!(
        "config core.sshCommand '{}'",
        ssh("deploy", "known_hosts")
    ));
    remote.overtake_once("group add-member news-editors auditor");
    over_ssh(
        &host,
        "--as helpdesk --push",
        "group add-member news-editors guest",
    )
    .exits(0);
    assert_eq!(remote.subjects().len(), 4);
    assert_in_step(&host, &remote);

    drop(server);
    refused(&host, "--as admin --push group create desk").says("cannot be reached");
}

#[test]
fn a_start_that_fails_still_says_what_became_of_an_interrupted_edit() {
    let remote = Remote::with_demo();
    let [host, diverged] = [(); 2].map(|()| remote.checkout());
    kill_during("pre-receive", &host, &remote);
    kill_during("pre-receive", &diverged, &remote);
    host.run("--as nobody --push user list")
        .exits(3)
        .says("has been finished");

    diverged.git("commit -q --allow-empty -m mine");
    remote.checkout().edit("--push group create desk");
    diverged
        .run("--push user list")
        .exits(2)
        .says("is left as it is")
        .says("have diverged");
}

#[test]
fn a_refused_save_keeps_the_preview_and_its_reason_for_another_try() {
    let remote = Remote::with_demo();
    let host = remote.checkout();
    remote.hook_once("pre-receive", "exit 1");
    let mut console = host.console("--as admin --push");
    console
        .types("2/news-editors\ra")
        .sees("Add members")
        .types("members\rpartner\r")
        .sees("Not saved yet")
        .types("rHD-1234\r")
        .sees("refused the push")
        .sees("Reason: HD-1234");
    assert_in_step(&host, &remote);
    console.types("\r").sees("Saved:");
    assert!(remote.bare.git("log -1 main").contains("HD-1234"));
}

#[test]
fn a_refused_commit_that_someone_built_on_meanwhile_is_said_to_stay() {
    let remote = Remote::with_demo();
    let host = remote.checkout();
    let commit = format!(
        "env -i PATH=\"$PATH\" git -C '{}' -c user.name=operator -c user.email=operator@example.org \
         commit -q --allow-empty -m mine; exit 1",
        host.root.display()
    );
    remote.hook_once("pre-receive", &commit);
    host.run(JOIN)
        .exits(2)
        .says("the change stays as commit")
        .never_says("nothing was changed");
    assert_eq!(host.git("log -1 --format=%s").trim(), "mine");
    assert_eq!(host.git("status --porcelain"), "");
}
