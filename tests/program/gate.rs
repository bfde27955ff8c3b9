//! Each viewer against each read and edit, and every route of escalation.

use crate::support::{DEMO_SOURCES, Project, Run, names, source};

/// Holds user-admin and application-admin, and neither xm.system.admin nor xm.repository.admin.
const BOTH: &str = "both";
const VIEWERS: [&str; 7] = [
    "news-editor",
    "auditor",
    "helpdesk",
    "architect",
    BOTH,
    "cms-manager",
    "admin",
];

const MORE: &str = "\
~/users/both: {jcr:primaryType: h:user, h:userroles: [xm.cms.user, xm.security.user-admin, xm.security.application-admin]}
~/users/ldap-user: {jcr:primaryType: h:externaluser, h:securityprovider: ldap}
~/users/boss: {jcr:primaryType: h:user, h:userroles: [acme.boss.user]}
~/users/hidden-boss: {jcr:primaryType: h:user, h:userroles: [xm.system.admin]}
~/groups/ldap-group: {jcr:primaryType: h:externalgroup, h:securityprovider: ldap, h:members: [ldap-user]}
~/groups/bosses: {jcr:primaryType: h:group, h:members: [future-user], h:userroles: [xm.system.admin]}
~/groups/hidden-bosses: {jcr:primaryType: h:group, h:userroles: [xm.system.admin]}
~/groups/waiting: {jcr:primaryType: h:group, h:members: [partner], h:userroles: [acme.future.user]}
~/users/writer: {jcr:primaryType: h:user, h:active: false}
~/groups/writers: {jcr:primaryType: h:group, h:members: [writer]}
~/groups/plain: {jcr:primaryType: h:group}
~/userroles/acme.boss.user: {jcr:primaryType: h:userrole, h:userroles: [xm.system.admin]}
~/userroles/acme.fixed.user: {jcr:primaryType: h:userrole, h:system: true}
~/roles/looker: {jcr:primaryType: h:role, h:privileges: ['jcr:read']}
~/domains/role-store:
  jcr:primaryType: h:domain
  /r: {jcr:primaryType: h:domainrule, /f: {jcr:primaryType: h:facetrule, h:facet: 'jcr:path', h:type: Reference, h:value: ~/userroles}}
  /write: {jcr:primaryType: h:authrole, h:role: readwrite, h:groups: [writers, future-group], h:users: [future-writer]}
  /look: {jcr:primaryType: h:authrole, h:role: looker, h:groups: [plain]}
~/domains/fenced:
  jcr:primaryType: h:domain
  /r:
    jcr:primaryType: h:domainrule
    /all: {jcr:primaryType: h:facetrule, h:facet: 'jcr:path', h:type: Reference, h:value: /}
    /fence: {jcr:primaryType: h:facetrule, h:facet: 'jcr:path', h:type: Reference, h:value: '/hippo:configuration', h:equals: false}
  /write: {jcr:primaryType: h:authrole, h:role: readwrite, h:groups: [plain]}";

fn project() -> Project {
    let project = Project::demo();
    project.write(&format!("{DEMO_SOURCES}/more.yaml"), source(MORE));
    let hiding =
        source("~/users/hidden-boss: {h:userroles: []}\n~/groups/hidden-bosses: {h:userroles: []}");
    project.write(
        "repository-data/development/src/main/resources/hcm-config/hiding.yaml",
        hiding,
    );
    project
}

/// Each row has a letter for each of `VIEWERS`: `y` for allowed, `-` for exit 3.
fn hold_against_every_viewer(rows: &[(&str, &str)]) {
    let (project, mut wrong) = (project(), Vec::new());
    let before = project.image();
    for (expected, command) in rows {
        let verdict = |viewer| {
            let command = project.command(&format!(
                "--as {viewer} --dry-run {}",
                crate::support::expand(command)
            ));
            match Run::of(command, "Tr0ub4dor!x\n") {
                Run { code: 0, .. } => 'y',
                Run { code: 3, out, err } if out.is_empty() && err.contains("not permitted") => '-',
                other => panic!("{other:?}"),
            }
        };
        let found: String = VIEWERS.map(verdict).into_iter().collect();
        wrong.extend((found != *expected).then(|| format!("{command}: {found}, not {expected}")));
    }
    assert!(wrong.is_empty() && project.image() == before, "{wrong:#?}");
}

