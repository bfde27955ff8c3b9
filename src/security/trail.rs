//! The way from the root to a node, with the domains that bear on each step. Neighbours share what lies above them.

use std::cmp::Ordering;
use std::sync::{Mutex, MutexGuard, PoisonError};

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::facet::Asker;
use super::fit::{Fit, Trial};
use super::ground::{Ground, Spot};
use super::standing::{Holder, Holding, Holdings, Standing};
use super::subject::Subject;
use super::verdict::Verdict;
use crate::hcm::NodePath;

const FEW_DOMAINS: usize = 32;

/// A domain that may bear on a node, for anyone.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
struct Bearing {
    domain: u32,
    fit: Fit,
    turns_on_asker: bool,
}

/// Those of this domain and later ones. Where nearly all domains bear, its number nearly tells its place.
fn from_domain(bearings: &[Bearing], domain: u32) -> &[Bearing] {
    let (Some(first), Some(last)) = (bearings.first(), bearings.last()) else { return bearings };
    let latest = bearings.len().min(domain.saturating_sub(first.domain) as usize);
    let earliest = bearings.len().saturating_sub((last.domain + 1).saturating_sub(domain) as usize);
    &bearings[earliest + bearings[earliest..latest].partition_point(|it| it.domain < domain)..]
}

/// The bearings at the nodes that many domains bear on. Those lie high up, so nearly every trail comes by them.
#[derive(Debug, Default)]
pub(super) struct Landmarks(Mutex<FxHashMap<NodePath, Vec<Bearing>>>);

impl Landmarks {
    fn lock(&self) -> MutexGuard<'_, FxHashMap<NodePath, Vec<Bearing>>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

pub struct Trail<'g> {
    pub(super) ground: Ground<'g>,
    /// The domains that are looked at; without, all.
    wanted: Option<FixedBitSet>,
    landmarks: Option<&'g Landmarks>,
    pub(super) spots: Vec<Spot<'g>>,
    /// For each spot, in order of domain.
    bearings: Vec<Vec<Bearing>>,
}

impl<'g> Trail<'g> {
    pub fn for_anyone(ground: Ground<'g>) -> Self {
        Self::new(ground, None, None)
    }

    /// As `for_anyone`, for one of many trails on this very ground.
    pub(super) fn among(ground: Ground<'g>, landmarks: &'g Landmarks) -> Self {
        Self::new(ground, None, Some(landmarks))
    }

