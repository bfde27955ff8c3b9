//! Stands in for the security providers that exported users name, where no export shows them.
//!
//! An export of the users alone says nothing about the providers. Without a stand-in, every user
//! from LDAP or single sign-on would seem to have a provider that does not exist.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::export::Export;
use crate::hcm::{ConfigNode, NodePath};
use crate::model::{ItemKind, prop};

const SECURITY_SETTINGS: &str = "/hippo:configuration/hippo:security";

#[derive(Debug)]
pub(super) struct UnexportedProviders {
    stand_ins: Vec<(NodePath, Arc<ConfigNode>)>,
}

impl UnexportedProviders {
    /// `root` is the server with these exports in it.
    pub fn find(root: &Arc<ConfigNode>, exports: &[&Export]) -> Self {
        let is_exported =
            |path: &NodePath| exports.iter().any(|export| path.is_within(&export.path));
        let folder = ItemKind::User.folder();
        let mut names = BTreeSet::new();
        if let Some(users) = root.descendant(&folder) {
            users.walk(&folder, &mut |path, user| {
                if let Some(name) = user.text(prop::PROVIDER)
                    && !names.contains(name)
                    && is_exported(path)
                {
                    names.insert(name);
                }
            });
        }
        let mut stand_ins = Vec::new();
        for name in names {
            let is_node_name = !name.is_empty() && !name.contains('/');
            let path = NodePath::from_static(SECURITY_SETTINGS).child(name);
            if is_node_name && !is_exported(&path) && root.descendant(&path).is_none() {
                stand_ins.push((path, ConfigNode::unknown(name)));
            }
        }
        Self { stand_ins }
    }

    pub fn added_to(&self, root: &Arc<ConfigNode>) -> Arc<ConfigNode> {
        let mut root = Arc::clone(root);
        for (path, stand_in) in &self.stand_ins {
            if root.descendant(path).is_none() {
                root = root.with_descendant(path, Some(Arc::clone(stand_in)));
            }
        }
        root
    }
}
