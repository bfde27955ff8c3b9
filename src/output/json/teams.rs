//! The JSON of `team list` and `team show`.

use serde::Serialize;

/// A team, with what it owns.
#[derive(Serialize)]
pub struct TeamJson {
    pub name: String,
    pub groups: Vec<String>,
    pub userroles: Vec<String>,
    pub domains: Vec<String>,
    pub folders: Vec<String>,
    /// Its rules in the domains of others.
    pub rules: Vec<TeamRuleJson>,
    /// The facet rules by which the domains of others leave its folders out.
    pub exclusions: Vec<TeamExclusionJson>,
    /// The authroles of other domains that name one of its groups or userroles.
    pub named_in: Vec<TeamAuthroleJson>,
}

#[derive(Serialize)]
pub struct TeamRuleJson {
    pub domain: String,
    pub rule: String,
    pub condition: String,
}

#[derive(Serialize)]
pub struct TeamExclusionJson {
    pub domain: String,
    pub rule: String,
    pub facet: String,
    pub condition: String,
}

#[derive(Serialize)]
pub struct TeamAuthroleJson {
    pub domain: String,
    pub authrole: String,
    pub role: String,
    /// The team's groups and userroles that the authrole names.
    pub names: Vec<String>,
}
