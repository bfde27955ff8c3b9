//! Puts the server's copies of the project's modules in the place of the checkout's, and loads them.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::withheld::with_secrets_of_checkout;
use crate::hcm::{Config, DependencyDeclarations, ModuleFile, Provenance, SourceChange};
use crate::model::Snapshot;
use crate::project::dependencies::{Dependencies, DependencyInputs, PulledServer};
use crate::project::discover::{Checkout, DiscoveredModule, Shipping};
use crate::project::error::Result;
use crate::project::files::ListedFile;
use crate::project::generated::missing_generated_sources;
use crate::project::git::RevisionReader;
use crate::project::load::{LoadedProject, ModuleOrdering, Project, read_source};

impl Project {
    /// `loaded` is the checkout. It supplies what a snapshot does not keep: the secrets, and the text of the content.
    pub fn load_baseline(
        &self,
        server: &Arc<PulledServer>,
        loaded: &LoadedProject,
    ) -> Result<Arc<Snapshot>> {
        let inputs = DependencyInputs::new(&self.root, Vec::new(), None, Some(Arc::clone(server)));
        let ordering = ModuleOrdering {
            root: &self.root,
            is_single_file: false,
            edition: loaded.edition,
            settings: &loaded.settings,
            without: &self.options.without,
            allows_unknown_names: true,
            dependencies: &Dependencies::read(&self.root, inputs)?,
            own_modules: &loaded.own_modules,
        };
        let ordered = ordering.order(self.deployed_checkout(server, loaded)?)?;
        let checkout = loaded.snapshot.config();
        let declarations = DependencyDeclarations::clone(&checkout.dependency_declarations);
        let config = Config::empty(ordered.modules, Vec::new(), ordered.is_complete)
            .with_dependency_declarations(declarations)
            .with_files(&ordered.files, |file| read_source(&self.root, file));

        let mut changes = with_secrets_of_checkout(&config, checkout);
        changes.extend(imported_content(&config, checkout, server));
        Ok(Arc::new(Snapshot::new(config.with_changes(changes))))
    }

    /// The project's own modules as the server has them, each in the folder that it has in the checkout.
    fn deployed_checkout(&self, server: &PulledServer, loaded: &LoadedProject) -> Result<Checkout> {
        let own = &loaded.own_modules;
        let mut deployed = Checkout {
            shipping: own.shipping.clone(),
            ..Checkout::default()
        };
        let mut lacking = Vec::new();
        for module in &server.libraries.modules {
            if !own.on_server.contains(module.name()) {
                continue;
            }
            let mut module = module.clone();
            module.provenance = Provenance::Project;
            let mut namesakes = own.in_checkout.iter();
            if let Some(namesake) = namesakes.find(|own| own.name() == module.name()) {
                move_to_folder_of(&mut module, namesake);
                lacking.extend(sources_that_are_not_in(&module, namesake));
            } else {
                let shipping = Shipping::yes(&module.placement_reason);
                deployed.shipping.insert(module.folder.clone(), shipping);
            }
            deployed.modules.push(module);
        }
        let out_of_sight = self.sources_out_of_sight(lacking, loaded)?;
        for module in &mut deployed.modules {
            (module.sources).retain(|file| !out_of_sight.contains(&file.path));
        }

        // A module for development that the server does not run is no change of the next release.
        for module in &own.in_checkout {
            let ships = own.shipping.get(&module.folder).is_none_or(|own| own.ships);
            if !ships && !own.on_server.contains(module.name()) {
                deployed.modules.push(module.clone());
            }
        }
        Ok(deployed)
    }

    /// Those of the sources that the checkout lacks and has not deleted: a build writes them, or a sparse checkout
    /// leaves them out.
    fn sources_out_of_sight(
        &self,
        lacking: Vec<ListedFile>,
        loaded: &LoadedProject,
    ) -> Result<FxHashSet<PathBuf>> {
        let mut paths = FxHashSet::default();
        if lacking.is_empty() {
            return Ok(paths);
        }
        let files = self.file_reader(None)?;
        let generated = missing_generated_sources(&files, loaded.snapshot.config());
        paths.extend(generated.into_iter().map(|source| source.path));
        // A project needs no git.
        let (Ok(reader), Ok(index)) = (RevisionReader::open(&self.root), self.git().index()) else {
            return Ok(paths);
        };
        for file in &lacking {
            if index.leaves_out(&file.path) {
                paths.insert(file.path.clone());
            }
        }
        let ignored = self.git().only_ignored(&reader.top, lacking)?;
        paths.extend(ignored.into_iter().map(|file| file.path));
        Ok(paths)
    }
}

fn move_to_folder_of(module: &mut DiscoveredModule, namesake: &DiscoveredModule) {
    module.make_paths_relative_to(&module.folder.clone());
    for file in &mut module.sources {
        file.path = namesake.folder.join(&file.path);
    }
    module.folder.clone_from(&namesake.folder);
    module.label.clone_from(&namesake.label);
}

fn sources_that_are_not_in(module: &DiscoveredModule, other: &DiscoveredModule) -> Vec<ListedFile> {
    let present: FxHashSet<&Path> = other.sources.iter().map(|file| &*file.path).collect();
    let mut sources = module.sources.clone();
    sources.retain(|file| !present.contains(&*file.path));
    sources
}

/// The checkout's sources with security nodes in `hcm-content`, where the server has imported them.
fn imported_content(
    baseline: &Config,
    checkout: &Config,
    server: &PulledServer,
) -> Vec<SourceChange> {
    let applied = &server.snapshot.baseline.applied_content_paths;
    let mut changes = Vec::new();
    for source in checkout.sources().filter(|source| source.is_content) {
        let mut roots = source.definitions.iter().map(|each| each.root());
        if !roots.any(|root| applied.contains(&*root)) {
            continue;
        }
        let own = checkout.module_of(source.id);
        // The module may have had another name on the server. Any of the project's gives the same nodes.
        let mut modules = baseline.module_ids().filter(|id| {
            let module = baseline.module(*id);
            module.is_writable() && module.is_on_server && module.site == own.site
        });
        let namesake = (modules.clone()).find(|id| baseline.module(*id).name == own.name);
        if let Some(module) = namesake.or_else(|| modules.next())
            && let Some(old_folder) = baseline.module(module).content_folder()
            && let Some(new_folder) = own.content_folder()
            && let Ok(in_folder) = source.path.strip_prefix(new_folder)
        {
            changes.push(SourceChange::Add(ModuleFile {
                module,
                path: old_folder.join(in_folder),
                ..source.with_bytes(source.bytes())
            }));
        }
    }
    changes
}
