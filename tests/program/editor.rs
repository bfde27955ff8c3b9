//! Opening the selected row of the console in the user's own editor.

use crate::support::pty::Pty;
use crate::support::{DEMO_PASSWORD, DEMO_SOURCES, Project, source};

/// It notes its arguments, and replaces the group's description by a line that it reads.
const EDITOR: &str = r#"echo "$@" > "$(dirname "$0")/arguments"
echo "New description?"
read -r text
sed "s/description: .*/description: $text/" "$3" > "$3.new" && mv "$3.new" "$3"
"#;

fn console_with_editor(project: &Project, arguments: &str) -> Pty {
    project.write("my tools/editor.sh", EDITOR);
    let visual = format!("sh '{}/my tools/editor.sh' --wait", project.root.display());
    let environment = [("VISUAL", visual.as_str()), ("EDITOR", "false")];
    project.console_with(arguments, &environment, (120, 40))
}

#[test]
fn the_editor_gets_the_line_and_the_keyboard_and_its_change_is_read() {
    let project = Project::demo();
    let mut console = console_with_editor(&project, "--as admin");
    console
        .sees("q quit")
        .types("2/auditors\ri")
        .sees("New description?");
    assert!(!console.look(|seen| seen.emulator.screen().alternate_screen()));
    console
        .types("Quarterly reviewers\r")
        .sees("[2 Groups]")
        .sees("Quarterly reviewers");

    let file = format!("{DEMO_SOURCES}/groups/auditors.yaml");
    let text = project.read(&file);
    let index = text.lines().position(|line| line.ends_with("auditors:"));
    let arguments = project.read("my tools/arguments");
    assert!(
        arguments.starts_with(&format!("--wait +{} /", index.unwrap() + 1))
            && arguments.trim_end().ends_with(&file),
        "{arguments}"
    );
    console
        .types("\x1b")
        .sees("Groups (10)")
        .types(":xm.cms.user\ri")
        .sees("It comes from: platform");
}

#[test]
fn an_editor_that_is_not_set_or_cannot_start_is_reported() {
    let project = Project::demo();
    for (editor, message) in [
        ("", "Set VISUAL or EDITOR"),
        ("no-such-editor -n", "no-such-editor cannot be started"),
    ] {
        let environment = [("VISUAL", ""), ("EDITOR", editor)];
        project
            .console_with("--as admin", &environment, (120, 40))
            .sees("q quit")
            .types("2/auditors\ri")
            .sees(message)
            .types("3")
            .sees("[3 Userroles]");
    }
}

#[test]
fn no_editor_starts_over_ssh_or_read_only_or_for_a_viewer_who_sees_no_files() {
    let project = Project::demo();
    console_with_editor(&project, "ssh")
        .sees("Sign in")
        .types(&format!("helpdesk\r{DEMO_PASSWORD}\r"))
        .sees("[1 Users]")
        .types("2/auditors\ri")
        .sees("not available over SSH");
    console_with_editor(&project, "--as admin --read-only")
        .sees("q quit")
        .types("2/auditors\ri")
        .sees("! this session is read-only");
    project.write(
        &format!("{DEMO_SOURCES}/gates.yaml"),
        source("~/frontend/cms/cms-admin/users: {h:userrole: xm.system.admin}"),
    );
    console_with_editor(&project, "--as auditor")
        .sees("q quit")
        .types("2/auditors\ri")
        .sees("Users screen needs xm.system.admin");
    assert!(!project.has("my tools/arguments"));
}
