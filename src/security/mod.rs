//! Users, groups, userroles, roles and domains, and what follows from them. No I/O.

mod access;
mod audience;
mod binding;
mod domain;
mod facet;
mod features;
mod fit;
mod graph;
mod ground;
mod holding;
mod item;
mod java_pattern;
mod level;
mod login;
mod model;
pub mod names;
pub mod password;
mod places;
pub mod privilege;
mod rule;
mod schema;
mod standing;
mod survey;
mod target;
mod team;
mod trail;
mod validators;
mod verdict;
mod word;

pub use access::{Access, Grant, Reach};
pub use audience::{Alike, Audience, Tier};
pub use domain::{Binding, Domain, Permission};
pub use facet::{Facet, FacetKind, SPECIAL_FACETS};
pub use features::{Feature, SystemPanel};
pub use ground::Ground;
pub use holding::{Principal, Step, Subject};
pub use item::{Item, Table};
pub use level::{Level, Rating};
pub use login::{App, Barrier};
pub use model::Model;
pub use rule::Rule;
pub use schema::{Kind, NodeKind, Shape, prop, userrole};
pub use standing::{Holders, Rights};
pub use survey::{Survey, Turn};
pub use target::{Extent, Facts, Known, Target};
pub use team::Team;
pub use trail::Trail;
pub use validators::{Judgement, Validators};
pub use verdict::Verdict;
pub use word::Word;

#[cfg(test)]
mod tests;
