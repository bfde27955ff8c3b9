//! `reach`: the paths at which what one user or group may do differs from the parent.

use std::collections::BTreeMap;

use super::node_source::add_unreadable_files;
use super::question::require_plain_path;
use crate::access::{AccessBoundary, EffectivePrivileges, Level, LevelRange, TreeAccess};
use crate::content::ContentNode;
use crate::hcm::NodePath;
use crate::model::{ItemKind, Model, names, privilege};
use crate::output::json::{AnswerJson, ReachJson, strings};
use crate::output::{Answer, Line, Presenter, Sheet, Tone};
use crate::session::{Error, GatedTree, Result};
use crate::text::count_of;

struct ReachRow<'m> {
    path: NodePath,
    levels: LevelRange,
    privileges: EffectivePrivileges<'m>,
    /// `None` at the top.
    parent_levels: Option<LevelRange>,
    /// Where the level is the parent's, the privileges that differ, such as ", with jcr:write".
    difference: String,
    has_other_privileges: bool,
    is_in_checkout: bool,
}

impl<'m> ReachRow<'m> {
    /// `None` if neither the level nor the privileges differ from the parent's.
    fn at(boundary: &AccessBoundary<'_>, model: &'m Model) -> Option<Self> {
        let access = &boundary.access[0];
        let mut row = Self {
            path: boundary.path.clone(),
            levels: access.levels(),
            privileges: access.privileges(model),
            parent_levels: None,
            difference: String::new(),
            has_other_privileges: true,
            is_in_checkout: boundary.node.is_some(),
        };
        let Some([parent]) = boundary.parent_access else {
            return Some(row);
        };
        let parent_privileges = parent.privileges(model);
        row.parent_levels = Some(parent.levels());
        row.has_other_privileges = parent_privileges != row.privileges;
        if parent.levels() == row.levels {
            if !row.has_other_privileges {
                return None;
            }
            row.difference = difference_in_words(&row.privileges, &parent_privileges);
        }
        Some(row)
    }

    /// In a folder that is only seen, it goes without saying that the rest is out of reach.
    fn goes_without_saying(&self) -> bool {
        let is_parent_only_seen = self
            .parent_levels
            .is_some_and(|parent| parent.possible <= Level::SeesFolder);
        self.levels == LevelRange::default() && is_parent_only_seen
    }

    fn json(&self) -> ReachJson {
        ReachJson {
            path: self.path.to_string(),
            granted: strings(&self.privileges.granted),
            conditional: strings(&self.privileges.conditional),
            known: self.is_in_checkout,
        }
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
        tree.visit_boundaries(top, &[tree.holder(kind, name)], &mut |boundary| {
            rows.extend(ReachRow::at(&boundary, &tree.model));
        });

        let mut sheet = Sheet::titled(format!("Reach of {kind} {name} below {top}"));
        if is_verbose {
            self.add_rows_with_privileges(&mut sheet, &rows);
        } else {
            self.add_folders_and_variants(&mut sheet, tree, &rows);
        }
        add_legend(&mut sheet, &rows);
        add_unreadable_files(&mut sheet, &tree.tree);
        rows.retain(|row| row.has_other_privileges);
        let json = rows.iter().map(ReachRow::json).collect();
        Ok(Answer::new(sheet, AnswerJson::Reach(json)))
    }

    fn add_reach_row(self, sheet: &mut Sheet, row: &ReachRow<'_>, after_path: &str) {
        let mut path = Line::from(&*row.path).and(Tone::Plain, after_path);
        if !row.is_in_checkout {
            path = path.and(Tone::Faint, "  not in the checkout");
        }
        sheet.row_at(0, vec![self.level_line(row.levels), path]);
    }

    fn add_rows_with_privileges(self, sheet: &mut Sheet, rows: &[ReachRow<'_>]) {
        for row in rows {
            self.add_reach_row(sheet, row, "");
            if row.privileges != EffectivePrivileges::default() {
                let privileges = Tone::Faint.of(privileges_in_words(&row.privileges));
                sheet.row_at(0, vec![Line::default(), privileges]);
            }
        }
    }

    /// What differs inside documents is only counted, after the folders.
    fn add_folders_and_variants(self, sheet: &mut Sheet, tree: &TreeAccess, rows: &[ReachRow<'_>]) {
        let mut documents = BTreeMap::<_, Vec<_>>::new();
        for row in rows.iter().filter(|row| !row.goes_without_saying()) {
            let is_top = row.parent_levels.is_none();
            let Some(handle) = handle_above(tree, &row.path).filter(|_| !is_top) else {
                self.add_reach_row(sheet, row, &row.difference);
                continue;
            };
            let is_variant = handle.depth() + 1 == row.path.depth();
            if is_variant {
                documents
                    .entry((row.levels, &row.difference))
                    .or_default()
                    .push(handle);
            }
        }
        if !documents.is_empty() {
            sheet.heading("Variants that differ from their document (--verbose lists them)");
        }
        for ((levels, difference), mut handles) in documents.into_iter().rev() {
            handles.dedup();
            let how_many = count_of(handles.len(), "document");
            let such_as = if handles.len() == 1 { ":" } else { ", such as" };
            let words = format!("in {how_many}{such_as} {}{difference}", handles[0]);
            sheet.row([self.level_line(levels), words.into()]);
        }
    }
}

fn add_legend(sheet: &mut Sheet, rows: &[ReachRow<'_>]) {
    sheet.gap();
    sheet.text(Tone::Faint.of("Each line holds for the known nodes below it, down to the next."));
    if rows
        .iter()
        .any(|row| row.levels.possible == Level::SeesFolder)
    {
        sheet.text(
            Tone::Faint.of("In a folder that is only seen, what is not listed is out of reach."),
        );
    }
    if rows.iter().any(|row| row.levels.is_conditional()) {
        sheet.text(Tone::Faint.of("? is on conditions, which `access PATH --content` names."));
    }
}

/// The handle of the document that a path lies in, if it does.
fn handle_above(tree: &TreeAccess, path: &NodePath) -> Option<NodePath> {
    path.ancestors()
        .find(|above| tree.tree.node(above).is_some_and(ContentNode::is_handle))
}

/// A conditional privilege has a question mark.
fn privileges_in_words(privileges: &EffectivePrivileges<'_>) -> String {
    let mut words = strings(privilege::condensed(&privileges.granted));
    for name in privilege::condensed(&privileges.conditional) {
        words.push(format!("{name}?"));
    }
    words.join(", ")
}

fn difference_in_words<'m>(
    own: &EffectivePrivileges<'m>,
    parent: &EffectivePrivileges<'m>,
) -> String {
    let mut words = String::new();
    let gained = EffectivePrivileges {
        granted: &own.granted - &parent.granted,
        conditional: &own.conditional - &parent.conditional,
    };
    if gained != EffectivePrivileges::default() {
        words += &format!(", with {}", privileges_in_words(&gained));
    }
    let lost = &(&parent.granted | &parent.conditional) - &(&own.granted | &own.conditional);
    if !lost.is_empty() {
        words += &format!(", without {}", privilege::condensed(&lost).join(", "));
    }
    words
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
        None => "`access` answers for any path".to_owned(),
    };
    format!("the checkout has no node {path}, and no rule names it; {hint}")
}
