//! Reads the trees in a Console's YAML export.

use std::path::Path;
use std::sync::Arc;

use super::node::ConfigNode;
use crate::hcm::source::{Reader, SERVER_MODULE};
use crate::hcm::{NodeDefinition, NodePath, Property, ServerOrigin, key};
use crate::yaml::{self, MapEntry, Position, TextError};

/// Each tree, with its root as it is written. `adjust` may change every property, for instance to withhold a secret.
pub fn read_export(
    text: &str,
    adjust: &dyn Fn(&mut Property),
) -> Result<Vec<(NodePath, Arc<ConfigNode>)>, TextError> {
    let Some(document) = yaml::parse(text)? else {
        return Err(TextError::new(
            Position::START,
            "the file is empty; export the node again",
        ));
    };
    let mut reader = Reader::new(
        ServerOrigin::Server.origin().source,
        Path::new(""),
        &SERVER_MODULE,
    );
    let mut trees = Vec::new();
    for entry in root_entries(&document)? {
        if let Some(definition) = reader.read_definition(NodePath::new(entry.name()), entry) {
            trees.push((definition.root, to_node(definition.node, adjust)));
        }
    }
    let mut diagnostics = reader.into_diagnostics().into_iter();
    match diagnostics.find(|diagnostic| diagnostic.kind.makes_model_unreliable()) {
        Some(diagnostic) => Err(TextError::new(diagnostic.location.at, diagnostic.message)),
        None => Ok(trees),
    }
}

/// An export has no wrapper, but a source that is given in its place has.
fn root_entries<'n, 't>(document: &'n yaml::YamlNode<'t>) -> Result<&'n [MapEntry<'t>], TextError> {
    let top = document
        .get(key::DEFINITIONS)
        .and_then(|wrapper| wrapper.get(key::CONFIG))
        .unwrap_or(document);
    let roots = top.entries().unwrap_or_default();
    if roots.is_empty() || !roots.iter().all(|entry| entry.name().starts_with('/')) {
        return Err(TextError::new(
            top.at,
            "this is not a Console export; an export starts with the name of a node, such as `/hippo:users:`",
        ));
    }
    Ok(roots)
}

fn to_node(definition: Arc<NodeDefinition>, adjust: &dyn Fn(&mut Property)) -> Arc<ConfigNode> {
    let mut definition = Arc::unwrap_or_clone(definition);
    for property in Arc::make_mut(&mut definition.properties) {
        adjust(property);
    }
    let children = definition.children.into_iter();
    let children = children.map(|child| to_node(child, adjust)).collect();
    ConfigNode::exported(definition.name, definition.properties, children)
}
