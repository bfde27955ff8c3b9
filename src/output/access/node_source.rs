//! What a node of the checkout is, and where it is written.

use std::path::Path;

use crate::access::TreeAccess;
use crate::content::{ContentNode, ContentTree, KnownFrom};
use crate::hcm::{ModuleId, NodePath};
use crate::output::json::ContentNodeJson;
use crate::output::{Line, Presenter, Sheet, Tone};
use crate::session::GatedTree;
use crate::text::count_of;

struct NodeSource<'t> {
    /// `None` for an export from a server.
    module: Option<ModuleId>,
    file: &'t Path,
    line: u32,
}

impl Presenter<'_> {
    fn visible_source<'t>(
        self,
        tree: &'t ContentTree,
        node: &'t ContentNode,
    ) -> Option<NodeSource<'t>> {
        if !self.gated.sees_everything() {
            return None;
        }
        match &node.known_from {
            KnownFrom::Descendant | KnownFrom::Platform => None,
            KnownFrom::Config(origin) => Some(NodeSource {
                module: Some(origin.module()),
                file: &tree.config.source(origin.source).path,
                line: origin.at.line,
            }),
            KnownFrom::File(file, line) => Some(NodeSource {
                module: file.module,
                file: &file.path,
                line: *line,
            }),
        }
    }

    /// The whole path and the line, for a node that a module defines.
    pub fn source_of_content_node(self, tree: &GatedTree, path: &NodePath) -> Option<String> {
        let tree = &tree.access.tree;
        self.full_node_place(tree, tree.node(path)?)
    }

    fn full_node_place(self, tree: &ContentTree, node: &ContentNode) -> Option<String> {
        let source = self
            .visible_source(tree, node)
            .filter(|source| source.module.is_some())?;
        Some(format!("{}:{}", source.file.display(), source.line))
    }

    /// The short path and the line, the name of an export, or "platform".
    fn short_node_place(self, tree: &ContentTree, node: &ContentNode) -> Option<String> {
        if node.known_from == KnownFrom::Platform {
            return Some("platform".to_owned());
        }
        let NodeSource { module, file, line } = self.visible_source(tree, node)?;
        Some(match module {
            Some(module) => format!("{}:{line}", tree.config.brief_path(module, file)),
            None => format!("server, {}", file.file_name().unwrap_or_default().display()),
        })
    }

    pub(super) fn node_place_cell(self, tree: &ContentTree, node: Option<&ContentNode>) -> Line {
        let place = node.and_then(|node| self.short_node_place(tree, node));
        Tone::Faint.of(place.unwrap_or_default())
    }

    pub(super) fn lacks_folder_in_words(self) -> &'static str {
        if self.gated.knows_server() {
            "it is not in the server data or the checkout"
        } else {
            "it is not in the checkout"
        }
    }

    /// The actions at a path that the tree lacks are those in a new folder there.
    pub(super) fn add_remark_on_unknown_folder(
        self,
        sheet: &mut Sheet,
        tree: &TreeAccess,
        path: &NodePath,
    ) {
        if tree.tree.node(path).is_none() {
            let reason = self.lacks_folder_in_words();
            sheet.text(Tone::Faint.of(format!("This path is taken to be a folder, as {reason}.")));
        }
    }

    pub(super) fn content_node_json(
        self,
        tree: &ContentTree,
        node: &ContentNode,
    ) -> ContentNodeJson {
        let full_place = self.full_node_place(tree, node);
        ContentNodeJson {
            primary_type: node.primary_type.as_deref().map(str::to_owned),
            source: full_place.or_else(|| self.short_node_place(tree, node)),
        }
    }
}

pub(super) fn node_type_cell(node: Option<&ContentNode>) -> Line {
    let Some(node) = node else {
        return Tone::Warn.of("not found");
    };
    match node.primary_type.as_deref() {
        Some(primary_type) => primary_type.into(),
        None => Tone::Warn.of("type not known"),
    }
}

/// An answer that rests on only part of the content says so.
pub(super) fn add_unreadable_files(sheet: &mut Sheet, tree: &ContentTree) {
    if !tree.diagnostics.is_empty() {
        let files = count_of(tree.diagnostics.len(), "file");
        let warning = format!(
            "{files} cannot be read, so this answer may be incomplete. Run `check` for details."
        );
        sheet.gap().text(Tone::Warn.of(warning));
    }
}
