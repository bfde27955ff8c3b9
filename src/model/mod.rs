//! The security model of one configuration: its users, groups, userroles, roles and domains, and
//! what follows from them. Read [`Model`] first. This folder does no I/O, and may import `content`,
//! `hcm` and `yaml`.
//!
//! Two folders hold what a model is made of:
//!
//! - `items` has the node types, their names, and the tables of users, groups, userroles and roles.
//! - `domains` has the domains, and decides whether one of their rules matches a node.
//!
//! Three folders answer questions, as methods of `Model`:
//!
//! - `membership` finds someone's groups, userroles and authroles, and a role's privileges.
//! - `login` says whether a user can log in, and whether the CMS would accept a password.
//! - `teams` finds the groups, userroles and domains that are named for one team.
//!
//! What someone can do at a node is decided one layer up, in `access`.

mod domains;
mod features;
mod gates;
mod items;
mod login;
mod membership;
pub mod password;
mod security_model;
mod snapshot;
mod teams;

pub use domains::{
    ANY_CHILD, AskingSubject, AuthrolePosition, Binding, Domain, DomainRule, Facet, FacetKind,
    Permission, RulePathTree, RuleTarget, SPECIAL_FACETS, StatedFacts, TargetScope, TreeKnowledge,
    VARIANT_PROPERTIES, Verdict, without_sibling_index,
};
pub use features::{Feature, SystemPanel};
pub use items::{
    Item, ItemKind, NodeKind, Principal, PropertyShape, Subject, Table, names, privilege, prop,
    userrole,
};
pub use login::{
    App, IN_PROCESS_PASSKEY, LastLogin, LoginBarrier, LoginLog, PasswordValidators, Provider,
    ProviderKind,
};
pub use membership::ChainLink;
pub use security_model::Model;
pub use snapshot::Snapshot;
pub use teams::{NameMapping, Team, TeamWord};

#[cfg(test)]
mod tests;
