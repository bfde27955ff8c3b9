//! A pom as Maven sees it in one build: with its parents, its active profiles and its properties filled in.

use std::collections::BTreeSet;

use super::pom::{Artifact, Declarations, MavenDependency, PROPERTY_START, Profile};
use super::profiles::ProfileChoice;
use super::reactor::{PomId, Reactor, UNPACKAGED_SCOPES};

pub struct EffectivePom<'r> {
    reactor: &'r Reactor,
    id: PomId,
    /// An earlier one wins over a later one.
    layers: Vec<Layer<'r>>,
}

/// The declarations of a pom or of one of its profiles.
struct Layer<'r> {
    pom: PomId,
    profile: Option<&'r Profile>,
    /// Whether it is a profile that someone has to ask for.
    is_on_request: bool,
    declarations: &'r Declarations,
}

/// Maven takes two dependencies for the same if they agree in this.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct DependencyKey {
    pub pom: PomId,
    pub kind: String,
    pub classifier: String,
}

/// A dependency on something that the checkout builds, or an entry of `dependencyManagement` for it.
#[derive(Debug, Clone)]
pub struct OwnDependency<'r> {
    pub key: DependencyKey,
    pub group: String,
    pub name: String,
    /// It is empty where no scope is given.
    pub scope: String,
    pub optional: String,
    pub exclusions: Vec<Artifact>,
    pub declared_in: PomId,
    /// The id of the profile that declares it.
    pub profile: Option<&'r str>,
}

