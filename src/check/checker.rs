//! What every rule is given, and where it reports.

use super::finding::Finding;
use super::policy::CheckPolicy;
use super::rule::Rule;
use crate::hcm::{ConfigNode, Origin, Provenance};
use crate::model::Model;

/// Collects the findings about one model.
pub(super) struct Checker<'m> {
    pub model: &'m Model,
    pub policy: CheckPolicy<'m>,
    pub findings: Vec<Finding>,
}

impl<'m> Checker<'m> {
    pub fn new(model: &'m Model, policy: CheckPolicy<'m>) -> Self {
        Self {
            model,
            policy,
            findings: Vec::new(),
        }
    }

    /// Nothing is reported against the platform or a dependency, which the project cannot change.
    pub fn is_in_project(&self, origin: Origin) -> bool {
        self.model.config.module(origin.module()).provenance == Provenance::Project
    }

    /// The place that creates a node, if that is in the project.
    pub fn origin_in_project(&self, node: &ConfigNode) -> Option<Origin> {
        node.origin().filter(|origin| self.is_in_project(*origin))
    }

    /// The first place where the project defines or amends a node, or else one of its descendants.
    pub fn first_definition_in_project(&self, node: &ConfigNode) -> Option<Origin> {
        for definition in node.definitions.iter() {
            if self.is_in_project(definition.origin) {
                return Some(definition.origin);
            }
        }
        node.children
            .iter()
            .find_map(|child| self.first_definition_in_project(child))
    }

    /// Whether a place is in a module that goes to production.
    pub fn ships(&self, origin: Origin) -> bool {
        self.model.config.module(origin.module()).ships
    }

    pub fn node_ships(&self, node: &ConfigNode) -> bool {
        node.definitions
            .iter()
            .any(|definition| self.ships(definition.origin))
    }

    /// Adds a finding, and returns it so that the rule can add a node or a fix.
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

/// The end of a message that suggests a name, if there is one to suggest.
pub(super) fn did_you_mean(name: Option<impl std::fmt::Display>) -> String {
    match name {
        Some(name) => format!("; did you mean {name}?"),
        None => String::new(),
    }
}
