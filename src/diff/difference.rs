//! What sets two states of a project apart. The edit preview, the guards and `diff` all read this.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::{AccessChange, Change, DeployWarning, StepChanges, deployment, gates, rights};
use crate::hcm::{Name, NodeChange, NodePath, node_changes};
use crate::model::{Domain, Kind, Model, NodeKind, Snapshot, Validators, prop};
use crate::server::{Bootstrap, Release, Server};

/// A domain that matches other nodes than it did, as its rules in words.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct ReachChange {
    pub domain: Name,
    pub path: NodePath,
    pub added: Vec<String>,
    pub removed: Vec<String>,
}

#[derive(Debug)]
pub struct ModelDiff {
    pub before: Arc<Model>,
    pub after: Arc<Model>,
    pub changes: Vec<Change>,
    /// Sorted by kind and name.
    pub access: Vec<AccessChange>,
    pub reach: Vec<ReachChange>,
    /// The domains in which anything changed.
    pub domains: BTreeSet<NodePath>,
}

impl ModelDiff {
    pub fn between(before: &Arc<Model>, after: &Arc<Model>) -> Self {
        let nodes = node_changes(
            &NodePath::root(),
            Some(&before.config.root),
            Some(&after.config.root),
        );
        let changes: Vec<_> = nodes
            .into_iter()
            .map(|node| classify(before, after, node))
            .collect();
        let mut domains = BTreeSet::new();
        for change in changes
            .iter()
            .filter(|change| change.kind.owner() == Some(Kind::Domain))
        {
            let path = &change.node.path;
            match change.kind {
                NodeKind::Folder(_) => {
                    let all = before.domains.iter().chain(after.domains.iter());
                    domains.extend(
                        all.filter(|domain| domain.item.folder == *path)
                            .map(|domain| domain.path.clone()),
                    );
                }
                NodeKind::Item(_) => _ = domains.insert(path.clone()),
                NodeKind::Facet => domains.extend(path.ancestors().nth(1)),
                _ => domains.extend(path.parent()),
            }
        }
        let mut access = rights::access_changes(before, after, &changes, &domains);
        gates::add_feature_changes(before, after, &mut access);
        let reach = domains
            .iter()
            .filter_map(|path| reach_change(before.domains.at(path), after.domains.at(path)));
        Self {
            reach: reach.collect(),
            before: Arc::clone(before),
            after: Arc::clone(after),
            changes,
            access,
            domains,
        }
    }

    /// The changes to security nodes, feature gates and provider settings.
    pub fn security_changes(&self) -> impl Iterator<Item = &Change> {
        self.changes.iter().filter(|change| {
            let is_gate = || {
                change
                    .node
                    .properties()
                    .iter()
                    .any(|(name, ..)| *name == prop::USERROLE)
            };
            change.kind != NodeKind::Other
                || change
                    .node
                    .path
                    .is_within("/hippo:configuration/hippo:security")
                || is_gate()
        })
    }

    /// What the CMS demanded of a password and what it demands now, if those differ.
    pub fn password_rules(&self) -> Option<[Validators; 2]> {
        Some([&self.before, &self.after].map(|model| Validators::of(&model.config)))
            .filter(|[old, new]| old != new)
    }

    /// A changed node in words, whether it is new or gone.
    pub fn describe(&self, change: &Change) -> String {
        if change.node.after.is_some() {
            &self.after
        } else {
            &self.before
        }
        .describe(&change.node.path)
    }
}

fn classify(before: &Model, after: &Model, node: NodeChange) -> Change {
    let kinds = [after, before]
        .into_iter()
        .filter_map(|model| Some(model.kind_at(&node.path)?.0));
    Change {
        kind: kinds
            .into_iter()
            .find(|kind| *kind != NodeKind::Other)
            .unwrap_or(NodeKind::Other),
        node,
    }
}

