//! Reads one node: its children, its `.meta:` directives and its properties.

use std::sync::Arc;

use super::context::{Reader, is_valid_name, read_boolean, read_category, read_string};
use crate::hcm::source::definition::NodeDefinition;
use crate::hcm::{Category, key, without_first_index};
use crate::yaml::{MapEntry, ScalarType, TextError};

impl Reader<'_> {
    /// `None` if no mapping stands under the node's key.
    pub(super) fn read_node(
        &mut self,
        name: &str,
        holder: &MapEntry<'_>,
        depth: usize,
    ) -> Option<NodeDefinition> {
        let Some(entries) = holder.value.entries() else {
            let message = format!(
                "the node {} needs a mapping under it, or {{}}",
                holder.name()
            );
            self.report_error(holder, holder.error(message));
            return None;
        };
        let entries = self.without_repeats(entries);
        let mut node = NodeDefinition::empty(name, self.origin(holder.key.at));
        let mut properties = Vec::with_capacity(entries.len());
        for &entry in &entries {
            let outcome = if entry.name().starts_with('/') {
                self.read_child(entry, depth)
                    .map(|child| node.children.extend(child))
            } else if entry.name().starts_with(".meta:") {
                self.read_directive(&mut node, entry, entries.len() == 1)
            } else {
                self.read_property(entry)
                    .map(|property| properties.push(property))
            };
            if let Err(error) = outcome {
                self.report_error(entry, error);
            }
        }
        node.properties = properties.into();
        // An ancestor is defined before what lies below it, whatever the order of the keys.
        node.children.sort_by_key(|child| child.implied_levels());
        Some(node)
    }

    /// A key of several names defines the last of them, below ancestors that it only implies.
    fn read_child(
        &mut self,
        entry: &MapEntry<'_>,
        parent_depth: usize,
    ) -> Result<Option<Arc<NodeDefinition>>, TextError> {
        let name = &entry.name()[1..];
        if is_valid_name(name) {
            let child = self.read_node(without_first_index(name), entry, parent_depth + 1);
            return Ok(child.map(Arc::new));
        }
        let path = self.path_in_key(entry, parent_depth)?;
        if path.is_root() {
            return Err(entry.error("a child needs a name after its slash"));
        }
        let Some(node) = self.read_node(path.name(), entry, parent_depth + path.depth()) else {
            return Ok(None);
        };
        let mut outermost = Arc::new(node);
        for ancestor in path.ancestors().filter(|ancestor| !ancestor.is_root()) {
            outermost = NodeDefinition::implied_parent(ancestor.name(), outermost);
        }
        Ok(Some(outermost))
    }

    fn read_directive(
        &mut self,
        node: &mut NodeDefinition,
        entry: &MapEntry<'_>,
        is_only_key: bool,
    ) -> Result<(), TextError> {
        let directive = entry.name();
        match directive {
            key::DELETE => {
                let delete = read_boolean(entry)?;
                if delete && !is_only_key {
                    return Err(entry.error(format!("{directive} must be the node's only key")));
                }
                node.delete = delete;
            }
            key::CATEGORY => {
                let category = read_category(entry)?;
                if category != Category::Config && !is_only_key {
                    let message = format!(
                        "{directive} takes the node out of the configuration, so the node must have no other keys"
                    );
                    self.report_doubt(entry, message);
                }
                node.category = Some(category);
            }
            key::ORDER_BEFORE => {
                let sibling = without_first_index(self.read_sibling_name(entry)?);
                node.order_before = Some(Box::new((sibling.into(), self.origin(entry.key.at))));
            }
            key::RESIDUAL_CHILD_CATEGORY => {
                node.residual_child_category = Some(read_category(entry)?)
            }
            ".meta:ignore-reordered-children" => _ = read_boolean(entry)?,
            _ => {
                let message = format!("{directive} is not a .meta: key that a node can have");
                self.report_doubt(entry, message);
            }
        }
        Ok(())
    }

    fn read_sibling_name<'e>(&mut self, entry: &'e MapEntry<'_>) -> Result<&'e str, TextError> {
        match entry.value.scalar() {
            Some((text, ty)) if !matches!(ty, ScalarType::Text | ScalarType::Null) => {
                self.report_doubt(
                    entry,
                    format!("{} takes a string; quote {text}", entry.name()),
                );
                Ok(text)
            }
            _ => read_string(entry),
        }
    }
}
