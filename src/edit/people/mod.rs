//! Expands the jobs about people into intents: joiners, movers and leavers, imports and reviews.
//!
//! Read [`People`] first. It finds a user and their grants, in the YAML and on the server. `AccessChanges` then collects
//! what is given and taken away for any number of users, and reports what xmadmin must leave to someone else. Each job
//! is a short file on top of those two. This folder may import `request`, `grants`, `resolve` and `migration`.

mod access_changes;
mod files;
mod joiner;
mod known_people;
mod leaver;
mod left_undone;
mod mover;
mod new_users;
mod preview_parts;

pub use files::warnings_of_remaining_access;
pub use known_people::People;
pub use new_users::describe_new_users;

use super::{Intent, JobPreview, PeopleJob, Result};

impl People<'_> {
    /// Works out the intents of a job, and writes the top of its preview.
    pub fn expand(&self, job: &PeopleJob, preview: &mut JobPreview) -> Result<Vec<Intent>> {
        match job {
            PeopleJob::Join { user, colleague } => joiner::intents(self, user, colleague, preview),
            PeopleJob::Move { user, to } => mover::intents(self, user, to, preview),
            PeopleJob::Offboard(users) => leaver::intents(self, users, preview),
            PeopleJob::Import(table) => files::import::intents(self, table, preview),
            PeopleJob::Review(table) => files::review::intents(self, table, preview),
        }
    }
}
