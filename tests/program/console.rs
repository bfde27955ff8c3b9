//! The console, by keyboard.

use crate::support::pty::Pty;
use crate::support::{DEMO_SOURCES, Project, names, source};

const ESC: &str = "\x1b";
const BACKSPACE: &str = "\x7f";
const DOWN: &str = "\x1b[B";

fn confirm(console: &mut Pty) -> &mut Pty {
    console.sees("Not saved yet").types("\r").sees("Saved:")
}

#[test]
fn an_administrator_grants_a_userrole_and_undoes_and_redoes_it() {
    let project = Project::demo();
    let (before, file) = (
        project.image(),
        format!("{DEMO_SOURCES}/groups/auditors.yaml"),
    );
    let granted = project
        .read(&file)
        .replace("xm.security.viewer]", "xm.security.viewer, xm.report.user]");
    let mut console = project.console("");
    console
        .sees("edits users, groups")
        .types("helpdesk\r")
        .sees("[1 Users]");
    console
        .types("2/auditors\ra")
        .sees("Add members")
        .types("grant\rxm.report.user\r")
        .sees("to open the Reports menu");
    assert_eq!(project.image(), before);
    confirm(&mut console);
    assert_eq!(project.read(&file), granted);
    console.types("u").sees("Undone");
    assert_eq!(project.image(), before);
    console.types("\x12").sees("Redone");
    assert_eq!(project.read(&file), granted);
    project.write(&file, format!("{granted}# mine\n"));
    console
        .types("u")
        .sees("cannot undo")
        .sees("auditors.yaml has")
        .types("q");
    assert!(console.exit_code() == 0 && project.read(&file).ends_with("# mine\n"));
}

#[test]
fn a_viewer_is_offered_no_edit_and_is_told_what_each_would_need() {
    let project = Project::demo();
    let (before, mut console) = (project.image(), project.console("--as auditor"));
    assert!(!console.screen().contains("a add"));
    for (keys, needs) in [
        ("2a", "groups needs xm.security.user-admin"),
        ("1d", "users needs xm.security.user-admin"),
        ("3n", "xm.security.application-admin"),
        ("6", "needs xm.system.admin"),
    ] {
        console.types(keys).sees(needs);
    }
    console.types("2:rename").sees("> rename");
    assert!(!console.screen().contains("Rename"));
    assert_eq!(project.image(), before);
}

#[test]
fn a_locked_panel_shows_its_data_nowhere() {
    let project = Project::demo();
    let mut console = project.console("--as news-editor");
    console
        .sees("needs xm.security.viewer")
        .sees("acme.news.editor")
        .types(":helpdesk")
        .sees("Nothing matches");
    project.write(
        &format!("{DEMO_SOURCES}/gates.yaml"),
        source("~/frontend/cms/cms-admin/users: {h:userrole: xm.system.admin}"),
    );
    let mut console = project.console("--as auditor");
    console
        .sees("[2 Groups]")
        .types("/support\rljl")
        .sees("Members");
    console
        .types("3/user-admin\rljjjl")
        .sees("support")
        .types("5")
        .sees("needs xm.system.admin");
    console.types(":helpd").sees("Nothing matches");
    assert!(!console.look(|seen| String::from_utf8_lossy(&seen.bytes).contains("helpdesk")));
}

#[test]
fn references_are_followed_and_retraced_and_chains_have_their_places() {
    let project = Project::demo();
    let mut console = project.console("--as auditor");
    console
        .types("/helpdesk\rljjljjlj")
        .sees("Comes from")
        .sees("group support")
        .sees("groups/support.yaml:10");
    console
        .types("\r")
        .sees("[3 Userroles]")
        .sees("Opens the security screens")
        .types("y")
        .sees("Copied xm.security.viewer");
    assert!(console.look(|seen| {
        String::from_utf8_lossy(&seen.bytes).contains("\x1b]52;c;eG0uc2VjdXJpdHkudmlld2Vy")
    }));
    console
        .types(BACKSPACE)
        .sees("[1 Users]")
        .sees("Comes from")
        .types(ESC)
        .sees("Users (18)");
    console
        .types(":news-images\r")
        .sees("[4 Permissions]")
        .sees("at or below /content/gallery/news");
    console
        .types("?")
        .sees("Explain why this user")
        .types(ESC)
        .sees("q quit");
}

