//! What the poms say: version, edition, and which site loads which module.

use serde_json::{Value, json};

use crate::support::maven::{COMMUNITY, ENTERPRISE, dependencies, jar, pom, war};
use crate::support::{DEMO_SOURCES, Project, Run, names, source};

const SITE_MODULE: &str = "acme-site";
const PLANNERS: &str =
    "~/groups/planners: {jcr:primaryType: h:group, h:userroles: [xm.project.editor]}";

/// A CMS with one module, in a folder.
fn cms(project: &Project, folder: &str, parent: &str, definitions: &str) {
    let module = format!("{folder}/repository-data/application/src/main/resources");
    project
        .write(&format!("{folder}/pom.xml"), pom("shop", parent, ""))
        .define(&module, "g", definitions);
    project.write(
        &format!("{module}/hcm-module.yaml"),
        format!("{{group: g, project: p, module: '{folder}-data'}}"),
    );
}

fn rules(project: &Project) -> Vec<String> {
    let findings = project.json("check");
    let findings = findings
        .as_array()
        .or(findings["findings"].as_array())
        .unwrap();
    findings
        .iter()
        .map(|finding| finding["rule"].as_str().unwrap().to_owned())
        .collect()
}

/// For each time that a module loads, its site.
fn sites_of(project: &Project, options: &str, module: &str) -> Value {
    let modules = project.json(&format!("{options} info"))["modules"].take();
    let named = modules
        .as_array()
        .unwrap()
        .iter()
        .filter(|it| it["name"] == module);
    named.map(|it| it["site"].clone()).collect()
}

fn move_site_module(project: &Project, to: &str) {
    std::fs::rename(
        project.root.join("repository-data/site"),
        project.root.join(to),
    )
    .unwrap();
}

#[test]
fn a_release_without_userroles_is_named_on_every_command_and_is_not_edited() {
    let project = Project::demo_on(COMMUNITY, "13.4.0");
    for command in [
        "check",
        "info",
        "features auditor",
        "user list",
        "export",
        "why admin xm.cms.user",
    ] {
        project
            .run(command)
            .exits(0)
            .says("brXM 13.4.0, which has no userroles");
    }
    assert!(project.json("export")["nodes"].is_object());
    project
        .run("check --strict")
        .exits(1)
        .says("pom.xml:5:5")
        .says("[old-release]");
    for edit in ["group create packers", "group create packers --dry-run"] {
        project
            .refuses(2, &format!("--as admin {edit}"))
            .says("writes only for 14 and later");
    }
    project
        .console("--as admin")
        .sees("brXM 13.4.0, which has no userroles")
        .sees("admin: read-only");
    Project::demo_on(COMMUNITY, "14.0.0")
        .edit("group create packers")
        .never_says("no userroles");
}

#[test]
fn info_shows_the_version_of_the_project_beside_that_of_the_platform() {
    let project = Project::demo_on(ENTERPRISE, "16.1.0");
    project
        .run("info")
        .says("16.1.0 (pom.xml)")
        .says("built in, brXM 15.2.3")
        .says("xmadmin pin");
    assert_eq!(project.json("info")["version"], "16.1.0");
    project
        .console("--as admin")
        .types("6")
        .sees("16.1.0 (pom.xml)")
        .sees("xmadmin pin");
    Project::demo_on(COMMUNITY, "15.2.3")
        .run("info")
        .says("15.2.3 (pom.xml)")
        .never_says("xmadmin pin");
}

#[test]
fn a_parent_is_followed_through_its_relative_path_and_properties() {
    let project = Project::empty();
    cms(&project, "shop", "company", PLANNERS);
    let child = |path: &str| {
        let properties =
            "<properties><minor>7</minor></properties><name>S&oslash;n &amp; co</name>";
        pom("shop", "company", properties).replace(
            "</parent>",
            &format!("<relativePath>{path}</relativePath></parent>"),
        )
    };
    let parent = pom(
        "company",
        &format!("{COMMUNITY}:${{brxm}}"),
        "<properties><brxm>14.${minor}.3</brxm><minor>0</minor><loop>${loop}${loop}</loop></properties>",
    );
    project
        .write("build/pom.xml", &parent)
        .write("build/other.xml", &parent);
    for (path, options) in [
        ("../build", ""),
        ("../build", "-C shop"),
        ("../build/other.xml", "-C shop"),
    ] {
        let info = project
            .write("shop/pom.xml", child(path))
            .json(&format!("{options} info"));
        assert_eq!(
            [&info["version"], &info["edition"]],
            ["14.7.3", "community"],
            "{path} {options}"
        );
    }
    project.commit().run("-C shop diff --exit-code").exits(0);
    let info = project
        .write("shop/pom.xml", child(""))
        .json("-C shop info");
    assert_eq!(
        [&info["version"], &info["edition"]],
        [&json!(null), &json!("enterprise")]
    );
    project.write("build/pom.xml", parent.replace("${brxm}", "${loop}"));
    assert_eq!(project.json("info")["version"], json!(null));
}

