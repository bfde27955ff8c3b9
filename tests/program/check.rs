//! For each rule, a project where it fires and a close one where it does not.

use std::collections::BTreeSet;
use std::path::Path;

use crate::support::{Project, image, source};

const HASH: &str = "$SHA-256$AAECAwQFBgc=$LSWuJ+Q0dyKThin4YildJyh0K3Ou4tW9dzXOrwaYII4=";
const SHIPPED: &str = "$SHA-256$HIlytXwnqSU=$NqCi2sJoM4qAwQ8136GYueUVA/TSyidpAI3Evn+y/hc=";
const PATH: &str = "/f: {jcr:primaryType: h:facetrule, h:facet: 'jcr:path', h:value: /a, h:type";

/// Rule, the name at fault, definitions with `%` in them, what `%` is to fire, and what it is not to.
/// Definitions after `||` go to the development module.
#[rustfmt::skip]
fn rows() -> Vec<(&'static str, &'static str, String, &'static str, &'static str)> {
    let domain = |rule: &str, authrole: &str| {
        format!("~/domains/d: {{jcr:primaryType: h:domain, /r: {{jcr:primaryType: h:domainrule, {rule}}}, /a: {{jcr:primaryType: h:authrole, {authrole}}}}}")
    };
    let (rule, bound) = (format!("{PATH}: Reference}}"), "h:role: author, h:groups: [author]");
    let userrole = "{jcr:primaryType: h:userrole";
    vec![
        ("yaml-syntax", "a.yaml", "~/groups/editor: {h:members: [admin%}".into(), "", "]"),
        ("invalid-definition", "hipposys:members", "~/groups/editor: {h:members: [admin, %]}".into(), "1", "liveuser"),
        ("merge-conflict", "hipposys:members", "~/groups/editor: {h:members: %}".into(), "admin", "[admin]"),
        ("order-before", "nobody", "~/groups/editor: {.meta:order-before: %}".into(), "nobody", "author"),
        ("unknown-sibling", "other", "~/domains/content: {.meta:order-before: %}".into(), "other", "versioning"),
        ("core-reaches-site", "hst:domains", "/hst:%/hst:domains/hstconfig/channel-admin: {h:groups: [admin]}".into(), "hst", "other"),
        ("missing-property", "hipposys:role", domain(&rule, "h:groups: [author]%"), "", ", h:role: author"),
        ("wrong-type", "hipposys:active", "~/users/u: {jcr:primaryType: h:user, h:active: %}".into(), "'true'", "true"),
        ("misplaced-node", "u", "~/users/u: {jcr:primaryType: h:%}".into(), "group", "user"),
        ("deleted-system-list", "hipposys:members", "~/groups/editor: {h:members: {operation: %}}".into(), "delete", "override, value: []"),
        ("unregistered-prefix", "a:b", format!("~/userroles/%:b: {userrole}}}"), "a", "hippo"),
        ("doubtful-definition", ".meta:order", "~/groups/editor: {.meta:%: author}".into(), "order", "order-before"),
        ("undefined-userrole", "xm.cms.usr", "~/groups/editor: {h:userroles: {operation: add, value: [%]}}".into(), "xm.cms.usr", "xm.cms.user"),
        ("undefined-role", "autor", domain(&rule, "h:groups: [author], h:role: %"), "autor", "author"),
        ("undefined-group", "editr", domain(&rule, "h:role: author, h:groups: [%]"), "editr", "editor"),
        ("unknown-property", "hipposys:userrole", "~/groups/author: {h:%: xm.cms.user}".into(), "userrole", "description"),
        ("implication-cycle", "a.b.c", format!("~/userroles/a.b.c: {userrole}, h:userroles: [a.b.d]}}\n~/userroles/a.b.d: {userrole}, h:userroles: [%]}}"), "a.b.c", ""),
        ("skipped-definition", "author", "~/groups/%: {.meta:delete: true}||~/groups/author: {h:members: [admin]}".into(), "author", "editor"),
        ("repeated-key", "hipposys:members", "~/groups/editor: {h:members: [], h:%: []}".into(), "members", "groups"),
        ("ignored-group", "g", "~/groups/f: {jcr:primaryType: h:groupfolder, /g: {jcr:primaryType: h:group}}\n~/security/internal/h:groupprovider: {h:dirlevels: %}".into(), "0", "1"),
        ("domain-matches-nothing", "d", domain(&format!("{rule}, {}", rule.replace("/f", "/g").replace("/a", "%")), bound), "/b", "/a/b"),
        ("domain-grants-nobody", "d", domain(&rule, "h:role: author, h:users: [%]"), "", "admin"),
        ("path-not-reference", "f", domain(&format!("{PATH}: %}}"), bound), "String", "Reference"),
        ("cannot-log-in", "u", "~/users/u: {jcr:primaryType: h:user, h:userroles: [%]}".into(), "xm.content.editor", "xm.cms.user"),
        ("system-user-can-log-in", "u", "~/users/u: {jcr:primaryType: h:user, h:system: true, h:password: pw, h:userroles: [xm.default-user.%]}".into(), "editor", "system-admin"),
        ("name-does-not-bind", "a@b.org", domain(&rule, "h:role: author, h:users: ['a@b.org'%]"), "", ", a_x0040_b.org"),
        ("members-overwritten", "g", "~/groups/g: {jcr:primaryType: h:group, h:members: {.meta:category: %, value: []}}".into(), "config", "system"),
        ("plain-text-password", "u", "~/groups/editor: {}%~/users/u: {jcr:primaryType: h:user, h:password: hunter2}".into(), "\n", "||"),
        ("default-password", "admin", "~/users/admin: {h:password: '%'}".into(), SHIPPED, HASH),
        ("admin-for-everyone", "xm.security.user-admin", "~/groups/everybody: {h:userroles: [%]}".into(), "xm.security.user-admin", "xm.security.viewer"),
        ("undefined-member", "from-ldap", "~/groups/editor: {h:members: [%]}".into(), "from-ldap", "'*'"),
        ("development-only", "a.b.c", format!("~/groups/editor: {{h:userroles: [a.b.c]}}%~/userroles/a.b.c: {userrole}}}"), "||", "\n"),
        ("partly-known", "edtor", "~/groups/%: {h:members: [admin]}".into(), "edtor", "editor"),
        ("unused-userrole", "a.b.c", format!("~/userroles/a.b.c: {userrole}}}\n~/users/admin: {{h:userroles: {{operation: add, value: [%]}}}}"), "", "a.b.c"),
        ("userrole-name", "desk", format!("~/userroles/%: {userrole}}}"), "desk", "acme.desk.user"),
        ("repeated-item", "admin", "~/groups/editor: {h:members: [admin, %]}".into(), "admin", "liveuser"),
        ("list-replaced", "hipposys:userroles", "~/groups/editor: {h:userroles: {operation: %, value: [xm.cms.user]}}".into(), "replace", "override"),
    ]
}

