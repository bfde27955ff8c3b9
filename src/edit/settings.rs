//! Adds an expectation to the text of the settings file.

use super::{PlanError, Result};
use crate::check::Expectation;
use crate::yaml::{self, Patch, YamlFragment, YamlStyle};

pub const SETTINGS_FILE: &str = ".xmadmin.yaml";
pub const EXPECT_KEY: &str = "expect";

/// The text of the settings with one more expectation. All else stays as it is.
pub fn with_expectation(settings: &str, expectation: &Expectation) -> Result<String> {
    let to_plan_error = |error: yaml::TextError| PlanError::new(format!("{SETTINGS_FILE}:{error}"));
    let style = YamlStyle::for_appending_to(settings);
    let items = vec![expectation.to_yaml()];
    let root = yaml::parse(settings).map_err(to_plan_error)?;
    let existing = root.as_ref().and_then(|root| root.get(EXPECT_KEY));

    // A new list is appended as text, so that it has one item to a line whatever the others look like.
    if existing.is_none()
        && root
            .as_ref()
            .is_none_or(|root| can_append_a_key(settings, root))
    {
        let mut text = settings.to_owned();
        if !text.is_empty() && !text.ends_with('\n') {
            text.push('\n');
        }
        text.push_str(
            &YamlFragment::entry(EXPECT_KEY, YamlFragment::List(items)).to_document(&style),
        );
        return Ok(text);
    }

    let path = vec![EXPECT_KEY.to_owned()];
    let patch = if existing.is_some_and(|list| list.items().is_some()) {
        Patch::Append { path, items }
    } else {
        Patch::Set {
            path,
            value: YamlFragment::List(items),
            ahead_of: &[],
        }
    };
    yaml::apply_patches(settings, None, vec![patch], &|| style).map_err(to_plan_error)
}

/// Whether a key at the start of a new last line would belong to the document.
fn can_append_a_key(text: &str, root: &yaml::YamlNode<'_>) -> bool {
    let Some([first, ..]) = root.entries() else {
        return false;
    };
    let is_unindented_block = first.key.at.column == 1 && first.key.at == root.at;
    is_unindented_block && !text.lines().any(|line| line.starts_with("..."))
}
