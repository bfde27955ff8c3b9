//! Teams: finding them, and cloning, renaming and deleting one.

use std::collections::BTreeMap;

use fastrand::Rng;
use serde_json::{Value, json};

use crate::support::{DEMO_SOURCES, Project, names, source};

fn facet(name: &str, path: &str, equals: bool) -> String {
    format!(
        "/{name}: {{jcr:primaryType: h:facetrule, h:facet: 'jcr:path', h:type: Reference, h:value: /content/{path}, h:equals: {equals}}}"
    )
}

fn rule(name: &str, facets: &[String]) -> String {
    format!(
        "  /{name}: {{jcr:primaryType: h:domainrule, {}}}\n",
        facets.join(", ")
    )
}

fn authrole(name: &str, role: &str, holders: &str) -> String {
    format!("  /{name}: {{jcr:primaryType: h:authrole, h:role: {role}, {holders}}}\n")
}

fn domain(name: &str, parts: &[String]) -> String {
    format!(
        "~/domains/{name}:\n  jcr:primaryType: h:domain\n{}",
        parts.concat()
    )
}

fn group(name: &str, more: &str) -> String {
    format!("~/groups/{name}:\n  jcr:primaryType: h:group\n  {more}\n")
}

/// Each team in a file of its own, and what they share in another.
fn project() -> Project {
    let shared = [
        domain(
            "gallery",
            &[
                rule("dental-images", &[facet("path", "gallery/dental", true)]),
                rule("common", &[facet("path", "gallery/common", true)]),
                authrole("readwrite", "readwrite", "h:groups: [author, dental-editors]"),
                authrole("readonly", "readonly", "h:userrole: acme.dental.user"),
            ],
        ),
        format!("~/domains/content/content-domain:\n  {}\n", facet("not-dental", "documents/dental", false)),
        "~/domains/frontend-config/readonly: {h:groups: {operation: add, value: [dental-editors]}}\n".to_owned(),
    ];
    let project = Project::with(&shared.concat());
    for word in ["dental", "dental-archive"] {
        let parts = [
            group(
                &format!("{word}-editors"),
                &format!(
                    "h:description: Dental editors\n  h:members: [admin]\n  h:userroles: [acme.{word}.user]"
                ),
            ),
            format!("~/userroles/acme.{word}.user: {{jcr:primaryType: h:userrole}}\n"),
            domain(
                &format!("content-{word}"),
                &[
                    rule(
                        "documents",
                        &[facet(
                            &format!("below-{word}"),
                            &format!("documents/{word}"),
                            true,
                        )],
                    ),
                    authrole(
                        "editor",
                        "editor",
                        &format!("h:groups: [{word}-editors, webmaster]"),
                    ),
                ],
            ),
        ];
        project.define("application", &format!("teams/{word}"), &parts.concat());
    }
    project
}

fn export(project: &Project) -> [Value; 2] {
    ["export", "--without development export"].map(|command| project.json(command)["nodes"].take())
}

#[test]
fn teams_are_the_words_that_groups_share_with_a_domain_or_folder() {
    let project = project();
    assert_eq!(
        names(&project.json("team list")),
        ["dental", "dental-archive"]
    );
    let team = project.json("team show dental");
    assert_eq!(
        ["groups", "userroles", "domains", "folders"].map(|key| team[key].clone()),
        [
            json!(["dental-editors"]),
            json!(["acme.dental.user"]),
            json!(["content-dental"]),
            json!(["/content/documents/dental", "/content/gallery/dental"])
        ]
    );
    assert_eq!(
        [&team["rules"][0]["rule"], &team["exclusions"][0]["facet"]],
        ["dental-images", "not-dental"]
    );
    project
        .run("team show dental")
        .exits(0)
        .says("readwrite on gallery")
        .says("teams/dental.yaml:3")
        .never_says("archive");
    assert_eq!(names(&Project::demo().json("team list")), ["news"]);
    Project::with("").run("team list").exits(0).says("No teams");
    Project::demo().run("--as news-editor team list").exits(3);
}

