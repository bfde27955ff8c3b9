//! Finds the snapshot that an option names: by its environment, or by its folder.

use std::path::Path;
use std::sync::Arc;

use itertools::Itertools;

use super::project::Project;
use crate::project::address::refuse_address;
use crate::project::dependencies::PulledServer;
use crate::project::error::{ProjectError, Result, in_file};
use crate::project::files::read_limited;
use crate::project::settings::{SETTINGS_FILE, Settings};
use crate::project::snapshots::{SnapshotStore, snapshot_file_at};

impl Project {
    /// The last snapshot of an environment.
    pub fn server_of_environment(
        &self,
        name: &str,
        store: &SnapshotStore,
    ) -> Result<Arc<PulledServer>> {
        refuse_address(Path::new(name))?;
        let environment = match self.settings_on_disk()?.environment(name) {
            Ok(environment) => environment,
            Err(_) if Path::new(name).exists() => {
                return Err(ProjectError::Other(format!(
                    "{name} is a file or folder, and not an environment of {SETTINGS_FILE}. Use `--server {}`",
                    shell_words::quote(name)
                )));
            }
            Err(error) => return Err(error),
        };
        let Some(file) = snapshot_file_at(&store.folder_of(&self.root, &environment)?) else {
            return Err(ProjectError::Other(format!(
                "there is no snapshot of {name} yet. Run `xmadmin pull {name} --login NAME` first"
            )));
        };
        PulledServer::read(file, Some(environment))
    }

    /// The snapshot that a value of `--server` or `--against` names. `None` if the value names exports.
    ///
    /// A relative path that leads nowhere is looked for in the project. An environment comes before a folder of exports
    /// or a module with the same name, which `./` then names.
    pub fn server_named_by(
        &self,
        argument: &Path,
        store: &SnapshotStore,
    ) -> Result<Option<Arc<PulledServer>>> {
        refuse_address(argument)?;
        let path = if argument.exists() {
            argument.to_owned()
        } else {
            self.root.join(argument)
        };
        if let Some(file) = snapshot_file_at(&path) {
            return PulledServer::read(file, None).map(Some);
        }
        let settings = self.settings_on_disk()?;
        if let Some(name) = argument.to_str()
            && settings.environment(name).is_ok()
        {
            return self.server_of_environment(name, store).map(Some);
        }
        let names = settings.environments().map(|known| known.name).join(", ");
        let is_one_word = argument.iter().count() == 1;
        if is_one_word && !path.exists() && !names.is_empty() {
            return Err(ProjectError::Other(format!(
                "there is no file, folder or environment {}. The environments are: {names}",
                argument.display()
            )));
        }
        Ok(None)
    }

    /// The snapshot must be chosen before the project is loaded, since it supplies modules.
    pub(in crate::project) fn settings_on_disk(&self) -> Result<Settings> {
        let file = self.root.join(SETTINGS_FILE);
        if self.single_file.is_some() || !file.exists() {
            return Ok(Settings::default());
        }
        Settings::parse(&read_limited(&file).map_err(in_file(Path::new(SETTINGS_FILE)))?)
    }
}
