//! Makes the patches that delete and move whole nodes.

use std::collections::BTreeSet;
use std::path::PathBuf;

use super::file_names::file_stem;
use super::render;
use super::writer::Writer;
use crate::edit::Result;
use crate::edit::change_set::{ChangeSet, MoveOrCopy};
use crate::edit::placement::definitions_within;
use crate::hcm::{NodeDefinition, NodePath, Origin, Source, SourceId, key};
use crate::yaml::{Patch, YamlFragment};

/// A definition that lies in some subtree, and not inside another that does. It is a root
/// definition, or the subtree's own top node nested in a definition from above.
pub struct OutermostDefinition<'s> {
    pub definition: &'s NodeDefinition,
    pub path: NodePath,
}

impl<'s> Writer<'s> {
    /// The sources that define a node or anything below it.
    pub fn sources_defining(&self, subtree: &NodePath) -> BTreeSet<SourceId> {
        let mut sources = BTreeSet::new();
        for model in self.placement.models() {
            if let Some(node) = model.config.node(subtree) {
                let definitions = definitions_within(node).into_iter();
                sources.extend(definitions.map(|definition| definition.origin.source));
            }
        }
        sources
    }

    /// Removing or renaming these keys removes or renames all that is written about the subtree.
    pub fn outermost_definitions(&self, subtree: &NodePath) -> Vec<OutermostDefinition<'s>> {
        let mut outermost = Vec::new();
        for source in self.sources_defining(subtree) {
            for root in &self.source(source).definitions {
                for (path, definition) in root.outermost_keys_within(subtree) {
                    outermost.push(OutermostDefinition { definition, path });
                }
            }
        }
        outermost
    }

    /// Whether anything defines the node beside the files that the edit may change.
    fn is_inherited(&self, path: &NodePath, outermost: &[OutermostDefinition<'_>]) -> bool {
        self.placement.is_partly_known_at(path)
            || outermost
                .iter()
                .any(|outer| !self.placement.may_change(outer.definition.origin))
    }

    /// Where the siblings that stay say `.meta:order-before` this node.
    fn orderings_before(
        &self,
        path: &NodePath,
        is_deleted: impl Fn(&NodePath) -> bool,
    ) -> Vec<Origin> {
        let parent_path = path.parent().unwrap_or_else(NodePath::root);
        let Some(parent) = self.placement.node(&parent_path) else {
            return Vec::new();
        };
        let mut origins = Vec::new();
        for sibling in parent.ordered_children() {
            for definition in &sibling.definitions {
                if let Some((before, origin)) = definition.order_before.as_deref()
                    && before == path.name()
                    && self.placement.may_change(*origin)
                    && !is_deleted(&parent_path.child(&sibling.name))
                {
                    origins.push(*origin);
                }
            }
        }
        origins
    }

    pub fn delete_node(&mut self, path: &NodePath, changes: &ChangeSet) -> Result<()> {
        for ordering in self.orderings_before(path, |sibling| changes.deletes(sibling)) {
            self.remove(ordering)?;
        }
        self.remove_definitions(path)
    }

    /// Removes the project's definitions of a node. If it is inherited, one module says `.meta:delete`.
    fn remove_definitions(&mut self, path: &NodePath) -> Result<()> {
        self.deletes_nodes = true;
        let outermost = self.outermost_definitions(path);
        let deleting_module = if self.is_inherited(path, &outermost) {
            Some(self.placement.module_beside(path)?)
        } else {
            None
        };
        // A deletion in a development module leaves the modules before it as they are.
        let earliest_to_change = deleting_module.filter(|module| !self.placement.ships(*module));

        let mut has_written_deletion = false;
        for outer in outermost {
            let origin = outer.definition.origin;
            let module = Some(origin.module());
            if !has_written_deletion && module == deleting_module && outer.path == *path {
                self.replace(origin, YamlFragment::entry(key::DELETE, render::yes()))?;
                has_written_deletion = true;
            } else if self.placement.may_change(origin) && module >= earliest_to_change {
                self.remove(origin)?;
            }
        }
        if let Some(module) = deleting_module
            && !has_written_deletion
        {
            self.add_deletion(module, path);
        }
        Ok(())
    }

    /// Makes the siblings that say `.meta:order-before` a node follow its move.
    pub fn update_orderings(&mut self, rename: &MoveOrCopy) -> Result<()> {
        let MoveOrCopy { from, to, .. } = rename;
        let stays_in_its_folder = from.parent() == to.parent();
        for ordering in self.orderings_before(from, |_| false) {
            if stays_in_its_folder {
                self.replace(ordering, YamlFragment::text(to.name()))?;
            } else {
                self.remove(ordering)?;
            }
        }
        Ok(())
    }

    /// Renames the node's keys where it can, and else copies the node and deletes the original.
    pub fn move_node(&mut self, rename: &MoveOrCopy) -> Result<()> {
        let MoveOrCopy { from, to, .. } = rename;
        let stays_in_its_folder = from.parent() == to.parent();
        let outermost = self.outermost_definitions(from);
        let is_nested = outermost.iter().any(|outer| !outer.definition.is_root);
        if self.is_inherited(from, &outermost) || (is_nested && !stays_in_its_folder) {
            self.copy_node(rename)?;
            return self.remove_definitions(from);
        }
        for outer in outermost {
            let source = self.source(outer.definition.origin.source);
            let patch = self.key_rename(&outer, rename)?;
            self.patch(source.id, patch);
            if is_named_for_its_only_node(source, from) {
                let folder = folder_after_move(source, rename);
                let file = self.file_names.take_free(&folder, to.name());
                self.file_renames.insert(source.id, file);
            }
        }
        Ok(())
    }

    /// The key may be written from a site's placeholder or an export's root, so only its end changes.
    pub fn key_rename(
        &mut self,
        outer: &OutermostDefinition<'_>,
        rename: &MoveOrCopy,
    ) -> Result<Patch> {
        let key_path = self.key_path(outer.definition.origin)?;
        let old_key = NodePath::new(key_path.last().map_or("", String::as_str));
        let new_path = rename
            .new_path_of(&outer.path)
            .unwrap_or_else(|| rename.to.clone());
        let shared_depth = rename.shared_depth();
        let changed_depth = outer.path.depth() - shared_depth;

        let mut names = Vec::new();
        if let Some(kept_depth) = old_key.depth().checked_sub(changed_depth) {
            names.extend(old_key.segments().take(kept_depth));
            names.extend(new_path.segments().skip(shared_depth));
        } else {
            names.push(new_path.name());
        }
        Ok(Patch::RenameKey {
            path: key_path,
            key: format!("/{}", names.join("/")),
        })
    }
}

pub fn defines_only(source: &Source, subtree: &NodePath) -> bool {
    source
        .definitions
        .iter()
        .all(|definition| definition.root().is_within(subtree))
}

fn is_named_for_its_only_node(source: &Source, node: &NodePath) -> bool {
    let has_its_name = source
        .path
        .file_stem()
        .is_some_and(|stem| *stem == *file_stem(node.name()));
    has_its_name && !source.must_keep_its_path && defines_only(source, node)
}

/// Folders that mirror the levels of `dirlevels` follow the node.
fn folder_after_move(source: &Source, rename: &MoveOrCopy) -> PathBuf {
    let differing_levels = |path: &NodePath| -> PathBuf {
        let folders = path.segments().take(path.depth() - 1);
        folders.skip(rename.shared_depth()).map(file_stem).collect()
    };
    let old_levels = differing_levels(&rename.from);
    let mut folder = source.path.parent().unwrap_or(&source.path).to_owned();
    if !old_levels.as_os_str().is_empty() && folder.ends_with(&old_levels) {
        for _ in &old_levels {
            folder.pop();
        }
        folder.extend(&differing_levels(&rename.to));
    }
    folder
}
