//! The model for other tools: the security nodes as JSON, and the userroles as a Mermaid flowchart.

use std::collections::BTreeMap;

use serde_json::Value;

use crate::hcm::{ConfigNode, NodePath, PRIMARY_TYPE, ValueType};
use crate::model::{ItemKind, NodeKind, prop};
use crate::output::Presenter;
use crate::output::json::{ExportJson, OrderedMap, strings};
use crate::output::project::view_key;
use crate::session::Result;
use crate::text::mermaid_label;

const SECURITY_SETTINGS: &str = "/hippo:configuration/hippo:security";

impl Presenter<'_> {
    pub fn export(self) -> Result<ExportJson> {
        self.gated.require(&ItemKind::ALL)?;
        let config = &self.model.config;
        let mut export = ExportJson {
            view: view_key(self.gated.view()),
            modules: strings(config.modules.iter().map(|module| &module.name)),
            nodes: BTreeMap::new(),
            partly_known: Vec::new(),
        };
        export_subtree(
            &mut export,
            &NodePath::root(),
            NodeKind::Other,
            &config.root,
            false,
        );
        Ok(export)
    }

    /// All userroles, or those that one implies or is implied by.
    pub fn userrole_flowchart(self, around: Option<&str>) -> Result<String> {
        self.gated.require(&[ItemKind::Userrole])?;
        let userroles = &self.model.userroles;
        let positions: Vec<usize> = match around {
            Some(name) => {
                let name = &self.gated.item(ItemKind::Userrole, name)?.name;
                let implied = self.model.subject(ItemKind::Userrole, name).userroles;
                (&self.model.userroles_giving(name) | &implied)
                    .ones()
                    .collect()
            }
            None => (0..userroles.len()).collect(),
        };
        let mut chart = String::from("flowchart LR\n");
        for &position in &positions {
            let label = mermaid_label(&userroles[position].name);
            chart += &format!("  u{position}[\"{label}\"]\n");
        }
        for &from in &positions {
            for implied in userroles[from].distinct_names(prop::USERROLES) {
                if let Some(to) = userroles.position(implied)
                    && positions.binary_search(&to).is_ok()
                {
                    chart += &format!("  u{from} --> u{to}\n");
                }
            }
        }
        Ok(chart)
    }
}

/// Exports every node in or below a security node, and every plugin that has a gate.
fn export_subtree(
    export: &mut ExportJson,
    path: &NodePath,
    kind: NodeKind,
    node: &ConfigNode,
    is_below_security: bool,
) {
    let is_security =
        is_below_security || kind != NodeKind::Other || path.is_within(SECURITY_SETTINGS);
    if is_security || node.text(prop::USERROLE).is_some() {
        export
            .nodes
            .insert(path.to_string(), properties_json(kind, node));
        if node.is_partial() {
            export.partly_known.push(path.to_string());
        }
    }
    for child in node.children.iter() {
        export_subtree(
            export,
            &path.child(&child.name),
            kind.of_child(child),
            child,
            is_security,
        );
    }
}

fn properties_json(kind: NodeKind, node: &ConfigNode) -> OrderedMap<Value> {
    let mut properties = OrderedMap::default();
    // A folder of domains has one of two types, so that cannot be inferred.
    if node.primary_type().is_none()
        && kind != NodeKind::Folder(ItemKind::Domain)
        && let Some(inferred) = kind.primary_type()
    {
        properties.insert(PRIMARY_TYPE, inferred.into());
    }
    for property in node.properties.iter() {
        let Some(values) = property.values().filter(|_| !kind.must_hide(property)) else {
            continue;
        };
        let mut items = values
            .items
            .iter()
            .map(|value| typed_value(values.ty, &value.text));
        let value = if values.is_list {
            items.collect()
        } else {
            items.next().unwrap_or_default()
        };
        properties.insert(property.name.as_str(), value);
    }
    properties
}

/// Booleans and numbers are exported as such, if JSON can write them.
fn typed_value(value_type: ValueType, text: &str) -> Value {
    let is_literal = matches!(
        value_type,
        ValueType::Boolean | ValueType::Long | ValueType::Double
    );
    if is_literal && let Ok(value) = text.parse() {
        return value;
    }
    text.into()
}
