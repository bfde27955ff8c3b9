//! A domain rule: facets that must all hold, unless brXM drops it for a name that it cannot resolve.

use itertools::Itertools;

use super::facet::{Asker, Facet, FacetKind};
use super::item::Item;
use super::target::Target;
use super::verdict::Verdict;
use crate::content::{Prefixes, Registration};
use crate::hcm::{Name, NodePath};

/// Why brXM leaves a rule out of its domain.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Dropped {
    UnregisteredPrefix(Name),
    /// A path with a doubled slash.
    EmptySegment,
}

impl std::fmt::Display for Dropped {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::UnregisteredPrefix(prefix) => {
                write!(out, "no module registers the prefix {prefix}")
            }
            Self::EmptySegment => write!(out, "its path has a doubled slash"),
        }
    }
}

#[derive(Debug)]
pub struct Rule {
    pub item: Item,
    pub facets: Vec<Facet>,
    pub dropped_because: Option<Dropped>,
    /// It is dropped unless these are registered, which is not known.
    pub doubtful_prefixes: Vec<Name>,
}

fn prefixes_in(facet: &Facet) -> impl Iterator<Item = &str> {
    facet.qualified_names().filter_map(Prefixes::prefix_in)
}

impl Rule {
    pub fn new(item: Item, mut facets: Vec<Facet>, prefixes: &Prefixes) -> Self {
        facets.sort_by_key(|facet| (facet.kind != FacetKind::Path, !facet.equals));
        let with = |wanted: Registration| {
            facets
                .iter()
                .flat_map(prefixes_in)
                .filter(move |it| prefixes.registration(it) == wanted)
                .map(Name::new)
        };
        let is_malformed = facets
            .iter()
            .any(|facet| facet.target.is_some() && facet.value.contains("//"));
        let dropped_because = with(Registration::No)
            .next()
            .map(Dropped::UnregisteredPrefix);
        let dropped_because = dropped_because.or(is_malformed.then_some(Dropped::EmptySegment));
        let doubtful_prefixes = with(Registration::Unknown)
            .sorted()
            .dedup()
            .collect::<Vec<_>>();
        Self {
            item,
            facets,
            dropped_because,
            doubtful_prefixes,
        }
    }

    /// The paths that every matching node lies at or below.
    pub fn anchors(&self) -> impl Iterator<Item = &NodePath> {
        let required = self
            .facets
            .iter()
            .filter(|facet| facet.equals && facet.kind == FacetKind::Path);
        required.filter_map(|facet| facet.target.as_ref())
    }

    /// As a federated domain demands of each of its rules. A dependency may supply what a partly known one lacks.
    pub fn is_anchored(&self) -> bool {
        self.item.node.is_partial()
            || self
                .facets
                .iter()
                .any(|it| it.item.node.is_partial() || it.gives_implicit_read())
    }

    pub fn in_words(&self) -> String {
        let mut conditions: Vec<_> = self.facets.iter().map(Facet::in_words).collect();
        if self.item.node.is_partial() {
            conditions.push("what its dependency demands".to_owned());
        }
        match &self.dropped_because {
            Some(reason) => format!("nothing: {reason}"),
            None if conditions.is_empty() => "nothing: it has no conditions".to_owned(),
            None => conditions.join(" and "),
        }
    }

    /// A name that a node is required to have shows by matching that its prefix is registered.
    fn prefixes_in_doubt(&self) -> impl Iterator<Item = &Name> {
        self.doubtful_prefixes.iter().filter(|prefix| {
            let required = self
                .facets
                .iter()
                .filter(|it| it.equals && !(it.filter && it.kind == FacetKind::Property));
            !required.flat_map(prefixes_in).any(|shown| shown == *prefix)
        })
    }

    pub fn matches(&self, target: &Target<'_>, asker: Asker<'_>) -> Verdict {
        let is_partial = self.item.node.is_partial();
        if self.dropped_because.is_some() || (self.facets.is_empty() && !is_partial) {
            return Verdict::No;
        }
        let mut verdict = if is_partial {
            Verdict::Maybe
        } else {
            Verdict::Yes
        };
        for facet in &self.facets {
            verdict = verdict.min(facet.holds(target, asker));
            if verdict == Verdict::No {
                return verdict;
            }
        }
        if self.prefixes_in_doubt().next().is_some() {
            Verdict::Maybe
        } else {
            verdict
        }
    }

    /// `None` if it cannot match; otherwise what remains to be true.
    pub fn conditions(&self, target: &Target<'_>, asker: Asker<'_>) -> Option<Vec<String>> {
        (self.matches(target, asker) != Verdict::No).then(|| {
            let open = self
                .facets
                .iter()
                .filter(|facet| facet.holds(target, asker) == Verdict::Maybe);
            let unknown = self
                .item
                .node
                .is_partial()
                .then(|| "the conditions that a dependency supplies hold".into());
            let prefixes = self
                .prefixes_in_doubt()
                .map(|prefix| format!("a dependency registers the prefix {prefix}"));
            open.map(Facet::in_words)
                .chain(unknown)
                .chain(prefixes)
                .collect()
        })
    }
}
