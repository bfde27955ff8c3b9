//! A sheet to read and scroll.

use std::sync::mpsc::{self, Receiver, TryRecvError};

use crossterm::event::KeyCode;

use crate::output::{Line, Sheet};
use crate::tui::action::{Action, Key, Motion};

pub struct Pager {
    pub sheet: Sheet,
    pub top: usize,
    pub page: usize,
    /// The lines, and the width that they were laid out for.
    pub layout: Option<(usize, Vec<Line>)>,
    /// The parts of the sheet that are still to come.
    rest: Option<Receiver<Sheet>>,
}

impl Pager {
    pub fn new(sheet: Sheet) -> Self {
        Self {
            sheet,
            top: 0,
            page: 10,
            layout: None,
            rest: None,
        }
    }

    /// `work` runs on another thread. What it is given shows a part, and says whether the pager is still open.
    pub fn filled_by(
        start: Sheet,
        work: impl FnOnce(&dyn Fn(Sheet) -> bool) + Send + 'static,
    ) -> Self {
        let (sender, rest) = mpsc::channel();
        std::thread::spawn(move || work(&|part| sender.send(part).is_ok()));
        Self {
            rest: Some(rest),
            ..Self::new(start)
        }
    }

    pub fn is_filling(&self) -> bool {
        self.rest.is_some()
    }

    /// Says whether anything has changed.
    pub fn take_new_parts(&mut self) -> bool {
        let mut has_changed = false;
        while let Some(rest) = &self.rest {
            match rest.try_recv() {
                Ok(part) => _ = self.sheet.append(part),
                Err(TryRecvError::Disconnected) => self.rest = None,
                Err(TryRecvError::Empty) => break,
            }
            (has_changed, self.layout) = (true, None);
        }
        has_changed
    }

    /// The action is what the key means outside dialogs.
    pub fn scroll(&mut self, key: Key, action: Option<Action>) {
        let motion = match (action, key) {
            (Some(Action::Move(motion) | Action::ScrollDetail(motion)), _) => motion,
            (_, Key::Plain(KeyCode::Char(' '))) => Motion::PageDown,
            _ => return,
        };
        let places = self
            .layout
            .as_ref()
            .map_or(1, |(_, lines)| lines.len().saturating_sub(self.page) + 1);
        self.top = motion.apply(self.top, places, self.page);
    }
}
