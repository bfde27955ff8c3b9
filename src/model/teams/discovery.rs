//! Which words name a team. Such a word is in the name of a group, and also in that of a domain or
//! a folder. That can be chance, so two of these three must hold as well:
//!
//! - A group is named for nothing else, as `news-editors` is for `news`.
//! - A domain or a folder is named for nothing else.
//! - One of those domains gives a role to one of those groups.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use rustc_hash::FxHashSet;

use super::word::{TeamWord, part_ranges};
use crate::hcm::{Name, NodePath};
use crate::model::domains::Domain;
use crate::model::items::{Item, ItemKind, names};
use crate::model::security_model::Model;

/// These say what someone does, or are in every project. Neither they nor their plurals name a team.
const COMMON_WORDS: [&str; 24] = [
    "admin",
    "administrator",
    "approver",
    "asset",
    "author",
    "cms",
    "content",
    "document",
    "editor",
    "gallery",
    "group",
    "hippo",
    "manager",
    "publisher",
    "read",
    "reader",
    "reviewer",
    "team",
    "user",
    "viewer",
    "webmaster",
    "write",
    "writer",
    "xm",
];

/// These may be a part of a team's word, as in `food-and-drink`, but are never all of it.
const FILLER_WORDS: [&str; 14] = [
    "all", "and", "by", "for", "from", "in", "not", "of", "on", "only", "or", "the", "to", "with",
];

/// A team's word has at most this many parts, as `health-careers` has two.
const MAX_PARTS: usize = 8;

/// The names in which a possible word of a team occurs.
#[derive(Default)]
struct Uses<'m> {
    domains_and_folders: Vec<&'m NameInDomain<'m>>,
    groups: Vec<&'m str>,
}

/// The name of a domain, or of a folder in a path that the domain requires.
struct NameInDomain<'m> {
    name: Name,
    domain: &'m Domain,
    /// The domain is about a folder further down, as it is for `shop` in `/shop/toys`.
    is_ancestor: bool,
}

impl Model {
    /// The words of all teams, in order.
    pub fn team_words(&self) -> &[Name] {
        self.team_words.get_or_init(|| self.find_team_words())
    }

    pub fn is_team_word(&self, text: &str) -> bool {
        self.team_words()
            .binary_search_by(|word| word.as_str().cmp(text))
            .is_ok()
    }

    /// The word of the team that a group, userrole or domain is named for.
    pub fn team_named_in(&self, name: &str) -> Option<&Name> {
        let words = self.team_words();
        let mut found = Vec::new();
        for candidate in self.possible_words_in(name) {
            if let Ok(position) = words.binary_search_by(|word| word.as_str().cmp(candidate)) {
                found.push(&words[position]);
            }
        }
        found.into_iter().max_by_key(|word| word.len())
    }

    /// Why no team can go by this word, if that is so.
    pub fn objection_to_team_word(&self, text: &str) -> Option<String> {
        let is_well_formed = text.starts_with(char::is_alphanumeric)
            && text.ends_with(char::is_alphanumeric)
            && text
                .chars()
                .all(|c| c.is_alphanumeric() || "-_. ".contains(c));
        if !is_well_formed {
            return Some(format!(
                "`{text}` cannot be a team's word: that has letters and digits, and between them - _ . or a space"
            ));
        }
        if self.has_only_common_words(text) {
            return Some(format!(
                "{text} is a word that teams have in common, and names none"
            ));
        }
        None
    }

    fn find_team_words(&self) -> Vec<Name> {
        let domains_and_folders = self.names_of_own_domains_and_folders();
        let mut candidates: BTreeMap<&str, Uses<'_>> = BTreeMap::new();
        for named in &domains_and_folders {
            for word in self.possible_words_in(&named.name) {
                candidates
                    .entry(word)
                    .or_default()
                    .domains_and_folders
                    .push(named);
            }
        }
        for group in self
            .groups
            .iter()
            .filter(|group| self.is_created_by_project(group))
        {
            for word in self.possible_words_in(&group.name) {
                if let Some(uses) = candidates.get_mut(word) {
                    uses.groups.push(&group.name);
                }
            }
        }

        // The longest come first, so that `health` is no team if it occurs only in `health-careers`.
        let mut candidates = Vec::from_iter(candidates);
        candidates.sort_by_key(|(text, _)| Reverse(text.len()));
        let mut words = Vec::new();
        let mut words_containing: BTreeMap<&str, Vec<Name>> = BTreeMap::new();
        for (text, mut uses) in candidates {
            let word = TeamWord::new(text, words_containing.get(text).into_iter().flatten());
            uses.groups.retain(|group| word.is_in(group));
            uses.domains_and_folders
                .retain(|named| word.is_in(&named.name));
            if self.is_evidence_of_team(text, &uses) {
                for shorter in self.possible_words_in(text) {
                    words_containing
                        .entry(shorter)
                        .or_default()
                        .push(text.into());
                }
                words.push(word.text);
            }
        }
        words.sort();
        words
    }

