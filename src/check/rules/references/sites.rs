//! Holds the roles that the sites ask for against the userroles that could supply them.

use rustc_hash::FxHashSet;

use crate::check::checker::Checker;
use crate::check::finding::Finding;
use crate::check::rule::Rule;
use crate::check::site_roles::{RequiredRole, RoleMapping, SiteRoles};
use crate::model::ItemKind;

pub fn check(checker: &mut Checker<'_>) {
    for site in checker.policy.sites {
        let Some(mapping) = &site.mapping else {
            continue;
        };
        for role in &site.in_hst_roles {
            check_role(checker, role, mapping);
        }
    }
}

fn check_role(checker: &mut Checker<'_>, role: &RequiredRole, mapping: &RoleMapping) {
    let name = &role.name;
    if *name == mapping.default_role {
        return;
    }
    let reason = match mapping.userrole_for(name) {
        Some(userrole) if may_exist(checker, &userrole) => return,
        Some(userrole) => format!("userrole {userrole} is not defined"),
        None => "the prefixes in the site's hst-config.properties do not turn any userrole into that role".into(),
    };
    checker.findings.push(Finding::new(
        Rule::SiteRoleWithoutUserrole,
        name.into(),
        format!("no visitor can have the role {name} that hst:roles asks for: {reason}"),
        role.location.clone(),
    ));
}

fn may_exist(checker: &Checker<'_>, userrole: &str) -> bool {
    checker.model.userroles.named(userrole).is_some()
        || checker.policy.known.contains(ItemKind::Userrole, userrole)
        || checker
            .policy
            .may_be_generated(ItemKind::Userrole, userrole)
}

/// The userroles that the sites use.
#[derive(Default)]
pub struct SiteUserroles<'s> {
    certain: FxHashSet<String>,
    /// The roles that may come from a userrole with any prefix.
    unmapped_roles: FxHashSet<&'s str>,
}

impl<'s> SiteUserroles<'s> {
    pub fn of(sites: &'s [SiteRoles]) -> Self {
        let mut used = Self::default();
        for site in sites {
            let in_hst_roles = site.in_hst_roles.iter().map(|role| &role.name);
            for role in in_hst_roles.chain(&site.in_web_xml) {
                let mapping = site.mapping.as_ref();
                match mapping.and_then(|mapping| mapping.userrole_for(role)) {
                    Some(userrole) => used.certain.insert(userrole),
                    None => used.unmapped_roles.insert(role),
                };
            }
            if let Some(mapping) = &site.mapping {
                used.certain.insert(mapping.required_userrole.clone());
            }
        }
        used
    }

    pub fn may_include(&self, userrole: &str) -> bool {
        let mut dots = userrole.match_indices('.');
        self.certain.contains(userrole)
            || self.unmapped_roles.contains(userrole)
            || dots.any(|(dot, _)| self.unmapped_roles.contains(&userrole[dot + 1..]))
    }
}
