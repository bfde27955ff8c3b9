//! Reads modules that the project does not build, from folders, jars, wars and folders of jars.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use rayon::prelude::*;

use super::archive::{WEB_INF, is_archive, is_loaded_from_war, read_archive};
use super::excerpt::{excerpt_of, value_as_written};
use crate::content::cnd;
use crate::hcm::{LoadDiagnostic, Provenance, Site};
use crate::project::address::refuse_address;
use crate::project::discover::{
    DiscoveredModule, Discovery, ModulePlacement, ModulePlacer, SiteWebapp,
};
use crate::project::error::{ProjectError, Result, in_file};
use crate::project::files::{
    CONFIG_FOLDER, FileContent, ListedFile, has_extension, is_yaml_or_yml, walk,
};

/// The reasons for the placement of a module from a war. A pin stores them, and is read back by them.
const IN_CMS_WAR: &str = "the CMS's war holds it";
const IN_SITE_WAR: &str = "the site's war holds it";
pub(super) const IN_BASELINE: &str = "the server was deployed with it";

#[derive(Debug, Clone, Default)]
pub struct Libraries {
    pub modules: Vec<DiscoveredModule>,
    /// The sites whose wars were read.
    pub sites: Vec<Site>,
    /// Whether the CMS's war was read. If so, these are all the modules that the core loads.
    pub has_cms_war: bool,
    pub diagnostics: Vec<LoadDiagnostic>,
    /// An error for each CND file that cannot be parsed. Its node types stay unknown.
    pub cnd_errors: Vec<String>,
}

impl Libraries {
    pub fn read(root: &Path, paths: &[PathBuf]) -> Result<Self> {
        let mut libraries = Self::default();
        for path in paths {
            libraries.read_one(root, path)?;
        }
        libraries.sites.sort();
        libraries.sites.dedup();
        libraries.modules.par_iter_mut().for_each(keep_excerpts);
        Ok(libraries)
    }

    /// Adds the modules and sites of `other` that are not here yet.
    pub fn add_missing_from(&mut self, mut other: Self) {
        other
            .modules
            .retain(|module| self.index_of(module).is_none());
        let has_site = |name| self.sites.iter().any(|site| site.name == name);
        other.sites.retain(|site| !has_site(site.name.clone()));
        self.modules.extend(other.modules);
        self.sites.extend(other.sites);
        self.has_cms_war |= other.has_cms_war;
    }

    fn index_of(&self, module: &DiscoveredModule) -> Option<usize> {
        let mut known = self.modules.iter();
        known.position(|known| known.full_name() == module.full_name())
    }

    fn read_one(&mut self, root: &Path, path: &Path) -> Result<()> {
        refuse_address(path)?;
        let real = root.join(path).canonicalize().map_err(in_file(path))?;
        let shown = real.strip_prefix(root).unwrap_or(&real);
        let (cnd_files, yaml_files): (Vec<_>, Vec<_>) = read_files(&real, shown)?
            .into_iter()
            .partition(|file| has_extension(&file.path, "cnd"));

        let discovery = Discovery::among(yaml_files, root, Provenance::Dependency);
        let webapps = discovery.webapps;
        self.diagnostics.extend(discovery.diagnostics);
        if discovery.modules.is_empty() && webapps.is_empty() && self.diagnostics.is_empty() {
            return Err(ProjectError::Other(format!(
                "{}: has no module (no hcm-module.yaml)",
                path.display()
            )));
        }
        for mut module in discovery.modules {
            match war_around(&module.folder, shown).map(Path::to_owned) {
                Some(war) => self.place_by_war(&mut module, &war, &webapps),
                None => place_without_war(&mut module, root, &webapps),
            }
            self.read_node_types(&mut module, &cnd_files);
            start_paths_at_jar(&mut module);
            self.add(module, root);
        }
        for webapp in webapps {
            self.sites.push(webapp.site);
        }
        Ok(())
    }

    fn place_by_war(&mut self, module: &mut DiscoveredModule, war: &Path, webapps: &[SiteWebapp]) {
        let is_this_war =
            |webapp: &&SiteWebapp| webapp.folder.iter().any(|folder| folder.starts_with(war));
        if let Some(webapp) = webapps.iter().find(is_this_war) {
            let placement = ModulePlacement::Sites(vec![webapp.site.clone()]);
            module.place(placement, IN_SITE_WAR);
        } else {
            self.has_cms_war = true;
            module.place(ModulePlacement::Core, IN_CMS_WAR);
        }
    }

    fn read_node_types(&mut self, module: &mut DiscoveredModule, cnd_files: &[ListedFile]) {
        let folder = module.folder.join(CONFIG_FOLDER);
        let mut node_types = Vec::new();
        for file in cnd_files {
            if !file.path.starts_with(&folder) {
                continue;
            }
            let text = String::from_utf8_lossy(file.content.bytes().unwrap_or_default());
            match cnd::read(&text) {
                Ok(declared) => node_types.extend(declared),
                Err(error) => {
                    let message = format!("{}:{error}", file.path.display());
                    self.cnd_errors.push(message);
                }
            }
        }
        module.node_types = node_types.into();
    }

