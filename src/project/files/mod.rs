//! Lists and reads a project's files, whether they are on the disk, in a git revision or in a jar.
//!
//! Read [`Listing`] first: it is all that loading needs to know of where files come from. `paths.rs` has the names
//! and the layout of a brXM project. This folder imports only `error` from `project`.

mod content_search;
mod diagnostic;
mod listed_file;
mod listing;
mod ownership;
mod paths;
mod read;
mod walk;

pub use content_search::ContentSearch;
pub use diagnostic::file_diagnostic;
pub use listed_file::{FileContent, ListedFile};
pub use listing::{ListContent, Listing, ReadUnlisted};
pub use ownership::Ownership;
pub use paths::{
    CONFIG_FOLDER, CONTENT_FOLDER, MAVEN_RESOURCES, MODULE_DESCRIPTOR, POM, SITE_DESCRIPTOR,
    children_of, common_depth, file_name_of, has_extension, is_essentials, is_hidden, is_listed,
    is_skipped, is_yaml, is_yaml_or_pom, is_yaml_or_yml, maven_folder, normalised,
};
pub use read::{read_declared_size, read_limited, too_large_message};
pub use walk::{Disk, FolderEntry, FolderTree, walk, walk_in};
