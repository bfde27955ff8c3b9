//! Finds what is wrong with a project, or worth knowing about it.
//!
//! Read [`Finding`] first, and then [`check`], which runs each family of rules in `rules/` in turn.
//! To add a rule, list it in `rule.rs` and report it from the file of its family. `server` has the
//! rules about migrations and exports, and `expect/` tests the expectations in a project's settings.
//!
//! This folder does no I/O. It may import `diff` and all that `diff` may import.

mod checker;
mod expect;
mod finding;
mod generated;
mod policy;
mod rule;
mod rules;
mod run;
mod server;
mod site_roles;

pub use expect::{
    Expectation, ExpectationChecker, StatedExpectation, TestedRight, WrittenExpectation,
};
pub use finding::{Finding, Fix};
pub use generated::{MissingGeneratedSource, TemplateValues};
pub use policy::{CheckPolicy, KnownNames, SilencedNames};
pub use rule::{Rule, Severity};
pub use run::{check, new_errors};
pub use server::{ServerCheckInput, dropped_on_server};
pub use site_roles::{RequiredRole, RoleMapping, SiteRoles};