impl<'r> EffectivePom<'r> {
    pub fn new(reactor: &'r Reactor, id: PomId, choice: ProfileChoice) -> Self {
        let mut layers = Vec::new();
        for pom in reactor.with_parents(id) {
            let layer = |profile: &'r Profile, is_on_request| Layer {
                pom,
                profile: Some(profile),
                is_on_request,
                declarations: &profile.declarations,
            };
            let active = reactor.options.active_profiles(&reactor[pom], choice);
            if choice == ProfileChoice::WithAllProfiles {
                let active_ids: BTreeSet<_> = active.iter().map(|profile| &profile.id).collect();
                for profile in reactor[pom].profiles.iter().rev() {
                    if !active_ids.contains(&profile.id) {
                        layers.push(layer(profile, true));
                    }
                }
            }
            for profile in active.into_iter().rev() {
                layers.push(layer(profile, false));
            }
            layers.push(Layer {
                pom,
                profile: None,
                is_on_request: false,
                declarations: &reactor[pom].base,
            });
        }
        Self {
            reactor,
            id,
            layers,
        }
    }

    pub fn interpolate(&self, text: &str) -> String {
        self.reactor.interpolate_with(self.id, text, &|name| {
            let mut layers = self.layers.iter();
            let from_options = self.reactor.options.properties.get(name);
            from_options
                .or_else(|| layers.find_map(|layer| layer.declarations.properties.get(name)))
        })
    }

    /// The folders that it lists under `modules`. These are not inherited.
    pub fn modules(&self) -> impl Iterator<Item = &'r String> {
        let own = self.layers.iter().filter(|layer| layer.pom == self.id);
        own.flat_map(|layer| &layer.declarations.modules)
    }

    pub fn packaging_excludes(&self) -> Option<String> {
        let mut layers = self.layers.iter().filter(|layer| !layer.is_on_request);
        let written = layers.find_map(|layer| layer.declarations.packaging_excludes.as_ref())?;
        Some(self.interpolate(written))
    }

    /// Its dependencies on what the checkout builds, in the order in which Maven follows them.
    pub fn own_dependencies(&self) -> Vec<OwnDependency<'r>> {
        let mut seen = BTreeSet::new();
        let mut dependencies = Vec::new();
        for layer in &self.layers {
            let mut of_layer = Vec::new();
            // Of two declarations in one list, the last counts.
            for written in layer.declarations.dependencies.iter().rev() {
                let Some(mut dependency) = self.as_own(written, layer) else {
                    continue;
                };
                self.apply_management(&mut dependency);
                let adds_nothing =
                    layer.is_on_request && UNPACKAGED_SCOPES.contains(&&*dependency.scope);
                if !adds_nothing && seen.insert(dependency.key.clone()) {
                    of_layer.push(dependency);
                }
            }
            dependencies.extend(of_layer.into_iter().rev());
        }
        // The dependencies of a profile come after those of its pom.
        let poms: Vec<PomId> = self.reactor.with_parents(self.id).collect();
        dependencies.sort_by_key(|dependency| {
            let generation = poms.iter().position(|pom| *pom == dependency.declared_in);
            (generation, dependency.profile.is_some())
        });
        dependencies
    }

    /// Whether it depends on an artifact of its own group whose name is a property that no pom at hand sets.
    pub fn has_unknown_dependency(&self) -> bool {
        let own_group = self.interpolate("${project.groupId}");
        let mut written = self
            .layers
            .iter()
            .flat_map(|layer| &layer.declarations.dependencies);
        written.any(|dependency| {
            self.interpolate(&dependency.artifact.name)
                .contains(PROPERTY_START)
                && self.interpolate(&dependency.artifact.group) == own_group
        })
    }

    /// Maven takes a missing scope and missing exclusions from `dependencyManagement`, but not `optional`.
    fn apply_management(&self, dependency: &mut OwnDependency<'r>) {
        let Some(managed) = self.management_of(dependency) else {
            return;
        };
        if dependency.scope.is_empty() {
            dependency.scope = managed.scope;
        }
        if dependency.exclusions.is_empty() {
            dependency.exclusions = managed.exclusions;
        }
    }

    /// The entry of `dependencyManagement` for a dependency: its own, a parent's, or else an imported one.
    pub fn management_of(&self, dependency: &OwnDependency<'_>) -> Option<OwnDependency<'r>> {
        self.find_management(dependency, &mut BTreeSet::from([self.id]))
    }

    fn find_management(
        &self,
        dependency: &OwnDependency<'_>,
        visited: &mut BTreeSet<PomId>,
    ) -> Option<OwnDependency<'r>> {
        for layer in &self.layers {
            for written in layer.declarations.managed_candidates(&dependency.name) {
                let entry = self.as_own(written, layer);
                if let Some(entry) = entry.filter(|entry| entry.key == dependency.key) {
                    return Some(entry);
                }
            }
        }
        for import in self
            .layers
            .iter()
            .flat_map(|layer| &layer.declarations.imports)
        {
            let group = self.interpolate(&import.group);
            let name = self.interpolate(&import.name);
            if let Some(imported) = self.reactor.builder_of(&group, &name, self.id)
                && visited.insert(imported)
            {
                let imported = Self::new(self.reactor, imported, ProfileChoice::Plain);
                if let Some(entry) = imported.find_management(dependency, visited) {
                    return Some(entry);
                }
            }
        }
        None
    }

    /// `None` if the checkout does not build the artifact.
    fn as_own(&self, written: &MavenDependency, layer: &Layer<'r>) -> Option<OwnDependency<'r>> {
        let group = self.interpolate(&written.artifact.group);
        let name = self.interpolate(&written.artifact.name);
        let mut key = DependencyKey {
            pom: self.reactor.builder_of(&group, &name, self.id)?,
            kind: self.interpolate(&written.kind),
            classifier: self.interpolate(&written.classifier),
        };
        if key.kind.is_empty() {
            key.kind = "jar".to_owned();
        }
        let exclusions = written.exclusions.iter().map(|exclusion| Artifact {
            group: self.interpolate(&exclusion.group),
            name: self.interpolate(&exclusion.name),
            version: String::new(),
        });
        Some(OwnDependency {
            key,
            group,
            name,
            scope: self.interpolate(&written.scope),
            optional: self.interpolate(&written.optional),
            exclusions: exclusions.collect(),
            declared_in: layer.pom,
            profile: layer.profile.map(|profile| &*profile.id),
        })
    }
}
