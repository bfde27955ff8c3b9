//! The poms of a checkout, joined by their parents and their dependencies.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use std::collections::BTreeMap;

use rayon::prelude::*;

use super::pom::{Artifact, Pom};
use crate::hcm::{DiagnosticKind, LoadDiagnostic};
use crate::project::discover::remark;
use crate::project::files::{Entry, POM, ReadUnlisted, has_extension, normalised};
use crate::yaml::{self, Position};

/// Far more than any build has. They end a cycle of parents, or of properties.
const MAX_PARENTS: usize = 16;
const MAX_SUBSTITUTIONS: usize = 32;

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct PomId(usize);

/// What a pom packages, with its properties filled in.
#[derive(Debug, Default)]
struct Packaged {
    own: Vec<PomId>,
    foreign: Vec<Artifact>,
}

#[derive(Debug, Default)]
pub struct Reactor {
    /// The checkout's, then the parents that lie outside it or have another name.
    poms: Vec<Pom>,
    parents: Vec<Option<PomId>>,
    by_path: BTreeMap<PathBuf, PomId>,
    /// For the checkout's own poms only.
    packaged: Vec<Packaged>,
}

impl std::ops::Index<PomId> for Reactor {
    type Output = Pom;

    fn index(&self, id: PomId) -> &Pom {
        &self.poms[id.0]
    }
}

impl Reactor {
    pub fn read(
        root: &Path,
        entries: &[Entry],
        unlisted: &ReadUnlisted,
        remarks: &mut Vec<LoadDiagnostic>,
    ) -> Self {
        let parse = |entry: &Entry| {
            let bytes = entry
                .read(root)
                .map_err(|reason| yaml::Error::new(Position::START, reason));
            bytes
                .and_then(|bytes| Pom::parse(&entry.path, bytes))
                .map_err(|error| {
                    let message = format!(
                        "this pom cannot be read, so the build is known only in part: {}",
                        error.message
                    );
                    remark(
                        DiagnosticKind::UnreadablePom,
                        &entry.path,
                        error.at,
                        message,
                    )
                })
        };
        // Below `src`, a pom is a template or a test's input.
        let parts = Vec::from_iter(
            entries
                .iter()
                .filter(|entry| !entry.path.iter().any(|part| part == "src")),
        );
        let mut reactor = Self::default();
        for outcome in parts
            .par_iter()
            .map(|entry| parse(entry))
            .collect::<Vec<_>>()
        {
            match outcome {
                Ok(pom) => _ = reactor.add(pom),
                Err(remark) => remarks.push(remark),
            }
        }
        let own_count = reactor.poms.len();
        while reactor.parents.len() < reactor.poms.len() {
            let may_read = reactor.poms.len() < own_count + MAX_PARENTS;
            let parent =
                reactor.find_parent(PomId(reactor.parents.len()), may_read.then_some(unlisted));
            reactor.parents.push(parent);
        }
        reactor.packaged = (0..own_count)
            .map(|index| reactor.resolve_dependencies(PomId(index), own_count))
            .collect();
        reactor
    }

    fn add(&mut self, pom: Pom) -> PomId {
        let id = PomId(self.poms.len());
        self.by_path.insert(pom.path.clone(), id);
        self.poms.push(pom);
        id
    }

    /// At `relativePath` if that is the pom meant; else anywhere in the checkout, as after `mvn install`.
    fn find_parent(&mut self, child: PomId, unlisted: Option<&ReadUnlisted>) -> Option<PomId> {
        let parent = self[child].parent.as_ref()?;
        let (wanted, looks_on_disk) = (
            parent.artifact.name.clone(),
            !parent.relative_path.is_empty(),
        );
        let path = normalised(&self[child].folder().join(&parent.relative_path));
        let path = if has_extension(&path, "xml") {
            path
        } else {
            path.join(POM)
        };
        let is_wanted = |pom: &Pom| pom.artifact.name == wanted;
        let at_path = match self.by_path.get(&path).copied() {
            _ if !looks_on_disk => None,
            Some(known) => Some(known).filter(|known| is_wanted(&self[*known])),
            None => {
                let pom = unlisted.and_then(|read| Pom::parse(&path, read(&path)?).ok());
                pom.filter(is_wanted).map(|pom| self.add(pom))
            }
        };
        at_path
            .or_else(|| self.poms.iter().position(is_wanted).map(PomId))
            .filter(|parent| *parent != child)
    }

