//! An answer with its next steps. If both do not fit, each gets half of the room and scrolls.

use std::ops::Range;

use ratatui::layout::{Constraint, Rect};

use super::painter::{Border, Painter, inset, line_of};
use crate::output::{Line, Sheet, Tone};
use crate::tui::dialogs::Advice;

const WIDEST: u16 = 100;
/// The verdict and the start of its reason.
const LEAST_LINES_OF_ANSWER: usize = 3;

pub fn draw(painter: &mut Painter<'_>, area: Rect, advice: &mut Advice) {
    let width = area.width.min(WIDEST);
    let text_width = usize::from(width).saturating_sub(4);
    let ascii_only = painter.abilities.ascii_only;
    let StepLines {
        lines: steps,
        chosen,
        headings,
    } = lay_out_steps(advice, text_width, ascii_only);
    let pager = &mut advice.pager;
    pager.lay_out(text_width, ascii_only);
    let answer = &pager.lines;

    let room = usize::from(area.height).saturating_sub(2);
    let answer_height = room
        .saturating_sub(steps.len())
        .max(LEAST_LINES_OF_ANSWER.max(room / 2));
    let answer_height = answer_height.min(answer.len()).min(room);
    let steps_height = steps.len().min(room - answer_height);
    pager.page_height = answer_height;
    pager.top = pager.top.min(answer.len() - answer_height);

    let height = Constraint::Length((answer_height + steps_height + 2) as u16);
    let place = area.centered(Constraint::Length(width), height);
    painter.clear_wide_characters_left_of(place);
    let mut border = Border::titled(&pager.sheet.title);
    if answer_height < answer.len() {
        border.bottom_right = Tone::Faint.of("page down: more of the answer");
    } else if steps_height < steps.len() && advice.cursor + 1 < advice.steps.len() {
        border.bottom_right = Tone::Faint.of("down: more choices");
    }
    let inside = painter.border(place, border);
    painter.lines(inset(inside), &answer[pager.top..][..answer_height]);

    let first_step_line = chosen.end.saturating_sub(steps_height).min(chosen.start);
    let in_view = steps.iter().enumerate().skip(first_step_line);
    for (offset, (index, line)) in in_view.take(steps_height).enumerate() {
        // A heading with nothing in view beneath it would look like an empty list.
        if offset + 1 == steps_height && headings.contains(&index) {
            break;
        }
        let row = line_of(inside, answer_height + offset);
        painter.line(inset(row), line);
        if index == chosen.start {
            painter.highlight(row);
        }
    }
}

struct StepLines {
    lines: Vec<Line>,
    /// The lines of the step under the cursor.
    chosen: Range<usize>,
    /// The positions of the lines that are headings.
    headings: Vec<usize>,
}

fn lay_out_steps(advice: &Advice, width: usize, ascii_only: bool) -> StepLines {
    let mut headings = Vec::new();
    let mut lines = Vec::new();
    let mut chosen = 0..0;
    for (position, step) in advice.steps.iter().enumerate() {
        if !step.heading.is_empty() {
            lines.extend([Line::default(), Tone::Strong.of(step.heading)]);
            headings.push(lines.len() - 1);
        }
        let is_chosen = position == advice.cursor;
        let marker = if is_chosen { "> " } else { "  " };
        let mut sheet = Sheet::default();
        sheet.indented(0, 2, format!("{marker}{}", step.label));
        if !step.note.is_empty() {
            sheet.indented(4, 4, Tone::Faint.of(&step.note));
        }
        let start = lines.len();
        lines.extend(sheet.layout(width, ascii_only));
        if is_chosen {
            chosen = start..lines.len();
        }
    }
    StepLines {
        lines,
        chosen,
        headings,
    }
}
