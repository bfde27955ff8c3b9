//! Which modules ship, by the rules of Maven.

use serde_json::Value;

use crate::support::maven::{COMMUNITY, jar, pom, zip};
use crate::support::{Project, names};

const BY_DEFAULT: &str = "<activeByDefault>true</activeByDefault>";
const PROVIDED: &str = "<scope>provided</scope>";
const OPTIONAL: &str = "<optional>true</optional>";
const ADMINISTRATOR: &str =
    "~/users/tester: {jcr:primaryType: h:user, h:userroles: [xm.default-user.system-admin]}";

/// A dependency on an artifact of the checkout. `rest` is XML.
fn on(artifact: &str, rest: &str) -> String {
    format!(
        "<dependency><groupId>org.example</groupId><artifactId>{artifact}</artifactId>{rest}</dependency>"
    )
}

fn needs(dependencies: &[String]) -> String {
    format!("<dependencies>{}</dependencies>", dependencies.concat())
}

fn manages(dependencies: &[String]) -> String {
    format!(
        "<dependencyManagement>{}</dependencyManagement>",
        needs(dependencies)
    )
}

fn excluding(artifact: &str) -> String {
    format!(
        "<exclusions><exclusion><groupId>*</groupId><artifactId>{artifact}</artifactId></exclusion></exclusions>"
    )
}

fn profile(id: &str, activation: &str, rest: &str) -> String {
    format!("<profile><id>{id}</id><activation>{activation}</activation>{rest}</profile>")
}

/// A profile that adds the module of the same name.
fn profile_adding(module: &str, activation: &str) -> String {
    profile(module, activation, &needs(&[on(module, "")]))
}

fn profiles(profiles: &[String]) -> String {
    format!("<profiles>{}</profiles>", profiles.concat())
}

fn property(name: &str, value: &str) -> String {
    format!("<property><name>{name}</name><value>{value}</value></property>")
}

/// A project with these modules, each with a pom, and no war yet.
fn with_modules(modules: &str) -> Project {
    let project = Project::empty();
    write_root(&project, "");
    for module in modules.split(' ') {
        project.module(module, "");
        write_pom(&project, module, "");
    }
    project
}

fn write_root(project: &Project, rest: &str) {
    let rest = format!("<groupId>org.example</groupId>{rest}");
    project.write(
        "pom.xml",
        pom("acme", &format!("{COMMUNITY}:15.2.3"), &rest),
    );
}

fn write_pom(project: &Project, artifact: &str, rest: &str) {
    project.write(&format!("{artifact}/pom.xml"), pom(artifact, "acme", rest));
}

fn write_war(project: &Project, artifact: &str, rest: &str) {
    write_pom(
        project,
        artifact,
        &format!("<packaging>war</packaging>{rest}"),
    );
}

fn own_modules(project: &Project) -> Vec<Value> {
    let info = project.json("info");
    let mut modules = info["modules"].as_array().unwrap().clone();
    modules.retain(|module| module["writable"] == true);
    modules
}

/// The names of the project's modules that ship, sorted.
fn shipped(project: &Project) -> String {
    let mut modules = own_modules(project);
    modules.retain(|module| module["ships"] == true);
    let modules = Value::from(modules);
    let mut names = names(&modules);
    names.sort_unstable();
    names.join(" ")
}

#[test]
fn a_module_ships_if_a_war_packages_it_whatever_its_name() {
    let project = with_modules("application development fixtures");
    write_war(
        &project,
        "cms",
        &needs(&[on("application", ""), on("development", "")]),
    );
    write_war(&project, "essentials", &needs(&[on("fixtures", "")]));
    assert_eq!(shipped(&project), "application development");
    assert_eq!(
        own_modules(&project)[2]["ships_because"],
        "no war packages it"
    );
    project
        .run("check --strict")
        .exits(1)
        .says("[development-module-ships]")
        .says("cms/pom.xml packages it");
    project.run("--without development check --strict").exits(0);

    project.write(
        ".xmadmin.yaml",
        "{shipped: [fixtures], not-shipped: [development]}",
    );
    assert_eq!(shipped(&project), "application fixtures");
    project.run("check --strict").exits(0);
}

