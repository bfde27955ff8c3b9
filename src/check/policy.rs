//! What a project's settings say about findings: which names exist elsewhere, and what to silence.

use std::collections::{BTreeMap, BTreeSet};

use serde::Deserialize;

use super::finding::Finding;
use super::rule::{Rule, Severity};
use crate::model::Kind;

/// The names that exist only outside the checkout, as listed under `known` in the settings.
#[derive(Debug, Clone, Default, PartialEq, Eq, Deserialize)]
#[serde(default, deny_unknown_fields)]
// RENAME: KnownNames
pub struct Known {
    users: BTreeSet<String>,
    groups: BTreeSet<String>,
    userroles: BTreeSet<String>,
    roles: BTreeSet<String>,
}

impl Known {
    pub fn insert(&mut self, kind: Kind, name: &str) {
        let names = match kind {
            Kind::User => &mut self.users,
            Kind::Group => &mut self.groups,
            Kind::Userrole => &mut self.userroles,
            Kind::Role => &mut self.roles,
            // Nothing refers to a domain by name.
            Kind::Domain => return,
        };
        names.insert(name.to_owned());
    }

    // RENAME: contains
    pub fn has(&self, kind: Kind, name: &str) -> bool {
        match kind {
            Kind::User => self.users.contains(name),
            Kind::Group => self.groups.contains(name),
            Kind::Userrole => self.userroles.contains(name),
            Kind::Role => self.roles.contains(name),
            Kind::Domain => false,
        }
    }
}

/// For each rule, the names not to report. `*` stands for all.
// RENAME: SilencedNames
pub type Silence = BTreeMap<Rule, BTreeSet<String>>;

#[derive(Debug, Clone, Copy)]
// RENAME: CheckPolicy
pub struct Policy<'a> {
    pub known: &'a Known,
    pub silence: &'a Silence,
    /// The sources that git ignores and the checkout lacks. A build may generate them.
    pub absent_sources: &'a [String],
}

impl Policy<'_> {
    /// An error cannot be silenced: brXM would not start, or would lock people out.
    pub(super) fn silences(&self, finding: &Finding) -> bool {
        let Some(names) = self.silence.get(&finding.rule) else {
            return false;
        };
        finding.severity() != Severity::Error
            && (names.contains("*") || names.contains(finding.name.as_str()))
    }
}
