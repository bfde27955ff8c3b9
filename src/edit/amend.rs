//! Patches for a change to one property.

use rustc_hash::FxHashSet;
use std::collections::BTreeMap;

use super::goal::NewProperty;
use super::placement::leans_on_dependency;
use super::writer::Writer;
use super::{Content, Op, Result, render};
use crate::hcm::{
    Category, ModuleId, Name, NodePath, Operation, Property, ValueType, key, listed_among,
    merge_all,
};
use crate::model::{Kind, NodeKind};
use crate::yaml::{Fragment, Patch};

/// One property of one node, with every definition of it.
pub struct Amendment<'w, 's> {
    writer: &'w mut Writer<'s>,
    path: &'w NodePath,
    name: &'w str,
    definitions: Vec<&'s Property>,
}

fn texts(names: &[Name]) -> Vec<Fragment> {
    render::items(ValueType::String, names)
}

impl<'w, 's> Amendment<'w, 's> {
    pub fn new(writer: &'w mut Writer<'s>, path: &'w NodePath, name: &'w str) -> Self {
        Self {
            definitions: writer.placement.definitions_of(path, name),
            writer,
            path,
            name,
        }
    }

    pub fn write(mut self, op: &Op) -> Result<()> {
        match op {
            Op::Add(values) => self.add(values),
            Op::AddBeside { original, twin } => self.add_beside(original, twin),
            Op::Remove(values) => self.rewrite(&values.iter().map(Name::as_str).collect(), None),
            Op::Replace { old, new } => {
                self.rewrite(&[old.as_str()].into_iter().collect(), Some(new))
            }
            Op::RemoveRepeats => self
                .ours()
                .into_iter()
                .filter(|it| it.is_list())
                .try_for_each(|definition| {
                    let written = self.writer.written(definition)?;
                    self.writer.patch(
                        written.source,
                        Patch::RemoveRepeats {
                            path: written.value(),
                        },
                    );
                    Ok(())
                }),
            Op::Set(content) => self.set(content),
            Op::Unset => self.unset(),
            Op::Withdraw(values) => self.withdraw(values),
            Op::DeclareConfig => self.declare_config(),
            Op::DeclareSystem => self.declare_system(),
        }
    }

