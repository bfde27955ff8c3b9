//! Collects the intents that put one team's word in the place of another's, inside what the team
//! owns or inside a copy of that.

use std::collections::BTreeSet;

use crate::edit::resolve::written_values;
use crate::edit::{Intent, NodeRef, PropertyEdit, WordReplacement};
use crate::hcm::Name;
use crate::model::{Domain, DomainRule, Facet, Item, ItemKind, Team, names, prop};

pub struct WordReplacer<'t> {
    pub rewording: WordReplacement,
    /// The groups and userroles whose names are also replaced wherever they are listed.
    listed_items: Vec<(ItemKind, &'t Item)>,
    value_changes: Vec<Intent>,
    renames: Vec<Intent>,
}

impl<'t> WordReplacer<'t> {
    /// Renaming an item brings its references along, so those are left alone here.
    pub fn for_rename(team: &Team<'t>, new_word: &str) -> Self {
        Self {
            rewording: WordReplacement {
                old: team.word.clone(),
                new: new_word.into(),
            },
            listed_items: Vec::new(),
            value_changes: Vec::new(),
            renames: Vec::new(),
        }
    }

    pub fn for_clone(team: &'t Team<'t>, new_word: &str) -> Self {
        Self {
            listed_items: team.items().collect(),
            ..Self::for_rename(team, new_word)
        }
    }

    /// Values come first, then names from the inside out, so that each intent still finds its node.
    pub fn into_intents(self) -> Vec<Intent> {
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
        for (kind, listed) in self.listed_items.clone() {
            let properties: &[_] = if kind == ItemKind::Group {
                &[prop::GROUPS]
            } else {
                &[prop::USERROLE, prop::USERROLES]
            };
            for property in properties {
                self.replace_listed_name(node, item, property, &listed.name);
            }
        }
    }

    fn replace_listed_name(&mut self, node: &NodeRef, item: &Item, property: &str, old: &Name) {
        let listed = distinct_values(item, property);
        let new = self.new_name(old);
        if let Some(old_twin) = names::escaped_twin(old).map(Name::from)
            && listed.contains(&old_twin)
        {
            let new_twin = names::escaped_twin(&new).map_or(new.clone(), Name::from);
            self.replace_value(node, property, &old_twin, new_twin);
        }
        if listed.contains(old) {
            self.replace_value(node, property, old, new);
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
