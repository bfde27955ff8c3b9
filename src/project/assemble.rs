//! Puts the platform, the dependencies and the project's own modules in load order.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use itertools::Itertools;

use super::checkout::Checkout;
use super::dependencies::{Dependencies, gives_site_domain};
use super::discover::{self, Belongs, Found};
use super::files::{DESCRIPTOR, Entry, SOURCES, has_extension};
use super::maven::Edition;
use super::settings::Settings;
use super::{Error, Result, platform};
use crate::hcm::{
    Descriptor, DiagnosticKind, Layout, LoadDiagnostic, Module, ModuleId, NodeType, Provenance,
    Site, load_order,
};
use crate::model::names::nearest;

#[derive(Default)]
pub struct Assembly {
    pub modules: Vec<Module>,
    /// For each module, why it loads where it does.
    pub reasons: Vec<String>,
    pub files: Vec<(ModuleId, Entry)>,
    pub remarks: Vec<LoadDiagnostic>,
    /// Those that the dependencies declare.
    pub types: Vec<NodeType>,
    /// Whether every module that the project comes after is there.
    pub complete: bool,
}

pub struct Recipe<'a> {
    pub root: &'a Path,
    pub single_file: bool,
    pub edition: Edition,
    pub settings: &'a Settings,
    /// From the command line.
    pub without: &'a [String],
    /// An old revision need not have the modules that today's options name.
    pub lenient: bool,
    pub dependencies: &'a Dependencies,
}

impl Recipe<'_> {
    pub fn assemble(&self, checkout: Checkout) -> Result<Assembly> {
        let Checkout {
            modules: mut own,
            sites: own_sites,
            loose,
            remarks,
            ..
        } = checkout;
        let remarks = [&self.dependencies.remarks[..], &remarks].concat();
        let mut assembly = Assembly {
            remarks,
            ..Assembly::default()
        };
        let borrowed = &self.dependencies.modules;
        own.retain(|module| !self.dependencies.has_folder(&module.folder));
        let is_own_build = |other: &&Found| own.iter().any(|module| module.name() == other.name());
        let mut found: Vec<_> = borrowed
            .iter()
            .filter(|other| !is_own_build(other))
            .cloned()
            .collect();
        found
            .iter_mut()
            .for_each(|module| adopt_sites(module, &own_sites));
        found.extend(own);
        self.check_names(&found)?;
        let left_out = self.without.iter().chain(self.settings.without.iter());
        for module in found.extract_if(.., |module| {
            left_out.clone().any(|name| module.is_called(name))
        }) {
            let is_about_it = |remark: &LoadDiagnostic| {
                remark
                    .location
                    .file
                    .starts_with(module.folder.join(SOURCES))
                    || (remark.kind == DiagnosticKind::UnplacedModule
                        && remark.location.file.starts_with(&module.folder))
            };
            assembly.remarks.retain(|remark| !is_about_it(remark));
        }
        assembly.types = found
            .iter()
            .flat_map(|module| &*module.types)
            .cloned()
            .collect();
        assembly.types.sort_by(|a, b| a.name.cmp(&b.name));
        let groups: BTreeSet<_> = found
            .iter()
            .map(|it| it.descriptor.group.name())
            .chain([Descriptor::PLATFORM_GROUP])
            .collect();
        assembly.complete = self.dependencies.platform.is_some()
            || (self.edition == Edition::Community
                && found
                    .iter()
                    .flat_map(|it| it.descriptor.group.after())
                    .all(|name| groups.contains(&**name)));

        let mut built_in = platform::built_in(self.edition);
        built_in.retain(|module| {
            module.belongs != Belongs::Core || self.dependencies.platform.is_none()
        });
        let mut sites = found
            .iter()
            .flat_map(|it| it.belongs.sites())
            .cloned()
            .sorted()
            .dedup()
            .collect::<Vec<_>>();
        let mut roots = BTreeSet::new();
        sites.retain(|site| roots.insert(site.root()));
        for site in [None].into_iter().chain(sites.iter().map(Some)) {
            let members = take_members(&mut found, site);
            if site.is_none() || !members.iter().any(gives_site_domain) {
                take_members(&mut built_in, site)
                    .into_iter()
                    .for_each(|module| self.push(&mut assembly, module, site));
            }
            self.push_in_order(&mut assembly, members, site);
        }
        if let Some(files) = loose {
            self.push_loose(&mut assembly, files);
        }
        Ok(assembly)
    }

    fn check_names(&self, found: &[Found]) -> Result<()> {
        let complaint = |name: &String| {
            (!self.lenient && !found.iter().any(|it| it.is_called(name))).then(|| {
                let meant = nearest(
                    name,
                    found
                        .iter()
                        .flat_map(|module| [module.name(), &module.label]),
                );
                let hint = meant
                    .map(|meant| format!("; did you mean {meant}?"))
                    .unwrap_or_default();
                format!("there is no module {name}{hint}")
            })
        };
        if let Some(complaint) = self.without.iter().find_map(complaint) {
            return Err(Error::Other(format!("--without: {complaint}")));
        }
        let Settings {
            without,
            not_shipped,
            shipped,
            default_module,
            sites,
            ..
        } = self.settings;
        let placed: Vec<_> = sites.keys().cloned().collect();
        let lists: [(_, &[String]); 5] = [
            ("sites", &placed),
            ("without", without),
            ("not-shipped", not_shipped),
            ("shipped", shipped),
            ("default-module", default_module.as_slice()),
        ];
        let mut named = lists
            .into_iter()
            .flat_map(|(key, names)| names.iter().map(move |name| (key, name)));
        named
            .find_map(|(key, name)| Some(self.settings.fault(key, name, complaint(name)?)))
            .map_or(Ok(()), Err)
    }

    fn ships(&self, module: &Found) -> bool {
        let listed = |names: &[String]| names.iter().any(|name| module.is_called(name));
        let by_convention = [module.name(), &module.label]
            .iter()
            .any(|name| matches!(name.rsplit('-').next(), Some("development" | "local")));
        listed(&self.settings.shipped) || !(by_convention || listed(&self.settings.not_shipped))
    }

    fn push_in_order(&self, assembly: &mut Assembly, members: Vec<Found>, site: Option<&Site>) {
        let (order, faults) = load_order(
            &members
                .iter()
                .map(|module| &module.descriptor)
                .collect::<Vec<_>>(),
        );
        for fault in faults {
            let module = &members[fault.descriptor];
            let remark = discover::remark(
                DiagnosticKind::Module,
                &module.folder.join(DESCRIPTOR),
                module.positions[fault.level],
                fault.message,
            );
            assembly.remarks.push(LoadDiagnostic {
                name: fault.name.into(),
                ..remark
            });
        }
        let mut members: Vec<_> = members.into_iter().map(Some).collect();
        for module in order.into_iter().filter_map(|index| members[index].take()) {
            self.push(assembly, module, site);
        }
    }

    fn push(&self, assembly: &mut Assembly, found: Found, site: Option<&Site>) {
        let module = Module {
            name: found.name().to_owned(),
            ships: self.ships(&found),
            sources_folder: found.folder.join(SOURCES),
            site: site.cloned(),
            provenance: found.provenance,
            layout: Layout::Standard,
            label: found.label,
        };
        assembly.add(module, found.reason, found.sources);
    }

    fn push_loose(&self, assembly: &mut Assembly, mut files: Vec<Entry>) {
        let is_hidden = |entry: &Entry| {
            entry
                .path
                .file_name()
                .is_some_and(|name| name.as_encoded_bytes().starts_with(b"."))
        };
        files.retain(|entry| {
            self.single_file || (has_extension(&entry.path, "yaml") && !is_hidden(entry))
        });
        let (layout, named_after) = match files.first().filter(|_| self.single_file) {
            Some(file) => (Layout::SingleFile, &*file.path),
            None => (Layout::LooseFolder, self.root),
        };
        assembly.add(
            loose_module(named_after, layout, Provenance::Project),
            "no folder has a descriptor".into(),
            files,
        );
    }
}

