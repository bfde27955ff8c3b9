//! The known tree: what it is read from, what it settles, and `reach`.

use serde_json::{Value, json};

use crate::access::domain;
use crate::support::{Project, names};

const AUTHORS: &str = "h:role: author, h:groups: [packers]";

fn project(domains: &[String], content: &str) -> Project {
    let project = Project::with(&format!(
        "~/groups/packers: {{jcr:primaryType: h:group}}\n{}",
        domains.concat()
    ));
    project.write("application/hcm-content/shop.yaml", content);
    project
}

fn with_types(project: &Project, cnd: &str) {
    let source = "definitions:\n  namespace:\n    shop:\n      uri: http://example.org/shop\n      cnd: types/shop.cnd\n";
    project
        .write("application/hcm-config/main.yaml", source)
        .write("application/hcm-config/types/shop.cnd", cnd);
}

/// Whether the group is an author there: yes, no or maybe.
fn is_author(project: &Project, question: &str) -> &'static str {
    let answer = project.json(&format!("access --group packers --content {question}"));
    let has = |key: &str| names(&answer[key]).contains(&"hippo:author");
    [("granted", "yes"), ("conditional", "maybe")]
        .into_iter()
        .find(|(key, _)| has(key))
        .map_or("no", |it| it.1)
}

#[test]
fn types_come_from_the_cnds_and_a_plugins_stay_open() {
    let content = "/content/shop:\n  jcr:primaryType: hippostd:folder\n  /own: {jcr:primaryType: 'shop:cheese'}\n  \
                   /own[2]: {jcr:primaryType: 'shop:tool'}\n  /foreign: {jcr:primaryType: 'poll:vote'}\n";
    let project = project(
        &[domain("d", &["nodetype Name shop:food"], AUTHORS)],
        content,
    );
    with_types(
        &project,
        "[shop:food] [shop:cheese] > shop:food [shop:tool]",
    );
    let questions = [
        "",
        "/own",
        "/own[2]",
        "/foreign",
        "/missing",
        "/own[2] --type shop:cheese",
        "/own --not-type shop:food",
    ];
    assert_eq!(
        questions.map(|rest| is_author(&project, &format!("/content/shop{rest}"))),
        ["no", "yes", "no", "maybe", "maybe", "yes", "no"]
    );
}

#[test]
fn a_property_has_the_type_and_the_default_that_its_cnd_declares() {
    let content = "/content/shop:\n  jcr:primaryType: shop:shelf\n  /text: {jcr:primaryType: 'nt:unstructured', 'shop:kind': cold}\n  \
                   /name: {jcr:primaryType: 'shop:named', 'shop:kind': cold}\n  \
                   /elsewhere: {jcr:primaryType: 'nt:unstructured', 'shop:kind': {resource: missing.txt}}\n";
    let project = project(&[domain("d", &["shop:kind String cold"], AUTHORS)], content);
    with_types(
        &project,
        "[shop:shelf] - shop:kind (string) = 'cold' autocreated\n[shop:named] - shop:kind (name)",
    );
    let questions = [
        "",
        "/text",
        "/name",
        "/elsewhere",
        "/text --property shop:kind=warm",
    ];
    assert_eq!(
        questions.map(|rest| is_author(&project, &format!("/content/shop{rest}"))),
        ["yes", "yes", "no", "maybe", "no"]
    );
}

#[test]
fn an_answer_says_where_its_node_is_from_and_when_the_content_would_settle_it() {
    let project = Project::demo();
    let question = "access /content/documents/news/2026 --user news-author";
    project
        .run(&format!("{question} --all"))
        .says("In some cases")
        .says("Add --content for a definite answer");
    project
        .run("access /content/documents/news/2025 --user news-author --all")
        .says("In some cases")
        .never_says("--content");
    let settled = project
        .run(&format!("{question} --content --all"))
        .never_says("In some cases");
    settled
        .says("hippostd:folder  content/documents/news.yaml:4; editors may have changed it since");
    let source = project.json(&format!("{question} --content"))["node"]["source"].take();
    assert_eq!(
        source,
        "repository-data/application/src/main/resources/hcm-content/content/documents/news.yaml:4"
    );
}

