//! Parallel writers, kills, links, modes and journals. The unit tests of `project::write` stop a write at each step.

use std::fs;
use std::os::unix::fs::{MetadataExt, PermissionsExt, symlink};
use std::process::Stdio;

use base64::Engine;
use serde_json::json;

use crate::support::{Project, Run, names, source};

const TEAM: &str = "~/groups/team:\n  jcr:primaryType: h:group\n  h:members: []";
const FILE: &str = "application/hcm-config/a.yaml";

#[test]
fn twenty_four_parallel_additions_all_land() {
    let project = Project::with(TEAM);
    let start = |index| {
        project
            .command(&format!(
                "--as admin --allow-unknown group add-member team u{index}"
            ))
            .stdout(Stdio::null())
            .spawn()
            .unwrap()
    };
    let writers: Vec<_> = (0..24).map(start).collect();
    assert!(
        writers
            .into_iter()
            .all(|mut writer| writer.wait().unwrap().success())
    );
    assert_eq!(
        project.list("~/groups/team", "members").split(' ').count(),
        24
    );
    assert_eq!(project.image().len(), Project::with(TEAM).image().len());
}

#[test]
fn a_rename_that_is_killed_mid_write_is_absent_at_the_next_start() {
    let project = Project::with(TEAM);
    for index in 0..150 {
        let authrole = "{jcr:primaryType: h:authrole, h:role: readonly, h:groups: [team]}";
        project.define(
            "application",
            &format!("d{index}"),
            &format!("~/domains/content/a{index}: {authrole}"),
        );
    }
    let before = project.image();
    let was_caught = (0..50).any(|_| {
        let mut writer = project
            .command("--as admin group rename team crew")
            .stdout(Stdio::null())
            .spawn()
            .unwrap();
        while project.read(FILE).contains("team") && writer.try_wait().unwrap().is_none() {}
        writer.kill().and_then(|()| writer.wait()).unwrap();
        project.has(".xmadmin-journal") || project.edit("group rename crew team").code != 0
    });
    assert!(was_caught);
    let half = project.image();
    assert!(
        names(&project.json("--read-only group list")).contains(&"team") && project.image() == half
    );
    project
        .run("group show team")
        .exits(0)
        .says("has been undone");
    assert!(project.image() == before);
}

/// A journal of format 1, as the first release writes it.
fn journal(path: &str, before: &str, after: &str) -> String {
    let [before, after] =
        [before, after].map(|text| base64::engine::general_purpose::STANDARD.encode(text));
    json!({"version": 1, "files": [{"path": path, "before": before, "after": after, "ownership": null, "in_place": false}]}).to_string()
}

#[test]
fn a_journal_is_obeyed_only_for_sources_and_only_if_git_does_not_track_it() {
    let project = Project::with(TEAM);
    let (text, other) = (source(TEAM), source(&TEAM.replace("team", "other")));
    project
        .write("notes.yaml", &text)
        .write("application/hcm-config/run.sh", &text)
        .write("../outside.yaml", &text);
    let outside = project.folder.path().join("outside.yaml");
    for path in [
        "notes.yaml",
        "application/hcm-config/run.sh",
        "application/hcm-config/../../../outside.yaml",
        outside.to_str().unwrap(),
    ] {
        project
            .write(".xmadmin-journal", journal(path, &other, &text))
            .refuses(2, "export")
            .says("no source of this project");
    }
    symlink(
        &outside,
        project.root.join("application/hcm-config/link.yaml"),
    )
    .unwrap();
    symlink(
        project.folder.path(),
        project.root.join("application/hcm-config/up"),
    )
    .unwrap();
    for path in [
        "application/hcm-config/link.yaml",
        "application/hcm-config/up/outside.yaml",
    ] {
        project
            .write(".xmadmin-journal", journal(path, &other, &text))
            .run("export")
            .exits(2)
            .says("no source");
        assert_eq!(fs::read_to_string(&outside).unwrap(), text);
    }
    for link in ["link.yaml", "up"] {
        fs::remove_file(project.root.join("application/hcm-config").join(link)).unwrap();
    }
    project
        .write(".xmadmin-journal", "{")
        .refuses(2, "export")
        .says("no journal");
    project
        .write(".xmadmin-journal", journal(FILE, &other, &text))
        .commit()
        .refuses(2, "export")
        .says("git tracks");
    project.git("rm -q --cached .xmadmin-journal");
    project.run("group show other").exits(0);
    assert!(
        project.read(FILE) == other
            && !project.has(".xmadmin-journal")
            && fs::read_to_string(outside).unwrap() == text
    );
}

#[test]
fn a_migration_that_was_cut_short_is_undone_with_its_edit() {
    let (project, file) = (
        Project::with(TEAM),
        "application/hcm-content/xmadmin-1.yaml",
    );
    project.write(file, "half").write(
        ".xmadmin-journal",
        journal(file, "", "half").replace("\"\"", "null"),
    );
    project.run("export").exits(0).says("has been undone");
    assert!(!project.has(file));
}

