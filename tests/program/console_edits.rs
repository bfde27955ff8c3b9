//! The console's edits that ask for more than a preview.

use crate::support::Project;

#[test]
fn a_system_flag_of_the_project_is_passed_after_a_confirmation_and_cleared_in_the_form() {
    let project = Project::with("~/groups/locked: {jcr:primaryType: h:group, h:system: true}");
    let (before, mut console) = (project.image(), project.console("--as admin"));
    console
        .types("2/locked\ra")
        .sees("Add members")
        .types("grant\rxm.report.user\r")
        .sees("marked as a system");
    console
        .types("\r")
        .sees("This changes 1 system item")
        .types("\r")
        .sees("Not saved yet");
    assert_eq!(project.image(), before);
    console
        .types("\r")
        .sees("This changes 1 system item")
        .types("yes\r")
        .sees("Saved:");
    assert_eq!(
        project.list("~/groups/locked", "userroles"),
        "xm.report.user"
    );
    console.types("u").sees("Undone");
    assert_eq!(project.image(), before);
    console
        .types("e")
        .sees("System")
        .types("\t \r")
        .sees("Clear the system flag")
        .types("\r")
        .sees("Saved:");
    assert!(project.node("~/groups/locked")["hipposys:system"].is_null());
}

#[test]
fn the_preview_adds_the_twin_of_a_name_that_does_not_bind() {
    let project = Project::with("~/groups/night desk: {jcr:primaryType: h:group}");
    project.edit("domain create a-desk --path /content --role author --group editor");
    let mut console = project.console("--as admin");
    console
        .types("4/a-desk\ra")
        .sees("Add an authrole")
        .types("authrole\r")
        .sees("New authrole");
    console
        .types("readonly\r")
        .types("\tnight desk\r")
        .types("\r")
        .sees("Press t to");
    console
        .types("td")
        .sees(", night_x0020_desk]")
        .types("\r")
        .sees("Saved:");
    assert_eq!(
        project.list("~/domains/a-desk/readonly", "groups"),
        "night desk night_x0020_desk"
    );
}

#[test]
fn a_team_is_cloned_from_its_group_and_deleted_from_the_palette() {
    let project = Project::demo();
    let (before, mut console) = (project.image(), project.console("--as admin"));
    console
        .types("2/auditors\rT")
        .sees("Move to a team's group");
    console
        .types("/\x15news-editors\r")
        .sees("T team")
        .types("T")
        .sees("Team news")
        .types("clone\r")
        .sees("New name");
    console
        .types("sports\r")
        .sees("sports-authors, sports-editors")
        .types("\r")
        .sees("Saved: Clone team news as sports");
    assert_eq!(project.list("~/groups/sports-editors", "members"), "");
    console
        .types("1:team delete\r")
        .sees("Which team?")
        .types("sports\r")
        .sees("Delete team sports");
    console.types("\r").sees("Saved: Delete team sports");
    assert!(project.image() == before);
}

#[test]
fn a_viewer_is_only_shown_a_team() {
    let project = Project::demo();
    let mut console = project.console("--as auditor");
    console
        .types("2/news-editors\rT")
        .sees("Named in other domains");
}
