//! What a change means to people: what they can do in the CMS that they could not, and the reverse.
//!
//! Read [`AbilityChange`] first. `abilities.rs` works it out by asking the evaluator of actions about
//! both models, for the holders and folders that `candidates.rs` picks. `levels.rs` does the same for
//! levels. `direction.rs` says only who gains and who loses anything at all, and `exclusions.rs` who can
//! undo a new exclusion. No content is read here. This folder builds on `ModelDiff`.

mod abilities;
mod ability_change;
mod candidates;
mod direction;
mod exclusions;
mod levels;

pub use abilities::{AccessSource, abilities_given_by};
pub use ability_change::{AbilityChange, AbilityChanges, AbilityList, FolderActions};
pub use direction::Direction;
pub use exclusions::RenamableExclusion;
