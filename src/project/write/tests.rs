//! Fails and stops a write at each of its steps, and loads the project again after changes.

use std::collections::BTreeMap;
use std::fs;
use std::io;
use std::os::unix::fs::{MetadataExt, PermissionsExt};
use std::path::{Path, PathBuf};

use tempfile::TempDir;

use super::disk::Checkpoint;
use super::journal::{JOURNAL, JOURNAL_DRAFT};
use super::transaction::Transaction;
use crate::edit::{FileContents, FileEdit};
use crate::hcm::ModuleId;
use crate::project::error::{ProjectError, Result};
use crate::project::load::{LoadedProject, Project, ProjectOptions, ProjectWatcher};
use crate::testing::wrapped;

/// Every file with its mode and content, and every folder.
type Image = BTreeMap<PathBuf, Option<(u32, Vec<u8>)>>;

fn image(root: &Path) -> Image {
    fn visit(root: &Path, folder: &Path, image: &mut Image) {
        for path in fs::read_dir(folder)
            .unwrap()
            .map(|entry| entry.unwrap().path())
        {
            let file = path.is_file().then(|| {
                (
                    path.metadata().unwrap().mode() & 0o777,
                    fs::read(&path).unwrap(),
                )
            });
            image.insert(path.strip_prefix(root).unwrap().to_owned(), file);
            path.is_dir().then(|| visit(root, &path, image));
        }
    }
    let mut image = Image::new();
    visit(root, root, &mut image);
    image
}

fn restore(image: &Image) -> (TempDir, Project) {
    let folder = TempDir::new().unwrap();
    for (path, file) in image
        .iter()
        .map(|(path, file)| (folder.path().join(path), file))
    {
        fs::create_dir_all(if file.is_some() {
            path.parent().unwrap()
        } else {
            &path
        })
        .unwrap();
        if let Some((mode, bytes)) = file {
            fs::write(&path, bytes).unwrap();
            fs::set_permissions(&path, fs::Permissions::from_mode(*mode)).unwrap();
        }
    }
    let project = Project::locate(ProjectOptions {
        path: Some(folder.path().to_owned()),
        ..ProjectOptions::default()
    })
    .unwrap();
    (folder, project)
}

fn group(name: &str) -> String {
    wrapped(&format!(
        "/hippo:configuration/hippo:groups/{name}: {{jcr:primaryType: hipposys:group}}"
    ))
}

/// A project, and an edit of it that changes one file, removes one with its folder, and makes one in a new folder.
fn scenario() -> (Image, Vec<FileEdit>) {
    let edit = |path: &str, before: Option<&str>, after: Option<&str>| {
        let [before, after] = [before, after].map(|name| {
            name.map(|name| FileContents {
                text: group(name),
                encoding: Default::default(),
            })
        });
        FileEdit {
            module: ModuleId(2),
            path: Path::new("m/hcm-config").join(path),
            before,
            after,
            counterpart: None,
        }
    };
    let edits = vec![
        edit("a.yaml", Some("a"), Some("changed")),
        edit("new/deep/b.yaml", None, Some("b")),
        edit("old/c.yaml", Some("c"), None),
    ];
    let sources = edits.iter().filter_map(|edit| {
        Some((
            edit.path.clone(),
            Some((0o640, edit.before.as_ref()?.bytes())),
        ))
    });
    let descriptor = (
        "m/hcm-module.yaml".into(),
        Some((0o644, b"{group: g, project: p, module: m}".to_vec())),
    );
    (
        image(restore(&sources.chain([descriptor]).collect()).0.path()),
        edits,
    )
}

fn write(project: &mut Project, edits: &[FileEdit], checkpoint: Checkpoint<'_>) -> Result<()> {
    project.write_with_checkpoint(project.prepare_write(edits)?, checkpoint)
}

fn groups(loaded: &LoadedProject) -> Vec<String> {
    loaded
        .snapshot
        .all
        .groups
        .names()
        .map(str::to_owned)
        .collect()
}