#[test]
fn a_clone_gets_its_own_items_and_folders_and_a_place_in_what_is_shared() {
    let project = project();
    let run = project
        .edit("team clone dental nursing")
        .says("Groups     nursing-editors")
        .never_says("archive");
    run.says("No folder is known yet at /content/documents/nursing, /content/gallery/nursing.");
    let group = project.json("group show nursing-editors");
    assert_eq!(
        [
            &group["members"],
            &group["userroles"],
            &group["description"]
        ],
        [
            &json!([]),
            &json!(["acme.nursing.user"]),
            &json!("Nursing editors")
        ]
    );
    for (node, property, value) in [
        (
            "content-nursing/documents/below-nursing",
            "value",
            json!("/content/documents/nursing"),
        ),
        (
            "content-nursing/editor",
            "groups",
            json!(["nursing-editors", "webmaster"]),
        ),
        (
            "content-dental/editor",
            "groups",
            json!(["dental-editors", "webmaster"]),
        ),
        (
            "gallery/nursing-images/path",
            "value",
            json!("/content/gallery/nursing"),
        ),
        (
            "gallery/readwrite",
            "groups",
            json!(["author", "dental-editors", "nursing-editors"]),
        ),
        (
            "gallery/readonly-nursing",
            "userrole",
            json!("acme.nursing.user"),
        ),
        (
            "content/content-domain/not-nursing",
            "value",
            json!("/content/documents/nursing"),
        ),
        (
            "frontend-config/readonly",
            "groups",
            json!(["dental-editors", "nursing-editors"]),
        ),
    ] {
        assert_eq!(
            project.node(&format!("~/domains/{node}"))[format!("hipposys:{property}")],
            value,
            "{node}"
        );
    }
    let file = project.read("application/hcm-config/teams/nursing.yaml");
    assert!(
        [
            "groups/nursing-editors",
            "acme.nursing.user:",
            "content-nursing"
        ]
        .iter()
        .all(|it| file.contains(it)),
        "{file}"
    );
    project.run("check").exits(0).never_says("undefined");
}

#[test]
fn a_file_of_one_item_is_copied_with_its_style_and_comments() {
    let (project, file) = (
        Project::with(&group("dental-editors", "h:members: []")),
        "application/hcm-config/dental/access.yaml",
    );
    let text = "# For the Dental team.\r\n".to_owned()
        + &source(&domain(
            "dental",
            &[
                authrole("z", "editor", "h:groups: [ 'dental-editors' ]"),
                rule("a", &[facet("below-dental", "documents/dental", true)]),
            ],
        ))
        .replace('\n', "\r\n");
    project.write(file, &text).edit("team clone dental nursing");
    assert_eq!(
        project.read(&file.replace("dental", "nursing")),
        text.replace("dental", "nursing")
            .replace("Dental", "Nursing")
    );
    assert!(project.has("application/hcm-config/nursing-editors.yaml"));
}

#[test]
fn a_rename_changes_the_word_wherever_the_team_has_it() {
    let project = project();
    let (before, image) = (export(&project), project.image());
    project
        .edit("team rename dental teeth")
        .says("rename /content/documents/dental, /content/gallery/dental in the CMS");
    project
        .edit("team rename teeth molars --dry-run")
        .says("will be called molars")
        .never_says("group molars-editors:")
        .never_says("group teeth-editors:")
        // The exclusion moves to the new name, which opens the folder until that is renamed too.
        .says("group author: editing in /content/documents/teeth")
        .never_says("gained");
    let renamed = before.map(|nodes| {
        let text = nodes
            .to_string()
            .replace("dental", "teeth")
            .replace("teeth-archive", "dental-archive");
        let mut nodes: Value = text.parse().unwrap();
        nodes["/hippo:configuration/hippo:groups/teeth-editors"]["hipposys:description"] =
            "Teeth editors".into();
        nodes
    });
    assert_eq!(export(&project), renamed);
    assert!(project.has("application/hcm-config/teams/teeth.yaml"));
    project.edit("team rename teeth dental");
    assert!(project.image() == image);
}