#[test]
fn reads_need_the_viewer_userrole() {
    hold_against_every_viewer(&[
        ("-yyyyyy", "user list"),
        ("-yyyyyy", "group show editor"),
        ("-yyyyyy", "userrole graph"),
        ("-yyyyyy", "role list"),
        ("-yyyyyy", "domain list"),
        ("-yyyyyy", "export"),
        ("-yyyyyy", "check"),
        ("-yyyyyy", "who xm.cms.user --format csv"),
        ("-yyyyyy", "why admin xm.cms.user"),
        ("-yyyyyy", "features admin"),
        ("-yyyyyy", "access /content"),
        ("-yyyyyy", "user compare admin auditor"),
        ("yyyyyyy", "user show news-editor"),
        ("yyyyyyy", "why news-editor xm.cms.user"),
        ("------y", "info"),
    ]);
}

#[test]
fn each_kind_of_edit_needs_its_userrole() {
    hold_against_every_viewer(&[
        ("--y-yyy", "user create clerk"),
        ("--y-yyy", "user set partner --active false"),
        ("--y-yyy", "user passwd partner --password-stdin"),
        ("--y-yyy", "user grant partner xm.cms.user"),
        ("--y-yyy", "user revoke partner acme.site.viewer"),
        ("--y-yyy", "user rename partner reader"),
        ("--y-yyy", "user clone partner reader"),
        ("--y-yyy", "user delete partner"),
        ("--y-yyy", "group create desk"),
        ("--y-yyy", "group set editor --description x"),
        ("--y-yyy", "group add-member editor partner"),
        ("--y-yyy", "group remove-member auditors auditor"),
        ("--y-yyy", "group grant editor xm.report.user"),
        ("--y-yyy", "group revoke editor xm.default-user.editor"),
        ("--y-yyy", "group delete news-editors"),
        ("----yyy", "group rename news-editors desk"),
        ("--y-yyy", "group clone news-editors desk"),
        ("---yyyy", "userrole create acme.a.user"),
        ("---yyyy", "userrole set acme.site.viewer --description x"),
        ("---yyyy", "userrole grant acme.site.viewer xm.report.user"),
        (
            "---yyyy",
            "userrole revoke acme.news.editor acme.news.author",
        ),
        ("---yyyy", "userrole clone xm.cms.user acme.a.user"),
        ("---yyyy", "userrole delete acme.site.viewer"),
        ("----yyy", "userrole rename acme.site.viewer acme.a.user"),
        ("---yyyy", "role create r"),
        ("---yyyy", "role set unlocker --add-privilege jcr:write"),
        ("---yyyy", "role rename unlocker r"),
        ("---yyyy", "role delete unlocker"),
        (
            "---yyyy",
            "domain create d --path /content --role admin --group plain",
        ),
        ("---yyyy", "domain bind content editor --group plain"),
        ("---yyyy", "domain add-rule news --path /content/assets"),
        ("---yyyy", "domain clone news d"),
        ("---yyyy", "domain rename news d"),
        ("---yyyy", "domain delete news"),
    ]);
}

#[test]
fn system_and_external_items_follow_the_rules_of_the_cms() {
    hold_against_every_viewer(&[
        ("-------", "userrole grant xm.cms.user xm.report.user"),
        ("-------", "userrole delete xm.report.user"),
        ("-------", "userrole rename acme.fixed.user acme.a.user"),
        ("-------", "role set readonly --add-privilege jcr:write"),
        ("-------", "user grant liveuser xm.report.user"),
        ("-------", "user delete importer"),
        ("-------", "group add-member editor liveuser"),
        ("---yyyy", "domain bind news editor --user liveuser"),
        ("-------", "group grant everybody xm.report.user"),
        ("-------", "user set ldap-user --first-name x"),
        ("-------", "user passwd ldap-user --password-stdin"),
        ("-------", "user delete ldap-user"),
        ("-------", "group add-member ldap-group partner"),
        ("-------", "group set ldap-group --description x"),
        ("--y-yyy", "user grant ldap-user xm.cms.user"),
        ("--y-yyy", "group add-member editor ldap-user"),
        ("--y-yyy", "group grant ldap-group xm.cms.user"),
    ]);
}