#[test]
fn the_questions_have_their_place() {
    let project = Project::demo();
    project.commit().edit("group add-member editor partner");
    let mut console = project.console("--as admin");
    console.types("/news-author\r");
    for (keys, answer) in [
        ("wxm.report.user\r", "These groups would give it"),
        ("Wacme.site.viewer\r", "in group news-editors"),
        ("F", "needs xm.form.user"),
        ("=news-editor\r", "acme.news.editor"),
        ("m", "xm.default-user.system-admin"),
    ] {
        console.types(keys).sees(answer).types("q").sees("q quit");
    }
    console
        .types("x/news\r")
        .sees("At /content/documents/news, user news-author can edit")
        .types("q")
        .sees("next field")
        .types(ESC)
        .sees("q quit");
    console
        .types("D\r")
        .sees("user partner")
        .types("q")
        .sees("enter compare")
        .types(ESC)
        .sees("q quit");
    console
        .types("6")
        .sees("built in")
        .sees("enterprise (default)")
        .types(":listed users\r")
        .sees("Copied 18 users");
}

#[test]
fn a_user_is_made_edited_cloned_renamed_and_deleted_through_forms() {
    let project = Project::demo();
    let (before, mut console) = (project.image(), project.console("--as admin"));
    console
        .types("nclerk\tFiling\t\t\tnews-authors\r\t\tTr0ub4dor!x\tother\r")
        .sees("passwords differ")
        .sees("***********");
    confirm(console.types("\x15Tr0ub4dor!x\r")).types("e\tClerk\r");
    confirm(&mut console).types("c\x15twin\r");
    confirm(&mut console).types("r-2\r");
    confirm(&mut console)
        .types("pweak\rweak\r")
        .sees("at least 8")
        .types(ESC)
        .sees("q quit");
    assert_eq!(
        project.list("~/groups/news-authors", "members"),
        "news-author clerk twin-2"
    );
    assert_eq!(project.node("~/users/clerk")["hipposys:lastname"], "Clerk");
    assert!(project.node("~/users/twin-2")["hipposys:lastname"].is_null());
    confirm(console.types("d"))
        .types("uuuuu")
        .sees("Undone: Create user clerk");
    assert!(
        project.image() == before
            && !console.look(|seen| String::from_utf8_lossy(&seen.bytes).contains("Tr0ub"))
    );
}

#[test]
fn a_domain_is_made_in_one_form_and_refined_in_others() {
    let project = Project::demo();
    let mut console = project.console("--as architect");
    confirm(console.types("4n\rjobs\r/content/documents/jobs\reditor\r\tnews-editors\r\r"));
    confirm(console.types("ljlja\x1b[D\thippostd:state\tdraft\t\t \r"));
    confirm(console.types("e\t\t\x15published\r"))
        .types(":jobs\ra\r")
        .sees("New authrole");
    confirm(console.types("\rreadonly\r\t\tacme.site.viewer\r\r"));
    let domain = project.json("domain show jobs");
    assert_eq!(
        domain["rules"][0]["condition"],
        "at or below /content/documents/jobs and hippostd:state is set and is not published"
    );
    assert_eq!(names(&domain["authroles"]), ["editor", "readonly"]);
}

#[test]
fn marked_rows_change_as_one() {
    let project = Project::demo();
    let (before, mut console) = (project.image(), project.console("--as admin"));
    confirm(
        console
            .types("/news\r  ")
            .sees("2 marked")
            .types("agroups\reditor\r"),
    );
    assert_eq!(
        project.list("~/groups/editor", "members"),
        "news-author news-editor"
    );
    confirm(console.types("*t"));
    assert_eq!(
        ["news-author", "news-editor"]
            .map(|user| project.node(&format!("~/users/{user}"))["hipposys:active"].take()),
        [false; 2]
    );
    console.types("uu").sees("Undone: Add");
    assert_eq!(project.image(), before);
}

#[test]
fn the_preview_switches_module_and_category_and_an_unlisted_name_takes_a_step_of_its_own() {
    let project = Project::demo();
    let mut console = project.console("--as admin");
    console
        .types("2/support\ra\rfrom-ldap\r")
        .sees("use the name as typed")
        .types(DOWN)
        .types("\r")
        .sees("no user from-ldap here");
    confirm(console.types("mdevel\r").sees("does not ship"));
    assert!(project.has("repository-data/development/src/main/resources/hcm-config/configuration/groups/support.yaml"));
    confirm(
        console
            .types("ljjljd")
            .sees("A release alone will skip")
            .types("c")
            .sees("the YAML overwrites"),
    );
    assert!(
        project
            .read(&format!("{DEMO_SOURCES}/groups/support.yaml"))
            .contains(".meta:category: config")
    );
}

#[test]
fn a_finding_leads_to_its_item_and_offers_its_fix() {
    let project = Project::demo();
    let mut console = project.console("--as architect");
    console
        .sees("5 Problems (1)")
        .types("5\r")
        .sees("readwrite on news-images")
        .types(BACKSPACE)
        .sees("f fix");
    confirm(console.types("f")).sees("No problems found");
    assert_eq!(
        project.list("~/domains/news-images/readwrite", "groups"),
        "news-editors news-authors"
    );
}

