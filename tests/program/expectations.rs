//! `expect` in the settings: in `check`, in a preview, and added from the console.

use crate::support::{Project, Run};

const NEWS: &str = "at: /content/documents/news";

fn expecting(expectation: &str) -> Project {
    let project = Project::demo();
    project.write(".xmadmin.yaml", format!("expect:\n  - {{{expectation}}}\n"));
    project
}

fn check(expectation: &str) -> Run {
    expecting(expectation).run("check")
}

#[test]
fn what_holds_is_silent() {
    for expectation in [
        &*format!("group: news-authors, {NEWS}, has: [hippo:author], lacks: [hippo:editor]"),
        "user: helpdesk, has: xm.security.user-admin, lacks: [xm.system.admin]",
        "userrole: xm.system.admin, only: {groups: [admin], users: [admin]}",
        &format!(
            "{NEWS}, privilege: hippo:editor, only: {{groups: [admin, cms-admin, editor, news-editors], users: admin}}"
        ),
    ] {
        check(expectation).exits(0).never_says("[expectation]");
    }
}

#[test]
fn what_breaks_is_an_error_with_its_chain() {
    for (expectation, words) in [
        (
            format!("group: news-authors, {NEWS}, has: hippo:editor"),
            "should have hippo:editor at /content/documents/news, but does not",
        ),
        (
            format!("user: news-editor, {NEWS}, lacks: hippo:editor"),
            "but does, through group news-editors (repository-data",
        ),
        (
            format!("{NEWS}, privilege: hippo:editor, only: {{groups: [admin]}}"),
            "> authrole editor of domain news (",
        ),
        (
            "userrole: xm.security.user-admin, only: {groups: [admin, cms-admin]}".into(),
            "group support should not have",
        ),
        (
            "group: news-autors, has: xm.cms.user".into(),
            "did you mean news-authors?",
        ),
        (
            "userrole: xm.system.admn, only: {}".into(),
            "did you mean xm.system.admin?",
        ),
        (
            format!("group: editor, {NEWS}, lacks: hippo:admn"),
            "did you mean hippo:admin?",
        ),
    ] {
        check(&expectation)
            .exits(1)
            .says(".xmadmin.yaml:2:5: error")
            .says("[expectation]")
            .says(words);
    }
}

#[test]
fn actions_that_are_as_expected_are_silent() {
    let project = Project::demo();
    project.write(
        ".xmadmin.yaml",
        format!(
            "expect:\n\
             - {{group: news-authors, {NEWS}, can: [edit], cannot: [publish], lacks: hippo:editor}}\n\
             - {{user: news-editor, {NEWS}/only-on-the-server, can: publish}}\n\
             - {{{NEWS}, can: publish, only: {{groups: [admin, cms-admin, editor, news-editors], users: admin}}}}"
        ),
    );
    project.run("check").exits(0).never_says("[expectation]");
}

#[test]
fn a_broken_expectation_about_an_action_gives_the_reason_that_can_gives() {
    let reason = "Publishing needs the role editor there, and they have author.";
    let project = expecting(&format!("user: news-author, {NEWS}, can: [edit, publish]"));
    project.run("can news-author publish news").says(reason);
    project
        .run("check")
        .exits(1)
        .says("user news-author should be able to publish in /content/documents/news, but cannot.")
        .says(reason)
        .says("1 error");
    check(&format!(
        "{NEWS}, can: publish, only: {{groups: [admin, cms-admin, editor]}}"
    ))
    .exits(1)
    .says("group news-editors should not be able to publish in /content/documents/news, but can.")
    .says("authrole editor of domain news");
}

