//! `can` and `who-can`: against what brXM's workflows did, and what their answers say and advise.

use std::path::Path;

use rayon::prelude::*;
use serde_json::{Value, json};

use crate::access::domain;
use crate::support::{Project, names};

const PACKER: &str = "\
~/users/packer: {jcr:primaryType: h:user, h:userroles: [xm.cms.user, xm.content.user]}
~/groups/packers: {jcr:primaryType: h:group, h:members: [packer]}
";
const IN_SHOP: &str = "jcr:path Reference /content/documents/shop";

/// Holds every settled answer against the measured one, and gives the share that is conditional.
fn share_left_open(case: &str) -> f64 {
    let file = format!("tests/repository/actions/{case}.txtar");
    let text = std::fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join(file)).unwrap();
    let project = Project::empty();
    let marker = regex::Regex::new(r"(?m)^-- (.+) --\n").unwrap();
    for (name, content) in marker.captures_iter(&text).zip(marker.split(&text).skip(1)) {
        project.write(&name[1], content);
    }
    let measured: Vec<Value> = serde_json::from_str(&project.read("answers.json")).unwrap();
    let judge = |real: &Value| {
        let mut question = format!("who-can {} {}", real["action"], real["path"]);
        if !real["to"].is_null() {
            question += &format!(" --to {}", real["to"]);
        }
        let said = project.json(&format!("-C . {question}"));
        let mut open = Vec::new();
        for (users, can) in [(&real["yes"], true), (&real["no"], false)] {
            for user in names(users) {
                let is_open = names(&said["conditional"]["users"]).contains(&user);
                let is_right = names(&said["users"]).contains(&user) == can;
                assert!(is_open || is_right, "{case}: {user}, {question}");
                open.push(is_open);
            }
        }
        open
    };
    let open: Vec<_> = measured.par_iter().flat_map(judge).collect();
    open.iter().filter(|is_open| **is_open).count() as f64 / open.len() as f64
}

#[test]
fn measured_with_own_workflow_privileges() {
    assert!(share_left_open("workflow-privileges") <= 0.05);
}

#[test]
fn measured_with_random_rules() {
    assert!(share_left_open("random-1") <= 0.05);
}

/// `question` comes after `can`.
fn answer(project: &Project, question: &str) -> Value {
    project.run(&format!("--format json can {question}")).json()
}

fn groups_to_join(answer: &Value) -> Vec<&str> {
    let remedies = answer["remedies"].as_array().unwrap().iter();
    remedies.map(|it| it["join"].as_str().unwrap()).collect()
}

fn for_packers(name: &str, facets: &[&str], role: &str) -> String {
    domain(
        name,
        facets,
        &format!("h:role: {role}, h:groups: [packers]"),
    )
}

#[test]
fn a_no_says_what_is_missing_and_offers_the_least_group_first() {
    let demo = Project::demo();
    demo.run("can news-author edit news").exits(0).says("Yes.");
    demo.run("can news-author publish news")
        .exits(1)
        .says("No. News Author can edit in /content/documents/news and request publication")
        .says("Publishing needs the role editor there, and they have author.")
        .says("group news-authors > userrole acme.news.author > domain news")
        .says("xmadmin user join news-author news-editors")
        .says("editing and publishing in all document folders")
        .never_says("join news-author admin");
    let said = answer(&demo, "news-author publish news");
    assert_eq!(said["allowed"], false);
    assert_eq!(groups_to_join(&said)[..2], ["news-editors", "editor"]);
    assert!(
        said["remedies"][0]["also_gains"]
            .to_string()
            .contains("Reports")
    );
}

