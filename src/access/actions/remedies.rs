//! Finds the changes that would allow an action, the one that gives least besides coming first.

use super::gains::{Gains, GainsFinder};
use super::question::ActionQuestion;
use crate::access::holder::{Holder, HolderFactory};
use crate::hcm::{Name, NodePath};
use crate::model::names::EVERYONE;
use crate::model::userrole::CMS_USER;
use crate::model::{Item, ItemKind, LoginBarrier, Model, Principal, Subject, Verdict, prop};

/// The roles to try on a folder, from least to most. An upload needs two.
const ROLES_TO_GRANT: [&[&str]; 6] = [
    &["readonly"],
    &["author"],
    &["editor"],
    &["readwrite"],
    &["author", "readwrite"],
    &["admin"],
];

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum RemedyStep {
    Activate,
    /// Those that the login and the Content menu demand.
    GrantUserroles(Vec<Name>),
    Join(Name),
    CreateGroup(Name),
    GrantFolder {
        folder: NodePath,
        group: Name,
        role: &'static str,
    },
}

/// Changes to a user or group that together turn the answer into a yes.
#[derive(Debug, Clone)]
pub struct Remedy {
    pub steps: Vec<RemedyStep>,
    pub gains: Gains,
}

impl Remedy {
    fn of(steps: Vec<RemedyStep>) -> Self {
        Self {
            steps,
            gains: Gains::default(),
        }
    }

    fn after(mut self, first_steps: &[RemedyStep]) -> Self {
        self.steps.splice(0..0, first_steps.iter().cloned());
        self.gains.login = self
            .steps
            .iter()
            .any(|step| matches!(step, RemedyStep::Activate | RemedyStep::GrantUserroles(_)));
        self
    }

    /// The group, if joining it is all that it takes.
    pub fn only_joins(&self) -> Option<&Name> {
        match &self.steps[..] {
            [RemedyStep::Join(group)] => Some(group),
            _ => None,
        }
    }
}

impl<'m> ActionQuestion<'m> {
    /// For a user or group whose answer is not yes. For a group, a group to join is one that its
    /// members would have to join as well.
    pub fn remedies(&self, principal: &Principal, holder: &Holder<'m>) -> Vec<Remedy> {
        let model = self.model();
        let mut first_steps = Vec::new();
        let account = holder.subject.user.and_then(|name| model.users.named(name));
        if let Some(user) = account {
            match model.account_barrier(user) {
                None => {}
                Some(LoginBarrier::Inactive)
                    if !user.is_system()
                        && !user.is_external()
                        && model.identity_barrier(user).is_none() =>
                {
                    first_steps.push(RemedyStep::Activate);
                }
                Some(_) => return Vec::new(),
            }
        }
        if self.allows_active(holder) {
            return vec![Remedy::of(Vec::new()).after(&first_steps)];
        }

        let mut remedies = self.groups_to_join(principal, holder);
        let has_close_fit = remedies.iter().any(|remedy| !remedy.gains.is_wide());
        if let Some(direct) = self.direct_remedy(principal, holder) {
            let grants_folder = matches!(direct.steps.last(), Some(RemedyStep::GrantFolder { .. }));
            if !grants_folder || principal.kind == ItemKind::Group {
                remedies.insert(0, direct);
            } else if !has_close_fit {
                let groups = remedies.iter();
                let ordinary = groups.take_while(|remedy| remedy.gains.administrative.is_empty());
                remedies.insert(ordinary.count().min(2), direct);
            }
        }
        let remedies = remedies.into_iter();
        remedies.map(|remedy| remedy.after(&first_steps)).collect()
    }

    fn allows_active(&self, holder: &Holder<'_>) -> bool {
        self.menu_barrier(&holder.subject).is_none()
            && self.verdict_of_rights(holder) == Verdict::Yes
    }

    fn groups_to_join(&self, principal: &Principal, holder: &Holder<'m>) -> Vec<Remedy> {
        let model = self.model();
        let asker = model.item(principal.kind, &principal.name);
        let directory = asker.filter(|item| item.is_external()).map(Item::provider);
        let factory = HolderFactory::of(model);
        let mut names = Vec::new();
        let mut as_members = Vec::new();
        for group in model.groups.iter() {
            // An external group gets its members from a directory, which has only its own users.
            let is_closed =
                group.is_system() || (group.is_external() && directory != Some(group.provider()));
            if is_closed || model.is_ignored_group(group) {
                continue;
            }
            let mut subject = holder.subject.clone();
            let of_group = model.subject(ItemKind::Group, &group.name);
            subject.groups.push(group);
            subject.userroles.union_with(&of_group.userroles);
            let as_member = factory.holder(subject);
            if self.allows_active(&as_member) {
                names.push(group);
                as_members.push(as_member);
            }
        }
        let mut finder = GainsFinder::new(self, holder, &as_members);
        let mut remedies = Vec::new();
        for (group, as_member) in names.into_iter().zip(&as_members) {
            remedies.push(Remedy {
                steps: vec![RemedyStep::Join(group.name.clone())],
                gains: finder.gains_from(group, as_member),
            });
        }
        remedies.sort_by_key(|remedy| remedy.gains.size());
        remedies
    }

