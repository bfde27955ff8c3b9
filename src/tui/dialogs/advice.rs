//! An answer to read, with the next steps below it as rows to choose from.

use super::pager::Pager;
use crate::output::Sheet;
use crate::tui::key::{Key, KeyHint, Motion};
use crate::tui::state::State;

/// Comes to a `T` when a step is chosen. It stays open behind whatever that opens.
pub struct Advice<T> {
    pub pager: Pager,
    pub steps: Vec<NextStep<T>>,
    pub cursor: usize,
}

pub struct NextStep<T> {
    /// It goes above this step, and is empty if the step belongs to the heading before.
    pub heading: &'static str,
    pub label: String,
    pub note: String,
    /// What the footer says of Enter.
    pub hint: &'static str,
    pub run: Box<dyn Fn(&State) -> T>,
}

impl<T> Advice<T> {
    pub fn new(sheet: Sheet, steps: Vec<NextStep<T>>) -> Self {
        Self {
            pager: Pager::new(sheet),
            steps,
            cursor: 0,
        }
    }

    /// The arrows move between the steps, and the page keys scroll the answer.
    pub(super) fn press(&mut self, pressed: Key, state: &State) -> Option<T> {
        if pressed == Key::ENTER {
            return Some((self.steps.get(self.cursor)?.run)(state));
        }
        match Motion::of_key(pressed) {
            Some(motion @ (Motion::Up | Motion::Down)) if !self.steps.is_empty() => {
                self.cursor = motion.apply(self.cursor, self.steps.len(), 1);
            }
            _ => self.pager.scroll(pressed),
        }
        None
    }

    pub(super) fn hints(&self) -> Vec<KeyHint> {
        let step = self.steps.get(self.cursor);
        let mut hints = Vec::from_iter(step.map(|step| KeyHint::new("enter", step.hint)));
        hints.push(KeyHint::new("up/down", "move"));
        hints.push(KeyHint::new("y", "copy the answer"));
        hints
    }
}