#[test]
fn nobody_gains_or_loses_an_administrative_userrole_that_the_viewer_lacks() {
    hold_against_every_viewer(&[
        ("--y-yyy", "user grant partner xm.security.user-admin"),
        (
            "----yyy",
            "user grant partner xm.security.application-admin",
        ),
        ("-----yy", "user grant helpdesk xm.repository.admin"),
        ("------y", "user grant partner acme.boss.user"),
        ("------y", "group grant plain xm.system.admin"),
        ("------y", "group add-member bosses partner"),
        (
            "------y",
            "group add-member bosses from-ldap --allow-unknown",
        ),
        ("------y", "group add-member bosses '*'"),
        ("------y", "group create more --userrole xm.system.admin"),
        ("------y", "userrole grant acme.site.viewer xm.system.admin"),
        (
            "------y",
            "userrole create acme.future.user --implies xm.system.admin",
        ),
        ("------y", "userrole clone acme.boss.user acme.future.user"),
        ("------y", "userrole rename acme.boss.user acme.future.user"),
        ("------y", "user clone boss twin"),
        ("------y", "group clone bosses twin"),
        ("------y", "user create future-user"),
        ("------y", "user rename partner future-user"),
        ("------y", "user passwd boss --password-stdin"),
        ("------y", "user set boss --email a@example.org"),
        ("------y", "user delete boss"),
        ("------y", "group remove-member bosses future-user"),
        ("------y", "group delete bosses"),
        ("------y", "userrole revoke acme.boss.user xm.system.admin"),
        ("------y", "userrole delete acme.boss.user"),
        ("------y", "group add-member hidden-bosses partner"),
        ("------y", "user passwd hidden-boss --password-stdin"),
    ]);
}

#[test]
fn nobody_gains_a_write_in_the_security_folders_that_the_viewer_has_not() {
    hold_against_every_viewer(&[
        ("-----yy", "domain bind everywhere admin --user architect"),
        (
            "-----yy",
            "domain bind everywhere admin --group on-server --allow-unknown",
        ),
        (
            "-----yy",
            "domain bind everywhere admin --userrole acme.site.viewer",
        ),
        (
            "----yyy",
            "domain bind security-user-management readwrite --group plain",
        ),
        (
            "----yyy",
            "domain create d --path ~/users/admin --role modify --group plain",
        ),
        (
            "-----yy",
            "domain create d --path / --role readwrite --group plain",
        ),
        (
            "-----yy",
            "domain create d --path /content/../hippo:configuration/. --role readwrite --group plain",
        ),
        (
            "-----yy",
            "domain create d --path '/{some-uri}configuration' --role readwrite --group plain",
        ),
        ("-----yy", "user passwd writer --password-stdin"),
        ("-----yy", "user set writer --active true"),
        ("--y-yyy", "user set writer --email writer@example.org"),
        // On the server this deletes whoever was bound there.
        ("-----yy", "domain rename role-store other-store"),
        (
            "-----yy",
            "domain create d --path ~/roles/not-yet --role readwrite --group plain",
        ),
        (
            "---yyyy",
            "domain create d --path / --role readonly --group plain",
        ),
        (
            "-----yy",
            "domain add-rule news-images --facet nodetype --value h:userrole",
        ),
        (
            "-----yy",
            "domain add-rule news-images --facet h:description --value chosen-later",
        ),
        (
            "---yyyy",
            "domain add-rule news-images --facet nodetype --value acme:news",
        ),
        (
            "---yyyy",
            "domain add-rule news-images --facet hippostd:state --value draft",
        ),
        (
            "-----yy",
            "domain set-facet news-images gallery below-news --value /",
        ),
        ("-----yy", "domain remove-facet fenced r fence"),
        (
            "-----yy",
            "domain set-authrole role-store look --role readwrite",
        ),
        (
            "-----yy",
            "role set looker --add-privilege jcr:modifyProperties",
        ),
        ("-----yy", "role set looker --add-role admin"),
        ("-----yy", "group add-member writers partner"),
        ("-----yy", "group create future-group"),
        ("-----yy", "user create future-writer"),
        ("--y-yyy", "group add-member plain partner"),
    ]);
}

