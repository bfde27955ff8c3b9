//! What someone can do in the CMS: edit, publish, upload and so on. An action needs privileges on
//! several nodes, and the `PathEvaluator` is asked about each of them. Read [`ActionsAt`] first.
//! This folder may import the rest of `access`.
//!
//! - `action` names the sixteen actions, and `abilities` puts a set of them into words.
//! - `nodes` finds the nodes that an action touches, and `ordinary` describes those that have to be
//!   supposed, such as a document in a folder or a new image.
//! - `workflows` reads which privileges the project's workflow nodes demand.
//! - `needs` says what each action needs on those nodes, and `at` asks that for a holder.
//! - `direct_write` says who can change content without a workflow.
//! - `question` adds the login, the Content menu and a target folder, and names what is missing.
//! - `wording` puts a question into words, and `reasons` its answer.
//! - `remedies` finds the changes that would allow an action, and `gains` what else they give.

mod abilities;
mod action;
mod at;
mod direct_write;
mod gains;
mod needs;
mod nodes;
mod ordinary;
mod question;
mod reasons;
mod remedies;
mod wording;
mod workflows;

pub use abilities::Abilities;
pub use action::{Action, ActionSet, Holds};
pub use at::{ActionsAt, SharedAbilities};
pub use direct_write::DirectWriters;
pub use gains::{FolderGain, Gains};
pub use question::{ActionAnswer, ActionQuestion, Reason};
pub use remedies::{Remedy, RemedyStep};
pub use workflows::{OwnWorkflow, workflow_demands};
