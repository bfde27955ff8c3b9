//! Makes the patches that set or clear one property. `lists` and `categories` have the other changes.

use super::render;
use super::writer::Writer;
use crate::edit::change_set::{NewProperty, with_auto_export_category};
use crate::edit::placement::is_partly_known;
use crate::edit::{NewValue, Placement, PropertyEdit, Result};
use crate::hcm::{
    ModuleId, Name, NodePath, Operation, Property, ValueType, key, merge_property_definitions,
};
use crate::model::NodeKind;
use crate::yaml::{Patch, YamlFragment};

/// One property of one node, with every definition of it.
pub struct PropertyWriter<'w, 's> {
    pub writer: &'w mut Writer<'s>,
    pub placement: Placement<'s>,
    pub path: &'w NodePath,
    pub name: &'w str,
    /// In load order.
    pub definitions: Vec<&'s Property>,
}

impl<'w, 's> PropertyWriter<'w, 's> {
    pub fn new(writer: &'w mut Writer<'s>, path: &'w NodePath, name: &'w str) -> Self {
        let placement = writer.placement;
        Self {
            definitions: placement.definitions_of(path, name),
            writer,
            placement,
            path,
            name,
        }
    }

    pub fn write(mut self, change: &PropertyEdit) -> Result<()> {
        match change {
            PropertyEdit::Add(values) => self.add(values),
            PropertyEdit::AddBeside { original, added } => self.add_beside(original, added),
            PropertyEdit::Remove(values) => self.remove_or_replace(values, None),
            PropertyEdit::Replace { old, new } => {
                self.remove_or_replace(std::slice::from_ref(old), Some(new))
            }
            PropertyEdit::RemoveRepeats => self.remove_repeats(),
            PropertyEdit::Set(value) => self.set(value),
            PropertyEdit::Unset => self.unset(),
            PropertyEdit::Withdraw(values) => self.withdraw(values),
            PropertyEdit::DeclareConfig => self.declare_config(),
            PropertyEdit::DeclareSystem => self.declare_system(),
        }
    }

    fn set(&mut self, value: &NewValue) -> Result<()> {
        let single_value = value.items.first().filter(|_| !value.is_list);
        let module = self.target_module(single_value.map(Name::as_str))?;
        let current = self.merged_with(module).and_then(NewValue::of);
        if current.as_ref() != Some(value) {
            if let Some(definition) = self.definition_in(module) {
                self.assign(definition, value)?;
            } else {
                // brXM accepts another type or multiplicity only with `operation: override`.
                let changes_shape = current.is_some_and(|old| {
                    old.value_type != value.value_type || old.is_list != value.is_list
                });
                let operation = if changes_shape {
                    Operation::Override
                } else {
                    Operation::Replace
                };
                self.add_definition(module, operation, Some(value.clone()));
            }
        }
        for later in self.definitions_that_replace(module) {
            self.assign(later, value)?;
        }
        Ok(())
    }

    /// A value that the project did not give takes an `operation: delete` to go.
    fn unset(&mut self) -> Result<()> {
        let module = self.target_module(None)?;
        let is_inherited = self.definitions.iter().any(|definition| {
            definition.has_values() && !self.placement.may_change(definition.origin)
        });
        let in_module = self.definition_in(module).map(|own| own.origin);
        for definition in self.writable_definitions() {
            if definition.operation == Operation::Delete {
                continue;
            }
            if is_inherited && in_module == Some(definition.origin) {
                let deletion = NewProperty::new(self.name, Operation::Delete, None);
                self.replace_definition(definition, &deletion)?;
            } else {
                self.writer.remove(definition.origin)?;
            }
        }
        if is_inherited && in_module.is_none() {
            self.add_definition(module, Operation::Delete, None);
        }
        Ok(())
    }

    fn withdraw(&mut self, values: &[Name]) -> Result<()> {
        for definition in self.writable_definitions() {
            if !values.iter().any(|value| definition.contains(value)) {
                continue;
            }
            let is_first = self.merged_before(definition.origin.module()).is_none();
            if is_first && self.protects_server_values(definition) {
                self.replace_definition(definition, &NewProperty::left_to_the_server(self.name))?;
            } else {
                self.writer.remove(definition.origin)?;
            }
        }
        Ok(())
    }

