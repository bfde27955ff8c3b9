//! Users, groups, userroles, roles and domains, and what follows from them. No I/O.

mod access;
mod domain;
mod facet;
mod features;
mod graph;
mod holding;
mod item;
mod java_pattern;
mod login;
mod model;
pub mod names;
pub mod password;
pub mod privilege;
mod schema;
mod team;
mod validators;
mod word;

pub use access::{Grant, Reach};
pub use domain::{Binding, Domain, Permission, Rule};
pub use facet::{Extent, Facet, FacetKind, Facts, SPECIAL_FACETS, Target, Verdict};
pub use features::{Feature, SystemPanel};
pub use holding::{Principal, Step, Subject};
pub use item::{Item, Table};
pub use login::{App, Barrier};
pub use model::Model;
pub use schema::{Kind, NodeKind, Shape, prop, userrole};
pub use team::Team;
pub use validators::{Judgement, Validators};
pub use word::Word;

#[cfg(test)]
mod tests;
