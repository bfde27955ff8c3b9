//! Modules: the folders of YAML that brXM loads one after another.
//!
//! Read [`Module`] first. A module's [`Descriptor`] says what it loads after, and [`load_order`] sorts by that.
//! Of the rest of `hcm`, this folder imports only `path`.

mod descriptor;
mod order;
mod site;

use std::path::PathBuf;

pub use descriptor::{Descriptor, OrderedName};
pub use order::load_order;
pub use site::Site;

use super::NodePath;

/// A module's place in the load order.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ModuleId(pub usize);

/// Who supplies a module.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Provenance {
    /// brXM itself: built in, or from the vendor's jars.
    Platform,
    /// Named by `--with`.
    Dependency,
    Project,
    /// No module at all: what only a server holds.
    Server,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum ModuleLayout {
    /// A descriptor beside `hcm-config`.
    Standard,
    /// A folder of YAML files without a descriptor.
    LooseFolder,
    /// One YAML file, opened alone.
    SingleFile,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Module {
    pub name: String,
    /// The Maven folder, which is what people call the module.
    pub label: String,
    /// Where the sources are: relative to the project, unless they lie outside it.
    pub sources_folder: PathBuf,
    pub site: Option<Site>,
    /// Whether it is deployed to production.
    pub ships: bool,
    /// Why it ships or does not, as `info` says it.
    pub shipping_reason: String,
    /// Whether a pulled server runs it. A test server may run a module that does not ship.
    pub is_on_server: bool,
    pub provenance: Provenance,
    pub layout: ModuleLayout,
}

impl Module {
    pub fn is_writable(&self) -> bool {
        self.provenance == Provenance::Project
    }

    /// Where its content is. Loose YAML has none.
    pub fn content_folder(&self) -> Option<PathBuf> {
        (self.layout == ModuleLayout::Standard)
            .then(|| self.sources_folder.with_file_name("hcm-content"))
    }

    /// The path as this module's sources write it.
    pub fn written_path(&self, path: &NodePath) -> NodePath {
        match &self.site {
            Some(site) => site.written_path(path.clone()),
            None => path.clone(),
        }
    }
}
