//! Groups files into modules, each with its descriptor and its sources, and finds the webapps of sites.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustc_hash::FxHashMap;
use serde::de::DeserializeOwned;

use crate::hcm::{Descriptor, DiagnosticKind, LoadDiagnostic, NodeType, Provenance, Site};
use crate::project::files::{
    CONFIG_FOLDER, ListedFile, MODULE_DESCRIPTOR, SITE_DESCRIPTOR, file_diagnostic, file_name_of,
    is_yaml, maven_folder,
};
use crate::yaml::{self, Position};

/// A module whose sources are listed but not yet parsed.
#[derive(Debug, Clone)]
pub struct DiscoveredModule {
    pub descriptor: Descriptor,
    /// Where the descriptor has its `group`, `project` and `module`, in that order.
    pub key_positions: [Position; 3],
    /// The folder of its descriptor.
    pub folder: PathBuf,
    /// What people call it, which is as a rule the name of its Maven folder.
    pub label: String,
    pub provenance: Provenance,
    pub placement: ModulePlacement,
    /// Why it has that placement, as `info` says it.
    pub placement_reason: String,
    pub sources: Vec<ListedFile>,
    /// Only a dependency has these. The project's own node types are read when they are needed.
    pub node_types: Arc<[NodeType]>,
}

impl DiscoveredModule {
    pub fn name(&self) -> &str {
        self.descriptor.module.name()
    }

    /// The names of its group, its project and itself. Two versions of a module have the same.
    pub fn full_name(&self) -> [&str; 3] {
        let descriptor = &self.descriptor;
        [
            descriptor.group.name(),
            descriptor.project.name(),
            descriptor.module.name(),
        ]
    }

    pub fn is_called(&self, name: &str) -> bool {
        self.name() == name || self.label == name
    }

    /// Whether it is the CMS's main module, by the name that brXM's archetype gives that.
    pub fn is_application(&self) -> bool {
        self.label == "application"
    }

    pub fn place(&mut self, placement: ModulePlacement, reason: impl Into<String>) {
        self.placement = placement;
        self.placement_reason = reason.into();
    }

    pub fn make_paths_relative_to(&mut self, base: &Path) {
        let source_paths = self.sources.iter_mut().map(|file| &mut file.path);
        for path in source_paths.chain([&mut self.folder]) {
            *path = path.strip_prefix(base).unwrap_or(path).to_owned();
        }
    }

    /// Whether a source defines a path from the root of a site. This reads the sources.
    pub fn defines_site_paths(&self, root: &Path) -> bool {
        let is_site_path = |line: &[u8]| {
            let line = line.trim_ascii_start();
            let rest = line.strip_prefix(Site::ROOT_PLACEHOLDER.as_bytes());
            matches!(rest, Some([b'/' | b':', ..]))
        };
        let mut texts = self.sources.iter().filter_map(|file| file.read(root).ok());
        texts.any(|text| text.split(|byte| *byte == b'\n').any(is_site_path))
    }
}

/// Where brXM loads a module.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum ModulePlacement {
    /// With the CMS.
    Core,
    Sites(Vec<Site>),
    /// It is a library that each site loads.
    EverySite,
}

impl ModulePlacement {
    pub fn includes(&self, site: &Site) -> bool {
        match self {
            Self::Core => false,
            Self::Sites(sites) => sites.iter().any(|own| own.root() == site.root()),
            Self::EverySite => true,
        }
    }

    pub fn named_sites(&self) -> &[Site] {
        match self {
            Self::Sites(sites) => sites,
            Self::Core | Self::EverySite => &[],
        }
    }
}

/// A webapp with an `hcm-site.yaml`.
#[derive(Debug, Clone)]
pub struct SiteWebapp {
    pub site: Site,
    /// Its Maven folder, or its war. `None` where only the site is known.
    pub folder: Option<PathBuf>,
}

impl SiteWebapp {
    fn new(site: Site, descriptor: &Path) -> Self {
        const DESCRIPTOR_FOLDERS: [&str; 4] = [
            "src/main/webapp/META-INF",
            "src/main/resources/META-INF",
            "WEB-INF/classes/META-INF",
            "META-INF",
        ];
        let parent = descriptor.parent().unwrap_or(Path::new(""));
        let mut known = DESCRIPTOR_FOLDERS.iter();
        let inner = known.find(|inner| parent.ends_with(inner));
        let depth = inner.map_or(0, |inner| inner.split('/').count());
        Self {
            site,
            folder: parent.ancestors().nth(depth).map(Path::to_owned),
        }
    }

    pub fn is_in(&self, folder: &Path) -> bool {
        self.folder.as_deref() == Some(folder)
    }

