//! The strings, names and paths that brXM accepts in its YAML.

use crate::yaml::{ScalarType, TextError, YamlNode};

/// `what` is the subject of the error's sentence.
pub fn read_string<'n>(node: &'n YamlNode<'_>, what: &str) -> Result<&'n str, TextError> {
    let message = match node.scalar() {
        Some((text, ScalarType::Text)) => return Ok(text),
        Some(("", _)) => format!("{what} is missing"),
        Some(_) => format!("{what} must be a string; put it in quotes"),
        None => format!("{what} must be a string, not a list or a mapping"),
    };
    Err(TextError::new(node.at, message))
}

pub fn read_absolute_path<'n>(node: &'n YamlNode<'_>, what: &str) -> Result<&'n str, TextError> {
    let path = read_path(node, what)?;
    if !path.starts_with('/') {
        let message = format!("{what} must start with a slash");
        return Err(TextError::new(node.at, message));
    }
    Ok(path)
}

pub(super) fn read_path<'n>(node: &'n YamlNode<'_>, what: &str) -> Result<&'n str, TextError> {
    let path = read_string(node, what)?;
    let mistake = if path.contains("//") {
        "has a doubled slash"
    } else if path.ends_with('/') && path != "/" {
        "ends with a slash"
    } else if !path.split('/').all(has_valid_index) {
        "has brackets that are not an index such as [2]"
    } else {
        return Ok(path);
    };
    Err(TextError::new(node.at, format!("{what} {mistake}")))
}

/// Brackets may only end a name, around the number of a same-name sibling.
pub(super) fn has_valid_index(name: &str) -> bool {
    let Some(bracket) = name.find(['[', ']']) else {
        return true;
    };
    let Some(index) = name[bracket..].strip_prefix('[') else {
        return false;
    };
    let digits = index.strip_suffix(']').unwrap_or_default();
    bracket > 0 && matches!(digits.as_bytes(), [b'1'..=b'9', ..]) && digits.parse::<i32>().is_ok()
}
