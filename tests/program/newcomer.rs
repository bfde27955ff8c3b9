//! What someone at a help desk is told on the way, so that they need no manual.

use crate::support::pty::Pty;
use crate::support::{DEMO_SOURCES, Project, Run, program};

const PRODUCTION: &str = "--demo --env production --as helpdesk";

fn on_production(arguments: &str) -> Run {
    Run::of(program(&format!("{PRODUCTION} {arguments}")), "")
}

fn small_console(project: &Project, arguments: &str) -> Pty {
    let mut console = project.console_with(arguments, &[], (80, 24));
    console.sees("q quit");
    console
}

#[test]
fn idle_system_users_are_pointed_out_and_notes_name_only_those_who_match() {
    on_production("user list --where 'idle:90d is:active'")
        .says("former-editor")
        .says("liveuser")
        .says("Add -is:system to hide them")
        .never_says("Counted as inactive");
    on_production("user list --where 'idle:90d -is:system'")
        .never_says("liveuser")
        .never_says("to hide them");
    on_production("user list --where 'former is:active'").says("server now: 1 user (contractor)");
}

#[test]
fn pending_starts_with_one_line_for_each_change() {
    on_production("pending")
        .says("User contractor will be deactivated.\nUserrole acme.news.editor will get the userrole xm.channel.viewer.\n")
        .says("will be able to open the Experience Manager menu")
        .says("channel-viewer in domain hstconfig");
}

#[test]
fn an_advised_command_repeats_the_server_of_this_run() {
    on_production("can news-author publish news")
        .says("xmadmin user join news-author weekend-desk --env production")
        .says("weekend-desk: Publish the news at weekends");
    on_production("user create clerk --like news-author --dry-run")
        .says("`xmadmin user passwd clerk --env production`");
}

#[test]
fn the_console_names_keys_and_says_where_a_change_is_and_what_undo_would_do() {
    let project = Project::demo();
    let mut console = small_console(&project, "--as helpdesk");
    console
        .sees("6 (System)")
        .sees("frontend-system-user")
        .sees("news-authors")
        .types("/news-author\rN")
        .sees("optional")
        .types("clerk\r")
        .sees("key p.");
    assert!(!console.screen().contains("in the console"));
    console
        .types("\r")
        .sees("commit it")
        .types("2")
        .sees("u undo: Create user clerk");
}

#[test]
fn the_editor_is_offered_while_the_yaml_is_broken() {
    let project = Project::demo();
    project.write(&format!("{DEMO_SOURCES}/broken.yaml"), "definitions: [\n");
    let environment = [("VISUAL", "no-such-editor")];
    project
        .console_with("--as admin", &environment, (120, 40))
        .sees("q quit")
        .types("2/auditors\ri")
        .sees("no-such-editor cannot be started");
}

#[test]
fn the_server_now_starts_with_what_is_true_today() {
    on_production("user show news-editor --now").says("Today: can log in");
}