fn summary(reach: &Value) -> Vec<String> {
    let row = |row: &Value| {
        format!(
            "{} {}",
            row["path"].as_str().unwrap(),
            names(&row["granted"]).join(" ")
        )
    };
    reach.as_array().unwrap().iter().map(row).collect()
}

#[test]
fn reach_lists_where_access_differs_from_the_parents() {
    let content = "/content/documents/shop:\n  jcr:primaryType: hippostd:folder\n  /open: {jcr:primaryType: 'hippostd:folder'}\n  \
                   /shut: {jcr:primaryType: 'hippostd:folder', /inner: {jcr:primaryType: 'hippostd:folder'}}\n";
    let shop = [
        "jcr:path Reference /content/documents/shop",
        "jcr:path Reference /content/documents/shop/shut not",
    ];
    let named = ["jcr:path Reference /content/documents/only/named"];
    let project = project(
        &[
            domain("shop", &shop, AUTHORS),
            domain("named", &named, AUTHORS),
        ],
        content,
    );
    let reach = project.json("reach --group packers /content/documents");
    assert_eq!(
        summary(&reach),
        [
            "/content/documents jcr:read",
            "/content/documents/only/named hippo:author jcr:read",
            "/content/documents/shop hippo:author jcr:read",
            "/content/documents/shop/shut ",
        ]
    );
    assert!(
        reach
            .as_array()
            .unwrap()
            .iter()
            .all(|row| names(&row["conditional"]).is_empty())
    );
    let text = project
        .run("reach --group packers")
        .never_says("/content/gallery")
        .out;
    let lines: Vec<_> = text
        .lines()
        .map(|line| line.split_whitespace().collect::<Vec<_>>().join(" "))
        .collect();
    for wanted in [
        "/content Can only browse through",
        "/content/documents/only/named Can edit, but cannot publish (folder not found)",
        "/content/documents/shop/shut No access",
    ] {
        assert!(lines.iter().any(|line| line == wanted), "{wanted}\n{text}");
    }
    project
        .run("reach --group packers /content/documents/shpo")
        .exits(2)
        .says("did you mean /content/documents/shop?");
    project.run("reach").exits(2);
}

#[test]
fn reach_agrees_with_access_at_every_node() {
    let project = Project::demo();
    let below = [
        "",
        "/2026",
        "/2026/annual-report",
        "/2026/annual-report/annual-report",
        "/2026/annual-report/annual-report[2]",
        "/2026/new-office/new-office[2]",
    ];
    for asker in [
        "--user news-author",
        "--group news-editors",
        "--user liveuser",
    ] {
        let reach = project.json(&format!("reach {asker}"));
        for path in below.map(|rest| format!("/content/documents/news{rest}")) {
            let is_above = |row: &&Value| {
                format!("{path}/").starts_with(&format!("{}/", row["path"].as_str().unwrap()))
            };
            let nearest = reach.as_array().unwrap().iter().rfind(is_above).unwrap();
            let access = project.json(&format!("access {path} {asker} --content"));
            assert_eq!(
                [&nearest["granted"], &nearest["conditional"]],
                [&access["granted"], &access["conditional"]],
                "{asker} {path}"
            );
        }
    }
}

fn findings(project: &Project, rule: &str) -> Vec<String> {
    let all = project.json("check");
    let of_rule = all
        .as_array()
        .unwrap()
        .iter()
        .filter(|finding| finding["rule"] == rule);
    of_rule
        .map(|it| {
            format!(
                "{}:{} {}",
                it["file"].as_str().unwrap(),
                it["line"],
                it["name"].as_str().unwrap()
            )
        })
        .collect()
}

