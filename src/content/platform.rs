//! What every repository has before a project adds to it.

use super::cnd;
use crate::hcm::NodeType;

const PREFIXES: &str = include_str!("../../assets/repository/prefixes.txt");
/// A line for each node: its path, its type and its mixins.
const NODES: &str = include_str!("../../assets/repository/nodes.txt");
const TYPES: &str = include_str!("../../assets/repository/types.cnd");

/// A node that every repository starts with. Those at or below `/hst:hst` exist once for each site.
#[derive(Debug, Clone)]
pub struct BuiltInNode {
    pub path: &'static str,
    pub primary_type: &'static str,
    pub mixins: Vec<&'static str>,
}

pub fn prefixes() -> impl Iterator<Item = &'static str> {
    PREFIXES.lines()
}

/// Parents come before their children.
pub fn nodes() -> impl Iterator<Item = BuiltInNode> {
    NODES.lines().filter_map(|line| {
        let mut words = line.split(' ');
        Some(BuiltInNode {
            path: words.next()?,
            primary_type: words.next()?,
            mixins: words.collect(),
        })
    })
}

pub fn types() -> Vec<NodeType> {
    cnd::read(TYPES).expect("the built-in node types are valid")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_built_in_name_is_declared() {
        let types = types();
        let named_by_nodes =
            nodes().flat_map(|node| [node.primary_type].into_iter().chain(node.mixins));
        let extended = types
            .iter()
            .flat_map(|ty| &ty.extends)
            .map(|name| name.as_str());
        for name in named_by_nodes
            .map(str::to_owned)
            .chain(extended.map(str::to_owned))
        {
            assert!(types.iter().any(|ty| ty.name == name), "{name}");
            assert!(
                prefixes().any(|prefix| name.split(':').next() == Some(prefix)),
                "{name}"
            );
        }
    }
}
