//! `diff` between revisions, and against an export.

use serde_json::json;

use crate::support::{DEMO_SOURCES, Project, expand, source};

#[test]
fn revisions_are_compared_without_touching_the_checkout() {
    let project = Project::demo();
    project
        .commit()
        .run("diff --exit-code")
        .exits(0)
        .says("the same");
    let preview = project.json("--as admin group revoke news-editors xm.report.user");
    let (image, status) = (project.image(), project.git("status --porcelain"));
    let diff = project.json("diff");
    assert_eq!(
        diff["access"][1],
        json!({"kind": "group", "name": "news-editors", "gained": [], "lost": ["xm.report.user"]})
    );
    assert_eq!(
        [&diff["access"], &diff["deploy"]],
        [&preview["access"], &preview["deploy"]]
    );
    assert_eq!(diff["deploy"][0]["path"], expand("~/groups/news-editors"));
    assert!(project.image() == image && project.git("status --porcelain") == status);
    project.run("diff").exits(0);
    project.run("diff --exit-code").exits(1);
    project
        .commit()
        .edit("domain set-facet news articles below-news --value /content/documents");
    for revisions in ["HEAD~1 HEAD", "HEAD~1..HEAD", "HEAD~1...main"] {
        assert_eq!(project.json(&format!("diff {revisions}")), diff);
    }
    let reach = project.json("diff HEAD~1")["domains"][0].take();
    assert_eq!(
        [&reach["added"], &reach["removed"]],
        [
            &json!(["at or below /content/documents"]),
            &json!(["at or below /content/documents/news"])
        ]
    );
    project.run("diff nonsense").exits(2).says("not a revision");
    project
        .refuses(2, "diff -- --output=stolen")
        .says("not a revision");
    Project::demo()
        .run("diff")
        .exits(2)
        .says("not in a git repository");
}

#[test]
fn each_row_of_the_deployment_table_is_reported_or_not() {
    const LIST: &str =
        "h:members: {.meta:category: system, .meta:add-new-system-values: true, value:";
    for (before, after, effect) in [
        (format!("{LIST} [a]}}"), format!("{LIST} [a, b]}}"), None),
        (
            format!("{LIST} [a, b]}}"),
            format!("{LIST} [a]}}"),
            Some("ignored"),
        ),
        (
            format!("{LIST} [a]}}"),
            "h:description: x".into(),
            Some("wipes"),
        ),
        (
            format!("{LIST} [a]}}"),
            "h:members: {.meta:category: config, value: [a]}".into(),
            Some("wipes"),
        ),
        (
            "h:members: {.meta:category: system, value: [a]}".into(),
            "h:members: {.meta:category: system, value: [a, b]}".into(),
            Some("ignored"),
        ),
        (
            "h:members: [a, b]".into(),
            "h:members: [a]".into(),
            Some("wipes"),
        ),
    ] {
        let group = |property| format!("~/groups/g: {{jcr:primaryType: h:group, {property}}}");
        let project = Project::with(&group(before));
        let deploy = project
            .commit()
            .define("application", "a", &group(after.clone()))
            .json("diff")["deploy"]
            .take();
        assert_eq!(deploy[0]["effect"].as_str(), effect, "{after}");
        let deploy = project
            .define("application", "a", "~/groups/h: {jcr:primaryType: h:group}")
            .json("diff")["deploy"]
            .take();
        assert!(deploy.as_array().unwrap().len() == 1 && deploy[0]["effect"] == "wipes");
    }
}

#[test]
fn what_does_not_ship_or_is_generated_does_not_count_as_deployed() {
    let project = Project::demo();
    project.write(".gitignore", "generated.yaml\n").commit();
    project.write(
        &format!("{DEMO_SOURCES}/generated.yaml"),
        source("~/groups/made: {jcr:primaryType: h:group}"),
    );
    project
        .run("diff --exit-code")
        .exits(0)
        .says("because git ignores them")
        .says("generated.yaml");
    project.edit("user delete developer");
    let diff = project.json("diff");
    assert!(diff["access"][0]["name"] == "developer" && diff["deploy"] == json!([]));
}

#[test]
fn a_project_may_be_younger_than_the_revision_and_lie_in_a_subfolder() {
    let project = Project::empty();
    project.write("README", "").commit().write(
        "cms/application/hcm-module.yaml",
        "{group: g, project: p, module: application}",
    );
    project
        .define(
            "cms/application",
            "a",
            "~/groups/editor: {h:members: [admin]}",
        )
        .commit();
    assert_eq!(
        project.json("-C cms diff HEAD~1")["access"][0]["name"],
        "admin"
    );
    project
        .define("cms/application", "a", "~/groups/editor: {h:members: ~}")
        .commit()
        .run("-C cms diff HEAD~1 HEAD")
        .exits(2)
        .says("(in HEAD)");
}

#[test]
fn markdown_keeps_names_as_text() {
    let project = Project::demo();
    project
        .commit()
        .edit("group create '<b>|@all' --userrole xm.report.user");
    project
        .run("diff --format markdown")
        .says("| group | &lt;b&gt;\\|&#64;&#8203;all | xm.report.user |  |");
}

