//! Puts the platform, the dependencies and the project's own modules in the order in which brXM loads them.
//!
//! The core comes first, and then each site. Within each, the built-in platform comes before the other modules.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use itertools::Itertools;

use super::own_modules::OwnModules;
use crate::hcm::{
    Descriptor, DiagnosticKind, LoadDiagnostic, Module, ModuleId, ModuleLayout, NodeType,
    Provenance, Site, load_order,
};
use crate::model::names::nearest;
use crate::project::dependencies::{
    Dependencies, built_in_modules, defines_site_domain, is_from_war,
};
use crate::project::discover::{Checkout, DiscoveredModule, ModulePlacement, Shipping};
use crate::project::error::{ProjectError, Result};
use crate::project::files::{
    CONFIG_FOLDER, ListedFile, MODULE_DESCRIPTOR, file_diagnostic, file_name_of, is_hidden, is_yaml,
};
use crate::project::maven::Edition;
use crate::project::settings::Settings;

/// What decides which modules are loaded, and in which order.
pub struct ModuleOrdering<'a> {
    pub root: &'a Path,
    pub is_single_file: bool,
    pub edition: Edition,
    pub settings: &'a Settings,
    /// The modules that `--without` names.
    pub without: &'a [String],
    /// An old revision need not have the modules that today's options name.
    pub allows_unknown_names: bool,
    pub dependencies: &'a Dependencies,
    pub own_modules: &'a OwnModules,
}

#[derive(Default)]
pub struct OrderedModules {
    pub modules: Vec<Module>,
    /// For each module, why it loads in the core or in its site.
    pub placement_reasons: Vec<String>,
    pub files: Vec<ListedSource>,
    pub diagnostics: Vec<LoadDiagnostic>,
    /// The node types that the dependencies declare, sorted by name.
    pub node_types: Vec<NodeType>,
    /// Whether every module that the project comes after is there.
    pub is_complete: bool,
    /// Whether each module of the checkout ships, by its folder.
    own_shipping: BTreeMap<PathBuf, Shipping>,
}

/// A source that is not read yet.
pub struct ListedSource {
    pub module: ModuleId,
    pub listed: ListedFile,
}

impl OrderedModules {
    fn push(&mut self, module: Module, placement_reason: String, files: Vec<ListedFile>) {
        let id = ModuleId(self.modules.len());
        for listed in files {
            self.files.push(ListedSource { module: id, listed });
        }
        self.modules.push(module);
        self.placement_reasons.push(placement_reason);
    }
}

