//! Migrations: the steps that an edit writes and takes back, and that they make it take.

use std::collections::BTreeSet;

use serde_json::{Value, json};

use crate::support::exports::{Nodes, as_yaml, changed};
use crate::support::{Project, expand, names};

const CONTENT: &str = "repository-data/application/src/main/resources/hcm-content";
const KEPT: &str = include_str!("../kept/migration-1.yaml");

/// In the order in which they run.
fn files(project: &Project) -> Vec<String> {
    let paths = project
        .image()
        .into_keys()
        .map(|path| path.to_str().unwrap().to_owned());
    paths
        .filter(|path| path.contains("hcm-content/xmadmin-"))
        .collect()
}

/// As a second YAML parser and the script read them.
fn steps(project: &Project) -> Vec<String> {
    let of_file = |file: &String| {
        let document = yaml_rust2::YamlLoader::load_from_str(&project.read(file))
            .unwrap()
            .remove(0);
        let (_, node) = document.as_hash().unwrap().front().unwrap();
        assert_eq!(
            node["hipposys:script"].as_str(),
            Some(include_str!("../../assets/migration.groovy"))
        );
        let parameters: Value =
            serde_json::from_str(node["hipposys:parameters"].as_str().unwrap()).unwrap();
        let short = |step: &&str| step.replace(&expand("~/"), "~/").replace("hipposys:", "h:");
        names(&parameters["steps"])
            .iter()
            .map(short)
            .collect::<Vec<_>>()
    };
    files(project).iter().flat_map(of_file).collect()
}

fn demo() -> Project {
    let project = Project::demo();
    project.commit();
    project
}

fn rules(project: &Project) -> Vec<String> {
    let all = project.json("check");
    let rules = all
        .as_array()
        .unwrap()
        .iter()
        .map(|finding| finding["rule"].as_str().unwrap().to_owned());
    rules
        .filter(|rule| {
            ["faulty-migration", "contradicting-step", "unjudged-updater"].contains(&&**rule)
        })
        .collect()
}

#[test]
fn each_edit_gets_the_steps_that_it_needs() {
    for (edit, expected) in [
        ("group add-member editor partner", &[][..]),
        ("user set partner --active false", &[]),
        (
            "group revoke news-editors xm.report.user",
            &["remove ~/groups/news-editors h:userroles xm.report.user"],
        ),
        (
            "domain bind news editor --userrole acme.news.author",
            &["set ~/domains/news/editor h:userrole acme.news.author"],
        ),
        (
            "domain unbind content author --userrole xm.content.author",
            &["remove ~/domains/content/author h:userrole xm.content.author"],
        ),
        (
            "group delete news-editors",
            &[
                "delete ~/groups/news-editors",
                "replace h:authrole h:groups news-editors",
            ],
        ),
        (
            "group rename news-editors desk",
            &[
                "delete ~/groups/news-editors",
                "replace h:authrole h:groups news-editors desk",
            ],
        ),
        (
            "domain delete newsroom",
            &["delete /hst:acme/hst:domains/newsroom"],
        ),
        ("domain delete news-images", &[]),
        (
            "group remove-member editor '50% a\"é' --allow-unknown",
            &["remove ~/groups/editor h:members 50%25%20a\"é"],
        ),
        (
            "group remove-member editor night-editor --server exports",
            &["remove ~/groups/editor h:members night-editor"],
        ),
        (
            "user set night-editor --active false --server exports",
            &["set ~/users/night-editor h:active false"],
        ),
    ] {
        let project = demo();
        let preview = project.json(&format!("--as admin {edit} --migrate"));
        assert_eq!(steps(&project), expected, "{edit}");
        assert_eq!(
            preview["migration"]["added"].as_array().unwrap().len(),
            expected.len(),
            "{edit}"
        );
        assert!(
            preview["deploy"]
                .as_array()
                .unwrap()
                .iter()
                .all(|it| it["effect"] == "wipes"),
            "{preview}"
        );
        assert_eq!(rules(&project), [""; 0], "{edit}");
    }
}

