//! Gathers the groups, userroles, domains and rules of a team.

use std::collections::{BTreeMap, BTreeSet};

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::team::Team;
use super::word::TeamWord;
use crate::hcm::Name;
use crate::model::domains::{AuthrolePosition, Binding, Domain, Facet, Permission};
use crate::model::items::{Item, names};
use crate::model::security_model::Model;

impl Model {
    pub fn teams(&self) -> Vec<Team<'_>> {
        let finder = TeamFinder::new(self);
        self.team_words()
            .iter()
            .map(|text| finder.team(TeamWord::new(text, finder.words.candidates(text))))
            .collect()
    }

    /// This also finds a team that has no domain or folder yet, if a group is named for it. The
    /// error says which team may be meant.
    pub fn team(&self, text: &str) -> Result<Team<'_>, String> {
        let problem = match self.objection_to_team_word(text) {
            Some(objection) => objection,
            None => {
                let team = self.all_named_for(TeamWord::new(text, self.team_words()));
                let mut groups = team.groups.iter();
                if self.is_team_word(text)
                    || groups.any(|group| self.without_common_words(&group.name) == Some(text))
                {
                    return Ok(team);
                }
                format!("there is no team {text}")
            }
        };
        Err(match self.team_meant_by(text) {
            Some(meant) => format!("{problem}; did you mean {meant}?"),
            None => format!("{problem}; `team list` shows those that there are"),
        })
    }

    /// What a team of this word would have, whether or not there is such a team.
    pub fn all_named_for(&self, word: TeamWord) -> Team<'_> {
        TeamFinder::new(self).team(word)
    }

    fn team_meant_by(&self, text: &str) -> Option<&str> {
        let mut words = self.team_words().iter().map(Name::as_str);
        let overlaps = |word: &&str| {
            TeamWord::new(text, []).is_in(word) || TeamWord::new(word, []).is_in(text)
        };
        names::nearest(text, words.clone()).or_else(|| words.find(overlaps))
    }
}

/// Values, filed under each run of letters and digits in their names.
struct NameIndex<T>(FxHashMap<Name, Vec<T>>);

impl<T: Copy> NameIndex<T> {
    fn new() -> Self {
        Self(FxHashMap::default())
    }

    fn add(&mut self, name: &str, value: T) {
        for part in BTreeSet::from_iter(names::words(name)) {
            self.0.entry(part.into()).or_default().push(value);
        }
    }

    /// The values whose name may have the word, in the order in which they were added.
    fn candidates(&self, word: &str) -> impl Iterator<Item = T> {
        let by_part =
            names::words(word).map(|part| self.0.get(part).map_or(&[][..], Vec::as_slice));
        let fewest = by_part.min_by_key(|values| values.len());
        fewest.unwrap_or_default().iter().copied()
    }

