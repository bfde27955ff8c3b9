//! Loads one revision of a project, or the two sides of a diff.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::caveats::{caveats_about_build, unchanged_missing_submodule, uncompared_submodules};
use super::generated::IncompleteSide;
use crate::project::error::{ProjectError, Result};
use crate::project::files::{ListedFile, Listing, is_yaml_or_pom, walk_in};
use crate::project::generated::missing_generated_sources;
use crate::project::git::{GitIndex, Revision, RevisionReader, RevisionTree, TreeReport};
use crate::project::load::{LoadedProject, Project};

pub struct DiffSides {
    pub before: LoadedProject,
    pub after: LoadedProject,
    /// The files that no revision holds, and that both sides therefore have from the disk.
    pub untracked: Vec<PathBuf>,
    /// What else may differ, though it could not be compared.
    pub caveats: Vec<String>,
}

impl Project {
    /// The old and the new side of a diff, spelled as for git. Without a new side, the work tree is meant.
    pub fn resolve_revisions(&self, revisions: &[String]) -> Result<(Revision, Option<Revision>)> {
        self.git().resolve_range(revisions)
    }

    /// Loads a revision to compare the work tree with, so without what a sparse checkout leaves out.
    /// `similar` is any state of the same project. What the two share is not parsed again.
    pub fn load_revision(
        &self,
        revision: &Revision,
        similar: &LoadedProject,
    ) -> Result<LoadedProject> {
        let loader = RevisionLoader::new(self)?;
        let mut listed = loader.list(revision)?;
        let files = &mut listed.listing.files;
        files.retain(|file| !loader.index.leaves_out(&file.path));
        let list_content = listed.listing.take_list_content();
        let index = Arc::clone(&loader.index);
        listed.listing.list_content = Box::new(move |folder, search| {
            let mut files = list_content(folder, search)?;
            files.retain(|file| !index.leaves_out(&file.path));
            Ok(files)
        });
        loader.add_ignored_files(&mut listed.listing)?;
        let side = loader.load(listed, similar, &revision.name)?;
        for submodule in side.report.missing_submodules.keys() {
            if loader.reader.is_checked_out(submodule) {
                return Err(loader.missing_submodule(submodule));
            }
        }
        Ok(side.loaded)
    }

    /// Without a `new` revision the work tree is meant, of which `current` is the loaded state.
    pub fn load_diff_sides(
        &self,
        old: &Revision,
        new: Option<&Revision>,
        current: &LoadedProject,
    ) -> Result<DiffSides> {
        let loader = RevisionLoader::new(self)?;
        let after = match new {
            Some(new) => loader.load(loader.list(new)?, current, &new.name)?,
            None => loader.load_whole_work_tree(current)?,
        };
        let mut listed = loader.list(old)?;
        let mut untracked = Vec::new();
        if new.is_none() {
            untracked = loader.add_ignored_files(&mut listed.listing)?;
        }
        let before = loader.load(listed, &after.loaded, &old.name)?;
        untracked.extend_from_slice(&before.report.files_from_disk);

        if let Some(submodule) = uncompared_submodules(&before.report, &after.report).first() {
            return Err(loader.missing_submodule(submodule));
        }
        let mut caveats = Vec::new();
        for submodule in before.report.missing_submodules.keys() {
            caveats.push(unchanged_missing_submodule(submodule));
        }
        caveats.extend(caveats_about_build(&before.loaded, &after.loaded));

        let old_side = self.incomplete_side(before.loaded, Some(old))?;
        let new_side = self.incomplete_side(after.loaded, new)?;
        let mut about_generated = BTreeSet::new();
        let before = old_side.completed_from(&new_side, &mut about_generated);
        let after = new_side.completed_from(&old_side, &mut about_generated);
        caveats.extend(about_generated);
        Ok(DiffSides {
            before,
            after,
            untracked,
            caveats,
        })
    }

    fn incomplete_side(
        &self,
        loaded: LoadedProject,
        revision: Option<&Revision>,
    ) -> Result<IncompleteSide> {
        let files = self.file_reader(revision)?;
        let missing = missing_generated_sources(&files, loaded.snapshot.config());
        Ok(IncompleteSide { loaded, missing })
    }

    /// The files below some folders, as a revision has them.
    pub(in crate::project) fn files_at(
        &self,
        revision: &Revision,
        folders: &[PathBuf],
        is_wanted: fn(&Path) -> bool,
    ) -> Result<Vec<ListedFile>> {
        let loader = RevisionLoader::new(self)?;
        let tree = RevisionTree::new(&loader.reader, Some(&revision.id))?;
        let mut files = Vec::new();
        for folder in folders {
            files.extend(walk_in(&tree, folder, is_wanted));
        }
        tree.with_contents(files, &loader.same_on_disk(revision)?)
    }

    /// Lists a revision. The files for which `is_same_on_disk` holds will be read from the disk.
    pub(super) fn list_revision(
        &self,
        tree: &Arc<RevisionTree>,
        is_same_on_disk: &dyn Fn(&Path) -> bool,
    ) -> Result<Listing> {
        let files = tree.with_contents(self.list_files(&**tree), is_same_on_disk)?;
        let content_tree = Arc::clone(tree);
        let tree = Arc::clone(tree);
        Ok(Listing {
            files,
            list_content: Box::new(move |folder, search| {
                content_tree.with_contents(search.list(&*content_tree, folder), &|_| false)
            }),
            read_unlisted: Box::new(move |path| tree.read(path)),
            is_revision: true,
        })
    }
}