#[test]
fn offboarding_is_one_edit() {
    let project = demo();
    project.refuses(2, "--as admin user delete former-editor --migrate");
    let run = project.edit("user delete former-editor --server exports --migrate --commit");
    run.says("Delete user former-editor.")
        .says("Remove former-editor from the members of every group.")
        .says("Loses");
    let all = [
        "delete ~/users/former-editor",
        "replace h:group h:members former-editor",
        "replace h:authrole h:users former-editor",
    ];
    assert_eq!(steps(&project), all);
    assert_eq!(
        project
            .git("show --name-only --format=")
            .lines()
            .collect::<Vec<_>>(),
        files(&project)
    );
    project
        .run("export --server exports --deployed HEAD~")
        .exits(0)
        .never_says("former-editor");
    assert!(
        names(&project.json("diff HEAD~ --server exports")["access"]).contains(&"former-editor")
    );
    project
        .run("diff HEAD~ --exit-code")
        .exits(1)
        .says("Delete user former-editor.");

    let listed = |of: &str| {
        project.json(&format!("history {of}"))[0]["migration"]["added"]
            .as_array()
            .unwrap()
            .len()
    };
    assert_eq!(
        [
            "",
            "user former-editor --server exports",
            "group news-editors"
        ]
        .map(listed),
        [3, 3, 0]
    );
    project
        .run("history")
        .says("migration Delete user former-editor.");

    // A user administrator cannot see to every list, so the steps name those that the export shows.
    let project = demo();
    project
        .run("--as helpdesk user delete former-editor --server exports --migrate")
        .exits(0)
        .says("Left out");
    let members = ["editor", "news-editors"]
        .map(|group| format!("remove ~/groups/{group} h:members former-editor"));
    assert_eq!(steps(&project), [all[0], &members[0], &members[1]]);
    project
        .refuses(
            2,
            "--as admin user rename night-editor other --server exports",
        )
        .says("exists only on the server");
    project.edit("group add-member news-editors night-editor --server exports");
}

#[test]
fn migrate_covers_hand_edits_once() {
    let project = demo();
    project.edit("migrate").says("Nothing to change");
    let file = format!("{}/groups/news-editors.yaml", crate::support::DEMO_SOURCES);
    project
        .write(&file, project.read(&file).replace("[news-editor]", "[]"))
        .commit();
    project.refuses(0, "--as admin migrate");
    project.refuses(3, "--as auditor migrate HEAD~");
    project
        .edit("migrate HEAD~")
        .says("Remove news-editor from the members of group news-editors.");
    project.refuses(0, "--as admin migrate HEAD~");
    project.edit("user delete partner");
    project.edit("migrate HEAD~");
    assert_eq!((files(&project).len(), steps(&project).len()), (2, 4));
    project.refuses(0, "--as admin migrate HEAD~");
}

#[test]
fn an_edit_that_gives_back_takes_the_step_out() {
    let project = demo();
    project.write(".xmadmin.yaml", "migrate: true\n").commit();
    let untouched = project.image();
    project.edit("group revoke news-editors acme.news.editor xm.report.user");
    let file = files(&project).remove(0);
    project.write(
        &file,
        format!("# Asked for by the news desk.\n{}", project.read(&file)).replace('\n', "\r\n"),
    );
    project
        .edit("group grant news-editors acme.news.editor")
        .says("will no longer remove acme.news.editor from");
    assert_eq!(
        steps(&project),
        ["remove ~/groups/news-editors h:userroles xm.report.user"]
    );
    assert!(project.read(&file).starts_with("# Asked") && project.read(&file).ends_with("]}\r\n"));
    project.edit("group grant news-editors xm.report.user");
    assert!(project.image() == untouched);

    project.edit("group rename news-editors desk");
    project.edit("group rename desk news-editors");
    assert_eq!(
        steps(&project),
        [
            "delete ~/groups/desk",
            "replace h:authrole h:groups desk news-editors"
        ]
    );
    project.edit("user set night-editor --active false --server exports");
    project.edit("user set night-editor --active true --server exports");
    project
        .edit("group revoke news-editors xm.report.user --no-migrate")
        .says("--migrate");
    assert_eq!(steps(&project).len(), 2);
}

#[test]
fn check_and_diff_judge_what_is_queued() {
    let project = demo();
    let file = format!("{CONTENT}/queue/kept.yaml");
    project.write(&file, KEPT);
    assert_eq!(rules(&project), [""; 0]);
    assert_eq!(
        project.json("export --server exports")["nodes"][expand("~/groups/editor")]["hipposys:members"],
        json!(["night-editor"])
    );
    project.write(&file, KEPT.replace("former-editor", "helpdesk"));
    assert_eq!(rules(&project), ["contradicting-step"; 2]);
    assert_eq!(names(&project.json("diff")["access"]), ["helpdesk"]);
    for (from, to) in [
        ("session.save()", "save()"),
        ("\"delete ", "\"erase "),
        ("]}", "]"),
        ("  jcr:", "  hipposys:dryrun: true\n  jcr:"),
        ("  jcr:", "\tjcr:"),
    ] {
        project.write(&file, KEPT.replace(from, to));
        assert_eq!(rules(&project), ["faulty-migration"], "{to}");
        project
            .run("diff --exit-code")
            .exits(1)
            .says("It is not known what updater");
    }
    project.write(
        &file,
        KEPT.replace("xmadmin", "tidy")
            .replace("session.save()", ""),
    );
    assert_eq!(rules(&project), ["unjudged-updater"]);
}

type Fact = (String, String, String);

