//! Plans an edit: from what someone asks for to the new text of files. Nothing here does I/O.
//!
//! Read [`Request`] first, and then [`Plan::new`], which takes it through these steps:
//!
//! 1. `jobs` expands an edit of a team or a folder into plain intents, and `people` one of users.
//!    `adoption` finds what only the server has.
//! 2. `resolve` checks the intents against the model, and turns them into a `ChangeSet`: what is
//!    to change, by path. `placement` decides which module takes each change.
//! 3. `write` turns the change set into patches of YAML files, and applies them in memory.
//! 4. `plan` merges the patched files again, and verifies that they mean what was asked.
//! 5. `migration` adds the steps that a running server needs beside the YAML.
//!
//! This folder may import `check`, `diff`, `server` and the layers below them. Whether the viewer
//! may make the edit is for `session` to decide.

mod adoption;
mod change_set;
mod context;
mod error;
mod grants;
mod jobs;
mod migration;
mod people;
mod placement;
mod plan;
mod request;
mod resolve;
mod settings;
mod write;

pub use adoption::{Adoption, ExpectedServer, LeftOut, ServerOnlyItem};
pub use context::PlanContext;
pub use error::PlanError;
pub(crate) use error::{Result, cannot_plan};
pub use grants::{Grant, GrantIndex};
pub use migration::{MigrationContext, RequestForYaml, why_password_cannot_be_set};
pub use people::{People, describe_new_users, warnings_of_remaining_access};
pub(crate) use placement::Placement;
pub use plan::{FileContents, FileEdit, Plan, UnboundName};
pub use request::{
    FacetSpec, Intent, Job, JobPreview, MigrationChoice, NewAccess, NewPassword, NewUser, NewValue,
    NewValues, NodeRef, PeopleJob, PropertyEdit, Reason, Request, WordReplacement, review_sheet,
    user_list,
};
pub(crate) use resolve::{find_item, look_up};
pub use settings::{EXPECT_KEY, SETTINGS_FILE, with_expectation};
