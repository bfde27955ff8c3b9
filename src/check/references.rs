//! Names that lead nowhere, userroles that nothing names, and cycles.

use rustc_hash::FxHashMap;

use super::checker::Checker;
use super::finding::Fix;
use crate::check::rule::Rule;
use crate::hcm::{Name, Value};
use crate::model::names::{self, EVERYONE};
use crate::model::{Binding, Item, Kind, NodeKind, prop, userrole};

/// How many pairs of names are compared in search of nearest ones, so that many strangers stay cheap.
const COMPARISONS: usize = 3_000_000;

impl Checker<'_> {
    pub(super) fn references(&mut self) {
        for kind in [Kind::User, Kind::Group, Kind::Role] {
            self.names_of(kind);
        }
        let used = self.names_of(Kind::Userrole);
        for (userrole, used) in self.model.userroles.iter().zip(used) {
            self.own_userrole(userrole, used);
        }
        self.cycles(
            Kind::Userrole,
            prop::USERROLES,
            self.model.implications.cycles(),
        );
        self.cycles(
            Kind::Role,
            prop::ROLES,
            self.model.role_implications.cycles(),
        );
    }

    /// Checks every reference to one kind, and says which of its items are referred to.
    fn names_of(&mut self, kind: Kind) -> Vec<bool> {
        let table = self.model.table(kind);
        let positions: FxHashMap<_, usize> = table.names().zip(0..).collect();
        let mut used = vec![false; table.len()];
        let mut nearest: FxHashMap<&str, Option<&str>> = FxHashMap::default();
        for (holder_kind, holder, property) in self.model.reference_slots(kind) {
            if (holder_kind, property) == (NodeKind::Item(Kind::Group), prop::GROUPS) {
                // brXM never reads this one.
                continue;
            }
            for value in holder.values(property) {
                let name = value.text.as_str();
                if let Some(&position) = positions.get(name) {
                    used[position] = true;
                    self.development_only(kind, holder, value, &table[position]);
                } else if self.is_ours(value.origin)
                    && !self.known.has(kind, name)
                    && !name.is_empty()
                    && (name, property) != (EVERYONE, prop::MEMBERS)
                    && !self
                        .model
                        .domains
                        .at(&holder.folder)
                        .is_some_and(|it| it.is_twin(Binding { kind, name }))
                {
                    let affordable = nearest.len() * table.len() < COMPARISONS;
                    let search = || {
                        affordable
                            .then(|| names::mistyped(name, table.names()))
                            .flatten()
                    };
                    let meant = *nearest.entry(name).or_insert_with(search);
                    self.undefined(kind, holder, property, value, meant);
                }
            }
        }
        used
    }

    fn undefined(
        &mut self,
        kind: Kind,
        holder: &Item,
        property: &'static str,
        value: &Value,
        meant: Option<&str>,
    ) {
        let rule = match kind {
            Kind::User => Rule::UndefinedMember,
            Kind::Group => Rule::UndefinedGroup,
            Kind::Userrole => Rule::UndefinedUserrole,
            Kind::Role | Kind::Domain => Rule::UndefinedRole,
        };
        let (name, config) = (&value.text, &self.model.config);
        let deleted = config
            .node(&kind.folder())
            .and_then(|folder| folder.child_removed_at(name));
        let meant = meant.filter(|_| deleted.is_none());
        let state = match (deleted, meant) {
            (Some(origin), _) => format!("was deleted at {}", config.cite(origin)),
            (_, Some(meant)) if kind == Kind::User => {
                format!("is not defined here (the nearest is {meant})")
            }
            (_, Some(meant)) => format!("is not defined; did you mean {meant}?"),
            _ if kind == Kind::User => "is not defined here".to_owned(),
            _ => "is not defined".to_owned(),
        };
        let message = format!(
            "{} names {kind} {name}, which {state}",
            self.model.describe(&holder.path())
        );
        let is_list = holder
            .node
            .property(property)
            .is_some_and(|property| property.is_list());
        let absent =
            Some(self.absent_sources).filter(|absent| !absent.is_empty() && deleted.is_none());
        let finding = self
            .report(rule, value.origin, name, message)
            .on(holder.path());
        finding.hint = absent.map(|absent| {
            format!(
                "A source that git ignores is absent and may define it; build the project first: {}.",
                absent.join(", ")
            )
        });
        finding.fix = match meant {
            // A stranger with a similar name is more likely someone else than a slip.
            _ if kind == Kind::User || absent.is_some() => None,
            Some(meant) => Some(Fix::Replace {
                property,
                old: name.clone(),
                new: meant.into(),
            }),
            None => is_list.then(|| Fix::Remove {
                property,
                value: name.clone(),
            }),
        };
    }

    fn development_only(&mut self, kind: Kind, holder: &Item, value: &Value, named: &Item) {
        if kind != Kind::User
            && self.is_ours(value.origin)
            && self.ships(value.origin)
            && !self.node_ships(&named.node)
        {
            let holder_words = self.model.describe(&holder.path());
            let message = format!(
                "{holder_words} ships, but names {kind} {}, which does not",
                named.name
            );
            self.report(Rule::DevelopmentOnly, value.origin, &named.name, message)
                .on(holder.path());
        }
    }

    fn own_userrole(&mut self, item: &Item, used: bool) {
        let Some(origin) = item
            .node
            .origin()
            .filter(|it| self.is_ours(*it) && !item.node.is_partial())
        else {
            return;
        };
        let name = &item.name;
        if !used && !self.known.has(Kind::Userrole, name) {
            let message = format!(
                "userrole {name} is unused: no user, group, userrole, authrole or feature gate names it"
            );
            self.report(Rule::UnusedUserrole, origin, name, message)
                .on(item.path());
        }
        if let Some(message) = userrole::naming_objection(name) {
            self.report(Rule::UserroleName, origin, name, message)
                .on(item.path());
        }
    }

    fn cycles(&mut self, kind: Kind, property: &str, cycles: Vec<Vec<usize>>) {
        let table = self.model.table(kind);
        for cycle in cycles {
            let on_cycle = |name: &Name| {
                table
                    .position(name)
                    .is_some_and(|it| cycle.binary_search(&it).is_ok())
            };
            let links = cycle.iter().flat_map(|at| {
                table[*at]
                    .values(property)
                    .iter()
                    .map(|link| (&table[*at], link))
            });
            let mut ours =
                links.filter(|(_, link)| self.is_ours(link.origin) && on_cycle(&link.text));
            let Some((item, link)) = ours.next() else {
                continue;
            };
            let shown: Vec<_> = cycle
                .iter()
                .take(6)
                .map(|at| table[*at].name.as_str())
                .collect();
            let message = match cycle.len() {
                1 => format!("{kind} {} implies itself", item.name),
                count if count > shown.len() => format!(
                    "{count} {kind}s imply one another: {}, ...",
                    shown.join(", ")
                ),
                _ => format!("these {kind}s imply one another: {}", shown.join(", ")),
            };
            self.report(Rule::ImplicationCycle, link.origin, &item.name, message)
                .on(item.path());
        }
    }
}
