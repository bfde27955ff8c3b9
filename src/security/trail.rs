//! The way from the root to a node, with the domains that bear on each step. Neighbours share what lies above them.

use fixedbitset::FixedBitSet;
use smallvec::SmallVec;

use super::facet::Asker;
use super::fit::{Fit, Trial};
use super::ground::{Ground, Spot};
use super::standing::{Holder, Holding, Standing};
use super::subject::Subject;
use super::verdict::Verdict;
use crate::hcm::NodePath;

/// A domain that may bear on a node, for anyone.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
struct Bearing {
    domain: u32,
    fit: Fit,
    turns_on_asker: bool,
}

pub struct Trail<'g> {
    pub(super) ground: Ground<'g>,
    /// The domains that are looked at; without, all.
    wanted: Option<FixedBitSet>,
    pub(super) spots: Vec<Spot<'g>>,
    /// For each spot, in order of domain.
    bearings: Vec<Vec<Bearing>>,
}

impl<'g> Trail<'g> {
    pub fn for_anyone(ground: Ground<'g>) -> Self {
        Self::new(ground, None)
    }

    /// Quicker, and good only for these.
    pub fn for_holders(ground: Ground<'g>, holders: &[Holder<'_>]) -> Self {
        let held = holders.iter().flat_map(|holder| &holder.holdings).map(|holding| holding.domain as usize);
        Self::new(ground, Some(held.collect()))
    }

    fn new(ground: Ground<'g>, wanted: Option<FixedBitSet>) -> Self {
        let mut trail = Self { ground, wanted, spots: Vec::new(), bearings: Vec::new() };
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
        let mut near = self.ground.model.domains.places().domains_near(&spot.path);
        near.retain(|domain| self.wanted.as_ref().is_none_or(|wanted| wanted.contains(*domain as usize)));
        self.spots.push(spot);
        let bearing = |domain: u32| {
            let trial = self.trial(self.depth(), domain, None);
            let fit = trial.fit();
            (fit != Fit::NONE).then(|| Bearing { domain, fit, turns_on_asker: trial.turns_on_asker(fit) })
        };
        self.bearings.push(near.into_iter().filter_map(bearing).collect());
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
    pub(super) fn standing_of(&self, holdings: &[Holding], subject: Option<&Subject<'_>>) -> Standing {
        self.standing_up_from(self.depth(), holdings, subject)
    }

    /// The ancestors are looked at only as far as they can matter. The root always counts as readable to what is below.
    fn standing_up_from(&self, depth: usize, holdings: &[Holding], subject: Option<&Subject<'_>>) -> Standing {
        let alone = self.standing_at(depth, holdings, subject, Verdict::Yes);
        if depth <= 1 || alone.reads_directly == Verdict::No {
            return alone;
        }
        match self.standing_up_from(depth - 1, holdings, subject).readable {
            Verdict::Yes => alone,
            above => self.standing_at(depth, holdings, subject, above),
        }
    }

    /// `above` says whether the parent is readable.
    pub(super) fn standing_at(
        &self,
        depth: usize,
        holdings: &[Holding],
        subject: Option<&Subject<'_>>,
        above: Verdict,
    ) -> Standing {
        let mut fitting = SmallVec::<[(&Holding, Fit); 8]>::new();
        let mut bearings = &self.bearings[depth][..];
        for in_one in holdings.chunk_by(|a, b| a.domain == b.domain) {
            let domain = in_one[0].domain;
            if bearings.first().is_some_and(|next| next.domain < domain) {
                bearings = &bearings[bearings.partition_point(|bearing| bearing.domain < domain)..];
            }
            let Some((bearing, rest)) = bearings.split_first().filter(|(it, _)| it.domain == domain) else { continue };
            bearings = rest;
            let fit = subject.filter(|_| bearing.turns_on_asker).map_or(bearing.fit, |subject| {
                let model = self.ground.model;
                let roles =
                    model.roles_in(&model.domains[domain as usize], in_one.iter().map(|it| it.permission(model)));
                self.trial(depth, domain, Some((subject, &roles))).fit()
            });
            fitting.extend(in_one.iter().map(|holding| (holding, fit)));
        }
        let reading = fitting.iter().filter(|(holding, _)| holding.power.reads).map(|(_, fit)| fit);
        let (reads_directly, towards) = reading.fold((Verdict::No, Verdict::No), |(direct, towards), fit| {
            (direct.max(fit.direct), towards.max(fit.towards))
        });
        let readable = towards.max(above.min(reads_directly));
        let acting = fitting.into_iter().map(|(holding, fit)| (*holding, fit.acting(readable)));
        Standing { readable, reads_directly, acting: acting.filter(|(_, verdict)| *verdict != Verdict::No).collect() }
    }
}
