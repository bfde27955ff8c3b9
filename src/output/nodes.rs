//! What a node of the known tree is, and how that is known.

use serde_json::{Value, json};

use super::presenter::Presenter;
use super::sheet::{Line, Sheet, Tone};
use crate::content::{Node, Tree, Witness};
use crate::hcm::ModuleId;
use crate::text::count;

/// The file and line that have the node, with the module unless it is from an export.
fn place_of<'t>(
    tree: &'t Tree,
    node: &'t Node,
) -> Option<(Option<ModuleId>, &'t std::path::Path, u32)> {
    match &node.witness {
        Witness::Descendant | Witness::Platform => None,
        Witness::Config(origin) => Some((
            Some(origin.module()),
            &tree.config.source(origin.source).path,
            origin.at.line,
        )),
        Witness::File(file, line) => Some((file.module, &file.path, *line)),
    }
}

/// The whole path and the line, for a node of the checkout.
pub fn source_of_node(tree: &Tree, node: &Node) -> Option<String> {
    let (module, file, line) = place_of(tree, node)?;
    module.map(|_| format!("{}:{line}", file.display()))
}

impl Presenter<'_> {
    /// The whole path and the line, for a node of the checkout.
    pub fn source_of_node(self, tree: &Tree, node: &Node) -> Option<String> {
        source_of_node(tree, node).filter(|_| self.sees_files())
    }

    /// `file:line` in brief, `platform`, or nothing.
    pub fn place_of_node(self, tree: &Tree, node: &Node) -> String {
        match place_of(tree, node) {
            Some(_) if !self.sees_files() => String::new(),
            Some((Some(module), file, line)) => {
                format!("{}:{line}", tree.config.brief_path(module, file))
            }
            Some((None, file, _)) => {
                format!("server, {}", file.file_name().unwrap_or_default().display())
            }
            None if node.witness == Witness::Platform => "platform".to_owned(),
            None => String::new(),
        }
    }

    /// Its type and where it is written, as two cells.
    pub(super) fn node_cells(self, tree: &Tree, node: Option<&Node>) -> [Line; 2] {
        let Some(node) = node else {
            return [Tone::Warn.of("not in the checkout"), Line::default()];
        };
        let ty = node
            .primary_type
            .as_deref()
            .map_or_else(|| Tone::Warn.of("of a type that is not known"), Line::from);
        [ty, Tone::Faint.of(self.place_of_node(tree, node))]
    }

    /// An answer that rests on part of the content says so.
    pub(super) fn unread_files(self, sheet: &mut Sheet, tree: &Tree) {
        if !tree.faults.is_empty() {
            let files = count(tree.faults.len(), "file");
            sheet.gap().text(Tone::Warn.of(format!(
                "{files} cannot be read, so this goes without; `check` says where."
            )));
        }
    }

    pub(super) fn node_json(self, tree: &Tree, node: &Node) -> Value {
        let source = self
            .source_of_node(tree, node)
            .or_else(|| Some(self.place_of_node(tree, node)).filter(|it| !it.is_empty()));
        json!({"type": node.primary_type.as_deref(), "source": source})
    }
}
