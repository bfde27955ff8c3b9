//! The read-only modules of a project: those that `--with` names, and those of its pin.

use std::path::{Path, PathBuf};

use super::Result;
use super::discover::Found;
use super::files::Entry;
use super::libraries::Libraries;
use super::pin::{Pin, Versions};
use crate::hcm::{Descriptor, LoadDiagnostic, Provenance, Site};

/// The module that every brXM release builds its repository from.
const REPOSITORY_CONFIG: &str = "hippo-repository-config";

/// Read once, and kept in memory for as long as the list of paths and the pin stay the same.
#[derive(Debug, Default)]
pub struct Dependencies {
    paths: Vec<PathBuf>,
    pin: Option<Vec<u8>>,
    /// What the poms named when the pin was made.
    pub pinned: Option<Versions>,
    /// Those at the paths come first.
    pub modules: Vec<Found>,
    unpinned_count: usize,
    /// Those whose wars were read.
    pub sites: Vec<Site>,
    pub remarks: Vec<LoadDiagnostic>,
    /// The jar or folder that replaces the built-in platform.
    pub platform: Option<String>,
    /// Whether they are all that a server has besides the project.
    pub are_whole: bool,
}

impl Dependencies {
    /// Where both have a module, the one at the paths counts.
    pub fn read(root: &Path, paths: Vec<PathBuf>, pin: Option<Vec<u8>>) -> Result<Self> {
        let Libraries {
            mut modules,
            mut sites,
            mut has_cms_war,
            remarks,
            ..
        } = Libraries::read(root, &paths)?;
        let (mut pinned, unpinned_count) = (None, modules.len());
        if let Some(Pin {
            versions,
            libraries: mut held,
        }) = pin.clone().map(Pin::read).transpose()?
        {
            held.modules
                .retain(|module| !modules.iter().any(|given| given.is_same_module(module)));
            held.sites
                .retain(|site| !sites.iter().any(|given| given.name == site.name));
            modules.extend(held.modules);
            sites.extend(held.sites);
            has_cms_war |= held.has_cms_war;
            pinned = Some(versions);
        }
        let platform = platform_among(&modules);
        for module in &mut modules {
            module.label = module.name().to_owned();
            if platform.is_some() && module.descriptor.group.name() == Descriptor::PLATFORM_GROUP {
                module.provenance = Provenance::Platform;
            }
        }
        let are_whole = has_cms_war || platform.is_some();
        Ok(Self {
            paths,
            pin,
            pinned,
            modules,
            unpinned_count,
            sites,
            remarks,
            platform,
            are_whole,
        })
    }

    /// Whether one of the paths holds this folder of the project, which makes it read-only.
    pub fn has_folder(&self, folder: &Path) -> bool {
        self.modules[..self.unpinned_count]
            .iter()
            .any(|module| module.folder == folder)
    }

    pub fn were_read_from(&self, paths: &[PathBuf], pin: Option<&[u8]>) -> bool {
        self.paths == paths && self.pin.as_deref() == pin
    }
}

/// The name of the jar or folder with the repository's own configuration.
pub fn platform_among(modules: &[Found]) -> Option<String> {
    let is_repository =
        |it: &&Found| it.name() == REPOSITORY_CONFIG || it.label.starts_with(REPOSITORY_CONFIG);
    modules
        .iter()
        .find(is_repository)
        .map(|it| it.label.trim_end_matches('!').to_owned())
}

/// Whether this is the module that gives each site the platform's domain.
pub fn gives_site_domain(module: &Found) -> bool {
    let mentions = |entry: &Entry| {
        entry
            .bytes()
            .is_some_and(|text| memchr::memmem::find(text, b"hstconfig").is_some())
    };
    module.provenance == Provenance::Platform && module.sources.iter().any(mentions)
}
