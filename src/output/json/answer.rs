//! What each question prints.

use serde::Serialize;

use super::access::{AccessJson, AccessOfEveryoneJson, ReachJson};
use super::actions::{AllActionsJson, CanJson, WhoCanJson};
use super::changes::DriftJson;
use super::items::ItemDetailJson;
use super::pending::PendingJson;
use super::project::{InfoJson, PinJson};
use super::pull::PullJson;
use super::questions::{CompareJson, WhoJson, WhyJson};
use super::teams::TeamJson;
use super::values::OrderedMap;

/// The JSON of an `Answer`. Only the content of a variant is printed, never its name.
#[derive(Serialize)]
#[serde(untagged)]
pub enum AnswerJson {
    /// `KIND show`.
    Show(ItemDetailJson),
    Why(WhyJson),
    Who(WhoJson),
    /// `features`: for each login and each entry of the CMS menu, whether it is open.
    Features(OrderedMap<bool>),
    /// `user compare` and `group compare`.
    Compare(CompareJson),
    /// `access` with `--user` or `--group`.
    Access(AccessJson),
    /// `access` without either.
    AccessOfEveryone(AccessOfEveryoneJson),
    Reach(Vec<ReachJson>),
    /// `can` with an action.
    Can(CanJson),
    /// `can` without one.
    AllActions(AllActionsJson),
    WhoCan(WhoCanJson),
    /// `team list`.
    Teams(Vec<TeamJson>),
    /// `team show`.
    Team(TeamJson),
    /// `diff --against`.
    Drift(DriftJson),
    Pending(PendingJson),
    Info(InfoJson),
    Pin(PinJson),
    Pull(PullJson),
}
