//! Finds groups that the CMS offers an upload which then fails. The offer takes only the role
//! author, and saving the image or asset also takes the user's own write access.

use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};

use super::roles::{RoleLevels, is_fully_known};
use crate::access::{AccessContext, Action, ActionQuestion, Holder, HolderFactory, Level};
use crate::check::checker::Checker;
use crate::check::rule::Rule;
use crate::hcm::{Name, NodePath};
use crate::model::{Binding, Domain, Item, ItemKind, Model, Permission, Verdict, prop};

const ROOT_FOLDERS: [NodePath; 2] = [
    NodePath::from_static("/content/gallery"),
    NodePath::from_static("/content/assets"),
];

/// Makes the holder of each user, group and userrole only once.
struct Holders<'m> {
    model: &'m Model,
    factory: HolderFactory<'m>,
    made: FxHashMap<Binding<'m>, Holder<'m>>,
}

/// Each group is reported once, for the first such folder. Images come before assets.
pub fn check(checker: &mut Checker<'_>, context: AccessContext<'_>, roles: &RoleLevels<'_>) {
    let model = checker.model;
    let mut holders = Holders {
        model,
        factory: HolderFactory::of(model),
        made: FxHashMap::default(),
    };
    let mut settled = groups_reported_without_gallery(checker);
    for root in &ROOT_FOLDERS {
        for (folder, permissions) in author_roles_by_folder(model, root, roles) {
            let question = ActionQuestion::new(context, Action::Upload, &folder, None);
            for permission in permissions {
                for binding in permission.bindings() {
                    for group in holders.groups_in_doubt(binding, &question) {
                        if !settled.contains(&group.name)
                            && holders.upload_fails_for(group, &question)
                            && report(checker, group, permission, binding, &question)
                        {
                            settled.insert(group.name.clone());
                        }
                    }
                }
            }
        }
    }
}

fn groups_reported_without_gallery(checker: &Checker<'_>) -> FxHashSet<Name> {
    let findings = checker.findings.iter();
    findings
        .filter(|finding| finding.rule == Rule::EditorWithoutGallery)
        .map(|finding| finding.name.clone())
        .collect()
}

/// The authroles that may make the CMS offer an upload, under each folder where their domain starts.
fn author_roles_by_folder<'m>(
    model: &'m Model,
    root: &NodePath,
    roles: &RoleLevels<'_>,
) -> BTreeMap<NodePath, Vec<Permission<'m>>> {
    let mut by_folder: BTreeMap<_, Vec<_>> = BTreeMap::new();
    for domain in model.domains.iter() {
        for folder in top_folders(domain, root) {
            for permission in domain.permissions() {
                if roles.given_by(permission) >= Level::Author {
                    by_folder
                        .entry(folder.clone())
                        .or_default()
                        .push(permission);
                }
            }
        }
    }
    by_folder
}

fn top_folders(domain: &Domain, root: &NodePath) -> FxHashSet<NodePath> {
    let mut folders = FxHashSet::default();
    for rule in domain.effective_rules() {
        match rule.required_paths().max_by_key(|path| path.len()) {
            Some(path) if path.is_within(root) => folders.insert(path.clone()),
            Some(path) if !root.is_within(path) => continue,
            Some(_) | None => folders.insert(root.clone()),
        };
    }
    folders
}

/// Gives `false` if the group does not ship, or if the project wrote neither it nor the authrole.
fn report(
    checker: &mut Checker<'_>,
    group: &Item,
    permission: Permission<'_>,
    binding: Binding<'_>,
    question: &ActionQuestion<'_>,
) -> bool {
    let listed_at = permission.origin_of(binding);
    let origin = listed_at
        .filter(|origin| checker.is_in_project(*origin))
        .or_else(|| checker.first_definition_in_project(&group.node));
    let Some(origin) = origin.filter(|_| checker.node_ships(&group.node)) else {
        return false;
    };
    let message = format!(
        "members of group {} cannot {}: the CMS offers the upload because they have the role {}, \
         but saving fails without write access to the new {}",
        group.name,
        question.doing(),
        permission.role(),
        question.at.holds().noun()
    );
    checker
        .report(Rule::UploadFails, origin, &group.name, message)
        .on(group.path());
    true
}

impl<'m> Holders<'m> {
    fn get(&mut self, kind: ItemKind, name: &'m str) -> &Holder<'m> {
        let entry = self.made.entry(Binding { kind, name });
        entry.or_insert_with(|| {
            self.factory
                .holder(self.model.subject_as_member(kind, name))
        })
    }

    /// The groups that a name in an authrole stands for. A userrole that is enough to upload answers
    /// for all its groups at once.
    fn groups_in_doubt(
        &mut self,
        binding: Binding<'m>,
        question: &ActionQuestion<'_>,
    ) -> Vec<&'m Item> {
        let model = self.model;
        match binding.kind {
            ItemKind::Group => Vec::from_iter(model.groups.named(binding.name)),
            ItemKind::Userrole
                if question.verdict_of_rights(self.get(binding.kind, binding.name))
                    == Verdict::No =>
            {
                let groups = model.holders_of_userrole(binding.name).groups;
                groups
                    .ones()
                    .map(|position| &model.groups[position])
                    .collect()
            }
            _ => Vec::new(),
        }
    }

    fn upload_fails_for(&mut self, group: &'m Item, question: &ActionQuestion<'_>) -> bool {
        let model = self.model;
        let holder = self.get(ItemKind::Group, &group.name);
        if !question.lets_in(holder)
            || !question.at.offers_upload_that_fails(holder)
            || !is_fully_known(model, &holder.subject)
        {
            return false;
        }
        // All members may get the write access from another group.
        let mut members = group.names(prop::MEMBERS).peekable();
        members.peek().is_none()
            || members.any(|member| {
                question.verdict_of_rights(self.get(ItemKind::User, member)) == Verdict::No
            })
    }
}
