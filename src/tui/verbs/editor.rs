//! The verb that opens the selected row's file in the user's own editor.

use std::path::Path;

use super::verb::{Action, Offer, Refusal, require_local, require_writable};
use crate::model::ItemKind;
use crate::tui::dialogs::Outcome;
use crate::tui::rows;
use crate::tui::state::{FileLine, State, TerminalTask};

pub(super) fn open_in_editor(state: &State) -> Offer<'_> {
    // An editor can run any program, and read any file of the host.
    require_local(state)?;
    // A project with errors is read-only too, and there the editor is the way to fix them.
    if state.session.was_started_read_only() {
        require_writable(state)?;
    }
    state.gated().require(&ItemKind::ALL)?;
    let row = state.current_row().ok_or(Refusal::NoEffect)?;
    Ok(Action::new(|| {
        let Some(place) = rows::place_of(row, &state.data) else {
            return Outcome::Fail("This row is not written in a file".to_owned());
        };
        match file_line_of(&place, state.session.root()) {
            Some(line) => Outcome::change_state(|state| {
                state.terminal_tasks.push(TerminalTask::OpenInEditor(line));
            }),
            None => Outcome::Fail(format!(
                "The project has no file for this row. It comes from: {place}"
            )),
        }
    }))
}

/// `None` for a place such as `platform` or `server`, or one inside an archive.
fn file_line_of(place: &str, root: &Path) -> Option<FileLine> {
    let mut path = place;
    let mut line = 1;
    // A finding's place ends in a line and a column.
    while !root.join(path).is_file() {
        let (rest, number) = path.rsplit_once(':')?;
        line = number.parse().ok()?;
        path = rest;
    }
    let has_folder = path.contains('/');
    (has_folder || path != place).then(|| FileLine {
        file: root.join(path),
        line: line.max(1),
    })
}
