//! `reach`: what one user or group can do in each folder, told only where it changes.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::levels::level_line;
use super::node_source::add_unreadable_files;
use super::question::require_plain_path;
use super::words::{access_in_words, access_line};
use crate::access::{
    AccessBoundary, ActionLevel, ActionSet, EffectivePrivileges, FolderAccess, FolderSurvey,
    LevelRange, SurveyedFolder, TreeAccess,
};
use crate::hcm::NodePath;
use crate::model::{ItemKind, Model, Verdict, names, privilege};
use crate::output::json::{AnswerJson, FolderActionsJson, ReachJson, strings};
use crate::output::{Answer, Line, Presenter, Sheet, Tone};
use crate::session::{Error, GatedTree, Result};
use crate::text::count_of;

/// A node at which the level or the privileges differ from those at its parent.
struct PrivilegeRow<'m> {
    path: NodePath,
    levels: LevelRange,
    privileges: EffectivePrivileges<'m>,
    has_other_privileges: bool,
    is_known: bool,
}

impl<'m> PrivilegeRow<'m> {
    fn at(boundary: &AccessBoundary<'_>, model: &'m Model) -> Option<Self> {
        if boundary.parent_access == Some(boundary.access) {
            return None;
        }
        let access = &boundary.access[0];
        let mut row = Self {
            path: boundary.path.clone(),
            levels: access.levels(),
            privileges: access.privileges(model),
            has_other_privileges: true,
            is_known: boundary.node.is_some(),
        };
        let Some([parent]) = boundary.parent_access else {
            return Some(row);
        };
        row.has_other_privileges = parent.privileges(model) != row.privileges;
        (row.has_other_privileges || parent.levels() != row.levels).then_some(row)
    }
}

impl Presenter<'_> {
    pub fn reach_below(
        self,
        tree: &GatedTree,
        kind: ItemKind,
        name: &str,
        top: &NodePath,
        is_verbose: bool,
    ) -> Result<Answer> {
        let tree = &tree.access;
        self.gated.require(&ItemKind::ALL)?;
        require_plain_path(top)?;
        let name = &*self.gated.item(kind, name)?.name;
        if !tree.has_node(top) {
            return Err(Error::Invalid(no_such_node(tree, top)));
        }
        let mut rows = Vec::new();
        let survey = tree.survey(top, &[tree.holder(kind, name)], &mut |boundary| {
            rows.extend(PrivilegeRow::at(boundary, &tree.model));
        });

        let mut sheet = Sheet::titled(format!("What {kind} {name} can do in {top}"));
        let mut folders = survey.folders.iter();
        if folders.any(|folder| !folder.access[0].abilities.possible.is_empty())
            && let Some(warning) = self.entry_warning(kind, name)
        {
            sheet.text(warning).gap();
        }
        add_folders(&mut sheet, tree, &survey);
        add_documents(&mut sheet, &survey, is_verbose);
        add_legend(&mut sheet, &survey);
        if changed_folders(&survey).any(|folder| !folder.is_known) {
            let reason = self.lacks_folder_in_words();
            sheet
                .text(Tone::Faint.of(format!("Not found: a rule names the folder, but {reason}.")));
        }
        if is_verbose {
            add_privileges(&mut sheet, &rows);
        }
        self.add_pending_access(&mut sheet, kind, name);
        add_unreadable_files(&mut sheet, &tree.tree);
        let json = reach_json(&rows, &survey);
        Ok(Answer::new(sheet, AnswerJson::Reach(json)))
    }
}

/// The folders whose line would not repeat that of the folder above.
fn changed_folders(survey: &FolderSurvey) -> impl Iterator<Item = &SurveyedFolder> {
    survey.folders.iter().filter(|folder| {
        let Some(parent) = folder.parent else {
            return true;
        };
        let [own, above] = [folder.access[0], survey.folders[parent].access[0]];
        // In a folder that is only browsed, it goes without saying that the rest is closed.
        let is_closed_anyway = own.action_levels().possible == ActionLevel::NoAccess
            && above.action_levels().possible <= ActionLevel::Browse;
        !is_closed_anyway && access_in_words(own) != access_in_words(above)
    })
}

fn not_found_remark(is_known: bool) -> Line {
    if is_known {
        Line::default()
    } else {
        Tone::Faint.of(" (folder not found)")
    }
}

fn add_folders(sheet: &mut Sheet, tree: &TreeAccess, survey: &FolderSurvey) {
    for folder in changed_folders(survey) {
        let mut words =
            access_line(folder.access[0]).followed_by(not_found_remark(folder.is_known));
        if let Some(shown) = tree.display_name(&folder.path) {
            words = words.and(Tone::Faint, format!(" (shown as \"{shown}\")"));
        }
        sheet.row_at(0, vec![Line::from(&*folder.path), words]);
    }
}

