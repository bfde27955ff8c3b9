//! The known tree as a screen. It is read on another thread, and only while the screen is looked at.

use std::cmp::Reverse;
use std::sync::{Arc, mpsc};

use rayon::prelude::*;

use super::node::{Basis, CONTENT};
use crate::access::{Level, TreeAccess};
use crate::hcm::NodePath;
use crate::model::{Kind, Principal};
use crate::session::{GatedModel, Session};
use crate::tui::rows::Entry;
use crate::tui::state::{Counts, Filter, Job, Material, Roots, Tree};

/// More than anyone pages through. The caption has the true number.
const MOST_MATCHES: usize = 2000;

#[derive(Default)]
pub struct Content {
    survey: Option<Arc<TreeAccess>>,
    /// Whether a reading has begun since the files last changed.
    is_read: bool,
    reading: Option<mpsc::Receiver<Reading>>,
    /// Every folder and document, with its path in lower case.
    searchable: Vec<(NodePath, String)>,
    whose: Option<Principal>,
    /// The cursor has yet to go to where they have most.
    seeks_their_folder: bool,
}

type Reading = (Arc<TreeAccess>, Vec<(NodePath, String)>);

fn gather(survey: &TreeAccess, path: &NodePath, found: &mut Vec<(NodePath, String)>) {
    for child in survey.children(path) {
        let path = path.child(child.name);
        found.push((path.clone(), path.to_lowercase()));
        if !child.node.is_some_and(|node| node.is_handle()) {
            gather(survey, &path, found);
        }
    }
}

/// Of the folders that their own domains name, the one where their role is strongest; documents before images.
fn strongest_folder(survey: &TreeAccess, Principal { kind, name }: &Principal) -> Option<NodePath> {
    let model = &survey.model;
    let held = model.permissions_of(&model.asker(*kind, name));
    let folders = held.into_iter().flat_map(|(permission, _)| {
        let level = Level::of(&model.privileges_of(permission.role()));
        permission
            .domain
            .rules
            .iter()
            .flat_map(|rule| rule.anchors())
            .map(move |path| (level, path))
    });
    let inside = folders.filter(|(_, path)| path.is_within(CONTENT) && path.depth() > 1);
    let best = inside.min_by_key(|(level, path)| {
        (
            Reverse(*level),
            !path.is_within("/content/documents"),
            path.depth(),
        )
    });
    best.map(|(_, path)| path.clone())
}

impl Content {
    pub fn whose(&self) -> Option<&Principal> {
        self.whose.as_ref()
    }

    pub fn show_for(&mut self, whose: Option<Principal>, goes_to_their_folder: bool) {
        (self.whose, self.seeks_their_folder) = (whose, goes_to_their_folder);
    }

    fn basis(&self) -> Option<Arc<Basis>> {
        Some(Arc::new(Basis {
            survey: Arc::clone(self.survey.as_ref()?),
            whose: self.whose.clone(),
        }))
    }

    /// A word matches in the whole path, and one of them in the node's own name.
    fn matches(&self, filter: &Filter) -> Vec<&NodePath> {
        let is_match = |text: &str| {
            let in_name = |word: &String| {
                let word = word.trim_end_matches('/');
                text.rfind(word)
                    .is_some_and(|start| !text[start + word.len()..].contains('/'))
            };
            filter.0.iter().any(in_name)
                && filter
                    .0
                    .iter()
                    .all(|word| text.contains(word.trim_end_matches('/')))
        };
        self.searchable
            .par_iter()
            .flat_map_iter(|(path, text)| is_match(text).then_some(path))
            .collect::<Vec<_>>()
    }
}

impl Tree for Content {
    fn title(&self) -> &'static str {
        "Content"
    }

    fn lock<'g>(&self, gated: &'g GatedModel) -> Option<&'g str> {
        gated.lock_on_kind(Kind::Domain)
    }

    fn roots<'m>(
        &mut self,
        Material { gated, .. }: Material<'m>,
        filter: &Filter,
    ) -> (Roots<'m>, Counts) {
        if let Some((survey, searchable)) = self
            .reading
            .as_ref()
            .and_then(|reading| reading.try_recv().ok())
        {
            (self.survey, self.searchable, self.reading) = (Some(survey), searchable, None);
        }
        // An edit shows at once, on the tree as it was last read.
        if let Some(survey) = self
            .survey
            .as_mut()
            .filter(|survey| !Arc::ptr_eq(&survey.model, &gated.model))
        {
            *survey = Arc::new(TreeAccess::new(
                Arc::clone(&gated.model),
                Arc::clone(&survey.tree),
            ));
        }
        self.whose
            .take_if(|whose| gated.model.item(whose.kind, &whose.name).is_none());
        let Some(basis) = self.basis() else {
            return (Box::new(std::iter::empty()), Counts::default());
        };
        if filter.is_empty() {
            let mut roots = basis.rows_below(&NodePath::new(CONTENT));
            roots.push(basis.row(NodePath::root()));
            return (Box::new(roots.into_iter()), Counts::default());
        }
        let matches = self.matches(filter);
        let rows = matches
            .iter()
            .take(MOST_MATCHES)
            .map(|path| basis.match_at(NodePath::clone(path)));
        (
            Box::new(Vec::from_iter(rows).into_iter()),
            Counts {
                passing: matches.len(),
                total: self.searchable.len(),
            },
        )
    }

    fn caption(&self, _: Material<'_>, Counts { passing, .. }: Counts, typed: &str) -> String {
        let name = match &self.whose {
            Some(Principal { kind, name }) => format!("For {kind} {name}"),
            None => self.title().to_owned(),
        };
        let whose = self
            .whose
            .as_ref()
            .map(|whose| format!(" for {}", whose.name))
            .unwrap_or_default();
        match typed {
            "" => name,
            _ if passing > MOST_MATCHES => {
                format!("/{typed} (first {MOST_MATCHES} of {passing}){whose}")
            }
            _ => format!("/{typed} ({passing}){whose}"),
        }
    }

    fn when_empty(&self, _: Material<'_>) -> &'static str {
        "Reading the content..."
    }

    fn files_changed(&mut self) {
        self.is_read = false;
    }

    fn forget(&mut self) {
        self.is_read = false;
    }

    fn take_job(&mut self, session: &Session) -> Option<Job> {
        if self.is_read || self.reading.is_some() {
            return None;
        }
        let (reader, model) = (session.tree_reader().ok()?, session.gated().model);
        let (sender, receiver) = mpsc::channel();
        (self.is_read, self.reading) = (true, Some(receiver));
        Some(Box::new(move || {
            let (survey, mut searchable) = (TreeAccess::new(model, reader.read()), Vec::new());
            rayon::join(
                || survey.audience(),
                || gather(&survey, &NodePath::new(CONTENT), &mut searchable),
            );
            // Nobody waits for it once the viewer has changed.
            drop(sender.send((Arc::new(survey), searchable)));
        }))
    }

    fn take_trail_to_reveal(&mut self) -> Option<Vec<Entry>> {
        let basis = self
            .basis()
            .filter(|_| std::mem::take(&mut self.seeks_their_folder))?;
        Some(basis.trail_to(&strongest_folder(&basis.survey, basis.whose.as_ref()?)?))
    }

    fn trail_to(&self, entry: &Entry) -> Option<Vec<Entry>> {
        Some(
            self.basis()?
                .trail_to(&entry.as_own::<super::node::NodeRow>()?.path),
        )
    }
}
