//! `pin`, on wars that are built here.

use serde_json::{Value, json};

use crate::support::maven::{ENTERPRISE, jar, pom, war, zip};
use crate::support::{DEMO_SOURCES, Project, Run, image, names, source};

const PIN: &str = ".xmadmin-pin.yaml";
const WITH: &str = "--with cms/target/cms.war --with site/webapp/target/site.war";
const HASH: &str = "$SHA-256$c2FsdHNhbHQ=$aGFzaGhhc2hoYXNoaGFzaGhhc2hoYXNoaGFzaGhhc2g=";

/// The built-in platform as a jar of another release, with more definitions.
fn platform_jar(more: &str) -> Vec<u8> {
    let files =
        image(&std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("assets/platform/community"));
    let files = files
        .iter()
        .filter_map(|(path, bytes)| Some((path.to_str()?, &**bytes.as_ref()?)));
    let (more, descriptor) = (
        source(more),
        b"{group: hippo-cms, project: a, module: hippo-repository-config}",
    );
    let own = [
        ("hcm-module.yaml", &descriptor[..]),
        ("hcm-config/more.yaml", more.as_bytes()),
    ];
    zip(&files
        .filter(|(name, _)| name.starts_with("hcm-config"))
        .chain(own)
        .collect::<Vec<_>>())
}

fn plugin_jar() -> Vec<u8> {
    let definitions = source(&format!(
        "# The reviews plugin.

~/roles/reviewer:
  jcr:primaryType: h:role
  h:privileges: &reading
  - jcr:read

  - hippo:author
~/users/reviews-robot:
  jcr:primaryType: h:user
  h:password: {{.meta:category: system, value: '{HASH}'}}
  h:previouspasswords: [plain-old-secret]
  h:userroles: [xm.cms.user,
    xm.report.user]
  reviews:apiToken: token-secret
/hippo:configuration/hippo:modules/reviews:
  jcr:primaryType: h:module
  /hippo:moduleconfig:
    jcr:primaryType: h:moduleconfig
    mailKey: unnamed-secret
/hippo:configuration/hippo:frontend/cms/cms-static/reviews:
  jcr:primaryType: frontend:plugin
  h:userrole: xm.report.user
  endpoint: https://robot:url-secret@example.org/
/reviews:
  jcr:primaryType: nt:unstructured
  /reviews:domains:
    jcr:primaryType: h:federateddomainfolder
    /reviews:
      jcr:primaryType: h:domain
      /all:
        jcr:primaryType: h:domainrule
        /below: {{jcr:primaryType: h:facetrule, h:facet: 'jcr:path', h:type: Reference, h:value: ., h:equals: true}}
      /reviewer:
        jcr:primaryType: h:authrole
        h:role: reviewer
        h:groups: [editor]"
    ));
    zip(&[
        ("hcm-module.yaml", b"{group: {name: a-forge, after: hippo-cms}, project: reviews, module: reviews}"),
        ("hcm-config/security.yaml", definitions.as_bytes()),
        ("hcm-config/main.yaml", b"definitions:\n  namespace:\n    reviews: {uri: 'urn:reviews', cnd: reviews.cnd}\n"),
        (
            "hcm-config/reviews.cnd",
            b"/* Types. */ [reviews:review] > hippo:document\n- reviews:stars (long) = '3' autocreated\n",
        ),
        ("hcm-config/types.yaml", source("/hippo:namespaces/reviews/review/editor: {label: bulk}").as_bytes()),
    ])
}

fn build(project: &Project, version: &str, platform: &str) {
    let descriptor = project.read("repository-data/application/src/main/resources/hcm-module.yaml");
    let stale = source("~/groups/stale: {jcr:primaryType: h:group}");
    let own = zip(&[
        ("hcm-module.yaml", descriptor.as_bytes()),
        ("hcm-config/stale.yaml", stale.as_bytes()),
    ]);
    let jars = [
        (
            &*format!("hippo-repository-config-{version}.jar"),
            &*platform_jar(platform),
        ),
        ("reviews-2.0.jar", &plugin_jar()),
        ("acme-application-1.0.jar", &own),
        ("library.jar", &zip(&[("A.class", b"")])),
    ];
    let late = jar(
        "site-plugin",
        "~/groups:\n  /auditors:\n    h:members: {operation: add, value: [admin]}",
    );
    project.write("cms/target/cms.war", war(None, &jars));
    project.write(
        "site/webapp/target/site.war",
        war(Some("acme"), &[("site-plugin-1.jar", &late)]),
    );
}

fn unbuilt() -> Project {
    let project = Project::demo_on(ENTERPRISE, "16.0.0");
    project.library(
        "cms-dependencies",
        "cms-dependencies",
        &["data-application", "org.example.forge:reviews:2.0"],
    );
    project.write(
        &format!("{DEMO_SOURCES}/reviews.yaml"),
        source(
            "/reviews/reviews:domains/reviews/reviewer: {h:groups: {operation: add, value: [auditors]}}
~/domains/news/reviewer: {jcr:primaryType: h:authrole, h:role: reviewer, h:groups: [auditors]}",
        ),
    );
    project.write(".gitignore", "target/\n");
    project
}

