//! Combines the modules that `--with` names with those of a pulled server and of the pin, in that order of rank.

use std::collections::BTreeSet;
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::archive::is_archive;
use super::libraries::{Libraries, library_files};
use super::pin::Pin;
use super::platform::platform_jar_among;
use super::pulled_server::PulledServer;
use crate::hcm::{Descriptor, LoadDiagnostic, Provenance, Site};
use crate::project::discover::{DiscoveredModule, ModulePlacement};
use crate::project::error::Result;
use crate::project::files::FileContent;
use crate::project::maven::Versions;

#[derive(Debug)]
pub struct Dependencies {
    /// A war takes long to read, so the dependencies are kept for as long as these stay the same.
    pub inputs: DependencyInputs,
    pub modules: Vec<DiscoveredModule>,
    /// The folders of the modules that `--with` names. One that lies in the project is read-only.
    pub given_folders: Vec<PathBuf>,
    /// The names of the modules that `--with` or the pin has, and that so are known to be dependencies.
    pub named_modules: BTreeSet<String>,
    /// The sites whose wars were read.
    pub sites: Vec<Site>,
    pub diagnostics: Vec<LoadDiagnostic>,
    /// What the poms named when the pin was made, if there is one.
    pub pinned_versions: Option<Versions>,
    /// The jar or folder that replaces the built-in platform.
    pub platform_jar: Option<String>,
    /// Whether they are all that a server has besides the project.
    pub are_complete: bool,
}

impl Dependencies {
    pub fn read(root: &Path, inputs: DependencyInputs) -> Result<Self> {
        let mut libraries = Libraries::read(root, &inputs.paths)?;
        let given = libraries.modules.iter();
        let given_folders = given.map(|module| module.folder.clone()).collect();

        let pin = inputs.pin.clone().map(Pin::parse).transpose()?;
        let pinned = pin.iter().flat_map(|pin| &pin.libraries.modules);
        let named = libraries.modules.iter().chain(pinned);
        let named_modules = named.map(|module| module.name().to_owned()).collect();

        if let Some(server) = &inputs.server {
            let mut on_server = server.libraries.clone();
            // The CMS's war is the whole core of the next release.
            if libraries.has_cms_war {
                (on_server.modules).retain(|module| module.placement != ModulePlacement::Core);
            }
            libraries.add_missing_from(on_server);
        }
        let mut pinned_versions = None;
        if let Some(mut pin) = pin {
            // The pin may add a plugin that the server has yet to get, but no part of another platform.
            if inputs.server.is_some() {
                pin.libraries
                    .modules
                    .retain(|module| !is_of_platform(module));
            }
            libraries.add_missing_from(pin.libraries);
            pinned_versions = Some(pin.versions);
        }

        let platform_jar = platform_jar_among(&libraries.modules);
        for module in &mut libraries.modules {
            module.label = module.name().to_owned();
            if is_of_platform(module) && platform_jar.is_some() {
                module.provenance = Provenance::Platform;
            }
        }
        Ok(Self {
            inputs,
            modules: libraries.modules,
            given_folders,
            named_modules,
            sites: libraries.sites,
            diagnostics: libraries.diagnostics,
            pinned_versions,
            are_complete: libraries.has_cms_war || platform_jar.is_some(),
            platform_jar,
        })
    }

    /// Whether a pulled server runs a module of this name.
    pub fn is_on_server(&self, module: &str) -> bool {
        let server = self.inputs.server.as_ref();
        server.is_some_and(|server| server.module_named(module).is_some())
    }
}

fn is_of_platform(module: &DiscoveredModule) -> bool {
    module.descriptor.group.name() == Descriptor::PLATFORM_GROUP
}

/// All that the dependencies are read from.
#[derive(Debug, PartialEq, Eq)]
pub struct DependencyInputs {
    pub paths: Vec<PathBuf>,
    pub pin: Option<Vec<u8>>,
    pub server: Option<Arc<PulledServer>>,
    files: Vec<(PathBuf, Fingerprint)>,
}

impl DependencyInputs {
    /// Notes the present state of the files at these paths.
    pub fn new(
        root: &Path,
        paths: Vec<PathBuf>,
        pin: Option<Vec<u8>>,
        server: Option<Arc<PulledServer>>,
    ) -> Self {
        let mut files = Vec::new();
        for path in paths.iter().map(|path| root.join(path)) {
            if !path.is_dir() {
                files.push((path.clone(), Fingerprint::of_archive(&path)));
                continue;
            }
            for file in library_files(&path) {
                let file = path.join(file.path);
                let fingerprint = if is_archive(&file) {
                    Fingerprint::of_archive(&file)
                } else {
                    Fingerprint::Text(FileContent::read_now(&file))
                };
                files.push((file, fingerprint));
            }
        }
        Self {
            paths,
            pin,
            server,
            files,
        }
    }
}

#[derive(Debug, PartialEq, Eq)]
enum Fingerprint {
    Text(FileContent),
    /// An archive is too large to compare. Its ctime moves with every write, and no program can set it back.
    Archive {
        inode: u64,
        size: u64,
        ctime: (i64, i64),
    },
    Missing,
}

impl Fingerprint {
    fn of_archive(path: &Path) -> Self {
        match path.metadata() {
            Ok(metadata) => Self::Archive {
                inode: metadata.ino(),
                size: metadata.len(),
                ctime: (metadata.ctime(), metadata.ctime_nsec()),
            },
            Err(_) => Self::Missing,
        }
    }
}
