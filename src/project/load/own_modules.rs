//! Tells which modules of a server's baseline are the project's own, and which are the platform and plugins.
//!
//! The server does not say. It matters for a module that the checkout lacks: a plugin stays on the server, while the
//! next release takes away a module that the project has deleted or renamed.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use crate::hcm::{Descriptor, DiagnosticKind, LoadDiagnostic, Site};
use crate::project::dependencies::{Dependencies, PulledServer};
use crate::project::discover::{Checkout, DiscoveredModule, ModulePlacement, Shipping};
use crate::project::files::{CONFIG_FOLDER, MODULE_DESCRIPTOR, file_diagnostic};
use crate::project::settings::Settings;
use crate::yaml::Position;

/// The groups whose names start so are shared by the modules of many makers.
const SHARED_GROUPS: [&str; 3] = ["hippo", "bloomreach", "brxm"];

#[derive(Debug, Default)]
pub struct OwnModules {
    /// The names of the server's modules that are the project's, whether the checkout still has them or not.
    pub on_server: BTreeSet<String>,
    pub in_checkout: Vec<DiscoveredModule>,
    /// Whether each module of the checkout ships, by its folder.
    pub shipping: BTreeMap<PathBuf, Shipping>,
}

impl OwnModules {
    /// `describes_sites` says whether the checkout's sites are its own, and not taken from the server.
    pub fn find(
        server: &PulledServer,
        checkout: &Checkout,
        dependencies: &Dependencies,
        describes_sites: bool,
    ) -> Self {
        let mut sites: Vec<&Site> = Vec::new();
        if describes_sites {
            sites.extend(&checkout.sites);
        }
        for module in &checkout.modules {
            sites.extend(module.placement.named_sites());
        }
        let mut on_server = BTreeSet::new();
        let mut absent = Vec::new();
        for module in &server.libraries.modules {
            let name = module.name();
            if checkout.build.own_modules.contains(name) {
                on_server.insert(name.to_owned());
            } else if may_be_own(module, checkout, dependencies, &sites) {
                absent.push(module);
            }
        }

        let mut family: Vec<_> = checkout.modules.iter().collect();
        let mut new_modules = family.clone();
        new_modules.retain(|module| server.module_named(module.name()).is_none());
        for &module in &absent {
            if new_modules.iter().any(|new| is_renamed_to(module, new)) {
                family.push(module);
            }
        }
        // A module that has moved to another group shows which group the project had.
        let namesakes = on_server
            .iter()
            .filter_map(|name| server.module_named(name));
        family.extend(namesakes);
        for module in absent {
            if family.iter().any(|own| is_of_same_project(module, own)) {
                on_server.insert(module.name().to_owned());
            }
        }
        Self {
            on_server,
            in_checkout: checkout.modules.clone(),
            shipping: checkout.shipping.clone(),
        }
    }

    /// A wrong address, or the wrong checkout, would otherwise look like a very large release.
    pub fn warning_of_other_server(&self, server: &PulledServer) -> Option<LoadDiagnostic> {
        let module = self
            .in_checkout
            .first()
            .filter(|_| self.on_server.is_empty())?;
        let message = format!(
            "the server at {} runs none of this project's modules, so it may belong to another project",
            server.snapshot.url
        );
        let descriptor = module.folder.join(MODULE_DESCRIPTOR);
        let kind = DiagnosticKind::OtherServer;
        Some(LoadDiagnostic {
            name: server.name().to_string_lossy().into(),
            ..file_diagnostic(kind, &descriptor, Position::START, message)
        })
    }
}

/// False where something shows that the module comes from outside the checkout.
fn may_be_own(
    module: &DiscoveredModule,
    checkout: &Checkout,
    dependencies: &Dependencies,
    own_sites: &[&Site],
) -> bool {
    let name = module.name();
    let mut artifacts = checkout.build.plugins.keys();
    let is_in_poms = artifacts.any(|artifact| artifact.rsplit(':').next() == Some(name));
    // Another checkout builds that site, or nobody does. A release of this one leaves it alone.
    let is_of_other_site = module.placement != ModulePlacement::Core
        && !own_sites.iter().any(|site| module.placement.includes(site));
    module.descriptor.group.name() != Descriptor::PLATFORM_GROUP
        && !dependencies.named_modules.contains(name)
        && !is_in_poms
        && !is_of_other_site
        && !is_awaited_project(module, checkout)
}

/// A library of the same makers has a project of its own, which the checkout loads after and has no part of.
fn is_awaited_project(module: &DiscoveredModule, checkout: &Checkout) -> bool {
    let project = module.descriptor.project.name();
    let own_projects = || checkout.modules.iter().map(|own| &own.descriptor.project);
    let mut awaited = own_projects().flat_map(|own| own.after());
    awaited.any(|name| name == project) && own_projects().all(|own| own.name() != project)
}

fn is_of_same_project(module: &DiscoveredModule, own: &DiscoveredModule) -> bool {
    let [group, project, _] = module.full_name();
    let [own_group, own_project, _] = own.full_name();
    if group != own_group {
        return false;
    }
    let is_shared_group = SHARED_GROUPS.iter().any(|start| group.starts_with(start));
    project == own_project || !is_shared_group
}

/// Whether a new module of the checkout has most of the sources of one that it lacks.
fn is_renamed_to(old: &DiscoveredModule, new: &DiscoveredModule) -> bool {
    // Nearly every module has a file of this name.
    const USUAL_SOURCE: &str = "main.yaml";
    let mut old_paths = source_paths(old);
    old_paths.remove(Path::new(USUAL_SOURCE));
    let shared = old_paths.intersection(&source_paths(new)).count();
    2 * shared > old_paths.len()
}

fn source_paths(module: &DiscoveredModule) -> BTreeSet<&Path> {
    let folder = module.folder.join(CONFIG_FOLDER);
    let sources = module.sources.iter();
    sources
        .filter_map(|file| file.path.strip_prefix(&folder).ok())
        .collect()
}

/// Where only its name says in which site a module loads, the server knows better.
pub fn place_as_on_server(checkout: &mut Checkout, server: &PulledServer, settings: &Settings) {
    let has_poms = checkout.build.release.is_some();
    for module in &mut checkout.modules {
        let Some(on_server) = server.module_named(module.name()) else {
            continue;
        };
        let descriptor = module.folder.join(MODULE_DESCRIPTOR);
        let guesses = checkout.diagnostics.extract_if(.., |diagnostic| {
            diagnostic.kind == DiagnosticKind::UnplacedModule
                && diagnostic.location.file == descriptor
        });
        let is_guessed = guesses.count() > 0 || !has_poms;
        let is_stated = settings.sites.keys().any(|name| module.is_called(name));
        let names_of_sites = |placement: &ModulePlacement| -> Vec<String> {
            let sites = placement.named_sites().iter();
            sites.map(|site| site.name.clone()).collect()
        };
        if is_guessed
            && !is_stated
            && module.descriptor == on_server.descriptor
            && names_of_sites(&module.placement) != names_of_sites(&on_server.placement)
        {
            module.place(on_server.placement.clone(), "the server loads it there");
        }
    }
}