#[test]
fn mode_owner_and_links_are_kept() {
    let project = Project::with("");
    project.write("elsewhere/team.txt", source(TEAM)).define(
        "application",
        "crew",
        &TEAM.replace("team", "crew"),
    );
    let (real, link, crew) = (
        project.root.join("elsewhere/team.txt"),
        project.root.join(FILE),
        project.root.join("application/hcm-config/crew.yaml"),
    );
    symlink("../../elsewhere/team.txt", &link).unwrap();
    for file in [&real, &crew] {
        fs::set_permissions(file, fs::Permissions::from_mode(0o604)).unwrap();
        // Only root can give a file away. For anyone else the owner to keep is their own.
        drop(std::os::unix::fs::chown(file, Some(4321), Some(8765)));
    }
    let ownership = |path: &std::path::Path| {
        path.metadata()
            .map(|it| (it.mode() & 0o777, it.uid(), it.gid()))
            .unwrap()
    };
    let before = ownership(&real);
    project.edit("group add-member team admin");
    project.edit("group rename crew gang");
    assert!(link.is_symlink() && project.read("elsewhere/team.txt").contains("[admin]"));
    assert_eq!(
        [
            ownership(&real),
            ownership(&crew.with_file_name("gang.yaml"))
        ],
        [before; 2]
    );
    project.edit("group delete team");
    assert!(link.is_symlink() && project.read(FILE) == "definitions:\n  config: {}\n");
}

#[test]
fn a_read_only_file_or_checkout_is_not_written_and_says_so() {
    let project = Project::with(TEAM);
    project.define("application", "b", &TEAM.replace("team", "crew"));
    fs::set_permissions(project.root.join(FILE), fs::Permissions::from_mode(0o444)).unwrap();
    project
        .refuses(3, "--as admin group add-member team admin")
        .says("a.yaml is read-only");
    fs::set_permissions(&project.root, fs::Permissions::from_mode(0o555)).unwrap();
    project
        .refuses(3, "--as admin group add-member crew admin")
        .says("read-only");
    project
        .console("--as admin")
        .sees("Read-only: this checkout cannot be written");
    fs::set_permissions(&project.root, fs::Permissions::from_mode(0o755)).unwrap();
}

#[test]
fn a_write_that_runs_out_of_room_changes_nothing() {
    let project = Project::with(&format!(
        "{TEAM}\n  h:description: {}",
        "long ".repeat(2000)
    ));
    let before = project.image();
    let mut limited = std::process::Command::new("sh");
    limited.current_dir(&project.root).args([
        "-c",
        "ulimit -f 4; exec \"$0\" --as admin group add-member team admin",
        crate::support::PROGRAM,
    ]);
    Run::of(limited, "").exits(2).says("too large");
    assert_eq!(project.image(), before);
}

#[test]
fn a_write_through_a_link_is_undone_where_it_began() {
    let (project, text, other) = (
        Project::with(""),
        source(TEAM),
        source(&TEAM.replace("team", "other")),
    );
    project.write("../outside.yaml", &text).define(
        "application",
        "b",
        "~/groups/b: {jcr:primaryType: h:group}",
    );
    symlink("../../../outside.yaml", project.root.join(FILE)).unwrap();
    let mut written: serde_json::Value =
        serde_json::from_slice(journal(FILE, &other, &text).as_ref()).unwrap();
    written["inode"] = project.root.metadata().unwrap().ino().into();
    project
        .write(".xmadmin-journal", written.to_string())
        .run("group show other")
        .exits(0);
    assert_eq!(project.read("../outside.yaml"), other);
}

#[test]
fn an_edit_that_is_written_exits_0_though_its_report_is_not() {
    let project = Project::with(TEAM);
    let mut full = std::process::Command::new("sh");
    let script = "exec \"$0\" --as admin group add-member team admin >/dev/full";
    full.current_dir(&project.root)
        .args(["-c", script, crate::support::PROGRAM]);
    Run::of(full, "").exits(0).says("the edit is done");
    assert_eq!(project.list("~/groups/team", "members"), "admin");
}

#[test]
fn a_hangup_of_the_process_group_does_not_cut_a_commit_short() {
    use std::os::unix::process::CommandExt;
    let project = Project::with(TEAM);
    project.commit();
    // Stands in for git, and hangs up on the program's group just before the commit.
    let wrapper = "#!/bin/sh\ncase \"$*\" in *' commit '*) kill -HUP -$PPID;; esac\nPATH=${PATH#*:} exec git \"$@\"\n";
    project.write("../bin/git", wrapper);
    let bin = project.folder.path().join("bin");
    fs::set_permissions(bin.join("git"), fs::Permissions::from_mode(0o755)).unwrap();
    let mut command = project.command("--as admin --commit group rename team crew");
    command
        .env(
            "PATH",
            format!("{}:{}", bin.display(), std::env::var("PATH").unwrap()),
        )
        .process_group(0);
    command.output().unwrap();
    assert_eq!(project.git("status --porcelain").trim(), "");
    assert!(
        project
            .git("log -1 --format=%s")
            .contains("Rename group team")
    );
}
