use std::collections::BTreeMap;
use std::fs;
use std::io;
use std::os::unix::fs::{MetadataExt, PermissionsExt};
use std::path::{Path, PathBuf};

use tempfile::TempDir;

use super::journal::JOURNAL;
use super::{Options, Project};
use crate::edit::{FileEdit, Text};
use crate::hcm::ModuleId;
use crate::testing::wrapped;

/// Every file with its mode and content, and every folder.
type Image = BTreeMap<PathBuf, Option<(u32, Vec<u8>)>>;

fn image(root: &Path) -> Image {
    fn visit(root: &Path, folder: &Path, image: &mut Image) {
        for path in fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
            let file = path.is_file().then(|| (path.metadata().unwrap().mode() & 0o777, fs::read(&path).unwrap()));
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
    for (path, file) in image.iter().map(|(path, file)| (folder.path().join(path), file)) {
        fs::create_dir_all(if file.is_some() { path.parent().unwrap() } else { &path }).unwrap();
        if let Some((mode, bytes)) = file {
            fs::write(&path, bytes).unwrap();
            fs::set_permissions(&path, fs::Permissions::from_mode(*mode)).unwrap();
        }
    }
    let project = Project::locate(Options { path: Some(folder.path().to_owned()), ..Options::default() }).unwrap();
    (folder, project)
}

fn group(name: &str) -> String {
    wrapped(&format!("/hippo:configuration/hippo:groups/{name}: {{jcr:primaryType: hipposys:group}}"))
}

/// A project, and an edit of it that changes one file, removes one with its folder, and makes one in a new folder.
fn scenario() -> (Image, Vec<FileEdit>) {
    let edit = |path: &str, before: Option<&str>, after: Option<&str>| {
        let [before, after] =
            [before, after].map(|name| name.map(|name| Text { text: group(name), encoding: Default::default() }));
        FileEdit { module: ModuleId(2), path: Path::new("m/hcm-config").join(path), before, after, counterpart: None }
    };
    let edits = vec![
        edit("a.yaml", Some("a"), Some("changed")),
        edit("new/deep/b.yaml", None, Some("b")),
        edit("old/c.yaml", Some("c"), None),
    ];
    let sources =
        edits.iter().filter_map(|edit| Some((edit.path.clone(), Some((0o640, edit.before.as_ref()?.bytes())))));
    let descriptor = ("m/hcm-module.yaml".into(), Some((0o644, b"{group: g, project: p, module: m}".to_vec())));
    (image(restore(&sources.chain([descriptor]).collect()).0.path()), edits)
}

fn groups(loaded: &super::Loaded) -> Vec<String> {
    loaded.snapshot.all.groups.names().map(str::to_owned).collect()
}

/// The state of the disk before each step, and after the last.
fn crash_images(start: &Image, run: impl FnOnce(&mut Project, super::write::Checkpoint<'_>)) -> Vec<Image> {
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
    let mut images = crash_images(&before, |project, checkpoint| project.write_with(&edits, checkpoint).unwrap());
    let after = images.pop().unwrap();
    assert!(images.len() > 15 && !after.contains_key(Path::new("m/hcm-config/old")) && after.len() == before.len() + 1);
    let most_written = images.last().unwrap().clone();
    let mut while_undoing = crash_images(&most_written, |project, checkpoint| {
        let journal = serde_json::from_slice(&fs::read(project.root.join(JOURNAL)).unwrap()).unwrap();
        project.roll_back(&journal, checkpoint).unwrap();
    });
    assert_eq!(while_undoing.pop().unwrap(), before);
    for (step, crashed) in images.iter().chain(&while_undoing).enumerate() {
        let strays = crashed.keys().filter(|path| !before.contains_key(*path) && !after.contains_key(*path));
        assert!(strays.into_iter().all(|path| path.extension().is_none_or(|extension| extension != "yaml")));
        let (folder, project) = restore(crashed);
        assert_eq!(groups(&project.load_before_interruption(None).unwrap()), groups_before, "step {step}");
        assert_eq!(&image(folder.path()), crashed, "a reader changes nothing");
        project.recover(&project.lock_for_writing().unwrap()).unwrap();
        assert_eq!(image(folder.path()), before, "step {step}");
    }
}

#[test]
fn a_full_disk_at_any_step_leaves_the_change_absent() {
    let (before, edits) = scenario();
    let steps = crash_images(&before, |project, checkpoint| project.write_with(&edits, checkpoint).unwrap()).len() - 1;
    for (failing, stays_full) in (0..steps).flat_map(|step| [(step, false), (step, true)]) {
        let ((folder, mut project), mut step) = (restore(&before), 0..);
        let outcome = project.write_with(&edits, &mut |_| match step.next().unwrap() {
            step if step == failing || (stays_full && step > failing) => Err(io::ErrorKind::StorageFull.into()),
            _ => Ok(()),
        });
        assert!(outcome.is_err());
        if stays_full {
            project.recover(&project.lock_for_writing().unwrap()).unwrap();
        }
        assert_eq!(image(folder.path()), before, "step {failing}");
    }
}

#[test]
fn a_file_that_an_editor_saves_during_a_write_is_kept_and_the_rest_undone() {
    let (before, edits) = scenario();
    let ((folder, mut project), mut compared) = (restore(&before), 0..);
    let last = folder.path().join(&edits[2].path);
    let error = project.write_with(&edits, &mut |step| match step == "compare" && compared.next() == Some(2) {
        true => fs::write(&last, "saved"),
        false => Ok(()),
    });
    assert!(matches!(error, Err(super::Error::ChangedMeanwhile(path)) if path == edits[2].path));
    let mut expected = before;
    expected.insert(edits[2].path.clone(), Some((0o640, b"saved".to_vec())));
    assert_eq!(image(folder.path()), expected);
}

#[test]
fn recovery_never_overwrites_a_later_edit() {
    let (before, edits) = scenario();
    let images = crash_images(&before, |project, checkpoint| project.write_with(&edits, checkpoint).unwrap());
    let (folder, project) = restore(&images[images.len() - 2]);
    fs::write(folder.path().join(&edits[0].path), "edited since").unwrap();
    let edited = image(folder.path());
    let error = project.recover(&project.lock_for_writing().unwrap()).unwrap_err();
    assert!(error.to_string().contains("a.yaml has been edited since"), "{error}");
    assert_eq!(image(folder.path()), edited);
}

#[test]
fn a_change_from_before_the_watch_began_is_reported() {
    for is_changed in [false, true] {
        let (before, edits) = scenario();
        let (_folder, mut project) = restore(&before);
        let loaded = project.load(None).unwrap();
        project.write_with(if is_changed { &edits } else { &[] }, &mut |_| Ok(())).unwrap();
        let (sender, reports) = std::sync::mpsc::channel();
        super::Watcher::new(move || _ = sender.send(())).unwrap().follow(&project, &loaded);
        assert_eq!(reports.try_recv().is_ok(), is_changed);
    }
}
