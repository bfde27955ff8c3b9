//! The generated help, and the README's picture.

use std::fmt::Write;
use std::path::{Path, PathBuf};

use jiff::Timestamp;
use jiff::civil::Date;
use regex::{Captures, Regex};

use crate::support::pty::Pty;
use crate::support::{PROGRAM, Project, Run, program};

const PICTURE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/docs/console.svg");

#[test]
fn help_completions_and_the_manual_need_no_project() {
    let nowhere = Project::empty();
    nowhere.run("--help").exits(0).says("Examples:");
    nowhere
        .run("man")
        .exits(0)
        .says(".TH xmadmin 1")
        .says("group add\\-member")
        .says("\\-\\-password\\-stdin");
    nowhere.run("man --into new/man1").exits(0);
    assert!(nowhere.has("new/man1/xmadmin.1"));
    for shell in ["bash", "zsh", "fish"] {
        nowhere
            .run(&format!("completions {shell}"))
            .exits(0)
            .says("add-member")
            .says("without");
    }
}

#[test]
fn the_reference_names_every_command() {
    let commands = |of: &str| {
        let help = Run::of(program(&format!("{of} --help")), "").out;
        let listed = help
            .split_once("Commands:\n")
            .map_or("", |(_, rest)| rest.split("\n\n").next().unwrap());
        let names = listed
            .lines()
            .filter(|line| !line.starts_with("   "))
            .filter_map(|line| line.split_whitespace().next());
        names
            .filter(|name| *name != "help")
            .map(str::to_owned)
            .collect::<Vec<_>>()
    };
    let all: Vec<_> = commands("")
        .into_iter()
        .flat_map(|command| [commands(&command), vec![command]].concat())
        .collect();
    assert!(all.len() > 60);
    for command in all {
        let is_there = Regex::new(&format!(r"[` ]{command}[` ]"))
            .unwrap()
            .is_match(include_str!("../../docs/commands.md"));
        assert!(is_there, "docs/commands.md lacks {command}");
    }
}

/// The README and the pages of the manual, each with its file.
fn pages() -> Vec<(PathBuf, String)> {
    let top = Path::new(env!("CARGO_MANIFEST_DIR"));
    let docs = top
        .join("docs")
        .read_dir()
        .unwrap()
        .map(|entry| entry.unwrap().path());
    let files = docs
        .filter(|file| file.extension().is_some_and(|it| it == "md"))
        .chain([top.join("README.md")]);
    files
        .map(|file| (file.clone(), std::fs::read_to_string(file).unwrap()))
        .collect()
}

#[test]
fn every_command_on_the_demo_runs() {
    let pages = pages();
    let lines = pages
        .iter()
        .flat_map(|(_, text)| text.lines())
        .filter_map(|line| line.strip_prefix("xmadmin --demo "));
    let commands: Vec<_> = lines
        .map(|line| line.split(['>', '#', '|']).next().unwrap().trim())
        .collect();
    assert!(commands.len() > 10);
    for command in commands.into_iter().filter(|command| !command.is_empty()) {
        let line = format!("--demo {command}");
        let run = Project::empty().run(&line);
        if run.err.contains("the console needs a terminal") {
            let words = shell_words::split(&line).unwrap();
            let arguments: Vec<_> = words.iter().map(String::as_str).collect();
            Pty::start(PROGRAM, &arguments, &[], (80, 24)).sees("quit");
            continue;
        }
        let expected = i32::from(run.out.starts_with("No. "));
        assert!(
            run.code == expected && !run.out.is_empty(),
            "{command}: {run:?}"
        );
    }
}

#[test]
fn every_link_leads_to_a_page_and_its_heading() {
    let link = Regex::new(r"\]\(([^)#:]*)(?:#([^)]*))?\)").unwrap();
    let anchor = |heading: &str| {
        heading
            .to_lowercase()
            .replace(' ', "-")
            .replace(|c: char| !c.is_alphanumeric() && c != '-', "")
    };
    for (page, text) in pages() {
        for found in link.captures_iter(&text) {
            let target = if found[1].is_empty() {
                page.clone()
            } else {
                page.with_file_name(&found[1])
            };
            let target = std::fs::read(target)
                .unwrap_or_else(|_| panic!("{} in {}", &found[0], page.display()));
            let target = String::from_utf8_lossy(&target);
            let mut headings = target
                .lines()
                .filter(|line| line.starts_with('#'))
                .map(|line| line.trim_start_matches(['#', ' ']));
            let leads_there = found
                .get(2)
                .is_none_or(|wanted| headings.any(|heading| anchor(heading) == wanted.as_str()));
            assert!(leads_there, "{} in {}", &found[0], page.display());
        }
    }
}

