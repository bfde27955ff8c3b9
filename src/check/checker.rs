//! What every rule has at hand.

use std::collections::BTreeSet;

use serde::Deserialize;

use super::finding::Finding;
use crate::check::rule::Rule;
use crate::hcm::{Node, Origin, Provenance};
use crate::model::{Kind, Model};

/// Names that exist only outside the checkout.
#[derive(Debug, Clone, Default, PartialEq, Eq, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Known {
    users: BTreeSet<String>,
    groups: BTreeSet<String>,
    userroles: BTreeSet<String>,
    roles: BTreeSet<String>,
}

impl Known {
    pub fn insert(&mut self, kind: Kind, name: &str) {
        let names = [
            &mut self.users,
            &mut self.groups,
            &mut self.userroles,
            &mut self.roles,
        ];
        names
            .into_iter()
            .skip(kind as usize)
            .take(1)
            .for_each(|names| _ = names.insert(name.to_owned()));
    }

    pub fn has(&self, kind: Kind, name: &str) -> bool {
        match kind {
            Kind::User => self.users.contains(name),
            Kind::Group => self.groups.contains(name),
            Kind::Userrole => self.userroles.contains(name),
            Kind::Role => self.roles.contains(name),
            Kind::Domain => false,
        }
    }
}

pub(super) struct Checker<'m> {
    pub model: &'m Model,
    pub known: &'m Known,
    pub absent_sources: &'m [String],
    /// So that what takes long and is never an error can be left out.
    pub wants_only_errors: bool,
    pub findings: Vec<Finding>,
}

impl Checker<'_> {
    /// Nothing is reported against files that the project cannot change.
    pub fn is_ours(&self, origin: Origin) -> bool {
        self.model.config.module(origin.module()).provenance == Provenance::Project
    }

    pub fn first_of_ours(&self, node: &Node) -> Option<Origin> {
        let own = node
            .definitions
            .iter()
            .map(|definition| definition.origin)
            .find(|origin| self.is_ours(*origin));
        own.or_else(|| {
            node.children
                .iter()
                .find_map(|child| self.first_of_ours(child))
        })
    }

    pub fn ships(&self, origin: Origin) -> bool {
        self.model.config.module(origin.module()).ships
    }

    pub fn node_ships(&self, node: &Node) -> bool {
        node.definitions
            .iter()
            .any(|definition| self.ships(definition.origin))
    }

    pub fn report(
        &mut self,
        rule: Rule,
        origin: Origin,
        name: &str,
        message: String,
    ) -> &mut Finding {
        let location = self.model.config.locate(origin);
        self.findings
            .push_mut(Finding::new(rule, name.into(), message, location))
    }
}
