//! The platform: brXM's own modules, as the binary carries them or as a war brings them.

use std::path::Path;

use include_dir::{Dir, include_dir};

use crate::hcm::Provenance;
use crate::project::discover::{DiscoveredModule, Discovery, ModulePlacement};
use crate::project::files::ListedFile;
use crate::project::maven::Edition;

pub const BUILT_IN_BRXM_VERSION: &str = "15.2.3";

/// The module that every brXM release builds its repository from.
pub const REPOSITORY_CONFIG: &str = "hippo-repository-config";

static PLATFORM: Dir<'_> = include_dir!("$CARGO_MANIFEST_DIR/assets/platform");

/// Returns them in load order.
pub fn built_in_modules(edition: Edition) -> Vec<DiscoveredModule> {
    let mut files = Vec::new();
    list_embedded(&PLATFORM, &mut files);
    let mut modules = Discovery::among(files, Path::new(""), Provenance::Platform).modules;
    if edition != Edition::Enterprise {
        modules.retain(|module| module.label != Edition::Enterprise.name());
    }
    modules.sort_by(|a, b| a.label.cmp(&b.label));
    for module in &mut modules {
        let placement = if module.label == "site" {
            ModulePlacement::EverySite
        } else {
            ModulePlacement::Core
        };
        module.place(placement, "built in");
        module.label = module.name().to_owned();
    }
    modules
}

fn list_embedded(folder: &Dir<'_>, files: &mut Vec<ListedFile>) {
    for file in folder.files() {
        let path = Path::new("platform").join(file.path());
        files.push(ListedFile::in_memory(path, file.contents()));
    }
    for subfolder in folder.dirs() {
        list_embedded(subfolder, files);
    }
}

/// The name of the jar or folder with the repository's own configuration, if it is among these modules.
pub fn platform_jar_among(modules: &[DiscoveredModule]) -> Option<String> {
    let repository_config = modules.iter().find(|module| {
        module.name() == REPOSITORY_CONFIG || module.label.starts_with(REPOSITORY_CONFIG)
    })?;
    Some(repository_config.label.trim_end_matches('!').to_owned())
}

/// Whether this is the platform's module that gives each site its `hstconfig` domain.
pub fn defines_site_domain(module: &DiscoveredModule) -> bool {
    let mut texts = module
        .sources
        .iter()
        .filter_map(|file| file.content.bytes());
    module.provenance == Provenance::Platform
        && texts.any(|text| memchr::memmem::find(text, b"hstconfig").is_some())
}
