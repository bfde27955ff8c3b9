//! A revocation arrives on the server, or xmadmin says that it will not.

use serde_json::{Value, json};

use crate::support::{Project, expand, names};

const KEPT_MIGRATION: &str = include_str!("../kept/migration-1.yaml");
const OLD_MIGRATION: &str = "application/hcm-content/old.yaml";
const QUEUE: &str = "/hippo:configuration/hippo:update/hippo:queue";

/// A project whose tag `deployed` has an administrator, a clerk, and a role that a domain could give.
fn deployed_project() -> Project {
    let project = Project::with(
        "~/users/manager:
  jcr:primaryType: h:user
  h:userroles: {.meta:category: system, .meta:add-new-system-values: true, type: string, value: [acme.desk.user]}
~/users/clerk: {jcr:primaryType: h:user}
~/groups/desk:
  jcr:primaryType: h:group
  h:userroles: {.meta:category: system, .meta:add-new-system-values: true, type: string, value: [acme.desk.user]}
  h:members: {.meta:category: system, .meta:add-new-system-values: true, type: string, value: [manager, clerk]}
~/userroles/acme.desk.user: {jcr:primaryType: h:userrole}
~/roles/reviewer: {jcr:primaryType: h:role, h:privileges: ['jcr:read']}
~/domains/docs: {jcr:primaryType: h:domain}",
    );
    project.write(".xmadmin.yaml", "deployed: deployed\n");
    project.commit().git("tag deployed");
    // These exports show what was added in the CMS. An edit knows of them only if it is given --server.
    project.write(
        "../server/docs.yaml",
        expand(
            "/docs:
  jcr:primaryType: h:domain
  /added: {jcr:primaryType: h:authrole, h:role: reviewer, h:users: [manager], h:groups: [desk], h:userrole: acme.desk.user}",
        ),
    );
    project
}

/// A property on the server, once the checkout is deployed.
fn on_server(project: &Project, path: &str, property: &str) -> Value {
    project.json("export --server ../server")["nodes"][expand(path)][expand(property)].take()
}

fn errors(project: &Project, options: &str) -> Vec<String> {
    let findings = project.json(&format!("check {options}"));
    let mut rules = Vec::new();
    for finding in findings.as_array().unwrap() {
        if finding["severity"] == "error" {
            rules.push(finding["rule"].as_str().unwrap().to_owned());
        }
    }
    rules
}

fn write_migration(project: &Project, steps: &[&str]) {
    let (head, _) = KEPT_MIGRATION.split_once("{\"steps\"").unwrap();
    let parameters = expand(&json!({"steps": steps}).to_string());
    project.write(OLD_MIGRATION, format!("{head}{parameters}\n"));
}

#[test]
fn no_step_takes_the_role_off_an_authrole() {
    for edit in ["role delete reviewer", "role rename reviewer checker"] {
        let project = deployed_project();
        project
            .edit(&format!("{edit} --server ../server"))
            .says("an authrole must have a role");
        project.edit("group remove-member desk clerk");
        project
            .edit("migrate --server ../server")
            .says("that property is mandatory");
        assert_eq!(errors(&project, "--server ../server"), [""; 0]);
        assert_eq!(
            on_server(&project, "~/groups/desk", "h:members"),
            json!(["manager"])
        );
    }
}

#[test]
fn check_reports_each_kind_of_failing_step() {
    let project = deployed_project();
    for step in [
        "remove ~/domains/docs/added h:role reviewer",
        "remove /hst:shop/hst:domains/shop/rule/path h:value /",
        "remove ~/users/only-on-server h:active false",
        "remove ~/groups/desk jcr:primaryType h:group",
        "replace h:authrole h:role reviewer",
        "replace h:externaluser h:securityprovider ldap",
        "set ~/users/only-on-server h:userroles acme.desk.user",
        "set ~/users/clerk h:nickname desk",
        "set ~/users/clerk h:passwordlastmodified yesterday",
    ] {
        write_migration(&project, &[step]);
        for options in ["", "--server ../server"] {
            assert_eq!(errors(&project, options), ["failing-step"], "{step}");
        }
    }
    write_migration(
        &project,
        &[
            "replace h:authrole h:role reviewer readonly",
            "remove ~/domains/docs/added h:userrole acme.desk.user",
            "set ~/users/only-on-server h:active false",
        ],
    );
    assert_eq!(errors(&project, "--server ../server"), [""; 0]);
}

