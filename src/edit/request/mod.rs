//! What someone asks for, in terms of names rather than files.
//!
//! A [`Request`] is a list of [`Intent`]s, or a [`Job`] that comes to such a list, with the options
//! of the edit. Both front ends build requests. These are plain data, and import nothing else of
//! `edit`.

mod facet_spec;
mod intent;
mod job;
mod node_ref;
mod people_job;
mod property;
mod reason;
pub mod review_sheet;
mod summary;
pub mod user_list;
mod word_replacement;

pub use facet_spec::FacetSpec;
pub use intent::{Intent, NewPassword};
pub(in crate::edit) use job::is_below_content_roots;
pub use job::{Job, JobPreview};
pub use node_ref::NodeRef;
pub use people_job::{NewAccess, NewUser, PeopleJob};
pub use property::{NewValue, NewValues, PropertyEdit};
pub use reason::Reason;
pub use word_replacement::WordReplacement;

/// Intents that are written together or not at all.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Request {
    pub intents: Vec<Intent>,
    /// What the intents are worked out from, each time that the request is planned.
    pub job: Option<Job>,
    /// Overrides the choice of module.
    pub module: Option<String>,
    /// Accepts names that the project does not define.
    pub allow_unknown: bool,
    /// Declares `config` each property whose change a deployment would otherwise ignore.
    pub declare_config: bool,
    pub migrate: MigrationChoice,
    /// Writes into a renamed group the members that only the server has.
    pub carry_members: bool,
    /// Passes the system flags that the project itself set.
    pub unlock: bool,
    /// Lists the escaped twin beside each name that an authrole would not bind without it.
    pub escaped_twins: bool,
    pub reason: Option<Reason>,
}

impl Request {
    pub fn new(intents: impl IntoIterator<Item = Intent>) -> Self {
        Self {
            intents: intents.into_iter().collect(),
            ..Self::default()
        }
    }

    pub fn people_job(&self) -> Option<&PeopleJob> {
        match &self.job {
            Some(Job::People(job)) => Some(job),
            _ => None,
        }
    }
}

/// Whether a change that a deployment would ignore gets a migration.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum MigrationChoice {
    #[default]
    AsConfigured,
    No,
    Yes,
    /// For all that the checkout has changed since the deployed revision.
    All,
}

impl MigrationChoice {
    pub fn is_wanted(self) -> bool {
        matches!(self, Self::Yes | Self::All)
    }
}
