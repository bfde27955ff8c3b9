//! `diff --server A --against B`: two servers, or one at two times.

use serde_json::json;

use crate::support::snapshot::Snapshot;
use crate::support::{Project, expand, names};

const COMPARE: &str = "diff --server ../snapshot --against ../yesterday";

/// Yesterday's snapshot is stored, and today's is still the same.
fn project_and_server() -> (Project, Snapshot) {
    let project = Project::with("~/groups/desk: {jcr:primaryType: h:group}");
    let mut server = Snapshot::of(&project, &["application"]);
    server
        .has(
            "~/users/clerk",
            json!({"jcr:primaryType": "h:user", "h:lastlogin": "2026-03-08T10:00:00Z"}),
        )
        .has(
            "~/groups/desk",
            json!({"jcr:primaryType": "h:group", "h:members": ["clerk", "author"]}),
        );
    server.0["pulled_at"] = "2026-03-09T02:00:00Z".into();
    project.write("../yesterday/xmadmin-snapshot.json", server.0.to_string());
    server.0["pulled_at"] = "2026-03-10T02:00:00Z".into();
    (project, server)
}

#[test]
fn bookkeeping_and_order_are_no_difference() {
    let (project, mut server) = project_and_server();
    let clerk = json!({"jcr:primaryType": "h:user", "h:lastlogin": "2026-03-09T10:00:00Z", "h:userroles": [],
        "h:passwordlastmodified": "2026-03-09T10:00:00Z", "h:active": true});
    server
        .has("~/users/clerk", clerk)
        .has(
            "~/groups/desk",
            json!({"jcr:primaryType": "h:group", "h:members": ["author", "clerk"]}),
        )
        .store_beside(&project);
    // What the checkout changes is on neither server.
    project.edit("group grant desk xm.report.user");
    project
        .run(&format!("{COMPARE} --exit-code --fail-on gain,loss"))
        .exits(0)
        .says("2026-03-09 02:00 UTC")
        .says("2026-03-10 02:00 UTC")
        .says("is the same");
}

#[test]
fn it_says_who_gains_what_and_can_stop_a_nightly_job() {
    let (project, mut server) = project_and_server();
    let clerk = json!({"jcr:primaryType": "h:user", "h:userroles": ["xm.default-user.editor"]});
    server.has("~/users/clerk", clerk).store_beside(&project);
    project
        .run(&format!("{COMPARE} --fail-on admin-gain,loss"))
        .exits(0)
        .says("User clerk can now")
        .says("publish");
    project
        .run(&format!("{COMPARE} --exit-code --format markdown"))
        .exits(1)
        .says("- Old: ../yesterday");
    let diff = project
        .run(&format!("{COMPARE} --fail-on gain --format json"))
        .exits(1)
        .json();
    assert_eq!(names(&diff["access"]), ["clerk"]);
    assert_eq!(diff["old"]["read_at"], "2026-03-09T02:00:00Z");
    assert_eq!(diff["compared"], json!(null));
    project
        .run("diff --server ../yesterday --against ../snapshot --fail-on loss")
        .exits(1);
}

#[test]
fn exports_are_compared_in_the_parts_that_both_sides_have() {
    let (project, server) = project_and_server();
    server.store_beside(&project);
    let desk = |members| {
        expand(&format!(
            "/desk: {{jcr:primaryType: h:group, h:members: [{members}]}}"
        ))
    };
    let users =
        "/hippo:users: {jcr:primaryType: h:userfolder, /stranger: {jcr:primaryType: h:user}}";
    project
        .write("../a/desk.yaml", desk("clerk, night-editor"))
        .write("../a/users.yaml", expand(users))
        .write("../b.yaml", desk("clerk, author"));

    let diff = project.json("diff --server ../a --against ../b.yaml");
    assert_eq!(diff["compared"], json!([expand("~/groups/desk")]));
    assert_eq!(
        diff["changed"],
        json!([{"change": "changed", "path": expand("~/groups/desk"), "what": "group desk", "properties": [
            {"name": "hipposys:members", "before": ["author", "clerk"], "after": ["clerk", "night-editor"], "secret": false},
        ]}])
    );
    project
        .run("diff --server ../b.yaml --against ../snapshot --exit-code")
        .exits(0)
        .says("Only the parts that both sides have were compared: groups/desk.");
    project
        .run("diff --server ../a/users.yaml --against ../b.yaml")
        .exits(2)
        .says("nothing to compare");
}

#[test]
fn an_environment_can_be_either_side() {
    let project = Project::empty();
    let diff = project.json("--demo diff --env production --against exports");
    assert_eq!(
        [&diff["old"]["name"], &diff["new"]["name"]],
        ["exports", "production"]
    );
    project
        .run("--demo diff --server production --against production --exit-code")
        .exits(0);
    project
        .run("--demo diff --against production")
        .says("Group weekend-desk is only on the server")
        .says("User contractor: active is \"false\" in the YAML, and \"true\" on the server")
        .says("xmadmin adopt --server production");
}
