//! A list that narrows as one types.

use std::cmp::Reverse;

use crossterm::event::KeyEvent;
use nucleo_matcher::pattern::{AtomKind, CaseMatching, Normalization, Pattern};
use nucleo_matcher::{Config, Matcher, Utf32Str};
use tui_input::Input;

use super::text_input::{edit_text, paste_text};
use crate::hcm::Name;
use crate::model::{Item, ItemKind};
use crate::tui::key::{Key, KeyHint, Motion};
use crate::tui::state::State;

/// A little more than nucleo gives for a letter that matches alone. A match that scores less for
/// each letter is only letters strewn over a long text.
const LEAST_SCORE_PER_LETTER: u32 = 17;

/// What a choice stands for. It also decides what is shown beside the choice.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum ChoiceKind {
    Item(ItemKind),
    /// A user to sign in as.
    Viewer,
    Verb {
        position_in_table: usize,
        key: Option<Key>,
    },
    /// With its position in the menu.
    MenuEntry(usize),
    Plain,
    /// What was typed, though it is not in the list.
    Typed,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Choice {
    pub text: Name,
    pub kind: ChoiceKind,
    /// Further words that find it, with spaces between them. They are not shown.
    search_words: &'static str,
}

impl Choice {
    pub fn new(text: &str, kind: ChoiceKind) -> Self {
        Self {
            text: text.into(),
            kind,
            search_words: "",
        }
    }

    pub fn found_by(mut self, search_words: &'static str) -> Self {
        self.search_words = search_words;
        self
    }

    /// The text with the search words, if each word of the query starts one of their words.
    /// Letters that are only strewn over the search words would find almost anything.
    fn text_with_search_words(&self, query: &str) -> Option<String> {
        if self.search_words.is_empty() {
            return None;
        }
        let text = format!("{} {}", self.text, self.search_words).to_lowercase();
        let starts_a_word = |typed: &str| text.split(' ').any(|word| word.starts_with(typed));
        let is_found = query.to_lowercase().split_whitespace().all(starts_a_word);
        is_found.then_some(text)
    }

    /// Whether it is a command, and each word of the query is a whole word that finds it.
    fn is_command_named_by(&self, query: &str) -> bool {
        if !matches!(self.kind, ChoiceKind::Verb { .. }) {
            return false;
        }
        let text = format!("{} {}", self.text, self.search_words);
        query.split_whitespace().all(|typed| {
            let mut words = text.split(|letter: char| !letter.is_alphanumeric());
            words.any(|word| word.eq_ignore_ascii_case(typed))
        })
    }

    pub(super) fn item(kind: ItemKind, item: &Item) -> Self {
        Self {
            text: item.name.clone(),
            kind: ChoiceKind::Item(kind),
            search_words: "",
        }
    }
}

/// Sorts the best match first.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Rank {
    differs_from_query: bool,
    is_named_command: Reverse<bool>,
    score: Reverse<u32>,
    length: usize,
    position: usize,
}

/// Is called with at least one choice.
type OnPick<T> = Box<dyn Fn(&State, &[Choice]) -> T>;

/// Comes to a `T` when something is picked.
pub struct Picker<T> {
    pub title: String,
    choices: Vec<Choice>,
    pub input: Input,
    /// Positions in `choices`, best first.
    matches: Vec<usize>,
    /// `None` if only the typed name is left, so that taking it is a step of its own.
    pub cursor: Option<usize>,
    /// The first row in view.
    pub top: usize,
    pub page_height: usize,
    pub marked: Vec<Choice>,
    pub takes_many: bool,
    /// Whether a name that is not in the list can be typed out.
    pub takes_typed: bool,
    /// Whether each item shows its kind instead of its description.
    pub shows_kinds: bool,
    on_pick: OnPick<T>,
}

impl<T> Picker<T> {
    pub fn new(
        title: impl Into<String>,
        choices: Vec<Choice>,
        on_pick: impl Fn(&State, &[Choice]) -> T + 'static,
    ) -> Self {
        Self {
            title: title.into(),
            input: Input::default(),
            matches: (0..choices.len()).collect(),
            cursor: (!choices.is_empty()).then_some(0),
            top: 0,
            page_height: 10,
            marked: Vec::new(),
            takes_many: false,
            takes_typed: false,
            shows_kinds: false,
            on_pick: Box::new(on_pick),
            choices,
        }
    }

    /// A picker that takes exactly one choice.
    pub fn of_one(
        title: impl Into<String>,
        choices: Vec<Choice>,
        on_pick: impl Fn(&State, &Choice) -> T + 'static,
    ) -> Self {
        Self::new(title, choices, move |state, picked| {
            on_pick(state, &picked[0])
        })
    }

    pub fn choice_count(&self) -> usize {
        self.choices.len()
    }

