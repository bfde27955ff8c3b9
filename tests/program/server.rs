//! Seeing a server through its exports, and the guards for what only it holds.

use serde_json::{Value, json};

use crate::support::exports::{as_xml, zipped};
use crate::support::{DEMO_PASSWORD, Project, Run, expand, names};

const SITE_DOMAINS: &str = "/hst:domains:\n  jcr:primaryType: hipposys:federateddomainfolder\n";

fn findings(project: &Project, options: &str, rule: &str) -> Vec<String> {
    let all = project.json(&format!("check {options}"));
    let of_rule = all
        .as_array()
        .unwrap()
        .iter()
        .filter(|finding| finding["rule"] == rule);
    of_rule
        .map(|finding| finding["name"].as_str().unwrap().to_owned())
        .collect()
}

fn over_ssh(project: &Project, forced: &str, asked: &str) -> Run {
    let mut command = project.command(&format!("ssh {forced}"));
    command.env("SSH_ORIGINAL_COMMAND", asked);
    Run::of(command, "Another#2025\n")
}

#[test]
fn reads_name_the_people_on_the_server_and_cite_it() {
    let project = Project::demo();
    assert!(!names(&project.json("who xm.content.editor")["users"]).contains(&"night-editor"));
    assert!(
        names(&project.json("who xm.content.editor --server exports")["users"])
            .contains(&"night-editor")
    );
    let chain = project.json(
        "--server exports/users.yaml why former-editor xm.report.user --server exports/groups.yaml",
    );
    let sources: Vec<_> = chain["chains"][0]
        .as_array()
        .unwrap()
        .iter()
        .map(|it| it["source"].as_str().unwrap())
        .collect();
    assert_eq!(sources[..2], ["server", "server"]);
    assert!(
        sources[2].ends_with("groups/news-editors.yaml:16"),
        "{sources:?}"
    );
    project
        .run("user show night-editor --server exports")
        .says("can log in")
        .says("After the next release (server data from");
    assert_eq!(
        project.json("info --server exports")["server"]["exports"][1]["path"],
        expand("~/users")
    );
    project.run("export --server exports").never_says("$SHA");
    // The sample's exports are of the sample as it is, with some people added.
    let drift = project.json("diff --against exports")["drift"].take();
    assert!(
        drift
            .as_array()
            .unwrap()
            .iter()
            .all(|it| it["only_in"] == "server" || it["project"] == json!([])),
        "{drift}"
    );
}

#[test]
fn a_revocation_that_does_not_arrive_is_marked_and_found() {
    let project = Project::demo();
    let preview = project
        .commit()
        .json("--as admin group remove-member news-editors news-editor --server exports");
    assert_eq!(
        (&preview["access"], &preview["deploy"][0]["values"]),
        (&json!([]), &json!(["news-editor"]))
    );
    project
        .run("group show news-editors --server exports")
        .says("server (dropped from YAML)");
    assert_eq!(
        findings(&project, "--server exports", "revoked-on-server"),
        ["news-editor"]
    );
    assert_eq!(findings(&project, "", "revoked-on-server"), [""; 0]);
    project.commit();
    assert_eq!(
        findings(&project, "--server exports", "revoked-on-server"),
        [""; 0]
    );
    assert_eq!(
        findings(
            &project,
            "--server exports --deployed HEAD~",
            "revoked-on-server"
        ),
        ["news-editor"]
    );
    project.write(".xmadmin.yaml", "deployed: HEAD~\nbootstrap: true\n");
    assert_eq!(
        findings(&project, "--server exports", "revoked-on-server"),
        ["news-editor"]
    );
    project.edit("migrate --server exports");
    assert_eq!(
        findings(&project, "--server exports", "revoked-on-server"),
        [""; 0]
    );
    project
        .refuses(2, "user list --deployed nowhere")
        .says("nowhere is not a revision");
}

#[test]
fn check_adds_what_only_the_server_shows() {
    let project = Project::demo();
    assert_eq!(
        findings(&project, "--server exports", "server-administrator"),
        ["it-manager"]
    );
    assert_eq!(
        findings(&project, "--server exports", "member-without-account"),
        ["summer-intern"]
    );
    assert_eq!(
        findings(
            &project,
            "--server exports/groups.yaml",
            "member-without-account"
        ),
        [""; 0]
    );
    assert_eq!(
        findings(&project, "--bootstrap full", "server-administrator"),
        [""; 0]
    );
    project
        .run("check --server exports")
        .says("exports/groups.yaml:")
        .says("through group admin");
}

