//! Finding and reading projects, in every form in which people have them.

use std::os::unix::fs::symlink;

use serde_json::json;

use crate::support::maven::{jar, zip};
use crate::support::{Project, Run, expand, names, program, source};

const TEAM: &str = "~/groups/team:\n  jcr:primaryType: h:group\n  h:members: [admin]";
const FILE: &str = "application/hcm-config/a.yaml";

fn has_userrole(project: &Project, options: &str, name: &str) -> bool {
    names(&project.json(&format!("{options} userrole list"))).contains(&name)
}

#[test]
fn the_edition_comes_from_the_flag_then_the_settings_then_the_pom() {
    let project = Project::with("");
    let pom = |parent: &str| {
        format!(
            "<project xmlns='x'><!-- enterprise --><parent><artifactId>{parent}</artifactId></parent></project>"
        )
    };
    let is_enterprise = |options| has_userrole(&project, options, "xm.form.user");
    assert!(is_enterprise(""));
    project.write("pom.xml", pom("hippo-cms7-enterprise-release"));
    assert!(is_enterprise(""));
    project.write("pom.xml", pom("hippo-cms7-release"));
    assert!(!is_enterprise(""));
    project.write(".xmadmin.yaml", "\u{feff}edition: enterprise\r\n");
    assert!(is_enterprise("") && !is_enterprise("--edition community"));
}

#[test]
fn mistakes_in_the_settings_are_placed_and_they_never_set_the_viewer() {
    let project = Project::with("");
    for (settings, message) in [
        (
            "edition: community\nas: admin\n",
            ".xmadmin.yaml:2:1: unknown field `as`",
        ),
        (
            "silence:\n  - unused-userole\n",
            "did you mean unused-userrole?",
        ),
        (
            "without: [developmnt]\n",
            ".xmadmin.yaml:1:11: there is no module developmnt; did you mean development?",
        ),
        (
            "shipped: [development]\ndefault-module: nowhere\n",
            ".xmadmin.yaml:2:17: there is no module nowhere",
        ),
        (
            "with:\n  - cms/target/cms.war\n",
            ".xmadmin.yaml:2:5: cms/target/cms.war is not there",
        ),
        ("known:\n\tusers: [a]\n", ".xmadmin.yaml:2:1: a tab"),
    ] {
        project
            .write(".xmadmin.yaml", settings)
            .run("export")
            .exits(2)
            .says(message);
    }
}

#[test]
fn an_amendment_of_what_a_dependency_supplies_is_kept_until_with_supplies_it() {
    let project = Project::with(
        "/collections/c:domains/d/editor:\n  h:groups: {operation: add, value: [author]}",
    );
    assert_eq!(
        project.node("/collections/c:domains/d/editor"),
        json!({"jcr:primaryType": "hipposys:authrole", "hipposys:groups": ["author"]})
    );
    assert_eq!(project.json("domain show d")["partly_known"], true);
    let plugin = Project::empty();
    plugin.write("hcm-module.yaml", "{group: hippo-cms, project: plugin, module: plugin}").write(
        "hcm-config/d.yaml",
        source("/collections/c:domains:\n  jcr:primaryType: h:federateddomainfolder\n  /d:\n    jcr:primaryType: h:domain\n    /editor: {jcr:primaryType: h:authrole, h:role: editor, h:groups: [editor]}"),
    );
    let (with, before) = (
        format!("--with '{}'", plugin.root.display()),
        plugin.image(),
    );
    let domain = project.json(&format!("{with} domain show d"));
    assert_eq!(
        (&domain["partly_known"], &domain["authroles"][0]["groups"]),
        (&json!(false), &json!(["editor", "author"]))
    );
    project.edit(&format!("{with} domain unbind d editor --group editor"));
    assert!(
        project
            .read(FILE)
            .contains("{operation: override, value: [author]}")
            && plugin.image() == before
    );
}

#[test]
fn without_leaves_modules_out_wherever_it_stands() {
    let project = Project::with(TEAM);
    project.define(
        "development",
        "b",
        "~/groups/local: {jcr:primaryType: h:group}",
    );
    let groups = |arguments| {
        names(&project.json(arguments))
            .into_iter()
            .filter(|it| ["team", "local"].contains(it))
            .count()
    };
    assert_eq!(
        [
            "group list",
            "--without development group list",
            "--without development group list --without application"
        ]
        .map(groups),
        [2, 1, 0]
    );
    project
        .run("--without nothing export")
        .exits(2)
        .says("no module nothing");
}

