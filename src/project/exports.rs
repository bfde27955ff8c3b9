//! Reads the files of Console exports: YAML, XML, a zip of either, or a folder of them.

use std::ffi::OsStr;
use std::fs::File;
use std::io::BufReader;
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::FileExt;
use std::path::{Path, PathBuf};

use jiff::Timestamp;
use rayon::prelude::*;
use rustc_hash::FxHashSet;
use zip::ZipArchive;

use super::error::{ProjectError, Result, in_file};
use super::files::{has_extension, is_hidden, is_yaml_or_yml, read_declared_size, walk};
use crate::hcm::NodePath;
use crate::server::{MAX_XML_BYTES, UnplacedExport};

/// An argument that names an export: `PATH`, or `JCR_PATH=FILE`.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct ExportPath {
    pub node: Option<NodePath>,
    pub file: PathBuf,
}

impl ExportPath {
    pub fn new(argument: &Path) -> Self {
        let bytes = argument.as_os_str().as_bytes();
        // A file may have `=` in its own name.
        if argument.is_absolute()
            && !argument.exists()
            && let Some(equals) = memchr::memchr(b'=', bytes)
        {
            return Self {
                node: Some(NodePath::new(&String::from_utf8_lossy(&bytes[..equals]))),
                file: OsStr::from_bytes(&bytes[equals + 1..]).into(),
            };
        }
        Self {
            node: None,
            file: argument.to_owned(),
        }
    }
}

/// Returns each exported tree, with the JCR path that its argument gave it. A relative path that leads nowhere is
/// looked for in the project.
pub fn read_exports(
    paths: &[ExportPath],
    project: &Path,
) -> Result<Vec<(Option<NodePath>, UnplacedExport)>> {
    let mut files = Vec::new();
    for path in paths {
        let mut path = path.clone();
        let in_project = project.join(&path.file);
        if !path.file.exists() && in_project.exists() {
            path.file = in_project;
        }
        files.extend(files_of(path)?);
    }

    // A file that is given a JCR path is not read again with its folder.
    files.sort_by_key(|path| path.node.is_none());
    let mut seen = FxHashSet::default();
    files.retain(|path| seen.insert(path.file.canonicalize().unwrap_or(path.file.clone())));

    let contents: Vec<_> = files.par_iter().map(|path| read_file(&path.file)).collect();
    let mut exports = Vec::new();
    for (path, trees) in files.iter().zip(contents) {
        for tree in trees? {
            exports.push((path.node.clone(), tree));
        }
    }
    Ok(exports)
}

fn refusal(path: &Path, reason: impl std::fmt::Display) -> ProjectError {
    ProjectError::Other(format!("{}: {reason}", path.display()))
}

fn too_large(path: &Path) -> ProjectError {
    let limit = MAX_XML_BYTES >> 20;
    refusal(
        path,
        format_args!("is larger than the limit of {limit} MiB, packed or unpacked"),
    )
}

fn is_document(path: &Path) -> bool {
    (is_yaml_or_yml(path) || has_extension(path, "xml")) && !is_hidden(path)
}

/// The file itself, or the exports in a folder.
fn files_of(path: ExportPath) -> Result<Vec<ExportPath>> {
    let metadata = path.file.metadata().map_err(in_file(&path.file))?;
    if metadata.is_file() {
        return Ok(vec![path]);
    }
    if !metadata.is_dir() || path.node.is_some() {
        return Err(refusal(&path.file, "this is not a regular file"));
    }
    let folder = path.file.canonicalize().map_err(in_file(&path.file))?;
    // A walk takes a folder that it cannot list for an empty one.
    folder.read_dir().map_err(in_file(&path.file))?;
    let found = walk(&folder, |name| {
        is_document(name) || has_extension(name, "zip")
    });
    if found.is_empty() {
        return Err(refusal(
            &path.file,
            "has no snapshot and no export (*.yaml, *.xml or *.zip). To store a snapshot there, run `xmadmin pull` with --into",
        ));
    }
    let files = found.iter().map(|file| ExportPath {
        node: None,
        file: path.file.join(&file.path),
    });
    Ok(files.collect())
}

fn read_file(path: &Path) -> Result<Vec<UnplacedExport>> {
    let file = File::open(path).map_err(in_file(path))?;
    let metadata = file.metadata().map_err(in_file(path))?;
    let modified = metadata.modified().ok();
    let taken = modified.and_then(|time| Timestamp::try_from(time).ok());

    let mut signature = [0; 2];
    if file.read_exact_at(&mut signature, 0).is_ok() && signature == *b"PK" {
        return read_zip(path, file, taken);
    }
    if metadata.len() > MAX_XML_BYTES {
        return Err(too_large(path));
    }
    let bytes = read_declared_size(file, metadata.len()).map_err(in_file(path))?;
    parse(path.to_owned(), taken, bytes)
}

fn read_zip(path: &Path, file: File, taken: Option<Timestamp>) -> Result<Vec<UnplacedExport>> {
    let damaged = |error| refusal(path, format_args!("not a readable zip: {error}"));
    let mut archive = ZipArchive::new(BufReader::new(file)).map_err(damaged)?;
    let mut trees = Vec::new();
    let mut bytes_left = MAX_XML_BYTES;
    for index in 0..archive.len() {
        let member = archive.by_index(index).map_err(damaged)?;
        let Some(name) = member.enclosed_name() else {
            continue;
        };
        // The Console puts the export at the top, and binary values in folders beside it.
        if !is_document(&name) || name.iter().count() != 1 {
            continue;
        }
        let size = member.size();
        bytes_left = bytes_left
            .checked_sub(size)
            .ok_or_else(|| too_large(path))?;
        let shown = PathBuf::from(format!("{}!", path.display())).join(name);
        let bytes = read_declared_size(member, size).map_err(in_file(&shown))?;
        trees.extend(parse(shown, taken, bytes)?);
    }
    if trees.is_empty() {
        return Err(refusal(
            path,
            "this zip has no YAML or XML export in its top folder",
        ));
    }
    Ok(trees)
}

fn parse(path: PathBuf, taken: Option<Timestamp>, bytes: Vec<u8>) -> Result<Vec<UnplacedExport>> {
    UnplacedExport::read(path.clone(), taken, bytes)
        .map_err(|reason| ProjectError::Yaml { path, reason })
}
