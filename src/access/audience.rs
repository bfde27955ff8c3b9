//! Who has what at a node. Those who hold the same authroles are judged once.

use rustc_hash::FxHashMap;
use std::collections::BTreeMap;

use rayon::prelude::*;

use super::level::{Level, LevelRange};
use super::standing::{BoundAuthrole, EffectiveAccess, Holders, Holdings};
use super::trail::PathEvaluator;
use crate::hcm::Origin;
use crate::model::Kind;
use crate::model::Model;
use crate::model::Permission;
use crate::model::Verdict;

/// Groups or users with the same holdings.
#[derive(Debug)]
struct Class {
    kind: Kind,
    /// Positions in the table of that kind, in order.
    members: Vec<u32>,
    holdings: Holdings,
}

/// Every group of one model, and perhaps every user.
#[derive(Debug)]
pub struct Audience {
    classes: Vec<Class>,
}

/// Groups or users who stand alike at a node.
pub struct Alike<'a> {
    pub kind: Kind,
    pub members: &'a [u32],
    pub standing: EffectiveAccess,
}

/// Those who have one level at a node, and the authroles that give it.
#[derive(Debug, Default)]
pub struct Tier<'m> {
    pub level: Level,
    /// They have the level only on conditions, and surely nothing.
    pub is_conditional: bool,
    /// Both in order of name.
    pub groups: Vec<&'m str>,
    pub users: Vec<&'m str>,
    /// Each with the line of a name that it binds, one of the project's if there is any.
    pub reasons: Vec<(Permission<'m>, Option<Origin>)>,
}

impl Audience {
    pub fn of(model: &Model, kinds: &[Kind]) -> Self {
        model.prepare_for_many_questions();
        let (holders, mut classes) = (Holders::of(model), Vec::new());
        for &kind in kinds {
            let each = model
                .table(kind)
                .flat_map(|item| [holders.holder(model.asker(kind, &item.name)).holdings]);
            let mut alike: FxHashMap<_, Vec<u32>> = FxHashMap::default();
            for (holdings, position) in each.into_iter().zip(0..) {
                alike.entry(holdings).or_default().push(position);
            }
            classes.extend(alike.into_iter().map(|(holdings, members)| Class {
                kind,
                members,
                holdings,
            }));
        }
        Self { classes }
    }

    /// The trail must be one for anyone, on the same model.
    pub fn at(&self, trail: &PathEvaluator<'_>) -> Vec<Alike<'_>> {
        let model = trail.ground.model;
        if !trail.turns_on_asker() {
            let standing = |class: &Class| trail.standing_of(&class.holdings, None);
            return self
                .classes
                .par_iter()
                .map(|it| Alike {
                    kind: it.kind,
                    members: &it.members,
                    standing: standing(it),
                })
                .collect::<Vec<_>>();
        }
        let each = self
            .classes
            .iter()
            .flat_map(|class| class.members.chunks(1).map(move |one| (class, one)));
        Vec::from_iter(each)
            .par_iter()
            .map(|&(class, members)| {
                let subject = model.asker(
                    class.kind,
                    &model.table(class.kind)[members[0] as usize].name,
                );
                Alike {
                    kind: class.kind,
                    members,
                    standing: trail.standing_of(&class.holdings, Some(&subject)),
                }
            })
            .collect::<Vec<_>>()
    }
}

impl<'m> Tier<'m> {
    /// Strongest first, and the sure before the conditional. Nobody is in two.
    pub fn all(model: &'m Model, everyone: &[Alike<'_>]) -> Vec<Self> {
        type Gathered = (
            [Vec<u32>; 2],
            BTreeMap<(u32, u32), (BoundAuthrole, Option<Origin>)>,
        );
        let mut tiers: BTreeMap<_, Gathered> = BTreeMap::new();
        for Alike {
            kind,
            members,
            standing,
        } in everyone
        {
            let LevelRange { sure, possible, .. } = standing.rating();
            let (level, enough) = if sure == Level::None {
                (possible, Verdict::Maybe)
            } else {
                (sure, Verdict::Yes)
            };
            if level == Level::None {
                continue;
            }
            let (positions, reasons) = tiers.entry((enough, level)).or_default();
            positions[usize::from(*kind == Kind::User)].extend(*members);
            for (holding, _) in standing
                .acting
                .iter()
                .filter(|(it, verdict)| *verdict >= enough && it.power.level == level)
            {
                let (_, origin) = reasons
                    .entry((holding.domain, holding.authrole))
                    .or_insert((*holding, None));
                *origin = [*origin, holding.origin]
                    .into_iter()
                    .flatten()
                    .max_by_key(|it| (it.module(), std::cmp::Reverse(*it)));
            }
        }
        let names = |kind: Kind, mut positions: Vec<u32>| {
            positions.sort_unstable();
            positions
                .into_iter()
                .map(|position| model.table(kind)[position as usize].name.as_str())
                .collect()
        };
        let tier =
            |((enough, level), ([groups, users], reasons)): ((Verdict, Level), Gathered)| Self {
                level,
                is_conditional: enough == Verdict::Maybe,
                groups: names(Kind::Group, groups),
                users: names(Kind::User, users),
                reasons: reasons
                    .into_iter()
                    .map(|(_, (holding, origin))| (holding.permission(model), origin))
                    .collect(),
            };
        tiers.into_iter().rev().map(tier).collect()
    }
}
