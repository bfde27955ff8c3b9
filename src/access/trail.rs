//! The way from the root to a node, with the domains that bear on each step. Neighbours share what lies above them.

use fixedbitset::FixedBitSet;
use smallvec::SmallVec;

use super::bearing::{Bearings, Landmarks, MatchedDomain, held_of};
use super::fit::{DomainMatch, DomainMatcher};
use super::ground::{AccessContext, PathNode};
use super::standing::{BoundAuthrole, EffectiveAccess, Holder, Holdings};
use crate::hcm::NodePath;
use crate::model::Asker;
use crate::model::Subject;
use crate::model::Verdict;

pub struct PathEvaluator<'g> {
    pub(super) ground: AccessContext<'g>,
    /// The domains that are looked at; without, all.
    wanted: Option<FixedBitSet>,
    landmarks: Option<&'g Landmarks>,
    pub(super) spots: Vec<PathNode<'g>>,
    /// For each spot.
    bearings: Vec<Bearings>,
}

impl<'g> PathEvaluator<'g> {
    pub fn for_anyone(ground: AccessContext<'g>) -> Self {
        Self::new(ground, None, None)
    }

    /// As `for_anyone`, for one of many trails on this very ground.
    pub(super) fn among(ground: AccessContext<'g>, landmarks: &'g Landmarks) -> Self {
        Self::new(ground, None, Some(landmarks))
    }

