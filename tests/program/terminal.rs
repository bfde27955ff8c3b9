//! How the console treats its terminal.

use std::time::Duration;

use rustix::process::{Pid, Signal, kill_process};

use crate::support::pty::Pty;
use crate::support::{PROGRAM, Project};

fn signal(console: &Pty, signal: Signal) {
    kill_process(
        Pid::from_raw(console.child.process_id().unwrap() as i32).unwrap(),
        signal,
    )
    .unwrap();
}

#[track_caller]
fn assert_restored(console: &Pty) {
    let modes = format!("{:?}", console.master.get_termios().unwrap().local_flags);
    assert!(
        modes.contains("ICANON") && modes.contains("ECHO"),
        "{modes}"
    );
    console.look(|seen| {
        let screen = seen.emulator.screen();
        assert!(!screen.alternate_screen() && !screen.hide_cursor() && !screen.bracketed_paste());
    });
}

#[test]
fn the_terminal_is_restored_however_the_console_ends() {
    let project = Project::demo();
    type Ending<'a> = &'a dyn Fn(&mut Pty);
    let endings: [(&str, Ending, u32); 4] = [
        ("", &|console| _ = console.types("\x1b").types("q"), 0),
        ("", &|console| _ = console.types("n\x03"), 0),
        ("", &|console| signal(console, Signal::TERM), 143),
        ("--idle-timeout 1", &|_| (), 3),
    ];
    for (options, end, code) in endings {
        let mut console = project.console_with(&format!("--as admin {options}"), &[], (80, 24));
        console.wait_until("a frame", |seen| !seen.frames.is_empty());
        end(&mut console);
        assert_eq!(console.exit_code(), code);
        assert_restored(&console);
    }
}

#[test]
fn ctrl_z_gives_the_terminal_to_the_shell_and_fg_takes_it_back() {
    let project = Project::demo();
    let mut shell = Pty::start(
        "sh",
        &["-i"],
        &[("PS1", "prompt> "), ("ENV", "/dev/null")],
        (100, 30),
    );
    shell
        .sees("prompt>")
        .types(&format!(
            "'{PROGRAM}' '{}' --as admin\r",
            project.root.display()
        ))
        .sees("q quit");
    shell.types("2\x1a").sees("Stopped");
    assert!(!shell.look(|seen| seen.emulator.screen().alternate_screen()));
    shell
        .types("fg\r")
        .sees("[2 Groups]")
        .types("3")
        .sees("[3 Userroles]")
        .types("q");
    shell.wait_until("the prompt", |seen| {
        seen.emulator.screen().contents().matches("prompt>").count() == 3
    });
    shell.types("exit\r");
    assert_eq!(shell.exit_code(), 0);
}

#[test]
fn idle_it_sends_nothing_and_a_burst_draws_once() {
    let project = Project::demo();
    let mut console = project.console("--as admin");
    console.sees("Problems (1)");
    let sent = console.look(|seen| seen.bytes.len());
    project.run("export").exits(0);
    std::thread::sleep(Duration::from_millis(400));
    assert_eq!(console.look(|seen| seen.bytes.len()), sent);
    console.press("3");
    console.press("G");
    let frames = console.look(|seen| seen.frames.len());
    console
        .types(&format!("{}1", "k".repeat(200)))
        .sees("[1 Users]");
    assert_eq!(console.look(|seen| seen.frames.len()), frames + 1);
}

#[test]
fn pasted_text_lands_in_a_field_and_fires_no_shortcut() {
    let project = Project::demo();
    let (before, mut console) = (project.image(), project.console("--as admin"));
    let paste = |text: &str| format!("\x1b[200~{text}\x1b[201~");
    console
        .types(&paste("2d\rq"))
        .sees("To paste text")
        .sees("[1 Users]");
    console
        .types("jjd")
        .sees("Not saved yet")
        .types(&paste("\r"))
        .types("q")
        .sees("q quit");
    console
        .types("n")
        .types(&paste("two\rlines\r"))
        .sees("two lines")
        .sees("New user");
    assert_eq!(project.image(), before);
}

#[test]
fn every_size_is_safe_in_every_dialog() {
    let project = Project::demo();
    let mut console = project.console("--as admin");
    for (open, shows, close) in [
        ("ljljj", "Users (18)", "g"),
        ("?", "Keys", "q"),
        ("n", "New user", "\x1b"),
        (":", "Commands", "\x1b"),
        ("jjjjjjjd", "Not saved yet", "q"),
        ("/a", "enter done", "\x1b"),
    ] {
        console.types(open).sees(shows);
        for (columns, rows) in [
            (0, 0),
            (0, 9),
            (9, 0),
            (1, 1),
            (2, 2),
            (5, 3),
            (7, 40),
            (20, 6),
            (40, 12),
            (69, 5),
            (300, 2),
            (200, 50),
        ] {
            console.resize(columns, rows);
            console.press("\x0c");
        }
        console.resize(120, 40);
        console
            .types("\x0c")
            .sees(shows)
            .types(close)
            .sees("q quit");
    }
    console.types("q");
    assert_eq!(console.exit_code(), 0);
}

