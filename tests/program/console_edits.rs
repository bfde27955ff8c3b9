//! The console's edits that ask for more than a preview.

use crate::support::Project;

#[test]
fn a_system_flag_of_the_project_is_passed_after_a_confirmation_and_cleared_in_the_form() {
    let project = Project::with("~/groups/locked: {jcr:primaryType: h:group, h:system: true}");
    let (before, mut console) = (project.image(), project.console("--as admin"));
    console.types("2/locked\ra").sees("Add members").types("grant\rxm.report.user\r").sees("flagged system at");
    console.types("\r").sees("This changes 1 system item").types("\r").sees("Not written yet");
    assert_eq!(project.image(), before);
    console.types("\r").sees("This changes 1 system item").types("yes\r").sees("Written:");
    assert_eq!(project.list("~/groups/locked", "userroles"), "xm.report.user");
    console.types("u").sees("Undone");
    assert_eq!(project.image(), before);
    console.types("e").sees("System").types("\t \r").sees("Clear the system flag").types("\r").sees("Written:");
    assert!(project.node("~/groups/locked")["hipposys:system"].is_null());
}

#[test]
fn the_preview_adds_the_twin_of_a_name_that_does_not_bind() {
    let project = Project::with("~/groups/night desk: {jcr:primaryType: h:group}");
    project.edit("domain create a-desk --path /content --role author --group editor");
    let mut console = project.console("--as admin");
    console.types("4/a-desk\ra").sees("Add an authrole").types("authrole\r").sees("New authrole");
    console.types("readonly\r").types("\tnight desk\r").types("\r").sees("Press t to");
    console.types("t").sees(", night_x0020_desk]").types("\r").sees("Written:");
    assert_eq!(project.list("~/domains/a-desk/readonly", "groups"), "night desk night_x0020_desk");
}
