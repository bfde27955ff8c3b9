//! At which folders a change gives someone another level. The folders are those that the rules name: no content is read.

use std::collections::BTreeSet;

use rustc_hash::FxHashSet;
use std::collections::BTreeMap;

use rayon::prelude::*;

use super::difference::ModelDiff;
use super::numbering::Right;
use crate::access::{AccessContext, Holders, Level, LevelRange, PathEvaluator};
use crate::content::Tree;
use crate::hcm::NodePath;
use crate::model::names::EVERYONE;
use crate::model::{Binding, Domain, Kind, Model, prop};
use crate::yaml::MAX_DEPTH;

const TOP: &str = "/content";
/// Stands for the children that no rule names.
const ANY_CHILD: &str = "*";

/// Each trail starts at the root, so it is worth having only for many.
const PLACES_TO_A_TRAIL: usize = 1024;

/// Groups or users who fare alike at a folder, and so at those below it that have no change of their own.
#[derive(Debug)]
pub struct FolderChange<'d> {
    pub path: NodePath,
    pub kind: Kind,
    pub names: Vec<&'d str>,
    /// The same, for a folder that is left out of a change above it.
    pub before: LevelRange,
    pub after: LevelRange,
}

#[derive(Debug, Default)]
pub struct FolderChanges<'d> {
    /// In order of path.
    pub changes: Vec<FolderChange<'d>>,
    /// How many more groups and users may be affected.
    pub not_looked_at: usize,
}

impl ModelDiff {
    /// For at most this many groups and users, of those that are wanted.
    pub fn folder_changes(
        &self,
        most: usize,
        wanted: impl Fn(Kind, &str) -> bool,
    ) -> FolderChanges<'_> {
        let mut affected = self.affected();
        affected.retain(|holder| wanted(holder.kind, holder.name));
        let not_looked_at = affected.len().saturating_sub(most);
        affected.truncate(most);
        let models = [&*self.before, &*self.after];
        if affected.len() > 16 {
            models
                .iter()
                .for_each(|model| model.prepare_for_many_questions());
        }
        let holders = models.map(Holders::of);
        let each: Vec<_> = affected
            .par_iter()
            .map(|holder| changes_of(*holder, models, &holders))
            .collect::<Vec<_>>();
        let mut alike: BTreeMap<(NodePath, bool, Kind, [LevelRange; 2]), Vec<_>> = BTreeMap::new();
        for (holder, changes) in affected.into_iter().zip(each) {
            for (path, ratings) in changes {
                alike
                    .entry((path, holder.kind == Kind::User, holder.kind, ratings))
                    .or_default()
                    .push(holder.name);
            }
        }
        let changes = alike
            .into_iter()
            .map(|((path, _, kind, [before, after]), names)| FolderChange {
                path,
                kind,
                names,
                before,
                after,
            });
        FolderChanges {
            changes: changes.collect(),
            not_looked_at,
        }
    }

    /// The domains that reach other nodes than they did, or give a role that has changed.
    fn altered_domains<'m>(&self, model: &'m Model) -> impl Iterator<Item = &'m Domain> {
        let roles = self
            .access
            .iter()
            .rev()
            .take_while(|change| change.principal.kind == Kind::Role);
        let roles: FxHashSet<_> = roles.map(|change| &*change.principal.name).collect();
        let reaching: FxHashSet<_> = self.reach.iter().map(|change| &change.path).collect();
        model.domains.iter().filter(move |domain| {
            reaching.contains(&domain.path)
                || (!roles.is_empty() && domain.permissions().any(|it| roles.contains(it.role())))
        })
    }

    /// The groups, and then the users of whom no such group tells the story.
    fn affected(&self) -> Vec<Binding<'_>> {
        let is_permission =
            |right: &std::sync::Arc<Right>| matches!(**right, Right::Permission { .. });
        let changed = self.access.iter().filter(|it| {
            it.delta
                .gained
                .iter()
                .chain(&it.delta.lost)
                .any(is_permission)
        });
        let mut all: Vec<_> = changed
            .map(|it| Binding {
                kind: it.principal.kind,
                name: &it.principal.name,
            })
            .collect();
        let mut userroles = FxHashSet::default();
        for model in [&*self.before, &*self.after] {
            let bindings = self
                .altered_domains(model)
                .flat_map(Domain::permissions)
                .flat_map(|it| it.bindings());
            for binding in bindings {
                if binding.kind != Kind::Userrole {
                    all.push(binding);
                } else if userroles.insert((std::ptr::from_ref(model), binding.name)) {
                    let at = |kind: Kind| {
                        move |position: usize| Binding {
                            kind,
                            name: &model.table(kind)[position].name,
                        }
                    };
                    let holders = model.holders(binding.name);
                    all.extend(
                        holders
                            .groups
                            .ones()
                            .map(at(Kind::Group))
                            .chain(holders.users.ones().map(at(Kind::User))),
                    );
                }
            }
        }
        let of = |kind: Kind| {
            all.iter()
                .filter(move |it| it.kind == kind && it.name != EVERYONE)
                .map(|it| it.name)
        };
        let groups: BTreeSet<_> = of(Kind::Group).collect();
        let members_in = |model| -> FxHashSet<_> {
            let model: &Model = model;
            groups
                .iter()
                .filter_map(|name| model.groups.named(name))
                .flat_map(|it| it.names(prop::MEMBERS))
                .collect()
        };
        let members = [&*self.before, &*self.after].map(members_in);
        let is_told = |user: &&str| {
            members
                .iter()
                .all(|members| members.contains(user) || members.contains(EVERYONE))
        };
        let users: BTreeSet<_> = of(Kind::User).filter(|user| !is_told(user)).collect();
        let named = |kind| move |name| Binding { kind, name };
        groups
            .iter()
            .copied()
            .map(named(Kind::Group))
            .chain(users.into_iter().map(named(Kind::User)))
            .collect()
    }
}

