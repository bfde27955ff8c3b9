//! A list that narrows as one types.

use crossterm::event::{KeyCode, KeyEvent};
use nucleo_matcher::pattern::{AtomKind, CaseMatching, Normalization, Pattern};
use nucleo_matcher::{Config, Matcher, Utf32Str};
use tui_input::Input;

use rayon::prelude::*;

use super::text::{edit_text, paste_text};
use crate::hcm::Name;
use crate::model::Kind;
use crate::tui::action::{Key, Motion};
use crate::tui::state::State;

const CHUNK: usize = 8192;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Tag {
    Item(Kind),
    Viewer,
    /// A position in the table of actions.
    Action(usize),
    Option(usize),
    Word,
    /// Entered though nothing here defines it.
    Typed,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Choice {
    pub text: Name,
    pub tag: Tag,
}

impl Choice {
    pub fn new(text: &str, tag: Tag) -> Self {
        Self {
            text: text.into(),
            tag,
        }
    }
}

/// Gets at least one choice.
type OnPick<T> = Box<dyn Fn(&State, Vec<Choice>) -> T>;

/// Comes to a `T` when something is picked.
pub struct Picker<T> {
    pub title: String,
    choices: Vec<Choice>,
    pub input: Input,
    /// Positions in `choices`, best first.
    matches: Vec<u32>,
    /// `None` where only the typed name is left: taking that must be a step of its own.
    pub cursor: Option<usize>,
    pub top: usize,
    pub page: usize,
    pub marked: Vec<Choice>,
    pub takes_many: bool,
    pub takes_typed: bool,
    pub shows_kinds: bool,
    pub on_pick: OnPick<T>,
}

impl<T> Picker<T> {
    pub fn new(
        title: impl Into<String>,
        choices: Vec<Choice>,
        on_pick: impl Fn(&State, Vec<Choice>) -> T + 'static,
    ) -> Self {
        Self {
            title: title.into(),
            input: Input::default(),
            matches: (0..choices.len() as u32).collect(),
            cursor: (!choices.is_empty()).then_some(0),
            top: 0,
            page: 10,
            marked: Vec::new(),
            takes_many: false,
            takes_typed: false,
            shows_kinds: false,
            on_pick: Box::new(on_pick),
            choices,
        }
    }

    pub fn total(&self) -> usize {
        self.choices.len()
    }

    fn typed(&self) -> Option<&str> {
        let text = self.input.value().trim();
        let is_listed = self
            .matches
            .first()
            .is_some_and(|best| self.choices[*best as usize].text == text);
        (self.takes_typed && !text.is_empty() && !is_listed).then_some(text)
    }

    pub fn row_count(&self) -> usize {
        self.matches.len() + usize::from(self.typed().is_some())
    }

    pub fn row(&self, index: usize) -> Option<Choice> {
        let typed = || {
            self.typed()
                .filter(|_| index == self.matches.len())
                .map(|text| Choice::new(text, Tag::Typed))
        };
        self.matches
            .get(index)
            .map(|position| self.choices[*position as usize].clone())
            .or_else(typed)
    }

    fn narrow(&mut self) {
        let query = self.input.value().trim();
        let pattern = Pattern::new(
            query,
            CaseMatching::Ignore,
            Normalization::Smart,
            AtomKind::Fuzzy,
        );
        // What a matched letter scores alone. Less than that for each means letters strewn over a long text.
        let least = 17
            * query
                .chars()
                .filter(|c| !c.is_whitespace())
                .count()
                .saturating_sub(1) as u32;
        let score_chunk = |(chunk, choices): (usize, &[Choice])| {
            let (mut matcher, mut buffer) = (Matcher::new(Config::DEFAULT), Vec::new());
            let scored = choices
                .iter()
                .zip(chunk * CHUNK..)
                .filter_map(|(choice, position)| {
                    let score = pattern
                        .score(Utf32Str::new(&choice.text, &mut buffer), &mut matcher)
                        .filter(|score| *score >= least)?;
                    // The very name comes first, and of equal scores the shorter.
                    let length = if query.is_empty() {
                        0
                    } else {
                        choice.text.len().min(0xFFFF) as u64
                    };
                    let rank = if choice.text == query {
                        0
                    } else {
                        u64::from(0xFFFF - score.min(0xFFFE))
                    };
                    Some(rank << 48 | length << 32 | position as u64)
                });
            scored.collect::<Vec<_>>()
        };
        let mut scored: Vec<_> = Vec::from_iter(self.choices.chunks(CHUNK).enumerate())
            .par_iter()
            .flat_map_iter(|chunk| score_chunk(*chunk))
            .collect::<Vec<_>>();
        scored.sort_unstable();
        self.matches = scored.into_iter().map(|key| key as u32).collect();
        (self.cursor, self.top) = ((!self.matches.is_empty()).then_some(0), 0);
    }

    fn travel(&mut self, motion: Motion) {
        let count = self.row_count();
        self.cursor = (count > 0).then(|| {
            self.cursor
                .map_or(0, |cursor| motion.apply(cursor, count, self.page))
        });
    }

    pub fn press(&mut self, event: KeyEvent) {
        match Key::of(event) {
            Key::Plain(KeyCode::Tab) if self.takes_many => self.mark(),
            Key::Plain(KeyCode::Down | KeyCode::Tab) | Key::Control('n') => {
                self.travel(Motion::Down)
            }
            Key::Plain(KeyCode::Up | KeyCode::BackTab) | Key::Control('p') => {
                self.travel(Motion::Up)
            }
            Key::Plain(KeyCode::PageDown) => self.travel(Motion::PageDown),
            Key::Plain(KeyCode::PageUp) => self.travel(Motion::PageUp),
            Key::Plain(KeyCode::End)
                if self.input.cursor() == self.input.value().chars().count() =>
            {
                self.travel(Motion::Last)
            }
            _ if edit_text(&mut self.input, event) => self.narrow(),
            _ => {}
        }
    }

    fn mark(&mut self) {
        let Some(choice) = self.cursor.and_then(|cursor| self.row(cursor)) else {
            return;
        };
        match self.marked.iter().position(|marked| *marked == choice) {
            Some(index) => _ = self.marked.remove(index),
            None => self.marked.push(choice),
        }
        self.travel(Motion::Down);
    }

    pub fn paste(&mut self, text: &str) {
        paste_text(&mut self.input, text);
        self.narrow();
    }

    /// The marked choices, or else the one under the cursor.
    pub fn picked(&self) -> Option<Vec<Choice>> {
        if self.marked.is_empty() {
            Some(vec![self.row(self.cursor?)?])
        } else {
            Some(self.marked.clone())
        }
    }

    pub fn hints(&self) -> Vec<(&'static str, &'static str)> {
        let choose = match (self.cursor, self.typed()) {
            _ if !self.marked.is_empty() => ("enter", "take the marked"),
            (None, Some(_)) => ("down, enter", "take the name as typed"),
            _ => ("enter", "choose"),
        };
        [choose, ("up/down", "move"), ("type", "to narrow")]
            .into_iter()
            .chain(self.takes_many.then_some(("tab", "mark several")))
            .collect()
    }
}
