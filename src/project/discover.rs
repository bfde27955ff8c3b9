//! Groups a listing into modules, each with its descriptor and sources, and finds the webapps of sites.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustc_hash::FxHashMap;
use serde::de::DeserializeOwned;

use super::files::{DESCRIPTOR, Entry, SITE_DESCRIPTOR, SOURCES, has_extension, maven_folder};
use crate::hcm::{
    Descriptor, DiagnosticKind, LoadDiagnostic, Location, NodeType, Ordered, Provenance, Site,
};
use crate::yaml::{self, Position};

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Belongs {
    Core,
    Sites(Vec<Site>),
    /// A library that each site loads.
    EverySite,
}

impl Belongs {
    /// `None` stands for the core.
    pub fn includes(&self, site: Option<&Site>) -> bool {
        match (self, site) {
            (Self::Core, None) | (Self::EverySite, Some(_)) => true,
            (Self::Sites(own), Some(site)) => own.iter().any(|own| own.root() == site.root()),
            _ => false,
        }
    }

    pub fn sites(&self) -> &[Site] {
        if let Self::Sites(sites) = self {
            sites
        } else {
            &[]
        }
    }
}

#[derive(Debug, Clone)]
pub struct Webapp {
    pub site: Site,
    /// Its Maven folder, or its war. `None` where only the site is known.
    pub folder: Option<PathBuf>,
}

impl Webapp {
    fn new(site: Site, descriptor: &Path) -> Self {
        let holder = descriptor.parent().unwrap_or(Path::new(""));
        let inner = [
            "src/main/webapp/META-INF",
            "src/main/resources/META-INF",
            "WEB-INF/classes/META-INF",
            "META-INF",
        ];
        let depth = inner
            .into_iter()
            .find(|inner| holder.ends_with(inner))
            .map_or(0, |inner| inner.split('/').count());
        Self {
            site,
            folder: holder.ancestors().nth(depth).map(Path::to_owned),
        }
    }

    /// The name of its site, and of the folders that lead to it.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.folder
            .iter()
            .flatten()
            .filter_map(|part| part.to_str())
            .chain([&*self.site.name])
    }
}

#[derive(Debug, Clone)]
pub struct Found {
    pub descriptor: Descriptor,
    /// Where the descriptor has its `group`, `project` and `module`.
    pub positions: [Position; 3],
    pub folder: PathBuf,
    pub label: String,
    pub provenance: Provenance,
    pub belongs: Belongs,
    /// Why it belongs there.
    pub reason: String,
    pub sources: Vec<Entry>,
    /// Of a dependency. The project's own are read when they are needed.
    pub types: Arc<[NodeType]>,
}

impl Found {
    pub fn name(&self) -> &str {
        self.descriptor.module.name()
    }

    pub fn is_called(&self, name: &str) -> bool {
        self.name() == name || self.label == name
    }

    /// Perhaps in another version.
    pub fn is_same_module(&self, other: &Self) -> bool {
        let [own, others] = [self, other].map(|it| {
            [
                &it.descriptor.group,
                &it.descriptor.project,
                &it.descriptor.module,
            ]
            .map(Ordered::name)
        });
        own == others
    }

    /// Makes its paths start below this folder.
    pub fn cite_from(&mut self, holder: &Path) {
        for path in self
            .sources
            .iter_mut()
            .map(|entry| &mut entry.path)
            .chain([&mut self.folder])
        {
            *path = path.strip_prefix(holder).unwrap_or(path).to_owned();
        }
    }

    pub fn place(&mut self, belongs: Belongs, reason: impl Into<String>) {
        (self.belongs, self.reason) = (belongs, reason.into());
    }

    /// Whether a source has a path from the root of a site.
    pub fn defines_in_site(&self, root: &Path) -> bool {
        let is_in_site = |line: &[u8]| {
            let rest = line
                .trim_ascii_start()
                .strip_prefix(Site::PLACEHOLDER.as_bytes());
            rest.is_some_and(|rest| matches!(rest, [b'/' | b':', ..]))
        };
        let mut texts = self
            .sources
            .iter()
            .filter_map(|entry| entry.read(root).ok());
        texts.any(|text| text.split(|byte| *byte == b'\n').any(is_in_site))
    }
}

pub fn remark(kind: DiagnosticKind, file: &Path, at: Position, message: String) -> LoadDiagnostic {
    let name = file
        .file_name()
        .unwrap_or_default()
        .to_string_lossy()
        .as_ref()
        .into();
    LoadDiagnostic {
        kind,
        location: Location {
            file: file.to_owned(),
            at,
        },
        origin: None,
        name,
        message,
    }
}

