//! Groups a listing into modules, each with its descriptor, sources and site.

use std::path::{Path, PathBuf};

use rustc_hash::FxHashMap;
use serde::de::DeserializeOwned;

use super::files::{DESCRIPTOR, Entry, SITE_DESCRIPTOR, SOURCES, has_extension};
use super::locate::maven_folder;
use crate::hcm::{Descriptor, Location, NoteKind, Provenance, Remark, Site};
use crate::yaml::{self, Position};

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Belongs {
    Core,
    Site(Site),
    /// A library that each site loads.
    EverySite,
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
    pub sources: Vec<Entry>,
}

impl Found {
    pub fn name(&self) -> &str {
        self.descriptor.module.name()
    }

    pub fn is_called(&self, name: &str) -> bool {
        self.name() == name || self.label == name
    }
}

pub fn remark(kind: NoteKind, file: &Path, at: Position, message: String) -> Remark {
    let name = file.file_name().unwrap_or_default().to_string_lossy().as_ref().into();
    Remark { kind, location: Location { file: file.to_owned(), at }, origin: None, name, message }
}

fn read<T: DeserializeOwned>(root: &Path, entry: &Entry, remarks: &mut Vec<Remark>) -> Option<(T, Vec<u8>)> {
    let at_start = |message: String| yaml::Error::new(Position::START, message);
    let outcome = entry.read(root).0.map_err(at_start).and_then(|bytes| {
        let value = yaml::from_bytes(&bytes)?.ok_or_else(|| at_start("the descriptor is empty".to_owned()))?;
        Ok((value, bytes))
    });
    outcome.map_err(|error| remarks.push(remark(NoteKind::Module, &entry.path, error.at, error.message))).ok()
}

fn key_positions(file: &Path, bytes: Vec<u8>, remarks: &mut Vec<Remark>) -> [Position; 3] {
    let (text, encoding) = yaml::decode(bytes).unwrap_or_default();
    if matches!(encoding, yaml::Encoding::Utf16 { .. }) {
        remarks.push(remark(
            NoteKind::Utf16,
            file,
            Position::START,
            "the file is UTF-16, which brXM cannot read".into(),
        ));
    }
    let root = yaml::parse(&text).ok().flatten();
    ["group", "project", "module"]
        .map(|key| root.as_ref().and_then(|it| it.entry(key)).map_or(Position::START, |it| it.key.at))
}

/// The modules among these files, and the files that belong to none.
pub fn modules(
    root: &Path,
    entries: Vec<Entry>,
    provenance: Provenance,
    remarks: &mut Vec<Remark>,
) -> (Vec<Found>, Vec<Entry>) {
    let is_descriptor = |entry: &&Entry, name| entry.is_named(name) && !entry.path.iter().any(|part| part == SOURCES);
    let sites = entries.iter().filter(|entry| is_descriptor(entry, SITE_DESCRIPTOR));
    let sites: Vec<(&Path, Site)> =
        sites.filter_map(|entry| Some((&*entry.path, read(root, entry, remarks)?.0))).collect();
    let mut modules = Vec::new();
    for entry in entries.iter().filter(|entry| is_descriptor(entry, DESCRIPTOR)) {
        let Some((descriptor, bytes)) = read::<Descriptor>(root, entry, remarks) else { continue };
        let folder = entry.path.parent().unwrap_or(Path::new("")).to_owned();
        let label = maven_folder(&root.join(&folder)).file_name().unwrap_or_default().to_string_lossy().into_owned();
        let in_site = descriptor.site.is_some() || matches!(&*label, "site" | "webfiles" | "hcm-site");
        let belongs = if in_site { Belongs::Site(site_of(&folder, &descriptor, &sites)) } else { Belongs::Core };
        let positions = key_positions(&entry.path, bytes, remarks);
        modules.push(Found { descriptor, positions, folder, label, provenance, belongs, sources: Vec::new() });
    }
    let by_folder: FxHashMap<_, _> = modules.iter().map(|module| module.folder.join(SOURCES)).zip(0usize..).collect();
    let (mut strays, mut last) = (Vec::new(), None::<(&PathBuf, &usize)>);
    for entry in entries {
        let is_below = |(folder, _): &(&PathBuf, _)| {
            let rest = entry.path.as_os_str().as_encoded_bytes().strip_prefix(folder.as_os_str().as_encoded_bytes());
            rest.is_some_and(|rest| rest.starts_with(b"/"))
        };
        last = last.filter(is_below).or_else(|| entry.path.ancestors().find_map(|it| by_folder.get_key_value(it)));
        match last {
            Some((_, &index)) if has_extension(&entry.path, "yaml") => modules[index].sources.push(entry),
            Some(_) if provenance == Provenance::Project => {
                let message = "brXM never reads this file, because its name ends in .yml".to_owned();
                remarks.push(remark(NoteKind::NeverRead, &entry.path, Position::START, message));
            }
            Some(_) => {}
            None => strays.push(entry),
        }
    }
    (modules, strays)
}

fn site_of(folder: &Path, descriptor: &Descriptor, sites: &[(&Path, Site)]) -> Site {
    let bare = |name: &str| name.replace('-', "");
    let is_named = |site: &Site| descriptor.site.as_deref().is_some_and(|wanted| bare(wanted) == bare(&site.name));
    let shared = |file: &Path| file.components().zip(folder.components()).take_while(|(a, b)| a == b).count();
    let best = sites
        .iter()
        .min_by_key(|(file, site)| (!is_named(site), std::cmp::Reverse(shared(file)), file.components().count()));
    best.map_or_else(
        || Site::without_descriptor(descriptor.site.as_deref().unwrap_or("site")),
        |(_, site)| site.clone(),
    )
}
