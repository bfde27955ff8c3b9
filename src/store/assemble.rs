//! Puts the platform, the dependencies and the project's own modules in load order.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use super::dependencies::Dependencies;
use super::discover::{self, Belongs, Found};
use super::files::{DESCRIPTOR, Entry, SOURCES, has_extension};
use super::settings::{Edition, Settings};
use super::{Error, Result, platform};
use crate::hcm::{Descriptor, Layout, Module, ModuleId, NoteKind, Provenance, Remark, Site, load_order};
use crate::security::names::nearest;

#[derive(Default)]
pub struct Assembly {
    pub modules: Vec<Module>,
    pub files: Vec<(ModuleId, Entry)>,
    pub remarks: Vec<Remark>,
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
    pub fn assemble(&self, entries: Vec<Entry>) -> Result<Assembly> {
        let mut assembly = Assembly { remarks: self.dependencies.remarks.clone(), ..Assembly::default() };
        let (mut own, strays) = match self.single_file {
            true => (Vec::new(), entries),
            false => discover::modules(self.root, entries, Provenance::Project, &mut assembly.remarks),
        };
        let is_loose = own.is_empty() && !strays.iter().any(|entry| entry.is_named(DESCRIPTOR));
        let borrowed = &self.dependencies.modules;
        own.retain(|module| !borrowed.iter().any(|other| other.folder == module.folder));
        let is_own_build = |other: &&Found| own.iter().any(|module| module.name() == other.name());
        let mut found: Vec<_> = borrowed.iter().filter(|other| !is_own_build(other)).cloned().collect();
        found.extend(own);
        self.check_names(&found)?;
        let left_out = self.without.iter().chain(self.settings.without.iter());
        for module in found.extract_if(.., |module| left_out.clone().any(|name| module.is_called(name))) {
            assembly.remarks.retain(|remark| !remark.location.file.starts_with(module.folder.join(SOURCES)));
        }
        let groups: BTreeSet<_> =
            found.iter().map(|it| it.descriptor.group.name()).chain([Descriptor::PLATFORM_GROUP]).collect();
        assembly.complete = self.dependencies.platform.is_some()
            || (self.edition == Edition::Community
                && found.iter().flat_map(|it| it.descriptor.group.after()).all(|name| groups.contains(&**name)));

        let mut built_in = platform::built_in(self.edition);
        built_in.retain(|module| match module.belongs {
            Belongs::Core => self.dependencies.platform.is_none(),
            _ => !self.dependencies.has_site_domain(),
        });
        let sites: BTreeSet<_> = found
            .iter()
            .filter_map(|it| if let Belongs::Site(site) = &it.belongs { Some(site.clone()) } else { None })
            .collect();
        let mut sites: Vec<_> = sites.into_iter().collect();
        let mut roots = BTreeSet::new();
        sites.retain(|site| roots.insert(site.root()));
        for site in [None].into_iter().chain(sites.iter().map(Some)) {
            for module in take_members(&mut built_in, site) {
                self.push(&mut assembly, module, site);
            }
            self.push_in_order(&mut assembly, take_members(&mut found, site), site);
        }
        if is_loose {
            self.push_loose(&mut assembly, strays);
        }
        Ok(assembly)
    }

    fn check_names(&self, found: &[Found]) -> Result<()> {
        let complaint = |name: &String| {
            (!self.lenient && !found.iter().any(|it| it.is_called(name))).then(|| {
                let meant = nearest(name, found.iter().flat_map(|module| [module.name(), &module.label]));
                let hint = meant.map(|meant| format!("; did you mean {meant}?")).unwrap_or_default();
                format!("there is no module {name}{hint}")
            })
        };
        if let Some(complaint) = self.without.iter().find_map(complaint) {
            return Err(Error::Other(format!("--without: {complaint}")));
        }
        let Settings { without, not_shipped, shipped, default_module, .. } = self.settings;
        let lists: [(_, &[String]); 4] = [
            ("without", without),
            ("not-shipped", not_shipped),
            ("shipped", shipped),
            ("default-module", default_module.as_slice()),
        ];
        let mut named = lists.into_iter().flat_map(|(key, names)| names.iter().map(move |name| (key, name)));
        named.find_map(|(key, name)| Some(self.settings.fault(key, name, complaint(name)?))).map_or(Ok(()), Err)
    }

    fn ships(&self, module: &Found) -> bool {
        let listed = |names: &[String]| names.iter().any(|name| module.is_called(name));
        let by_convention = [module.name(), &module.label]
            .iter()
            .any(|name| matches!(name.rsplit('-').next(), Some("development" | "local")));
        listed(&self.settings.shipped) || !(by_convention || listed(&self.settings.not_shipped))
    }

    fn push_in_order(&self, assembly: &mut Assembly, members: Vec<Found>, site: Option<&Site>) {
        let (order, faults) = load_order(&members.iter().map(|module| &module.descriptor).collect::<Vec<_>>());
        for fault in faults {
            let module = &members[fault.descriptor];
            let remark = discover::remark(
                NoteKind::Module,
                &module.folder.join(DESCRIPTOR),
                module.positions[fault.level],
                fault.message,
            );
            assembly.remarks.push(Remark { name: fault.name.into(), ..remark });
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
        assembly.add(module, found.sources);
    }

    fn push_loose(&self, assembly: &mut Assembly, mut files: Vec<Entry>) {
        let is_hidden =
            |entry: &Entry| entry.path.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(b"."));
        files.retain(|entry| self.single_file || (has_extension(&entry.path, "yaml") && !is_hidden(entry)));
        let (layout, named_after) = match files.first().filter(|_| self.single_file) {
            Some(file) => (Layout::SingleFile, &*file.path),
            None => (Layout::LooseFolder, self.root),
        };
        assembly.add(loose_module(named_after, layout, Provenance::Project), files);
    }
}

pub fn loose_module(named_after: &Path, layout: Layout, provenance: Provenance) -> Module {
    let name = named_after.file_name().unwrap_or_default().to_string_lossy().into_owned();
    Module { label: name.clone(), name, sources_folder: PathBuf::new(), site: None, ships: true, provenance, layout }
}

impl Assembly {
    fn add(&mut self, module: Module, files: Vec<Entry>) {
        let id = ModuleId(self.modules.len());
        self.files.extend(files.into_iter().map(|entry| (id, entry)));
        self.modules.push(module);
    }
}

/// The modules of the core, or of one site with a copy of those that every site has.
fn take_members(modules: &mut Vec<Found>, site: Option<&Site>) -> Vec<Found> {
    let shared = modules.iter().filter(|module| site.is_some() && module.belongs == Belongs::EverySite);
    let shared: Vec<_> = shared.cloned().collect();
    let own = modules.extract_if(.., |module| match (&module.belongs, site) {
        (Belongs::Core, None) => true,
        (Belongs::Site(own), Some(site)) => own.root() == site.root(),
        _ => false,
    });
    own.chain(shared).collect()
}
