//! Resolves delete, rename and clone, which all follow the references to an item.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::FxHashSet;

use super::goal::Transfer;
use super::resolve::Resolver;
use super::{Content, Handle, Op, Result, impossible};
use crate::hcm::{Name, NodePath, PRIMARY_TYPE, is_secret};
use crate::security::{Facet, Item, Kind, Model, NodeKind, prop};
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
        [&*snapshot.all].into_iter().chain(snapshot.has_separate_production().then(|| &**snapshot.production()))
    }

    /// Where any of these names stands, be it in a list that a later module hides.
    fn references(&self, kind: Kind, names: &FxHashSet<&str>) -> Vec<Reference<'s>> {
        let (mut found, mut seen) = (Vec::new(), BTreeSet::new());
        for (holder_kind, holder, property) in self.views().flat_map(|model| model.reference_slots(kind)) {
            let written = holder.node.definitions.iter().filter_map(|definition| definition.property(property));
            let named = written.flat_map(|property| property.items()).filter(|value| names.contains(&*value.text));
            let named: Vec<_> = named.map(|value| value.text.clone()).collect();
            if !named.is_empty() && seen.insert((holder.path(), property)) {
                let is_list = !matches!(property, prop::USERROLE | prop::ROLE);
                found.push(Reference { kind: holder_kind, holder, property, names: named, is_list });
            }
        }
        found
    }

    fn facets_pointing_into(&self, path: &NodePath) -> Vec<&'s Facet> {
        let facets = self.model().domains.iter().flat_map(|domain| &domain.rules).flat_map(|rule| &rule.facets);
        facets.filter(|facet| facet.target.as_ref().is_some_and(|target| target.is_within(path))).collect()
    }

    /// An item that can go, or go by another name.
    fn movable(&self, handle: &Handle) -> Result<&'s Item> {
        let item = self.item(handle)?;
        let (base, index) = match item.node.name.strip_suffix(']').and_then(|name| name.rsplit_once('[')) {
            Some((base, index)) => (base, index.parse().unwrap_or(1u64)),
            None => (item.node.name.as_str(), 1),
        };
        let next = item.folder.child(&format!("{base}[{}]", index + 1));
        match self.placement.node(&next) {
            Some(_) => {
                impossible(format!("{} would change its index; rename or delete that sibling first", next.name()))
            }
            None => Ok(item),
        }
    }

    pub fn delete(&mut self, handle: &Handle) -> Result<()> {
        self.goal.deleted.insert(self.movable(handle)?.path());
        Ok(())
    }

    /// Takes the names of all deleted items out of everything that stays.
    pub fn remove_references(&mut self) {
        let deleted = self.goal.deleted.clone();
        for kind in Kind::ALL {
            let items = deleted.iter().filter_map(|path| {
                self.views().find_map(|model| model.item_around(path)).filter(|(found, _)| *found == kind)
            });
            let names: FxHashSet<_> = items.map(|(_, item)| item.name.as_str()).collect();
            for reference in if names.is_empty() { Vec::new() } else { self.references(kind, &names) } {
                self.remove_reference(reference);
            }
        }
        for facet in deleted.iter().flat_map(|path| self.facets_pointing_into(path)).collect::<Vec<_>>() {
            if !self.goal.deletes(&facet.item.path()) {
                let holder = self.model().describe(&facet.item.path());
                self.notes.push(format!("Stays behind: {holder} points to {}.", facet.value));
            }
        }
    }

    fn remove_reference(&mut self, reference: Reference<'_>) {
        let Reference { kind, holder, property, mut names, is_list } = reference;
        let path = holder.path();
        let is_current =
            |model: &Model| model.config.node(&path).and_then(|node| node.text(property)) == Some(&names[0]);
        if self.goal.deletes(&path) || !(is_list || self.views().any(is_current)) {
            return;
        }
        let obstacle = match kind {
            NodeKind::Other => Some("without its userrole the plugin would load for everyone".to_owned()),
            _ => (self.context.obstacle)(kind, holder, property),
        };
        if let Some(obstacle) = obstacle {
            names.dedup();
            let visible = kind.owner().is_none_or(self.context.may_see);
            let holder = if visible { self.model().describe(&path) } else { format!("a {}", kind.name()) };
            self.notes.push(format!("Stays behind: {holder} still names {} ({obstacle}).", names.join(", ")));
        } else if property == prop::ROLE {
            self.notes
                .push(format!("{} goes too: it gives no other role.", capitalised(&self.model().describe(&path))));
            self.goal.deleted.insert(path);
        } else {
            self.goal.amend(path, property, if is_list { Op::Remove(names) } else { Op::Unset });
        }
    }

    /// A domain stays in its folder.
    fn sibling(&self, handle: &Handle, item: &Item, name: &str) -> Handle {
        match handle {
            Handle::Item(Kind::Domain, _) if item.folder != Kind::Domain.folder() && !name.starts_with('/') => {
                handle.renamed(&format!("{}/{name}", item.folder))
            }
            _ => handle.renamed(name),
        }
    }

    fn transfer(&mut self, handle: &Handle, item: &Item, name: &str, provider: &str) -> Result<Transfer> {
        let (from, to) = (item.path(), self.free_path(&self.sibling(handle, item, name), provider)?);
        if item.node.is_partial() {
            return impossible(format!(
                "{} is only partly known; load the module that creates it with --with",
                item.name
            ));
        }
        if let NodeKind::Item(kind) = handle.kind() {
            self.create_folders(kind, &to, self.placement.beside(&from)?)?;
        }
        Ok(Transfer { from, to, keeps_original: false, exceptions: BTreeMap::new() })
    }

    pub fn rename(&mut self, handle: &Handle, name: &Name) -> Result<()> {
        let item = self.movable(handle)?;
        let transfer = self.transfer(handle, item, name, item.provider())?;
        if let NodeKind::Item(kind) = handle.kind() {
            for reference in self.references(kind, &[item.name.as_str()].into_iter().collect()) {
                let op = Op::Replace { old: item.name.clone(), new: name.clone() };
                self.goal.amend(reference.holder.path(), reference.property, op);
            }
        }
        for facet in self.facets_pointing_into(&transfer.from) {
            let moved = facet.target.as_ref().and_then(|target| target.moved(&transfer.from, &transfer.to));
            // A federated path is relative, and one that points into a domain is not worth the risk of a guess.
            if let Some(moved) = moved.filter(|_| facet.target == Some(NodePath::new(&facet.value))) {
                self.goal.amend(
                    facet.item.path(),
                    prop::VALUE,
                    Op::Replace { old: facet.value.clone(), new: Name::new(&*moved) },
                );
            }
        }
        self.goal.transfer = Some(transfer);
        Ok(())
    }

    pub fn clone_item(&mut self, handle: &Handle, name: &Name) -> Result<()> {
        let item = self.item(handle)?;
        let provider = if item.is_external() { "internal" } else { item.provider() };
        let mut transfer = Transfer { keeps_original: true, ..self.transfer(handle, item, name, provider)? };
        let kind = handle.kind();
        for property in item.node.definitions.iter().flat_map(|definition| definition.properties.iter()) {
            let name = property.name.as_str();
            let is_providers = item.is_external() && !kind.shapes().iter().any(|shape| shape.name == name);
            if is_secret(name)
                || is_providers
                || matches!(name, prop::SYSTEM | prop::PASSWORD_MODIFIED | prop::LAST_LOGIN)
            {
                transfer.exceptions.insert(property.name.clone(), None);
            }
        }
        if item.is_external() {
            transfer.exceptions.insert(PRIMARY_TYPE.into(), kind.primary_type().map(|ty| Content::text(&ty)));
            transfer.exceptions.insert(prop::PROVIDER.into(), Some(Content::text(provider)));
        }
        if kind == NodeKind::Item(Kind::User) {
            self.notes.push("The clone has no password yet.".to_owned());
        }
        if let NodeKind::Item(kind @ (Kind::User | Kind::Group)) = kind {
            self.copy_references(kind, item, name);
        }
        self.goal.transfer = Some(transfer);
        Ok(())
    }

    fn copy_references(&mut self, kind: Kind, item: &Item, name: &Name) {
        for Reference { kind: holder_kind, holder, property, .. } in
            self.references(kind, &[&*item.name].into_iter().collect())
        {
            if holder_kind == NodeKind::Item(Kind::Group) && (holder.is_system() || holder.is_external()) {
                self.notes.push(format!("Not copied: the membership of {}, a system or external group.", holder.name));
            } else {
                self.goal.amend(
                    holder.path(),
                    property,
                    Op::AddBeside { original: item.name.clone(), twin: name.clone() },
                );
            }
        }
    }
}
