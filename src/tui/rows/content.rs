//! The folders and documents that the Content screen shows as rows.

use crate::hcm::NodePath;
use crate::session::{GatedModel, GatedTree};

const CONTENT: &str = "/content";
/// These lead the list, since they are what people come for.
const MAIN_FOLDERS: [&str; 3] = ["documents", "gallery", "assets"];

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct ContentRow {
    pub path: NodePath,
    /// Whether a filter shows it at the top, away from its folder.
    is_filter_match: bool,
}

impl ContentRow {
    fn new(path: NodePath) -> Self {
        Self {
            path,
            is_filter_match: false,
        }
    }

    pub fn filter_match(path: NodePath) -> Self {
        Self {
            path,
            is_filter_match: true,
        }
    }

    /// The folders in `/content`, and then the root, which stands for all that lies outside.
    pub fn top_rows(tree: &GatedTree) -> Vec<Self> {
        let mut rows = Self::new(NodePath::new(CONTENT)).children(tree);
        rows.push(Self::new(NodePath::root()));
        rows
    }

    /// The rows from the top of the screen down to a path.
    pub fn rows_leading_to(path: &NodePath) -> Vec<Self> {
        let upwards = std::iter::once(path.clone()).chain(path.ancestors());
        let upwards = upwards.take_while(|path| &**path != CONTENT);
        let mut rows: Vec<_> = upwards.map(Self::new).collect();
        rows.reverse();
        rows
    }

    pub fn is_root(&self) -> bool {
        &*self.path == "/"
    }

    pub(super) fn starts_open(&self) -> bool {
        !self.is_filter_match && self.path.relative_to(CONTENT) == Some("documents")
    }

    pub(super) fn name(&self) -> &str {
        if self.is_root() {
            "outside /content"
        } else if self.is_filter_match {
            self.path.relative_to(CONTENT).unwrap_or(&self.path)
        } else {
            self.path.name()
        }
    }

    /// Folders come before documents.
    pub(super) fn children(&self, tree: &GatedTree) -> Vec<Self> {
        let mut children = tree.children(&self.path);
        match &*self.path {
            "/" => children.retain(|child| child.name != "content"),
            CONTENT => children.sort_by_key(|child| {
                let position = MAIN_FOLDERS.iter().position(|main| *main == child.name);
                position.unwrap_or(usize::MAX)
            }),
            _ => children.sort_by_key(|child| child.is_document),
        }
        let paths = children.iter().map(|child| self.path.child(child.name));
        paths.map(Self::new).collect()
    }
}

/// The tree, with a list of its folders and documents for the filter to search.
pub struct ContentIndex {
    pub tree: GatedTree,
    pub paths: Vec<IndexedPath>,
}

pub struct IndexedPath {
    pub path: NodePath,
    pub lowercase: String,
    /// Empty where the CMS shows the node by its own name.
    pub lowercase_display_name: String,
}

impl ContentIndex {
    /// It goes through all nodes, users and groups, so it belongs on another thread.
    pub fn new(tree: GatedTree) -> Self {
        tree.prepare();
        let mut paths = Vec::new();
        add_paths_below(&tree, &NodePath::new(CONTENT), &mut paths);
        Self { tree, paths }
    }

    /// `None` if the viewer of that model may not see the tree.
    pub fn with_model(self, gated: &GatedModel) -> Option<Self> {
        Some(Self {
            tree: self.tree.with_model(gated).ok()?,
            paths: self.paths,
        })
    }
}

fn add_paths_below(tree: &GatedTree, folder: &NodePath, paths: &mut Vec<IndexedPath>) {
    for child in tree.children(folder) {
        let path = folder.child(child.name);
        paths.push(IndexedPath {
            path: path.clone(),
            lowercase: path.to_lowercase(),
            lowercase_display_name: tree.display_name(&path).unwrap_or_default().to_lowercase(),
        });
        if !child.is_document {
            add_paths_below(tree, &path, paths);
        }
    }
}
