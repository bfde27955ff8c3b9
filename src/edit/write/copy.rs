//! Writes the copy of a node, property by property.

use std::sync::Arc;

use super::render;
use super::writer::Writer;
use crate::edit::change_set::{MoveOrCopy, NewProperty, is_never_copied};
use crate::edit::{Result, cannot_plan};
use crate::hcm::{Category, ConfigNode, ModuleId, NodePath, Operation, Property, ValueType, key};

/// A node at or below the top of the original.
struct CopiedNode<'s> {
    original: &'s ConfigNode,
    old_path: NodePath,
    new_path: NodePath,
}

/// What is being copied of a property.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Copied {
    MergedValue,
    /// One definition, with its operation, that amends what the copy has already.
    Definition,
}

impl Writer<'_> {
    /// Writes the node as it ships in one piece, and repeats what each development module does to it.
    pub fn copy_node(&mut self, copy: &MoveOrCopy) -> Result<()> {
        let module = self.placement.module_beside(&copy.from)?;
        let seen_by_module = self.placement.model_for(module).config.node(&copy.from);
        let top = seen_by_module.or(self.placement.node(&copy.from));
        for node in nodes_to_copy(top, copy) {
            self.copy_merged_node(copy, module, &node)?;
        }
        if seen_by_module.is_some() && self.placement.ships(module) {
            for node in nodes_to_copy(self.placement.config().node(&copy.from), copy) {
                self.copy_development_definitions(copy, &node)?;
            }
        }
        Ok(())
    }

    fn copy_merged_node(
        &mut self,
        copy: &MoveOrCopy,
        module: ModuleId,
        node: &CopiedNode<'_>,
    ) -> Result<()> {
        if let Some(category) = node.original.residual_category() {
            self.add_entry(
                module,
                &node.new_path,
                key::RESIDUAL_CHILD_CATEGORY,
                render::category(category),
            );
        }
        for property in node.original.properties.iter() {
            if property.operation != Operation::Delete {
                self.copy_property(copy, module, node, property, Copied::MergedValue)?;
            }
        }
        if node.old_path == copy.from {
            self.add_remaining_declarations(copy, module, node.original);
        }
        // A node that ships may be deleted by a development module, and so is its copy.
        if let Some(parent_path) = node.old_path.parent()
            && let Some(parent) = self.placement.config().node(&parent_path)
            && let Some(deletion) = parent.child_removed_at(node.old_path.name())
        {
            self.add_deletion(deletion.module(), &node.new_path);
        }
        Ok(())
    }

    /// Declares the properties for which nothing was copied.
    fn add_remaining_declarations(
        &mut self,
        copy: &MoveOrCopy,
        module: ModuleId,
        original: &ConfigNode,
    ) {
        for declaration in &copy.declarations {
            let original_has_it = original
                .property(&declaration.name)
                .is_some_and(|property| property.operation != Operation::Delete);
            let is_left_out = copy.replaced_properties.get(&declaration.name) == Some(&None);
            if !original_has_it || is_left_out {
                self.add_property(module, &copy.to, declaration);
            }
        }
    }

    fn copy_development_definitions(
        &mut self,
        copy: &MoveOrCopy,
        node: &CopiedNode<'_>,
    ) -> Result<()> {
        for (index, definition) in node.original.definitions.iter().enumerate() {
            let module = definition.origin.module();
            if self.placement.ships(module) || !self.placement.may_change(definition.origin) {
                continue;
            }
            for property in definition.properties.iter() {
                let name = property.name.as_str();
                match node.original.property(name) {
                    Some(merged)
                        if merged.has_values()
                            && self.must_restate_merged_value(node.original, index, name) =>
                    {
                        self.copy_property(copy, module, node, merged, Copied::MergedValue)?
                    }
                    _ => self.copy_property(copy, module, node, property, Copied::Definition)?,
                }
            }
        }
        Ok(())
    }

    /// The copy has all that ships in one piece, ahead of every development module. If a module that
    /// ships has a say after one of those in the original, the last of them must give the whole value.
    fn must_restate_merged_value(
        &self,
        node: &ConfigNode,
        definition_index: usize,
        property: &str,
    ) -> bool {
        let mut last_in_development = None;
        let mut ships_after_development = false;
        for (index, definition) in node.definitions.iter().enumerate() {
            if definition.property(property).is_none() {
                continue;
            }
            if self.placement.ships(definition.origin.module()) {
                ships_after_development |= last_in_development.is_some();
            } else {
                last_in_development = Some(index);
            }
        }
        ships_after_development && last_in_development == Some(definition_index)
    }

    fn copy_property(
        &mut self,
        copy: &MoveOrCopy,
        module: ModuleId,
        node: &CopiedNode<'_>,
        property: &Property,
        copied: Copied,
    ) -> Result<()> {
        let config = self.placement.config();
        if is_never_copied(config, property) {
            return Ok(());
        }
        let mut new = NewProperty::copy_of(property);
        if node.old_path == copy.from
            && let Some(replacement) = copy.replaced_properties.get(&new.name)
        {
            if replacement.is_none() || copied == Copied::Definition {
                return Ok(());
            }
            new.value.clone_from(replacement);
        } else if let Some(values) = property.values()
            && (values.is_indirect || values.ty == ValueType::Binary)
        {
            let place = config.locate(property.origin);
            return cannot_plan(format!(
                "{place}: a resource or binary value cannot be copied. Make this copy by hand"
            ));
        }

        if copied == Copied::MergedValue {
            new.operation = Operation::Replace;
            // Config is the default, and need not be said of a new property.
            new.category = new
                .category
                .filter(|category| *category != Category::Config);
            if let Some(declaration) = copy
                .declarations
                .iter()
                .find(|declaration| declaration.name == new.name)
            {
                new = NewProperty {
                    value: new.value.or(declaration.value.clone()),
                    ..declaration.clone()
                };
            }
        }
        self.add_property(module, &node.new_path, &new);
        Ok(())
    }
}

fn nodes_to_copy<'s>(top: Option<&'s Arc<ConfigNode>>, copy: &MoveOrCopy) -> Vec<CopiedNode<'s>> {
    let mut nodes = Vec::new();
    if let Some(top) = top {
        top.walk(&copy.from, &mut |path, original| {
            if let Some(new_path) = copy.new_path_of(path) {
                nodes.push(CopiedNode {
                    original,
                    old_path: path.clone(),
                    new_path,
                });
            }
        });
    }
    nodes
}
