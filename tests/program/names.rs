//! Undefined and unused names, and what is suggested for them.

use serde_json::Value;

use crate::support::maven::{COMMUNITY, pom};
use crate::support::{Project, names, source};

const GENERATOR: &str = "<properties><out>${project.basedir}/hcm-config</out></properties>
    <build><plugins><plugin><artifactId>mustache-maven-plugin</artifactId><configuration>
      <context>file:${basedir}/regions.yaml</context>
      <templates><template>
        <templateFile>regions.mustache</templateFile>
        <outputPath>${out}/made.yaml</outputPath>
      </template></templates>
    </configuration></plugin></plugins></build>";
const TEMPLATE: &str = "~/groups:
{{#regions}}
  /{{ code }}-staff:
    jcr:primaryType: h:group
    h:userroles: [acme.{{code}}.user]
{{/regions}}";
const HST_CONFIG: &str = "web/src/main/webapp/WEB-INF/hst-config.properties";

fn of_rule(findings: &Value, rule: &str) -> Value {
    let all = findings.as_array().unwrap().iter();
    all.filter(|finding| finding["rule"] == rule)
        .cloned()
        .collect()
}

fn groups(names: &str) -> String {
    let group = |name| format!("~/groups/{name}:\n  jcr:primaryType: h:group\n");
    names.split(' ').map(group).collect()
}

fn userroles(names: &str) -> String {
    let userrole = |name| format!("~/userroles/{name}: {{jcr:primaryType: h:userrole}}\n");
    names.split(' ').map(userrole).collect()
}

fn grant(domain: &str, groups: &str) -> String {
    format!(
        "~/domains/{domain}/extra: {{jcr:primaryType: h:authrole, h:role: editor, h:groups: [{groups}]}}\n"
    )
}

fn add_generator(project: &Project) -> &Project {
    project
        .write("application/pom.xml", pom("application", "acme", GENERATOR))
        .write("application/regions.mustache", source(TEMPLATE))
        .write(
            "application/regions.yaml",
            "regions: [{code: east}, {code: west}]",
        )
        .write(".gitignore", "application/hcm-config/made.yaml")
}

#[test]
fn only_the_names_that_a_template_can_give_wait_for_the_build() {
    let project = Project::with(
        &(grant("content", "east-staff, west-staff, wset-staff, couriers")
            + &userroles("acme.east.user acme.spare.user")),
    );
    let findings = add_generator(&project).json("check");
    let undefined = of_rule(&findings, "undefined-group");
    assert_eq!(names(&undefined), ["wset-staff", "couriers"]);
    assert!(!undefined.to_string().contains("git ignores"));
    assert_eq!(names(&of_rule(&findings, "needs-build")), ["made.yaml"]);
    assert_eq!(
        names(&of_rule(&findings, "unused-userrole")),
        ["acme.spare.user"]
    );

    project.define("application", "made", &groups("east-staff"));
    let findings = project.json("check");
    assert!(names(&of_rule(&findings, "needs-build")).is_empty());
    assert!(names(&of_rule(&findings, "undefined-group")).contains(&"west-staff"));
}

#[test]
fn a_variable_without_known_values_can_be_any_text() {
    let project = Project::with(&grant("content", "north-staff, couriers"));
    let template = source(&groups("${region}-staff"));
    add_generator(&project).write("application/regions.mustache", template);
    let findings = project.json("check");
    assert_eq!(names(&of_rule(&findings, "undefined-group")), ["couriers"]);
}

#[test]
fn the_items_of_a_plain_list_are_the_only_values_of_a_dot() {
    let project = Project::with(&grant("content", "east, couriers"));
    add_generator(&project)
        .write("application/regions.mustache", source(&groups("{{.}}")))
        .write("application/regions.yaml", "regions: [east, west]");
    let findings = project.json("check");
    assert_eq!(names(&of_rule(&findings, "undefined-group")), ["couriers"]);
}

#[test]
fn groups_that_move_to_a_template_are_neither_lost_nor_gained() {
    for file in ["by-hand", "made"] {
        let granted = grant("content", "east-staff, couriers");
        let project = Project::with(&(groups("couriers") + &granted));
        project
            .define("application", file, &groups("east-staff"))
            .commit();
        project.git(&format!("rm -q application/hcm-config/{file}.yaml"));
        add_generator(&project)
            .define("application", "a", &granted)
            .commit();
        for revisions in ["HEAD~", "HEAD HEAD~"] {
            let diff = project.json(&format!("diff {revisions}"));
            let caveats = diff["caveats"].to_string();
            assert!(
                caveats.contains("Could not read application/hcm-config/made.yaml"),
                "{diff}"
            );
            let changed = diff["changed"].to_string();
            assert!(
                changed.contains("couriers") && !changed.contains("east-staff"),
                "{diff}"
            );
        }
    }
}

#[test]
fn an_old_release_gets_one_warning_and_only_findings_that_hold_for_it() {
    let project = Project::with(
        &(grant("defaultwrite", "sitewriters")
            + "~/users/clerk: {jcr:primaryType: h:user, h:password: plain}"),
    );
    project.write("pom.xml", pom("acme", &format!("{COMMUNITY}:12.6.0"), ""));
    let findings = project.json("check");
    let all = findings.as_array().unwrap().iter();
    let rules: Vec<_> = all.map(|finding| &finding["rule"]).collect();
    assert_eq!(rules, ["plain-text-password", "old-release"]);

    project.write("pom.xml", pom("acme", &format!("{COMMUNITY}:14.7.0"), ""));
    project
        .run("check")
        .says("[partly-known]")
        .says("[undefined-group]");
}

fn site_that_asks_for(roles: &str) -> Project {
    let project = Project::with(&userroles(
        "acme.site.member acme.site.spare acme.site.visitor",
    ));
    let page = format!("/hst:hst/hst:hosts/live: {{hst:roles: {roles}}}");
    project
        .module("site", "")
        .site("web", "acme")
        .define("site", "hosts", &page);
    project
}

#[test]
fn a_site_role_needs_the_userrole_that_the_settings_make_it_from() {
    const PREFIX: &str = "included.userrole.prefix = acme.site.";
    for (settings, roles, unsupplied) in [
        (vec![], "[member, everybody]", vec!["member"]),
        (vec![PREFIX], "[member, buyer]", vec!["buyer"]),
        (vec![PREFIX], "buyer", vec!["buyer"]),
        (
            vec![PREFIX, "role.prefix: R_"],
            "{value: [R_member, member]}",
            vec!["member"],
        ),
        (
            vec![PREFIX, "strip.included.userrole.prefix false"],
            "[acme.site.member, member]",
            vec!["member"],
        ),
        (
            vec![PREFIX, "excluded.userrole.prefixes=xm.,\\\n  acme.site.m"],
            "[member, spare]",
            vec!["member"],
        ),
        (
            vec!["included.userrole.prefix=", "default.role=guest"],
            "[acme.site.member, guest, everybody]",
            vec!["everybody"],
        ),
        (
            vec!["included.userrole.prefix = ${prefix}"],
            "[buyer]",
            vec![],
        ),
    ] {
        let project = site_that_asks_for(roles);
        let lines = settings
            .iter()
            .map(|line| format!("security.authentication.{line}\n"));
        project.write(HST_CONFIG, lines.collect::<String>());
        let reported = of_rule(&project.json("check"), "site-role-without-userrole");
        assert_eq!(names(&reported), unsupplied, "{settings:?}");
    }
}

#[test]
fn a_userrole_that_a_site_asks_for_is_used() {
    let project = site_that_asks_for("[]");
    project
        .write(
            "site/hcm-content/page.yaml",
            "/hst:hst/page: {jcr:primaryType: hst:sitemapitem, hst:roles: [member]}",
        )
        .write(
            HST_CONFIG,
            "security.authentication.included.userrole.prefix = acme.site.\n\
             security.authentication.required.userrole = acme.site.visitor\n",
        );
    let unused = of_rule(&project.json("check"), "unused-userrole");
    assert_eq!(names(&unused), ["acme.site.spare"]);
}

#[test]
fn a_site_with_its_own_provider_of_roles_gets_no_warning() {
    site_that_asks_for("[buyer]")
        .write(
            "web/src/main/resources/META-INF/hst-assembly/overrides/login.xml",
            "<beans><bean id='org.hippoecm.hst.security.AuthenticationProvider'/></beans>",
        )
        .run("check")
        .never_says("site-role-without-userrole");
}

#[test]
fn an_undefined_group_with_a_role_on_every_node_has_its_own_rule() {
    let whole = "~/domains/whole: {jcr:primaryType: h:domain, /r: {jcr:primaryType: h:domainrule, \
                 /f: {jcr:primaryType: h:facetrule, h:facet: 'jcr:path', h:type: Reference, h:value: /}}}\n";
    let definitions = [
        whole.to_owned(),
        grant("everywhere", "importers, editr"),
        grant("whole", "robots"),
        grant("content", "couriers"),
    ];
    let findings = Project::with(&definitions.concat()).json("check");
    let everywhere = of_rule(&findings, "undefined-group-everywhere");
    assert_eq!(names(&everywhere), ["importers", "editr", "robots"]);
    assert!(!everywhere.to_string().contains("did you mean"));
    assert_eq!(names(&of_rule(&findings, "undefined-group")), ["couriers"]);
}

#[test]
fn a_suggestion_is_a_near_name_and_never_a_wider_one() {
    let project = Project::with(
        &(groups("acme-claims maps-viewers all-sales-editors billing-admins east-desk west-desk")
            + &grant(
                "content",
                "claims, maps-readers, viewers-maps, sales-editors, billing, desk, hr-editor",
            )
            + "~/groups/author: {h:userroles: {operation: add, value: \
               [my.content.editor.uk, my.content.editor, xm.content.editor.a, xm.content.edtor]}}"),
    );
    let findings = project.json("check");
    let mut suggested = Vec::new();
    for finding in findings.as_array().unwrap() {
        if let Some((_, meant)) = finding["message"]
            .as_str()
            .unwrap()
            .split_once("did you mean ")
        {
            suggested.push(format!("{} {meant}", finding["name"].as_str().unwrap()));
        }
    }
    suggested.sort();
    assert_eq!(
        suggested,
        [
            "claims acme-claims?",
            "maps-readers maps-viewers?",
            "viewers-maps maps-viewers?",
            "xm.content.edtor xm.content.editor?"
        ]
    );
    project
        .run("userrole show my.content.editor")
        .says("there is no userrole")
        .never_says("did you mean");
}
