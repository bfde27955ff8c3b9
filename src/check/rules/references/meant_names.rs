//! Finds the item that an undefined name was probably meant to name.

use rustc_hash::FxHashMap;

use crate::model::names::{self, NameWords};
use crate::model::{ItemKind, Model, Table, userrole};

/// The search stops after comparing this many pairs, because a project can list thousands of users who exist only on
/// the server.
const MOST_COMPARISONS: usize = 3_000_000;

/// Searches among the items of one kind, and remembers its answers.
pub struct MeantNames<'m> {
    model: &'m Model,
    kind: ItemKind,
    /// The names that may be meant by other words. They are gathered on first use.
    own_names: Option<Vec<NameWords<'m>>>,
    answers: FxHashMap<&'m str, Option<&'m str>>,
}

impl<'m> MeantNames<'m> {
    pub fn new(model: &'m Model, kind: ItemKind) -> Self {
        Self {
            model,
            kind,
            own_names: None,
            answers: FxHashMap::default(),
        }
    }

    pub fn find(&mut self, name: &'m str) -> Option<&'m str> {
        if let Some(answer) = self.answers.get(name) {
            return *answer;
        }
        let table: &'m Table = self.model.table(self.kind);
        if self.answers.len() * table.len() >= MOST_COMPARISONS {
            return None;
        }
        let meant = names::nearest_by_typo(name, table.names()).or_else(|| self.by_words(name));
        self.answers.insert(name, meant);
        meant
    }

    /// This guesses more boldly, so it offers only what the project creates. The platform's items reach all content.
    fn by_words(&mut self, name: &str) -> Option<&'m str> {
        let (model, kind) = (self.model, self.kind);
        // People who share part of their name are still different people.
        if kind == ItemKind::User {
            return None;
        }
        let own_names = self.own_names.get_or_insert_with(|| {
            let items = model.table(kind).iter();
            let own = items.filter(|item| model.is_created_by_project(item));
            own.map(|item| NameWords::of(&item.name)).collect()
        });
        let meant = NameWords::of(name).only_match_among(own_names)?;
        if kind == ItemKind::Userrole && self.reaches_all_content(meant) {
            return None;
        }
        Some(meant)
    }

    /// Whether a userrole implies one of the platform's userroles for all content, or an administrative one.
    fn reaches_all_content(&self, name: &str) -> bool {
        let subject = self.model.subject(ItemKind::Userrole, name);
        for implied in self.model.effective_userroles(&subject) {
            if implied.name.starts_with("xm.content.")
                || userrole::ADMINISTRATIVE.contains(&implied.name.as_str())
            {
                return true;
            }
        }
        false
    }
}
