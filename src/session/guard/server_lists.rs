//! The guards cannot see what only the server has, so overwriting it is guarded in itself.

use std::cell::OnceCell;

use rustc_hash::{FxHashMap, FxHashSet};

use super::configuration_writes::UnwritableNodes;
use super::effects::ServerStates;
use super::guards::{Guards, administered_as, require_userrole};
use crate::diff::{ChangedNode, SnapshotDiff};
use crate::hcm::{Name, NodePath, Property};
use crate::model::{Item, ItemKind, Model, NodeKind, prop};
use crate::server::MigrationStep;
use crate::session::error::{Result, denied};

const CREDENTIALS: [&str; 2] = [prop::PASSWORD, prop::PASSKEY];

/// A state of the server. Its unwritable nodes take a pass over all domains to find, so they are kept.
struct JudgedServer<'m> {
    model: &'m Model,
    unwritable_nodes: OnceCell<UnwritableNodes>,
}

impl<'m> JudgedServer<'m> {
    fn new(model: &'m Model) -> Self {
        Self {
            model,
            unwritable_nodes: OnceCell::new(),
        }
    }

    fn unwritable_nodes(&self, guards: &Guards<'_>) -> &UnwritableNodes {
        self.unwritable_nodes
            .get_or_init(|| guards.unwritable_nodes(&[self.model]))
    }
}

fn sets_credential(step: &MigrationStep) -> bool {
    matches!(step, MigrationStep::Set { property, .. } if CREDENTIALS.contains(&property.as_str()))
}

fn is_config(property: Option<&Property>) -> bool {
    property.is_some_and(|property| property.has_values() && !property.is_system())
}

/// Whether a password that the server owned is from now on the YAML's.
fn takes_over_password(change: &ChangedNode) -> bool {
    if change.kind != NodeKind::Item(ItemKind::User) || change.node.before.is_none() {
        return false;
    }
    let properties = change.node.changed_properties();
    properties
        .iter()
        .any(|(name, old, new)| CREDENTIALS.contains(name) && !is_config(*old) && is_config(*new))
}

