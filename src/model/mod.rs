//! Users, groups, userroles, roles and domains, and what follows from them. No I/O.

#[path = "membership/authroles.rs"]
mod binding;
#[path = "domains/domain.rs"]
mod domain;
#[path = "domains/facet.rs"]
mod facet;
mod features;
mod gates;
#[path = "items/graph.rs"]
mod graph;
#[path = "membership/userroles.rs"]
mod holding;
#[path = "items/membership_index.rs"]
mod index;
#[path = "items/item.rs"]
mod item;
#[path = "login/java_pattern.rs"]
mod java_pattern;
mod lists;
#[path = "login/barrier.rs"]
mod login;
mod model;
#[path = "items/names.rs"]
pub mod names;
pub mod password;
#[path = "items/privilege.rs"]
pub mod privilege;
#[path = "domains/rule.rs"]
mod rule;
#[path = "domains/rule_paths.rs"]
mod rule_paths;
#[path = "items/kind.rs"]
mod schema;
mod snapshot;
#[path = "items/subject.rs"]
mod subject;
#[path = "items/table.rs"]
mod table;
#[path = "domains/target.rs"]
mod target;
#[path = "teams/team.rs"]
mod team;
#[path = "login/validators.rs"]
mod validators;
#[path = "domains/verdict.rs"]
mod verdict;
#[path = "teams/word.rs"]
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
