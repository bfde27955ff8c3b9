//! The single changes that a request is made of.

use jiff::Timestamp;

use super::{FacetSpec, NewValue, NewValues, NodeRef, PropertyEdit, WordReplacement};
use crate::check::{Finding, Fix};
use crate::hcm::Name;
use crate::model::password::{Password, Salt};
use crate::model::{ItemKind, prop};

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Intent {
    Create {
        node: NodeRef,
        values: NewValues,
    },
    /// Changes one property.
    Amend {
        node: NodeRef,
        property: Name,
        change: PropertyEdit,
    },
    SetPassword {
        user: Name,
        password: NewPassword,
    },
    /// Deletes a node, and takes its name out of everything that lists it.
    Delete(NodeRef),
    /// Renames a node, and every reference to it.
    Rename {
        node: NodeRef,
        name: Name,
    },
    /// Copies a node. The copy of a user or group is listed wherever the original is.
    Clone {
        node: NodeRef,
        name: Name,
    },
    /// Copies a node for another team. Nothing lists the copy yet.
    CopyForTeam {
        node: NodeRef,
        name: Name,
        rewording: WordReplacement,
    },
}

impl Intent {
    pub fn create(node: NodeRef, values: NewValues) -> Self {
        Self::Create { node, values }
    }

    pub fn rename(node: NodeRef, name: &str) -> Self {
        Self::Rename {
            node,
            name: name.into(),
        }
    }

    pub fn amend(node: NodeRef, property: &str, change: PropertyEdit) -> Self {
        Self::Amend {
            node,
            property: property.into(),
            change,
        }
    }

    pub fn set_system(node: NodeRef, is_system: bool) -> Self {
        let change = if is_system {
            PropertyEdit::Set(NewValue::flag(true))
        } else {
            PropertyEdit::Unset
        };
        Self::amend(node, prop::SYSTEM, change)
    }

    /// Creates a rule with its first facet.
    pub fn create_rule(domain: &str, name: Option<&str>, facet: &FacetSpec) -> [Self; 2] {
        let facet_name = facet.suggested_name();
        let rule = name.unwrap_or(&facet_name);
        [
            Self::create(NodeRef::rule(domain, rule), NewValues::new()),
            Self::create(NodeRef::facet(domain, rule, &facet_name), facet.values()),
        ]
    }

    /// Creates the rule and the authrole by which a domain gives these holders a role below a path.
    pub fn create_grant(domain: &str, path: &str, role: &str, holders: NewValues) -> Vec<Self> {
        let mut values = holders;
        values.push((prop::ROLE, NewValue::text(role)));
        let mut intents = Vec::from(Self::create_rule(domain, None, &FacetSpec::below(path)));
        intents.push(Self::create(NodeRef::authrole_named(domain, role), values));
        intents
    }

    /// Makes a user a member of each of these groups, or with `Remove` takes them out.
    pub fn memberships(
        user: &str,
        groups: &[impl AsRef<str>],
        add_or_remove: fn(Vec<Name>) -> PropertyEdit,
    ) -> Vec<Self> {
        let mut intents = Vec::new();
        for group in groups {
            let group = NodeRef::item(ItemKind::Group, group.as_ref());
            let change = add_or_remove(vec![user.into()]);
            intents.push(Self::amend(group, prop::MEMBERS, change));
        }
        intents
    }

    /// The obvious fix for a finding, if it has one.
    pub fn fix_for(finding: &Finding) -> Option<Self> {
        let (property, change) = match finding.fix.clone()? {
            Fix::Add { property, value } => (property, PropertyEdit::Add(vec![value])),
            Fix::AddBeside {
                property,
                original,
                twin,
            } => (
                property,
                PropertyEdit::AddBeside {
                    original,
                    added: twin,
                },
            ),
            Fix::DeclareSystem { property } => (property, PropertyEdit::DeclareSystem),
            Fix::Replace { property, old, new } => (property, PropertyEdit::Replace { old, new }),
            Fix::Remove { property, value } => (property, PropertyEdit::Remove(vec![value])),
            Fix::RemoveRepeats { property } => (property, PropertyEdit::RemoveRepeats),
            Fix::Set { property, value } => (property, PropertyEdit::set_text(&value)),
        };
        let node = NodeRef::Node(finding.node.clone()?);
        Some(Self::amend(node, property, change))
    }

    /// The node that the intent is about. For a clone that is the original.
    pub fn node(&self) -> NodeRef {
        match self {
            Self::Create { node, .. }
            | Self::Amend { node, .. }
            | Self::Delete(node)
            | Self::Rename { node, .. }
            | Self::Clone { node, .. }
            | Self::CopyForTeam { node, .. } => node.clone(),
            Self::SetPassword { user, .. } => NodeRef::item(ItemKind::User, user),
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
