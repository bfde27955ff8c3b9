//! The list of what a difference changes: each item once, with the old and new values of its properties.

use std::collections::BTreeSet;

use rustc_hash::FxHashSet;
use serde_json::{Value, json};

use crate::diff::{Change, ModelDiff, SnapshotDiff};
use crate::hcm::{Node, NodePath, Property};
use crate::model::{Validators, prop};

/// More names than this are counted, not listed.
const NAMES_SHOWN: usize = 5;

pub(super) struct Changed {
    pub verb: &'static str,
    path: NodePath,
    what: String,
    properties: Vec<PropertyChange>,
}

struct PropertyChange {
    name: String,
    /// Before and after. `None` for a secret.
    values: Option<[Vec<String>; 2]>,
    is_list: bool,
}

impl PropertyChange {
    fn in_words(&self) -> String {
        let name = prop::short(&self.name);
        let Some([old, new]) = self
            .values
            .as_ref()
            .filter(|_| self.name != prop::DESCRIPTION)
        else {
            return name.to_owned();
        };
        let unchanged = old
            .iter()
            .zip(new)
            .take_while(|(old, new)| old == new)
            .count();
        let differing = [(old, new), (new, old)].map(|(own, other)| {
            let mut values: BTreeSet<_> = own[unchanged..].iter().map(String::as_str).collect();
            other
                .iter()
                .for_each(|value| _ = values.remove(value.as_str()));
            values
        });
        let verbs = if self.is_list {
            ["without", "with"]
        } else {
            ["was", "now"]
        };
        let sides = verbs
            .into_iter()
            .zip(differing)
            .filter(|(_, values)| !values.is_empty());
        let sides = sides.map(|(verb, values)| match values.len() {
            count if count > NAMES_SHOWN => format!("{verb} {count} values"),
            _ => format!("{verb} {}", Vec::from_iter(values).join(", ")),
        });
        match sides.collect::<Vec<_>>().join("; ") {
            words if words.is_empty() => name.to_owned(),
            words => format!("{name} ({words})"),
        }
    }

    fn json(&self) -> Value {
        let side = |at: usize| match &self.values {
            Some(values) if self.is_list => json!(values[at]),
            Some(values) => json!(values[at].first()),
            None => Value::Null,
        };
        json!({"name": self.name, "before": side(0), "after": side(1), "secret": self.values.is_none()})
    }
}

impl Changed {
    fn of(view: &ModelDiff, change: &Change) -> Self {
        // A node that a dependency creates is there on both sides, whichever of them amends it.
        let is_own = |node: &Node| !node.is_partial();
        let verb = match (&change.node.before, &change.node.after) {
            (None, Some(node)) if is_own(node) => "added",
            (Some(node), None)
                if is_own(node) || view.after.config.root.is_told_to_delete(&change.node.path) =>
            {
                "removed"
            }
            _ => "changed",
        };
        let describe = |(name, old, new): (&str, Option<&Property>, Option<&Property>)| {
            let texts = |property: Option<&Property>| {
                property
                    .into_iter()
                    .flat_map(Property::items)
                    .map(|value| value.text.to_string())
                    .collect()
            };
            let is_secret = old
                .into_iter()
                .chain(new)
                .any(|property| change.kind.conceals(property));
            let is_list = old.into_iter().chain(new).any(Property::is_list);
            PropertyChange {
                name: name.to_owned(),
                values: (!is_secret).then(|| [texts(old), texts(new)]),
                is_list,
            }
        };
        let properties = if verb == "changed" {
            change.node.properties()
        } else {
            Vec::new()
        };
        let properties = properties.into_iter().map(describe).collect();
        Self {
            verb,
            path: change.node.path.clone(),
            what: view.describe(change),
            properties,
        }
    }

    fn password_rules(view: &ModelDiff) -> Option<Self> {
        let values = view
            .password_rules()?
            .map(|validators| validators.in_words());
        let properties = vec![PropertyChange {
            name: "demands".to_owned(),
            values: Some(values),
            is_list: true,
        }];
        Some(Self {
            verb: "changed",
            path: Validators::path(),
            what: "the password validators".to_owned(),
            properties,
        })
    }

    pub fn in_words(&self) -> String {
        let properties: Vec<_> = self
            .properties
            .iter()
            .map(PropertyChange::in_words)
            .collect();
        if properties.is_empty() {
            self.what.clone()
        } else {
            format!("{}: {}", self.what, properties.join(", "))
        }
    }

    pub fn json(&self) -> Value {
        let properties: Vec<_> = self.properties.iter().map(PropertyChange::json).collect();
        json!({"change": self.verb, "path": &*self.path, "what": self.what, "properties": properties})
    }
}

pub(super) fn changed(review: &SnapshotDiff) -> Vec<Changed> {
    let (mut rows, mut seen) = (Vec::new(), FxHashSet::default());
    for view in review.views() {
        let mut whole: Option<&NodePath> = None;
        for change in view.security_changes() {
            if whole.is_some_and(|whole| change.node.path.is_within(whole))
                || !seen.insert(&change.node.path)
            {
                continue;
            }
            let row = Changed::of(view, change);
            whole = Some(&change.node.path).filter(|_| row.verb != "changed");
            rows.extend((whole.is_some() || !row.properties.is_empty()).then_some(row));
        }
    }
    rows.extend(review.views().find_map(Changed::password_rules));
    rows
}