#[test]
fn an_action_that_cannot_be_tested_never_passes() {
    for (rest, words) in [
        (
            "news, cannot: upload",
            "upload does not apply to /content/documents/news",
        ),
        (
            "nwes, cannot: [edit, publish]",
            "did you mean /content/documents/news?",
        ),
    ] {
        check(&format!(
            "group: news-authors, at: /content/documents/{rest}"
        ))
        .exits(1)
        .says("tests nothing")
        .says(words)
        .says("1 error");
    }
    let project = Project::demo();
    project.write(
        ".xmadmin.yaml",
        format!("expect:\n  - group: editor\n    {NEWS}\n    cannot: [edit, publsh]\n"),
    );
    project
        .run("check")
        .exits(2)
        .says(".xmadmin.yaml:4:")
        .says("there is no action publsh; did you mean publish?");
}

#[test]
fn a_role_without_the_login_is_no_action_but_only_sees_it() {
    let project = Project::with(
        "~/groups/add-on: {jcr:primaryType: h:group}\n\
         ~/domains/content/editor: {h:groups: [add-on], h:users: [from-ldap]}",
    );
    project.write(
        ".xmadmin.yaml",
        "expect:\n- {group: add-on, at: /content/documents, can: view}\n\
         - {at: /content/documents, can: unlock, only: {groups: [admin, cms-admin], users: admin}}\n\
         - {at: /content/documents, can: view, only: {groups: [admin, cms-admin, editor, author]}}",
    );
    project
        .run("check")
        .exits(1)
        .says("because they lack the userrole xm.cms.user")
        .says("group add-on should not be able to view /content/documents, but a member who can log in")
        .says("user from-ldap should not be able to view")
        .never_says("unlock");
}

#[test]
fn a_preview_warns_of_an_action_that_it_allows() {
    expecting(&format!("group: news-authors, {NEWS}, cannot: publish"))
        .edit("group grant news-authors acme.news.editor --dry-run")
        .says("breaks the expectation at .xmadmin.yaml:2")
        .says("should not be able to publish");
}

#[test]
fn a_conditional_answer_meets_neither_has_nor_lacks() {
    let project = Project::with(
        "~/domains/d:\n  jcr:primaryType: h:domain\n  /a: {jcr:primaryType: h:authrole, h:role: editor, h:groups: [author]}\n  \
         /r: {jcr:primaryType: h:domainrule, /f: {jcr:primaryType: h:facetrule, h:facet: state, h:type: String, h:value: open}}",
    );
    for (key, words) in [("has", "only on conditions"), ("lacks", "but may")] {
        project.write(
            ".xmadmin.yaml",
            format!("expect: [{{group: author, at: /content/documents/a, {key}: hippo:editor}}]"),
        );
        project
            .run("check")
            .exits(1)
            .says(words)
            .says("if state is open")
            .says("no content has this node");
    }
    for key in ["can", "cannot"] {
        project.write(
            ".xmadmin.yaml",
            format!("expect: [{{group: author, at: /content/documents/a, {key}: publish}}]"),
        );
        project
            .run("check")
            .exits(1)
            .says("neither yes nor no")
            .says("only if state is open");
    }
}

#[test]
fn neither_a_development_module_nor_an_undefined_name_hides_a_breach() {
    let project = Project::with(
        "~/groups/author: {h:userroles: {operation: add, value: [xm.system.admin]}}\n\
         ~/domains/content/admin: {h:users: [from-ldap]}",
    );
    project.define(
        "development",
        "b",
        "~/groups/author: {h:userroles: {operation: override, value: []}}",
    );
    project.write(
        ".xmadmin.yaml",
        "expect:\n- {userrole: xm.system.admin, only: {groups: admin, users: admin}}\n\
         - {at: /content/documents, privilege: hippo:admin, only: {groups: [admin, cms-admin, author], users: admin}}",
    );
    project
        .run("check")
        .exits(1)
        .says("in production, group author should not")
        .says("user from-ldap should not");
}