    /// The names of the folders that lead to it, and of its site.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        let folders = self.folder.iter().flatten();
        let folder_names = folders.filter_map(|part| part.to_str());
        folder_names.chain([&*self.site.name])
    }

    pub fn has_name(&self, name: &str) -> bool {
        self.names().any(|own| own == name)
    }
}

/// What the descriptors among some files show.
#[derive(Default)]
pub struct Discovery {
    /// They are all in the core until they are placed.
    pub modules: Vec<DiscoveredModule>,
    pub webapps: Vec<SiteWebapp>,
    /// The files that are in no module's `hcm-config`.
    pub other_files: Vec<ListedFile>,
    pub diagnostics: Vec<LoadDiagnostic>,
}

impl Discovery {
    pub fn among(files: Vec<ListedFile>, root: &Path, provenance: Provenance) -> Self {
        let mut discovery = Self::default();
        for file in descriptors(&files, SITE_DESCRIPTOR) {
            if let Some((site, _)) = discovery.read_descriptor(file, root) {
                discovery.webapps.push(SiteWebapp::new(site, &file.path));
            }
        }
        for file in descriptors(&files, MODULE_DESCRIPTOR) {
            discovery.add_module(file, root, provenance);
        }
        discovery.assign_to_modules(files, provenance);
        discovery
    }

    fn report(&mut self, kind: DiagnosticKind, file: &Path, at: Position, message: &str) {
        let diagnostic = file_diagnostic(kind, file, at, message.to_owned());
        self.diagnostics.push(diagnostic);
    }

    /// Returns it with its bytes, or reports why it cannot be read.
    fn read_descriptor<T: DeserializeOwned>(
        &mut self,
        file: &ListedFile,
        root: &Path,
    ) -> Option<(T, Vec<u8>)> {
        let error = match file.read(root) {
            Ok(bytes) => match yaml::deserialize(&bytes) {
                Ok(Some(descriptor)) => return Some((descriptor, bytes)),
                Ok(None) => yaml::TextError::new(Position::START, "the descriptor is empty"),
                Err(error) => error,
            },
            Err(reason) => yaml::TextError::new(Position::START, reason),
        };
        self.report(DiagnosticKind::Module, &file.path, error.at, &error.message);
        None
    }

    fn add_module(&mut self, file: &ListedFile, root: &Path, provenance: Provenance) {
        let Some((descriptor, bytes)) = self.read_descriptor(file, root) else {
            return;
        };
        let (text, encoding) = yaml::decode(bytes).unwrap_or_default();
        if matches!(encoding, yaml::Encoding::Utf16 { .. }) {
            let message = "the file is UTF-16, which brXM cannot read";
            self.report(DiagnosticKind::Utf16, &file.path, Position::START, message);
        }
        let syntax_tree = yaml::parse(&text).ok().flatten();
        let key_positions = ["group", "project", "module"].map(|key| {
            let entry = syntax_tree.as_ref().and_then(|tree| tree.entry(key));
            entry.map_or(Position::START, |entry| entry.key.at)
        });
        let folder = file.path.parent().unwrap_or(Path::new(""));
        self.modules.push(DiscoveredModule {
            descriptor,
            key_positions,
            folder: folder.to_owned(),
            label: file_name_of(maven_folder(&root.join(folder))),
            provenance,
            placement: ModulePlacement::Core,
            placement_reason: String::new(),
            sources: Vec::new(),
            node_types: Arc::default(),
        });
    }

    fn assign_to_modules(&mut self, files: Vec<ListedFile>, provenance: Provenance) {
        let mut index_by_config_folder: FxHashMap<OsString, usize> = FxHashMap::default();
        for (index, module) in self.modules.iter().enumerate() {
            index_by_config_folder.insert(module.folder.join(CONFIG_FOLDER).into(), index);
        }
        for file in files {
            let mut folders = file.path.ancestors();
            let index = folders.find_map(|folder| index_by_config_folder.get(folder.as_os_str()));
            let Some(&index) = index else {
                self.other_files.push(file);
                continue;
            };
            if is_yaml(&file.path) {
                self.modules[index].sources.push(file);
            } else if provenance == Provenance::Project {
                let message = "brXM never reads this file, because its name ends in .yml";
                self.report(
                    DiagnosticKind::NeverRead,
                    &file.path,
                    Position::START,
                    message,
                );
            }
        }
    }
}

/// Inside `hcm-config`, a file with a descriptor's name is an ordinary source.
fn descriptors<'f>(files: &'f [ListedFile], name: &str) -> impl Iterator<Item = &'f ListedFile> {
    files.iter().filter(move |file| {
        file.is_named(name) && !file.path.iter().any(|part| part == CONFIG_FOLDER)
    })
}
