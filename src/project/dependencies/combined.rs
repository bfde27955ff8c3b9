//! Combines the modules that `--with` names with those of the pin.

use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};

use super::archive::is_archive;
use super::libraries::{Libraries, library_files};
use super::pin::Pin;
use super::platform::platform_jar_among;
use crate::hcm::{Descriptor, LoadDiagnostic, Provenance, Site};
use crate::project::discover::DiscoveredModule;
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

        let mut pinned_versions = None;
        if let Some(bytes) = &inputs.pin {
            let pin = Pin::parse(bytes.clone())?;
            libraries.add_missing_from(pin.libraries);
            pinned_versions = Some(pin.versions);
        }

        let platform_jar = platform_jar_among(&libraries.modules);
        for module in &mut libraries.modules {
            module.label = module.name().to_owned();
            let is_platform = module.descriptor.group.name() == Descriptor::PLATFORM_GROUP;
            if is_platform && platform_jar.is_some() {
                module.provenance = Provenance::Platform;
            }
        }
        Ok(Self {
            inputs,
            modules: libraries.modules,
            given_folders,
            sites: libraries.sites,
            diagnostics: libraries.diagnostics,
            pinned_versions,
            are_complete: libraries.has_cms_war || platform_jar.is_some(),
            platform_jar,
        })
    }
}

/// All that the dependencies are read from.
#[derive(Debug, PartialEq, Eq)]
pub struct DependencyInputs {
    pub paths: Vec<PathBuf>,
    pub pin: Option<Vec<u8>>,
    files: Vec<(PathBuf, Fingerprint)>,
}

impl DependencyInputs {
    /// Notes the present state of the files at these paths.
    pub fn new(root: &Path, paths: Vec<PathBuf>, pin: Option<Vec<u8>>) -> Self {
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
        Self { paths, pin, files }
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