#[test]
fn migrate_writes_again_the_steps_that_a_failing_one_loses() {
    for has_run in [false, true] {
        let project = deployed_project();
        write_migration(
            &project,
            &[
                "remove ~/domains/docs/added h:role reviewer",
                "remove ~/domains/docs/added h:users manager",
            ],
        );
        if has_run {
            project.commit().git("tag --force deployed");
        }
        let users = || on_server(&project, "~/domains/docs/added", "h:users");
        assert_eq!(users(), json!(["manager"]));
        project.run("check").exits(1).says("the 1 step after it");

        project.edit("migrate");
        assert_eq!(users(), json!([]));
        assert_eq!(errors(&project, ""), [""; 0]);
        project.refuses(0, "--as admin migrate");
    }
}

#[test]
fn a_name_that_is_used_again_inherits_no_place_in_a_list() {
    for (kind, original, property) in [
        ("user", "manager", "h:users"),
        ("group", "desk", "h:groups"),
        ("userrole", "acme.desk.user", "h:userrole"),
        ("role", "reviewer", "h:role"),
    ] {
        for removal in [
            format!("{kind} delete second --migrate"),
            format!("{kind} delete second"),
            format!("{kind} rename second third --migrate"),
        ] {
            let project = deployed_project();
            project.edit(&format!("{kind} rename {original} second --migrate"));
            project.edit(&removal);
            project.edit(&format!("{kind} create second"));
            let holders = on_server(&project, "~/domains/docs/added", property).to_string();
            assert!(!holders.contains("second"), "{removal}: {holders}");
            assert_eq!(holders.contains("third"), removal.contains("third"));
            assert_eq!(errors(&project, ""), [""; 0], "{removal}");
        }
    }
}

#[test]
fn a_reused_name_inherits_nothing_when_it_is_listed_again() {
    for reuse in [
        &["user create second", "group add-member desk second"][..],
        &["user clone clerk second"],
        &["user rename clerk second --migrate"],
    ] {
        let project = deployed_project();
        project.edit("group add-member editor manager");
        project.commit().git("tag --force deployed");
        project.edit("user rename manager second --migrate");
        project.edit("user delete second --migrate");
        for edit in reuse {
            project.edit(edit);
        }
        let user = project.json("user show second --server ../server");
        assert_eq!(names(&user["groups"]), ["desk", "everybody"], "{reuse:?}");
        let bound = on_server(&project, "~/domains/docs/added", "h:users");
        assert_eq!(bound, json!([]), "{reuse:?}");
    }
}

#[test]
fn an_item_that_took_over_a_name_can_be_renamed_again() {
    let project = deployed_project();
    project.edit("user delete clerk --migrate");
    project.edit("user rename manager clerk --migrate");
    project.edit("user rename clerk director --migrate");
    assert_eq!(
        on_server(&project, "~/domains/docs/added", "h:users"),
        json!(["director"])
    );
}

#[test]
fn a_new_user_is_warned_of_the_account_that_the_server_still_has() {
    let project = deployed_project();
    project.edit("user delete manager --migrate");
    project
        .edit("user create manager")
        .says("an earlier user had the name manager");
    let user = project.json("user show manager --server ../server");
    assert_eq!(names(&user["groups"]), ["everybody"]);
    assert_eq!(
        on_server(&project, "~/users/manager", "h:userroles"),
        json!([])
    );

    project.edit("user delete clerk");
    project
        .edit("user create clerk")
        .says("an earlier user had the name clerk");
    project.edit("user create trainee").never_says("Warning");
}

#[test]
fn an_item_that_gets_its_own_name_back_keeps_its_places() {
    for option in ["--migrate", ""] {
        let project = deployed_project();
        project.edit(&format!("user rename manager second {option}"));
        project
            .edit("user rename second manager --migrate --server ../server")
            .never_says("an earlier user");
        assert_eq!(
            on_server(&project, "~/domains/docs/added", "h:users"),
            json!(["manager"])
        );
    }
}

#[test]
fn a_full_bootstrap_does_not_reactivate_a_user_that_xmadmin_made() {
    for edit in ["user create trainee", "user clone clerk trainee"] {
        let project = deployed_project();
        project.edit(edit);
        assert_eq!(project.node("~/users/trainee")["hipposys:active"], true);
        project.commit().git("tag --force deployed");
        project.write(
            "../server/trainee.yaml",
            expand("/trainee: {jcr:primaryType: h:user, h:active: false}"),
        );
        let is_active = || {
            project.json("user show trainee --server ../server --bootstrap full")["active"].take()
        };
        assert_eq!(is_active(), false, "{edit}");
        project.edit("user set trainee --active true");
        assert_eq!(is_active(), true, "{edit}");
    }
}

