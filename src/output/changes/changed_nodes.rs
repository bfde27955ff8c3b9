//! The nodes that a diff changes, each once, with the old and new values of their properties.

use std::collections::BTreeSet;

use itertools::Itertools;
use rustc_hash::FxHashSet;

use crate::diff::{ChangedNode, ModelDiff, SnapshotDiff};
use crate::hcm::{ConfigNode, NodePath, Property};
use crate::model::{PasswordValidators, prop};
use crate::output::json::{ChangedNodeJson, ChangedPropertyJson, PropertyValueJson, strings};

/// More values than this are counted, not listed.
const MOST_VALUES_LISTED: usize = 5;

#[derive(Clone, Copy, PartialEq, Eq)]
enum NodeChangeKind {
    Added,
    Removed,
    Changed,
}

pub(super) struct ChangedNodeRow {
    kind: NodeChangeKind,
    path: NodePath,
    node_in_words: String,
    /// Empty for a node that is added or removed.
    properties: Vec<ChangedProperty>,
}

struct ChangedProperty {
    name: String,
    /// Both are empty for a secret.
    before: Vec<String>,
    after: Vec<String>,
    is_secret: bool,
    is_list: bool,
}

/// The nodes below one that is added or removed are not listed.
pub(super) fn changed_nodes(diff: &SnapshotDiff) -> Vec<ChangedNodeRow> {
    let mut rows = Vec::new();
    let mut seen = FxHashSet::default();
    for view in diff.views() {
        let mut added_or_removed: Option<&NodePath> = None;
        for change in view.security_changes() {
            let path = &change.node.path;
            if added_or_removed.is_some_and(|above| path.is_within(above)) || !seen.insert(path) {
                continue;
            }
            let row = ChangedNodeRow::new(view, change);
            added_or_removed = (row.kind != NodeChangeKind::Changed).then_some(path);
            if added_or_removed.is_some() || !row.properties.is_empty() {
                rows.push(row);
            }
        }
    }
    rows.extend(diff.views().find_map(ChangedNodeRow::of_password_rules));
    rows.extend(diff.views().find_map(ChangedNodeRow::of_workflow_demands));
    rows
}

impl ChangedNodeRow {
    fn new(view: &ModelDiff, change: &ChangedNode) -> Self {
        let path = &change.node.path;
        // A node that a dependency creates is there on both sides, whichever of them amends it.
        let is_own = |node: &ConfigNode| !node.is_partial();
        let kind = match (&change.node.before, &change.node.after) {
            (None, Some(node)) if is_own(node) => NodeChangeKind::Added,
            (Some(node), None)
                if is_own(node) || view.after.config.root.has_delete_directive_for(path) =>
            {
                NodeChangeKind::Removed
            }
            _ => NodeChangeKind::Changed,
        };
        let mut properties = Vec::new();
        if kind == NodeChangeKind::Changed {
            for (name, before, after) in change.node.changed_properties() {
                let mut sides = before.into_iter().chain(after);
                let is_secret = sides
                    .clone()
                    .any(|property| change.kind.must_hide(property));
                properties.push(ChangedProperty {
                    name: name.to_owned(),
                    before: values_of(before.filter(|_| !is_secret)),
                    after: values_of(after.filter(|_| !is_secret)),
                    is_secret,
                    is_list: sides.any(Property::is_list),
                });
            }
        }
        Self {
            kind,
            path: path.clone(),
            node_in_words: view.describe(change),
            properties,
        }
    }

    fn of_password_rules(view: &ModelDiff) -> Option<Self> {
        let [before, after] = view.changed_password_rules()?;
        let demands = ChangedProperty {
            name: "demands".to_owned(),
            before: before.in_words(),
            after: after.in_words(),
            is_secret: false,
            is_list: true,
        };
        Some(Self {
            kind: NodeChangeKind::Changed,
            path: PasswordValidators::path(),
            node_in_words: "the password validators".to_owned(),
            properties: vec![demands],
        })
    }

    fn of_workflow_demands(view: &ModelDiff) -> Option<Self> {
        let [before, after] = view.changed_workflow_demands()?;
        let demands = ChangedProperty {
            name: "demands".to_owned(),
            before,
            after,
            is_secret: false,
            is_list: true,
        };
        Some(Self {
            kind: NodeChangeKind::Changed,
            path: NodePath::from_static("/hippo:configuration/hippo:workflows"),
            node_in_words: "the workflows".to_owned(),
            properties: vec![demands],
        })
    }

    pub(super) fn verb(&self) -> &'static str {
        match self.kind {
            NodeChangeKind::Added => "added",
            NodeChangeKind::Removed => "removed",
            NodeChangeKind::Changed => "changed",
        }
    }

    pub(super) fn in_words(&self) -> String {
        if self.properties.is_empty() {
            return self.node_in_words.clone();
        }
        let mut properties = self.properties.iter().map(ChangedProperty::in_words);
        format!("{}: {}", self.node_in_words, properties.join(", "))
    }

    pub(super) fn json(&self) -> ChangedNodeJson {
        ChangedNodeJson {
            change: self.verb(),
            path: self.path.to_string(),
            what: self.node_in_words.clone(),
            properties: self.properties.iter().map(ChangedProperty::json).collect(),
        }
    }
}

fn values_of(property: Option<&Property>) -> Vec<String> {
    let values = property.into_iter().flat_map(Property::items);
    strings(values.map(|value| &value.text))
}

impl ChangedProperty {
    /// Such as "members (without a; with b)".
    fn in_words(&self) -> String {
        let name = prop::short(&self.name);
        if self.name == prop::DESCRIPTION {
            return name.to_owned();
        }
        let before: BTreeSet<_> = self.before.iter().collect();
        let after: BTreeSet<_> = self.after.iter().collect();
        let (old_word, new_word) = if self.is_list {
            ("without", "with")
        } else {
            ("was", "now")
        };
        let mut parts = Vec::new();
        for (word, values) in [(old_word, &before - &after), (new_word, &after - &before)] {
            if values.len() > MOST_VALUES_LISTED {
                parts.push(format!("{word} {} values", values.len()));
            } else if !values.is_empty() {
                parts.push(format!("{word} {}", values.iter().join(", ")));
            }
        }
        if parts.is_empty() {
            return name.to_owned();
        }
        format!("{name} ({})", parts.join("; "))
    }

    fn json(&self) -> ChangedPropertyJson {
        ChangedPropertyJson {
            name: self.name.clone(),
            before: self.value_json(&self.before),
            after: self.value_json(&self.after),
            secret: self.is_secret,
        }
    }

    fn value_json(&self, values: &[String]) -> Option<PropertyValueJson> {
        if self.is_secret {
            None
        } else if self.is_list {
            Some(PropertyValueJson::List(values.to_vec()))
        } else {
            values.first().cloned().map(PropertyValueJson::Single)
        }
    }
}
