//! Who can log in, held against what a running repository did.

use std::path::Path;

use serde_json::{Map, Value};

use crate::support::Project;

fn measured(case: &str) -> Project {
    Project::empty().filled_from(
        &Path::new(env!("CARGO_MANIFEST_DIR"))
            .join("tests/repository/login")
            .join(case),
    )
}

#[test]
fn each_user_logs_in_as_in_a_running_repository() {
    for case in ["accounts", "dirlevels"].map(measured) {
        let answers: Map<String, Value> = serde_json::from_str(&case.read("answers.json")).unwrap();
        assert!(answers.len() > 5);
        for (user, answer) in answers {
            assert_eq!(
                case.json(&format!("-C project features -- '{user}'"))["Log in to the CMS"],
                answer,
                "{user}"
            );
        }
    }
}

#[test]
fn a_refusal_gives_its_reason() {
    let case = measured("accounts");
    for (user, reason) in [
        ("unknown-digest", "no password matches what is stored"),
        ("jvm", "no password here"),
        ("path-string", "jcr:path of type String"),
        ("system-admin", "is a system user"),
    ] {
        case.run(&format!("-C project user show {user}"))
            .exits(0)
            .says("cannot log in")
            .says(reason);
    }
    case.run("-C project check --format json")
        .says("user dollar has")
        .never_says("user star has");
}

#[test]
fn a_visitor_of_the_site_is_not_meant_to_enter_the_cms() {
    let project = |implied: &str| {
        Project::with(&format!(
            "~/userroles/shop.site.customer: {{jcr:primaryType: h:userrole, h:userroles: [{implied}]}}\n\
             ~/users/buyer: {{jcr:primaryType: h:user, h:userroles: [shop.site.customer]}}"
        ))
    };
    project("xm.live-documents.reader, xm.form.writer")
        .run("check --strict")
        .exits(0)
        .says("No problems");
    project("xm.content.author")
        .run("check --strict")
        .exits(1)
        .says("user buyer has shop.site.customer but cannot");
}

#[test]
fn the_system_users_who_get_in_are_those_who_cannot_read_their_own_node() {
    let case = measured("accounts");
    let findings = case.json("-C project check");
    let found = findings
        .as_array()
        .unwrap()
        .iter()
        .filter(|finding| finding["rule"] == "system-user-can-log-in");
    let names: Vec<_> = found
        .map(|finding| finding["name"].as_str().unwrap())
        .collect();
    assert_eq!(
        names,
        [
            "system-blind",
            "system-author",
            "system-editor",
            "expired-system"
        ]
    );
    case.run("-C project user show system-editor")
        .says("should not log in, but can");
    case.refuses(3, "-C project --as system-editor user list")
        .says("system user");
}
