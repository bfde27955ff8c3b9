//! The YAML inside a jar or a war, read within limits.

use std::io::{Cursor, Read, Seek};
use std::path::{Path, PathBuf};

use zip::ZipArchive;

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
    let mut unpacker = Unpacker { entries: Vec::new(), yaml_left: MAX_UNPACKED, nested_left: MAX_NESTED_TOTAL };
    unpacker.unpack(std::io::BufReader::new(std::fs::File::open(file).map_err(at(shown))?), shown, true)?;
    Ok(unpacker.entries)
}

struct Unpacker {
    entries: Vec<Entry>,
    yaml_left: u64,
    nested_left: u64,
}

fn is_wanted(name: &str) -> bool {
    let name = name.strip_prefix("WEB-INF/classes/").unwrap_or(name);
    name == DESCRIPTOR
        || name.strip_prefix("META-INF/") == Some(SITE_DESCRIPTOR)
        || (name.strip_prefix(SOURCES).is_some_and(|rest| rest.starts_with('/'))
            && has_extension(Path::new(name), "yaml"))
}

impl Unpacker {
    fn unpack(&mut self, reader: impl Read + Seek, shown: &Path, may_nest: bool) -> Result<()> {
        let damaged = |reason: &dyn std::fmt::Display| {
            Error::Other(format!("{}: not a readable jar or war: {reason}", shown.display()))
        };
        let mut archive = ZipArchive::new(reader).map_err(|error| damaged(&error))?;
        let inside = PathBuf::from(format!("{}!", shown.display()));
        let mut wanted = Vec::new();
        for index in 0..archive.len() {
            let file = archive.by_index_raw(index).map_err(|error| damaged(&error))?;
            let Some(name) = file.enclosed_name() else { continue };
            let is_nested = may_nest && has_extension(&name, "jar");
            if !is_nested && !is_wanted(&name.to_string_lossy()) {
                continue;
            }
            let (limit, left, total) = match is_nested {
                true => (MAX_UNPACKED, &mut self.nested_left, MAX_NESTED_TOTAL),
                false => (MAX_FILE_BYTES, &mut self.yaml_left, MAX_UNPACKED),
            };
            let path = inside.join(name);
            let too_large = |what: &Path, limit: u64| {
                Error::Other(format!("{}: unpacks to more than the limit of {} MiB", what.display(), limit >> 20))
            };
            if file.size() > limit {
                return Err(too_large(&path, limit));
            }
            *left = left.checked_sub(file.size()).ok_or_else(|| too_large(shown, total))?;
            wanted.push((index, path, is_nested));
        }
        for (index, path, is_nested) in wanted {
            let file = archive.by_index(index).map_err(|error| damaged(&error))?;
            // The declared size may lie, so no more than that is ever read.
            let (declared, mut bytes) = (file.size(), Vec::new());
            file.take(declared + 1).read_to_end(&mut bytes).map_err(|error| damaged(&error))?;
            if bytes.len() as u64 > declared {
                return Err(damaged(&"an entry is larger than it declares"));
            }
            match is_nested {
                true => self.unpack(Cursor::new(bytes), &path, false)?,
                false => self.entries.push(Entry::in_memory(path, &bytes)),
            }
        }
        Ok(())
    }
}
