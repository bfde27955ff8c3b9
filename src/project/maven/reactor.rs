//! The poms of a checkout, joined by their parents.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use rayon::prelude::*;

use super::pom::{Artifact, PROPERTY_START, Pom};
use super::profiles::{MAVEN_CONFIG, MavenOptions};
use crate::hcm::{DiagnosticKind, LoadDiagnostic};
use crate::project::files::{
    ListedFile, POM, ReadUnlisted, common_depth, file_diagnostic, has_extension, normalised,
};
use crate::yaml::{self, Position};

/// These limits are far above any real build. They end a cycle of parents, or of properties.
const MAX_PARENTS: usize = 16;
const MAX_SUBSTITUTIONS: usize = 32;

/// A dependency with one of these scopes is not put in a war.
pub(super) const UNPACKAGED_SCOPES: [&str; 3] = ["test", "provided", "system"];

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct PomId(usize);

#[derive(Debug, Default)]
pub struct Reactor {
    /// First the checkout's own, then the parents that lie outside it or have another file name.
    poms: Vec<Pom>,
    own_count: usize,
    by_path: BTreeMap<PathBuf, PomId>,
    /// For each pom, its parent if that is at hand.
    parents: Vec<Option<PomId>>,
    /// The checkout's own poms by their artifact id.
    by_name: BTreeMap<String, Vec<PomId>>,
    pub(super) options: MavenOptions,
}

impl std::ops::Index<PomId> for Reactor {
    type Output = Pom;

    fn index(&self, id: PomId) -> &Pom {
        &self.poms[id.0]
    }
}

impl Reactor {
    /// A pom that cannot be read is reported, and left out.
    pub fn read(
        root: &Path,
        files: &[ListedFile],
        read_unlisted: &ReadUnlisted,
        diagnostics: &mut Vec<LoadDiagnostic>,
    ) -> Self {
        // Below `src`, a pom is a template or a test's input.
        let is_in_build = |file: &&ListedFile| !file.path.iter().any(|part| part == "src");
        let in_build = files.par_iter().filter(is_in_build);
        let parsed: Vec<_> = in_build.map(|file| (file, read_pom(root, file))).collect();

        let mut reactor = Self::default();
        for (file, outcome) in parsed {
            match outcome {
                Ok(pom) => _ = reactor.add(pom),
                Err(error) => diagnostics.push(unreadable_pom(&file.path, &error)),
            }
        }
        reactor.own_count = reactor.poms.len();

        // Finding a parent may add a pom, whose own parent is then looked for too.
        while reactor.parents.len() < reactor.poms.len() {
            let child = PomId(reactor.parents.len());
            let parent = reactor.find_parent(child, read_unlisted);
            reactor.parents.push(parent);
        }

        for id in reactor.ids() {
            let name = reactor.interpolate(id, &reactor[id].artifact.name);
            reactor.by_name.entry(name).or_default().push(id);
        }
        if reactor.own_count > 0
            && let Some(bytes) = read_unlisted(Path::new(MAVEN_CONFIG))
        {
            reactor.options = MavenOptions::parse(&String::from_utf8_lossy(&bytes));
        }
        reactor
    }

    /// The checkout's own poms.
    pub fn ids(&self) -> impl Iterator<Item = PomId> + use<> {
        (0..self.own_count).map(PomId)
    }

    pub fn in_folder(&self, folder: &Path) -> Option<PomId> {
        let id = *self.by_path.get(&folder.join(POM))?;
        (id.0 < self.own_count).then_some(id)
    }

    /// The poms in this folder and in those above it, the nearest first.
    pub fn at_or_above(&self, folder: &Path) -> impl Iterator<Item = PomId> {
        let folders = folder.ancestors();
        folders.filter_map(|folder| self.in_folder(folder))
    }

    pub fn is_war(&self, id: PomId) -> bool {
        self.interpolate(id, &self[id].packaging) == "war"
    }

    /// The pom of the checkout that builds an artifact. Of several, it is the one nearest to the pom that asks.
    pub(super) fn builder_of(&self, group: &str, name: &str, asking: PomId) -> Option<PomId> {
        let namesakes = self.by_name.get(name)?.iter().copied();
        namesakes
            .filter(|other| self.may_have_group(*other, group))
            .max_by_key(|other| common_depth(&self[*other].path, &self[asking].path))
    }

    /// What a pom may package directly that the checkout does not build, with the properties filled in.
    pub(super) fn external_dependencies(&self, id: PomId) -> Vec<Artifact> {
        let mut external = Vec::new();
        for declaring in self.with_parents(id) {
            let mut dependencies = Vec::from_iter(&self[declaring].base.dependencies);
            // A profile of a parent is as a rule for running the whole build, and adds no plugin.
            if declaring == id {
                for profile in &self[id].profiles {
                    dependencies.extend(&profile.declarations.dependencies);
                }
            }
            for dependency in dependencies {
                let scope = self.interpolate(id, &dependency.scope);
                let artifact = self.complete_artifact(id, &dependency.artifact);
                let builder = self.builder_of(&artifact.group, &artifact.name, id);
                if builder.is_none() && !UNPACKAGED_SCOPES.contains(&&*scope) {
                    external.push(artifact);
                }
            }
        }
        external
    }

