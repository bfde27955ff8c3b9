//! Which module, file and definition a change goes to.

use crate::support::{Project, source};

const TEAM: &str = "~/users/shipped: {jcr:primaryType: h:user}\n~/groups/team:\n  jcr:primaryType: h:group\n  h:members: [admin]\n  h:userroles: [xm.report.user]";
const LOCAL: &str = "~/users/local: {jcr:primaryType: h:user}";

fn members(project: &Project, group: &str) -> [String; 2] {
    ["", "--without development"].map(|options| {
        crate::support::names(&project.json(&format!("{options} group show {group}"))["members"])
            .join(" ")
    })
}

#[test]
fn a_name_that_does_not_ship_stays_out_of_production() {
    let project = Project::with(TEAM);
    project
        .define("development", "b", LOCAL)
        .edit("group add-member team local shipped")
        .says("does not ship");
    assert_eq!(
        members(&project, "team"),
        ["admin shipped local", "admin shipped"]
    );
    project.edit("group create other --member local --member shipped");
    assert_eq!(members(&project, "other"), ["shipped local", "shipped"]);
    project.edit("user grant local xm.cms.user");
    assert!(
        project
            .read("development/hcm-config/b.yaml")
            .contains("xm.cms.user")
    );
}

#[test]
fn a_later_development_list_that_would_hide_a_change_is_amended_too() {
    let project = Project::with(TEAM);
    project.define(
        "development",
        "b",
        &format!("{LOCAL}\n~/groups/team:\n  h:members: [local]\n  h:description: mine"),
    );
    let before = project.image();
    project.edit("group add-member team shipped");
    assert_eq!(
        members(&project, "team"),
        ["local shipped", "admin shipped"]
    );
    project.edit("group remove-member team shipped");
    assert_eq!(project.image(), before);
    project
        .edit("group remove-member team admin")
        .says("in production");
    assert_eq!(members(&project, "team"), ["local", ""]);
    project.edit("group set team --description ours");
    assert!(
        project
            .read("application/hcm-config/a.yaml")
            .contains("ours")
            && project
                .read("development/hcm-config/b.yaml")
                .contains("ours")
    );
}

#[test]
fn the_module_can_be_chosen_by_flag_or_by_settings() {
    let project = Project::with(TEAM);
    project
        .module("security", "application")
        .edit("group add-member team shipped --module development")
        .says("does not ship");
    assert_eq!(members(&project, "team"), ["admin shipped", "admin"]);
    project
        .write(".xmadmin.yaml", "default-module: security\n")
        .edit("group create other");
    assert!(project.has("security/hcm-config/configuration/groups/other.yaml"));
    project
        .refuses(
            2,
            "--as admin group add-member other admin --module application",
        )
        .says("does not exist yet");
    project
        .refuses(2, "--as admin group create third --module nowhere")
        .says("The project's modules are application");
    project
        .write(".xmadmin.yaml", "not-shipped: [security]\n")
        .edit("group add-member other admin")
        .says("does not ship");
}

#[test]
fn the_platform_is_changed_by_deltas_that_join_an_existing_definition() {
    let project = Project::with("~/groups/admin:\n  h:description: ours");
    let file = || project.read("application/hcm-config/a.yaml");
    let delta = |operation: &str, value: &str| {
        source(&format!(
            "~/groups/admin:\n  h:description: ours\n  h:userroles:\n    operation: {operation}\n    type: string\n    value: [{value}]"
        ))
    };
    project.edit("group grant admin xm.report.user");
    assert_eq!(file(), delta("add", "xm.report.user"));
    project.edit("group revoke admin xm.repository-browser.user");
    assert_eq!(
        file(),
        delta("override", "xm.default-user.system-admin, xm.report.user")
    );
    project.edit("group revoke admin xm.default-user.system-admin xm.report.user");
    assert_eq!(file(), delta("override", ""));
}

#[test]
fn new_files_differ_in_more_than_letter_case_so_that_macos_can_hold_them() {
    let project = Project::with("");
    let neighbour = "definitions:\n  config:\n    /hippo:configuration/hippo:groups/Équipe:\n      jcr:primaryType: hipposys:group\n";
    project.write("application/hcm-config/groups/Équipe.yaml", neighbour);
    project.edit("group create équipe");
    let text = project.read("application/hcm-config/groups/équipe-2.yaml");
    assert!(text.contains("hippo:groups/équipe"), "{text}");
}

