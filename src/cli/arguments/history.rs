//! The arguments of `history`.

use clap::Args;
use clap::builder::{PossibleValuesParser, TypedValueParser};

use crate::model::Kind;

#[derive(Debug, Args)]
pub struct HistoryArguments {
    /// What NAME is [default: every change of access]
    #[arg(value_parser = kinds(), requires = "name")]
    pub kind: Option<Kind>,
    /// Whose history to show; it may be of something that is gone
    pub name: Option<String>,
    /// Only after this revision, or from this date on, such as 2025-01-31
    #[arg(long, value_name = "REV|DATE")]
    pub since: Option<String>,
    /// At most so many commits
    #[arg(long, short = 'n', value_name = "COUNT")]
    pub limit: Option<usize>,
    /// Also who joined or left the group, or gained or lost the userrole or role
    #[arg(long, requires = "name")]
    pub holders: bool,
}

fn kinds() -> impl TypedValueParser<Value = Kind> {
    let named = |name: String| {
        Kind::ALL
            .into_iter()
            .find(|kind| kind.name() == name)
            .ok_or("no such kind")
    };
    PossibleValuesParser::new(Kind::ALL.map(Kind::name)).try_map(named)
}