#[test]
fn a_faulty_expectation_is_refused_at_its_line() {
    for (expectation, words) in [
        ("group: editor", "give `can`, `cannot`, `has` or `lacks`"),
        ("group: editor, user: admin, has: a", "not about both"),
        ("has: a", "need a `user` or a `group`"),
        ("privilege: jcr:read, only: {}", "`at` and a `privilege`"),
        ("group: editor, at: content, has: a", "starts with /"),
        ("group: editor, can: edit", "need `at`"),
        (
            "group: editor, at: /content, can: edit, cannot: edit",
            "under both",
        ),
        (
            "at: /content, can: [edit, publish], only: {}",
            "one action under `can`",
        ),
        (
            "at: /content, cannot: edit, only: {}",
            "need a `user` or a `group`",
        ),
        ("group: editor, hass: a", "unknown field `hass`"),
        ("userrole: a, only: [admin]", "`groups`, `users` or both"),
    ] {
        check(expectation)
            .exits(2)
            .says(".xmadmin.yaml:2:")
            .says(words);
    }
}

#[test]
fn a_preview_warns_only_of_what_its_edit_breaks() {
    let project = expecting(&format!("group: news-authors, {NEWS}, lacks: hippo:editor"));
    let warning = "breaks the expectation at .xmadmin.yaml:2";
    project
        .edit("group grant news-authors xm.report.user")
        .never_says(warning);
    project
        .edit("group rename news-authors writers --dry-run")
        .says(warning)
        .says("no group news-authors");
    project
        .edit("group grant news-authors acme.news.editor")
        .says(warning)
        .says("should not have hippo:editor");
    project
        .edit("group revoke news-authors xm.report.user")
        .never_says(warning);
}

const WRITTEN: &str = "expect:\n  - {userrole: xm.system.admin, only: {groups: [admin]";

#[test]
fn todays_holders_are_added_and_undone_whatever_the_settings_look_like() {
    for before in [
        None,
        Some("# Ours"),
        Some("known:\n  users: [a]\n"),
        Some("expect:\n"),
        Some("{expect: []}"),
    ] {
        let project = Project::with("");
        before
            .into_iter()
            .for_each(|text| _ = project.write(".xmadmin.yaml", text));
        let (image, mut console) = (project.image(), project.console("--as admin"));
        console
            .types(":xm.system.admin\r")
            .sees("add test")
            .types("E")
            .sees("Expect that nobody but admin")
            .types("\r");
        console.sees("undo");
        let text = project.read(".xmadmin.yaml");
        assert!(
            text.contains(WRITTEN) || before.is_some_and(|it| it.contains("expect")),
            "{text}"
        );
        project.run("check").exits(0);
        project
            .edit("group grant editor xm.system.admin --dry-run")
            .says("breaks the expectation");
        console
            .types("E")
            .sees("Nothing to change")
            .types("u")
            .wait_until("the undo", |_| project.image() == image);
    }
}

#[test]
fn todays_access_to_a_folder_is_added_from_the_content_screen() {
    let project = Project::demo();
    let mut console = project.console("--as admin");
    console
        .types("7")
        .sees("documents")
        .types("E")
        .sees("can publish")
        .types("publish\r")
        .sees("Expect that");
    console
        .types("\r")
        .sees("undo")
        .types(":news-authors\r")
        .sees("Members")
        .types("o")
        .sees("Viewing as group news-authors");
    console
        .types("E")
        .sees("Expect that group news-authors")
        .types("\r");
    console.wait_until("the write", |_| {
        project
            .read(".xmadmin.yaml")
            .contains("{group: news-authors, at: /content/documents")
    });
    assert!(
        project
            .read(".xmadmin.yaml")
            .contains("can: publish, only: {groups: [admin, cms-admin, editor]")
    );
    assert!(
        project
            .read(".xmadmin.yaml")
            .contains("can: [view, edit], cannot: [publish, unlock]")
    );
    project.run("check").exits(0);
}

#[test]
fn only_an_application_administrator_adds_one_and_never_over_ssh() {
    let project = Project::demo();
    let image = project.image();
    for (arguments, reason) in [
        ("--as helpdesk", "xm.security.application-admin"),
        ("ssh --as admin", "over SSH"),
    ] {
        project
            .console(arguments)
            .types(":xm.system.admin\r")
            .sees("Implied by")
            .types("E")
            .sees(reason);
    }
    assert!(project.image() == image);
}