/// The state of the disk before each step, and after the last.
fn crash_images(start: &Image, run: impl FnOnce(&mut Project, Checkpoint<'_>)) -> Vec<Image> {
    let ((folder, mut project), mut images) = (restore(start), Vec::new());
    run(&mut project, &mut |_| {
        images.push(image(folder.path()));
        Ok(())
    });
    images.push(image(folder.path()));
    images
}

#[test]
fn a_kill_at_any_step_of_a_write_or_of_its_undoing_loses_nothing() {
    let (before, edits) = scenario();
    let groups_before = groups(&restore(&before).1.load(None).unwrap());
    let mut images = crash_images(&before, |project, checkpoint| {
        write(project, &edits, checkpoint).unwrap()
    });
    let after = images.pop().unwrap();
    assert!(
        images.len() > 15
            && !after.contains_key(Path::new("m/hcm-config/old"))
            && after.len() == before.len() + 1
    );
    let most_written = images.last().unwrap().clone();
    let mut while_undoing = crash_images(&most_written, |project, checkpoint| {
        let journal =
            serde_json::from_slice(&fs::read(project.root.join(JOURNAL)).unwrap()).unwrap();
        Transaction::new(&project.root, &journal)
            .undo(checkpoint)
            .unwrap();
    });
    assert_eq!(while_undoing.pop().unwrap(), before);
    for (step, crashed) in images.iter().chain(&while_undoing).enumerate() {
        let strays = crashed
            .keys()
            .filter(|path| !before.contains_key(*path) && !after.contains_key(*path));
        assert!(
            strays
                .into_iter()
                .all(|path| path.extension().is_none_or(|extension| extension != "yaml"))
        );
        let (folder, project) = restore(crashed);
        assert_eq!(
            groups(&project.load_as_if_recovered(None).unwrap()),
            groups_before,
            "step {step}"
        );
        assert_eq!(&image(folder.path()), crashed, "a reader changes nothing");
        project
            .recover_interrupted_write(&project.lock_for_writing().unwrap())
            .unwrap();
        assert_eq!(image(folder.path()), before, "step {step}");
    }
}

/// The edits of the scenario that are one rename each: a changed file, and a new one.
fn single_renames() -> [Vec<FileEdit>; 2] {
    let (_, edits) = scenario();
    [edits[..1].to_vec(), edits[1..2].to_vec()]
}

#[test]
fn a_kill_during_the_write_of_one_file_leaves_it_absent_and_nothing_beside_it() {
    let (before, _) = scenario();
    for edits in single_renames() {
        let mut images = crash_images(&before, |project, checkpoint| {
            write(project, &edits, checkpoint).unwrap()
        });
        let after = images.pop().unwrap();
        let (_, written) = after[&edits[0].path].as_ref().unwrap();
        assert_eq!(*written, edits[0].after.as_ref().unwrap().bytes());
        let is_expected =
            |path: &PathBuf| before.contains_key(path) || edits[0].path.starts_with(path);
        assert!(after.keys().all(is_expected));
        for crashed in &images {
            let (folder, project) = restore(crashed);
            let lock = project.lock_for_writing().unwrap();
            project.recover_interrupted_write(&lock).unwrap();
            assert_eq!(image(folder.path()), before);
        }
    }
}

#[test]
fn the_draft_and_the_staged_file_that_the_first_release_left_are_cleared_away() {
    let (before, _) = scenario();
    let draft = r#"{"version":1,"inode":1,"files":[{"path":"m/hcm-config/new/b.yaml",
        "before":null,"after":null,"ownership":null,"in_place":false}]}"#;
    let mut crashed = before.clone();
    crashed.insert(JOURNAL_DRAFT.into(), Some((0o644, draft.into())));
    let staged = "m/hcm-config/new/.xmadmin-0.tmp";
    crashed.insert(staged.into(), Some((0o644, group("b").into())));
    let (folder, project) = restore(&crashed);
    let lock = project.lock_for_writing().unwrap();
    assert!(
        project.recover_interrupted_write(&lock).unwrap().is_none(),
        "nothing is undone"
    );
    assert_eq!(image(folder.path()), before);
}

#[test]
fn a_changed_file_is_read_again_though_its_size_and_times_are_the_same() {
    let (before, edits) = scenario();
    let (folder, project) = restore(&before);
    let file = folder.path().join(&edits[0].path);
    let link = folder.path().join("link");
    fs::hard_link(&file, &link).unwrap();
    let modified = file.metadata().unwrap().modified().unwrap();
    let loaded = project.load(None).unwrap();

    fs::write(&link, group("z")).unwrap();
    let changed = fs::File::open(&link).unwrap();
    changed.set_modified(modified).unwrap();
    let names = groups(&project.load(Some(&loaded)).unwrap());
    assert!(names.contains(&"z".into()) && !names.contains(&"a".into()));
}

