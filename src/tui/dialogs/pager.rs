//! A sheet to read and scroll.

use std::sync::mpsc::{self, Receiver, TryRecvError};

use crate::output::{Line, Sheet};
use crate::tui::key::{Key, Motion, key};

pub struct Pager {
    pub sheet: Sheet,
    /// The first line in view.
    pub top: usize,
    /// How many lines were in view in the last frame.
    pub page_height: usize,
    /// The sheet as `lay_out` last made it.
    pub lines: Vec<Line>,
    /// The width of `lines`, or `None` if they are out of date.
    layout_width: Option<usize>,
    parts_to_come: Option<Receiver<Sheet>>,
}

impl Pager {
    pub fn new(sheet: Sheet) -> Self {
        Self {
            sheet,
            top: 0,
            page_height: 10,
            lines: Vec::new(),
            layout_width: None,
            parts_to_come: None,
        }
    }

    /// A pager that grows while `work` runs on another thread. The work gets a function that adds
    /// a part, and that says whether the pager is still open.
    pub fn filled_by(
        start: Sheet,
        work: impl FnOnce(&dyn Fn(Sheet) -> bool) + Send + 'static,
    ) -> Self {
        let (sender, receiver) = mpsc::channel();
        std::thread::spawn(move || work(&|part| sender.send(part).is_ok()));
        Self {
            parts_to_come: Some(receiver),
            ..Self::new(start)
        }
    }

    pub fn is_filling(&self) -> bool {
        self.parts_to_come.is_some()
    }

    /// Says whether anything has changed.
    pub fn take_new_parts(&mut self) -> bool {
        let mut has_changed = false;
        while let Some(parts) = &self.parts_to_come {
            match parts.try_recv() {
                Ok(part) => _ = self.sheet.append(part),
                Err(TryRecvError::Disconnected) => self.parts_to_come = None,
                Err(TryRecvError::Empty) => break,
            }
            has_changed = true;
            self.layout_width = None;
        }
        has_changed
    }

    pub fn lay_out(&mut self, width: usize, ascii_only: bool) {
        if self.layout_width != Some(width) {
            self.lines = self.sheet.layout(width, ascii_only);
            self.layout_width = Some(width);
        }
    }

    /// With no line wrapped.
    pub(super) fn plain_text(&self) -> String {
        let lines = self.sheet.layout(usize::MAX / 2, false);
        lines.iter().map(|line| line.plain() + "\n").collect()
    }

    pub(super) fn scroll(&mut self, pressed: Key) {
        let motion = if pressed == Key::SPACE || pressed == key('J') {
            Some(Motion::PageDown)
        } else if pressed == key('K') {
            Some(Motion::PageUp)
        } else {
            Motion::of_key(pressed)
        };
        if let Some(motion) = motion {
            let positions = self.lines.len().saturating_sub(self.page_height) + 1;
            self.top = motion.apply(self.top, positions, self.page_height);
        }
    }
}