#[test]
fn only_a_release_pom_tells_the_edition_and_the_one_nearest_the_application_counts() {
    let project = Project::empty();
    cms(&project, "demo", &format!("{ENTERPRISE}:16.0.0"), PLANNERS);
    for parent in ["hippo-cms7-project:16.0.0", &format!("{COMMUNITY}:13.0.0")] {
        project
            .write("pom.xml", pom("plugin", parent, ""))
            .module("repository/src/main/resources", "");
        project
            .run("check --strict")
            .exits(0)
            .never_says("another CMS");
        assert_eq!(project.json("info")["version"], "16.0.0");
    }
    cms(&project, "demo", "company", PLANNERS);
    assert_eq!(
        project
            .write("pom.xml", pom("plugin", "hippo-cms7-project", ""))
            .json("info")["edition"],
        "enterprise"
    );
}

#[test]
fn two_cmses_in_one_folder_are_named_and_not_merged() {
    let project = Project::empty();
    for (folder, group) in [("blog", "writers"), ("shop", "packers")] {
        cms(
            &project,
            folder,
            &format!("{COMMUNITY}:15.2.3"),
            &format!("~/groups/{group}: {{jcr:primaryType: h:group}}"),
        );
    }
    for command in ["-C . group list", "-C . info"] {
        project
            .run(command)
            .exits(2)
            .says("2 CMSs")
            .says("blog, shop")
            .says("-C blog");
    }
    project
        .run("-C shop group list")
        .exits(0)
        .says("packers")
        .never_says("writers");
    cms(
        &project,
        ".",
        &format!("{COMMUNITY}:15.2.3"),
        "~/groups/outer: {jcr:primaryType: h:group}",
    );
    project
        .run("group list")
        .exits(0)
        .says("outer")
        .says("shop is another CMS")
        .never_says("packers");
    project.run("check").says("[other-cms]");
}

#[test]
fn two_cmses_with_one_parent_are_told_apart_by_their_wars() {
    let project = Project::empty();
    project.write("pom.xml", pom("acme", &format!("{COMMUNITY}:16.0.0"), ""));
    for name in ["blog", "shop"] {
        cms(&project, name, "acme", PLANNERS);
        project.library(
            &format!("{name}/repository-data/application"),
            &format!("{name}-data"),
            &[],
        );
        project.webapp(&format!("{name}/cms"), &[&format!("{name}-data")]);
    }
    project.run("info").exits(2).says("2 CMSs: blog, shop");
    assert_eq!(project.json("-C shop info")["version"], "16.0.0");
    let mut inside = project.command("info");
    inside.current_dir(project.root.join("shop"));
    Run::of(inside, "").exits(2).says("for example with -C .\n");
}

#[test]
fn a_pom_that_cannot_be_read_is_a_warning() {
    let project = Project::demo_on(COMMUNITY, "15.2.3");
    project.write("cms/src/main/resources/archetype/pom.xml", "#if(");
    assert!(!rules(&project).contains(&"unreadable-pom".to_owned()));
    for text in [
        "\n<project>\n<parent></project>",
        "",
        "<other/>",
        &"<project>".repeat(100_000),
    ] {
        project
            .write("cms/pom.xml", text)
            .run("user list")
            .exits(0)
            .says("this pom cannot be read")
            .says("auditor");
        assert!(rules(&project).contains(&"unreadable-pom".to_owned()));
    }
    project
        .write("cms/pom.xml", "\n<project>\n<parent></project>")
        .run("check")
        .exits(0)
        .says("cms/pom.xml:3:9");
    project.edit("group create packers");
}

#[test]
fn a_module_belongs_to_the_webapp_that_depends_on_it() {
    let project = Project::demo_on(COMMUNITY, "15.2.3");
    move_site_module(&project, "repository-data/pages");
    project.site("intranet", "intranet").webapp("intranet", &[]);
    project
        .library("site/components", "components", &["data-site"])
        .webapp("site/webapp", &["components"]);
    assert_eq!(sites_of(&project, "", SITE_MODULE), json!(["acme"]));
    project
        .run("info")
        .says("site/webapp/pom.xml packages it")
        .says("cms/pom.xml packages it");
    project
        .webapp("site/webapp", &[])
        .webapp("intranet", &["components"]);
    assert!(
        project
            .node("/hst:intranet/hst:domains/newsroom")
            .is_object()
    );

    let for_tests =
        dependencies(&["components"]).replace("</dependency>", "<scope>test</scope></dependency>");
    project.write("site/webapp/pom.xml", pom("site", "acme", &for_tests));
    assert_eq!(sites_of(&project, "", SITE_MODULE), json!(["intranet"]));
}

