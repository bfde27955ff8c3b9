//! Holds one model against an expectation.

use std::cell::OnceCell;
use std::cmp::Reverse;
use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::expectation::Expectation;
use crate::access::{
    AccessContext, AllHolders, EffectivePrivileges, ExplainedAccess, Grant, PathEvaluator,
    TreeAccess,
};
use crate::check::checker::did_you_mean;
use crate::content::ContentTree;
use crate::hcm::{Name, NodePath};
use crate::model::names::{self, EVERYONE};
use crate::model::{ItemKind, Model, Principal, StatedFacts, Verdict, privilege, prop};

/// One way in which an expectation does not hold.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
pub enum Violation {
    /// The expectation names something that does not exist, and so tests nothing.
    UnknownName { name: Name, message: String },
    WrongAccess {
        holder: Principal,
        right: Name,
        actual: Verdict,
        should_have: bool,
    },
}

/// A group or user who has a right, or who may have it.
#[derive(Clone)]
pub struct RightHolder {
    pub holder: Principal,
    pub verdict: Verdict,
}

/// Asks one model who has what. A right is a privilege at a path, or without a path a userrole.
pub struct ModelTester {
    access: TreeAccess,
    /// All groups and users, which only an expectation with `only` and a path needs.
    everyone: OnceCell<AllHolders>,
}

impl ModelTester {
    pub fn new(model: &Arc<Model>, tree: &Arc<ContentTree>) -> Self {
        Self {
            access: TreeAccess::new(Arc::clone(model), Arc::clone(tree)),
            everyone: OnceCell::new(),
        }
    }

    pub fn model(&self) -> &Model {
        &self.access.model
    }

    pub fn violations(&self, expectation: &Expectation) -> Vec<Violation> {
        let at = expectation.at();
        match expectation {
            Expectation::Holds {
                holder, has, lacks, ..
            } => {
                if self.model().item(holder.kind, &holder.name).is_none() {
                    return vec![Violation::UnknownName {
                        name: holder.name.clone(),
                        message: self.model().not_found_message(holder.kind, &holder.name),
                    }];
                }
                let mut violations = Vec::new();
                for (rights, should_have) in [(has, true), (lacks, false)] {
                    for right in rights {
                        violations.extend(self.test_claim(holder, right, at, should_have));
                    }
                }
                violations
            }
            Expectation::Only {
                right,
                groups,
                users,
                ..
            } => {
                if let Some(unknown) = self.unknown_right(right, at) {
                    return vec![unknown];
                }
                self.holders_other_than(right, at, groups, users)
                    .into_iter()
                    .map(|found| Violation::WrongAccess {
                        holder: found.holder,
                        right: right.clone(),
                        actual: found.verdict,
                        should_have: false,
                    })
                    .collect()
            }
        }
    }

    fn test_claim(
        &self,
        holder: &Principal,
        right: &Name,
        at: Option<&NodePath>,
        should_have: bool,
    ) -> Option<Violation> {
        if let Some(unknown) = self.unknown_right(right, at) {
            return Some(unknown);
        }
        let actual = self.verdict(holder, right, at);
        (actual != Verdict::from(should_have)).then(|| Violation::WrongAccess {
            holder: holder.clone(),
            right: right.clone(),
            actual,
            should_have,
        })
    }

    fn unknown_right(&self, right: &Name, at: Option<&NodePath>) -> Option<Violation> {
        let model = self.model();
        let message = if at.is_none() {
            if model.userroles.named(right).is_some() {
                return None;
            }
            model.not_found_message(ItemKind::Userrole, right)
        } else {
            let mut known: Vec<&str> = Vec::new();
            for role in model.roles.iter() {
                known.extend(role.names(prop::PRIVILEGES));
            }
            known.extend(privilege::standard().map(|name| name as &str));
            if known.contains(&right.as_str()) {
                return None;
            }
            let meant = names::nearest(right, known.iter().copied());
            format!("no role has the privilege {right}{}", did_you_mean(meant))
        };
        Some(Violation::UnknownName {
            name: right.clone(),
            message,
        })
    }

    pub fn verdict(&self, holder: &Principal, right: &str, at: Option<&NodePath>) -> Verdict {
        let model = self.model();
        match at {
            Some(at) => verdict_on(right, &self.access_of(holder, at).privileges),
            None => Verdict::from(
                model.has_userrole(&model.subject_as_member(holder.kind, &holder.name), right),
            ),
        }
    }

