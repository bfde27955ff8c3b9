//! Input past a limit is refused at once.

use std::process::Command;
use std::time::Instant;

use crate::generate::{SOURCES, Size};
use crate::{PROGRAM, median, milliseconds, project, report_time};

pub fn run() {
    let root = project(
        "limits",
        Size {
            users: 1,
            user_files: 1,
            groups: 1,
            userroles: 1,
            ..Size::default()
        },
    );
    let head = "definitions:\n  config:\n    /hippo:configuration/hippo:groups/editor:\n      hipposys:members:";
    // An anchor takes the file past the shortcut, to the full parser.
    for (what, anchor, limit) in [("plain", "", 1000), ("with an anchor", "&list ", 4000)] {
        let text = format!("{head} {anchor}[{}a]\n", "a,".repeat(33_000_000));
        std::fs::write(root.join(SOURCES).join("huge.yaml"), text).unwrap();
        let refuse = || {
            let started = Instant::now();
            let output = Command::new(&*PROGRAM)
                .current_dir(&root)
                .args(["user", "list"])
                .output()
                .unwrap();
            assert!(String::from_utf8_lossy(&output.stderr).contains("more values than the limit"));
            started.elapsed()
        };
        report_time(
            &format!("one list of 63 MiB, {what}: refused"),
            median(3, refuse),
            milliseconds(limit),
        );
    }
}
