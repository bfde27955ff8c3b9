//! What release 0.1.0 stored still opens. The files in `tests/kept` never change; a new format gets a new one.

use std::os::unix::fs::MetadataExt;

use serde_json::Value;

use crate::support::{Project, names};

#[test]
fn settings_of_format_1_keep_their_meaning() {
    let project = Project::with(
        "~/groups/editor: {h:members: [ldap-sync], h:userroles: {operation: add, value: [sso.staff.user]}}\n\
         ~/domains/content/extra: {jcr:primaryType: h:authrole, h:role: reviewer, h:groups: [ldap-staff]}\n\
         ~/userroles/acme.idle.user: {jcr:primaryType: h:userrole}\n\
         ~/users/partner: {jcr:primaryType: h:user, h:userroles: [xm.content.editor]}",
    );
    for module in [
        "libraries/basics",
        "webfiles",
        "extras",
        "fixtures",
        "local",
    ] {
        let name = module.rsplit('/').next().unwrap();
        let descriptor =
            format!("group: {{name: acme, after: hippo-cms}}\nproject: acme\nmodule: {name}\n");
        project.write(&format!("{module}/hcm-module.yaml"), descriptor);
        project.define(
            module,
            "a",
            &format!("~/roles/of-{name}: {{jcr:primaryType: h:role}}"),
        );
    }
    project.run("check --strict").exits(1);
    project.write(".xmadmin.yaml", include_str!("../kept/settings-1.yaml"));
    project.run("check --strict").exits(0).says("No problems");
    let roles = project.json("role list");
    assert!(
        ["of-webfiles", "project-admin"]
            .iter()
            .all(|role| !names(&roles).contains(role)),
        "{roles}"
    );
    let target = |edit: &str| {
        let file = project.json(&format!("--as admin --dry-run {edit}"))["files"][0].take();
        (
            file["module"].as_str().unwrap().to_owned(),
            file["ships"] == true,
        )
    };
    for (role, module, ships) in [
        ("basics", "extras", true),
        ("fixtures", "fixtures", false),
        ("local", "local", true),
    ] {
        assert_eq!(
            target(&format!("role set of-{role} --description x")),
            (module.to_owned(), ships)
        );
    }
}

#[test]
fn a_journal_of_format_1_is_undone() {
    let project = Project::with("");
    let group = |name: &str| format!("~/groups/{name}:\n  jcr:primaryType: h:group");
    project
        .define("application", "changed", &group("new"))
        .define("application", "created", &group("created"));
    // The owner is that of whoever ran the write.
    let folder = project.root.metadata().unwrap();
    let owner = format!(r#""user":{},"group":{}"#, folder.uid(), folder.gid());
    project.write(
        ".xmadmin-journal",
        include_str!("../kept/journal-1.json").replace(r#""user":0,"group":0"#, &owner),
    );
    project
        .run("group list")
        .exits(0)
        .says("has been undone")
        .says("old")
        .says("removed")
        .never_says("created");
    assert_eq!(
        project
            .root
            .join("application/hcm-config/removed.yaml")
            .metadata()
            .unwrap()
            .mode()
            & 0o777,
        0o640
    );
    assert!(
        !project.has(".xmadmin-journal") && !project.has("application/hcm-config/created.yaml")
    );
}

#[test]
fn a_log_of_format_1_is_continued_in_the_same_form() {
    const KEPT: &str = include_str!("../kept/log-1.jsonl");
    let project = Project::demo();
    project.write("audit.jsonl", KEPT);
    project
        .run("--as helpdesk --log audit.jsonl group add-member editor partner")
        .exits(0);
    project
        .run("--as auditor --log audit.jsonl group add-member editor admin")
        .exits(3);
    let log = project.read("audit.jsonl");
    let lines = |text: &str| {
        text.lines()
            .map(|line| serde_json::from_str(line).unwrap())
            .collect::<Vec<Value>>()
    };
    let (old, new) = (lines(KEPT), lines(log.strip_prefix(KEPT).unwrap()));
    assert_eq!(old.len(), new.len());
    for (old, new) in old.iter().zip(&new) {
        assert!(
            ["event", "user", "from", "files"]
                .iter()
                .all(|key| old[key] == new[key]),
            "{old} {new}"
        );
        assert!(
            new["what"].is_string()
                && new["time"]
                    .as_str()
                    .unwrap()
                    .parse::<jiff::Timestamp>()
                    .is_ok()
        );
    }
}

#[test]
fn a_snapshot_of_format_1_is_read_and_a_newer_or_damaged_one_is_refused() {
    const KEPT: &str = include_str!("../kept/snapshot-1.json");
    const FILE: &str = "server/xmadmin-snapshot.json";
    let project = Project::with("");
    project.write(FILE, KEPT);
    let nodes = project.json("--server server export")["nodes"].take();
    let admin = &nodes["/hippo:configuration/hippo:users/admin"];
    assert_eq!(admin["hipposys:email"], "admin@example.org");
    // The checkout has deleted the group that the baseline defines.
    assert!(!names(&project.json("--server server group list")).contains(&"staff"));

    project.write(FILE, KEPT.replace("\"version\": 1", "\"version\": 2"));
    project
        .refuses(2, "--server server user list")
        .says("Upgrade xmadmin");
    project.write(FILE, &KEPT[..KEPT.len() / 2]);
    project
        .refuses(2, "--server server user list")
        .says("damaged");
}
