//! Applies patches to a text, in rounds.
//!
//! The patches that touch different bytes share one round, and so one parse. The others wait for the next.

use super::patch::Patch;
use super::patch_pass::PatchPass;
use super::style::YamlStyle;
use crate::yaml::{Position, TextError, YamlNode, lines, parse, refuse_unicode_breaks};

/// `tree` is the tree of the text, if the caller has it. `fallback` gives the way to write lists if the text has none.
pub fn apply_patches(
    text: &str,
    tree: Option<&YamlNode<'_>>,
    patches: Vec<Patch>,
    fallback: &dyn Fn() -> YamlStyle,
) -> Result<String, TextError> {
    refuse_unicode_breaks(text)?;
    if text.ends_with(['\n', '\r']) {
        return apply_in_rounds(text, tree, patches, fallback);
    }
    // Splices count on every line having a break, but a file that had none at its end keeps it that way.
    let terminated = [text, lines::newline(text, 0)].concat();
    let patched = apply_in_rounds(&terminated, None, patches, fallback)?;
    let unterminated = patched
        .strip_suffix("\r\n")
        .or_else(|| patched.strip_suffix(['\n', '\r']));
    Ok(unterminated.unwrap_or(&patched).to_owned())
}

fn apply_in_rounds(
    text: &str,
    tree: Option<&YamlNode<'_>>,
    mut patches: Vec<Patch>,
    fallback: &dyn Fn() -> YamlStyle,
) -> Result<String, TextError> {
    if patches.is_empty() {
        return Ok(text.to_owned());
    }
    let root = match tree {
        Some(root) => root,
        None => &parse_nonempty(text)?,
    };
    let style = YamlStyle::of_document(text, root, fallback);
    let mut patched = apply_round(text, root, style, &mut patches)?;
    while !patches.is_empty() {
        patched = apply_round(&patched, &parse_nonempty(&patched)?, style, &mut patches)?;
    }
    Ok(patched)
}

fn parse_nonempty(text: &str) -> Result<YamlNode<'_>, TextError> {
    parse(text)?.ok_or_else(|| TextError::new(Position::START, "the file is empty"))
}

/// Does what it can of the earliest phase, and leaves the patches that must wait.
fn apply_round(
    text: &str,
    root: &YamlNode<'_>,
    style: YamlStyle,
    patches: &mut Vec<Patch>,
) -> Result<String, TextError> {
    let phase = patches.iter().map(Patch::phase).min();
    let mut round = PatchPass::new(text, root, style);
    for patch in std::mem::take(patches) {
        let is_done = Some(patch.phase()) == phase && round.take(&patch)?;
        if !is_done {
            patches.push(patch);
        }
    }
    round.finish()
}
