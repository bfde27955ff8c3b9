//! Finds the name that a cell stands for, and notices where a spreadsheet may have changed it.

use std::cell::RefCell;
use std::collections::BTreeSet;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::edit::people::known_people::People;
use crate::hcm::Name;
use crate::model::{ItemKind, Model, names};
use crate::spreadsheet::{damaged_forms, unprotected, written_forms};

/// Each search goes through all names, so a file that is wrong throughout gets only this many.
const MOST_SEARCHES_FOR_NEAREST: usize = 200;

/// The names of one kind, in the YAML and on the server.
pub struct KnownNames<'a> {
    kind: ItemKind,
    /// Whether a message may suggest one of them.
    is_visible: bool,
    names: BTreeSet<&'a str>,
    by_written_form: FxHashMap<String, &'a str>,
    by_damaged_form: FxHashMap<String, Vec<&'a str>>,
    by_small_letters: FxHashMap<String, &'a str>,
    nearest: RefCell<FxHashMap<String, Option<&'a str>>>,
}

impl<'a> KnownNames<'a> {
    pub fn of(people: &People<'a>, kind: ItemKind) -> Self {
        let models: [&'a Model; 3] = [
            people.after_release,
            &people.yaml.all,
            people.yaml.production(),
        ];
        let mut known = Self {
            kind,
            is_visible: (people.context.may_see)(kind),
            names: models
                .iter()
                .flat_map(|model| model.table(kind).names())
                .collect(),
            by_written_form: FxHashMap::default(),
            by_damaged_form: FxHashMap::default(),
            by_small_letters: FxHashMap::default(),
            nearest: RefCell::default(),
        };
        for &name in &known.names {
            for form in written_forms(name) {
                known.by_written_form.entry(form).or_insert(name);
            }
            for form in damaged_forms(name) {
                known.by_damaged_form.entry(form).or_default().push(name);
            }
            known.by_small_letters.insert(name.to_lowercase(), name);
        }
        known
    }

    /// The known name that a cell stands for.
    pub fn find(&self, cell: &str) -> Option<&'a str> {
        let exact = self.names.get(unprotected(cell).as_str());
        exact.or_else(|| self.by_written_form.get(cell)).copied()
    }

    /// The name that a cell stands for, known or not.
    pub fn name_in(&self, cell: &str) -> Name {
        self.find(cell)
            .map_or_else(|| unprotected(cell).into(), Name::new)
    }

    /// Why a cell cannot be taken as it stands. `column` has all cells of its column: a name that is whole in one
    /// of them was not damaged in another.
    pub fn doubt_about(&self, cell: &str, column: &FxHashSet<&str>) -> Option<String> {
        let kind = self.kind;
        let is_known = self.find(cell).is_some();
        for &original in self.by_damaged_form.get(cell).into_iter().flatten() {
            let [protected, in_list, _] = written_forms(original);
            if is_known
                && (column.contains(protected.as_str()) || column.contains(in_list.as_str()))
            {
                continue;
            }
            let [as_it_stands, ..] = written_forms(cell);
            let otherwise = if as_it_stands == cell {
                String::new()
            } else {
                format!(", or {as_it_stands} if you do mean {cell}")
            };
            return Some(format!(
                "{cell} may be the {kind} {original}, changed by the spreadsheet. Type {protected} with the \
                 apostrophe{otherwise}"
            ));
        }
        let namesake = self
            .by_small_letters
            .get(&cell.to_lowercase())
            .filter(|_| !is_known)?;
        Some(format!(
            "{cell} differs from the {kind} {namesake} only in capitals; did you mean {namesake}?"
        ))
    }

    pub fn nearest(&self, name: &str) -> Option<&'a str> {
        let mut searched = self.nearest.borrow_mut();
        if self.is_visible
            && searched.len() < MOST_SEARCHES_FOR_NEAREST
            && !searched.contains_key(name)
        {
            searched.insert(
                name.to_owned(),
                names::nearest(name, self.names.iter().copied()),
            );
        }
        *searched.get(name)?
    }

    pub fn not_found_message(&self, name: &str, people: &People<'_>) -> String {
        let kind = self.kind;
        match self.nearest(name) {
            Some(meant) => format!("there is no {kind} {name}; did you mean {meant}?"),
            None if people.knows_server() => format!("there is no {kind} {name}"),
            None => format!(
                "there is no {kind} {name}. If it was made in the CMS, start xmadmin with --env or --server"
            ),
        }
    }
}
