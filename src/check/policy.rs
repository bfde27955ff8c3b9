//! What a project's settings say about findings: which names exist elsewhere, and what to silence.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::LazyLock;

use serde::Deserialize;

use super::finding::Finding;
use super::rule::{Rule, Severity};
use crate::model::ItemKind;

/// The names that exist only outside the checkout, as listed under `known` in the settings.
#[derive(Debug, Clone, Default, PartialEq, Eq, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct KnownNames {
    users: BTreeSet<String>,
    groups: BTreeSet<String>,
    userroles: BTreeSet<String>,
    roles: BTreeSet<String>,
}

impl KnownNames {
    pub fn insert(&mut self, kind: ItemKind, name: &str) {
        let names = match kind {
            ItemKind::User => &mut self.users,
            ItemKind::Group => &mut self.groups,
            ItemKind::Userrole => &mut self.userroles,
            ItemKind::Role => &mut self.roles,
            // Nothing refers to a domain by name.
            ItemKind::Domain => return,
        };
        names.insert(name.to_owned());
    }

    pub fn contains(&self, kind: ItemKind, name: &str) -> bool {
        match kind {
            ItemKind::User => self.users.contains(name),
            ItemKind::Group => self.groups.contains(name),
            ItemKind::Userrole => self.userroles.contains(name),
            ItemKind::Role => self.roles.contains(name),
            ItemKind::Domain => false,
        }
    }
}

/// For each rule, the names not to report. `*` stands for all.
pub type SilencedNames = BTreeMap<Rule, BTreeSet<String>>;

#[derive(Debug, Clone, Copy)]
pub struct CheckPolicy<'a> {
    pub known: &'a KnownNames,
    pub silence: &'a SilencedNames,
    /// The sources that git ignores and the checkout lacks. A build may generate them.
    pub absent_sources: &'a [String],
}

impl Default for CheckPolicy<'_> {
    fn default() -> Self {
        static NONE_KNOWN: LazyLock<KnownNames> = LazyLock::new(KnownNames::default);
        static NONE_SILENCED: SilencedNames = SilencedNames::new();
        Self {
            known: &NONE_KNOWN,
            silence: &NONE_SILENCED,
            absent_sources: &[],
        }
    }
}

impl CheckPolicy<'_> {
    /// An error cannot be silenced: brXM would not start, or would lock people out.
    pub(super) fn silences(&self, finding: &Finding) -> bool {
        let Some(names) = self.silence.get(&finding.rule) else {
            return false;
        };
        finding.severity() != Severity::Error
            && (names.contains("*") || names.contains(finding.name.as_str()))
    }
}
