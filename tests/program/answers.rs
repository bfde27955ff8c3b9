//! why, who, features, access, compare and the exports.

use std::process::Stdio;

use serde_json::{Value, json};

use crate::support::{DEMO_SOURCES, Project, names, source};

#[test]
fn why_gives_the_shortest_chain_from_each_direct_grant() {
    let project = Project::demo();
    project.edit("user grant news-editor acme.news.author");
    let answer = project.json("why news-editor xm.cms.user");
    let chains: Vec<_> = answer["chains"]
        .as_array()
        .unwrap()
        .iter()
        .map(|chain| names(chain).join(" "))
        .collect();
    assert_eq!(
        chains,
        [
            "news-editor acme.news.author xm.cms.user",
            "news-editor news-editors acme.news.editor acme.news.author xm.cms.user"
        ]
    );
    assert_eq!(
        answer["chains"][1][1],
        json!({"kind": "group", "name": "news-editors", "source": format!("{DEMO_SOURCES}/groups/news-editors.yaml:10")})
    );
    project
        .run("why news-editor xm.cms.user")
        .exits(0)
        .says("Yes")
        .says("acme.news.author.yaml:6");
    let no = project
        .run("why auditor xm.security.user-admin --format json")
        .exits(1)
        .json();
    assert_eq!(
        (&no["granted"], names(&no["would_give"]["groups"])),
        (&json!(false), vec!["admin", "cms-admin", "support"])
    );
    project
        .run("why auditor xm.cms.usr")
        .exits(2)
        .says("did you mean xm.cms.user?");
}

#[test]
fn who_follows_groups_the_star_and_implications() {
    let project = Project::demo();
    let holders = project.json("who acme.site.viewer");
    assert_eq!(
        [names(&holders["users"]), names(&holders["groups"])],
        [
            vec!["news-author", "news-editor", "partner"],
            vec!["news-authors", "news-editors"]
        ]
    );
    project.edit("group add-member news-authors '*'");
    assert_eq!(
        names(&project.json("who acme.site.viewer")["users"]),
        names(&project.json("user list"))
    );
}

#[test]
fn features_follow_nested_overridden_and_own_gates() {
    let project = Project::demo();
    let open = |user: &str| {
        let features = project.json(&format!("features {user}"));
        features
            .as_object()
            .unwrap()
            .iter()
            .filter(|(_, open)| **open == true)
            .map(|(name, _)| name.clone())
            .collect::<Vec<_>>()
            .join(", ")
    };
    assert_eq!(
        open("news-author"),
        "Log in to the CMS, Home, Content, Document search"
    );
    assert_eq!(
        project.json("features admin").as_object().unwrap().len(),
        21
    );
    assert_eq!(
        project.json("features admin")["Setup > System > Replication"],
        false
    );
    let gates = "~/frontend/cms/cms-static:\n  /reportsPerspective: {h:userrole: xm.cms.user}\n  /dashboardPerspective: {.meta:delete: true}\n  \
                 /adminLoader: {h:userrole: xm.report.user}\n  /updater: {h:userrole: {operation: delete}}\n  /own: {jcr:primaryType: 'frontend:plugin', h:userrole: acme.site.viewer}";
    project.write(&format!("{DEMO_SOURCES}/gates.yaml"), source(gates));
    assert_eq!(
        open("auditor"),
        "Log in to the CMS, Insights > Content reports"
    );
    assert!(
        open("news-editor")
            .ends_with("Setup > System, Setup > System > Updater Editor, Plugin > cms-static/own")
    );
}

#[test]
fn the_reason_that_a_user_cannot_log_in_is_given() {
    let project = Project::with(
        "~/security: {h:passwordmaxagedays: 30}\n~/groups/editor: {h:members: ['*']}\n~/users:\n  /none: {jcr:primaryType: h:user}\n  \
         /old: {jcr:primaryType: h:user, h:password: x, h:passwordlastmodified: 2001-01-01}\n  /sso: {jcr:primaryType: h:user, h:securityprovider: sso}\n  \
         /system: {jcr:primaryType: h:user}\n  /f: {jcr:primaryType: h:userfolder, /filed: {jcr:primaryType: h:user}}",
    );
    for (user, reason) in [
        ("none", "no password"),
        ("old", "expired"),
        ("sso", "provider sso"),
        ("system", "reserves"),
        ("filed", "dirlevels"),
    ] {
        project
            .run(&format!("features {user}"))
            .says("cannot log in")
            .says(reason);
    }
}

