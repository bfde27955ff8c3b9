//! From a change set to the new text of files, changing only the bytes that must change.
//!
//! Start at [`write_changes`]. It hands each change to a [`Writer`], which collects patches and
//! applies them at the end. `property`, `lists` and `categories` make the patches for one property;
//! `nodes`, `copy` and `team_files` those for whole nodes. `additions` and `destination` find a
//! place for what is new. Nothing here reads or writes a disk, or looks at an intent.

mod additions;
mod categories;
mod copy;
mod destination;
mod file_names;
mod lists;
mod nodes;
mod property;
mod render;
mod team_files;
mod writer;

pub use team_files::rename_team_files;
pub use writer::FileChange;

use super::change_set::ChangeSet;
use super::{Placement, Result};
use crate::hcm::key;
use property::PropertyWriter;
use writer::Writer;

pub fn write_changes(placement: Placement<'_>, changes: &ChangeSet) -> Result<Vec<FileChange>> {
    let mut writer = Writer::new(placement);
    for (path, node) in &changes.created {
        if let Some(category) = node.residual_category.map(render::category) {
            writer.add_entry(node.module, path, key::RESIDUAL_CHILD_CATEGORY, category);
        }
        for property in &node.properties {
            writer.add_property(node.module, path, property);
        }
    }
    for (path, properties) in &changes.amended {
        for (name, change) in properties {
            PropertyWriter::new(&mut writer, path, name).write(change)?;
        }
    }
    for path in &changes.deleted {
        if !changes.deletes_an_ancestor_of(path) {
            writer.delete_node(path, changes)?;
        }
    }
    // These may lie inside a node that is renamed too, so they go before its key changes.
    for node in changes.moves_and_copies() {
        if !node.keeps_original {
            writer.update_orderings(node)?;
        }
    }
    for node in changes.moves_and_copies() {
        match &node.rewording {
            Some(rewording) => writer.copy_for_team(node, rewording)?,
            None if node.keeps_original => writer.copy_node(node)?,
            None => writer.move_node(node)?,
        }
    }
    let new_files = writer.place_additions()?;
    writer.finish(new_files)
}
