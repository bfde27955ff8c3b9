//! The descriptors, sources and node types inside a jar or a war, read within limits.

use std::fs::File;
use std::io::{BufReader, Cursor, Read, Seek};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU64, Ordering};

use zip::ZipArchive;
use zip::result::ZipResult;

use rayon::prelude::*;

use super::files::{DESCRIPTOR, Entry, SITE_DESCRIPTOR, SOURCES, has_extension};
use super::{Error, Result, at};
use crate::yaml::MAX_FILE_BYTES;

/// For the YAML of one archive, the jars inside it included; and for any one of those jars.
const MAX_UNPACKED: u64 = 256 << 20;
const MAX_NESTED_TOTAL: u64 = 2 << 30;

pub fn is_archive(path: &Path) -> bool {
    has_extension(path, "jar") || has_extension(path, "war")
}

/// An entry's path is that of the archive with the path inside it, as in `lib/a.jar!/hcm-config/b.yaml`.
pub fn entries(file: &Path, shown: &Path) -> Result<Vec<Entry>> {
    let open = || Archive::new(BufReader::new(File::open(file).map_err(at(shown))?), shown);
    let (mut outer, texts) = (open()?, Allowance::new(MAX_FILE_BYTES, MAX_UNPACKED));
    let jars = outer.members(
        |name| has_extension(Path::new(name), "jar"),
        &Allowance::new(MAX_UNPACKED, MAX_NESTED_TOTAL),
    )?;
    let mut entries = outer.texts(&texts)?;
    let unpack = |share: &[Member]| {
        let (mut outer, mut entries) = (open()?, Vec::new());
        for jar in share {
            entries.extend(Archive::new(Cursor::new(outer.read(jar)?), &jar.path)?.texts(&texts)?);
        }
        Ok(entries)
    };
    // Each share reads through a handle of its own.
    let shares = jars.chunks(jars.len().div_ceil(4 * rayon::current_num_threads()).max(1));
    for share in Vec::from_iter(shares)
        .par_iter()
        .map(|share| -> Result<_> { unpack(share) })
        .collect::<Vec<_>>()
    {
        entries.extend(share?);
    }
    Ok(entries)
}

fn is_wanted(name: &str) -> bool {
    let name = name.strip_prefix("WEB-INF/classes/").unwrap_or(name);
    name == DESCRIPTOR
        || name.strip_prefix("META-INF/") == Some(SITE_DESCRIPTOR)
        || (name
            .strip_prefix(SOURCES)
            .is_some_and(|rest| rest.starts_with('/'))
            && ["yaml", "cnd"]
                .iter()
                .any(|extension| has_extension(Path::new(name), extension)))
}

/// How many bytes may be unpacked.
struct Allowance {
    each: u64,
    in_all: u64,
    taken: AtomicU64,
}

impl Allowance {
    fn new(each: u64, in_all: u64) -> Self {
        Self {
            each,
            in_all,
            taken: AtomicU64::new(0),
        }
    }

    fn take(&self, size: u64, member: &Path, archive: &Path) -> Result<()> {
        let (what, limit) = match size > self.each {
            true => (member, self.each),
            false if self.taken.fetch_add(size, Ordering::Relaxed) + size > self.in_all => {
                (archive, self.in_all)
            }
            false => return Ok(()),
        };
        Err(Error::Other(format!(
            "{}: unpacks to more than the limit of {} MiB",
            what.display(),
            limit >> 20
        )))
    }
}

struct Member {
    index: usize,
    path: PathBuf,
}

/// A file, or a jar that was unpacked from one.
pub(super) trait Seekable: Read + Seek {}

impl<R: Read + Seek> Seekable for R {}

struct Archive<'p> {
    zip: ZipArchive<Box<dyn Seekable>>,
    shown: &'p Path,
}

/// All through one type of reader, so that the crate is compiled once.
pub(super) fn open_zip(
    reader: impl Seekable + 'static,
) -> ZipResult<ZipArchive<Box<dyn Seekable>>> {
    ZipArchive::new(Box::new(reader))
}

fn damaged(archive: &Path, reason: impl std::fmt::Display) -> Error {
    Error::Other(format!(
        "{}: not a readable jar or war: {reason}",
        archive.display()
    ))
}

impl<'p> Archive<'p> {
    fn new(reader: impl Seekable + 'static, shown: &'p Path) -> Result<Self> {
        Ok(Self {
            zip: open_zip(reader).map_err(|error| damaged(shown, error))?,
            shown,
        })
    }

    /// In order of name, whatever order the build packed them in.
    fn members(&mut self, wanted: fn(&str) -> bool, allowance: &Allowance) -> Result<Vec<Member>> {
        let (inside, mut members) = (
            PathBuf::from(format!("{}!", self.shown.display())),
            Vec::new(),
        );
        for index in 0..self.zip.len() {
            if !self
                .zip
                .name_for_index(index)
                .is_some_and(|name| name.is_ok_and(|name| wanted(&name)))
            {
                continue;
            }
            let file = self
                .zip
                .by_index_raw(index)
                .map_err(|error| damaged(self.shown, error))?;
            let Some(path) = file.enclosed_name().map(|name| inside.join(name)) else {
                continue;
            };
            allowance.take(file.size(), &path, self.shown)?;
            members.push(Member { index, path });
        }
        members.sort_by(|a, b| a.path.cmp(&b.path));
        Ok(members)
    }

    fn read(&mut self, member: &Member) -> Result<Vec<u8>> {
        let file = self
            .zip
            .by_index(member.index)
            .map_err(|error| damaged(self.shown, error))?;
        // The declared size may lie, so no more than that is ever read.
        let declared = file.size();
        let mut bytes = Vec::with_capacity(declared as usize + 1);
        file.take(declared + 1)
            .read_to_end(&mut bytes)
            .map_err(|error| damaged(self.shown, error))?;
        match bytes.len() as u64 > declared {
            true => Err(damaged(self.shown, "an entry is larger than it declares")),
            false => Ok(bytes),
        }
    }

    fn texts(&mut self, allowance: &Allowance) -> Result<Vec<Entry>> {
        let members = self.members(is_wanted, allowance)?;
        members
            .into_iter()
            .map(|member| {
                self.read(&member)
                    .map(|bytes| Entry::in_memory(member.path, &bytes))
            })
            .collect()
    }
}