impl Guards<'_> {
    pub(super) fn judge_server_overwrites(
        &self,
        edit: &SnapshotDiff,
        states: Option<&ServerStates<'_>>,
    ) -> Result<()> {
        let yaml = edit.production();
        if let Some(change) = yaml
            .changes
            .iter()
            .find(|change| takes_over_password(change))
        {
            let user = self.describe(yaml, change);
            self.require_all_userroles(&format!("replacing the password of {user} on the server"))?;
        }
        let server = &JudgedServer::new(&edit.server.as_ref().unwrap_or(yaml).before);
        let wiping = edit
            .deploy_warnings
            .iter()
            .filter(|warning| warning.effect.wipes());
        for warning in edit.overwrites.iter().chain(wiping) {
            match &warning.property {
                Some(list) => self.require_what_list_gives(server, &warning.path, list, None)?,
                None => self.require_what_node_gives(server, &warning.path)?,
            }
        }
        // What a withdrawn step would have taken stays on the server.
        let steps = &edit.migration_steps;
        let mut judged_lists = FxHashSet::default();
        for step in steps.added.iter().chain(&steps.withdrawn) {
            // A group or an authrole gives the same to every name in it.
            if let MigrationStep::Remove { path, property, .. } = step
                && property != prop::USERROLES
                && !judged_lists.insert((path, property))
            {
                continue;
            }
            self.judge_step(server, step)?;
        }
        for now in states.iter().flat_map(|states| &states.now) {
            let now = &JudgedServer::new(now);
            for step in &edit.migration_steps.dropped {
                if let MigrationStep::Delete { path } = step {
                    self.require_what_node_gives(now, path)?;
                }
            }
        }
        Ok(())
    }

    /// Those of the steps that the viewer may not write, each with the reason in a few words.
    pub fn refused_steps(
        &self,
        steps: &[MigrationStep],
        server: &Model,
    ) -> FxHashMap<MigrationStep, String> {
        let judged = JudgedServer::new(server);
        let mut refused = FxHashMap::default();
        for step in steps {
            let reason = if sets_credential(step) && self.lacking().next().is_some() {
                "that needs all four administrative userroles; the password can be set in the CMS instead"
                    .to_owned()
            } else if self.changes_higher_rank(step, server)
                || self.judge_step(&judged, step).is_err()
            {
                format!(
                    "that needs an administrator with more rights than {}",
                    self.viewer.name
                )
            } else {
                continue;
            };
            refused.insert(step.clone(), reason);
        }
        refused
    }

    fn changes_higher_rank(&self, step: &MigrationStep, server: &Model) -> bool {
        match step.path().and_then(|path| server.item_containing(path)) {
            Some((ItemKind::User, user)) => self.higher_rank(server, &user.name).is_some(),
            _ => false,
        }
    }

    /// Whether the viewer has all that a group or userrole gives, as far as the guards care.
    pub fn has_rights_of(&self, model: &Model, kind: ItemKind, name: &str) -> bool {
        self.require_rights_of(&JudgedServer::new(model), kind, name, "")
            .is_ok()
    }

    fn judge_step(&self, server: &JudgedServer<'_>, step: &MigrationStep) -> Result<()> {
        let kind = step.node_kind(server.model);
        let what = if self.may_name_files() {
            format!(
                "the migration's step to {}",
                step.in_words(&[&server.model.config.root])
            )
        } else {
            format!("a migration's step for a {}", kind.name())
        };
        if let Err(error) = require_userrole(self.viewer, administered_as(kind)) {
            return denied(format!("this changes {what}, and {error}"));
        }
        match step {
            MigrationStep::Replace { .. } => self.require_all_userroles(&what),
            MigrationStep::Set { .. } if sets_credential(step) => self.require_all_userroles(&what),
            MigrationStep::Set { path, property, .. } => {
                self.require_what_list_gives(server, path, property, None)
            }
            MigrationStep::Remove {
                path,
                property,
                value,
            } => self.require_what_list_gives(server, path, property, Some(value)),
            MigrationStep::Delete { path } => self.require_what_node_gives(server, path),
        }
    }

    fn require_all_userroles(&self, what: &str) -> Result<()> {
        let Some(userrole) = self.lacking().next() else {
            return Ok(());
        };
        denied(format!(
            "server guard: {what} needs all four administrative userroles, because it could affect someone who is \
             an administrator on the server. {} does not have {userrole}. Make this change in the CMS, or ask an \
             administrator who has all four",
            self.viewer.name
        ))
    }

    /// A node goes with its lists, even where a rename puts the YAML's values back.
    fn require_what_node_gives(&self, server: &JudgedServer<'_>, path: &NodePath) -> Result<()> {
        if let Some(domain) = server.model.domains.at(path) {
            for authrole in &domain.authroles {
                self.require_what_list_gives(server, &authrole.path(), prop::USERS, None)?;
            }
        }
        self.require_what_list_gives(server, path, prop::MEMBERS, None)?;
        self.require_what_list_gives(server, path, prop::USERS, None)
    }

    /// Whoever takes from a list on the server must have what being on that list gives.
    /// With `only`, one value is taken and the others stay.
    fn require_what_list_gives(
        &self,
        server: &JudgedServer<'_>,
        path: &NodePath,
        list: &str,
        only: Option<&Name>,
    ) -> Result<()> {
        let (Some((kind, node)), Some(folder)) = (server.model.kind_at(path), path.parent()) else {
            return Ok(());
        };
        let item = Item::new(&folder, node);
        let holder = if kind.owner().is_none_or(|owner| self.gated.sees(owner)) {
            server.model.describe(path)
        } else {
            format!("a {}", kind.name())
        };
        let lead = format!(
            "server guard: this would remove {} of {holder} on the server, and with them",
            prop::short(list)
        );
        match (kind, list) {
            (NodeKind::Item(ItemKind::Group), prop::MEMBERS) => {
                self.require_rights_of(server, ItemKind::Group, &item.name, &lead)
            }
            (NodeKind::Item(_), prop::USERROLES) => match only {
                Some(userrole) => {
                    self.require_rights_of(server, ItemKind::Userrole, userrole, &lead)
                }
                None => item.names(list).try_for_each(|userrole| {
                    self.require_rights_of(server, ItemKind::Userrole, userrole, &lead)
                }),
            },
            (NodeKind::Authrole, prop::USERS | prop::GROUPS | prop::USERROLE) => self
                .require_writes_of_authrole(
                    server.model,
                    path,
                    server.unwritable_nodes(self),
                    &lead,
                ),
            // No other property gives anything to the names in it.
            _ => Ok(()),
        }
    }

    fn require_rights_of(
        &self,
        server: &JudgedServer<'_>,
        kind: ItemKind,
        name: &str,
        lead: &str,
    ) -> Result<()> {
        if let Some(userrole) = self.userrole_beyond_viewer(server.model, kind, name) {
            return denied(format!(
                "{lead} {userrole}. {} does not have that userrole, so ask an administrator who does",
                self.viewer.name
            ));
        }
        self.require_writes_of(
            server.model,
            kind,
            name,
            server.unwritable_nodes(self),
            lead,
        )
    }
}
