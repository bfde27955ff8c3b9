//! `diff` in checkouts that are not git's simplest case.

use std::os::unix::fs::symlink;

use serde_json::json;

use crate::support::{DEMO_SOURCES, Project, names, source};

const SAME: &str = "The security configuration is the same";
const LOCAL: &str = "-c protocol.file.allow=always";

fn admins(members: &str) -> String {
    format!("~/groups/cms-admin: {{h:members: {{operation: add, value: [{members}]}}}}")
}

#[track_caller]
fn gainers(project: &Project, revisions: &str) -> String {
    let diff = project
        .run(&format!("diff {revisions} --exit-code --format json"))
        .exits(1)
        .json();
    assert!(
        diff["access"]
            .as_array()
            .unwrap()
            .iter()
            .all(|change| change["lost"] == json!([])),
        "{diff}"
    );
    names(&diff["access"]).join(" ")
}

fn beside(project: &Project, name: &str) -> Project {
    Project {
        folder: tempfile::TempDir::new().unwrap(),
        root: project.root.with_file_name(name),
    }
}

fn cloned(project: &Project, options: &str) -> Project {
    project.git(&format!(
        "{LOCAL} clone -q {options} 'file://{}' ../clone",
        project.root.display()
    ));
    beside(project, "clone")
}

/// The demo with a module in the submodule `shared`, and that submodule.
fn with_submodule() -> (Project, Project) {
    let project = Project::demo();
    let upstream = beside(&project, "upstream");
    upstream
        .write(
            "hcm-module.yaml",
            "{group: {name: zz}, project: p, module: shared}",
        )
        .define(".", "a", &admins(""));
    upstream.commit();
    project.commit().git(&format!(
        "{LOCAL} submodule add -q '{}' shared",
        upstream.root.display()
    ));
    let submodule = beside(project.commit(), "acme/shared");
    (project, submodule)
}

#[test]
fn a_module_in_a_submodule_is_read_on_both_sides() {
    let (project, submodule) = with_submodule();
    project.run("diff --exit-code").exits(0).says(SAME);
    submodule.define(".", "a", &admins("auditor"));
    assert_eq!(gainers(&project, ""), "auditor");
    submodule.commit();
    project.commit();
    for revisions in ["HEAD~1", "HEAD~1 HEAD", "HEAD~1...HEAD", "HEAD~2 HEAD"] {
        assert_eq!(gainers(&project, revisions), "auditor", "{revisions}");
    }
    assert_eq!(
        project.json("history user auditor --since HEAD~1")[0]["access"][0]["name"],
        "auditor"
    );
    submodule.write(".gitignore", "made.yaml").define(
        ".",
        "made",
        "~/groups/made: {jcr:primaryType: h:group}",
    );
    project
        .run("diff --exit-code")
        .exits(0)
        .says("shared/hcm-config/made.yaml");
    project.git("rm -q -f shared");
    assert_eq!(
        project.commit().json("diff HEAD~1 HEAD")["access"][0]["name"],
        "auditor"
    );
}

#[test]
fn a_submodule_that_is_not_at_hand_is_named_with_the_cure() {
    let (project, submodule) = with_submodule();
    submodule.define(".", "a", &admins("auditor")).commit();
    let clone = cloned(project.commit(), "");
    for revisions in ["HEAD~1", "HEAD~1 HEAD", "HEAD~2 HEAD"] {
        clone
            .run(&format!("diff {revisions}"))
            .exits(2)
            .says("submodule shared")
            .says("git submodule update --init");
    }
    clone
        .run("diff --exit-code")
        .exits(0)
        .says("shared is not in this clone")
        .never_says(SAME);
    clone
        .run("diff --format markdown")
        .says("shared is not in this clone")
        .never_says(SAME);
    assert_eq!(clone.json("diff")["caveats"].as_array().unwrap().len(), 1);
    clone
        .run("history --limit 1")
        .exits(0)
        .says("changes the submodule shared");
    clone.git(&format!("{LOCAL} submodule update -q --init --remote"));
    clone
        .run("diff HEAD~1 HEAD")
        .exits(2)
        .says("`git fetch` in it");
}

fn encrypt(project: &Project, pattern: &str) {
    project.git("config filter.vault.clean base64");
    project.git("config filter.vault.smudge 'base64 -d'");
    project
        .write(".gitattributes", format!("{pattern} filter=vault\n"))
        .git("add --renormalize .");
    project.commit();
}

#[test]
fn a_file_behind_a_filter_is_read_as_a_checkout_has_it() {
    let project = Project::demo();
    encrypt(project.commit(), "**/users/*.yaml");
    assert!(
        !project
            .git(&format!("show HEAD:{DEMO_SOURCES}/users/partner.yaml"))
            .contains("definitions")
    );
    let expected = project.json("--as admin user grant partner xm.report.user")["access"].take();
    for revisions in ["HEAD", "HEAD~1 HEAD", "HEAD~2 HEAD"] {
        assert_eq!(
            project.json(&format!("diff {revisions}"))["access"],
            expected,
            "{revisions}"
        );
        if revisions == "HEAD" {
            project.commit();
        }
    }
    assert_eq!(project.json("history --limit 1")[0]["access"], expected);

    let locked = cloned(&project, "");
    for revisions in ["", "HEAD~1 HEAD"] {
        locked
            .run(&format!("diff {revisions}"))
            .exits(2)
            .says("users/partner.yaml")
            .says("git-crypt");
    }
    locked
        .run("history")
        .exits(0)
        .says("does not load")
        .says("git-crypt");
    project.git("config filter.vault.smudge false");
    project.git("config filter.vault.required true");
    project
        .run("diff HEAD~1")
        .exits(2)
        .says("users/partner.yaml")
        .says("its git filter fails");
}

