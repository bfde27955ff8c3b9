//! Mistakes in who may edit what, of the kind that real projects have made.

use crate::support::Project;

const OPENS_CONTENT: &str = "h:userroles: [xm.cms.user, xm.content.user]";

fn group(name: &str, properties: &str) -> String {
    format!("~/groups/{name}: {{jcr:primaryType: h:group, {properties}}}\n")
}

fn userrole(name: &str) -> String {
    format!("~/userroles/{name}: {{jcr:primaryType: h:userrole}}\n")
}

fn domain(name: &str, children: &[String]) -> String {
    let children = children.join(", ");
    format!("~/domains/{name}: {{jcr:primaryType: h:domain, {children}}}\n")
}

/// The properties of a facetrule about a path below `/content`.
fn path_facet(path: &str, equals: bool) -> String {
    format!(
        "{{jcr:primaryType: h:facetrule, h:facet: 'jcr:path', h:type: Reference, h:equals: {equals}, h:value: /content/{path}}}"
    )
}

/// A domainrule for a path below `/content`, with any further facetrules.
fn rule(path: &str, more_facets: &str) -> String {
    let name = path.replace('/', "-");
    let facet = path_facet(path, true);
    format!("/{name}: {{jcr:primaryType: h:domainrule, /below: {facet}, {more_facets}}}")
}

fn grant(role: &str, groups: &str) -> String {
    format!("/{role}: {{jcr:primaryType: h:authrole, h:role: {role}, h:groups: [{groups}]}}")
}

fn grant_to_userrole(role: &str, userrole: &str) -> String {
    format!("/{role}: {{jcr:primaryType: h:authrole, h:role: {role}, h:userrole: {userrole}}}")
}

/// The names that a rule reports. The project must have no error.
#[track_caller]
fn reported(definitions: &str, rule: &str) -> Vec<String> {
    let project = Project::with(definitions);
    let findings = project.run("check --format json").exits(0).json();
    let mut names = Vec::new();
    for finding in findings.as_array().unwrap() {
        if finding["rule"] == rule {
            names.push(finding["name"].as_str().unwrap().to_owned());
        }
    }
    names.sort();
    names
}

/// A group that edits the documents in a folder of its own name.
fn editors(name: &str, properties: &str) -> String {
    let pages = [
        rule(&format!("documents/{name}"), ""),
        grant("editor", name),
    ];
    group(name, properties) + &domain(name, &pages)
}

#[test]
fn a_group_that_edits_documents_needs_a_gallery() {
    let definitions = [
        editors("blind", OPENS_CONTENT),
        editors("seeing", OPENS_CONTENT),
        editors("add-on", "h:userroles: []"),
        editors(
            "with-plugin",
            "h:userroles: [xm.cms.user, xm.content.user, plugin.images.user]",
        ),
        editors("helped", &format!("{OPENS_CONTENT}, h:members: [designer]")),
        editors(
            "half-helped",
            &format!("{OPENS_CONTENT}, h:members: [designer, writer]"),
        ),
        group("studio", &format!("{OPENS_CONTENT}, h:members: [designer]")),
        group("viewers", OPENS_CONTENT),
        domain(
            "reading",
            &[rule("documents", ""), grant("readonly", "viewers")],
        ),
        domain(
            "images",
            &[
                rule("gallery/shop/2024", ""),
                grant("readonly", "seeing, studio"),
            ],
        ),
    ];
    assert_eq!(
        reported(&definitions.concat(), "editor-without-gallery"),
        ["blind", "half-helped"]
    );
}

#[test]
fn the_gallery_may_come_from_a_second_group_or_a_dependency() {
    let toys = editors("toys", OPENS_CONTENT);
    let images = [rule("gallery", ""), grant("readonly", "image-users")];
    let second_group = group("image-users", "h:members: []") + &domain("images", &images);
    let partly_known = format!("~/domains/of-plugin: {{{}}}", grant("readonly", "toys"));
    for source in [second_group, partly_known] {
        let names = reported(&format!("{toys}{source}"), "editor-without-gallery");
        assert!(names.is_empty(), "{source}");
    }
}

