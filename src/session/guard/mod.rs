//! The guards, which keep a viewer from rising above their own rights.
//!
//! They judge the effect of an edit and never its verb, so a new kind of edit cannot forget one.
//! Read [`Guards`] first, and then `effects.rs`, which calls each of the others in turn.
//! `docs/editing.md` states what they promise. They may import the gate and the viewer, and no
//! other part of the session.

mod accounts;
mod administrative_gains;
mod affected;
mod configuration_writes;
mod early;
mod effects;
mod given_writes;
mod guards;
mod last_administrator;
mod sample_nodes;
mod server_lists;
mod system_items;

pub use administrative_gains::administrative_gains;
pub use effects::ServerStates;
pub use guards::{Guards, require_userrole};