#[test]
fn a_new_file_follows_the_folders_and_habits_of_the_project() {
    let project = Project::with("");
    let neighbour = "---\r\ndefinitions:\r\n    config:\r\n        /hippo:configuration/hippo:groups/old:\r\n            hipposys:members:\r\n                - admin\r\n            hipposys:securityprovider: internal\r\n            jcr:primaryType: hipposys:group\r\n";
    project.write("application/hcm-config/security/groups/new.yaml", neighbour);
    project.edit("group create new --member admin");
    let text = project.read("application/hcm-config/security/groups/new-2.yaml");
    assert!(
        text.starts_with("---\r\ndefinitions:\r\n    config:\r\n")
            && text.ends_with("            jcr:primaryType: hipposys:group\r\n"),
        "{text}"
    );
    assert!(
        text.contains("                value:\r\n                    - admin\r\n"),
        "{text}"
    );
    project.edit("user create 'a b:c'");
    assert!(project.has("application/hcm-config/security/users/a-b_x003a_c.yaml"));
}

#[test]
fn a_list_that_an_alias_shares_is_refused_with_file_and_line() {
    let project = Project::with(
        "~/groups/a:\n  jcr:primaryType: h:group\n  h:members: &both [admin]\n~/groups/b: &node\n  jcr:primaryType: h:group\n  h:members: *both\n~/groups/c: *node",
    );
    let place = regex::Regex::new(r"^application/hcm-config/a.yaml:\d+:\d+: ").unwrap();
    for group in ["a", "b", "c"] {
        let run = project
            .refuses(2, &format!("--as admin group remove-member {group} admin"))
            .says("alias");
        assert!(place.is_match(&run.err), "{run:?}");
    }
    project
        .refuses(2, "--as admin group delete a")
        .says("a.yaml:");
    project.edit("group grant a xm.cms.user");
}

#[test]
fn of_a_repeated_key_the_one_that_counts_is_edited_and_none_comes_back() {
    let project = Project::with(
        "~/groups:\n  /g: {jcr:primaryType: h:group, h:description: first}\n  /g:\n    jcr:primaryType: h:group\n    h:members: [x]\n    h:members: [admin]\n  /h: {jcr:primaryType: h:group}",
    );
    project.edit("group remove-member g admin");
    assert!(
        project
            .read("application/hcm-config/a.yaml")
            .contains("[x]\n        hipposys:members: []\n")
    );
    project.edit("group delete g");
    assert!(project.node("~/groups/g").is_null());
}

#[test]
fn a_clone_has_the_lists_of_its_original_where_modules_that_ship_and_do_not_take_turns() {
    let project = Project::with(TEAM);
    project
        .define("development", "b", "~/groups/team: {h:members: [shipped]}")
        .module("extra", "application");
    project.define(
        "extra",
        "c",
        "~/groups/team: {h:members: {operation: add, value: [other]}}",
    );
    project.edit("group clone team crew");
    assert_eq!(members(&project, "crew"), ["shipped other", "admin other"]);
}

#[test]
fn a_site_module_amends_a_core_node_from_its_parent() {
    let project = Project::demo();
    let before = project.image();
    for group in ["auditors", "support"] {
        project.edit(&format!("group add-member {group} partner --module site"));
        assert!(members(&project, group)[1].ends_with(" partner"));
    }
    project.edit("user leave partner auditors support");
    assert_eq!(project.image(), before);
}

#[test]
fn the_preview_warns_of_what_will_not_work_as_meant() {
    let project = Project::with(TEAM);
    project.define(
        "development",
        "b",
        "~/roles/trial: {jcr:primaryType: h:role}",
    );
    project
        .edit("domain create d --path /a --role trial --group team")
        .says("trial exists only in development");
    project
        .edit("domain create e --path /a --role readonly")
        .says("domain e will have no effect");
    project
        .edit("domain unbind d trial --group team")
        .says("domain d will have no effect");
    project
        .edit("domain bind d trial --group team")
        .never_says("no effect");
    project.edit("user create system").says("reserves the name");
    project
        .edit("--without development group rename team crew")
        .says("(development), so references")
        .says("crew will have all the access that team has");
}

#[test]
fn an_anchor_that_is_in_use_is_not_deleted() {
    let project = Project::with(
        "~/groups/a: {jcr:primaryType: h:group, h:members: &all [admin]}\n~/groups/b: {jcr:primaryType: h:group, h:members: *all}",
    );
    project
        .refuses(2, "--as admin group delete a")
        .says("a.yaml:4:")
        .says("would lose its anchor");
    project.edit("group delete b");
    project.edit("group delete a");
}

#[test]
fn a_renamed_file_follows_its_node_through_the_levels_of_dirlevels() {
    let project = Project::with("~/security/internal/h:userprovider: {h:dirlevels: 2}");
    project.edit("user create Jo");
    project.edit("user rename Jo Max");
    assert!(project.has("application/hcm-config/configuration/users/m/a/Max.yaml"));
}