    /// The pom itself, then its parents as far as they are at hand.
    pub(super) fn with_parents(&self, id: PomId) -> impl Iterator<Item = PomId> {
        std::iter::successors(Some(id), |id| self.parents[id.0]).take(MAX_PARENTS)
    }

    /// Fills in each `${property}` without regard to profiles. One that no pom at hand sets stays as it is written.
    pub(super) fn interpolate(&self, id: PomId, text: &str) -> String {
        self.interpolate_with(id, text, &|name| {
            let mut poms = self.with_parents(id);
            poms.find_map(|pom| self[pom].base.properties.get(name))
        })
    }

    /// `declared` gives the value of a property that is no field of the pom.
    pub(super) fn interpolate_with<'a>(
        &'a self,
        id: PomId,
        text: &str,
        declared: &dyn Fn(&str) -> Option<&'a String>,
    ) -> String {
        let mut text = text.to_owned();
        let mut done = 0;
        for _ in 0..MAX_SUBSTITUTIONS {
            let Some(start) = text[done..]
                .find(PROPERTY_START)
                .map(|offset| done + offset)
            else {
                break;
            };
            let Some(end) = text[start..].find('}').map(|offset| start + offset) else {
                break;
            };
            let name = &text[start + PROPERTY_START.len()..end];
            match self.field(id, name).or_else(|| declared(name)) {
                Some(value) => text.replace_range(start..=end, value),
                None => done = end,
            }
        }
        text
    }

    fn field(&self, id: PomId, name: &str) -> Option<&String> {
        let own = &self[id].artifact;
        let parent = self[id].parent.as_ref().map(|parent| &parent.artifact);
        let mut own_then_parent = std::iter::once(own).chain(parent);
        let field = name.strip_prefix("project.").or(name.strip_prefix("pom."));
        let value = match field.unwrap_or(name) {
            "artifactId" => &own.name,
            "groupId" => &own_then_parent.find(|pom| !pom.group.is_empty())?.group,
            "version" => &own_then_parent.find(|pom| !pom.version.is_empty())?.version,
            "parent.artifactId" => &parent?.name,
            "parent.groupId" => &parent?.group,
            "parent.version" => &parent?.version,
            _ => return None,
        };
        Some(value)
    }

    fn add(&mut self, pom: Pom) -> PomId {
        let id = PomId(self.poms.len());
        self.by_path.insert(pom.path.clone(), id);
        self.poms.push(pom);
        id
    }

    /// Looks at `relativePath` first, and then anywhere in the checkout, as Maven would after `mvn install`.
    fn find_parent(&mut self, child: PomId, read_unlisted: &ReadUnlisted) -> Option<PomId> {
        let reference = self[child].parent.as_ref()?;
        let name = reference.artifact.name.clone();
        let mut parent = None;
        if !reference.relative_path.is_empty() {
            let mut path = normalised(&self[child].folder().join(&reference.relative_path));
            if !has_extension(&path, "xml") {
                path.push(POM);
            }
            parent = self.pom_at(&path, &name, read_unlisted);
        }
        let anywhere = || self.poms.iter().position(|pom| pom.artifact.name == name);
        let parent = parent.or_else(|| anywhere().map(PomId));
        parent.filter(|parent| *parent != child)
    }

    /// The pom at a path, if it has this artifact id. One that is not known yet is read and added.
    fn pom_at(&mut self, path: &Path, name: &str, read_unlisted: &ReadUnlisted) -> Option<PomId> {
        if let Some(&known) = self.by_path.get(path) {
            return (self[known].artifact.name == name).then_some(known);
        }
        if self.poms.len() >= self.own_count + MAX_PARENTS {
            return None;
        }
        let pom = Pom::parse(path, read_unlisted(path)?).ok()?;
        (pom.artifact.name == name).then(|| self.add(pom))
    }

    /// A group id that cannot be told matches any other.
    fn may_have_group(&self, id: PomId, group: &str) -> bool {
        let is_unknown = |group: &str| group.is_empty() || group.contains(PROPERTY_START);
        let own = self.interpolate(id, "${project.groupId}");
        own == group || is_unknown(&own) || is_unknown(group)
    }

    /// Fills in the properties, and takes a missing version from `dependencyManagement`.
    fn complete_artifact(&self, id: PomId, written: &Artifact) -> Artifact {
        let bases = self.with_parents(id).map(|pom| &self[pom].base);
        let entries = bases.flat_map(|base| base.managed_candidates(&written.name));
        let managed = entries.map(|entry| &entry.artifact);
        let mut candidates = std::iter::once(written).chain(managed);
        let versioned =
            candidates.find(|other| other.name == written.name && !other.version.is_empty());
        Artifact {
            group: self.interpolate(id, &written.group),
            name: self.interpolate(id, &written.name),
            version: self.interpolate(id, &versioned.unwrap_or(written).version),
        }
    }
}

fn read_pom(root: &Path, file: &ListedFile) -> Result<Pom, yaml::TextError> {
    match file.read(root) {
        Ok(bytes) => Pom::parse(&file.path, bytes),
        Err(reason) => Err(yaml::TextError::new(Position::START, reason)),
    }
}

fn unreadable_pom(path: &Path, error: &yaml::TextError) -> LoadDiagnostic {
    let message = format!(
        "this pom cannot be read, so the build is known only in part: {}",
        error.message
    );
    file_diagnostic(DiagnosticKind::UnreadablePom, path, error.at, message)
}
