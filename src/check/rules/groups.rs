//! Finds groups that brXM ignores, that make everyone an administrator, or whose members a
//! deployment overwrites.

use crate::check::checker::Checker;
use crate::check::finding::Fix;
use crate::check::rule::Rule;
use crate::hcm::{Category, merge_property_definitions};
use crate::model::names::EVERYONE;
use crate::model::{Item, ItemKind, prop, userrole};

pub fn check(checker: &mut Checker<'_>) {
    let model = checker.model;
    for group in model.groups.iter() {
        if model.is_ignored_group(group) {
            report_ignored(checker, group);
        } else {
            check_admin_for_everyone(checker, group);
        }
        check_members_overwritten(checker, group);
    }
}

fn report_ignored(checker: &mut Checker<'_>, group: &Item) {
    if let Some(origin) = checker.origin_in_project(&group.node) {
        let name = &group.name;
        let message = format!(
            "members of group {name} get nothing from it: brXM ignores the group, because it is in more subfolders than dirlevels allows"
        );
        checker
            .report(Rule::IgnoredGroup, origin, name, message)
            .on(group.path());
    }
}

fn check_admin_for_everyone(checker: &mut Checker<'_>, group: &Item) {
    let members = group.values(prop::MEMBERS);
    let Some(everyone) = members.iter().find(|member| member.text == EVERYONE) else {
        return;
    };
    // One line can give several administrative userroles, and is reported only for the first.
    let mut reported = Vec::new();
    for name in userrole::ADMINISTRATIVE {
        let chains = checker
            .model
            .chains_to_userrole(ItemKind::Group, &group.name, name);
        if chains.is_empty() {
            continue;
        }
        let mut origins = Vec::new();
        for chain in &chains {
            origins.extend(chain.iter().skip(1).filter_map(|link| link.origin));
        }
        origins.push(everyone.origin);
        if let Some(origin) = origins
            .into_iter()
            .find(|origin| checker.is_in_project(*origin))
            && !reported.contains(&origin)
        {
            reported.push(origin);
            let message = format!(
                "every user has {name}, because group {} has the member *",
                group.name
            );
            checker
                .report(Rule::AdminForEveryone, origin, name, message)
                .on(group.path());
        }
    }
}

fn check_members_overwritten(checker: &mut Checker<'_>, group: &Item) {
    // Nobody adds members to these groups in the CMS.
    if group.is_system() || group.is_external() || group.lists(prop::MEMBERS, EVERYONE) {
        return;
    }
    // A deployment never writes over content.
    if checker.model.config.imported_at(&group.path()).is_some() {
        return;
    }
    let definitions = group.node.definitions.iter();
    let shipped: Vec<_> = definitions
        .filter(|definition| checker.ships(definition.origin))
        .collect();
    let Some(first) = shipped.first() else {
        return;
    };
    let members = merge_property_definitions(
        shipped
            .iter()
            .filter_map(|definition| definition.property(prop::MEMBERS)),
    );
    let origin = members
        .as_ref()
        .map_or(first.origin, |members| members.origin);
    let category = members.as_ref().and_then(|members| members.category);
    let is_left_to_dependency = group.node.is_partial() && category.is_none();
    if !checker.is_in_project(origin) || category == Some(Category::System) || is_left_to_dependency
    {
        return;
    }
    let cause = if members.is_some_and(|members| members.has_values()) {
        "the members are config, so a release that changes them overwrites them, and so does a full bootstrap"
    } else {
        "the YAML does not declare hipposys:members, so a full bootstrap removes them"
    };
    let message = format!(
        "group {} can lose the members that were added in the CMS: {cause}",
        group.name
    );
    checker
        .report(Rule::MembersOverwritten, origin, &group.name, message)
        .on(group.path())
        .with_fix(Fix::DeclareSystem {
            property: prop::MEMBERS,
        });
}
