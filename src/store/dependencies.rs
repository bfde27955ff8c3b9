//! The read-only modules that `--with` names: folders, jars, wars and folders of jars.

use std::path::{Path, PathBuf};

use rayon::prelude::*;

use super::archive::{self, is_archive};
use super::discover::{self, Belongs, Discovered, Found, Webapp};
use super::files::{Content, Entry, has_extension, is_yaml_like};
use super::sites::Placer;
use super::walk::walk;
use super::{Error, Result, at};
use crate::hcm::{Descriptor, Provenance, Remark, Site};

/// The module that every brXM release builds its repository from.
const REPOSITORY_CONFIG: &str = "hippo-repository-config";

/// Read once, and kept in memory for as long as the list of paths stays the same.
#[derive(Debug, Default)]
pub struct Dependencies {
    pub paths: Vec<PathBuf>,
    pub modules: Vec<Found>,
    /// Those whose wars were read.
    pub sites: Vec<Site>,
    pub remarks: Vec<Remark>,
    /// The jar or folder that replaces the built-in platform.
    pub platform: Option<String>,
}

impl Dependencies {
    pub fn read(root: &Path, paths: Vec<PathBuf>) -> Result<Self> {
        let mut all = Self::default();
        for path in &paths {
            let real = root.join(path).canonicalize().map_err(at(path))?;
            let shown = real.strip_prefix(root).unwrap_or(&real);
            let Discovered { modules, webapps, .. } =
                discover::modules(root, listing(&real, shown)?, Provenance::Dependency, &mut all.remarks);
            if modules.is_empty() && all.remarks.is_empty() {
                return Err(Error::Other(format!("{}: holds no module (no hcm-module.yaml)", path.display())));
            }
            for mut module in modules {
                place(&mut module, root, shown, &webapps);
                all.add(module, root);
            }
            all.sites.extend(webapps.into_iter().map(|webapp| webapp.site));
        }
        all.sites.sort();
        all.sites.dedup();
        let is_repository = |it: &&Found| it.name() == REPOSITORY_CONFIG || it.label.starts_with(REPOSITORY_CONFIG);
        all.platform = all.modules.iter().find(is_repository).map(|it| it.label.trim_end_matches('!').to_owned());
        for module in &mut all.modules {
            module.label = module.name().to_owned();
            if all.platform.is_some() && module.descriptor.group.name() == Descriptor::PLATFORM_GROUP {
                module.provenance = Provenance::Platform;
            }
        }
        Ok(Self { paths, ..all })
    }

    /// The CMS and each site bring their own copy of a shared library.
    fn add(&mut self, module: Found, root: &Path) {
        let Some(known) = self.modules.iter_mut().find(|known| known.descriptor == module.descriptor) else {
            return self.modules.push(module);
        };
        let is_for_sites = || module.descriptor.site.is_some() || module.defines_in_site(root);
        match (&mut known.belongs, &module.belongs) {
            (Belongs::Sites(sites), Belongs::Sites(more)) => {
                sites.extend_from_slice(more);
                sites.sort();
                sites.dedup();
            }
            (Belongs::Core, Belongs::Sites(_)) if is_for_sites() => *known = module,
            (Belongs::Sites(_), Belongs::Core) if !is_for_sites() => *known = module,
            _ => {}
        }
    }
}

/// Whether this is the module that gives each site the platform's domain.
pub fn gives_site_domain(module: &Found) -> bool {
    let mentions = |entry: &Entry| matches!(&entry.content, Content::InMemory(text) if memchr::memmem::find(text, b"hstconfig").is_some());
    module.provenance == Provenance::Platform && module.sources.iter().any(mentions)
}

/// A jar belongs to the war that holds it, packed or not. Without one, only its name and its paths tell.
fn place(module: &mut Found, root: &Path, given: &Path, webapps: &[Webapp]) {
    let is_war = |folder: &&Path| {
        has_extension(folder, "war!")
            || (module.folder.starts_with(folder.join("WEB-INF")) && folder.starts_with(given))
    };
    let Some(war) = module.folder.ancestors().find(is_war) else {
        Placer::new(root, webapps).place_by_names(module);
        if module.belongs == Belongs::Core && module.defines_in_site(root) {
            module.place(Belongs::EverySite, "it defines paths of a site, and came in no war");
        }
        return;
    };
    match webapps.iter().find(|webapp| webapp.folder.as_ref().is_some_and(|folder| folder.starts_with(war))) {
        Some(webapp) => module.place(Belongs::Sites(vec![webapp.site.clone()]), "the site's war holds it"),
        None => module.place(Belongs::Core, "the CMS's war holds it"),
    }
}

fn listing(real: &Path, shown: &Path) -> Result<Vec<Entry>> {
    if !real.is_dir() {
        return archive::entries(real, shown);
    }
    let load = |entry: &Entry| {
        let path = shown.join(&entry.path);
        if is_archive(&entry.path) {
            return archive::entries(&real.join(&entry.path), &path);
        }
        let content = entry.read(real).0.map_or_else(Content::Unreadable, |bytes| Content::InMemory(bytes.into()));
        Ok(vec![Entry { path, is_link: false, content }])
    };
    let entries = walk(real, |name| is_yaml_like(name) || is_archive(name));
    Ok(entries.par_iter().map(load).collect::<Result<Vec<_>>>()?.concat())
}
