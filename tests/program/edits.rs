//! Each edit, through the command line.

use serde_json::{Value, json};

use crate::support::{DEMO_PASSWORD, DEMO_SOURCES, Project, Run, names};

fn passwd(project: &Project, user: &str, password: &str) -> Run {
    Run::of(
        project.command(&format!("--as admin user passwd {user} --password-stdin")),
        &format!("{password}\n"),
    )
}

#[test]
fn a_user_is_created_changed_and_given_groups_and_userroles() {
    let project = Project::demo();
    project.edit(
        "user create clerk --first-name Filing --email clerk@example.org --group author --userrole xm.report.user",
    );
    project.edit("user set clerk --last-name no --active false --email ''");
    project.edit("user join clerk editor news-editors");
    project.edit("user leave clerk author");
    project.edit("user grant clerk xm.form.user");
    project.edit("user revoke clerk xm.report.user");
    let expected = json!({
        "jcr:primaryType": "hipposys:user", "hipposys:securityprovider": "internal", "hipposys:active": false,
        "hipposys:firstname": "Filing", "hipposys:lastname": "no", "hipposys:userroles": ["xm.form.user"],
    });
    assert_eq!(project.node("~/users/clerk"), expected);
    assert_eq!(
        names(&project.json("user show clerk")["groups"]),
        ["editor", "everybody", "news-editors"]
    );
    project
        .refuses(2, "--as admin user create clerk")
        .says("exists already");
    project
        .refuses(2, "--as admin user set clerk --email nonsense")
        .says("not an email address");
    project
        .refuses(2, "--as admin user set clerk")
        .says("say what to change");
}

#[test]
fn a_password_is_validated_hashed_remembered_and_never_shown() {
    let project = Project::demo();
    let file = format!("{DEMO_SOURCES}/users/auditor.yaml");
    project.write(
        &file,
        project.read(&file) + "      # hipposys:password: before-that\n",
    );
    let hashes = || {
        regex::Regex::new(r"\$SHA-256\$[\w+/]{11}=\$[\w+/]{43}=")
            .unwrap()
            .find_iter(&project.read(&file))
            .map(|it| it.as_str().to_owned())
            .collect::<Vec<_>>()
    };
    let first = hashes();
    for (password, objection) in [
        ("Sh0rt!", "at least 8"),
        ("alllowercase1", "3 of these"),
        ("MyAUDITOR#1", "user's name"),
        (DEMO_PASSWORD, "must differ"),
    ] {
        passwd(&project, "auditor", password)
            .exits(2)
            .says(objection)
            .never_says(password);
    }
    let run = passwd(&project, "auditor", "Tr0ub4dor!x")
        .exits(0)
        .says("********")
        .says("ignores this change to the password");
    run.never_says("Tr0ub4dor")
        .never_says("$SHA")
        .never_says("before-that");
    assert!(
        hashes().len() == 2
            && hashes()[1] == first[0]
            && project.read(&file).contains("passwordlastmodified")
    );
    passwd(&project, "auditor", DEMO_PASSWORD)
        .exits(2)
        .says("must differ");
    passwd(&project, "developer", "Tr0ub4dor!x")
        .exits(0)
        .never_says("local-only");
    project
        .commit()
        .edit("user rename auditor inspector")
        .never_says("$SHA");
    for command in [
        "export",
        "user show inspector",
        "user list --format csv",
        "diff",
        "check",
        "--as admin --format json user delete inspector",
    ] {
        project
            .run(command)
            .exits(0)
            .never_says("$SHA")
            .never_says("jvm://")
            .never_says("before-that");
    }
    project
        .refuses(2, "--as admin user passwd helpdesk")
        .says("--password-stdin");
}

#[test]
fn a_faulty_password_line_is_not_quoted_back() {
    for line in [
        "h:password: *hunter2",
        "h:password: {hunter2}",
        "h:password: [hunter2, 1]",
        "h:password:hunter2:",
        "h:password: !hunter2 x",
    ] {
        let project = Project::with(&format!("~/users/u:\n  jcr:primaryType: h:user\n  {line}"));
        project.run("export").exits(2).never_says("hunter2");
        project
            .run("check --format json")
            .exits(1)
            .never_says("hunter2");
    }
}

