//! Resolves the renaming of a node, and of the references to it.

use std::collections::BTreeMap;

use super::Resolver;
use crate::edit::change_set::MoveOrCopy;
use crate::edit::{Intent, NodeRef, PropertyEdit, Result, cannot_plan};
use crate::hcm::{Name, NodePath};
use crate::model::{Item, ItemKind, NodeKind, names, prop};

impl Resolver<'_> {
    pub(super) fn rename(&mut self, node: &NodeRef, name: &Name) -> Result<()> {
        let item = self.item(node)?;
        self.require_last_of_its_name(item)?;
        let rename = self.prepare_move(node, item, name, item.provider())?;
        if let NodeKind::Item(kind) = node.kind() {
            for reference in self.references_to(kind, &item.name) {
                let change = PropertyEdit::Replace {
                    old: item.name.clone(),
                    new: name.clone(),
                };
                self.changes
                    .amend(reference.holder.path(), reference.property, change);
            }
            self.rename_escaped_twin(kind, &item.name, name);
        }
        self.repoint_facets(&rename);
        self.changes.add_move_or_copy(rename)
    }

    /// Finds the path for the new name, and creates the folders above it. A clone starts from this too.
    pub(super) fn prepare_move(
        &mut self,
        node: &NodeRef,
        item: &Item,
        name: &str,
        provider: &str,
    ) -> Result<MoveOrCopy> {
        // A federated domain stays in its folder, unless the new name is a path.
        let is_federated = node.kind() == NodeKind::Item(ItemKind::Domain)
            && item.folder != ItemKind::Domain.folder();
        let renamed = if is_federated && !name.starts_with('/') {
            node.renamed(&format!("{}/{name}", item.folder))
        } else {
            node.renamed(name)
        };
        let from = item.path();
        let to = self.free_path(&renamed, provider)?;
        if self.placement.is_partly_known_at(&from) {
            return cannot_plan(format!(
                "{} is only partly known, because the module that creates it is not loaded. Load that module with \
                 --with",
                item.name
            ));
        }
        if let NodeKind::Item(kind) = node.kind() {
            self.create_folders(kind, &to, self.placement.module_beside(&from)?)?;
        }
        Ok(MoveOrCopy {
            from,
            to,
            keeps_original: false,
            replaced_properties: BTreeMap::new(),
            declarations: Vec::new(),
            rewording: None,
        })
    }

    fn rename_escaped_twin(&mut self, kind: ItemKind, old_name: &str, new_name: &str) {
        let Some(old_twin) = self.escaped_twin_of(kind, old_name) else {
            return;
        };
        let change = match names::escaped_twin(new_name) {
            Some(new_twin) => PropertyEdit::Replace {
                old: old_twin.clone(),
                new: new_twin.into(),
            },
            None => PropertyEdit::Remove(vec![old_twin.clone()]),
        };
        for reference in self.references_to(kind, &old_twin) {
            let holder = NodeRef::Node(reference.holder.path());
            self.deferred
                .push(Intent::amend(holder, reference.property, change.clone()));
        }
    }

    fn repoint_facets(&mut self, rename: &MoveOrCopy) {
        for facet in self.facets_pointing_into(&rename.from) {
            // The path in a federated domain is relative, and is left as it is rather than guessed.
            if let Some(target) = &facet.referenced_path
                && *target == NodePath::new(&facet.value)
                && let Some(new_target) = rename.new_path_of(target)
            {
                let change = PropertyEdit::Replace {
                    old: facet.value.clone(),
                    new: Name::new(&*new_target),
                };
                self.changes.amend(facet.item.path(), prop::VALUE, change);
            }
        }
    }
}
