//! What one pass of an edit is to make of the model, by path.

use std::collections::{BTreeMap, BTreeSet};

use super::{Content, Op, Rewording};
use crate::hcm::{Category, Config, ModuleId, Name, NodePath, Operation, Property, Provenance};
use crate::model::prop;

#[derive(Debug, Clone)]
pub struct NewProperty {
    pub name: Name,
    pub content: Option<Content>,
    pub operation: Operation,
    pub category: Option<Category>,
    pub adds_new_values: bool,
}

impl NewProperty {
    pub fn plain(name: &str, content: Content) -> Self {
        let (operation, content) = (Operation::Replace, Some(content));
        Self {
            name: name.into(),
            content,
            operation,
            category: None,
            adds_new_values: false,
        }
    }

    /// Without a value: the server has the say.
    pub fn declared(name: &str) -> Self {
        Self {
            content: None,
            category: Some(Category::System),
            ..Self::plain(name, Content::text(""))
        }
    }

    pub fn copy_of(property: &Property) -> Self {
        let content = property.values().map(|values| Content {
            ty: values.ty,
            is_list: values.is_list,
            items: values
                .items
                .iter()
                .map(|value| value.text.clone())
                .collect(),
        });
        let Property {
            operation,
            category,
            adds_new_values,
            ..
        } = *property;
        Self {
            name: property.name.clone(),
            content,
            operation,
            category,
            adds_new_values,
        }
    }
}

/// A node that goes by another path, or gets a twin there.
#[derive(Debug, Clone)]
pub struct Transfer {
    pub from: NodePath,
    pub to: NodePath,
    pub keeps_original: bool,
    /// Properties of the top node that the twin goes without, or has another value for.
    pub exceptions: BTreeMap<Name, Option<Content>>,
    /// What the twin declares `system` whether or not the original does, as it stands where it has no value.
    pub declarations: Vec<NewProperty>,
    /// For the twin of another team.
    pub rewording: Option<Rewording>,
}

/// A copy gets an identifier of its own, and the platform's descriptions are not the project's to keep.
pub fn is_never_copied(config: &Config, property: &Property) -> bool {
    let is_platforms = config.module(property.origin.module()).provenance == Provenance::Platform;
    property.name == "jcr:uuid" || (property.name == prop::DESCRIPTION && is_platforms)
}

#[derive(Debug, Clone)]
pub struct Creation {
    pub properties: Vec<NewProperty>,
    pub module: ModuleId,
}

#[derive(Debug, Default)]
pub struct Goal {
    pub amended: BTreeMap<NodePath, BTreeMap<Name, Op>>,
    pub created: BTreeMap<NodePath, Creation>,
    pub deleted: BTreeSet<NodePath>,
    pub transfer: Option<Transfer>,
}

impl Goal {
    /// Additions to one list add up, and so do removals. Otherwise the last one counts.
    pub fn amend(&mut self, path: NodePath, property: &str, op: Op) {
        let ops = self.amended.entry(path).or_default();
        match (ops.get_mut(property), op) {
            (Some(Op::Add(known)), Op::Add(more)) | (Some(Op::Remove(known)), Op::Remove(more)) => {
                known.extend(more)
            }
            (_, op) => _ = ops.insert(property.into(), op),
        }
    }

    pub fn amends(&self, path: &NodePath, property: &str) -> bool {
        self.amended
            .get(path)
            .is_some_and(|ops| ops.contains_key(property))
    }

    pub fn deletes(&self, path: &NodePath) -> bool {
        !self.deleted.is_empty()
            && (self.deleted.contains(path)
                || path.ancestors().any(|it| self.deleted.contains(&it)))
    }

    pub fn is_empty(&self) -> bool {
        self.amended.is_empty()
            && self.created.is_empty()
            && self.deleted.is_empty()
            && self.transfer.is_none()
    }
}