    /// Quicker, and good only for these.
    pub fn for_holders(ground: AccessContext<'g>, holders: &[Holder<'_>]) -> Self {
        let mut held = FixedBitSet::new();
        holders
            .iter()
            .for_each(|holder| held.union_with(&holder.holdings.domains));
        Self::new(ground, Some(held), None)
    }

    fn new(
        ground: AccessContext<'g>,
        wanted: Option<FixedBitSet>,
        landmarks: Option<&'g Landmarks>,
    ) -> Self {
        let mut trail = Self {
            ground,
            wanted,
            landmarks,
            spots: Vec::new(),
            bearings: Vec::new(),
        };
        trail.push(ground.root());
        trail
    }

    pub(super) fn depth(&self) -> usize {
        self.spots.len() - 1
    }

    pub(super) fn spot(&self) -> &PathNode<'g> {
        &self.spots[self.depth()]
    }

    pub(super) fn trial<'t>(
        &'t self,
        depth: usize,
        domain: u32,
        asker: Asker<'t>,
    ) -> DomainMatcher<'t, 'g> {
        DomainMatcher {
            ground: self.ground,
            spots: &self.spots[..=depth],
            domain: &self.ground.model.domains[domain as usize],
            asker,
        }
    }

    fn push(&mut self, spot: PathNode<'g>) {
        let known = self
            .landmarks
            .and_then(|landmarks| landmarks.recall(&spot.path));
        self.spots.push(spot);
        self.bearings
            .push(known.unwrap_or_else(|| self.bearings_here()));
    }

    fn bearings_here(&self) -> Bearings {
        let mut near = self
            .ground
            .model
            .domains
            .places()
            .domains_near(&self.spot().path);
        near.retain(|domain| {
            self.wanted
                .as_ref()
                .is_none_or(|wanted| wanted.contains(*domain as usize))
        });
        let bearing = |domain: &u32| {
            let trial = self.trial(self.depth(), *domain, None);
            let fit = trial.fit();
            (fit != DomainMatch::NONE).then(|| MatchedDomain {
                domain: *domain,
                fit,
                turns_on_asker: trial.turns_on_asker(fit),
            })
        };
        let (passing, others) = near
            .iter()
            .filter_map(bearing)
            .partition(MatchedDomain::only_passes);
        let bearings = Bearings { passing, others };
        if let Some(landmarks) = self.landmarks {
            landmarks.note_if_many(&self.spot().path, &bearings);
        }
        bearings
    }

    pub(super) fn enter(&mut self, name: &str) {
        self.push(self.ground.child(self.spot(), self.depth(), name));
    }

    pub(super) fn back_to(&mut self, depth: usize) {
        self.spots.truncate(depth + 1);
        self.bearings.truncate(depth + 1);
    }

    pub fn go_to(&mut self, path: &NodePath) -> &mut Self {
        let shared = path
            .segments()
            .zip(&self.spots[1..])
            .take_while(|(name, spot)| *name == spot.path.name())
            .count();
        self.back_to(shared);
        path.segments()
            .skip(shared)
            .for_each(|name| self.enter(name));
        self
    }

    /// In order.
    pub(super) fn domains(&self) -> Vec<u32> {
        let Bearings { passing, others } = &self.bearings[self.depth()];
        let mut domains: Vec<_> = passing
            .iter()
            .chain(others)
            .map(|bearing| bearing.domain)
            .collect();
        domains.sort_unstable();
        domains
    }

    /// Whether two who hold the same may still differ here.
    pub(super) fn turns_on_asker(&self) -> bool {
        self.bearings
            .iter()
            .flat_map(|it| &it.others)
            .any(|bearing| bearing.turns_on_asker)
    }

    /// Whether everyone is sure to stand here as they do at the parent.
    pub(super) fn is_as_parent(&self) -> bool {
        matches!(&self.bearings[..], [_, .., above, here] if above == here && !here.others.iter().any(|it| it.turns_on_asker))
    }

    pub fn standing(&self, holder: &Holder<'_>) -> EffectiveAccess {
        self.standing_of(&holder.holdings, Some(&holder.subject))
    }

    /// Without a subject, it is that of anyone with these holdings.
    pub(super) fn standing_of(
        &self,
        holdings: &Holdings,
        subject: Option<&Subject<'_>>,
    ) -> EffectiveAccess {
        let depth = self.depth();
        let alone = self.standing_at(depth, holdings, subject, Verdict::Yes);
        if alone.reads_directly == Verdict::No {
            return alone;
        }
        match self.readable_above(depth, holdings, subject) {
            Verdict::Yes => alone,
            above => self.standing_at(depth, holdings, subject, above),
        }
    }

    /// It looks only as far as it must. The root always counts as readable to what is below.
    fn readable_above(
        &self,
        depth: usize,
        holdings: &Holdings,
        subject: Option<&Subject<'_>>,
    ) -> Verdict {
        if depth <= 1 {
            return Verdict::Yes;
        }
        let (mut direct, mut towards) = (Verdict::No, self.passes(depth - 1, holdings));
        for (_, fit) in self
            .fitting(depth - 1, holdings, subject)
            .filter(|(holding, _)| holding.power.reads)
        {
            (direct, towards) = (direct.max(fit.direct), towards.max(fit.towards));
            if towards == Verdict::Yes {
                break;
            }
        }
        if direct <= towards {
            towards
        } else {
            towards.max(direct.min(self.readable_above(depth - 1, holdings, subject)))
        }
    }

    /// Whether one of the domains that only pass a spot makes it readable.
    fn passes(&self, depth: usize, held: &Holdings) -> Verdict {
        let mut best = Verdict::No;
        for (in_one, bearing) in held_of(&self.bearings[depth].passing, held) {
            if in_one.iter().any(|holding| holding.power.reads) {
                best = best.max(bearing.fit.towards);
            }
            if best == Verdict::Yes {
                break;
            }
        }
        best
    }

    /// The holdings whose domain bears on a spot otherwise.
    fn fitting<'h>(
        &self,
        depth: usize,
        held: &'h Holdings,
        subject: Option<&Subject<'_>>,
    ) -> impl Iterator<Item = (&'h BoundAuthrole, DomainMatch)> {
        held_of(&self.bearings[depth].others, held).flat_map(move |(in_one, bearing)| {
            let fit = subject
                .filter(|_| bearing.turns_on_asker)
                .map_or(bearing.fit, |subject| {
                    let model = self.ground.model;
                    let permissions = in_one.iter().map(|holding| holding.permission(model));
                    let roles =
                        model.roles_in(&model.domains[bearing.domain as usize], permissions);
                    self.trial(depth, bearing.domain, Some((subject, &roles)))
                        .fit()
                });
            in_one.iter().map(move |holding| (holding, fit))
        })
    }

    /// `above` says whether the parent is readable.
    pub(super) fn standing_at(
        &self,
        depth: usize,
        holdings: &Holdings,
        subject: Option<&Subject<'_>>,
        above: Verdict,
    ) -> EffectiveAccess {
        let (mut reads_directly, mut towards, mut matching) = (
            Verdict::No,
            self.passes(depth, holdings),
            SmallVec::<[_; 8]>::new(),
        );
        for (holding, fit) in self.fitting(depth, holdings, subject) {
            if holding.power.reads {
                (reads_directly, towards) =
                    (reads_directly.max(fit.direct), towards.max(fit.towards));
            }
            if fit.acting(Verdict::Maybe) != Verdict::No {
                matching.push((holding, fit));
            }
        }
        let readable = towards.max(above.min(reads_directly));
        let acting = matching
            .into_iter()
            .map(|(holding, fit)| (*holding, fit.acting(readable)));
        EffectiveAccess {
            readable,
            reads_directly,
            acting: acting
                .filter(|(_, verdict)| *verdict != Verdict::No)
                .collect(),
        }
    }
}