#[test]
fn a_module_that_two_sites_package_loads_in_both_and_is_not_edited_for_one() {
    let project = Project::demo_on(COMMUNITY, "15.2.3");
    project
        .site("intranet", "intranet")
        .webapp("intranet", &["data-site"]);
    assert_eq!(
        sites_of(&project, "", SITE_MODULE),
        json!(["acme", "intranet"])
    );
    project
        .refuses(2, "--as admin domain delete /hst:acme/hst:domains/newsroom")
        .says("acme and intranet all load");
}

#[test]
fn without_poms_names_decide_or_else_the_settings() {
    let project = Project::demo();
    project
        .site("intranet", "intranet")
        .run("info")
        .says("shares its name")
        .never_says("may belong");
    assert!(project.node("/hst:acme/hst:domains/newsroom").is_object());
    for (folder, site) in [
        ("site-acme", "acme"),
        ("site-intranet", "intranet"),
        ("intranet", "intranet"),
    ] {
        move_site_module(&project, &format!("repository-data/{folder}"));
        assert_eq!(sites_of(&project, "", SITE_MODULE), json!([site]));
        std::fs::rename(
            project.root.join("repository-data").join(folder),
            project.root.join("repository-data/site"),
        )
        .unwrap();
    }
    move_site_module(&project, "repository-data/webfiles");
    project
        .run("domain list")
        .exits(0)
        .says("module webfiles may belong to site intranet or acme")
        .says("`sites`");
    assert!(rules(&project).contains(&"unplaced-module".to_owned()));
    project
        .write(".xmadmin.yaml", "sites: {webfiles: acme}")
        .run("info")
        .says("says so")
        .never_says("may belong");
    assert_eq!(sites_of(&project, "", SITE_MODULE), json!(["acme"]));
    project.write(".xmadmin.yaml", "sites: {webfiles: core}");
    assert_eq!(sites_of(&project, "", SITE_MODULE), json!([null]));
    project
        .write(".xmadmin.yaml", "sites:\n  webfiles: acne")
        .run("info")
        .exits(2)
        .says(":2:13: there is no site acne");
    project
        .write(".xmadmin.yaml", "sites:\n  webfile: acme")
        .run("info")
        .exits(2)
        .says(":2:3: there is no module");
}

#[test]
fn a_jar_belongs_to_the_war_that_holds_it_whatever_paths_it_defines() {
    let project = Project::demo();
    let late = jar(
        "late",
        "~/groups:\n  /auditors:\n    h:members: {operation: override, value: [admin]}",
    );
    let shared = jar(
        "shared",
        "~/userroles/shared.a.user: {jcr:primaryType: h:userrole}",
    );
    project.write("../cms.war", war(None, &[("shared.jar", &shared)]));
    project.write(
        "../site.war",
        war(
            Some("acme"),
            &[("late.jar", &late), ("shared.jar", &shared)],
        ),
    );
    for with in [
        "--with ../cms.war --with ../site.war",
        "--with ../site.war --with ../cms.war",
    ] {
        assert_eq!(
            [
                sites_of(&project, with, "late"),
                sites_of(&project, with, "shared")
            ],
            [json!(["acme"]), json!([null])]
        );
        assert_eq!(
            names(&project.json(&format!("{with} group show auditors"))["members"]),
            ["admin"]
        );
    }
    project
        .write("../exploded/META-INF/hcm-site.yaml", "name: acme")
        .write("../exploded/WEB-INF/lib/late.jar", &late);
    assert_eq!(
        sites_of(&project, "--with ../exploded", "late"),
        json!(["acme"])
    );
}

#[test]
fn the_console_notices_a_module_that_is_made_step_by_step() {
    let project = Project::demo();
    let mut console = project.console("--as admin");
    console.types("2").sees("news-editors");
    let mut folder = "repository-data".to_owned();
    for (step, name) in ["extra", "src", "main", "resources", "hcm-config", "groups"]
        .into_iter()
        .enumerate()
    {
        folder = format!("{folder}/{name}");
        std::fs::create_dir(project.root.join(&folder)).unwrap();
        // Once this shows, the console has taken in the new folder, and nothing is left to wake it.
        project.write(
            &format!("{DEMO_SOURCES}/step.yaml"),
            source(&format!(
                "~/groups/step{step}: {{jcr:primaryType: h:group}}"
            )),
        );
        console.sees(&format!("step{step}"));
    }
    project.write(
        &format!("{folder}/a.yaml"),
        source("~/groups/latecomers: {jcr:primaryType: h:group}"),
    );
    project.module("repository-data/extra/src/main/resources", "");
    console.sees("latecomers");
    project.write("pom.xml", pom("acme", &format!("{COMMUNITY}:13.0.0"), ""));
    console.sees("no userroles");
}
