//! Makes nodes that no merge gives, such as those that a server holds.

use std::sync::Arc;

use super::node::{ConfigNode, MergeRecord, NodeState};
use crate::hcm::{Name, NodeDefinition, NodePath, Properties, ServerOrigin};

impl ConfigNode {
    /// A node of which nothing is known but that it is there.
    pub fn unknown(name: &str) -> Arc<Self> {
        Arc::new(Self {
            name: name.into(),
            state: NodeState::Partial,
            definitions: Vec::new(),
            properties: Properties::default(),
            children: Box::default(),
            record: MergeRecord::default(),
        })
    }

    /// A node as a server's export shows it.
    pub fn exported(name: Name, properties: Properties, mut children: Vec<Arc<Self>>) -> Arc<Self> {
        children.sort_by(|a, b| a.name.cmp(&b.name));
        Arc::new(Self {
            name,
            state: NodeState::Known,
            definitions: vec![ServerOrigin::Server.definition()],
            properties,
            children: children.into(),
            record: MergeRecord::default(),
        })
    }

    /// This node with other contents. The children must be sorted by name.
    pub fn with_contents(&self, properties: Properties, children: Box<[Arc<Self>]>) -> Arc<Self> {
        self.with_definitions_and_contents(Ok(self), properties, children)
    }

    /// This node with other contents, and with the definitions of a configured node or else with a stand-in for them.
    pub fn with_definitions_and_contents(
        &self,
        configured: Result<&Self, Arc<NodeDefinition>>,
        properties: Properties,
        children: Box<[Arc<Self>]>,
    ) -> Arc<Self> {
        let (definitions, mut record) = match configured {
            Ok(node) => (node.definitions.clone(), node.record.clone()),
            Err(stand_in) => (vec![stand_in], MergeRecord::default()),
        };
        // The diagnostics are about the YAML, which this node no longer stands for.
        record.diagnostics.clear();
        record.has_diagnostics_within = false;
        Arc::new(Self {
            name: self.name.clone(),
            state: self.state,
            definitions,
            properties,
            children,
            record,
        })
    }

    /// This tree with another node at a path, or with none there. Missing ancestors are added as unknown nodes.
    pub fn with_descendant(
        self: &Arc<Self>,
        path: &NodePath,
        node: Option<Arc<Self>>,
    ) -> Arc<Self> {
        let names: Vec<_> = path.segments().collect();
        self.with_node_at(&names, node)
            .unwrap_or_else(|| Self::unknown(""))
    }

    /// What takes this node's place when the node at the end of these names is replaced.
    fn with_node_at(&self, names: &[&str], replacement: Option<Arc<Self>>) -> Option<Arc<Self>> {
        let Some((name, deeper)) = names.split_first() else {
            return replacement;
        };
        let mut children = self.children.to_vec();
        let (index, old_child) = match self
            .children
            .binary_search_by_key(name, |child| &child.name)
        {
            Ok(index) => (index, children.remove(index)),
            Err(index) => (index, Self::unknown(name)),
        };
        if let Some(new_child) = old_child.with_node_at(deeper, replacement) {
            children.insert(index, new_child);
        }
        Some(self.with_contents(self.properties.clone(), children.into()))
    }
}
