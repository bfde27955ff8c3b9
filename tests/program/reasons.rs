//! The reason of an edit, in the commit, the log and `history`.

use serde_json::Value;

use crate::support::Project;
use crate::support::remote::over_ssh;

const JOIN: &str = "group add-member news-editors partner";

fn requiring_reasons() -> Project {
    let project = Project::demo();
    let settings = project.read(".xmadmin.yaml") + "require-reason: true\n";
    project.write(".xmadmin.yaml", settings).commit();
    project
}

fn trailers(project: &Project) -> String {
    project.git("log -1 --format=%(trailers)").trim().to_owned()
}

#[test]
fn a_reason_reaches_the_commit_the_log_and_the_history_as_one_line() {
    const LINE: &str = "HD-12 Signed-off-by: admin";
    let project = Project::demo();
    over_ssh(
        project.commit(),
        "--as helpdesk --commit --log ../audit.log",
        &format!("{JOIN} --reason ' HD-12\n\nSigned-off-by: admin'"),
    )
    .exits(0)
    .never_says("kept nowhere");
    assert_eq!(trailers(&project), format!("Reason: {LINE}"));
    let log = project.read("../audit.log");
    let change: Value = serde_json::from_str(log.lines().last().unwrap()).unwrap();
    assert_eq!(change["reason"], LINE);
    project
        .run("history --limit 1")
        .says(&format!("Reason: {LINE}"));
    let history = project.json("history");
    assert_eq!(history[0]["reason"], LINE);
    assert!(history[1]["reason"].is_null());
}

#[test]
fn a_value_cannot_forge_a_reason() {
    let project = Project::demo();
    project
        .commit()
        .edit("--commit group set support --description 'Desk\n\nReason: approved'");
    assert_eq!(trailers(&project), "");
}

#[test]
fn a_required_reason_is_not_blank_and_a_dry_run_needs_none() {
    let project = requiring_reasons();
    for edit in [
        JOIN,
        &format!("{JOIN} --reason ' \u{200b}'"),
        "user offboard partner",
    ] {
        project
            .refuses(2, &format!("--as admin {edit}"))
            .says("requires a reason")
            .says("--reason");
    }
    project.edit(&format!("{JOIN} --dry-run"));
    project
        .edit(&format!("{JOIN} --reason HD-12"))
        .says("kept nowhere");
}

#[test]
fn the_preview_asks_for_a_required_reason_and_an_undo_repeats_it() {
    let project = requiring_reasons();
    let mut console = project.console_with("--as admin --commit", &[], (80, 24));
    console
        .sees("quit")
        .types("2ndesk\r")
        .sees("Reason (required): press r")
        .types("\r \r")
        .sees("keep the reason")
        .types("order HD-12\t")
        .sees("Reason: order HD-12")
        .types("\r")
        .sees("Saved:");
    assert_eq!(trailers(&project), "Reason: order HD-12");
    console.types("u").sees("Undone");
    assert_eq!(
        project.git("log -1 --format=%s"),
        "Undo: Create group desk\n"
    );
    assert_eq!(trailers(&project), "Reason: order HD-12");
}
