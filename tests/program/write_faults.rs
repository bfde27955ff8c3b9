//! Writes and commits that meet a full disk, an odd file system or an odd git.