#[test]
fn a_file_that_changes_under_a_preview_is_not_overwritten() {
    let project = Project::demo();
    let (file, mut console) = (
        format!("{DEMO_SOURCES}/groups/auditors.yaml"),
        project.console("--as admin"),
    );
    console
        .types("2/auditors\ra\rpartner\r")
        .sees("Not saved yet");
    let theirs = project
        .read(&file)
        .replace("[auditor]", "[auditor, contractor] # pulled");
    project.write(&file, &theirs);
    console
        .types("\r")
        .sees("planned again")
        .types("d")
        .sees("[auditor, contractor, partner] # pulled");
    assert_eq!(project.read(&file), theirs);
    confirm(&mut console);
    assert_eq!(
        project.list("~/groups/auditors", "members"),
        "auditor contractor partner"
    );
}

#[test]
fn two_consoles_see_each_other_and_keep_their_place() {
    let project = Project::demo();
    let [mut first, mut second] =
        ["--as admin", "--as helpdesk"].map(|viewer| project.console(viewer));
    second.types(":support\rljlj").sees("Help Desk");
    confirm(first.types("2naaa\r"));
    confirm(first.types(":support\ra\rauditor\r"));
    second
        .sees("Groups (11)")
        .sees("Members (2)")
        .sees("╭ helpdesk");
}

#[test]
fn a_broken_source_leaves_the_rest_browsable_and_read_only_until_it_is_mended() {
    let project = Project::demo();
    let file = format!("{DEMO_SOURCES}/groups/broken.yaml");
    project.write(&file, source("~/groups/broken:\n  h:members: [a"));
    let mut console = project.console("--as admin");
    console
        .sees("broken.yaml:4:")
        .sees("admin: read-only")
        .types("2")
        .sees("news-editors")
        .types("5")
        .sees("invalid YAML");
    assert!(!console.screen().contains("a add"));
    std::fs::remove_file(project.root.join(file)).unwrap();
    console.sees("admin: edits everything");
}

#[test]
fn the_palette_finds_commands_that_belong_on_another_screen() {
    let project = Project::demo();
    let mut console = project.console("--as helpdesk");
    console
        .types("3:password\r")
        .sees("Move to a user to set a password");
    console.types(":new user\r").sees("First name");
}

#[test]
fn a_user_who_outranks_the_viewer_is_offered_for_no_change() {
    let project = Project::demo();
    let mut console = project.console("--as helpdesk");
    console
        .sees("╭ admin")
        .types("p")
        .sees("! user admin cannot be changed: the user has");
    assert!(!console.screen().contains("d delete"));
    console
        .types("j")
        .sees("╭ architect")
        .types("j")
        .sees("d delete");
}

#[test]
fn what_was_said_of_a_fault_goes_when_it_is_mended() {
    let project = Project::demo();
    let mut console = project.console("--as admin");
    project.write(".xmadmin.yaml", "without: [nothing]\n");
    console.sees("there is no module nothing");
    project.write(".xmadmin.yaml", "");
    console.wait_until("the message to go", |seen| {
        !seen
            .emulator
            .screen()
            .contents()
            .contains("no module nothing")
    });
}

#[test]
fn long_names_widen_the_list_and_lose_their_middle_only_when_no_width_is_left() {
    let project = Project::demo();
    for job in ["authors", "editors"] {
        project.edit(&format!(
            "group create a-publication-system-of-the-second-site-type-{job}"
        ));
    }
    let mut console = project.console("--as auditor");
    let whole = "▸ a-publication-system-of-the-second-site-type-editors";
    console.types("2").sees(whole);
    console.resize(80, 24);
    console
        .types("/second")
        .sees("(2 of")
        .sees(whole)
        .sees("0 members");
    console.resize(59, 24);
    console
        .sees("▸ a-publication-…he-second-site-type-authors  0 members")
        .sees("▸ a-publication-…he-second-site-type-editors  0 members");
}

#[test]
fn the_problems_tab_and_its_pane_count_alike() {
    let project = Project::demo();
    project.edit("userrole create acme.unheld");
    project
        .console("--as auditor")
        .types("5")
        .sees("[5 Problems (1)]")
        .sees("╭ Problems (1) and ");
}

#[test]
fn an_empty_section_says_how_to_fill_it_to_those_who_may() {
    let project = Project::with("~/groups/admin: {h:members: [admin]}");
    let mut console = project.console("--as admin");
    console
        .types(":webmaster\r")
        .sees("Members (0)")
        .sees("none; press a to add");
    console
        .types("3G")
        .sees("╭ Project's own")
        .sees("none; press a to add")
        .types("a")
        .sees("New userrole");
    let project = Project::demo();
    let mut console = project.console("--as auditor");
    assert!(
        !console
            .types(":webmaster\r")
            .sees("Members (0)")
            .screen()
            .contains("press a")
    );
}
