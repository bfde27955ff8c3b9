//! Edits that would break a repository, or do harm by the way, are refused or written otherwise.

use serde_json::{Value, json};

use crate::support::{DEMO_SOURCES, Project, expand, names, source};

const GRANT: &str = "--path / --role readonly --group author";

fn production(project: &Project) -> Value {
    project.json("--without development export")["nodes"].take()
}

/// A property as it is written in a source of the demo, by a second parser.
fn written(project: &Project, file: &str, property: &str) -> yaml_rust2::Yaml {
    let document = yaml_rust2::YamlLoader::load_from_str(
        &project.read(&format!("{DEMO_SOURCES}/{file}.yaml")),
    );
    let roots = document.unwrap()[0]["definitions"]["config"]
        .as_hash()
        .unwrap()
        .clone();
    roots.values().next().unwrap()[format!("hipposys:{property}").as_str()].clone()
}

#[test]
fn a_federated_folder_is_made_only_where_brxm_can_make_it() {
    let project = Project::demo();
    for (folder, reason) in [
        (
            "/hst:nowhere/hst:domains",
            "/hst:nowhere is not known to exist",
        ),
        (
            "/hst:site/hst:domains",
            "The existing federated folders are /formdata/hst:domains, /hst:acme/hst:domains",
        ),
        ("/content/documents", "is not a folder of domains"),
        ("/hst:acme/hst:configurations", "is not a folder of domains"),
        (
            "/hst:acme/hst:configurations/hst:domains",
            "is not known to exist",
        ),
        (
            "/hst:acme/hst:domains --module application",
            "which module application cannot change",
        ),
        (
            "/hst:acme/hst:domains --module development",
            "which module development cannot change",
        ),
        (
            "/hst:acme/hst:domains/newsroom/domains",
            "may not allow a new folder",
        ),
        ("/webfiles/hst:domains", "may not allow a new folder"),
        (
            "/content/documents/shop:domains",
            "no loaded module registers it",
        ),
        (
            "/hippo:configuration/hippo:users",
            "is not a folder of domains",
        ),
        ("/domains", "below a top-level node"),
    ] {
        project
            .refuses(
                2,
                &format!("--as admin domain create d {GRANT} --folder {folder}"),
            )
            .says(reason);
    }
    project
        .edit(&format!(
            "domain create d {GRANT} --folder /hst:hst/hst:domains"
        ))
        .says("in module site");
    assert_eq!(
        project.json("domain show d")["path"],
        "/hst:acme/hst:domains/d"
    );
    project
        .edit(&format!(
            "domain create e {GRANT} --folder /content/documents/domains"
        ))
        .says("is new");
    project.run("check").exits(0).never_says("partly-known");
}

#[test]
fn nothing_that_ships_is_put_below_what_does_not() {
    let project = Project::with("");
    project.module("late", "development").define(
        "development",
        "b",
        "/plugin/domains/theirs/a: {h:groups: [author]}",
    );
    project.edit(&format!(
        "domain create d {GRANT} --folder /content/domains --module development"
    ));
    for edit in [
        &format!("create e {GRANT} --folder /content/domains"),
        &format!("create e {GRANT} --folder /plugin/domains"),
        "add-authrole d more --role author --group editor",
        "add-rule d --path /more",
        "add-facet d below-root --path /more",
        "bind d readonly --group editor",
    ] {
        for module in ["application", "late"] {
            project
                .refuses(2, &format!("--as admin domain {edit} --module {module}"))
                .says("does not exist yet");
        }
    }
}

#[test]
fn a_domain_with_a_partly_known_child_is_a_plugins() {
    for child in [
        "/theirs: {h:groups: [author]}",
        "/theirs: {.meta:delete: true}",
    ] {
        let project = Project::with(&format!(
            "~/domains/plugin:\n  jcr:primaryType: h:domain\n  {child}"
        ));
        for verb in ["rename", "clone"] {
            project
                .refuses(2, &format!("--as admin domain {verb} plugin other"))
                .says("only partly known");
        }
        project.edit("domain delete plugin");
        assert_eq!(
            project.read("application/hcm-config/a.yaml"),
            source("~/domains/plugin:\n  .meta:delete: true")
        );
    }
}