fn read<T: DeserializeOwned>(
    root: &Path,
    entry: &Entry,
    remarks: &mut Vec<LoadDiagnostic>,
) -> Option<(T, Vec<u8>)> {
    let at_start = |message: String| yaml::Error::new(Position::START, message);
    let outcome = entry.read(root).map_err(at_start).and_then(|bytes| {
        let value = yaml::from_bytes(&bytes)?
            .ok_or_else(|| at_start("the descriptor is empty".to_owned()))?;
        Ok((value, bytes))
    });
    outcome
        .map_err(|error| {
            remarks.push(remark(
                DiagnosticKind::Module,
                &entry.path,
                error.at,
                error.message,
            ))
        })
        .ok()
}

fn key_positions(file: &Path, bytes: Vec<u8>, remarks: &mut Vec<LoadDiagnostic>) -> [Position; 3] {
    let (text, encoding) = yaml::decode(bytes).unwrap_or_default();
    if matches!(encoding, yaml::Encoding::Utf16 { .. }) {
        remarks.push(remark(
            DiagnosticKind::Utf16,
            file,
            Position::START,
            "the file is UTF-16, which brXM cannot read".into(),
        ));
    }
    let root = yaml::parse(&text).ok().flatten();
    ["group", "project", "module"].map(|key| {
        root.as_ref()
            .and_then(|it| it.entry(key))
            .map_or(Position::START, |it| it.key.at)
    })
}

pub struct Discovered {
    /// All in the core, until they are placed.
    pub modules: Vec<Found>,
    pub webapps: Vec<Webapp>,
    /// The files that belong to no module.
    pub strays: Vec<Entry>,
}

pub fn modules(
    root: &Path,
    entries: Vec<Entry>,
    provenance: Provenance,
    remarks: &mut Vec<LoadDiagnostic>,
) -> Discovered {
    let is_descriptor = |entry: &&Entry, name| {
        entry.is_named(name) && !entry.path.iter().any(|part| part == SOURCES)
    };
    let sites = entries
        .iter()
        .filter(|entry| is_descriptor(entry, SITE_DESCRIPTOR));
    let webapps = sites
        .filter_map(|entry| Some(Webapp::new(read(root, entry, remarks)?.0, &entry.path)))
        .collect();
    let mut modules = Vec::new();
    for entry in entries
        .iter()
        .filter(|entry| is_descriptor(entry, DESCRIPTOR))
    {
        let Some((descriptor, bytes)) = read::<Descriptor>(root, entry, remarks) else {
            continue;
        };
        let folder = entry.path.parent().unwrap_or(Path::new("")).to_owned();
        let label = maven_folder(&root.join(&folder))
            .file_name()
            .unwrap_or_default()
            .to_string_lossy()
            .into_owned();
        let (belongs, reason, sources) = (Belongs::Core, String::new(), Vec::new());
        let positions = key_positions(&entry.path, bytes, remarks);
        modules.push(Found {
            descriptor,
            positions,
            folder,
            label,
            provenance,
            belongs,
            reason,
            sources,
            types: Arc::default(),
        });
    }
    let by_folder: FxHashMap<_, _> = modules
        .iter()
        .map(|module| module.folder.join(SOURCES))
        .zip(0usize..)
        .collect();
    let (mut strays, mut last) = (Vec::new(), None::<(&PathBuf, &usize)>);
    for entry in entries {
        let is_below = |(folder, _): &(&PathBuf, _)| {
            let rest = entry
                .path
                .as_os_str()
                .as_encoded_bytes()
                .strip_prefix(folder.as_os_str().as_encoded_bytes());
            rest.is_some_and(|rest| rest.starts_with(b"/"))
        };
        last = last.filter(is_below).or_else(|| {
            entry
                .path
                .ancestors()
                .find_map(|it| by_folder.get_key_value(it))
        });
        match last {
            Some((_, &index)) if has_extension(&entry.path, "yaml") => {
                modules[index].sources.push(entry)
            }
            Some(_) if provenance == Provenance::Project => {
                let message =
                    "brXM never reads this file, because its name ends in .yml".to_owned();
                remarks.push(remark(
                    DiagnosticKind::NeverRead,
                    &entry.path,
                    Position::START,
                    message,
                ));
            }
            Some(_) => {}
            None => strays.push(entry),
        }
    }
    Discovered {
        modules,
        webapps,
        strays,
    }
}
