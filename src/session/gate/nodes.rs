//! Questions about single nodes: domains and their parts, teams, and where a node is written.

use super::gated_model::GatedModel;
use crate::edit::NodeRef;
use crate::hcm::{Name, NodePath, Origin, Provenance};
use crate::model::{Domain, DomainRule, Facet, Item, ItemKind, NodeKind, Permission, names};

/// A team has items of these kinds, so a viewer must see all of them to know of it.
const TEAM_KINDS: [ItemKind; 3] = [ItemKind::Group, ItemKind::Userrole, ItemKind::Domain];

/// A node below a domain, with its parent.
pub enum DomainPart<'m> {
    Authrole(Permission<'m>),
    Rule(&'m Domain, &'m DomainRule),
    Facet(&'m DomainRule, &'m Facet),
}

impl GatedModel {
    pub fn domain(&self, name: &str) -> Option<&Domain> {
        if !self.sees(ItemKind::Domain) {
            return None;
        }
        self.model.domain(name)
    }

    pub fn domain_part(&self, node: &NodeRef) -> Option<DomainPart<'_>> {
        match node {
            NodeRef::Authrole { domain, name } => {
                let domain = self.domain(domain)?;
                let authrole = domain.authrole(name)?;
                Some(DomainPart::Authrole(Permission { domain, authrole }))
            }
            NodeRef::Rule { domain, name } => {
                let domain = self.domain(domain)?;
                Some(DomainPart::Rule(domain, domain.rule(name)?))
            }
            NodeRef::Facet { domain, rule, name } => {
                let rule = self.domain(domain)?.rule(rule)?;
                let facet = rule.facets.iter().find(|facet| facet.item.name == *name)?;
                Some(DomainPart::Facet(rule, facet))
            }
            NodeRef::Item(..) | NodeRef::Node(_) => None,
        }
    }

    /// The item, authrole, rule or facet rule that a reference names.
    pub fn find_node(&self, node: &NodeRef) -> Option<&Item> {
        if let NodeRef::Item(kind, name) = node {
            return self.find_item(*kind, name);
        }
        Some(match self.domain_part(node)? {
            DomainPart::Authrole(permission) => permission.authrole,
            DomainPart::Rule(_, rule) => &rule.item,
            DomainPart::Facet(_, facet) => &facet.item,
        })
    }

    /// The user, group, userrole, role or domain that is at this path or holds it.
    pub fn item_around(&self, path: &NodePath) -> Option<(ItemKind, &Item)> {
        let (kind, item) = self.model.item_containing(path)?;
        self.sees(kind).then_some((kind, item))
    }

    /// A reference by name to the item or the part of a domain at a path.
    pub fn node_at(&self, path: &NodePath) -> Option<NodeRef> {
        let (kind, item) = self.item_around(path)?;
        let (kind_at_path, _) = self.model.kind_at(path)?;
        let below_item = path.segments().skip(item.path().depth());
        let below_item: Vec<Name> = below_item.map(|name| names::decode(&name.into())).collect();
        let domain = item.name.clone();
        Some(match &below_item[..] {
            [name] if kind_at_path == NodeKind::Authrole => NodeRef::Authrole {
                domain,
                name: name.clone(),
            },
            [name] => NodeRef::Rule {
                domain,
                name: name.clone(),
            },
            [rule, name] => NodeRef::Facet {
                domain,
                rule: rule.clone(),
                name: name.clone(),
            },
            _ => NodeRef::item(kind, &item.name),
        })
    }

    /// The folders that hold federated domains.
    pub fn federated_domain_folders(&self) -> Vec<&NodePath> {
        if !self.sees(ItemKind::Domain) {
            return Vec::new();
        }
        let folders = self.model.domains.folders.iter();
        folders
            .filter(|folder| **folder != ItemKind::Domain.folder())
            .collect()
    }

    /// Whether a module of the project creates the item, and not the platform or a dependency.
    pub fn is_created_by_project(&self, item: &Item) -> bool {
        let Some(origin) = item.node.origin() else {
            return false;
        };
        let module = self.model.config.module(origin.module());
        module.provenance == Provenance::Project && !item.node.is_partial()
    }

    /// Where a node is defined. A file that can be edited is preferred.
    pub fn definition_of(&self, node: &NodeRef) -> Option<Origin> {
        let node = &self.find_node(node)?.node;
        let mut origins = node.definitions.iter().map(|definition| definition.origin);
        origins
            .find(|origin| self.model.config.module(origin.module()).is_writable())
            .or(node.origin())
    }

    /// Where a list of `owner` names an item.
    pub fn mention_in(&self, owner: &NodeRef, kind: ItemKind, name: &str) -> Option<Origin> {
        for property in self.find_node(owner)?.node.properties.iter() {
            if ItemKind::named_by(property.name.as_str()) != Some(kind) {
                continue;
            }
            if let Some(value) = property.items().into_iter().find(|item| item.text == name) {
                return Some(value.origin);
            }
        }
        None
    }

    /// The whole path and the line of a place, for a viewer who may be shown files.
    pub fn cite(&self, origin: Origin) -> Option<String> {
        let config = &self.model.config;
        self.sees_everything().then(|| config.cite(origin))
    }

    pub fn team_names(&self) -> &[Name] {
        if !self.sees_all(&TEAM_KINDS) {
            return &[];
        }
        self.model.team_words()
    }

    /// The team whose name is part of the name of a group, userrole or domain.
    pub fn team_named_in(&self, name: &str) -> Option<&Name> {
        if !self.sees_all(&TEAM_KINDS) {
            return None;
        }
        self.model.team_named_in(name)
    }

    /// Whether other domains keep their holders out of the folders of a team.
    pub fn team_has_exclusions(&self, name: &str) -> bool {
        if !self.sees_all(&TEAM_KINDS) {
            return false;
        }
        let team = self.model.team(name);
        team.is_ok_and(|team| !team.exclusions.is_empty())
    }
}
