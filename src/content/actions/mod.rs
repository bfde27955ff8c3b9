//! A module's `hcm-actions.yaml`, which tells a server to import content again or to delete it.
//!
//! Read [`ActionLists`] first. Each list has a `version`, and a server carries out the lists that are newer than all
//! that it has seen of the module. This folder imports `hcm`, `yaml`, and the parsing that all content files share.

mod lists;
mod version;

pub use lists::{ActionLists, ReloadVersions};
