//! Snapshots of every screen, dialog and kind of preview, at 80x24 on the demo project.
//!
//! They are in `snapshots/`. After a change of wording or layout,
//! `INSTA_UPDATE=always cargo test --lib tui` writes them again, and `git diff` shows what changed.

mod can;
mod spreadsheets;

use std::path::Path;

use crossterm::event::{KeyCode, KeyEvent, KeyModifiers};
use ratatui::Terminal;
use ratatui::backend::TestBackend;
use ratatui::style::Modifier;

use super::console::Console;
use super::dialogs::{Dialog, Pager};
use super::draw;
use crate::model::ItemKind;
use crate::output;
use crate::process::TerminalAbilities;
use crate::session::{DemoProject, ProjectOptions, ServerOptions, Session, SessionOptions};

const SOURCES: &str = "repository-data/application/src/main/resources/hcm-config/configuration";

/// A console without a terminal or threads.
struct TestConsole {
    console: Console,
    terminal: Terminal<TestBackend>,
    demo: DemoProject,
}

fn demo() -> DemoProject {
    DemoProject::unpack().unwrap()
}

/// The demo with one more source, whose nodes are given as indented YAML.
fn demo_with(nodes: &str) -> DemoProject {
    let demo = demo();
    let file = demo.root().join(SOURCES).join("extra.yaml");
    std::fs::write(file, format!("definitions:\n  config:\n{nodes}")).unwrap();
    demo
}

fn demo_with_history() -> DemoProject {
    let demo = demo();
    demo.start_history();
    demo
}

fn open_session(demo: &DemoProject, options: SessionOptions) -> Session {
    let project = ProjectOptions {
        path: Some(demo.root()),
        ..ProjectOptions::default()
    };
    let mut session = Session::open(project, options).unwrap();
    session.read_server(ServerOptions::default()).unwrap();
    session
}

fn console_on(demo: DemoProject, viewer: &str) -> TestConsole {
    let mut session = open_session(&demo, SessionOptions::default());
    session.sign_in(viewer).unwrap();
    TestConsole::new(demo, session)
}

fn console_as(viewer: &str) -> TestConsole {
    console_on(demo(), viewer)
}

fn admin() -> TestConsole {
    console_as("admin")
}

impl TestConsole {
    fn new(demo: DemoProject, session: Session) -> Self {
        let abilities = TerminalAbilities {
            colour: true,
            ascii_only: false,
        };
        let mut console = Self {
            console: Console::new(session, abilities),
            terminal: Terminal::new(TestBackend::new(80, 24)).unwrap(),
            demo,
        };
        console.finish_work_and_draw();
        console
    }

    fn finish_work_and_draw(&mut self) {
        for job in self.console.state.take_due_jobs() {
            self.console.state.finish_job(job());
        }
        while let Some(pager) = self.console.filling_pager() {
            pager.take_new_parts();
            std::thread::yield_now();
        }
        let console = &mut self.console;
        let frame = self
            .terminal
            .draw(|frame| _ = draw::frame(frame.buffer_mut(), console));
        frame.unwrap();
    }

    /// `\r` is Enter, `\t` is Tab, `\x1b` is Esc, and `\x15` is Ctrl-U, which empties a field.
    fn types(&mut self, keys: &str) -> &mut Self {
        for character in keys.chars() {
            self.console.press(match character {
                '\r' => KeyCode::Enter.into(),
                '\t' => KeyCode::Tab.into(),
                '\x1b' => KeyCode::Esc.into(),
                '\x15' => KeyEvent::new(KeyCode::Char('u'), KeyModifiers::CONTROL),
                letter => KeyCode::Char(letter).into(),
            });
            self.finish_work_and_draw();
        }
        self
    }

