//! Times a pull of 5,000 users from a server on loopback, and opening a project with that snapshot.

use std::fs;
use std::io::Write;
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use serde_json::json;

use crate::generate::{self, Size};
use crate::measure::{command_time, is_trial, median, program};
use crate::servlet::{HASH, PASSWORD, Repository, Servlet};
use crate::table::{self, Figure};

const GROUPS: usize = 200;
const GROUPS_PER_USER: usize = 3;
const LOGINS_PER_USER: usize = 4;

/// `checkout` is the size of the project, whose users are not those of the server.
pub fn measure(checkout: Size) {
    let users = if is_trial() { 20 } else { 5_000 };
    let servlet = Servlet::start(repository(users));
    let root = generate::project("pull", checkout);
    table::start("A server with 5,000 users");

    let mut peak = 0.0;
    let time = median(|| pull(&servlet.url, &root, &mut peak));
    let target = Figure::Time(Duration::from_secs(3));
    table::row("`pull`", Figure::Time(time), target);
    table::row(
        "Peak memory of `pull`",
        Figure::Mebibytes(peak),
        Figure::Mebibytes(200.0),
    );
    table::row(
        "`user show` with that snapshot",
        Figure::Time(command_time(&root, "--server snapshot user show admin")),
        Figure::Time(Duration::from_millis(300)),
    );
}

fn repository(users: usize) -> Repository {
    let mut repository = Repository::small();
    let mut members = vec![Vec::new(); GROUPS];
    for index in 0..users {
        let name = format!("colleague{index:05}");
        let properties = json!({
            "hipposys:active": "true",
            "hipposys:email": format!("{name}@example.org"),
            "hipposys:firstname": "",
            "hipposys:lastname": name,
            "hipposys:password": HASH,
            "hipposys:securityprovider": "internal",
        });
        repository.add(&format!("~/users/{name}"), "hipposys:user", properties);
        for day in (0..).take(LOGINS_PER_USER) {
            repository.add_event(&name, "login", 1_700_000_000_000 + day * 86_400_000);
        }
        for step in 0..GROUPS_PER_USER {
            members[(index + 7 * step) % GROUPS].push(name.clone());
        }
    }
    for (index, members) in members.iter().enumerate() {
        let properties = json!({"hipposys:members": members});
        repository.add(
            &format!("~/groups/desk{index}"),
            "hipposys:group",
            properties,
        );
    }
    repository
}

/// The time includes the server's own work. Raises `peak_mebibytes` to the most memory that was seen in use.
fn pull(url: &str, root: &Path, peak_mebibytes: &mut f64) -> Duration {
    let mut command = Command::new(program());
    command.args([
        "pull",
        "--login",
        "reader",
        "--password-stdin",
        "--url",
        url,
    ]);
    command.arg("--into").arg(root.join("snapshot"));
    command.stdin(Stdio::piped()).stdout(Stdio::null());
    let started = Instant::now();
    let mut child = command.spawn().unwrap();
    writeln!(child.stdin.take().unwrap(), "{PASSWORD}").unwrap();
    while child.try_wait().unwrap().is_none() {
        *peak_mebibytes = peak_mebibytes.max(peak_of(child.id()).unwrap_or(0.0));
        std::thread::sleep(Duration::from_millis(2));
    }
    assert!(child.wait().unwrap().success());
    started.elapsed()
}

/// `None` once the process has ended.
fn peak_of(process: u32) -> Option<f64> {
    let status = fs::read_to_string(format!("/proc/{process}/status")).ok()?;
    let line = status.lines().find(|line| line.starts_with("VmHWM:"))?;
    let kibibytes: f64 = line.split_whitespace().nth(1)?.parse().ok()?;
    Some(kibibytes / 1024.0)
}
