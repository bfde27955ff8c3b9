//! Writes YAML: new text in the style of its neighbours, and changes to a text that leave all other bytes alone.
//!
//! Read [`Patch`] and [`apply`] first. A patch names an entry by its keys. A `patch_pass` finds that entry in the tree, and
//! asks `mapping` or `list` for the splices of bytes that change it. This folder may import all of `yaml`.

mod apply;
mod brackets;
mod fragment;
mod list;
mod mapping;
mod patch;
mod patch_pass;
mod quote;
mod reprint;
mod splice;
mod style;

pub use apply::apply_patches;
pub use fragment::YamlFragment;
pub use patch::{KeyPath, Patch};
pub use reprint::reprint;
pub use style::YamlStyle;

#[cfg(test)]
mod tests;