struct ListedRevision {
    listing: Listing,
    tree: Arc<RevisionTree>,
}

struct LoadedSide {
    loaded: LoadedProject,
    report: TreeReport,
}

/// Loads revisions of one project with an eye on its work tree.
struct RevisionLoader<'p> {
    project: &'p Project,
    reader: Arc<RevisionReader>,
    index: Arc<GitIndex>,
}

impl<'p> RevisionLoader<'p> {
    fn new(project: &'p Project) -> Result<Self> {
        Ok(Self {
            project,
            reader: RevisionReader::open(&project.root)?,
            index: Arc::new(project.git().index()?),
        })
    }

    /// Returns a test for whether the work tree is known to have a file as the revision has it.
    fn same_on_disk(&self, revision: &Revision) -> Result<impl Fn(&Path) -> bool> {
        let changed = self.project.git().possibly_changed_since(revision)?;
        Ok(move |path: &Path| !changed.contains(path) && !self.index.unwatched.contains(path))
    }

    fn list(&self, revision: &Revision) -> Result<ListedRevision> {
        let is_same_on_disk = self.same_on_disk(revision)?;
        let tree = Arc::new(RevisionTree::new(&self.reader, Some(&revision.id))?);
        let listing = self.project.list_revision(&tree, &is_same_on_disk)?;
        Ok(ListedRevision { listing, tree })
    }

    /// `name` is what an error calls this side.
    fn load(
        &self,
        listed: ListedRevision,
        similar: &LoadedProject,
        name: &str,
    ) -> Result<LoadedSide> {
        let loaded = self.project.load_listing(listed.listing, Some(similar));
        Ok(LoadedSide {
            loaded: loaded.map_err(|error| ProjectError::Other(format!("{error} (in {name})")))?,
            report: listed.tree.take_report()?,
        })
    }

    /// Generated sources are in no revision, and would look like an addition. Returns the paths that it added.
    fn add_ignored_files(&self, listing: &mut Listing) -> Result<Vec<PathBuf>> {
        let in_revision = paths_of(listing);
        let mut others = self.project.list_work_tree().files;
        others.retain(|file| !in_revision.contains(&*file.path));
        let ignored = self.project.git().only_ignored(&self.reader.top, others)?;
        let paths = ignored.iter().map(|file| file.path.clone()).collect();
        listing.add(ignored);
        Ok(paths)
    }

    /// Takes from HEAD what a sparse checkout leaves out, and the submodules that are not checked out.
    fn load_whole_work_tree(&self, current: &LoadedProject) -> Result<LoadedSide> {
        if self.index.left_out.is_empty() {
            return Ok(LoadedSide {
                loaded: current.clone(),
                report: TreeReport::default(),
            });
        }
        let head = self.project.git().resolve("HEAD")?;
        self.refuse_hidden_staged_changes(&head)?;

        let ListedRevision {
            listing: mut in_head,
            tree,
        } = self.list(&head)?;
        let mut listing = self.project.list_work_tree();
        let on_disk = paths_of(&listing);
        let is_left_out = |path: &Path| {
            let leads_out = |real: PathBuf| self.index.leaves_out(&real);
            self.index.leaves_out(path) || tree.real_path(path).is_some_and(leads_out)
        };
        let files = &mut in_head.files;
        files.retain(|file| !on_disk.contains(&*file.path) && is_left_out(&file.path));
        listing.add(in_head.files);
        let read_disk = listing.read_unlisted;
        let read_head = in_head.read_unlisted;
        listing.read_unlisted = Box::new(move |path| read_disk(path).or_else(|| read_head(path)));
        let content_on_disk = listing.list_content;
        let content_in_head = in_head.list_content;
        let index = Arc::clone(&self.index);
        listing.list_content = Box::new(move |folder, search| {
            let mut files = content_in_head(folder, search)?;
            files.retain(|file| index.leaves_out(&file.path));
            files.extend(content_on_disk(folder, search)?);
            Ok(files)
        });

        let mut side = self.load(ListedRevision { listing, tree }, current, "the work tree")?;
        side.loaded.completed_from = Some(head);
        // A submodule that is checked out was read from the disk, whatever commit HEAD names for it.
        let missing = &mut side.report.missing_submodules;
        missing.retain(|path, _| !self.reader.is_checked_out(path));
        Ok(side)
    }

    /// A change that is staged and not checked out is neither in HEAD nor on the disk, so no side would show it.
    fn refuse_hidden_staged_changes(&self, head: &Revision) -> Result<()> {
        let staged = self.project.git().staged_since(head)?;
        let hidden = staged
            .intersection(&self.index.left_out)
            .filter(|path| is_yaml_or_pom(path) || self.project.root.join(path).is_dir());
        match hidden.min() {
            Some(path) => Err(ProjectError::Other(format!(
                "{} has a staged change and is not checked out; check it out, or commit",
                path.display()
            ))),
            None => Ok(()),
        }
    }

    fn missing_submodule(&self, submodule: &Path) -> ProjectError {
        let in_project = submodule.strip_prefix(&self.reader.project_path);
        let shown = in_project.unwrap_or(submodule).display();
        let command = if self.reader.is_checked_out(submodule) {
            "`git fetch` in it, with --unshallow if it is shallow"
        } else {
            "`git submodule update --init --recursive`"
        };
        ProjectError::Other(format!(
            "the submodule {shown} may have modules, and its commit is not in this clone; run {command}"
        ))
    }
}

fn paths_of(listing: &Listing) -> FxHashSet<&Path> {
    listing.files.iter().map(|file| &*file.path).collect()
}
