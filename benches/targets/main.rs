//! Times the release binary in a pseudo-terminal against the targets in `docs/performance.md`.
//!
//! `cargo bench -- large` runs only the parts whose name has that word. Linux only: memory is read from `/proc`.

mod content;
mod generate;
mod history;
mod limits;
mod pin;
#[allow(dead_code, reason = "the tests use the rest")]
#[path = "../../tests/support/pty.rs"]
mod pty;
mod report;
mod server;

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::sync::LazyLock;
use std::time::{Duration, Instant};

use generate::Size;
use pty::Pty;

/// Cargo builds its own with the features that the tests' dependencies ask for too, so it can be given another.
static PROGRAM: LazyLock<String> = LazyLock::new(|| {
    std::env::var("BENCHMARKED").unwrap_or_else(|_| env!("CARGO_BIN_EXE_xmadmin").to_owned())
});

fn large(divisor: usize) -> Size {
    let [users, user_files, groups, userroles, domains] =
        [100_000, 100, 5000, 1000, 1000].map(|count| count / divisor);
    Size {
        users,
        user_files,
        groups,
        userroles,
        domains,
        ..Size::default()
    }
}

/// Generated afresh in cargo's own temporary folder, where it stays for a profiler to use.
fn project(name: &str, size: Size) -> PathBuf {
    let root = Path::new(env!("CARGO_TARGET_TMPDIR")).join(name);
    drop(std::fs::remove_dir_all(&root));
    generate::project(&root, size);
    run(&root, "sync", &[]);
    root
}

fn run(folder: &Path, program: &str, arguments: &[&str]) -> Duration {
    let started = Instant::now();
    let status = Command::new(program)
        .args(arguments)
        .current_dir(folder)
        .stdout(Stdio::null())
        .status()
        .unwrap();
    assert!(status.success(), "{program} {arguments:?}");
    started.elapsed()
}

fn percentile(mut times: Vec<Duration>, percent: usize) -> Duration {
    times.sort();
    times[(times.len() * percent).div_ceil(100) - 1]
}

fn median(runs: usize, time: impl FnMut() -> Duration) -> Duration {
    percentile(std::iter::repeat_with(time).take(runs).collect(), 50)
}

fn floor(root: &Path, runs: usize) -> Duration {
    median(runs, || {
        run(
            root,
            "find",
            &[
                ".",
                "-path",
                "*hcm-config*",
                "-name",
                "*.yaml",
                "-exec",
                "cat",
                "{}",
                "+",
            ],
        )
    })
}

/// With the time from before the process is started to its first whole frame.
fn console(root: &Path) -> (Pty, Duration) {
    let started = Instant::now();
    let console = Pty::start(
        &PROGRAM,
        &["-C", root.to_str().unwrap(), "--as", "admin"],
        &[],
        (120, 40),
    );
    console.wait_until("a frame", |seen| !seen.frames.is_empty());
    let first_frame = console.look(|seen| seen.frames[0] - started);
    (console, first_frame)
}

fn peak_mebibytes(console: &Pty) -> f64 {
    let status = std::fs::read_to_string(format!(
        "/proc/{}/status",
        console.child.process_id().unwrap()
    ))
    .unwrap();
    let line = status
        .lines()
        .find(|line| line.starts_with("VmHWM:"))
        .unwrap();
    line.split_whitespace()
        .nth(1)
        .unwrap()
        .parse::<f64>()
        .unwrap()
        / 1024.0
}

/// Waits for the check in the background, whose frame would be taken for the answer to a key.
fn settle(console: &mut Pty) {
    let ticks = |console: &Pty| {
        let stat = std::fs::read_to_string(format!(
            "/proc/{}/stat",
            console.child.process_id().unwrap()
        ))
        .unwrap();
        stat.split(' ')
            .skip(13)
            .take(2)
            .map(|field| field.parse::<u64>().unwrap())
            .sum::<u64>()
    };
    loop {
        let before = ticks(console);
        std::thread::sleep(Duration::from_millis(300));
        if ticks(console) == before {
            return;
        }
    }
}

