//! Decides which file of a module takes a new definition, by following the module's own habits.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use super::file_names::{FileNames, file_stem};
use crate::edit::placement::definitions_within;
use crate::edit::{Placement, Result, cannot_plan};
use crate::hcm::{
    CONFIGURATION, ModuleId, ModuleLayout, NodeDefinition, NodePath, Source, SourceForm,
};
use crate::model::{ItemKind, NodeKind};

/// How many siblings of a node are consulted for where they are kept.
const SIBLING_SAMPLE: usize = 200;

#[derive(Clone)]
pub enum Destination<'s> {
    /// In this definition, nested below these names.
    Definition {
        definition: &'s NodeDefinition,
        below: Vec<String>,
    },
    /// As one more root of this file.
    File(&'s Source),
    NewFile(PathBuf),
}

/// How a module keeps the children of a node.
#[derive(Clone, Copy)]
struct Habit<'s> {
    most_children_nest: bool,
    usual_folder: Option<&'s Path>,
}

pub struct DestinationFinder<'s> {
    placement: Placement<'s>,
    /// The new file of each item, so that its parts share one and no two items do.
    new_files: BTreeMap<(ModuleId, NodePath), PathBuf>,
    /// By module and parent. Working one out goes through the siblings, and an import has thousands of new ones.
    habits: RefCell<BTreeMap<(ModuleId, NodePath), Habit<'s>>>,
}

impl<'s> DestinationFinder<'s> {
    pub fn new(placement: Placement<'s>) -> Self {
        Self {
            placement,
            new_files: BTreeMap::new(),
            habits: RefCell::default(),
        }
    }

