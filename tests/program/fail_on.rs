//! `diff --fail-on`.

use serde_json::json;

use crate::support::{Project, source};

const ALL: &str = "diff --fail-on gain --fail-on admin-gain --fail-on loss";

/// The conditions that the edit meets. It is taken back afterwards.
fn met_by(project: &Project, edit: &str) -> String {
    project.edit(edit);
    let run = project.run(&format!("{ALL} --format json"));
    let mut met = Vec::new();
    for condition in run.json()["fail_on"].as_array().unwrap() {
        if condition["met"] == true {
            met.push(condition["condition"].as_str().unwrap().to_owned());
        }
    }
    run.exits(i32::from(!met.is_empty()));
    project.git("checkout -q .");
    project.git("clean -fdq");
    met.join(" ")
}

#[track_caller]
fn assert_conditions(project: &Project, cases: &[(&str, &str)]) {
    project.commit();
    for (edit, expected) in cases {
        assert_eq!(met_by(project, edit), *expected, "{edit}");
    }
}

#[test]
fn accounts_and_memberships_meet_the_conditions() {
    let project = Project::demo();
    project.edit("user set architect --active false");
    assert_conditions(
        &project,
        &[
            ("user join news-author news-editors", "gain"),
            ("user join news-author support", "gain admin-gain"),
            ("user create trainee --group editor", "gain"),
            ("user set contractor --active true", "gain"),
            ("user set architect --active true", "gain admin-gain"),
            ("user set news-author --active false", "loss"),
            ("user set news-author --email desk@example.org", ""),
        ],
    );
}

#[test]
fn domains_and_roles_meet_the_conditions_though_no_member_is_known() {
    let project = Project::with("~/groups/toys: {jcr:primaryType: h:group}");
    project.edit("role create player --privilege jcr:read");
    project.edit("domain create toys --path /content/documents/toys --role player --group toys");
    let set_path = "domain set-facet toys below-toys below-toys --path";
    assert_conditions(
        &project,
        &[
            (&format!("{set_path} /content/documents"), "gain"),
            (&format!("{set_path} /content/documents/toys/new"), "loss"),
            (&format!("{set_path} /content/documents/games"), "gain loss"),
            (
                "folder revoke /content/documents/toys/old --domain toys",
                "loss",
            ),
            ("role set player --add-privilege hippo:author", "gain"),
            ("domain rename toys playthings", ""),
            ("userrole create acme.unused.role --implies xm.cms.user", ""),
            (
                "userrole create acme.unused.admin --implies xm.system.admin",
                "",
            ),
            (
                "domain create desk --path /content --role author --group from-ldap --allow-unknown",
                "gain",
            ),
            (
                "domain create queue --path /hippo:configuration --role readwrite --group toys",
                "gain admin-gain",
            ),
        ],
    );
}

#[test]
fn the_answer_says_which_condition_is_met_and_by_whom() {
    let project = Project::demo();
    project.commit();
    project.edit("user grant news-author xm.security.user-admin");
    project
        .run("diff --fail-on loss")
        .exits(0)
        .says("The condition loss is not met.");
    project.run("diff --fail-on loss --exit-code").exits(1);
    for format in ["text", "markdown"] {
        project
            .run(&format!("diff --fail-on admin-gain --format {format}"))
            .exits(1)
            .says("The condition admin-gain is met")
            .says("User news-author gains");
    }
    let by = project
        .run("diff --fail-on admin-gain --format json")
        .json()["fail_on"][0]["by"]
        .take();
    assert_eq!(
        (&by[0]["kind"], &by[0]["name"]),
        (&json!("user"), &json!("news-author"))
    );
    project.run("diff --fail-on gains").exits(2).says("gain");
}

#[test]
fn a_queued_script_is_named_and_meets_the_conditions_if_it_mentions_security() {
    const MODULE: &str = "repository-data/application/src/main/resources";
    let project = Project::demo();
    project.commit();
    for (property, code) in [("hipposys:members", 1), ("acme:title", 0)] {
        let updater = format!(
            "/hippo:configuration/hippo:update/hippo:queue/fill: \
             {{jcr:primaryType: 'hipposys:updaterinfo', hipposys:script: 'node.setProperty(\"{property}\", name)'}}"
        );
        for (folder, text) in [("hcm-config", source(&updater)), ("hcm-content", updater)] {
            project.write(&format!("{MODULE}/{folder}/fill.yaml"), text);
            let run = project
                .run("diff --fail-on admin-gain")
                .exits(code)
                .says("It is not known what");
            if code == 1 {
                run.says("counts as met").says("fill.yaml");
            }
            project.git("clean -fdq");
        }
    }
}