fn report(what: &str, found: f64, limit: Option<f64>, unit: &str) {
    let verdict = limit.map(|limit| {
        format!(
            "{} {limit:.1} {unit}",
            if found <= limit { "within" } else { "MISSES" }
        )
    });
    println!(
        "{what:<58} {found:>9.1} {unit:<5} {}",
        verdict.unwrap_or_default()
    );
}

fn report_time(what: &str, found: Duration, limit: Option<Duration>) {
    report(
        what,
        found.as_secs_f64() * 1e3,
        limit.map(|limit| limit.as_secs_f64() * 1e3),
        "ms",
    );
}

fn milliseconds(count: u64) -> Option<Duration> {
    Some(Duration::from_millis(count))
}

fn opening(
    name: &str,
    root: &Path,
    runs: usize,
    limit: impl Fn(Duration) -> Option<Duration>,
    memory: Option<f64>,
) -> Duration {
    let (floor, open) = (floor(root, runs), median(runs, || console(root).1));
    report_time(&format!("{name}: floor"), floor, None);
    report_time(&format!("{name}: first frame"), open, limit(floor));
    let (mut console, _) = console(root);
    settle(&mut console);
    report(
        &format!("{name}: peak memory, with the check done"),
        peak_mebibytes(&console),
        memory,
        "MiB",
    );
    open
}

fn keys(name: &str, root: &Path, has_targets: bool) {
    let (mut console, _) = console(root);
    settle(&mut console);
    let mut press_each = |keys: &str| {
        keys.chars()
            .map(|key| console.press(&key.to_string()))
            .collect::<Vec<_>>()
    };
    let moves = press_each(
        &["1", "2", "3", "4"]
            .map(|screen| format!("{screen}{}", "j".repeat(150)))
            .concat(),
    );
    let unfolding = press_each(
        &["1", "2", "3", "4"]
            .map(|screen| format!("{screen}{}Ggj\x06\x02", "ljljjhhjjljjjljjjhhh".repeat(5)))
            .concat(),
    );
    let times = moves
        .iter()
        .chain(&unfolding)
        .map(|(time, _)| *time)
        .collect();
    report_time(
        &format!("{name}: key to frame, 99th percentile"),
        percentile(times, 99),
        milliseconds(8).filter(|_| has_targets),
    );
    let largest = moves
        .chunks(151)
        .flat_map(|screen| &screen[1..])
        .map(|(_, bytes)| *bytes)
        .max()
        .unwrap();
    report(
        &format!("{name}: most bytes for one row"),
        largest as f64,
        Some(2000.0),
        "bytes",
    );
    for (what, keys) in [
        ("filter", "1/user01234\x7f\x7f\x7f\x7f\x7f\x15n\x15\r"),
        ("palette", ":user01234\x7f\x7f\x7f\x7f\x7f\x15u9\x15zzz"),
    ] {
        let slowest = press_each(keys)
            .into_iter()
            .map(|(time, _)| time)
            .max()
            .unwrap();
        report_time(
            &format!("{name}: slowest key in the {what}"),
            slowest,
            milliseconds(30),
        );
    }
}

/// From the last of the keys, which plans the edit, to its preview, plus from Enter to the frame after the write.
fn edit(console: &mut Pty, keys: &str) -> Duration {
    let timed = |console: &mut Pty, key: &str, text: &str| {
        settle(console);
        let started = Instant::now();
        console.types(key).sees(text);
        started.elapsed()
    };
    let (leading_up, planning) = keys.split_at(keys.len() - 1);
    console.types(leading_up);
    let time = timed(console, planning, "Not written yet") + timed(console, "\r", "Written:");
    console.types("u").sees("Undone");
    time
}

fn edits(name: &str, root: &Path) {
    let (mut console, _) = console(root);
    for (what, keys, limit) in [
        ("add a member", ":group0003\ra\rdeveloper\r", 30),
        (
            "add a member to the first group",
            ":group0000\ra\rdeveloper\r",
            30,
        ),
        ("grant to a user", ":user012345\ra\rxm.report.user\r", 30),
        ("create a user", "1nclerk\r", 30),
        (
            "grant to a group",
            ":group0001\ragrant\rxm.report.user\r",
            150,
        ),
        (
            "take a member from the first group",
            ":group0000\rlllld",
            150,
        ),
        ("rename a group", ":group0002\rr-new\r", 150),
        (
            "imply a userrole for nearly everyone",
            ":acme.area00000.user\raimply\rxm.form.user\r",
            150,
        ),
    ] {
        report_time(
            &format!("{name}: {what}"),
            median(7, || edit(&mut console, keys)),
            milliseconds(limit),
        );
    }
}