#[test]
fn the_first_missing_thing_is_named() {
    let project = Project::with(&format!(
        "{PACKER}{}\
         ~/users/gone: {{jcr:primaryType: h:user, h:active: false}}\n\
         ~/users/outside: {{jcr:primaryType: h:user}}\n\
         ~/users/inside: {{jcr:primaryType: h:user, h:userroles: [xm.cms.user]}}\n",
        for_packers("folders", &["nodename Name inner"], "editor"),
    ));
    for (user, reason) in [
        ("gone", "inactive"),
        ("outside", "xm.cms.user"),
        ("inside", "Content menu"),
        ("packer", "cannot read /content, which is on the way"),
    ] {
        let question = format!("can {user} publish /content/documents/shop/inner");
        project.run(&question).exits(1).says(reason);
    }
}

#[test]
fn the_commands_of_a_remedy_make_it_a_yes() {
    for (question, list) in [
        ("news-author publish news", "remedies"),
        ("news-author upload gallery/sports", "other_remedies"),
        ("contractor edit news", "other_remedies"),
        ("--group auditors edit jobs", "other_remedies"),
        ("architect unlock jobs", "other_remedies"),
    ] {
        let demo = Project::demo();
        for command in names(&answer(&demo, question)[list][0]["commands"]) {
            demo.edit(command.strip_prefix("xmadmin ").unwrap());
        }
        assert_eq!(answer(&demo, question)["allowed"], true, "{question}");
    }
}

#[test]
fn a_viewer_is_offered_only_what_they_may_do_and_told_who_can_do_the_rest() {
    let demo = Project::demo();
    let said = answer(&demo, "news-author publish sports --as helpdesk");
    assert_eq!(groups_to_join(&said), ["editor"]);
    assert_eq!(said["remedies"][0]["permitted"], true);
    let grant = &said["other_remedies"][0];
    assert_eq!(grant["permitted"], false);
    assert!(names(&grant["ask"]).contains(&"architect"));
    demo.run("can news-author publish news --as auditor")
        .says("You may not make this change. Ask admin")
        .never_says("To allow it");
    demo.run("can news-author publish news --as news-author")
        .says("needs")
        .never_says("news-editors");
}

#[test]
fn the_role_editor_on_a_gallery_cannot_upload() {
    let gallery = ["jcr:path Reference /content/gallery/shop"];
    let editor = for_packers("images", &gallery, "editor");
    let project = Project::with(&format!("{PACKER}{editor}"));
    let actions = &answer(&project, "packer /content/gallery/shop")["actions"];
    assert_eq!([&actions["upload"], &actions["delete"]], [false, true]);
    assert!(actions["publish"].is_null());
    project
        .run("can packer upload gallery/shop")
        .says("saving then fails")
        .says("--role readwrite");
    project.define(
        "application",
        "b",
        &for_packers("write", &gallery, "readwrite"),
    );
    project.run("can packer upload gallery/shop").exits(0);
}

#[test]
fn an_answer_that_depends_on_the_type_names_the_types() {
    let project = Project::with(&format!(
        "{PACKER}{}{}",
        for_packers("all", &[IN_SHOP], "author"),
        for_packers("offers", &[IN_SHOP, "nodetype Name shop:offer"], "editor"),
    ));
    project.write(
        "application/hcm-config/main.yaml",
        "definitions:\n  namespace:\n    shop: {uri: 'http://example.org/shop', cnd: shop.cnd}\n",
    );
    project.write(
        "application/hcm-config/shop.cnd",
        "[shop:basedocument] > hippo:document, hippostdpubwf:document\n\
         [shop:offer] > shop:basedocument\n[shop:page] > shop:basedocument\n",
    );
    project
        .run("can packer publish shop")
        .exits(1)
        .says("It depends.")
        .says("Yes for shop:offer.")
        .says("No for shop:page.");
    assert_eq!(answer(&project, "packer edit shop")["allowed"], true);
    let who = project.json("who-can publish shop");
    assert_eq!(who["conditional"]["users"], json!(["packer"]));
}