#[test]
fn a_node_name_takes_only_a_registered_prefix() {
    let project = Project::with("");
    let namespace = |prefix| {
        format!(
            "definitions:\n  namespace:\n    {prefix}: {{uri: 'http://example.org/{prefix}'}}\n"
        )
    };
    project.write("application/hcm-config/main.yaml", namespace("shop"));
    project.write("development/hcm-config/main.yaml", namespace("trial"));
    project.edit("role create shop:buyer");
    project.edit("role create trial:buyer --module development");
    project.edit("group create a:b");
    for edit in [
        "userrole create a:b",
        "userrole create '{a:b'",
        "role create trial:seller",
        "role rename shop:buyer a:b",
        "role clone author a:b",
        "domain add-authrole content a:b --role author",
        "domain rename-authrole content author a:b",
    ] {
        project
            .refuses(2, &format!("--as admin {edit}"))
            .says("no loaded module registers it");
    }
}

#[test]
fn no_edit_leaves_a_path_that_locks_people_out() {
    let project = Project::demo();
    let as_text = "--facet jcr:path --value /content --type String";
    project.edit("domain create idle --path /a --role restuser --group author");
    project.edit(&format!("domain add-rule idle text {as_text}"));
    for edit in [
        &format!("domain add-rule news r2 {as_text}"),
        &format!("domain add-facet news articles {as_text}"),
        "domain set-facet news articles below-news --type String",
        "domain set-authrole idle restuser --role readonly",
    ] {
        project
            .refuses(2, &format!("--as admin {edit}"))
            .says("[path-not-reference]");
    }
    project.edit("domain set-facet idle text below-content --type Reference --module development");
    project
        .refuses(
            2,
            "--as admin domain set-authrole idle restuser --role readonly",
        )
        .says("in production");
}

#[test]
fn undoing_what_only_a_development_module_says_leaves_production_as_it_was() {
    let role = "role create trial --module development";
    let userrole = "userrole create acme.trial.user --module development";
    for domain in ["content", "news"] {
        let (set, bind) = (
            format!("domain set-authrole {domain} editor --role trial"),
            format!("domain bind {domain} editor --userrole acme.trial.user"),
        );
        let unbind = bind.replace("bind", "unbind");
        for steps in [
            vec![role, &set, "role delete trial"],
            vec![userrole, &bind, "userrole delete acme.trial.user"],
            vec![userrole, &bind, &unbind, "userrole delete acme.trial.user"],
            vec![
                "group set editor --description Mine --module development",
                "group set editor --description ''",
            ],
            vec![
                userrole,
                "user grant contractor acme.trial.user",
                "userrole delete acme.trial.user",
            ],
        ] {
            let project = Project::demo();
            let before = project.image();
            steps.iter().for_each(|step| _ = project.edit(step));
            assert!(project.image() == before, "{steps:?}");
        }
    }
}

#[test]
fn an_edit_that_is_sent_to_a_development_module_stays_there() {
    for edit in [
        "group delete news-editors-too",
        "group remove-member support helpdesk",
        "userrole delete acme.news.author",
        "role rename unlocker opener",
        "domain unbind news editor --userrole acme.news.editor",
        "domain remove-rule news articles",
        "user set auditor --email ''",
    ] {
        let project = Project::demo();
        project.edit("group create news-editors-too");
        let (before, shipped) = (project.json("export"), production(&project));
        project.edit(&format!("{edit} --module development"));
        assert!(
            production(&project) == shipped && project.json("export") != before,
            "{edit}"
        );
    }
}

#[test]
fn a_system_declaration_stays_when_its_last_value_goes() {
    let project = Project::demo();
    project
        .edit("user grant contractor xm.report.user")
        .never_says("operation");
    project.edit("user revoke contractor xm.report.user");
    let userroles = written(&project, "users/contractor", "userroles");
    assert_eq!(
        (
            userroles[".meta:category"].as_str(),
            userroles["value"].as_vec()
        ),
        (Some("system"), Some(&vec![]))
    );

    let declared =
        "{.meta:category: system, .meta:add-new-system-values: true, operation: add, value: [%]}";
    let user = |values| {
        format!(
            "~/users/u: {{jcr:primaryType: h:user, h:userroles: {}}}",
            declared.replace('%', values)
        )
    };
    let project = Project::with(&user("xm.cms.user"));
    project.edit("user revoke u xm.cms.user");
    assert_eq!(
        project.read("application/hcm-config/a.yaml"),
        source(&user(""))
    );
}