#[test]
fn groups_userroles_and_roles_are_created_and_changed() {
    let project = Project::demo();
    project
        .edit("userrole create acme.desk.user --description First --implies xm.cms.user")
        .never_says("Warning");
    project.edit("userrole set acme.desk.user --description Second");
    project.edit("userrole grant acme.desk.user xm.report.user xm.form.user");
    project.edit("userrole revoke acme.desk.user xm.cms.user");
    assert_eq!(
        project.list("~/userroles/acme.desk.user", "userroles"),
        "xm.report.user xm.form.user"
    );
    assert_eq!(
        project.node("~/userroles/acme.desk.user")["hipposys:description"],
        "Second"
    );
    project
        .edit("userrole create desk")
        .says("does not follow the convention");
    project
        .edit("userrole create xm.desk.user")
        .says("the vendor's");
    project.edit("group create desk --member auditor --userrole acme.desk.user");
    project.edit("group set desk --description 'The desk'");
    project.edit("group add-member desk helpdesk partner");
    project.edit("group remove-member desk auditor");
    project.edit("group grant desk desk");
    project.edit("group revoke desk acme.desk.user");
    let group = project.json("group show desk");
    assert_eq!(
        [
            &group["members"],
            &group["userroles"],
            &group["description"]
        ],
        [
            &json!(["helpdesk", "partner"]),
            &json!(["desk"]),
            &json!("The desk")
        ]
    );
    project.edit("role create reviewer --privilege acme:review --implies readonly");
    project.edit("role set reviewer --add-privilege jcr:write --remove-privilege acme:review --add-role author --remove-role readonly --description R");
    assert_eq!(
        [
            project.list("~/roles/reviewer", "privileges"),
            project.list("~/roles/reviewer", "roles")
        ],
        ["jcr:write", "author"]
    );
}

#[test]
fn a_new_cycle_is_refused_and_an_old_one_does_not_get_in_the_way() {
    let project = Project::demo();
    project
        .refuses(
            2,
            "--as admin userrole grant acme.site.viewer acme.news.editor",
        )
        .says("cycle");
    project
        .refuses(
            2,
            "--as admin userrole grant acme.site.viewer acme.site.viewer",
        )
        .says("cycle");
    project
        .refuses(2, "--as admin role set unlocker --add-role unlocker")
        .says("cycle");
    let project = Project::with(
        "~/userroles:\n  /a: {jcr:primaryType: h:userrole, h:userroles: [b]}\n  /b: {jcr:primaryType: h:userrole, h:userroles: [a, b]}",
    );
    project.edit("userrole grant a xm.cms.user");
    project.edit("userrole rename b c");
    assert_eq!(
        [
            project.list("~/userroles/a", "userroles"),
            project.list("~/userroles/c", "userroles")
        ],
        ["c xm.cms.user", "a c"]
    );
}

#[test]
fn an_unknown_name_is_refused_with_the_nearest_unless_it_is_meant() {
    let project = Project::demo();
    project
        .refuses(2, "--as admin group add-member editor auditr")
        .says("did you mean auditor?");
    project
        .refuses(2, "--as admin group remove-member auditors auditr")
        .says("did you mean auditor?");
    project
        .refuses(2, "--as admin group add-member edtor auditor")
        .says("did you mean editor?");
    project.edit("group add-member editor from-ldap --allow-unknown");
    project
        .write(".xmadmin.yaml", "known:\n  users: [on-server]\n")
        .edit("group add-member editor on-server");
    assert_eq!(
        project.list("~/groups/editor", "members"),
        "from-ldap on-server"
    );
    project
        .refuses(0, "--as admin group add-member editor from-ldap")
        .says("Nothing to change");
    project
        .refuses(0, "--as admin user revoke auditor xm.cms.user")
        .says("comes from group auditors");
    project
        .refuses(0, "--as admin --dry-run group delete editor")
        .says("-        value: [from-ldap, on-server]")
        .says("Dry run");
}

