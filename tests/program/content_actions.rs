//! `access`, `reach` and the report say what people can do, where a level alone would mislead.

use serde_json::json;

use crate::access::domain;
use crate::support::{Project, names};

const LOGOS: &str = "/content/gallery/logos";
const TOYS: &str = "/content/documents/toys";

fn group(name: &str, userroles: &str) -> String {
    format!(
        "~/groups/{name}: {{jcr:primaryType: h:group, h:userroles: [xm.cms.user, {userroles}]}}\n"
    )
}

fn folder_domain(name: &str, folder: &str, role: &str, groups: &str) -> String {
    let facet = format!("jcr:path Reference {folder}");
    let authrole = format!("h:role: {role}, h:groups: [{groups}]");
    domain(name, &[&facet], &authrole)
}

fn cell(project: &Project, flags: &str, folder: &str, group: &str) -> String {
    let text = project.run(&format!("report --format csv {flags}")).out;
    let mut reader = csv::Reader::from_reader(text.as_bytes());
    let column = reader.headers().unwrap().iter().position(|it| it == group);
    let mut rows = reader.records().map(Result::unwrap);
    let row = rows.find(|row| &row[0] == folder).expect(&text);
    row[column.unwrap()].to_owned()
}

/// The logos are taken out of the platform's `content` domain, and the checkout has no image.
fn project_with_logos() -> Project {
    let exclusion = format!(
        "~/domains/content/content-domain/no-logos: {{jcr:primaryType: h:facetrule, \
         h:facet: jcr:path, h:type: Reference, h:equals: false, h:value: {LOGOS}}}\n"
    );
    let definitions = [
        group("writers", "xm.content.author"),
        group("visitors", "xm.content.user"),
        group("designers", "xm.content.user"),
        exclusion,
        folder_domain("logos", LOGOS, "readonly", "writers, visitors"),
        folder_domain("design", LOGOS, "editor", "designers"),
    ];
    let project = Project::with(&definitions.concat());
    project.write(
        "application/hcm-content/logos.yaml",
        format!("{LOGOS}:\n  jcr:primaryType: hippogallery:stdImageGallery\n"),
    );
    project
}

#[test]
fn a_folder_whose_images_can_be_changed_is_not_shown_as_read_only() {
    let project = project_with_logos();
    let reach = |group: &str| format!("reach {LOGOS} --group {group}");
    project
        .run(&reach("writers"))
        .says("Can view, but cannot upload; can change images outside the CMS");
    project.run(&reach("visitors")).says("  Can view\n");
    assert_eq!(
        project.json(&reach("writers"))[0]["actions"],
        json!([{"path": LOGOS, "can": ["view"], "conditional": [], "writes_directly": true}])
    );
    assert_eq!(
        ["writers", "visitors"].map(|group| cell(&project, "", LOGOS, group)),
        ["write", "read"]
    );
    assert_eq!(cell(&project, "--actions", LOGOS, "writers"), "view, write");
    project
        .run(&format!("access {LOGOS}"))
        .says("Can change  group writers, but only outside the CMS");
}

#[test]
fn an_editor_of_a_gallery_who_cannot_upload_is_told_so() {
    let project = project_with_logos();
    assert_eq!(
        cell(&project, "", LOGOS, "designers"),
        "editor, cannot upload"
    );
    project
        .run(&format!("access {LOGOS} --group designers"))
        .says(", but cannot upload.");
    project
        .run(&format!("access {LOGOS}"))
        .says("Can delete  those above, plus group designers");
}

#[test]
fn the_draft_that_anyone_may_hold_is_shown_only_on_request() {
    let clerk = "~/users/clerk: {jcr:primaryType: h:user, h:userroles: [xm.repository.reader]}\n";
    let project = Project::with(&format!("{clerk}{}", group("porters", "xm.content.user")));
    for path in [TOYS.to_owned(), format!("{TOYS}/a/a")] {
        project
            .run(&format!("access {path}"))
            .never_says("porters")
            .never_says("draft-document-holder");
        project
            .run(&format!("access {path} --group porters"))
            .says(&format!("At {path}, group porters has no access."))
            .never_says("write");
        project
            .run(&format!("access {path} --all"))
            .says("draft-document-holder-readwrite");
        let complete = project.json(&format!("access {path} --user clerk"));
        assert!(names(&complete["conditional"]).contains(&"jcr:write"));
    }
    let held = "--user clerk --property hippostd:state=draft --property hippostd:holder=clerk";
    project
        .run(&format!("access {TOYS}/a/a {held}"))
        .says("user clerk can read and write.")
        .says("through the domain draft-document-holder-readwrite");
}

#[test]
fn a_folder_is_never_said_to_be_a_draft_or_live() {
    Project::demo()
        .run("access /content/documents/news")
        .says("\nCan publish  groups admin, cms-admin, editor, news-editors")
        .never_says("hippostd:state")
        .never_says("hippo:availability");
}

#[test]
fn reach_finds_a_folder_in_which_only_the_documents_have_other_rights() {
    let on_documents = [
        &*format!("jcr:path Reference {TOYS}"),
        "nodetype Name hippostd:publishable",
    ];
    let definitions = [
        group("packers", "xm.content.viewer"),
        domain("toys", &on_documents, "h:role: editor, h:groups: [packers]"),
    ];
    let project = Project::with(&definitions.concat());
    project.write(
        "application/hcm-content/toys.yaml",
        format!("{TOYS}:\n  jcr:primaryType: hippostd:folder\n"),
    );
    project
        .run("reach --group packers")
        .says(&format!("{TOYS}  Can edit and publish\n"));
    assert_eq!(cell(&project, "", TOYS, "packers"), "can publish");
}

#[test]
fn reach_counts_the_documents_that_differ_from_their_folder() {
    let project = Project::demo();
    let unpublished = "/content/documents/news/2026/annual-report";
    project
        .run("reach --user liveuser")
        .says("This is a system user")
        .says(&format!(
            "  No access (2 documents), such as:\n    {unpublished}\n"
        ));
    project
        .run("reach --group news-editors")
        .never_says(unpublished);
}