#[test]
fn deactivating_such_a_user_writes_its_migration_unasked() {
    let project = Project::demo();
    project.edit("user create trainee");
    for (wanted, step) in [("false", "deactivate"), ("true", "activate")] {
        let preview = project.json(&format!("--as helpdesk user set trainee --active {wanted}"));
        assert_eq!(
            preview["migration"]["added"],
            json!([format!("{step} user trainee")])
        );
        assert_eq!(preview["deploy"], json!([]));
    }
    assert_eq!(errors(&project, ""), [""; 0]);
}

/// A migration that sets the address of a user whom only the server has.
fn write_address_migration(project: &Project, module: &str, name: &str, address: &str) {
    let (_, body) = KEPT_MIGRATION.split_once('\n').unwrap();
    let (head, _) = body.split_once("{\"steps\"").unwrap();
    let steps = json!({"steps": [expand(&format!("set ~/users/visitor h:email {address}"))]});
    let text = format!("{QUEUE}/{name}:\n{head}{steps}\n");
    project.write(&format!("{module}/hcm-content/{name}.yaml"), text);
}

fn project_with_visitor() -> Project {
    let project = deployed_project();
    project.module("extras", "application").write(
        "../server/visitor.yaml",
        expand("/visitor: {jcr:primaryType: h:user, h:email: exported}"),
    );
    project
}

fn address_on_server(project: &Project) -> Value {
    on_server(project, "~/users/visitor", "h:email")
}

#[test]
fn migrations_run_by_module_and_then_by_name() {
    let project = project_with_visitor();
    write_address_migration(&project, "application", "xmadmin-2003", "first");
    write_address_migration(&project, "extras", "xmadmin-2001", "second");
    write_address_migration(&project, "extras", "xmadmin-2002", "third");
    assert_eq!(address_on_server(&project), "third");
}

#[test]
fn a_new_migration_runs_after_those_that_change_the_same_property() {
    let project = project_with_visitor();
    let sweep = "replace h:user h:email exported swept";
    let write_sweep = |name: &str| {
        write_address_migration(&project, "extras", name, "mark");
        let file = format!("extras/hcm-content/{name}.yaml");
        let step = expand("set ~/users/visitor h:email mark");
        project.write(&file, project.read(&file).replace(&step, &expand(sweep)));
    };
    write_sweep("xmadmin-2001");
    project
        .edit("user set visitor --first-name Guest --server ../server")
        .never_says("goes into the module");
    project
        .edit("user set visitor --email guest@example.org --server ../server")
        .says("goes into the module extras");
    assert_eq!(address_on_server(&project), "guest@example.org");

    write_sweep("zone-change");
    project
        .edit("user set visitor --email lobby@example.org --server ../server")
        .says("runs before zone-change");
}

#[test]
fn only_a_reload_that_is_newer_than_all_deployed_actions_runs_a_migration_again() {
    let project = project_with_visitor();
    let reload_in = |version: &str| {
        let lists = format!(
            "action-lists:\n- 1.9: {{/content/old: delete}}\n- {version}: {{'{QUEUE}/xmadmin-2001': reload}}\n"
        );
        project.write("application/hcm-actions.yaml", lists);
    };
    write_address_migration(&project, "application", "xmadmin-2001", "migrated");
    reload_in("1.0");
    project.commit().git("tag --force deployed");
    for version in ["1.0", "1.8", "1.9.0", "1.9-SNAPSHOT"] {
        reload_in(version);
        assert_eq!(address_on_server(&project), "exported", "{version}");
    }
    for version in ["1.9-1", "1.10"] {
        reload_in(version);
        assert_eq!(address_on_server(&project), "migrated", "{version}");
    }
    assert_eq!(names(&project.json("diff")["migration"]["added"]).len(), 1);
}

#[test]
fn an_edit_that_writes_its_migration_unasked_does_not_advise_one() {
    let project = Project::with("");
    project.edit("user create clerk");
    project
        .commit()
        .edit("user set clerk --active false")
        .says("Deactivate user clerk")
        .never_says("--migrate");
}
