//! Which brXM release a build is for, and which plugins it adds.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use serde::Deserialize;

use super::pom::Artifact;
use super::reactor::{PomId, Reactor};
use crate::hcm::Location;
use crate::yaml::Position;

const FIRST_RELEASE_WITH_USERROLES: u32 = 14;

/// The beginnings of the group ids of common libraries, which have no HCM modules.
#[rustfmt::skip]
const LIBRARY_GROUPS: &[&str] = &[
    "ch.qos", "com.amazonaws", "com.fasterxml", "com.github.ben-manes", "com.google", "com.h2database", "com.microsoft",
    "com.mysql", "com.oracle", "com.sun", "commons-", "io.micrometer", "io.netty", "io.swagger", "jakarta", "javax",
    "joda-time", "junit", "log4j", "mysql", "org.apache", "org.codehaus", "org.eclipse", "org.freemarker",
    "org.glassfish", "org.hibernate", "org.jetbrains", "org.json", "org.jsoup", "org.junit", "org.mockito",
    "org.postgresql", "org.projectlombok", "org.slf4j", "org.springframework", "org.yaml", "software.amazon", "taglibs",
];

/// The version of each artifact. It is empty where the release decides it.
pub type Versions = BTreeMap<String, String>;

/// What the poms say about the project as a whole.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct MavenBuild {
    pub release: Option<BrxmRelease>,
    /// By `group:artifact`.
    pub plugins: Versions,
    /// The folders of the webapps.
    pub webapps: BTreeSet<PathBuf>,
    /// The names of the modules that it builds.
    pub own_modules: BTreeSet<String>,
}

impl MavenBuild {
    /// The versions of the release and of the plugins.
    pub fn versions(&self) -> Versions {
        let mut versions = self.plugins.clone();
        if let Some(release) = &self.release {
            let version = release.version.clone().unwrap_or_default();
            versions.insert(release.edition.release_pom().to_owned(), version);
        }
        versions
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Deserialize, clap::ValueEnum)]
#[serde(rename_all = "lowercase")]
pub enum Edition {
    Community,
    Enterprise,
}

impl Edition {
    pub fn name(self) -> &'static str {
        match self {
            Self::Community => "community",
            Self::Enterprise => "enterprise",
        }
    }

    /// The pom from which a project of this edition descends.
    fn release_pom(self) -> &'static str {
        match self {
            Self::Community => "hippo-cms7-release",
            Self::Enterprise => "hippo-cms7-enterprise-release",
        }
    }

    fn of_release_pom(name: &str) -> Option<Self> {
        let mut editions = [Self::Community, Self::Enterprise].into_iter();
        editions.find(|edition| edition.release_pom() == name)
    }
}

/// The brXM release that a pom names.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct BrxmRelease {
    pub edition: Edition,
    /// `None` where it is left out, or is a property that no pom at hand sets.
    pub version: Option<String>,
    pub location: Location,
}

impl BrxmRelease {
    pub fn lacks_userroles(&self) -> bool {
        let version = self.version.as_deref().unwrap_or_default();
        let major = version.split(['.', '-']).next().unwrap_or_default();
        let major = major.parse::<u32>();
        major.is_ok_and(|major| major < FIRST_RELEASE_WITH_USERROLES)
    }
}

impl Reactor {
    /// The release of the nearest pom, at or above this folder, that has one.
    pub fn release_at(&self, folder: &Path) -> Option<BrxmRelease> {
        self.at_or_above(folder).find_map(|id| self.release_of(id))
    }

    /// The release that a pom descends from, or else imports.
    fn release_of(&self, id: PomId) -> Option<BrxmRelease> {
        for pom in self.with_parents(id) {
            if let Some(parent) = &self[pom].parent
                && let Some(release) = self.as_release(id, &parent.artifact, pom, parent.at)
            {
                return Some(release);
            }
        }
        for pom in self.with_parents(id) {
            let base = &self[pom].base;
            let managed = base.all_managed().map(|entry| &entry.artifact);
            for managed in base.imports.iter().chain(managed) {
                if let Some(release) = self.as_release(id, managed, pom, Position::START) {
                    return Some(release);
                }
            }
        }
        None
    }

    /// `id` is the pom whose properties count, and `named_in` the one, itself or a parent, that names the artifact.
    fn as_release(
        &self,
        id: PomId,
        artifact: &Artifact,
        named_in: PomId,
        at: Position,
    ) -> Option<BrxmRelease> {
        let edition = Edition::of_release_pom(&self.interpolate(id, &artifact.name))?;
        let version = self.interpolate(id, &artifact.version);
        let is_known = !version.is_empty() && !version.contains("${");
        let file = self[named_in].path.clone();
        Some(BrxmRelease {
            edition,
            version: is_known.then_some(version),
            location: Location { file, at },
        })
    }

    /// The plugins that these poms package, by `group:artifact`.
    pub fn plugins_of(&self, ids: &[PomId]) -> Versions {
        let mut plugins = Versions::new();
        for artifact in ids.iter().flat_map(|id| self.external_dependencies(*id)) {
            if may_be_plugin(&artifact) {
                let name = format!("{}:{}", artifact.group, artifact.name);
                plugins.insert(name, artifact.version.clone());
            }
        }
        plugins
    }
}

/// Whether the artifact could bring modules which community brXM lacks.
fn may_be_plugin(artifact: &Artifact) -> bool {
    const OPTIONAL_PARTS: [&str; 3] = ["plugin", "addon", "enterprise"];
    let Artifact { group, name, .. } = artifact;
    if group.starts_with("org.onehippo.cms7") || group == "org.onehippo" {
        OPTIONAL_PARTS.iter().any(|word| name.contains(word))
    } else {
        !LIBRARY_GROUPS.iter().any(|start| group.starts_with(start))
    }
}