#[test]
fn drift_covers_the_subtrees_that_the_export_holds() {
    let project = Project::demo();
    let group = "jcr:primaryType: h:group\n  jcr:uuid: cafebabe-cafe-babe-cafe-babecafebabe\n  h:description: Look after accounts and groups.\n  h:userroles: [xm.security.user-admin, xm.cms.user]";
    project.write(
        "../same.yaml",
        expand(&format!("/support:\n  {group}\n  h:members: [helpdesk]\n")),
    );
    project
        .run("diff --against ../same.yaml --exit-code")
        .exits(0)
        .says("agree");
    project.write(
        "../other.yaml",
        expand(&format!("/support:\n  {group}\n  h:members: [partner]\n")),
    );
    let drift = project
        .run("diff --against ../other.yaml --exit-code --format json")
        .exits(1)
        .json();
    assert_eq!(
        drift["drift"],
        json!([{"path": expand("~/groups/support"), "property": "hipposys:members", "project": ["helpdesk"], "server": ["partner"]}])
    );
    assert_eq!(
        crate::support::names(&drift["access"]),
        ["helpdesk", "partner"]
    );
    project.write("../users.yaml", expand("/hippo:users:\n  jcr:primaryType: h:userfolder\n  /stranger: {jcr:primaryType: h:user, h:password: hunter2}\n"));
    project
        .run("diff --against ../users.yaml")
        .says("User stranger is only on the server")
        .says("User auditor is only in the YAML")
        .never_says("hunter2")
        .never_says("developer");
    project
        .write("../bad.yaml", "/support: [")
        .run("diff --against ../bad.yaml")
        .exits(2)
        .says("bad.yaml:1:");
}

#[test]
fn an_amendment_that_goes_is_no_deletion_of_what_it_amended() {
    let project =
        Project::with("~/domains/plugin/editor: {h:groups: {operation: add, value: [author]}}");
    project
        .commit()
        .edit("domain unbind plugin editor --group author")
        .says("probably keeps author");
    let effects = || {
        project.json("diff")["deploy"]
            .as_array()
            .unwrap()
            .iter()
            .map(|it| it["effect"].clone())
            .collect::<Vec<_>>()
    };
    assert_eq!(effects(), ["ignored"]);
    project.define(
        "application",
        "a",
        "~/domains/plugin/editor: {h:groups: {operation: add, value: [author]}}",
    );
    project.edit("domain delete plugin");
    assert_eq!(effects(), ["wipes"]);
}

#[test]
fn a_change_to_a_role_or_a_rule_names_whom_it_touches() {
    let project = Project::demo();
    project
        .edit("role set unlocker --add-privilege jcr:write --details")
        .says("unlocker on news, for group news-editors");
    project
        .edit("domain set-facet news articles below-news --path /content --details")
        .says("userrole acme.news.author");
}

#[test]
fn the_demo_has_a_history_to_compare_with() {
    Project::empty()
        .run("--demo diff")
        .exits(0)
        .says("is the same");
}

#[test]
fn advice_that_several_warnings_share_is_given_once() {
    let out = Project::demo().edit("group rename news-editors desk").out;
    assert!(out.matches("keeps news-editors in").count() > 1, "{out}");
    assert_eq!(out.matches("never removes").count(), 1, "{out}");
}

#[test]
fn a_member_who_is_bound_by_name_already_gains_nothing_through_the_group() {
    let project = Project::demo();
    project.edit("group add-member auditors partner");
    project.edit("domain bind news unlocker --user partner");
    project
        .commit()
        .edit("domain bind news unlocker --group auditors");
    let diff = project.json("diff");
    assert_eq!(
        crate::support::names(&diff["access"]),
        ["auditor", "auditors"]
    );
}

const VALIDATORS: &str = "~/frontend/cms/cms-services/passwordValidationService";

#[test]
fn a_changed_gate_says_its_values_and_who_loses_the_feature() {
    let project = Project::with(
        "~/groups/helpdesk: {jcr:primaryType: h:group, h:userroles: [xm.security.user-admin]}",
    );
    project.commit().define(
        "application",
        "b",
        "~/frontend/cms/cms-admin/groups: {h:userrole: xm.system.admin}",
    );
    project
        .run("diff")
        .says("userrole (was xm.security.viewer; now xm.system.admin)");
    let diff = project.json("diff");
    let loss = json!({"kind": "group", "name": "helpdesk", "gained": [], "lost": ["Setup > System > Groups"]});
    assert!(diff["access"].as_array().unwrap().contains(&loss), "{diff}");
    assert_eq!(
        diff["changed"][0]["properties"][0]["after"],
        "xm.system.admin"
    );
}

#[test]
fn amending_what_a_dependency_supplies_is_a_change_and_gives_nobody_anything() {
    let project = Project::with(
        "~/domains/content/author: {h:users: [mailer], h:groups: {operation: add, value: [robots]}}\n\
         ~/users/u: {jcr:primaryType: h:user, h:userroles: [poll.user]}\n\
         ~/groups/g: {jcr:primaryType: h:group, h:userroles: [poll.user]}",
    );
    let amendments = "~/users/mailer: {h:system: true, h:password: hunter2}\n~/groups/robots: {h:system: true}\n\
                      ~/userroles/poll.user: {h:description: Votes}";
    project.commit().define("application", "b", amendments);
    project
        .run("diff")
        .says("user mailer: password, system (now true)")
        .never_says("added")
        .never_says("hunter2");
    project
        .run("diff --format json")
        .says(r#""change": "changed""#)
        .never_says("hunter2");
    project.commit();
    for revisions in ["HEAD~1 HEAD", "HEAD HEAD~1"] {
        assert_eq!(
            project.json(&format!("diff {revisions}"))["access"],
            json!([]),
            "{revisions}"
        );
    }
}

#[test]
fn a_change_of_the_password_validators_is_a_difference() {
    let project = Project::with("");
    let change = format!(
        "{VALIDATORS}:\n  /minimalLengthValidator: {{minimallength: 12}}\n  /containsNoNameValidator: {{.meta:delete: true}}"
    );
    project.commit().define("application", "a", &change);
    let words =
        "(without at least 8 characters, none of the user's names; with at least 12 characters)";
    project.run("diff --exit-code").exits(1).says(words);
    assert_eq!(
        project.json("diff")["changed"][0]["path"],
        expand(VALIDATORS)
    );
}
