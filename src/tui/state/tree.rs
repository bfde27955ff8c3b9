//! What a screen has to say about its rows.

use std::any::Any;
use std::sync::Arc;

use crate::check::Finding;
use crate::model::Kind;
use crate::session::{GatedModel, Session};
use crate::tui::rows::{Entry, children_of};

/// What the rows are made from.
#[derive(Clone, Copy)]
pub struct Material<'a> {
    pub gated: &'a GatedModel,
    /// `None` until the first check is done.
    pub findings: Option<&'a [Arc<Finding>]>,
}

/// The words of a filter, in lower case.
pub struct Filter(pub Vec<String>);

impl Filter {
    pub fn new(typed: &str) -> Self {
        Self(
            typed
                .to_lowercase()
                .split_whitespace()
                .map(str::to_owned)
                .collect(),
        )
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn passes(&self, text: &str) -> bool {
        self.0.iter().all(|word| text.to_lowercase().contains(word))
    }
}

#[derive(Debug, Clone, Copy, Default)]
pub struct Counts {
    pub passing: usize,
    pub total: usize,
}

impl Counts {
    /// A pane's title, with these counts and the filter that was typed.
    pub fn caption(self, name: &str, typed: &str) -> String {
        match typed {
            "" => format!("{name} ({})", self.total),
            _ => format!("{name} ({} of {}) /{typed}", self.passing, self.total),
        }
    }
}

/// Work for another thread. The rows are made again when it is done.
pub type Job = Box<dyn FnOnce() + Send>;

/// The rows at the top. They may be very many, so they are made one by one.
pub type Roots<'m> = Box<dyn Iterator<Item = Entry> + 'm>;

pub trait Tree: Any {
    fn title(&self) -> &'static str;

    /// What it would take to open the screen.
    fn lock<'g>(&self, gated: &'g GatedModel) -> Option<&'g str>;

    fn roots<'m>(&mut self, material: Material<'m>, filter: &Filter) -> (Roots<'m>, Counts);

    /// Whether `roots` is sure to give what it last gave.
    fn has_same_roots(&self, _: &GatedModel, _: &Filter) -> bool {
        false
    }

    fn children(&mut self, entry: &Entry, material: Material<'_>, _: &Filter) -> Vec<Entry> {
        children_of(material.gated, entry)
    }

    /// The items that it lists, and that `n` makes here.
    fn kinds(&self) -> &'static [Kind] {
        &[]
    }

    fn shows_findings(&self) -> bool {
        false
    }

    /// The number beside its name in the bar.
    fn badge(&self, _: Material<'_>) -> Option<usize> {
        None
    }

    fn caption(&self, _: Material<'_>, counts: Counts, typed: &str) -> String {
        counts.caption(self.title(), typed)
    }

    fn when_empty(&self, _: Material<'_>) -> &'static str {
        "There are none."
    }

    /// Someone is about to type a filter.
    fn prepare_filter(&mut self, _: &GatedModel) {}

    /// Drops what it has kept of a model that is no longer the current one.
    fn forget(&mut self) {}

    /// Some file has changed, though the model may not have.
    fn files_changed(&mut self) {}

    /// Asked for only while the screen is looked at.
    fn take_job(&mut self, _: &Session) -> Option<Job> {
        None
    }

    /// Where the cursor should go, once the rows are made.
    fn take_trail_to_reveal(&mut self) -> Option<Vec<Entry>> {
        None
    }

    /// The way to a row that a filter had shown out of its place.
    fn trail_to(&self, _: &Entry) -> Option<Vec<Entry>> {
        None
    }
}
