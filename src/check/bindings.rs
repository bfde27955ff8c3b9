//! Names that an authrole lists, and by which brXM does not find the domain at login.

use super::checker::Checker;
use super::finding::Fix;
use crate::check::rule::Rule;
use crate::model::names::{EVERYONE, escaped_twin};
use crate::model::{Binding, Kind, Permission, prop};

impl Checker<'_> {
    pub(super) fn bindings(&mut self) {
        for permission in self
            .model
            .domains
            .permissions()
            .filter(|it| it.domain.ignored_because.is_none())
        {
            for binding in permission.bindings() {
                escaped_twin(binding.name)
                    .into_iter()
                    .for_each(|twin| self.odd_name(permission, binding, &twin));
            }
        }
    }

    fn odd_name(&mut self, permission: Permission<'_>, binding: Binding<'_>, twin: &str) {
        let (model, Binding { kind, name }) = (self.model, binding);
        let Some(origin) = permission
            .origin_of(binding)
            .filter(|origin| self.is_ours(*origin))
        else {
            return;
        };
        let domain = permission.domain;
        let is_found = model.domains.is_picked_by(domain, binding)
            || model.picks(&model.subject(kind, name), domain);
        if is_found || name == EVERYONE || domain.is_twin(binding) {
            return;
        }
        let path = permission.authrole.path();
        let message = format!(
            "{kind} {name} does not bind in {}: brXM looks for it as {twin}",
            model.describe(&path)
        );
        // An authrole has room for one userrole only.
        let list = [(Kind::User, prop::USERS), (Kind::Group, prop::GROUPS)]
            .into_iter()
            .find(|(of, _)| *of == kind);
        self.report(Rule::NameDoesNotBind, origin, name, message)
            .on(path)
            .fix = list.map(|(_, property)| Fix::AddBeside {
            property,
            original: name.into(),
            twin: twin.into(),
        });
    }
}
