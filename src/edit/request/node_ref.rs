//! Names the node that an intent is about.

use crate::hcm::{Name, NodePath};
use crate::model::{ItemKind, NodeKind, Permission};

/// Names a node, which may not exist yet.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub enum NodeRef {
    /// A domain may be named by its path.
    Item(ItemKind, Name),
    Authrole {
        domain: Name,
        name: Name,
    },
    Rule {
        domain: Name,
        name: Name,
    },
    Facet {
        domain: Name,
        rule: Name,
        name: Name,
    },
    /// Any node that exists, by its path.
    Node(NodePath),
}

impl NodeRef {
    pub fn item(kind: ItemKind, name: &str) -> Self {
        Self::Item(kind, name.into())
    }

    pub fn authrole_of(Permission { domain, authrole }: Permission<'_>) -> Self {
        Self::Authrole {
            domain: domain.item.name.clone(),
            name: authrole.name.clone(),
        }
    }

    pub fn authrole_named(domain: &str, name: &str) -> Self {
        Self::Authrole {
            domain: domain.into(),
            name: name.into(),
        }
    }

    pub fn rule(domain: &str, name: &str) -> Self {
        Self::Rule {
            domain: domain.into(),
            name: name.into(),
        }
    }

    pub fn facet(domain: &str, rule: &str, name: &str) -> Self {
        Self::Facet {
            domain: domain.into(),
            rule: rule.into(),
            name: name.into(),
        }
    }

    pub fn kind(&self) -> NodeKind {
        match self {
            Self::Item(kind, _) => NodeKind::Item(*kind),
            Self::Authrole { .. } => NodeKind::Authrole,
            Self::Rule { .. } => NodeKind::Rule,
            Self::Facet { .. } => NodeKind::Facet,
            Self::Node(_) => NodeKind::Other,
        }
    }

    pub fn name(&self) -> &str {
        match self {
            Self::Item(_, name)
            | Self::Authrole { name, .. }
            | Self::Rule { name, .. }
            | Self::Facet { name, .. } => name,
            Self::Node(path) => path.name(),
        }
    }

    /// The same place under another name.
    pub fn renamed(&self, name: &str) -> Self {
        let name = Name::new(name);
        match self.clone() {
            Self::Item(kind, _) => Self::Item(kind, name),
            Self::Authrole { domain, .. } => Self::Authrole { domain, name },
            Self::Rule { domain, .. } => Self::Rule { domain, name },
            Self::Facet { domain, rule, .. } => Self::Facet { domain, rule, name },
            Self::Node(path) => Self::Node(path.parent().unwrap_or(path).child(&name)),
        }
    }
}
