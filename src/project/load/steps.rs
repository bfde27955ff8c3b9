//! The steps from a listing of files to a loaded project.

use std::io;
use std::path::Path;
use std::sync::Arc;

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::imported::with_security_content;
use super::order::{ListedSource, ModuleOrdering};
use super::own_modules::{OwnModules, place_as_on_server};
use super::project::{LoadedProject, Project};
use crate::hcm::{
    Config, DependencyDeclarations, ModuleFile, ModuleLayout, SourceChange, UnloadedModules,
};
use crate::model::Snapshot;
use crate::project::dependencies::{
    Dependencies, DependencyInputs, PIN_FILE, is_archive, staleness_warnings,
};
use crate::project::discover::Checkout;
use crate::project::error::{ProjectError, Result, in_file};
use crate::project::files::{Listing, SITE_DESCRIPTOR};
use crate::project::maven::{Edition, MavenBuild};
use crate::project::settings::{SETTINGS_FILE, Settings};

impl Project {
    /// Reads every file, and parses those that differ from `previous`. If none does, the snapshot is the very same.
    ///
    /// It compares bytes, since a file can change and keep its size and its times.
    pub fn load(&self, previous: Option<&LoadedProject>) -> Result<LoadedProject> {
        self.load_listing(self.list_work_tree(), previous)
    }

    pub(in crate::project) fn load_listing(
        &self,
        mut listing: Listing,
        previous: Option<&LoadedProject>,
    ) -> Result<LoadedProject> {
        let is_revision = listing.is_revision;
        let settings = match self.read_root_file(&listing, SETTINGS_FILE)? {
            Some(bytes) => Settings::parse(&bytes)?,
            None => Settings::default(),
        };
        let dependencies = self.load_dependencies(&listing, &settings, previous)?;

        let list_content = listing.take_list_content();
        let describes_sites = (listing.files.iter()).any(|file| file.is_named(SITE_DESCRIPTOR));
        let mut checkout = if self.single_file.is_some() {
            Checkout::of_single_file(listing)
        } else {
            Checkout::discover(&self.root, listing, &settings, &dependencies.sites)?
        };
        let mut own_modules = OwnModules::default();
        if let Some(server) = self.server() {
            place_as_on_server(&mut checkout, server, &settings);
            own_modules = OwnModules::find(server, &checkout, &dependencies, describes_sites);
            // A revision from before a module began must not get that module from the server.
            if let Some(later) = previous.filter(|_| is_revision) {
                let names = later.own_modules.on_server.iter().cloned();
                own_modules.on_server.extend(names);
            }
            let warning = own_modules.warning_of_other_server(server);
            checkout.diagnostics.extend(warning);
        }
        let build = std::mem::take(&mut checkout.build);
        if let Some(pinned) = &dependencies.pinned_versions {
            let warnings = staleness_warnings(pinned, &build.versions());
            checkout.diagnostics.extend(warnings);
        }

        let default_edition = match previous {
            // A revision from before the project began gets the platform that the project has later.
            Some(later) if is_revision && checkout.modules.is_empty() => later.edition,
            _ => Edition::Enterprise,
        };
        let (edition, edition_source) = self.choose_edition(&settings, &build, default_edition);

        let ordering = ModuleOrdering {
            root: &self.root,
            is_single_file: self.single_file.is_some(),
            edition,
            settings: &settings,
            without: &self.options.without,
            allows_unknown_names: is_revision || self.options.ignores_pin,
            dependencies: &dependencies,
            own_modules: &own_modules,
        };
        let ordered = ordering.order(checkout)?;
        let supply = DependencyDeclarations {
            unloaded: unloaded_modules(&build, edition, &dependencies),
            types: ordered.node_types,
            ..DependencyDeclarations::default()
        };

        let with_same_setup = previous.filter(|previous| {
            let config = previous.snapshot.config();
            *config.modules == ordered.modules
                && *config.setup_diagnostics == ordered.diagnostics
                && *config.dependency_declarations == supply
                && *previous.settings == settings
        });
        let snapshot = if let Some(previous) = with_same_setup {
            self.update_snapshot(&previous.snapshot, &ordered.files)
        } else {
            let config = Config::empty(ordered.modules, ordered.diagnostics, ordered.is_complete)
                .with_dependency_declarations(supply)
                .with_files(&ordered.files, |file| read_source(&self.root, file));
            Arc::new(Snapshot::new(config))
        };
        let snapshot = with_security_content(snapshot, &self.root, &list_content)?;
        if previous.is_none() && is_unrelated_folder(snapshot.config()) {
            return Err(ProjectError::NoConfiguration(self.root.clone()));
        }

        Ok(LoadedProject {
            snapshot,
            settings: Arc::new(settings),
            edition,
            edition_source,
            build: Arc::new(build),
            placement_reasons: ordered.placement_reasons.into(),
            completed_from: None,
            dependencies,
            own_modules: Arc::new(own_modules),
        })
    }

