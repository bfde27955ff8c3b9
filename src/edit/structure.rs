//! Patches that create, delete, move and copy whole nodes.

use std::path::PathBuf;
use std::sync::Arc;

use itertools::Itertools;

use super::goal::{Creation, NewProperty, Transfer, is_never_copied};
use super::placement::leans_on_dependency;
use super::writer::Writer;
use super::{Result, files, impossible, render};
use crate::hcm::{
    Category, ModuleId, Node, NodeDefinition, NodePath, Operation, Property, Source, ValueType, key,
};
use crate::yaml::{Fragment, Patch};

/// A key at which definitions enter a subtree: a root inside it, or the subtree's own node nested in another.
pub struct Entrance<'s> {
    pub definition: &'s NodeDefinition,
    path: NodePath,
}

fn deletion() -> (String, Fragment) {
    (key::DELETE.to_owned(), Fragment::Literal("true".into()))
}

impl<'s> Writer<'s> {
    pub fn create(&mut self, path: &NodePath, creation: &Creation) {
        for property in &creation.properties {
            self.add_entry(creation.module, path, render::property(property));
        }
    }

    pub fn entrances(&self, path: &NodePath) -> Vec<Entrance<'s>> {
        let (snapshot, mut within) = (self.placement.snapshot, Vec::new());
        for model in [&snapshot.all, snapshot.production()] {
            model
                .config
                .node(path)
                .into_iter()
                .for_each(|node| node.definitions_within(&mut within));
        }
        let sources = within
            .iter()
            .map(|definition| definition.origin.source)
            .sorted()
            .dedup()
            .collect::<Vec<_>>();
        let definitions = sources
            .into_iter()
            .flat_map(|source| &self.placement.config().source(source).definitions);
        let keys = definitions.flat_map(|definition| definition.entrances(path));
        keys.map(|(path, definition)| Entrance { definition, path })
            .collect()
    }

    /// Whether anything but the project's own files has a say in the node.
    fn is_inherited(&self, path: &NodePath, entrances: &[Entrance<'_>]) -> bool {
        let views = [
            &self.placement.snapshot.all,
            self.placement.snapshot.production(),
        ];
        views
            .into_iter()
            .filter_map(|model| model.config.node(path))
            .any(|node| leans_on_dependency(node))
            || entrances
                .iter()
                .any(|entrance| !self.is_writable(entrance.definition.origin))
    }

    /// Points the siblings that are ordered before a node to its new name, or frees them.
    fn mend_order(
        &mut self,
        path: &NodePath,
        new_name: Option<&str>,
        going: &dyn Fn(&NodePath) -> bool,
    ) -> Result<()> {
        let Some((parent_path, parent)) = path
            .parent()
            .and_then(|it| Some((it.clone(), self.placement.node(&it)?)))
        else {
            return Ok(());
        };
        for sibling in parent
            .ordered_children()
            .filter(|sibling| !going(&parent_path.child(&sibling.name)))
        {
            for (before, origin) in sibling
                .definitions
                .iter()
                .filter_map(|it| it.order_before.as_deref())
            {
                match new_name {
                    _ if before != path.name() || !self.is_writable(*origin) => {}
                    Some(name) => {
                        let key_path = self.key_path(*origin)?;
                        self.set(origin.source, key_path, Fragment::text(name));
                    }
                    None => self.remove(*origin)?,
                }
            }
        }
        Ok(())
    }

    pub fn delete(&mut self, path: &NodePath, going: &dyn Fn(&NodePath) -> bool) -> Result<()> {
        self.mend_order(path, None, going)?;
        self.remove_definitions(path)
    }

    fn remove_definitions(&mut self, path: &NodePath) -> Result<()> {
        self.deletes_nodes = true;
        let entrances = self.entrances(path);
        let mut needs_directive = self
            .is_inherited(path, &entrances)
            .then(|| self.placement.beside(path))
            .transpose()?;
        let only_there = needs_directive.filter(|module| !self.placement.module(*module).ships);
        for Entrance {
            definition,
            path: at,
        } in entrances
        {
            let origin = definition.origin;
            if needs_directive
                .take_if(|module| *module == origin.module() && at == *path)
                .is_some()
            {
                let key_path = self.key_path(origin)?;
                self.set(origin.source, key_path, Fragment::Map(vec![deletion()]));
            } else if self.is_writable(origin)
                && only_there.is_none_or(|module| origin.module() >= module)
            {
                self.remove(origin)?;
            }
        }
        needs_directive
            .into_iter()
            .for_each(|module| self.add_entry(module, path, deletion()));
        Ok(())
    }

    pub fn transfer(&mut self, transfer: &Transfer) -> Result<()> {
        let Transfer { from, to, .. } = transfer;
        if transfer.keeps_original {
            return self.copy(transfer);
        }
        let same_folder = from.parent() == to.parent();
        self.mend_order(from, same_folder.then(|| to.name()), &|_| false)?;
        let entrances = self.entrances(from);
        if self.is_inherited(from, &entrances)
            || (!same_folder && entrances.iter().any(|it| !it.definition.is_root))
        {
            self.copy(transfer)?;
            return self.remove_definitions(from);
        }
        let shared = from
            .segments()
            .zip(to.segments())
            .take_while(|(a, b)| a == b)
            .count();
        for entrance in entrances {
            let (definition, patch) = (entrance.definition, self.moved_key(&entrance, transfer)?);
            self.patch(definition.origin.source, patch);
            let (config, source) = (
                self.placement.config(),
                self.placement.config().source(definition.origin.source),
            );
            let is_namesake = source
                .path
                .file_stem()
                .is_some_and(|stem| *stem == *files::stem(from.name()));
            if is_namesake
                && !source.must_stay
                && source
                    .definitions
                    .iter()
                    .all(|it| it.root().is_within(from))
            {
                let mut folder = source.path.parent().unwrap_or(&source.path).to_owned();
                // Folders that mirror the levels of `dirlevels` follow the node.
                let [old, new] = [from, to].map(|path| -> PathBuf {
                    path.segments()
                        .take(path.depth() - 1)
                        .skip(shared)
                        .map(files::stem)
                        .collect()
                });
                if old.iter().next().is_some() && folder.ends_with(&old) {
                    old.iter().for_each(|_| _ = folder.pop());
                    folder.extend(&new);
                }
                self.file_renames.insert(
                    source.id,
                    files::free_name(config, &folder, to.name(), [].iter()),
                );
            }
        }
        Ok(())
    }

    fn moved_key(
        &mut self,
        entrance: &Entrance<'_>,
        Transfer { from, to, .. }: &Transfer,
    ) -> Result<Patch> {
        let (key_path, path) = (self.key_path(entrance.definition.origin)?, &entrance.path);
        let shared = from
            .segments()
            .zip(to.segments())
            .take_while(|(a, b)| a == b)
            .count();
        // The key may be written from a site's placeholder or an export's root, so only its tail changes.
        let written = NodePath::new(key_path.last().map_or("", String::as_str));
        let moved = path.moved(from, to).unwrap_or_else(|| to.clone());
        let key = match written.depth().checked_sub(path.depth() - shared) {
            Some(kept) => written
                .segments()
                .take(kept)
                .chain(moved.segments().skip(shared))
                .collect::<Vec<_>>(),
            None => vec![moved.name()],
        };
        Ok(Patch::RenameKey {
            path: key_path,
            key: format!("/{}", key.join("/")),
        })
    }

    /// The text of a source as it would be after the rename.
    pub fn text_with_moved_keys(&mut self, source: &Source, transfer: &Transfer) -> Result<String> {
        let own = self
            .entrances(&transfer.from)
            .into_iter()
            .filter(|it| it.definition.origin.source == source.id);
        let patches = own
            .map(|entrance| self.moved_key(&entrance, transfer))
            .collect::<Result<_>>()?;
        self.patched(source, patches)
    }

    /// Writes the node as it ships in one piece, and repeats what each module that does not ship does to it.
    pub fn copy(&mut self, transfer: &Transfer) -> Result<()> {
        let module = self.placement.beside(&transfer.from)?;
        let snapshot = self.placement.snapshot;
        let view = self.placement.view_of(module).config.node(&transfer.from);
        let base = view.or(self.placement.node(&transfer.from));
        let mut nodes: Vec<(NodePath, &Arc<Node>)> = Vec::new();
        base.into_iter().for_each(|base| {
            base.walk(&transfer.from, &mut |path, node| {
                nodes.push((path.clone(), node))
            })
        });
        for (path, node) in &nodes {
            let live = node
                .properties
                .iter()
                .filter(|property| property.operation != Operation::Delete);
            if let Some((residual, twin)) = node
                .residual_category()
                .zip(path.moved(&transfer.from, &transfer.to))
            {
                self.add_entry(
                    module,
                    &twin,
                    (key::RESIDUAL.to_owned(), render::category(residual)),
                );
            }
            self.copy_properties(transfer, module, path, live, true)?;
            if *path == transfer.from {
                self.declare_the_rest(transfer, module, node);
            }
            let removal = path.parent().and_then(|parent| {
                snapshot
                    .config()
                    .node(&parent)?
                    .child_removed_at(path.name())
            });
            if let Some((removal, twin)) = removal.zip(path.moved(&transfer.from, &transfer.to)) {
                self.add_entry(removal.module(), &twin, deletion());
            }
        }
        if view.is_none() || !self.placement.module(module).ships {
            return Ok(());
        }
        nodes.clear();
        let whole = snapshot.config().node(&transfer.from);
        whole.into_iter().for_each(|whole| {
            whole.walk(&transfer.from, &mut |path, node| {
                nodes.push((path.clone(), node))
            })
        });
        nodes
            .iter()
            .try_for_each(|(path, node)| self.copy_development(transfer, path, node))
    }

    fn declare_the_rest(&mut self, transfer: &Transfer, module: ModuleId, original: &Node) {
        for declaration in &transfer.declarations {
            let is_live = original
                .property(&declaration.name)
                .is_some_and(|it| it.operation != Operation::Delete);
            if !is_live || transfer.exceptions.get(&declaration.name) == Some(&None) {
                self.add_entry(module, &transfer.to, render::property(declaration));
            }
        }
    }

    fn copy_development(
        &mut self,
        transfer: &Transfer,
        path: &NodePath,
        node: &Node,
    ) -> Result<()> {
        let placement = self.placement;
        let ships =
            |definition: &NodeDefinition| placement.module(definition.origin.module()).ships;
        for (index, definition) in node.definitions.iter().enumerate() {
            if ships(definition) || !self.is_writable(definition.origin) {
                continue;
            }
            for property in definition.properties.iter() {
                let defines =
                    |other: &&Arc<NodeDefinition>| other.property(property.name).is_some();
                let is_last = node.definitions[index + 1..]
                    .iter()
                    .filter(defines)
                    .all(|later| ships(later));
                // The copy has what ships in one piece, so nothing of that can follow there.
                let is_interleaved = node
                    .definitions
                    .iter()
                    .filter(defines)
                    .skip_while(|it| ships(it))
                    .any(|it| ships(it));
                let merged = node
                    .property(property.name)
                    .filter(|it| is_last && is_interleaved && it.has_values());
                let module = definition.origin.module();
                self.copy_properties(
                    transfer,
                    module,
                    path,
                    [merged.unwrap_or(property)].into_iter(),
                    merged.is_some(),
                )?;
            }
        }
        Ok(())
    }

    fn copy_properties<'p>(
        &mut self,
        transfer: &Transfer,
        module: ModuleId,
        path: &NodePath,
        properties: impl Iterator<Item = &'p Property>,
        is_merged: bool,
    ) -> Result<()> {
        let Some(twin) = path.moved(&transfer.from, &transfer.to) else {
            return Ok(());
        };
        let config = self.placement.config();
        for property in properties.filter(|property| !is_never_copied(config, property)) {
            let mut copy = NewProperty::copy_of(property);
            match transfer
                .exceptions
                .get(property.name)
                .filter(|_| *path == transfer.from)
            {
                Some(Some(content)) if is_merged => copy.content = Some(content.clone()),
                Some(_) => continue,
                None if property
                    .values()
                    .is_some_and(|it| it.is_indirect || it.ty == ValueType::Binary) =>
                {
                    let place = self.placement.config().locate(property.origin);
                    return impossible(format!(
                        "{place}: a resource or binary value cannot be copied; do this by hand"
                    ));
                }
                None => {}
            }
            if is_merged {
                copy.operation = Operation::Replace;
                copy.category = copy
                    .category
                    .filter(|category| *category != Category::Config);
                if let Some(declared) = transfer.declarations.iter().find(|it| it.name == copy.name)
                {
                    copy = NewProperty {
                        content: copy.content.or(declared.content.clone()),
                        ..declared.clone()
                    };
                }
            }
            self.add_entry(module, &twin, render::property(&copy));
        }
        Ok(())
    }
}
