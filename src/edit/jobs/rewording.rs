//! The intents that put one team's word in the place of another's, inside what the team owns or a copy of that.

use itertools::Itertools;

use crate::edit::{Intent, NodeRef, Op, Rewording};
use crate::hcm::Name;
use crate::model::{Domain, Facet, Item, Kind, Rule, Team, names, prop};

/// Every value that any module gives a property.
pub fn written<'i>(item: &'i Item, property: &str) -> Vec<&'i Name> {
    let definitions = item
        .node
        .definitions
        .iter()
        .filter_map(|definition| definition.property(property));
    definitions
        .flat_map(|definition| definition.items())
        .map(|value| &value.text)
        .sorted()
        .dedup()
        .collect::<Vec<_>>()
}

/// Values come first, then names from the inside out, so that each handle still leads to its node.
pub struct Reworder<'t> {
    team: &'t Team<'t>,
    pub rewording: Rewording,
    /// Whether the names of the team's groups and userroles are replaced too. A rename mends those itself.
    with_references: bool,
    values: Vec<Intent>,
    renames: Vec<Intent>,
}

impl<'t> Reworder<'t> {
    pub fn new(team: &'t Team<'t>, new: &str, with_references: bool) -> Self {
        let rewording = Rewording {
            old: team.word.clone(),
            new: new.into(),
        };
        Self {
            team,
            rewording,
            with_references,
            values: Vec::new(),
            renames: Vec::new(),
        }
    }

    pub fn name(&self, name: &str) -> Name {
        self.rewording.name(name).into()
    }

    /// For a copy beside its original, whose name may lack the word.
    pub fn other_name(&self, name: &str) -> Name {
        Some(self.name(name))
            .filter(|new| new != name)
            .unwrap_or_else(|| format!("{name}-{}", self.rewording.new).into())
    }

    pub fn into_intents(self) -> impl Iterator<Item = Intent> {
        self.values.into_iter().chain(self.renames)
    }

    pub fn rename(&mut self, handle: NodeRef, own_name: &str) {
        let name = self.name(own_name);
        self.renames
            .extend((name != own_name).then_some(Intent::Rename { handle, name }));
    }

    fn replace(&mut self, handle: &NodeRef, property: &str, old: &Name, new: Name) {
        let op = Op::Replace {
            old: old.clone(),
            new: new.clone(),
        };
        self.values
            .extend((*old != new).then(|| Intent::amend(handle.clone(), property, op)));
    }

    /// The description of a node, and the names that it lists.
    pub fn node(&mut self, handle: &NodeRef, item: &Item) {
        for old in written(item, prop::DESCRIPTION) {
            self.replace(
                handle,
                prop::DESCRIPTION,
                old,
                self.rewording.prose(old).into(),
            );
        }
        for (kind, own) in self
            .team
            .items()
            .filter(|_| self.with_references)
            .collect::<Vec<_>>()
        {
            let properties: &[_] = if kind == Kind::Group {
                &[prop::GROUPS]
            } else {
                &[prop::USERROLE, prop::USERROLES]
            };
            for property in properties {
                let (listed, new) = (written(item, property), self.name(&own.name));
                if let Some(twin) = names::escaped_twin(&own.name)
                    .map(Name::from)
                    .filter(|twin| listed.contains(&twin))
                {
                    self.replace(
                        handle,
                        property,
                        &twin,
                        names::escaped_twin(&new).map_or(new.clone(), Name::from),
                    );
                }
                if listed.contains(&&own.name) {
                    self.replace(handle, property, &own.name, new);
                }
            }
        }
    }

    pub fn facet(&mut self, handle: &NodeRef, facet: &Facet) {
        self.node(handle, &facet.item);
        for old in written(&facet.item, prop::VALUE)
            .into_iter()
            .filter(|_| facet.can_name_a_team())
        {
            self.replace(handle, prop::VALUE, old, self.name(old));
        }
    }

    /// What is inside a rule that now goes by this name.
    pub fn rule(&mut self, domain: &Name, name: &Name, rule: &Rule) {
        self.node(
            &NodeRef::Rule {
                domain: domain.clone(),
                name: name.clone(),
            },
            &rule.item,
        );
        for facet in &rule.facets {
            let handle = NodeRef::Facet {
                domain: domain.clone(),
                rule: name.clone(),
                name: facet.item.name.clone(),
            };
            self.facet(&handle, facet);
            self.rename(handle, &facet.item.name);
        }
    }

    /// What is inside a domain that now goes by this name.
    pub fn domain(&mut self, name: &Name, domain: &Domain) {
        self.node(&NodeRef::item(Kind::Domain, name), &domain.item);
        for rule in &domain.rules {
            self.rule(name, &rule.item.name, rule);
            self.rename(
                NodeRef::Rule {
                    domain: name.clone(),
                    name: rule.item.name.clone(),
                },
                &rule.item.name,
            );
        }
        for authrole in &domain.authroles {
            let handle = NodeRef::Authrole {
                domain: name.clone(),
                name: authrole.name.clone(),
            };
            self.node(&handle, authrole);
            self.rename(handle, &authrole.name);
        }
    }
}
