//! Which file takes a new definition, and what a new file is called and looks like.

use std::path::{Path, PathBuf};

use std::collections::BTreeMap;

use super::placement::Placement;
use super::{Result, impossible};
use crate::hcm::{Config, Form, Layout, ModuleId, NodeDefinition, NodePath, Source};
use crate::model::{Kind, NodeKind};
use crate::yaml::Style;

/// How many neighbours are consulted, for their style or their place.
const SAMPLE: usize = 200;
const LONGEST_STEM: usize = 120;

pub enum Home<'s> {
    /// In this definition, nested below these names.
    Definition(&'s NodeDefinition, Vec<String>),
    /// As one more root of this file.
    File(&'s Source),
    NewFile(PathBuf),
}

/// The domain that a path lies strictly inside.
fn enclosing_domain(placement: &Placement<'_>, path: &NodePath) -> Option<NodePath> {
    let is_folder = |folder: NodePath| {
        let known = placement
            .snapshot
            .all
            .kind_at(&folder)
            .map(|(kind, _)| kind);
        known.map_or(folder.name().ends_with(":domains"), |kind| {
            kind == NodeKind::Folder(Kind::Domain)
        })
    };
    path.ancestors()
        .find(|ancestor| ancestor.parent().is_some_and(is_folder))
}

pub fn is_part_of_item(placement: &Placement<'_>, path: &NodePath) -> bool {
    let parent_is_new_item = || {
        path.parent()
            .is_some_and(|parent| placement.node(&parent).is_none())
    };
    let in_standard_folder = [Kind::User, Kind::Group]
        .iter()
        .any(|kind| path.is_within(&kind.folder()));
    enclosing_domain(placement, path).is_some() || (parent_is_new_item() && !in_standard_folder)
}

pub struct Finder<'s> {
    placement: Placement<'s>,
    /// The new file of each item, so that its parts share one and no two items do.
    chosen: BTreeMap<(ModuleId, NodePath), PathBuf>,
}

impl<'s> Finder<'s> {
    pub fn new(placement: Placement<'s>) -> Self {
        Self {
            placement,
            chosen: BTreeMap::new(),
        }
    }

    pub fn home(&mut self, module: ModuleId, path: &NodePath) -> Result<Home<'s>> {
        let config = self.placement.config();
        let domain = enclosing_domain(&self.placement, path);
        let lineage = std::iter::once(path.clone()).chain(path.ancestors());
        let nearest = lineage
            .into_iter()
            .find_map(|above| Some((self.placement.definition_in(module, &above)?, above)));
        if let Some((definition, above)) = nearest {
            let below: Vec<_> = path
                .segments()
                .skip(above.depth())
                .map(str::to_owned)
                .collect();
            let siblings_nest = below.len() == 1 && self.most_children_nest(module, &above);
            let is_export = config.source(definition.origin.source).form == Form::Export;
            if below.is_empty()
                || is_export
                || siblings_nest
                || domain.as_ref().is_some_and(|it| above.is_within(it))
            {
                return Ok(Home::Definition(definition, below));
            }
        }
        let item = domain.unwrap_or_else(|| path.clone());
        if config.module(module).layout == Layout::SingleFile {
            return match sources_of(config, module).next() {
                Some(source) if source.form != Form::Export => Ok(Home::File(source)),
                _ => impossible(format!(
                    "{path} lies outside the tree that this export holds"
                )),
            };
        }
        let mut within = Vec::new();
        self.placement
            .node(&item)
            .into_iter()
            .for_each(|node| node.definitions_within(&mut within));
        let sources = within
            .iter()
            .filter(|it| it.origin.module() == module)
            .map(|it| config.source(it.origin.source));
        if let Some(source) = sources
            .into_iter()
            .find(|source| source.form != Form::Export)
        {
            return Ok(Home::File(source));
        }
        if let Some(file) = self.chosen.get(&(module, item.clone())) {
            return Ok(Home::NewFile(file.clone()));
        }
        let file = free_name(
            config,
            &self.folder_for(module, &item),
            item.name(),
            self.chosen.values(),
        );
        self.chosen.insert((module, item), file.clone());
        Ok(Home::NewFile(file))
    }

    fn most_children_nest(&self, module: ModuleId, parent: &NodePath) -> bool {
        let children = self
            .placement
            .node(parent)
            .into_iter()
            .flat_map(|parent| &parent.children);
        let ours = children
            .flat_map(|child| &child.definitions)
            .filter(|it| it.origin.module() == module);
        ours.take(SAMPLE)
            .map(|definition| if definition.is_root { -1 } else { 1 })
            .sum::<i32>()
            > 0
    }

    /// Where the module keeps the siblings of an item; else beside its other kinds; else where auto-export would.
    fn folder_for(&self, module: ModuleId, item: &NodePath) -> PathBuf {
        let (config, parent) = (
            self.placement.config(),
            item.parent().unwrap_or_else(NodePath::root),
        );
        let usual_folder = |parent: &NodePath| {
            let children = self
                .placement
                .node(parent)
                .into_iter()
                .flat_map(|parent| &parent.children);
            let ours = children
                .flat_map(|child| &child.definitions)
                .filter(|it| it.origin.module() == module);
            let mut votes: BTreeMap<&Path, usize> = BTreeMap::new();
            for folder in ours
                .take(SAMPLE)
                .filter_map(|it| config.source(it.origin.source).path.parent())
            {
                *votes.entry(folder).or_default() += 1;
            }
            votes
                .into_iter()
                .max_by_key(|(_, votes)| *votes)
                .map(|(folder, _)| folder)
        };
        if let Some(folder) = usual_folder(&parent) {
            return folder.to_owned();
        }
        let own = config.module(module);
        if own.layout != Layout::Standard {
            return own.sources_folder.clone();
        }
        let beside_others = Kind::ALL.into_iter().find_map(|kind| {
            let name = format!("{kind}s");
            // The files are far fewer than the users.
            sources_of(config, module)
                .find(|source| source.path.parent().is_some_and(|it| it.ends_with(&name)))?;
            usual_folder(&kind.folder())
                .filter(|folder| folder.ends_with(&name))?
                .parent()
        });
        let written = own.written_path(&parent);
        let (base, skipped) =
            match beside_others.filter(|_| parent.is_within(crate::hcm::CONFIGURATION)) {
                Some(base) => (base.to_owned(), 1),
                None => (own.sources_folder.clone(), 0),
            };
        written.segments().skip(skipped).fold(base, |folder, name| {
            folder.join(stem(name.rsplit(':').next().unwrap_or(name)))
        })
    }
}