#[test]
fn a_full_disk_at_any_step_leaves_the_change_absent() {
    let (before, edits) = scenario();
    single_renames()
        .into_iter()
        .chain([edits])
        .for_each(|edits| fill_the_disk_at_each_step(&before, &edits));
}

fn fill_the_disk_at_each_step(before: &Image, edits: &[FileEdit]) {
    let steps = crash_images(before, |project, checkpoint| {
        write(project, edits, checkpoint).unwrap()
    })
    .len()
        - 1;
    for (failing, stays_full) in (0..steps).flat_map(|step| [(step, false), (step, true)]) {
        let ((folder, mut project), mut step) = (restore(before), 0..);
        let outcome = write(&mut project, edits, &mut |_| match step.next().unwrap() {
            step if step == failing || (stays_full && step > failing) => {
                Err(io::ErrorKind::StorageFull.into())
            }
            _ => Ok(()),
        });
        assert!(outcome.is_err());
        if stays_full {
            project
                .recover_interrupted_write(&project.lock_for_writing().unwrap())
                .unwrap();
        }
        assert_eq!(&image(folder.path()), before, "step {failing}");
    }
}

#[test]
fn a_file_that_an_editor_saves_during_a_write_is_kept_and_the_rest_undone() {
    let (before, edits) = scenario();
    for edits in [&edits[..], &edits[..1]] {
        let ((folder, mut project), mut compared) = (restore(&before), 1..);
        let last = &edits[edits.len() - 1].path;
        let error = write(&mut project, edits, &mut |step| match step == "compare"
            && compared.next() == Some(edits.len())
        {
            true => fs::write(folder.path().join(last), "saved"),
            false => Ok(()),
        });
        assert!(matches!(error, Err(ProjectError::ChangedMeanwhile(path)) if path == *last));
        let mut expected = before.clone();
        expected.insert(last.clone(), Some((0o640, b"saved".to_vec())));
        assert_eq!(image(folder.path()), expected);
    }
}

#[test]
fn recovery_never_overwrites_a_later_edit() {
    let (before, edits) = scenario();
    let images = crash_images(&before, |project, checkpoint| {
        write(project, &edits, checkpoint).unwrap()
    });
    let (folder, project) = restore(&images[images.len() - 2]);
    fs::write(folder.path().join(&edits[0].path), "edited since").unwrap();
    let edited = image(folder.path());
    let error = project
        .recover_interrupted_write(&project.lock_for_writing().unwrap())
        .unwrap_err();
    assert!(
        error.to_string().contains("a.yaml has been edited since"),
        "{error}"
    );
    assert_eq!(image(folder.path()), edited);
}

#[test]
fn a_change_from_before_the_watch_began_is_reported() {
    for is_changed in [false, true] {
        let (before, edits) = scenario();
        let (_folder, mut project) = restore(&before);
        let loaded = project.load(None).unwrap();
        write(
            &mut project,
            if is_changed { &edits } else { &[] },
            &mut |_| Ok(()),
        )
        .unwrap();
        let (sender, reports) = std::sync::mpsc::channel();
        ProjectWatcher::new(&project.root, move || _ = sender.send(()))
            .unwrap()
            .follow(&project, &loaded);
        assert_eq!(reports.try_recv().is_ok(), is_changed);
    }
}

#[test]
fn a_changed_file_of_a_dependency_is_read_again() {
    let (before, edits) = scenario();
    let (library, _) = restore(&before);
    let folder = TempDir::new().unwrap();
    fs::write(folder.path().join("own.yaml"), group("own")).unwrap();
    let project = Project::locate(ProjectOptions {
        path: Some(folder.path().to_owned()),
        with: vec![library.path().to_owned()],
        ..ProjectOptions::default()
    })
    .unwrap();
    let loaded = project.load(None).unwrap();
    assert!(groups(&loaded).contains(&"a".into()));

    fs::write(library.path().join(&edits[0].path), group("z")).unwrap();
    let names = groups(&project.load(Some(&loaded)).unwrap());
    assert!(names.contains(&"z".into()) && !names.contains(&"a".into()));
}