fn awkward_project() -> Project {
    let project = Project::demo();
    for name in [
        "a漢字漢字漢字漢字漢字漢字漢字漢字漢字漢字漢字漢字漢字漢字",
        "ae\u{301}\u{301}x",
        "a😀b",
        "a\u{1b}]0;owned\u{7}",
        "a\u{202e}evil",
    ] {
        project.edit(&format!(
            "group create '{name}' --description '{name} {name}'"
        ));
    }
    project
}

#[test]
fn wide_and_combining_characters_keep_the_borders_straight_and_controls_show_as_escapes() {
    let project = awkward_project();
    let mut console = project.console("--as admin");
    console
        .types("2")
        .sees("a\\u{202e}evil")
        .sees("a\\u{1b}]0;owned\\u{7}");
    for _ in 0..9 {
        console.press("j");
        console.look(|seen| {
            let screen = seen.emulator.screen();
            let borders = |row| {
                (0..120)
                    .filter(|column| screen.cell(row, *column).unwrap().contents() == "│")
                    .collect::<Vec<_>>()
            };
            // The list of fifteen groups stands above the detail, and two borders part them.
            let mut inner_rows = (3..18).chain(20..37);
            assert!(
                inner_rows.all(|row| borders(row) == [0, 119]),
                "{}",
                screen.contents()
            );
        });
    }
    assert!(!console.look(|seen| {
        seen.bytes
            .windows(3)
            .any(|bytes| bytes == b"\x1b]0" || bytes == "\u{202e}".as_bytes())
    }));
}

#[test]
fn another_locale_gets_ascii_and_no_color_gets_no_colour() {
    let project = awkward_project();
    let mut console = project.console_with(
        "--as admin",
        &[("LC_ALL", "C"), ("NO_COLOR", "1")],
        (80, 24),
    );
    console
        .sees("quit")
        .types("2")
        .sees("a\\u{1f600}b")
        .types(":auditors\rljjlj")
        .sees("` xm.cms.user")
        .types("d")
        .sees("Not saved yet");
    let sent = console.look(|seen| String::from_utf8_lossy(&seen.bytes).into_owned());
    assert!(
        sent.is_ascii()
            && !regex::Regex::new(r"\x1b\[(\d+;)*[349][0-8](;\d+)*m")
                .unwrap()
                .is_match(&sent)
    );
}

#[test]
fn each_tone_reaches_the_terminal_in_its_colour() {
    const RED: u8 = 1;
    const GREEN: u8 = 2;
    const MAGENTA: u8 = 5;
    const CYAN: u8 = 6;
    let project = Project::demo();
    let mut console = project.console("--as auditor");
    for (keys, text, colour) in [
        ("", "acme", CYAN),
        ("", "can log in", GREEN),
        ("d", "! ", RED),
        ("6", "This screen needs", MAGENTA),
    ] {
        console.types(keys).sees(text).look(|seen| {
            let screen = seen.emulator.screen();
            let mut rows = screen.rows(0, 120).zip(0..);
            let (line, row) = rows.find(|(line, _)| line.contains(text)).unwrap();
            let column = line[..line.find(text).unwrap()].chars().count() as u16;
            let cell = screen.cell(row, column).unwrap();
            assert_eq!(cell.fgcolor(), vt100::Color::Idx(colour), "{text}");
        });
    }
}

#[test]
fn without_a_terminal_it_says_what_to_do() {
    Project::demo()
        .run("--as admin")
        .exits(2)
        .says("ssh -t")
        .says("command");
}

#[test]
fn a_password_prompt_shows_nothing() {
    let project = Project::demo();
    let mut terminal = project.console_with("--as admin user passwd partner", &[], (100, 60));
    for prompt in ["New password:", "Once more:"] {
        terminal.sees(prompt);
        while format!("{:?}", terminal.master.get_termios().unwrap().local_flags)
            .split(['(', ' ', ')'])
            .any(|flag| flag == "ECHO")
        {}
        terminal.types("Tr0ub4dor!x\r");
    }
    assert!(terminal.exit_code() == 0 && !terminal.screen().contains("Tr0ub"));
}