#[test]
fn a_renamed_team_takes_its_folder_of_files_along() {
    let project = Project::with("");
    let text = format!(
        "# The Dental team.\n{}",
        source(&group("dental-editors", "h:members: []"))
    );
    project.write("application/hcm-config/dental/dental-editors.yaml", &text);
    let file = project.json("--as admin team rename dental teeth")["files"].take();
    let paths = ["dental/dental", "teeth/teeth"]
        .map(|it| format!("application/hcm-config/{it}-editors.yaml"));
    assert_eq!(
        [&file[0]["old_path"], &file[0]["path"], &file[1]],
        [&json!(paths[0]), &json!(paths[1]), &Value::Null]
    );
    assert_eq!(
        project.read(&paths[1]),
        text.replace("dental", "teeth").replace("Dental", "Teeth")
    );
    assert!(!project.has("application/hcm-config/dental"));
}

#[test]
fn with_a_migration_a_rename_and_a_delete_reach_the_server() {
    let project = Project::demo();
    project.commit();
    let on_server = || project.json("--deployed HEAD --bootstrap full export")["nodes"].to_string();
    let gone = [
        "news-editors",
        "news-authors",
        "acme.news.editor",
        "acme.news.author",
    ];
    for (edit, bound) in [
        ("rename news sports", "sports-editors"),
        ("delete news", ""),
    ] {
        project.edit(&format!("team {edit}"));
        assert!(gone.iter().all(|name| on_server().contains(name)), "{edit}");
        ["reset -q --hard", "clean -qfd"]
            .iter()
            .for_each(|step| _ = project.git(step));
        project
            .edit(&format!("team {edit} --migrate"))
            .says("Migration");
        let nodes = on_server();
        assert!(!gone.iter().any(|name| nodes.contains(name)), "{edit}");
        let authrole =
            &nodes.parse::<Value>().unwrap()["/hst:acme/hst:domains/newsroom/channel-webmaster"];
        assert_eq!(names(&authrole["hipposys:groups"]).join(" "), bound);
        project.run("check").exits(0);
        ["reset -q --hard", "clean -qfd"]
            .iter()
            .for_each(|step| _ = project.git(step));
    }
    project
        .edit("team clone news sports --migrate")
        .never_says("Migration");
}

#[test]
fn the_prefix_of_another_teams_userrole_does_not_make_it_ones_own() {
    let project = project();
    project.edit("group create acme-editors");
    project.edit("userrole create acme.any.user");
    assert_eq!(
        project.json("team show acme")["userroles"],
        json!(["acme.any.user"])
    );
}

#[test]
fn a_delete_keeps_the_exclusions_unless_asked_and_never_uncovers_a_binding() {
    let project = project();
    let exclusion = || project.node("~/domains/content/content-domain/not-dental");
    project
        .edit("team delete dental --with-exclusions --dry-run")
        .says("other people gain access");
    project.edit("domain bind content author --userrole acme.dental.user");
    project
        .refuses(2, "--as admin team delete dental")
        .says("more access");
    project.edit("domain unbind content author --userrole acme.dental.user");
    project
        .edit("team delete dental")
        .says("so that nobody gains access");
    assert!(!exclusion().is_null() && !project.has("application/hcm-config/teams/dental.yaml"));
    assert_eq!(names(&project.json("team list")), ["dental-archive"]);
    assert_eq!(
        project.list("~/domains/gallery/readwrite", "groups"),
        "author"
    );
    assert!(project.node("~/domains/gallery/dental-images").is_null());
}

#[test]
fn a_domain_of_just_the_team_is_its_own_whatever_its_name() {
    let teeth = [
        rule("r", &[facet("f", "documents/dental", true)]),
        authrole("a", "editor", "h:groups: [dental-editors]"),
    ];
    let project =
        Project::with(&(group("dental-editors", "h:members: []") + &domain("teeth", &teeth)));
    project.edit("team clone dental nursing");
    assert_eq!(
        ["teeth", "teeth-nursing"].map(|it| project.list(&format!("~/domains/{it}/a"), "groups")),
        ["dental-editors", "nursing-editors"]
    );
}