#[test]
fn single_files_loose_folders_bare_trees_and_exports_open_and_are_edited_in_their_own_form() {
    let grant = "user grant clerk xm.report.user";
    for (text, path) in [
        (
            source("~/users/clerk:\n  jcr:primaryType: h:user\n  h:userroles: [xm.cms.user]"),
            "users.yaml",
        ),
        (
            expand(
                "~/users:\n  /clerk:\n    jcr:primaryType: h:user\n    h:userroles: [xm.cms.user]\n",
            ),
            ".",
        ),
        (
            expand(
                "/hippo:users:\n  jcr:primaryType: h:userfolder\n  /clerk:\n    jcr:primaryType: h:user\n    h:userroles: [xm.cms.user]\n",
            ),
            "users.yaml",
        ),
        (
            expand("/clerk:\n  jcr:primaryType: h:user\n  h:userroles: [xm.cms.user]\n"),
            "users.yaml",
        ),
    ] {
        let project = Project::empty();
        project
            .write("users.yaml", &text)
            .write("compose.yaml", "services: {a: [}")
            .edit(&format!("-C {path} {grant}"));
        assert_eq!(
            project.read("users.yaml"),
            text.replace("xm.cms.user", "xm.cms.user, xm.report.user")
        );
        if text.starts_with("/clerk") {
            project
                .refuses(2, "-C users.yaml --as admin user create other")
                .says("not part of this export");
            project.edit("-C users.yaml user rename clerk other");
            assert!(project.read("users.yaml").starts_with("/other:\n"));
            continue;
        }
        let before = project.image();
        project.edit(&format!("-C {path} user create other"));
        assert!(
            project.image().len() == before.len() && project.read("users.yaml").contains("/other:")
        );
        project.edit(&format!("-C {path} user delete other"));
        assert_eq!(project.image(), before);
    }
}

#[test]
fn a_folder_without_configuration_says_what_was_looked_for() {
    Project::empty()
        .write("notes.yaml", "a: 1\n")
        .run("export")
        .exits(2)
        .says("hcm-module.yaml")
        .says("--demo");
}

#[test]
fn a_fault_outside_security_stops_only_check() {
    let project = Project::with(TEAM);
    project.define("application", "types", "/hippo:namespaces/acme:\n  label:");
    project.run("export").exits(0);
    project.run("check").exits(1).says("types.yaml:4:7");
}

#[test]
fn the_project_is_found_from_any_subfolder_and_links_do_no_harm() {
    let project = Project::demo();
    let sources = project.root.join(crate::support::DEMO_SOURCES);
    let expected = project.json("export");
    for (target, link) in [
        (&*project.root, sources.join("up")),
        (&sources, sources.join("groups/back")),
        (
            &project.root.join("repository-data"),
            project.root.join("again"),
        ),
    ] {
        symlink(target, link).unwrap();
    }
    symlink("self", project.root.join("self")).unwrap();
    symlink("nowhere", sources.join(".#draft.yaml")).unwrap();
    for folder in [
        sources.join("groups"),
        project.root.join("site/webapp"),
        project.root.clone(),
    ] {
        let mut command = program("export");
        command.current_dir(folder);
        assert_eq!(Run::of(command, "").exits(0).json(), expected);
    }
    assert_eq!(
        project.json(&format!("-C '{}' export", sources.display())),
        expected
    );
}

#[test]
fn every_way_of_saving_reads_the_same_and_keeps_its_form_through_an_edit() {
    let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| {
        format!("\u{feff}{text}")
            .encode_utf16()
            .flat_map(bytes)
            .collect()
    };
    type Saving<'a> = &'a dyn Fn(&str) -> Vec<u8>;
    let forms: [Saving; 7] = [
        &|text| format!("\u{feff}{text}").into(),
        &|text| text.replace('\n', "\r\n").into(),
        &|text| text.replace('\n', "\r").into(),
        &|text| text.replacen('\n', "\r\n", 3).into(),
        &|text| text.trim_end().into(),
        &|text| utf16(text, u16::to_le_bytes),
        &|text| utf16(text, u16::to_be_bytes),
    ];
    let text = source("~/groups/team:\n  jcr:primaryType: h:group\n  h:members:\n  - zoë");
    for (index, saved) in forms.into_iter().enumerate() {
        let project = Project::with("");
        project.write(FILE, saved(&text)).write(
            "application/hcm-module.yaml",
            saved(&project.read("application/hcm-module.yaml")),
        );
        project.edit("group add-member team admin");
        assert_eq!(
            std::fs::read(project.root.join(FILE)).unwrap(),
            saved(&format!("{text}      - admin\n")),
            "form {index}"
        );
        assert_eq!(project.list("~/groups/team", "members"), "zoë admin");
        assert_eq!(
            project
                .run("check")
                .out
                .contains("UTF-16, which brXM cannot read"),
            index >= 5
        );
    }
}

