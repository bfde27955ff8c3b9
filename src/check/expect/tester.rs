//! Tests an expectation against one model.

use std::cell::OnceCell;
use std::cmp::Reverse;
use std::collections::BTreeSet;
use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::expectation::{Expectation, TestedRight};
use crate::access::{
    AccessContext, Action, ActionQuestion, AllHolders, EffectivePrivileges, ExplainedAccess, Grant,
    Holder, HolderFactory, PathEvaluator, TreeAccess,
};
use crate::check::checker::did_you_mean;
use crate::content::ContentTree;
use crate::hcm::{Name, NodePath};
use crate::model::names::{self, EVERYONE};
use crate::model::{ItemKind, Model, Principal, StatedFacts, Verdict, privilege, prop};

/// The depth of `/content/documents`. Below it, a server has folders that the checkout lacks.
const ROOT_FOLDER_DEPTH: usize = 2;

/// One way in which an expectation does not hold.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
pub enum Violation {
    /// The expectation names something that does not exist, or an action that does not apply.
    TestsNothing { name: Name, message: String },
    WrongAccess {
        holder: Principal,
        right: TestedRight,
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

/// Asks one model who has what.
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
        match expectation {
            Expectation::Holds {
                holder,
                at,
                has,
                lacks,
                can,
                cannot,
            } => {
                if self.model().item(holder.kind, &holder.name).is_none() {
                    return vec![Violation::TestsNothing {
                        name: holder.name.clone(),
                        message: self.model().not_found_message(holder.kind, &holder.name),
                    }];
                }
                let mut violations = Vec::new();
                for (names, actions, should_have) in [(has, can, true), (lacks, cannot, false)] {
                    let mut rights = Vec::new();
                    if let Some(at) = at {
                        rights.extend(
                            actions
                                .iter()
                                .map(|action| TestedRight::Action(action, at.clone())),
                        );
                    }
                    rights.extend(
                        names
                            .iter()
                            .map(|name| TestedRight::named(name, at.as_ref())),
                    );
                    for right in rights {
                        violations.extend(self.test_claim(holder, right, should_have));
                    }
                }
                // A mistyped path is the same mistake for each action.
                violations.dedup();
                violations
            }
            Expectation::Only {
                right,
                groups,
                users,
            } => {
                if let Some(mistake) = self.mistake_in(right) {
                    return vec![mistake];
                }
                self.holders_other_than(right, groups, users)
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
        right: TestedRight,
        should_have: bool,
    ) -> Option<Violation> {
        if let Some(mistake) = self.mistake_in(&right) {
            return Some(mistake);
        }
        let actual = self.verdict(holder, &right);
        (actual != Verdict::from(should_have)).then(|| Violation::WrongAccess {
            holder: holder.clone(),
            right,
            actual,
            should_have,
        })
    }

    fn mistake_in(&self, right: &TestedRight) -> Option<Violation> {
        let model = self.model();
        let (name, message) = match right {
            TestedRight::Userrole(name) if model.userroles.named(name).is_some() => return None,
            TestedRight::Userrole(name) => (
                name.clone(),
                model.not_found_message(ItemKind::Userrole, name),
            ),
            TestedRight::Privilege(name, _) => (name.clone(), self.mistake_in_privilege(name)?),
            TestedRight::Action(action, at) => {
                (Name::new(&**at), self.mistake_in_question(*action, at)?)
            }
        };
        Some(Violation::TestsNothing { name, message })
    }

    fn mistake_in_privilege(&self, name: &str) -> Option<String> {
        let mut known: Vec<&str> = Vec::new();
        for role in self.model().roles.iter() {
            known.extend(role.names(prop::PRIVILEGES));
        }
        known.extend(privilege::standard().map(|name| name as &str));
        if known.contains(&name) {
            return None;
        }
        let meant = names::nearest(name, known.iter().copied());
        Some(format!(
            "no role has the privilege {name}{}",
            did_you_mean(meant)
        ))
    }

    /// What `can` would refuse to answer. Otherwise `cannot` would always pass there.
    fn mistake_in_question(&self, action: Action, at: &NodePath) -> Option<String> {
        let known = self.access.known_ancestor(at);
        if let Some(meant) = self.access.path_meant_by(at) {
            return Some(format!(
                "{at} is not known here; did you mean {meant}? If only the server has that \
                 folder, test {known}, which has the same rules"
            ));
        }
        if !self.access.has_node(at) && known.depth() < ROOT_FOLDER_DEPTH {
            return Some(format!("{at} is not known here"));
        }
        self.question(action, at)
            .why_it_does_not_apply(|path| self.access.has_node(path))
    }

    pub fn verdict(&self, holder: &Principal, right: &TestedRight) -> Verdict {
        let model = self.model();
        match right {
            TestedRight::Userrole(name) => {
                let subject = model.subject_as_member(holder.kind, &holder.name);
                Verdict::from(model.has_userrole(&subject, name))
            }
            TestedRight::Privilege(name, at) => {
                verdict_on(name, &self.access_of(holder, at).privileges)
            }
            TestedRight::Action(action, at) => {
                self.question(*action, at).verdict(&self.holder(holder))
            }
        }
    }

    /// The same question as the command `can` asks.
    pub fn question(&self, action: Action, at: &NodePath) -> ActionQuestion<'_> {
        ActionQuestion::new(self.access.context(), action, at, None)
    }

    pub fn holder<'t>(&'t self, principal: &'t Principal) -> Holder<'t> {
        self.access.holder(principal.kind, &principal.name)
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
        right: &TestedRight,
        allowed_groups: &[Name],
        allowed_users: &[Name],
    ) -> Vec<RightHolder> {
        if allowed_groups
            .iter()
            .any(|name| self.takes_in_everyone(name))
        {
            return Vec::new();
        }
        let mut holders = match right {
            TestedRight::Userrole(name) => self.holders_of_userrole(name),
            TestedRight::Privilege(name, at) => self.holders_of_privilege(name, at),
            TestedRight::Action(action, at) => self.those_who_can(*action, at),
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

    /// A group that gives the rights without the login counts as a maybe, since a member may get the
    /// login from another group. So does a name that only an authrole has.
    fn those_who_can(&self, action: Action, at: &NodePath) -> Vec<RightHolder> {
        let model = self.model();
        let question = self.question(action, at);
        let factory = HolderFactory::of(model);
        let mut found = Vec::new();
        for kind in [ItemKind::Group, ItemKind::User] {
            for (position, item) in model.table(kind).iter().enumerate() {
                let holder = factory.holder(model.subject_as_member(kind, &item.name));
                let login = if question.lets_in(&holder) {
                    Verdict::Yes
                } else if kind == ItemKind::Group {
                    Verdict::Maybe
                } else {
                    continue;
                };
                let verdict = login.and(question.verdict_of_rights(&holder));
                if verdict != Verdict::No {
                    found.push(self.holder_at(kind, position, verdict));
                }
            }
        }
        let undefined = self.undefined_holders_of_privilege(main_privilege(action), at);
        for holder in BTreeSet::from_iter(undefined.into_iter().map(|found| found.holder)) {
            found.push(RightHolder {
                holder,
                verdict: Verdict::Maybe,
            });
        }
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

/// The privilege without which nobody can do an action.
pub fn main_privilege(action: Action) -> &'static str {
    match action {
        Action::View => privilege::READ,
        Action::Publish | Action::TakeOffline => privilege::EDITOR,
        Action::Unlock => privilege::ADMIN,
        _ => privilege::AUTHOR,
    }
}

fn verdict_on(privilege: &str, rights: &EffectivePrivileges<'_>) -> Verdict {
    if rights.conditional.contains(privilege) {
        Verdict::Maybe
    } else {
        Verdict::from(rights.granted.contains(privilege))
    }
}
