//! Access across the known tree. The paths that rules name count as folders, whether the tree has them or not.

use std::sync::{Arc, OnceLock};

use super::audience::{Audience, Tier};
use super::bearing::Landmarks;
use super::ground::AccessContext;
use super::level::LevelRange;
use super::standing::{EffectiveAccess, Holder, Holders};
use super::trail::PathEvaluator;
use crate::content::{Node, Tree};
use crate::hcm::NodePath;
use crate::model::Kind;
use crate::model::Model;

/// More could not be judged between two keys.
const MOST_USERS: usize = 5000;

#[derive(Debug)]
pub struct TreeAccess {
    pub model: Arc<Model>,
    pub tree: Arc<Tree>,
    audience: OnceLock<Audience>,
    landmarks: Landmarks,
}

#[derive(Debug, Clone, Copy)]
pub struct Child<'s> {
    pub name: &'s str,
    /// `None` where only a rule names it.
    pub node: Option<&'s Node>,
}

/// A node at which someone stands otherwise than at its parent.
pub struct Turn<'t> {
    pub path: &'t NodePath,
    pub node: Option<&'t Node>,
    /// One for each holder.
    pub standings: &'t [EffectiveAccess],
    /// At the parent; `None` where the walk starts.
    pub above: Option<&'t [EffectiveAccess]>,
}

impl TreeAccess {
    /// Cheap: after an edit, make a new one with the same tree.
    pub fn new(model: Arc<Model>, tree: Arc<Tree>) -> Self {
        Self {
            model,
            tree,
            audience: OnceLock::new(),
            landmarks: Landmarks::default(),
        }
    }

    pub fn ground(&self) -> AccessContext<'_> {
        AccessContext::for_folders(&self.model, &self.tree)
    }

    /// Whether the tree has the path, or a rule names it or one below it.
    pub fn has(&self, path: &NodePath) -> bool {
        self.tree.node(path).is_some() || self.model.domains.places().at(path).is_some()
    }

    /// In order of name.
    pub fn children<'s>(&'s self, path: &NodePath) -> impl Iterator<Item = Child<'s>> + use<'s> {
        self.children_of(path, self.tree.node(path))
    }

    fn children_of<'s>(
        &'s self,
        path: &NodePath,
        node: Option<&'s Node>,
    ) -> impl Iterator<Item = Child<'s>> + use<'s> {
        let mut known = node.into_iter().flat_map(|node| &node.children).peekable();
        let mut named = self
            .model
            .domains
            .places()
            .at(path)
            .into_iter()
            .flat_map(|place| &place.children)
            .peekable();
        std::iter::from_fn(move || {
            let node = known.next_if(|node| named.peek().is_none_or(|name| node.name <= **name));
            let name = named.next_if(|name| node.is_none_or(|node| node.name == **name));
            Some(Child {
                name: node.map(|node| &node.name).or(name)?,
                node,
            })
        })
    }

    /// A user, or any member of a group.
    pub fn holder<'s>(&'s self, kind: Kind, name: &'s str) -> Holder<'s> {
        Holders::of(&self.model).holder(self.model.asker(kind, name))
    }

    /// Whether the tiers have users as well as groups.
    pub fn lists_users(&self) -> bool {
        self.model.users.len() <= MOST_USERS
    }

    /// It takes a pass over all groups and users, so it is worth calling off the thread that draws.
    pub fn audience(&self) -> &Audience {
        // No lock is held while it is made: a worker thread that waited here could be needed for that.
        self.audience.get().unwrap_or_else(|| {
            let audience = Audience::of(
                &self.model,
                if self.lists_users() {
                    &[Kind::Group, Kind::User]
                } else {
                    &[Kind::Group]
                },
            );
            self.audience.get_or_init(|| audience)
        })
    }

    pub fn rating(&self, holder: &Holder<'_>, path: &NodePath) -> LevelRange {
        PathEvaluator::among(self.ground(), &self.landmarks)
            .go_to(path)
            .standing(holder)
            .rating()
    }

    /// Who has what at a node.
    pub fn tiers(&self, path: &NodePath) -> Vec<Tier<'_>> {
        Tier::all(
            &self.model,
            &self
                .audience()
                .at(PathEvaluator::among(self.ground(), &self.landmarks).go_to(path)),
        )
    }

    /// Visits the top, and then parents before children.
    pub fn turns(&self, top: &NodePath, holders: &[Holder<'_>], visit: &mut impl FnMut(Turn<'_>)) {
        let mut trail = PathEvaluator::for_holders(self.ground(), holders);
        trail.go_to(top);
        let standings: Vec<_> = holders
            .iter()
            .map(|holder| trail.standing(holder))
            .collect();
        visit(Turn {
            path: top,
            node: trail.spot().known.node,
            standings: &standings,
            above: None,
        });
        self.turns_below(&mut trail, holders, &standings, visit);
    }

    fn turns_below<'s>(
        &'s self,
        trail: &mut PathEvaluator<'s>,
        holders: &[Holder<'_>],
        above: &[EffectiveAccess],
        visit: &mut impl FnMut(Turn<'_>),
    ) {
        let depth = trail.depth();
        for Child { name, node } in self.children_of(&trail.spot().path, trail.spot().known.node) {
            trail.enter(name);
            let stand = |(holder, above): (&Holder<'_>, &EffectiveAccess)| match depth {
                0 => trail.standing(holder),
                _ => trail.standing_at(
                    depth + 1,
                    &holder.holdings,
                    Some(&holder.subject),
                    above.readable,
                ),
            };
            let own: Option<Vec<_>> =
                (!trail.is_as_parent()).then(|| holders.iter().zip(above).map(stand).collect());
            if let Some(standings) = own.as_deref().filter(|own| *own != above) {
                visit(Turn {
                    path: &trail.spot().path,
                    node,
                    standings,
                    above: Some(above),
                });
            }
            self.turns_below(trail, holders, own.as_deref().unwrap_or(above), visit);
            trail.back_to(depth);
        }
    }
}