    /// The CMS and each site bring their own copy of a shared library, of which one is kept.
    pub(super) fn add(&mut self, module: DiscoveredModule, root: &Path) {
        let Some(index) = self.index_of(&module) else {
            self.modules.push(module);
            return;
        };
        let known = &mut self.modules[index];
        let is_for_sites = || module.descriptor.site.is_some() || module.defines_site_paths(root);
        let replaces_known = match (&mut known.placement, &module.placement) {
            (ModulePlacement::Sites(sites), ModulePlacement::Sites(more)) => {
                sites.extend_from_slice(more);
                sites.sort();
                sites.dedup();
                false
            }
            (ModulePlacement::Core, ModulePlacement::Sites(_)) => is_for_sites(),
            (ModulePlacement::Sites(_), ModulePlacement::Core) => !is_for_sites(),
            (ModulePlacement::Core, ModulePlacement::Core)
            | (ModulePlacement::EverySite, _)
            | (_, ModulePlacement::EverySite) => false,
        };
        if replaces_known {
            *known = module;
        }
    }
}

/// Whether the module was found in a war or on a server, now or when the pin was made.
pub fn is_from_war(module: &DiscoveredModule) -> bool {
    [IN_CMS_WAR, IN_SITE_WAR, IN_BASELINE].contains(&&*module.placement_reason)
}

/// The war, packed or unpacked, that holds a module. `given` is the path that the module was found under.
fn war_around<'p>(module: &'p Path, given: &Path) -> Option<&'p Path> {
    module.ancestors().find(|folder| {
        let is_unpacked = module.starts_with(folder.join(WEB_INF)) && folder.starts_with(given);
        has_extension(folder, "war!") || is_unpacked
    })
}

/// Without a war, only the module's name and its paths say where it loads.
fn place_without_war(module: &mut DiscoveredModule, root: &Path, webapps: &[SiteWebapp]) {
    // The warning about a guess is dropped, since its advice holds only for the project's own modules.
    ModulePlacer::new(root, webapps).place_by_names(module);
    if module.placement == ModulePlacement::Core && module.defines_site_paths(root) {
        let reason = "it defines paths of a site, and came in no war";
        module.place(ModulePlacement::EverySite, reason);
    }
}

/// A jar's name says what it is, and the way to it differs from one machine to the next.
fn start_paths_at_jar(module: &mut DiscoveredModule) {
    let mut folders = module.folder.ancestors();
    let jar = folders.find(|folder| has_extension(folder, "jar!") || has_extension(folder, "war!"));
    if let Some(parent) = jar.and_then(Path::parent).map(Path::to_owned) {
        module.make_paths_relative_to(&parent);
    }
}

fn keep_excerpts(module: &mut DiscoveredModule) {
    for mut file in std::mem::take(&mut module.sources) {
        if let Some(bytes) = file.content.bytes() {
            match excerpt_of(bytes, value_as_written) {
                Ok(Some(text)) => file.content = FileContent::InMemory(text.into_bytes().into()),
                Ok(None) => continue,
                // The source stays whole, so that loading reports the problem where it is.
                Err(_) => {}
            }
        }
        module.sources.push(file);
    }
    module.sources.sort_by(|a, b| a.path.cmp(&b.path));
}

/// The files in a folder that libraries are read from.
pub(super) fn library_files(folder: &Path) -> Vec<ListedFile> {
    let mut files = walk(folder, |name| {
        is_yaml_or_yml(name) || is_archive(name) || has_extension(name, "cnd")
    });
    let folders: BTreeSet<&Path> = files
        .iter()
        .flat_map(|file| file.path.ancestors().skip(1))
        .collect();
    let mut unpacked_wars = BTreeSet::new();
    for inner in folders {
        if folder.join(inner).join(WEB_INF).is_dir() {
            unpacked_wars.insert(inner.to_owned());
        }
    }
    files.retain(|file| {
        let war = file
            .path
            .ancestors()
            .find(|inner| unpacked_wars.contains(*inner));
        let path_in_war = war.and_then(|war| file.path.strip_prefix(war).ok());
        path_in_war.is_none_or(is_loaded_from_war)
    });
    files
}

/// Reads an archive, or a folder with the archives in it. The paths of the files start with `shown`.
fn read_files(real: &Path, shown: &Path) -> Result<Vec<ListedFile>> {
    if !real.is_dir() {
        return read_archive(real, shown);
    }
    let listed = library_files(real);
    let outcomes = listed.par_iter().map(|file| {
        let real = real.join(&file.path);
        let shown = shown.join(&file.path);
        if is_archive(&file.path) {
            read_archive(&real, &shown)
        } else {
            Ok(vec![ListedFile::new(shown, FileContent::read_now(&real))])
        }
    });
    let mut files = Vec::new();
    for outcome in outcomes.collect::<Vec<_>>() {
        files.extend(outcome?);
    }
    Ok(files)
}
