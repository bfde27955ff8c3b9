//! Resolves delete, rename and clone, which all follow the references to an item.

use rustc_hash::FxHashSet;
use std::collections::BTreeMap;

use super::goal::{NewProperty, Transfer};
use super::placement::leans_on_dependency;
use super::render::{PASSWORD_PROPERTIES, as_auto_export_writes};
use super::resolve::Resolver;
use super::{Content, Intent, NodeRef, Op, Result, Rewording, impossible};
use crate::hcm::{Name, NodePath, PRIMARY_TYPE, Property, is_secret};
use crate::model::{Facet, Item, Kind, Model, NodeKind, Word, names, prop};
use crate::text::capitalised;

struct Reference<'m> {
    kind: NodeKind,
    holder: &'m Item,
    property: &'static str,
    names: Vec<Name>,
    is_list: bool,
}

impl<'s> Resolver<'s> {
    fn views(&self) -> impl Iterator<Item = &'s Model> + use<'s> {
        let snapshot = self.placement.snapshot;
        [&*snapshot.all].into_iter().chain(
            snapshot
                .has_separate_production()
                .then(|| &**snapshot.production()),
        )
    }

    /// Where any of these names stands, be it in a list that a later module hides.
    fn references(&self, kind: Kind, names: &FxHashSet<&str>) -> Vec<Reference<'s>> {
        let (mut found, mut seen) = (Vec::new(), FxHashSet::default());
        for (holder_kind, holder, property) in
            self.views().flat_map(|model| model.reference_slots(kind))
        {
            let written = holder
                .node
                .definitions
                .iter()
                .filter_map(|definition| definition.property(property));
            let named = written
                .flat_map(|property| property.items())
                .filter(|value| names.contains(&*value.text));
            let named: Vec<_> = named.map(|value| value.text.clone()).collect();
            if !named.is_empty() && seen.insert((holder.path(), property)) {
                let is_list = !matches!(property, prop::USERROLE | prop::ROLE);
                found.push(Reference {
                    kind: holder_kind,
                    holder,
                    property,
                    names: named,
                    is_list,
                });
            }
        }
        found
    }

    /// The escaped form that authroles list beside a name, unless that is an item's own name.
    fn twin_of(&self, kind: Kind, name: &str) -> Option<Name> {
        let twin =
            names::escaped_twin(name).filter(|_| matches!(kind, Kind::User | Kind::Group))?;
        self.model()
            .item(kind, &twin)
            .is_none()
            .then(|| twin.into())
    }

    fn facets_pointing_into(&self, path: &NodePath) -> Vec<&'s Facet> {
        let facets = self
            .model()
            .domains
            .iter()
            .flat_map(|domain| &domain.rules)
            .flat_map(|rule| &rule.facets);
        facets
            .filter(|facet| {
                facet
                    .target
                    .as_ref()
                    .is_some_and(|target| target.is_within(path))
            })
            .collect()
    }

    /// An item that can go, or go by another name.
    fn movable(&self, handle: &NodeRef) -> Result<&'s Item> {
        let item = self.item(handle)?;
        let (base, index) = match item
            .node
            .name
            .strip_suffix(']')
            .and_then(|name| name.rsplit_once('['))
        {
            Some((base, index)) => (base, index.parse().unwrap_or(1u64)),
            None => (item.node.name.as_str(), 1),
        };
        let next = item.folder.child(&format!("{base}[{}]", index + 1));
        match self.placement.node(&next) {
            Some(_) => impossible(format!(
                "{} would change its index; rename or delete that sibling first",
                next.name()
            )),
            None => Ok(item),
        }
    }

    pub fn delete(&mut self, handle: &NodeRef) -> Result<()> {
        self.goal.deleted.insert(self.movable(handle)?.path());
        Ok(())
    }

    /// Takes the names of all deleted items out of everything that stays.
    pub fn remove_references(&mut self) {
        let deleted = self.goal.deleted.clone();
        for kind in Kind::ALL {
            let items = deleted.iter().filter_map(|path| {
                self.views()
                    .find_map(|model| model.item_around(path))
                    .filter(|(found, _)| *found == kind)
            });
            let twins: Vec<_> = items
                .clone()
                .filter_map(|(_, item)| self.twin_of(kind, &item.name))
                .collect();
            let names: FxHashSet<_> = items
                .map(|(_, item)| &item.name)
                .chain(&twins)
                .map(Name::as_str)
                .collect();
            for reference in if names.is_empty() {
                Vec::new()
            } else {
                self.references(kind, &names)
            } {
                self.remove_reference(reference);
            }
        }
        for facet in deleted
            .iter()
            .flat_map(|path| self.facets_pointing_into(path))
            .collect::<Vec<_>>()
        {
            if !self.goal.deletes(&facet.item.path()) {
                let holder = self.model().describe(&facet.item.path());
                self.notes
                    .push(format!("Stays behind: {holder} points to {}.", facet.value));
            }
        }
    }

    fn remove_reference(&mut self, reference: Reference<'_>) {
        let Reference {
            kind,
            holder,
            property,
            mut names,
            is_list,
        } = reference;
        let path = holder.path();
        let is_current = |model: &Model| {
            let value = model
                .config
                .node(&path)
                .and_then(|node| node.text(property));
            names.iter().any(|name| Some(name.as_str()) == value)
        };
        if self.goal.deletes(&path) || !(is_list || self.views().any(is_current)) {
            return;
        }
        let obstacle = match kind {
            NodeKind::Other => {
                Some("without its userrole the plugin would load for everyone".to_owned())
            }
            _ => (self.context.obstacle)(kind, holder, property),
        };
        let definitions = self.placement.definitions_of(&path, property);
        let gives_name =
            |definition: &&Property| names.iter().any(|name| definition.contains(name));
        let is_inherited = definitions
            .iter()
            .copied()
            .filter(gives_name)
            .any(|it| !self.placement.may_change(it.origin));
        let has_role_beneath = || {
            !is_current(self.placement.snapshot.production())
                && (holder.node.is_partial() || !definitions.iter().all(gives_name))
        };
        if let Some(obstacle) = obstacle {
            names.dedup();
            let holder = self.describe_if_seen(kind, &path);
            self.notes.push(format!(
                "Stays behind: {holder} still names {} ({obstacle}).",
                names.join(", ")
            ));
        } else if property == prop::ROLE && !has_role_beneath() {
            self.notes.push(format!(
                "{} goes too: it gives no other role.",
                capitalised(&self.model().describe(&path))
            ));
            self.goal.deleted.insert(path);
        } else if is_list {
            self.goal.amend(path, property, Op::Remove(names));
        } else {
            self.goal.amend(
                path,
                property,
                if is_inherited {
                    Op::Unset
                } else {
                    Op::Withdraw(names)
                },
            );
        }
    }

    fn describe_if_seen(&self, kind: NodeKind, path: &NodePath) -> String {
        match kind.owner().is_none_or(self.context.may_see) {
            true => self.model().describe(path),
            false => format!("a {}", kind.name()),
        }
    }

    /// A domain stays in its folder.
    fn sibling(&self, handle: &NodeRef, item: &Item, name: &str) -> NodeRef {
        match handle {
            NodeRef::Item(Kind::Domain, _)
                if item.folder != Kind::Domain.folder() && !name.starts_with('/') =>
            {
                handle.renamed(&format!("{}/{name}", item.folder))
            }
            _ => handle.renamed(name),
        }
    }

    fn transfer(
        &mut self,
        handle: &NodeRef,
        item: &Item,
        name: &str,
        provider: &str,
    ) -> Result<Transfer> {
        let (from, to) = (
            item.path(),
            self.free_path(&self.sibling(handle, item, name), provider)?,
        );
        if self
            .views()
            .filter_map(|model| model.config.node(&from))
            .any(|node| leans_on_dependency(node))
        {
            return impossible(format!(
                "{} is only partly known; load the module that creates it with --with",
                item.name
            ));
        }
        if let NodeKind::Item(kind) = handle.kind() {
            self.create_folders(kind, &to, self.placement.beside(&from)?)?;
        }
        Ok(Transfer {
            from,
            to,
            keeps_original: false,
            exceptions: BTreeMap::new(),
            declarations: Vec::new(),
            rewording: None,
        })
    }

    pub fn rename(&mut self, handle: &NodeRef, name: &Name) -> Result<()> {
        let item = self.movable(handle)?;
        let transfer = self.transfer(handle, item, name, item.provider())?;
        if let NodeKind::Item(kind) = handle.kind() {
            for reference in self.references(kind, &[item.name.as_str()].into_iter().collect()) {
                let op = Op::Replace {
                    old: item.name.clone(),
                    new: name.clone(),
                };
                self.goal
                    .amend(reference.holder.path(), reference.property, op);
            }
            self.rename_twin(kind, &item.name, name);
        }
        for facet in self.facets_pointing_into(&transfer.from) {
            let moved = facet
                .target
                .as_ref()
                .and_then(|target| target.moved(&transfer.from, &transfer.to));
            // A federated path is relative, and one that points into a domain is not worth the risk of a guess.
            if let Some(moved) = moved.filter(|_| facet.target == Some(NodePath::new(&facet.value)))
            {
                self.goal.amend(
                    facet.item.path(),
                    prop::VALUE,
                    Op::Replace {
                        old: facet.value.clone(),
                        new: Name::new(&*moved),
                    },
                );
            }
        }
        self.goal.transfer = Some(transfer);
        Ok(())
    }

    fn rename_twin(&mut self, kind: Kind, old: &str, new: &str) {
        let Some(old) = self.twin_of(kind, old) else {
            return;
        };
        let op = match names::escaped_twin(new) {
            Some(new) => Op::Replace {
                old: old.clone(),
                new: new.into(),
            },
            None => Op::Remove(vec![old.clone()]),
        };
        for Reference {
            holder, property, ..
        } in self.references(kind, &[old.as_str()].into_iter().collect())
        {
            self.later.push(Intent::amend(
                NodeRef::Node(holder.path()),
                property,
                op.clone(),
            ));
        }
    }

    pub fn clone_item(&mut self, handle: &NodeRef, name: &Name) -> Result<()> {
        self.copy_item(handle, name, None)?;
        if let NodeKind::Item(kind @ (Kind::User | Kind::Group)) = handle.kind() {
            self.copy_references(kind, self.item(handle)?, name);
        }
        if handle.kind() == NodeKind::Item(Kind::Group) && (self.context.may_see)(Kind::Domain) {
            self.notes
                .extend(hint_at_team(self.model(), handle.name(), name));
        }
        Ok(())
    }

    pub fn copy_item(
        &mut self,
        handle: &NodeRef,
        name: &Name,
        rewording: Option<&Rewording>,
    ) -> Result<()> {
        let item = self.item(handle)?;
        let provider = if item.is_external() {
            "internal"
        } else {
            item.provider()
        };
        let mut transfer = Transfer {
            keeps_original: true,
            rewording: rewording.cloned(),
            ..self.transfer(handle, item, name, provider)?
        };
        let kind = handle.kind();
        for property in item
            .node
            .definitions
            .iter()
            .flat_map(|definition| definition.properties.iter())
        {
            let name = property.name.as_str();
            let is_providers =
                item.is_external() && !kind.shapes().iter().any(|shape| shape.name == name);
            if is_secret(name)
                || is_providers
                || matches!(
                    name,
                    prop::SYSTEM | prop::PASSWORD_MODIFIED | prop::LAST_LOGIN
                )
            {
                transfer.exceptions.insert(property.name.clone(), None);
            }
        }
        if item.is_external() {
            transfer.exceptions.insert(
                PRIMARY_TYPE.into(),
                kind.primary_type().map(|ty| Content::text(&ty)),
            );
            transfer
                .exceptions
                .insert(prop::PROVIDER.into(), Some(Content::text(provider)));
        }
        if kind == NodeKind::Item(Kind::User) {
            self.notes.push("The clone has no password yet.".to_owned());
            let userroles = as_auto_export_writes(
                kind,
                NewProperty::plain(prop::USERROLES, Content::list([""; 0])),
            );
            transfer.declarations.extend(
                PASSWORD_PROPERTIES
                    .map(NewProperty::declared)
                    .into_iter()
                    .chain([userroles]),
            );
        }
        self.goal.transfer = Some(transfer);
        Ok(())
    }

    /// In a pass of its own, when it is known whether the clone ships.
    fn copy_references(&mut self, kind: Kind, item: &Item, name: &Name) {
        for reference in self.references(kind, &[&*item.name].into_iter().collect()) {
            let Reference {
                kind,
                holder,
                property,
                ..
            } = reference;
            if let Some(obstacle) = (self.context.obstacle)(kind, holder, property) {
                let holder = self.describe_if_seen(kind, &holder.path());
                self.notes
                    .push(format!("Not copied: its place in {holder} ({obstacle})."));
            } else {
                let op = Op::AddBeside {
                    original: item.name.clone(),
                    twin: name.clone(),
                };
                self.later
                    .push(Intent::amend(NodeRef::Node(holder.path()), property, op));
            }
        }
    }
}

/// A clone that drops its team's word is probably meant for a new team, and would get the old one's folders.
fn hint_at_team(model: &Model, original: &str, clone: &str) -> Option<String> {
    let word = model
        .team_named_in(original)
        .filter(|word| !Word::new(word, []).is_in(clone))?;
    let (before, after) = original.split_once(word.as_str())?;
    let new = clone
        .strip_prefix(before)
        .and_then(|rest| rest.strip_suffix(after))
        .filter(|new| !new.is_empty());
    Some(format!(
        "{clone} gets the folders of team {word}. For a team with folders of its own, use `team clone {word} {}`.",
        new.unwrap_or("NEW")
    ))
}