#[test]
fn own_workflow_privileges_are_cited_and_own_code_is_pointed_out() {
    let project = Project::with(&format!(
        "{PACKER}{}~/workflows/default/handle: \
         {{h:privileges: ['hippo:editor'], h:classname: org.example.ShopWorkflow}}\n",
        for_packers("all", &[IN_SHOP], "author"),
    ));
    project
        .run("can packer edit shop")
        .exits(1)
        .says("needs the role editor")
        .says("own workflow settings")
        .says("ShopWorkflow");
    project
        .run("can packer add-folder shop")
        .exits(0)
        .never_says("ShopWorkflow");
}

#[test]
fn a_path_may_be_relative_or_an_address() {
    let demo = Project::demo();
    for path in [
        "news",
        "documents/news/",
        "https://cms.example.org/cms/content/path/content/documents/news",
        "https://cms.example.org/cms/?1&path=%2Fcontent%2Fdocuments%2Fnews&mode=edit",
    ] {
        let said = answer(&demo, &format!("news-author edit '{path}'"));
        assert_eq!(said["path"], "/content/documents/news", "{path}");
    }
    demo.run("can news-author edit news/2031")
        .exits(0)
        .says("is not known here");
}

#[test]
fn a_mistake_gets_the_nearest_right_value() {
    let demo = Project::demo();
    for (question, advice) in [
        ("news-autor edit news", "did you mean news-author?"),
        ("news-authors edit news", "--group news-authors"),
        ("news-author publsh news", "did you mean publish?"),
        ("news-author unpublish news", "did you mean take-offline?"),
        ("news-author edit nwes", "mean /content/documents/news?"),
        ("news-author edit /news", "mean /content/documents/news?"),
        ("news-author edit results", "documents/sports/results?"),
        ("news-author upload news", "mean /content/gallery/news?"),
        ("news-author publish", "name the folder too"),
        ("news-author edit news/..", "is not a path"),
        ("news-author edit news --to jobs", "with move and copy"),
        ("news-author move news --to gallery", "folder of documents"),
    ] {
        demo.run(&format!("can {question}")).exits(2).says(advice);
    }
}

#[test]
fn who_can_sets_apart_those_who_cannot_log_in() {
    let demo = Project::demo();
    demo.edit("user join contractor news-editors");
    let said = demo.json("who-can publish news");
    let users = names(&said["users"]);
    assert!(users.contains(&"news-editor") && !users.contains(&"news-author"));
    assert!(!users.contains(&"contractor") && !users.contains(&"workflowuser"));
    assert_eq!(said["kept_out"]["users"], json!(["contractor"]));
}

#[test]
fn a_rule_about_a_plugin_of_the_cms_puts_no_document_in_doubt() {
    let project = Project::with(&format!(
        "{PACKER}{}{}",
        for_packers("all", &[IN_SHOP], "author"),
        for_packers("menu", &["plugin.class String org.example.Menu"], "admin"),
    ));
    assert_eq!(answer(&project, "packer publish shop")["allowed"], false);
}

#[test]
fn someone_who_may_be_able_to_edit_is_not_told_that_they_can_only_view() {
    let published = [IN_SHOP, "hippostd:state String published"];
    let project = Project::with(&format!(
        "{PACKER}{}{}",
        for_packers("all", &[IN_SHOP], "readonly"),
        for_packers("live", &published, "author"),
    ));
    assert!(answer(&project, "packer edit shop")["allowed"].is_null());
    project
        .run("can packer publish shop")
        .says("No.")
        .never_says("can only view");
}

#[test]
fn an_external_group_is_a_remedy_only_in_the_users_own_directory() {
    let from_ldap = "h:securityprovider: ldap";
    let project = Project::with(&format!(
        "~/security/ldap: {{jcr:primaryType: h:securityprovider, h:classname: org.example.Ldap}}\n\
         ~/users/local: {{jcr:primaryType: h:user}}\n\
         ~/users/synced: {{jcr:primaryType: h:externaluser, {from_ldap}}}\n\
         ~/groups/packers: {{jcr:primaryType: h:externalgroup, {from_ldap}, \
         h:userroles: [xm.cms.user, xm.content.user]}}\n{}",
        for_packers("all", &[IN_SHOP], "author"),
    ));
    assert!(!groups_to_join(&answer(&project, "local edit shop")).contains(&"packers"));
    let said = answer(&project, "synced edit shop");
    assert_eq!(said["remedies"][0]["join"], "packers");
    assert_eq!(said["remedies"][0]["commands"], json!([]));
    project
        .run("can synced edit shop")
        .says("A change in their directory, such as LDAP")
        .never_says("join synced packers");
}