/// Each value of the security nodes, with its node and property.
fn facts(nodes: &Nodes) -> BTreeSet<Fact> {
    let mut facts = BTreeSet::new();
    for (path, node) in nodes {
        for (property, value) in node.as_object().unwrap() {
            let items = value
                .as_array()
                .map_or(std::slice::from_ref(value), Vec::as_slice)
                .iter();
            facts.extend(items.map(|item| {
                (
                    path.clone(),
                    property.clone(),
                    item.as_str().map_or(item.to_string(), str::to_owned),
                )
            }));
        }
    }
    facts
}

fn random_edit(random: &mut fastrand::Rng, fresh: usize) -> String {
    let mut pick = |names: &[&str]| names[random.usize(..names.len())].to_owned();
    let user = pick(&[
        "news-editor",
        "news-author",
        "partner",
        "contractor",
        "auditor",
    ]);
    let group = pick(&["editor", "news-editors", "news-authors", "auditors"]);
    let userrole = pick(&[
        "acme.news.editor",
        "acme.news.author",
        "acme.site.viewer",
        "xm.report.user",
        "xm.default-user.editor",
    ]);
    let authrole = pick(&[
        "news unlocker",
        "news-images readwrite",
        "newsroom channel-webmaster",
        "content author",
    ]);
    pick(&[
        &format!("group add-member {group} {user}"),
        &format!("group remove-member {group} {user}"),
        &format!("user leave {user} news-editors news-authors auditors"),
        &format!("group grant {group} {userrole}"),
        &format!("group revoke {group} {userrole}"),
        &format!("user grant {user} {userrole}"),
        &format!("user revoke {user} {userrole}"),
        &format!("domain bind {authrole} --group {group}"),
        &format!("domain unbind {authrole} --group {group}"),
        &format!("domain bind {authrole} --userrole {userrole}"),
        &format!("user set {user} --active false"),
        &format!("user delete {user}"),
        &format!("group delete {group}"),
        &format!("userrole delete {userrole}"),
        &format!("group rename {group} group{fresh}"),
        &format!("user clone {user} user{fresh}"),
        &format!("domain remove-authrole {authrole}"),
    ])
}

#[test]
fn after_any_edits_and_migrate_the_server_has_what_the_yaml_intends_and_keeps_the_rest() {
    let made_there: Value = serde_json::from_str(&expand(
        r#"{"~/users/hired": {"jcr:primaryType": "h:user", "h:active": true, "h:userroles": ["acme.site.viewer", "xm.form.user"]},
            "~/groups/editor": {"h:members": ["hired", "partner"]},
            "~/groups/news-editors": {"h:members": ["news-editor", "hired"]},
            "~/domains/news/unlocker": {"h:users": ["hired", "contractor"], "h:groups": ["news-editors", "auditors"]}}"#,
    ))
    .unwrap();
    let mut steps_in_all = 0;
    for seed in 0..10 {
        let (project, mut random) = (demo(), fastrand::Rng::with_seed(seed));
        let nodes = |options: &str| {
            project.json(&format!("export {options}"))["nodes"]
                .as_object()
                .unwrap()
                .clone()
        };
        let old = nodes("--without development");
        let server = changed(&old, &made_there);
        for (index, root) in ["~/users", "~/groups", "~/domains"].iter().enumerate() {
            project.write(
                &format!("../server/{index}.yaml"),
                as_yaml(&server, &expand(root)),
            );
        }
        let edits: Vec<_> = (0..6)
            .map(|fresh| random_edit(&mut random, fresh))
            .collect();
        edits.iter().for_each(|edit| {
            assert!([0, 2, 3].contains(&project.run(&format!("--as admin {edit}")).code))
        });
        project.edit(["migrate", "migrate --server ../server"][seed as usize % 2]);
        steps_in_all += steps(&project).len();

        let new = nodes("--without development");
        let deleted: Vec<_> = old.keys().filter(|path| !new.contains_key(*path)).collect();
        let is_deleted = |(path, property, value): &Fact| {
            let folder = match property.trim_start_matches("hipposys:") {
                "members" | "users" => "users",
                "userrole" | "userroles" => "userroles",
                other => other,
            };
            deleted.contains(&path) || deleted.contains(&&expand(&format!("~/{folder}/{value}")))
        };
        let only_there = facts(&server)
            .difference(&facts(&old))
            .filter(|fact| !is_deleted(fact))
            .cloned()
            .collect();
        let (intended, deployed) = (
            &facts(&new) | &only_there,
            facts(&nodes("--server ../server")),
        );
        let wrong: Vec<_> = intended.symmetric_difference(&deployed).collect();
        assert!(wrong.is_empty(), "seed {seed}: {wrong:#?} after {edits:#?}");
        let after_full = nodes("--server ../server --bootstrap full");
        assert!(
            deleted.iter().all(|path| !after_full.contains_key(*path)),
            "seed {seed}: {edits:#?}"
        );
        assert_eq!(rules(&project), [""; 0], "seed {seed}");
    }
    assert!(steps_in_all > 20, "{steps_in_all}");
}