#[test]
fn a_file_that_cannot_be_read_is_a_finding_and_never_stops_the_rest() {
    let typed = domain("d", &["nodetype Name hippostd:folder"], AUTHORS);
    let project = project(
        &[typed],
        "/content/shop:\n  jcr:primaryType: hippostd:folder\n",
    );
    project.write(
        "application/hcm-content/torn.yaml",
        "/content/torn:\n  a: b\n  c: [d\n",
    );
    project.write(
        "application/hcm-content/two.yaml",
        "/content/one: {}\n/content/two: {}\n",
    );
    with_types(&project, "[shop:a]\n[shop:b > shop:a\n");
    assert_eq!(
        findings(&project, "unreadable-content"),
        ["application/hcm-config/types/shop.cnd:2 shop.cnd"]
    );
    assert_eq!(
        findings(&project, "invalid-content"),
        [
            "application/hcm-content/torn.yaml:3 torn.yaml",
            "application/hcm-content/two.yaml:2 two.yaml"
        ]
    );
    assert_eq!(
        ["shop", "torn"].map(|name| is_author(&project, &format!("/content/{name}"))),
        ["yes", "maybe"]
    );
    project
        .run("reach --group packers")
        .exits(0)
        .says("3 files cannot be read");
    std::fs::remove_file(project.root.join("application/hcm-config/types/shop.cnd")).unwrap();
    assert_eq!(
        findings(&project, "unreadable-content")[0],
        "application/hcm-config/main.yaml:5 main.yaml"
    );
}

#[test]
fn only_a_missing_top_folder_of_the_documents_is_reported() {
    let paths = [
        "documents/dentl/a",
        "documents/dental/deeper",
        "gallery/dentl",
        "documents",
    ];
    let domains = paths.map(|path| {
        domain(
            &path.replace('/', "-"),
            &[&format!("jcr:path Reference /content/{path}")],
            AUTHORS,
        )
    });
    let project = project(
        &domains,
        "/content/documents/dental:\n  jcr:primaryType: hippostd:folder\n",
    );
    assert_eq!(
        findings(&project, "unknown-folder"),
        ["application/hcm-config/a.yaml:4 /content/documents/dentl"]
    );
    project
        .run("check")
        .says("did you mean /content/documents/dental?");
    std::fs::remove_file(project.root.join("application/hcm-content/shop.yaml")).unwrap();
    assert_eq!(findings(&project, "unknown-folder"), [""; 0]);
}

#[test]
fn an_export_of_content_stands_for_what_the_checkout_has_there() {
    let project = Project::demo();
    let export = "/news:\n  jcr:primaryType: hippostd:folder\n  /2026: {jcr:primaryType: 'hippostd:folder'}\n  \
                  /2027: {jcr:primaryType: 'hippostd:folder'}\n";
    std::fs::write(project.folder.path().join("news.yaml"), export).unwrap();
    let ask = |folder: &str| {
        project.json(&format!(
            "--server ../news.yaml access /content/documents/news/{folder} --content --group news-authors"
        ))
    };
    assert_eq!(
        [&ask("2027")["node"]["source"], &ask("2027")["conditional"]],
        [&json!("server, news.yaml"), &json!([])]
    );
    assert_eq!(ask("embargoed")["node"], Value::Null);
}

fn folders(project: &Project, command: &str) -> Vec<String> {
    let answer = project.json(&format!("--as admin {command}"));
    let line = |it: &Value| {
        let [path, before, after] =
            ["path", "before", "after"].map(|key| it[key].as_str().unwrap());
        format!(
            "{path}: {before} to {after} for {}",
            names(&it["names"]).join(" ")
        )
    };
    answer["folders"]
        .as_array()
        .unwrap()
        .iter()
        .map(line)
        .collect()
}