#[test]
fn the_last_administrator_stays_in_production_too() {
    let project = Project::with("");
    project.define(
        "development",
        "a",
        "~/users/local: {jcr:primaryType: h:user, h:userroles: [xm.default-user.system-admin]}",
    );
    for edit in [
        "user delete admin",
        "user set admin --active false",
        "user revoke admin xm.default-user.system-admin",
    ] {
        project
            .refuses(3, &format!("--as admin {edit}"))
            .says("in production, last administrator");
    }
    project.edit("user create helper --userrole xm.cms.user --userrole xm.security.user-admin");
    project
        .refuses(3, "--as admin user delete admin")
        .says("xm.security.application-admin");
    project.edit("user grant helper xm.security.application-admin");
    project.edit("user delete admin");
    project
        .refuses(3, "--as helper user revoke helper xm.cms.user")
        .says("last administrator");
}

#[test]
fn a_delete_lists_the_references_that_the_viewer_may_not_change() {
    let project = project();
    project
        .run("--as helpdesk group delete news-editors")
        .exits(0)
        .says("Not changed: authrole unlocker of domain news still names news-editors");
    assert_eq!(
        project.list("~/domains/news/unlocker", "groups"),
        "news-editors"
    );
    project.write(
        &format!("{DEMO_SOURCES}/gate.yaml"),
        source("~/frontend/cms/cms-static/reportsPerspective: {h:userrole: acme.site.viewer}"),
    );
    project.edit("userrole rename acme.site.viewer acme.site.reader");
    project
        .edit("userrole delete acme.site.reader")
        .says("would load for everyone");
    assert_eq!(
        project.node("~/frontend/cms/cms-static/reportsPerspective")["hipposys:userrole"],
        "acme.site.reader"
    );
}

#[test]
fn whoever_cannot_sign_in_is_told_why() {
    let project = Project::demo();
    for (viewer, reason) in [
        ("contractor", "inactive"),
        ("importer", "system user"),
        ("partner", "neither xm.cms.user"),
        ("audtor", "did you mean auditor"),
    ] {
        project
            .refuses(3, &format!("--as {viewer} user show {viewer}"))
            .says(reason);
    }
    project
        .refuses(3, "group create desk")
        .says("add --as USER");
    project
        .refuses(3, "--as admin --read-only group create desk")
        .says("read-only");
    let mut command = project.command("group create desk");
    command.env("XMADMIN_AS", "auditor");
    Run::of(command, "").exits(3).says("xm.security.user-admin");
}

#[test]
fn each_panel_has_the_gate_that_the_configuration_gives_it() {
    let project = Project::demo();
    let gates = "~/frontend/cms/cms-admin:\n  /users: {h:userrole: xm.security.user-admin}\n  /permissions: {.meta:delete: true}";
    project.write(&format!("{DEMO_SOURCES}/gates.yaml"), source(gates));
    project
        .refuses(3, "--as auditor user list")
        .says("xm.security.user-admin");
    project.refuses(3, "--as admin domain list").says("deletes");
    assert!(names(&project.json("--as helpdesk user list")).contains(&"cms-manager"));
    for read in [
        "group show cms-admin",
        "userrole show xm.cms.user",
        "group list",
        "group compare cms-admin editor",
    ] {
        for format in ["text", "json"] {
            project
                .run(&format!("--as auditor --format {format} {read}"))
                .exits(0)
                .never_says("cms-manager");
        }
    }
}
