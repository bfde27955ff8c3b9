//! The trees in a Console's YAML export.

use std::sync::Arc;

use rayon::prelude::*;

use super::reader::Reader;
use super::{Node, NodeDefinition, NodePath, Properties, Property, Unwritten, key, unwritten};
use crate::yaml::{self, Error, Position};

/// Each tree with its root as written. `adjust` sees every property.
pub fn read_export(
    text: &str,
    adjust: &(dyn Fn(&mut Property) + Sync),
) -> Result<Vec<(NodePath, Arc<Node>)>, Error> {
    let empty = || Error::new(Position::START, "the file is empty; export the node again");
    let document = yaml::parse(text)?.ok_or_else(empty)?;
    let top = document
        .get(key::DEFINITIONS)
        .and_then(|wrapper| wrapper.get(key::CONFIG))
        .unwrap_or(&document);
    let roots = top
        .entries()
        .filter(|roots| !roots.is_empty() && roots.iter().all(|it| it.name().starts_with('/')));
    let message =
        "this is no Console export, which starts with the name of a node, such as `/hippo:users:`";
    let roots = roots.ok_or_else(|| Error::new(top.at, message))?;
    let (trees, notes) =
        Reader::new(Unwritten::Server.origin().source, &unwritten::MODULE).read_trees(roots);
    drop(document);
    if let Some(fault) = notes.into_iter().find(|note| note.kind.spoils_model()) {
        return Err(Error::new(fault.origin.at, fault.message));
    }
    Ok(trees
        .into_iter()
        .map(|(root, tree)| (root, node(Arc::unwrap_or_clone(tree), adjust)))
        .collect())
}

fn node(definition: NodeDefinition, adjust: &(dyn Fn(&mut Property) + Sync)) -> Arc<Node> {
    let NodeDefinition {
        name,
        mut properties,
        children,
        ..
    } = definition;
    if !properties.is_unique() {
        properties = properties.to_vec().into();
    }
    Properties::get_mut(&mut properties)
        .into_iter()
        .flatten()
        .for_each(adjust);
    let child = |child| node(Arc::unwrap_or_clone(child), adjust);
    let children = match children.len() {
        0..512 => children.into_iter().map(child).collect(),
        _ => children
            .into_vec()
            .into_par_iter()
            .map(child)
            .collect::<Vec<_>>(),
    };
    Node::exported(name, properties, children)
}
