//! Where one user or group can do what: the known tree, only where that differs from the parent.

use serde_json::json;
use std::collections::BTreeMap;

use super::Answer;
use super::access::require_plain;
use super::presenter::Presenter;
use super::sheet::{Line, Sheet, Tone};
use crate::access::{Level, LevelRange, Rights, TreeAccess, Turn};
use crate::content::Node;
use crate::hcm::NodePath;
use crate::model::{Kind, names, privilege};
use crate::session::{Error, Result};
use crate::text::count;

struct Row<'m> {
    path: NodePath,
    rating: LevelRange,
    rights: Rights<'m>,
    /// The parent's; `None` at the top.
    above: Option<LevelRange>,
    /// Where the level is the parent's, the privileges that differ.
    nuance: String,
    has_other_rights: bool,
    is_in_checkout: bool,
}

impl Row<'_> {
    /// In a folder that is merely seen, it goes without saying that the rest is out of reach.
    fn goes_without_saying(&self) -> bool {
        self.rating == LevelRange::default()
            && self
                .above
                .is_some_and(|above| above.possible <= Level::SeesFolder)
    }
}

/// The handle that a path lies below, if any.
fn document_around(survey: &TreeAccess, path: &NodePath) -> Option<NodePath> {
    path.ancestors()
        .find(|above| survey.tree.node(above).is_some_and(Node::is_handle))
}

impl Presenter<'_> {
    pub fn reach_of(
        self,
        survey: &TreeAccess,
        (kind, name): (Kind, &str),
        top: &NodePath,
        is_verbose: bool,
    ) -> Result<Answer> {
        self.gated.require(&Kind::ALL)?;
        require_plain(top)?;
        let name = &*self.gated.item(kind, name)?.name;
        if !survey.has(top) {
            return Err(Error::Invalid(no_such_node(survey, top)));
        }
        let rows = rows(survey, kind, name, top);
        let mut sheet = Sheet::titled(format!("Reach of {kind} {name} below {top}"));
        match is_verbose {
            true => rows
                .iter()
                .for_each(|row| self.reach_row(&mut sheet, row, true)),
            false => self.folders(&mut sheet, survey, &rows),
        }
        let mut notes = vec!["Each line holds for the known nodes below it, down to the next."];
        notes.extend(
            rows.iter()
                .any(|row| row.rating.possible == Level::SeesFolder)
                .then_some("In a folder that is only seen, what is not listed is out of reach."),
        );
        notes.extend(
            rows.iter()
                .any(|row| row.rating.is_conditional())
                .then_some("? is on conditions, which `access PATH --content` names."),
        );
        sheet.gap();
        notes
            .into_iter()
            .for_each(|note| _ = sheet.text(Tone::Faint.of(note)));
        self.unread_files(&mut sheet, &survey.tree);
        let entries = rows.iter().filter(|row| row.has_other_rights).map(|Row { path, rights, is_in_checkout, .. }| {
            json!({"path": &**path, "granted": rights.granted, "conditional": rights.conditional, "known": is_in_checkout})
        });
        Ok(Answer::new(sheet, entries.collect()))
    }

    fn reach_row(self, sheet: &mut Sheet, row: &Row<'_>, with_privileges: bool) {
        let absent = if row.is_in_checkout {
            ""
        } else {
            "  not in the checkout"
        };
        let path =
            Line::from(&*row.path).and(Tone::Plain, if with_privileges { "" } else { &row.nuance });
        sheet.row_at(
            0,
            vec![self.rating(row.rating), path.and(Tone::Faint, absent)],
        );
        if with_privileges && row.rights != Rights::default() {
            sheet.row_at(
                0,
                vec![Line::default(), Tone::Faint.of(in_words(&row.rights))],
            );
        }
    }

    /// What differs inside documents is counted, after the folders.
    fn folders(self, sheet: &mut Sheet, survey: &TreeAccess, rows: &[Row<'_>]) {
        let mut documents = BTreeMap::<_, Vec<_>>::new();
        for row in rows.iter().filter(|row| !row.goes_without_saying()) {
            match document_around(survey, &row.path).filter(|_| row.above.is_some()) {
                Some(handle) if handle.depth() + 1 == row.path.depth() => documents
                    .entry((row.rating, &row.nuance))
                    .or_default()
                    .push(handle),
                Some(_) => {}
                None => self.reach_row(sheet, row, false),
            }
        }
        if !documents.is_empty() {
            sheet.heading("Variants that differ from their document (--verbose lists them)");
        }
        for ((rating, nuance), mut handles) in documents.into_iter().rev() {
            handles.dedup();
            let such_as = if handles.len() == 1 { ":" } else { ", such as" };
            sheet.row([
                self.rating(rating),
                format!(
                    "in {}{such_as} {}{nuance}",
                    count(handles.len(), "document"),
                    handles[0]
                )
                .into(),
            ]);
        }
    }
}

/// A conditional privilege has a question mark.
fn in_words(rights: &Rights<'_>) -> String {
    let open = privilege::condensed(&rights.conditional)
        .into_iter()
        .map(|name| format!("{name}?"));
    privilege::condensed(&rights.granted)
        .into_iter()
        .map(str::to_owned)
        .chain(open)
        .collect::<Vec<_>>()
        .join(", ")
}

fn nuance<'m>(own: &Rights<'m>, above: &Rights<'m>) -> String {
    let with = Rights {
        granted: &own.granted - &above.granted,
        conditional: &own.conditional - &above.conditional,
    };
    let gone = &(&above.granted | &above.conditional) - &(&own.granted | &own.conditional);
    let parts = [
        ("with", with),
        (
            "without",
            Rights {
                granted: gone,
                ..Rights::default()
            },
        ),
    ];
    let parts = parts
        .iter()
        .filter(|(_, rights)| *rights != Rights::default());
    parts
        .map(|(word, rights)| format!(", {word} {}", in_words(rights)))
        .collect()
}

fn rows<'s>(survey: &'s TreeAccess, kind: Kind, name: &'s str, top: &NodePath) -> Vec<Row<'s>> {
    let mut rows = Vec::new();
    survey.turns(
        top,
        &[survey.holder(kind, name)],
        &mut |Turn {
                  path,
                  node,
                  standings,
                  above,
              }| {
            let (own, above) = (&standings[0], above.map(|above| &above[0]));
            let (rating, rights) = (own.rating(), own.rights(&survey.model));
            let (above, rights_above) = above
                .map(|above| (above.rating(), above.rights(&survey.model)))
                .unzip();
            let has_other_rights = rights_above.as_ref() != Some(&rights);
            if has_other_rights || above != Some(rating) {
                let nuance = rights_above
                    .filter(|_| above == Some(rating))
                    .map(|above| nuance(&rights, &above))
                    .unwrap_or_default();
                rows.push(Row {
                    path: path.clone(),
                    rating,
                    rights,
                    above,
                    nuance,
                    has_other_rights,
                    is_in_checkout: node.is_some(),
                });
            }
        },
    );
    rows
}

fn no_such_node(survey: &TreeAccess, path: &NodePath) -> String {
    let known = path
        .ancestors()
        .find(|above| survey.has(above))
        .unwrap_or_else(NodePath::root);
    let missing = path.segments().nth(known.depth()).unwrap_or_default();
    let hint = match names::nearest(missing, survey.children(&known).map(|child| child.name)) {
        Some(meant) => format!("did you mean {}?", known.child(meant)),
        None => "`access` answers for any path".to_owned(),
    };
    format!("the checkout has no node {path}, and no rule names it; {hint}")
}
