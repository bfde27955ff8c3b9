//! A server that `pull` has read: its snapshot, and the modules of its baseline.

use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::libraries::{IN_BASELINE, Libraries};
use super::pin::with_stand_in_passwords;
use crate::content::cnd;
use crate::hcm::{Descriptor, Provenance, Site};
use crate::project::discover::{DiscoveredModule, ModulePlacement};
use crate::project::error::{ProjectError, Result, in_file};
use crate::project::files::{CONFIG_FOLDER, ListedFile};
use crate::project::settings::Environment;
use crate::project::snapshots::{SNAPSHOT_FILE, read_snapshot};
use crate::server::{Export, ServerSnapshot, SnapshotBaseline, SnapshotModule};
use crate::yaml::{self, Position};

/// The paths of the server's modules start here. The `!` marks it as no folder on the disk, as it does for a jar.
const BASELINE_FOLDER: &str = "server!";

#[derive(Debug)]
pub struct PulledServer {
    pub snapshot: ServerSnapshot,
    /// `None` for a snapshot that was named by its folder.
    pub environment: Option<Environment>,
    pub file: PathBuf,
    /// The security nodes.
    pub exports: Vec<Export>,
    /// All modules of the baseline, the project's own included.
    pub(in crate::project) libraries: Libraries,
    version_of_file: FileVersion,
}

/// Two readings of one file count as two servers.
impl PartialEq for PulledServer {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self, other)
    }
}

impl Eq for PulledServer {}

impl PulledServer {
    pub fn read(file: PathBuf, environment: Option<Environment>) -> Result<Arc<Self>> {
        let version_of_file = FileVersion::of(&file)?;
        let snapshot = read_snapshot(&file)?;
        let libraries = libraries_of(&snapshot.baseline).map_err(|reason| {
            ProjectError::Other(format!(
                "{}: this snapshot is damaged ({reason}). Run `xmadmin pull` again",
                file.display()
            ))
        })?;
        Ok(Arc::new(Self {
            exports: snapshot.exports(&name_of(&file, environment.as_ref())),
            snapshot,
            environment,
            file,
            libraries,
            version_of_file,
        }))
    }

    /// `None` unless the server was pulled again since this was read.
    pub fn read_again_if_replaced(&self) -> Result<Option<Arc<Self>>> {
        if FileVersion::of(&self.file)? == self.version_of_file {
            return Ok(None);
        }
        Self::read(self.file.clone(), self.environment.clone()).map(Some)
    }

    /// The name of its environment, or else its folder.
    pub fn name(&self) -> PathBuf {
        name_of(&self.file, self.environment.as_ref())
    }

    pub(in crate::project) fn module_named(&self, name: &str) -> Option<&DiscoveredModule> {
        let mut modules = self.libraries.modules.iter();
        modules.find(|module| module.name() == name)
    }
}

fn name_of(file: &Path, environment: Option<&Environment>) -> PathBuf {
    if let Some(environment) = environment {
        return environment.name.clone().into();
    }
    let folder = file.parent().filter(|_| file.ends_with(SNAPSHOT_FILE));
    let named_folder = folder.filter(|folder| folder.file_name().is_some());
    named_folder.unwrap_or(file).to_owned()
}

#[derive(Debug, PartialEq, Eq)]
struct FileVersion {
    inode: u64,
    ctime: (i64, i64),
}

impl FileVersion {
    fn of(file: &Path) -> Result<Self> {
        let metadata = file.metadata().map_err(in_file(file))?;
        Ok(Self {
            inode: metadata.ino(),
            ctime: (metadata.ctime(), metadata.ctime_nsec()),
        })
    }
}

/// The error says what is wrong with the baseline.
fn libraries_of(baseline: &SnapshotBaseline) -> std::result::Result<Libraries, String> {
    let mut libraries = Libraries {
        has_cms_war: true,
        ..Libraries::default()
    };
    for (name, root) in &baseline.sites {
        libraries.sites.push(Site::new(name.clone(), root.clone()));
    }
    for stored in &baseline.modules {
        let name = &stored.name;
        let Ok(Some(descriptor)) = yaml::deserialize(stored.descriptor.as_bytes()) else {
            return Err(format!("the descriptor of {name} cannot be read"));
        };
        let mut module = core_module(stored, descriptor, &mut libraries.cnd_errors);
        if let Some(site_name) = &stored.site {
            let mut sites = libraries.sites.iter();
            let Some(site) = sites.find(|site| site.name == *site_name) else {
                return Err(format!("the site {site_name} of {name} has no root"));
            };
            module.placement = ModulePlacement::Sites(vec![site.clone()]);
        }
        libraries.add(module, Path::new(""));
    }
    Ok(libraries)
}

fn core_module(
    stored: &SnapshotModule,
    descriptor: Descriptor,
    cnd_errors: &mut Vec<String>,
) -> DiscoveredModule {
    // The server's words become part of a path, which must not lead anywhere else.
    let label = descriptor.module.name().replace('/', "-");
    let folder = Path::new(BASELINE_FOLDER).join(&label);
    let config_folder = folder.join(CONFIG_FOLDER);
    let mut sources = Vec::new();
    for (path, excerpt) in &stored.sources {
        let text = with_stand_in_passwords(excerpt.clone());
        let path = config_folder.join(path.trim_start_matches('/'));
        sources.push(ListedFile::in_memory(path, text.as_bytes()));
    }
    let mut node_types = Vec::new();
    for (path, text) in &stored.node_types {
        match cnd::read(text) {
            Ok(declared) => node_types.extend(declared),
            Err(error) => cnd_errors.push(format!("{label}/{path}:{error}")),
        }
    }
    DiscoveredModule {
        descriptor,
        key_positions: [Position::START; 3],
        folder,
        label,
        provenance: Provenance::Dependency,
        placement: ModulePlacement::Core,
        placement_reason: IN_BASELINE.to_owned(),
        sources,
        node_types: node_types.into(),
    }
}
