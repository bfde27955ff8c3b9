//! The JSON that xmadmin prints. These types are the public contract: a release may add a key, but
//! never renames or removes one.
//!
//! | Command | Prints |
//! |---|---|
//! | `KIND list` | a list of [`ItemJson`] |
//! | any edit | [`PreviewJson`] |
//! | `diff` | [`DiffJson`] |
//! | `history` | a list of [`HistoryEntryJson`] |
//! | `check` | a list of [`FindingJson`], or a [`SarifLog`] |
//! | `export` | [`ExportJson`] |
//! | `userrole graph` | [`MermaidJson`] |
//! | every other question | a variant of [`AnswerJson`] |
//!
//! Keys come in the order of the fields. `None` is printed as `null` unless the field says that it
//! is left out. A `kind` is `user`, `group`, `userrole`, `role` or `domain`. A `source` is
//! `path:line` or `platform`, and null if it is unknown or hidden from the viewer. A list of the
//! items of a locked screen is empty.
//!
//! The types hold data only, and this folder imports nothing from the rest of the crate.

mod access;
mod actions;
mod answer;
mod changes;
mod history;
mod items;
mod lists;
mod pending;
mod project;
mod pull;
mod questions;
mod review;
mod sarif;
mod teams;
mod values;

pub use access::{
    AccessJson, AccessOfEveryoneJson, ContentNodeJson, FacetSourceJson, FolderActionsJson,
    GrantJson, HolderAccessJson, PrincipalJson, ReachJson,
};
pub use actions::{AllActionsJson, CanJson, RemedyJson, UsersAndGroupsJson, WhoCanJson};
pub use answer::AnswerJson;
pub use changes::{
    AbilitiesJson, AbilityChangeJson, AccessChangeJson, ChangedActionsJson, ChangedNodeJson,
    ChangedPropertyJson, ComparedServerJson, ConditionHolderJson, ConditionJson, DeployWarningJson,
    DiffJson, DomainChangeJson, DriftEntryJson, DriftJson, EffectsJson, FileDiffJson,
    FolderChangeJson, MigrationJson, PreviewJson, PropertyValueJson, ServerDiffJson,
};
pub use history::{CommitJson, HistoryEntryJson, LinkAddedJson};
pub use items::{
    AuthroleJson, DomainRuleJson, ExportJson, FacetRuleJson, ItemDetailJson, ItemJson, LoginJson,
    MermaidJson, PermissionJson, ProfileJson, RelationsJson,
};
pub use lists::{ListedItemJson, ListedUserJson};
pub use pending::{PendingChangeJson, PendingItemJson, PendingJson, PendingSettingJson};
pub use project::{
    FindingJson, InfoJson, ModuleJson, PinJson, ProviderJson, ServerExportJson, ServerJson,
};
pub use pull::PullJson;
pub use questions::{
    ChainLinkJson, CompareJson, SetComparisonJson, WhoJson, WhyJson, WouldGiveJson,
};
pub use review::ReviewRowJson;
pub use sarif::{
    SarifArtifact, SarifConfiguration, SarifDriver, SarifLocation, SarifLog, SarifPhysicalLocation,
    SarifRegion, SarifResult, SarifRule, SarifRun, SarifText, SarifTool,
};
pub use teams::{TeamAuthroleJson, TeamExclusionJson, TeamJson, TeamRuleJson};
pub use values::{OrderedMap, strings};
