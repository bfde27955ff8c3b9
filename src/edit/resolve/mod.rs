//! From intents to a change set: finds the nodes that names stand for, and checks what is asked.
//!
//! Start at [`Resolver::resolve`], which has one arm, and one file, for each kind of intent. This
//! folder reads the model and asks `placement` for modules. It knows nothing of files.

mod adopt;
mod amend;
mod clone;
mod create;
mod delete;
mod find;
mod imported;
mod password;
mod references;
mod rename;
mod values;

pub use create::check_name;
pub use find::{find_item, look_up};
pub use references::written_values;
pub use values::is_email;

use super::change_set::ChangeSet;
use super::{Intent, NodeRef, Placement, PlanContext, PlanError, Result};
use crate::model::{Item, Model};

/// Collects the changes of one pass, in which all intents see the same model.
pub struct Resolver<'s> {
    pub placement: Placement<'s>,
    pub context: &'s PlanContext<'s>,
    pub allow_unknown: bool,
    pub changes: ChangeSet,
    /// Intents that follow from these, and that need a pass of their own.
    pub deferred: Vec<Intent>,
    pub notes: Vec<String>,
}

impl<'s> Resolver<'s> {
    pub fn new(
        placement: Placement<'s>,
        context: &'s PlanContext<'s>,
        allow_unknown: bool,
    ) -> Self {
        Self {
            placement,
            context,
            allow_unknown,
            changes: ChangeSet::default(),
            deferred: Vec::new(),
            notes: Vec::new(),
        }
    }

    pub fn resolve(&mut self, intents: &[Intent]) -> Result<()> {
        for intent in intents {
            match intent {
                Intent::Create { node, values } => self.create(node, values)?,
                Intent::Amend {
                    node,
                    property,
                    change,
                } => self.amend(node, property, change)?,
                Intent::SetPassword { user, password } => self.set_password(user, password)?,
                Intent::Delete(node) => self.delete(node)?,
                Intent::Rename { node, name } => self.rename(node, name)?,
                Intent::Clone { node, name } => self.clone_with_references(node, name)?,
                Intent::CopyForTeam {
                    node,
                    name,
                    rewording,
                } => self.copy(node, name, Some(rewording))?,
            }
        }
        self.remove_references_to_deleted_items();
        self.changes.drop_amendments_of_deleted_nodes();
        self.refuse_edit_of_imported_node(intents)
    }

    /// The model with all modules.
    pub fn model(&self) -> &'s Model {
        &self.placement.snapshot.all
    }

    /// Also finds an item that ships and that a development module deletes.
    pub fn item(&self, node: &NodeRef) -> Result<&'s Item> {
        let production = self.placement.snapshot.production();
        match look_up(self.model(), node).or_else(|| look_up(production, node)) {
            Some(item) => Ok(item),
            None => find_item(self.model(), node).map_err(PlanError::new),
        }
    }
}
