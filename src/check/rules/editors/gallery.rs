//! Finds groups that edit documents and cannot pick an image, because they can read no gallery folder.

use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};

use super::roles::{RoleLevels, is_fully_known};
use crate::access::{Holder, HolderFactory, Level, PathEvaluator};
use crate::check::checker::Checker;
use crate::check::rule::Rule;
use crate::hcm::{NodePath, Origin};
use crate::model::{
    Binding, Domain, DomainRule, FacetKind, Item, ItemKind, Model, Subject, names, prop, userrole,
};

const DOCUMENTS: NodePath = NodePath::from_static("/content/documents");
const GALLERY: NodePath = NodePath::from_static("/content/gallery");
const CONTENT_USER: &str = "xm.content.user";

struct GroupWithoutGallery<'m> {
    group: &'m Item,
    origin: Origin,
    holder: Holder<'m>,
}

pub fn check(checker: &mut Checker<'_>, evaluator: &mut PathEvaluator<'_>, roles: &RoleLevels<'_>) {
    let at_gallery = evaluator.go_to(&GALLERY);
    let mut groups = groups_without_gallery(checker, at_gallery, roles);
    if groups.is_empty() {
        return;
    }
    remove_helped(checker.model, at_gallery, &mut groups);
    remove_mistyped(checker, &mut groups);

    let mut reported = FxHashSet::default();
    for (folder, candidates) in by_folder_to_edit(checker.model, &groups, roles) {
        evaluator.go_to(&folder);
        for candidate in candidates {
            let name = &candidate.group.name;
            let level = evaluator.effective_access(&candidate.holder).levels().sure;
            if level >= Level::Author && reported.insert(name) {
                let message = format!(
                    "members of group {name} cannot pick an image: they edit documents in {folder}, but can read no folder of {GALLERY}"
                );
                checker
                    .report(Rule::EditorWithoutGallery, candidate.origin, name, message)
                    .on(candidate.group.path());
            }
        }
    }
}

/// The project's groups whose members may edit in the CMS, and see no gallery for certain.
fn groups_without_gallery<'m>(
    checker: &Checker<'m>,
    at_gallery: &PathEvaluator<'_>,
    roles: &RoleLevels<'_>,
) -> Vec<GroupWithoutGallery<'m>> {
    let model = checker.model;
    let factory = HolderFactory::of(model);
    let mut given_by_name = FxHashMap::default();
    let mut found = Vec::new();
    for group in model.groups.iter() {
        let Some(origin) = checker.first_definition_in_project(&group.node) else {
            continue;
        };
        let subject = model.subject_as_member(ItemKind::Group, &group.name);
        if !opens_content(model, &subject) {
            // Its members need a second group, which may be the one that gives them a gallery.
            continue;
        }

        // Many groups share a userrole that many domains list, so each name is judged only once.
        let mut given = Given::default();
        for (name, alone) in each_name_alone(model, &subject) {
            let by_name = given_by_name
                .entry(name)
                .or_insert_with(|| Given::of(&factory.holder(alone), model, at_gallery, roles));
            given.role_to_edit |= by_name.role_to_edit;
            given.gallery |= by_name.gallery;
        }
        if !given.role_to_edit || given.gallery || !is_fully_known(model, &subject) {
            continue;
        }
        let holder = factory.holder(subject);
        if checker.node_ships(&group.node) && !may_read_gallery(&holder, at_gallery) {
            found.push(GroupWithoutGallery {
                group,
                origin,
                holder,
            });
        }
    }

    found
}

/// Leaves out a group whose members get a gallery from another group. Where the members are known
/// only to the server, it is enough that the project has a group for that purpose.
fn remove_helped<'m>(
    model: &'m Model,
    at_gallery: &PathEvaluator<'_>,
    groups: &mut Vec<GroupWithoutGallery<'m>>,
) {
    let factory = HolderFactory::of(model);
    let has_group_for_images = model.groups.iter().any(|group| {
        let subject = model.subject_as_member(ItemKind::Group, &group.name);
        !opens_content(model, &subject)
            && is_only_for_images(model, &factory.holder(subject), at_gallery)
    });
    let mut gallery_by_member = FxHashMap::default();
    groups.retain(|candidate| {
        let group: &'m Item = candidate.group;
        let mut members = group.names(prop::MEMBERS).peekable();
        if members.peek().is_none() {
            return !has_group_for_images;
        }
        !members.all(|member| {
            *gallery_by_member.entry(member).or_insert_with(|| {
                let user = factory.holder(model.subject(ItemKind::User, member));
                may_read_gallery(&user, at_gallery)
            })
        })
    });
}

/// What the authroles that list a group or userrole give.
#[derive(Default)]
struct Given {
    role_to_edit: bool,
    gallery: bool,
}

