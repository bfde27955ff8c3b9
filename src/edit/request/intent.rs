//! The single changes that a request is made of.

use jiff::Timestamp;

use super::{Content, FacetSpec, NodeRef, Op, Rewording, Values};
use crate::check::{Finding, Fix};
use crate::hcm::Name;
use crate::model::password::{Password, Salt};
use crate::model::{Kind, prop};

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Intent {
    Create {
        // RENAME: node
        handle: NodeRef,
        values: Values,
    },
    /// Changes one property.
    Amend {
        // RENAME: node
        handle: NodeRef,
        property: Name,
        // RENAME: change
        op: Op,
    },
    SetPassword {
        user: Name,
        password: NewPassword,
    },
    /// Deletes a node, and takes its name out of everything that lists it.
    Delete(NodeRef),
    /// Renames a node, and every reference to it.
    Rename {
        // RENAME: node
        handle: NodeRef,
        name: Name,
    },
    /// Copies a node. The copy of a user or group is listed wherever the original is.
    Clone {
        // RENAME: node
        handle: NodeRef,
        name: Name,
    },
    /// Copies a node for another team. Nothing lists the copy yet.
    // RENAME: CopyForTeam
    Copy {
        // RENAME: node
        handle: NodeRef,
        name: Name,
        rewording: Rewording,
    },
}

impl Intent {
    pub fn create(node: NodeRef, values: Values) -> Self {
        Self::Create {
            handle: node,
            values,
        }
    }

    pub fn rename(node: NodeRef, name: &str) -> Self {
        Self::Rename {
            handle: node,
            name: name.into(),
        }
    }

    pub fn amend(node: NodeRef, property: &str, change: Op) -> Self {
        Self::Amend {
            handle: node,
            property: property.into(),
            op: change,
        }
    }

    pub fn set_system(node: NodeRef, is_system: bool) -> Self {
        let change = if is_system {
            Op::Set(Content::flag(true))
        } else {
            Op::Unset
        };
        Self::amend(node, prop::SYSTEM, change)
    }

    /// Creates a rule with its first facet.
    pub fn create_rule(domain: &str, name: Option<&str>, facet: &FacetSpec) -> [Self; 2] {
        let facet_name = facet.suggested_name();
        let rule = name.unwrap_or(&facet_name);
        [
            Self::create(NodeRef::rule(domain, rule), Values::new()),
            Self::create(NodeRef::facet(domain, rule, &facet_name), facet.values()),
        ]
    }

    /// Creates the rule and the authrole by which a domain gives these holders a role below a path.
    pub fn create_grant(domain: &str, path: &str, role: &str, holders: Values) -> Vec<Self> {
        let mut values = holders;
        values.push((prop::ROLE, Content::text(role)));
        let mut intents = Vec::from(Self::create_rule(domain, None, &FacetSpec::below(path)));
        intents.push(Self::create(NodeRef::authrole_named(domain, role), values));
        intents
    }

    /// Makes a user a member of each of these groups, or with `Remove` takes them out.
    pub fn memberships(
        user: &str,
        groups: &[impl AsRef<str>],
        add_or_remove: fn(Vec<Name>) -> Op,
    ) -> Vec<Self> {
        let mut intents = Vec::new();
        for group in groups {
            let group = NodeRef::item(Kind::Group, group.as_ref());
            let change = add_or_remove(vec![user.into()]);
            intents.push(Self::amend(group, prop::MEMBERS, change));
        }
        intents
    }

    /// The obvious fix for a finding, if it has one.
    // RENAME: fix_for
    pub fn mending(finding: &Finding) -> Option<Self> {
        let (property, change) = match finding.fix.clone()? {
            Fix::Add { property, value } => (property, Op::Add(vec![value])),
            Fix::AddBeside {
                property,
                original,
                twin,
            } => (property, Op::AddBeside { original, twin }),
            Fix::DeclareSystem { property } => (property, Op::DeclareSystem),
            Fix::Replace { property, old, new } => (property, Op::Replace { old, new }),
            Fix::Remove { property, value } => (property, Op::Remove(vec![value])),
            Fix::RemoveRepeats { property } => (property, Op::RemoveRepeats),
            Fix::Set { property, value } => (property, Op::text(&value)),
        };
        let node = NodeRef::Node(finding.node.clone()?);
        Some(Self::amend(node, property, change))
    }

    /// The node that the intent is about. For a clone that is the original.
    // RENAME: node
    pub fn handle(&self) -> NodeRef {
        match self {
            Self::Create { handle: node, .. }
            | Self::Amend { handle: node, .. }
            | Self::Delete(node)
            | Self::Rename { handle: node, .. }
            | Self::Clone { handle: node, .. }
            | Self::Copy { handle: node, .. } => node.clone(),
            Self::SetPassword { user, .. } => NodeRef::item(Kind::User, user),
        }
    }
}

/// A password with its salt and its time, so that planning it again gives the same result.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct NewPassword {
    pub password: Password,
    pub salt: Salt,
    pub at: Timestamp,
}
