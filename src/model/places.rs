//! The paths that rules name, and which domains can bear on a path.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::facet::{Facet, FacetKind};
use super::rule::Rule;
use crate::hcm::{Name, NodePath};
use crate::yaml::MAX_DEPTH;

/// A path that a rule names, or one on the way there.
#[derive(Debug, Default)]
pub struct Place {
    pub children: BTreeSet<Name>,
    /// The domains with a rule that matches only at or below here.
    confined: Vec<u32>,
    /// The domains with a rule that makes this readable, as an ancestor of its path.
    passing: Vec<u32>,
}

#[derive(Debug, Default)]
pub struct Places {
    by_path: FxHashMap<Name, Place>,
    /// The domains that may bear on any node.
    unconfined: Vec<u32>,
}

/// From the root down to the path itself.
fn way_to(path: &str) -> impl Iterator<Item = &str> {
    let above = path
        .bytes()
        .enumerate()
        .filter(|(_, byte)| *byte == b'/')
        .map(|(slash, _)| &path[..slash.max(1)]);
    above.chain((path.len() > 1).then_some(path))
}

fn note(domains: &mut Vec<u32>, domain: u32) {
    if domains.last() != Some(&domain) {
        domains.push(domain);
    }
}

fn names_a_node(facet: &&Facet) -> bool {
    matches!(facet.kind, FacetKind::Path | FacetKind::Uuid)
}

impl Places {
    pub fn add_unconfined(&mut self, domain: u32) {
        note(&mut self.unconfined, domain);
    }

    /// Domains come in order.
    pub fn add(&mut self, domain: u32, rule: &Rule) {
        for facet in rule.facets.iter().filter(names_a_node) {
            let Some(path) = &facet.target else { continue };
            for (above, name) in way_to(path).zip(path.segments()).take(MAX_DEPTH) {
                let place = self.by_path.entry(above.into()).or_default();
                place.children.insert(name.into());
                if facet.opens_the_way() {
                    note(&mut place.passing, domain);
                }
            }
            self.by_path.entry(Name::new(&**path)).or_default();
        }
        let required = rule
            .facets
            .iter()
            .filter(names_a_node)
            .filter(|facet| facet.equals);
        // An identifier could be that of any node.
        let paths: Option<Vec<_>> = required.map(|facet| facet.target.as_ref()).collect();
        match paths.into_iter().flatten().max_by_key(|path| path.len()) {
            Some(deepest) => note(
                &mut self
                    .by_path
                    .entry(Name::new(&**deepest))
                    .or_default()
                    .confined,
                domain,
            ),
            None => self.add_unconfined(domain),
        }
    }

    pub fn at(&self, path: &str) -> Option<&Place> {
        self.by_path.get(path)
    }

    /// In order. No other domain matches the path or makes it readable.
    pub fn domains_near(&self, path: &NodePath) -> Vec<u32> {
        let mut near = self.unconfined.clone();
        near.extend(
            way_to(path)
                .map_while(|above| self.at(above))
                .flat_map(|place| &place.confined),
        );
        near.extend(self.at(path).into_iter().flat_map(|place| &place.passing));
        near.sort_unstable();
        near.dedup();
        near
    }
}