#[test]
fn unreadable_files_and_files_past_the_limits_name_their_cause() {
    let project = Project::with("");
    let latin = [
        source(TEAM).as_bytes(),
        b"      hipposys:description: caf\xE9\n",
    ]
    .concat();
    project
        .write(FILE, latin)
        .run("export")
        .exits(2)
        .says("a.yaml:6:32: these bytes are not UTF-8");
    project
        .write(FILE, source(TEAM).replace("      hipposys", "\thipposys"))
        .run("export")
        .exits(2)
        .says("a.yaml:5:1: a tab");
    project
        .define(
            "application",
            "a",
            &format!("~/groups/g: {}", "{/a: ".repeat(200)),
        )
        .run("export")
        .exits(2)
        .says("128 levels");
    std::fs::File::create(project.root.join(FILE))
        .unwrap()
        .set_len(65 << 20)
        .unwrap();
    project.run("export").exits(2).says("limit of 64 MiB");
}

#[test]
fn jars_wars_and_folders_of_jars_add_modules_or_replace_the_platform() {
    let project = Project::with("");
    let plugin = jar(
        "plugin",
        "~/userroles/plugin.a.user: {jcr:primaryType: h:userrole}",
    );
    let repository = jar(
        "hippo-repository-config",
        "~/userroles:\n  jcr:primaryType: h:userrolefolder\n  /xm.new.user: {jcr:primaryType: h:userrole}",
    );
    let own_build = zip(&[(
        "hcm-module.yaml",
        project.read("application/hcm-module.yaml").as_bytes(),
    )]);
    project
        .write("target/plugin.jar", &plugin)
        .write("target/lib/plugin.jar", &plugin)
        .write("target/lib/repository-16.jar", &repository);
    project.write(
        "target/cms.war",
        zip(&[
            ("WEB-INF/lib/a.jar", &plugin),
            ("WEB-INF/lib/repository-16.jar", &repository),
            ("WEB-INF/lib/own.jar", &own_build),
        ]),
    );
    assert!(
        has_userrole(&project, "--with target/plugin.jar", "plugin.a.user")
            && has_userrole(&project, "--with target/plugin.jar", "xm.cms.user")
    );
    for with in ["target/lib", "target/cms.war"] {
        assert_eq!(
            names(&project.json(&format!("--with {with} userrole list"))),
            ["plugin.a.user", "xm.new.user"]
        );
        project
            .run(&format!("--with {with} info"))
            .says("from repository-16.jar");
    }
    project
        .write(".xmadmin.yaml", "with: target/plugin.jar\n")
        .run("info")
        .says("built in")
        .says("plugin");
    project
        .write("bad.jar", "text")
        .run("--with bad.jar export")
        .exits(2)
        .says("bad.jar: not a readable jar");
}

#[test]
fn a_jar_that_would_unpack_past_the_limit_is_refused_unread() {
    let mut bomb = zip(&[("hcm-config/a.yaml", b"small")]);
    let directory = bomb
        .windows(4)
        .position(|bytes| bytes == b"PK\x01\x02")
        .unwrap();
    bomb[directory + 24..directory + 28].copy_from_slice(&(1u32 << 30).to_le_bytes());
    Project::with("")
        .write("bomb.jar", bomb)
        .run("--with bomb.jar export")
        .exits(2)
        .says("more than the limit of 64 MiB");
}

#[test]
fn the_demo_runs_anywhere_and_leaves_nothing_behind() {
    let place = Project::empty();
    let mut command = place.command("--demo --as helpdesk group add-member editor auditor");
    command.env("TMPDIR", &place.root);
    Run::of(command, "")
        .exits(0)
        .says("+        value: [auditor]");
    assert!(place.image().is_empty());
}

#[test]
fn a_faulty_descriptor_is_placed_at_its_key() {
    let project = Project::with("");
    project.write(
        "application/hcm-module.yaml",
        "project: p\nmodule: m\ngroup:\n  name: a\n  afterr: b\n",
    );
    project
        .run("export")
        .exits(2)
        .says("hcm-module.yaml:5:3")
        .says("`afterr`");
}

#[test]
fn a_hash_under_a_mistyped_key_is_not_shown() {
    let project = Project::with(
        "~/users/a: {jcr:primaryType: h:user, h:pasword: $SHA-256$c2FsdA==$ZGlnZXN0}",
    );
    project.write("server.yaml", "/a: {jcr:primaryType: 'hipposys:user'}\n");
    for command in [
        "export",
        "user show a",
        "user show a --format json",
        "check",
        "diff --against server.yaml",
    ] {
        let run = project.run(command).never_says("ZGlnZXN0");
        assert!(run.code < 2, "{run:?}");
    }
}

#[test]
fn a_fault_in_the_file_that_lets_the_viewer_in_is_told_as_the_fault() {
    let project = Project::demo();
    let file = format!("{}/groups/support.yaml", crate::support::DEMO_SOURCES);
    project.write(&file, project.read(&file) + "\tbad: x\n");
    project
        .run("--as helpdesk user list")
        .exits(2)
        .says("support.yaml:17:1");
    project
        .console_with("--as helpdesk", &[], (200, 40))
        .sees("support.yaml:17:1")
        .sees("Open acme as");
}
