//! Times `user import`, with the writing of its files, for a thousand rows and for ten thousand.

use std::fmt::Write;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use crate::generate::{self, Size};
use crate::measure::{is_trial, median, program};
use crate::table::{self, Figure};

pub fn measure(size: Size) {
    table::start("Importing users");
    let rows = if is_trial() { 5 } else { 1_000 };
    let few = median(|| import_time(size, rows));
    table::row(
        &format!("{rows} new users"),
        Figure::Time(few),
        Figure::Time(Duration::from_secs(2)),
    );
    let many = median(|| import_time(size, 10 * rows));
    table::row(
        &format!("Ten times as many, {}", Figure::Time(many)),
        Figure::Ratio(many.div_duration_f64(few)),
        Figure::Ratio(12.0),
    );
}

/// Each run needs a project that lacks the users.
fn import_time(size: Size, rows: usize) -> Duration {
    let root = generate::project("import", size);
    let mut csv = "name,first_name,last_name,email,groups\n".to_owned();
    for row in 0..rows {
        let group = 1 + row % 3;
        writeln!(
            csv,
            "joiner{row},Joiner,{row}th,joiner{row}@example.org,group{group:05}"
        )
        .unwrap();
    }
    std::fs::write(root.join("joiners.csv"), csv).unwrap();
    let mut command = Command::new(program());
    command
        .current_dir(&root)
        .args(["--as", "admin", "user", "import", "joiners.csv"]);
    let started = Instant::now();
    let output = command.stdout(Stdio::null()).output().unwrap();
    assert!(
        output.status.success(),
        "{}",
        String::from_utf8_lossy(&output.stderr)
    );
    started.elapsed()
}
