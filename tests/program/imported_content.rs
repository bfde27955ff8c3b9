//! Security nodes in hcm-content count where brXM imports them.

use serde_json::Value;

use crate::support::{Project, expand};

const OPERATOR_FILE: &str = "application/hcm-content/setup/people/staff/operator.yaml";
const OPERATOR: &str = "~/users/operator:
  jcr:primaryType: h:user
  h:userroles: [xm.system.admin]
";
const OPERATIONS: &str = "~/groups/operations:
  jcr:primaryType: h:group
  h:members: [operator, clerk]
";
const SITE_FOLDER: &str = "/content/documents/shop:
  jcr:primaryType: hippostd:folder
  /news: {jcr:primaryType: 'hippostd:folder'}
  /domains:
    jcr:primaryType: h:federateddomainfolder
    /shop-news:
      jcr:primaryType: h:domain
      /news:
        jcr:primaryType: h:domainrule
        /path: {jcr:primaryType: h:facetrule, h:facet: 'jcr:path', h:type: Reference, h:equals: true, h:value: news}
      /editors: {jcr:primaryType: h:authrole, h:role: editor, h:users: [clerk]}
";
const SHOP_EDITORS: &str = "/content/documents/shop/domains/shop-news/editors";

/// The user `clerk` is config. The user `operator` and the group `operations` are content.
fn project_with_imported_accounts() -> Project {
    let project = Project::with(
        "~/users: {.meta:residual-child-node-category: content}
~/groups: {.meta:residual-child-node-category: content}
~/users/clerk: {jcr:primaryType: h:user}",
    );
    project.write(OPERATOR_FILE, expand(OPERATOR));
    project.write("application/hcm-content/group.yaml", expand(OPERATIONS));
    project
}

#[test]
fn an_imported_account_is_in_the_answers_with_its_file_and_line() {
    let project = project_with_imported_accounts();
    project.run("who xm.system.admin").says("operator");
    project.run("user show operator").says("operator.yaml:1");
    assert_eq!(
        project.list("~/groups/operations", "members"),
        "operator clerk"
    );
}

#[test]
fn a_node_counts_only_where_its_root_has_the_category_content() {
    let project = Project::with(
        "~/users/operator: {.meta:category: content}
~/groups: {.meta:residual-child-node-category: content}
~/groups/desk: {jcr:primaryType: h:group, h:members: [clerk]}",
    );
    let sources = [
        ("~/users/operator", "user", true),
        ("~/users/visitor", "user", false),
        ("~/groups/operations", "group", true),
        ("~/groups/missing/night-shift", "group", false),
        ("~/domains/archive", "domain", false),
        ("~/groups/desk", "group", true),
    ];
    for (index, (path, kind, _)) in sources.iter().enumerate() {
        let text = expand(&format!("{path}: {{jcr:primaryType: h:{kind}}}"));
        project.write(&format!("application/hcm-content/{index}.yaml"), text);
    }
    let nodes = project.json("export")["nodes"].take();
    for (path, _, exists) in sources {
        assert_eq!(nodes[expand(path)] != Value::Null, exists, "{path}");
    }
    assert_eq!(
        nodes[expand("~/groups/desk")]["hipposys:members"][0],
        "clerk"
    );
}

#[test]
fn a_federated_domain_below_content_gives_access() {
    for file in ["shop.yaml", "content/documents/shop/domains.yaml"] {
        let project = Project::with("~/users/clerk: {jcr:primaryType: h:user}");
        project.write(
            &format!("application/hcm-content/{file}"),
            expand(SITE_FOLDER),
        );
        assert_eq!(project.list(SHOP_EDITORS, "users"), "clerk");
        project
            .run("access /content/documents/shop/news --user clerk")
            .says("shop-news");
    }
}

#[test]
fn nothing_is_imported_at_a_folder_that_is_config() {
    let project = Project::with("/content/documents/shop: {jcr:primaryType: 'hippostd:folder'}");
    project.write("application/hcm-content/shop.yaml", expand(SITE_FOLDER));
    assert_eq!(project.node(SHOP_EDITORS), Value::Null);
}

#[test]
fn an_edit_of_an_imported_node_is_refused_with_its_file_and_line() {
    let project = project_with_imported_accounts();
    for (edit, place) in [
        ("user delete operator", "operator.yaml:1"),
        ("user rename operator technician", "operator.yaml:1"),
        ("group clone operations support", "group.yaml:1"),
        ("group remove-member operations clerk", "group.yaml:1"),
        ("user delete clerk", "group.yaml:1"),
    ] {
        project
            .refuses(2, &format!("--as admin {edit}"))
            .says(place);
    }
    project.edit("group add-member editor operator");
    assert_eq!(project.list("~/groups/editor", "members"), "operator");
}

#[test]
fn the_diff_and_the_history_show_an_imported_account() {
    let project = project_with_imported_accounts();
    project.commit();
    let technician = expand(&OPERATOR.replace("operator", "technician"));
    project.write(&OPERATOR_FILE.replace("operator", "technician"), technician);
    project
        .run("diff")
        .says("technician")
        .never_says("operator");
    project.commit();
    project.run("history --since HEAD~1").says("technician");
}

#[test]
fn a_content_source_that_does_not_parse_makes_the_answers_unreliable() {
    let project = project_with_imported_accounts();
    project.write(OPERATOR_FILE, expand(&OPERATOR.replace(']', "")));
    project.run("user list").says("operator.yaml");
}

#[test]
fn a_server_imports_a_node_once_and_keeps_it_as_it_was() {
    let project = project_with_imported_accounts();
    project.write(".xmadmin.yaml", "deployed: deployed\n");
    project.commit().git("tag deployed");
    project.write(
        OPERATOR_FILE,
        expand(&OPERATOR.replace("operator", "technician")),
    );
    project.write(
        "application/hcm-content/group.yaml",
        expand(&OPERATIONS.replace("operator, ", "")),
    );
    project.write(
        "../server/docs.yaml",
        expand("/docs: {jcr:primaryType: h:domain}"),
    );

    let nodes = project.json("export --server ../server")["nodes"].take();
    for user in ["~/users/operator", "~/users/technician"] {
        assert_eq!(
            nodes[expand(user)]["hipposys:userroles"][0],
            "xm.system.admin"
        );
    }
    assert_eq!(
        nodes[expand("~/groups/operations")]["hipposys:members"][0],
        "operator"
    );
    project.run("diff").says("imports only once");
}

#[test]
fn no_deployment_is_said_to_wipe_the_members_of_an_imported_group() {
    let project = project_with_imported_accounts();
    project.run("check").never_says("members-overwritten");
}
