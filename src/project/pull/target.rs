//! Which server to pull, and where its snapshot goes.

use std::path::{Path, PathBuf};

use itertools::Itertools;

use super::address::ServerAddress;
use crate::project::error::{ProjectError, Result};
use crate::project::load::{Project, ProjectOptions};
use crate::project::settings::{SETTINGS_FILE, Settings};
use crate::project::snapshots::{SNAPSHOT_FILE, SnapshotStore};

#[derive(Debug, Clone)]
pub struct PullTarget {
    pub address: ServerAddress,
    pub folder: PathBuf,
    /// The environment whose snapshot this is. `None` for a folder that `--server` reads.
    pub environment: Option<String>,
}

impl PullTarget {
    pub fn of_url(url: &str, folder: PathBuf) -> Result<Self> {
        Ok(Self {
            address: ServerAddress::parse(url).map_err(ProjectError::Other)?,
            folder,
            environment: None,
        })
    }

    /// The server that a stored snapshot came from.
    pub fn of_snapshot(url: &str, file: &Path) -> Result<Self> {
        match file.parent() {
            Some(folder) if file.ends_with(SNAPSHOT_FILE) => {
                Self::of_url(url, Path::new(".").join(folder))
            }
            _ => Err(ProjectError::Other(format!(
                "{} is a renamed copy of a snapshot, which a pull would not replace. Run `xmadmin pull --url URL --into FOLDER --login NAME`",
                file.display()
            ))),
        }
    }

    /// Reads only the settings, so it works in a project that has errors. Without a path it takes the project around
    /// the current folder.
    pub fn of_environment(
        project: Option<&Path>,
        name: Option<&str>,
        store: &SnapshotStore,
    ) -> Result<Self> {
        let project = Project::locate(ProjectOptions {
            path: project.map(Path::to_owned),
            ..ProjectOptions::default()
        })?;
        let settings = project.settings_on_disk()?;
        let name = match name {
            Some(name) if !name.contains("://") => name,
            _ => return Err(no_environment_named(&settings)),
        };
        let environment = settings.environment(name)?;
        if store.is_of_sample() {
            return Err(ProjectError::Other(format!(
                "the sample's server does not exist, so it cannot be pulled. Its snapshot comes with it: start with `xmadmin --demo --env {name}`"
            )));
        }
        let address = ServerAddress::parse(&environment.url)
            .map_err(|reason| settings.error_at_value("environments", &environment.url, reason))?;
        Ok(Self {
            address,
            folder: store.folder_of(&project.root, &environment)?,
            environment: Some(environment.name),
        })
    }
}

fn no_environment_named(settings: &Settings) -> ProjectError {
    let names = settings.environments().map(|known| known.name).join(", ");
    let environments = if names.is_empty() {
        format!(
            "add `environments: {{production: {{url: https://cms.example.org/cms}}}}` to {SETTINGS_FILE} and name that environment"
        )
    } else {
        format!("name an environment ({names})")
    };
    ProjectError::Other(format!(
        "say which server to pull: {environments}, or give --url URL --into FOLDER"
    ))
}
