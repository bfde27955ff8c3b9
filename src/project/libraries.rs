//! Modules that the project does not make, read from folders, jars, wars and folders of jars.

use std::path::{Path, PathBuf};

use rayon::prelude::*;

use super::archive::{self, is_archive};
use super::discover::{self, Belongs, Discovered, Found, Webapp};
use super::excerpt::{self, Excerpt};
use super::files::{Content, Entry, SOURCES, has_extension, is_yaml_like};
use super::sites::Placer;
use super::walk::walk;
use super::{Error, Result, at};
use crate::content::cnd;
use crate::hcm::{LoadDiagnostic, Provenance, Site};

#[derive(Debug, Default)]
pub struct Libraries {
    pub modules: Vec<Found>,
    /// Those whose wars were read.
    pub sites: Vec<Site>,
    /// If so, these are all the modules that the core loads.
    pub has_cms_war: bool,
    pub remarks: Vec<LoadDiagnostic>,
    /// Their types stay unknown.
    pub unreadable_cnds: Vec<String>,
}

impl Libraries {
    pub fn read(root: &Path, paths: &[PathBuf]) -> Result<Self> {
        let mut all = Self::default();
        for path in paths {
            let real = root.join(path).canonicalize().map_err(at(path))?;
            let shown = real.strip_prefix(root).unwrap_or(&real);
            let mut entries = listing(&real, shown)?;
            let cnds: Vec<_> = entries
                .extract_if(.., |entry| has_extension(&entry.path, "cnd"))
                .collect();
            let Discovered {
                modules, webapps, ..
            } = discover::modules(root, entries, Provenance::Dependency, &mut all.remarks);
            if modules.is_empty() && webapps.is_empty() && all.remarks.is_empty() {
                return Err(Error::Other(format!(
                    "{}: holds no module (no hcm-module.yaml)",
                    path.display()
                )));
            }
            for mut module in modules {
                all.place(&mut module, root, shown, &webapps);
                all.read_types(&mut module, &cnds);
                cite_from_jar(&mut module);
                all.add(module, root);
            }
            all.sites
                .extend(webapps.into_iter().map(|webapp| webapp.site));
        }
        all.sites.sort();
        all.sites.dedup();
        all.modules.par_iter_mut().for_each(keep_excerpts);
        Ok(all)
    }

    /// A jar belongs to the war that holds it, packed or not. Without one, only its name and its paths tell.
    fn place(&mut self, module: &mut Found, root: &Path, given: &Path, webapps: &[Webapp]) {
        let is_unpacked_war =
            |it: &Path| module.folder.starts_with(it.join("WEB-INF")) && it.starts_with(given);
        let Some(war) = module
            .folder
            .ancestors()
            .find(|it| has_extension(it, "war!") || is_unpacked_war(it))
        else {
            Placer::new(root, webapps).place_by_names(module);
            if module.belongs == Belongs::Core && module.defines_in_site(root) {
                module.place(
                    Belongs::EverySite,
                    "it defines paths of a site, and came in no war",
                );
            }
            return;
        };
        match webapps.iter().find(|webapp| {
            webapp
                .folder
                .as_ref()
                .is_some_and(|folder| folder.starts_with(war))
        }) {
            Some(webapp) => module.place(
                Belongs::Sites(vec![webapp.site.clone()]),
                "the site's war holds it",
            ),
            None => {
                self.has_cms_war = true;
                module.place(Belongs::Core, "the CMS's war holds it");
            }
        }
    }

    fn read_types(&mut self, module: &mut Found, cnds: &[Entry]) {
        let (folder, mut types) = (module.folder.join(SOURCES), Vec::new());
        for file in cnds.iter().filter(|file| file.path.starts_with(&folder)) {
            match cnd::read(&String::from_utf8_lossy(file.bytes().unwrap_or_default())) {
                Ok(more) => types.extend(more),
                Err(error) => self
                    .unreadable_cnds
                    .push(format!("{}:{error}", file.path.display())),
            }
        }
        module.types = types.into();
    }

    /// The CMS and each site bring their own copy of a shared library.
    fn add(&mut self, module: Found, root: &Path) {
        let Some(known) = self
            .modules
            .iter_mut()
            .find(|known| known.is_same_module(&module))
        else {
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

/// A jar's name says what it is, and the way to it differs from one machine to the next.
fn cite_from_jar(module: &mut Found) {
    let jar = module
        .folder
        .ancestors()
        .find(|it| has_extension(it, "jar!") || has_extension(it, "war!"));
    if let Some(holder) = jar.and_then(Path::parent).map(Path::to_owned) {
        module.cite_from(&holder);
    }
}

/// A source that does not load stays whole, so that its fault is reported where it is.
fn keep_excerpts(module: &mut Found) {
    module.sources.retain_mut(|entry| {
        match entry
            .bytes()
            .map(|bytes| excerpt::of_source(bytes, excerpt::as_written))
        {
            Some(Excerpt::Text(text)) => {
                entry.content = Content::InMemory(text.into_bytes().into())
            }
            Some(Excerpt::Nothing) => return false,
            Some(Excerpt::Unsound(_)) | None => {}
        }
        true
    });
    module.sources.sort_by(|a, b| a.path.cmp(&b.path));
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
        Ok(vec![Entry {
            path,
            is_link: false,
            content: Content::read_now(&real.join(&entry.path)),
        }])
    };
    let entries = walk(real, |name| {
        is_yaml_like(name) || is_archive(name) || has_extension(name, "cnd")
    });
    Ok(entries
        .par_iter()
        .map(load)
        .collect::<Vec<_>>()
        .into_iter()
        .collect::<Result<Vec<_>>>()?
        .concat())
}