#[test]
fn scopes_and_optional_keep_a_module_and_its_dependencies_out() {
    let project = with_modules(
        "runtime provided test optional deep deep-optional deep-provided below-test below-optional overruled tests-jar",
    );
    let direct = [
        on("runtime", "<scope>runtime</scope>"),
        on("provided", "<scope>${container}</scope>"),
        on("test", "<scope>test</scope>"),
        on("optional", OPTIONAL),
        on("overruled", PROVIDED),
        on("tests-jar", "<type>test-jar</type>"),
        on("bundle", "<type>pom</type>"),
    ];
    let properties = "<properties><container>provided</container></properties>";
    write_war(&project, "cms", &(needs(&direct) + properties));
    let bundled = [
        on("deep", ""),
        on("deep-optional", OPTIONAL),
        on("deep-provided", PROVIDED),
        on("overruled", ""),
    ];
    write_pom(&project, "bundle", &needs(&bundled));
    write_pom(
        &project,
        "test",
        &needs(&[on("below-test", ""), on("deep", "")]),
    );
    write_pom(&project, "optional", &needs(&[on("below-optional", "")]));
    write_pom(
        &project,
        "deep",
        &needs(&[on("bundle", "<type>pom</type>")]),
    );
    assert_eq!(shipped(&project), "deep runtime");
}

#[test]
fn one_way_to_a_module_may_give_its_scope_and_another_make_it_required() {
    let project = with_modules("optional test shared");
    let direct = [on("optional", OPTIONAL), on("test", "<scope>test</scope>")];
    write_war(&project, "cms", &needs(&direct));
    for dependent in ["optional", "test"] {
        write_pom(&project, dependent, &needs(&[on("shared", "")]));
    }
    assert_eq!(shipped(&project), "shared");
}

#[test]
fn parents_and_dependency_management_give_scopes() {
    let project = with_modules("inherited redeclared managed stated managed-deep imported library");
    let managed = [
        on("managed", PROVIDED),
        on("stated", PROVIDED),
        on("bom", "<type>pom</type><scope>import</scope>"),
    ];
    write_root(&project, &manages(&managed));
    write_pom(
        &project,
        "bom",
        &manages(&[on("imported", "<scope>test</scope>")]),
    );
    write_pom(
        &project,
        "webapps",
        &needs(&[on("inherited", ""), on("redeclared", "")]),
    );
    write_pom(&project, "library", &needs(&[on("managed-deep", "")]));
    let direct = [
        on("redeclared", PROVIDED),
        on("managed", ""),
        on("stated", "<scope>compile</scope>"),
        on("imported", ""),
        on("library", ""),
    ];
    let management = manages(&[on("managed-deep", PROVIDED)]);
    let rest = format!("<packaging>war</packaging>{}{management}", needs(&direct));
    project.write("cms/pom.xml", pom("cms", "webapps", &rest));
    assert_eq!(shipped(&project), "inherited library stated");
}

#[test]
fn an_exclusion_holds_only_for_the_way_through_its_dependency() {
    let project = with_modules("first second third middle excluded reached hidden");
    let direct = [
        on("first", &excluding("excluded")),
        on("second", &excluding("*")),
        on("third", ""),
    ];
    write_war(&project, "cms", &needs(&direct));
    write_pom(&project, "first", &needs(&[on("middle", "")]));
    write_pom(&project, "middle", &needs(&[on("excluded", "")]));
    write_pom(
        &project,
        "second",
        &needs(&[on("hidden", ""), on("reached", "")]),
    );
    write_pom(&project, "third", &needs(&[on("reached", "")]));
    assert_eq!(shipped(&project), "first middle reached second third");
}

#[test]
fn an_overlay_brings_its_jars_and_the_war_plugin_can_leave_one_out() {
    let project = with_modules("application overlaid samples");
    let plugin = "<build><plugins><plugin><artifactId>maven-war-plugin</artifactId><configuration>\
        <packagingExcludes>images/**, WEB-INF/lib/samples-*.jar</packagingExcludes>\
        </configuration></plugin></plugins></build>";
    let direct = [
        on("application", ""),
        on("samples", ""),
        on("base", "<type>war</type>"),
    ];
    write_war(&project, "cms", &(needs(&direct) + plugin));
    write_war(&project, "base", &needs(&[on("overlaid", "")]));
    assert_eq!(shipped(&project), "application overlaid");
    assert_eq!(
        own_modules(&project)[1]["ships_because"],
        "base/pom.xml and cms/pom.xml package it"
    );
}

