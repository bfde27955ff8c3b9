//! The guards cannot see what only the server holds, so overwriting it is guarded in itself.

use super::{Guards, domain_route, require_userrole};
use crate::diff::{Change, SnapshotDiff};
use crate::hcm::{Name, NodePath, Property};
use crate::model::{Item, Kind, Model, NodeKind, Permission, prop};
use crate::server::Step;
use crate::session::error::{Result, denied};

const CREDENTIALS: [&str; 2] = [prop::PASSWORD, prop::PASSKEY];

/// Whether a password that the server owned is from now on the YAML's.
fn takes_over_password(change: &Change) -> bool {
    let is_config =
        |property: Option<&Property>| property.is_some_and(|it| it.has_values() && !it.is_system());
    let is_taken = |(name, old, new): &(&str, _, _)| {
        CREDENTIALS.contains(name) && !is_config(*old) && is_config(*new)
    };
    change.kind == NodeKind::Item(Kind::User)
        && change.node.before.is_some()
        && change.node.properties().iter().any(is_taken)
}

impl Guards<'_> {
    /// Why a step is left out of the viewer's migration, as a reference that they may not change is left behind.
    pub fn step_obstacle(&self, step: &Step, server: &Model) -> Option<String> {
        let administrator = step
            .kind(server)
            .owner()
            .unwrap_or(Kind::Userrole)
            .administrator();
        match self.lacking().next() {
            _ if !self.viewer.holds(administrator) => Some(format!("that needs {administrator}")),
            Some(_) if step.path().is_none() => {
                Some("that needs all four administrative userroles".to_owned())
            }
            _ => None,
        }
    }

    pub(super) fn what_only_the_server_holds(&self, review: &SnapshotDiff) -> Result<()> {
        let yaml = review.shipped();
        if let Some(change) = yaml
            .changes
            .iter()
            .find(|change| takes_over_password(change))
        {
            self.require_everything(&format!(
                "replacing the password of {} on the server",
                yaml.describe(change)
            ))?;
        }
        let server = &*review.server.as_ref().unwrap_or(yaml).before;
        for warning in review
            .overwrites
            .iter()
            .chain(review.deploy.iter().filter(|it| it.hazard.wipes()))
        {
            match &warning.property {
                Some(list) => self.require_conferred(server, &warning.path, list, None)?,
                None => self.require_all_conferred(server, &warning.path)?,
            }
        }
        // What a withdrawn step would have taken stays on the server.
        review
            .steps
            .added
            .iter()
            .chain(&review.steps.withdrawn)
            .try_for_each(|step| self.step(server, step))
    }

    fn step(&self, server: &Model, step: &Step) -> Result<()> {
        let what = || format!("the step to {}", step.in_words(&[&server.config.root]));
        require_userrole(
            self.viewer,
            step.kind(server).owner().unwrap_or(Kind::Userrole),
        )
        .or_else(|error| denied(format!("this changes {}, and {error}", what())))?;
        match step {
            Step::Replace { .. } => self.require_everything(&what()),
            Step::Set { property, .. } if CREDENTIALS.contains(&property.as_str()) => {
                self.require_everything(&what())
            }
            Step::Set { path, property, .. } => {
                self.require_conferred(server, path, property, None)
            }
            Step::Remove {
                path,
                property,
                value,
            } => self.require_conferred(server, path, property, Some(value)),
            Step::Delete { path } => self.require_all_conferred(server, path),
        }
    }

    fn require_everything(&self, what: &str) -> Result<()> {
        self.lacking().next().map_or(Ok(()), |userrole| {
            let viewer = &self.viewer.name;
            denied(format!(
                "server guard: {what} needs all four administrative userroles, as it may reach someone who is an \
                 administrator there, and {viewer} lacks {userrole}"
            ))
        })
    }

    /// A node goes with its lists, even where a rename puts the YAML's values back.
    fn require_all_conferred(&self, server: &Model, path: &NodePath) -> Result<()> {
        let authroles = server
            .domains
            .at(path)
            .into_iter()
            .flat_map(|domain| &domain.authroles)
            .map(Item::path);
        for holder in authroles.chain([path.clone()]) {
            [prop::MEMBERS, prop::USERS]
                .iter()
                .try_for_each(|list| self.require_conferred(server, &holder, list, None))?;
        }
        Ok(())
    }

    /// Whoever takes from a list on the server must hold what being on it gives. With `only`, one value is taken.
    fn require_conferred(
        &self,
        server: &Model,
        path: &NodePath,
        list: &str,
        only: Option<&Name>,
    ) -> Result<()> {
        let Some(((kind, node), folder)) = server.kind_at(path).zip(path.parent()) else {
            return Ok(());
        };
        let item = Item::new(&folder, node);
        let lead = || {
            let sees = kind.owner().is_none_or(|owner| self.gated.sees(owner));
            let holder = if sees {
                server.describe(path)
            } else {
                format!("a {}", kind.name())
            };
            format!(
                "server guard: this takes from the {} of {holder} on the server, which confers",
                prop::short(list)
            )
        };
        let givers: Vec<(Kind, &str)> = match (kind, list) {
            (NodeKind::Item(Kind::Group), prop::MEMBERS) => vec![(Kind::Group, &item.name)],
            (NodeKind::Item(_), prop::USERROLES) => match only {
                Some(userrole) => vec![(Kind::Userrole, userrole)],
                None => item
                    .names(list)
                    .map(|userrole| (Kind::Userrole, userrole))
                    .collect(),
            },
            (NodeKind::Authrole, prop::USERS | prop::GROUPS | prop::USERROLE) => {
                let held = server.domains.at(&folder).map(|domain| Permission {
                    domain,
                    authrole: &item,
                });
                return domain_route::require_held(self, server, held.into_iter().collect(), &lead);
            }
            _ => Vec::new(),
        };
        for (kind, name) in givers {
            let subject = server.subject(kind, name);
            if let Some(userrole) = self
                .lacking()
                .find(|userrole| server.holds(&subject, userrole))
            {
                return denied(format!(
                    "{} {userrole}, and {} lacks that",
                    lead(),
                    self.viewer.name
                ));
            }
            let held = server
                .permissions_of(&subject)
                .into_iter()
                .map(|(permission, _)| permission);
            domain_route::require_held(self, server, held.collect(), &lead)?;
        }
        Ok(())
    }
}