fn built() -> Project {
    let project = unbuilt();
    build(
        &project,
        "16.0.0",
        "~/userroles/xm.new.user: {jcr:primaryType: h:userrole}",
    );
    project
}

fn answers(project: &Project, options: &str) -> Vec<Value> {
    let commands = [
        "export",
        "check",
        "domain show reviews",
        "user show reviews-robot",
        "why reviews-robot xm.report.user",
        "features reviews-robot",
        "features admin",
        "access /reviews/a --user auditor",
        "access /content/documents/news/a --type reviews:review --group auditors",
    ];
    let mut answers: Vec<_> = commands
        .iter()
        .map(|command| project.json(&format!("{options} {command}")))
        .collect();
    answers[0]["nodes"]["/hippo:configuration/hippo:users/reviews-robot"]["reviews:apiToken"]
        .take();
    answers[0]["nodes"]["/hippo:configuration/hippo:frontend/cms/cms-static/reviews"]["endpoint"]
        .take();
    answers.push(project.json(&format!("{options} info"))["modules"].take());
    answers
}

#[test]
fn after_a_pin_no_flag_is_needed_and_the_answers_are_those_of_with() {
    let project = built();
    project
        .run("check")
        .says("role reviewer")
        .says("xmadmin pin");
    assert_eq!(project.json("domain show reviews")["partly_known"], true);
    let expected = answers(&project, WITH);
    project
        .run("pin")
        .exits(0)
        .says("cms/target/cms.war, site/webapp/target/site.war")
        .says("Commit it");
    for output in ["cms/target", "site/webapp/target"] {
        std::fs::remove_dir_all(project.root.join(output)).unwrap();
    }
    assert_eq!(answers(&project, ""), expected);
    project
        .run("check")
        .exits(0)
        .never_says("reviewer")
        .never_says("stale");
    assert_eq!(project.json("domain show reviews")["partly_known"], false);
    project
        .run("why reviews-robot xm.report.user --format json")
        .says("reviews-2.0.jar!/hcm-config/security.yaml:16");
    project
        .run("info")
        .says("from hippo-repository-config-16.0.0.jar")
        .says(PIN)
        .never_says("run `xmadmin pin`");
    assert!(names(&project.json("userrole list")).contains(&"xm.new.user"));
    assert!(!names(&project.json("group list")).contains(&"stale"));
    project.edit("domain bind reviews reviewer --group support");
}

#[test]
fn the_node_types_of_a_pin_settle_access_and_it_stands_in_for_wars_that_the_settings_name() {
    let project = built();
    project
        .edit("domain create documents --path /content/reviews --role readwrite --group support");
    let rule = names(&project.json("domain show documents")["rules"])[0].to_owned();
    project.edit(&format!(
        "domain add-facet documents {rule} type --facet nodetype --value hippo:document --type Name"
    ));
    project.write(
        "repository-data/application/src/main/resources/hcm-content/reviews.yaml",
        "/content/reviews:\n  jcr:primaryType: reviews:review\n",
    );
    let may_write = |how: &str| {
        let access = project.json("access /content/reviews --content --group support");
        access[how].to_string().contains("jcr:setProperties")
            || access[how].to_string().contains("jcr:write")
    };
    assert!(may_write("conditional") && !may_write("granted"));
    project
        .write(".xmadmin.yaml", "with: cms/target/cms.war")
        .run("pin")
        .exits(0);
    std::fs::remove_dir_all(project.root.join("cms/target")).unwrap();
    assert!(may_write("granted"));
}

#[test]
fn a_pin_holds_no_secret_no_local_path_and_nothing_of_the_checkout() {
    let project = built();
    project.write(
        "../plugin/hcm-module.yaml",
        "{group: g, project: p, module: loose}",
    );
    project.define(
        "../plugin",
        "a",
        "~/users/loose: {jcr:primaryType: h:user, h:password: loose-secret}",
    );
    project.run("pin cms/target/cms.war ../plugin").exits(0);
    let pin = project.read(PIN);
    for unwanted in [
        "-secret",
        "$SHA",
        "password: admin",
        "/tmp",
        "target",
        "stale",
        "acme-application",
        "bulk",
    ] {
        assert!(!pin.contains(unwanted), "{unwanted} in {pin}");
    }
    assert!(
        pin.contains("[reviews:review] > hippo:document - reviews:stars (long) = '3' autocreated"),
        "{pin}"
    );
    assert!(names(&project.json("user list")).contains(&"loose"));
}

