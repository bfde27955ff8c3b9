//! The summary of an edit, which fits a terminal of 80 by 24.

use super::effect::{EditEffect, EditStage, Room};
use crate::output::{Presenter, Sheet, Tone};
use crate::session::{Alternative, Proposal};

/// The room for text in the console's dialog, below a header and a banner.
const WIDTH: usize = 76;
const HEIGHT: usize = 18;

const FULL_ROOM: Room = Room {
    names: 4,
    rows: 4,
    spells_out_access: false,
    blank_lines: 4,
    merges_notes: false,
    folds_notes: false,
    gives_reasons: true,
};
const ROOM_FOR_ALL_ACCESS: Room = Room {
    spells_out_access: true,
    ..FULL_ROOM
};
const JUST_ROOM_FOR_ALL_ACCESS: Room = Room {
    blank_lines: 2,
    ..ROOM_FOR_ALL_ACCESS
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
const LITTLE_ROOM_WITHOUT_GAPS: Room = Room {
    blank_lines: 0,
    ..LITTLE_ROOM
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
        let most_room = if effect.is_in_console() {
            ROOM_FOR_ALL_ACCESS
        } else {
            FULL_ROOM
        };
        let mut summary = effect.summary(most_room, &warnings);
        let mut folds_access = false;
        for room in [
            JUST_ROOM_FOR_ALL_ACCESS,
            FULL_ROOM,
            SOME_ROOM,
            LITTLE_ROOM,
            LITTLE_ROOM_WITHOUT_GAPS,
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
            folds_access = !room.spells_out_access;
        }
        for explanation in effect.explanations_of_keys(folds_access) {
            let mut longer = summary.clone();
            longer.indented(2, 2, Tone::Faint.of(explanation));
            if longer.layout(WIDTH, false).len() <= HEIGHT {
                summary = longer;
            }
        }
        sheet.append(summary);
        sheet
    }
}

impl EditEffect<'_> {
    /// The words in the console's footer that a newcomer does not know. They get what room is left.
    fn explanations_of_keys(&self, folds_access: bool) -> Vec<&'static str> {
        let mut explanations = Vec::new();
        if !self.is_in_console() || self.changes_only_settings() {
            return explanations;
        }
        if self.proposal.adds_migration_steps() || self.proposal.offers(Alternative::Migrate) {
            explanations
                .push("A migration is a script that the release runs to apply this change.");
        }
        if !folds_access {
            explanations
                .push("A module is a part of the project. You rarely need another one (m).");
        }
        explanations
    }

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
