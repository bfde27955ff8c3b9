//! Checks the root of a content source and the keys of its nodes.

use super::path::{has_valid_index, read_absolute_path, read_string};
use super::property::{ResourceReference, check_property};
use crate::hcm::{Name, NodePath, PRIMARY_TYPE, key};
use crate::yaml::{MapEntry, Position, TextError, YamlNode};

/// What the check of a source notes, for the rules that need more than the one file.
#[derive(Debug, Clone)]
pub struct SourceOutline {
    pub root: NodePath,
    pub root_at: Position,
    pub resources: Vec<ResourceReference>,
    /// In the order of the file, with a parent before its children.
    pub system_nodes: Vec<SystemNode>,
}

/// A node with a `hipposys:` type, as all security nodes have.
#[derive(Debug, Clone)]
pub struct SystemNode {
    /// The path from the root of the source, which is empty for the root itself.
    pub relative_path: String,
    pub primary_type: Name,
    pub at: Position,
}

/// Gives the root of a source that brXM accepts, with its outline.
pub fn check_source<'d, 't>(
    document: &'d YamlNode<'t>,
) -> Result<(&'d MapEntry<'t>, SourceOutline), TextError> {
    let Some([root, others @ ..]) = document.entries() else {
        let message = "a file in hcm-content must start with the absolute path of its node";
        return Err(TextError::new(document.at, message));
    };
    if root.name() == key::DEFINITIONS {
        return Err(root.error(
            "`definitions:` belongs in hcm-config; a file in hcm-content must start with the absolute path of its node",
        ));
    }
    let path = read_absolute_path(&root.key, "the path of the root node")?;
    if let Some(second) = others.first() {
        return Err(second.error("a file in hcm-content may have only one root node; move this second one to its own file"));
    }
    let mut outline = SourceOutline {
        root: NodePath::new(path),
        root_at: root.key.at,
        resources: Vec::new(),
        system_nodes: Vec::new(),
    };
    check_node(root, &mut String::new(), &mut outline)?;
    Ok((root, outline))
}

fn check_node(
    holder: &MapEntry<'_>,
    relative_path: &mut String,
    outline: &mut SourceOutline,
) -> Result<(), TextError> {
    let Some(entries) = holder.value.entries() else {
        let name = holder.name();
        return Err(holder.error(format!("the node {name} needs a mapping under it")));
    };
    outline
        .system_nodes
        .extend(as_system_node(holder, relative_path));
    for entry in entries {
        let name = read_string(&entry.key, "a key")?;
        if let Some(child_name) = name.strip_prefix('/') {
            if !has_valid_index(child_name) {
                return Err(entry.error(
                    "brackets may only end the key of a node, around an index such as [2]",
                ));
            }
            let own_length = relative_path.len();
            relative_path.push_str(name);
            check_node(entry, relative_path, outline)?;
            relative_path.truncate(own_length);
        } else if name == key::ORDER_BEFORE {
            let is_root = relative_path.is_empty();
            check_order_before(holder, entry, is_root)?;
        } else if name.starts_with(".meta:") {
            return Err(entry.error(format!("{name} is not allowed in hcm-content")));
        } else {
            check_property(entry, &mut outline.resources)?;
        }
    }
    Ok(())
}

fn check_order_before(
    holder: &MapEntry<'_>,
    entry: &MapEntry<'_>,
    is_root: bool,
) -> Result<(), TextError> {
    let directive = key::ORDER_BEFORE;
    if !is_root {
        return Err(entry.error(format!(
            "in hcm-content only the root node may have {directive}; write the children in their order"
        )));
    }
    let own_name = holder.name().rsplit('/').next().unwrap_or_default();
    if read_string(&entry.value, "the name of the sibling")? == own_name && !own_name.is_empty() {
        return Err(entry.error(format!("{directive} names the node itself")));
    }
    Ok(())
}

fn as_system_node(holder: &MapEntry<'_>, relative_path: &str) -> Option<SystemNode> {
    let written = holder.value.get(PRIMARY_TYPE)?;
    let primary_type = written.get(key::VALUE).unwrap_or(written).text()?;
    primary_type.starts_with("hipposys:").then(|| SystemNode {
        relative_path: relative_path.to_owned(),
        primary_type: primary_type.into(),
        at: holder.key.at,
    })
}
