//! The exchange of one team's name for another's, in names and in prose.

use crate::hcm::Name;
use crate::model::{Model, NameMapping, TeamWord};

/// Puts one team's word in the place of another's.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct WordReplacement {
    pub old: TeamWord,
    pub new: Name,
}

impl WordReplacement {
    pub fn for_team(model: &Model, old: &str, new: &str, mappings: &[NameMapping]) -> Self {
        Self {
            old: TeamWord::with_mappings(old, model.team_words(), mappings),
            new: new.into(),
        }
    }

    pub fn apply_to_name(&self, name: &str) -> String {
        self.old.replaced_in(name, &self.new)
    }

    pub fn apply_to_prose(&self, text: &str) -> String {
        self.old.replaced_in_prose(text, &self.new)
    }
}
