//! The setting that decides how much of the YAML a server applies when it starts.

use serde::{Deserialize, Deserializer, de};

/// The server's `repo.bootstrap`.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, clap::ValueEnum)]
pub enum Bootstrap {
    /// Apply what differs from the last release
    #[default]
    True,
    /// Apply everything, and remove what the configuration does not declare
    Full,
}

impl Bootstrap {
    pub fn name(self) -> &'static str {
        match self {
            Self::True => "true",
            Self::Full => "full",
        }
    }
}

/// This asks for a string, since YAML would otherwise read a plain `true` as a boolean.
impl<'de> Deserialize<'de> for Bootstrap {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let word = String::deserialize(deserializer)?;
        clap::ValueEnum::from_str(&word, true)
            .map_err(|_| de::Error::custom("expected true or full"))
    }
}
