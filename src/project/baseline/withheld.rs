//! Gives a server's baseline the checkout's secrets, in place of those that a snapshot withholds.
//!
//! Otherwise every password in the YAML would look like a change of the next release.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::hcm::{
    Config, ConfigNode, Name, NodeDefinition, NodePath, SourceChange, SourceId,
    children_side_by_side,
};
use crate::model::prop;
use crate::project::dependencies::may_stand_in_for;
use crate::yaml::{self, Position, ScalarType};

type SecretsByPosition = FxHashMap<Position, Name>;

/// The changes that put the secrets into the sources of the baseline.
pub fn with_secrets_of_checkout(baseline: &Config, checkout: &Config) -> Vec<SourceChange> {
    let mut finder = SecretFinder {
        baseline,
        checkout,
        found: FxHashMap::default(),
    };
    finder.visit(&NodePath::root(), &baseline.root, &checkout.root);
    let mut changes = Vec::new();
    for (id, secrets) in finder.found {
        let source = baseline.source(id);
        let text = with_secrets(source.text(), &secrets);
        changes.push(SourceChange::Replace(id, source.with_bytes(text.into())));
    }
    changes
}

struct SecretFinder<'c> {
    baseline: &'c Config,
    checkout: &'c Config,
    found: FxHashMap<SourceId, SecretsByPosition>,
}

impl SecretFinder<'_> {
    fn visit(&mut self, path: &NodePath, old: &Arc<ConfigNode>, new: &Arc<ConfigNode>) {
        for stored in &old.definitions {
            let module = &self.baseline.module(stored.origin.module()).name;
            let is_in_same_module = |written: &&Arc<NodeDefinition>| {
                self.checkout.module(written.origin.module()).name == *module
            };
            let mut same_module: Vec<_> =
                new.definitions.iter().filter(is_in_same_module).collect();
            if same_module.is_empty() {
                // The module was renamed, or the node has moved to another.
                same_module.extend(&new.definitions);
            }
            for written in same_module {
                self.compare(path, stored, written);
            }
        }
        for pair in children_side_by_side([Some(old), Some(new)]) {
            if let [Some(old), Some(new)] = pair {
                self.visit(&path.child(&old.name), old, new);
            }
        }
    }

    fn compare(&mut self, path: &NodePath, stored: &NodeDefinition, written: &NodeDefinition) {
        // Only its date shows that a password is a new one.
        let [old_date, new_date] = [stored, written].map(|definition| {
            let date = definition.property(prop::PASSWORD_MODIFIED);
            date.and_then(|date| date.text())
        });
        for property in stored.properties.iter() {
            let name = property.name.as_str();
            let Some(in_checkout) = written.property(name) else {
                continue;
            };
            if name == prop::PASSWORD && new_date.is_some() && new_date != old_date {
                continue;
            }
            for (old, new) in property.items().iter().zip(in_checkout.items()) {
                if old.text != new.text && may_stand_in_for(&old.text, &new.text, path, name) {
                    let secrets = self.found.entry(old.origin.source).or_default();
                    secrets.insert(old.origin.at, new.text.clone());
                }
            }
        }
    }
}

fn with_secrets(source: &str, secrets: &SecretsByPosition) -> String {
    let Ok(Some(document)) = yaml::parse(source) else {
        return source.to_owned();
    };
    let mut text = String::new();
    let mut copied_up_to = 0;
    document.walk(&mut |node| {
        let (Some(secret), Some((_, scalar_type))) = (secrets.get(&node.at), node.scalar()) else {
            return;
        };
        let span = node.span();
        text += source.get(copied_up_to..span.start).unwrap_or_default();
        if scalar_type == ScalarType::Text {
            text += &serde_json::Value::from(secret.as_str()).to_string();
        } else {
            text += secret;
        }
        copied_up_to = span.end;
    });
    text + &source[copied_up_to..]
}
