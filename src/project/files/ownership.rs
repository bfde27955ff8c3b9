//! The owner and the permissions of a file, which an edit keeps.

use std::fs::Metadata;
use std::os::unix::fs::MetadataExt;

use rustix::process::{Gid, getegid, geteuid, getgroups};
use serde::{Deserialize, Serialize};

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub struct Ownership {
    pub mode: u32,
    pub user: u32,
    pub group: u32,
}

impl Ownership {
    pub fn of(metadata: &Metadata) -> Self {
        Self {
            mode: metadata.mode() & 0o777,
            user: metadata.uid(),
            group: metadata.gid(),
        }
    }

    /// Whether this process may give a new file this user and group.
    pub fn can_be_given(self) -> bool {
        if geteuid().is_root() {
            return true;
        }
        let group = Gid::from_raw(self.group);
        let is_member = getegid() == group || getgroups().is_ok_and(|own| own.contains(&group));
        geteuid().as_raw() == self.user && is_member
    }
}