fn svg(screen: &vt100::Screen) -> String {
    const CELL: (u16, u16) = (9, 19);
    const BACKGROUND: &str = "#1c1e26";
    const INK: [&str; 8] = [
        "#000", "#f07178", "#9ece6a", "#e0af68", "#7aa2f7", "#d792e8", "#6cd0e0", "#dcdfe4",
    ];
    let (rows, columns) = screen.size();
    let (width, height) = (columns * CELL.0 + 16, rows * CELL.1 + 16);
    let mut out = format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" viewBox=\"-8 -8 {width} {height}\" width=\"{width}\" font-size=\"15\" \
         font-family=\"DejaVu Sans Mono, Menlo, Consolas, monospace\">\n<rect x=\"-8\" y=\"-8\" width=\"{width}\" height=\"{height}\" rx=\"6\" fill=\"{BACKGROUND}\"/>\n"
    );
    for row in 0..rows {
        let cells: Vec<_> = (0..columns)
            .map(|column| (column, screen.cell(row, column).unwrap()))
            .collect();
        let look = |cell: &vt100::Cell| (cell.fgcolor(), cell.bold(), cell.dim(), cell.inverse());
        for run in cells.chunk_by(|a, b| look(a.1) == look(b.1)) {
            let ((start, first), y) = (run[0], row * CELL.1);
            let ink = if let vt100::Color::Idx(index) = first.fgcolor() {
                INK[usize::from(index % 8)]
            } else {
                INK[7]
            };
            if first.inverse() {
                writeln!(
                    out,
                    "<rect x=\"{}\" y=\"{y}\" width=\"{}\" height=\"{}\" fill=\"{ink}\"/>",
                    start * CELL.0,
                    run.len() as u16 * CELL.0,
                    CELL.1
                )
                .unwrap();
            }
            let style = format!(
                "{}{}",
                if first.bold() {
                    " font-weight=\"bold\""
                } else {
                    ""
                },
                if first.dim() { " opacity=\".6\"" } else { "" }
            );
            for word in run
                .split(|(_, cell)| cell.contents().trim().is_empty())
                .filter(|word| !word.is_empty())
            {
                let text: String = word
                    .iter()
                    .map(|(_, cell)| cell.contents().replace('&', "&amp;").replace('<', "&lt;"))
                    .collect();
                let (x, fill) = (
                    word[0].0 * CELL.0,
                    if first.inverse() { BACKGROUND } else { ink },
                );
                writeln!(
                    out,
                    "<text x=\"{x}\" y=\"{}\" textLength=\"{}\" fill=\"{fill}\"{style}>{text}</text>",
                    y + 14,
                    word.len() as u16 * CELL.0
                )
                .unwrap();
            }
        }
    }
    out + "</svg>\n"
}

/// The sample's snapshot counts back from now. This moves it to one fixed day and time.
fn with_fixed_times(picture: &str) -> String {
    let dates = Regex::new(r"\d{4}-\d\d-\d\d").unwrap();
    let parse = |text: &str| text.parse::<Date>().unwrap();
    let found = dates.find_iter(picture).map(|date| parse(date.as_str()));
    let shift = parse("2026-03-09").duration_since(found.max().unwrap());
    let picture = dates.replace_all(picture, |found: &Captures<'_>| {
        (parse(&found[0]) + shift).to_string()
    });
    let time = Regex::new(r">\d\d:\d\d<").unwrap();
    time.replace(&picture, ">09:00<").into_owned()
}

/// `UPDATE_PICTURE=1 cargo test picture` draws it again.
#[test]
fn the_picture_is_a_real_frame() {
    // It is noon in this zone, so the snapshot is from "today" whenever the test runs.
    let hour = Timestamp::now().as_second() / 3600 % 24;
    let zone = format!("UTC{:+}", hour - 12);
    let arguments = ["--demo", "--env", "production", "--as", "helpdesk"];
    let mut console = Pty::start(PROGRAM, &arguments, &[("TZ", &zone)], (100, 26));
    console.sees("Problems (").sees("q quit");
    let picture = with_fixed_times(&console.look(|seen| svg(seen.emulator.screen())));
    if std::env::var_os("UPDATE_PICTURE").is_some() {
        std::fs::write(PICTURE, &picture).unwrap();
    }
    assert!(
        std::fs::read_to_string(PICTURE).unwrap() == picture,
        "run UPDATE_PICTURE=1 cargo test picture"
    );
}