#[test]
fn a_second_pin_gives_the_same_bytes_wherever_the_wars_are() {
    let project = built();
    project
        .refuses(0, "pin --dry-run")
        .says("nothing was written");
    project.run("pin").exits(0);
    project.refuses(0, "pin").says("up to date");
    for (war, copy) in [
        ("cms/target/cms.war", "../z.war"),
        ("site/webapp/target/site.war", "../a.war"),
    ] {
        std::fs::copy(project.root.join(war), project.root.join(copy)).unwrap();
    }
    assert_eq!(
        project
            .refuses(0, "pin ../z.war ../a.war --format json")
            .json()["changed"],
        false
    );
}

#[test]
fn diff_reads_the_pin_of_each_revision() {
    let project = built();
    project.run("pin").exits(0);
    project.commit().write(
        "pom.xml",
        pom(
            "acme",
            &format!("{ENTERPRISE}:16.1.0"),
            "<groupId>org.example</groupId>",
        ),
    );
    project
        .run("check")
        .says("[stale-pin]")
        .says("16.1.0, and the pin was made with");
    project
        .run("diff")
        .says("16.1.0")
        .says("xmadmin pin")
        .never_says("The security configuration is the same");
    project
        .run("pin")
        .says("the war has hippo-repository-config-16.0.0.jar");
    build(
        &project,
        "16.1.0",
        "~/users/added: {jcr:primaryType: h:user, h:userroles: [xm.report.user]}",
    );
    project.run("pin").exits(0).never_says("Warning");
    project.run("check").never_says("stale-pin");
    for revisions in ["HEAD", "HEAD~1 HEAD"] {
        let access = project.json(&format!("diff {revisions}"))["access"].take();
        assert_eq!(
            (names(&access), &access[0]["gained"][0]),
            (vec!["added"], &json!("xm.report.user"))
        );
        project.commit();
    }
    project.library(
        "cms-dependencies",
        "cms-dependencies",
        &["org.apache.commons:lang:3", "org.example:polls:1"],
    );
    project
        .run("check")
        .says("org.example:polls 1, which the pin")
        .says("no longer name")
        .never_says("apache");
}

#[test]
fn without_wars_it_says_what_to_build() {
    let project = unbuilt();
    project
        .webapp("essentials", &[])
        .write("essentials/target/essentials.war", "never read");
    project
        .refuses(2, "pin")
        .says("no war in cms/target, site/webapp/target")
        .says("mvn package");
    project.write("cms/target/cms.war", war(None, &[("a.jar", &plugin_jar())]));
    project
        .run("pin")
        .exits(0)
        .says("incomplete: there is no war in site/webapp/target");
    project
        .write("cms/target/old.war", "")
        .refuses(2, "pin")
        .says("several wars");
    project
        .refuses(2, "pin cms/target/old.war")
        .says("old.war: not a readable jar or war");
    let broken = jar("broken", "~/groups/g: {h:members: [");
    project
        .write("a.jar", broken)
        .refuses(2, "pin a.jar")
        .says("a.jar!/hcm-config/main.yaml:");
    Project::with("").refuses(2, "pin").says("mvn package");
}

#[test]
fn pin_is_a_write_like_any_other_and_is_closed_to_clients() {
    let project = built();
    project.commit().refuses(3, "--read-only pin");
    project.refuses(3, "--as auditor pin");
    let mut over_ssh = project.command("ssh --as admin");
    over_ssh.env("SSH_ORIGINAL_COMMAND", "pin");
    Run::of(over_ssh, "").exits(3).says("not allowed over SSH");
    assert!(!project.has(PIN));
    project.edit("--commit pin");
    assert_eq!(
        project.git("show --format=%an --name-only"),
        format!("admin\n\n{PIN}\n")
    );
}

#[test]
fn a_damaged_pin_is_placed_and_can_be_made_again() {
    let project = built();
    project.run("pin").exits(0);
    let pin = project.read(PIN);
    for (text, message) in [
        (
            pin.replace("version: 1", "version: 2"),
            ":2:10: this xmadmin reads only pins of version 1",
        ),
        (
            pin.replace("modules:", "<<<<<<< HEAD\nmodules:"),
            "the pin is damaged",
        ),
        (
            pin.replace("loads: core", "loads: [core]"),
            "the pin is damaged",
        ),
        (pin.replace("# 5\n", "# 99999999999\n"), "wrong line number"),
        (String::new(), "it has no `version`"),
    ] {
        project
            .write(PIN, text)
            .run("export")
            .exits(2)
            .says(PIN)
            .says(message);
        project.run("pin").exits(0);
        assert_eq!(project.read(PIN), pin);
    }
}

#[test]
fn a_pin_of_version_1_still_opens() {
    let project = unbuilt();
    project
        .write(PIN, include_str!("../kept/pin-1.yaml"))
        .run("check")
        .exits(0)
        .never_says("stale-pin");
    project
        .run("why reviews-robot xm.report.user")
        .exits(0)
        .says("security.yaml:16");
    assert_eq!(
        names(&project.json("group show auditors")["members"]),
        ["auditor", "admin"]
    );
    assert_eq!(
        project.json("features reviews-robot")["Log in to the CMS"],
        true
    );
}
