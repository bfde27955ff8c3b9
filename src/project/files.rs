//! Where a project's files come from: the work tree, a git revision, or memory.

use std::fs::File;
use std::io::{self, Read};
use std::os::unix::fs::OpenOptionsExt;
use std::path::{Component, Path, PathBuf};
use std::sync::Arc;

use crate::yaml::MAX_FILE_BYTES;

pub const DESCRIPTOR: &str = "hcm-module.yaml";
pub const SITE_DESCRIPTOR: &str = "hcm-site.yaml";
pub const SOURCES: &str = "hcm-config";
pub const POM: &str = "pom.xml";
pub const MAVEN_RESOURCES: &str = "src/main/resources";

#[derive(Debug, Clone)]
pub enum Content {
    /// At the entry's path, below the root of the listing.
    OnDisk,
    InMemory(Arc<[u8]>),
    Unreadable(String),
}

#[derive(Debug, Clone)]
pub struct Entry {
    pub path: PathBuf,
    pub is_link: bool,
    pub content: Content,
}

/// Reads a file that a listing leaves out, such as a parent pom above the project.
pub type ReadUnlisted = Box<dyn Fn(&Path) -> Option<Vec<u8>> + Send + Sync>;

/// The files of a project at one moment.
pub struct Listing {
    pub entries: Vec<Entry>,
    pub unlisted: ReadUnlisted,
    pub is_past: bool,
}

pub fn too_large() -> String {
    format!(
        "the file is larger than the limit of {} MiB",
        MAX_FILE_BYTES >> 20
    )
}

pub fn read_limited(path: &Path) -> io::Result<Vec<u8>> {
    // Opening a named pipe would otherwise wait for ever.
    let file = File::options()
        .read(true)
        .custom_flags(rustix::fs::OFlags::NONBLOCK.bits() as i32)
        .open(path)?;
    let metadata = file.metadata()?;
    if !metadata.is_file() {
        return Err(io::Error::other("this is not a regular file"));
    }
    if metadata.len() > MAX_FILE_BYTES {
        return Err(io::Error::other(too_large()));
    }
    let mut bytes = Vec::with_capacity(metadata.len() as usize);
    file.take(metadata.len()).read_to_end(&mut bytes)?;
    Ok(bytes)
}

impl Content {
    pub fn read_now(path: &Path) -> Self {
        read_limited(path).map_or_else(
            |error| Self::Unreadable(error.to_string()),
            |bytes| Self::InMemory(bytes.into()),
        )
    }
}

impl Listing {
    pub fn add(&mut self, entries: Vec<Entry>) {
        self.entries.extend(entries);
        self.entries
            .sort_by(|a, b| a.path.as_os_str().cmp(b.path.as_os_str()));
    }
}

impl Entry {
    pub fn in_memory(path: PathBuf, bytes: &[u8]) -> Self {
        Self {
            path,
            is_link: false,
            content: Content::InMemory(bytes.into()),
        }
    }

    pub fn read(&self, root: &Path) -> Result<Vec<u8>, String> {
        match &self.content {
            Content::OnDisk => read_limited(&root.join(&self.path))
                .map_err(|error| format!("cannot be read: {error}")),
            Content::InMemory(bytes) => Ok(bytes.to_vec()),
            Content::Unreadable(reason) => Err(format!("cannot be read: {reason}")),
        }
    }

    /// Where they are in memory.
    pub fn bytes(&self) -> Option<&[u8]> {
        if let Content::InMemory(bytes) = &self.content {
            Some(bytes)
        } else {
            None
        }
    }

    pub fn is_named(&self, name: &str) -> bool {
        let path = self.path.as_os_str().as_encoded_bytes();
        path.strip_suffix(name.as_bytes())
            .is_some_and(|folder| folder.is_empty() || folder.ends_with(b"/"))
    }
}

pub fn has_extension(path: &Path, extension: &str) -> bool {
    let name = path.as_os_str().as_encoded_bytes();
    name.len()
        .checked_sub(extension.len() + 1)
        .is_some_and(|dot| {
            name[dot] == b'.' && name[dot + 1..].eq_ignore_ascii_case(extension.as_bytes())
        })
}

pub fn is_yaml_like(path: &Path) -> bool {
    has_extension(path, "yaml") || has_extension(path, "yml")
}

pub fn is_yaml_or_pom(path: &Path) -> bool {
    let name = path.as_os_str().as_encoded_bytes();
    is_yaml_like(path)
        || name
            .strip_suffix(POM.as_bytes())
            .is_some_and(|folder| matches!(folder, [] | [.., b'/']))
}

/// The setup tool is a war of its own, whose jars never reach the repository.
pub fn is_essentials(webapp: &Path) -> bool {
    webapp
        .file_name()
        .is_some_and(|name| name.as_encoded_bytes().ends_with(b"essentials"))
}

/// The folder that people know a module by.
pub fn maven_folder(module: &Path) -> &Path {
    if module.ends_with(MAVEN_RESOURCES) {
        module.ancestors().nth(3).unwrap_or(module)
    } else {
        module
    }
}

/// Without `.`, and with `..` only at its start.
pub fn normalised(path: &Path) -> PathBuf {
    let mut plain = PathBuf::new();
    for part in path.components().filter(|part| *part != Component::CurDir) {
        match part == Component::ParentDir && plain.file_name().is_some() {
            true => _ = plain.pop(),
            false => plain.push(part),
        }
    }
    plain
}

/// Whether a folder outside `hcm-config` holds build output, tests, content or a tool's own files.
pub fn is_skipped(folder: &Path) -> bool {
    let name = folder.file_name().unwrap_or_default().as_encoded_bytes();
    matches!(
        name,
        b"target" | b"node_modules" | b"hcm-content" | [b'.', ..]
    ) || folder.ends_with("src/test")
}

/// Whether a walk from the root would come by this file.
pub fn is_listed(file: &Path) -> bool {
    let mut folders: Vec<_> = file.ancestors().skip(1).collect();
    folders.reverse();
    is_yaml_or_pom(file)
        && !folders
            .into_iter()
            .take_while(|folder| !folder.ends_with(SOURCES))
            .any(is_skipped)
}
