//! Releases to a running brXM 15.2.3, each with what it changed there, held against the prediction.

use std::path::{Path, PathBuf};

use serde_json::Value;

use crate::support::exports::{Nodes, as_xml, as_yaml, changed, zipped};
use crate::support::{Project, expand};

const ROOTS: [&str; 6] = [
    "~/users",
    "~/groups",
    "~/userroles",
    "~/roles",
    "~/domains",
    "/hst:t/hst:domains",
];
/// Secrets and their date are never shown, and the built-in platform words its own descriptions.
const UNCOMPARED: [&str; 5] = [
    "password",
    "passkey",
    "previouspasswords",
    "passwordlastmodified",
    "description",
];

fn data(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR"))
        .join("tests/repository/deploy")
        .join(path)
}

fn compared(mut nodes: Nodes) -> Nodes {
    let roots = ROOTS.map(expand);
    nodes.retain(|path, _| roots.iter().any(|root| path.starts_with(root)));
    for node in nodes.values_mut().filter_map(Value::as_object_mut) {
        node.retain(|key, _| !UNCOMPARED.contains(&key.trim_start_matches("hipposys:")));
    }
    nodes
}

/// The release that the server ran, with that server's exports in each form beside it, and its nodes.
fn deployed() -> (Project, Nodes) {
    let project = Project::empty().filled_from(&data("before"));
    let made_there =
        serde_json::from_slice(&std::fs::read(data("made-on-server.json")).unwrap()).unwrap();
    let server = changed(
        project.commit().json("export")["nodes"]
            .as_object()
            .unwrap(),
        &made_there,
    );
    for (index, root) in ROOTS.map(expand).iter().enumerate() {
        let yaml = as_yaml(&server, root);
        project.write(&format!("../yaml/{index}.yaml"), &yaml);
        project.write(&format!("../zip/{index}.zip"), zipped("export.yaml", &yaml));
        project.write(&format!("../xml/{index}.xml"), as_xml(&server, root));
    }
    (project, server)
}

/// Writes the files of a case, and gives for each bootstrap mode what they changed on the server.
fn release(project: &Project, case: &Path) -> Nodes {
    let (text, marker) = (
        std::fs::read_to_string(case).unwrap(),
        regex::Regex::new(r"(?m)^-- (.+) --\n").unwrap(),
    );
    ["checkout -q .", "clean -fdq"]
        .iter()
        .for_each(|step| _ = project.git(step));
    for (name, content) in marker.captures_iter(&text).zip(marker.split(&text).skip(1)) {
        project.write(&name[1], content);
    }
    let mut expected: Nodes = serde_json::from_str(&project.read("expected.json")).unwrap();
    for file in expected
        .remove("deleted_files")
        .unwrap()
        .as_array()
        .unwrap()
    {
        std::fs::remove_file(project.root.join(file.as_str().unwrap())).unwrap();
    }
    expected
}

#[track_caller]
fn assert_predicted(project: &Project, server: &Nodes, case: &Path, form: &str) {
    for (mode, changes) in release(project, case) {
        let predicted =
            project.json(&format!("--server ../{form} --bootstrap {mode} export"))["nodes"].take();
        let (predicted, real) = (
            compared(predicted.as_object().unwrap().clone()),
            compared(changed(server, &changes)),
        );
        for path in predicted.keys().chain(real.keys()) {
            assert_eq!(
                predicted.get(path),
                real.get(path),
                "{path} in {} with {mode}",
                case.display()
            );
        }
    }
}

#[test]
fn every_measured_deployment_is_predicted() {
    let (project, server) = deployed();
    let cases: Vec<_> = data("cases")
        .read_dir()
        .unwrap()
        .map(|case| case.unwrap().path())
        .collect();
    assert_eq!(cases.len(), 63);
    cases
        .iter()
        .for_each(|case| assert_predicted(&project, &server, case, "yaml"));
}

#[test]
fn a_zip_and_xml_say_what_yaml_does() {
    let (project, server) = deployed();
    ["zip", "xml"].iter().for_each(|form| {
        assert_predicted(&project, &server, &data("cases/add-values.txtar"), form)
    });
}

#[test]
fn the_warnings_are_what_the_server_really_ignored_or_lost() {
    let (project, _) = deployed();
    for (case, options, expected) in [
        ("unchanged", "", ""),
        ("add-values", "--server ../yaml", ""),
        ("passwd-first", "", ""),
        ("passwd", "", "ignored users/alice password"),
        (
            "drop-whole-property",
            "",
            "wipes groups/sys members, wipes users/dave password",
        ),
        (
            "drop-value-keep-category",
            "",
            "ignored domains/news/sys userrole t.one",
        ),
        ("unbind-userrole", "", "wipes domains/news/sys userrole"),
        (
            "unbind-userrole-platform",
            "",
            "ignored domains/content/author userrole xm.content.author",
        ),
        ("remove-member", "", "ignored groups/sys members bob"),
        ("add-member-config", "", "wipes groups/cfg members"),
        (
            "add-member-config",
            "--server ../yaml",
            "wipes groups/cfg members onserver",
        ),
        (
            "set-email-that-server-has",
            "--server ../yaml",
            "wipes users/dave email dave@example.org",
        ),
        ("migrate-remove", "--server ../yaml", ""),
        (
            "delete-marker-full",
            "--bootstrap full",
            "ignored users/carol",
        ),
        (
            "unchanged",
            "--server ../yaml --bootstrap full",
            "wipes domains/news/onserver, wipes groups/cfg members onserver, wipes users/dave email dave@example.org",
        ),
    ] {
        release(&project, &data(&format!("cases/{case}.txtar")));
        let in_words = |warning: &Value| {
            let words = [&warning["effect"], &warning["path"], &warning["property"]].into_iter();
            let words: Vec<_> = words
                .chain(warning["values"].as_array().unwrap())
                .filter_map(Value::as_str)
                .collect();
            words
                .join(" ")
                .replace(&expand("~/"), "")
                .replace("hipposys:", "")
        };
        let found: Vec<_> = project.json(&format!("diff {options}"))["deploy"]
            .as_array()
            .unwrap()
            .iter()
            .map(in_words)
            .collect();
        assert_eq!(found.join(", "), expected, "{case} {options}");
    }
}
