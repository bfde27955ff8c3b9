//! Loads a project as git has it: one revision, or the two sides of a diff.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustc_hash::FxHashSet;

use itertools::Itertools;

use super::files::{Content, Entry, Listing, is_yaml_or_pom};
use super::git::{Findings, Index, Past, Revision, View};
use super::project::{LoadedProject, Project};
use super::walk::walk_in;
use super::{Error, Result};
use crate::hcm::DiagnosticKind;

pub struct Sides {
    pub before: LoadedProject,
    pub after: LoadedProject,
    /// The files that no revision holds, and that both sides therefore have from the disk.
    pub untracked: Vec<PathBuf>,
    /// What else may differ, though it could not be compared.
    pub caveats: Vec<String>,
}

struct Side {
    loaded: LoadedProject,
    findings: Findings,
}

/// Reads the revisions of one project, sharing all that they have in common.
struct Reader<'p> {
    project: &'p Project,
    past: Arc<Past>,
    index: Index,
}

impl Project {
    pub fn resolve_revisions(&self, revisions: &[String]) -> Result<(Revision, Option<Revision>)> {
        self.git().resolve_range(revisions)
    }

    pub(super) fn listing_of(
        &self,
        view: &Arc<View>,
        is_alike_on_disk: &dyn Fn(&Path) -> bool,
    ) -> Result<Listing> {
        let mut entries = match &self.single_file {
            Some(file) => vec![Entry {
                path: file.clone(),
                is_link: false,
                content: Content::OnDisk,
            }],
            None => walk_in(&**view, Path::new(""), is_yaml_or_pom),
        };
        view.fill(&mut entries, is_alike_on_disk)?;
        let view = Arc::clone(view);
        Ok(Listing {
            entries,
            unlisted: Box::new(move |path| view.read(path)),
            is_past: true,
        })
    }

    /// The files below some folders, as a revision has them.
    pub(super) fn files_at(
        &self,
        revision: &Revision,
        folders: &[&Path],
        wanted: fn(&Path) -> bool,
    ) -> Result<Vec<Entry>> {
        let view = Past::of(&self.root)?.at(Some(&revision.id))?;
        let mut entries = folders
            .iter()
            .flat_map(|folder| walk_in(&view, folder, wanted))
            .collect();
        let (index, changed) = (
            self.git().index()?,
            self.git().possibly_changed_since(revision)?,
        );
        view.fill(&mut entries, &|path| {
            !changed.contains(path) && !index.unwatched.contains(path)
        })
        .map(|()| entries)
    }

    /// A revision to hold the work tree against, so without what the work tree is meant to lack.
    /// `like` is any state of the same project: what the two share is not parsed again.
    pub fn load_revision(
        &self,
        revision: &Revision,
        like: &LoadedProject,
    ) -> Result<LoadedProject> {
        let reader = Reader::new(self)?;
        let (mut listing, view) = reader.listing(revision)?;
        listing
            .entries
            .retain(|entry| !reader.index.leaves_out(&entry.path));
        reader.add_ignored(&mut listing)?;
        let Side { loaded, findings } = reader.load(listing, &view, like, &revision.name)?;
        match findings
            .unread
            .keys()
            .find(|path| reader.past.top.join(path).join(".git").exists())
        {
            Some(submodule) => Err(reader.not_at_hand(submodule)),
            None => Ok(loaded),
        }
    }

    /// Without a second revision the work tree is meant, of which `current` is the loaded state.
    pub fn load_sides(
        &self,
        old: &Revision,
        new: Option<&Revision>,
        current: &LoadedProject,
    ) -> Result<Sides> {
        let reader = Reader::new(self)?;
        let after = match new {
            Some(new) => reader
                .listing(new)
                .and_then(|(it, view)| reader.load(it, &view, current, &new.name))?,
            None => reader.whole_work_tree(current)?,
        };
        let (mut listing, view) = reader.listing(old)?;
        let mut untracked = if new.is_none() {
            reader.add_ignored(&mut listing)?
        } else {
            Vec::new()
        };
        let before = reader.load(listing, &view, &after.loaded, &old.name)?;
        untracked.extend_from_slice(&before.findings.from_disk);

        let [earlier, later] = [&before, &after].map(|side| &side.findings.unread);
        if let Some(path) = earlier
            .keys()
            .chain(later.keys())
            .find(|path| earlier.get(*path) != later.get(*path))
        {
            return Err(reader.not_at_hand(path));
        }
        let left_out = earlier.keys().map(|path| {
            format!(
                "The submodule {} is not at hand; it has not changed, but any module in it is left out.",
                path.display()
            )
        });
        let caveats = left_out
            .chain(unread_build(&before.loaded, &after.loaded))
            .collect();
        Ok(Sides {
            before: before.loaded,
            after: after.loaded,
            untracked,
            caveats,
        })
    }
}

impl<'p> Reader<'p> {
    fn new(project: &'p Project) -> Result<Self> {
        Ok(Self {
            project,
            past: Past::of(&project.root)?,
            index: project.git().index()?,
        })
    }

