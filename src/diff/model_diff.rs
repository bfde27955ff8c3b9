//! The comparison of two models.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::access_changes::access_changes;
use super::right::AccessChange;
use crate::access::workflow_demands;
use crate::hcm::{Name, NodeChange, NodePath, node_changes};
use crate::model::{Domain, ItemKind, Model, NodeKind, PasswordValidators, Principal, prop};

/// The node that holds the settings of the security providers.
pub(super) const SECURITY_SETTINGS: &str = "/hippo:configuration/hippo:security";

/// One node that differs between two models.
#[derive(Debug, Clone)]
pub struct ChangedNode {
    pub kind: NodeKind,
    pub node: NodeChange,
}

impl ChangedNode {
    fn classify(before: &Model, after: &Model, node: NodeChange) -> Self {
        let kind = [after, before]
            .into_iter()
            .filter_map(|model| Some(model.kind_at(&node.path)?.0))
            .find(|kind| *kind != NodeKind::Other)
            .unwrap_or(NodeKind::Other);
        Self { kind, node }
    }

    fn concerns_security(&self) -> bool {
        if self.kind != NodeKind::Other || self.node.path.is_within(SECURITY_SETTINGS) {
            return true;
        }
        // A plugin's userrole decides who sees that part of the CMS.
        let properties = self.node.changed_properties();
        properties.iter().any(|(name, ..)| *name == prop::USERROLE)
    }
}

/// A domain that matches other nodes than it did, with the rules that differ in words.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct DomainRuleChange {
    pub domain: Name,
    pub path: NodePath,
    pub added: Vec<String>,
    pub removed: Vec<String>,
}

impl DomainRuleChange {
    fn between(before: Option<&Domain>, after: Option<&Domain>) -> Option<Self> {
        let domain = after.or(before)?;
        let old = before.map(rules_in_words).unwrap_or_default();
        let new = after.map(rules_in_words).unwrap_or_default();
        (old != new).then(|| Self {
            domain: domain.item.name.clone(),
            path: domain.path.clone(),
            added: new.difference(&old).cloned().collect(),
            removed: old.difference(&new).cloned().collect(),
        })
    }
}

fn rules_in_words(domain: &Domain) -> BTreeSet<String> {
    domain
        .effective_rules()
        .filter(|rule| !rule.facets.is_empty())
        .map(|rule| rule.in_words())
        .collect()
}

/// What differs between two models, and who gains and loses by it.
#[derive(Debug)]
pub struct ModelDiff {
    pub before: Arc<Model>,
    pub after: Arc<Model>,
    /// Parents come before their children.
    pub changes: Vec<ChangedNode>,
    /// Every user, group and role whose rights differ, and the userroles that changed themselves.
    /// They are sorted by kind and name.
    pub access: Vec<AccessChange>,
    pub domain_rules: Vec<DomainRuleChange>,
    /// The paths of the domains in which anything changed.
    pub changed_domains: BTreeSet<NodePath>,
    /// The item to whose history `access` and `domain_rules` have been narrowed.
    pub narrowed_to: Option<Principal>,
}

impl ModelDiff {
    pub fn between(before: &Arc<Model>, after: &Arc<Model>) -> Self {
        let nodes = node_changes(
            &NodePath::root(),
            Some(&before.config.root),
            Some(&after.config.root),
        );
        let access = access_changes(before, after, &nodes);
        let changes: Vec<_> = nodes
            .into_iter()
            .map(|node| ChangedNode::classify(before, after, node))
            .collect();
        let domains = changed_domains(before, after, &changes);
        let reach = domains
            .iter()
            .filter_map(|path| {
                DomainRuleChange::between(before.domains.at(path), after.domains.at(path))
            })
            .collect();
        Self {
            before: Arc::clone(before),
            after: Arc::clone(after),
            changes,
            access,
            domain_rules: reach,
            changed_domains: domains,
            narrowed_to: None,
        }
    }

    /// The changes to security nodes, to the userroles of plugins, and to provider settings.
    pub fn security_changes(&self) -> impl Iterator<Item = &ChangedNode> {
        self.changes
            .iter()
            .filter(|change| change.concerns_security())
    }

    /// What the CMS demanded of a password and what it demands now, if those differ.
    pub fn changed_password_rules(&self) -> Option<[PasswordValidators; 2]> {
        let old = PasswordValidators::of(&self.before.config);
        let new = PasswordValidators::of(&self.after.config);
        (old != new).then_some([old, new])
    }

    /// What the workflows demanded and what they demand now, if those differ. That changes who can do
    /// an action, though everyone keeps their roles.
    pub fn changed_workflow_demands(&self) -> Option<[Vec<String>; 2]> {
        let old = workflow_demands(&self.before.config);
        let new = workflow_demands(&self.after.config);
        (old != new).then_some([old, new])
    }

    /// Names a changed node in words, also when it was deleted.
    pub fn describe(&self, change: &ChangedNode) -> String {
        let model = if change.node.after.is_some() {
            &self.after
        } else {
            &self.before
        };
        model.describe(&change.node.path)
    }
}

fn changed_domains(before: &Model, after: &Model, changes: &[ChangedNode]) -> BTreeSet<NodePath> {
    let mut paths = BTreeSet::new();
    let mut folders = BTreeSet::new();
    for ChangedNode { kind, node } in changes {
        match kind {
            NodeKind::Folder(ItemKind::Domain) => {
                folders.insert(&node.path);
            }
            NodeKind::Item(ItemKind::Domain) => {
                paths.insert(node.path.clone());
            }
            NodeKind::Authrole | NodeKind::Rule => paths.extend(node.path.parent()),
            NodeKind::Facet => paths.extend(node.path.ancestors().nth(1)),
            NodeKind::Folder(_) | NodeKind::Item(_) | NodeKind::Other => {}
        }
    }
    // The type of a folder decides whether its domains are federated.
    for domain in before.domains.iter().chain(after.domains.iter()) {
        if folders.contains(&domain.item.folder) {
            paths.insert(domain.path.clone());
        }
    }
    paths
}