fn access(project: &Project, arguments: &str) -> [String; 2] {
    let answer = project.json(&format!("access {}", crate::support::expand(arguments)));
    let is_part = |name: &&str| {
        name.starts_with("jcr:") && !["jcr:read", "jcr:write", "jcr:all"].contains(name)
    };
    ["granted", "conditional"].map(|key| {
        names(&answer[key])
            .into_iter()
            .filter(|it| !is_part(it))
            .collect::<Vec<_>>()
            .join(" ")
    })
}

#[test]
fn access_is_yes_no_or_conditional() {
    let project = Project::demo();
    let draft = "--property hippostd:state=draft --property hippostd:holder";
    for (arguments, granted, conditional) in [
        (
            "/content/documents/news/a --user news-editor",
            "hippo:author hippo:editor hippo:unlocker jcr:read",
            "jcr:write",
        ),
        (
            "/content/documents/news/a --group news-authors",
            "hippo:author jcr:read",
            "jcr:write",
        ),
        (
            &format!("/content/documents/news/a --user news-author {draft}=news-author"),
            "hippo:author jcr:read jcr:write",
            "",
        ),
        (
            &format!("/content/documents/news/a --user news-author {draft}=other"),
            "hippo:author jcr:read",
            "",
        ),
        (
            "/content/documents/newsletter --user news-author --absent hippostd:state",
            "",
            "",
        ),
        (
            "/content/documents --user news-author --absent hippostd:state",
            "",
            "jcr:read",
        ),
        (
            "/content/documents --user news-author --absent hippostd:state --exists /content/documents/news",
            "jcr:read",
            "",
        ),
        (
            "/content/documents/a --user liveuser --property hippo:availability=live --property hippostd:state=published",
            "jcr:read",
            "",
        ),
        (
            "/content/documents/a --user liveuser --property hippo:availability=preview --property hippostd:state=published",
            "",
            "",
        ),
        ("~/users/admin --user helpdesk", "jcr:read jcr:write", ""),
        ("~/users/admin --user auditor", "jcr:read", ""),
        ("~/roles --user auditor", "", ""),
        (
            "/hippo:configuration --user partner --absent hippostd:state",
            "jcr:read",
            "",
        ),
        (
            "/anything --user admin",
            "hippo:admin hippo:author hippo:editor jcr:all jcr:read jcr:write",
            "",
        ),
        (
            "/hst:acme/hst:configurations/newsroom --user news-editor",
            "hippo:channel-viewer hippo:channel-webmaster jcr:read jcr:write",
            "",
        ),
        (
            "/hst:configurations/newsroom --user news-editor --absent hippostd:state",
            "",
            "",
        ),
    ] {
        assert_eq!(
            access(&project, arguments),
            [granted, conditional],
            "{arguments}"
        );
    }
    project
        .run("access /content/documents/news/a --user news-author --all")
        .says("only if   hippostd:state is draft")
        .says("domains/news.yaml:");
    let everyone = project.json("access /content/documents/news");
    assert!(
        names(&everyone["users"]).contains(&"news-editor")
            && everyone["grants"]
                .as_array()
                .unwrap()
                .iter()
                .any(|grant| grant["domain"] == "news")
    );
}

#[test]
fn reading_needs_readable_ancestors_and_writing_needs_reading() {
    let project = Project::with(
        "~/users/u: {jcr:primaryType: h:user}\n~/roles/blind: {jcr:primaryType: h:role, h:privileges: ['jcr:write', 'acme:own']}",
    );
    project.edit("domain delete draft-document-holder-readwrite");
    project.edit("domain create blind --path /b --role blind --user u");
    assert_eq!(access(&project, "/b --user u"), ["acme:own", ""]);
    project.edit("domain create named");
    project.edit("domain add-rule named --facet nodename --value leaf");
    project.edit("domain add-authrole named readwrite --user u");
    assert_eq!(
        [
            access(&project, "/leaf --user u"),
            access(&project, "/a/leaf --user u")
        ],
        [["jcr:read jcr:write", ""], ["", ""]]
    );
    project.edit("domain create typed --path /t --role author --user u");
    project.edit("domain add-facet typed below-t --facet jcr:primaryType --value acme:news");
    let typed = ["", "--type acme:news", "--type acme:other"]
        .map(|facts| access(&project, &format!("/t --user u {facts}")));
    assert_eq!(
        typed,
        [
            ["", "hippo:author jcr:read"],
            ["hippo:author jcr:read", ""],
            ["", ""]
        ]
    );
    project.edit("domain create variants --path /b --role editor --user u");
    project.edit("domain add-facet variants below-b --facet hippostd:state --value draft");
    let unreadable = access(&project, "/b/doc/doc/part --user u --absent hippostd:state");
    assert_eq!(
        unreadable[1], "",
        "only a readable part inherits from its document"
    );
    project.edit("domain add-authrole blind readonly --user u");
    let below = ["/b/doc/doc/part", "/b/folder/part"].map(|path| {
        access(
            &project,
            &format!("{path} --user u --absent hippostd:state"),
        )[1]
        .clone()
    });
    assert_eq!(below, ["hippo:author hippo:editor", ""]);
}

