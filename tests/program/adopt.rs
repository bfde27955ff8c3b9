//! `adopt`: what it writes, what it leaves out, and that a release then changes nothing.

use serde_json::{Value, json};

use crate::support::exports::{Nodes, as_xml, as_yaml, changed};
use crate::support::snapshot::Snapshot;
use crate::support::{Project, Run, expand, names};

const SERVER: &str = "--server ../snapshot";

/// A project with a user administrator, and a server on which people have made things.
fn project_and_server() -> (Project, Snapshot) {
    let project = Project::with(
        "~/users/helpdesk: {jcr:primaryType: h:user, h:userroles: [xm.security.user-admin, xm.cms.user]}\n\
         ~/groups/old-desk: {jcr:primaryType: h:group}",
    );
    let mut server = Snapshot::of(&project, &["application"]);
    server.runs_plugin("polls/polls", "polls");
    for (path, node) in made_on_the_server().as_object().unwrap() {
        server.has(path, node.clone());
    }
    server.store_beside(&project);
    (project, server)
}

fn made_on_the_server() -> Value {
    let nodes = json!({
        "~/users/clerk": {"jcr:primaryType": "h:user", "h:active": false, "h:email": "clerk@example.org",
            "h:securityprovider": "internal", "h:userroles": ["desk.user"]},
        "~/groups/desk": {"jcr:primaryType": "h:group", "h:securityprovider": "internal",
            "h:description": "true", "h:members": ["clerk"], "h:userroles": ["desk.user"]},
        "~/groups/no-lists": {"jcr:primaryType": "h:group", "h:securityprovider": "internal"},
        "~/groups/operators": {"jcr:primaryType": "h:group", "h:securityprovider": "internal",
            "h:userroles": ["operator"]},
        "~/groups/directory": {"jcr:primaryType": "h:externalgroup", "h:securityprovider": "ldap"},
        "~/userroles/desk.user": {"jcr:primaryType": "h:userrole", "h:userroles": ["xm.cms.user"]},
        "~/userroles/operator": {"jcr:primaryType": "h:userrole", "h:userroles": ["xm.security.application-admin"]},
        "~/roles/filer": {"jcr:primaryType": "h:role", "h:privileges": ["jcr:read"], "h:roles": []},
        "~/domains/archive": {"jcr:primaryType": "h:domain"},
        "~/domains/archive/below": {"jcr:primaryType": "h:domainrule"},
        "~/domains/archive/below/path": {"jcr:primaryType": "h:facetrule", "h:facet": "jcr:path",
            "h:type": "Reference", "h:value": "/content/documents", "h:equals": true, "h:filter": false},
        "~/domains/archive/filer": {"jcr:primaryType": "h:authrole", "h:role": "filer", "h:groups": ["desk"]},
        "~/domains/content/night": {"jcr:primaryType": "h:authrole", "h:role": "author", "h:users": ["clerk"],
            "h:userrole": "desk.user"},
    });
    expand(&nodes.to_string()).parse().unwrap()
}

fn nodes(project: &Project, options: &str) -> Nodes {
    let mut export = project.json(&format!("export {options}"));
    serde_json::from_value(export["nodes"].take()).unwrap()
}

fn assert_release_keeps_all(project: &Project, server: &str) {
    let now = nodes(project, &format!("{server} --now"));
    for bootstrap in ["true", "full"] {
        let released = nodes(project, &format!("{server} --bootstrap {bootstrap}"));
        for path in made_on_the_server().as_object().unwrap().keys() {
            assert!(now.contains_key(path), "{path}");
            assert_eq!(released.get(path), now.get(path), "{path}, {bootstrap}");
        }
    }
}

#[test]
fn after_adopting_everything_a_release_changes_nothing() {
    let (project, _) = project_and_server();
    let full = nodes(&project, &format!("{SERVER} --bootstrap full"));
    assert!(!full.contains_key(&expand("~/domains/archive")));

    let written = project.json(&format!("--as admin adopt {SERVER}"));
    assert_eq!(
        written["outline"],
        json!({
            "groups": ["desk", "no-lists", "operators"], "userroles": ["desk.user", "operator"],
            "roles": ["filer"], "domains": ["archive"], "authroles": ["content/night"],
        })
    );
    assert_eq!([&written["access"], &written["deploy"]], [&json!([]); 2]);
    assert_release_keeps_all(&project, SERVER);
    let yaml = nodes(&project, "");
    assert_eq!(
        yaml[&expand("~/groups/desk")]["hipposys:members"],
        json!([])
    );
    assert!(!yaml.contains_key(&expand("~/users/clerk")));

    project
        .refuses(0, &format!("--as admin adopt {SERVER}"))
        .says("There is nothing left to adopt");
}

#[test]
fn a_list_that_the_server_lacked_takes_new_values_at_every_release() {
    let (project, mut server) = project_and_server();
    project
        .refuses(
            2,
            &format!("--as admin group grant no-lists xm.cms.user {SERVER}"),
        )
        .says("xmadmin adopt group no-lists");
    project.edit(&format!("adopt group no-lists {SERVER}"));
    let group = json!({"jcr:primaryType": "h:group", "h:members": ["clerk"]});
    server
        .has("~/groups/no-lists", group)
        .store_beside(&project);
    project.edit(&format!("group add-member no-lists helpdesk {SERVER}"));
    assert_eq!(
        nodes(&project, SERVER)[&expand("~/groups/no-lists")]["hipposys:members"],
        json!(["clerk", "helpdesk"])
    );
}

