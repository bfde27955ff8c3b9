//! The folders at which a change gives a group or user another level of access. JSON has these under
//! `folders`.
//!
//! No content is read. The folders are the paths that rules name, and the evaluator is told nothing
//! about their types, so a level that depends on a type is reported as conditional.

use std::collections::{BTreeMap, BTreeSet};

use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::candidates::folders_named_by_rules;
use crate::access::{AccessContext, Holder, HolderFactory, Level, LevelRange, PathEvaluator};
use crate::diff::ModelDiff;
use crate::hcm::NodePath;
use crate::model::names::EVERYONE;
use crate::model::{ANY_CHILD, Binding, ItemKind, Model, Subject, prop};

const CONTENT_ROOT: &str = "/content";

/// Groups, or users, whose level changes in the same way at a folder. That also holds below the
/// folder, down to the next change.
#[derive(Debug)]
pub struct FolderChange<'d> {
    pub path: NodePath,
    pub kind: ItemKind,
    pub names: Vec<&'d str>,
    /// Equal to `after` for a folder that is an exception to a change above it.
    pub before: LevelRange,
    pub after: LevelRange,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct LevelChange {
    before: LevelRange,
    after: LevelRange,
}

impl ModelDiff {
    /// The changes for at most `limit` of the groups and users that are wanted, in order of path.
    pub fn folder_changes(
        &self,
        limit: usize,
        is_wanted: impl Fn(ItemKind, &str) -> bool,
    ) -> Vec<FolderChange<'_>> {
        let mut affected = self.possibly_affected();
        affected.retain(|who| is_wanted(who.kind, who.name));
        affected.truncate(limit);

        let before = HolderFactory::of(&self.before);
        let after = HolderFactory::of(&self.after);
        let changes_of_each: Vec<_> = affected
            .par_iter()
            .map(|&who| {
                level_changes(
                    HolderInModel::new(who, &before, &self.before, &self.after),
                    HolderInModel::new(who, &after, &self.after, &self.before),
                )
            })
            .collect();

        let mut merged = BTreeMap::new();
        for (who, changes) in affected.into_iter().zip(changes_of_each) {
            for (path, levels) in changes {
                // At one folder, groups come before users.
                let order = (path.clone(), who.kind == ItemKind::User, levels);
                let change = merged.entry(order).or_insert_with(|| FolderChange {
                    path,
                    kind: who.kind,
                    names: Vec::new(),
                    before: levels.before,
                    after: levels.after,
                });
                change.names.push(who.name);
            }
        }
        merged.into_values().collect()
    }

    /// The groups whose access may have changed, and then such users as are in none of them.
    fn possibly_affected(&self) -> Vec<Binding<'_>> {
        let mut candidates = self.with_other_permissions();
        candidates.extend(self.bound_in_altered_domains(&self.before));
        candidates.extend(self.bound_in_altered_domains(&self.after));
        candidates.retain(|who| who.name != EVERYONE);
        let groups = names_of_kind(&candidates, ItemKind::Group);
        let members_before = members_of(&self.before, &groups);
        let members_after = members_of(&self.after, &groups);

        let mut affected = Vec::new();
        for name in groups {
            let kind = ItemKind::Group;
            affected.push(Binding { kind, name });
        }
        for name in names_of_kind(&candidates, ItemKind::User) {
            if !(includes(&members_before, name) && includes(&members_after, name)) {
                let kind = ItemKind::User;
                affected.push(Binding { kind, name });
            }
        }
        affected
    }
}

fn names_of_kind<'d>(all: &[Binding<'d>], kind: ItemKind) -> BTreeSet<&'d str> {
    let of_kind = all.iter().filter(|who| who.kind == kind);
    of_kind.map(|who| who.name).collect()
}

fn members_of<'m>(model: &'m Model, groups: &BTreeSet<&str>) -> FxHashSet<&'m str> {
    let groups = groups.iter().filter_map(|name| model.groups.named(name));
    groups
        .flat_map(|group| group.names(prop::MEMBERS))
        .collect()
}

fn includes(members: &FxHashSet<&str>, user: &str) -> bool {
    members.contains(user) || members.contains(EVERYONE)
}

/// One group or user on one side of the change.
struct HolderInModel<'m> {
    model: &'m Model,
    holder: Holder<'m>,
    evaluator: PathEvaluator<'m>,
}

impl<'m> HolderInModel<'m> {
    fn new(who: Binding<'m>, factory: &HolderFactory<'m>, model: &'m Model, other: &Model) -> Self {
        // Who is created or deleted has nothing on the other side, whatever lists the name.
        let is_only_in_other =
            model.item(who.kind, who.name).is_none() && other.item(who.kind, who.name).is_some();
        let holder = factory.holder(if is_only_in_other {
            Subject::default()
        } else {
            model.subject_as_member(who.kind, who.name)
        });
        let context = AccessContext::for_rule_paths(model);
        Self {
            model,
            evaluator: PathEvaluator::for_holders(context, std::slice::from_ref(&holder)),
            holder,
        }
    }

    fn levels_at(&mut self, path: &NodePath) -> LevelRange {
        let levels = self
            .evaluator
            .go_to(path)
            .effective_access(&self.holder)
            .levels();
        LevelRange {
            sure: ignoring_sees_folder(levels.sure),
            possible: ignoring_sees_folder(levels.possible),
            ..levels
        }
    }
}

/// Seeing the folders on the way comes with any change, and is not worth a line.
fn ignoring_sees_folder(level: Level) -> Level {
    if level == Level::SeesFolder {
        Level::None
    } else {
        level
    }
}

/// The folders that need a line for one group or user, parents first.
fn level_changes(
    mut before: HolderInModel<'_>,
    mut after: HolderInModel<'_>,
) -> Vec<(NodePath, LevelChange)> {
    let content_root = NodePath::new(CONTENT_ROOT);
    let mut named = before.holder.rule_paths(before.model);
    named.extend(after.holder.rule_paths(after.model));
    let folders = folders_named_by_rules([&content_root], named);

    let mut changes = Vec::new();
    // For each folder above the current one, what the lines so far say of the nodes in it.
    let mut ancestors: Vec<(&NodePath, LevelChange)> = Vec::new();
    for folder in folders {
        ancestors.retain(|(ancestor, _)| folder.is_within(ancestor));
        let mut implied = ancestors
            .last()
            .map_or_else(LevelChange::default, |(_, change)| *change);
        // A rule can name a folder without what is in it, so its children are tried as well.
        for path in [folder.clone(), folder.child(ANY_CHILD)] {
            let change = LevelChange {
                before: before.levels_at(&path),
                after: after.levels_at(&path),
            };
            if change.needs_a_line_below(implied) {
                implied = change;
                changes.push((path, change));
            }
        }
        ancestors.push((folder, implied));
    }
    changes
}

impl LevelChange {
    /// Whether a reader would be misled here by what was said of the folder above.
    fn needs_a_line_below(self, above: Self) -> bool {
        if self.before == self.after {
            above.before != above.after && self.after != above.after
        } else {
            self != above
        }
    }
}