    /// What was typed, if that is offered as a last row.
    fn typed_name(&self) -> Option<&str> {
        let text = self.input.value().trim();
        let best = self.matches.first().map(|best| &self.choices[*best]);
        let is_listed = best.is_some_and(|best| best.text == text);
        (self.takes_typed && !text.is_empty() && !is_listed).then_some(text)
    }

    pub fn row_count(&self) -> usize {
        self.matches.len() + usize::from(self.typed_name().is_some())
    }

    pub fn row(&self, index: usize) -> Option<Choice> {
        if index == self.matches.len() {
            return Some(Choice::new(self.typed_name()?, ChoiceKind::Typed));
        }
        Some(self.choices[*self.matches.get(index)?].clone())
    }

    pub fn scroll_into_view(&mut self, page_height: usize) {
        self.page_height = page_height;
        let cursor = self.cursor.unwrap_or(0);
        let lowest_top = (cursor + 1).saturating_sub(page_height);
        self.top = self.top.min(cursor).max(lowest_top);
    }

    fn narrow(&mut self) {
        self.matches = best_matches(&self.choices, self.input.value().trim());
        self.cursor = (!self.matches.is_empty()).then_some(0);
        self.top = 0;
    }

    fn move_cursor(&mut self, motion: Motion) {
        self.cursor = match (self.row_count(), self.cursor) {
            (0, _) => None,
            (_, None) => Some(0),
            (count, Some(cursor)) => Some(motion.apply(cursor, count, self.page_height)),
        };
    }

    pub(super) fn press(&mut self, event: KeyEvent) {
        let is_at_end_of_text = self.input.cursor() == self.input.value().chars().count();
        match Key::of(event) {
            Key::TAB if self.takes_many => self.toggle_mark(),
            Key::DOWN | Key::TAB | Key::Control('n') => self.move_cursor(Motion::Down),
            Key::UP | Key::SHIFT_TAB | Key::Control('p') => self.move_cursor(Motion::Up),
            Key::PAGE_DOWN => self.move_cursor(Motion::PageDown),
            Key::PAGE_UP => self.move_cursor(Motion::PageUp),
            Key::END if is_at_end_of_text => self.move_cursor(Motion::Last),
            _ => {
                if edit_text(&mut self.input, event) {
                    self.narrow();
                }
            }
        }
    }

    fn toggle_mark(&mut self) {
        let Some(choice) = self.cursor.and_then(|cursor| self.row(cursor)) else {
            return;
        };
        match self.marked.iter().position(|marked| *marked == choice) {
            Some(index) => _ = self.marked.remove(index),
            None => self.marked.push(choice),
        }
        self.move_cursor(Motion::Down);
    }

    pub(super) fn paste(&mut self, text: &str) {
        paste_text(&mut self.input, text);
        self.narrow();
    }

    /// Picks the marked choices, or else the one under the cursor.
    pub(super) fn pick(&self, state: &State) -> Option<T> {
        if self.marked.is_empty() {
            let choice = self.row(self.cursor?)?;
            Some((self.on_pick)(state, &[choice]))
        } else {
            Some((self.on_pick)(state, &self.marked))
        }
    }

    pub(super) fn hints(&self) -> Vec<KeyHint> {
        let pick = if !self.marked.is_empty() {
            KeyHint::new("enter", "choose the marked")
        } else if self.cursor.is_none() && self.typed_name().is_some() {
            KeyHint::new("down, enter", "use the name as typed")
        } else {
            KeyHint::new("enter", "choose")
        };
        let mut hints = vec![
            pick,
            KeyHint::new("up/down", "move"),
            KeyHint::new("type", "to search"),
        ];
        if self.takes_many {
            hints.push(KeyHint::new("tab", "mark several"));
        }
        hints
    }
}

/// The positions of the choices that match, best first.
fn best_matches(choices: &[Choice], query: &str) -> Vec<usize> {
    if query.is_empty() {
        return (0..choices.len()).collect();
    }
    let pattern = Pattern::new(
        query,
        CaseMatching::Ignore,
        Normalization::Smart,
        AtomKind::Fuzzy,
    );
    let letters = query.chars().filter(|c| !c.is_whitespace()).count() as u32;
    let least_score = LEAST_SCORE_PER_LETTER * letters.saturating_sub(1);
    let mut matcher = Matcher::new(Config::DEFAULT);
    let mut buffer = Vec::new();
    let mut ranks = Vec::new();
    for (position, choice) in choices.iter().enumerate() {
        let longer_text = choice.text_with_search_words(query);
        let text = longer_text.as_deref().unwrap_or(&choice.text);
        let score = pattern.score(Utf32Str::new(text, &mut buffer), &mut matcher);
        if let Some(score) = score.filter(|score| *score >= least_score) {
            ranks.push(Rank {
                differs_from_query: choice.text != query,
                is_named_command: Reverse(choice.is_command_named_by(query)),
                score: Reverse(score),
                length: choice.text.len(),
                position,
            });
        }
    }
    ranks.sort_unstable();
    ranks.iter().map(|rank| rank.position).collect()
}
