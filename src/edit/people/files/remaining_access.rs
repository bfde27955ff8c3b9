//! Finds the removals of a review that change nothing, because the user has the same access another way.

use std::collections::BTreeSet;

use rustc_hash::FxHashSet;

use crate::diff::ModelDiff;
use crate::edit::grants::{Grant, GrantIndex};
use crate::edit::people::left_undone::first_few;
use crate::edit::{JobPreview, PlanContext};
use crate::model::{ItemKind, Model, Permission, Subject};

/// `diff` is what the review comes to.
pub fn warnings_of_remaining_access(
    diff: &ModelDiff,
    context: &PlanContext<'_>,
    preview: &mut JobPreview,
) {
    let (before, after) = (GrantIndex::of(&diff.before), GrantIndex::of(&diff.after));
    let mut without_effect = Vec::new();
    let mut losing_rights = BTreeSet::new();
    for user in &diff.after.users {
        let name = user.name.as_str();
        for grant in &before.grants_of(name) - &after.grants_of(name) {
            let remaining = diff.after.subject(ItemKind::User, name);
            if gives_no_more(&diff.before, &grant, &diff.after, &remaining) {
                let way = other_way(&diff.after, name, &grant, context).unwrap_or_default();
                without_effect.push(format!("{} of {name}{way}", grant.in_words(context)));
            } else if user.is_active()
                && diff
                    .before
                    .opens_content(&diff.before.subject(ItemKind::User, name))
            {
                losing_rights.insert(name);
            }
        }
    }
    if !without_effect.is_empty() {
        preview.warnings.push(format!(
            "Removing this changes nothing, because the user has the same access another way: {}.",
            first_few(&without_effect)
        ));
    }
    if without_effect.len() > 1 {
        preview.add_row("No effect", without_effect);
    }

    // Another domain can give the same actions in the same folders.
    let changes = diff.ability_changes(usize::MAX, |kind, name| {
        kind == ItemKind::User && losing_rights.contains(name)
    });
    let with_loss = changes
        .changes
        .iter()
        .filter(|change| !change.lost.is_empty());
    let with_loss: FxHashSet<_> = with_loss
        .flat_map(|change| change.names.iter().copied())
        .collect();
    losing_rights.retain(|name| !with_loss.contains(name));
    if !losing_rights.is_empty() {
        let names = Vec::from_iter(losing_rights.into_iter().map(str::to_owned));
        preview.warnings.push(format!(
            "For {}, this changes nothing in the menus and folders of the CMS, where their other access \
             gives the same.",
            first_few(&names)
        ));
    }
}

/// Whether the remaining userroles and authroles include all that the grant gave.
fn gives_no_more<'m>(
    before: &Model,
    grant: &Grant,
    after: &'m Model,
    remaining: &Subject<'m>,
) -> bool {
    let remaining_permissions = after.permissions_of(remaining);
    let is_covered = |lost: Permission<'_>| {
        let needed = before.privileges_of(lost.role());
        remaining_permissions.iter().any(|(kept, _)| {
            let has_privileges =
                !needed.is_empty() && needed.is_subset(&after.privileges_of(kept.role()));
            kept.domain.item.name == lost.domain.item.name
                && (kept.role() == lost.role() || has_privileges)
        })
    };
    match grant {
        Grant::Userrole(userrole) => after.has_userrole(remaining, userrole),
        Grant::Group(group) => {
            let given = before.subject(ItemKind::Group, group);
            let mut userroles = before.effective_userroles(&given).peekable();
            let permissions = before.permissions_of(&given);
            // A group that gives nothing here can still mean something to a site.
            let gives_something = userroles.peek().is_some() || !permissions.is_empty();
            gives_something
                && userroles.all(|userrole| after.has_userrole(remaining, &userrole.name))
                && permissions
                    .into_iter()
                    .all(|(permission, _)| is_covered(permission))
        }
        Grant::Authrole { domain, name } => {
            let mut permissions = before
                .domain(domain)
                .into_iter()
                .flat_map(|domain| domain.permissions());
            permissions
                .find(|permission| permission.authrole.name == *name)
                .is_some_and(is_covered)
        }
    }
}

/// Such as " (through group editor)".
fn other_way(
    after: &Model,
    user: &str,
    grant: &Grant,
    context: &PlanContext<'_>,
) -> Option<String> {
    let Grant::Userrole(userrole) = grant else {
        return None;
    };
    let chains = after.chains_to_userrole(ItemKind::User, user, userrole);
    let link = chains.first()?.get(1)?;
    (context.may_see)(link.kind).then(|| format!(" (through {} {})", link.kind, link.name))
}