    pub fn find(
        &mut self,
        module: ModuleId,
        path: &NodePath,
        file_names: &mut FileNames<'_>,
    ) -> Result<Destination<'s>> {
        let config = self.placement.config();
        let domain = enclosing_domain(&self.placement, path);
        if let Some(destination) = self.definition_to_extend(module, path, domain.as_ref()) {
            return Ok(destination);
        }
        if config.module(module).layout == ModuleLayout::SingleFile {
            return match self.sources_of(module).next() {
                Some(source) if source.form != SourceForm::Export => Ok(Destination::File(source)),
                _ => cannot_plan(format!("{path} is not part of this export")),
            };
        }
        let item = domain.unwrap_or_else(|| path.clone());
        if let Some(source) = self.file_that_defines(module, &item) {
            return Ok(Destination::File(source));
        }
        if let Some(file) = self.new_files.get(&(module, item.clone())) {
            return Ok(Destination::NewFile(file.clone()));
        }
        let folder = self.folder_for(module, &item);
        let file = file_names.take_free(&folder, item.name());
        self.new_files.insert((module, item), file.clone());
        Ok(Destination::NewFile(file))
    }

    /// The module's nearest definition at or above the path, if the node belongs inside that.
    fn definition_to_extend(
        &self,
        module: ModuleId,
        path: &NodePath,
        domain: Option<&NodePath>,
    ) -> Option<Destination<'s>> {
        for above in std::iter::once(path.clone()).chain(path.ancestors()) {
            let Some(definition) = self.placement.definition_in(module, &above) else {
                continue;
            };
            let below: Vec<_> = path
                .segments()
                .skip(above.depth())
                .map(str::to_owned)
                .collect();
            let source = self.placement.config().source(definition.origin.source);
            let belongs_inside = below.is_empty()
                || source.form == SourceForm::Export
                || domain.is_some_and(|domain| above.is_within(domain))
                || (below.len() == 1 && self.habit(module, &above).most_children_nest);
            return belongs_inside.then_some(Destination::Definition { definition, below });
        }
        None
    }

    /// A file of the module that defines the item or a part of it.
    fn file_that_defines(&self, module: ModuleId, item: &NodePath) -> Option<&'s Source> {
        for definition in definitions_within(self.placement.node(item)?) {
            let source = self.placement.config().source(definition.origin.source);
            if definition.origin.module() == module && source.form != SourceForm::Export {
                return Some(source);
            }
        }
        None
    }

    fn sources_of(&self, module: ModuleId) -> impl Iterator<Item = &'s Source> {
        let sources = self.placement.config().sources();
        sources.filter(move |source| source.id.module() == module)
    }

    /// Some of the module's definitions of the children of a node.
    fn sample_of_children(&self, module: ModuleId, parent: &NodePath) -> Vec<&'s NodeDefinition> {
        let Some(parent) = self.placement.config().configured_root().descendant(parent) else {
            return Vec::new();
        };
        let definitions = parent.children.iter().flat_map(|child| &child.definitions);
        let in_module = definitions.filter(|definition| definition.origin.module() == module);
        in_module
            .take(SIBLING_SAMPLE)
            .map(|definition| &**definition)
            .collect()
    }

    fn habit(&self, module: ModuleId, parent: &NodePath) -> Habit<'s> {
        let mut habits = self.habits.borrow_mut();
        *habits.entry((module, parent.clone())).or_insert_with(|| {
            let sample = self.sample_of_children(module, parent);
            let nested = sample.iter().filter(|child| !child.is_root).count();
            Habit {
                most_children_nest: nested * 2 > sample.len(),
                usual_folder: self.folder_of_most(&sample),
            }
        })
    }

    fn folder_of_most(&self, definitions: &[&'s NodeDefinition]) -> Option<&'s Path> {
        let mut counts: BTreeMap<&Path, usize> = BTreeMap::new();
        for definition in definitions {
            let source = self.placement.config().source(definition.origin.source);
            if let Some(folder) = source.path.parent() {
                *counts.entry(folder).or_default() += 1;
            }
        }
        let (folder, _) = counts.into_iter().max_by_key(|(_, count)| *count)?;
        Some(folder)
    }

    /// The folder that holds the module's `users`, `groups` or the like.
    fn folder_above_kinds(&self, module: ModuleId) -> Option<&'s Path> {
        for kind in ItemKind::ALL {
            let name = format!("{kind}s");
            if let Some(folder) = self.habit(module, &kind.folder()).usual_folder
                && folder.ends_with(&name)
            {
                return folder.parent();
            }
        }
        None
    }

    /// Where the module keeps the siblings of an item; else beside its other kinds; else where auto-export would.
    fn folder_for(&self, module_id: ModuleId, item: &NodePath) -> PathBuf {
        let parent = item.parent().unwrap_or_else(NodePath::root);
        if let Some(folder) = self.habit(module_id, &parent).usual_folder {
            return folder.to_owned();
        }
        let module = self.placement.module(module_id);
        let mut folder = module.sources_folder.clone();
        if module.layout != ModuleLayout::Standard {
            return folder;
        }
        let written_parent = module.written_path(&parent);
        let mut names = written_parent.segments();
        if parent.is_within(CONFIGURATION)
            && let Some(above_kinds) = self.folder_above_kinds(module_id)
        {
            // That folder stands for /hippo:configuration.
            folder = above_kinds.to_owned();
            names.next();
        }
        for name in names {
            let without_prefix = name.rsplit(':').next().unwrap_or(name);
            folder.push(file_stem(without_prefix));
        }
        folder
    }
}

/// The domain that a path lies strictly inside.
fn enclosing_domain(placement: &Placement<'_>, path: &NodePath) -> Option<NodePath> {
    let is_domain_folder = |folder: NodePath| match placement.snapshot.all.kind_at(&folder) {
        Some((kind, _)) => kind == NodeKind::Folder(ItemKind::Domain),
        None => folder.name().ends_with(":domains"),
    };
    path.ancestors()
        .find(|ancestor| ancestor.parent().is_some_and(is_domain_folder))
}

/// Whether a node is written inside the node above it. A user or group is not, even in a new folder.
pub fn is_part_of_item(placement: &Placement<'_>, path: &NodePath) -> bool {
    let has_new_parent = path
        .parent()
        .is_some_and(|parent| placement.node(&parent).is_none());
    let is_user_or_group =
        path.is_within(&ItemKind::User.folder()) || path.is_within(&ItemKind::Group.folder());
    enclosing_domain(placement, path).is_some() || (has_new_parent && !is_user_or_group)
}
