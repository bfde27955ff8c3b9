//! The built-in platform, which the binary carries.

use std::path::Path;

use include_dir::{Dir, include_dir};

use super::discover::{self, Belongs, Found};
use super::files::Entry;
use super::maven::Edition;
use crate::hcm::Provenance;

pub const BUILT_IN_VERSION: &str = "15.2.3";

static PLATFORM: Dir<'_> = include_dir!("$CARGO_MANIFEST_DIR/assets/platform");

fn entries(folder: &Dir<'_>, found: &mut Vec<Entry>) {
    found.extend(
        folder
            .files()
            .map(|file| Entry::in_memory(Path::new("platform").join(file.path()), file.contents())),
    );
    folder.dirs().for_each(|inner| entries(inner, found));
}

/// In load order.
pub fn built_in(edition: Edition) -> Vec<Found> {
    let mut listing = Vec::new();
    entries(&PLATFORM, &mut listing);
    let mut modules = discover::modules(
        Path::new(""),
        listing,
        Provenance::Platform,
        &mut Vec::new(),
    )
    .modules;
    modules.retain(|module| {
        edition == Edition::Enterprise || module.label != Edition::Enterprise.name()
    });
    modules.sort_by(|a, b| a.label.cmp(&b.label));
    for module in &mut modules {
        module.place(
            if module.label == "site" {
                Belongs::EverySite
            } else {
                Belongs::Core
            },
            "built in",
        );
        module.label = module.name().to_owned();
    }
    modules
}