#[test]
fn a_word_that_is_no_team_or_is_taken_is_refused() {
    let project = project();
    for (command, reason) in [
        ("show dentl", "there is no team dentl; did you mean dental?"),
        ("delete archive", "did you mean dental-archive?"),
        ("delete editors", "teams have in common"),
        ("delete ''", "cannot be a team's word"),
        (
            "clone dental dental-archive",
            "userrole acme.dental-archive.user exists already",
        ),
        ("rename dental dental", "exists already"),
        ("clone dental a/b", "cannot be a team's word"),
        ("clone dental content", "teams have in common"),
    ] {
        project
            .refuses(2, &format!("--as admin team {command}"))
            .says(reason);
    }
}

#[test]
fn the_guards_judge_a_team_like_any_edit() {
    let project = Project::demo();
    for viewer in ["auditor", "helpdesk", "architect"] {
        project
            .refuses(3, &format!("--as {viewer} team clone news sports"))
            .says("xm.security.");
    }
    project
        .run("--as cms-manager team clone news sports --dry-run")
        .exits(0);
    project.edit("group grant news-editors xm.system.admin");
    for edit in ["clone news sports", "rename news sports", "delete news"] {
        project
            .refuses(3, &format!("--as cms-manager team {edit}"))
            .says("escalation guard");
    }
    project.edit("group set news-authors --system true");
    project
        .refuses(3, "--as admin team delete news")
        .says("--unlock");
    project.edit("team delete news --unlock");
    assert!(!project.has(&format!("{DEMO_SOURCES}/domains/news.yaml")));
}

#[test]
fn cloning_a_group_under_another_word_mentions_the_team() {
    let project = project();
    project
        .edit("group clone dental-editors nursing-editors --dry-run")
        .says("`team clone dental nursing`");
    project
        .edit("group clone dental-editors dental-chiefs --dry-run")
        .never_says("team clone");
    project
        .edit("group clone editor chief --dry-run")
        .never_says("team clone");
}

const WORDS: [&str; 3] = ["news", "news-archive", "sports"];
const ROLES: [&str; 3] = ["readonly", "author", "editor"];

/// Teams of random shape, with what they share, in files of random extent.
fn generate(rng: &mut Rng) -> Project {
    let (mut nodes, mut rules, mut exclusions) = (Vec::new(), Vec::new(), Vec::new());
    for word in WORDS {
        let by_userrole = rng.bool();
        let userroles = if by_userrole {
            format!("h:userroles: [acme.{word}.editor]")
        } else {
            "h:userroles: []".to_owned()
        };
        nodes.push(group(
            &format!("{word}-editors"),
            &format!("h:members: [admin]\n  {userroles}"),
        ));
        nodes.push(group(&format!("{word}-authors"), "h:members: []"));
        nodes.push(format!(
            "~/userroles/acme.{word}.editor: {{jcr:primaryType: h:userrole}}\n"
        ));
        let mut facets = vec![facet("below", &format!("documents/{word}"), true)];
        facets.extend(rng.bool().then(|| {
            facet(
                &format!("not-{word}-settings"),
                &format!("documents/{word}/settings"),
                false,
            )
        }));
        let editors = if by_userrole {
            format!("h:userrole: acme.{word}.editor")
        } else {
            format!("h:groups: [{word}-editors]")
        };
        let guests = if word == "sports" && rng.bool() {
            ", news-authors"
        } else {
            ""
        };
        nodes.push(domain(
            &format!("content-{word}"),
            &[
                rule(["documents", word][rng.usize(..2)], &facets),
                authrole(&format!("{word}-editor"), "editor", &editors),
                authrole(
                    "second",
                    ROLES[rng.usize(..3)],
                    &format!("h:groups: [{word}-authors{guests}]"),
                ),
            ],
        ));
        rules.extend(rng.bool().then(|| {
            rule(
                &format!("r{}", rules.len()),
                &[facet("f", &format!("gallery/{word}"), true)],
            )
        }));
        exclusions.extend(rng.bool().then(|| {
            format!(
                "  {}\n",
                facet(&format!("not-{word}"), &format!("documents/{word}"), false)
            )
        }));
    }
    let some_groups = |rng: &mut Rng| {
        WORDS
            .iter()
            .filter(|_| rng.bool())
            .map(|word| format!("{word}-authors, "))
            .collect::<String>()
    };
    rules.push(rule("common", &[facet("f", "gallery/common", true)]));
    rules.push(authrole(
        "write",
        "readwrite",
        &format!("h:groups: [{}author]", some_groups(rng)),
    ));
    rules.push(authrole(
        "read",
        "readonly",
        &format!("h:userrole: acme.{}.editor", WORDS[rng.usize(..3)]),
    ));
    nodes.push(domain("gallery", &rules));
    nodes.extend(
        (!exclusions.is_empty())
            .then(|| format!("~/domains/content/content-domain:\n{}", exclusions.concat())),
    );
    let (project, mut files) = (Project::with(""), BTreeMap::<_, String>::new());
    nodes
        .iter()
        .for_each(|node| *files.entry(rng.usize(..12)).or_default() += node);
    files
        .iter()
        .for_each(|(file, text)| _ = project.define("application", &format!("f{file}"), text));
    let local = format!(
        "~/groups/news-authors: {{h:members: {{operation: add, value: [admin]}}}}\n\
         ~/domains/content/editor: {{h:groups: {{operation: add, value: [{}webmaster]}}}}",
        some_groups(rng)
    );
    project.define("development", "local", &local);
    project
}

