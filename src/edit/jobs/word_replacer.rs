//! Collects the intents that put one team's word in the place of another's, inside what the team
//! owns or inside a copy of that.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use crate::edit::resolve::written_values;
use crate::edit::{Intent, NodeRef, PropertyEdit, WordReplacement};
use crate::hcm::Name;
use crate::model::{Domain, DomainRule, Facet, Item, ItemKind, NodeKind, Team, names, prop};

pub struct WordReplacer {
    pub rewording: WordReplacement,
    /// The groups and userroles whose names are also replaced wherever they are listed, each with
    /// its new name. Their escaped twins are here too.
    new_listed_names: FxHashMap<(ItemKind, Name), Name>,
    value_changes: Vec<Intent>,
    renames: Vec<Intent>,
}

impl WordReplacer {
    /// Renaming an item brings its references along, so those are left alone here.
    pub fn for_rename(team: &Team<'_>, new_word: &str) -> Self {
        Self {
            rewording: WordReplacement {
                old: team.word.clone(),
                new: new_word.into(),
            },
            new_listed_names: FxHashMap::default(),
            value_changes: Vec::new(),
            renames: Vec::new(),
        }
    }

    pub fn for_clone(team: &Team<'_>, new_word: &str) -> Self {
        let mut replacer = Self::for_rename(team, new_word);
        for (kind, item) in team.items() {
            let new = replacer.new_name(&item.name);
            let names = &mut replacer.new_listed_names;
            if let Some(old_twin) = names::escaped_twin(&item.name) {
                let new_twin = names::escaped_twin(&new).map_or(new.clone(), Name::from);
                names.insert((kind, old_twin.into()), new_twin);
            }
            names.insert((kind, item.name.clone()), new);
        }
        replacer
    }

    /// Values come first, then names from the inside out, so that each intent still finds its node.
    /// Nodes of one kind stay together, so that they can be renamed in one pass.
    pub fn into_intents(mut self) -> Vec<Intent> {
        self.renames
            .sort_by_key(|rename| match rename.node().kind() {
                NodeKind::Facet => 0,
                NodeKind::Rule => 1,
                NodeKind::Authrole => 2,
                NodeKind::Item(_) | NodeKind::Folder(_) | NodeKind::Other => 3,
            });
        [self.value_changes, self.renames].concat()
    }

    pub fn new_name(&self, name: &str) -> Name {
        self.rewording.apply_to_name(name).into()
    }

    /// A copy needs a name of its own even if that of the original lacks the word.
    pub fn name_for_copy(&self, name: &str) -> Name {
        let new_name = self.new_name(name);
        if new_name == name {
            format!("{name}-{}", self.rewording.new).into()
        } else {
            new_name
        }
    }

    /// Renames a node, if its name has the word.
    pub fn rename(&mut self, node: NodeRef, own_name: &str) {
        let new_name = self.new_name(own_name);
        if new_name != own_name {
            self.renames.push(Intent::rename(node, &new_name));
        }
    }

    fn replace_value(&mut self, node: &NodeRef, property: &str, old: &Name, new: Name) {
        if *old != new {
            let change = PropertyEdit::Replace {
                old: old.clone(),
                new,
            };
            self.value_changes
                .push(Intent::amend(node.clone(), property, change));
        }
    }

    /// Replaces the word in the description of a node, and in the names that it lists.
    pub fn replace_in_item(&mut self, node: &NodeRef, item: &Item) {
        for old in distinct_values(item, prop::DESCRIPTION) {
            let new = self.rewording.apply_to_prose(old);
            self.replace_value(node, prop::DESCRIPTION, old, new.into());
        }
        self.replace_listed_names(node, item, prop::GROUPS, ItemKind::Group);
        self.replace_listed_names(node, item, prop::USERROLE, ItemKind::Userrole);
        self.replace_listed_names(node, item, prop::USERROLES, ItemKind::Userrole);
    }

    fn replace_listed_names(
        &mut self,
        node: &NodeRef,
        item: &Item,
        property: &str,
        kind: ItemKind,
    ) {
        for old in distinct_values(item, property) {
            if let Some(new) = self.new_listed_names.get(&(kind, old.clone())).cloned() {
                self.replace_value(node, property, old, new);
            }
        }
    }

    pub fn replace_in_facet(&mut self, node: &NodeRef, facet: &Facet) {
        self.replace_in_item(node, &facet.item);
        if facet.can_name_a_team() {
            for old in distinct_values(&facet.item, prop::VALUE) {
                self.replace_value(node, prop::VALUE, old, self.new_name(old));
            }
        }
    }

    /// Replaces the word inside a rule, or inside its copy of this name.
    pub fn replace_in_rule(&mut self, domain: &str, name: &str, rule: &DomainRule) {
        self.replace_in_item(&NodeRef::rule(domain, name), &rule.item);
        for facet in &rule.facets {
            let node = NodeRef::facet(domain, name, &facet.item.name);
            self.replace_in_facet(&node, facet);
            self.rename(node, &facet.item.name);
        }
    }

    /// Replaces the word inside a domain, or inside its copy of this name.
    pub fn replace_in_domain(&mut self, name: &str, domain: &Domain) {
        self.replace_in_item(&NodeRef::item(ItemKind::Domain, name), &domain.item);
        for rule in &domain.rules {
            self.replace_in_rule(name, &rule.item.name, rule);
            self.rename(NodeRef::rule(name, &rule.item.name), &rule.item.name);
        }
        for authrole in &domain.authroles {
            let node = NodeRef::authrole_named(name, &authrole.name);
            self.replace_in_item(&node, authrole);
            self.rename(node, &authrole.name);
        }
    }
}

/// Every value that any module gives a property.
pub fn distinct_values<'i>(item: &'i Item, property: &str) -> BTreeSet<&'i Name> {
    written_values(item, property).collect()
}
