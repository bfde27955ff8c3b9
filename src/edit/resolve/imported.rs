//! Refuses the edits of nodes that brXM imports from `hcm-content`.
//!
//! A config definition cannot amend such a node, and a change to its content source would not reach a server that has
//! imported it.

use super::Resolver;
use crate::edit::{Intent, Result, cannot_plan};
use crate::hcm::{ConfigNode, NodePath};
use crate::model::Model;

impl Resolver<'_> {
    /// Fails if the intents, which are resolved, would change, move or copy an imported node.
    pub(super) fn refuse_edit_of_imported_node(&self, intents: &[Intent]) -> Result<()> {
        let mut sources = self.placement.config().sources();
        if !sources.any(|source| source.is_content) {
            return Ok(());
        }
        let mut subtrees: Vec<_> = self.changes.deleted.iter().cloned().collect();
        for intent in intents {
            match intent {
                Intent::Rename { node, .. }
                | Intent::Clone { node, .. }
                | Intent::CopyForTeam { node, .. } => subtrees.push(self.item(node)?.path()),
                Intent::Create { .. }
                | Intent::Amend { .. }
                | Intent::SetPassword { .. }
                | Intent::Delete(_) => {}
            }
        }
        for model in self.placement.models() {
            for path in &subtrees {
                if let Some(node) = model.config.node(path) {
                    self.refuse_imported_within(model, path, node)?;
                }
            }
            for path in self.changes.amended.keys() {
                self.refuse_imported(model, path)?;
            }
            for path in self.changes.created.keys() {
                for ancestor in path.ancestors() {
                    self.refuse_imported(model, &ancestor)?;
                }
            }
        }
        Ok(())
    }

    fn refuse_imported_within(
        &self,
        model: &Model,
        path: &NodePath,
        node: &ConfigNode,
    ) -> Result<()> {
        self.refuse_imported(model, path)?;
        for child in &node.children {
            self.refuse_imported_within(model, &path.child(&child.name), child)?;
        }
        Ok(())
    }

    fn refuse_imported(&self, model: &Model, path: &NodePath) -> Result<()> {
        let Some(origin) = model.config.imported_at(path) else {
            return Ok(());
        };
        let node = self.context.describe(model, path);
        // The name of the file may tell of an item that the viewer may not see.
        let place = if self.context.sees_everything() {
            model.config.cite(origin)
        } else {
            "hcm-content".to_owned()
        };
        cannot_plan(format!(
            "{node} is content, which xmadmin does not edit or copy. Change it by hand in {place}. Also change it \
             in the CMS, because a server imports content only once"
        ))
    }
}
