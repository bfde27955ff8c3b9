//! The CMS plugins that name a userrole.

use super::item::Item;
use super::schema::prop;
use crate::hcm::{Config, NodePath};

pub(super) const CMS: &str = "/hippo:configuration/hippo:frontend/cms";

pub(super) fn find_gates(config: &Config) -> Vec<Item> {
    let mut gates = Vec::new();
    if let Some(cms) = config.node(CMS) {
        cms.walk(&NodePath::new(CMS), &mut |path, node| {
            let folder = node.property(prop::USERROLE).and_then(|_| path.parent());
            gates.extend(folder.map(|folder| Item::new(&folder, node)));
        });
    }
    gates
}