fn sources_of(config: &Config, module: ModuleId) -> impl Iterator<Item = &Source> + Clone {
    config
        .sources()
        .filter(move |source| source.id.module() == module)
}

/// A node's name as auto-export names its file.
pub fn stem(name: &str) -> String {
    let is_separator = |c: char| c.is_whitespace() || c.is_control() || "<>:;\"|?*\\/".contains(c);
    let joined = name
        .split(is_separator)
        .filter(|part| !part.is_empty())
        .collect::<Vec<_>>()
        .join("-");
    let trimmed = joined[..joined.floor_char_boundary(LONGEST_STEM)].trim_matches(['.', '-']);
    if trimmed.is_empty() {
        "node".to_owned()
    } else {
        trimmed.to_owned()
    }
}

/// Differs from every other file in more than letter case, so that any checkout can hold both.
pub fn free_name<'a>(
    config: &'a Config,
    folder: &Path,
    node_name: &str,
    planned: impl Iterator<Item = &'a PathBuf> + Clone,
) -> PathBuf {
    let (stem, taken) = (
        stem(node_name),
        config.sources().map(|source| &source.path).chain(planned),
    );
    let names = std::iter::once(format!("{stem}.yaml"))
        .chain((2..).map(|number| format!("{stem}-{number}.yaml")));
    let is_free = |file: &PathBuf| {
        !taken
            .clone()
            .any(|other| other.as_os_str().eq_ignore_ascii_case(file))
    };
    names
        .map(|name| folder.join(name))
        .find(is_free)
        .unwrap_or_default()
}

/// The habits of the security files nearest to a path.
pub fn style_near(config: &Config, module: ModuleId, file: &Path) -> (Style, Form) {
    let usable =
        |source: &&Source| source.bears_on_security && config.module_of(source.id).is_writable();
    let in_module = sources_of(config, module).filter(usable);
    let in_folder = in_module
        .clone()
        .filter(|source| source.path.parent() == file.parent());
    let mut nearest = in_folder
        .take(8)
        .chain(in_module.take(8))
        .chain(config.sources().filter(usable).take(8))
        .peekable();
    let form = nearest
        .peek()
        .filter(|_| config.module(module).layout != Layout::Standard)
        .map_or(Form::Wrapped, |it| it.form);
    (Style::of_texts(nearest.map(|source| source.text())), form)
}