    /// The candidates for each spelling of a word, so a value may come twice.
    fn candidates_for_spellings(&self, word: &TeamWord) -> Vec<T> {
        word.spellings()
            .flat_map(|spelling| self.candidates(&spelling.text))
            .collect()
    }
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct RulePosition {
    domain: usize,
    rule: usize,
}

/// Indexes all names once, so that finding a team does not take a pass over the whole model.
struct TeamFinder<'m> {
    model: &'m Model,
    words: NameIndex<&'m Name>,
    groups: NameIndex<&'m Item>,
    userroles: NameIndex<&'m Item>,
    domains: NameIndex<usize>,
    rules: NameIndex<RulePosition>,
    /// By their values.
    facets: NameIndex<(RulePosition, &'m Facet)>,
    bindings: NameIndex<(AuthrolePosition, Binding<'m>)>,
}

impl<'m> TeamFinder<'m> {
    fn new(model: &'m Model) -> Self {
        let mut finder = Self {
            model,
            words: NameIndex::new(),
            groups: NameIndex::new(),
            userroles: NameIndex::new(),
            domains: NameIndex::new(),
            rules: NameIndex::new(),
            facets: NameIndex::new(),
            bindings: NameIndex::new(),
        };
        for word in model.team_words() {
            finder.words.add(word, word);
        }
        for group in &model.groups {
            finder.groups.add(&group.name, group);
        }
        for userrole in &model.userroles {
            finder.userroles.add(&userrole.name, userrole);
        }
        for (position, domain) in model.domains.iter().enumerate() {
            finder.add_domain(position, domain);
        }
        finder
    }

    fn add_domain(&mut self, domain_position: usize, domain: &'m Domain) {
        self.domains.add(&domain.own_name(), domain_position);
        for (rule_position, rule) in domain.rules.iter().enumerate() {
            let position = RulePosition {
                domain: domain_position,
                rule: rule_position,
            };
            self.rules.add(&rule.item.name, position);
            for facet in &rule.facets {
                self.facets.add(&facet.value, (position, facet));
            }
        }
        for permission in domain.permissions() {
            let position = self.model.domains.position_of(permission);
            for binding in permission.bindings() {
                self.bindings.add(binding.name, (position, binding));
            }
        }
    }

    fn team(&self, word: TeamWord) -> Team<'m> {
        let model = self.model;
        let groups = self.own_items(&self.groups, &word);
        let mut userroles = self.own_items(&self.userroles, &word);
        userroles.retain(|userrole| !self.is_of_another_team(userrole, &word));
        let mut team = Team {
            word,
            groups,
            userroles,
            domains: Vec::new(),
            rules: Vec::new(),
            exclusions: Vec::new(),
            named_in: Vec::new(),
        };

        let mut rules = self.rules_with(&team.word);
        let own_domains = self.own_domains(&team, &rules);
        team.domains = own_domains
            .iter()
            .map(|position| &model.domains[*position])
            .collect();
        rules.retain(|position, _| !own_domains.contains(&position.domain));
        for (position, facets) in rules {
            self.add_rule_of_other_domain(&mut team, position, &facets);
        }
        team.named_in = self.authroles_naming(&team, &own_domains);
        team
    }

    /// The project's items that have the word, in order of name.
    fn own_items(&self, index: &NameIndex<&'m Item>, word: &TeamWord) -> Vec<&'m Item> {
        let mut items = index.candidates_for_spellings(word);
        items.retain(|item| word.is_in(&item.name) && self.model.is_created_by_project(item));
        items.sort_by_key(|item| &item.name);
        items.dedup_by(|first, second| std::ptr::eq(*first, *second));
        items
    }

    /// In `acme.news.editor` the prefix is the project's, even if a team goes by that word too.
    fn is_of_another_team(&self, userrole: &Item, word: &TeamWord) -> bool {
        let Some((_, rest)) = userrole.name.split_once('.') else {
            return false;
        };
        !word.is_in(rest) && self.model.team_named_in(rest).is_some()
    }

    /// The rules that have the word in their name or in a facet, each with the facets that have it.
    fn rules_with(&self, word: &TeamWord) -> BTreeMap<RulePosition, Vec<&'m Facet>> {
        let mut rules: BTreeMap<_, Vec<_>> = BTreeMap::new();
        for position in self.rules.candidates_for_spellings(word) {
            let rule = &self.model.domains[position.domain].rules[position.rule];
            if word.is_in(&rule.item.name) {
                rules.entry(position).or_default();
            }
        }
        for (position, facet) in self.facets.candidates_for_spellings(word) {
            if facet.has_word(word) {
                rules.entry(position).or_default().push(facet);
            }
        }
        for facets in rules.values_mut() {
            *facets = Vec::from_iter(facets.drain(..).unique_by(|facet| &facet.item.node.name));
        }
        rules
    }

    /// The project's domains that are named for the team, or that give nothing but the team's
    /// folders to nobody but the team.
    fn own_domains(
        &self,
        team: &Team<'m>,
        rules: &BTreeMap<RulePosition, Vec<&'m Facet>>,
    ) -> BTreeSet<usize> {
        let domains = &self.model.domains;
        let mut own = BTreeSet::from_iter(self.domains.candidates_for_spellings(&team.word));
        own.retain(|position| team.word.is_in(&domains[*position].own_name()));

        let mut rules_of_team: BTreeMap<usize, usize> = BTreeMap::new();
        for (position, facets) in rules {
            if is_rule_of_team(facets) {
                *rules_of_team.entry(position.domain).or_default() += 1;
            }
        }
        for (position, count) in rules_of_team {
            if count == domains[position].rules.len() && binds_only(&domains[position], team) {
                own.insert(position);
            }
        }
        own.retain(|position| self.model.is_created_by_project(&domains[*position].item));
        own
    }

    fn add_rule_of_other_domain(
        &self,
        team: &mut Team<'m>,
        position: RulePosition,
        facets_with_word: &[&'m Facet],
    ) {
        let domain = &self.model.domains[position.domain];
        let rule = &domain.rules[position.rule];
        if is_rule_of_team(facets_with_word) && self.model.is_created_by_project(&rule.item) {
            team.rules.push((domain, rule));
            return;
        }
        for facet in facets_with_word {
            if !facet.equals && self.model.is_created_by_project(&facet.item) {
                team.exclusions.push((domain, rule, facet));
            }
        }
    }

    fn authroles_naming(
        &self,
        team: &Team<'m>,
        own_domains: &BTreeSet<usize>,
    ) -> Vec<Permission<'m>> {
        let mut positions = BTreeSet::new();
        for (position, binding) in self.bindings.candidates_for_spellings(&team.word) {
            if team.owns(binding) && !own_domains.contains(&position.domain) {
                positions.insert(position);
            }
        }
        positions
            .into_iter()
            .map(|position| self.model.domains.permission_at(position))
            .collect()
    }
}

/// Its facets decide before its name does, since a rule such as `all-but-news` is named for what it
/// leaves out.
fn is_rule_of_team(facets_with_word: &[&Facet]) -> bool {
    facets_with_word.is_empty() || facets_with_word.iter().any(|facet| facet.equals)
}

fn binds_only(domain: &Domain, team: &Team<'_>) -> bool {
    let mut bindings = domain
        .permissions()
        .flat_map(Permission::bindings)
        .peekable();
    bindings.peek().is_some() && bindings.all(|binding| team.owns(binding))
}
