//! `access` against what a running repository did, and what its answers say and cite.

use std::path::Path;

use rayon::prelude::*;
use serde_json::Value;

use crate::support::maven::{COMMUNITY, dependencies, pom};
use crate::support::{Project, names};

const GROUP: &str = "~/groups/packers: {jcr:primaryType: h:group}\n";

/// A domain whose one rule has these facets, each `facet type value` or `facet type value not`.
pub fn domain(name: &str, facets: &[&str], authrole: &str) -> String {
    let facet = |(index, facet): (usize, &&str)| {
        let words: Vec<_> = facet.split(' ').collect();
        let ([facet, ty, value], equals) = ([words[0], words[1], words[2]], words.len() == 3);
        format!(
            ", /f{index}: {{jcr:primaryType: h:facetrule, h:facet: '{facet}', h:type: {ty}, h:value: '{value}', \
             h:equals: {equals}}}"
        )
    };
    let facets: String = facets.iter().enumerate().map(facet).collect();
    format!(
        "~/domains/{name}: {{jcr:primaryType: h:domain, /r: {{jcr:primaryType: h:domainrule{facets}}}, \
         /a: {{jcr:primaryType: h:authrole, {authrole}}}}}\n"
    )
}

/// Holds every settled answer against the measured one, and gives the share that is conditional.
fn share_left_open(case: &str, flags: &str) -> f64 {
    let file =
        Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("tests/repository/access/{case}.txtar"));
    let (text, project) = (std::fs::read_to_string(file).unwrap(), Project::empty());
    let marker = regex::Regex::new(r"(?m)^-- (.+) --\n").unwrap();
    for (name, content) in marker.captures_iter(&text).zip(marker.split(&text).skip(1)) {
        project.write(&name[1], content);
    }
    let real: Value = serde_json::from_str(&project.read("answers.json")).unwrap();
    let lists = |list: &Value, name: &str| {
        list.as_array()
            .is_some_and(|list| list.iter().any(|it| it == name))
    };
    let judge = |(path, holders): (&String, &Value)| {
        let (said, mut open) = (
            project.json(&format!("-C . access '{path}' {flags}")),
            Vec::new(),
        );
        for user in names(&real["users"])
            .into_iter()
            .filter(|user| !lists(&real["unmeasured"][path], user))
        {
            let answer = said["users"]
                .as_array()
                .unwrap()
                .iter()
                .find(|it| it["name"] == user)
                .unwrap_or(&Value::Null);
            let held = holders
                .as_object()
                .unwrap()
                .iter()
                .find(|(_, users)| lists(users, user));
            for privilege in names(&real["asked"]) {
                let has = held
                    .is_some_and(|(privileges, _)| privileges.split(' ').any(|it| it == privilege));
                let is_open = lists(&answer["conditional"], privilege);
                assert!(
                    is_open || lists(&answer["granted"], privilege) == has,
                    "{case}: {user} {path} {privilege}"
                );
                open.push(is_open);
            }
        }
        open
    };
    let paths = Vec::from_iter(real["paths"].as_object().unwrap());
    let open: Vec<_> = paths.into_par_iter().flat_map(judge).collect();
    open.iter().filter(|is_open| **is_open).count() as f64 / open.len() as f64
}

const CASES: [&str; 8] = [
    "documents",
    "federated",
    "implicit-read",
    "names",
    "property-facets",
    "random-1",
    "roles",
    "special-facets",
];

#[test]
fn no_answer_differs_from_a_running_repository() {
    CASES
        .into_iter()
        .for_each(|case| assert!(share_left_open(case, "") < 1.0, "{case}"));
}

#[test]
fn the_content_settles_nearly_every_answer_as_a_running_repository_does() {
    CASES
        .into_iter()
        .for_each(|case| assert!(share_left_open(case, "--content") <= 0.02, "{case}"));
}

#[test]
fn a_citation_names_the_line_that_gives_the_value() {
    let project = Project::with(GROUP);
    project.define(
        "application",
        "content",
        "~/domains/content/readonly:\n  h:groups: [packers]\n\
         ~/domains/content/content-domain/not-payroll:\n  jcr:primaryType: h:facetrule\n  h:equals: false\n  \
         h:facet: jcr:path\n  h:type: Reference\n  h:value: /content/documents/payroll",
    );
    let question = "access /content/documents/a --group packers";
    project
        .run(question)
        .says("for group packers  content.yaml:4")
        .says("payroll  content.yaml:10");
    assert_eq!(
        project.json(question)["grants"][0]["source"],
        "application/hcm-config/content.yaml:4"
    );
}

#[test]
fn a_role_that_is_not_defined_is_said_to_apply() {
    let shop = domain(
        "shop",
        &["jcr:path Reference /content/shop"],
        "h:role: reviewer, h:groups: [packers]",
    );
    let project = Project::with(&format!("{GROUP}{shop}"));
    for asker in ["--group packers", ""] {
        let run = project
            .run(&format!("access /content/shop/a {asker}"))
            .exits(0);
        run.says("role reviewer applies here, and its privileges are unknown (load its module with --with)");
    }
    project
        .run("access /content/shop/a --group packers")
        .says("\nwhat role reviewer gives, which is unknown\n");
    project
        .run("access /content/other --group packers")
        .never_says("reviewer");
}