#[test]
fn the_profiles_of_a_plain_build_count() {
    let project = with_modules("by-default unless-skipped unless-production if-asked");
    let by_default = profile_adding("by-default", BY_DEFAULT);
    let if_asked = profile_adding("if-asked", &property("samples", ""));
    write_war(
        &project,
        "cms",
        &profiles(&[by_default.clone(), if_asked.clone()]),
    );
    assert_eq!(shipped(&project), "by-default");

    let all = [
        by_default,
        if_asked,
        profile_adding("unless-skipped", &property("!skipDev", "")),
        profile_adding("unless-production", &property("stage", "!production")),
    ];
    write_war(&project, "cms", &profiles(&all));
    assert_eq!(shipped(&project), "unless-production unless-skipped");

    project.write(".mvn/maven.config", "-DskipDev -D stage=production\n");
    assert_eq!(shipped(&project), "by-default");
    project.write(".mvn/maven.config", "-Pif-asked,!unless-skipped\n");
    assert_eq!(shipped(&project), "if-asked unless-production");
}

#[test]
fn development_data_for_docker_or_on_request_stays_out_without_a_warning() {
    let project = with_modules("application development local");
    let docker = profile("docker.run", "", &needs(&[on("development", PROVIDED)]));
    write_root(&project, &profiles(&[docker]));
    let on_request = profiles(&[profile_adding("local", "")]);
    write_war(
        &project,
        "cms",
        &(needs(&[on("application", "")]) + &on_request),
    );
    assert_eq!(shipped(&project), "application");
    project.run("check --strict").exits(0);
}

#[test]
fn what_the_poms_leave_open_is_said() {
    let project = with_modules("on-request on-linux unset-scope in-other-war");
    let open = [
        profile_adding("on-request", ""),
        profile_adding("on-linux", "<os><name>linux</name></os>"),
    ];
    let unset = needs(&[on("unset-scope", "<scope>${given.later}</scope>")]);
    write_war(&project, "cms", &(unset + &profiles(&open)));
    write_war(&project, "preview", &needs(&[on("in-other-war", "")]));
    let preview = profile("preview", "", "<modules><module>preview</module></modules>");
    write_root(&project, &profiles(&[preview]));
    assert_eq!(shipped(&project), "on-linux unset-scope");
    project
        .run("check --strict")
        .exits(1)
        .says("module on-request is assumed to stay out")
        .says("module in-other-war is assumed to stay out")
        .says("module on-linux is assumed to go")
        .says("module unset-scope is assumed to go");
    project.write(
        ".xmadmin.yaml",
        "{shipped: [on-request, on-linux], not-shipped: [unset-scope, in-other-war]}",
    );
    project.run("check --strict").exits(0);
}

#[test]
fn names_decide_where_the_poms_cannot() {
    let project = with_modules("application development fixtures");
    assert_eq!(shipped(&project), "application fixtures");
    write_war(&project, "cms", &needs(&[on("application", "")]));
    project.module("loose", "").module("loose-local", "");
    assert_eq!(shipped(&project), "application loose");
    project.write("cms-dependencies/pom.xml", "<project>");
    assert_eq!(shipped(&project), "application fixtures loose");
}

#[test]
fn a_change_of_a_pom_alone_shows_in_diff_and_history() {
    let project = with_modules("application development");
    project.define("development", "tester", ADMINISTRATOR);
    write_war(&project, "cms", &needs(&[on("application", "")]));
    project.commit();
    write_war(
        &project,
        "cms",
        &needs(&[on("application", ""), on("development", "")]),
    );
    project.run("diff --exit-code").exits(1).says("tester");
    project.git("commit -qam 'Package the samples'");
    project.run("history").exits(0).says("Package the samples");
}

#[test]
fn only_the_classpath_of_a_war_is_pinned_and_all_of_it_ships() {
    let project = Project::with("");
    let with_user = |module: &str| {
        jar(
            module,
            &format!("~/users/{module}: {{jcr:primaryType: h:user}}"),
        )
    };
    let files: [(&str, &[u8]); 5] = [
        ("WEB-INF/lib/a.jar", &with_user("importer-local")),
        ("WEB-INF/lib/disabled/b.jar", &with_user("trainer")),
        ("downloads/c.jar", &with_user("demonstrator")),
        ("downloads/damaged.jar", b"text"),
        ("hcm-module.yaml", b"{group: g, project: p, module: stray}"),
    ];
    project.write("../cms.war", zip(&files));
    for (path, bytes) in files {
        project.write(&format!("../unpacked/{path}"), bytes);
    }
    for path in ["../cms.war", "../unpacked"] {
        project.run(&format!("pin {path}")).exits(0);
        let info = project.json("info");
        let mut pinned = info["modules"].as_array().unwrap().clone();
        pinned.retain(|module| module["placed_because"] == "the CMS's war holds it");
        assert_eq!(pinned.len(), 1, "{path}");
        assert_eq!(pinned[0]["name"], "importer-local");
        assert_eq!(pinned[0]["ships"], true);
    }
}
