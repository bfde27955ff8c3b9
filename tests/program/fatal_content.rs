//! The content files and actions with which brXM does not start, and the content that it skips.

use crate::support::{Project, expand};

/// Each finding of a rule, as its file and line.
fn places(project: &Project, command: &str, rule: &str) -> Vec<String> {
    let mut places = Vec::new();
    for finding in project.json(command).as_array().unwrap() {
        if finding["rule"] == rule {
            let file = finding["file"].as_str().unwrap();
            places.push(format!("{file}:{}", finding["line"]));
        }
    }
    places.sort();
    places
}

/// A source with this entry on line 5, in a node far below the top folders.
fn deep_source(name: &str, entry: &str) -> String {
    format!("/content/documents/{name}:\n  /year:\n    /month:\n      /article:\n        {entry}\n")
}

#[test]
fn a_mistake_at_any_depth_of_a_content_source_is_an_error() {
    let project = Project::with("");
    let mut expected = Vec::new();
    let mistakes = [
        ".meta:order-before: other",
        ".meta:delete: true",
        ".meta:residual-child-node-category: content",
        "/child:",
        "/child[0]: {}",
        "/child[2]/part: {}",
        "2026: year",
        "on: air",
        "title:",
        "title: [one, 2]",
        "title: [[one]]",
        "title: {}",
        "title: {operation: add, value: [one]}",
        "title: {.meta:category: system, value: one}",
        "title: {type: string}",
        "title: {type: text, value: one}",
        "title: {value: one, value: two}",
        "title: {value: 1}",
        "child: {jcr:primaryType: 'nt:unstructured'}",
        "count: 99999999999999999999",
        "count: {type: long, value: '1'}",
        "price: {type: decimal, value: 1.5}",
        "price: {type: decimal, value: cheap}",
        "link: {type: uri, value: two words}",
        "link: {type: reference, value: news}",
        "link: {path: /content}",
        "link: {type: reference, path: /content/}",
        "link: {type: reference, path: []}",
        "photo: {type: binary, value: text}",
        "photo: {type: binary, resource: missing.jpg}",
        "photo: {type: binary, resource: ../hcm-module.yaml}",
        "photo: {type: long, resource: photo.jpg}",
        "jcr:primaryType: ['nt:unstructured']",
        "jcr:primaryType: {type: string, value: 'nt:unstructured'}",
        "jcr:mixinTypes: mix:referenceable",
    ];
    for (number, mistake) in (10..).zip(mistakes) {
        let file = format!("application/hcm-content/{number}.yaml");
        project.write(&file, deep_source(&format!("n{number}"), mistake));
        expected.push(format!("{file}:5"));
    }
    project.write("application/hcm-content/photo.jpg", "");
    assert_eq!(places(&project, "check", "invalid-content"), expected);
    project.run("check").exits(1);
}

#[test]
fn a_content_source_has_one_absolute_root_that_is_its_own() {
    let project = Project::with("");
    project.write("application/hcm-content/0.yaml", "/content/taken: {}\n");
    let mut expected = Vec::new();
    for (file, text, line) in [
        ("a", "# Nothing yet.\n", 1),
        ("b", "{}\n", 1),
        ("c", "- /content/list\n", 1),
        ("d", "content/relative: {}\n", 1),
        ("e", "/content//doubled: {}\n", 1),
        ("f", "/content/trailing/: {}\n", 1),
        ("g", "definitions:\n  config: {}\n", 1),
        ("h", "/content/one: {}\n/content/two: {}\n", 2),
        ("i", "---\n/content/taken[1]: {}\n", 2),
        ("j", "/content/self:\n  .meta:order-before: self\n", 2),
        ("k", "/content/torn:\n  title: [one\n", 2),
        ("target/l", "/content/bare:\n", 1),
    ] {
        let file = format!("application/hcm-content/{file}.yaml");
        project.write(&file, text);
        expected.push(format!("{file}:{line}"));
    }
    assert_eq!(places(&project, "check", "invalid-content"), expected);
}

