//! A project on disk, and one loaded state of it.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::own_modules::OwnModules;
use crate::model::Snapshot;
use crate::project::address::refuse_address;
use crate::project::dependencies::{Dependencies, PulledServer};
use crate::project::discover::locate;
use crate::project::error::{Result, in_file};
use crate::project::files::{
    Disk, FileContent, FolderTree, ListedFile, Listing, Ownership, is_yaml_or_pom, read_limited,
    walk_in,
};
use crate::project::git::{Git, HeadStatus, Revision};
use crate::project::maven::{Edition, MavenBuild, Versions};
use crate::project::settings::Settings;

/// How to load a project, as the command line says it.
#[derive(Debug, Clone, Default)]
pub struct ProjectOptions {
    pub path: Option<PathBuf>,
    pub edition: Option<Edition>,
    /// Wars, jars and folders with further modules.
    pub with: Vec<PathBuf>,
    /// Modules to leave out.
    pub without: Vec<String>,
    /// This is set for making a new pin, which a damaged one must not prevent.
    pub ignores_pin: bool,
    /// The server that supplies the modules that the checkout lacks.
    pub server: Option<Arc<PulledServer>>,
}

/// Where a project is, and how to load it. It holds nothing of what the files say.
#[derive(Debug, Clone)]
pub struct Project {
    pub root: PathBuf,
    /// The name of the file in `root`, if only that one is opened.
    pub(in crate::project) single_file: Option<PathBuf>,
    pub(in crate::project) options: ProjectOptions,
    /// This process has removed these files. An undo brings them back with the owner and the mode that they had.
    pub(in crate::project) removed_files: FxHashMap<PathBuf, Ownership>,
}

/// A project as the work tree or one revision has it. It is cheap to clone.
#[derive(Debug, Clone)]
pub struct LoadedProject {
    pub snapshot: Arc<Snapshot>,
    pub settings: Arc<Settings>,
    pub edition: Edition,
    /// What decided the edition: an option, a file, or the default.
    pub edition_source: String,
    pub build: Arc<MavenBuild>,
    /// For each module, why it loads in the core or in its site.
    pub placement_reasons: Arc<[String]>,
    /// For a sparse work tree, the revision that has supplied what is not checked out.
    pub(in crate::project) completed_from: Option<Revision>,
    pub(super) dependencies: Arc<Dependencies>,
    /// This is empty without a pulled server.
    pub(in crate::project) own_modules: Arc<OwnModules>,
}

impl LoadedProject {
    /// The jar that replaces the built-in platform, if one does.
    pub fn platform_jar(&self) -> Option<&str> {
        self.dependencies.platform_jar.as_deref()
    }

    /// Whether a module of the pulled server is the project's own, though the checkout may no longer have it.
    pub(in crate::project) fn is_own_module_on_server(&self, name: &str) -> bool {
        self.own_modules.on_server.contains(name)
    }

    /// The project's own modules that the pulled server runs, and that the checkout has deleted or renamed.
    pub fn removed_modules(&self) -> Vec<&str> {
        let on_server = self.own_modules.on_server.iter().map(String::as_str);
        on_server
            .filter(|name| !self.build.own_modules.contains(*name))
            .collect()
    }

    /// What the poms named when the pin was made, if there is one.
    pub fn pinned_versions(&self) -> Option<&Versions> {
        self.dependencies.pinned_versions.as_ref()
    }
}

impl Project {
    pub fn locate(mut options: ProjectOptions) -> Result<Self> {
        for path in options.path.iter().chain(&options.with) {
            refuse_address(path)?;
        }
        let location = locate(options.path.as_deref())?;
        for path in &mut options.with {
            *path = path.canonicalize().map_err(in_file(path))?;
        }
        Ok(Self {
            root: location.root,
            single_file: location.single_file,
            options,
            removed_files: FxHashMap::default(),
        })
    }

    pub fn server(&self) -> Option<&Arc<PulledServer>> {
        self.options.server.as_ref()
    }

    /// The same project, to be loaded with the modules of another server or of none.
    pub fn with_server(&self, server: Option<Arc<PulledServer>>) -> Self {
        let mut project = self.clone();
        project.options.server = server;
        project
    }

    pub fn name(&self) -> String {
        let path = self.single_file.as_ref().unwrap_or(&self.root);
        let name = path.file_name().unwrap_or(path.as_os_str());
        name.to_string_lossy().into_owned()
    }

    /// The modules that `--without` and the settings leave out.
    pub fn left_out_modules<'a>(&'a self, loaded: &'a LoadedProject) -> Vec<&'a str> {
        let from_options = self.options.without.iter();
        let names = from_options.chain(loaded.settings.without.iter());
        names.map(String::as_str).collect()
    }

    /// The paths that `--with` and the settings name.
    pub(in crate::project) fn dependency_paths(&self, settings: &Settings) -> Vec<PathBuf> {
        let mut paths = self.options.with.clone();
        paths.extend(settings.with.iter().map(PathBuf::from));
        paths
    }

    pub(in crate::project) fn git(&self) -> Git<'_> {
        Git { folder: &self.root }
    }

    /// `None` only outside a repository and before its first commit. Any failure of git is an error.
    pub fn head_revision(&self) -> Result<Option<Revision>> {
        self.git().head()
    }

    pub fn head_status(&self) -> Result<Option<HeadStatus>> {
        self.git().head_status()
    }

    /// The files that a load looks at, in the work tree or in a revision.
    pub(in crate::project) fn list_files(&self, tree: &impl FolderTree) -> Vec<ListedFile> {
        match &self.single_file {
            Some(file) => vec![ListedFile::new(file.clone(), FileContent::OnDisk)],
            None => walk_in(tree, Path::new(""), is_yaml_or_pom),
        }
    }

    pub(in crate::project) fn list_work_tree(&self) -> Listing {
        let root = self.root.clone();
        let content_root = self.root.clone();
        Listing {
            list_content: Box::new(move |folder, search| {
                Ok(search.list(&Disk(&content_root), folder))
            }),
            files: self.list_files(&Disk(&self.root)),
            read_unlisted: Box::new(move |path| read_limited(&root.join(path)).ok()),
            is_revision: false,
        }
    }
}
