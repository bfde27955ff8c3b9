//! Whether a user can log in to the CMS or the Console (`barrier`), who checks that (`provider`),
//! when they last did (`last_login`), and whether the CMS would accept a new password (`validators`).
//! Read `Model::login_barrier` first. This folder may import `model`, `domains`, `items` and
//! `password`.

mod barrier;
mod java_pattern;
mod last_login;
mod provider;
mod requirement;
mod validators;

pub use barrier::{App, IN_PROCESS_PASSKEY, LoginBarrier};
pub use last_login::{LastLogin, LoginLog};
pub use provider::{Provider, ProviderKind};
pub use validators::PasswordValidators;
