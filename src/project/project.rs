//! A project on disk, and loading it: afresh, or again after changes.

use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustc_hash::FxHashMap;

use rayon::prelude::*;

use super::archive::is_archive;
use super::assemble::{Assembly, Recipe};
use super::checkout::{Build, Checkout};
use super::dependencies::Dependencies;
use super::files::{Content, Entry, Listing, is_yaml_or_pom, read_limited};
use super::git::{Author, Git, HeadStatus, Revision};
use super::maven::Edition;
use super::ownership::Ownership;
use super::pin::{PIN, Versions, stale};
use super::settings::{SETTINGS, Settings};
use super::walk::walk;
use super::{Error, Result, at, locate};
use crate::hcm::{Config, FileText, Layout, ModuleId, SourceChange, Supply, Unloaded};
use crate::model::Snapshot;

/// How to load a project, as the command line says it.
#[derive(Debug, Clone, Default)]
pub struct ProjectOptions {
    pub path: Option<PathBuf>,
    pub edition: Option<Edition>,
    pub with: Vec<PathBuf>,
    pub without: Vec<String>,
    /// For making a new pin, which a damaged one must not prevent.
    pub unpinned: bool,
}

#[derive(Debug, Clone)]
pub struct Project {
    pub root: PathBuf,
    pub(super) single_file: Option<PathBuf>,
    options: ProjectOptions,
    /// Of the files that this process removed, so that an undo brings them back as they were.
    pub(super) removed: FxHashMap<PathBuf, Ownership>,
}

#[derive(Debug, Clone)]
pub struct LoadedProject {
    pub snapshot: Arc<Snapshot>,
    pub settings: Arc<Settings>,
    pub edition: Edition,
    /// What decided the edition.
    pub edition_source: String,
    pub build: Arc<Build>,
    /// For each module, why it loads where it does.
    pub reasons: Arc<[String]>,
    /// For a work tree: the revision that has supplied what is not checked out.
    pub(super) completed_from: Option<Revision>,
    dependencies: Arc<Dependencies>,
}

impl LoadedProject {
    /// The jar that replaces the built-in platform, if one does.
    pub fn platform_jar(&self) -> Option<&str> {
        self.dependencies.platform.as_deref()
    }

    /// What the poms named when the pin was made, if there is one.
    pub fn pinned(&self) -> Option<&Versions> {
        self.dependencies.pinned.as_ref()
    }
}

impl Project {
    pub fn locate(mut options: ProjectOptions) -> Result<Self> {
        let (root, single_file) = locate::locate(options.path.as_deref())?;
        for path in &mut options.with {
            *path = path.canonicalize().map_err(at(path))?;
        }
        Ok(Self {
            root,
            single_file,
            options,
            removed: FxHashMap::default(),
        })
    }

    pub fn name(&self) -> String {
        let path = self.single_file.as_ref().unwrap_or(&self.root);
        path.file_name()
            .unwrap_or(path.as_os_str())
            .to_string_lossy()
            .into_owned()
    }

    /// The modules that `--without` and the settings leave out.
    pub fn left_out<'a>(&'a self, loaded: &'a LoadedProject) -> Vec<&'a str> {
        self.options
            .without
            .iter()
            .chain(loaded.settings.without.iter())
            .map(String::as_str)
            .collect()
    }

    pub fn head_status(&self) -> Result<Option<HeadStatus>> {
        self.git().head_status()
    }