#[test]
fn only_an_unbind_takes_the_declaration_of_a_userrole_away() {
    let project = Project::demo();
    let declarations = || {
        let text = project.read(&format!("{DEMO_SOURCES}/domains/news.yaml"));
        text.matches("hipposys:userrole:\n          .meta:category: system\n")
            .count()
    };
    project.edit("domain bind content editor --userrole acme.news.editor");
    project.edit("userrole delete acme.news.editor");
    assert_eq!(declarations(), 2);
    assert_eq!(
        project.node("~/domains/content/editor")["hipposys:userrole"],
        "xm.content.editor"
    );
    project.edit("domain unbind news author --userrole acme.news.author");
    assert_eq!(declarations(), 1);
    project.edit("domain bind news editor --userrole acme.news.author");
    assert_eq!(
        project.node("~/domains/news/editor")["hipposys:userrole"],
        "acme.news.author"
    );
}

#[test]
fn new_and_cloned_users_leave_passwords_and_userroles_to_the_server() {
    let project = Project::demo();
    for (edit, user) in [
        ("create fresh", "fresh"),
        ("clone auditor twin", "twin"),
        ("clone architect other", "other"),
    ] {
        project.edit(&format!("user {edit}"));
        for property in [
            "password",
            "passwordlastmodified",
            "previouspasswords",
            "userroles",
        ] {
            let written = written(&project, &format!("users/{user}"), property);
            assert_eq!(
                written[".meta:category"].as_str(),
                Some("system"),
                "{property} of {user}"
            );
            assert_eq!(
                written[".meta:add-new-system-values"].as_bool().is_some(),
                property == "userroles"
            );
            assert_eq!(written["value"].is_badvalue(), property != "userroles");
        }
    }
    assert_eq!(
        project.list("~/users/other", "userroles"),
        project.list("~/users/architect", "userroles")
    );
}

#[test]
fn a_copy_keeps_the_residual_category_and_not_the_platforms_descriptions() {
    let project = Project::with(
        "~/domains/content: {.meta:residual-child-node-category: system}\n~/groups/author: {h:description: Ours}",
    );
    project
        .edit("domain clone content twin")
        .says(".meta:residual-child-node-category: system")
        .never_says("description");
    project
        .edit("group rename editor chief")
        .never_says("description");
    project
        .edit("userrole clone xm.cms.user acme.cms.user")
        .never_says("description");
    project.edit("group clone author writer");
    assert_eq!(
        project.node("~/groups/writer")["hipposys:description"],
        "Ours"
    );
}

#[test]
fn the_clone_of_a_development_user_stays_out_of_the_lists_that_ship() {
    let project = Project::with("~/groups/team: {jcr:primaryType: h:group, h:members: [local]}");
    project.define(
        "development",
        "b",
        "~/users/local: {jcr:primaryType: h:user}",
    );
    let shipped = production(&project);
    project.edit("user clone local twin");
    assert_eq!(
        (
            project.list("~/groups/team", "members"),
            production(&project)
        ),
        ("local twin".to_owned(), shipped)
    );

    let project = Project::demo();
    project.edit("domain bind newsroom channel-webmaster --user developer --module site");
    project
        .edit("user clone developer twin")
        .says("no development module can add it to authrole channel-webmaster");
}

#[test]
fn a_list_is_added_to_only_where_another_module_begins_the_node() {
    let project = Project::with(
        "~/userroles/acme.a.user:\n  jcr:primaryType: h:userrole\n~/groups/g:\n  jcr:primaryType: h:group",
    );
    let before = project.image();
    project
        .edit("userrole grant acme.a.user xm.cms.user")
        .never_says("operation");
    project.edit("userrole revoke acme.a.user xm.cms.user");
    assert!(project.image() == before);
    project
        .edit("group add-member g admin")
        .never_says("operation");
    project
        .edit("group grant g xm.cms.user --module development")
        .says("operation: add");
}

const FLAGGED: &str = "\
~/userroles/shop.orders.editor:
  jcr:primaryType: h:userrole
  h:system: true
~/groups/editor:
  h:system: true
~/userroles/xm.report.user:
  h:system: true
~/users/robot: {jcr:primaryType: h:user, h:system: true}
~/users/manager: {jcr:primaryType: h:user, h:userroles: [xm.cms.user, xm.security.user-admin, xm.security.application-admin]}";