fn reach_change(before: Option<&Domain>, after: Option<&Domain>) -> Option<ReachChange> {
    let [old, new] = [before, after].map(|domain| -> BTreeSet<_> {
        let rules = domain.into_iter().flat_map(Domain::counted_rules);
        rules
            .filter(|rule| !rule.facets.is_empty())
            .map(|rule| rule.in_words())
            .collect()
    });
    let domain = after.or(before).filter(|_| old != new)?;
    Some(ReachChange {
        domain: domain.item.name.clone(),
        path: domain.path.clone(),
        added: new.difference(&old).cloned().collect(),
        removed: old.difference(&new).cloned().collect(),
    })
}

/// A difference with all modules and without those that do not ship, and what a deployment makes of it.
#[derive(Debug)]
pub struct SnapshotDiff {
    pub all: ModelDiff,
    production: Option<ModelDiff>,
    pub deploy: Vec<DeployWarning>,
    /// What it wipes on a server that runs the earlier state, whichever revision is said to be deployed.
    pub overwrites: Vec<DeployWarning>,
    pub steps: StepChanges,
    /// On the server, where answers are about that, or where migrations do more than the YAML.
    pub server: Option<ModelDiff>,
}

impl SnapshotDiff {
    /// With no word on a deployment.
    pub fn of_access(before: &Snapshot, after: &Snapshot) -> Self {
        let (all, production) = rayon::join(
            || ModelDiff::between(&before.all, &after.all),
            || {
                let separate = before.has_separate_production() || after.has_separate_production();
                separate.then(|| ModelDiff::between(before.production(), after.production()))
            },
        );
        Self {
            all,
            production,
            deploy: Vec::new(),
            overwrites: Vec::new(),
            steps: StepChanges::default(),
            server: None,
        }
    }

    /// For a server that runs `before` and has no migration to run. `foresee` holds it against another.
    pub fn between(before: &Snapshot, after: &Snapshot) -> Self {
        let review = Self::of_access(before, after);
        let server = Server::new(Release::new(before.production(), &[]), &[], Bootstrap::True);
        let deploy =
            deployment::warnings(&server.deploy_changes(&Release::new(after.production(), &[])));
        let overwrites = deploy
            .iter()
            .filter(|warning| warning.hazard.wipes())
            .cloned()
            .collect();
        Self {
            deploy,
            overwrites,
            ..review
        }
    }

    pub fn has_changes(&self) -> bool {
        let differs = |view: &ModelDiff| {
            view.security_changes().next().is_some() || view.password_rules().is_some()
        };
        self.views().any(differs)
            || !self.steps.is_empty()
            || !self.deploy.is_empty()
            || self
                .server
                .as_ref()
                .is_some_and(|server| !server.access.is_empty())
    }

    /// Without the modules that do not ship.
    pub fn shipped(&self) -> &ModelDiff {
        self.production.as_ref().unwrap_or(&self.all)
    }

    /// The one whose gains and losses are told.
    pub fn told(&self) -> &ModelDiff {
        self.server.as_ref().unwrap_or(&self.all)
    }

    /// One or both, the one with all modules first.
    pub fn views(&self) -> impl Iterator<Item = &ModelDiff> {
        [&self.all].into_iter().chain(&self.production)
    }

    pub fn views_mut(&mut self) -> impl Iterator<Item = &mut ModelDiff> {
        [&mut self.all].into_iter().chain(&mut self.production)
    }

    /// What changes in production though a module that does not ship hides it here.
    pub fn access_in_production_only(&self) -> Vec<&AccessChange> {
        let mut all = self.all.access.iter().peekable();
        let mut shown_already = |change: &AccessChange| {
            while all
                .next_if(|other| other.principal < change.principal)
                .is_some()
            {}
            all.peek().is_some_and(|other| {
                other.principal == change.principal && other.delta.covers(&change.delta)
            })
        };
        let production = self.production.iter().filter(|_| self.server.is_none());
        production
            .flat_map(|view| &view.access)
            .filter(|change| !shown_already(change))
            .collect()
    }
}
