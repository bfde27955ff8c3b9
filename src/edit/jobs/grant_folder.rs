//! Gives a group a role on a folder, in a domain where nobody else gains by it.

use itertools::Itertools;

use super::domains::{
    covers_subtree, describe_other_holders, find_domain, free_child_name, free_name,
    is_own_and_ships, path_in_rules,
};
use crate::edit::{
    FacetSpec, Intent, JobPreview, NewValue, NewValues, NodeRef, PropertyEdit, Result,
};
use crate::hcm::NodePath;
use crate::model::{Binding, Domain, ItemKind, Model, Permission, prop};

pub struct FolderGrant<'a> {
    pub model: &'a Model,
    pub folder: &'a NodePath,
    pub group: &'a str,
    pub role: &'a str,
}

impl<'a> FolderGrant<'a> {
    pub fn intents(
        &self,
        chosen_domain: Option<&str>,
        preview: &mut JobPreview,
    ) -> Result<Vec<Intent>> {
        if chosen_domain.is_none()
            && let Some(permission) = self.existing_permission()
        {
            preview.notes.push(format!(
                "Group {} has that access already, as {}.",
                self.group,
                permission.in_words()
            ));
            return Ok(Vec::new());
        }
        preview.folders.push(self.folder.clone());
        let domain = match chosen_domain {
            Some(name) => Some(find_domain(self.model, name)?),
            None => self
                .domain_of_the_folder()
                .or_else(|| self.domain_of_the_group()),
        };
        match domain {
            Some(domain) => self.extend_domain(domain, preview),
            None => Ok(self.create_domain(preview)),
        }
    }

    fn existing_permission(&self) -> Option<Permission<'a>> {
        let group = self.model.subject(ItemKind::Group, self.group);
        for (permission, _) in self.model.permissions_of(&group) {
            let mut roles = self.model.resolved_roles(permission.role());
            if roles.any(|role| role.name == self.role)
                && covers_subtree(permission.domain, self.folder)
            {
                return Some(permission);
            }
        }
        None
    }

    fn may_extend(&self, domain: &Domain) -> bool {
        domain.federated_root.is_none()
            && domain.ignored_because.is_none()
            && is_own_and_ships(self.model, domain)
    }

    /// A domain whose one rule is this folder. One that is named for a holder is left to that holder.
    fn domain_of_the_folder(&self) -> Option<&'a Domain> {
        self.model.domains.iter().find(|domain| {
            let [rule] = &domain.rules[..] else {
                return false;
            };
            rule.facets.len() == 1
                && rule.required_paths().eq([self.folder])
                && !is_named_for_a_holder(domain)
                && self.may_extend(domain)
        })
    }

    /// A domain that gives only this role, and only to this group.
    fn domain_of_the_group(&self) -> Option<&'a Domain> {
        let domains = self.model.domains.iter();
        domains
            .filter(|domain| self.binds_only_the_group(domain) && self.may_extend(domain))
            .max_by_key(|domain| (domain.item.name.contains(self.group), domain.rules.len()))
    }

    fn binds_only_the_group(&self, domain: &Domain) -> bool {
        let grants = domain.permissions().flat_map(|permission| {
            permission
                .bindings()
                .map(move |binding| (binding, permission.role()))
        });
        grants.exactly_one().ok() == Some((self.group_binding(), self.role))
    }

    fn group_binding(&self) -> Binding<'a> {
        Binding {
            kind: ItemKind::Group,
            name: self.group,
        }
    }

    fn create_domain(&self, preview: &mut JobPreview) -> Vec<Intent> {
        let domain_folder = self.model.config.node(&ItemKind::Domain.folder());
        let name = free_name(&self.name_for_new_domain(), |name| {
            let is_deleted =
                domain_folder.is_some_and(|folder| folder.child_removed_at(name).is_some());
            is_deleted || self.model.domain(name).is_some()
        });
        preview.add_row("Domain", [format!("{name}, new")]);
        let holders = vec![(prop::GROUPS, NewValue::list([self.group]))];
        let mut intents = vec![Intent::create(
            NodeRef::item(ItemKind::Domain, &name),
            NewValues::new(),
        )];
        intents.extend(Intent::create_grant(&name, self.folder, self.role, holders));
        intents
    }

    fn name_for_new_domain(&self) -> String {
        let role_suffix = format!("-{}", self.role);
        let mut name = self.group.to_owned();
        if !self.group.trim_end_matches('s').ends_with(&role_suffix) {
            name.push_str(&role_suffix);
        }
        name.replace('/', "-")
    }

    fn extend_domain(&self, domain: &Domain, preview: &mut JobPreview) -> Result<Vec<Intent>> {
        let name = &domain.item.name;
        let group = self.group;
        preview.add_row("Domain", [name]);
        let mut intents = Vec::new();
        if !covers_subtree(domain, self.folder) {
            let facet = FacetSpec::below(&path_in_rules(domain, self.folder)?);
            let rule_name = free_child_name(&domain.item.node, &facet.suggested_name());
            intents.extend(Intent::create_rule(name, Some(&rule_name), &facet));
            if let Some(others) = describe_other_holders(domain, group) {
                preview.notes.push(format!(
                    "Warning: the new rule also opens the folder to {others}."
                ));
            }
        }
        intents.push(self.bind_group(domain));
        let is_listed_in_vain = domain.permissions().any(|permission| {
            permission.authrole.lists(prop::GROUPS, group)
                && self
                    .model
                    .is_listed_without_effect(permission, self.group_binding())
        });
        if is_listed_in_vain {
            preview.notes.push(format!(
                "Warning: domain {name} lists {group}, but brXM ignores that name unless its escaped form is \
                 listed too. Add that with --escaped-twins (t in the console)."
            ));
        }
        Ok(intents)
    }

    /// Lists the group in an authrole that gives the role, or else in a new one.
    fn bind_group(&self, domain: &Domain) -> Intent {
        let with_role = domain
            .permissions()
            .filter(|permission| permission.role() == self.role);
        if let Some(permission) = with_role
            .find_or_first(|permission| permission.authrole.lists(prop::GROUPS, self.group))
        {
            let change = PropertyEdit::Add(vec![self.group.into()]);
            return Intent::amend(NodeRef::authrole_of(permission), prop::GROUPS, change);
        }
        let name = free_child_name(&domain.item.node, self.role);
        let values = vec![
            (prop::GROUPS, NewValue::list([self.group])),
            (prop::ROLE, NewValue::text(self.role)),
        ];
        Intent::create(NodeRef::authrole_named(&domain.item.name, &name), values)
    }
}

fn is_named_for_a_holder(domain: &Domain) -> bool {
    let mut bindings = domain.permissions().flat_map(Permission::bindings);
    bindings.any(|binding| {
        let rest = domain.item.name.strip_prefix(binding.name);
        rest.is_some_and(|rest| rest.is_empty() || rest.starts_with('-'))
    })
}
