//! Works out which of the checkout's artifacts end up in a war, by Maven's rules for dependencies.

use std::collections::{BTreeMap, BTreeSet};

use regex::Regex;

use super::effective::{DependencyKey, EffectivePom, OwnDependency};
use super::pom::{Artifact, PROPERTY_START};
use super::profiles::ProfileChoice;
use super::reactor::{PomId, Reactor, UNPACKAGED_SCOPES};
use crate::project::files::{has_extension, normalised};

/// The types of dependency that the war plugin puts in `WEB-INF/lib` with their resources.
const JAR_TYPES: [&str; 3] = ["jar", "bundle", "ejb"];
/// A jar with one of these classifiers is not the one that has the module.
const CLASSIFIERS_WITHOUT_MODULE: [&str; 2] = ["tests", "javadoc"];

/// The poms whose resources are on a war's classpath, the war's own among them.
pub type WarContents<'r> = BTreeMap<PomId, Route<'r>>;

/// How an artifact gets into a war.
#[derive(Debug, Clone, Copy, Default)]
pub struct Route<'r> {
    /// The first profile on the way.
    pub profile: Option<&'r str>,
    /// Whether that profile is inherited from a parent.
    pub is_profile_inherited: bool,
}

impl<'r> Route<'r> {
    fn then(self, rest: Self) -> Self {
        if self.profile.is_some() { self } else { rest }
    }

    fn of(dependency: &OwnDependency<'r>, depending: PomId) -> Self {
        Self {
            profile: dependency.profile,
            is_profile_inherited: dependency.profile.is_some()
                && dependency.declared_in != depending,
        }
    }
}

/// Answers for one choice of profiles.
pub struct Packager<'r> {
    reactor: &'r Reactor,
    choice: ProfileChoice,
}

/// One artifact in the dependency tree of a war. Maven keeps only the mention that is nearest to the war.
struct TreeNode<'r> {
    key: DependencyKey,
    route: Route<'r>,
    has_packaged_scope: Quality,
    /// Whether it is not optional.
    is_required: Quality,
    /// Its own and those on the way to it.
    exclusions: Vec<Artifact>,
    /// The indices of the nodes that it depends on.
    children: Vec<usize>,
}

/// Maven works out the scope of an artifact and whether it is optional each by itself, over all ways to the artifact.
#[derive(Clone, Copy)]
enum Quality {
    Stated(bool),
    /// The artifact has it if anything that depends on the artifact has.
    Inherited,
}

impl<'r> Packager<'r> {
    pub fn new(reactor: &'r Reactor, choice: ProfileChoice) -> Self {
        Self { reactor, choice }
    }