#[test]
fn what_a_sparse_checkout_leaves_out_is_not_removed() {
    let project = Project::demo();
    project.commit().edit("user grant developer xm.form.user");
    project.edit("user revoke developer xm.form.user");
    project.edit("user create tester --module development --userrole xm.report.user");
    project
        .commit()
        .git("sparse-checkout set --sparse-index repository-data/application site");
    assert!(!project.has("repository-data/development"));
    project.run("diff --exit-code").exits(0).says(SAME);
    assert_eq!(gainers(&project, "HEAD~1"), "tester");
    project
        .edit("user grant partner xm.report.user")
        .never_says("tester");
    assert_eq!(gainers(&project, ""), "partner");
}

#[test]
fn a_migration_outside_a_sparse_checkout_is_read_too() {
    let project = Project::demo();
    project
        .commit()
        .edit("group remove-member support helpdesk --migrate");
    let expected = project.commit().json("diff HEAD~1");
    project.git("sparse-checkout set --no-cone /* !hcm-content");
    assert!(!project.has("repository-data/application/src/main/resources/hcm-content"));
    project.run("diff --exit-code").exits(0).says(SAME);
    assert_eq!(
        project.json("diff HEAD~1")["migration"],
        expected["migration"]
    );
    assert_ne!(expected["migration"]["added"], json!([]));
}

#[test]
fn a_shallow_clone_says_how_to_get_what_it_lacks() {
    let project = Project::demo();
    project.commit().git("checkout -q -b topic");
    project.edit("user grant partner xm.report.user");
    let clone = cloned(project.commit(), "--depth 1 --no-single-branch");
    clone
        .run("diff origin/main...HEAD")
        .exits(2)
        .says("no common ancestor")
        .says("git fetch --unshallow");
    clone
        .run("diff HEAD~1")
        .exits(2)
        .says("git fetch --unshallow");
    assert_eq!(gainers(&clone, "origin/main HEAD"), "partner");
    clone
        .run("history")
        .exits(0)
        .says("shallow clone ends here")
        .never_says("gains");
    project.git("checkout -q --orphan other");
    project
        .commit()
        .run("diff main...other")
        .exits(2)
        .says("no common ancestor")
        .never_says("shallow");
}

#[test]
fn any_source_of_either_side_that_does_not_load_stops_the_diff() {
    let file = format!("{DEMO_SOURCES}/other.yaml");
    let pointer = b"version https://example.org/spec/v1\noid sha256:00\nsize 12\n";
    let unclosed = source("/hippo:namespaces/a: {label: [");
    for bytes in [&b"\0GITCRYPT\0\xff/\xfe"[..], pointer, unclosed.as_bytes()] {
        let project = Project::demo();
        project
            .commit()
            .write(&file, bytes)
            .run("diff")
            .exits(2)
            .says("other.yaml");
        project
            .commit()
            .write(&file, source("/a: {}"))
            .run("diff")
            .exits(2)
            .says("other.yaml")
            .says("(in HEAD)");
        project
            .commit()
            .run("diff HEAD~2 HEAD~1")
            .exits(2)
            .says("(in HEAD~1)");
    }
}

#[test]
fn links_are_followed_in_a_revision_as_on_disk() {
    let project = Project::empty();
    project.module("cms/application", "").define(
        "cms/application",
        "a",
        "~/groups/g: {jcr:primaryType: h:group}",
    );
    project.write("common/b.yaml", source(&admins(""))).write(
        "../outside/c.yaml",
        source("~/groups/c: {jcr:primaryType: h:group}"),
    );
    for (target, link) in [
        ("../../../common", "common"),
        (".", "loop"),
        ("nowhere", "gone.yaml"),
    ] {
        symlink(
            target,
            project.root.join("cms/application/hcm-config").join(link),
        )
        .unwrap();
    }
    project
        .commit()
        .run("-C cms diff --exit-code")
        .exits(0)
        .says(SAME);
    project.write("common/b.yaml", source(&admins("author")));
    assert_eq!(gainers(&project, "-C cms"), "author");
    assert_eq!(gainers(project.commit(), "-C cms HEAD~1 HEAD"), "author");
    assert_eq!(
        project.json("-C cms history --limit 1")[0]["access"][0]["name"],
        "author"
    );
    symlink(
        "../../../../outside",
        project.root.join("cms/application/hcm-config/outside"),
    )
    .unwrap();
    project
        .commit()
        .run("-C cms diff --exit-code")
        .exits(0)
        .says("outside/c.yaml")
        .never_says(SAME);
}