    pub fn access_of<'t>(&'t self, holder: &'t Principal, at: &'t NodePath) -> ExplainedAccess<'t> {
        let subject = self.model().subject_as_member(holder.kind, &holder.name);
        self.context(at).explain_access(subject, at)
    }

    /// What every authrole gives at a path, whoever it names.
    pub fn all_grants<'t>(&'t self, at: &'t NodePath) -> Vec<Grant<'t>> {
        PathEvaluator::for_anyone(self.context(at))
            .go_to(at)
            .grants()
    }

    /// Whether the content, a domainrule or the configuration has a node at this path.
    pub fn knows_node(&self, at: &NodePath) -> bool {
        self.access.has_node(at) || self.model().config.node(at).is_some()
    }

    /// A node of the known tree is judged as on the Content screen, and any other as by
    /// `access --content`.
    fn context<'t>(&'t self, at: &'t NodePath) -> AccessContext<'t> {
        if self.access.has_node(at) {
            self.access.context()
        } else {
            AccessContext::for_node(self.model(), at, StatedFacts::NONE, Some(&self.access.tree))
        }
    }

    /// Those who have a right and are not allowed it: first the groups, and then the users who are in
    /// none of those groups or the allowed ones. System users are left out.
    pub fn holders_other_than(
        &self,
        right: &str,
        at: Option<&NodePath>,
        allowed_groups: &[Name],
        allowed_users: &[Name],
    ) -> Vec<RightHolder> {
        if allowed_groups
            .iter()
            .any(|name| self.takes_in_everyone(name))
        {
            return Vec::new();
        }
        let mut holders = match at {
            Some(at) => self.holders_of_privilege(right, at),
            None => self.holders_of_userrole(right),
        };
        let holding_groups: Vec<_> = holders
            .iter()
            .filter(|found| found.holder.kind == ItemKind::Group)
            .cloned()
            .collect();

        // What a group for everyone has is reported once, for that group.
        let for_everyone = holding_groups
            .iter()
            .find(|group| self.takes_in_everyone(&group.holder.name));
        if let Some(everyone) = for_everyone {
            holders.retain(|found| {
                found.holder == everyone.holder || found.verdict > everyone.verdict
            });
        }

        let model = self.model();
        let mut covered_users: FxHashSet<_> = allowed_users.iter().map(Name::as_str).collect();
        let holding_names = holding_groups.iter().map(|group| &group.holder.name);
        for name in allowed_groups.iter().chain(holding_names) {
            if let Some(group) = model.groups.named(name) {
                covered_users.extend(group.names(prop::MEMBERS));
            }
        }
        let allowed_groups: FxHashSet<_> = allowed_groups.iter().collect();
        holders.retain(|found| {
            let name = &found.holder.name;
            if found.holder.kind == ItemKind::Group {
                return !allowed_groups.contains(name);
            }
            let is_system = model.users.named(name).is_some_and(|user| user.is_system());
            !is_system && !covered_users.contains(name.as_str())
        });
        holders
    }

    fn takes_in_everyone(&self, group: &str) -> bool {
        let group = self.model().groups.named(group);
        group.is_some_and(|group| group.lists(prop::MEMBERS, EVERYONE))
    }

    fn holders_of_userrole(&self, userrole: &str) -> Vec<RightHolder> {
        let holders = self.model().holders_of_userrole(userrole);
        let mut found = Vec::new();
        for (kind, positions) in [
            (ItemKind::Group, &holders.groups),
            (ItemKind::User, &holders.users),
        ] {
            for position in positions.ones() {
                found.push(self.holder_at(kind, position, Verdict::Yes));
            }
        }
        found
    }

    /// Groups come before users, and each kind is in order of name.
    fn holders_of_privilege(&self, privilege: &str, at: &NodePath) -> Vec<RightHolder> {
        let model = self.model();
        let everyone = self
            .everyone
            .get_or_init(|| AllHolders::of(model, &[ItemKind::Group, ItemKind::User]));
        let mut found = self.undefined_holders_of_privilege(privilege, at);
        for alike in everyone.access_at(PathEvaluator::for_anyone(self.context(at)).go_to(at)) {
            let verdict = verdict_on(privilege, &alike.access.privileges(model));
            if verdict == Verdict::No {
                continue;
            }
            for position in alike.positions.iter() {
                found.push(self.holder_at(alike.kind, *position as usize, verdict));
            }
        }
        // Of several verdicts for one name, the surest is kept.
        found.sort_by_cached_key(|found| {
            (
                Reverse(found.holder.kind),
                found.holder.name.clone(),
                Reverse(found.verdict),
            )
        });
        found.dedup_by(|a, b| a.holder == b.holder);
        found
    }

    /// An authrole may name groups and users that exist only on the server.
    fn undefined_holders_of_privilege(&self, privilege: &str, at: &NodePath) -> Vec<RightHolder> {
        let mut found = Vec::new();
        for grant in self.all_grants(at) {
            if !privilege::with_aggregates(&grant.privileges).contains(privilege) {
                continue;
            }
            let verdict = if grant.conditions.is_empty() {
                Verdict::Yes
            } else {
                Verdict::Maybe
            };
            for binding in grant.permission.bindings() {
                if binding.kind != ItemKind::Userrole
                    && self.model().item(binding.kind, binding.name).is_none()
                    && !grant.permission.domain.is_escaped_twin(binding)
                {
                    let holder = Principal::new(binding.kind, binding.name);
                    found.push(RightHolder { holder, verdict });
                }
            }
        }
        found
    }

    fn holder_at(&self, kind: ItemKind, position: usize, verdict: Verdict) -> RightHolder {
        let holder = Principal::new(kind, &self.model().table(kind)[position].name);
        RightHolder { holder, verdict }
    }
}

fn verdict_on(privilege: &str, rights: &EffectivePrivileges<'_>) -> Verdict {
    if rights.conditional.contains(privilege) {
        Verdict::Maybe
    } else {
        Verdict::from(rights.granted.contains(privilege))
    }
}