    fn resolve_dependencies(&self, id: PomId, own_count: usize) -> Packaged {
        let mut packaged = Packaged::default();
        for holder in self.lineage(id) {
            // A profile of a parent is as a rule for running the whole build, and puts nothing in a war.
            for dependency in self[holder]
                .dependencies
                .iter()
                .filter(|it| !it.is_in_profile || holder == id)
            {
                if matches!(
                    &*self.filled(id, &dependency.scope),
                    "test" | "provided" | "system"
                ) {
                    continue;
                }
                let artifact = self.with_version(id, &dependency.artifact);
                let namesakes = (0..own_count)
                    .map(PomId)
                    .filter(|other| self.makes(*other, &artifact));
                let in_common = |other: &PomId| {
                    self[*other]
                        .path
                        .iter()
                        .zip(&self[id].path)
                        .take_while(|(theirs, ours)| theirs == ours)
                        .count()
                };
                match namesakes.max_by_key(in_common) {
                    Some(other) => packaged.own.push(other),
                    None => packaged.foreign.push(artifact),
                }
            }
        }
        packaged
    }

    fn makes(&self, id: PomId, artifact: &Artifact) -> bool {
        let name = &self[id].artifact.name;
        let is_same_group = || {
            let own = self.filled(id, "${project.groupId}");
            own == artifact.group
                || [&own, &artifact.group]
                    .iter()
                    .any(|it| it.is_empty() || it.contains("${"))
        };
        (*name == artifact.name || (name.contains("${") && self.filled(id, name) == artifact.name))
            && is_same_group()
    }

    fn with_version(&self, id: PomId, written: &Artifact) -> Artifact {
        let [group, name] = [&written.group, &written.name].map(|text| self.filled(id, text));
        let managed = self
            .lineage(id)
            .flat_map(|holder| &self[holder].managed)
            .filter(|it| it.name == written.name);
        let version = [written]
            .into_iter()
            .chain(managed)
            .map(|it| &it.version)
            .find(|version| !version.is_empty());
        Artifact {
            group,
            name,
            version: version.map(|it| self.filled(id, it)).unwrap_or_default(),
        }
    }

    /// The pom itself, then its parents as far as they are at hand.
    pub(super) fn lineage(&self, id: PomId) -> impl Iterator<Item = PomId> {
        std::iter::successors(Some(id), |id| self.parents[id.0]).take(MAX_PARENTS)
    }

    fn property(&self, id: PomId, name: &str) -> Option<&str> {
        let (own, parent) = (
            &self[id].artifact,
            self[id].parent.as_ref().map(|parent| &parent.artifact),
        );
        let inherited = |part: fn(&Artifact) -> &String| {
            [Some(own), parent]
                .into_iter()
                .flatten()
                .map(part)
                .find(|text| !text.is_empty())
        };
        let value = match name
            .strip_prefix("project.")
            .or(name.strip_prefix("pom."))
            .unwrap_or(name)
        {
            "artifactId" => Some(&own.name),
            "groupId" => inherited(|it| &it.group),
            "version" => inherited(|it| &it.version),
            "parent.artifactId" => parent.map(|it| &it.name),
            "parent.groupId" => parent.map(|it| &it.group),
            "parent.version" => parent.map(|it| &it.version),
            _ => self
                .lineage(id)
                .find_map(|holder| self[holder].properties.get(name)),
        };
        value.map(String::as_str)
    }

    /// A property that no pom at hand sets stays as it is written.
    pub(super) fn filled(&self, id: PomId, text: &str) -> String {
        let (mut text, mut from) = (text.to_owned(), 0);
        for _ in 0..MAX_SUBSTITUTIONS {
            let Some(start) = text[from..].find("${").map(|at| from + at) else {
                break;
            };
            let Some(end) = text[start..].find('}').map(|at| start + at) else {
                break;
            };
            match self.property(id, &text[start + 2..end]) {
                Some(value) => text.replace_range(start..=end, value),
                None => from = end,
            }
        }
        text
    }

    /// The checkout's own.
    pub fn ids(&self) -> impl Iterator<Item = PomId> + use<> {
        (0..self.packaged.len()).map(PomId)
    }

    /// The poms in this folder and in those above it, the nearest first.
    pub fn around(&self, folder: &Path) -> impl Iterator<Item = PomId> {
        folder
            .ancestors()
            .filter_map(|folder| self.in_folder(folder))
    }

    pub fn in_folder(&self, folder: &Path) -> Option<PomId> {
        self.by_path
            .get(&folder.join(POM))
            .copied()
            .filter(|id| id.0 < self.packaged.len())
    }

    /// The pom itself, and all of the checkout that it packages, directly or through others.
    pub fn held_by(&self, id: PomId) -> BTreeSet<PomId> {
        let (mut held, mut pending) = (BTreeSet::new(), vec![id]);
        while let Some(next) = pending.pop() {
            if held.insert(next) {
                pending.extend(&self.packaged[next.0].own);
            }
        }
        held
    }

    /// What a pom packages that the checkout does not make.
    pub(super) fn foreign_to(&self, id: PomId) -> &[Artifact] {
        &self.packaged[id.0].foreign
    }
}
