//! Domains. Their rules say which nodes they cover, and their authroles say who has which role
//! there. Read [`Domain`] first, then `Rule::matches`, which tries a rule on a [`RuleTarget`] and gives
//! a [`Verdict`]. Nothing here knows of a `Model`; it may import `items`, `content` and `hcm`.

mod collection;
mod domain;
mod facet;
mod facet_matching;
mod rule;
mod rule_paths;
mod target;
mod verdict;

pub use collection::{AuthrolePosition, Domains};
pub use domain::{Binding, Domain, Permission};
pub use facet::{ASKERS_ROLE, Facet, FacetKind, SPECIAL_FACETS};
pub use facet_matching::AskingSubject;
pub use rule::DomainRule;
pub use rule_paths::RulePathTree;
pub use target::{
    ANY_CHILD, RuleTarget, StatedFacts, TargetScope, TreeKnowledge, VARIANT_PROPERTIES,
    without_sibling_index,
};
pub use verdict::Verdict;