    /// The frame, with what differs from run to run written over. The cursor is a colour, so its row
    /// is pointed out in the margin.
    fn screen(&self) -> String {
        let buffer = self.terminal.backend().buffer();
        let mut screen = String::new();
        for row in buffer.content.chunks(buffer.area.width.into()) {
            let text: String = row.iter().map(|cell| cell.symbol()).collect();
            let reversed = Modifier::REVERSED;
            let has_cursor = row.iter().any(|cell| cell.modifier.contains(reversed));
            screen += text.trim_end();
            screen += if has_cursor { " <\n" } else { "\n" };
        }
        mask(
            &screen,
            r"\d{8}-\d{6}-[0-9a-f]{4}|\b[0-9a-f]{7,}\b|\d{4}-\d\d-\d\d( \d\d:\d\d)?",
        )
    }

    /// Compares the frame with its snapshot. The text guards against a snapshot of the wrong thing.
    #[track_caller]
    fn shows(&mut self, snapshot: &str, text: &str) -> &mut Self {
        let screen = self.screen();
        assert!(
            screen.contains(text),
            "{snapshot} lacks {text:?}:\n{screen}"
        );
        insta::with_settings!({ prepend_module_to_snapshot => false, omit_expression => true }, {
            insta::assert_snapshot!(snapshot, screen);
        });
        self
    }

    /// Also closes the preview, and the dialogs that led to it.
    #[track_caller]
    fn previews(&mut self, snapshot: &str) -> &mut Self {
        self.shows(&format!("preview_{snapshot}"), "Not saved yet");
        self.close_dialogs()
    }

    fn close_dialogs(&mut self) -> &mut Self {
        self.console.dialogs.clear();
        self
    }
}

/// Keeps the length, so that the borders stay straight.
fn mask(screen: &str, pattern: &str) -> String {
    let hashes = |found: &regex::Captures<'_>| "#".repeat(found[0].len());
    let pattern = regex::Regex::new(pattern).unwrap();
    pattern.replace_all(screen, hashes).into_owned()
}

#[test]
fn joiner_mover_and_leaver() {
    let mut console = console_as("helpdesk");
    console
        .types(":news-editor\rN")
        .shows("form_joiner", "Access like");
    console.types("sports-editor\r").previews("joiner");
    console.types("M").shows("form_mover", "Move news-editor");
    console.types("\rauthor\r\r").previews("mover");
    console.types("O").previews("leaver");
}

#[test]
fn screens() {
    let mut console = admin();
    console.shows("screen_users", "[1 Users]");
    console
        .types(":news-editor\rljjlj")
        .shows("screen_users_unfolded", "Comes from");
    console.types("2").shows("screen_groups", "[2 Groups]");
    console
        .types("/news")
        .shows("screen_groups_filtered", "enter done");
    console
        .types("\r  ")
        .shows("screen_groups_marked", "2 marked");
    console
        .types("3")
        .shows("screen_userroles", "[3 Userroles]");
    console
        .types("4")
        .shows("screen_permissions", "[4 Permissions]");
    console
        .types(":news-images\rljlj")
        .shows("screen_permissions_rule", "Rule of domain");
    console.types("5").shows("screen_problems", "[5 Problems");
    console
        .types("6/application\rlj")
        .shows("screen_system_file", "[6 System]");
    console
        .types("k")
        .shows("screen_system_module", "[6 System]");
    console.types("7").shows("screen_content", "[7 Content]");
    console
        .types("onews-authors\rjj")
        .shows("screen_content_for_a_group", "Viewing as group");
}

#[test]
fn screens_with_restrictions() {
    console_as("auditor").shows("screen_for_a_reader", "reads only");
    console_as("auditor")
        .types("d")
        .shows("screen_with_a_refusal", "user-admin");
    console_as("news-editor").shows("screen_locked", "(locked)");

    let mut console = admin();
    let broken = console.demo.root().join(SOURCES).join("groups/broken.yaml");
    let text = "definitions:\n  config:\n    /hippo:configuration/hippo:groups/broken: [a\n";
    std::fs::write(broken, text).unwrap();
    console.console.reload();
    console
        .types("5")
        .shows("screen_with_a_broken_source", "Read-only");
}

