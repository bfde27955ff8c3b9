//! Resolves the adoption of a server's node: the definition that a release applies without changing it.

use super::Resolver;
use crate::edit::change_set::{
    NewNode, NewProperty, PASSWORD_PROPERTIES, with_auto_export_category,
};
use crate::edit::{NewValue, Result};
use crate::hcm::{
    Category, ConfigNode, MIXIN_TYPES, ModuleId, NodePath, PRIMARY_TYPE, Property, ValueType,
};
use crate::model::{Item, ItemKind, NodeKind, prop};

impl Resolver<'_> {
    /// `item` is the server's.
    pub fn adopt(&mut self, kind: NodeKind, item: &Item) -> Result<()> {
        let path = item.path();
        let follows_parent = kind.owner() == Some(ItemKind::Domain);
        let module = self.placement.module_for_new_node(&path, follows_parent)?;
        if let NodeKind::Item(kind) = kind {
            self.create_folders(kind, &path, module)?;
            self.keep_other_children_of_new_folders(&path);
        }
        self.adopt_node(kind, path, &item.node, module);
        Ok(())
    }

    /// A full bootstrap would empty a folder that the YAML declares without a category for its children.
    fn keep_other_children_of_new_folders(&mut self, path: &NodePath) {
        for folder in path.ancestors() {
            if let Some(new_folder) = self.changes.created.get_mut(&folder) {
                new_folder.residual_category = Some(Category::System);
            }
        }
    }

    fn adopt_node(&mut self, kind: NodeKind, path: NodePath, node: &ConfigNode, module: ModuleId) {
        // What a server keeps below a user or a group, such as preferences, is its own.
        let takes_children = kind.owner() == Some(ItemKind::Domain) || kind == NodeKind::Other;
        if takes_children {
            for child in &node.children {
                self.adopt_node(kind.of_child(child), path.child(&child.name), child, module);
            }
        }
        let leaves_children = !takes_children && !node.children.is_empty();
        let new_node = NewNode {
            properties: self.adopted_properties(kind, node),
            module,
            residual_category: leaves_children.then_some(Category::System),
        };
        self.changes.created.insert(path, new_node);
    }

    fn adopted_properties(&self, kind: NodeKind, node: &ConfigNode) -> Vec<NewProperty> {
        let mut properties = Vec::new();
        for property in node.properties.iter() {
            let name = property.name.as_str();
            let Some(value) = NewValue::of(property).filter(|_| name != "jcr:uuid") else {
                continue;
            };
            properties.push(if stays_on_the_server(kind, property) {
                NewProperty::left_to_the_server(name)
            } else if name == prop::MEMBERS {
                with_auto_export_category(kind, NewProperty::plain(name, NewValue::empty_list()))
            } else if name == prop::ACTIVE {
                NewProperty {
                    value: Some(value),
                    ..self.active_flag_declaration()
                }
            } else {
                with_auto_export_category(kind, NewProperty::plain(name, value))
            });
        }
        // A full bootstrap would wipe what the CMS sets later, unless it is declared.
        for shape in kind.declared_properties() {
            let is_set_in_cms =
                kind.has_system_list(shape.name) || PASSWORD_PROPERTIES.contains(&shape.name);
            if is_set_in_cms && node.property(shape.name).is_none() {
                properties.push(NewProperty::left_to_the_server(shape.name));
            }
        }
        properties.sort_by_key(|property| {
            let name = property.name.clone();
            (name != PRIMARY_TYPE, name != MIXIN_TYPES, name)
        });
        properties
    }
}

/// Secrets, what the repository keeps up itself, and values that mean nothing on another server.
fn stays_on_the_server(kind: NodeKind, property: &Property) -> bool {
    let name = property.name.as_str();
    let is_local = property.values().is_some_and(|values| {
        values.is_indirect
            || matches!(
                values.ty,
                ValueType::Binary | ValueType::Reference | ValueType::WeakReference
            )
    });
    is_local
        || kind.must_hide(property)
        || PASSWORD_PROPERTIES.contains(&name)
        || matches!(name, prop::LAST_LOGIN | prop::PASSKEY)
}
