//! Who has which access at one node, out of all groups and users.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::effective::EffectiveAccess;
use super::evaluator::{HolderRef, PathEvaluator};
use super::holder::{BoundAuthrole, BoundAuthroles, HolderFactory};
use super::level::Level;
use crate::hcm::Origin;
use crate::model::{ItemKind, Model, Permission, Verdict};

/// Every group or user of a model. Those with the same authroles are evaluated together.
#[derive(Debug)]
pub struct AllHolders {
    sets: Vec<SameAuthroles>,
}

/// Groups, or users, that the same authroles bind.
#[derive(Debug)]
struct SameAuthroles {
    kind: ItemKind,
    /// Positions in the table of that kind, in order.
    positions: Vec<u32>,
    authroles: BoundAuthroles,
}

/// Groups, or users, that have the same access at a node.
pub struct SharedAccess<'a> {
    pub kind: ItemKind,
    /// Positions in the table of that kind, in order.
    pub positions: &'a [u32],
    pub access: EffectiveAccess,
}

impl AllHolders {
    pub fn of(model: &Model, kinds: &[ItemKind]) -> Self {
        let factory = HolderFactory::of(model);
        let mut sets = Vec::new();
        for &kind in kinds {
            let mut by_authroles: FxHashMap<BoundAuthroles, Vec<u32>> = FxHashMap::default();
            for (item, position) in model.table(kind).iter().zip(0..) {
                let authroles = factory
                    .holder(model.subject_as_member(kind, &item.name))
                    .authroles;
                by_authroles.entry(authroles).or_default().push(position);
            }
            for (authroles, positions) in by_authroles {
                sets.push(SameAuthroles {
                    kind,
                    positions,
                    authroles,
                });
            }
        }
        Self { sets }
    }

    /// Everyone's access at the evaluator's node. The evaluator must be one `for_anyone`, on the
    /// same model.
    pub fn access_at(&self, evaluator: &PathEvaluator<'_>) -> Vec<SharedAccess<'_>> {
        let model = evaluator.context.model;
        self.ask(
            model,
            evaluator.depends_on_asker(),
            |kind, positions, holder| SharedAccess {
                kind,
                positions,
                access: evaluator.access_of(holder),
            },
        )
    }

    /// Asks once for those with the same authroles, or for each of them if their names matter.
    pub(super) fn ask<'a, T: Send>(
        &'a self,
        model: &Model,
        depends_on_asker: bool,
        question: impl Fn(ItemKind, &'a [u32], HolderRef<'_>) -> T + Sync,
    ) -> Vec<T> {
        let ask_set = |set: &'a SameAuthroles| {
            let authroles = &set.authroles;
            if !depends_on_asker {
                let subject = None;
                return vec![question(
                    set.kind,
                    &set.positions,
                    HolderRef { authroles, subject },
                )];
            }
            let mut answers = Vec::new();
            for position in &set.positions {
                let name = &model.table(set.kind)[*position as usize].name;
                let subject = Some(&model.subject_as_member(set.kind, name));
                let positions = std::slice::from_ref(position);
                answers.push(question(
                    set.kind,
                    positions,
                    HolderRef { authroles, subject },
                ));
            }
            answers
        };
        self.sets.par_iter().flat_map_iter(ask_set).collect()
    }
}

/// The groups and users that have one level at a node, and the authroles that give it.
#[derive(Debug, Default)]
pub struct HoldersAtLevel<'m> {
    pub level: Level,
    /// They have the level only on conditions, and have no level for certain.
    pub is_conditional: bool,
    /// In order of name.
    pub groups: Vec<&'m str>,
    /// In order of name.
    pub users: Vec<&'m str>,
    /// Each with a line on which it lists one of them: a line of the project, if there is one.
    pub authroles: Vec<(Permission<'m>, Option<Origin>)>,
}

impl<'m> HoldersAtLevel<'m> {
    /// The certain levels, highest first, and then the conditional ones. Nobody is in two.
    pub fn group_by_level(model: &'m Model, everyone: &[SharedAccess<'_>]) -> Vec<Self> {
        let mut by_level: BTreeMap<(Verdict, Level), Vec<&SharedAccess<'_>>> = BTreeMap::new();
        for shared in everyone {
            let levels = shared.access.levels();
            let key = if levels.sure != Level::None {
                (Verdict::Yes, levels.sure)
            } else if levels.possible != Level::None {
                (Verdict::Maybe, levels.possible)
            } else {
                continue;
            };
            by_level.entry(key).or_default().push(shared);
        }
        let mut all = Vec::new();
        for ((certainty, level), holders) in by_level.into_iter().rev() {
            all.push(Self {
                level,
                is_conditional: certainty == Verdict::Maybe,
                groups: names_of(model, ItemKind::Group, &holders),
                users: names_of(model, ItemKind::User, &holders),
                authroles: authroles_giving(model, level, certainty, &holders),
            });
        }
        all
    }
}

fn names_of<'m>(model: &'m Model, kind: ItemKind, holders: &[&SharedAccess<'_>]) -> Vec<&'m str> {
    let mut positions: Vec<u32> = Vec::new();
    for shared in holders.iter().filter(|shared| shared.kind == kind) {
        positions.extend(shared.positions);
    }
    positions.sort_unstable();
    let table = model.table(kind);
    positions
        .into_iter()
        .map(|position| table[position as usize].name.as_str())
        .collect()
}

fn authroles_giving<'m>(
    model: &'m Model,
    level: Level,
    certainty: Verdict,
    holders: &[&SharedAccess<'_>],
) -> Vec<(Permission<'m>, Option<Origin>)> {
    // The project's modules load last, so the first line in the last module is the one to cite.
    let preference =
        |bound: &BoundAuthrole| bound.origin.map(|line| (line.module(), Reverse(line)));
    let mut by_position = BTreeMap::new();
    for shared in holders {
        for bound in shared.access.authroles(certainty) {
            if bound.role.level != level {
                continue;
            }
            let position = (bound.domain, bound.authrole);
            let cited = by_position.entry(position).or_insert(bound);
            if preference(&bound) > preference(cited) {
                *cited = bound;
            }
        }
    }
    by_position
        .into_values()
        .map(|bound| (bound.permission(model), bound.origin))
        .collect()
}