#[test]
fn signing_in() {
    let local = demo();
    let session = open_session(&local, SessionOptions::default());
    TestConsole::new(local, session).shows("picker_of_viewers", "Open acme as");

    let remote = demo();
    let over_ssh = SessionOptions {
        remote: true,
        ..SessionOptions::default()
    };
    let session = open_session(&remote, over_ssh);
    let mut console = TestConsole::new(remote, session);
    console
        .types("helpdesk\rSample#2024")
        .shows("form_sign_in", "Sign in");
    console
        .types("\rP")
        .shows("form_own_password", "Change my password");
}

#[test]
fn pickers() {
    let mut console = admin();
    for (keys, snapshot, text) in [
        (":", "palette", "Commands and items"),
        (":news", "palette_narrowed", "news-editors"),
        (":news-editors\ra", "what_to_add", "Add to group"),
        ("a\r\t\t", "names_to_add", "2 marked"),
        ("a\rfrom-ldap", "name_as_typed", "as typed"),
        ("a\rpartner\rm", "module", "Save in which module?"),
        ("=", "item_to_compare", "Compare news-editors with"),
        ("w", "userrole_to_explain", "Explain which"),
        ("T", "team_verbs", "Team news"),
        ("1:team show\r", "team", "Which team?"),
        ("n\t\t\t\t ", "names_for_a_field", "Groups"),
        ("4n", "what_to_create", "New role"),
        ("7o", "principal", "View the folders as"),
        ("/documents/news\r\r", "authrole_at_a_folder", "Go to"),
        ("d", "domain_to_take_out_of", "from which domain?"),
        ("E", "level_to_expect", "Add a test that nobody else"),
    ] {
        console
            .types(keys)
            .shows(&format!("picker_{snapshot}"), text);
        console.close_dialogs();
    }
}

#[test]
fn forms() {
    let mut console = admin();
    for (keys, snapshot, text) in [
        (":new user\r", "new_user", "New user"),
        (":new group\r\r", "new_group_with_an_error", "is required"),
        (":new userrole\r", "new_userrole", "New userrole"),
        (":new role\r", "new_role", "New role"),
        (":new domain\r", "new_domain", "New domain"),
        (":news-editor\re", "edit_user", "Edit user"),
        ("p", "password", "Set the password of"),
        ("r", "rename", "Rename user"),
        ("c", "clone", "Clone user"),
        ("x", "access", "Access at a path"),
        ("D", "diff", "What changed?"),
        (":drift\r", "drift", "Compare the YAML with"),
        (":news-editors\re", "edit_group", "Edit group"),
        ("Tclone\r", "clone_team", "Clone team"),
        ("Trename\r", "rename_team", "Rename team"),
        (":news-images\raauthrole\r", "new_authrole", "New authrole"),
        ("anodes\r", "new_rule", "New rule"),
        ("ljlja     ", "new_condition", "New condition"),
        ("lje", "edit_condition", "Edit facet"),
        (":news-images\rjhjlje", "edit_authrole", "Edit authrole"),
        ("7a", "grant_folder", "Give a group access"),
    ] {
        console.types(keys).shows(&format!("form_{snapshot}"), text);
        console.close_dialogs();
    }
}

#[test]
fn form_to_delete_a_team_that_another_domain_excludes() {
    let exclusion = "    /hippo:configuration/hippo:domains/content/content-domain/not-news:
      jcr:primaryType: hipposys:facetrule
      hipposys:equals: false
      hipposys:facet: jcr:path
      hipposys:type: Reference
      hipposys:value: /content/documents/news
";
    let mut console = console_on(demo_with(exclusion), "admin");
    console.types(":news-editors\rTdelete\r");
    console.shows("form_delete_team", "Remove exclusions");
}

