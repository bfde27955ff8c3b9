//! Giving a group a role on a folder, and taking a folder out of a domain.

use serde_json::json;

use crate::support::{Project, names};

const DOCUMENTS: &str = "/content/documents";

fn has(project: &Project, group: &str, folder: &str, privilege: &str) -> bool {
    names(&project.json(&format!("access {DOCUMENTS}/{folder} --group {group}"))["granted"])
        .contains(&privilege)
}

fn conditions(project: &Project, domain: &str) -> Vec<String> {
    let domain = project.json(&format!("domain show {domain}"));
    domain["rules"]
        .as_array()
        .unwrap()
        .iter()
        .map(|rule| rule["condition"].as_str().unwrap().to_owned())
        .collect()
}

#[test]
fn a_grant_makes_a_domain_and_later_ones_add_rules_to_it() {
    let project = Project::demo();
    let grant =
        |folder: &str| format!("folder grant {DOCUMENTS}/{folder} --group support --role author");
    project
        .edit(&grant("faq"))
        .says("support-author, new")
        .says("No folder is known yet");
    project.edit(&grant("help/faq/")).never_says(", new");
    assert_eq!(
        conditions(&project, "support-author"),
        [
            "at or below /content/documents/faq",
            "at or below /content/documents/help/faq"
        ]
    );
    assert!(
        has(&project, "support", "help/faq/a", "hippo:author")
            && !has(&project, "support", "help", "hippo:author")
    );
    project
        .refuses(0, &format!("--as admin {}", grant("faq/old")))
        .says("has that access already, as author on support-author");
    project
        .edit(&format!(
            "folder grant {DOCUMENTS}/faq --group auditors --role author"
        ))
        .says("auditors-author, new");
    assert!(!has(&project, "auditors", "help/faq", "hippo:author"));
}

#[test]
fn a_grant_joins_the_domain_of_just_that_folder() {
    let project = Project::with(
        "~/groups/desk: {jcr:primaryType: h:group}\n~/groups/night: {jcr:primaryType: h:group}",
    );
    project.edit(&format!(
        "domain create jobs --path {DOCUMENTS}/jobs --role editor --group desk"
    ));
    project.edit(&format!(
        "folder grant {DOCUMENTS}/jobs --group night --role readonly"
    ));
    project.edit(&format!(
        "folder grant {DOCUMENTS}/jobs --group night --role editor"
    ));
    assert_eq!(
        [
            project.list("~/domains/jobs/editor", "groups"),
            project.list("~/domains/jobs/readonly", "groups")
        ],
        ["desk night", "night"]
    );
    let wider = format!("folder grant {DOCUMENTS}/rota --group night --role editor");
    project
        .edit(&format!("{wider} --domain jobs --dry-run"))
        .says("also opens the folder to group desk");
    project.edit(&wider);
    assert!(
        has(&project, "night", "rota", "hippo:editor")
            && !has(&project, "desk", "rota", "hippo:editor")
    );
}

#[test]
fn a_revoke_excludes_a_folder_or_removes_its_rule_and_says_what_still_grants_it() {
    let project = Project::with("~/groups/desk: {jcr:primaryType: h:group}");
    project.edit(&format!(
        "domain create jobs --path {DOCUMENTS}/jobs --role editor --group desk --group editor"
    ));
    project.edit(&format!(
        "domain add-rule jobs --path {DOCUMENTS}/rota/week"
    ));
    let run = project.edit(&format!("folder revoke {DOCUMENTS}/jobs/pay --group desk"));
    run.says("Still granted there by domain content: author to group editor; editor to group editor; readonly to group editor.").says("also names group editor");
    assert!(
        has(&project, "desk", "jobs/open", "hippo:editor")
            && !has(&project, "desk", "jobs/pay/a", "hippo:editor")
    );
    project.edit("domain unbind jobs editor --group editor");
    project
        .edit(&format!("folder revoke {DOCUMENTS}/rota --domain jobs"))
        .says("No other domain gives them a role there");
    assert_eq!(
        conditions(&project, "jobs"),
        ["at or below /content/documents/jobs and outside /content/documents/jobs/pay"]
    );
    project
        .refuses(
            0,
            &format!("--as admin folder revoke {DOCUMENTS}/jobs/pay --domain jobs"),
        )
        .says("No rule of domain jobs");
    project.edit(&format!("folder revoke {DOCUMENTS}/jobs --domain content"));
    assert!(
        has(&project, "editor", "other", "hippo:editor")
            && !has(&project, "editor", "jobs", "hippo:editor")
    );
}

#[test]
fn a_federated_domain_gets_the_path_from_its_own_root() {
    let project = Project::demo();
    project.edit("folder revoke /hst:acme/hst:configurations/newsroom/hst:pages --domain newsroom");
    let facet = project.node("/hst:acme/hst:domains/newsroom/channel/outside-pages");
    assert_eq!(
        [&facet["hipposys:value"], &facet["hipposys:equals"]],
        [
            &json!("/hst:configurations/newsroom/hst:pages"),
            &json!(false)
        ]
    );
}

#[test]
fn what_is_unclear_or_not_permitted_is_refused() {
    let project = Project::demo();
    project.edit("group grant news-editors xm.content.editor");
    for (code, command, reason) in [
        (
            2,
            "--as admin folder revoke /content/documents/news --group news-editors",
            "content, news. Choose one with --domain",
        ),
        (
            2,
            "--as admin folder revoke /content/documents/news --group news-editor",
            "did you mean news-editors?",
        ),
        (
            2,
            "--as admin folder revoke /content/documents/news",
            "--domain",
        ),
        (
            2,
            "--as admin folder grant news --group support --role author",
            "is not the whole path",
        ),
        (
            2,
            "--as admin folder grant /content/a --group support --role autor",
            "did you mean author?",
        ),
        (
            2,
            "--as admin folder grant /content/a --group support --role author --domain newsroom",
            "federated",
        ),
        (
            3,
            "--as helpdesk folder grant /content/a --group support --role author",
            "xm.security.application-admin",
        ),
        (
            3,
            "--as news-editor folder revoke /content/a --domain nope",
            "screen needs",
        ),
        (
            3,
            "--as architect folder grant /hippo:configuration --group support --role admin",
            "escalation guard",
        ),
    ] {
        project.refuses(code, command).says(reason);
    }
}

#[test]
fn a_group_whose_name_does_not_bind_gets_its_twin() {
    let project = Project::with("~/groups/night desk: {jcr:primaryType: h:group}");
    let grant = format!("folder grant {DOCUMENTS}/rota --group 'night desk' --role author");
    project.edit(&grant).says("--escaped-twins");
    project
        .refuses(0, &format!("--as admin {grant}"))
        .says("brXM ignores that name");
    project.edit(&format!("{grant} --escaped-twins"));
    assert!(has(&project, "'night desk'", "rota", "hippo:author"));
}

#[test]
fn revoking_what_was_granted_leaves_no_trace() {
    let project = Project::demo();
    let before = project.image();
    project.edit(&format!(
        "folder grant {DOCUMENTS}/faq --group support --role author"
    ));
    project
        .edit(&format!(
            "folder grant {DOCUMENTS}/faq --group news-editors --role editor --dry-run"
        ))
        .says("Domain  news-editors, new");
    project
        .edit(&format!("folder revoke {DOCUMENTS}/faq --group support"))
        .says("Domain support-author is deleted too");
    assert!(project.image() == before);
}