fn loose_module(named_after: &Path, layout: Layout, provenance: Provenance) -> Module {
    let name = named_after
        .file_name()
        .unwrap_or_default()
        .to_string_lossy()
        .into_owned();
    Module {
        label: name.clone(),
        name,
        sources_folder: PathBuf::new(),
        site: None,
        ships: true,
        provenance,
        layout,
    }
}

impl Assembly {
    fn add(&mut self, module: Module, reason: String, files: Vec<Entry>) {
        let id = ModuleId(self.modules.len());
        self.files
            .extend(files.into_iter().map(|entry| (id, entry)));
        self.modules.push(module);
        self.reasons.push(reason);
    }
}

/// The checkout's description of a site is newer than a war's.
fn adopt_sites(module: &mut Found, own_sites: &[Site]) {
    let Belongs::Sites(sites) = &mut module.belongs else {
        return;
    };
    for site in sites {
        if let Some(own) = own_sites.iter().find(|own| own.is_called(&site.name)) {
            site.clone_from(own);
        }
    }
}

/// The modules of the core, or of one site. Several sites may load one module, so theirs are copies.
fn take_members(modules: &mut Vec<Found>, site: Option<&Site>) -> Vec<Found> {
    match site {
        None => modules
            .extract_if(.., |module| module.belongs == Belongs::Core)
            .collect(),
        Some(_) => modules
            .iter()
            .filter(|module| module.belongs.includes(site))
            .cloned()
            .collect(),
    }
}