    pub(super) fn git(&self) -> Git<'_> {
        Git { folder: &self.root }
    }

    pub(super) fn work_tree(&self) -> Listing {
        let entries = match &self.single_file {
            Some(file) => vec![Entry {
                path: file.clone(),
                is_link: false,
                content: Content::OnDisk,
            }],
            None => walk(&self.root, is_yaml_or_pom),
        };
        let root = self.root.clone();
        let unlisted = Box::new(move |path: &Path| read_limited(&root.join(path)).ok());
        Listing {
            entries,
            unlisted,
            is_past: false,
        }
    }

    /// Reads every file, and parses those that differ from `previous`. If none does, the snapshot is the very same.
    ///
    /// It compares bytes, since a file can change and keep its size and its times.
    pub fn load(&self, previous: Option<&LoadedProject>) -> Result<LoadedProject> {
        self.load_listing(self.work_tree(), previous)
    }

    /// `None` only outside a repository and before its first commit. Any failure of git is an error.
    pub fn head_revision(&self) -> Result<Option<Revision>> {
        self.git().head()
    }

    // REMOVE: with_commit
    pub fn check_committable(&self, files: &[&Path]) -> Result<()> {
        self.git().check_committable(files)
    }

    // REMOVE: with_commit
    pub fn commit(&self, files: &[&Path], author: &Author, message: &str) -> Result<()> {
        self.git().commit(files, author, message)
    }

    /// One of the files that xmadmin keeps in a project's root.
    fn own_file(&self, entries: &[Entry], name: &str) -> Result<Option<Vec<u8>>> {
        let file = entries
            .iter()
            .find(|entry| entry.path.as_os_str() == name && self.single_file.is_none());
        file.map(|file| {
            file.read(&self.root)
                .map_err(|reason| at(&file.path)(io::Error::other(reason)))
        })
        .transpose()
    }

    pub(super) fn with_paths(&self, settings: &Settings) -> Vec<PathBuf> {
        self.options
            .with
            .iter()
            .cloned()
            .chain(settings.with.iter().map(PathBuf::from))
            .collect()
    }

    fn dependencies(
        &self,
        entries: &[Entry],
        settings: &Settings,
        previous: Option<&LoadedProject>,
    ) -> Result<Arc<Dependencies>> {
        let pin = if self.options.unpinned {
            None
        } else {
            self.own_file(entries, PIN)?
        };
        let mut with = self.with_paths(settings);
        // A pin stands in for wars that are not built here.
        with.retain(|path| pin.is_none() || !is_archive(path) || self.root.join(path).exists());
        if let Some(previous) =
            previous.filter(|previous| previous.dependencies.were_read_from(&with, pin.as_deref()))
        {
            return Ok(Arc::clone(&previous.dependencies));
        }
        let is_absent =
            |path: &&String| with.contains(&path.into()) && !self.root.join(path).exists();
        if let Some(absent) = settings.with.iter().find(is_absent) {
            return Err(settings.fault(
                "with",
                absent,
                format!("{absent} is not there; has it been built?"),
            ));
        }
        Dependencies::read(&self.root, with, pin).map(Arc::new)
    }

    /// With what decided it.
    fn edition(&self, settings: &Settings, build: &Build, default: Edition) -> (Edition, String) {
        let stated = self
            .options
            .edition
            .map(|it| (it, "--edition"))
            .or(settings.edition.map(|it| (it, SETTINGS)));
        let detected = || {
            build
                .release
                .as_ref()
                .map(|it| (it.edition, it.location.file.display().to_string()))
        };
        let stated = stated.map(|(edition, source)| (edition, source.to_owned()));
        stated
            .or_else(detected)
            .unwrap_or_else(|| (default, "default".to_owned()))
    }

    pub(super) fn load_listing(
        &self,
        listing: Listing,
        previous: Option<&LoadedProject>,
    ) -> Result<LoadedProject> {
        let settings = self
            .own_file(&listing.entries, SETTINGS)?
            .map(|bytes| Settings::parse(&bytes))
            .transpose()?;
        let (settings, is_past) = (settings.unwrap_or_default(), listing.is_past);
        let dependencies = self.dependencies(&listing.entries, &settings, previous)?;
        let mut checkout = match self.single_file {
            Some(_) => Checkout::of_single_file(listing.entries),
            None => Checkout::survey(&self.root, listing, &settings, &dependencies.sites)?,
        };
        let build = std::mem::take(&mut checkout.build);
        checkout.remarks.extend(
            dependencies
                .pinned
                .iter()
                .flat_map(|it| stale(Path::new(PIN), it, &build.versions())),
        );
        // Before there was a project, there was the platform that it would have.
        let to_come = previous
            .filter(|_| is_past && checkout.modules.is_empty())
            .map(|later| later.edition);
        let (edition, edition_source) =
            self.edition(&settings, &build, to_come.unwrap_or(Edition::Enterprise));
        let recipe = Recipe {
            root: &self.root,
            single_file: self.single_file.is_some(),
            edition,
            settings: &settings,
            without: &self.options.without,
            lenient: is_past || self.options.unpinned,
            dependencies: &dependencies,
        };
        let Assembly {
            modules,
            reasons,
            files,
            remarks,
            types,
            complete,
        } = recipe.assemble(checkout)?;
        let supply = Supply {
            unloaded: unloaded(&build, edition, &dependencies),
            types,
            ..Supply::default()
        };
        let files: Vec<_> = files
            .into_iter()
            .map(|(module, entry)| Fetch { module, entry })
            .collect();
        let comparable = previous.filter(|previous| {
            let config = previous.snapshot.config();
            *config.modules == modules
                && *config.setup_remarks == remarks
                && *config.supply == supply
                && *previous.settings == settings
        });
        let snapshot = match comparable {
            Some(previous) => self.update(previous, &files),
            None => {
                let config = Config::empty(modules, remarks, complete).with_supply(supply);
                Arc::new(Snapshot::new(
                    config.with_files(&files, |file| file.read(&self.root)),
                ))
            }
        };
        let config = snapshot.config();
        let has_security = || {
            config
                .sources()
                .any(|it| it.bears_on_security && config.module_of(it.id).is_writable())
        };
        if previous.is_none()
            && config
                .modules
                .last()
                .is_some_and(|it| it.layout == Layout::LooseFolder)
            && !has_security()
        {
            return Err(Error::NoConfiguration(self.root.clone()));
        }
        Ok(LoadedProject {
            snapshot,
            settings: Arc::new(settings),
            edition,
            edition_source,
            build: Arc::new(build),
            reasons: reasons.into(),
            completed_from: None,
            dependencies,
        })
    }

    fn update(&self, previous: &LoadedProject, files: &[Fetch]) -> Arc<Snapshot> {
        let sources = previous.snapshot.config().sources();
        let mut old: FxHashMap<_, _> = sources
            .map(|it| ((it.id.module(), it.path.as_os_str()), it))
            .collect();
        let pairs: Vec<_> = files
            .iter()
            .map(|file| {
                (
                    file,
                    old.remove(&(file.module, file.entry.path.as_os_str())),
                )
            })
            .collect();
        let mut changes = pairs
            .par_iter()
            .flat_map_iter(|&(file, source)| {
                let Some(source) = source else {
                    return Some(SourceChange::Add(file.read(&self.root)));
                };
                let is_same_kind =
                    source.must_stay == file.entry.is_link || self.single_file.is_some();
                if is_same_kind && file.entry.bytes().is_some_and(|bytes| source.holds(bytes)) {
                    return None;
                }
                let text = file.read(&self.root);
                let is_same =
                    is_same_kind && text.bytes.as_ref().is_ok_and(|bytes| source.holds(bytes));
                (!is_same).then_some(SourceChange::Replace(source.id, text))
            })
            .collect::<Vec<_>>();
        changes.extend(
            old.into_values()
                .map(|source| SourceChange::Remove(source.id)),
        );
        if changes.is_empty() {
            Arc::clone(&previous.snapshot)
        } else {
            Arc::new(previous.snapshot.with_changes(changes))
        }
    }
}

fn unloaded(build: &Build, edition: Edition, dependencies: &Dependencies) -> Unloaded {
    match &build.release {
        _ if dependencies.are_whole => Unloaded::Nothing,
        _ if !build.plugins.is_empty() => Unloaded::Plugins,
        Some(_) if edition == Edition::Community => Unloaded::Nothing,
        Some(_) => Unloaded::Plugins,
        None => Unloaded::Unknown,
    }
}

struct Fetch {
    module: ModuleId,
    entry: Entry,
}

impl Fetch {
    fn read(&self, root: &Path) -> FileText {
        let bytes = self.entry.read(root);
        FileText {
            module: self.module,
            path: self.entry.path.clone(),
            is_link: self.entry.is_link,
            bytes,
        }
    }
}
