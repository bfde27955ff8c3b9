//! What a server holds, and what it holds after a release. No I/O.

mod apply;
mod attribute;
mod describe;
mod export;
mod failure;
mod migration;
mod server;
mod step;

pub use apply::{Bootstrap, Overwrite, is_server_owned, survives_full};
pub use describe::describe;
pub use export::{Export, Exported, MAX_XML_BYTES, place};
pub use migration::{QUEUE, Unjudged, Updater};
pub use server::{Deployment, Release, Server};
pub use step::Step;
