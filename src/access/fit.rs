//! How one domain bears on one node.

use super::ground::{AccessContext, PathNode};
use crate::hcm::NodePath;
use crate::model::Domain;
use crate::model::Rule;
use crate::model::Subject;
use crate::model::Target;
use crate::model::Verdict;
use crate::model::{Asker, Facet};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct DomainMatch {
    /// A rule matches the node.
    pub direct: Verdict,
    /// The node is an ancestor of a rule's path.
    pub towards: Verdict,
    /// What counts for all but reading, where the node is readable: a part of a document follows the document.
    if_readable: Verdict,
}

impl DomainMatch {
    pub const NONE: Self = Self {
        direct: Verdict::No,
        towards: Verdict::No,
        if_readable: Verdict::No,
    };

    /// Whether the domain's privileges other than reading apply.
    pub fn acting(self, readable: Verdict) -> Verdict {
        match readable {
            Verdict::No => self.direct,
            Verdict::Maybe => self.direct.either(self.if_readable),
            Verdict::Yes => self.if_readable,
        }
    }
}

/// A domain, tried on the last of the nodes from the root.
#[derive(Clone, Copy)]
pub(super) struct DomainMatcher<'t, 'g> {
    pub ground: AccessContext<'g>,
    pub spots: &'t [PathNode<'g>],
    pub domain: &'g Domain,
    pub asker: Asker<'t>,
}

impl<'t, 'g> DomainMatcher<'t, 'g> {
    pub fn spot(self) -> &'t PathNode<'g> {
        &self.spots[self.spots.len() - 1]
    }

    /// Whether rules that a missing dependency supplies could match here.
    pub fn may_match_unseen(self, path: &NodePath) -> bool {
        self.domain.item.node.is_partial()
            && self
                .domain
                .federated_root
                .as_ref()
                .is_none_or(|it| path.is_within(it))
    }

    /// The root of a partly known federated domain, if that lies below the node.
    pub fn unseen_below(self) -> Option<&'g NodePath> {
        let root = self
            .domain
            .federated_root
            .as_ref()
            .filter(|_| self.domain.item.node.is_partial());
        root.filter(|root| self.leads_to(root))
    }

    fn leads_to(self, path: &NodePath) -> bool {
        path.below(&self.spot().path)
            .is_some_and(|rest| !rest.is_empty())
    }

    /// Whether any rule matches, and whether all do.
    fn any_and_all(self, target: &Target<'_>) -> (Verdict, Verdict) {
        let unseen = self.may_match_unseen(target.path).then_some(Verdict::Maybe);
        let verdicts = self
            .domain
            .counted_rules()
            .map(|rule| rule.matches(target, self.asker))
            .chain(unseen);
        verdicts.fold((Verdict::No, Verdict::Yes), |(any, all), verdict| {
            (any.max(verdict), all.min(verdict))
        })
    }

    /// The rule's paths that lie below the node. `None` for an identifier whose node is not known, and so may.
    pub fn ways(self, rule: &'g Rule) -> impl Iterator<Item = (&'g Facet, Option<&'g NodePath>)> {
        let opening = rule
            .facets
            .iter()
            .filter(|facet| facet.opens_the_way() && !facet.is_unresolved_path());
        let ways = opening.map(move |facet| (facet, facet.node_named(self.spot().known)));
        ways.filter(move |(facet, end)| {
            end.map_or(!facet.item.node.is_partial(), |end| self.leads_to(end))
        })
    }

    fn towards(self) -> Verdict {
        let mut best = if self.unseen_below().is_some() {
            Verdict::Maybe
        } else {
            Verdict::No
        };
        for (rule, end) in self
            .domain
            .counted_rules()
            .flat_map(|rule| self.ways(rule).map(move |(_, end)| (rule, end)))
        {
            best = best.max(end.map_or(Verdict::Maybe, |end| {
                let exists = if self.ground.exists(end) {
                    Verdict::Yes
                } else {
                    Verdict::Maybe
                };
                rule.matches(&self.ground.target_at(end), self.asker)
                    .min(exists)
            }));
            if best == Verdict::Yes {
                break;
            }
        }
        best
    }

    pub fn fit(self) -> DomainMatch {
        let spot = self.spot();
        let (any, all) = self.any_and_all(&self.ground.target(spot));
        // brXM tries one of the rules on a part of a document, and then all on the document. Which one is not defined.
        let on_part = all.max(any.min(Verdict::Maybe)).min(any);
        let within = |(depth, _): &(usize, Verdict)| {
            on_part.max(self.any_and_all(&self.ground.target(&self.spots[*depth])).0)
        };
        let is_part = spot
            .variants
            .iter()
            .any(|(_, certainty)| *certainty == Verdict::Yes);
        let if_readable = spot
            .variants
            .iter()
            .map(within)
            .chain((!is_part).then_some(any))
            .reduce(Verdict::either);
        let counts = if self.domain.doubtful_prefix().is_some() {
            Verdict::Maybe
        } else {
            Verdict::Yes
        };
        DomainMatch {
            direct: any.min(counts),
            towards: self.towards().min(counts),
            if_readable: if_readable.unwrap_or(any).min(counts),
        }
    }

    /// Whether a fit that was worked out for anyone could be another for someone.
    pub fn turns_on_asker(self, fit: DomainMatch) -> bool {
        let spot = self.spot();
        self.domain.personal_facets().any(|facet| {
            let stranger = Subject {
                user: Some("\0"),
                ..Subject::default()
            };
            let varies = |spot: &PathNode<'g>| {
                let target = self.ground.target(spot);
                facet.holds(&target, None) != facet.holds(&target, Some((&stranger, &[])))
            };
            fit.towards != Verdict::No
                || varies(spot)
                || spot.variants.iter().any(|(at, _)| varies(&self.spots[*at]))
        })
    }
}