    /// Gives a definition this value, and keeps what else it says where that can stand.
    pub fn assign(&mut self, definition: &Property, value: &NewValue) -> Result<()> {
        let changes_shape = definition.values().is_some_and(|old| {
            old.ty != value.value_type || old.is_list != value.is_list || old.is_indirect
        });
        if changes_shape || matches!(definition.operation, Operation::Delete | Operation::Add) {
            let overriding = NewProperty {
                operation: Operation::Override,
                value: Some(value.clone()),
                ..NewProperty::copy_of(definition)
            };
            return self.replace_definition(definition, &overriding);
        }

        let location = self.writer.locate(definition)?;
        let old = NewValue::of(definition);
        if let Some(old) = &old
            && old.is_list
            && let Some(front) = value.items.strip_suffix(&old.items[..])
        {
            return self.prepend(definition, front);
        }
        if old.is_none() && value.value_type != ValueType::String {
            let type_name = YamlFragment::text(value.value_type.name());
            self.writer
                .set(location.source, location.path_to(key::TYPE), type_name);
        }
        if old.as_ref() != Some(value) {
            self.writer.set(
                location.source,
                location.path_to_value(),
                render::value(value),
            );
        }
        Ok(())
    }

    pub fn prepend(&mut self, definition: &Property, values: &[Name]) -> Result<()> {
        if !values.is_empty() {
            let location = self.writer.locate(definition)?;
            let patch = Patch::Prepend {
                path: location.path_to_value(),
                items: render::strings(values),
            };
            self.writer.patch(location.source, patch);
        }
        Ok(())
    }

    pub fn replace_definition(&mut self, definition: &Property, new: &NewProperty) -> Result<()> {
        self.writer
            .replace(definition.origin, render::property(new))
    }

    /// Defines the property in a module that does not define it yet.
    pub fn add_definition(
        &mut self,
        module: ModuleId,
        operation: Operation,
        value: Option<NewValue>,
    ) {
        let mut property = NewProperty::new(self.name, operation, value);
        if property.value.is_some() && self.merged_before(module).is_none() {
            // The categories of a partly known node are for its dependency to declare.
            let kind = match self.placement.snapshot.all.kind_at(self.path) {
                Some((kind, node)) if !node.is_partial() => kind,
                _ => NodeKind::Other,
            };
            property = with_auto_export_category(kind, property);
        }
        self.writer.add_property(module, self.path, &property);
    }

    pub fn target_module(&self, new_value: Option<&str>) -> Result<ModuleId> {
        self.placement
            .module_for_property(self.path, self.name, new_value)
    }

    pub fn ships(&self, definition: &Property) -> bool {
        self.placement.ships(definition.origin.module())
    }

    pub fn writable_definitions(&self) -> Vec<&'s Property> {
        let mut definitions = self.definitions.clone();
        definitions.retain(|definition| self.placement.may_change(definition.origin));
        definitions
    }

    /// The module's last definition.
    pub fn definition_in(&self, module: ModuleId) -> Option<&'s Property> {
        let mut definitions = self.definitions.iter().copied();
        definitions.rfind(|definition| definition.origin.module() == module)
    }

    /// The property as a deployment that includes this module has it.
    pub fn merged_with(&self, module: ModuleId) -> Option<&'s Property> {
        self.placement
            .model_for(module)
            .config
            .node(self.path)?
            .property(self.name)
    }

    /// The property as a module finds it, short of its own last definition.
    pub fn merged_before(&self, module: ModuleId) -> Option<Property> {
        let own = self.definition_in(module).map(|own| own.origin);
        let earlier = self.definitions.iter().copied().filter(|definition| {
            let is_deployed_with_it = self.ships(definition) || !self.placement.ships(module);
            is_deployed_with_it
                && definition.origin.module() <= module
                && Some(definition.origin) != own
        });
        merge_property_definitions(earlier)
    }

    /// The definitions in later modules that decide the value: in production, and with all modules.
    pub fn definitions_that_replace(&self, module: ModuleId) -> Vec<&'s Property> {
        let mut later = self.writable_definitions();
        later.retain(|later| later.origin.module() > module && later.operation != Operation::Add);
        let mut deciding = Vec::new();
        if self.placement.ships(module) {
            deciding.extend(later.iter().copied().rfind(|later| self.ships(later)));
        }
        deciding.extend(later.last());
        deciding.dedup_by_key(|definition| definition.origin);
        deciding
    }

    pub fn node_is_created_by(&self, module: ModuleId) -> bool {
        self.placement.creator_of(self.path) == Some(module)
            && self
                .placement
                .node(self.path)
                .is_some_and(|node| !is_partly_known(node))
    }

    /// Whether the property would become config without this definition, so that a deployment would
    /// wipe the server's values.
    pub fn protects_server_values(&self, definition: &Property) -> bool {
        let earlier = self.merged_before(definition.origin.module());
        definition.is_system()
            && self.ships(definition)
            && !earlier.is_some_and(|earlier| earlier.is_system())
    }
}