#[test]
fn a_preview_tells_only_what_its_own_edit_adds() {
    let project = Project::demo();
    project
        .commit()
        .edit("group revoke news-editors xm.report.user")
        .says("never removes");
    project
        .edit("group remove-member news-editors news-editor")
        .says("keeps news-editor")
        .never_says("keeps xm.report");
    project.edit("group add-member editor partner");
    project
        .edit("group remove-member editor partner")
        .never_says("skip");
    let wiped = project.json(
        "--as admin group remove-member news-authors news-author --declare-config --server exports",
    );
    assert!(names(&wiped["access"]).contains(&"news-intern"), "{wiped}");
    assert_eq!(
        wiped["deploy"][0]["values"],
        json!(["news-intern", "summer-intern"])
    );
}

#[test]
fn an_edit_says_where_the_server_has_gone_its_own_way() {
    let project = Project::demo();
    project
        .write(
            "exports/groups.yaml",
            project
                .read("exports/groups.yaml")
                .replace("[auditor]", "[]"),
        )
        .commit();
    let preview = |edit: &str| project.edit(&format!("{edit} --server exports --dry-run"));
    preview("group add-member auditors auditor").says("Add it again in the CMS");
    preview("group add-member auditors partner").never_says("again in the CMS");
    preview("user create night-editor").says("has user night-editor already");
    preview("user rename partner visitor").says("(the password)");
    preview("user delete partner").never_says("password)");
    preview("group rename news-editors desk")
        .says("(members former-editor)")
        .says("--carry-members");
}

#[test]
fn an_export_is_placed_by_its_children_or_by_the_user() {
    let project = Project::demo();
    let nodes = project.json("export")["nodes"].take();
    project.write(
        "../site.xml",
        as_xml(nodes.as_object().unwrap(), "/hst:acme/hst:domains"),
    );
    project
        .run("diff --against ../site.xml --exit-code")
        .exits(0)
        .says("/hst:acme/hst:domains");

    let project = Project::with("");
    for site in ["north", "south"] {
        project.write(
            &format!("{site}/META-INF/hcm-site.yaml"),
            format!("name: {site}\nhstRoot: /hst:{site}\n"),
        );
        project.write(
            &format!("{site}/hcm-module.yaml"),
            format!("group: a\nproject: a\nmodule: {site}\nsite: {site}\n"),
        );
    }
    project.write("../d.yaml", SITE_DOMAINS);
    project
        .refuses(2, "domain list --server ../d.yaml")
        .says("/hst:north/hst:domains and /hst:south")
        .says("JCR_PATH=");
    let placed = project.json("export --server /hst:south/hst:domains=../d.yaml")["nodes"].take();
    let has_domain =
        |site: &str| placed[format!("/hst:{site}/hst:domains/hstconfig")] != Value::Null;
    assert_eq!(["north", "south"].map(has_domain), [true, false]);
    project
        .refuses(2, "export --server /hst:south=../d.yaml")
        .says("JCR_PATH must end in");
    project.write(
        "../u.yaml",
        expand("/clerk: {jcr:primaryType: h:user, h:active: true}"),
    );
    assert!(names(&project.json("user list --server ../u.yaml")).contains(&"clerk"));
}

