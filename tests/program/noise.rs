//! The mistakes that are valid YAML, their mends, and a report that stays short.

use crate::support::Project;

const TEAMS: [&str; 6] = ["arts", "news", "shop", "sport", "travel", "youth"];
const SYSTEM: &str = "{.meta:category: system, .meta:add-new-system-values: true, value: []}";

fn domain(name: &str, authroles: &[(&str, &str)]) -> String {
    let facet = "{jcr:primaryType: h:facetrule, h:facet: 'jcr:path', h:type: Reference, h:value: /content/gallery}";
    let authrole = |(role, groups): &(&str, &str)| {
        format!(
            "  /{role}: {{jcr:primaryType: h:authrole, h:role: {role}, h:groups: [{groups}]}}\n"
        )
    };
    let authroles: String = authroles.iter().map(authrole).collect();
    format!(
        "~/domains/{name}:\n  jcr:primaryType: h:domain\n  /r: {{jcr:primaryType: h:domainrule, /f: {facet}}}\n{authroles}"
    )
}

fn groups(names: &str) -> String {
    names
        .split(", ")
        .map(|name| format!("~/groups/{name}: {{jcr:primaryType: h:group, h:members: {SYSTEM}}}\n"))
        .collect()
}

fn of_teams(teams: &[&str], word: &str) -> String {
    teams
        .iter()
        .map(|team| format!("{team}-{word}"))
        .collect::<Vec<_>>()
        .join(", ")
}

fn reported(project: &Project, rule: &str) -> Vec<String> {
    let findings = project.json("check");
    let of_rule = findings
        .as_array()
        .unwrap()
        .iter()
        .filter(|finding| finding["rule"] == rule);
    of_rule
        .map(|finding| finding["name"].as_str().unwrap().to_owned())
        .collect()
}

/// Presses `f` on the first row that the filter leaves, and writes.
fn mend(project: &Project, rule: &str) {
    let mut console = project.console("--as admin");
    console
        .sees("Problems")
        .types("5")
        .sees("Problems (")
        .types(&format!("/{rule}\r"))
        .sees("found /");
    console
        .types("f")
        .sees("Not saved yet")
        .types("\r")
        .sees("Saved:");
}

#[test]
fn a_group_is_odd_only_among_enough_siblings_and_without_a_reason() {
    let editors = |count: usize| of_teams(&TEAMS[..count], "editor");
    let odd = |all: usize, name: &str, authroles: &[(&str, &str)]| {
        reported(
            &Project::with(&(groups(&editors(all)) + &domain(name, authroles))),
            "odd-one-out",
        )
    };
    assert_eq!(
        odd(5, "images", &[("editor", &editors(4))]),
        ["travel-editor"]
    );
    assert_eq!(
        odd(5, "images", &[("editor", &editors(3))]),
        ["sport-editor", "travel-editor"]
    );
    assert_eq!(
        odd(
            5,
            "images",
            &[("editor", &editors(4)), ("author", "travel-editor")]
        ),
        ["travel-editor"]
    );
    for (all, name, authroles) in [
        (5, "images", &[("editor", &*editors(5))][..]),
        (4, "images", &[("editor", &editors(3))]),
        (6, "images", &[("editor", &editors(3))]),
        (
            5,
            "images",
            &[("editor", &editors(4)), ("admin", "travel-editor")],
        ),
        (5, "all-but-travel", &[("editor", &editors(4))]),
    ] {
        assert_eq!(
            odd(all, name, authroles),
            [""; 0],
            "{all} {name} {authroles:?}"
        );
    }
}

#[test]
fn siblings_may_share_their_first_word_or_be_the_teams_of_one_domain() {
    let desks = "desk-a, desk-b, desk-c, desk-d";
    let project = Project::with(
        &(groups(desks) + &groups("desk-e") + &domain("images", &[("author", desks)])),
    );
    assert_eq!(reported(&project, "odd-one-out"), ["desk-e"]);
    let others = groups(&of_teams(&["a", "b", "c", "d"], "editor"));
    let (authors, editors) = (of_teams(&TEAMS, "author"), of_teams(&TEAMS[..5], "editor"));
    let shared = domain("images", &[("author", &authors), ("editor", &editors)]);
    let project = Project::with(
        &[
            groups(&authors),
            groups(&of_teams(&TEAMS, "editor")),
            others,
            shared,
        ]
        .concat(),
    );
    assert_eq!(reported(&project, "odd-one-out"), ["youth-editor"]);
    mend(&project, "odd-one-out");
    assert_eq!(
        project.list("~/domains/images/editor", "groups"),
        of_teams(&TEAMS, "editor").replace(',', "")
    );
}

