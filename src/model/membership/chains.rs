//! Why someone has a userrole: the chains of memberships and implications that lead to it.

use rustc_hash::FxHashSet;

use crate::hcm::Origin;
use crate::model::items::{Item, ItemKind, prop};
use crate::model::security_model::Model;

/// A user, group or userrole in a chain.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct ChainLink<'m> {
    pub kind: ItemKind,
    pub name: &'m str,
    /// The line that joins it to the link before. For the first link, the line that defines it.
    pub origin: Option<Origin>,
}

impl Model {
    /// One chain for each userrole that the item, or a group of the user, lists and that leads to
    /// this userrole. Each takes the fewest implications, and the shortest chain comes first.
    pub fn chains_to_userrole<'m>(
        &'m self,
        kind: ItemKind,
        name: &'m str,
        userrole: &str,
    ) -> Vec<Vec<ChainLink<'m>>> {
        let Some(target) = self.userroles.position(userrole) else {
            return Vec::new();
        };
        let next = self.userrole_implications.next_towards(target);
        let item = self.item(kind, name);
        let first = ChainLink {
            kind,
            name,
            origin: item.and_then(|item| item.node.origin()),
        };
        let mut chains = Vec::new();
        if let Some(item) = item {
            chains.extend(self.chains_from(std::slice::from_ref(&first), item, &next));
        }
        if kind == ItemKind::User {
            for group in self.groups_of(name) {
                let membership = ChainLink {
                    kind: ItemKind::Group,
                    name: &group.name,
                    origin: group.membership_of(name).map(|member| member.origin),
                };
                chains.extend(self.chains_from(&[first.clone(), membership], group, &next));
            }
        }
        chains.sort_by_key(Vec::len);
        chains
    }

    /// Continues a chain that ends at `item`. `next` is what `next_towards` gives for the target.
    fn chains_from<'m>(
        &'m self,
        start: &[ChainLink<'m>],
        item: &'m Item,
        next: &[Option<usize>],
    ) -> Vec<Vec<ChainLink<'m>>> {
        let mut chains = Vec::new();
        let mut seen = FxHashSet::default();
        for listed in item.values(prop::USERROLES).iter() {
            let Some(mut position) = self.userroles.position(&listed.text) else {
                continue;
            };
            if next[position].is_none() || !seen.insert(position) {
                continue;
            }
            let mut chain = start.to_vec();
            chain.push(ChainLink {
                kind: ItemKind::Userrole,
                name: &listed.text,
                origin: Some(listed.origin),
            });
            // Only the target leads to itself.
            while let Some(implied) = next[position].filter(|implied| *implied != position) {
                chain.push(self.implication_link(position, implied));
                position = implied;
            }
            chains.push(chain);
        }
        chains
    }

    fn implication_link(&self, implying: usize, implied: usize) -> ChainLink<'_> {
        let name = &self.userroles[implied].name;
        let listed = self.userroles[implying].values(prop::USERROLES);
        let value = listed.iter().find(|value| value.text == *name);
        ChainLink {
            kind: ItemKind::Userrole,
            name,
            origin: value.map(|value| value.origin),
        }
    }
}