/// For each group, what it has at a path.
fn access(project: &Project, groups: &[&str], path: &str) -> Vec<Value> {
    let at =
        |group| project.json(&format!("access /content/{path} --group {group}"))["granted"].take();
    groups.iter().map(at).collect()
}

#[test]
fn a_clone_has_its_originals_access_costs_nobody_theirs_and_goes_without_a_trace() {
    let projects = std::env::var("PROPTEST_CASES").map_or(6, |count| count.parse().unwrap());
    for seed in 0..projects {
        println!("seed {seed}");
        let project = generate(&mut Rng::with_seed(seed));
        let (before, everyone) = (
            export(&project),
            [
                "news-editors",
                "news-authors",
                "news-archive-editors",
                "sports-authors",
                "editor",
            ],
        );
        let own_paths = [
            "documents/news/a",
            "documents/news/settings",
            "gallery/news",
        ];
        let other_paths = [
            "documents/news-archive",
            "documents/sports",
            "gallery/common",
        ];
        let at_old_paths = || {
            own_paths
                .iter()
                .chain(&other_paths)
                .map(|path| access(&project, &everyone, path))
                .collect::<Vec<_>>()
        };
        let earlier = at_old_paths();
        project.edit("team clone news jobs");
        assert_eq!(at_old_paths(), earlier);
        let new_paths = own_paths.map(|path| path.replace("news", "jobs"));
        for (path, originals) in new_paths
            .iter()
            .map(String::as_str)
            .chain(other_paths)
            .zip(&earlier)
        {
            assert_eq!(
                access(&project, &["jobs-editors", "jobs-authors"], path),
                originals[..2],
                "{path}"
            );
        }
        assert_eq!(
            project.list("~/groups/jobs-authors", "members")
                + &project.list("~/groups/jobs-editors", "members"),
            ""
        );
        project.edit("team delete jobs --with-exclusions");
        assert_eq!(export(&project), before);
    }
}

#[test]
fn the_preview_names_only_the_folders_that_the_content_lacks() {
    let project = project();
    let folder = "/content/documents/nursing:\n  jcr:primaryType: hippostd:folder\n";
    let preview = project
        .write("application/hcm-content/nursing.yaml", folder)
        .json("--as admin team clone dental nursing");
    assert_eq!(
        preview["missing_folders"],
        json!(["/content/gallery/nursing"])
    );
}

#[test]
fn a_clone_names_whoever_has_the_word_and_is_not_the_teams() {
    Project::demo()
        .edit("team clone news sports")
        .says("group news-author is not part of the team");
}