#[test]
fn a_bad_export_is_refused_with_its_cause() {
    let project = Project::demo();
    let node =
        |inside: &str| format!("<sv:node xmlns:sv='x' sv:name='hippo:users'>{inside}</sv:node>");
    let value = |text: &str| {
        node(&format!(
            "<sv:property sv:name='p' sv:type='String'><sv:value>{text}</sv:value></sv:property>"
        ))
    };
    for (name, content, cause) in [
        (
            "empty.yaml",
            Vec::new(),
            "empty.yaml:1:1: the file is empty",
        ),
        ("list.yaml", "- a\n".into(), "not a Console export"),
        ("tab.yaml", "/hippo:users:\n\ta: b\n".into(), "tab.yaml:2:"),
        (
            "null.yaml",
            "/hippo:users:\n  a:\n".into(),
            "null.yaml:2:3: a has no value",
        ),
        (
            "lost.yaml",
            expand("/nowhere: {jcr:primaryType: h:authrole}").into(),
            "JCR_PATH=",
        ),
        (
            "twice.xml",
            "<sv:node sv:name='a' other='1' other='2'/>".into(),
            "a faulty attribute",
        ),
        (
            "doctype.xml",
            format!("<!DOCTYPE x [<!ENTITY e 'x'>]>{}", value("&e;")).into(),
            "no DOCTYPE",
        ),
        ("entity.xml", value("&e;").into(), "no entities"),
        (
            "cut.xml",
            "<sv:node sv:name='hippo:users'>".into(),
            "export it again",
        ),
        (
            "document.xml",
            "<users><admin/></users>".into(),
            "not JCR system-view XML",
        ),
        (
            "deep.xml",
            "<sv:node sv:name='a'>".repeat(5000).into(),
            "deeper than the limit",
        ),
        (
            "cut.zip",
            zipped("a.yaml", "/a: {}")[..20].into(),
            "not a readable zip",
        ),
        (
            "other.zip",
            zipped("readme.txt", "hello"),
            "no YAML or XML export",
        ),
        ("inner.zip", zipped("a.yaml", "/a: ["), "inner.zip!/a.yaml:"),
    ] {
        project
            .write(&format!("../{name}"), content)
            .refuses(2, &format!("user list --server ../{name}"))
            .says(cause);
    }
    project
        .refuses(2, "user list --server absent")
        .says("there is no file, folder or environment absent");
    project
        .write("../none/notes.txt", "")
        .refuses(2, "user list --server ../none")
        .says("no snapshot and no export");
    project.write("../again.yaml", project.read("exports/users.yaml"));
    project
        .refuses(2, "user list --server exports --server ../again.yaml")
        .says("are both exports of");
    project.write("../text.xml", value("a &amp; b&#233;<![CDATA[<c>]]>"));
    assert_eq!(
        project.json("export --server ../text.xml")["nodes"][expand("~/users")]["p"],
        "a & bé<c>"
    );
}

#[test]
fn a_text_that_xml_cannot_hold_is_read_from_base64() {
    let project = Project::demo();
    let export = |encoded: &str| {
        let value = format!("<sv:value xsi:type='xsd:base64Binary'>{encoded}</sv:value>");
        let property = format!("<sv:property sv:name='p' sv:type='String'>{value}</sv:property>");
        project.write(
            "../users.xml",
            format!("<sv:node sv:name='hippo:users'>{property}</sv:node>"),
        )
    };
    let read = export("YQvD\n qQ==").json("export --server ../users.xml");
    assert_eq!(read["nodes"][expand("~/users")]["p"], "a\u{b}é");
    export("not*base64")
        .refuses(2, "export --server ../users.xml")
        .says("not a text in Base64");
}

#[test]
fn the_host_may_name_a_viewer_who_is_only_on_the_server() {
    let project = Project::demo();
    project.commit();
    over_ssh(&project, "--as it-manager", "user list").exits(3);
    over_ssh(&project, "--as it-manager --server exports", "user list")
        .exits(0)
        .says("night-editor");
    for closed in [
        "user list --server exports",
        "user list --deployed HEAD",
        "user list --bootstrap full",
        "migrate HEAD",
    ] {
        over_ssh(&project, "--as admin", closed)
            .exits(3)
            .says("not allowed over SSH");
    }
    // The export is older than these commits, and still has both as they were.
    over_ssh(
        &project,
        "--as admin --server exports --commit",
        "user delete it-manager",
    )
    .exits(0);
    over_ssh(&project, "--as it-manager --server exports", "user list").exits(3);
    over_ssh(
        &project,
        "--as admin --server exports --commit",
        "user set helpdesk --active false",
    )
    .exits(0);
    over_ssh(&project, "--as helpdesk --server exports", "user list")
        .exits(3)
        .says("inactive");
}

#[test]
fn an_exported_hash_signs_nobody_in() {
    let project = Project::demo();
    let mut console = project.console_with("ssh --server exports", &[], (100, 30));
    console
        .sees("Password")
        .types(&format!("it-manager\r{DEMO_PASSWORD}\r"))
        .sees("Wrong user name or password");
}

