//! The summary of an edit, which fits a terminal of 80 by 24.

use super::effect::{EditEffect, EditStage, Room};
use crate::output::{Presenter, Sheet, Tone};
use crate::session::Proposal;

/// The room for text in the console's dialog, below a header and a banner.
const WIDTH: usize = 76;
const HEIGHT: usize = 18;

const FULL_ROOM: Room = Room {
    names: 4,
    rows: 4,
    blank_lines: 4,
    merges_notes: false,
    folds_notes: false,
    gives_reasons: true,
};
const SOME_ROOM: Room = Room {
    names: 3,
    rows: 3,
    gives_reasons: false,
    ..FULL_ROOM
};
const LITTLE_ROOM: Room = Room {
    names: 2,
    blank_lines: 2,
    ..SOME_ROOM
};
const VERY_LITTLE_ROOM: Room = Room {
    rows: 2,
    merges_notes: true,
    ..LITTLE_ROOM
};
const TIGHT_ROOM: Room = Room {
    blank_lines: 0,
    ..VERY_LITTLE_ROOM
};
const LEAST_ROOM: Room = Room {
    names: 1,
    rows: 1,
    ..TIGHT_ROOM
};
const NO_ROOM_FOR_NOTES: Room = Room {
    folds_notes: true,
    ..LEAST_ROOM
};

impl Presenter<'_> {
    /// What will happen to whom, and when.
    pub fn preview(self, proposal: &Proposal, stage: EditStage) -> Sheet {
        let mut sheet = Sheet::titled(proposal.request.summary());
        if proposal.plan.files.is_empty() {
            sheet.text("Nothing to change.");
            for note in proposal.notes() {
                sheet.text(note);
            }
            return sheet;
        }
        let effect = EditEffect::new(self, proposal, stage);
        let warnings = effect.warnings();
        let mut summary = effect.summary(FULL_ROOM, &warnings);
        for room in [
            SOME_ROOM,
            LITTLE_ROOM,
            VERY_LITTLE_ROOM,
            TIGHT_ROOM,
            LEAST_ROOM,
            NO_ROOM_FOR_NOTES,
        ] {
            // The command line has no key that unfolds, and no bottom of the screen.
            if !effect.is_in_console() || summary.layout(WIDTH, false).len() <= HEIGHT {
                break;
            }
            summary = effect.summary(room, &warnings);
        }
        sheet.append(summary);
        sheet
    }
}

impl EditEffect<'_> {
    fn summary(&self, room: Room, warnings: &[String]) -> Sheet {
        let mut sheet = Sheet::default();
        sheet.text(Tone::Strong.of(self.opening(room)));
        let parts = [
            self.facts(room),
            self.timing(room),
            self.warnings_and_notes(warnings, room),
            self.folded_lines(room),
        ];
        let parts = parts.into_iter().filter(|part| !part.is_empty());
        for (position, part) in parts.enumerate() {
            if position < room.blank_lines {
                sheet.gap();
            }
            sheet.append(part);
        }
        sheet
    }
}