/// A domain that makes these holders editors of one folder.
fn folder_domain(name: &str, folder: &str, holders: &str) -> String {
    let parts = [
        rule("pages", &[facet("below", folder, true)]),
        authrole("editor", "editor", holders),
    ];
    domain(name, &parts)
}

fn can_edit(project: &Project, group: &str, folder: &str) -> bool {
    names(&access(project, &[group], folder)[0]).contains(&"hippo:editor")
}

#[test]
fn a_word_that_names_share_by_chance_is_no_team() {
    let buyers = "h:groups: [salt-and-pepper-buyers]";
    let nodes = [
        group("salt-and-pepper-buyers", "h:members: []"),
        group("fire-safety-officers", "h:members: []"),
        group("senior-editors", "h:members: []"),
        group("garden-buyers", "h:members: []"),
        folder_domain("rules-and-pepper-mills", "documents/mills", buyers),
        folder_domain("safety", "documents/safety", "h:groups: [editor]"),
        folder_domain("outdoors", "documents/garden", "h:groups: [garden-buyers]"),
    ];
    let project = Project::with(&nodes.concat());
    assert_eq!(names(&project.json("team list")), ["garden"]);
    for word in ["and", "pepper", "safety", "senior"] {
        project.refuses(2, &format!("--as admin team delete {word}"));
    }
    project.refuses(2, "--as admin team rename safety health");
}

/// The team's folder, userrole and gallery domain are each spelled in a way of their own.
fn project_with_other_spellings() -> Project {
    let by_userrole = "h:userrole: acme.plants.editor";
    let nodes = [
        group("garden-desk-editors", "h:userroles: [acme.plants.editor]"),
        "~/userroles/acme.plants.editor: {jcr:primaryType: h:userrole}\n".to_owned(),
        folder_domain("garden-desk", "documents/garden", by_userrole),
        folder_domain(
            "flowers",
            "gallery/flowers",
            "h:groups: [garden-desk-editors]",
        ),
    ];
    Project::with(&nodes.concat())
}

#[test]
fn a_clone_asks_for_the_names_that_are_spelled_differently() {
    let project = project_with_other_spellings();
    let clone = "team clone garden-desk kitchen-desk";
    project
        .refuses(2, &format!("--as admin {clone}"))
        .says("--map garden=NEW --map acme.plants.editor=NEW");
    let clone = format!("{clone} --map garden=kitchen --map plants=pans");
    project
        .edit(&format!("{clone} --dry-run"))
        .says("both teams get /content/gallery/flowers");
    project
        .edit(&format!("{clone} --map flowers=food"))
        .never_says("both teams");
    for (folder, is_new) in [
        ("documents/garden", false),
        ("documents/kitchen", true),
        ("gallery/flowers", false),
        ("gallery/food", true),
    ] {
        assert_eq!(can_edit(&project, "kitchen-desk-editors", folder), is_new);
        assert_eq!(can_edit(&project, "garden-desk-editors", folder), !is_new);
    }
}

#[test]
fn a_name_that_is_mapped_to_itself_is_shared() {
    let project = project_with_other_spellings();
    project.edit(
        "team clone garden-desk kitchen-desk --map garden=garden --map acme.plants.editor=acme.plants.editor",
    );
    assert!(can_edit(
        &project,
        "kitchen-desk-editors",
        "documents/garden"
    ));
}

#[test]
fn a_mapping_that_cannot_be_meant_is_refused_or_warned_of() {
    let project = project_with_other_spellings();
    let clone = "team clone garden-desk kitchen-desk --map plants=pans --map";
    for (mapping, reason) in [
        ("garden", "as OLD=NEW"),
        ("garden=/kitchen", "must start with a slash"),
        ("gardn=kitchen", "is named gardn"),
        ("plants=pots", "a new name twice"),
    ] {
        project
            .refuses(2, &format!("--as admin {clone} {mapping}"))
            .says(reason);
    }
    project
        .edit(&format!("{clone} garden=garden/kitchen --dry-run"))
        .says("overlaps a folder of team garden-desk");
}

