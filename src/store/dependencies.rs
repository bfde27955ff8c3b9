//! The read-only modules that `--with` names: folders, jars, wars and folders of jars.

use std::path::{Path, PathBuf};

use rayon::prelude::*;

use super::archive::{self, is_archive};
use super::discover::{self, Belongs, Found};
use super::files::{Content, Entry, is_yaml_like};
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
            let (modules, _) =
                discover::modules(root, listing(&real, shown)?, Provenance::Dependency, &mut all.remarks);
            if modules.is_empty() && all.remarks.is_empty() {
                return Err(Error::Other(format!("{}: holds no module (no hcm-module.yaml)", path.display())));
            }
            for module in modules {
                // The CMS and each site bring their own copy of a shared library.
                if !all.modules.iter().any(|known| known.descriptor == module.descriptor) {
                    all.modules.push(module);
                }
            }
        }
        let is_repository = |it: &&Found| it.name() == REPOSITORY_CONFIG || it.label.starts_with(REPOSITORY_CONFIG);
        all.platform = all.modules.iter().find(is_repository).map(|it| it.label.trim_end_matches('!').to_owned());
        for module in &mut all.modules {
            module.label = module.name().to_owned();
            if all.platform.is_some() && module.descriptor.group.name() == Descriptor::PLATFORM_GROUP {
                module.provenance = Provenance::Platform;
            }
            if module.belongs == Belongs::Core && has_root(module, Site::PLACEHOLDER) {
                module.belongs = Belongs::EverySite;
            }
        }
        Ok(Self { paths, ..all })
    }

    /// Whether they bring the domain that the platform gives each site.
    pub fn has_site_domain(&self) -> bool {
        let mentions = |module: &Found| texts(module).any(|text| memchr::memmem::find(text, b"hstconfig").is_some());
        self.platform.is_some() && self.modules.iter().any(|it| it.belongs == Belongs::EverySite && mentions(it))
    }
}

fn texts(module: &Found) -> impl Iterator<Item = &[u8]> {
    module.sources.iter().filter_map(|entry| match &entry.content {
        Content::InMemory(bytes) => Some(&**bytes),
        _ => None,
    })
}

/// Nothing in a jar says that its module belongs to sites, but for the paths that it defines.
fn has_root(module: &Found, root: &str) -> bool {
    texts(module).flat_map(|text| text.split(|byte| *byte == b'\n')).any(|line| {
        line.trim_ascii_start().strip_prefix(root.as_bytes()).is_some_and(|rest| matches!(rest, [b'/' | b':', ..]))
    })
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