#[test]
fn the_console_adopts_the_selected_row() {
    let (project, _) = project_and_server();
    let mut console = project.console(&format!("--as admin {SERVER}"));
    console.types(":no-lists\r").sees("A adopt");
    console.types("A").sees("Writes 1 item that exists");
    console.types("\r").sees("Saved: Adopt group no-lists");
    assert!(project.node("~/groups/no-lists").is_object());
}

#[test]
fn exports_keep_their_properties_and_types_and_give_no_password() {
    let (project, _) = project_and_server();
    project.commit();
    let mut server = changed(
        &nodes(&project, "--edition community"),
        &made_on_the_server(),
    );
    let clerk = &mut server[&expand("~/users/clerk")];
    clerk["hipposys:password"] = "not-for-git".into();
    clerk["hipposys:phone"] = "0123".into();
    for kind in ["users", "groups", "userroles", "roles"] {
        let yaml = as_yaml(&server, &expand(&format!("~/{kind}")));
        project.write(&format!("../exports/{kind}.yaml"), yaml);
    }
    project.write(
        "../exports/domains.xml",
        as_xml(&server, &expand("~/domains")),
    );

    project
        .edit("adopt --server ../exports")
        .says(
            "Writes 8 items that exist only on the server into the YAML. Nobody's access changes.",
        )
        .says("The YAML will name, but not define: user clerk.");
    project
        .edit("adopt user clerk --server ../exports")
        .never_says("not-for-git")
        .never_says("SHA-256");
    assert_release_keeps_all(&project, "--server ../exports");
    let clerk = project.node("~/users/clerk");
    assert_eq!(
        [&clerk["hipposys:phone"], &clerk["hipposys:active"]],
        [&json!("0123"), &json!(false)]
    );
    project.commit();
    project.refuses(0, "--as admin adopt --server ../exports");
}

#[test]
fn an_item_brings_what_it_needs() {
    let (project, _) = project_and_server();
    let written = project.json(&format!("--as admin adopt domain archive {SERVER}"));
    assert_eq!(
        written["outline"],
        json!({"groups": ["desk"], "userroles": ["desk.user"], "roles": ["filer"], "domains": ["archive"]})
    );
    for asked in ["domain content", "authrole content/night"] {
        let planned = project.json(&format!("--as admin adopt {asked} --dry-run {SERVER}"));
        assert_eq!(planned["outline"], json!({"authroles": ["content/night"]}));
    }
}

#[test]
fn what_cannot_be_adopted_gets_a_clear_error() {
    let (project, _) = project_and_server();
    project.edit("group delete old-desk");
    project.edit(&format!("group delete no-lists {SERVER}"));
    for (asked, error) in [
        ("group desq", "did you mean desk?"),
        ("user helpdesk", "is already in the YAML"),
        ("userrole polls", "is defined by brXM or by a plugin"),
        ("group directory", "comes from a directory"),
        ("group old-desk", "is deleted at the next release"),
        ("group no-lists", "is deleted at the next release"),
        ("authrole archive/filer", "Adopt the domain instead"),
    ] {
        project
            .refuses(2, &format!("--as admin adopt {asked} {SERVER}"))
            .says(error);
    }
    project
        .refuses(2, "--as admin adopt")
        .says("Add --env NAME");
    let planned = project.json(&format!(
        "--as admin adopt --dry-run --bootstrap full {SERVER}"
    ));
    assert_eq!(planned["outline"]["groups"], json!(["desk", "operators"]));
}

#[test]
fn a_user_administrator_adopts_only_harmless_groups_also_over_ssh() {
    let (project, _) = project_and_server();
    for asked in ["group operators", "userrole desk.user", "domain archive"] {
        project.refuses(3, &format!("--as helpdesk adopt {asked} {SERVER}"));
    }
    project.refuses(3, &format!("--as editor adopt {SERVER}"));

    let mut command = project.command(&format!("ssh --as helpdesk {SERVER}"));
    command.env("SSH_ORIGINAL_COMMAND", "adopt --format json");
    let run = Run::of(command, "").exits(0);
    assert_eq!(
        run.json()["outline"],
        json!({"groups": ["desk", "no-lists"]})
    );
    run.says("Left out: group operators")
        .says("who has xm.security.application-admin can adopt");
}

#[test]
fn a_new_folder_keeps_the_users_who_are_not_adopted() {
    let (project, mut server) = project_and_server();
    let user =
        json!({"jcr:primaryType": "h:user", "h:active": true, "h:securityprovider": "internal"});
    server
        .has("~/users/t", json!({"jcr:primaryType": "h:userfolder"}))
        .has("~/users/t/typist", user.clone())
        .has("~/users/t/trainee", user)
        .store_beside(&project);
    project.edit(&format!("adopt user typist {SERVER}"));
    let users = project.json(&format!("user list {SERVER} --bootstrap full"));
    assert!(names(&users).contains(&"trainee"));
}

#[test]
fn a_federated_domain_goes_to_the_module_of_its_site() {
    let project = Project::demo();
    project.commit();
    let mut server = nodes(&project, "");
    let mut paths = server.keys();
    let original = paths.find(|path| path.ends_with("/hst:domains/newsroom"));
    let original = original.unwrap().clone();
    for (path, node) in server.clone() {
        if path.starts_with(&original) {
            server.insert(path.replace("/newsroom", "/pressroom"), node);
        }
    }
    let folder = original.trim_end_matches("/newsroom");
    project.write("../site.yaml", as_yaml(&server, folder));
    let written = project.json("--as admin adopt --server ../site.yaml");
    assert_eq!(
        written["files"][0]["path"],
        "repository-data/site/src/main/resources/hcm-config/hst/domains/pressroom.yaml"
    );
    project
        .run("diff --against ../site.yaml --exit-code")
        .exits(0);
}
