//! Holds one model against an expectation, and says by what chain it breaks.

use std::cell::OnceCell;
use std::collections::BTreeSet;
use std::sync::Arc;

use super::expectation::Expectation;
use crate::access::{AccessContext, Audience, Grant, PathEvaluator, Rights, TreeAccess};
use crate::content::Tree;
use crate::hcm::{Name, NodePath};
use crate::model::names::{self, EVERYONE};
use crate::model::{Binding, Facts, Kind, Model, Principal, Verdict, privilege, prop};

const UNSEEN: &str = " (no content has this node, and no rule names it)";

#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
pub enum Breach {
    /// It names what does not exist, and so tests nothing.
    Unknown { name: Name, message: String },
    Wrong {
        holder: Principal,
        right: Name,
        has_it: Verdict,
        should: bool,
    },
}

/// Asks one model who has what.
pub struct Inquiry {
    survey: TreeAccess,
    audience: OnceCell<Audience>,
}

fn verdict_on(right: &str, rights: &Rights<'_>) -> Verdict {
    if rights.conditional.contains(right) {
        Verdict::Maybe
    } else {
        rights.granted.contains(right).into()
    }
}

impl Inquiry {
    pub fn new(model: &Arc<Model>, tree: &Arc<Tree>) -> Self {
        Self {
            survey: TreeAccess::new(Arc::clone(model), Arc::clone(tree)),
            audience: OnceCell::new(),
        }
    }

    pub fn model(&self) -> &Model {
        &self.survey.model
    }

    /// As the Content screen answers for what it shows, and as `access --content` does for the rest.
    fn ground<'i>(&'i self, at: &'i NodePath) -> AccessContext<'i> {
        let survey = &self.survey;
        if survey.has(at) {
            survey.ground()
        } else {
            AccessContext::for_node(&survey.model, at, Facts::NONE, Some(&survey.tree))
        }
    }