    fn listing(&self, revision: &Revision) -> Result<(Listing, Arc<View>)> {
        let changed = self.project.git().possibly_changed_since(revision)?;
        let view = Arc::new(self.past.at(Some(&revision.id))?);
        let is_alike_on_disk =
            |path: &Path| !changed.contains(path) && !self.index.unwatched.contains(path);
        Ok((self.project.listing_of(&view, &is_alike_on_disk)?, view))
    }

    fn load(
        &self,
        listing: Listing,
        view: &View,
        like: &LoadedProject,
        name: &str,
    ) -> Result<Side> {
        let loaded = self.project.load_listing(listing, Some(like));
        Ok(Side {
            loaded: loaded.map_err(|error| Error::Other(format!("{error} (in {name})")))?,
            findings: view.take_findings()?,
        })
    }

    /// Generated sources are in no revision, and would look like an addition.
    fn add_ignored(&self, listing: &mut Listing) -> Result<Vec<PathBuf>> {
        let tracked: FxHashSet<_> = listing.entries.iter().map(|entry| &entry.path).collect();
        let mut others = self.project.work_tree().entries;
        others.retain(|entry| !tracked.contains(&entry.path));
        let ignored = self.project.git().only_ignored(&self.past.top, others)?;
        let paths = ignored.iter().map(|entry| entry.path.clone()).collect();
        listing.add(ignored);
        Ok(paths)
    }

    /// With what a sparse checkout leaves out, and the submodules that are not checked out, as HEAD has them.
    fn whole_work_tree(&self, current: &LoadedProject) -> Result<Side> {
        if self.index.left_out.is_empty() {
            return Ok(Side {
                loaded: current.clone(),
                findings: Findings::default(),
            });
        }
        let (git, mut listing) = (self.project.git(), self.project.work_tree());
        let head = git.resolve("HEAD")?;
        let could_matter =
            |path: &&PathBuf| is_yaml_or_pom(path) || self.project.root.join(path).is_dir();
        if let Some(path) = git
            .staged_since(&head)?
            .intersection(&self.index.left_out)
            .filter(could_matter)
            .min()
        {
            let path = path.display();
            return Err(Error::Other(format!(
                "{path} has a staged change and is not checked out; check it out, or commit"
            )));
        }
        let (
            Listing {
                mut entries,
                unlisted,
                ..
            },
            view,
        ) = self.listing(&head)?;
        let on_disk: FxHashSet<_> = listing.entries.iter().map(|entry| &entry.path).collect();
        let is_left_out = |path: &Path| {
            self.index.leaves_out(path)
                || view
                    .real_path(path)
                    .is_some_and(|it| self.index.leaves_out(&it))
        };
        entries.retain(|entry| !on_disk.contains(&entry.path) && is_left_out(&entry.path));
        listing.add(entries);
        let from_disk = listing.unlisted;
        listing.unlisted = Box::new(move |path| from_disk(path).or_else(|| unlisted(path)));
        let mut side = self.load(listing, &view, current, "the work tree")?;
        side.loaded.completed_from = Some(head);
        side.findings
            .unread
            .retain(|path, _| !self.past.top.join(path).join(".git").exists());
        Ok(side)
    }

    fn not_at_hand(&self, submodule: &Path) -> Error {
        let shown = submodule
            .strip_prefix(&self.past.prefix)
            .unwrap_or(submodule)
            .display();
        let cure = match self.past.top.join(submodule).join(".git").exists() {
            true => "`git fetch` in it, with --unshallow if it is shallow",
            false => "`git submodule update --init --recursive`",
        };
        Error::Other(format!(
            "the submodule {shown} may hold modules, and a commit of it is not at hand; run {cure}"
        ))
    }
}

/// What the poms change that no pin shows, and what could not be read of the old ones.
fn unread_build(before: &LoadedProject, after: &LoadedProject) -> Vec<String> {
    let (old, new) = (before.build.versions(), after.build.versions());
    let artifacts = old
        .keys()
        .chain(new.keys())
        .filter(|it| old.get(*it) != new.get(*it))
        .sorted()
        .dedup()
        .collect::<Vec<_>>();
    let moves: Vec<_> = artifacts
        .into_iter()
        .map(|artifact| match (old.get(artifact), new.get(artifact)) {
            (Some(old), Some(new)) => format!("{artifact} from {old} to {new}"),
            (None, _) => format!("{artifact} added"),
            (_, None) => format!("{artifact} removed"),
        })
        .collect();
    let is_unread = !moves.is_empty() && !old.is_empty() && after.pinned() != Some(&new);
    let upgrade = is_unread.then(|| {
        format!(
            "The poms change what no pin shows: {}. Build the wars and run `xmadmin pin`.",
            moves.join(", ")
        )
    });
    let unreadable = [before, after]
        .into_iter()
        .flat_map(|side| side.snapshot.config().setup_remarks.iter());
    let unreadable = unreadable.filter(|remark| remark.kind == DiagnosticKind::UnreadablePom);
    let unreadable = unreadable.map(|it| {
        format!(
            "{} cannot be read, so the build is known only in part.",
            it.location.file.display()
        )
    });
    upgrade
        .into_iter()
        .chain(unreadable.into_iter().sorted().dedup().collect::<Vec<_>>())
        .collect()
}
