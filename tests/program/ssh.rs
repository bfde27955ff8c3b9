//! The forced command as a boundary: first as sshd would start it, then behind a real sshd.

use std::net::{TcpListener, TcpStream};
use std::os::unix::fs::PermissionsExt;
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

use serde_json::Value;

use crate::support::pty::Pty;
use crate::support::{DEMO_PASSWORD, DEMO_SOURCES, PROGRAM, Project, Run, source};

fn remote(project: &Project, operator: &str, asked: &str) -> Run {
    let mut command = project.command(&format!("ssh {operator}"));
    command
        .env("SSH_ORIGINAL_COMMAND", asked)
        .env("SSH_CONNECTION", "192.0.2.7 50000 192.0.2.1 22")
        .env("XMADMIN_AS", "admin");
    Run::of(command, "Tr0ub4dor!x\n")
}

fn log(project: &Project) -> Vec<Value> {
    project
        .read("../audit.log")
        .lines()
        .map(|line| serde_json::from_str(line).unwrap())
        .collect()
}

#[test]
fn a_client_cannot_change_the_viewer_the_project_or_how_it_loads() {
    let project = Project::demo();
    let before = project.commit().image();
    remote(
        &project,
        "--as auditor",
        "group show 'news-editors' --format json",
    )
    .exits(0)
    .says("news-editor");
    remote(&project, "--as auditor", "group create desk")
        .exits(3)
        .says("xm.security.user-admin");
    for asked in [
        "--as admin group create desk",
        "group create desk --as=admin",
        "group --as admin create desk",
        "--as admin",
        "--as",
        "-C /tmp user list",
        "user list -C/tmp",
        "/tmp",
        "/tmp user list",
        "sh -c id",
        "scp -t /tmp",
        "internal-sftp",
        "user list --with /tmp",
        "user --without development list",
        "export --edition community",
        "--demo",
        "diff --against /etc/passwd",
        "ssh",
        "ssh --as admin",
        "user list --log stolen",
        "user list --commit",
        "--idle-timeout 0",
        "man --into .",
        "completions bash",
    ] {
        let run = remote(&project, "--as auditor", asked);
        assert!(
            run.code == 3 && run.out.is_empty() && run.err.contains("not allowed over SSH"),
            "{asked}: {run:?}"
        );
    }
    for asked in [
        "user show '$(touch stolen)'",
        "user list; touch stolen",
        "diff -- --output=stolen",
        "user show 'open",
    ] {
        remote(&project, "--as auditor", asked).exits(2);
    }
    remote(&project, "", "user list").exits(3).says("ssh -t");
    remote(&project, "--as auditor", "").exits(2).says("ssh -t");
    remote(&project, "--as admin --read-only", "group create desk")
        .exits(3)
        .says("read-only");
    assert_eq!(project.image(), before);
}

#[test]
fn only_what_ships_says_who_the_viewer_is_and_a_broken_project_admits_nobody() {
    let project = Project::demo();
    remote(&project, "--as developer", "user list")
        .exits(3)
        .says("only modules that ship");
    project.edit("group add-member admin auditor --module development");
    project
        .run("--as auditor group create desk --dry-run")
        .exits(0);
    remote(&project, "--as auditor", "group create desk").exits(3);
    project.write(
        &format!("{DEMO_SOURCES}/other.yaml"),
        source("/hippo:namespaces/acme: ["),
    );
    for asked in ["user list", "check", ""] {
        assert!(
            remote(&project, "--as admin", asked)
                .exits(2)
                .says("other.yaml:")
                .out
                .is_empty()
        );
    }
    remote(&project, "", "").exits(2).never_says("other.yaml");
}