#[test]
fn a_mistyped_group_in_the_gallery_gets_one_warning() {
    let images = [rule("gallery/toys", ""), grant("readonly", "toy-editor")];
    let definitions = editors("toy-editors", OPENS_CONTENT) + &domain("images", &images);
    assert_eq!(reported(&definitions, "undefined-group"), ["toy-editor"]);
    assert!(reported(&definitions, "editor-without-gallery").is_empty());
}

#[test]
fn an_upload_that_is_offered_needs_write_access() {
    let definitions = [
        group("offered", OPENS_CONTENT),
        group("writing", OPENS_CONTENT),
        group("picking", OPENS_CONTENT),
        group("add-on", "h:userroles: []"),
        group(
            "all-content",
            "h:userroles: [xm.cms.user, xm.content.user, xm.content.author]",
        ),
        group("helped", &format!("{OPENS_CONTENT}, h:members: [designer]")),
        group("studio", "h:members: [designer]"),
        group(
            "by-userrole",
            "h:userroles: [xm.cms.user, xm.content.user, acme.files.author]",
        ),
        userrole("acme.files.author"),
        editors("blind", &format!("{OPENS_CONTENT}, h:members: [writer]")),
        domain(
            "images",
            &[
                rule("gallery/shop", ""),
                rule("gallery/blog", ""),
                grant("editor", "offered, writing, add-on, all-content, helped"),
                grant("readwrite", "writing, studio"),
                grant("readonly", "picking"),
            ],
        ),
        domain(
            "files",
            &[
                rule("assets/shop", ""),
                grant_to_userrole("author", "acme.files.author"),
                grant("editor", "blind"),
            ],
        ),
    ]
    .concat();
    assert_eq!(
        reported(&definitions, "upload-fails"),
        ["by-userrole", "offered"]
    );
    assert_eq!(reported(&definitions, "editor-without-gallery"), ["blind"]);
}

#[test]
fn an_account_that_only_pulls_need_not_log_in() {
    let account = "~/users/snapshot-reader: {jcr:primaryType: h:user, h:active: true, \
        h:securityprovider: internal, h:userroles: [xm.repository-browser.user, xm.repository.reader]}";
    Project::with(account)
        .run("check --strict")
        .exits(0)
        .never_says("snapshot-reader");
}

/// Teams whose notices neither they nor the platform's editors can edit.
fn teams_without_their_notices(teams: &[&str]) -> String {
    let mut definitions = group("notice-editors", "h:members: []");
    for team in teams {
        let exclusion = path_facet(&format!("documents/{team}/{team}-notices"), false);
        let pages = rule(
            &format!("documents/{team}"),
            &format!("/no-notices: {exclusion}"),
        );
        definitions += &format!("~/domains/content/content-domain/no-{team}: {exclusion}\n");
        definitions += &group(team, "h:members: []");
        definitions += &domain(team, &[pages, grant("editor", team)]);
    }
    definitions
}

fn notices_of(team: &str, more_facets: &str, authrole: String) -> String {
    let notices = rule(&format!("documents/{team}/{team}-notices"), more_facets);
    domain(&format!("{team}-notices"), &[notices, authrole])
}

#[test]
fn an_excluded_folder_needs_editors_if_its_like_has_them() {
    let only_drafts = "/drafts: {jcr:primaryType: h:facetrule, h:facet: 'hippo:name', h:type: String, h:value: draft}";
    let teams = ["coast", "east", "hills", "north", "south", "west"];
    let definitions = [
        teams_without_their_notices(&teams),
        notices_of("north", "", grant("editor", "notice-editors")),
        notices_of("coast", "", grant("author", "group-on-server")),
        notices_of("east", only_drafts, grant("editor", "notice-editors")),
        notices_of("west", "", grant_to_userrole("admin", "xm.content.admin")),
        domain(
            "all-of-hills",
            &[rule("documents/hills", ""), grant("editor", "on-server")],
        ),
    ];
    assert_eq!(
        reported(&definitions.concat(), "folder-without-editors"),
        [
            "/content/documents/east/east-notices",
            "/content/documents/south/south-notices"
        ]
    );
}

