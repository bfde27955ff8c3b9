//! On every list that `admin` may edit, adding a value and removing it again restores each file byte for byte.
//! Only a list that had no declaration keeps the one that it was given.

use std::path::Path;

use crate::support::{Image, Project, names};

/// Whether all that differs is a new, empty system list.
fn only_declares_a_list(before: &Image, after: &Image) -> bool {
    let lines = |image: &Image| -> Vec<String> {
        let texts = image
            .values()
            .flatten()
            .map(|bytes| String::from_utf8_lossy(bytes).into_owned());
        texts
            .flat_map(|text| {
                text.lines()
                    .map(|line| line.trim().to_owned())
                    .collect::<Vec<_>>()
            })
            .collect()
    };
    let (old, mut added) = (lines(before), lines(after));
    let mut kept = old.iter().peekable();
    added.retain(|line| kept.next_if(|old| *old == line).is_none());
    let is_declaration = |line: &String| {
        line.ends_with(':')
            || line.starts_with(".meta:")
            || line.contains("value: [")
            || ["type: string", "operation: add"].contains(&&**line)
    };
    kept.next().is_none()
        && added.iter().all(is_declaration)
        && added.iter().any(|line| line == ".meta:category: system")
        && !added.iter().any(|line| line.contains("probe"))
}

/// Gives the number of lists that took the value.
fn round_trip_every_list(project: &Project) -> usize {
    let (mut before, mut lists) = (project.image(), Vec::new());
    let each = |kind: &str| {
        names(&project.json(&format!("{kind} list")))
            .into_iter()
            .map(|it| shell_words::quote(it).into_owned())
            .collect::<Vec<_>>()
    };
    for kind in ["user", "group", "userrole"] {
        lists.extend(each(kind).iter().map(|name| {
            ["grant", "revoke"].map(|verb| format!("{kind} {verb} {name} acme.probe.user"))
        }));
    }
    lists.extend(
        each("group")
            .iter()
            .map(|name| ["add", "remove"].map(|verb| format!("group {verb}-member {name} probe"))),
    );
    for domain in each("domain") {
        for authrole in names(&project.json(&format!("domain show {domain}"))["authroles"]) {
            lists.push(["bind", "unbind"].map(|verb| {
                format!("domain {verb} {domain} '{authrole}' --group probe --user probe")
            }));
        }
    }
    let accepted = lists.iter().filter(|[add, remove]| {
        let run = project.run(&format!("--as admin --allow-unknown {add}"));
        if run.code == 0 {
            assert!(project.image() != before, "{add} changed nothing");
            project.edit(remove);
        } else {
            assert!(
                run.code == 3
                    && (run.err.contains("is a system") || run.err.contains("is an external")),
                "{add}: {run:?}"
            );
        }
        let after = project.image();
        assert!(
            after == before || only_declares_a_list(&before, &after),
            "{add} left a trace"
        );
        before = after;
        run.code == 0
    });
    accepted.count()
}

#[test]
fn in_the_demo() {
    assert_eq!(round_trip_every_list(&Project::demo()), 58);
}

#[test]
#[ignore = "needs REAL_PROJECTS, a folder of brXM checkouts; they are copied, not changed"]
fn in_real_projects() {
    let folder = std::env::var("REAL_PROJECTS").expect("REAL_PROJECTS is not set");
    let projects: Vec<_> = Path::new(&folder)
        .read_dir()
        .unwrap()
        .map(|it| it.unwrap().path())
        .filter(|it| it.is_dir())
        .collect();
    assert!(!projects.is_empty());
    for original in projects {
        let lists = round_trip_every_list(&Project::empty().filled_from(&original));
        println!("{}: {lists} lists", original.display());
        assert!(lists > 0);
    }
}
