//! Supplies the read-only modules that a project is merged over.
//!
//! They come from four places: the platform that is built in, the wars, jars and folders that `--with` names, the
//! baseline of a pulled server, and the pin, which keeps what such wars or a baseline say in one committed file. Read
//! [`Dependencies`] first. This folder builds on `discover/`, `maven/`, `files/` and the stored snapshots.

mod archive;
mod combined;
mod excerpt;
mod libraries;
mod pin;
mod platform;
mod pulled_server;

pub use archive::is_archive;
pub use combined::{Dependencies, DependencyInputs};
pub use libraries::{Libraries, is_from_war};
pub use pin::{
    BuiltWars, PIN_FILE, Pin, may_stand_in_for, source_without_secrets, staleness_warnings,
    withhold_secrets,
};
pub use platform::{
    BUILT_IN_BRXM_VERSION, REPOSITORY_CONFIG, built_in_modules, defines_site_domain,
    platform_jar_among,
};
pub use pulled_server::PulledServer;