#[test]
fn a_prefix_that_no_module_registers_counts_by_what_the_poms_say() {
    let facets = ["jcr:path Reference /content", "nodetype Name poll:vote not"];
    let project = Project::with(&format!(
        "{GROUP}{}",
        domain("d", &facets, "h:role: author, h:groups: [packers]")
    ));
    let question = "access /content --group packers --not-type poll:vote";
    let author = || {
        ["granted", "conditional"]
            .map(|key| names(&project.json(question)[key]).contains(&"hippo:author"))
    };
    assert_eq!(author(), [false, true]);
    project
        .run(question)
        .says("only if   a dependency registers the prefix poll");
    let parent = format!("{COMMUNITY}:15.2.3");
    project.write("pom.xml", pom("shop", &parent, ""));
    assert_eq!(author(), [false, false]);
    project
        .run("domain show d")
        .says("no module registers the prefix poll");
    project.write(
        "pom.xml",
        pom(
            "shop",
            &parent,
            &dependencies(&["org.onehippo.forge:poll-repository:1"]),
        ),
    );
    assert_eq!(author(), [true, false]);
}

#[test]
fn a_name_that_does_not_bind_gives_nothing_anywhere() {
    let users = "~/users/clerk@example.org: {jcr:primaryType: h:user}\n\
                 ~/groups/packers: {jcr:primaryType: h:group}\n";
    let shop = |authrole| {
        domain(
            "shop",
            &["jcr:path Reference /content"],
            &format!("h:role: author, {authrole}"),
        )
    };
    let project = Project::with(&format!(
        "{users}{}",
        shop("h:users: [clerk@example.org], h:groups: [packers]")
    ));
    let holds = || {
        project.json("user show clerk@example.org")["permissions"]
            .to_string()
            .contains("shop")
    };
    let gained = || {
        project.json("diff")["access"]
            .as_array()
            .unwrap()
            .iter()
            .map(|it| format!("{} {}", it["name"], it["gained"]))
            .collect::<Vec<_>>()
    };
    project.commit();
    assert!(!holds());
    project
        .run("domain show shop")
        .says("user clerk@example.org (has no effect)");
    project
        .run("access /content --user clerk@example.org")
        .says("Granted  none")
        .says("there unless clerk_x0040_example.org is listed beside it (a.yaml:5)");

    project.define(
        "application",
        "a",
        &format!(
            "{users}{}",
            shop("h:users: [clerk@example.org, clerk_x0040_example.org], h:groups: [packers]")
        ),
    );
    assert!(holds());
    project
        .run("domain show shop")
        .never_says("(has no effect)");
    assert_eq!(gained(), [r#""clerk@example.org" ["author on shop"]"#]);

    // Another of the user's names picks the domain, and then the first one binds too.
    let helper = "~/domains/shop/b: {jcr:primaryType: h:authrole, h:role: readonly, h:groups: [helpers]}\n\
                  ~/groups/helpers: {jcr:primaryType: h:group, h:members: [clerk@example.org]}";
    project.git("checkout .");
    project.define("application", "b", helper);
    assert_eq!(
        gained()[0],
        r#""clerk@example.org" ["author on shop","readonly on shop"]"#
    );
}

#[test]
fn the_answer_for_everyone_fits_a_screen() {
    let team = |number: usize| {
        let (name, path) = (
            format!("regional-team-{number:02}"),
            format!("jcr:path Reference /content/documents/t{number}"),
        );
        let kind = format!("nodetype Name hippo:kind{}", number % 9);
        let own = domain(
            &name,
            &[path.as_str(), kind.as_str()][..1 + number % 2],
            &format!("h:role: author, h:groups: [{name}-authors]"),
        );
        let userrole = ["viewer", "author", "editor"][number % 3];
        format!(
            "~/groups/{name}-authors: {{jcr:primaryType: h:group, h:userroles: [xm.content.{userrole}]}}\n{own}"
        )
    };
    let project = Project::with(&(0..90).map(team).collect::<String>());
    for path in [
        "/content",
        "/content/documents",
        "/content/documents/t1/a/a/part",
    ] {
        let out = project
            .run(&format!("access {path}"))
            .exits(0)
            .says("regional-team-89-authors")
            .out;
        let lines: Vec<_> = out.lines().collect();
        assert!(lines.len() <= 80 && out.contains("\nadmin "), "{out}");
        assert!(
            lines
                .iter()
                .all(|line| line.matches("regional-team").count() < 5),
            "{out}"
        );
        assert!(!out.contains("draft-document-holder"), "{out}");
        let out = project.run(&format!("access {path} --all")).out;
        assert_eq!(
            out.matches("hippostd:state is draft and").count()
                + out.matches("and hippostd:state is draft").count(),
            1,
            "{out}"
        );
        project
            .run(&format!("access {path} --verbose"))
            .says("  authrole  ");
    }
}

#[test]
fn a_group_has_the_menu_of_a_member() {
    let project = Project::with(
        "~/groups/helpdesk: {jcr:primaryType: h:group, h:userroles: [xm.cms.user, xm.security.user-admin, xm.system.user]}",
    );
    let menu = project.json("features --group helpdesk");
    let open = [
        "Log in to the CMS",
        "Log in to the Console",
        "Setup > System > Users",
        "Content",
    ]
    .map(|it| menu[it] == true);
    assert_eq!(open, [true, false, true, false]);
    project
        .run("features admin --edition enterprise")
        .says("needs xm.security.admin, which no module defines");
    project.run("features").exits(2);
    project.run("features admin --group helpdesk").exits(2);
    project
        .run("features --group helpdisk")
        .exits(2)
        .says("did you mean helpdesk");
}