impl Given {
    fn of(
        holder: &Holder<'_>,
        model: &Model,
        at_gallery: &PathEvaluator<'_>,
        roles: &RoleLevels<'_>,
    ) -> Self {
        let mut permissions = model.permissions_of(&holder.subject).into_iter();
        Self {
            role_to_edit: permissions
                .any(|(permission, _)| roles.given_by(permission) >= Level::Author),
            gallery: may_read_gallery(holder, at_gallery),
        }
    }
}

/// Each group and userrole of a subject, with a subject that has nothing else.
fn each_name_alone<'m>(model: &'m Model, subject: &Subject<'m>) -> Vec<(Binding<'m>, Subject<'m>)> {
    let mut all = Vec::new();
    for &group in &subject.groups {
        let name = Binding {
            kind: ItemKind::Group,
            name: &group.name,
        };
        all.push((name, subject_of_group_alone(group)));
    }
    for position in subject.userroles.ones() {
        let name = Binding {
            kind: ItemKind::Userrole,
            name: &model.userroles[position].name,
        };
        let mut alone = Subject::default();
        alone.userroles.grow_and_insert(position);
        all.push((name, alone));
    }
    all
}

fn subject_of_group_alone(group: &Item) -> Subject<'_> {
    Subject {
        groups: vec![group],
        ..Subject::default()
    }
}

/// Leaves out a group whose name is mistyped in a domain of the gallery, since that is reported as
/// an undefined group.
fn remove_mistyped(checker: &Checker<'_>, groups: &mut Vec<GroupWithoutGallery<'_>>) {
    let model = checker.model;
    let mut undefined = FxHashSet::default();
    for domain in model.domains.iter() {
        let mut paths = domain
            .effective_rules()
            .flat_map(DomainRule::required_paths);
        if !paths.any(|path| path.is_within(&GALLERY)) {
            continue;
        }
        for authrole in &domain.authroles {
            let listed = authrole.names(prop::GROUPS);
            undefined.extend(listed.filter(|name| model.groups.named(name).is_none()));
        }
    }
    for name in undefined {
        let candidates = groups.iter().map(|candidate| candidate.group.name.as_str());
        if !checker.policy.known.contains(ItemKind::Group, name)
            && let Some(meant) = names::nearest_by_typo(name, candidates).map(str::to_owned)
        {
            groups.retain(|candidate| candidate.group.name != meant);
        }
    }
}

fn opens_content(model: &Model, subject: &Subject<'_>) -> bool {
    model.has_userrole(subject, userrole::CMS_USER) && model.has_userrole(subject, CONTENT_USER)
}

/// A folder can be read only if all its ancestors can, so the top of the gallery answers for all.
fn may_read_gallery(holder: &Holder<'_>, at_gallery: &PathEvaluator<'_>) -> bool {
    let levels = at_gallery.effective_access(holder).levels();
    levels.possible > Level::None || levels.has_unknown_role
}

/// Whether a group exists to be added to others: it has a gallery, and no folder of documents.
fn is_only_for_images(model: &Model, holder: &Holder<'_>, at_gallery: &PathEvaluator<'_>) -> bool {
    if at_gallery.effective_access(holder).levels().sure == Level::None {
        return false;
    }
    let paths = holder.rule_paths(model);
    paths.iter().any(|path| path.is_within(&GALLERY))
        && !paths.iter().any(|path| path.is_within(&DOCUMENTS))
}

/// Files each group under the folders in which its authroles may let it edit, so that the evaluator
/// goes to each folder once.
fn by_folder_to_edit<'g, 'm>(
    model: &'m Model,
    groups: &'g [GroupWithoutGallery<'m>],
    roles: &RoleLevels<'_>,
) -> BTreeMap<NodePath, Vec<&'g GroupWithoutGallery<'m>>> {
    let mut folder_by_domain = FxHashMap::default();
    let mut by_folder: BTreeMap<_, Vec<_>> = BTreeMap::new();
    for group in groups {
        for (permission, _) in model.permissions_of(&group.holder.subject) {
            if roles.given_by(permission) < Level::Author {
                continue;
            }
            let folder = folder_by_domain
                .entry(&permission.domain.path)
                .or_insert_with(|| folder_of_documents(permission.domain));
            if let Some(folder) = folder {
                by_folder.entry(folder.clone()).or_default().push(group);
            }
        }
    }
    by_folder
}

/// A folder of documents in a domain, from a rule that asks only for paths if there is such a rule.
fn folder_of_documents(domain: &Domain) -> Option<NodePath> {
    let mut with_conditions = None;
    for rule in domain.effective_rules() {
        let folder = match rule.required_paths().max_by_key(|path| path.len()) {
            Some(path) if path.is_within(&DOCUMENTS) => path.clone(),
            Some(path) if !DOCUMENTS.is_within(path) => continue,
            Some(_) | None => DOCUMENTS,
        };
        if rule
            .facets
            .iter()
            .all(|facet| facet.kind == FacetKind::Path)
        {
            return Some(folder);
        }
        with_conditions.get_or_insert(folder);
    }
    with_conditions
}
