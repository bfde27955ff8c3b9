//! What every group can do, at every folder where that changes for any group.

use itertools::Itertools;

use crate::access::{
    ActionLevel, ActionLevelRange, FolderAccess, FolderSurvey, HolderFactory, Holds, Level,
    SurveyedFolder, TreeAccess,
};
use crate::hcm::NodePath;
use crate::model::{ItemKind, Verdict};
use crate::output::access::{action_level_word, levels_in_words};
use crate::output::csv::to_csv;
use crate::session::{GatedTree, Result};

const TOP: &str = "/content";

#[derive(Clone, Copy)]
pub struct MatrixCell {
    pub access: FolderAccess,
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
    /// For each group, in how many documents it can do more or less than in their folder.
    pub differing_documents: Vec<usize>,
}

/// What the cells of the CSV have.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum CsvCells {
    Levels,
    Actions,
}

fn survey_of_groups(tree: &TreeAccess) -> FolderSurvey {
    let model = &*tree.model;
    let factory = HolderFactory::of(model);
    let mut groups = Vec::new();
    for group in model.groups.iter() {
        groups.push(factory.holder(model.subject_as_member(ItemKind::Group, &group.name)));
    }
    tree.survey(&NodePath::new(TOP), &groups, &mut |_| ())
}

impl Matrix {
    pub fn of(tree: &TreeAccess) -> Self {
        let survey = survey_of_groups(tree);
        let mut rows = Vec::new();
        for folder in &survey.folders {
            let parent = folder.parent.map(|parent| &survey.folders[parent]);
            let cells = cells_at(folder, parent);
            if parent.is_none() || cells.iter().any(|cell| cell.differs_from_parent) {
                rows.push(MatrixRow {
                    path: folder.path.clone(),
                    is_known: folder.is_known,
                    cells,
                });
            }
        }
        let mut differing_documents = vec![0; tree.model.groups.len()];
        for document in &survey.documents {
            differing_documents[document.holder] += 1;
        }
        Self {
            rows,
            differing_documents,
        }
    }
}

fn cells_at(folder: &SurveyedFolder, parent: Option<&SurveyedFolder>) -> Vec<MatrixCell> {
    let mut cells = Vec::new();
    for (group, &access) in folder.access.iter().enumerate() {
        let above = parent.map(|parent| parent.access[group].action_levels());
        // In a folder that is only browsed, it goes without saying that the rest is closed.
        let inherited = above.filter(|above| above.possible > ActionLevel::Browse);
        cells.push(MatrixCell {
            access,
            differs_from_parent: access.action_levels() != inherited.unwrap_or_default(),
        });
    }
    cells
}

pub fn report_csv(tree: &GatedTree, wanted: CsvCells) -> Result<String> {
    let tree = &tree.access;
    let mut header = vec!["folder"];
    header.extend(tree.model.groups.names());
    let cell_of = match wanted {
        CsvCells::Levels => level_cell,
        CsvCells::Actions => actions_cell,
    };
    let survey = survey_of_groups(tree);
    let mut all_cells: Vec<Vec<String>> = Vec::new();
    let mut rows = Vec::new();
    for folder in &survey.folders {
        let cells: Vec<_> = folder.access.iter().copied().map(cell_of).collect();
        if folder.parent.is_none_or(|above| all_cells[above] != cells) {
            let mut row = vec![folder.path.to_string()];
            row.extend_from_slice(&cells);
            rows.push(row);
        }
        all_cells.push(cells);
    }
    to_csv(&header, &rows)
}

/// The level on the folder, unless that would mislead about what the group can do in it.
fn level_cell(access: FolderAccess) -> String {
    let level = levels_in_words(access.levels, Level::name);
    if !access.has_actions() {
        return level;
    }
    let actual = access.action_levels();
    let is_gallery = access.abilities.holds != Holds::Documents;
    let (suggested, verb) = match access.levels.sure {
        Level::None => (ActionLevel::NoAccess, None),
        Level::SeesFolder => (ActionLevel::Browse, None),
        Level::Read => (ActionLevel::View, None),
        Level::Write => (ActionLevel::Write, None),
        Level::Author | Level::Editor | Level::Admin if is_gallery => {
            (ActionLevel::Upload, Some("upload"))
        }
        Level::Author => (ActionLevel::Edit, Some("edit")),
        Level::Editor | Level::Admin => (ActionLevel::Publish, Some("publish")),
    };
    let is_as_suggested =
        actual.sure == suggested && (!actual.is_conditional() || access.levels.is_conditional());
    match verb {
        _ if is_as_suggested || actual.sure == ActionLevel::FullControl => level,
        Some(verb) if actual.possible < suggested => format!("{level}, cannot {verb}"),
        Some(verb) if actual.sure < suggested => format!("{level}, can {verb} in some cases"),
        _ => in_place_of_a_level(actual),
    }
}

/// Uses the name of a level where there is one that means the same.
fn in_place_of_a_level(levels: ActionLevelRange) -> String {
    let word = |level| match level {
        ActionLevel::NoAccess => Level::None.name().to_owned(),
        ActionLevel::Browse => Level::SeesFolder.name().to_owned(),
        ActionLevel::View => Level::Read.name().to_owned(),
        ActionLevel::Write => Level::Write.name().to_owned(),
        ActionLevel::FullControl => Level::Admin.name().to_owned(),
        other => format!("can {}", action_level_word(other)),
    };
    if levels.is_conditional() {
        format!(
            "{}, {} in some cases",
            word(levels.sure),
            word(levels.possible)
        )
    } else {
        word(levels.sure)
    }
}

/// The names that `can` takes, and `write` for a direct change outside the CMS.
fn actions_cell(access: FolderAccess) -> String {
    let abilities = access.abilities;
    let mut verdicts = Vec::new();
    for action in abilities.possible.iter() {
        verdicts.push((action.name(), abilities.verdict(action)));
    }
    verdicts.push(("write", access.writes_directly));
    let mut names = verdicts
        .into_iter()
        .filter_map(|(name, verdict)| match verdict {
            Verdict::Yes => Some(name.to_owned()),
            Verdict::Maybe => Some(format!("maybe {name}")),
            Verdict::No => None,
        });
    names.join(", ")
}
