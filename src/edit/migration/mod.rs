//! The migration that an edit needs in order to take effect on a server.
//!
//! A deployment ignores some changes to the YAML, such as a removal from a system list, and it cannot touch what only
//! the server has. A migration does both. Start with [`Plan::add_migration`](super::Plan::add_migration) in `rollout`, which
//! predicts the deployment, gathers the steps from the other files here, and adds the new file to the plan. This folder
//! may import the rest of `edit`, and what `edit` imports.

mod lost_steps;
mod needed_steps;
mod new_file;
mod other_ways;
mod reused_names;
mod rollout;
mod server_only;
mod withdraw;

pub(in crate::edit) use other_ways::ways_to_give_userroles;
pub use other_ways::why_password_cannot_be_set;
pub use rollout::MigrationContext;
pub use server_only::RequestForYaml;
pub(in crate::edit) use server_only::can_declare_group;
