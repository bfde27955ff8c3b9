//! One file, before and after an edit.

use std::path::{Path, PathBuf};

use crate::edit::SETTINGS_FILE;
use crate::hcm::{Config, ModuleFile, ModuleId, Source, SourceChange};
use crate::yaml::Encoding;

/// `None` stands for a file that is not there.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct FileEdit {
    pub module: ModuleId,
    pub path: PathBuf,
    pub before: Option<FileContents>,
    pub after: Option<FileContents>,
    /// The other half of a rename. The new file takes over the old one's mode and owner.
    pub counterpart: Option<PathBuf>,
}

impl FileEdit {
    pub fn is_migration(&self, config: &Config) -> bool {
        let folder = config
            .modules
            .get(self.module.0)
            .and_then(|module| module.content_folder());
        folder.is_some_and(|folder| self.path.starts_with(folder))
    }

    /// The settings belong to no module, whatever `module` says.
    pub fn is_settings(&self) -> bool {
        self.path == Path::new(SETTINGS_FILE)
    }

    pub fn reversed(&self) -> Self {
        Self {
            before: self.after.clone(),
            after: self.before.clone(),
            ..self.clone()
        }
    }
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct FileContents {
    pub text: String,
    pub encoding: Encoding,
}

impl FileContents {
    pub(super) fn of(source: &Source) -> Self {
        Self {
            text: source.text().to_owned(),
            encoding: source.encoding,
        }
    }

    pub fn bytes(&self) -> Vec<u8> {
        self.encoding.encode(&self.text)
    }

    pub(super) fn as_new_source(&self, module: ModuleId, path: &Path) -> SourceChange {
        SourceChange::Add(ModuleFile {
            module,
            path: path.to_owned(),
            is_link: false,
            bytes: Ok(self.bytes()),
        })
    }
}