#[test]
fn a_rename_takes_mapped_names_and_paths_along() {
    let project = project_with_other_spellings();
    project.edit(
        "team rename garden-desk yard --map plants=trees --map /content/documents/garden=/content/documents/outside/yard",
    );
    assert_eq!(
        project.list("~/groups/yard-editors", "userroles"),
        "acme.trees.editor"
    );
    assert!(can_edit(&project, "yard-editors", "documents/outside/yard"));
}

#[test]
fn the_console_takes_the_names_that_are_spelled_differently() {
    let project = project_with_other_spellings();
    project
        .console("--as admin")
        .types(":team clone\r")
        .sees("Which team?")
        .types("\r")
        .sees("Other names")
        .types("kitchen-desk\tgarden=kitchen, plants=pans\r")
        .sees("acme.pans.editor");
}

#[test]
fn a_clone_warns_of_a_domain_that_reaches_both_teams_from_above() {
    let editors = "h:groups: [garden-editors]";
    let nodes = [
        group("garden-editors", "h:members: []"),
        folder_domain("garden", "documents/garden", editors),
        folder_domain("everything", "documents", editors),
    ];
    Project::with(&nodes.concat())
        .edit("team clone garden kitchen --dry-run")
        .says("can change the folders of team garden below /content/documents");
}

#[test]
fn a_folder_that_every_editor_has_is_not_taken_for_the_teams() {
    let nodes = [
        group("garden-editors", "h:userroles: [xm.content.user]"),
        folder_domain("garden", "documents/garden", "h:groups: [garden-editors]"),
        folder_domain("labels", "documents/labels", "h:userrole: xm.content.user"),
    ];
    Project::with(&nodes.concat())
        .edit("team clone garden kitchen --dry-run")
        .never_says("both teams");
}

#[test]
fn a_clone_warns_of_a_group_of_the_team_that_is_spelled_differently() {
    let holders = "h:groups: [garden-editors, growers]";
    let nodes = [
        group("garden-editors", "h:members: []"),
        group("growers", "h:members: []"),
        folder_domain("garden", "documents/garden", holders),
    ];
    let project = Project::with(&nodes.concat());
    project
        .edit("team clone garden kitchen --dry-run")
        .says("--map growers=NEW");
    project.edit("team clone garden kitchen --map growers=cooks");
    assert_eq!(
        project.list("~/domains/kitchen/editor", "groups"),
        "kitchen-editors cooks"
    );
}

#[test]
fn a_clone_remarks_on_a_rule_whose_folder_the_content_lacks() {
    let editors = "h:groups: [garden-editors]";
    let nodes = [
        group("garden-editors", "h:members: []"),
        folder_domain("garden", "documents/garden/tools", editors),
        folder_domain("garden-seeds", "documents/garden/seeds", editors),
        folder_domain("garden-images", "gallery/garden", editors),
    ];
    let folder = "/content/documents/garden/tools:\n  jcr:primaryType: hippostd:folder\n";
    Project::with(&nodes.concat())
        .write("application/hcm-content/tools.yaml", folder)
        .edit("team clone garden kitchen --dry-run")
        .says("A copied rule names /content/documents/garden/seeds")
        .never_says("names /content/documents/garden/tools")
        .never_says("names /content/gallery/garden");
}

#[test]
fn parts_that_are_renamed_together_keep_their_order() {
    let rules = [
        rule("garden-a", &[facet("garden-f", "documents/garden", true)]),
        rule("garden-b", &[facet("garden-f", "gallery/garden", true)]).replacen(
            '{',
            "{.meta:order-before: garden-a, ",
            1,
        ),
        authrole("editor", "editor", "h:groups: [garden-editors]"),
    ];
    let project =
        Project::with(&(group("garden-editors", "h:members: []") + &domain("garden", &rules)));
    let preview = project.edit("team rename garden yard");
    preview.says(".meta:order-before: yard-a");
    assert_eq!(
        project.node("~/domains/yard/yard-b/yard-f")["hipposys:value"],
        "/content/gallery/yard"
    );
}
