//! The files of Console exports: YAML, XML, a zip of either, or a folder of them.

use std::ffi::OsStr;
use std::fs::File;
use std::io::{BufReader, Read};
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};

use jiff::Timestamp;

use rayon::prelude::*;

use super::archive::open_zip;
use super::files::{has_extension, is_yaml_like};
use super::walk::walk;
use super::{Error, Result, at};
use crate::hcm::NodePath;
use crate::server::{Exported, MAX_XML_BYTES};

/// `PATH`, or `JCR_PATH=FILE`.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct ExportPath {
    pub node: Option<NodePath>,
    pub file: PathBuf,
}

impl ExportPath {
    /// A file may have `=` in its own name, so that is tried first.
    pub fn new(argument: &Path) -> Self {
        let bytes = argument.as_os_str().as_bytes();
        let equals = bytes
            .iter()
            .position(|byte| *byte == b'=')
            .filter(|_| argument.is_absolute() && !argument.exists());
        match equals {
            Some(equals) => Self {
                node: Some(NodePath::new(&String::from_utf8_lossy(&bytes[..equals]))),
                file: OsStr::from_bytes(&bytes[equals + 1..]).into(),
            },
            None => Self {
                node: None,
                file: argument.to_owned(),
            },
        }
    }
}

fn is_document(path: &Path) -> bool {
    let is_hidden = path
        .file_name()
        .is_some_and(|name| name.as_bytes().starts_with(b"."));
    (is_yaml_like(path) || has_extension(path, "xml")) && !is_hidden
}

/// Each tree, with the node that its file is said to be. A file that is named by itself is not read again with its folder.
/// A relative path that leads nowhere is looked for in the project.
pub fn read_exports(
    paths: &[ExportPath],
    project: &Path,
) -> Result<Vec<(Option<NodePath>, Exported)>> {
    let mut files = Vec::new();
    for path in paths {
        let in_project =
            Some(project.join(&path.file)).filter(|file| !path.file.exists() && file.exists());
        files.extend(files_of(&ExportPath {
            file: in_project.unwrap_or_else(|| path.file.clone()),
            ..path.clone()
        })?);
    }
    files.sort_by_key(|path| path.node.is_none());
    let mut seen = rustc_hash::FxHashSet::default();
    files.retain(|path| {
        seen.insert(
            path.file
                .canonicalize()
                .unwrap_or_else(|_| path.file.clone()),
        )
    });
    let read = |path: &ExportPath| -> Result<Vec<_>> {
        Ok(read_file(&path.file)?
            .into_iter()
            .map(|tree| (path.node.clone(), tree))
            .collect())
    };
    Ok(files
        .par_iter()
        .map(read)
        .collect::<Vec<_>>()
        .into_iter()
        .collect::<Result<Vec<_>>>()?
        .concat())
}

fn files_of(path: &ExportPath) -> Result<Vec<ExportPath>> {
    let refuse = |reason: &str| Err(Error::Other(format!("{}: {reason}", path.file.display())));
    let metadata = path.file.metadata().map_err(at(&path.file))?;
    if metadata.is_file() {
        return Ok(vec![path.clone()]);
    }
    if !metadata.is_dir() || path.node.is_some() {
        return refuse("this is not a regular file");
    }
    let folder = path
        .file
        .canonicalize()
        .and_then(|it| it.read_dir().map(|_| it))
        .map_err(at(&path.file))?;
    match &walk(&folder, |name| {
        is_document(name) || has_extension(name, "zip")
    })[..]
    {
        [] => refuse("holds no export (*.yaml, *.xml or *.zip)"),
        entries => Ok(entries
            .iter()
            .map(|it| ExportPath {
                node: None,
                file: path.file.join(&it.path),
            })
            .collect()),
    }
}

fn read_file(path: &Path) -> Result<Vec<Exported>> {
    let file = File::open(path).map_err(at(path))?;
    let metadata = file.metadata().map_err(at(path))?;
    let taken = metadata
        .modified()
        .ok()
        .and_then(|time| Timestamp::try_from(time).ok());
    let parse = |name: PathBuf, reader: &mut dyn Read, size: u64| {
        let bytes = within_limit(&name, reader, size)?;
        Exported::read(name.clone(), taken, bytes)
            .map_err(|reason| Error::Yaml { path: name, reason })
    };
    let mut start = [0; 2];
    if std::os::unix::fs::FileExt::read_exact_at(&file, &mut start, 0).is_err() || start != *b"PK" {
        return parse(path.to_owned(), &mut &file, metadata.len());
    }
    let damaged = |reason: &dyn std::fmt::Display| {
        Error::Other(format!("{}: not a readable zip: {reason}", path.display()))
    };
    let mut archive = open_zip(BufReader::new(file)).map_err(|error| damaged(&error))?;
    let (mut trees, mut room) = (Vec::new(), MAX_XML_BYTES);
    for index in 0..archive.len() {
        let mut entry = archive.by_index(index).map_err(|error| damaged(&error))?;
        // The Console puts the export at the top, and binary values in folders beside it.
        let Some(name) = entry
            .enclosed_name()
            .filter(|name| is_document(name) && name.iter().count() == 1)
        else {
            continue;
        };
        let size = entry.size();
        room = room.checked_sub(size).ok_or_else(|| too_large(path))?;
        trees.extend(parse(
            PathBuf::from(format!("{}!", path.display())).join(name),
            &mut entry,
            size,
        )?);
    }
    if trees.is_empty() {
        return Err(Error::Other(format!(
            "{}: has no YAML or XML export at its top",
            path.display()
        )));
    }
    Ok(trees)
}

fn too_large(path: &Path) -> Error {
    Error::Other(format!(
        "{}: is, or unpacks to, more than the limit of {} MiB",
        path.display(),
        MAX_XML_BYTES >> 20
    ))
}

/// A zip may lie about the size, so no more than that is ever read.
fn within_limit(path: &Path, reader: &mut dyn Read, size: u64) -> Result<Vec<u8>> {
    if size > MAX_XML_BYTES {
        return Err(too_large(path));
    }
    let mut bytes = Vec::with_capacity(size as usize + 1);
    reader
        .take(size + 1)
        .read_to_end(&mut bytes)
        .map_err(at(path))?;
    match bytes.len() as u64 > size {
        true => Err(Error::Other(format!(
            "{}: is larger than it declares",
            path.display()
        ))),
        false => Ok(bytes),
    }
}
