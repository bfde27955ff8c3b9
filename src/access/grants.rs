//! The privileges that a user or group has at a path, each traced to the rule and the authrole that give it.

use super::fit::DomainMatcher;
use super::ground::AccessContext;
use super::level::LevelRange;
use super::standing::{EffectiveAccess, Holder, Holders, Rights};
use super::trail::PathEvaluator;
use crate::hcm::{Name, NodePath};
use crate::model::Rule;
use crate::model::Subject;
use crate::model::Verdict;
use crate::model::privilege::{Privileges, READ, WRITE};
use crate::model::{Binding, Permission};

/// How a grant comes to apply at the path that was asked about.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Reach {
    Direct,
    /// Read only, because the path leads to this path or identifier of the rule.
    Towards(Name),
    /// From this document variant above the path.
    Inherited(NodePath),
}

#[derive(Debug, Clone)]
pub struct Grant<'m> {
    pub permission: Permission<'m>,
    /// `None` where the question was about everyone.
    pub through: Option<Binding<'m>>,
    /// `None` for the rules of a partly known domain.
    pub rule: Option<&'m Rule>,
    pub reach: Reach,
    pub privileges: Privileges<'m>,
    /// All must hold. Empty for a certain grant.
    pub conditions: Vec<String>,
}

#[derive(Debug)]
pub struct Access<'m> {
    pub rating: LevelRange,
    pub rights: Rights<'m>,
    pub grants: Vec<Grant<'m>>,
    /// Those that would apply, if the name that they list did bind.
    pub missed: Vec<Grant<'m>>,
    /// What limits the grants.
    pub caveats: Vec<String>,
}

const UNSEEN: &str = "the rules that a dependency supplies match";
const TRIED_FIRST: &str =
    "brXM tries this rule first, as it tries only one on a part of a document";

/// A rule that may apply, how, and on which conditions.
type Way<'m> = (Option<&'m Rule>, Reach, Vec<String>);

impl<'m> DomainMatcher<'_, 'm> {
    fn matching_at(self, depth: usize, reach: &Reach) -> Vec<Way<'m>> {
        let target = self.ground.target(&self.spots[depth]);
        let unseen = self
            .may_match_unseen(target.path)
            .then(|| (None, reach.clone(), vec![UNSEEN.to_owned()]));
        let rules = self.domain.counted_rules();
        rules
            .filter_map(|rule| {
                Some((
                    Some(rule),
                    reach.clone(),
                    rule.conditions(&target, self.asker)?,
                ))
            })
            .chain(unseen)
            .collect()
    }

    fn leading_on(self) -> Vec<Way<'m>> {
        let unseen = self.unseen_below().map(|root| {
            (
                None,
                Reach::Towards(Name::new(&**root)),
                vec![UNSEEN.to_owned()],
            )
        });
        let mut ways = Vec::from_iter(unseen);
        for rule in self.domain.counted_rules() {
            for (facet, end) in self.ways(rule) {
                let conditions = match end {
                    None => Some(vec![format!(
                        "the node {} lies below this one",
                        facet.value
                    )]),
                    Some(end) => rule
                        .conditions(&self.ground.target_at(end), self.asker)
                        .map(|open| {
                            let exists =
                                (!self.ground.exists(end)).then(|| format!("{end} exists"));
                            exists
                                .into_iter()
                                .chain(open.iter().map(|it| format!("for {end}, {it}")))
                                .collect()
                        }),
                };
                let reach = Reach::Towards(
                    end.map_or_else(|| facet.value.clone(), |end| Name::new(&**end)),
                );
                ways.extend(conditions.map(|conditions| (Some(rule), reach, conditions)));
            }
        }
        ways
    }

    fn inherited(self) -> Vec<Way<'m>> {
        let mut ways = Vec::new();
        for (depth, certainty) in &self.spot().variants {
            let variant = &self.spots[*depth].path;
            for (rule, reach, open) in self.matching_at(*depth, &Reach::Inherited(variant.clone()))
            {
                let is_document =
                    (*certainty != Verdict::Yes).then(|| format!("{variant} is a document"));
                ways.push((rule, reach, is_document.into_iter().chain(open).collect()));
            }
        }
        ways
    }

    fn grants(
        self,
        permission: Permission<'m>,
        through: Option<Binding<'m>>,
        readable: Verdict,
    ) -> Vec<Grant<'m>> {
        let all = self.ground.model.privileges_of(permission.role());
        let (read, rest): (Privileges<'m>, Privileges<'m>) =
            all.iter().partition(|name| **name == READ);
        let doubt = self
            .domain
            .doubtful_prefix()
            .map(|prefix| format!("no dependency registers the prefix {prefix}"));
        let mut grants = Vec::new();
        let mut grant = |(rule, reach, mut conditions): Way<'m>, privileges: &Privileges<'m>| {
            conditions.extend(doubt.clone());
            grants.push(Grant {
                permission,
                through,
                rule,
                reach,
                privileges: privileges.clone(),
                conditions,
            });
        };
        let direct = self.matching_at(self.spots.len() - 1, &Reach::Direct);
        let matches_surely = direct.iter().any(|(.., conditions)| conditions.is_empty());
        let is_undecided = matches_surely
            && doubt.is_none()
            && !rest.is_empty()
            && self.fit().acting(readable) != Verdict::Yes;
        for way in direct {
            if is_undecided && way.2.is_empty() {
                grant((way.0, Reach::Direct, vec![TRIED_FIRST.to_owned()]), &rest);
                (!read.is_empty()).then(|| grant(way, &read));
            } else {
                grant(way, &all);
            }
        }
        if !read.is_empty() {
            self.leading_on()
                .into_iter()
                .for_each(|way| grant(way, &read));
        }
        if readable != Verdict::No && !rest.is_empty() && (is_undecided || !matches_surely) {
            self.inherited()
                .into_iter()
                .for_each(|way| grant(way, &rest));
        }
        grants
    }
}