#[test]
fn a_system_administrator_unlocks_the_projects_own_flag_and_nobody_the_platforms() {
    let project = Project::with(FLAGGED);
    for (edit, line) in [
        ("userrole grant shop.orders.editor xm.dashboard.user", 5),
        ("user create probe --group editor", 7),
        ("group add-member author robot", 10),
        ("user rename robot machine", 10),
        ("userrole delete shop.orders.editor", 5),
    ] {
        let place = format!("application/hcm-config/a.yaml:{line}");
        project
            .refuses(3, &format!("--as admin {edit}"))
            .says("--unlock")
            .says("marks it as one at application/");
        project
            .refuses(3, &format!("--as manager {edit} --unlock"))
            .says("needs xm.system.admin");
        project
            .refuses(0, &format!("--as admin {edit} --unlock --dry-run"))
            .says("Unlocked")
            .says(&place);
    }
    project
        .refuses(3, "--as admin group add-member editor manager")
        .says("a.yaml:7");
    project.edit("group add-member editor manager --unlock");
    assert_eq!(project.list("~/groups/editor", "members"), "manager");
    for edit in [
        "userrole grant xm.report.user xm.cms.user",
        "userrole set xm.report.user --system false",
        "group set everybody --system false",
        "role delete readonly",
        "group add-member author workflowuser",
    ] {
        project
            .refuses(3, &format!("--as admin {edit} --unlock"))
            .says("is a system")
            .never_says("--unlock");
    }
}

#[test]
fn a_system_administrator_sets_and_clears_the_flag() {
    let project = Project::demo();
    let before = project.image();
    for item in [
        "user set auditor",
        "group set support",
        "userrole set acme.site.viewer",
        "role set unlocker",
    ] {
        project
            .refuses(3, &format!("--as cms-manager {item} --system true"))
            .says("xm.system.admin");
        project
            .edit(&format!("{item} --system true"))
            .says("hipposys:system: true");
        project
            .refuses(3, &format!("--as cms-manager {item} --system false"))
            .says("xm.system.admin");
        project.edit(&format!("{item} --system false"));
        assert!(project.image() == before, "{item}");
    }
    Project::with("")
        .refuses(3, "--as admin user set admin --system true")
        .says("last administrator");
}

#[test]
fn a_system_user_is_named_in_an_authrole() {
    let project = Project::demo();
    project
        .run("--as architect domain bind news editor --user sitewriter")
        .exits(0);
    assert_eq!(project.list("~/domains/news/editor", "users"), "sitewriter");
    project
        .run("--as architect domain unbind news editor --user sitewriter")
        .exits(0);
}

#[test]
fn a_user_administrator_clones_a_group_without_its_authroles() {
    let project = Project::demo();
    let run = project
        .run("--as helpdesk group clone news-editors night-editors")
        .exits(0);
    run.says("Not copied: the copy is not added to authrole unlocker of domain news (that needs xm.security.application-admin)");
    assert_eq!(
        project.list("~/groups/night-editors", "userroles"),
        "acme.news.editor xm.report.user"
    );
    assert_eq!(
        project.list("~/domains/news/unlocker", "groups"),
        "news-editors"
    );
}

#[test]
fn a_name_that_does_not_bind_is_offered_its_twin_which_then_follows_it() {
    let project = Project::demo();
    let users = || project.node("~/domains/news/editor")["hipposys:users"].take();
    let bind = "domain bind news editor --user desk@example.org";
    project.edit("user create desk@example.org --userrole xm.cms.user");
    project
        .edit(&format!("{bind} --dry-run"))
        .says("desk_x0040_example.org")
        .says("--escaped-twins");
    project
        .edit(&format!("{bind} --user desk_x0040_example.org --dry-run"))
        .never_says("does not bind");
    project
        .edit(&format!("{bind} --escaped-twins"))
        .never_says("does not bind");
    assert_eq!(
        users(),
        json!(["desk@example.org", "desk_x0040_example.org"])
    );
    let access = project.json("access /content/documents/news --user desk@example.org");
    assert!(names(&access["granted"]).contains(&"hippo:editor"));
    project
        .edit("user rename desk@example.org \"o'desk\"")
        .never_says("does not bind");
    assert_eq!(users(), json!(["o'desk", "o_x005f_x0027_desk"]));
    project.edit("domain unbind news editor --user \"o'desk\"");
    assert_eq!(users(), json!([]));
    project.edit("group rename news-editors '1st desk' --escaped-twins");
    assert_eq!(
        project.list("~/domains/news/unlocker", "groups"),
        "1st desk _x0031_st_x0020_desk"
    );
    project.edit("group delete '1st desk'");
    assert_eq!(
        project.json("export")["nodes"][expand("~/domains/news/unlocker")]["hipposys:groups"],
        json!([])
    );
}

#[test]
fn a_name_that_was_bound_without_its_twin_gets_it_when_asked() {
    let project = Project::demo();
    project.edit("group create 'night desk'");
    project
        .edit("domain bind news editor --group 'night desk'")
        .says("--escaped-twins");
    project.edit("domain bind news editor --group 'night desk' --escaped-twins");
    assert_eq!(
        project.list("~/domains/news/editor", "groups"),
        "night desk night_x0020_desk"
    );
}
