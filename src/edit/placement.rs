//! Decides which module a change goes to.
//!
//! A module *ships* if it goes to production, and is a *development module* if it does not. A
//! change must go to a module that loads no earlier than what it changes, and a name that only a
//! development module defines must stay out of the modules that ship.

use std::sync::Arc;

use itertools::Itertools;

use super::{Result, cannot_plan};
use crate::hcm::{
    Config, ConfigNode, Module, ModuleId, NodeDefinition, NodePath, Origin, Property,
};
use crate::model::{ItemKind, Model, Snapshot};

#[derive(Clone, Copy)]
pub struct Placement<'s> {
    pub snapshot: &'s Snapshot,
    /// The module that `--module` names.
    pub chosen_module: Option<ModuleId>,
    default_module: Option<&'s str>,
}

impl<'s> Placement<'s> {
    pub fn new(
        snapshot: &'s Snapshot,
        chosen: Option<&str>,
        default_module: Option<&'s str>,
    ) -> Result<Self> {
        let mut placement = Self {
            snapshot,
            chosen_module: None,
            default_module,
        };
        if let Some(name) = chosen {
            placement.chosen_module = Some(placement.module_named(name)?);
        }
        Ok(placement)
    }

    pub fn config(&self) -> &'s Config {
        self.snapshot.config()
    }

    pub fn module(&self, id: ModuleId) -> &'s Module {
        self.config().module(id)
    }

    pub fn ships(&self, id: ModuleId) -> bool {
        self.module(id).ships
    }

    fn is_writable(&self, id: ModuleId) -> bool {
        self.module(id).is_writable()
    }

    /// Whether the edit may touch what is written there. An edit that is sent to a development
    /// module leaves the modules that ship as they are, as if they were the platform's.
    pub fn may_change(&self, origin: Origin) -> bool {
        let module = origin.module();
        let is_for_development = self.chosen_module.is_some_and(|chosen| !self.ships(chosen));
        self.is_writable(module) && !(is_for_development && self.ships(module))
    }

    /// The model with all modules, and then that of production if it differs.
    pub fn models(&self) -> impl Iterator<Item = &'s Model> + use<'s> {
        let snapshot = self.snapshot;
        let production = snapshot
            .has_separate_production()
            .then(|| &**snapshot.production());
        std::iter::once(&*snapshot.all).chain(production)
    }

    /// The model of production for a module that ships, and else the one with all modules.
    pub fn model_for(&self, module: ModuleId) -> &'s Model {
        if self.ships(module) {
            self.snapshot.production()
        } else {
            &self.snapshot.all
        }
    }

    /// The node with all modules loaded, or failing that, as it ships.
    pub fn node(&self, path: &NodePath) -> Option<&'s Arc<ConfigNode>> {
        self.config()
            .node(path)
            .or_else(|| self.snapshot.production().config.node(path))
    }

    fn node_definitions(
        &self,
        path: &NodePath,
    ) -> impl DoubleEndedIterator<Item = &'s NodeDefinition> + use<'s> {
        let node = self.node(path).into_iter();
        node.flat_map(|node| &node.definitions)
            .map(|definition| &**definition)
    }

    /// A module's last definition of a node.
    pub fn definition_in(&self, module: ModuleId, path: &NodePath) -> Option<&'s NodeDefinition> {
        self.node_definitions(path)
            .rfind(|definition| definition.origin.module() == module)
    }

    /// Every definition of a property, in load order.
    pub fn definitions_of(&self, path: &NodePath, property: &str) -> Vec<&'s Property> {
        self.node_definitions(path)
            .filter_map(|definition| definition.property(property))
            .collect()
    }

    pub fn is_partly_known_at(&self, path: &NodePath) -> bool {
        let mut nodes = self.models().filter_map(|model| model.config.node(path));
        nodes.any(|node| is_partly_known(node))
    }

    /// The module that creates a node.
    pub fn creator_of(&self, path: &NodePath) -> Option<ModuleId> {
        Some(self.node(path)?.origin()?.module())
    }

    /// The first module to define a node, if none that defines it ships.
    fn development_module_of_node(&self, node: &ConfigNode) -> Option<ModuleId> {
        let mut modules = node
            .definitions
            .iter()
            .map(|definition| definition.origin.module());
        let first = modules.clone().next()?;
        if modules.any(|module| self.ships(module)) {
            None
        } else {
            Some(first)
        }
    }

    /// The development module that defines the item which a value of this property names. `None`
    /// if the item ships, or if the value names no item.
    pub fn development_module_of(&self, property: &str, value: &str) -> Option<ModuleId> {
        let item = self
            .snapshot
            .all
            .item(ItemKind::named_by(property)?, value)?;
        self.development_module_of_node(&item.node)
    }

    /// The root of the site that a path lies in.
    pub fn site_of(&self, path: &NodePath) -> Option<NodePath> {
        let sites = self
            .config()
            .modules
            .iter()
            .filter_map(|module| module.site.as_ref());
        sites
            .map(|site| site.root())
            .find(|root| path.is_within(root))
    }

    /// The module for a change to a property. `value` is the name that is being added, if any.
    pub fn module_for_property(
        &self,
        path: &NodePath,
        property: &str,
        value: Option<&str>,
    ) -> Result<ModuleId> {
        if let Some(chosen) = self.chosen_module {
            return Ok(chosen);
        }
        let module_of_node = self
            .node(path)
            .and_then(|node| self.development_module_of_node(node));
        let module_of_value = value.and_then(|value| self.development_module_of(property, value));
        let must_ship = module_of_node.is_none() && module_of_value.is_none();

        let mut earliest = self.creator_of(path);
        let definitions = self.definitions_of(path, property);
        let mut defining = definitions
            .iter()
            .map(|definition| definition.origin.module());
        earliest = earliest.max(defining.rfind(|module| !must_ship || self.ships(*module)));
        if let Some(module) = earliest
            && self.is_writable(module)
            && self.ships(module) == must_ship
        {
            return Ok(module);
        }
        if must_ship {
            return self.default_module_for(path, earliest);
        }
        match self.development_module_for(path, earliest, module_of_value) {
            Some(module) => Ok(module),
            None => cannot_plan(format!(
                "{} is only for development, and no development module can change {path}. Choose a module with \
                 --module",
                value.unwrap_or(path.name())
            )),
        }
    }

    /// The module for adding to a list a name that only a development module defines.
    pub fn module_for_development_name(
        &self,
        path: &NodePath,
        property: &str,
        module_of_name: ModuleId,
    ) -> Option<ModuleId> {
        let definitions = self.definitions_of(path, property);
        let last_defining = definitions.last().map(|last| last.origin.module());
        let earliest = last_defining.max(self.creator_of(path));
        self.development_module_for(path, earliest, Some(module_of_name))
    }

    /// The module for a new node. With `follows_parent` that is the module of the node above it, if
    /// that is the project's own.
    pub fn module_for_new_node(&self, path: &NodePath, follows_parent: bool) -> Result<ModuleId> {
        let mut creator = None;
        if follows_parent
            && let Some(parent) = path.ancestors().find(|above| self.node(above).is_some())
        {
            creator = self.creator_of(&parent);
        }
        match self
            .chosen_module
            .or(creator.filter(|id| self.is_writable(*id)))
        {
            Some(module) => Ok(module),
            None => self.default_module_for(path, creator),
        }
    }

    /// The module for a copy of a node, or for the `.meta:delete` of one that the project did not create.
    pub fn module_beside(&self, path: &NodePath) -> Result<ModuleId> {
        let defining: Vec<_> = self
            .node_definitions(path)
            .map(|definition| definition.origin.module())
            .collect();
        let own_creator = defining.first().copied().filter(|id| self.is_writable(*id));
        if let Some(module) = self.chosen_module.or(own_creator) {
            return Ok(module);
        }
        let last_read_only = defining.into_iter().rfind(|id| !self.is_writable(*id));
        self.default_module_for(path, last_read_only)
    }

    fn writable_modules(&self) -> impl Iterator<Item = ModuleId> + use<'s> {
        let config = self.config();
        config
            .module_ids()
            .filter(|id| config.module(*id).is_writable())
    }

    /// Finds a module by its name, or else by a label that no other has.
    fn module_named(&self, name: &str) -> Result<ModuleId> {
        if let Some(id) = self
            .writable_modules()
            .find(|id| self.module(*id).name == name)
        {
            return Ok(id);
        }
        let with_label = self
            .writable_modules()
            .filter(|id| self.module(*id).label == name);
        if let Ok(id) = with_label.exactly_one() {
            return Ok(id);
        }
        let names = self
            .writable_modules()
            .map(|id| &self.module(id).name)
            .join(", ");
        cannot_plan(format!(
            "{name} is not the name of exactly one module. The project's modules are {names}"
        ))
    }

    /// The project's modules that can reach a path and load no earlier than `earliest`.
    fn modules_reaching(&self, path: &NodePath, earliest: Option<ModuleId>) -> Vec<ModuleId> {
        let site = self.site_of(path);
        let mut modules = Vec::new();
        for id in self.writable_modules() {
            let own_site = self.module(id).site.as_ref().map(|site| site.root());
            if Some(id) >= earliest && own_site == site {
                modules.push(id);
            }
        }
        modules
    }

    /// The module from the settings, or else the one that ships and is usual for such a path.
    fn default_module_for(&self, path: &NodePath, earliest: Option<ModuleId>) -> Result<ModuleId> {
        if let Some(name) = self.default_module {
            let configured = self.module_named(name)?;
            if Some(configured) >= earliest && self.site_of(path).is_none() {
                return Ok(configured);
            }
        }
        let mut candidates = self.modules_reaching(path, earliest);
        candidates.retain(|id| self.ships(*id));
        let usual = candidates
            .iter()
            .find(|id| self.is_called(**id, "application") || self.is_called(**id, "site"));
        let last_but_webfiles = candidates
            .iter()
            .rfind(|id| !self.is_called(**id, "webfiles"));
        if let Some(id) = usual.or(last_but_webfiles).or(candidates.last()) {
            return Ok(*id);
        }
        if let Some(earliest) = earliest
            && self.writable_modules().all(|id| id < earliest)
        {
            return cannot_plan(format!(
                "{path} comes from module {}, which loads after all of the project's modules. Name that module, \
                 its project or its group under `after` in an hcm-module.yaml",
                self.module(earliest).name
            ));
        }
        cannot_plan(format!(
            "no module that goes to production can hold {path}. Choose a module with --module"
        ))
    }

    fn is_called(&self, id: ModuleId, word: &str) -> bool {
        let module = self.module(id);
        module.label == word || module.name == word || module.name.ends_with(&format!("-{word}"))
    }

    fn development_module_for(
        &self,
        path: &NodePath,
        earliest: Option<ModuleId>,
        preferred: Option<ModuleId>,
    ) -> Option<ModuleId> {
        let mut candidates = self.modules_reaching(path, earliest);
        candidates.retain(|id| !self.ships(*id));
        preferred
            .filter(|module| candidates.contains(module))
            .or(candidates.last().copied())
    }
}

/// Every definition of a node and of the nodes below it.
pub fn definitions_within(node: &ConfigNode) -> Vec<Arc<NodeDefinition>> {
    let mut definitions = Vec::new();
    node.collect_definitions(&mut definitions);
    definitions
}

/// Whether a module that is not loaded also defines the node. A primary type proves nothing, since
/// projects restate it. A part that is amended or deleted here without being created here does.
pub fn is_partly_known(node: &ConfigNode) -> bool {
    let definitions = definitions_within(node);
    let is_created = |name: &str| {
        definitions
            .iter()
            .any(|other| other.name == name && !other.delete)
    };
    let deletes_an_unknown_node = definitions
        .iter()
        .any(|definition| definition.delete && !is_created(&definition.name));
    has_partial_node(node) || deletes_an_unknown_node
}

fn has_partial_node(node: &ConfigNode) -> bool {
    node.is_partial() || node.children.iter().any(|child| has_partial_node(child))
}
