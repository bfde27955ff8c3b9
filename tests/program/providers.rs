//! Single sign-on and LDAP: logins that a provider decides, and the providers themselves.

use serde_json::{Value, json};

use crate::support::{Project, expand};

const EDITOR: &str = "jcr:primaryType: h:user, h:userroles: [xm.default-user.editor]";

/// An export of the users, with one from a directory.
fn with_exported_directory_user() -> Project {
    let project = Project::with("");
    project.write(
        "exports/users.yaml",
        expand(
            "/hippo:users:\n  jcr:primaryType: h:userfolder\n  /reporter:\n    \
             jcr:primaryType: h:externaluser\n    h:securityprovider: directory\n    \
             h:lastlogin: 2026-03-01T10:30:00+02:00\n    h:userroles: [xm.default-user.editor]\n",
        ),
    );
    project
}

fn provider_named(project: &Project, options: &str, name: &str) -> Value {
    let providers = project.json(&format!("info {options}"))["providers"].take();
    let mut providers = providers.as_array().unwrap().iter();
    providers.find(|it| it["name"] == name).unwrap().clone()
}

#[test]
fn a_class_of_the_projects_own_decides_instead_of_the_password() {
    let project = Project::with(&format!(
        "~/security/internal: {{h:classname: org.example.SingleSignOn}}\n\
         ~/users/reporter: {{{EDITOR}}}\n\
         ~/users/writer: {{{EDITOR}, h:password: $SHA-256$broken}}\n\
         ~/users/retiree: {{{EDITOR}, h:active: false}}"
    ));
    assert_eq!(
        project.json("user show reporter")["can_log_in"],
        json!({"cms": true, "console": false, "decided_by_provider": "internal"})
    );
    assert_eq!(
        project.json("user show retiree")["can_log_in"],
        json!({"cms": false, "console": false})
    );
    project
        .run("user show reporter")
        .says("the class org.example.SingleSignOn decides who gets in")
        .never_says("cannot log in");
    project
        .run("check")
        .says("user retiree")
        .never_says("user reporter")
        .never_says("user writer");
    assert_eq!(
        provider_named(&project, "", "internal")["class"],
        "org.example.SingleSignOn"
    );
}

#[test]
fn a_provider_that_was_not_exported_may_let_its_users_in() {
    let project = with_exported_directory_user();
    for view in ["", "--now", "--bootstrap full --now"] {
        let user = project.json(&format!("user show reporter --server exports {view}"));
        assert_eq!(
            user["can_log_in"],
            json!({"cms": true, "console": false, "decided_by_provider": "directory"})
        );
        assert_eq!(user["pending_changes"], json!([]));
    }
    assert_eq!(
        provider_named(&project, "--server exports", "directory"),
        json!({"name": "directory", "class": null, "exists": null, "users": 1})
    );
}

#[test]
fn a_provider_that_is_known_not_to_exist_stays_a_no() {
    let project = with_exported_directory_user();
    project.write(
        "exports/security.yaml",
        expand(
            "/hippo:security:\n  jcr:primaryType: h:securityfolder\n  /internal:\n    \
             jcr:primaryType: h:securityprovider\n",
        ),
    );
    project
        .run("user show reporter --server exports")
        .says("cannot log in: the security provider directory does not exist");
    project
        .run("can reporter edit /content/documents --server exports")
        .exits(1)
        .says("the security provider directory does not exist");
    assert_eq!(
        provider_named(&project, "--server exports", "directory")["exists"],
        false
    );
}

#[test]
fn an_external_users_last_login_is_read_from_an_export() {
    let user = with_exported_directory_user().json("user show reporter --server exports");
    assert_eq!(user["last_login"], "2026-03-01T08:30:00Z");
}

#[test]
fn an_account_that_only_reads_the_repository_is_not_meant_to_enter_the_cms() {
    Project::with(
        "~/users/snapshot-reader: {jcr:primaryType: h:user, \
         h:userroles: [xm.repository-browser.user, xm.repository.reader]}",
    )
    .run("check --strict")
    .exits(0)
    .never_says("cannot log in");
}
