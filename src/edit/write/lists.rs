//! Makes the patches that add names to a list, or take them out of it.

use std::collections::BTreeMap;

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::property::PropertyWriter;
use super::render;
use crate::edit::change_set::NewProperty;
use crate::edit::{NewValue, Result};
use crate::hcm::{ModuleId, Name, Operation, Property, key, names_in_list};
use crate::model::{ItemKind, Model, NodeKind};
use crate::yaml::{Patch, YamlFragment};

impl PropertyWriter<'_, '_> {
    /// Adds each value in the module that suits it, and again in any later one that replaces the list.
    pub fn add(&mut self, values: &[Name]) -> Result<()> {
        let listed_in = |model: &'_ Model| -> FxHashSet<Name> {
            let node = model.config.node(self.path);
            let list = node.map(|node| node.values(self.name)).unwrap_or_default();
            let listed = names_in_list(values.iter().map(Name::as_str), list);
            listed.into_iter().map(Name::new).collect()
        };
        let with_all_modules = listed_in(&self.placement.snapshot.all);
        let in_production = listed_in(self.placement.snapshot.production());

        let mut by_module: BTreeMap<ModuleId, Vec<Name>> = BTreeMap::new();
        let mut later_lists: BTreeMap<ModuleId, Vec<(ModuleId, FxHashSet<Name>)>> = BTreeMap::new();
        for value in values.iter().unique() {
            let target = self.target_module(Some(value))?;
            let mut modules = vec![target];
            let later_lists = later_lists.entry(target).or_insert_with(|| {
                let definitions = self.definitions_that_replace(target).into_iter();
                let names_of = |list: &Property| list.items().texts().map(Name::new).collect();
                definitions
                    .map(|later| (later.origin.module(), names_of(later)))
                    .collect()
            });
            for (later_module, listed) in later_lists {
                if !listed.contains(value) {
                    modules.push(*later_module);
                }
            }
            for module in modules {
                let ships = self.placement.ships(target) && self.placement.ships(module);
                let listed = if ships {
                    &in_production
                } else {
                    &with_all_modules
                };
                if !listed.contains(value) {
                    by_module.entry(module).or_default().push(value.clone());
                }
            }
        }
        for (module, values) in by_module {
            self.append_in(module, &values)?;
        }
        Ok(())
    }

    pub fn add_beside(&mut self, original: &Name, added: &Name) -> Result<()> {
        let target = self.target_module(None)?;
        let mut modules = Vec::new();
        for definition in self.writable_definitions() {
            if definition.contains(original) && !definition.contains(added) {
                modules.push(definition.origin.module());
            }
        }
        let is_inherited = self
            .merged_with(target)
            .is_some_and(|merged| self.inherits_any(merged, |value| value == original));
        let original_ships =
            is_inherited || modules.iter().any(|module| self.placement.ships(*module));

        if original_ships
            && let Some(module_of_name) = self.placement.development_module_of(self.name, added)
        {
            // A name that does not ship stays out of the lists that do.
            modules.retain(|module| !self.placement.ships(*module));
            modules.extend(self.placement.module_for_development_name(
                self.path,
                self.name,
                module_of_name,
            ));
        } else if is_inherited {
            modules.push(target);
        }
        for module in modules.into_iter().sorted().dedup() {
            self.append_in(module, std::slice::from_ref(added))?;
        }
        Ok(())
    }

    fn append_in(&mut self, module: ModuleId, values: &[Name]) -> Result<()> {
        let Some(definition) = self.definition_in(module) else {
            // brXM warns of an `operation: add` in the module that creates the node.
            let operation = if self.node_is_created_by(module) {
                Operation::Replace
            } else {
                Operation::Add
            };
            self.add_definition(module, operation, Some(NewValue::list(values)));
            return Ok(());
        };
        if !definition.has_values() && definition.is_system() && self.is_usually_a_system_list() {
            // A plain system value would reach no server that has the list already.
            let declared = NewProperty {
                value: Some(NewValue::list(values)),
                adds_new_values: true,
                ..NewProperty::copy_of(definition)
            };
            return self.replace_definition(definition, &declared);
        }
        if !definition.has_values() {
            return self.assign(definition, &NewValue::list(values));
        }
        let location = self.writer.locate(definition)?;
        let patch = Patch::Append {
            path: location.path_to_value(),
            items: render::strings(values),
        };
        self.writer.patch(location.source, patch);
        Ok(())
    }

    fn is_usually_a_system_list(&self) -> bool {
        let node = self.placement.snapshot.all.kind_at(self.path);
        node.is_some_and(|(kind, _)| kind.has_system_list(self.name))
    }

    pub fn remove_repeats(&mut self) -> Result<()> {
        for definition in self.writable_definitions() {
            if definition.is_list() {
                let location = self.writer.locate(definition)?;
                let path = location.path_to_value();
                self.writer
                    .patch(location.source, Patch::RemoveRepeats { path });
            }
        }
        Ok(())
    }

    /// Takes values out of every definition, or puts another in their place.
    pub fn remove_or_replace(&mut self, values: &[Name], replacement: Option<&Name>) -> Result<()> {
        let unwanted: FxHashSet<&Name> = values.iter().collect();
        let is_inherited = self.placement.models().any(|model| {
            let merged = model
                .config
                .node(self.path)
                .and_then(|node| node.property(self.name));
            merged.is_some_and(|merged| self.inherits_any(merged, |value| unwanted.contains(value)))
        });
        let overriding_module = if is_inherited {
            Some(self.target_module(None)?)
        } else {
            None
        };
        let overriding = overriding_module.and_then(|module| self.definition_in(module));

        for definition in self.writable_definitions() {
            let items = definition.items();
            if !items.iter().any(|value| unwanted.contains(&value.text)) {
                continue;
            }
            if let Some(new) = replacement
                && !definition.contains(new)
            {
                self.replace_values(definition, values, new)?;
                continue;
            }
            let becomes_empty = items.iter().all(|value| unwanted.contains(&value.text));
            let will_override = overriding.is_some_and(|own| own.origin == definition.origin);
            if becomes_empty && !will_override && self.is_needless_when_empty(definition) {
                self.writer.remove(definition.origin)?;
            } else {
                let location = self.writer.locate(definition)?;
                let patch = Patch::RemoveItems {
                    path: location.path_to_value(),
                    items: unwanted.iter().map(|value| value.to_string()).collect(),
                };
                self.writer.patch(location.source, patch);
            }
        }
        match overriding_module {
            Some(module) => self.override_inherited(module, &unwanted, replacement),
            None => Ok(()),
        }
    }

    fn replace_values(
        &mut self,
        definition: &Property,
        old_values: &[Name],
        new: &Name,
    ) -> Result<()> {
        let location = self.writer.locate(definition)?;
        if !definition.is_list() {
            self.writer.set(
                location.source,
                location.path_to_value(),
                YamlFragment::text(new),
            );
            return Ok(());
        }
        for old in old_values {
            let patch = Patch::ReplaceItem {
                path: location.path_to_value(),
                old: old.to_string(),
                new: new.to_string(),
            };
            self.writer.patch(location.source, patch);
        }
        Ok(())
    }

    /// HCM cannot take one value out of an inherited list, so the module must restate the others.
    fn override_inherited(
        &mut self,
        module: ModuleId,
        unwanted: &FxHashSet<&Name>,
        replacement: Option<&Name>,
    ) -> Result<()> {
        let Some(inherited) = self.merged_before(module) else {
            return Ok(());
        };
        let mut restated = NewValue {
            is_list: inherited.is_list(),
            ..NewValue::empty_list()
        };
        for value in inherited.items() {
            if unwanted.contains(&value.text) {
                restated.items.extend(replacement.cloned());
            } else {
                restated.items.push(value.text.clone());
            }
        }
        let Some(own) = self.definition_in(module) else {
            self.add_definition(module, Operation::Override, Some(restated));
            return Ok(());
        };
        // Any other operation has already replaced the inherited values.
        if own.operation == Operation::Add {
            let location = self.writer.locate(own)?;
            let operation = render::operation(Operation::Override);
            self.writer
                .set(location.source, location.path_to(key::OPERATION), operation);
            self.prepend(own, &restated.items)?;
        }
        Ok(())
    }

    /// Whether a definition that the edit may not touch gives the merged property such a value.
    fn inherits_any(&self, merged: &Property, is_wanted: impl Fn(&Name) -> bool) -> bool {
        merged
            .items()
            .iter()
            .any(|value| is_wanted(&value.text) && !self.placement.may_change(value.origin))
    }

    /// Whether a list that has lost its last value says nothing any more.
    fn is_needless_when_empty(&self, definition: &Property) -> bool {
        let kind = self.placement.snapshot.all.kind_at(self.path);
        let is_the_only_implication = matches!(
            kind,
            Some((NodeKind::Item(ItemKind::Userrole | ItemKind::Role), _))
        ) && definition.category.is_none()
            && self.definitions.len() == 1
            && self.node_is_created_by(definition.origin.module());
        let only_adds =
            definition.operation == Operation::Add && !self.protects_server_values(definition);
        is_the_only_implication || only_adds
    }
}
