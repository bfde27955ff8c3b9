//! What the rules know besides the model: which names exist or are used elsewhere, and what not to report.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::LazyLock;

use serde::Deserialize;

use super::finding::Finding;
use super::generated::MissingGeneratedSource;
use super::rule::{Rule, Severity};
use super::site_roles::SiteRoles;
use crate::model::ItemKind;

/// The rules that hold for brXM 12 and 13 too. All others go by the built-in platform, or by userroles.
const RULES_FOR_EVERY_RELEASE: [Rule; 16] = [
    Rule::OldRelease,
    Rule::YamlSyntax,
    Rule::InvalidDefinition,
    Rule::InvalidModule,
    Rule::InvalidContent,
    Rule::InvalidActions,
    Rule::Utf16,
    Rule::DoubtfulDefinition,
    Rule::RepeatedKey,
    Rule::RepeatedItem,
    Rule::UnreadFile,
    Rule::UnreadablePom,
    Rule::OtherCms,
    Rule::DevelopmentModuleShips,
    Rule::PlainTextPassword,
    Rule::DefaultPassword,
];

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
    /// The sources that git ignores and the checkout lacks. A build may generate them, but no template is known.
    pub absent_sources: &'a [String],
    pub generated_sources: &'a [MissingGeneratedSource],
    pub sites: &'a [SiteRoles],
    /// Whether the project is on a release without userroles.
    pub is_old_release: bool,
}

impl Default for CheckPolicy<'_> {
    fn default() -> Self {
        static NONE_KNOWN: LazyLock<KnownNames> = LazyLock::new(KnownNames::default);
        static NONE_SILENCED: SilencedNames = SilencedNames::new();
        Self {
            known: &NONE_KNOWN,
            silence: &NONE_SILENCED,
            absent_sources: &[],
            generated_sources: &[],
            sites: &[],
            is_old_release: false,
        }
    }
}

impl CheckPolicy<'_> {
    /// Whether a generated source that the checkout lacks can define this name.
    pub(super) fn may_be_generated(&self, kind: ItemKind, name: &str) -> bool {
        let mut sources = self.generated_sources.iter();
        sources.any(|source| source.can_define(kind, name))
    }

    /// Whether a finding is left out, because it may be untrue or because the settings say so.
    pub(super) fn silences(&self, finding: &Finding) -> bool {
        (self.is_old_release && !RULES_FOR_EVERY_RELEASE.contains(&finding.rule))
            || self.may_vanish_with_a_build(finding)
            || self.is_silenced_in_settings(finding)
    }

    /// Whether the finding misses a node that a generated source can create.
    fn may_vanish_with_a_build(&self, finding: &Finding) -> bool {
        if finding.rule == Rule::PartlyKnown
            && let Some(node) = &finding.node
        {
            let mut sources = self.generated_sources.iter();
            return sources.any(|source| source.can_create_node(node));
        }
        let mut kinds = ItemKind::ALL.into_iter();
        [Rule::OrderBefore, Rule::UnknownSibling].contains(&finding.rule)
            && kinds.any(|kind| self.may_be_generated(kind, &finding.name))
    }

    /// An error cannot be silenced: brXM would not start, or would lock people out.
    fn is_silenced_in_settings(&self, finding: &Finding) -> bool {
        let Some(names) = self.silence.get(&finding.rule) else {
            return false;
        };
        finding.severity() != Severity::Error
            && (names.contains("*") || names.contains(finding.name.as_str()))
    }
}
