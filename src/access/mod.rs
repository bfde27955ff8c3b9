//! The one evaluator of access: which privileges a user or a group has at a node. Screens,
//! previews, guards and checks all ask it, and it is tested against the answers of a running
//! repository. Read [`PathEvaluator`] first. This folder does no I/O, and may import `model`,
//! `content` and `hcm`.
//!
//! A checkout knows few of a repository's nodes, so each step gives a `Verdict`: yes, no or maybe.
//! An answer is computed in five steps.
//!
//! 1. **Who asks.** A [`Holder`] is a user or group with the authroles that bind it (`holder`).
//! 2. **What is known.** An [`AccessContext`] has the model, the known tree and what was stated
//!    about the node (`context`). It describes each node from the root down to the path
//!    (`path_node`).
//! 3. **Which domains match.** At each of those nodes the rules of the domains are tried
//!    (`domain_matcher`). A domain may match the node itself, make it readable because a rule names
//!    a path below it, or match the document that the node is a part of.
//! 4. **What that gives.** The [`PathEvaluator`] joins the matching domains with the holder's
//!    authroles, and applies brXM's rule that reading needs every ancestor to be readable
//!    (`evaluator`).
//! 5. **The answer.** The result is an `EffectiveAccess`. It gives the [`EffectivePrivileges`], in which writing
//!    needs reading (`effective`), and sums them up as a [`Level`] (`level`).
//!
//! The other files build on that. `explanation` traces an answer to its rules and authroles,
//! `everyone` asks for all users and groups at one node, `tree_access` asks at all nodes of the
//! known tree, and `system_user` asks the one question of access that decides a login. `actions/`
//! says what the privileges let someone do in the CMS, such as publish or upload. `action_level` sums
//! those actions up, and `folder_survey` works them out across the tree. `common_rights` knows which
//! permissions every user has, and `mistyped_path` which path someone meant.

mod action_level;
mod actions;
mod common_rights;
mod context;
mod domain_matcher;
mod effective;
mod evaluator;
mod everyone;
mod explanation;
mod folder_survey;
mod holder;
mod level;
mod mistyped_path;
mod path_node;
mod system_user;
mod tree_access;

pub use action_level::{ActionLevel, ActionLevelRange, FolderAccess};
pub use actions::{
    Abilities, Action, ActionAnswer, ActionQuestion, ActionSet, ActionsAt, DirectWriters,
    FolderGain, Gains, Holds, OwnWorkflow, Reason, Remedy, RemedyStep, SharedAbilities,
    workflow_demands,
};
pub use context::AccessContext;
pub use effective::{EffectiveAccess, EffectivePrivileges};
pub use evaluator::PathEvaluator;
pub use everyone::{AllHolders, HoldersAtLevel, SharedAccess};
pub use explanation::{ExplainedAccess, Grant, MatchKind};
pub use folder_survey::{FolderSurvey, SurveyedFolder};
pub use holder::{Holder, HolderFactory};
pub use level::{Level, LevelRange};
pub use tree_access::{AccessBoundary, TreeAccess};
