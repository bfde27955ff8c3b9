//! Resolves a change to one property.

use super::Resolver;
use crate::edit::{Intent, NodeRef, PropertyEdit, Result, cannot_plan};
use crate::hcm::{Name, NodePath, names_in_list};
use crate::model::{ItemKind, NodeKind, names, prop};
use crate::text::capitalised;

impl Resolver<'_> {
    pub(super) fn amend(
        &mut self,
        node: &NodeRef,
        property: &str,
        change: &PropertyEdit,
    ) -> Result<()> {
        let path = match node {
            NodeRef::Node(path) if self.placement.node(path).is_some() => path.clone(),
            _ => self.item(node)?.path(),
        };
        match change {
            // A pass has room for only one such change to a property.
            PropertyEdit::Replace { .. } | PropertyEdit::AddBeside { .. }
                if self.changes.amends(&path, property) =>
            {
                self.deferred
                    .push(Intent::amend(node.clone(), property, change.clone()));
                return Ok(());
            }
            PropertyEdit::Add(values) => self.check_new_values(&path, property, values)?,
            PropertyEdit::Set(value) => self.check_new_values(&path, property, &value.items)?,
            PropertyEdit::Remove(values) if property == prop::USERROLE => {
                return self.unbind_userrole(path, values);
            }
            PropertyEdit::Remove(values) => {
                for value in self.unlisted(&path, property, values) {
                    self.report_unlisted(&path, property, value)?;
                }
                if node.kind() == NodeKind::Authrole {
                    self.remove_escaped_twins(&path, property, values);
                }
            }
            PropertyEdit::AddBeside { added, .. } => {
                if !self.some_module_can_list(&path, property, added) {
                    self.notes.push(format!(
                        "Not copied: {added} is only for development, and no development module can add it to {}.",
                        self.context.describe(self.model(), &path)
                    ));
                    return Ok(());
                }
            }
            PropertyEdit::Unset => {
                self.require_optional(&path, property)?;
                self.clear(path, property);
                return Ok(());
            }
            PropertyEdit::Replace { .. }
            | PropertyEdit::RemoveRepeats
            | PropertyEdit::Withdraw(_)
            | PropertyEdit::DeclareConfig
            | PropertyEdit::DeclareSystem => {}
        }
        self.changes.amend(path, property, change.clone());
        Ok(())
    }

    /// Those of the values that no definition of the property has.
    fn unlisted<'v>(&self, path: &NodePath, property: &str, values: &'v [Name]) -> Vec<&'v Name> {
        let definitions = self.placement.definitions_of(path, property);
        let all_listed = definitions.iter().flat_map(|definition| definition.items());
        let listed = names_in_list(values.iter().map(Name::as_str), all_listed);
        values
            .iter()
            .filter(|value| !listed.contains(value.as_str()))
            .collect()
    }

    fn check_new_values(&mut self, path: &NodePath, property: &str, values: &[Name]) -> Result<()> {
        for value in self.unlisted(path, property, values) {
            self.check_value(property, value)?;
        }
        Ok(())
    }

    fn some_module_can_list(&self, path: &NodePath, property: &str, name: &str) -> bool {
        let Some(module_of_name) = self.placement.development_module_of(property, name) else {
            return true;
        };
        self.placement
            .module_for_development_name(path, property, module_of_name)
            .is_some()
    }

    /// An authrole has one userrole, which must be the one that is asked for.
    fn unbind_userrole(&mut self, path: NodePath, userroles: &[Name]) -> Result<()> {
        let current = self
            .placement
            .node(&path)
            .and_then(|node| node.text(prop::USERROLE));
        if userroles.iter().any(|name| Some(name.as_str()) != current) {
            let current = match current {
                None => "not set",
                Some(name) if self.context.sees_values_of(prop::USERROLE) => name,
                Some(_) => "another one",
            };
            let authrole = self.model().describe(&path);
            return cannot_plan(format!("the userrole of {authrole} is {current}"));
        }
        self.clear(path, prop::USERROLE);
        Ok(())
    }

    fn remove_escaped_twins(&mut self, path: &NodePath, property: &str, names: &[Name]) {
        let definitions = self.placement.definitions_of(path, property);
        let mut twins = Vec::new();
        for name in names {
            if let Some(twin) = names::escaped_twin(name)
                && definitions
                    .iter()
                    .any(|definition| definition.contains(&twin))
            {
                twins.push(twin.into());
            }
        }
        self.changes
            .amend(path.clone(), property, PropertyEdit::Remove(twins));
    }

    fn require_optional(&self, path: &NodePath, property: &str) -> Result<()> {
        if let Some((kind, _)) = self.model().kind_at(path)
            && kind
                .declared_properties()
                .iter()
                .any(|shape| shape.mandatory && shape.name == property)
        {
            let node = self.model().describe(path);
            return cannot_plan(format!("{node} must have a {}", prop::short(property)));
        }
        Ok(())
    }

    /// Clearing a value that only a development module sets must not cost production its own value.
    fn clear(&mut self, path: NodePath, property: &str) {
        let production = self.placement.snapshot.production();
        let current = self
            .model()
            .config
            .node(&path)
            .and_then(|node| node.text(property));
        let shipped = production
            .config
            .node(&path)
            .and_then(|node| node.text(property));
        let change = match (current, shipped) {
            (Some(current), Some(shipped)) if current != shipped => {
                if self.context.sees_values_of(property) {
                    self.notes.push(format!(
                        "The {} of {} is {shipped} again, as in production.",
                        prop::short(property),
                        self.model().describe(&path)
                    ));
                }
                PropertyEdit::Withdraw(vec![current.into()])
            }
            _ => PropertyEdit::Unset,
        };
        self.changes.amend(path, property, change);
    }

    /// Removing what is not listed gets a note. If the name is unknown too it is an error, since a
    /// typing mistake would otherwise pass for a revocation.
    fn report_unlisted(&mut self, path: &NodePath, property: &str, value: &str) -> Result<()> {
        let model = self.model();
        let mut message = format!(
            "{} does not list {value} in its {}",
            model.describe(path),
            prop::short(property)
        );
        let is_unknown =
            ItemKind::named_by(property).is_some_and(|kind| model.item(kind, value).is_none());
        if is_unknown && !self.allow_unknown {
            let definitions = self.placement.definitions_of(path, property);
            let listed = definitions.iter().flat_map(|list| list.items().texts());
            if self.context.sees_values_of(property)
                && let Some(nearest) = names::nearest(value, listed)
            {
                message += &format!("; did you mean {nearest}?");
            }
            return cannot_plan(message);
        }
        message.push('.');
        if property == prop::USERROLES
            && let Some((kind, item)) = model.item_containing(path)
            && let Some(chain) = model.chains_to_userrole(kind, &item.name, value).first()
            && let Some(link) = chain.get(1)
            && (self.context.may_see)(link.kind)
        {
            message += &format!(" The userrole comes from {} {}.", link.kind, link.name);
        }
        self.notes.push(capitalised(&message));
        Ok(())
    }
}
