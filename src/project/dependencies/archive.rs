//! Reads the descriptors, sources and node types inside a jar or a war, within limits.

use std::fs::File;
use std::io::{BufReader, Cursor, Read, Seek};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU64, Ordering};

use rayon::prelude::*;
use zip::ZipArchive;

use crate::project::error::{ProjectError, Result, in_file};
use crate::project::files::{
    CONFIG_FOLDER, ListedFile, MODULE_DESCRIPTOR, SITE_DESCRIPTOR, has_extension, is_yaml,
    read_declared_size,
};
use crate::yaml::MAX_FILE_BYTES;

/// For all the text in one archive, that of the jars inside it included.
const MAX_TEXT_BYTES: u64 = 256 << 20;
const MAX_BYTES_OF_ONE_JAR: u64 = 256 << 20;
const MAX_BYTES_OF_ALL_JARS: u64 = 2 << 30;

pub const WEB_INF: &str = "WEB-INF";

pub fn is_archive(path: &Path) -> bool {
    has_extension(path, "jar") || has_extension(path, "war")
}

/// A file's path is `shown` with the path inside the archive, as in `lib/a.jar!/hcm-config/b.yaml`.
pub fn read_archive(path: &Path, shown: &Path) -> Result<Vec<ListedFile>> {
    let text_limit = UnpackLimit::new(MAX_FILE_BYTES, MAX_TEXT_BYTES);
    let jar_limit = UnpackLimit::new(MAX_BYTES_OF_ONE_JAR, MAX_BYTES_OF_ALL_JARS);
    let mut archive = Archive::open(path, shown)?;
    let is_war = has_extension(path, "war") || archive.has_folder(WEB_INF);
    let is_loaded = |name: &str| !is_war || is_loaded_from_war(Path::new(name));
    let is_jar = |name: &str| has_extension(Path::new(name), "jar") && is_loaded(name);
    let jars = archive.members(is_jar, &jar_limit)?;
    let mut files =
        archive.read_files(|name| is_module_file(name) && is_loaded(name), &text_limit)?;

    // A war holds hundreds of jars. Each batch of them is unpacked through a file handle of its own.
    let batch_size = jars.len().div_ceil(4 * rayon::current_num_threads());
    let batches = jars.par_chunks(batch_size.max(1));
    let batches = batches.map(|jars| Archive::open(path, shown)?.read_jars(jars, &text_limit));
    for batch in batches.collect::<Vec<_>>() {
        files.extend(batch?);
    }
    Ok(files)
}

/// Whether brXM can see a file at this path in a war. The classpath is `WEB-INF/classes` and the jars that lie directly
/// in `WEB-INF/lib`.
pub fn is_loaded_from_war(path: &Path) -> bool {
    if path.starts_with("WEB-INF/classes") {
        return is_module_file(&path.to_string_lossy());
    }
    let is_library = path.parent() == Some(Path::new("WEB-INF/lib")) && has_extension(path, "jar");
    is_library || path == Path::new("META-INF").join(SITE_DESCRIPTOR)
}

fn is_module_file(name: &str) -> bool {
    let name = name.strip_prefix("WEB-INF/classes/").unwrap_or(name);
    let path = Path::new(name);
    match name.split_once('/') {
        None => name == MODULE_DESCRIPTOR,
        Some(("META-INF", rest)) => rest == SITE_DESCRIPTOR,
        Some((CONFIG_FOLDER, _)) => is_yaml(path) || has_extension(path, "cnd"),
        Some(_) => false,
    }
}

/// How many bytes may be unpacked.
struct UnpackLimit {
    each: u64,
    total: u64,
    used: AtomicU64,
}

impl UnpackLimit {
    fn new(each: u64, total: u64) -> Self {
        Self {
            each,
            total,
            used: AtomicU64::new(0),
        }
    }

    fn count(&self, size: u64, member: &Path, archive: &Path) -> Result<()> {
        if size > self.each {
            return Err(over_limit(member, self.each));
        }
        if self.used.fetch_add(size, Ordering::Relaxed) + size > self.total {
            return Err(over_limit(archive, self.total));
        }
        Ok(())
    }
}

fn over_limit(path: &Path, limit: u64) -> ProjectError {
    ProjectError::Other(format!(
        "{}: unpacks to more than the limit of {} MiB",
        path.display(),
        limit >> 20
    ))
}

fn damaged(archive: &Path, reason: impl std::fmt::Display) -> ProjectError {
    ProjectError::Other(format!(
        "{}: not a readable jar or war: {reason}",
        archive.display()
    ))
}

struct ArchiveMember {
    index: usize,
    path: PathBuf,
}

struct Archive<'p, R> {
    zip: ZipArchive<R>,
    /// Its path in messages and answers.
    shown: &'p Path,
}

impl<'p> Archive<'p, BufReader<File>> {
    fn open(path: &Path, shown: &'p Path) -> Result<Self> {
        let file = File::open(path).map_err(in_file(shown))?;
        Self::new(BufReader::new(file), shown)
    }

    fn read_jars(
        &mut self,
        jars: &[ArchiveMember],
        limit: &UnpackLimit,
    ) -> Result<Vec<ListedFile>> {
        let mut files = Vec::new();
        for jar in jars {
            let mut jar = Archive::new(Cursor::new(self.read(jar)?), &jar.path)?;
            files.extend(jar.read_files(is_module_file, limit)?);
        }
        Ok(files)
    }
}

impl<'p, R: Read + Seek> Archive<'p, R> {
    fn new(reader: R, shown: &'p Path) -> Result<Self> {
        let zip = ZipArchive::new(reader).map_err(|error| damaged(shown, error))?;
        Ok(Self { zip, shown })
    }

    fn has_folder(&self, folder: &str) -> bool {
        (0..self.zip.len()).any(|index| {
            matches!(self.zip.name_for_index(index), Some(Ok(name)) if Path::new(&*name).starts_with(folder))
        })
    }

    /// Returns them in order of name, whatever order the build packed them in.
    fn members(
        &mut self,
        is_wanted: impl Fn(&str) -> bool,
        limit: &UnpackLimit,
    ) -> Result<Vec<ArchiveMember>> {
        let inside = PathBuf::from(format!("{}!", self.shown.display()));
        let mut members = Vec::new();
        for index in 0..self.zip.len() {
            if !matches!(self.zip.name_for_index(index), Some(Ok(name)) if is_wanted(&name)) {
                continue;
            }
            let file = self.zip.by_index_raw(index);
            let file = file.map_err(|error| damaged(self.shown, error))?;
            if let Some(name) = file.enclosed_name() {
                let path = inside.join(name);
                limit.count(file.size(), &path, self.shown)?;
                members.push(ArchiveMember { index, path });
            }
        }
        members.sort_by(|a, b| a.path.cmp(&b.path));
        Ok(members)
    }

    fn read(&mut self, member: &ArchiveMember) -> Result<Vec<u8>> {
        let file = self.zip.by_index(member.index);
        let file = file.map_err(|error| damaged(self.shown, error))?;
        let size = file.size();
        read_declared_size(file, size).map_err(|error| damaged(self.shown, error))
    }

    fn read_files(
        &mut self,
        is_wanted: impl Fn(&str) -> bool,
        limit: &UnpackLimit,
    ) -> Result<Vec<ListedFile>> {
        let mut files = Vec::new();
        for member in self.members(is_wanted, limit)? {
            let bytes = self.read(&member)?;
            files.push(ListedFile::in_memory(member.path, &bytes));
        }
        Ok(files)
    }
}