#[test]
fn a_folder_may_be_kept_for_administrators() {
    let two_teams = teams_without_their_notices(&["north", "south"]);
    let many_teams = teams_without_their_notices(&["east", "north", "south", "west"]);
    let for_editors = notices_of("north", "", grant("editor", "notice-editors"));
    let for_administrators = notices_of("north", "", grant("admin", "admin"));
    let partly_known = format!("~/domains/of-plugin: {{{}}}", grant("editor", "south"));
    for definitions in [
        format!("{two_teams}{for_administrators}"),
        format!("{many_teams}{for_editors}"),
        format!("{two_teams}{for_editors}{partly_known}"),
    ] {
        let names = reported(&definitions, "folder-without-editors");
        assert!(names.is_empty(), "{definitions}");
    }
}

/// A team whose editors have these userroles, and whose domain of images has these further authroles.
fn team(name: &str, userroles: &str, authroles: &[String]) -> String {
    let editors = format!("{name}-editors");
    let pages = [
        rule(&format!("documents/{name}"), ""),
        grant_to_userrole("editor", &format!("acme.{name}.editor")),
    ];
    let mut images = vec![
        rule(&format!("gallery/{name}"), ""),
        grant("editor", &editors),
    ];
    images.extend_from_slice(authroles);
    [
        group(&editors, &format!("h:userroles: [{userroles}]")),
        userrole(&format!("acme.{name}.editor")),
        domain(&format!("{name}-pages"), &pages),
        domain(&format!("{name}-images"), &images),
    ]
    .concat()
}

#[test]
fn a_group_does_not_write_in_the_domain_of_another_team() {
    let definitions = [
        team("north", "", &[grant("readonly", "south-editors")]),
        team("south", "", &[grant("readwrite", "north-editors")]),
        team("east", "acme.south.editor", &[]),
        team("west", "acme.west.editor", &[]),
        team(
            "coast",
            "",
            &[
                grant_to_userrole("author", "acme.west.editor"),
                grant("admin", "hills-editors"),
            ],
        ),
        team("hills", "xm.content.admin", &[]),
        group("north-developers", "h:userroles: [acme.south.editor]"),
        domain(
            "common",
            &[
                rule("gallery/common", ""),
                grant("readwrite", "south-editors, coast-editors"),
            ],
        ),
    ];
    assert_eq!(
        reported(&definitions.concat(), "other-teams-domain"),
        ["east-editors", "north-editors", "west-editors"]
    );
}

#[test]
fn a_central_team_may_write_for_the_others() {
    let for_studio = [grant("readwrite", "studio-editors")];
    let definitions = [
        team("studio", "", &[]),
        team("north", "", &for_studio),
        team("south", "", &for_studio),
    ];
    assert!(reported(&definitions.concat(), "other-teams-domain").is_empty());
}

#[test]
fn a_property_cannot_be_deleted_as_a_node() {
    let definitions = "\
~/domains/content/editor/h:userrole: {.meta:delete: true}
~/groups/editor: {/h:description: {.meta:delete: true}}
~/domains/of-plugin/readonly/h:groups: {.meta:delete: true}
~/domains/content/readonly: {.meta:delete: true}
~/domains/of-plugin/author: {.meta:delete: true}";
    assert_eq!(
        reported(definitions, "delete-of-property"),
        [
            "hipposys:description",
            "hipposys:groups",
            "hipposys:userrole"
        ]
    );
}

#[test]
fn sarif_keeps_the_gravest_results_that_code_scanning_accepts() {
    let members: Vec<_> = (0..25_010)
        .map(|number| format!("reader{number}"))
        .collect();
    let project = Project::with(&group(
        "readers",
        &format!("h:members: [{}]", members.join(", ")),
    ));
    project.define(
        "development",
        "z",
        "~/users/clerk: {jcr:primaryType: h:user, h:active: [true]}",
    );
    let sarif = project.run("check --format sarif").exits(1).json();
    let run = &sarif["runs"][0];
    assert_eq!(run["results"].as_array().unwrap().len(), 25_000);
    assert_eq!(run["results"][0]["level"], "error");
    let notification = &run["invocations"][0]["toolExecutionNotifications"][0];
    let message = notification["message"]["text"].as_str().unwrap();
    assert!(message.contains("left out"), "{message}");
}