    fn effective(&self, id: PomId) -> EffectivePom<'r> {
        EffectivePom::new(self.reactor, id, self.choice)
    }

    pub fn contents_of(&self, war: PomId) -> WarContents<'r> {
        self.contents_with_overlays(war, &mut BTreeSet::from([war]))
    }

    /// Whether a pom names one of its dependencies by a property that no pom at hand sets.
    pub fn has_unknown_dependency(&self, id: PomId) -> bool {
        self.effective(id).has_unknown_dependency()
    }

    /// The poms that are listed under `modules` only in profiles that are not active, and those below them.
    pub fn skipped_poms(&self) -> BTreeSet<PomId> {
        let with_all = Self::new(self.reactor, ProfileChoice::WithAllProfiles);
        let mut skipped = BTreeSet::new();
        for id in self.reactor.ids() {
            skipped.extend(with_all.aggregated_by(id));
        }
        let mut pending: Vec<PomId> = self.reactor.ids().collect();
        pending.retain(|id| !skipped.contains(id));
        while let Some(built) = pending.pop() {
            for module in self.aggregated_by(built) {
                if skipped.remove(&module) {
                    pending.push(module);
                }
            }
        }
        skipped
    }

    fn aggregated_by(&self, id: PomId) -> Vec<PomId> {
        let mut aggregated = Vec::new();
        for module in self.effective(id).modules() {
            let mut folder = normalised(&self.reactor[id].folder().join(module));
            if has_extension(&folder, "xml") {
                folder.pop();
            }
            aggregated.extend(self.reactor.in_folder(&folder));
        }
        aggregated
    }

    /// `visited` has the wars that are taken in already, and ends a cycle of overlays.
    fn contents_with_overlays(&self, war: PomId, visited: &mut BTreeSet<PomId>) -> WarContents<'r> {
        let pom = self.effective(war);
        let mut contents = WarContents::from([(war, Route::default())]);
        for node in packaged_nodes(self.dependency_tree(war, &pom)) {
            let DependencyKey {
                pom,
                kind,
                classifier,
            } = node.key;
            if kind == "war" && visited.insert(pom) {
                for (inner, route) in self.contents_with_overlays(pom, visited) {
                    contents.entry(inner).or_insert(node.route.then(route));
                }
            } else if JAR_TYPES.contains(&&*kind)
                && !CLASSIFIERS_WITHOUT_MODULE.contains(&&*classifier)
            {
                contents.insert(pom, node.route);
            }
        }
        let excludes = pom.packaging_excludes().unwrap_or_default();
        for pattern in excludes.split(',').filter_map(exclude_pattern) {
            contents.retain(|id, _| {
                self.reactor.is_war(*id) || !pattern.is_match(&self.path_in_war(*id))
            });
        }
        contents
    }

    fn path_in_war(&self, id: PomId) -> String {
        let pom = self.effective(id);
        pom.interpolate("WEB-INF/lib/${project.artifactId}-${project.version}.jar")
    }

    /// Goes breadth first, so that the first mention of an artifact is the nearest.
    fn dependency_tree(&self, war: PomId, war_pom: &EffectivePom<'r>) -> Vec<TreeNode<'r>> {
        let mut nodes = Vec::new();
        let mut index_by_key = BTreeMap::new();
        for dependency in war_pom.own_dependencies() {
            index_by_key.insert(dependency.key.clone(), nodes.len());
            nodes.push(self.direct_node(dependency, war));
        }
        let mut next = 0;
        while next < nodes.len() {
            for dependency in self.passed_on_by(&nodes[next]) {
                let index = *index_by_key
                    .entry(dependency.key.clone())
                    .or_insert(nodes.len());
                if index == nodes.len() {
                    nodes.push(self.transitive_node(dependency, &nodes[next], war_pom));
                }
                nodes[next].children.push(index);
            }
            next += 1;
        }
        nodes
    }

    /// The dependencies of a node that reach whatever depends on it.
    fn passed_on_by(&self, node: &TreeNode<'r>) -> Vec<OwnDependency<'r>> {
        // A war has its dependencies inside it.
        if node.key.kind == "war" {
            return Vec::new();
        }
        let mut dependencies = self.effective(node.key.pom).own_dependencies();
        dependencies.retain(|dependency| {
            let mut exclusions = node.exclusions.iter();
            self.is_packaged_scope(&dependency.scope)
                && !self.is_optional(dependency)
                && !exclusions.any(|exclusion| excludes(exclusion, dependency))
        });
        dependencies
    }

    /// What the war's own pom says of an artifact wins over all that other poms say.
    fn direct_node(&self, dependency: OwnDependency<'r>, war: PomId) -> TreeNode<'r> {
        TreeNode {
            route: Route::of(&dependency, war),
            has_packaged_scope: Quality::Stated(self.is_packaged_scope(&dependency.scope)),
            is_required: Quality::Stated(!self.is_optional(&dependency)),
            key: dependency.key,
            exclusions: dependency.exclusions,
            children: Vec::new(),
        }
    }

    /// The war's `dependencyManagement` overrules the pom that declares the dependency.
    fn transitive_node(
        &self,
        dependency: OwnDependency<'r>,
        dependent: &TreeNode<'r>,
        war_pom: &EffectivePom<'r>,
    ) -> TreeNode<'r> {
        let managed = war_pom.management_of(&dependency);
        let mut node = TreeNode {
            route: dependent
                .route
                .then(Route::of(&dependency, dependent.key.pom)),
            key: dependency.key,
            has_packaged_scope: Quality::Inherited,
            is_required: Quality::Inherited,
            exclusions: dependency.exclusions,
            children: Vec::new(),
        };
        node.exclusions.extend_from_slice(&dependent.exclusions);
        if let Some(managed) = managed {
            if !managed.scope.is_empty() {
                node.has_packaged_scope = Quality::Stated(self.is_packaged_scope(&managed.scope));
            }
            if !managed.optional.is_empty() {
                node.is_required = Quality::Stated(!self.is_optional(&managed));
            }
            node.exclusions.extend(managed.exclusions);
        }
        node
    }

    /// A value that no pom at hand sets is read one way in the plain build, and the other way in the others. The
    /// builds then differ, which shows the doubt.
    fn is_packaged_scope(&self, scope: &str) -> bool {
        if scope.contains(PROPERTY_START) {
            return self.choice != ProfileChoice::Plain;
        }
        !UNPACKAGED_SCOPES.contains(&scope)
    }

    fn is_optional(&self, dependency: &OwnDependency<'_>) -> bool {
        if dependency.optional.contains(PROPERTY_START) {
            return self.choice == ProfileChoice::Plain;
        }
        dependency.optional.eq_ignore_ascii_case("true")
    }
}

fn packaged_nodes(nodes: Vec<TreeNode<'_>>) -> Vec<TreeNode<'_>> {
    let in_scope = indices_with(&nodes, |node| node.has_packaged_scope);
    let required = indices_with(&nodes, |node| node.is_required);
    let mut packaged = Vec::new();
    for (index, node) in nodes.into_iter().enumerate() {
        if in_scope.contains(&index) && required.contains(&index) {
            packaged.push(node);
        }
    }
    packaged
}

/// The indices of the nodes that have a quality, stated or inherited.
fn indices_with(nodes: &[TreeNode<'_>], quality: fn(&TreeNode<'_>) -> Quality) -> BTreeSet<usize> {
    let mut pending: Vec<usize> = (0..nodes.len()).collect();
    pending.retain(|index| matches!(quality(&nodes[*index]), Quality::Stated(true)));
    let mut found = BTreeSet::new();
    while let Some(index) = pending.pop() {
        if found.insert(index) {
            let children = nodes[index].children.iter();
            pending.extend(
                children.filter(|child| matches!(quality(&nodes[**child]), Quality::Inherited)),
            );
        }
    }
    found
}

fn excludes(exclusion: &Artifact, dependency: &OwnDependency<'_>) -> bool {
    let covers = |pattern: &str, value: &str| pattern == "*" || pattern == value;
    covers(&exclusion.group, &dependency.group) && covers(&exclusion.name, &dependency.name)
}

/// One item of `packagingExcludes`, which is a pattern in Ant's style or `%regex[...]`.
fn exclude_pattern(written: &str) -> Option<Regex> {
    let written = written.trim();
    if written.is_empty() {
        return None;
    }
    let expression = match written.strip_prefix("%regex[") {
        Some(rest) => rest.strip_suffix(']')?.to_owned(),
        None => {
            let mut expression = regex::escape(written);
            for (wildcard, meaning) in [
                (r"\*\*/", "(.*/)?"),
                (r"\*\*", ".*"),
                (r"\*", "[^/]*"),
                (r"\?", "[^/]"),
            ] {
                expression = expression.replace(wildcard, meaning);
            }
            expression
        }
    };
    Regex::new(&format!("^(?:{expression})$")).ok()
}