/// It is the first of its console to need the deployed revision.
fn first_removal(name: &str, root: &Path) {
    let time = median(3, || edit(&mut console(root).0, ":group0003\rlllld"));
    report_time(
        &format!("{name}: take a member, as the first edit in a repository"),
        time,
        milliseconds(150),
    );
}

fn reviews(name: &str, root: &Path, has_targets: bool) {
    let git = |arguments: &[&str]| {
        run(
            root,
            "git",
            &[
                &[
                    "-c",
                    "user.name=benchmark",
                    "-c",
                    "user.email=benchmark@example.org",
                    "-c",
                    "gc.auto=0",
                ],
                arguments,
            ]
            .concat(),
        )
    };
    [
        &["init", "-q"][..],
        &["add", "-A"],
        &["commit", "-qm", "first"],
    ]
    .into_iter()
    .for_each(|step| _ = git(step));
    run(
        root,
        &PROGRAM,
        &[
            "--as",
            "admin",
            "group",
            "grant",
            "group0000",
            "xm.report.user",
        ],
    );
    git(&["commit", "-qam", "second"]);
    for command in [
        &["check"][..],
        &["diff", "HEAD~1", "HEAD"],
        &["why", "user000001", "xm.cms.user"],
        &["who", "xm.dashboard.user"],
    ] {
        let limit =
            milliseconds(2000).filter(|_| has_targets && ["check", "diff"].contains(&command[0]));
        report_time(
            &format!("{name}: {}", command[0]),
            median(3, || run(root, &PROGRAM, command)),
            limit,
        );
    }
}

fn main() {
    let arguments: Vec<_> = std::env::args().skip(1).collect();
    if !arguments.iter().any(|argument| argument == "--bench") {
        return println!("This is a benchmark: run it with `cargo bench`.");
    }
    let wanted = |part: &str| {
        arguments
            .iter()
            .filter(|word| !word.starts_with('-'))
            .all(|word| part.contains(word.as_str()))
    };
    let usual = Size {
        users: 10,
        user_files: 10,
        groups: 25,
        userroles: 10,
        domains: 30,
        other_sources: 675,
        other_files: 4000,
        is_extreme: false,
    };
    if wanted("usual") {
        opening("usual", &project("usual", usual), 21, Some, Some(20.0));
        report::against_the_floor("usual", &project("usual", usual), 11);
        content::usual(usual);
    }
    if wanted("pin") {
        pin::run(usual);
    }
    if wanted("history") {
        history::run(usual);
    }
    if wanted("much content") {
        content::large();
    }
    if wanted("large") {
        let (root, tenth) = (project("large", large(1)), project("tenth", large(10)));
        let open = opening("large", &root, 7, |_| milliseconds(1000), Some(200.0));
        report(
            "large: first frame, against a tenth of it",
            open.div_duration_f64(median(7, || console(&tenth).1)),
            Some(12.0),
            "times",
        );
        keys("large", &root, true);
        edits("large", &root);
        reviews("large", &root, true);
        first_removal("large", &root);
        report::against_the_floor("large", &root, 3);
    }
    if wanted("file each") {
        opening(
            "file each",
            &project(
                "file-each",
                Size {
                    user_files: 100_000,
                    ..large(1)
                },
            ),
            5,
            |floor| Some(2 * floor),
            None,
        );
    }
    if wanted("limits") {
        limits::run();
    }
    if wanted("server") {
        server::exports();
    }
    if wanted("extreme") {
        let root = project(
            "extreme",
            Size {
                userroles: 10_000,
                is_extreme: true,
                ..large(1)
            },
        );
        opening("extreme", &root, 3, |_| None, None);
        keys("extreme", &root, false);
        edits("extreme", &root);
        reviews("extreme", &root, false);
        first_removal("extreme", &root);
    }
}
