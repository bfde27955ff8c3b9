//! Which module a change goes to.

use std::sync::Arc;

use super::{Result, impossible};
use crate::hcm::{Config, Module, ModuleId, Node, NodeDefinition, NodePath, Origin, Property};
use crate::model::Snapshot;
use crate::model::{Kind, Model};

#[derive(Clone, Copy)]
pub struct Placement<'s> {
    pub snapshot: &'s Snapshot,
    pub chosen: Option<ModuleId>,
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
            chosen: None,
            default_module,
        };
        placement.chosen = chosen.map(|name| placement.named(name)).transpose()?;
        Ok(placement)
    }

    pub fn config(&self) -> &'s Config {
        self.snapshot.config()
    }

    pub fn module(&self, id: ModuleId) -> &'s Module {
        self.config().module(id)
    }

    /// Whether the edit may touch what is written there. One that is sent to a module that does not ship leaves
    /// those that do as they are, as if they were the platform's.
    pub fn may_change(&self, origin: Origin) -> bool {
        let module = self.module(origin.module());
        module.is_writable()
            && !(module.ships && self.chosen.is_some_and(|chosen| !self.module(chosen).ships))
    }

    fn writable(&self) -> impl DoubleEndedIterator<Item = ModuleId> + Clone + use<'s> {
        let config = self.config();
        config
            .module_ids()
            .filter(|id| config.module(*id).is_writable())
    }

    fn named(&self, name: &str) -> Result<ModuleId> {
        let by_name = self.writable().find(|id| self.module(*id).name == name);
        let by_label: Vec<_> = self
            .writable()
            .filter(|id| self.module(*id).label == name)
            .collect();
        match (by_name, &by_label[..]) {
            (Some(id), _) | (None, &[id]) => Ok(id),
            _ => {
                let names: Vec<_> = self
                    .writable()
                    .map(|id| self.module(id).name.as_str())
                    .collect();
                impossible(format!(
                    "{name} does not name one module of the project; it has {}",
                    names.join(", ")
                ))
            }
        }
    }

    /// The node with all modules loaded, or failing that, as it ships.
    pub fn node(&self, path: &NodePath) -> Option<&'s Arc<Node>> {
        self.config()
            .node(path)
            .or_else(|| self.snapshot.production().config.node(path))
    }

    pub fn definition_in(&self, module: ModuleId, path: &NodePath) -> Option<&'s NodeDefinition> {
        let definitions = self.node(path)?.definitions.iter();
        definitions
            .map(|definition| &**definition)
            .rfind(|definition| definition.origin.module() == module)
    }

    /// The model that has what a module ships or does not ship with.
    pub fn view_of(&self, module: ModuleId) -> &'s Model {
        if self.module(module).ships {
            self.snapshot.production()
        } else {
            &self.snapshot.all
        }
    }

    pub fn definitions_of(&self, path: &NodePath, property: &str) -> Vec<&'s Property> {
        let definitions = self
            .node(path)
            .into_iter()
            .flat_map(|node| &node.definitions);
        definitions
            .filter_map(|definition| definition.property(property))
            .collect()
    }

    /// The module that creates a node, if that one does not ship.
    fn development_home(&self, node: &Node) -> Option<ModuleId> {
        let ships = node
            .definitions
            .iter()
            .any(|it| self.module(it.origin.module()).ships);
        node.definitions
            .first()
            .filter(|_| !ships)
            .map(|first| first.origin.module())
    }

    /// The module that defines the item which a value of this property names, if that one does not ship.
    pub fn development_home_of(&self, property: &str, value: &str) -> Option<ModuleId> {
        self.development_home(
            &self
                .snapshot
                .all
                .item(Kind::named_by(property)?, value)?
                .node,
        )
    }

    /// The root of the site that a path lies in.
    pub fn site_of(&self, path: &NodePath) -> Option<NodePath> {
        let roots = self
            .config()
            .modules
            .iter()
            .filter_map(|module| Some(module.site.as_ref()?.root()));
        roots.into_iter().find(|root| path.is_within(root))
    }

    /// The project's modules that can reach a path and load no earlier than `after`.
    fn candidates(&self, path: &NodePath, after: Option<ModuleId>, ships: bool) -> Vec<ModuleId> {
        let site = self.site_of(path);
        let suits = |module: &Module| {
            module.ships == ships && module.site.as_ref().map(|it| it.root()) == site
        };
        self.writable()
            .filter(|id| Some(*id) >= after && suits(self.module(*id)))
            .collect()
    }

    fn default_for(&self, path: &NodePath, after: Option<ModuleId>) -> Result<ModuleId> {
        let configured = self
            .default_module
            .map(|name| self.named(name))
            .transpose()?;
        if let Some(configured) =
            configured.filter(|id| Some(*id) >= after && self.site_of(path).is_none())
        {
            return Ok(configured);
        }
        let candidates = self.candidates(path, after, true);
        let is = |id: &&ModuleId, word: &str| {
            let module = self.module(**id);
            module.label == word
                || module.name == word
                || module.name.ends_with(&format!("-{word}"))
        };
        let usual = candidates
            .iter()
            .find(|id| is(id, "application") || is(id, "site"));
        match usual
            .or_else(|| candidates.iter().rfind(|id| !is(id, "webfiles")))
            .or(candidates.last())
        {
            Some(id) => Ok(*id),
            None => match after.filter(|after| self.writable().all(|id| id < *after)) {
                Some(last) => impossible(format!(
                    "{path} comes from module {}, which loads after all of the project's; name it, its project or its group under `after` in an hcm-module.yaml",
                    self.module(last).name
                )),
                None => impossible(format!(
                    "no module that ships can hold {path}; choose one with --module"
                )),
            },
        }
    }

    /// For a change to a property. `value` is the name being added, if any.
    pub fn for_property(
        &self,
        path: &NodePath,
        property: &str,
        value: Option<&str>,
    ) -> Result<ModuleId> {
        let node = self.node(path);
        let creator = node
            .and_then(|node| node.origin())
            .map(|origin| origin.module());
        let node_home = node.and_then(|node| self.development_home(node));
        let name_home = value.and_then(|value| self.development_home_of(property, value));
        let ships = node_home.is_none() && name_home.is_none();
        let defining: Vec<_> = self
            .definitions_of(path, property)
            .iter()
            .map(|it| it.origin.module())
            .collect();
        let last = defining
            .iter()
            .copied()
            .rfind(|id| !ships || self.module(*id).ships)
            .max(creator);
        let suits =
            |id: &ModuleId| self.module(*id).is_writable() && self.module(*id).ships == ships;
        if let Some(module) = self.chosen.or(last.filter(suits)) {
            return Ok(module);
        }
        if ships {
            return self.default_for(path, last);
        }
        match self.staying_behind(path, last, name_home) {
            Some(module) => Ok(module),
            None => impossible(format!(
                "{} does not ship, and no module that stays behind with it can change {path}; choose one with --module",
                value.unwrap_or(path.name())
            )),
        }
    }

    /// For adding a name that only `home`, which does not ship, defines.
    pub fn for_development_name(
        &self,
        path: &NodePath,
        property: &str,
        home: ModuleId,
    ) -> Option<ModuleId> {
        let creator = self
            .node(path)
            .and_then(|node| node.origin())
            .map(|origin| origin.module());
        let last = self
            .definitions_of(path, property)
            .last()
            .map(|definition| definition.origin.module());
        self.staying_behind(path, last.max(creator), Some(home))
    }

    /// A module that does not ship, can reach the path, and loads no earlier than `after`.
    fn staying_behind(
        &self,
        path: &NodePath,
        after: Option<ModuleId>,
        preferred: Option<ModuleId>,
    ) -> Option<ModuleId> {
        let candidates = self.candidates(path, after, false);
        preferred
            .filter(|module| candidates.contains(module))
            .or(candidates.last().copied())
    }

    /// For a new node: with the item that holds it, if that is the project's own.
    pub fn for_child(&self, path: &NodePath, within_item: bool) -> Result<ModuleId> {
        let parent = path.ancestors().find_map(|ancestor| self.node(&ancestor));
        let creator = parent
            .filter(|_| within_item)
            .and_then(|parent| parent.origin())
            .map(|it| it.module());
        match self
            .chosen
            .or(creator.filter(|id| self.module(*id).is_writable()))
        {
            Some(module) => Ok(module),
            None => self.default_for(path, creator),
        }
    }

    /// For a copy of a node, or for the directive that deletes one which the project did not create.
    pub fn beside(&self, path: &NodePath) -> Result<ModuleId> {
        let definitions = self
            .node(path)
            .into_iter()
            .flat_map(|node| &node.definitions);
        let mut modules = definitions.map(|definition| definition.origin.module());
        let creator = modules
            .clone()
            .next()
            .filter(|id| self.module(*id).is_writable());
        match self.chosen.or(creator) {
            Some(module) => Ok(module),
            None => self.default_for(path, modules.rfind(|id| !self.module(*id).is_writable())),
        }
    }
}

/// Whether a module that is not loaded has a say in the node. A type proves nothing, since projects restate it; a
/// part that is amended or deleted here without being created here does.
pub fn leans_on_dependency(node: &Node) -> bool {
    fn has_partial(node: &Node) -> bool {
        node.is_partial() || node.children.iter().any(|child| has_partial(child))
    }
    let mut within = Vec::new();
    node.definitions_within(&mut within);
    let is_created = |name: &str| {
        within
            .iter()
            .any(|other| other.name == name && !other.delete)
    };
    has_partial(node)
        || within
            .iter()
            .any(|definition| definition.delete && !is_created(&definition.name))
}