#[test]
fn domains_are_built_from_rules_facets_and_authroles() {
    let project = Project::demo();
    project.edit(
        "domain create jobs --path /content/documents/jobs --role editor --group news-editors",
    );
    assert!(
        names(&project.json("access /content/documents/jobs/a --user news-editor")["granted"])
            .contains(&"hippo:editor")
    );
    for edit in [
        "set jobs --description Vacancies",
        "add-facet jobs below-jobs --facet hippostd:state --value draft --equals false --filter true",
        "add-rule jobs types --facet nodetype --value acme:job",
        "set-facet jobs types nodetype-job --value acme:vacancy",
        "add-rule jobs --path /content/assets/jobs/old",
        "remove-rule jobs below-old",
        "add-facet jobs types spare --path /a",
        "remove-facet jobs types spare",
        "rename-rule jobs types vacancies",
        "add-authrole jobs readers --role readonly --userrole acme.site.viewer --user partner",
        "set-authrole jobs readers --role author",
        "bind jobs readers --group auditors --userrole acme.news.author",
        "unbind jobs readers --user partner",
        "rename-authrole jobs readers writers",
        "remove-authrole jobs editor",
    ] {
        project.edit(&format!("domain {edit}"));
    }
    let domain = project.json("domain show jobs");
    let conditions: Vec<_> = domain["rules"]
        .as_array()
        .unwrap()
        .iter()
        .map(|rule| rule["condition"].as_str().unwrap())
        .collect();
    assert_eq!(
        conditions,
        [
            "at or below /content/documents/jobs and hippostd:state is absent or is not draft",
            "the type is acme:vacancy or a subtype"
        ]
    );
    assert_eq!(
        domain["authroles"],
        json!([{"name": "writers", "role": "author", "userrole": "acme.news.author", "groups": ["auditors"], "users": []}])
    );
    project.edit("domain unbind jobs writers --userrole acme.news.author");
    project.edit("domain unbind content author --userrole xm.content.author");
    assert_eq!(
        [
            &project.node("~/domains/jobs/writers")["hipposys:userrole"],
            &project.node("~/domains/content/author")["hipposys:userrole"]
        ],
        [&Value::Null; 2]
    );
    project.edit("domain bind content author --userrole acme.news.author");
    assert_eq!(
        project.node("~/domains/content/author")["hipposys:userrole"],
        "acme.news.author"
    );
    project.run("check").exits(0).says("0 errors");
}

#[test]
fn a_federated_domain_goes_to_its_site_under_the_placeholder() {
    let project = Project::demo();
    project.edit("domain create sport --folder /hst:acme/hst:domains --path /hst:configurations/sport --role channel-viewer --group author");
    project.edit("domain rename sport games");
    project.edit("domain bind hstconfig channel-admin --group editor");
    let folder = "repository-data/site/src/main/resources/hcm-config/hst/domains";
    assert!(
        project
            .read(&format!("{folder}/games.yaml"))
            .contains("    /hst:hst/hst:domains/games:\n")
    );
    assert!(
        project
            .read(&format!("{folder}/hstconfig.yaml"))
            .contains("    /hst:hst/hst:domains/hstconfig/channel-admin:\n")
    );
    assert_eq!(
        project.json("domain show games")["rules"][0]["condition"],
        "at or below /hst:acme/hst:configurations/sport"
    );
    project
        .edit("domain create own --folder /content/domains --path / --role readonly --group author")
        .says("is new");
    assert_eq!(
        project.node("/content/domains")["jcr:primaryType"],
        "hipposys:federateddomainfolder"
    );
}

const REFERENCES: &str = "\
~/users/u: {jcr:primaryType: h:user, h:password: secret, h:userroles: [acme.a.r]}
~/groups/g:
  jcr:primaryType: h:group # stays
  h:members: [u, admin]
  h:userroles: [acme.a.r]
~/groups/other: {.meta:order-before: g, jcr:primaryType: h:group, h:members: [u]}
~/userroles/acme.a.r: {jcr:primaryType: h:userrole}
~/userroles/acme.a.s: {jcr:primaryType: h:userrole, h:userroles: [acme.a.r]}
~/roles/r: {jcr:primaryType: h:role}
~/roles/s: {jcr:primaryType: h:role, h:roles: [r]}
~/domains/d:
  jcr:primaryType: h:domain
  /rule: {jcr:primaryType: h:domainrule, /f: {jcr:primaryType: h:facetrule, h:facet: 'jcr:path', h:type: Reference, h:value: /a}}
  /a: {jcr:primaryType: h:authrole, h:role: r, h:userrole: acme.a.r, h:groups: [g], h:users: [u]}";

fn referring_project() -> Project {
    let project = Project::with(REFERENCES);
    project.define(
        "development",
        "b",
        "~/groups/g:\n  h:members: [u]\n~/domains/d/a:\n  h:groups: {operation: add, value: [g, author]}",
    );
    project
}

/// The export with and without the module that does not ship, as text.
fn exports(project: &Project) -> [Value; 2] {
    ["export", "--without development export"].map(|command| project.json(command)["nodes"].take())
}

