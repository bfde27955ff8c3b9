//! Small projects with the answer that brXM 15.2.3's own engine gave, as changes to the platform.

use std::path::Path;

use serde_json::{Map, Value};

use crate::support::{Project, names};

const EXPORT: &str = "--edition community export";

/// What the answers cover. The built-in platform words its own descriptions.
fn compared(export: &Value, expected: &Value) -> Map<String, Value> {
    let mut nodes = export["nodes"].as_object().unwrap().clone();
    nodes.retain(|path, _| {
        ["users/", "groups/", "userroles/", "roles/", "domains/"]
            .iter()
            .any(|it| path.contains(&format!(":{it}")))
    });
    for (path, node) in &mut nodes {
        if expected["changed"][path]["hipposys:description"].is_null() {
            node.as_object_mut().unwrap().remove("hipposys:description");
        }
    }
    nodes
}

#[test]
fn every_case_merges_as_in_brxm() {
    let platform = Project::with("").json(EXPORT);
    let cases: Vec<_> = Path::new(env!("CARGO_MANIFEST_DIR"))
        .join("tests/cases")
        .read_dir()
        .unwrap()
        .collect();
    assert_eq!(cases.len(), 44);
    let marker = regex::Regex::new(r"(?m)^-- (.+) --\n").unwrap();
    for case in cases.into_iter().map(|case| case.unwrap().path()) {
        let (text, project) = (std::fs::read_to_string(&case).unwrap(), Project::empty());

        for (name, content) in marker.captures_iter(&text).zip(marker.split(&text).skip(1)) {
            project.write(&name[1], content);
        }
        let (expected, run): (Value, _) = (
            serde_json::from_str(&project.read("expected.json")).unwrap(),
            project.run(&format!("-C . {EXPORT}")),
        );
        if let Some(file) = expected["error_names"].as_str() {
            let place = regex::Regex::new(&format!(r"(?m)^\S*{file}:\d+:\d+: ")).unwrap();
            assert!(
                run.code == 2 && place.is_match(&run.err),
                "{case:?}: {run:?}"
            );
            continue;
        }
        let mut wanted = compared(&platform, &expected);
        wanted.retain(|path, _| !names(&expected["removed"]).contains(&path.as_str()));
        wanted.extend(expected["changed"].as_object().unwrap().clone());
        assert_eq!(compared(&run.json(), &expected), wanted, "{case:?}");
    }
}

#[test]
fn each_edition_has_its_standard_userroles_all_described() {
    for (edition, userroles, roles) in [("community", 31, 10), ("enterprise", 40, 15)] {
        let project = Project::with("");
        let list = project.json(&format!("--edition {edition} userrole list"));
        assert_eq!(names(&list).len(), userroles);
        assert!(
            list.as_array()
                .unwrap()
                .iter()
                .all(|item| item["system"] == true && item["description"].is_string())
        );
        assert_eq!(
            names(&project.json(&format!("--edition {edition} role list"))).len(),
            roles
        );
        assert_eq!(
            names(&project.json(&format!("--edition {edition} check"))),
            [""; 0]
        );
    }
}
