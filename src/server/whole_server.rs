//! Puts the security nodes of a snapshot in the place of those of a fresh install.
//!
//! A snapshot has every security node of its server, unlike exports, but not every property of each.

use std::sync::Arc;

use jiff::Timestamp;

use super::export::WITHHELD;
use super::ownership::is_server_owned;
use super::{Export, ServerSnapshot};
use crate::hcm::{ConfigNode, NodePath, PRIMARY_TYPE, children_side_by_side};
use crate::model::{ItemKind, NodeKind, prop};

/// The tree without the folders of security nodes that no export has.
pub fn without_unexported_folders(root: &Arc<ConfigNode>, exports: &[&Export]) -> Arc<ConfigNode> {
    let mut folders = Vec::new();
    collect_security_folders(&NodePath::root(), root, &mut folders);
    let mut root = Arc::clone(root);
    for folder in folders {
        if !exports.iter().any(|export| folder.is_within(&export.path)) {
            root = root.with_descendant(&folder, None);
        }
    }
    root
}

fn collect_security_folders(path: &NodePath, node: &ConfigNode, found: &mut Vec<NodePath>) {
    for child in &node.children {
        let path = path.child(&child.name);
        if NodeKind::Other.of_child(child) == NodeKind::Other {
            collect_security_folders(&path, child, found);
        } else {
            found.push(path);
        }
    }
}

/// A snapshot's node, with the properties and children that `pull` does not read as the baseline has them.
pub fn with_unread_parts(pulled: &Arc<ConfigNode>, baseline: &Arc<ConfigNode>) -> Arc<ConfigNode> {
    let mut properties = pulled.properties.to_vec();
    for property in baseline.properties.iter() {
        let name = property.name.as_str();
        if name == prop::PASSWORD
            && property.has_values()
            && has_deployed_password(pulled, baseline)
        {
            properties.retain(|own| own.name != name);
            properties.push(property.clone());
        }
        if property.has_values() && !is_read_property(name) && pulled.property(name).is_none() {
            properties.push(property.clone());
        }
    }
    let mut children = Vec::new();
    for pair in children_side_by_side([Some(pulled), Some(baseline)]) {
        match pair {
            [Some(pulled), Some(baseline)] => children.push(with_unread_parts(pulled, baseline)),
            [Some(pulled), None] => children.push(Arc::clone(pulled)),
            [None, Some(baseline)] if !is_read_node(baseline) => {
                children.push(Arc::clone(baseline));
            }
            [None, _] => {}
        }
    }
    pulled.with_contents(properties.into(), children.into())
}

/// Whether a user's withheld password is the one that the release wrote. A change in the CMS leaves its date.
fn has_deployed_password(pulled: &ConfigNode, baseline: &ConfigNode) -> bool {
    let [changed_at, written_at] = [pulled, baseline].map(|user| {
        let date = user.text(prop::PASSWORD_MODIFIED);
        date.map(|date| date.parse::<Timestamp>().ok())
    });
    pulled.text(prop::PASSWORD) == Some(WITHHELD)
        && !is_server_owned(NodeKind::Item(ItemKind::User), baseline, prop::PASSWORD)
        && (changed_at.is_none() || changed_at == written_at)
}

fn is_read_property(name: &str) -> bool {
    [PRIMARY_TYPE, prop::PASSWORD, prop::PASSKEY].contains(&name)
        || ServerSnapshot::PROPERTIES.contains(&name)
}

/// A node of another type, such as a search of an LDAP provider, is no security node.
fn is_read_node(node: &ConfigNode) -> bool {
    node.primary_type()
        .is_none_or(|ty| ty.starts_with("hipposys:"))
}