    fn is_evidence_of_team(&self, word: &str, uses: &Uses<'_>) -> bool {
        if uses.groups.is_empty()
            || uses.domains_and_folders.is_empty()
            || self.has_only_common_words(word)
        {
            return false;
        }
        let is_whole_name = |name: &str| self.without_common_words(name) == Some(word);
        let has_own_group = uses.groups.iter().any(|group| is_whole_name(group));
        let mut places = uses.domains_and_folders.iter();
        if has_own_group && places.any(|named| !named.is_ancestor && is_whole_name(&named.name)) {
            return true;
        }
        let mut places = uses.domains_and_folders.iter();
        (has_own_group || places.any(|named| is_whole_name(&named.name)))
            && self.domain_gives_role_to_group(uses)
    }

    /// The platform's userroles do not count, since groups of every team have those.
    fn domain_gives_role_to_group(&self, uses: &Uses<'_>) -> bool {
        let places = uses.domains_and_folders.iter();
        let domains: FxHashSet<&NodePath> = places.map(|named| &named.domain.path).collect();
        let is_listed = |kind: ItemKind, name: &str| {
            let mut permissions = self.domains.permissions_listing(kind, name);
            permissions.any(|permission| domains.contains(&permission.domain.path))
        };
        for group in &uses.groups {
            if is_listed(ItemKind::Group, group) {
                return true;
            }
            for position in self.subject(ItemKind::Group, group).userroles.ones() {
                let userrole = &self.userroles[position];
                if self.is_created_by_project(userrole)
                    && is_listed(ItemKind::Userrole, &userrole.name)
                {
                    return true;
                }
            }
        }
        false
    }

    /// The names of the project's domains, and those in the paths that its facets require.
    fn names_of_own_domains_and_folders(&self) -> Vec<NameInDomain<'_>> {
        let mut names = Vec::new();
        for domain in self.domains.iter() {
            if self.is_created_by_project(&domain.item) {
                names.push(NameInDomain {
                    name: domain.own_name(),
                    domain,
                    is_ancestor: false,
                });
            }
            for facet in domain.rules.iter().flat_map(|rule| &rule.facets) {
                if !facet.equals
                    || facet.referenced_path.is_none()
                    || !self.is_created_by_project(&facet.item)
                {
                    continue;
                }
                for (steps_up, name) in facet.value.rsplit('/').enumerate() {
                    names.push(NameInDomain {
                        name: name.into(),
                        domain,
                        is_ancestor: steps_up > 0,
                    });
                }
            }
        }
        names
    }

    /// A name without the common words at its start and its end, as `news` is for `cms-news-editors`.
    pub(super) fn without_common_words<'n>(&self, name: &'n str) -> Option<&'n str> {
        let mut parts = part_ranges(name);
        parts.retain(|range| !self.is_common_word(&name[range.clone()]));
        Some(&name[parts.first()?.start..parts.last()?.end])
    }

    fn has_only_common_words(&self, text: &str) -> bool {
        names::words(text).all(|part| {
            self.is_common_word(part) || FILLER_WORDS.contains(&part.to_lowercase().as_str())
        })
    }

    /// Each run of parts of a name that neither begins nor ends with a common word.
    fn possible_words_in<'n>(&self, name: &'n str) -> Vec<&'n str> {
        let mut parts = Vec::from_iter(part_ranges(name).into_iter().enumerate());
        parts.retain(|(_, range)| !self.is_common_word(&name[range.clone()]));
        let mut words = Vec::new();
        for (skipped, (first_position, first)) in parts.iter().enumerate() {
            for (last_position, last) in &parts[skipped..] {
                if last_position - first_position >= MAX_PARTS {
                    break;
                }
                words.push(&name[first.start..last.end]);
            }
        }
        words
    }

    fn is_common_word(&self, part: &str) -> bool {
        let is_common = |word: &str| {
            COMMON_WORDS.contains(&word) || self.roles.named(word).is_some_and(Item::is_system)
        };
        let part = part.to_lowercase();
        is_common(&part) || part.strip_suffix('s').is_some_and(is_common)
    }
}
