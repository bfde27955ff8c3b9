//! Typing and pasting into a field of one line.

use crossterm::event::{Event, KeyCode, KeyEvent};
use tui_input::Input;
use tui_input::backend::crossterm::EventHandler;

/// In characters. A paste by accident must not make every later key slow.
const LONGEST_INPUT: usize = 10_000;

/// Says whether the text changed.
pub fn edit_text(input: &mut Input, event: KeyEvent) -> bool {
    event.code != KeyCode::Tab
        && input
            .handle_event(&Event::Key(event))
            .is_some_and(|change| change.value)
}

/// A field has one line, so line breaks become spaces.
pub fn paste_text(input: &mut Input, text: &str) {
    let text = text
        .trim_end_matches(['\r', '\n'])
        .replace("\r\n", " ")
        .replace(['\r', '\n'], " ");
    let pasted: Vec<_> = text
        .chars()
        .take(LONGEST_INPUT.saturating_sub(input.value().len()))
        .collect();
    let mut chars: Vec<_> = input.value().chars().collect();
    let cursor = input.cursor().min(chars.len());
    chars.splice(cursor..cursor, pasted.iter().copied());
    *input = Input::new(chars.into_iter().collect()).with_cursor(cursor + pasted.len());
}
