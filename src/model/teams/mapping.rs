//! What someone says about a name of a team that is not spelled like the team.

use std::str::FromStr;

use crate::hcm::Name;

/// The new name of a word or path, written `OLD=NEW`. Mapping a name to itself says that it is not
/// the team's own, and stays as it is.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct NameMapping {
    pub old: Name,
    pub new: Name,
}

impl NameMapping {
    pub fn keeps_the_name(&self) -> bool {
        self.old == self.new
    }
}

impl FromStr for NameMapping {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let (old, new) = text.split_once('=').unwrap_or((text, ""));
        let old = old.trim().trim_end_matches('/');
        let new = new.trim().trim_end_matches('/');
        if !is_name_or_path(old) || !is_name_or_path(new) {
            return Err(format!(
                "write `{text}` as OLD=NEW with two names or two paths, as in toys=games"
            ));
        }
        if old.starts_with('/') != new.starts_with('/') {
            return Err(format!(
                "in `{text}`, both sides must start with a slash, or neither"
            ));
        }
        Ok(Self {
            old: old.into(),
            new: new.into(),
        })
    }
}

fn is_name_or_path(text: &str) -> bool {
    let mut segments = text.strip_prefix('/').unwrap_or(text).split('/');
    !text.contains(|character: char| character == '=' || character.is_control())
        && segments.all(|segment| segment.contains(char::is_alphanumeric))
}
