//! Times the program against the targets in `docs/performance.md`, and prints Markdown tables.
//!
//! `cargo bench -- growth` runs one part. `cargo test --bench targets` tries every part on tiny
//! projects, which shows only that the benchmark works. It needs Linux, because it reads `/proc`.

mod console;
mod generate;
mod import;
mod measure;
#[allow(dead_code, reason = "the tests use the rest")]
#[path = "../../tests/support/pty.rs"]
mod pty;
mod pull;
#[allow(dead_code, reason = "the tests use the rest")]
#[path = "../../tests/support/servlet.rs"]
mod servlet;
mod table;

use std::path::Path;
use std::time::Duration;

use console::{Console, Edit};
use generate::Size;
use measure::{command_time, floor, is_trial, median};
use table::Figure;

const PARTS: [(&str, fn()); 6] = [
    ("real", real_projects),
    ("medium", medium_project),
    ("large", large_project),
    ("growth", growth),
    ("import", || import::measure(MEDIUM)),
    ("pull", || pull::measure(SMALL)),
];

const MEDIUM: Size = Size {
    users: 5_000,
    groups: 200,
    userroles: 100,
    domains: 100,
    teams: 0,
    documents: 0,
    items_per_file: 1,
};

const LARGE: Size = Size {
    users: 100_000,
    groups: 5_000,
    userroles: 1_000,
    domains: 1_000,
    ..MEDIUM
};

/// Each case of growth starts from this, so that the one thing that grows takes most of the time.
const SMALL: Size = Size {
    users: 100,
    groups: 20,
    userroles: 20,
    domains: 20,
    teams: 20,
    documents: 0,
    items_per_file: usize::MAX,
};

const EDITS: [Edit; 4] = [
    Edit {
        name: "add a member",
        keys: ":group00003\ra\rdeveloper\r",
    },
    Edit {
        name: "grant a userrole to a group",
        keys: ":group00001\ragrant\rxm.report.user\r",
    },
    Edit {
        name: "rename a group",
        keys: ":group00002\rr-new\r",
    },
    Edit {
        name: "give nearly everyone a userrole",
        keys: ":acme.area00000.user\raimplies\rxm.form.user\r",
    },
];

fn main() {
    let arguments = std::env::args().skip(1);
    let wanted: Vec<_> = arguments.filter(|word| !word.starts_with('-')).collect();
    if is_trial() {
        println!("This is a trial on tiny projects. For real figures, run `cargo bench`.");
    }
    let mut parts = PARTS.to_vec();
    parts.retain(|(name, _)| wanted.is_empty() || wanted.iter().any(|word| word == name));
    if parts.is_empty() {
        println!("The parts are {}.", PARTS.map(|(name, _)| name).join(", "));
    }
    for (_, run) in parts {
        run();
    }
}

fn real_projects() {
    let Some(folder) = std::env::var_os("REAL_PROJECTS") else {
        println!("\nNo real project was measured: set REAL_PROJECTS to a folder of checkouts.");
        return;
    };
    let entries = std::fs::read_dir(folder).expect("REAL_PROJECTS should name a folder");
    let mut checkouts: Vec<_> = entries.map(|entry| entry.unwrap().path()).collect();
    checkouts.retain(|path| path.is_dir());
    checkouts.sort();
    assert!(!checkouts.is_empty(), "REAL_PROJECTS holds no checkout");
    table::start("Real projects");
    for checkout in checkouts {
        real_project(&checkout);
    }
}

fn real_project(root: &Path) {
    let name = root.file_name().unwrap().display();
    let config_floor = floor(root, "*hcm-config*.yaml");
    let open = median(|| Console::open(root).time_to_open);
    table::row_against_floor(&format!("{name}: open"), open, config_floor, 1);
    let yaml_floor = floor(root, "*.yaml");
    for (command, factor) in [("check", 3), ("reach --group editor", 3), ("report", 10)] {
        let time = command_time(root, command);
        table::row_against_floor(&format!("{name}: `{command}`"), time, yaml_floor, factor);
    }
    let reach = command_time(root, "reach --group editor");
    for question in ["can --group editor publish", "who-can publish"] {
        let time = command_time(root, &format!("{question} /content/documents"));
        table::row(
            &format!("{name}: `{question}`"),
            Figure::Time(time),
            Figure::Time(reach),
        );
    }
}

fn medium_project() {
    let mut console = Console::open(&generate::project("medium", MEDIUM));
    table::start("5,000 users");
    table::row(
        "Key to frame, 99th percentile",
        Figure::Time(console.time_keys()),
        Figure::Time(Duration::from_millis(16)),
    );
    for edit in EDITS {
        table::row(
            &format!("Preview: {}", edit.name),
            Figure::Time(median(|| console.time_edit(edit).preview)),
            Figure::Time(Duration::from_millis(150)),
        );
    }
}

fn large_project() {
    let root = generate::project("large", LARGE);
    let target = Figure::Time(Duration::from_secs(3));
    table::start("100,000 users");
    let open = median(|| Console::open(&root).time_to_open);
    table::row("Open", Figure::Time(open), target);
    let mut console = Console::open(&root);
    for edit in EDITS {
        let time = median(|| console.time_edit(edit).total);
        table::row(&format!("Edit: {}", edit.name), Figure::Time(time), target);
    }
    table::row(
        "Peak memory, after those edits",
        Figure::Mebibytes(console.peak_mebibytes()),
        Figure::Mebibytes(1024.0),
    );
}

fn growth() {
    table::start("Ten times the size");
    let grant = "group grant group00001 xm.report.user --dry-run";
    let reach = "reach --group group00001";
    let csv = "report --format csv";
    let clone = "team clone taaaa zebra --dry-run";
    grow("users", 5_000, &["check", grant], |users| Size {
        users,
        ..SMALL
    });
    grow("groups", 3_000, &["check", csv], |groups| Size {
        groups,
        ..SMALL
    });
    grow("domains", 250, &["check", reach, clone], |domains| Size {
        domains,
        ..SMALL
    });
    grow("teams", 300, &["check", "team list"], |teams| Size {
        teams,
        ..SMALL
    });
    grow("documents", 1_000, &["check", reach], |documents| Size {
        documents,
        ..SMALL
    });
}

/// Times some commands on a project with `count` of something, and on one with ten times as many.
fn grow(what: &str, count: usize, commands: &[&str], size_with: fn(usize) -> Size) {
    let larger_count = 10 * count;
    let smaller = generate::project(&format!("{count}-{what}"), size_with(count));
    let larger = generate::project(&format!("{larger_count}-{what}"), size_with(larger_count));
    for command in commands {
        let from = command_time(&smaller, command);
        let to = command_time(&larger, command);
        let work = format!(
            "{count} to {larger_count} {what}: `{command}`, {} to {}",
            Figure::Time(from),
            Figure::Time(to)
        );
        table::row(
            &work,
            Figure::Ratio(to.div_duration_f64(from)),
            Figure::Ratio(12.0),
        );
    }
}
