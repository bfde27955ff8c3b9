//! Resolves the deletion of nodes, and of the references to them.

use rustc_hash::FxHashSet;

use super::Resolver;
use super::references::ReferringProperty;
use crate::edit::{NodeRef, PropertyEdit, Result, cannot_plan};
use crate::hcm::{Name, NodePath};
use crate::model::{Item, ItemKind, Model, NodeKind, prop};
use crate::text::capitalised;

impl Resolver<'_> {
    pub(super) fn delete(&mut self, node: &NodeRef) -> Result<()> {
        let item = self.item(node)?;
        self.require_last_of_its_name(item)?;
        self.changes.deleted.insert(item.path());
        Ok(())
    }

    /// If one of several same-name siblings went, the later ones would change their paths.
    pub(super) fn require_last_of_its_name(&self, item: &Item) -> Result<()> {
        let name = item.node.name.as_str();
        let indexed = name
            .strip_suffix(']')
            .and_then(|rest| rest.rsplit_once('['));
        let (base, index) = indexed.unwrap_or((name, "1"));
        let next_index = index.parse::<u64>().unwrap_or(1).saturating_add(1);
        let next = item.folder.child(&format!("{base}[{next_index}]"));
        if self.placement.node(&next).is_some() {
            return cannot_plan(format!(
                "{} has the same name as this node, and its index would change. Rename or delete that node first",
                next.name()
            ));
        }
        Ok(())
    }

    /// Takes the names of all deleted items out of everything that stays.
    pub(super) fn remove_references_to_deleted_items(&mut self) {
        let deleted: Vec<_> = self.changes.deleted.iter().cloned().collect();
        for kind in ItemKind::ALL {
            let names = self.names_at(kind, &deleted);
            if names.is_empty() {
                continue;
            }
            for reference in self.references_to_any(kind, &names) {
                self.remove_reference(reference);
            }
        }
        for path in &deleted {
            for facet in self.facets_pointing_into(path) {
                let facet_path = facet.item.path();
                if !self.changes.deletes(&facet_path) {
                    let holder = self.context.describe(self.model(), &facet_path);
                    self.notes.push(format!(
                        "Not changed: {holder} still points to {}.",
                        facet.value
                    ));
                }
            }
        }
    }

    /// The names of the items of one kind at these paths, with their escaped twins.
    fn names_at(&self, kind: ItemKind, paths: &[NodePath]) -> FxHashSet<Name> {
        let mut names = FxHashSet::default();
        for path in paths {
            let found = self
                .placement
                .models()
                .find_map(|model| model.item_containing(path));
            if let Some((found_kind, item)) = found
                && found_kind == kind
            {
                names.insert(item.name.clone());
                names.extend(self.escaped_twin_of(kind, &item.name));
            }
        }
        names
    }

    fn remove_reference(&mut self, mut reference: ReferringProperty<'_>) {
        let path = reference.holder.path();
        let property = reference.property;
        let is_in_force = reference.is_list()
            || self
                .placement
                .models()
                .any(|model| is_merged_value(model, &reference));
        if self.changes.deletes(&path) || !is_in_force {
            return;
        }

        let reason_to_stay = if reference.holder_kind == NodeKind::Other {
            Some("without its userrole the plugin would load for everyone".to_owned())
        } else {
            self.why_reference_is_protected(&reference)
        };
        if let Some(reason) = reason_to_stay {
            reference.names.dedup();
            let holder = self.describe_holder(&reference);
            let names = reference.names.join(", ");
            self.notes.push(format!(
                "Not changed: {holder} still names {names} ({reason})."
            ));
        } else if property == prop::ROLE && !self.has_another_role_beneath(&reference) {
            let authrole = capitalised(&self.model().describe(&path));
            self.notes.push(format!(
                "{authrole} is deleted too, because it gives no other role."
            ));
            self.changes.deleted.insert(path);
        } else if reference.is_list() {
            self.changes
                .amend(path, property, PropertyEdit::Remove(reference.names));
        } else if self.is_inherited(&reference) {
            self.changes.amend(path, property, PropertyEdit::Unset);
        } else {
            self.changes
                .amend(path, property, PropertyEdit::Withdraw(reference.names));
        }
    }

    /// Whether only a development module gives the authrole this role, in the place of another.
    fn has_another_role_beneath(&self, reference: &ReferringProperty<'_>) -> bool {
        if is_merged_value(self.placement.snapshot.production(), reference) {
            return false;
        }
        let definitions = self
            .placement
            .definitions_of(&reference.holder.path(), reference.property);
        reference.holder.node.is_partial()
            || definitions
                .iter()
                .any(|definition| !reference.is_given_by(definition))
    }

    /// Whether a definition that the edit may not touch has one of the names.
    fn is_inherited(&self, reference: &ReferringProperty<'_>) -> bool {
        let definitions = self
            .placement
            .definitions_of(&reference.holder.path(), reference.property);
        definitions.iter().any(|definition| {
            reference.is_given_by(definition) && !self.placement.may_change(definition.origin)
        })
    }
}

/// Whether a single-valued property has one of the names once its definitions are merged.
fn is_merged_value(model: &Model, reference: &ReferringProperty<'_>) -> bool {
    let node = model.config.node(&reference.holder.path());
    let value = node.and_then(|node| node.text(reference.property));
    value.is_some_and(|value| reference.names.iter().any(|name| name == value))
}
