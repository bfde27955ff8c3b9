//! Which words name a team: those that are in the name of a group, and also in that of a domain or
//! a folder.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

use super::word::{TeamWord, part_ranges};
use crate::hcm::Name;
use crate::model::items::{Item, names};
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

/// A team's word has at most this many parts, as `health-careers` has two.
const MAX_PARTS: usize = 8;

/// The names in which a possible word of a team occurs.
#[derive(Default)]
struct Uses<'m> {
    domains_and_folders: Vec<&'m str>,
    groups: Vec<&'m str>,
}

impl Model {
    /// The words of all teams, in order.
    pub fn team_words(&self) -> &[Name] {
        self.team_words.get_or_init(|| self.find_team_words())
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
        if names::words(text).all(|part| self.is_common_word(part)) {
            return Some(format!(
                "{text} is a word that teams have in common, and names none"
            ));
        }
        None
    }

    fn find_team_words(&self) -> Vec<Name> {
        let domains_and_folders = self.names_of_own_domains_and_folders();
        let mut candidates: BTreeMap<&str, Uses<'_>> = BTreeMap::new();
        for name in &domains_and_folders {
            for word in self.possible_words_in(name) {
                candidates
                    .entry(word)
                    .or_default()
                    .domains_and_folders
                    .push(name);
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
        for (text, uses) in candidates {
            let word = TeamWord::new(text, words_containing.get(text).into_iter().flatten());
            let is_in_any = |names: &[&str]| names.iter().any(|name| word.is_in(name));
            if is_in_any(&uses.groups) && is_in_any(&uses.domains_and_folders) {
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

    /// The names of the project's domains, and those in the paths that its facets require.
    fn names_of_own_domains_and_folders(&self) -> BTreeSet<Name> {
        let mut names = BTreeSet::new();
        for domain in self.domains.iter() {
            if self.is_created_by_project(&domain.item) {
                names.insert(domain.own_name());
            }
            for facet in domain.rules.iter().flat_map(|rule| &rule.facets) {
                if facet.equals
                    && facet.referenced_path.is_some()
                    && self.is_created_by_project(&facet.item)
                {
                    names.extend(facet.value.split('/').map(Name::new));
                }
            }
        }
        names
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
