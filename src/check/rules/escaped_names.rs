//! Finds names in an authrole that give no access. At login, brXM looks for a user's domains by the
//! escaped form of each name, so it misses an authrole that lists only a name with an `@` or a space.

use crate::check::checker::Checker;
use crate::check::finding::Fix;
use crate::check::rule::Rule;
use crate::model::names::{EVERYONE, escaped_twin};
use crate::model::{Binding, ItemKind, Permission, prop};

pub fn check(checker: &mut Checker<'_>) {
    for permission in checker.model.domains.permissions() {
        if permission.domain.ignored_because.is_some() {
            continue;
        }
        for binding in permission.bindings() {
            check_binding(checker, permission, binding);
        }
    }
}

fn check_binding(checker: &mut Checker<'_>, permission: Permission<'_>, binding: Binding<'_>) {
    let (model, domain) = (checker.model, permission.domain);
    let Binding { kind, name } = binding;
    let Some(escaped) = escaped_twin(name) else {
        return;
    };
    let Some(origin) = permission.origin_of(binding) else {
        return;
    };
    if !checker.is_in_project(origin) || name == EVERYONE || domain.is_escaped_twin(binding) {
        return;
    }
    // Another name of the same user or group can make brXM find the domain.
    if model.domains.is_preselected_by(domain, binding)
        || model.preselects_domain(&model.subject(kind, name), domain)
    {
        return;
    }
    let path = permission.authrole.path();
    let message = format!(
        "{kind} {name} gets no access from {}: brXM looks for the name as {escaped}",
        model.describe(&path)
    );
    let list = match kind {
        ItemKind::User => Some(prop::USERS),
        ItemKind::Group => Some(prop::GROUPS),
        // An authrole has room for only one userrole.
        ItemKind::Userrole | ItemKind::Role | ItemKind::Domain => None,
    };
    let finding = checker
        .report(Rule::NameDoesNotBind, origin, name, message)
        .on(path);
    finding.fix = list.map(|property| Fix::AddBeside {
        property,
        original: name.into(),
        twin: escaped.into(),
    });
}
