//! Finds groups that edit documents and cannot pick an image, because they can read no gallery folder.

use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};

use super::roles::RoleLevels;
use crate::access::{Holder, HolderFactory, Level, PathEvaluator};
use crate::check::checker::Checker;
use crate::check::rule::Rule;
use crate::hcm::{NodePath, Origin};
use crate::model::{Domain, FacetKind, Item, ItemKind, Model, Subject, prop, userrole};

const DOCUMENTS: NodePath = NodePath::from_static("/content/documents");
const GALLERY: NodePath = NodePath::from_static("/content/gallery");
const CONTENT_USER: &str = "xm.content.user";

struct GroupWithoutGallery<'m> {
    group: &'m Item,
    origin: Origin,
    holder: Holder<'m>,
}

pub fn check(checker: &mut Checker<'_>, evaluator: &mut PathEvaluator<'_>, roles: &RoleLevels<'_>) {
    let groups = groups_without_gallery(checker, evaluator.go_to(&GALLERY));
    let mut reported = FxHashSet::default();
    for (folder, candidates) in by_folder_to_edit(checker.model, &groups, roles) {
        evaluator.go_to(&folder);
        for candidate in candidates {
            let name = &candidate.group.name;
            let level = evaluator.effective_access(&candidate.holder).levels().sure;
            if level >= Level::Author && reported.insert(name) {
                let message = format!(
                    "group {name} edits documents in {folder}, but can read no folder of {GALLERY}"
                );
                checker
                    .report(Rule::EditorWithoutGallery, candidate.origin, name, message)
                    .on(candidate.group.path());
            }
        }
    }
}

/// The project's groups whose members work in the CMS, and see no gallery for certain.
fn groups_without_gallery<'m>(
    checker: &Checker<'m>,
    at_gallery: &PathEvaluator<'_>,
) -> Vec<GroupWithoutGallery<'m>> {
    let model = checker.model;
    let factory = HolderFactory::of(model);
    let mut found = Vec::new();
    let mut has_group_for_images = false;
    for group in model.groups.iter() {
        let Some(origin) = checker.first_definition_in_project(&group.node) else {
            continue;
        };
        let holder = factory.holder(model.subject_as_member(ItemKind::Group, &group.name));
        if !opens_content(model, &holder.subject) {
            // Its members need a second group, which may be the one that gives them a gallery.
            has_group_for_images |= is_only_for_images(model, &holder, at_gallery);
        } else if checker.node_ships(&group.node)
            && !may_read_gallery(&holder, at_gallery)
            && is_fully_known(model, &holder.subject)
        {
            found.push(GroupWithoutGallery {
                group,
                origin,
                holder,
            });
        }
    }

    let mut gallery_by_member = FxHashMap::default();
    found.retain(|candidate| {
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
    found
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

/// A module that is not loaded may give more to a partly known group, or to a userrole that it defines.
fn is_fully_known(model: &Model, subject: &Subject<'_>) -> bool {
    let groups = subject.groups.iter().copied();
    let mut items = groups.chain(model.effective_userroles(subject));
    items.all(|item| {
        let mut userroles = item.names(prop::USERROLES);
        !item.node.is_partial() && userroles.all(|name| model.userroles.named(name).is_some())
    })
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