impl ModuleOrdering<'_> {
    pub fn order(&self, checkout: Checkout) -> Result<OrderedModules> {
        let mut diagnostics = self.dependencies.diagnostics.clone();
        diagnostics.extend(checkout.diagnostics);
        let mut modules = self.with_dependencies(checkout.modules, &checkout.sites);
        if !self.allows_unknown_names {
            self.check_module_names(&modules)?;
        }
        for left_out in modules.extract_if(.., |module| self.is_left_out(module)) {
            diagnostics.retain(|diagnostic| !is_about(diagnostic, &left_out));
        }

        let node_types = modules.iter().flat_map(|module| module.node_types.to_vec());
        let mut ordered = OrderedModules {
            diagnostics,
            node_types: node_types.sorted_by(|a, b| a.name.cmp(&b.name)).collect(),
            is_complete: self.is_complete(&modules),
            own_shipping: checkout.shipping,
            ..OrderedModules::default()
        };

        let is_core = |module: &DiscoveredModule| module.placement == ModulePlacement::Core;
        let (core_modules, site_modules): (Vec<_>, Vec<_>) = modules.into_iter().partition(is_core);
        let built_in = built_in_modules(self.edition).into_iter();
        let (built_in_core, built_in_site): (Vec<_>, Vec<_>) = built_in.partition(is_core);

        if self.dependencies.platform_jar.is_none() {
            for module in built_in_core {
                self.push(&mut ordered, module, None);
            }
        }
        self.push_sorted(&mut ordered, core_modules, None);

        for site in sites_of(&site_modules) {
            // Several sites may load one module, so each gets a copy.
            let mut members = site_modules.clone();
            members.retain(|module| module.placement.includes(site));
            if !members.iter().any(defines_site_domain) {
                for module in &built_in_site {
                    self.push(&mut ordered, module.clone(), Some(site));
                }
            }
            self.push_sorted(&mut ordered, members, Some(site));
        }

        if let Some(files) = checkout.loose_files {
            self.push_loose_files(&mut ordered, files);
        }
        Ok(ordered)
    }

    /// A module of the checkout wins over its copy in a war, unless `--with` names its very folder.
    fn with_dependencies(
        &self,
        mut own: Vec<DiscoveredModule>,
        own_sites: &[Site],
    ) -> Vec<DiscoveredModule> {
        own.retain(|module| !self.dependencies.given_folders.contains(&module.folder));
        let mut modules = Vec::new();
        for dependency in &self.dependencies.modules {
            let name = dependency.name();
            let is_replaced = own.iter().any(|module| module.name() == name);
            // The server's copy of a module that the project has deleted is no dependency.
            let is_deleted = self.own_modules.on_server.contains(name)
                && !self.dependencies.named_modules.contains(name);
            if !is_replaced && !is_deleted {
                let mut module = dependency.clone();
                prefer_own_sites(&mut module, own_sites);
                modules.push(module);
            }
        }
        modules.extend(own);
        modules
    }

    /// Fails if an option or a setting names a module that is not there.
    fn check_module_names(&self, modules: &[DiscoveredModule]) -> Result<()> {
        for name in self.without {
            if let Some(message) = unknown_module_message(name, modules) {
                return Err(ProjectError::Other(format!("--without: {message}")));
            }
        }
        let settings = self.settings;
        let placed: Vec<String> = settings.sites.keys().cloned().collect();
        let names_by_key: [(&str, &[String]); 5] = [
            ("sites", &placed),
            ("without", &settings.without),
            ("not-shipped", &settings.not_shipped),
            ("shipped", &settings.shipped),
            ("default-module", settings.default_module.as_slice()),
        ];
        for (key, names) in names_by_key {
            for name in names {
                if let Some(message) = unknown_module_message(name, modules) {
                    return Err(settings.error_at_value(key, name, message));
                }
            }
        }
        Ok(())
    }

    fn is_left_out(&self, module: &DiscoveredModule) -> bool {
        is_named_in(self.without, module) || is_named_in(&self.settings.without, module)
    }

    fn is_complete(&self, modules: &[DiscoveredModule]) -> bool {
        if self.dependencies.platform_jar.is_some() {
            return true;
        }
        let groups = modules.iter().map(|module| &module.descriptor.group);
        let mut present: BTreeSet<&str> = groups.clone().map(|group| group.name()).collect();
        present.insert(Descriptor::PLATFORM_GROUP);
        let mut required = groups.flat_map(|group| group.after());
        // The enterprise platform is built in only in part.
        self.edition == Edition::Community && required.all(|name| present.contains(&**name))
    }

    /// Whether a module that the checkout does not build goes to production.
    fn shipping_of_dependency(&self, module: &DiscoveredModule) -> Shipping {
        if let Some(stated) = Shipping::by_settings(module, self.settings) {
            stated
        } else if module.provenance == Provenance::Platform || is_from_war(module) {
            Shipping::yes(&module.placement_reason)
        } else {
            Shipping::by_name(module, "it is not from a war")
        }
    }

    /// Adds the modules of the core or of one site, in the order that their descriptors ask for.
    fn push_sorted(
        &self,
        ordered: &mut OrderedModules,
        modules: Vec<DiscoveredModule>,
        site: Option<&Site>,
    ) {
        let descriptors: Vec<_> = modules.iter().map(|module| &module.descriptor).collect();
        let (order, problems) = load_order(&descriptors);
        for problem in problems {
            let module = &modules[problem.descriptor];
            let file = module.folder.join(MODULE_DESCRIPTOR);
            let position = module.key_positions[problem.level];
            ordered.diagnostics.push(LoadDiagnostic {
                name: problem.name.into(),
                ..file_diagnostic(DiagnosticKind::Module, &file, position, problem.message)
            });
        }
        let mut remaining: Vec<_> = modules.into_iter().map(Some).collect();
        for index in order {
            if let Some(module) = remaining[index].take() {
                self.push(ordered, module, site);
            }
        }
    }

    fn push(&self, ordered: &mut OrderedModules, found: DiscoveredModule, site: Option<&Site>) {
        let shipping = match ordered.own_shipping.get(&found.folder) {
            Some(own) if found.provenance == Provenance::Project => own.clone(),
            _ => self.shipping_of_dependency(&found),
        };
        let module = Module {
            name: found.name().to_owned(),
            ships: shipping.ships,
            shipping_reason: shipping.reason,
            is_on_server: self.dependencies.is_on_server(found.name()),
            sources_folder: found.folder.join(CONFIG_FOLDER),
            site: site.cloned(),
            provenance: found.provenance,
            layout: ModuleLayout::Standard,
            label: found.label,
        };
        ordered.push(module, found.placement_reason, found.sources);
    }

    /// Files without a descriptor are one module, which is named after the file or the folder.
    fn push_loose_files(&self, ordered: &mut OrderedModules, mut files: Vec<ListedFile>) {
        let (layout, name) = match files.first() {
            Some(file) if self.is_single_file => {
                (ModuleLayout::SingleFile, file_name_of(&file.path))
            }
            _ => (ModuleLayout::LooseFolder, file_name_of(self.root)),
        };
        if !self.is_single_file {
            files.retain(|file| is_yaml(&file.path) && !is_hidden(&file.path));
        }
        let reason = "no folder has a descriptor";
        let module = Module {
            label: name.clone(),
            name,
            sources_folder: PathBuf::new(),
            site: None,
            ships: true,
            shipping_reason: reason.into(),
            is_on_server: false,
            provenance: Provenance::Project,
            layout,
        };
        ordered.push(module, reason.into(), files);
    }
}

