//! Which brXM a build is for, and which plugins it adds.

use std::collections::BTreeMap;
use std::path::Path;

use serde::Deserialize;

use super::pom::Artifact;
use super::reactor::{PomId, Reactor};
use crate::hcm::Location;
use crate::yaml::Position;

const FIRST_WITH_USERROLES: u32 = 14;

/// Starts of the group ids of common libraries, which have no HCM modules.
#[rustfmt::skip]
const LIBRARIES: &[&str] = &[
    "ch.qos", "com.amazonaws", "com.fasterxml", "com.github.ben-manes", "com.google", "com.h2database", "com.microsoft",
    "com.mysql", "com.oracle", "com.sun", "commons-", "io.micrometer", "io.netty", "io.swagger", "jakarta", "javax",
    "joda-time", "junit", "log4j", "mysql", "org.apache", "org.codehaus", "org.eclipse", "org.freemarker",
    "org.glassfish", "org.hibernate", "org.jetbrains", "org.json", "org.jsoup", "org.junit", "org.mockito",
    "org.postgresql", "org.projectlombok", "org.slf4j", "org.springframework", "org.yaml", "software.amazon", "taglibs",
];

#[derive(Debug, Clone, Copy, PartialEq, Eq, Deserialize, clap::ValueEnum)]
#[serde(rename_all = "lowercase")]
pub enum Edition {
    Community,
    Enterprise,
}

impl Edition {
    pub fn name(self) -> &'static str {
        ["community", "enterprise"][self as usize]
    }

    /// The pom from which a project of this edition descends.
    fn release_pom(self) -> &'static str {
        ["hippo-cms7-release", "hippo-cms7-enterprise-release"][self as usize]
    }

    fn of_release_pom(name: &str) -> Option<Self> {
        [Self::Community, Self::Enterprise]
            .into_iter()
            .find(|edition| edition.release_pom() == name)
    }
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Release {
    pub edition: Edition,
    /// `None` where it is left out, or is a property that no pom at hand sets.
    pub version: Option<String>,
    pub location: Location,
}

impl Release {
    pub fn lacks_userroles(&self) -> bool {
        let major = self
            .version
            .as_deref()
            .and_then(|version| version.split(['.', '-']).next()?.parse::<u32>().ok());
        major.is_some_and(|major| major < FIRST_WITH_USERROLES)
    }

    pub fn artifact_and_version(&self) -> (String, String) {
        (
            self.edition.release_pom().to_owned(),
            self.version.clone().unwrap_or_default(),
        )
    }
}

/// Anything that could bring modules which community brXM lacks.
fn may_be_plugin(artifact: &Artifact) -> bool {
    let is_vendors =
        artifact.group.starts_with("org.onehippo.cms7") || artifact.group == "org.onehippo";
    let is_optional = ["plugin", "addon", "enterprise"]
        .iter()
        .any(|word| artifact.name.contains(word));
    (!is_vendors || is_optional)
        && !LIBRARIES
            .iter()
            .any(|start| artifact.group.starts_with(start))
}

impl Reactor {
    /// The release that a pom descends from or imports, with the pom that names it.
    fn release_of(&self, id: PomId) -> Option<(PomId, Release)> {
        let named = |holder: PomId, artifact: &Artifact, at: Position| {
            let edition = Edition::of_release_pom(&self.filled(id, &artifact.name))?;
            let version = Some(self.filled(id, &artifact.version))
                .filter(|it| !it.is_empty() && !it.contains("${"));
            Some((
                holder,
                Release {
                    edition,
                    version,
                    location: Location {
                        file: self[holder].path.clone(),
                        at,
                    },
                },
            ))
        };
        let as_parent = |holder: PomId| {
            self[holder]
                .parent
                .as_ref()
                .and_then(|it| named(holder, &it.artifact, it.at))
        };
        let as_import = |holder: PomId| {
            self[holder]
                .managed
                .iter()
                .find_map(|it| named(holder, it, Position::START))
        };
        self.lineage(id)
            .find_map(as_parent)
            .or_else(|| self.lineage(id).find_map(as_import))
    }

    /// By the nearest pom that tells.
    pub fn release_around(&self, folder: &Path) -> Option<(PomId, Release)> {
        self.around(folder).find_map(|id| self.release_of(id))
    }

    /// By `group:artifact`, the version of each plugin that these poms package. It is empty where the release sets it.
    pub fn plugins_of(&self, ids: impl Iterator<Item = PomId>) -> BTreeMap<String, String> {
        let plugins = ids
            .flat_map(|id| self.foreign_to(id))
            .filter(|artifact| may_be_plugin(artifact));
        plugins
            .map(|it| (format!("{}:{}", it.group, it.name), it.version.clone()))
            .collect()
    }
}