#[test]
fn the_console_shows_the_server_and_migrates_from_the_preview() {
    let project = Project::demo();
    let mut console = project.commit().console("--as admin --server exports");
    console
        .sees("After the next release (server data from")
        .sees("night-editor");
    console
        .types("2/news-editors\r")
        .sees("2 members")
        .types("r")
        .sees("Rename")
        .types("\x15desk\r");
    console
        .sees("M add migration")
        .sees("K keep members")
        .types("M")
        .sees("M no migration")
        .types("K")
        .sees("K drop members");
    console
        .types("\r")
        .sees("Rename group news-editors to desk")
        .wait_until("the write", |_| {
            project.git("status -s").contains("hcm-content")
        });
    assert_eq!(
        project.list("~/groups/desk", "members"),
        "news-editor former-editor"
    );
    console
        .types("u")
        .wait_until("the undo", |_| project.git("status -s").is_empty());
}

#[test]
fn the_console_catches_up_on_a_revocation() {
    let project = Project::demo();
    project
        .commit()
        .edit("group revoke news-editors xm.report.user");
    let mut console = project.console("--as admin --server exports");
    console
        .types(":migrate\r")
        .sees("adds a migration")
        .types("\r");
    console.wait_until("the write", |_| {
        project.git("status -s").contains("hcm-content")
    });
}

#[test]
fn writing_below_the_configuration_is_guarded() {
    let project = Project::demo();
    for path in [
        "/hippo:configuration/hippo:update",
        "/hippo:configuration/hippo:workflows/any",
        "/",
    ] {
        let create = format!("domain create up --path {path} --role admin --user architect");
        project
            .refuses(3, &format!("--as architect {create}"))
            .says("would gain");
        over_ssh(&project, "--as architect", &create).exits(3);
    }
    project.run("--as architect domain create typed").exits(0);
    project
        .run("--as architect domain add-authrole typed readwrite --user architect")
        .exits(0);
    project.refuses(
        3,
        "--as architect domain add-rule typed --facet nodetype --value hipposys:updaterinfo",
    );
    project
        .run("--as architect domain add-rule typed --facet nodetype --value acme:news")
        .exits(0);
    project
        .run("--as architect domain create look --path /hippo:configuration --role readonly --user architect")
        .exits(0);
    for taking in [
        "domain delete everywhere",
        "domain delete security-user-management",
        "domain unbind everywhere admin --userrole xm.repository.admin",
        "domain add-facet everywhere all-nodes --path /content",
    ] {
        project
            .refuses(3, &format!("--as architect {taking}"))
            .says("would lose");
    }
    // On the server a rename deletes whoever was bound there.
    for renaming in [
        "rename everywhere all",
        "rename-authrole everywhere admin all",
    ] {
        project
            .refuses(3, &format!("--as architect domain {renaming}"))
            .says("server guard");
    }
    project.edit("domain delete everywhere");
    project
        .refuses(3, "--as admin domain delete security-user-management")
        .says("last administrator guard");
}

#[test]
fn overwriting_what_only_the_server_holds_is_guarded() {
    for has_history in [false, true] {
        let project = Project::demo();
        has_history.then(|| project.commit());
        project
            .run("--as helpdesk group add-member admin admin")
            .exits(0);
        project
            .refuses(
                3,
                "--as helpdesk group remove-member admin admin --declare-config",
            )
            .says("server guard");
        project.refuses(
            3,
            "--as helpdesk group remove-member cms-admin cms-manager --migrate",
        );
        project.refuses(
            3,
            "--as helpdesk group remove-member admin unseen --migrate --allow-unknown",
        );
        project.edit("user create unset");
        for (user, flag) in [
            ("partner", "--declare-config"),
            ("partner", "--migrate"),
            ("unset", "--declare-config"),
            ("unset", "--migrate"),
        ] {
            let passwd = format!("user passwd {user} --password-stdin {flag}");
            over_ssh(&project, "--as helpdesk", &passwd)
                .exits(3)
                .says("all four administrative userroles");
            over_ssh(&project, "--as admin", &format!("{passwd} --dry-run"))
                .exits(0)
                .never_says("$SHA");
        }
        project
            .run("--as helpdesk group remove-member news-authors news-author --declare-config")
            .exits(0);
        for edit in [
            "user delete it-manager",
            "user set it-manager --active false",
            "group remove-member admin it-manager",
        ] {
            project.refuses(
                3,
                &format!("--as helpdesk {edit} --server exports --migrate"),
            );
        }
        project.refuses(
            3,
            "--as architect user delete night-editor --server exports --migrate",
        );
    }
}
