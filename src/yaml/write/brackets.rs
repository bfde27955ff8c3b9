//! Takes members out of a list or mapping in brackets, with their commas. A comment goes only with a line that goes whole.

use std::ops::Range;

use super::splice::{Splice, Splices};
use crate::yaml::lines;

/// `brackets` is the span of the collection, and `members` has the span of each item or entry.
pub fn remove_in_brackets(
    text: &str,
    brackets: Range<usize>,
    members: &[Range<usize>],
    unwanted: &[bool],
) -> Splices {
    let is_unwanted = |index: usize| unwanted.get(index) == Some(&true);
    let mut removal = Splices::complete(Vec::new());
    let mut first = 0;
    while first < members.len() {
        if !is_unwanted(first) {
            first += 1;
            continue;
        }
        let mut last = first;
        while is_unwanted(last + 1)
            && !has_comment(text, members[last].end..members[last + 1].start)
        {
            last += 1;
        }
        let run = Run {
            span: members[first].start..members[last].end,
            previous_end: first.checked_sub(1).map(|index| members[index].end),
            next_start: members.get(last + 1).map(|member| member.start),
        };
        removal.splices.extend(run.cut(text, &brackets));
        // The next member shares a comma with this run, so it can go only in a later round.
        if is_unwanted(last + 1) {
            removal.is_complete = false;
        }
        first = last + 2;
    }
    removal
}

/// `gap` lies between two tokens. One that is no part of the text counts as a comment, so that it is never cut.
fn has_comment(text: &str, gap: Range<usize>) -> bool {
    text.get(gap).is_none_or(|gap| gap.contains('#'))
}

fn has_line_break(text: &str, gap: Range<usize>) -> bool {
    text.get(gap).is_some_and(|gap| gap.contains(['\n', '\r']))
}

/// Neighbouring members that go together.
struct Run {
    span: Range<usize>,
    previous_end: Option<usize>,
    next_start: Option<usize>,
}

impl Run {
    fn cut(&self, text: &str, brackets: &Range<usize>) -> Vec<Splice> {
        let Range { start, end } = self.span;
        let next_comma = lines::find_next(text, end, b',');
        let own_comma = next_comma.filter(|comma| !has_line_break(text, end..*comma));
        let after_comma = own_comma.map_or(end, |comma| comma + 1);
        let has_own_lines = lines::starts_line(text, start) && lines::ends_line(text, after_comma);
        let is_all = self.previous_end.is_none() && self.next_start.is_none();

        let range = if has_own_lines {
            let closing_bracket = brackets.end - 1;
            if is_all
                && !has_comment(text, brackets.start..start)
                && !has_comment(text, after_comma..brackets.end)
            {
                return vec![Splice::cut(lines::trim_back(text, start)..closing_bracket)];
            }
            lines::whole_lines(text, start..after_comma)
        } else if let Some(range) = self.with_gap_to_neighbour(text) {
            return vec![Splice::cut(range)];
        } else if is_all && !lines::starts_line(text, start) {
            lines::trim_back(text, start)..after_comma
        } else {
            start..after_comma
        };

        // Unless the range has a comma in it, one that stands elsewhere is now too many.
        let mut splices = Vec::new();
        if own_comma.is_none()
            && let Some(comma) =
                next_comma.or_else(|| lines::find_next(text, self.previous_end?, b','))
        {
            splices.push(Splice::cut(comma..comma + 1));
        }
        splices.push(Splice::cut(range));
        splices
    }

    /// The run with all that lies between it and a neighbour, which includes one comma. `None` if a comment is in the way.
    fn with_gap_to_neighbour(&self, text: &str) -> Option<Range<usize>> {
        let Range { start, end } = self.span;
        match (self.previous_end, self.next_start) {
            (_, Some(next)) if !has_line_break(text, end..next) => Some(start..next),
            (Some(previous), _) if !has_comment(text, previous..start) => Some(previous..end),
            (None, Some(next)) if !has_comment(text, end..next) => Some(start..next),
            _ => None,
        }
    }
}