fn is_named_in(names: &[String], module: &DiscoveredModule) -> bool {
    names.iter().any(|name| module.is_called(name))
}

/// `None` if there is a module of this name.
fn unknown_module_message(name: &str, modules: &[DiscoveredModule]) -> Option<String> {
    if modules.iter().any(|module| module.is_called(name)) {
        return None;
    }
    let known = modules
        .iter()
        .flat_map(|module| [module.name(), &module.label]);
    Some(match nearest(name, known) {
        Some(meant) => format!("there is no module {name}; did you mean {meant}?"),
        None => format!("there is no module {name}"),
    })
}

/// Whether a diagnostic no longer matters once the module is left out.
fn is_about(diagnostic: &LoadDiagnostic, module: &DiscoveredModule) -> bool {
    let file = &diagnostic.location.file;
    let is_about_whole_module = matches!(
        diagnostic.kind,
        DiagnosticKind::UnplacedModule | DiagnosticKind::DevelopmentModuleShips
    );
    file.starts_with(module.folder.join(CONFIG_FOLDER))
        || (is_about_whole_module && file.starts_with(&module.folder))
}

/// The checkout's description of a site is newer than a war's.
fn prefer_own_sites(module: &mut DiscoveredModule, own_sites: &[Site]) {
    let ModulePlacement::Sites(sites) = &mut module.placement else {
        return;
    };
    for site in sites {
        if let Some(own) = own_sites.iter().find(|own| own.is_called(&site.name)) {
            site.clone_from(own);
        }
    }
}

/// The sites that these modules load in, sorted. Two sites with the same root count as one.
fn sites_of(modules: &[DiscoveredModule]) -> Vec<&Site> {
    let sites = modules
        .iter()
        .flat_map(|module| module.placement.named_sites());
    sites.sorted().unique_by(|site| site.root()).collect()
}