#[test]
fn what_brxm_accepts_is_no_error() {
    let project = Project::with("");
    let accepted = [
        "/child[2]: {}",
        "/several/names[2]: {}",
        "'2026': year",
        "title: []",
        "title: {type: STRING, value: !!binary b25l}",
        "count: -9223372036854775808",
        "day: {type: date, value: [2026-01-05T10:00:00Z]}",
        "price: {type: decimal, value: '-1.5E+3'}",
        "link: {type: uri, value: 'https://example.org/a%20b'}",
        "link: {type: weakreference, value: cafebabe-cafe-babe-cafe-babecafebabe}",
        "link: {type: reference, path: ['../other[2]', /]}",
        "photo: {type: binary, resource: [photo.jpg, /news/photo.jpg]}",
        "jcr:primaryType: {value: 'nt:unstructured'}",
        "jcr:mixinTypes: {type: name, value: []}",
    ];
    for (number, entry) in (10..).zip(accepted) {
        let file = format!("application/hcm-content/news/{number}.yaml");
        project.write(&file, deep_source(&format!("n{number}"), entry));
    }
    let ordered = "/content/first:\n  .meta:order-before: ''\n  title: one\n  title: two\n";
    let translation = "/hippo:configuration/hippo:translations/labels: {}\n";
    let too_deep = format!("/content/deep: {}{}", "{/a: ".repeat(200), "}".repeat(200));
    project
        .write("application/hcm-content/news/photo.jpg", "")
        .write("application/hcm-content/first.yaml", ordered)
        .write("development/hcm-content/first.yaml", ordered)
        .write("application/hcm-content/dutch.yaml", translation)
        .write("application/hcm-content/french.yaml", translation)
        .write("application/hcm-content/deep.yaml", too_deep.replace("/a: }", "/a: {}}"))
        .write("application/hcm-content/legacy.yaml", b"/content/legacy:\n  title: caf\xe9\n")
        .write(
            "application/hcm-actions.yaml",
            "action-lists:\n- 1.0: {/content/first: RELOAD}\n  ignored: key\n- next: {}\n- 1.0: {/content/old: delete}\n",
        );
    project.run("check").exits(0);
    assert_eq!(
        places(&project, "check", "unreadable-content"),
        [
            "application/hcm-content/deep.yaml:1",
            "application/hcm-content/legacy.yaml:2"
        ]
    );
}

#[test]
fn a_mistake_in_the_actions_is_an_error() {
    let project = Project::with("");
    let mut expected = Vec::new();
    let mistakes = [
        ("", 1),
        ("actions: []\n", 1),
        ("action-lists:\n", 1),
        ("action-lists: []\nother: []\n", 2),
        ("action-lists:\n  1.0: {/content/a: reload}\n", 1),
        ("action-lists:\n- 1.0\n", 2),
        ("action-lists:\n- {}\n", 2),
        ("action-lists:\n- 1.0:\n  /content/a: reload\n", 2),
        ("action-lists:\n- 1.0: [/content/a\n", 2),
        ("action-lists:\n- 1.0:\n    content/a: reload\n", 3),
        ("action-lists:\n- 1.0:\n    /content/a/: reload\n", 3),
        ("action-lists:\n- 1.0:\n    /content/a[1]: reload\n", 3),
        ("action-lists:\n- 1.0:\n    /content/a: append\n", 3),
        ("action-lists:\n- 1.0:\n    /content/a: refresh\n", 3),
        ("action-lists:\n- 1.0:\n    /content/a:\n", 3),
        ("action-lists:\n- 1.0:\n    /a: delete\n    /a: reload\n", 4),
    ];
    for (number, (text, line)) in (10..).zip(mistakes) {
        let module = format!("module{number}");
        let file = format!("{module}/hcm-actions.yaml");
        project.module(&module, "").write(&file, text);
        expected.push(format!("{file}:{line}"));
    }
    assert_eq!(places(&project, "check", "invalid-actions"), expected);
}

#[test]
fn since_reports_only_the_files_that_broke_after_the_revision() {
    let project = Project::with("");
    let with_photo =
        |name: &str| format!("/content/{name}:\n  photo: {{type: binary, resource: {name}.jpg}}\n");
    project
        .write("application/hcm-content/old.yaml", with_photo("old"))
        .write("application/hcm-content/new.yaml", with_photo("new"))
        .write("application/hcm-content/new.jpg", "")
        .write("application/hcm-actions.yaml", "action-lists:\n")
        .write("development/hcm-actions.yaml", "action-lists: []\n")
        .commit()
        .write("development/hcm-actions.yaml", "action-lists:\n");
    std::fs::remove_file(project.root.join("application/hcm-content/new.jpg")).unwrap();
    assert_eq!(
        places(&project, "check --since HEAD", "invalid-content"),
        ["application/hcm-content/new.yaml:2"]
    );
    assert_eq!(
        places(&project, "check --since HEAD", "invalid-actions"),
        ["development/hcm-actions.yaml:1"]
    );
}

#[test]
fn a_security_node_that_brxm_skips_is_a_warning() {
    let project = Project::with(
        "~/groups/partners: {jcr:primaryType: h:groupfolder, .meta:residual-child-node-category: content}",
    );
    for (file, text) in [
        ("amended", "~/groups/editor: {h:members: [clerk]}"),
        (
            "domain",
            "~/domains/archive:\n  jcr:primaryType: h:domain\n  /all: {jcr:primaryType: h:domainrule}",
        ),
        (
            "imported",
            "~/groups/partners/printers: {jcr:primaryType: h:group}",
        ),
        ("user", "---\n~/users/operator: {jcr:primaryType: h:user}"),
    ] {
        project.write(
            &format!("application/hcm-content/{file}.yaml"),
            expand(text),
        );
    }
    assert_eq!(
        places(&project, "check", "skipped-content"),
        [
            "application/hcm-content/amended.yaml:1",
            "application/hcm-content/domain.yaml:1",
            "application/hcm-content/user.yaml:2"
        ]
    );
}