#[test]
fn one_key_leaves_the_members_of_every_group_to_the_server() {
    let project = Project::with(
        "~/groups/bare:\n  jcr:primaryType: h:group\n\
         ~/groups/plain:\n  jcr:primaryType: h:group\n  h:members: [admin]\n\
         ~/groups/described:\n  jcr:primaryType: h:group\n  h:members:\n    type: string\n    value: [admin] # stays\n\
         ~/groups/editor:\n  h:members: [admin]\n\
         ~/groups/of-a-plugin:\n  h:members: [admin]\n\
         ~/groups/synced:\n  jcr:primaryType: h:externalgroup",
    );
    let local = format!(
        "~/groups/local: {{jcr:primaryType: h:group}}\n~/groups/bare: {{h:members: {SYSTEM}}}"
    );
    project.define("development", "b", &local);
    assert_eq!(
        reported(&project, "members-overwritten"),
        ["bare", "plain", "described"]
    );
    project
        .run("check")
        .says("(first of 3)")
        .says("Also: described, plain");
    mend(&project, "members-overwritten");
    assert_eq!(reported(&project, "members-overwritten"), [""; 0]);
    assert_eq!(
        ["plain", "described"].map(|it| project.list(&format!("~/groups/{it}"), "members")),
        ["admin"; 2]
    );
    let text = project.read("application/hcm-config/a.yaml");
    assert!(
        text.matches("add-new-system-values: true").count() == 3 && text.contains("# stays"),
        "{text}"
    );
}

#[test]
fn the_mend_of_a_name_that_does_not_bind_is_its_twin() {
    let project =
        Project::with(&(groups("Night Desk") + &domain("images", &[("author", "Night Desk")])));
    assert_eq!(reported(&project, "name-does-not-bind"), ["Night Desk"]);
    mend(&project, "name-does-not-bind");
    assert_eq!(
        project.list("~/domains/images/author", "groups"),
        "Night Desk Night_x0020_Desk"
    );
    project.run("check").says("No problems");
    let with_everybody = domain(
        "images",
        &[("author", "Night Desk"), ("readonly", "everybody")],
    );
    Project::with(&(groups("Night Desk") + &with_everybody))
        .run("check")
        .says("No problems");
}

fn one_name_in_many_places() -> Project {
    let shops = (1..=6).map(|number| domain(&format!("shop-{number}"), &[("reviewer", "editor")]));
    Project::with(
        &(shops.collect::<String>()
            + &domain("edit", &[("editor", "shop-editors")])
            + &groups("shop-authors")),
    )
}

#[test]
fn text_and_console_fold_what_json_and_sarif_list() {
    let project = one_name_in_many_places();
    let run = project
        .run("check")
        .says("(6 places)")
        .says("--with")
        .says("7 warnings")
        .never_says("did you mean");
    assert_eq!(run.out.matches("names role reviewer").count(), 1);
    assert_eq!(reported(&project, "undefined-role").len(), 6);
    assert_eq!(
        project.run("check --format sarif").json()["runs"][0]["results"]
            .as_array()
            .unwrap()
            .len(),
        7
    );
    let mut console = project.console("--as admin");
    console
        .sees("Problems (7)")
        .types("5")
        .sees("authrole reviewer of domain shop-1")
        .sees("like this)");
    assert!(!console.screen().contains("domain shop-6"));
    console.types("l").sees("domain shop-6");
}

#[test]
fn every_place_is_listed_on_request() {
    let run = one_name_in_many_places()
        .run("check --unfold")
        .never_says("places");
    assert_eq!(run.out.matches("names role reviewer").count(), 6);
}

#[test]
fn an_ignored_source_that_is_absent_is_named() {
    for (file, pattern, is_named) in [
        (".gitignore", "application/hcm-config/made.yaml", true),
        (".gitignore", "**/hcm-config/made*.yaml", true),
        ("application/.gitignore", "made.yaml", true),
        ("application/hcm-config/.gitignore", "/made/", true),
        (
            ".gitignore",
            "made.yaml\ntarget/\n*.iml\n# application/hcm-config/made.yaml",
            false,
        ),
    ] {
        let project = one_name_in_many_places();
        let run = project.write(file, pattern).run("check");
        assert_eq!(
            run.out.contains("a missing file that git ignores") && run.out.contains("made"),
            is_named,
            "{pattern}"
        );
        for made in ["made", "made/groups"] {
            project.define("application", made, &groups(&made.replace('/', "-")));
        }
        project.run("check").never_says("git ignores");
    }
}

#[test]
fn only_what_is_new_since_a_revision_is_reported() {
    let project = one_name_in_many_places();
    project
        .write(
            "application/hcm-content/old.yaml",
            "/content/documents/old: [",
        )
        .commit();
    project.run("check --strict").exits(1);
    let moved = format!("# Moved\n{}", project.read("application/hcm-config/a.yaml"));
    std::fs::remove_file(project.root.join("application/hcm-config/a.yaml")).unwrap();
    project.write("application/hcm-config/b.yaml", moved);
    project
        .run("check --strict --since HEAD")
        .exits(0)
        .says("No new problems since HEAD")
        .says("8 older findings");
    project.define(
        "application",
        "a",
        &domain("shop-0", &[("reviewer", "editor")]),
    );
    project
        .run("check --since HEAD")
        .exits(0)
        .says("domain shop-0")
        .says("0 errors, 1 warning")
        .never_says("places");
    project.run("check --since HEAD --strict").exits(1);
    project.write(
        "application/hcm-content/new.yaml",
        "/content/documents/new: [",
    );
    let new = project.json("check --since HEAD");
    let files: Vec<_> = new
        .as_array()
        .unwrap()
        .iter()
        .map(|it| it["file"].as_str().unwrap())
        .collect();
    assert!(
        files.len() == 2 && files.contains(&"application/hcm-content/new.yaml"),
        "{new}"
    );
    project
        .run("check --since nonsense")
        .exits(2)
        .says("not a revision");
    project
        .run("check --since HEAD..HEAD")
        .exits(2)
        .says("a range");
}
