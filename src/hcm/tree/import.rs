//! Adds the nodes of content sources to a tree, as brXM imports them: only where there is no node yet.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::node::{ConfigNode, MergeRecord, NodeState};
use crate::hcm::{Definition, NodeDefinition};

impl ConfigNode {
    /// This root with these content definitions imported. Of two with the same path, the first counts.
    pub fn with_imported(self: &Arc<Self>, definitions: &[&Definition]) -> Arc<Self> {
        let imports = definitions.iter().map(|definition| Import {
            names: definition.root.segments().collect(),
            node: &definition.node,
        });
        import_below(self, imports.collect(), 0)
    }
}

struct Import<'d> {
    /// The path of its root.
    names: Vec<&'d str>,
    node: &'d Arc<NodeDefinition>,
}

/// The imports all lie at or below the parent, which has this depth.
fn import_below(
    parent: &Arc<ConfigNode>,
    imports: Vec<Import<'_>>,
    depth: usize,
) -> Arc<ConfigNode> {
    let mut by_child: BTreeMap<&str, Vec<Import<'_>>> = BTreeMap::new();
    for import in imports {
        if let Some(&name) = import.names.get(depth) {
            by_child.entry(name).or_default().push(import);
        }
    }
    if by_child.is_empty() {
        return Arc::clone(parent);
    }

    let mut children = parent.children.to_vec();
    children.retain(|child| !by_child.contains_key(child.name.as_str()));
    for (name, imports) in by_child {
        let rooted_here = imports.iter().find(|each| each.names.len() == depth + 1);
        let child = match (parent.child(name), rooted_here) {
            (Some(existing), _) => Arc::clone(existing),
            (None, Some(import)) => imported_node(import.node),
            // Every security node is known, so the import fails for lack of its parent.
            (None, None) if parent.has_security_type() => continue,
            (None, None) => ConfigNode::unknown(name),
        };
        children.push(import_below(&child, imports, depth + 1));
    }
    children.sort_by(|a, b| a.name.cmp(&b.name));
    Arc::new(ConfigNode {
        children: children.into(),
        ..ConfigNode::clone(parent)
    })
}

fn imported_node(definition: &Arc<NodeDefinition>) -> Arc<ConfigNode> {
    let mut children: Vec<_> = definition.children.iter().map(imported_node).collect();
    children.sort_by(|a, b| a.name.cmp(&b.name));
    Arc::new(ConfigNode {
        name: definition.name.clone(),
        state: NodeState::Known,
        definitions: vec![Arc::clone(definition)],
        properties: definition.properties.clone(),
        children: children.into(),
        record: MergeRecord::default(),
    })
}
