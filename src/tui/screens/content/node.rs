//! A node of the known tree as a row. It is judged only when its label is drawn.

use std::sync::Arc;

use crate::access::{LevelRange, TreeAccess};
use crate::content::Node;
use crate::hcm::NodePath;
use crate::model::{Model, Principal, names};
use crate::output::{Line, Presenter, Sheet, Tone, source_of_node};
use crate::session::{GatedModel, Session};
use crate::tui::rows::{Entry, Label, ScreenRow};

pub const CONTENT: &str = "/content";
/// What people come for leads the list.
const MAIN_FOLDERS: [&str; 3] = ["documents", "gallery", "assets"];
const ABSENT: &str = " (absent)";

/// What all rows are judged by.
pub struct Basis {
    pub survey: Arc<TreeAccess>,
    pub whose: Option<Principal>,
}

impl Basis {
    pub fn row(self: &Arc<Self>, path: NodePath) -> Entry {
        Entry::own(NodeRow {
            basis: Arc::clone(self),
            path,
            is_match: false,
        })
    }

    /// A row for what the filter found, away from its folder.
    pub fn match_at(self: &Arc<Self>, path: NodePath) -> Entry {
        Entry::own(NodeRow {
            basis: Arc::clone(self),
            path,
            is_match: true,
        })
    }

    /// Folders before documents. The root stands for all that lies outside the content.
    pub fn rows_below(self: &Arc<Self>, path: &NodePath) -> Vec<Entry> {
        let mut children: Vec<_> = self.survey.children(path).collect();
        match &**path {
            "/" => children.retain(|child| child.name != &CONTENT[1..]),
            CONTENT => children.sort_by_key(|child| {
                MAIN_FOLDERS
                    .iter()
                    .position(|main| *main == child.name)
                    .unwrap_or(usize::MAX)
            }),
            _ => children.sort_by_key(|child| child.node.is_some_and(Node::is_handle)),
        }
        children
            .into_iter()
            .map(|child| self.row(path.child(child.name)))
            .collect()
    }

    /// The rows from the top of the screen down to a path.
    pub fn trail_to(self: &Arc<Self>, path: &NodePath) -> Vec<Entry> {
        let way = [path.clone()]
            .into_iter()
            .chain(path.ancestors())
            .take_while(|above| &**above != CONTENT);
        let mut trail: Vec<_> = way.map(|path| self.row(path)).collect();
        trail.reverse();
        trail
    }

    fn rating(&self, path: &NodePath) -> Option<LevelRange> {
        let Principal { kind, name } = self.whose.as_ref()?;
        Some(self.survey.rating(&self.survey.holder(*kind, name), path))
    }
}

pub struct NodeRow {
    pub basis: Arc<Basis>,
    pub path: NodePath,
    is_match: bool,
}

impl NodeRow {
    fn name(&self) -> &str {
        match self.path.below(CONTENT) {
            _ if &*self.path == "/" => "outside /content",
            inside if self.is_match => inside.unwrap_or(&self.path),
            _ => self.path.name(),
        }
    }
}

impl ScreenRow for NodeRow {
    fn key(&self) -> &str {
        &self.path
    }

    fn label(&self, presenter: Presenter<'_>) -> Label {
        let (survey, is_root) = (&self.basis.survey, &*self.path == "/");
        let (node, name) = (
            survey.tree.node(&self.path),
            names::decode(&self.name().into()),
        );
        let text = match node {
            _ if is_root => Tone::Faint.of(name),
            None => Line::from(name).and(Tone::Warn, ABSENT),
            Some(_) => Line::from(name),
        };
        let aside = match self.basis.rating(&self.path).filter(|_| !is_root) {
            Some(rating) => presenter.rating(rating),
            None => Tone::Faint.of(if node.is_some_and(Node::is_handle) {
                "document"
            } else {
                ""
            }),
        };
        let can_unfold = survey.children(&self.path).next().is_some();
        Label {
            text,
            aside,
            can_unfold,
            needs_aside: self.basis.whose.is_some(),
        }
    }

    fn detail(&self, presenter: Presenter<'_>, _: &Session) -> Option<Sheet> {
        Some(presenter.node_detail(&self.basis.survey, &self.path, self.basis.whose.as_ref()))
    }

    fn identity(&self, _: &Model) -> (String, Option<String>) {
        let tree = &self.basis.survey.tree;
        (
            self.path.to_string(),
            tree.node(&self.path)
                .and_then(|node| source_of_node(tree, node)),
        )
    }

    fn children(&self, _: &GatedModel) -> Vec<Entry> {
        self.basis.rows_below(&self.path)
    }

    fn starts_open(&self) -> bool {
        !self.is_match && self.path.below(CONTENT) == Some(MAIN_FOLDERS[0])
    }
}