    /// Reads one of the files that xmadmin keeps in a project's root, if it is there.
    fn read_root_file(&self, listing: &Listing, name: &str) -> Result<Option<Vec<u8>>> {
        if self.single_file.is_some() {
            return Ok(None);
        }
        let mut files = listing.files.iter();
        let Some(file) = files.find(|file| file.path.as_os_str() == name) else {
            return Ok(None);
        };
        let bytes = file.read(&self.root).map_err(io::Error::other);
        bytes.map(Some).map_err(in_file(&file.path))
    }

    fn load_dependencies(
        &self,
        listing: &Listing,
        settings: &Settings,
        previous: Option<&LoadedProject>,
    ) -> Result<Arc<Dependencies>> {
        let pin = if self.options.ignores_pin {
            None
        } else {
            self.read_root_file(listing, PIN_FILE)?
        };
        let mut paths = self.dependency_paths(settings);
        if pin.is_some() || self.server().is_some() {
            // The pin or the server stands in for wars that are not built here.
            paths.retain(|path| !is_archive(path) || self.root.join(path).exists());
        }
        for name in settings.with.iter() {
            if paths.contains(&name.into()) && !self.root.join(name).exists() {
                let message = format!("{name} is not there; has it been built?");
                return Err(settings.error_at_value("with", name, message));
            }
        }

        let inputs = DependencyInputs::new(&self.root, paths, pin, self.server().cloned());
        match previous {
            Some(previous) if previous.dependencies.inputs == inputs => {
                Ok(Arc::clone(&previous.dependencies))
            }
            _ => Dependencies::read(&self.root, inputs).map(Arc::new),
        }
    }

    /// Returns the edition, and what decided it.
    fn choose_edition(
        &self,
        settings: &Settings,
        build: &MavenBuild,
        default: Edition,
    ) -> (Edition, String) {
        if let Some(edition) = self.options.edition {
            (edition, "--edition".to_owned())
        } else if let Some(edition) = settings.edition {
            (edition, SETTINGS_FILE.to_owned())
        } else if let Some(release) = &build.release {
            (release.edition, release.location.file.display().to_string())
        } else {
            (default, "default".to_owned())
        }
    }

    /// Parses only the files whose bytes differ from what `previous` has.
    fn update_snapshot(&self, previous: &Arc<Snapshot>, files: &[ListedSource]) -> Arc<Snapshot> {
        let mut unmatched = FxHashMap::default();
        for source in previous
            .config()
            .sources()
            .filter(|source| !source.is_content)
        {
            unmatched.insert((source.id.module(), source.path.as_os_str()), source);
        }
        let mut pairs = Vec::with_capacity(files.len());
        for file in files {
            let source = unmatched.remove(&(file.module, file.listed.path.as_os_str()));
            pairs.push((file, source));
        }

        let changes = pairs.into_par_iter().filter_map(|(file, source)| {
            let text = read_source(&self.root, file);
            let Some(source) = source else {
                return Some(SourceChange::Add(text));
            };
            let is_same_kind =
                source.must_keep_its_path == text.is_link || self.single_file.is_some();
            let has_same_bytes = text
                .bytes
                .as_ref()
                .is_ok_and(|bytes| source.has_bytes(bytes));
            if is_same_kind && has_same_bytes {
                None
            } else {
                Some(SourceChange::Replace(source.id, text))
            }
        });
        let mut changes: Vec<_> = changes.collect();
        for removed in unmatched.into_values() {
            changes.push(SourceChange::Remove(removed.id));
        }
        if changes.is_empty() {
            Arc::clone(previous)
        } else {
            Arc::new(previous.with_changes(changes))
        }
    }
}

pub fn read_source(root: &Path, file: &ListedSource) -> ModuleFile {
    ModuleFile {
        module: file.module,
        path: file.listed.path.clone(),
        is_link: file.listed.is_link,
        bytes: file.listed.read(root),
    }
}

/// What a server may load besides the modules that are known here.
fn unloaded_modules(
    build: &MavenBuild,
    edition: Edition,
    dependencies: &Dependencies,
) -> UnloadedModules {
    if dependencies.are_complete {
        UnloadedModules::Nothing
    } else if !build.plugins.is_empty() {
        UnloadedModules::Plugins
    } else if build.release.is_none() {
        UnloadedModules::Unknown
    } else {
        match edition {
            Edition::Community => UnloadedModules::Nothing,
            Edition::Enterprise => UnloadedModules::Plugins,
        }
    }
}

/// Whether the folder has no modules, and none of its YAML files is about security.
fn is_unrelated_folder(config: &Config) -> bool {
    let last_module = config.modules.last();
    let mut sources = config.sources();
    last_module.is_some_and(|module| module.layout == ModuleLayout::LooseFolder)
        && !sources
            .any(|source| source.bears_on_security && config.module_of(source.id).is_writable())
}