    /// Quicker, and good only for these.
    pub fn for_holders(ground: Ground<'g>, holders: &[Holder<'_>]) -> Self {
        let mut held = FixedBitSet::new();
        holders.iter().for_each(|holder| held.union_with(&holder.holdings.domains));
        Self::new(ground, Some(held), None)
    }

    fn new(ground: Ground<'g>, wanted: Option<FixedBitSet>, landmarks: Option<&'g Landmarks>) -> Self {
        let mut trail = Self { ground, wanted, landmarks, spots: Vec::new(), bearings: Vec::new() };
        trail.push(ground.root());
        trail
    }

    pub(super) fn depth(&self) -> usize {
        self.spots.len() - 1
    }

    pub(super) fn spot(&self) -> &Spot<'g> {
        &self.spots[self.depth()]
    }

    pub(super) fn trial<'t>(&'t self, depth: usize, domain: u32, asker: Asker<'t>) -> Trial<'t, 'g> {
        Trial {
            ground: self.ground,
            spots: &self.spots[..=depth],
            domain: &self.ground.model.domains[domain as usize],
            asker,
        }
    }

    fn push(&mut self, spot: Spot<'g>) {
        let known = self.landmarks.and_then(|landmarks| landmarks.lock().get(&spot.path).cloned());
        self.spots.push(spot);
        self.bearings.push(known.unwrap_or_else(|| self.bearings_here()));
    }

    fn bearings_here(&self) -> Vec<Bearing> {
        let mut near = self.ground.model.domains.places().domains_near(&self.spot().path);
        near.retain(|domain| self.wanted.as_ref().is_none_or(|wanted| wanted.contains(*domain as usize)));
        let bearing = |domain: &u32| {
            let trial = self.trial(self.depth(), *domain, None);
            let fit = trial.fit();
            (fit != Fit::NONE).then(|| Bearing { domain: *domain, fit, turns_on_asker: trial.turns_on_asker(fit) })
        };
        let bearings: Vec<_> = near.iter().filter_map(bearing).collect();
        if let Some(landmarks) = self.landmarks.filter(|_| bearings.len() > FEW_DOMAINS) {
            landmarks.lock().insert(self.spot().path.clone(), bearings.clone());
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
        let shared = path.segments().zip(&self.spots[1..]).take_while(|(name, spot)| *name == spot.path.name()).count();
        self.back_to(shared);
        path.segments().skip(shared).for_each(|name| self.enter(name));
        self
    }

    /// In order.
    pub(super) fn domains(&self) -> impl Iterator<Item = u32> {
        self.bearings[self.depth()].iter().map(|bearing| bearing.domain)
    }

    /// Whether two who hold the same may still differ here.
    pub(super) fn turns_on_asker(&self) -> bool {
        self.bearings.iter().flatten().any(|bearing| bearing.turns_on_asker)
    }

    /// Whether everyone is sure to stand here as they do at the parent.
    pub(super) fn is_as_parent(&self) -> bool {
        matches!(&self.bearings[..], [_, .., above, here] if above == here && !here.iter().any(|it| it.turns_on_asker))
    }

    pub fn standing(&self, holder: &Holder<'_>) -> Standing {
        self.standing_of(&holder.holdings, Some(&holder.subject))
    }

    /// Without a subject, it is that of anyone with these holdings.
    pub(super) fn standing_of(&self, holdings: &Holdings, subject: Option<&Subject<'_>>) -> Standing {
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
    fn readable_above(&self, depth: usize, holdings: &Holdings, subject: Option<&Subject<'_>>) -> Verdict {
        if depth <= 1 {
            return Verdict::Yes;
        }
        let (mut direct, mut towards) = (Verdict::No, Verdict::No);
        for (_, fit) in self.fitting(depth - 1, holdings, subject).filter(|(holding, _)| holding.power.reads) {
            if fit.towards == Verdict::Yes {
                return Verdict::Yes;
            }
            (direct, towards) = (direct.max(fit.direct), towards.max(fit.towards));
        }
        if direct <= towards {
            towards
        } else {
            towards.max(direct.min(self.readable_above(depth - 1, holdings, subject)))
        }
    }

    /// The holdings whose domain bears on a spot. Either list may be long, so each leaps to the other's next domain.
    fn fitting<'h>(
        &self,
        depth: usize,
        held: &'h Holdings,
        subject: Option<&Subject<'_>>,
    ) -> impl Iterator<Item = (&'h Holding, Fit)> {
        let (mut holdings, mut bearings) = (&held.all[..], &self.bearings[depth][..]);
        let next_in_both = move || loop {
            // Of a few, most are not held, and a bit tells that sooner than a search.
            while bearings.len() <= FEW_DOMAINS && !held.domains.contains(bearings.first()?.domain as usize) {
                bearings = &bearings[1..];
            }
            let (held, bearing) = (holdings.first()?.domain, bearings.first()?);
            match held.cmp(&bearing.domain) {
                Ordering::Less => holdings = &holdings[holdings.partition_point(|it| it.domain < bearing.domain)..],
                Ordering::Greater => bearings = from_domain(bearings, held),
                Ordering::Equal => {
                    let in_one;
                    (in_one, holdings) = holdings.split_at(holdings.iter().take_while(|it| it.domain == held).count());
                    bearings = &bearings[1..];
                    return Some((in_one, bearing));
                }
            }
        };
        std::iter::from_fn(next_in_both).flat_map(move |(in_one, bearing)| {
            let fit = subject.filter(|_| bearing.turns_on_asker).map_or(bearing.fit, |subject| {
                let model = self.ground.model;
                let permissions = in_one.iter().map(|holding| holding.permission(model));
                let roles = model.roles_in(&model.domains[bearing.domain as usize], permissions);
                self.trial(depth, bearing.domain, Some((subject, &roles))).fit()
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
    ) -> Standing {
        let (mut reads_directly, mut towards, mut matching) = (Verdict::No, Verdict::No, SmallVec::<[_; 8]>::new());
        for (holding, fit) in self.fitting(depth, holdings, subject) {
            if holding.power.reads {
                (reads_directly, towards) = (reads_directly.max(fit.direct), towards.max(fit.towards));
            }
            if fit.acting(Verdict::Maybe) != Verdict::No {
                matching.push((holding, fit));
            }
        }
        let readable = towards.max(above.min(reads_directly));
        let acting = matching.into_iter().map(|(holding, fit)| (*holding, fit.acting(readable)));
        Standing { readable, reads_directly, acting: acting.filter(|(_, verdict)| *verdict != Verdict::No).collect() }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_leap_to_a_domain_lands_where_a_search_does() {
        for present in 0..256_u32 {
            let bearing = |domain| Bearing { domain, fit: Fit::NONE, turns_on_asker: false };
            let all: Vec<_> = (0..8).filter(|domain| present >> domain & 1 == 1).map(bearing).collect();
            for domain in 0..10 {
                assert_eq!(from_domain(&all, domain), &all[all.partition_point(|it| it.domain < domain)..]);
            }
        }
    }
}
