//! A long history, of which a tenth bears on security.

use std::io::{BufRead, BufReader, Write};
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use crate::generate::{SOURCES, Size, other_source};
use crate::{PROGRAM, milliseconds, percentile, project, report_time};

const COMMITS: usize = 3000;
const RELEVANT_ONE_IN: usize = 10;

/// What one commit writes: a group that gains or loses a userrole, a document type, or Java.
fn change(root: &Path, size: Size, index: usize) -> (String, String) {
    let round = index / RELEVANT_ONE_IN;
    match index % RELEVANT_ONE_IN {
        0 => {
            let path = format!(
                "{SOURCES}/configuration/groups/group{:04}.yaml",
                round % size.groups
            );
            let granted = ["xm.report.user", "xm.form.user"][round / size.groups % 2];
            let text = std::fs::read_to_string(root.join(&path)).unwrap();
            (
                path,
                text.replace("xm.cms.user", &format!("xm.cms.user, {granted}"))
                    + &format!("# {index}\n"),
            )
        }
        1..4 => {
            let number = index % size.other_sources;
            (
                format!("{SOURCES}/namespaces/n{}/type{number}.yaml", number / 12),
                other_source(number) + &format!("# {index}\n"),
            )
        }
        _ => (
            format!("cms/src/main/java/acme/p0/File{}.java", index % 10 * 3),
            format!("class File {{}} // {index}\n"),
        ),
    }
}

fn commit_all(root: &Path, size: Size) {
    let git = |arguments: &[&str]| {
        let mut git = Command::new("git");
        git.current_dir(root).args([
            "-c",
            "user.name=benchmark",
            "-c",
            "user.email=benchmark@example.org",
            "-c",
            "gc.auto=0",
        ]);
        git.args(arguments);
        git
    };
    for step in [
        &["init", "-q", "-b", "main"][..],
        &["add", "-A"],
        &["commit", "-qm", "first"],
    ] {
        assert!(git(step).status().unwrap().success());
    }
    let mut import = git(&["fast-import", "--quiet"])
        .stdin(Stdio::piped())
        .spawn()
        .unwrap();
    let mut stream = import.stdin.take().unwrap();
    for index in 0..COMMITS {
        let ((path, text), from) = (
            change(root, size, index),
            if index == 0 {
                "from refs/heads/main^0\n"
            } else {
                ""
            },
        );
        let (time, length) = (1_700_000_000 + index, text.len());
        write!(
            stream,
            "commit refs/heads/main\ncommitter benchmark <benchmark@example.org> {time} +0000\ndata 6\nchange\n{from}\
             M 100644 inline {path}\ndata {length}\n{text}\n"
        )
        .unwrap();
    }
    drop(stream);
    assert!(import.wait().unwrap().success());
    for step in [&["reset", "-q", "--hard"][..], &["gc", "-q"]] {
        assert!(git(step).status().unwrap().success());
    }
}

/// The time to the first commit that `history` prints, and to its end.
fn time(root: &Path) -> [Duration; 2] {
    let started = Instant::now();
    let mut history = Command::new(&*PROGRAM)
        .arg("history")
        .current_dir(root)
        .stdout(Stdio::piped())
        .spawn()
        .unwrap();
    let lines = BufReader::new(history.stdout.take().unwrap())
        .lines()
        .map(Result::unwrap);
    let times: Vec<_> = lines
        .filter(|line| line.contains("benchmark: "))
        .map(|_| started.elapsed())
        .collect();
    assert!(history.wait().unwrap().success());
    assert_eq!(times.len(), COMMITS / RELEVANT_ONE_IN + 1);
    [times[0], started.elapsed()]
}

pub fn run(size: Size) {
    let root = project("history", size);
    crate::pin::write_poms(&root);
    commit_all(&root, size);
    let runs: Vec<_> = (0..3).map(|_| time(&root)).collect();
    let median = |part: usize| percentile(runs.iter().map(|times| times[part]).collect(), 50);
    report_time("history: the first commit", median(0), milliseconds(200));
    report_time(
        "history: 3,000 commits, 300 of them relevant",
        median(1),
        milliseconds(3000),
    );
}
