//! The migration that an edit needs in order to take effect on a server.

mod migrate;
mod server_only;
mod steps;

pub use migrate::Rollout;
pub use server_only::YamlPart;
