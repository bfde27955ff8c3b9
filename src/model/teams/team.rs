//! Teams: a word that groups share with their userroles, domains and folders.

use std::collections::BTreeMap;

use itertools::Itertools;
use rayon::prelude::*;

use super::word::{self, Word};
use super::{Binding, Domain, Facet, FacetKind, Item, Kind, Model, Permission, Rule, names};
use crate::hcm::{Name, NodePath};

/// What says what someone does, or is in every project, and so names no team. Also in the plural.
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

/// A name of more parts than this is no team's word, and its runs would be many.
const MOST_PARTS: usize = 8;

#[derive(Debug)]
pub struct Team<'m> {
    pub word: Word,
    pub groups: Vec<&'m Item>,
    pub userroles: Vec<&'m Item>,
    pub domains: Vec<&'m Domain>,
    /// Its rules in the domains of others.
    pub rules: Vec<(&'m Domain, &'m Rule)>,
    /// The facets by which the rules of others leave it out.
    pub exclusions: Vec<(&'m Domain, &'m Rule, &'m Facet)>,
    /// The authroles of other domains that name one of its groups or userroles.
    pub named_in: Vec<Permission<'m>>,
}

impl Facet {
    /// Whether the value is the project's to choose, unlike a node type or a state of the platform's workflow.
    pub fn can_name_a_team(&self) -> bool {
        match self.kind {
            FacetKind::Path | FacetKind::Uuid => self.target.is_some(),
            FacetKind::Property => {
                !self.facet.starts_with("hippo")
                    && !self.facet.starts_with("jcr:")
                    && !self.depends_on_subject()
            }
            FacetKind::NodeName => !self.depends_on_subject(),
            FacetKind::NodeType | FacetKind::PrimaryType => false,
        }
    }

    fn has(&self, word: &Word) -> bool {
        self.can_name_a_team() && word.is_in(&self.value)
    }
}

impl Rule {
    fn belongs_to(&self, word: &Word) -> bool {
        let mut with_word = self
            .facets
            .iter()
            .filter(|facet| facet.has(word))
            .peekable();
        // A rule such as all-but-news is named for what it leaves out.
        if with_word.peek().is_some() {
            with_word.any(|facet| facet.equals)
        } else {
            word.is_in(&self.item.name)
        }
    }
}

impl Domain {
    /// Without the path that tells it from a namesake.
    pub fn own_name(&self) -> Name {
        names::decode(&self.item.node.name)
    }
}

impl<'m> Team<'m> {
    pub fn items(&self) -> impl Iterator<Item = (Kind, &'m Item)> {
        let of =
            |kind, items: &[&'m Item]| items.iter().map(|item| (kind, *item)).collect::<Vec<_>>();
        of(Kind::Userrole, &self.userroles)
            .into_iter()
            .chain(of(Kind::Group, &self.groups))
    }

    pub fn owns(&self, Binding { kind, name }: Binding<'_>) -> bool {
        let own = match kind {
            Kind::Group => &self.groups,
            Kind::Userrole => &self.userroles,
            _ => return false,
        };
        own.iter().any(|item| item.name == name)
    }

    /// What its rules point to, without those that lie in another.
    pub fn folders(&self) -> Vec<&'m NodePath> {
        let rules = self
            .domains
            .iter()
            .flat_map(|domain| &domain.rules)
            .chain(self.rules.iter().map(|(_, rule)| *rule));
        let facets = rules
            .flat_map(|rule| &rule.facets)
            .chain(self.exclusions.iter().map(|(.., facet)| *facet));
        let all = facets
            .filter(|it| it.has(&self.word))
            .filter_map(|it| it.target.as_ref())
            .sorted()
            .dedup()
            .collect::<Vec<_>>();
        all.iter()
            .copied()
            .filter(|path| {
                !path
                    .ancestors()
                    .any(|above| all.binary_search(&&above).is_ok())
            })
            .collect()
    }
}

