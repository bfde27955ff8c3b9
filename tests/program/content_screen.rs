//! The console's Content screen.

use regex::Regex;

use crate::support::pty::Pty;
use crate::support::{DEMO_SOURCES, Project, source};

const ESC: &str = "\x1b";
const BACKSPACE: &str = "\x7f";
const CONTENT: &str =
    "repository-data/application/src/main/resources/hcm-content/content/documents";

fn small_console(project: &Project, arguments: &str) -> Pty {
    let mut console = project.console_with(arguments, &[], (80, 24));
    console.sees("quit");
    console
}

/// Waits for a row of the tree with this name and level.
#[track_caller]
fn shows<'p>(console: &'p mut Pty, name: &str, level: &str) -> &'p mut Pty {
    let row = Regex::new(&format!(
        r"(?m)^│[ ▸▾]+{} +{} │",
        regex::escape(name),
        regex::escape(level)
    ))
    .unwrap();
    console.wait_until(row.as_str(), |seen| {
        row.is_match(&seen.emulator.screen().contents())
    });
    console
}

#[test]
fn an_administrator_sees_who_has_what_and_goes_to_the_authrole() {
    let project = Project::demo();
    let mut console = small_console(&project, "--as admin");
    console
        .sees("1 Users")
        .sees("7 Content")
        .types("7")
        .sees("▾ documents")
        .sees("outside /content");
    console
        .types("/documents/news\r")
        .sees("╭ /content/documents/news ")
        .sees("news.yaml:1");
    let screen = console.screen();
    let places = [
        "Can publish  groups admin, cms-admin,",
        "editor, news-editors,",
        "Can edit     those above,",
        "plus groups author,",
        "role editor on news",
    ]
    .map(|it| screen.find(it));
    assert!(places[0].is_some() && places.is_sorted(), "{screen}");
    console
        .types(ESC)
        .sees("╭ Content ─")
        .sees("╭ /content/documents/news ");
    console
        .types("\r")
        .sees("Go to")
        .types("\r")
        .sees("[4 Permissions]")
        .sees("╭ editor on news");
    console
        .types(BACKSPACE)
        .sees("[7 Content]")
        .sees("╭ /content/documents/news ");
}

#[test]
fn one_key_leads_from_a_group_to_its_level_in_every_folder() {
    let project = Project::demo();
    let mut console = small_console(&project, "--as auditor");
    console
        .types(":news-authors\r")
        .sees("o view as")
        .types("o")
        .sees("Viewing as group news-authors");
    console
        .sees("news-authors: Can edit")
        .sees("╭ /content/documents/news ");
    for (folder, level) in [
        ("documents", "browse only"),
        ("news", "can edit"),
        ("sports", "no access"),
    ] {
        shows(&mut console, folder, level);
    }
    shows(
        console
            .types("onews-editor\r")
            .sees("Viewing as user news-editor"),
        "news",
        "can publish",
    );
    console
        .types("a")
        .sees("needs xm.security.application-admin")
        .types(ESC)
        .sees("╭ Content ─");
    console.types(BACKSPACE).sees("[2 Groups]");
}

#[test]
fn a_folder_is_granted_and_taken_out_where_one_looks() {
    let project = Project::demo();
    let (before, mut console) = (project.image(), small_console(&project, "--as admin"));
    console
        .types(":news-authors\ro")
        .sees("news-authors: Can edit")
        .types("/documents/sports\r");
    console
        .sees("news-authors: No access")
        .types("d")
        .sees("no permission gives news-authors access to this folder");
    console
        .types("a\rauthor\r\r")
        .sees("Not saved yet")
        .sees("/content/documents/sports")
        .types("\r");
    shows(console.sees("Saved:"), "documents/sports", "can edit");
    console.types("d").sees("Not saved yet").types("\r");
    shows(console.sees("Saved:"), "documents/sports", "no access");
    console
        .types("uu")
        .sees("Undone")
        .sees("news-authors: No access");
    console.types("u").sees("nothing to undo");
    assert_eq!(project.image(), before);
}

#[test]
fn it_follows_the_disk_and_marks_what_only_a_rule_names() {
    let project = Project::demo();
    project.edit("folder grant /content/documents/payroll --group auditors --role readonly");
    let mut console = small_console(&project, "--as auditor");
    shows(
        console.types(":auditors\ro"),
        "payroll (not found)",
        "can view",
    )
    .sees("A rule names this folder");
    project.write(
        &format!("{CONTENT}/payroll.yaml"),
        "/content/documents/payroll:\n  jcr:primaryType: hippostd:folder\n",
    );
    shows(&mut console, "payroll", "can view").sees("payroll.yaml:1");
}

#[test]
fn it_answers_for_the_people_on_the_server() {
    let project = Project::demo();
    let export = "/news-authors:\n  jcr:primaryType: hipposys:group\n  hipposys:members: [intern]\n  hipposys:userroles: [acme.news.author]\n";
    project.write("../group.yaml", export).write(
        "../user.yaml",
        "/intern:\n  jcr:primaryType: hipposys:user\n",
    );
    let folder = project.folder.path().display();
    let mut console = small_console(
        &project,
        &format!("--as admin --server {folder}/group.yaml --server {folder}/user.yaml"),
    );
    shows(
        console.types(":intern\ro").sees("Viewing as user intern"),
        "news",
        "can edit",
    );
}

#[test]
fn it_is_locked_with_permissions_and_names_nobody_from_a_locked_screen() {
    let project = Project::demo();
    let mut console = small_console(&project, "--as news-editor");
    console
        .types("7")
        .sees("Content (locked)")
        .sees("xm.security.viewer")
        .types("o")
        .sees("! the Permissions screen needs");
    assert!(!console.look(|seen| String::from_utf8_lossy(&seen.bytes).contains("sports")));
    let gates = "~/frontend/cms/cms-admin/users: {h:userrole: xm.system.admin}";
    project.write(&format!("{DEMO_SOURCES}/gates.yaml"), source(gates));
    let mut console = project.console("--as auditor");
    console
        .types("7")
        .sees("▾ documents")
        .types("v")
        .sees("3 users")
        .types("qolive")
        .sees("Nothing matches");
    assert!(!console.look(|seen| String::from_utf8_lossy(&seen.bytes).contains("liveuser")));
}