/// The overview names the project's folder, whose length differs between machines. So its sheet is
/// made here, with another folder.
#[test]
fn system_overview() {
    let mut console = admin();
    console.types("6j");
    let mut information = console.console.state.session.information().unwrap();
    information.root = Path::new("/srv/acme");
    let overview = Pager::new(output::information_overview(&information));
    console.console.dialogs.push(Dialog::Pager(overview));
    console.finish_work_and_draw();
    console.shows("pager_system_overview", "/srv/acme");
}

#[test]
fn pagers() {
    let mut console = console_on(demo_with_history(), "admin");
    let export = console.demo.root().join("editor.yaml");
    let group = "/editor:\n  jcr:primaryType: hipposys:group\n  hipposys:members: [intern]\n";
    std::fs::write(&export, group).unwrap();
    for (keys, snapshot, text) in [
        ("?", "help", "Keys"),
        ("m", "own_userroles", "admin"),
        (":news-editor\rv", "whole_detail", "news-editor"),
        (
            "wacme.site.viewer\r",
            "why",
            "news-editor and acme.site.viewer",
        ),
        ("Wacme.site.viewer\r", "who", "acme.site.viewer"),
        ("F", "features", "news-editor"),
        ("=news-author\r", "compare", "news-author"),
        ("x/news\r", "access", "/content/documents/news"),
        ("H", "history", "news-editor"),
        (":news-editors\rT\r", "team", "news"),
        ("a\rpartner\r\rD\r", "diff", "partner"),
    ] {
        console
            .types(keys)
            .shows(&format!("pager_{snapshot}"), text);
        console.close_dialogs();
    }
    console.types(":drift\r").console.paste("editor.yaml");
    console.types("\r").shows("pager_drift", "intern");
}

#[test]
fn previews_of_users_groups_and_userroles() {
    let mut console = admin();
    console
        .types("nclerk\tFiling\t\t\tnews-authors\r\r")
        .previews("new_user");
    console
        .types(":news-author\re\tWriter\r")
        .previews("edit_user");
    console
        .types("pTr0ub4dor!x\rTr0ub4dor!x\r")
        .previews("password");
    console.types("t").previews("deactivate_user");
    console.types("r-2\r").previews("rename_user");
    console.types("c-2\r").previews("clone_user");
    console.types("d").previews("delete_user");
    console.types("2nreviewers\r").previews("new_group");
    console
        .types(":news-editors\ra\rpartner\r")
        .previews("add_member");
    console
        .types("agrant\rxm.form.user\r")
        .previews("grant_userrole");
    console.types("r-2\r").previews("rename_group");
    console.types("d").previews("delete_group");
    console.types("ljljd").previews("remove_member");
    console
        .types("dM")
        .previews("remove_member_with_a_migration");
    console
        .types("dc")
        .previews("remove_member_declared_as_config");
    console.types("3nacme.reviewer\r").previews("new_userrole");
    console
        .types(":acme.news.editor\rd")
        .previews("delete_userrole");
    console.types("E").previews("expectation");
    console.types("1\x1b/news\r*t").previews("marked_rows");
    console.types("t\r").shows("screen_after_a_write", "Saved:");
}

#[test]
fn previews_of_domains_folders_and_teams() {
    let mut console = admin();
    let new_domain = "4n\rjobs\r/content/documents/jobs\reditor\r\tnews-editors\r\r";
    console.types(new_domain).previews("new_domain");
    console
        .types(":new role\rreviewer\t\tjcr:read\r\r")
        .previews("new_role");
    console
        .types(":news-images\raauthrole\rreadonly\r\tauditors\r\r")
        .previews("new_authrole");
    console
        .types("anodes\r\t/content/gallery/sports\r")
        .previews("new_rule");
    console.types("d").previews("delete_domain");
    console.types("5f").previews("fix");
    console
        .types("7/documents/sports\ranews-authors\r\rauthor\r\r")
        .previews("grant_folder");
    console
        .types("/\x15documents/news\rd\r")
        .previews("take_folder_out");
    console
        .types(":news-editors\rTclone\rsports\r")
        .previews("clone_team");
    console.types("Trename\rpress\r").previews("rename_team");
    console.types("Tdelete\r").previews("delete_team");
}