    fn rights_of<'i>(&'i self, holder: &'i Principal, at: &'i NodePath) -> Rights<'i> {
        self.ground(at)
            .access(self.model().asker(holder.kind, &holder.name), at)
            .rights
    }

    pub fn has(&self, holder: &Principal, right: &str, at: Option<&NodePath>) -> Verdict {
        let model = self.model();
        match at {
            Some(at) => verdict_on(right, &self.rights_of(holder, at)),
            None => model
                .holds(&model.asker(holder.kind, &holder.name), right)
                .into(),
        }
    }

    /// The groups and users that have it, or may.
    fn holders(&self, right: &str, at: Option<&NodePath>) -> Vec<(Principal, Verdict)> {
        let model = self.model();
        let principal =
            |kind: Kind, position: usize| Principal::new(kind, &model.table(kind)[position].name);
        let Some(at) = at else {
            let holders = model.holders(right);
            let groups = holders.groups.ones().map(|it| principal(Kind::Group, it));
            return groups
                .chain(holders.users.ones().map(|it| principal(Kind::User, it)))
                .map(|it| (it, Verdict::Yes))
                .collect();
        };
        let mut found = Vec::new();
        let audience = self
            .audience
            .get_or_init(|| Audience::of(model, &[Kind::Group, Kind::User]));
        for alike in audience.at(PathEvaluator::for_anyone(self.ground(at)).go_to(at)) {
            let verdict = verdict_on(right, &alike.standing.rights(model));
            found.extend(
                alike
                    .members
                    .iter()
                    .map(|position| (principal(alike.kind, *position as usize), verdict)),
            );
        }
        // An authrole may name those who exist only on the server.
        let named = model
            .domains
            .permissions()
            .flat_map(|it| it.bindings())
            .filter(|it| it.kind != Kind::Userrole);
        let strangers: BTreeSet<_> = named
            .filter(|it| model.item(it.kind, it.name).is_none())
            .map(|it| (it.kind, it.name))
            .collect();
        if !strangers.is_empty() {
            let grants = PathEvaluator::for_anyone(self.ground(at))
                .go_to(at)
                .grants();
            for grant in grants
                .iter()
                .filter(|grant| privilege::with_aggregates(&grant.privileges).contains(right))
            {
                let bound = grant
                    .permission
                    .bindings()
                    .filter(|it| !grant.permission.domain.is_twin(*it));
                let verdict = if grant.conditions.is_empty() {
                    Verdict::Yes
                } else {
                    Verdict::Maybe
                };
                found.extend(
                    bound
                        .filter(|it| strangers.contains(&(it.kind, it.name)))
                        .map(|it| (Principal::new(it.kind, it.name), verdict)),
                );
            }
        }
        found.retain(|(_, verdict)| *verdict != Verdict::No);
        found.sort_by(|a, b| (b.0.kind, &a.0.name, b.1).cmp(&(a.0.kind, &b.0.name, a.1)));
        found.dedup_by(|a, b| a.0 == b.0);
        found
    }

    /// Groups, and then the users who are in none of those groups or the allowed ones.
    pub fn outsiders(
        &self,
        right: &str,
        at: Option<&NodePath>,
        groups: &[Name],
        users: &[Name],
    ) -> Vec<(Principal, Verdict)> {
        let (model, mut holders) = (self.model(), self.holders(right, at));
        let holding = holders
            .iter()
            .filter(|(holder, _)| holder.kind == Kind::Group)
            .map(|(holder, _)| &holder.name);
        let covering = groups
            .iter()
            .chain(holding)
            .filter_map(|name| model.groups.named(name));
        let covered: BTreeSet<_> = covering
            .flat_map(|group| group.names(prop::MEMBERS))
            .collect();
        let is_anyone_allowed = groups
            .iter()
            .filter_map(|it| model.groups.named(it))
            .any(|it| it.lists(prop::MEMBERS, EVERYONE));
        let anyone = holders.iter().find(|(it, _)| {
            it.kind == Kind::Group
                && model
                    .groups
                    .named(&it.name)
                    .is_some_and(|it| it.lists(prop::MEMBERS, EVERYONE))
        });
        // What everyone has is said once.
        let everyones = anyone.cloned();
        holders.retain(|(Principal { kind, name }, verdict)| match kind {
            _ if is_anyone_allowed => false,
            _ if everyones.as_ref().is_some_and(|(group, all)| {
                verdict <= all && (group.kind, &group.name) != (*kind, name)
            }) =>
            {
                false
            }
            Kind::Group => !groups.contains(name),
            _ => {
                !users.contains(name)
                    && !covered.contains(&**name)
                    && !model.users.named(name).is_some_and(|it| it.is_system())
            }
        });
        holders
    }

    fn unknown_right(&self, right: &Name, at: Option<&NodePath>) -> Option<Breach> {
        let model = self.model();
        let message = if at.is_none() {
            model
                .userroles
                .named(right)
                .is_none()
                .then(|| model.not_found(Kind::Userrole, right))?
        } else {
            let known = model
                .roles
                .iter()
                .flat_map(|role| role.names(prop::PRIVILEGES));
            let known: Vec<_> = known
                .chain(privilege::standard().map(|name| name as &str))
                .collect();
            let hint = names::nearest(right, known.iter().copied())
                .map(|it| format!("; did you mean {it}?"));
            (!known.contains(&&**right)).then(|| {
                format!(
                    "no role has the privilege {right}{}",
                    hint.unwrap_or_default()
                )
            })?
        };
        Some(Breach::Unknown {
            name: right.clone(),
            message,
        })
    }

    pub fn breaches(&self, expectation: &Expectation) -> Vec<Breach> {
        let (model, at) = (self.model(), expectation.at());
        match expectation {
            Expectation::Holds { holder, .. }
                if model.item(holder.kind, &holder.name).is_none() =>
            {
                vec![Breach::Unknown {
                    name: holder.name.clone(),
                    message: model.not_found(holder.kind, &holder.name),
                }]
            }
            Expectation::Holds {
                holder, has, lacks, ..
            } => {
                let claims = has
                    .iter()
                    .map(|right| (right, true))
                    .chain(lacks.iter().map(|right| (right, false)));
                let breach = |(right, should): (&Name, bool)| {
                    let has_it = self.has(holder, right, at);
                    let wrong = || Breach::Wrong {
                        holder: holder.clone(),
                        right: right.clone(),
                        has_it,
                        should,
                    };
                    self.unknown_right(right, at)
                        .or_else(|| (has_it != should.into()).then(wrong))
                };
                claims.filter_map(breach).collect()
            }
            Expectation::Only {
                right,
                groups,
                users,
                ..
            } => {
                let wrong = |(holder, has_it)| Breach::Wrong {
                    holder,
                    right: right.clone(),
                    has_it,
                    should: false,
                };
                let outsiders = || {
                    self.outsiders(right, at, groups, users)
                        .into_iter()
                        .map(wrong)
                        .collect()
                };
                self.unknown_right(right, at)
                    .map_or_else(outsiders, |unknown| vec![unknown])
            }
        }
    }

    /// From a user or group to a userrole, with the line of each link.
    fn chain(&self, holder: &Principal, userrole: &str) -> String {
        let model = self.model();
        let own = model.chains(holder.kind, &holder.name, userrole);
        let chain = own.into_iter().next().or_else(|| {
            model
                .chains(Kind::User, EVERYONE, userrole)
                .into_iter()
                .next()
        });
        let links = chain.into_iter().flatten().skip(1).map(|step| {
            let place = step
                .origin
                .map(|origin| format!(" ({})", model.config.cite(origin)))
                .unwrap_or_default();
            format!("{} {}{place}", step.kind, step.name)
        });
        links.collect::<Vec<_>>().join(" > ")
    }

    fn grant_in_words(&self, holder: &Principal, grant: &Grant<'_>) -> String {
        let (model, permission) = (self.model(), grant.permission);
        let by = grant.through.unwrap_or(Binding {
            kind: holder.kind,
            name: &holder.name,
        });
        let place = permission
            .origin_of(by)
            .map(|origin| format!(" ({})", model.config.cite(origin)))
            .unwrap_or_default();
        let lead = match by.kind {
            Kind::Userrole => self.chain(holder, by.name) + " > ",
            kind if (kind, by.name) == (holder.kind, &holder.name) => String::new(),
            kind => format!("{kind} {} > ", by.name),
        };
        let conditions = if grant.conditions.is_empty() {
            String::new()
        } else {
            format!(", if {}", grant.conditions.join(" and "))
        };
        format!(
            "{lead}{}{place}{conditions}",
            model.describe(&permission.authrole.path())
        )
    }

    fn cause(
        &self,
        holder: &Principal,
        right: &str,
        at: Option<&NodePath>,
        has_it: Verdict,
    ) -> String {
        let Some(at) = at else {
            return if has_it == Verdict::No {
                String::new()
            } else {
                format!(", through {}", self.chain(holder, right))
            };
        };
        let access = self
            .ground(at)
            .access(self.model().asker(holder.kind, &holder.name), at);
        let gives = |grant: &&Grant<'_>| {
            privilege::parts(right)
                .iter()
                .any(|part| grant.privileges.contains(part))
        };
        let of_anyone = PathEvaluator::for_anyone(self.ground(at))
            .go_to(at)
            .grants();
        let names_holder = |grant: &&Grant<'_>| {
            grant
                .permission
                .bindings()
                .any(|it| (it.kind, it.name) == (holder.kind, &holder.name))
        };
        let caveat = access
            .caveats
            .first()
            .filter(|_| has_it != Verdict::Yes)
            .map(|it| format!(". {}", it.trim_end_matches('.')));
        match access
            .grants
            .iter()
            .chain(of_anyone.iter().filter(names_holder))
            .find(gives)
        {
            Some(grant) if has_it != Verdict::No => {
                format!(
                    ", through {}{}",
                    self.grant_in_words(holder, grant),
                    caveat.unwrap_or_default()
                )
            }
            _ if access.missed.iter().any(|grant| gives(&grant)) => {
                ": the name in the authrole does not bind".to_owned()
            }
            _ => {
                caveat.unwrap_or_else(|| ": no authrole that binds it gives that there".to_owned())
            }
        }
    }

    pub fn in_words(&self, breach: &Breach, at: Option<&NodePath>) -> String {
        match breach {
            Breach::Unknown { message, .. } => format!("this tests nothing: {message}"),
            Breach::Wrong {
                holder,
                right,
                has_it,
                should,
            } => {
                let place = at.map(|at| format!(" at {at}")).unwrap_or_default();
                let wanted = if *should {
                    "should have"
                } else {
                    "should not have"
                };
                let found = match has_it {
                    Verdict::No => "does not",
                    Verdict::Maybe if *should => "does only on conditions",
                    Verdict::Maybe => "may",
                    Verdict::Yes => "does",
                };
                let cause = self.cause(holder, right, at, *has_it);
                let is_unseen =
                    |at: &NodePath| !self.survey.has(at) && self.model().config.node(at).is_none();
                let remark = if *has_it == Verdict::Maybe && at.is_some_and(is_unseen) {
                    UNSEEN
                } else {
                    ""
                };
                format!(
                    "{} {} {wanted} {right}{place}, but {found}{cause}{remark}",
                    holder.kind, holder.name
                )
            }
        }
    }
}