#[test]
fn a_rename_changes_the_name_everywhere_and_nothing_else() {
    for (kind, old) in [
        ("user", "u"),
        ("group", "g"),
        ("userrole", "acme.a.r"),
        ("role", "r"),
        ("domain", "d"),
    ] {
        let project = referring_project();
        let (before, image) = (exports(&project), project.image());
        project
            .edit(&format!("{kind} rename {old} acme.new.name"))
            .says("a rename as a delete and a create");
        let name = regex::Regex::new(&format!(r#"(["/]){}(["/])"#, regex::escape(old))).unwrap();
        let renamed = before.map(|export| {
            name.replace_all(&export.to_string(), "${1}acme.new.name$2")
                .parse::<Value>()
                .unwrap()
        });
        assert_eq!(exports(&project), renamed, "{kind}");
        project.run("check").says("0 errors");
        project.edit(&format!("{kind} rename acme.new.name {old}"));
        assert_eq!(project.image(), image, "{kind}");
    }
}

#[test]
fn a_delete_takes_every_reference_and_amendment_with_it() {
    for (kind, name) in [
        ("user", "u"),
        ("group", "g"),
        ("userrole", "acme.a.r"),
        ("role", "r"),
        ("domain", "d"),
    ] {
        let project = referring_project();
        project.edit(&format!("{kind} delete {name}"));
        for export in exports(&project).map(|export| export.to_string()) {
            assert!(
                !export.contains(&format!("\"{name}\""))
                    && !export.contains(&format!("s/{name}\"")),
                "{kind}: {export}"
            );
        }
        project
            .run("check")
            .exits(0)
            .never_says("undefined")
            .never_says("partly-known")
            .never_says("skipped");
    }
}

#[test]
fn a_clone_has_the_access_of_its_original_in_production_and_outside_it() {
    for (kind, name) in [
        ("user", "u"),
        ("group", "g"),
        ("userrole", "acme.a.s"),
        ("role", "s"),
        ("domain", "d"),
        ("group", "editor"),
        ("domain", "content"),
    ] {
        let project = referring_project();
        project.edit(&format!("{kind} clone {name} twin"));
        for options in ["", "--without development"] {
            let [original, twin] =
                [name, "twin"].map(|name| project.json(&format!("{options} {kind} show {name}")));
            for key in [
                "groups",
                "members",
                "userroles",
                "permissions",
                "roles",
                "rules",
                "authroles",
            ] {
                assert_eq!(original[key], twin[key], "{key} of {kind} {name} {options}");
            }
        }
        assert_eq!(
            project
                .image()
                .values()
                .flatten()
                .filter(|bytes| String::from_utf8_lossy(bytes).contains("secret"))
                .count(),
            1
        );
    }
}

#[test]
fn a_cloned_user_has_neither_the_name_nor_the_email_of_the_original() {
    let project = Project::with(
        "~/users/clerk: {jcr:primaryType: h:user, h:firstname: Filing, h:lastname: Clerk, h:userroles: [xm.report.user]}",
    );
    project.define(
        "development",
        "b",
        "~/users/clerk: {h:email: clerk@example.org, h:lastname: Tester}",
    );
    project
        .edit("user clone clerk reviewer")
        .says("name and email are not copied");
    for options in ["", "--without development"] {
        let clone = project.json(&format!("{options} user show reviewer"));
        assert_eq!(names(&clone["userroles"]), ["xm.report.user"]);
        for key in ["first_name", "last_name", "email"] {
            assert_eq!(clone[key], Value::Null, "{key} {options}");
        }
    }
    let original = project.json("user show clerk");
    assert_eq!(original["first_name"], "Filing");
    assert_eq!(original["email"], "clerk@example.org");
}

#[test]
fn what_the_platform_ships_is_deleted_and_renamed_by_a_delta() {
    let project =
        Project::with("~/groups/webmaster:\n  h:members: {operation: add, value: [admin]}");
    project.edit("group rename webmaster channel-editors");
    project.edit("group delete author");
    project.edit("domain remove-authrole content editor");
    assert_eq!(
        project.read("application/hcm-config/a.yaml"),
        crate::support::source("~/groups/webmaster:\n  .meta:delete: true")
    );
    assert_eq!(
        names(&project.json("group list")),
        [
            "admin",
            "channel-editors",
            "cms-admin",
            "editor",
            "everybody"
        ]
    );
    assert_eq!(
        [
            project.list("~/groups/channel-editors", "members"),
            project.list("~/groups/channel-editors", "userroles")
        ],
        ["admin", "xm.default-user.webmaster"]
    );
    assert!(project.node("~/domains/content/editor").is_null());
    project
        .refuses(2, "--as admin group create author")
        .says("deleted here for good");
}

#[test]
fn any_name_or_text_comes_back_the_same() {
    let project = Project::with("~/groups/g:\n  jcr:primaryType: h:group\n  h:members: []");
    let awkward = [
        "no",
        "12345",
        "1:30",
        "2020-01-01",
        "null",
        "~",
        "a: b",
        "a #b",
        "o'neil",
        "\"q\"",
        "a/b",
        "../up",
        "x[2]",
        "{a}",
        "a, b",
        "what?",
        "*a",
        "&a",
        "!a",
        "|",
        "%",
        "@a",
        "-",
        "<<",
        "=",
        ".",
        "..",
        "Jo Doe",
        "zoë–😀",
        "tab\there",
        "two\nlines",
        "\u{1b}[31m",
        "\u{202e}abc",
        "a\\b",
        "$(id)",
    ];
    for text in awkward {
        let quoted = shell_words::quote(text);
        project
            .edit(&format!(
                "user create --group g --first-name {quoted} -- {quoted}"
            ))
            .never_says("\u{1b}")
            .never_says("\u{202e}");
    }
    let users = project.json("user list");
    for text in awkward {
        assert!(
            users
                .as_array()
                .unwrap()
                .iter()
                .any(|user| user["name"] == text && user["first_name"] == text),
            "{text:?}"
        );
    }
    assert_eq!(
        names(&project.node("~/groups/g")["hipposys:members"]),
        awkward
    );
    assert!(
        !project.node("~/users/o_x0027_neil").is_null()
            && project.folder.path().read_dir().unwrap().count() == 1
    );
    project
        .run("user list")
        .never_says("\u{1b}")
        .says("\\u{1b}[31m")
        .says("\\u{202e}abc");
    project
        .run("user list --format json")
        .never_says("\u{202e}");
    for unfit in ["' padded'", "''", "'*'", "a_x0041_"] {
        project
            .refuses(2, &format!("--as admin user create {unfit}"))
            .says("the name of a user");
    }
}

#[test]
fn dirlevels_decide_the_folder_of_a_user() {
    let project = Project::with("~/security/internal/h:userprovider:\n  h:dirlevels: 3");
    project.edit("user create Jo");
    project.edit("user create Joy");
    assert_eq!(
        project.node("~/users/j/o")["jcr:primaryType"],
        "hipposys:userfolder"
    );
    assert!(
        !project.node("~/users/j/o/o/Jo").is_null() && !project.node("~/users/j/o/y/Joy").is_null()
    );
    project.edit("user rename Jo Al");
    assert!(
        project.node("~/users/j/o/o/Jo").is_null() && !project.node("~/users/a/l/l/Al").is_null()
    );
}

#[test]
fn the_preview_says_who_loses_what_and_what_a_server_will_ignore() {
    let project = Project::demo();
    let revoke = "--as admin group revoke news-editors xm.report.user";
    let preview = project.json(&format!("{revoke} --dry-run"));
    assert_eq!(
        preview["access"][0],
        json!({"kind": "user", "name": "news-editor", "gained": [], "lost": ["xm.report.user"]})
    );
    assert_eq!(
        (&preview["deploy"][0]["property"], &preview["written"]),
        (&json!("hipposys:userroles"), &json!(false))
    );
    project
        .run(&format!("{revoke} --dry-run"))
        .says("never removes")
        .says("--declare-config")
        .says("let the YAML overwrite")
        .says("in module application");
    project
        .run(&format!("{revoke} --declare-config"))
        .exits(0)
        .says("what was set there is lost")
        .never_says("never removes");
    let config = "      hipposys:userroles:\n        .meta:category: config\n        type: string\n        value: [acme.news.editor]\n";
    assert!(
        project
            .read(&format!("{DEMO_SOURCES}/groups/news-editors.yaml"))
            .ends_with(config)
    );
    project
        .edit("group revoke news-editors acme.news.editor")
        .says("it is a config property")
        .never_says("never removes");
    project.edit("group revoke admin xm.repository-browser.user --declare-config");
    assert!(project.read(&format!("{DEMO_SOURCES}/groups/admin.yaml")).contains(
        "config\n        operation: override\n        type: string\n        value: [xm.default-user.system-admin]"
    ));
}
