//! Makes the patches that change the `.meta:category` of a property and keep its value.

use super::property::PropertyWriter;
use super::render;
use crate::edit::change_set::NewProperty;
use crate::edit::{NewValue, Result};
use crate::hcm::{Category, Operation, key};
use crate::yaml::Patch;

impl PropertyWriter<'_, '_> {
    pub fn declare_system(&mut self) -> Result<()> {
        let empty = as_system_list(NewProperty::plain(self.name, NewValue::empty_list()));
        let mut writable = self.writable_definitions().into_iter();
        let Some(definition) = writable.rfind(|definition| self.ships(definition)) else {
            let module = self.target_module(None)?;
            self.writer.add_property(module, self.path, &empty);
            return Ok(());
        };
        if !definition.has_values() {
            return self.replace_definition(definition, &empty);
        }
        let location = self.writer.locate(definition)?;
        if !location.is_mapping {
            let declared = as_system_list(NewProperty::copy_of(definition));
            return self.replace_definition(definition, &declared);
        }
        let system = render::category(Category::System);
        self.writer.set(
            location.source,
            location.path_to(key::ADD_NEW_SYSTEM_VALUES),
            render::yes(),
        );
        self.writer
            .set(location.source, location.path_to(key::CATEGORY), system);
        Ok(())
    }

    /// `config` makes brXM forget what came before, so the definition must then hold the whole value.
    pub fn declare_config(&mut self) -> Result<()> {
        let module = self.target_module(None)?;
        let Some(merged) = self.merged_with(module) else {
            return Ok(());
        };
        let declared = NewProperty {
            category: Some(Category::Config),
            ..NewProperty::new(self.name, Operation::Replace, NewValue::of(merged))
        };
        let Some(definition) = self.definition_in(module) else {
            self.writer.add_property(module, self.path, &declared);
            return Ok(());
        };
        let location = self.writer.locate(definition)?;
        let has_whole_value = definition.has_values() && definition.operation != Operation::Add;
        if !location.is_mapping || !has_whole_value {
            return self.replace_definition(definition, &declared);
        }
        let config = render::category(Category::Config);
        self.writer
            .set(location.source, location.path_to(key::CATEGORY), config);
        let patch = Patch::Remove {
            path: location.path_to(key::ADD_NEW_SYSTEM_VALUES),
            keep: location.path.len(),
        };
        self.writer.patch(location.source, patch);
        Ok(())
    }
}

fn as_system_list(property: NewProperty) -> NewProperty {
    NewProperty {
        category: Some(Category::System),
        adds_new_values: true,
        ..property
    }
}