/// Seeing the folders on the way comes with any change, and is not worth a line.
fn without_seeing(rating: LevelRange) -> LevelRange {
    let plain = |level| {
        if level == Level::SeesFolder {
            Level::None
        } else {
            level
        }
    };
    LevelRange {
        sure: plain(rating.sure),
        possible: plain(rating.possible),
        ..rating
    }
}

/// Whether a reader would be misled by what was said of the folder above.
fn is_news([before, after]: [LevelRange; 2], [was, is]: [LevelRange; 2]) -> bool {
    if before == after {
        was != is && after != is
    } else {
        [was, is] != [before, after]
    }
}

fn changes_of<'m>(
    who: Binding<'m>,
    models: [&'m Model; 2],
    holders: &[Holders<'m>; 2],
) -> Vec<(NodePath, [LevelRange; 2])> {
    let Binding { kind, name } = who;
    let exists = models.map(|model| model.item(kind, name).is_some());
    let holders = [0, 1].map(|at| {
        // Who is created or deleted has nothing on the other side, whatever lists the name.
        holders[at].holder(if exists[at] || !exists[1 - at] {
            models[at].asker(kind, name)
        } else {
            Default::default()
        })
    });
    let top = NodePath::new(TOP);
    let named = [0, 1]
        .into_iter()
        .flat_map(|at| holders[at].places(models[at]))
        .filter(|path| path.is_within(TOP) && path.depth() <= MAX_DEPTH);
    let mut paths: Vec<_> = named.chain([&top]).collect();
    paths.sort_by(|a, b| a.segments().cmp(b.segments()));
    paths.dedup();
    // A rule can name a folder without what is in it, so that is tried as well.
    let places: Vec<_> = paths
        .iter()
        .flat_map(|path| [NodePath::clone(path), path.child(ANY_CHILD)])
        .collect();
    let shares: Vec<_> = places.chunks(PLACES_TO_A_TRAIL).collect();
    let ratings = shares
        .par_iter()
        .flat_map_iter(|places| {
            let trail = |at: usize| {
                PathEvaluator::for_holders(
                    AccessContext::for_folders(models[at], Tree::bare()),
                    &holders[at..=at],
                )
            };
            let mut trails = [0, 1].map(trail);
            let mut rate = |at: usize, place| {
                without_seeing(trails[at].go_to(place).standing(&holders[at]).rating())
            };
            Vec::from_iter(places.iter().map(|place| [rate(0, place), rate(1, place)]))
        })
        .collect::<Vec<_>>();
    let mut rated = places.iter().cloned().zip(ratings);
    let (mut changes, mut above) = (Vec::new(), Vec::<(&NodePath, [LevelRange; 2])>::new());
    for path in paths {
        while above
            .pop_if(|(ancestor, _)| !path.is_within(ancestor))
            .is_some()
        {}
        let mut said = above
            .last()
            .map_or_else(Default::default, |(_, ratings)| *ratings);
        for (place, ratings) in rated.by_ref().take(2) {
            if is_news(ratings, said) {
                said = ratings;
                changes.push((place, ratings));
            }
        }
        above.push((path, said));
    }
    changes
}
