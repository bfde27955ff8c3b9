//! What each node type extends, and which properties it declares.

use std::sync::OnceLock;

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use crate::hcm::{DeclaredProperty, Name, NodeType};

/// Every type extends this one.
const BASE: &str = "nt:base";

#[derive(Debug, Default)]
pub struct NodeTypes {
    by_name: FxHashMap<Name, NodeType>,
    publishable: OnceLock<Vec<Name>>,
}

impl NodeTypes {
    /// Of two declarations of one name, the later counts.
    pub fn new(types: impl IntoIterator<Item = NodeType>) -> Self {
        Self {
            by_name: types.into_iter().map(|ty| (ty.name.clone(), ty)).collect(),
            publishable: OnceLock::new(),
        }
    }

    /// The primary types of documents that can be published, in order of name.
    pub fn publishable(&self) -> &[Name] {
        self.publishable.get_or_init(|| {
            let mut names = Vec::new();
            for (name, declared) in &self.by_name {
                if !declared.is_mixin && self.is_a(name, "hippostd:publishable") == Some(true) {
                    names.push(name.clone());
                }
            }
            names.sort();
            names
        })
    }

    /// The type and all that it extends, each with its declaration if that is known.
    fn with_supertypes<'t>(
        &'t self,
        name: &'t str,
    ) -> impl Iterator<Item = (&'t str, Option<&'t NodeType>)> {
        let mut pending = SmallVec::<[&str; 8]>::from_slice(&[name]);
        let mut seen = FxHashSet::default();
        std::iter::from_fn(move || {
            let name = pending.pop()?;
            let declared = self.by_name.get(name);
            for supertype in declared.iter().flat_map(|ty| &ty.extends) {
                if supertype != BASE && seen.insert(supertype) {
                    pending.push(supertype);
                }
            }
            Some((name, declared))
        })
    }

    /// Whether a primary type is or extends another. `None` where a type on the way is not known.
    pub fn is_a(&self, ty: &str, wanted: &str) -> Option<bool> {
        if ty == wanted || wanted == BASE {
            return Some(true);
        }
        let mut answer = Some(false);
        for (name, declared) in self.with_supertypes(ty) {
            if name == wanted {
                return Some(true);
            }
            if declared.is_none() {
                answer = None;
            }
        }
        answer
    }

    /// `None` for a type that is not known.
    pub fn is_mixin(&self, name: &str) -> Option<bool> {
        self.by_name.get(name).map(|ty| ty.is_mixin)
    }

    /// How a type, or one that it extends, declares a property.
    pub fn declaration<'t>(&'t self, ty: &'t str, property: &str) -> Option<&'t DeclaredProperty> {
        self.with_supertypes(ty)
            .find_map(|(_, declared)| declared?.properties.iter().find(|own| own.name == property))
    }
}

#[cfg(test)]
mod tests {
    use super::NodeTypes;
    use crate::content::cnd;

    #[test]
    fn a_type_that_is_not_declared_leaves_open_what_extends_it() {
        let declared = "[a:top] [a:middle] > a:top [a:low] > a:middle [a:odd] > a:top, plugin:type [a:ring] > a:ring";
        let types = NodeTypes::new(cnd::read(declared).unwrap());
        for (ty, wanted, expected) in [
            ("a:low", "a:top", Some(true)),
            ("a:top", "a:low", Some(false)),
            ("a:odd", "a:top", Some(true)),
            ("a:odd", "a:low", None),
            ("plugin:type", "nt:base", Some(true)),
            ("plugin:type", "a:top", None),
            ("a:ring", "a:top", Some(false)),
        ] {
            assert_eq!(types.is_a(ty, wanted), expected, "{ty} {wanted}");
        }
    }
}