fn names_reported(project: &Project, rule: &str) -> Vec<String> {
    let run = project.run("check --format json");
    let findings = run.json();
    let findings = findings.as_array().unwrap();
    assert_eq!(
        run.code,
        i32::from(
            findings
                .iter()
                .any(|finding| finding["severity"] == "error")
        )
    );
    for finding in findings {
        let lines = std::fs::read(project.root.join(finding["file"].as_str().unwrap()))
            .unwrap()
            .split(|byte| *byte == b'\n')
            .count();
        assert!(
            (1..=lines as u64).contains(&finding["line"].as_u64().unwrap())
                && finding["advice"].is_string(),
            "{finding}"
        );
    }
    findings
        .iter()
        .filter(|finding| finding["rule"] == rule)
        .map(|finding| finding["name"].as_str().unwrap().to_owned())
        .collect()
}

#[test]
fn each_rule_fires_and_stays_silent() {
    let mut tested = BTreeSet::new();
    for (rule, name, definitions, fires, silent) in rows() {
        for (filling, expected) in [(fires, &[name][..]), (silent, &[])] {
            let definitions = definitions.replace('%', filling);
            let (shipped, local) = definitions
                .split_once("||")
                .unwrap_or((&definitions, "~/roles: {}"));
            let project = Project::with(shipped);
            project.module("site", "").define("development", "b", local);
            assert_eq!(
                names_reported(&project, rule),
                expected,
                "{rule} with {filling:?}"
            );
        }
        tested.insert(rule);
    }
    let utf16: Vec<_> = source("~/roles: {}")
        .encode_utf16()
        .flat_map(u16::to_le_bytes)
        .collect();
    for (rule, file, content) in [
        ("utf-16", "hcm-config/a.yaml", &utf16[..]),
        ("unread-file", "hcm-config/a.yml", b""),
        ("invalid-module", "hcm-module.yaml", b"group: g"),
    ] {
        let project = Project::with("~/roles: {}");
        assert!(names_reported(&project, rule).is_empty());
        assert_eq!(
            names_reported(project.write(&format!("application/{file}"), content), rule),
            [file.rsplit('/').next().unwrap()]
        );
        tested.insert(rule);
    }
    let sarif = Project::with("").run("check --format sarif").json();
    let rules = sarif["runs"][0]["tool"]["driver"]["rules"]
        .as_array()
        .unwrap();
    // A rule that needs more than definitions is tested with its feature.
    let tests = image(&Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/program"));
    let tests = String::from_utf8(tests.into_values().flatten().flatten().collect()).unwrap();
    for rule in rules {
        let id = rule["id"].as_str().unwrap();
        assert!(
            tested.contains(id) || tests.contains(id),
            "no test names {id}"
        );
        assert!(
            rule["fullDescription"]["text"]
                .as_str()
                .unwrap()
                .ends_with('.'),
            "{rule}"
        );
        let row = format!(
            "| `{}` | {} |",
            rule["id"].as_str().unwrap(),
            rule["defaultConfiguration"]["level"].as_str().unwrap()
        );
        assert!(
            include_str!("../../docs/checks.md").contains(&row),
            "docs/checks.md lacks {row}"
        );
    }
}

#[test]
fn all_errors_come_in_one_run() {
    let project =
        Project::with("~/groups/a: {h:x: ~, h:y: [1, a]}\n~/groups/editor: {h:members: u}");
    project
        .write("development/hcm-config/b.yaml", "")
        .write("development/hcm-config/c.yaml", "definitions: [");
    project.run("check").exits(1).says("5 errors");
}

#[test]
fn warnings_fail_only_a_strict_run_and_the_settings_quieten_them() {
    let project = Project::with(
        "~/groups/editor:\n  h:userroles: {operation: add, value: [xm.cms.usr, sso.a.user]}\n  h:members: [a, b]",
    );
    project
        .run("check")
        .exits(0)
        .says("did you mean xm.cms.user?")
        .says("2 warnings, 2 notes");
    project.run("check --strict").exits(1);
    project.write(
        ".xmadmin.yaml",
        "known:\n  userroles: [sso.a.user]\nsilence:\n  - undefined-userrole\n  - undefined-member: [a]\n",
    );
    project
        .run("check --strict")
        .exits(0)
        .says("0 warnings, 1 note");
}

#[test]
fn sarif_paths_count_from_the_top_of_the_repository() {
    let project = Project::with("~/groups/editor:\n  h:members: [1, a]");
    std::fs::create_dir(project.folder.path().join(".git")).unwrap();
    let result =
        project.run("check --format sarif").exits(1).json()["runs"][0]["results"][0].take();
    let place = &result["locations"][0]["physicalLocation"];
    assert_eq!(
        (&result["level"], &place["region"]["startLine"]),
        (&"error".into(), &4.into())
    );
    assert_eq!(
        place["artifactLocation"]["uri"],
        "my%20sit%C3%A9/application/hcm-config/a.yaml"
    );
}

#[test]
fn a_path_of_type_string_is_an_error_only_where_it_locks_people_out() {
    for (role, equals, code) in [
        ("author", true, 1),
        ("author", false, 0),
        ("restuser", true, 0),
    ] {
        let project = Project::with(&format!(
            "~/domains/d: {{jcr:primaryType: h:domain, /r: {{jcr:primaryType: h:domainrule, {PATH}: String, h:equals: {equals}}}}}, \
             /a: {{jcr:primaryType: h:authrole, h:role: {role}, h:groups: [author]}}}}"
        ));
        project
            .run("check")
            .exits(code)
            .says("[path-not-reference]");
        project.run("user list").exits(0);
    }
}

#[test]
fn a_key_of_several_names_is_read_and_edited() {
    let project = Project::with(
        "~/domains:\n  /content/reviewers:\n    jcr:primaryType: h:authrole\n    h:role: readonly\n    h:groups: [author]\n  \
         /d/a: {jcr:primaryType: h:authrole, h:role: author, h:groups: [author]}\n  /d: {jcr:primaryType: h:domain}",
    );
    project.run("check").exits(0).says("0 errors");
    project.edit("domain bind content reviewers --group editor");
    assert_eq!(
        project.list("~/domains/content/reviewers", "groups"),
        "author editor"
    );
    project.edit("domain rename d e");
    assert!(
        project
            .read("application/hcm-config/a.yaml")
            .contains("/e/a: ")
    );
    project.edit("domain delete e");
    project.edit("domain remove-authrole content reviewers");
    assert_eq!(project.json("export"), Project::with("").json("export"));
}

#[test]
fn a_binary_value_of_type_string_is_its_text() {
    let project = Project::with(
        "~/users/clerk:\n  jcr:primaryType: h:user\n  h:lastname:\n    type: string\n    value: !!binary |-\n      TcO8bGxlcg==",
    );
    project.run("check").exits(0).says("No problems");
    project.run("user show clerk").exits(0).says("Müller");
    project.edit("user set clerk --last-name Meyer");
    assert_eq!(project.node("~/users/clerk")["hipposys:lastname"], "Meyer");
}
