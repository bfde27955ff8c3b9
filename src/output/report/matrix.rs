//! The level of every group, at every folder where that of any group differs from the folder above.

use rustc_hash::FxHashSet;

use crate::access::{AccessBoundary, HolderFactory, Level, LevelRange, TreeAccess};
use crate::content::ContentNode;
use crate::hcm::NodePath;
use crate::model::{ItemKind, Model};
use crate::output::csv::to_csv;
use crate::session::{GatedTree, Result};

const TOP: &str = "/content";

#[derive(Clone, Copy)]
pub struct MatrixCell {
    pub levels: LevelRange,
    /// Whether it says something that does not follow from the folder above.
    pub differs_from_parent: bool,
}

pub struct MatrixRow {
    pub path: NodePath,
    /// False if only a rule names the folder.
    pub is_known: bool,
    /// In the order of the groups.
    pub cells: Vec<MatrixCell>,
}

pub struct Matrix {
    /// Parents before children.
    pub rows: Vec<MatrixRow>,
    /// For each group, in how many documents its level is not that of their folder. Those are no rows.
    pub differing_documents: Vec<usize>,
}

impl Matrix {
    pub fn of(tree: &TreeAccess) -> Self {
        let model = &*tree.model;
        let factory = HolderFactory::of(model);
        let mut groups = Vec::new();
        for group in model.groups.iter() {
            groups.push(factory.holder(model.subject_as_member(ItemKind::Group, &group.name)));
        }
        let named_by_rules = paths_named_by_rules(model);
        let mut rows = Vec::new();
        let mut differing_documents = vec![0; groups.len()];
        // The nodes of a document are visited in a run, so remembering the last document is enough.
        let mut last_counted = vec![None; groups.len()];
        tree.visit_boundaries(&NodePath::new(TOP), &groups, &mut |boundary| {
            let cells = cells_at(&boundary);
            let document = document_at(tree, boundary.path);
            if document.is_some() && !named_by_rules.contains(boundary.path) {
                for (group, cell) in cells.iter().enumerate() {
                    if cell.differs_from_parent && last_counted[group] != document {
                        last_counted[group].clone_from(&document);
                        differing_documents[group] += 1;
                    }
                }
            } else if has_another_level(&boundary) {
                rows.push(MatrixRow {
                    path: boundary.path.clone(),
                    is_known: boundary.node.is_some(),
                    cells,
                });
            }
        });
        Self {
            rows,
            differing_documents,
        }
    }
}

fn paths_named_by_rules(model: &Model) -> FxHashSet<&NodePath> {
    let rules = model.domains.iter().flat_map(|domain| &domain.rules);
    let facets = rules.flat_map(|rule| &rule.facets);
    facets
        .filter_map(|facet| facet.referenced_path.as_ref())
        .collect()
}

/// The handle that is at this path or above it.
fn document_at(tree: &TreeAccess, path: &NodePath) -> Option<NodePath> {
    let mut way_up = std::iter::once(path.clone()).chain(path.ancestors());
    way_up.find(|path| tree.tree.node(path).is_some_and(ContentNode::is_handle))
}

fn has_another_level(boundary: &AccessBoundary<'_>) -> bool {
    let Some(parent) = boundary.parent_access else {
        return true;
    };
    let mut pairs = parent.iter().zip(boundary.access);
    pairs.any(|(parent, own)| parent.levels() != own.levels())
}

fn cells_at(boundary: &AccessBoundary<'_>) -> Vec<MatrixCell> {
    let mut cells = Vec::new();
    for (group, access) in boundary.access.iter().enumerate() {
        let parent = boundary.parent_access.map(|parent| parent[group].levels());
        // In a folder that is only seen, it goes without saying that the rest is out of reach.
        let inherited = parent.filter(|parent| parent.possible > Level::SeesFolder);
        let levels = access.levels();
        cells.push(MatrixCell {
            levels,
            differs_from_parent: levels != inherited.unwrap_or_default(),
        });
    }
    cells
}

pub fn report_csv(tree: &GatedTree) -> Result<String> {
    let tree = &tree.access;
    let mut header = vec!["folder"];
    header.extend(tree.model.groups.names());
    let mut rows = Vec::new();
    for row in Matrix::of(tree).rows {
        let mut cells = vec![row.path.to_string()];
        cells.extend(row.cells.iter().map(|cell| cell.levels.to_string()));
        rows.push(cells);
    }
    to_csv(&header, &rows)
}