#[test]
fn previews_that_warn() {
    let nodes = "    /hippo:configuration/hippo:groups/locked:
      jcr:primaryType: hipposys:group
      hipposys:system: true
    /hippo:configuration/hippo:groups/night desk:
      jcr:primaryType: hipposys:group
";
    let mut console = console_on(demo_with(nodes), "admin");
    console.types(":locked\ragrant\rxm.report.user\r");
    console.shows("preview_system_item", "Not saved yet");
    console
        .types("\r")
        .shows("picker_unlock", "This changes 1 system item");
    console.close_dialogs();
    console
        .types(":news-images\raauthrole\rreadonly\r\tnight desk\r\r")
        .previews("unbound_name");

    console.types(":auditors\ra\rpartner\r");
    let file = console
        .demo
        .root()
        .join(SOURCES)
        .join("groups/auditors.yaml");
    let text = std::fs::read_to_string(&file).unwrap();
    std::fs::write(file, text.replace("[auditor]", "[auditor, contractor]")).unwrap();
    console.types("\r").previews("planned_again");
}

#[test]
fn preview_of_a_migration() {
    let mut console = console_on(demo_with_history(), "admin");
    console
        .types(":news-editors\rljljd\r:migrate\r")
        .previews("migrate_all");
}

#[test]
fn the_detail_pane_is_full_before_it_leaves_anything_out() {
    let members: Vec<_> = (0..300).map(|number| format!("clerk-{number}")).collect();
    let nodes = format!(
        "    /hippo:configuration/hippo:groups/clerks:
      jcr:primaryType: hipposys:group
      hipposys:members: [{}]
",
        members.join(", ")
    );
    let mut console = console_on(demo_with(&nodes), "admin");
    console.types(":clerks\rlj");
    for height in [24, 40, 70] {
        console.terminal.backend_mut().resize(120, height);
        console.finish_work_and_draw();
        let screen = console.screen();
        let last_in_view = format!("clerk-{} ", height - 9);
        assert!(screen.contains(&last_in_view), "{screen}");
    }
}

#[test]
fn the_content_screen_lists_no_user_while_users_are_locked() {
    let gate = "    /hippo:configuration/hippo:frontend/cms/cms-admin/users:
      hipposys:userrole: xm.system.admin
";
    for (viewer, sees_users) in [("admin", true), ("auditor", false)] {
        let mut console = console_on(demo_with(gate), viewer);
        let tree = console.types("7").console.state.data.tree().unwrap();
        let users = tree.children(&ItemKind::User.folder());
        assert_eq!(users.iter().any(|user| user.name == "helpdesk"), sees_users);
    }
}

#[test]
fn the_table_of_users_is_filtered_and_sorted() {
    let mut console = console_as("helpdesk");
    console
        .types("/is:")
        .shows("screen_users_with_a_term", "server-only");
    console
        .types("activ\r")
        .shows("screen_users_with_a_wrong_term", "did you mean is:active?");
    console
        .types("\x1b/-is:system\rS")
        .shows("picker_sort", "Sort the users by");
    console
        .types("groups a\r*")
        .shows("screen_users_sorted", "sorted by Groups, A to Z");
}

#[test]
fn filtering_users_by_the_name_of_a_group_suggests_the_term() {
    console_as("helpdesk")
        .types("/news-authors")
        .shows("screen_users_with_a_group_name", "type in:news-authors");
}

#[test]
fn the_footer_says_which_keys_cover_the_marked_rows() {
    console_as("helpdesk")
        .types("/news\r")
        .shows("screen_users_filtered", "* mark all")
        .types("*")
        .shows("screen_users_marked", "a add all marked to group");
}