fn certain_first(mut grants: Vec<Grant<'_>>) -> Vec<Grant<'_>> {
    grants.sort_by_key(|grant| (!grant.conditions.is_empty(), grant.reach != Reach::Direct));
    grants
}

impl<'m> PathEvaluator<'m> {
    /// The authroles whose domain reaches the node, whoever holds them.
    pub fn grants(&self) -> Vec<Grant<'m>> {
        let grants = self.domains().into_iter().flat_map(|domain| {
            let trial = self.trial(self.depth(), domain, None);
            trial
                .domain
                .permissions()
                .flat_map(move |permission| trial.grants(permission, None, Verdict::Yes))
        });
        certain_first(grants.collect())
    }

    fn grants_through(
        &self,
        subject: &Subject<'m>,
        held: &[(Permission<'m>, Binding<'m>)],
        readable: Verdict,
    ) -> Vec<Grant<'m>> {
        let model = self.ground.model;
        let grants = held.iter().flat_map(|&(permission, by)| {
            let roles = model.roles_in(permission.domain, held.iter().map(|(other, _)| *other));
            let trial = self.trial(
                self.depth(),
                model.domains.position_of(permission).0,
                Some((subject, &roles)),
            );
            trial.grants(permission, Some(by), readable)
        });
        certain_first(grants.collect())
    }

    fn caveat(
        &self,
        holder: &Holder<'_>,
        standing: &EffectiveAccess,
        grants: &[Grant<'_>],
    ) -> Option<String> {
        let gives = |privilege: &str| {
            grants
                .iter()
                .any(|grant| grant.privileges.contains(privilege))
        };
        if !gives(READ) && WRITE.into_iter().any(gives) {
            return Some("Writing needs jcr:read, which nothing gives here.".to_owned());
        }
        let alone = |depth| {
            (
                self.standing_at(depth, &holder.holdings, Some(&holder.subject), Verdict::Yes)
                    .readable,
                depth,
            )
        };
        let obstacle = (1..self.depth())
            .map(alone)
            .min()
            .filter(|_| standing.readable < standing.reads_directly);
        obstacle.map(|(verdict, depth)| {
            let state = if verdict == Verdict::No {
                "is not"
            } else {
                "is so only on conditions"
            };
            format!(
                "Reading and writing need every ancestor readable, and {} {state}.",
                self.spots[depth].path
            )
        })
    }
}

impl<'m> AccessContext<'m> {
    pub fn access(self, subject: Subject<'m>, path: &NodePath) -> Access<'m> {
        let (model, holder) = (self.model, Holders::of(self.model).holder(subject));
        let mut trail = PathEvaluator::for_holders(self, std::slice::from_ref(&holder));
        let (standing, subject) = (trail.go_to(path).standing(&holder), &holder.subject);
        let grants =
            trail.grants_through(subject, &model.permissions_of(subject), standing.readable);
        let lock_out = model.lock_out(subject).map(|(domain, facet)| {
            let (domain, ty) = (&domain.item.name, &facet.ty);
            format!("None of this can be used: login fails, since domain {domain} has a jcr:path of type {ty}.")
        });
        Access {
            rating: standing.rating(),
            rights: standing.rights(model),
            missed: trail.grants_through(
                subject,
                &model.permissions_missed_by(subject),
                standing.readable,
            ),
            caveats: lock_out
                .into_iter()
                .chain(trail.caveat(&holder, &standing, &grants))
                .collect(),
            grants,
        }
    }
}