#[test]
fn the_log_has_each_sign_in_refusal_and_change_and_without_it_nothing_changes() {
    let project = Project::demo();
    for (viewer, asked) in [
        ("helpdesk", "user passwd partner --password-stdin"),
        ("auditor", "user delete partner"),
        ("contractor", "user list"),
        ("auditor", "--as admin"),
        ("auditor", "info"),
    ] {
        remote(
            &project,
            &format!("--as {viewer} --log ../audit.log"),
            asked,
        );
    }
    let events: Vec<_> = log(&project)
        .iter()
        .map(|line| format!("{} {}", line["event"], line["user"]).replace('"', ""))
        .collect();
    let expected = "sign-in helpdesk, change helpdesk, sign-in auditor, refusal auditor, refusal contractor, refusal auditor, sign-in auditor, refusal auditor";
    assert_eq!(events.join(", "), expected);
    assert_eq!(
        [&log(&project)[1]["from"], &log(&project)[1]["what"]],
        ["192.0.2.7 port 50000", "Set the password of user partner"]
    );
    assert!(
        !project.read("../audit.log").contains("Tr0ub")
            && !project.read("../audit.log").contains("$SHA")
    );
    let (before, file) = (project.image(), project.folder.path().join("audit.log"));
    let mut console = project.console(&format!("ssh --as admin --log '{}'", file.display()));
    std::fs::remove_file(&file)
        .and_then(|()| std::fs::create_dir(&file))
        .unwrap();
    console
        .types("2ndesk\r")
        .sees("Not saved yet")
        .types("\r")
        .sees("cannot be written");
    assert_eq!(project.image(), before);
}

#[test]
fn a_commit_holds_just_the_files_of_its_change_and_git_runs_nothing_of_the_repository() {
    let project = Project::demo();
    project
        .commit()
        .write("staged.txt", "")
        .git("add staged.txt");
    for hook in [
        "pre-commit",
        "post-commit",
        "reference-transaction",
        "monitor",
    ] {
        project.write(&format!(".git/hooks/{hook}"), "#!/bin/sh\ntouch ../ran\n");
        std::fs::set_permissions(
            project.root.join(".git/hooks").join(hook),
            std::fs::Permissions::from_mode(0o755),
        )
        .unwrap();
    }
    project.git("config core.fsmonitor .git/hooks/monitor");
    remote(
        &project,
        "--as helpdesk --commit",
        "user rename partner 'a*'",
    )
    .exits(0);
    remote(&project, "--as helpdesk", "diff HEAD~1")
        .exits(0)
        .says("user a*");
    assert!(!project.has("../ran"));
    let commit = project.git("log -1 --format=%an,%ae,%s --name-status --no-renames");
    assert_eq!(
        commit,
        format!(
            "helpdesk,helpdesk@example.org,Rename user partner to a*\n\nA\t{DEMO_SOURCES}/users/a_x002a_.yaml\nD\t{DEMO_SOURCES}/users/partner.yaml\n"
        )
    );
    assert_eq!(project.git("status --porcelain"), "A  staged.txt\n");
    project
        .write(".git/index.lock", "")
        .refuses(2, "--as admin --commit group create desk")
        .says("index.lock");
}

#[test]
fn a_viewer_who_loses_a_userrole_cannot_write_with_it_and_one_who_gains_must_sign_in_again() {
    for loss in [
        "user set helpdesk --active false",
        "user delete helpdesk",
        "group remove-member support helpdesk",
        "group revoke support xm.security.user-admin",
    ] {
        let project = Project::demo();
        let mut console = project.console("ssh --as helpdesk");
        console.types("2ndesk\r").sees("Not saved yet");
        project.edit(loss);
        let before = project.image();
        console.types("\r").sees("New group");
        assert_eq!(project.image(), before, "{loss}");
    }
    let project = Project::demo();
    let mut console = project.console("ssh --as auditor");
    project.edit("group add-member support auditor");
    console.types("\x0c2n").sees("needs xm.security.user-admin");
    for key in ["s", "\x1a"] {
        console
            .types("1")
            .sees("[1 Users]")
            .types(&format!("2{key}"))
            .sees("not available over SSH");
    }
}

