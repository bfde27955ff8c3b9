//! From intents to a change set: finds the nodes that names stand for, and checks what is asked.
//!
//! Start at [`Resolver::resolve`], which has one arm, and one file, for each kind of intent. This
//! folder reads the model and asks `placement` for modules. It knows nothing of files.

mod amend;
mod clone;
mod create;
mod delete;
mod find;
mod password;
mod references;
mod rename;
mod values;

pub use find::find;
pub use references::written_values;

use super::change_set::ChangeSet;
use super::{Context, Intent, NodeRef, Placement, PlanError, Result};
use crate::model::{Item, Model};

/// Collects the changes of one pass, in which all intents see the same model.
pub struct Resolver<'s> {
    pub placement: Placement<'s>,
    pub context: &'s Context<'s>,
    pub allow_unknown: bool,
    // RENAME: changes
    pub goal: ChangeSet,
    /// Intents that follow from these, and that need a pass of their own.
    // RENAME: deferred
    pub later: Vec<Intent>,
    pub notes: Vec<String>,
}

impl<'s> Resolver<'s> {
    pub fn new(placement: Placement<'s>, context: &'s Context<'s>, allow_unknown: bool) -> Self {
        Self {
            placement,
            context,
            allow_unknown,
            goal: ChangeSet::default(),
            later: Vec::new(),
            notes: Vec::new(),
        }
    }

    pub fn resolve(&mut self, intents: &[Intent]) -> Result<()> {
        for intent in intents {
            match intent {
                Intent::Create {
                    handle: node,
                    values,
                } => self.create(node, values)?,
                Intent::Amend {
                    handle: node,
                    property,
                    op: change,
                } => self.amend(node, property, change)?,
                Intent::SetPassword { user, password } => self.set_password(user, password)?,
                Intent::Delete(node) => self.delete(node)?,
                Intent::Rename { handle: node, name } => self.rename(node, name)?,
                Intent::Clone { handle: node, name } => self.clone_with_references(node, name)?,
                Intent::Copy {
                    handle: node,
                    name,
                    rewording,
                } => self.copy(node, name, Some(rewording))?,
            }
        }
        self.remove_references_to_deleted_items();
        self.goal.drop_amendments_of_deleted_nodes();
        Ok(())
    }

    /// The model with all modules.
    pub fn model(&self) -> &'s Model {
        &self.placement.snapshot.all
    }

    /// Also finds an item that ships and that a development module deletes.
    pub fn item(&self, node: &NodeRef) -> Result<&'s Item> {
        let production = self.placement.snapshot.production();
        find(self.model(), node).or_else(|error| find(production, node).or(Err(PlanError(error))))
    }
}