#[test]
fn a_group_without_the_login_is_marked_and_a_remedy_names_the_rights_that_it_wakes() {
    let project = Project::with(&format!(
        "~/users/packer: {{jcr:primaryType: h:user}}\n\
         ~/groups/packers: {{jcr:primaryType: h:group, h:members: [packer]}}\n{}",
        for_packers("all", &[IN_SHOP], "editor"),
    ));
    let said = answer(&project, "packer edit /content/documents");
    assert_eq!(said["remedies"][0]["join"], "author");
    let gains = said["remedies"][0]["also_gains"].to_string();
    assert!(
        gains.contains("publishing in /content/documents/shop"),
        "{gains}"
    );
    project
        .run("access /content/documents/shop --content")
        .says("members of group packers also need the login");
}

#[test]
fn a_remedy_for_the_server_of_today_holds_after_the_release() {
    let project = Project::empty();
    project
        .run("--demo --env production --now can contractor publish news")
        .says("The next release deactivates this account")
        .says("user set --active true contractor");
}

#[test]
fn a_preview_says_that_an_inactive_account_cannot_use_a_new_group() {
    Project::demo()
        .edit("user join contractor news-editors")
        .says("cannot use it while the account is inactive");
}

#[test]
fn diff_and_history_tell_who_loses_an_action_to_a_workflow() {
    let project = Project::with(&format!(
        "{PACKER}{}",
        for_packers("all", &[IN_SHOP], "author")
    ));
    project.commit();
    let stricter = "~/workflows/editing/handle: {h:privileges: ['hippo:editor']}\n";
    project.define("application", "workflows", stricter);
    project
        .run("diff")
        .says("can no longer edit in /content/documents/shop")
        .says("editing/handle for hippo:handle needs hippo:editor");
    project.run("diff --fail-on loss").exits(1);
    project.run("diff --fail-on gain").exits(0);
    project.commit();
    project
        .run("history group packers")
        .says("can no longer edit in /content/documents/shop");
}

#[test]
fn a_file_that_only_deletes_a_workflow_is_read() {
    let project = Project::with(&format!(
        "{PACKER}{}",
        for_packers("all", &[IN_SHOP], "author")
    ));
    let deletion = "~/workflows/threepane/folder: {.meta:delete: true}\n";
    project.define("application", "workflows", deletion);
    assert_eq!(answer(&project, "packer add-folder shop")["allowed"], false);
}

#[test]
fn diff_does_not_let_in_a_new_user_whose_provider_is_missing() {
    let project = Project::with(PACKER);
    project.commit().define(
        "application",
        "ghost",
        "~/users/ghost: {jcr:primaryType: h:user, h:securityprovider: nowhere, h:userroles: [xm.cms.user]}\n",
    );
    project
        .run("diff")
        .says("ghost")
        .never_says("can now log in");
}

#[test]
fn the_help_desk_finds_out_why_and_fixes_it_in_the_console() {
    let demo = Project::demo();
    let mut console = demo.console_with("--as helpdesk", &[], (80, 24));
    console.sees("quit").types(":news-author\r");
    console.sees("C can they publish").types("C");
    console
        .sees("What does news-author want to do?")
        .types("\r");
    console.sees("In which folder?").types("\r");
    console.sees("Publishing needs the role editor");
    console.sees("> Add news-author to the group news-editors");
    console.types("\r").sees("esc back").types("\r");
    console.sees("Press u").types("C\r\r");
    console.sees("Yes. News Author can publish");
    demo.run("can news-author publish news").exits(0);
}
