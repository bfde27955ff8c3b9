//! A sheet to read and scroll.

use crossterm::event::KeyCode;

use crate::answers::{Line, Sheet};
use crate::tui::action::{Action, Key, Motion};

pub struct Pager {
    pub sheet: Sheet,
    pub top: usize,
    pub page: usize,
    /// The lines, and the width that they were laid out for.
    pub layout: Option<(usize, Vec<Line>)>,
}

impl Pager {
    pub fn new(sheet: Sheet) -> Self {
        Self { sheet, top: 0, page: 10, layout: None }
    }

    /// The action is what the key means outside dialogs.
    pub fn scroll(&mut self, key: Key, action: Option<Action>) {
        let motion = match (action, key) {
            (Some(Action::Move(motion) | Action::ScrollDetail(motion)), _) => motion,
            (_, Key::Plain(KeyCode::Char(' '))) => Motion::PageDown,
            _ => return,
        };
        let places = self.layout.as_ref().map_or(1, |(_, lines)| lines.len().saturating_sub(self.page) + 1);
        self.top = motion.apply(self.top, places, self.page);
    }
}