    fn ours(&self) -> Vec<&'s Property> {
        self.definitions
            .iter()
            .copied()
            .filter(|definition| self.writer.is_writable(definition.origin))
            .collect()
    }

    fn target(&self, value: Option<&str>) -> Result<ModuleId> {
        self.writer
            .placement
            .for_property(self.path, self.name, value)
    }

    fn definition_in(&self, module: ModuleId) -> Option<&'s Property> {
        self.definitions
            .iter()
            .copied()
            .rfind(|definition| definition.origin.module() == module)
    }

    /// The property as a deployment with this module has it.
    fn seen_from(&self, module: ModuleId) -> Option<&'s Property> {
        self.writer
            .placement
            .view_of(module)
            .config
            .node(self.path)?
            .property(self.name)
    }

    /// The property as a module finds it, short of its own last definition.
    fn found_by(&self, module: ModuleId) -> Option<Property> {
        let placement = self.writer.placement;
        let own = self.definition_in(module).map(|own| own.origin);
        let earlier = self
            .definitions
            .iter()
            .copied()
            .filter(|it| it.origin.module() <= module && Some(it.origin) != own);
        merge_all(earlier.filter(|it| {
            placement.module(it.origin.module()).ships || !placement.module(module).ships
        }))
    }

    /// The definitions in later modules that decide the value, in production and with all modules.
    fn hiding(&self, module: ModuleId) -> Vec<&'s Property> {
        let ships = |definition: &&Property| {
            self.writer
                .placement
                .module(definition.origin.module())
                .ships
        };
        let later = self
            .ours()
            .into_iter()
            .filter(|it| it.origin.module() > module && it.operation != Operation::Add);
        let in_production = later
            .clone()
            .rfind(ships)
            .filter(|_| self.writer.placement.module(module).ships);
        let mut hiding: Vec<_> = in_production
            .into_iter()
            .chain(later.into_iter().next_back())
            .collect();
        hiding.dedup_by_key(|definition| definition.origin);
        hiding
    }

    fn introduce(&mut self, module: ModuleId, operation: Operation, content: Option<Content>) {
        let mut property = NewProperty {
            operation,
            content,
            ..NewProperty::plain(self.name, Content::text(""))
        };
        let placement = self.writer.placement;
        // Of a partly known node, the dependency has the say on categories.
        let known = placement
            .snapshot
            .all
            .kind_at(self.path)
            .filter(|(_, node)| !node.is_partial());
        if self.found_by(module).is_none() && property.content.is_some() {
            property = render::as_auto_export_writes(
                known.map_or(NodeKind::Other, |(kind, _)| kind),
                property,
            );
        }
        self.writer
            .add_entry(module, self.path, render::property(&property));
    }

    /// Gives a definition this value, keeping what else it says where that can stand.
    fn assign(&mut self, definition: &Property, content: &Content) -> Result<()> {
        let written = self.writer.written(definition)?;
        let same_shape = definition.values().map(|old| {
            (old.ty, old.is_list, old.is_indirect) == (content.ty, content.is_list, false)
        });
        if matches!(definition.operation, Operation::Delete | Operation::Add)
            || same_shape == Some(false)
        {
            let property = NewProperty {
                operation: Operation::Override,
                content: Some(content.clone()),
                ..NewProperty::copy_of(definition)
            };
            self.writer
                .set(written.source, written.path, render::property(&property).1);
            return Ok(());
        }
        let old: Vec<_> = definition
            .items()
            .iter()
            .map(|value| value.text.clone())
            .collect();
        if let Some(front) = content
            .items
            .strip_suffix(&old[..])
            .filter(|_| definition.is_list())
        {
            if !front.is_empty() {
                self.writer.patch(
                    written.source,
                    Patch::Prepend {
                        path: written.value(),
                        items: texts(front),
                    },
                );
            }
            return Ok(());
        }
        if same_shape.is_none() && content.ty != ValueType::String {
            self.writer.set(
                written.source,
                written.detail(key::TYPE),
                Fragment::text(content.ty.name()),
            );
        }
        if old != content.items || same_shape.is_none() {
            self.writer
                .set(written.source, written.value(), render::value(content));
        }
        Ok(())
    }

    fn add(&mut self, values: &[Name]) -> Result<()> {
        let listed = |model: &'s crate::model::Model| {
            let list = model
                .config
                .node(self.path)
                .map(|node| node.values(self.name))
                .unwrap_or_default();
            listed_among(values.iter().map(Name::as_str), list)
        };
        let snapshot = self.writer.placement.snapshot;
        let (with_all, in_production) = (listed(&snapshot.all), listed(snapshot.production()));
        let (mut by_module, mut seen) = (BTreeMap::<_, Vec<_>>::new(), FxHashSet::default());
        for value in values.iter().filter(|value| seen.insert(*value)) {
            let module = self.target(Some(value))?;
            let ships = self.writer.placement.module(module).ships;
            if !(if ships { &in_production } else { &with_all }).contains(value.as_str()) {
                by_module.entry(module).or_default().push(value.clone());
            }
            for hiding in self
                .hiding(module)
                .into_iter()
                .filter(|hiding| !hiding.contains(value))
            {
                let hides_in_production =
                    self.writer.placement.module(hiding.origin.module()).ships;
                if !(if hides_in_production && ships {
                    &in_production
                } else {
                    &with_all
                })
                .contains(value.as_str())
                {
                    by_module
                        .entry(hiding.origin.module())
                        .or_default()
                        .push(value.clone());
                }
            }
        }
        by_module
            .into_iter()
            .try_for_each(|(module, values)| self.append_in(module, &values))
    }

    fn append_in(&mut self, module: ModuleId, values: &[Name]) -> Result<()> {
        match self.definition_in(module) {
            Some(definition) if !definition.has_values() => {
                self.assign(definition, &Content::list(values))?
            }
            Some(definition) => {
                let written = self.writer.written(definition)?;
                self.writer.patch(
                    written.source,
                    Patch::Append {
                        path: written.value(),
                        items: texts(values),
                    },
                );
            }
            // brXM warns of an `add` where the node begins.
            None if self.creates_node(module) => {
                self.introduce(module, Operation::Replace, Some(Content::list(values)))
            }
            None => self.introduce(module, Operation::Add, Some(Content::list(values))),
        }
        Ok(())
    }

    fn creates_node(&self, module: ModuleId) -> bool {
        let node = self
            .writer
            .placement
            .node(self.path)
            .filter(|node| !leans_on_dependency(node));
        node.and_then(|node| node.origin())
            .is_some_and(|origin| origin.module() == module)
    }

    /// Whether the server's values would be wiped without this definition, for becoming config.
    fn guards_the_server(&self, definition: &Property) -> bool {
        let module = definition.origin.module();
        definition.is_system()
            && self.writer.placement.module(module).ships
            && !self
                .found_by(module)
                .is_some_and(|earlier| earlier.is_system())
    }

    /// Whether a list that has lost its last value says nothing any more.
    fn is_needless_when_empty(&self, definition: &Property) -> bool {
        let kind = self
            .writer
            .placement
            .snapshot
            .all
            .kind_at(self.path)
            .map(|(kind, _)| kind);
        let is_only_implication = matches!(kind, Some(NodeKind::Item(Kind::Userrole | Kind::Role)))
            && definition.category.is_none()
            && self.definitions.len() == 1
            && self.creates_node(definition.origin.module());
        is_only_implication
            || (definition.operation == Operation::Add && !self.guards_the_server(definition))
    }

    fn withdraw(&mut self, values: &[Name]) -> Result<()> {
        for definition in self
            .ours()
            .into_iter()
            .filter(|it| values.iter().any(|value| it.contains(value)))
        {
            if self.guards_the_server(definition)
                && self.found_by(definition.origin.module()).is_none()
            {
                let written = self.writer.written(definition)?;
                self.writer.set(
                    written.source,
                    written.path,
                    render::property(&NewProperty::declared(self.name)).1,
                );
            } else {
                self.writer.remove(definition.origin)?;
            }
        }
        Ok(())
    }

    fn add_beside(&mut self, original: &Name, twin: &Name) -> Result<()> {
        let (placement, target) = (self.writer.placement, self.target(None)?);
        let inherited = |value: &crate::hcm::Value| {
            value.text == *original && !self.writer.is_writable(value.origin)
        };
        let from_platform = self
            .seen_from(target)
            .is_some_and(|property| property.items().iter().any(inherited));
        let listing = self
            .ours()
            .into_iter()
            .filter(|it| it.contains(original) && !it.contains(twin));
        let mut modules: Vec<_> = listing.map(|it| it.origin.module()).collect();
        match placement.development_home_of(self.name, twin) {
            // A twin that does not ship stays out of the lists that do.
            Some(home)
                if from_platform
                    || modules.iter().any(|module| placement.module(*module).ships) =>
            {
                modules.retain(|module| !placement.module(*module).ships);
                modules.extend(placement.for_development_name(self.path, self.name, home));
            }
            _ => modules.extend(from_platform.then_some(target)),
        }
        modules.sort();
        modules.dedup();
        modules
            .into_iter()
            .try_for_each(|module| self.append_in(module, std::slice::from_ref(twin)))
    }

    /// Takes values out of every definition, or puts another in their place.
    fn rewrite(&mut self, unwanted: &FxHashSet<&str>, replacement: Option<&Name>) -> Result<()> {
        let is_unwanted = |value: &crate::hcm::Value| unwanted.contains(value.text.as_str());
        let snapshot = self.writer.placement.snapshot;
        let merged =
            [snapshot.production(), &snapshot.all].map(|model| model.config.node(self.path));
        let mut current = merged
            .into_iter()
            .flatten()
            .flat_map(|node| node.values(self.name));
        let inherited =
            current.any(|value| is_unwanted(value) && !self.writer.is_writable(value.origin));
        let overriding = inherited.then(|| self.target(None)).transpose()?;
        let overriding_definition = overriding.and_then(|module| self.definition_in(module));
        for definition in self
            .ours()
            .into_iter()
            .filter(|definition| definition.items().iter().any(is_unwanted))
        {
            let written = self.writer.written(definition)?;
            let emptied = self.is_needless_when_empty(definition)
                && definition.items().iter().all(is_unwanted)
                && overriding_definition.is_none_or(|own| own.origin != definition.origin);
            match replacement.filter(|new| !definition.contains(new)) {
                Some(new) if !definition.is_list() => {
                    self.writer
                        .set(written.source, written.value(), Fragment::text(new))
                }
                Some(new) => unwanted.iter().for_each(|old| {
                    let patch = Patch::ReplaceItem {
                        path: written.value(),
                        old: (*old).to_owned(),
                        new: new.to_string(),
                    };
                    self.writer.patch(written.source, patch);
                }),
                None if emptied => self.writer.remove(definition.origin)?,
                None => {
                    let items = unwanted.iter().map(|value| (*value).to_owned()).collect();
                    self.writer.patch(
                        written.source,
                        Patch::RemoveItems {
                            path: written.value(),
                            items,
                        },
                    );
                }
            }
        }
        let Some((module, found)) =
            overriding.and_then(|module| Some((module, self.found_by(module)?)))
        else {
            return Ok(());
        };
        let rewritten = found.items().iter().filter_map(|it| {
            if is_unwanted(it) {
                replacement
            } else {
                Some(&it.text)
            }
        });
        let content = Content {
            is_list: found.is_list(),
            ..Content::list(rewritten)
        };
        match overriding_definition {
            Some(own) if own.operation == Operation::Add => {
                let written = self.writer.written(own)?;
                self.writer.set(
                    written.source,
                    written.detail(key::OPERATION),
                    Fragment::text("override"),
                );
                if !content.items.is_empty() {
                    self.writer.patch(
                        written.source,
                        Patch::Prepend {
                            path: written.value(),
                            items: texts(&content.items),
                        },
                    );
                }
            }
            Some(_) => {}
            None => self.introduce(module, Operation::Override, Some(content)),
        }
        Ok(())
    }

    fn set(&mut self, content: &Content) -> Result<()> {
        let module = self.target(
            content
                .items
                .first()
                .filter(|_| !content.is_list)
                .map(Name::as_str),
        )?;
        let current = self
            .seen_from(module)
            .map(NewProperty::copy_of)
            .and_then(|current| current.content);
        match self.definition_in(module) {
            _ if current.as_ref() == Some(content) => {}
            Some(definition) => self.assign(definition, content)?,
            None => {
                let reshaped = current
                    .is_some_and(|old| (old.ty, old.is_list) != (content.ty, content.is_list));
                let operation = if reshaped {
                    Operation::Override
                } else {
                    Operation::Replace
                };
                self.introduce(module, operation, Some(content.clone()));
            }
        }
        self.hiding(module)
            .into_iter()
            .try_for_each(|hiding| self.assign(hiding, content))
    }

    fn unset(&mut self) -> Result<()> {
        let module = self.target(None)?;
        let inherited = self
            .definitions
            .iter()
            .any(|it| !self.writer.is_writable(it.origin) && it.has_values());
        let deleting = self.definition_in(module).filter(|_| inherited);
        for definition in self
            .ours()
            .into_iter()
            .filter(|definition| definition.operation != Operation::Delete)
        {
            if deleting.is_some_and(|deleting| deleting.origin == definition.origin) {
                let written = self.writer.written(definition)?;
                self.writer.set(
                    written.source,
                    written.path,
                    Fragment::entry(key::OPERATION, Fragment::text("delete")),
                );
            } else {
                self.writer.remove(definition.origin)?;
            }
        }
        if inherited && deleting.is_none() {
            self.introduce(module, Operation::Delete, None);
        }
        Ok(())
    }

    fn declare_system(&mut self) -> Result<()> {
        let system = |property| NewProperty {
            category: Some(Category::System),
            adds_new_values: true,
            ..property
        };
        let empty = || system(NewProperty::plain(self.name, Content::list([""; 0])));
        let ships = |definition: &&Property| {
            self.writer
                .placement
                .module(definition.origin.module())
                .ships
        };
        let Some(definition) = self.ours().into_iter().rfind(ships) else {
            let module = self.target(None)?;
            self.writer
                .add_entry(module, self.path, render::property(&empty()));
            return Ok(());
        };
        let written = self.writer.written(definition)?;
        if !definition.has_values() {
            self.writer
                .set(written.source, written.path, render::property(&empty()).1);
        } else if written.is_described {
            self.writer.set(
                written.source,
                written.detail(key::ADD_NEW),
                Fragment::Literal("true".into()),
            );
            self.writer.set(
                written.source,
                written.detail(key::CATEGORY),
                Fragment::text("system"),
            );
        } else {
            self.writer.set(
                written.source,
                written.path,
                render::property(&system(NewProperty::copy_of(definition))).1,
            );
        }
        Ok(())
    }

    /// `config` makes brXM forget what came before, so the definition must then hold the whole value.
    fn declare_config(&mut self) -> Result<()> {
        let module = self.target(None)?;
        let Some(whole) = self.seen_from(module).map(NewProperty::copy_of) else {
            return Ok(());
        };
        let config = NewProperty {
            category: Some(Category::Config),
            adds_new_values: false,
            operation: Operation::Replace,
            ..whole
        };
        let Some(definition) = self.definition_in(module) else {
            self.writer
                .add_entry(module, self.path, render::property(&config));
            return Ok(());
        };
        let written = self.writer.written(definition)?;
        if !written.is_described
            || !definition.has_values()
            || definition.operation == Operation::Add
        {
            self.writer
                .set(written.source, written.path, render::property(&config).1);
        } else {
            self.writer.set(
                written.source,
                written.detail(key::CATEGORY),
                Fragment::text("config"),
            );
            let (path, keep) = (written.detail(key::ADD_NEW), written.path.len());
            self.writer
                .patch(written.source, Patch::Remove { path, keep });
        }
        Ok(())
    }
}
