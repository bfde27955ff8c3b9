//! The level of every group at every folder where that of any differs from the folder above.

use rustc_hash::FxHashSet;

use crate::access::{Holders, Level, LevelRange, TreeAccess, Turn};
use crate::content::Node;
use crate::hcm::NodePath;
use crate::model::Kind;
use crate::output::interchange::csv;
use crate::session::Result;

const TOP: &str = "/content";

#[derive(Clone, Copy)]
pub struct Cell {
    pub rating: LevelRange,
    /// Whether it says something that the folder above does not.
    pub is_news: bool,
}

pub struct Folder {
    pub path: NodePath,
    pub is_known: bool,
    /// In the order of the groups.
    pub cells: Vec<Cell>,
}

pub struct Matrix {
    /// Parents before children.
    pub folders: Vec<Folder>,
    /// For each group, in how many documents its level is not that of their folder. Those are no rows.
    pub other_documents: Vec<usize>,
}

/// In a folder that is merely seen, it goes without saying that the rest is out of reach.
fn is_news(own: LevelRange, above: Option<LevelRange>) -> bool {
    let implied = above
        .filter(|above| above.possible > Level::SeesFolder)
        .unwrap_or_default();
    own != implied
}

impl Matrix {
    pub fn of(survey: &TreeAccess) -> Self {
        let (model, makers) = (&*survey.model, Holders::of(&survey.model));
        let holders: Vec<_> = model
            .groups
            .iter()
            .map(|it| makers.holder(model.asker(Kind::Group, &it.name)))
            .collect();
        let rules = model.domains.iter().flat_map(|domain| &domain.rules);
        let named: FxHashSet<_> = rules
            .flat_map(|rule| &rule.facets)
            .filter_map(|it| it.target.as_ref())
            .collect();
        let mut matrix = Self {
            folders: Vec::new(),
            other_documents: vec![0; holders.len()],
        };
        let mut last_counted = vec![None; holders.len()];
        survey.turns(
            &NodePath::new(TOP),
            &holders,
            &mut |Turn {
                      path,
                      node,
                      standings,
                      above,
                  }| {
                let cell = |(group, own): (usize, LevelRange)| Cell {
                    rating: own,
                    is_news: is_news(own, above.map(|above| above[group].rating())),
                };
                let cells: Vec<_> = standings
                    .iter()
                    .map(|own| own.rating())
                    .enumerate()
                    .map(cell)
                    .collect();
                let mut way_up = [path.clone()].into_iter().chain(path.ancestors());
                let document =
                    way_up.find(|path| survey.tree.node(path).is_some_and(Node::is_handle));
                if document.is_some() && !named.contains(path) {
                    for group in (0..cells.len()).filter(|group| cells[*group].is_news) {
                        let is_another =
                            std::mem::replace(&mut last_counted[group], document.clone())
                                != document;
                        matrix.other_documents[group] += usize::from(is_another);
                    }
                } else if above.is_none_or(|above| {
                    above
                        .iter()
                        .zip(&cells)
                        .any(|(it, cell)| it.rating() != cell.rating)
                }) {
                    matrix.folders.push(Folder {
                        path: path.clone(),
                        is_known: node.is_some(),
                        cells,
                    });
                }
            },
        );
        matrix
    }
}

pub fn report_csv(survey: &TreeAccess) -> Result<String> {
    let header: Vec<_> = ["folder"]
        .into_iter()
        .chain(survey.model.groups.names())
        .collect();
    let rows = Matrix::of(survey)
        .folders
        .into_iter()
        .map(|Folder { path, cells, .. }| {
            [path.to_string()]
                .into_iter()
                .chain(cells.iter().map(|cell| cell.rating.to_string()))
                .collect()
        });
    csv(&header, rows)
}
