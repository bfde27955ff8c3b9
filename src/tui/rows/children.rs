//! What a row unfolds into. Children are made only when a row is opened.

use std::sync::Arc;

use super::entry::{Branch, Entry, Listing, Part, Problem, listing};
use crate::edit::NodeRef;
use crate::hcm::Name;
use crate::model::{Kind, Permission, prop};
use crate::session::GatedModel;

pub fn children_of(gated: &GatedModel, entry: &Entry) -> Vec<Entry> {
    let model = &*gated.model;
    match entry {
        Entry::Item(kind, name) => Branch::of(*kind)
            .iter()
            .map(|branch| Entry::Branch(listing(NodeRef::Item(*kind, name.clone()), *branch)))
            .collect(),
        Entry::Branch(listing) if listing.branch.shows().is_none_or(|kind| gated.sees(kind)) => {
            branch_children(gated, listing)
        }
        Entry::Link(from, Kind::Userrole, name)
            if matches!(from.branch, Branch::Userroles | Branch::Implied) =>
        {
            let names = model
                .userroles
                .named(name)
                .map(|userrole| userrole.distinct_names(prop::USERROLES));
            links(
                &listing(from.owner.clone(), Branch::Implied),
                Kind::Userrole,
                names.unwrap_or_default(),
            )
            .collect()
        }
        Entry::Part(handle) => match (Part::find(model, handle), &**handle) {
            (Some(Part::Authrole(permission)), _) => {
                let bound = listing(NodeRef::clone(handle), Branch::Bound);
                let mut seen = rustc_hash::FxHashSet::default();
                let visible = permission
                    .bindings()
                    .filter(|binding| gated.sees(binding.kind) && seen.insert(*binding));
                visible
                    .map(|binding| {
                        Entry::Link(Arc::clone(&bound), binding.kind, binding.name.into())
                    })
                    .collect()
            }
            (Some(Part::Rule(_, found)), NodeRef::Rule { domain, name: rule }) => {
                let handle = |name: &Name| NodeRef::Facet {
                    domain: domain.clone(),
                    rule: rule.clone(),
                    name: name.clone(),
                };
                found
                    .facets
                    .iter()
                    .map(|facet| Entry::Part(Arc::new(handle(&facet.item.name))))
                    .collect()
            }
            _ => Vec::new(),
        },
        Entry::Problem(problem) if problem.is_fold() => problem
            .0
            .iter()
            .map(|finding| Entry::Problem(Problem([Arc::clone(finding)].into())))
            .collect(),
        Entry::Own(row) => row.children(gated),
        _ => Vec::new(),
    }
}

fn links<'a>(
    listing: &Arc<Listing>,
    kind: Kind,
    names: impl IntoIterator<Item = &'a str>,
) -> impl Iterator<Item = Entry> {
    names
        .into_iter()
        .map(move |name| Entry::Link(Arc::clone(listing), kind, name.into()))
}

fn branch_children(gated: &GatedModel, listing: &Arc<Listing>) -> Vec<Entry> {
    let model = &*gated.model;
    let NodeRef::Item(kind, name) = &listing.owner else {
        return Vec::new();
    };
    let Some(item) = model.item(*kind, name) else {
        return Vec::new();
    };
    let word = |word: &str| Entry::Word(Arc::clone(listing), word.into());
    let domain = model.domain(name).filter(|_| *kind == Kind::Domain);
    match listing.branch {
        Branch::Groups => links(
            listing,
            Kind::Group,
            model.groups_of(name).into_iter().map(|group| &*group.name),
        )
        .collect(),
        Branch::Members => links(listing, Kind::User, item.distinct_names(prop::MEMBERS)).collect(),
        Branch::Roles => links(listing, Kind::Role, item.distinct_names(prop::ROLES)).collect(),
        Branch::Privileges => item
            .distinct_names(prop::PRIVILEGES)
            .into_iter()
            .map(word)
            .collect(),
        Branch::Features => model
            .features()
            .iter()
            .map(|feature| word(&feature.name))
            .collect(),
        Branch::Userroles => {
            let groups = if *kind == Kind::User {
                model.groups_of(name)
            } else {
                Vec::new()
            };
            let own = item.distinct_names(prop::USERROLES);
            let others = groups
                .iter()
                .flat_map(|group| group.names(prop::USERROLES))
                .filter(|it| own.binary_search(it).is_err());
            let others: std::collections::BTreeSet<_> = others.collect();
            links(listing, Kind::Userrole, own.into_iter().chain(others)).collect()
        }
        Branch::ImpliedBy => {
            let sources = model
                .userroles
                .position(name)
                .map_or(&[][..], |position| model.implications.implied_by(position));
            links(
                listing,
                Kind::Userrole,
                sources.iter().map(|source| &*model.userroles[*source].name),
            )
            .collect()
        }
        Branch::Holders => {
            let holders = model.holders(name);
            let of = |kind, positions: fixedbitset::FixedBitSet| {
                links(
                    listing,
                    kind,
                    positions
                        .into_ones()
                        .filter_map(move |it| gated.items(kind).get(it))
                        .map(|it| &*it.name),
                )
            };
            of(Kind::Group, holders.groups)
                .chain(of(Kind::User, holders.users))
                .collect()
        }
        Branch::Permissions => {
            let held = model.permissions_of(&model.subject(*kind, &item.name));
            held.into_iter()
                .map(|(permission, _)| Entry::Permission(Arc::new(NodeRef::authrole(permission))))
                .collect()
        }
        Branch::Rules => {
            let rules = domain.into_iter().flat_map(|domain| &domain.rules);
            rules
                .map(|rule| {
                    Entry::Part(Arc::new(NodeRef::Rule {
                        domain: name.clone(),
                        name: rule.item.name.clone(),
                    }))
                })
                .collect()
        }
        Branch::Authroles => {
            let all = domain.into_iter().flat_map(|domain| {
                domain
                    .authroles
                    .iter()
                    .map(move |authrole| Permission { domain, authrole })
            });
            all.map(|permission| Entry::Part(Arc::new(NodeRef::authrole(permission))))
                .collect()
        }
        Branch::Implied | Branch::Bound => Vec::new(),
    }
}
