//! Finds the CMS plugins that are shown only to those who have a userrole.

use super::items::{Item, prop};
use crate::hcm::{Config, NodePath};

/// The node that has the CMS's plugins.
pub(super) const CMS: &str = "/hippo:configuration/hippo:frontend/cms";

pub(super) fn find_gates(config: &Config) -> Vec<Item> {
    let mut gates = Vec::new();
    let Some(cms) = config.node(CMS) else {
        return gates;
    };
    cms.walk(&NodePath::new(CMS), &mut |path, node| {
        if node.property(prop::USERROLE).is_some()
            && let Some(folder) = path.parent()
        {
            gates.push(Item::new(&folder, node));
        }
    });
    gates
}
