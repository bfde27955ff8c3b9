//! The known tree: `reach` and `check` against the floor, and the keys of the Content screen.

use std::path::{Path, PathBuf};
use std::time::Duration;

use super::generate::Size;
use super::{
    PROGRAM, console, median, milliseconds, percentile, project, report, report_time, run, settle,
};

const CONTENT: &str =
    "repository-data/application/src/main/resources/hcm-content/content/documents";
/// A handle, and two variants that each have a body.
const NODES_OF_A_DOCUMENT: usize = 5;

fn variant(name: &str, index: usize, words: usize) -> String {
    let (state, availability) = [("unpublished", "preview"), ("published", "live")][index];
    let text = "\n        some words of text, as an editor would write them on one line"
        .repeat(words / 13);
    format!(
        "  /{name}[{}]:\n    jcr:primaryType: acme:article\n    jcr:mixinTypes: ['mix:referenceable']\n    \
         acme:title: The title of {name}\n    hippo:availability: [{availability}]\n    hippostd:state: {state}\n    \
         hippostdpubwf:createdBy: admin\n    hippostdpubwf:creationDate: 2026-01-05T10:15:00+01:00\n    \
         /acme:body:\n      jcr:primaryType: hippostd:html\n      hippostd:content: <p>It starts{text}</p>\n",
        index + 1
    )
}

/// A folder for each domain, and a file for each document, as auto-export writes them.
fn with_content(name: &str, size: Size, documents: usize, words: usize) -> PathBuf {
    let root = project(name, size);
    let write = |file: String, text: String| {
        std::fs::write(root.join(CONTENT).join(file + ".yaml"), text).unwrap()
    };
    for area in (0..size.domains).map(|index| format!("area{index}")) {
        std::fs::create_dir_all(root.join(CONTENT).join(&area)).unwrap();
        write(
            area.clone(),
            format!("/content/documents/{area}:\n  jcr:primaryType: hippostd:folder\n"),
        );
    }
    for index in 0..documents {
        let (area, name) = (
            format!("area{}", index % size.domains),
            format!("article{index}"),
        );
        let variants = variant(&name, 0, words) + &variant(&name, 1, words);
        write(
            format!("{area}/{name}"),
            format!(
                "/content/documents/{area}/{name}:\n  jcr:primaryType: hippo:handle\n{variants}"
            ),
        );
    }
    run(&root, "sync", &[]);
    root
}

fn reach(root: &Path, runs: usize) -> Duration {
    median(runs, || {
        run(root, &PROGRAM, &["reach", "--user", "user000001"])
    })
}

fn first_frame(root: &Path, runs: usize) -> Duration {
    median(runs, || console(root).1)
}

/// The usual project, with 6 MB of content.
pub fn usual(size: Size) {
    let without = first_frame(&project("usual", size), 21);
    let root = with_content("usual-content", size, 1500, 280);
    let floor = median(11, || {
        run(
            &root,
            "find",
            &[".", "-name", "*.yaml", "-exec", "cat", "{}", "+"],
        )
    });
    report_time("usual content: floor", floor, None);
    report(
        "usual content: first frame, against none",
        first_frame(&root, 21).div_duration_f64(without),
        Some(1.3),
        "times",
    );
    report_time("usual content: reach", reach(&root, 11), Some(3 * floor));
    report_time(
        "usual content: check",
        median(11, || run(&root, &PROGRAM, &["check"])),
        Some(3 * floor),
    );
    super::report::against_the_floor("usual content", &root, 11);
}

/// 100,000 nodes and 1,000 domains.
pub fn large() {
    let sized = |name: &str, divisor: usize| {
        let [users, groups, userroles, domains] =
            [1000, 1000, 200, 1000].map(|count| count / divisor);
        let size = Size {
            users,
            user_files: 10,
            groups,
            userroles,
            domains,
            ..Size::default()
        };
        with_content(name, size, 100_000 / NODES_OF_A_DOCUMENT / divisor, 13)
    };
    let (root, tenth) = (sized("much-content", 1), sized("tenth-content", 10));
    let whole = reach(&root, 5);
    report_time("much content: reach", whole, None);
    report(
        "much content: reach, against a tenth of it",
        whole.div_duration_f64(reach(&tenth, 5)),
        Some(12.0),
        "times",
    );
    for (who, keys) in [("everyone", "7"), ("one group", ":group0001\ro")] {
        let (mut console, _) = console(&root);
        console.types(keys).sees("documents");
        settle(&mut console);
        let keys = format!(
            "gjl{}{}Ggj\x06\x02",
            "j".repeat(150),
            "ljljljjhhhjj".repeat(10)
        );
        let times = keys
            .chars()
            .map(|key| console.press(&key.to_string()).0)
            .collect();
        report_time(
            &format!("much content: key to frame for {who}, 99th percentile"),
            percentile(times, 99),
            milliseconds(8),
        );
    }
}
