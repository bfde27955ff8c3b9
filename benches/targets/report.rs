//! The access review against the floor of reading the project's YAML.

use std::path::Path;

use super::{PROGRAM, median, report_time, run};

pub fn against_the_floor(name: &str, root: &Path, runs: usize) {
    let floor = median(runs, || {
        run(
            root,
            "find",
            &[".", "-name", "*.yaml", "-exec", "cat", "{}", "+"],
        )
    });
    report_time(
        &format!("{name}: report"),
        median(runs, || run(root, &PROGRAM, &["report"])),
        Some(10 * floor),
    );
}