#[test]
fn a_change_says_at_which_folders_access_changes() {
    let project = Project::demo();
    assert_eq!(
        folders(&project, "group add-member news-authors auditor --dry-run"),
        ["/content/documents/news: none to author for auditor"]
    );
    assert_eq!(
        folders(
            &project,
            "group grant news-editors xm.content.viewer --dry-run"
        ),
        [
            "/content: none to read for news-editors",
            "/content/documents/news: editor to editor for news-editors",
            "/content/gallery/news: write to write for news-editors"
        ]
    );
    project.commit();
    let hole = "domain add-facet news articles --facet jcr:path --value /content/documents/news/embargoed --equals false";
    for out in [
        project.edit(&format!("{hole} --details")).out,
        project.run("diff").out,
        project.run("diff --format markdown").out,
    ] {
        let [folders, domains] = ["/content/documents/news/embargoed", "What domains cover"]
            .map(|text| out.find(text).expect(&out));
        assert!(folders < domains, "{out}");
    }
    assert_eq!(
        folders(&project, "diff"),
        [
            "/content/documents/news/embargoed: author to none for news-authors",
            "/content/documents/news/embargoed: editor to none for news-editors"
        ]
    );
}

#[test]
fn the_top_of_the_tree_has_only_the_platforms_properties() {
    let verdicts = ["colour String red", "hippostd:foldertype String new-folder"].map(|facet| {
        is_author(
            &project(&[domain("d", &[facet], AUTHORS)], "/content/shop: {}\n"),
            "/content/documents",
        )
    });
    assert_eq!(verdicts, ["no", "maybe"]);
    let from_the_root = domain(
        "d",
        &["jcr:path String cafebabe-cafe-babe-cafe-babecafebabe"],
        AUTHORS,
    );
    assert_eq!(
        is_author(
            &project(&[from_the_root], "/content/shop: {}\n"),
            "/content/shop"
        ),
        "yes"
    );
}

#[test]
fn a_change_inside_a_folder_that_was_readable_alone_is_told() {
    let alone = domain(
        "d",
        &["jcr:uuid Reference /content"],
        "h:role: readonly, h:groups: [packers]",
    );
    let project = project(&[alone], "/content/shop: {}\n");
    assert_eq!(
        folders(&project, "group grant packers xm.content.viewer"),
        ["/content/*: none to read for packers"]
    );
}

/// What a preview and `diff` both say when a facet is added to the one rule of a domain in which
/// the packers are authors.
fn folders_after_adding(facet: &str) -> Vec<String> {
    let shop = domain(
        "d",
        &["jcr:path Reference /content/documents/shop"],
        AUTHORS,
    );
    let content = "/content/documents/shop: {jcr:primaryType: 'hippostd:directory'}\n";
    let project = project(&[shop], content);
    project.commit();
    let previewed = folders(&project, &format!("domain add-facet d r {facet}"));
    assert_eq!(folders(&project, "diff"), previewed);
    previewed
}

#[test]
fn a_change_that_depends_on_the_type_of_a_folder_is_conditional() {
    for facet in [
        "--facet nodetype --value hippostd:folder --equals false",
        "--facet nodetype --value hippostd:folder",
        "--facet nodetype --value hippostd:directory",
        "--facet nodetype --value hippo:handle",
        "--facet jcr:primaryType --value hippostd:folder --equals false",
    ] {
        assert_eq!(
            folders_after_adding(facet),
            ["/content/documents/shop: author to author? for packers"],
            "{facet}"
        );
    }
}

#[test]
fn a_change_that_depends_on_the_names_in_a_folder_is_conditional() {
    assert_eq!(
        folders_after_adding("--facet nodename --value shop"),
        ["/content/documents/shop/*: author to author? for packers"]
    );
}

#[test]
fn a_gain_that_needs_another_folder_to_exist_is_conditional() {
    // Only the rule about the shelf makes the ancestors of the shop readable.
    let shop = domain("d", &["jcr:uuid Reference /content/shop"], AUTHORS);
    let shelf = domain(
        "e",
        &["jcr:path Reference /content/shop/shelf"],
        "h:role: readonly, h:userrole: xm.form.user",
    );
    let project = project(&[shop, shelf], "/content/shop: {}\n");
    assert_eq!(
        folders(&project, "group grant packers xm.form.user"),
        [
            "/content/shop: none to author? for packers",
            "/content/shop/*: none to none for packers",
            "/content/shop/shelf: none to read for packers"
        ]
    );
}
