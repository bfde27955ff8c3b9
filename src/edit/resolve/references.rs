//! Finds what refers to an item, for delete, rename and clone.

use rustc_hash::FxHashSet;

use super::Resolver;
use crate::hcm::{Name, NodePath, Property};
use crate::model::{Facet, Item, ItemKind, NodeKind, names, prop};

/// A property that names one or more of the items in question.
pub(super) struct ReferringProperty<'m> {
    pub holder_kind: NodeKind,
    pub holder: &'m Item,
    pub property: &'static str,
    pub names: Vec<Name>,
}

impl ReferringProperty<'_> {
    pub fn is_list(&self) -> bool {
        !matches!(self.property, prop::USERROLE | prop::ROLE)
    }

    pub fn is_given_by(&self, definition: &Property) -> bool {
        self.names.iter().any(|name| definition.contains(name))
    }
}

impl<'s> Resolver<'s> {
    /// Every property that has one of these names, even in a definition that a later module replaces.
    pub(super) fn references_to_any(
        &self,
        kind: ItemKind,
        wanted: &FxHashSet<Name>,
    ) -> Vec<ReferringProperty<'s>> {
        let mut references = Vec::new();
        let mut seen = FxHashSet::default();
        for model in self.placement.models() {
            for (holder_kind, holder, property) in model.properties_naming(kind) {
                let names = written_values(holder, property).filter(|name| wanted.contains(*name));
                let names: Vec<_> = names.cloned().collect();
                if !names.is_empty() && seen.insert((holder.path(), property)) {
                    references.push(ReferringProperty {
                        holder_kind,
                        holder,
                        property,
                        names,
                    });
                }
            }
        }
        references
    }

    pub(super) fn references_to(&self, kind: ItemKind, name: &Name) -> Vec<ReferringProperty<'s>> {
        self.references_to_any(kind, &FxHashSet::from_iter([name.clone()]))
    }

    /// Why the viewer may not change the property, if they may not.
    pub(super) fn why_reference_is_protected(
        &self,
        reference: &ReferringProperty<'_>,
    ) -> Option<String> {
        (self.context.why_protected)(reference.holder_kind, reference.holder, reference.property)
    }

    pub(super) fn describe_holder(&self, reference: &ReferringProperty<'_>) -> String {
        let path = reference.holder.path();
        self.context
            .describe_as(reference.holder_kind, self.model(), &path)
    }

    /// The escaped form that authroles list beside a name, unless that is another item's own name.
    pub(super) fn escaped_twin_of(&self, kind: ItemKind, name: &str) -> Option<Name> {
        if !matches!(kind, ItemKind::User | ItemKind::Group) {
            return None;
        }
        let twin = names::escaped_twin(name)?;
        if self.model().item(kind, &twin).is_some() {
            return None;
        }
        Some(twin.into())
    }

    pub(super) fn facets_pointing_into(&self, path: &NodePath) -> Vec<&'s Facet> {
        let mut facets = Vec::new();
        for domain in self.model().domains.iter() {
            for facet in domain.rules.iter().flat_map(|rule| &rule.facets) {
                if let Some(target) = &facet.referenced_path
                    && target.is_within(path)
                {
                    facets.push(facet);
                }
            }
        }
        facets
    }
}

/// The values that any definition gives a property, in load order and with repeats.
pub fn written_values<'i>(item: &'i Item, property: &str) -> impl Iterator<Item = &'i Name> {
    let definitions = item.node.definitions.iter();
    definitions
        .filter_map(move |definition| definition.property(property))
        .flat_map(|definition| definition.items())
        .map(|value| &value.text)
}
