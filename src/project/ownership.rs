//! Whose a file is, and who may use it.

use std::fs::Metadata;
use std::os::unix::fs::MetadataExt;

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

    pub fn can_be_given(self) -> bool {
        let in_group = || {
            rustix::process::getegid().as_raw() == self.group
                || rustix::process::getgroups()
                    .is_ok_and(|groups| groups.iter().any(|it| it.as_raw() == self.group))
        };
        let me = rustix::process::geteuid();
        me.is_root() || (me.as_raw() == self.user && in_group())
    }
}