#[test]
fn only_a_sound_hashed_password_signs_in_and_three_failures_end_it() {
    let project = Project::demo();
    let hash = "$SHA-256$AAECAwQFBgc=$LSWuJ+Q0dyKThin4YildJyh0K3Ou4tW9dzXOrwaYII4=";
    let user = |name: &str, more: &str| {
        format!("~/users/{name}: {{jcr:primaryType: h:user, h:userroles: [xm.cms.user], {more}}}\n")
    };
    let users = user("plain", "h:password: Plain#123")
        + &user("keyed", "h:passkey: Key#1234")
        + &user(
            "old",
            &format!("h:password: '{hash}', h:passwordlastmodified: 2001-01-01"),
        );
    project.write(
        &format!("{DEMO_SOURCES}/more.yaml"),
        source(&format!("{users}~/security: {{h:passwordmaxagedays: 30}}")),
    );
    let rounds = [
        [
            ("admin", "admin"),
            ("plain", "Plain#123"),
            ("keyed", "Key#1234"),
        ],
        [
            ("old", "Tr0ub4dor!x"),
            ("contractor", DEMO_PASSWORD),
            ("Typed#inTheWrongField", "x"),
        ],
        [
            ("auditor", "wrong"),
            ("developer", "local-only"),
            ("partner", DEMO_PASSWORD),
        ],
    ];
    let options = format!(
        "ssh --log '{}'",
        project.folder.path().join("audit.log").display()
    );
    let mut consoles = rounds.map(|_| project.console(&options));
    for attempt in 0..3 {
        for (console, (name, password)) in
            consoles.iter_mut().zip(rounds.map(|round| round[attempt]))
        {
            console
                .types(&format!(
                    "{}\x15{name}\r",
                    if attempt == 0 { "" } else { "\t" }
                ))
                .sees(name)
                .types(&format!("{password}\r"));
        }
        consoles.iter_mut().for_each(|console| {
            _ = console.sees(if attempt < 2 {
                "Wrong user name or password."
            } else {
                "3 failed attempts"
            })
        });
    }
    assert!(consoles.iter_mut().all(|console| console.exit_code() == 3));
    assert!(
        log(&project).iter().all(|line| line["event"] == "refusal")
            && log(&project).len() == 9
            && !project.read("../audit.log").contains("Typed#")
    );
}

#[test]
fn whoever_signs_in_by_password_may_change_it() {
    let project = Project::demo();
    let mut console = project.console("ssh");
    console
        .types(&format!("news-editor\r{DEMO_PASSWORD}\r"))
        .sees("sees own userroles");
    console
        .types("Pwrong\rTr0ub4dor!x\rTr0ub4dor!x\r")
        .sees("Wrong user name or password");
    console
        .types(&format!("{DEMO_PASSWORD}\rTr0ub4dor!x\rTr0ub4dor!x\r"))
        .sees("Your password is changed");
    let mut again = project.console_with(
        "ssh",
        &[("SSH_ORIGINAL_COMMAND", "why news-editor xm.cms.user")],
        (100, 30),
    );
    again
        .sees("Sign in")
        .types("news-editor\rTr0ub4dor!x\r")
        .sees("Yes: news-editor has");
    assert_eq!(again.exit_code(), 0);
    project
        .console("ssh --as news-editor")
        .types("P")
        .sees("signing in with a password");
}

pub struct Server {
    sshd: Child,
    pub port: String,
}

impl Drop for Server {
    fn drop(&mut self) {
        drop(self.sshd.kill().and_then(|()| self.sshd.wait()));
    }
}

#[track_caller]
fn eventually(what: &str, holds: impl Fn() -> bool) {
    let deadline = Instant::now() + Duration::from_secs(30);
    while !holds() {
        assert!(Instant::now() < deadline, "waited in vain for {what}");
        std::thread::sleep(Duration::from_millis(10));
    }
}

/// Makes a key beside the project, and gives its public half.
pub fn new_key(project: &Project, name: &str, passphrase: &str) -> String {
    let mut generate = Command::new("ssh-keygen");
    generate
        .args(["-q", "-t", "ed25519", "-N", passphrase, "-f"])
        .arg(project.folder.path().join(name));
    Run::of(generate, "").exits(0);
    project.read(&format!("../{name}.pub"))
}

fn serve(project: &Project) -> Server {
    let mut keys = String::new();
    for name in ["auditor", "admin"] {
        let forced = format!(
            "env LC_ALL=C.UTF-8 {PROGRAM} -C {} ssh --as {name}",
            project.root.display()
        );
        let key = new_key(project, name, "");
        keys += &format!("command=\"{forced}\",restrict,pty {key}");
    }
    start_sshd(project, &keys)
}

