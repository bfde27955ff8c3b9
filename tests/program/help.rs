//! What `--help` says of every command, and completion in a real shell.

use regex::Regex;

use crate::support::pty::Pty;
use crate::support::{Project, Run, program};

fn help(command: &str) -> String {
    Run::of(program(&format!("{command} --help")), "")
        .exits(0)
        .out
}

/// The entries under a heading, each on one line.
fn section(help: &str, heading: &str) -> Vec<String> {
    let listed = help
        .split_once(&format!("\n{heading}:\n"))
        .map_or("", |(_, rest)| rest.split("\n\n").next().unwrap());
    let unwrapped = Regex::new(r"\n {8,}").unwrap().replace_all(listed, "  ");
    unwrapped
        .lines()
        .map(|line| line.trim().to_owned())
        .collect()
}

/// Every command that has no commands below it, with its help.
fn verbs(command: &str) -> Vec<(String, String)> {
    let help = help(command);
    let below = section(&help, "Commands");
    let names = below
        .iter()
        .filter_map(|line| line.split(' ').next())
        .filter(|name| *name != "help");
    let inner: Vec<_> = names
        .flat_map(|name| verbs(format!("{command} {name}").trim()))
        .collect();
    if inner.is_empty() {
        vec![(command.to_owned(), help)]
    } else {
        inner
    }
}

#[test]
fn each_command_shows_what_applies_to_it_and_describes_it() {
    let (verbs, project) = (verbs(""), Project::with(""));
    assert!(verbs.len() > 60);
    let described = Regex::new(r"\S {2,}[^\[ ]").unwrap();
    let (formats, placeholder) = (
        Regex::new(r"--format <FORMAT> .*values: +(.*)\]").unwrap(),
        Regex::new(r"<[A-Z_]+>|\[[A-Z_]+\]").unwrap(),
    );
    let either = Regex::new(r"<(--\S+ <\w+>)\|\S+ <\w+>>").unwrap();
    for (verb, help) in verbs {
        let options = section(&help, "Options");
        for entry in section(&help, "Arguments").iter().chain(&options) {
            assert!(
                described.is_match(entry) && !entry.contains("{kind}"),
                "{verb} does not describe {entry}"
            );
        }
        let Some(offered) = options.iter().find_map(|option| formats.captures(option)) else {
            assert!(
                ["ssh", "completions", "man"].contains(&&*verb),
                "{verb} names no formats"
            );
            continue;
        };
        assert!(
            section(&help, "Project").len() <= 2 && section(&help, "Sessions").is_empty(),
            "{help}"
        );
        let usage = help
            .lines()
            .find_map(|line| line.strip_prefix("Usage: xmadmin "))
            .unwrap();
        let usage = either.replace(usage, "$1").replace("[OPTIONS]", "");
        let line = placeholder
            .replace_all(&usage.replace("[KIND]", "user"), "admin")
            .replace("...", "")
            // Its help is about the edit, which it makes only with this option.
            .replace("recertify", "recertify --apply admin");
        let offered = offered[1].split_whitespace().collect::<Vec<_>>().join(" ");
        let other = ["mermaid", "sarif"]
            .into_iter()
            .find(|format| !offered.contains(format))
            .unwrap();
        project
            .refuses(2, &format!("{line} --format {other}"))
            .says(&format!("--format can be {offered}\n"));
        // Without a viewer no edit is done, and no read is refused.
        let (run, is_edit) = (project.run(&line), help.contains("--dry-run"));
        assert!(
            if is_edit {
                run.code >= 2 || run.out.contains("Nothing")
            } else {
                run.code != 3
            },
            "{line}: {run:?}"
        );
    }
}

#[test]
fn every_command_has_an_example_and_those_on_the_sample_run() {
    let mut helps = vec![help("")];
    for (verb, help) in verbs("") {
        let examples = help.split_once("\nExample").map_or("", |(_, rest)| rest);
        assert!(examples.contains(&verb), "{verb} has no example");
        helps.push(help.replace("\\\n", ""));
    }
    let example = Regex::new(r"(?m)^ +xmadmin (--demo .*)").unwrap();
    let nowhere = Project::empty();
    let mut count = 0;
    for found in helps.iter().flat_map(|help| example.captures_iter(help)) {
        let command = found[1].split('>').next().unwrap();
        // The console needs a terminal. The test of the README's picture starts it this way.
        if command == "--demo --env production" {
            continue;
        }
        let run = nowhere.run(command);
        assert!(run.code <= 1 && !run.out.is_empty(), "{command}: {run:?}");
        count += 1;
    }
    assert!(count > 60);
}

#[test]
fn the_help_of_the_program_leads_with_the_everyday_jobs() {
    let help = help("");
    let (jobs, _) = help.split_once("Usage:").unwrap();
    assert!(jobs.contains("can news-author publish") && jobs.contains("user offboard"));
    assert!(section(&help, "Commands")[0].starts_with("can "));
    // The manual page still has the options that only some edits take.
    assert!(!help.contains("--escaped-twins"));
    Run::of(program("man"), "").says("escaped\\-twins");
}

#[test]
fn options_that_help_leaves_out_are_still_accepted() {
    let globals = "--dry-run --module application --allow-unknown --declare-config --read-only --idle-timeout 5 \
                   --edition community --without development --format json";
    assert!(!help("user list").contains("--dry-run") && help("").contains("--dry-run"));
    for line in [
        format!("{globals} user list"),
        format!("user {globals} list"),
        format!("user list {globals}"),
    ] {
        Project::with("").run(&line).exits(0).says("\"admin\"");
    }
}

#[test]
#[ignore = "needs zsh"]
fn zsh_completes_past_the_first_word() {
    let home = Project::empty();
    home.write("_xmadmin", home.run("completions zsh").exits(0).out)
        .write("website/pom.xml", "");
    home.write(
        ".zshrc",
        "cd $ZDOTDIR; fpath=($ZDOTDIR $fpath); autoload -U compinit; compinit -u; PS1='ready> '\n",
    );
    let mut zsh = Pty::start(
        "zsh",
        &["-d", "-i"],
        &[("ZDOTDIR", home.root.to_str().unwrap())],
        (120, 40),
    );
    zsh.sees("ready>");
    for (typed, completed) in [
        ("gro\tadd-m\t--dry\t", "group add-member --dry-run"),
        (
            "--as admin domain rename-a\t",
            "--as admin domain rename-authrole",
        ),
        ("check --format sa\t--dem\t", "check --format sarif --demo"),
        ("webs\t", "website/"),
    ] {
        zsh.types(&format!("\x15xmadmin {typed}"))
            .sees(&format!("ready> xmadmin {completed}"));
    }
}

#[test]
fn the_sample_has_a_history_for_every_command_that_takes_a_revision() {
    for (command, expected) in [
        ("report --since HEAD", "<html"),
        ("check --since HEAD --format json", "["),
        ("diff HEAD --format json", "{"),
        ("history --since 2001-01-01", "The sample project"),
        ("why admin xm.system.admin --history", "xm.system.admin"),
        ("--as admin migrate HEAD", "Nothing"),
        ("--deployed HEAD user list", "admin"),
    ] {
        Project::empty()
            .run(&format!("--demo {command}"))
            .exits(0)
            .says(expected);
    }
}
