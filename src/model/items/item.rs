//! A named node: a user, a group, a userrole, a role, a domain or a part of one.

use std::sync::Arc;

use super::{names, prop};
use crate::hcm::{ConfigNode, Name, NodePath, PropertyValue, ValueList};

/// A node of the configuration, with the name by which others refer to it.
#[derive(Debug, Clone)]
pub struct Item {
    /// Decoded, as references write it.
    pub name: Name,
    /// The path of its parent.
    pub folder: NodePath,
    pub node: Arc<ConfigNode>,
}

impl Item {
    pub fn new(folder: &NodePath, node: &Arc<ConfigNode>) -> Self {
        Self {
            name: names::decode(&node.name),
            folder: folder.clone(),
            node: Arc::clone(node),
        }
    }

    pub fn path(&self) -> NodePath {
        self.folder.child(&self.node.name)
    }

    pub fn values(&self, property: &str) -> ValueList<'_> {
        self.node.values(property)
    }

    /// The texts of a property's values.
    pub fn names(&self, property: &str) -> impl Iterator<Item = &str> + Clone + use<'_> {
        self.values(property).texts()
    }

    /// Without repeats, in order of name.
    pub fn distinct_names(&self, property: &str) -> Vec<&str> {
        let mut names: Vec<_> = self.names(property).collect();
        names.sort_unstable();
        names.dedup();
        names
    }

    pub fn lists(&self, property: &str, name: &str) -> bool {
        self.names(property).any(|listed| listed == name)
    }

    /// The value in a group's members that includes this user: their name, or `*`.
    pub fn membership_of(&self, user: &str) -> Option<&PropertyValue> {
        self.values(prop::MEMBERS)
            .iter()
            .find(|member| member.text == user || member.text == names::EVERYONE)
    }

    pub fn description(&self) -> Option<&str> {
        self.node
            .text(prop::DESCRIPTION)
            .filter(|text| !text.is_empty())
    }

    pub fn full_name(&self) -> String {
        let parts = [prop::FIRST_NAME, prop::LAST_NAME]
            .map(|name| self.node.text(name).unwrap_or_default());
        parts.join(" ").trim().to_owned()
    }

    pub fn is_system(&self) -> bool {
        self.node.flag(prop::SYSTEM) == Some(true)
    }

    pub fn is_external(&self) -> bool {
        self.node
            .primary_type()
            .is_some_and(|ty| ty.starts_with("hipposys:external"))
    }

    pub fn is_active(&self) -> bool {
        self.node.flag(prop::ACTIVE) != Some(false)
    }

    pub fn provider(&self) -> &str {
        self.node.text(prop::PROVIDER).unwrap_or("internal")
    }
}