/// An sshd on loopback that lets these keys in. Its files, with a `known_hosts`, lie beside the project.
pub fn start_sshd(project: &Project, keys: &str) -> Server {
    let folder = project.folder.path().display();
    let host_key = new_key(project, "host", "");
    let port = TcpListener::bind("127.0.0.1:0")
        .unwrap()
        .local_addr()
        .unwrap()
        .port()
        .to_string();
    let settings = "StrictModes no\nUsePAM no\nPasswordAuthentication no\nKbdInteractiveAuthentication no\nPidFile none";
    project
        .write("../authorized_keys", keys)
        .write("../known_hosts", format!("[127.0.0.1]:{port} {host_key}"));
    project.write("../sshd_config", format!("ListenAddress 127.0.0.1:{port}\nHostKey {folder}/host\nAuthorizedKeysFile {folder}/authorized_keys\n{settings}\n"));
    let sshd = Command::new("/usr/sbin/sshd")
        .args(["-D", "-e", "-f", &format!("{folder}/sshd_config")])
        .stdin(Stdio::null())
        .spawn()
        .unwrap();
    let server = Server { sshd, port };
    eventually("sshd", || {
        TcpStream::connect(format!("127.0.0.1:{}", server.port)).is_ok()
    });
    server
}

#[test]
#[ignore = "needs OpenSSH's sshd, ssh and ssh-keygen"]
fn behind_a_real_sshd() {
    let project = Project::demo();
    let (server, folder, before) = (
        serve(&project),
        project.folder.path().display(),
        project.image(),
    );
    let arguments = |key: &str, asked: &str| {
        let options = format!(
            "-F /dev/null -o IdentitiesOnly=yes -o IdentityAgent=none -o BatchMode=yes -o UserKnownHostsFile={folder}/known_hosts"
        );
        shell_words::split(&format!(
            "{options} -p {} -i {folder}/{key} 127.0.0.1 {asked}",
            server.port
        ))
        .unwrap()
    };
    let run = |key, asked| {
        let mut ssh = Command::new("ssh");
        ssh.args(arguments(key, asked));
        Run::of(ssh, "")
    };
    let console = |key| {
        Pty::start(
            "ssh",
            &arguments(key, "")
                .iter()
                .map(String::as_str)
                .collect::<Vec<_>>(),
            &[],
            (120, 40),
        )
    };
    let mut auditor = console("auditor");
    auditor
        .sees("auditor: reads only")
        .types("2")
        .sees("news-editors")
        .types("n")
        .sees("needs xm.security.user-admin");
    run("auditor", "group list").exits(0).says("news-editors");
    run("auditor", "group add-member editor partner").exits(3);
    run("auditor", "group add-member editor partner --as admin")
        .exits(3)
        .says("--as is not allowed");
    run("auditor", "").exits(2).says("ssh -t");
    assert_eq!(project.image(), before);
    run("admin", "group add-member editor partner").exits(0);
    let mut admin = console("admin");
    admin
        .sees("admin: edits everything")
        .types("2nnight-desk\r")
        .sees("Not saved yet")
        .types("\r")
        .sees("Saved:");
    auditor.sees("night-desk");
    assert_eq!(project.list("~/groups/editor", "members"), "partner");
    let sessions = || {
        let commands = std::fs::read_dir("/proc")
            .unwrap()
            .filter_map(|entry| std::fs::read_to_string(entry.ok()?.path().join("cmdline")).ok());
        commands
            .filter(|command| {
                command.starts_with(&format!("{PROGRAM}\0-C\0{}\0", project.root.display()))
            })
            .count()
    };
    admin.types("d").sees("Not saved yet");
    assert_eq!(sessions(), 2);
    for client in [&admin, &auditor] {
        let pid =
            rustix::process::Pid::from_raw(client.child.process_id().unwrap() as i32).unwrap();
        rustix::process::kill_process(pid, rustix::process::Signal::KILL).unwrap();
    }
    eventually("the sessions to end", || sessions() == 0);
    assert!(
        std::fs::File::open(&project.root)
            .unwrap()
            .try_lock()
            .is_ok()
            && !project.node("~/groups/night-desk").is_null()
    );
}