    /// Gives just the missing userroles, and a role on just this folder.
    fn direct_remedy(&self, principal: &Principal, holder: &Holder<'m>) -> Option<Remedy> {
        let model = self.model();
        let mut steps = Vec::new();
        let mut subject = holder.subject.clone();
        let mut userroles = Vec::new();
        let menu = model.content_menu();
        let for_menu = menu
            .required_userroles
            .iter()
            .map(|(name, _)| name.as_str());
        for name in std::iter::once(CMS_USER).chain(for_menu) {
            if !model.has_userrole(&subject, name) {
                let given = &model.userroles.named(name)?.name;
                let implied = model.subject(ItemKind::Userrole, given);
                subject.userroles.union_with(&implied.userroles);
                userroles.push(given.clone());
            }
        }
        if !userroles.is_empty() {
            steps.push(RemedyStep::GrantUserroles(userroles));
        }
        if self.menu_barrier(&subject).is_some() {
            return None;
        }
        let holder = HolderFactory::of(model).holder(subject);
        if self.verdict_of_rights(&holder) == Verdict::Yes {
            return Some(Remedy::of(steps));
        }

        let (folder, roles) = self.roles_to_grant(&holder)?;
        let mut gains = Gains {
            full_control: roles.contains(&"admin"),
            ..Gains::default()
        };
        let group = match self.group_to_grant_to(principal, &holder.subject) {
            Some(group) => {
                let members = group.distinct_names(prop::MEMBERS);
                if principal.kind == ItemKind::User {
                    gains.other_members = members.len().saturating_sub(1);
                }
                group.name.clone()
            }
            None => {
                let name = free_group_name(model, &folder, roles[0]);
                steps.push(RemedyStep::CreateGroup(name.clone()));
                steps.push(RemedyStep::Join(name.clone()));
                name
            }
        };
        for role in roles {
            steps.push(RemedyStep::GrantFolder {
                folder: folder.clone(),
                group: group.clone(),
                role,
            });
        }
        Some(Remedy { steps, gains })
    }

    /// The least roles that are enough, with the folder that they are missing on.
    fn roles_to_grant(&self, holder: &Holder<'_>) -> Option<(NodePath, &'static [&'static str])> {
        let model = self.model();
        let sides = [Some(&self.at), self.target.as_ref()];
        for roles in ROLES_TO_GRANT {
            if roles.iter().any(|role| model.is_unknown_role(role)) {
                continue;
            }
            let privileges = roles.iter().flat_map(|role| model.privileges_of(role));
            let privileges = privileges.collect();
            for side in sides.into_iter().flatten() {
                let folder = match side.path().parent() {
                    Some(parent) if !side.is_folder() => parent,
                    _ => side.path().clone(),
                };
                let is_content = folder.is_within("/content");
                if is_content && self.verdict_given(holder, &folder, &privileges) == Verdict::Yes {
                    return Some((folder, roles));
                }
            }
        }
        None
    }

    /// Of a user's own groups, one that can do something there already, and else the smallest.
    fn group_to_grant_to(&self, principal: &Principal, subject: &Subject<'m>) -> Option<&'m Item> {
        let model = self.model();
        if principal.kind == ItemKind::Group {
            return model.groups.named(&principal.name);
        }
        let factory = HolderFactory::of(model);
        let groups = subject.groups.iter().copied();
        groups
            .filter(|group| !group.lists(prop::MEMBERS, EVERYONE))
            .min_by_key(|group| {
                let member = factory.holder(model.subject_as_member(ItemKind::Group, &group.name));
                let is_stranger = self.at.abilities(&member).sure.is_empty();
                (is_stranger, group.values(prop::MEMBERS).len())
            })
    }
}

/// Such as `sports-editors`.
fn free_group_name(model: &Model, folder: &NodePath, role: &str) -> Name {
    let people = match role {
        "readonly" => "reader",
        "readwrite" => "writer",
        role => role,
    };
    let words: Vec<_> = crate::model::names::words(folder.name()).collect();
    let wanted = format!("{}-{people}s", words.join("-"));
    let mut name = wanted.clone();
    let mut number = 1;
    while model.groups.named(&name).is_some() {
        number += 1;
        name = format!("{wanted}-{number}");
    }
    name.into()
}