/// Unless verbose, the documents are only counted.
fn add_documents(sheet: &mut Sheet, survey: &FolderSurvey, is_verbose: bool) {
    let mut by_access = BTreeMap::<_, Vec<&NodePath>>::new();
    for document in &survey.documents {
        let access = document.access;
        let key = (access.action_levels(), access_in_words(access));
        by_access.entry(key).or_default().push(&document.path);
    }
    if !by_access.is_empty() {
        sheet.heading("Documents that differ from their folder");
    }
    for ((_, words), paths) in by_access.into_iter().rev() {
        let how_many = count_of(paths.len(), "document");
        if is_verbose || paths.len() == 1 {
            sheet.item(format!("{words} ({how_many}):"));
            for path in paths {
                sheet.indented(4, 6, &**path);
            }
        } else {
            sheet.item(format!("{words} ({how_many}), such as:"));
            sheet.indented(4, 6, &**paths[0]);
        }
    }
}

fn add_legend(sheet: &mut Sheet, survey: &FolderSurvey) {
    sheet.gap();
    sheet.text(Tone::Faint.of("A line also applies to the subfolders that are not listed."));
    let mut levels = changed_folders(survey).map(|folder| folder.access[0].action_levels());
    if levels.any(|levels| levels.possible == ActionLevel::Browse) {
        let remark = "Where they can only browse through, only the listed subfolders are open.";
        sheet.text(Tone::Faint.of(remark));
    }
}

fn add_privileges(sheet: &mut Sheet, rows: &[PrivilegeRow<'_>]) {
    sheet.heading("Privileges, at each node where they change");
    for row in rows {
        let path = Line::from(&*row.path).followed_by(not_found_remark(row.is_known));
        sheet.row_at(0, vec![level_line(row.levels), path]);
        if row.privileges != EffectivePrivileges::default() {
            let privileges = Tone::Faint.of(privileges_in_words(&row.privileges));
            sheet.row_at(0, vec![Line::default(), privileges]);
        }
    }
}

fn privileges_in_words(privileges: &EffectivePrivileges<'_>) -> String {
    let mut words = strings(privilege::condensed(&privileges.granted));
    for name in privilege::condensed(&privileges.conditional) {
        words.push(format!("maybe {name}"));
    }
    words.join(", ")
}

/// Each folder and document is listed under the nearest row at or above it.
fn reach_json(rows: &[PrivilegeRow<'_>], survey: &FolderSurvey) -> Vec<ReachJson> {
    let mut json = Vec::new();
    let mut position_by_path = FxHashMap::default();
    for row in rows.iter().filter(|row| row.has_other_privileges) {
        position_by_path.insert(&row.path, json.len());
        json.push(ReachJson {
            path: row.path.to_string(),
            granted: strings(&row.privileges.granted),
            conditional: strings(&row.privileges.conditional),
            known: row.is_known,
            actions: Vec::new(),
        });
    }
    let mut add = |path: &NodePath, access: FolderAccess| {
        let mut way_up = std::iter::once(path.clone()).chain(path.ancestors());
        if let Some(&position) = way_up.find_map(|above| position_by_path.get(&above)) {
            json[position].actions.push(actions_json(path, access));
        }
    };
    for folder in &survey.folders {
        let own = folder.access[0];
        let above = folder.parent.map(|parent| survey.folders[parent].access[0]);
        if above != Some(own) {
            add(&folder.path, own);
        }
    }
    for document in &survey.documents {
        add(&document.path, document.access);
    }
    json
}

fn actions_json(path: &NodePath, access: FolderAccess) -> FolderActionsJson {
    let names = |actions: ActionSet| actions.iter().map(|action| action.name()).collect();
    let abilities = access.abilities;
    FolderActionsJson {
        path: path.to_string(),
        can: names(abilities.sure),
        conditional: names(abilities.possible - abilities.sure),
        writes_directly: match access.writes_directly {
            Verdict::Yes => Some(true),
            Verdict::No => Some(false),
            Verdict::Maybe => None,
        },
    }
}

fn no_such_node(tree: &TreeAccess, path: &NodePath) -> String {
    let known = path
        .ancestors()
        .find(|above| tree.has_node(above))
        .unwrap_or_else(NodePath::root);
    let missing = path.segments().nth(known.depth()).unwrap_or_default();
    let siblings = tree.children(&known).map(|child| child.name);
    let hint = match names::nearest(missing, siblings) {
        Some(meant) => format!("did you mean {}?", known.child(meant)),
        None => "use `access` to ask about any other path".to_owned(),
    };
    format!("there is no known node {path}, and no rule names it; {hint}")
}
