//! A team, with everything in the model that is named for it.

use std::collections::BTreeSet;

use super::word::TeamWord;
use crate::hcm::NodePath;
use crate::model::domains::{Binding, Domain, DomainRule, Facet, FacetKind, Permission};
use crate::model::items::{Item, ItemKind};

#[derive(Debug)]
pub struct Team<'m> {
    pub word: TeamWord,
    /// In order of name, as are the userroles and domains.
    pub groups: Vec<&'m Item>,
    pub userroles: Vec<&'m Item>,
    pub domains: Vec<&'m Domain>,
    /// Its rules in the domains of others.
    pub rules: Vec<(&'m Domain, &'m DomainRule)>,
    /// The facets by which the rules of others leave it out.
    pub exclusions: Vec<(&'m Domain, &'m DomainRule, &'m Facet)>,
    /// The authroles of other domains that name one of its groups or userroles.
    pub named_in: Vec<Permission<'m>>,
}

impl<'m> Team<'m> {
    /// Its userroles, then its groups.
    pub fn items(&self) -> impl Iterator<Item = (ItemKind, &'m Item)> {
        let userroles = self
            .userroles
            .iter()
            .map(|item| (ItemKind::Userrole, *item));
        let groups = self.groups.iter().map(|item| (ItemKind::Group, *item));
        userroles.chain(groups)
    }

    /// Whether an authrole's binding is one of its groups or userroles.
    pub fn owns(&self, binding: Binding<'_>) -> bool {
        let own = match binding.kind {
            ItemKind::Group => &self.groups,
            ItemKind::Userrole => &self.userroles,
            ItemKind::User | ItemKind::Role | ItemKind::Domain => return false,
        };
        own.binary_search_by(|item| item.name.as_str().cmp(binding.name))
            .is_ok()
    }

    /// The facets of its rules, wherever those are, and those that exclude it.
    pub fn facets(&self) -> Vec<&'m Facet> {
        let mut rules: Vec<&DomainRule> = self.rules.iter().map(|(_, rule)| *rule).collect();
        rules.extend(self.domains.iter().flat_map(|domain| &domain.rules));
        let mut facets: Vec<&Facet> = rules.iter().flat_map(|rule| &rule.facets).collect();
        facets.extend(self.exclusions.iter().map(|(.., facet)| *facet));
        facets
    }

    /// The paths with its word that its rules name, except those that lie below another of them.
    pub fn folders(&self) -> Vec<&'m NodePath> {
        let with_word = self
            .facets()
            .into_iter()
            .filter(|facet| facet.has_word(&self.word));
        let paths: BTreeSet<_> = with_word
            .filter_map(|facet| facet.referenced_path.as_ref())
            .collect();
        let is_outermost = |path: &&NodePath| !path.ancestors().any(|above| paths.contains(&above));
        paths.iter().copied().filter(is_outermost).collect()
    }
}

impl Facet {
    /// Whether the value is the project's to choose, unlike a node type or a state of the platform's workflow.
    pub fn can_name_a_team(&self) -> bool {
        match self.kind {
            FacetKind::Path | FacetKind::Uuid => self.referenced_path.is_some(),
            FacetKind::Property => {
                !self.facet.starts_with("hippo")
                    && !self.facet.starts_with("jcr:")
                    && !self.depends_on_asker()
            }
            FacetKind::NodeName => !self.depends_on_asker(),
            FacetKind::NodeType | FacetKind::PrimaryType => false,
        }
    }

    pub(super) fn has_word(&self, word: &TeamWord) -> bool {
        self.can_name_a_team() && word.is_in(&self.value)
    }
}
