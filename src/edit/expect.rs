//! Adds an expectation to the settings.

use super::{PlanError, Result};
use crate::check::Expectation;
use crate::yaml::{self, Fragment, Patch, Style};

pub const SETTINGS: &str = ".xmadmin.yaml";
pub const EXPECT: &str = "expect";

/// The text of the settings with one more expectation. All else stays as it is.
pub fn with_expectation(settings: &str, expectation: &Expectation) -> Result<String> {
    let failure = |error: yaml::Error| PlanError(format!("{SETTINGS}:{error}"));
    let style = Style::continuing(settings);
    let (path, items) = (vec![EXPECT.to_owned()], vec![expectation.as_yaml()]);
    let patch = match yaml::parse(settings).map_err(failure)? {
        Some(root) if root.get(EXPECT).is_some_and(|list| list.items().is_some()) => {
            Patch::Append { path, items }
        }
        Some(root) if root.get(EXPECT).is_some() || !can_be_continued(settings, &root) => {
            Patch::Set {
                path,
                value: Fragment::List(items),
                ahead_of: &[],
            }
        }
        // One to a line, whatever the file's other lists look like.
        _ => {
            let gap = if settings.is_empty() || settings.ends_with('\n') {
                ""
            } else {
                "\n"
            };
            return Ok([
                settings,
                gap,
                &Fragment::entry(EXPECT, Fragment::List(items)).document(&style),
            ]
            .concat());
        }
    };
    yaml::apply(settings, None, vec![patch], &|| style).map_err(failure)
}

/// Whether a key at the start of a new last line belongs to the document.
fn can_be_continued(text: &str, root: &yaml::Node<'_>) -> bool {
    let first_key = root
        .entries()
        .and_then(<[_]>::first)
        .map(|entry| entry.key.at);
    first_key.is_some_and(|at| at.column == 1 && at == root.at)
        && !text.lines().any(|line| line.starts_with("..."))
}
