//! Reads files without trusting their kind or their size.

use std::fs::File;
use std::io::{self, Read};
use std::os::unix::fs::OpenOptionsExt;
use std::path::Path;

use rustix::fs::OFlags;

use crate::yaml::MAX_FILE_BYTES;

pub fn too_large_message() -> String {
    let limit = MAX_FILE_BYTES >> 20;
    format!("the file is larger than the limit of {limit} MiB")
}

/// Reads a regular file that is within the limit for a source.
pub fn read_limited(path: &Path) -> io::Result<Vec<u8>> {
    // Opening a named pipe would otherwise wait for ever.
    let file = File::options()
        .read(true)
        .custom_flags(OFlags::NONBLOCK.bits() as i32)
        .open(path)?;
    let metadata = file.metadata()?;
    if !metadata.is_file() {
        return Err(io::Error::other("this is not a regular file"));
    }
    if metadata.len() > MAX_FILE_BYTES {
        return Err(io::Error::other(too_large_message()));
    }
    let mut bytes = Vec::with_capacity(metadata.len() as usize);
    file.take(metadata.len()).read_to_end(&mut bytes)?;
    Ok(bytes)
}

/// A zip may lie about the size of a member, so this fails if there is more than was declared.
pub fn read_declared_size(reader: impl Read, declared: u64) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::with_capacity(declared as usize + 1);
    reader.take(declared + 1).read_to_end(&mut bytes)?;
    if bytes.len() as u64 > declared {
        return Err(io::Error::other("an entry is larger than it declares"));
    }
    Ok(bytes)
}
