//! Users, groups, userroles, roles and domains, and what follows from them. No I/O.

mod binding;
mod domain;
mod facet;
mod features;
mod gates;
mod graph;
mod holding;
mod index;
mod item;
mod java_pattern;
mod lists;
mod login;
mod model;
pub mod names;
pub mod password;
pub mod privilege;
mod rule;
mod rule_paths;
mod schema;
mod snapshot;
mod subject;
mod table;
mod target;
mod team;
mod validators;
mod verdict;
mod word;

pub use domain::{Binding, Domain, Permission};
pub use facet::{Asker, Facet, FacetKind, SPECIAL_FACETS};
pub use features::{Feature, SystemPanel};
pub use holding::Step;
pub use item::Item;
pub use login::{App, Barrier};
pub use model::Model;
pub use rule::Rule;
pub use rule_paths::RulePathTree;
pub use schema::{Kind, NodeKind, Shape, prop, userrole};
pub use snapshot::Snapshot;
pub use subject::{Principal, Subject};
pub use table::{Roster, Table};
pub use target::{ANY_CHILD, Extent, Facts, Known, Target, without_sibling_index};
pub use team::Team;
pub use validators::{Judgement, Validators};
pub use verdict::Verdict;
pub use word::Word;

#[cfg(test)]
mod tests;