impl Model {
    fn is_common_word(&self, part: &str) -> bool {
        let part = part.to_lowercase();
        let is_common = |word: &str| {
            COMMON_WORDS.contains(&word) || self.roles.named(word).is_some_and(Item::is_system)
        };
        is_common(&part) || part.strip_suffix('s').is_some_and(is_common)
    }

    /// Each run of parts of a name that neither begins nor ends with a common word.
    fn words_in<'n>(&self, name: &'n str) -> Vec<&'n str> {
        let parts = word::parts(name);
        let ends: Vec<_> = parts
            .iter()
            .enumerate()
            .filter(|(_, part)| !self.is_common_word(&name[(*part).clone()]))
            .collect();
        let runs = ends.iter().enumerate().flat_map(|(index, (from, first))| {
            let lasts = ends[index..]
                .iter()
                .take_while(move |(to, _)| to - from < MOST_PARTS);
            lasts.map(|(_, last)| &name[first.start..last.end])
        });
        runs.collect()
    }

    /// The words that name groups, and a domain or folder of their own. In order of name.
    pub fn team_words(&self) -> &[Name] {
        self.team_words.get_or_init(|| self.find_team_words())
    }

    fn find_team_words(&self) -> Vec<Name> {
        let domains: Vec<_> = self
            .domains
            .iter()
            .filter(|it| self.is_the_projects(&it.item))
            .map(Domain::own_name)
            .collect();
        let facets = self
            .domains
            .iter()
            .flat_map(|domain| &domain.rules)
            .flat_map(|rule| &rule.facets);
        let paths =
            facets.filter(|it| it.equals && it.target.is_some() && self.is_the_projects(&it.item));
        let places = domains
            .iter()
            .map(Name::as_str)
            .chain(paths.flat_map(|facet| facet.value.split('/')));
        let mut candidates: BTreeMap<&str, [Vec<&str>; 2]> = BTreeMap::new();
        for place in places.into_iter().sorted().dedup().collect::<Vec<_>>() {
            self.words_in(place)
                .into_iter()
                .for_each(|word| candidates.entry(word).or_default()[0].push(place));
        }
        for group in self
            .groups
            .iter()
            .filter(|group| self.is_the_projects(group))
        {
            for word in self.words_in(&group.name) {
                candidates
                    .get_mut(word)
                    .into_iter()
                    .for_each(|[_, groups]| groups.push(&group.name));
            }
        }
        let mut candidates: Vec<_> = candidates
            .into_iter()
            .filter(|(_, [_, groups])| !groups.is_empty())
            .collect();
        candidates.sort_by_key(|(word, _)| std::cmp::Reverse(word.len()));
        let (mut words, mut holding) = (Vec::new(), BTreeMap::<_, Vec<Name>>::new());
        for (text, uses) in candidates {
            let word = Word::new(text, holding.get(text).into_iter().flatten());
            if uses
                .iter()
                .all(|names| names.iter().any(|name| word.is_in(name)))
            {
                self.words_in(text)
                    .into_iter()
                    .for_each(|run| holding.entry(run).or_default().push(text.into()));
                words.push(word.text);
            }
        }
        words.sort();
        words
    }

    pub fn teams(&self) -> Vec<Team<'_>> {
        let words = self.team_words();
        words
            .par_iter()
            .map(|word| self.team_of(Word::new(word, words)))
            .collect::<Vec<_>>()
    }

    /// The word of the team that a group, userrole or domain is named for.
    pub fn team_named_in(&self, name: &str) -> Option<&Name> {
        let words = self.team_words();
        let teams_of = self
            .words_in(name)
            .into_iter()
            .filter_map(|run| words.binary_search_by(|it| it.as_str().cmp(run)).ok());
        teams_of
            .map(|index| &words[index])
            .max_by_key(|word| word.len())
    }

    /// Why no team can go by this word, if that is so.
    pub fn unfit_for_a_team(&self, text: &str) -> Option<String> {
        let is_bounded =
            text.starts_with(char::is_alphanumeric) && text.ends_with(char::is_alphanumeric);
        if !is_bounded
            || !text
                .chars()
                .all(|c| c.is_alphanumeric() || "-_. ".contains(c))
        {
            return Some(format!(
                "`{text}` cannot be a team's word: that has letters and digits, and between them - _ . or a space"
            ));
        }
        let is_common = word::parts(text)
            .into_iter()
            .all(|part| self.is_common_word(&text[part]));
        is_common.then(|| format!("{text} is a word that teams have in common, and names none"))
    }

    /// Also for a word that has groups or userroles but no domain or folder. The error says which one may be meant.
    pub fn team(&self, text: &str) -> Result<Team<'_>, String> {
        let words = self.team_words();
        let unfit = self.unfit_for_a_team(text);
        let team = unfit
            .is_none()
            .then(|| self.team_of(Word::new(text, words)));
        team.filter(|team| team.items().next().is_some())
            .ok_or_else(|| {
                let holding = words.iter().find(|word| {
                    Word::new(text, []).is_in(word) || Word::new(word, []).is_in(text)
                });
                let nearest = names::nearest(text, words.iter().map(Name::as_str))
                    .or(holding.map(Name::as_str));
                let fault = unfit.unwrap_or_else(|| format!("there is no team {text}"));
                match nearest {
                    Some(nearest) => format!("{fault}; did you mean {nearest}?"),
                    None => format!("{fault}; `team list` shows those that there are"),
                }
            })
    }

    fn team_of(&self, word: Word) -> Team<'_> {
        let own = |kind| {
            self.table(kind)
                .iter()
                .filter(|it| word.is_in(&it.name) && self.is_the_projects(it))
        };
        // In acme.news.editor the prefix is the project's, even where a team goes by that word too.
        let is_anothers = |userrole: &&Item| {
            userrole
                .name
                .split_once('.')
                .is_some_and(|(_, rest)| !word.is_in(rest) && self.team_named_in(rest).is_some())
        };
        let (groups, userroles) = (
            own(Kind::Group).collect(),
            own(Kind::Userrole).filter(|it| !is_anothers(it)).collect(),
        );
        let (domains, rules, exclusions, named_in) = Default::default();
        let mut team = Team {
            word,
            groups,
            userroles,
            domains,
            rules,
            exclusions,
            named_in,
        };
        for domain in self.domains.iter() {
            if self.is_the_projects(&domain.item)
                && (team.word.is_in(&domain.own_name()) || serves_only(domain, &team))
            {
                team.domains.push(domain);
                continue;
            }
            for rule in &domain.rules {
                if rule.belongs_to(&team.word) && self.is_the_projects(&rule.item) {
                    team.rules.push((domain, rule));
                    continue;
                }
                let excluding = rule.facets.iter().filter(|it| {
                    !it.equals && it.has(&team.word) && self.is_the_projects(&it.item)
                });
                team.exclusions
                    .extend(excluding.map(|facet| (domain, rule, facet)));
            }
            for permission in domain
                .authroles
                .iter()
                .map(|authrole| Permission { domain, authrole })
            {
                if permission.bindings().any(|binding| team.owns(binding)) {
                    team.named_in.push(permission);
                }
            }
        }
        team
    }
}

/// Whether a domain gives nothing but the team's folders, to nobody but the team, whatever its name.
fn serves_only(domain: &Domain, team: &Team<'_>) -> bool {
    let mut bindings = domain
        .authroles
        .iter()
        .flat_map(|authrole| Permission { domain, authrole }.bindings())
        .peekable();
    !domain.rules.is_empty()
        && domain.rules.iter().all(|rule| rule.belongs_to(&team.word))
        && bindings.peek().is_some()
        && bindings.all(|binding| team.owns(binding))
}