#[test]
fn two_users_or_groups_are_compared() {
    let project = Project::demo();
    let users = project.json("user compare helpdesk auditor");
    assert!(names(&users["permissions"]["both"]).contains(&"readonly on defaultread"));
    project
        .run("user compare helpdesk auditor")
        .says("readonly on security-user-management")
        .never_says("defaultread");
    assert_eq!(
        [
            &users["userroles"]["left_only"],
            &users["groups"]["right_only"]
        ],
        [&json!(["xm.security.user-admin"]), &json!(["auditors"])]
    );
    assert_eq!(
        project.json("group compare news-editors news-authors")["permissions"]["both"][0],
        "author on news"
    );
}

#[test]
fn no_exported_cell_is_a_formula_and_no_label_is_markup() {
    let project = Project::demo();
    project
        .edit("user create '=cmd()' --first-name '+1;@x' --last-name '-2,\"b\"' --group auditors");
    for command in ["user list", "who xm.cms.user"] {
        let out = project
            .run(&format!("{command} --format csv"))
            .exits(0)
            .says("'=cmd()")
            .out;
        let mut reader = csv::Reader::from_reader(out.as_bytes());
        let cells: Vec<String> = reader
            .records()
            .flat_map(|record| {
                record
                    .unwrap()
                    .iter()
                    .map(str::to_owned)
                    .collect::<Vec<_>>()
            })
            .collect();
        assert!(
            cells
                .iter()
                .flat_map(|cell| cell.split(';'))
                .all(|part| !part.starts_with(['=', '+', '-', '@'])),
            "{out}"
        );
    }
    project.edit("group add-member auditors from-ldap --allow-unknown");
    project
        .run("who xm.security.viewer --format csv")
        .says("user,from-ldap,,,,auditors,,false");
    project.edit("userrole create 'a\"]<b>' --implies xm.cms.user");
    let graph = project.run("userrole graph 'a\"]<b>'").out;
    assert!(
        graph.starts_with("flowchart LR\n  u0[\"a#34;#93;#60;b#62;\"]\n")
            && graph.matches("-->").count() == 2,
        "{graph}"
    );
}

#[test]
fn output_has_colour_only_on_a_terminal_and_is_quiet_on_a_closed_pipe() {
    let project = Project::demo();
    project.run("why admin xm.cms.user").never_says("\x1b");
    let has_colour = |environment| {
        let mut terminal = project.console_with("why admin xm.cms.user", environment, (80, 24));
        terminal.exit_code();
        terminal.look(|seen| seen.bytes.windows(5).any(|bytes| bytes == b"\x1b[32m"))
    };
    assert!(has_colour(&[]) && !has_colour(&[("NO_COLOR", "1")]));
    for command in ["export", "user list", "--help", "man"] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let output = project
            .command(command)
            .stdout(writer)
            .stderr(Stdio::piped())
            .output()
            .unwrap();
        assert!(
            output.status.success() && output.stderr.is_empty(),
            "{command}: {output:?}"
        );
    }
}

#[test]
fn every_kind_lists_and_shows_as_text_and_json() {
    let project = Project::demo();
    for (kind, name) in [
        ("user", "liveuser"),
        ("group", "everybody"),
        ("userrole", "xm.cms.user"),
        ("role", "admin"),
        ("domain", "hstconfig"),
    ] {
        assert!(names(&project.json(&format!("{kind} list"))).contains(&name));
        assert_eq!(
            project.json(&format!("{kind} show {name}"))["name"],
            Value::from(name)
        );
        project.run(&format!("{kind} list")).exits(0).says(name);
        project
            .run(&format!("{kind} show {name}"))
            .exits(0)
            .says("Defined in");
        project
            .run(&format!("{kind} list --format sarif"))
            .exits(2)
            .says("--format can be text, json");
    }
}

#[test]
fn a_userrole_that_a_user_lists_twice_is_given_once() {
    let project = Project::with(
        "~/users/clerk: {jcr:primaryType: h:user, h:userroles: [xm.cms.user, xm.report.user, xm.cms.user]}",
    );
    let clerk = project.json("user show clerk");
    assert_eq!(
        names(&clerk["userroles"]),
        ["xm.cms.user", "xm.report.user"]
    );
}
