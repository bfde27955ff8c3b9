//! Splices that add to and take from lists. Taking out what was just added restores every byte.

use std::ops::Range;

use super::fragment::Fragment;
use super::lines::{self, Splice};
use super::scalar::{Quoting, can_be_plain};
use super::style::{Style, WRAP_COLUMN};
use super::tree::{Entry, Node};

/// The quoting that a node has by choice rather than by need.
pub fn chosen_quoting(node: &Node<'_>, in_flow: bool) -> Quoting {
    match node.quoting() {
        Quoting::Single if !node.text().is_some_and(|text| can_be_plain(text, in_flow)) => {
            Quoting::Plain
        }
        quoting => quoting,
    }
}

/// The list that is an entry's value.
pub struct List<'t, 'n> {
    pub text: &'t str,
    pub entry: &'n Entry<'t>,
    pub items: &'n [Node<'t>],
}

impl List<'_, '_> {
    fn render(&self, values: &[Fragment]) -> Vec<String> {
        let flow = self.entry.value.is_flow();
        let quoting = self
            .items
            .last()
            .map_or(Quoting::Plain, |last| chosen_quoting(last, flow));
        values
            .iter()
            .map(|value| value.inline(quoting, flow))
            .collect()
    }

    fn dash(&self, index: usize) -> usize {
        let from = match index.checked_sub(1) {
            Some(previous) => self.items[previous].span().end,
            None => lines::after_key(self.text, self.entry.key.span().end),
        };
        lines::skip_trivia(self.text, from)
    }

    /// Whole lines that look like the item at this index.
    fn block_lines(&self, like: usize, values: &[Fragment]) -> String {
        let dash = self.dash(like);
        let gap = self
            .text
            .get(dash + 1..self.items[like].span().start)
            .unwrap_or_default();
        let gap = if !gap.is_empty() && gap.bytes().all(|byte| byte == b' ') {
            gap
        } else {
            " "
        };
        let indent = " ".repeat(lines::column(self.text, dash));
        let newline = lines::newline(self.text, self.items[like].span().end);
        self.render(values)
            .iter()
            .map(|item| format!("{indent}-{gap}{item}{newline}"))
            .collect()
    }

    pub fn prepend(&self, values: &[Fragment], style: &Style) -> Vec<Splice> {
        match self.items.first() {
            None => self.append(values, style),
            Some(first) if self.entry.value.is_flow() => {
                vec![Splice::insert(
                    first.span().start,
                    self.render(values).join(", ") + ", ",
                )]
            }
            Some(_) => vec![Splice::insert(
                lines::line_start(self.text, self.dash(0)),
                self.block_lines(0, values),
            )],
        }
    }

    pub fn append(&self, values: &[Fragment], style: &Style) -> Vec<Splice> {
        let Some(last) = self.items.last() else {
            let span = self.entry.value.span();
            let open = span.start
                + self.text[span.clone()]
                    .find('[')
                    .map_or(0, |index| index + 1);
            let padding = if self.text.get(open..span.end) == Some(" ]") {
                " "
            } else {
                ""
            };
            return vec![Splice::insert(
                open,
                format!("{padding}{}", self.render(values).join(", ")),
            )];
        };
        if self.entry.value.is_flow() {
            return self.append_in_brackets(last.span(), &self.render(values), style);
        }
        let at = lines::next_line(self.text, last.span().end);
        vec![Splice::insert(
            at,
            self.block_lines(self.items.len() - 1, values),
        )]
    }

    fn append_in_brackets(
        &self,
        last: Range<usize>,
        added: &[String],
        style: &Style,
    ) -> Vec<Splice> {
        let text = self.text;
        let newline = lines::newline(text, last.end);
        let comma = lines::next_is(text, last.end, b',');
        let tail = comma.map_or(last.end, |comma| comma + 1);
        let leads_line = |item: &&Node<'_>| lines::starts_line(text, item.span().start);
        let one_per_line = self.items.iter().all(|item| leads_line(&item));
        let continued = self
            .items
            .iter()
            .rfind(leads_line)
            .map(|item| lines::column(text, item.span().start));
        let indent = " ".repeat(
            continued.unwrap_or(lines::indentation(text, self.entry.key.span().start) + style.step),
        );
        if one_per_line && lines::ends_line(text, tail) && tail <= lines::line_end(text, last.end) {
            let body = added
                .iter()
                .map(|item| format!("{indent}{item}"))
                .collect::<Vec<_>>();
            let closing = if comma.is_some() { "," } else { "" };
            let new_lines = format!("{}{closing}{newline}", body.join(&format!(",{newline}")));
            let mut splices = vec![Splice::insert(lines::next_line(text, tail), new_lines)];
            splices.extend(comma.is_none().then(|| Splice::insert(last.end, ",")));
            return splices;
        }
        let tight =
            matches!(self.items, [.., before, _] if &text[before.span().end..last.start] == ",");
        // A comment, or blanks, at the end of this line would move to the new line and leave with it.
        let is_tail =
            |from: usize| lines::ends_line(text, from) && from != lines::line_end(text, from);
        let line_has_tail = is_tail(last.end) || is_tail(tail);
        let may_wrap = (style.wraps || continued.is_some())
            && !line_has_tail
            && tail <= lines::line_end(text, last.end);
        let mut column = lines::column(text, last.end);
        let mut inserted = String::new();
        for item in added {
            let gap = if (one_per_line && !lines::ends_line(text, last.end))
                || (may_wrap && column >= WRAP_COLUMN)
            {
                column = 0;
                format!("{newline}{indent}")
            } else {
                String::from(if tight { "" } else { " " })
            };
            column += 1 + gap.len() + item.chars().count();
            inserted += &format!(",{gap}{item}");
        }
        vec![Splice::insert(last.end, inserted)]
    }

    /// Also says whether every doomed item is gone; if not, another pass takes the rest.
    pub fn remove(&self, doomed: &[bool]) -> (Vec<Splice>, bool) {
        if self.entry.value.is_flow() {
            let spans: Vec<_> = self.items.iter().map(Node::span).collect();
            return remove_in_brackets(self.text, self.entry.value.span(), &spans, doomed);
        }
        let mut splices: Vec<_> = (0..self.items.len())
            .filter(|index| doomed[*index])
            .map(|index| {
                Splice::cut(lines::whole_lines(
                    self.text,
                    self.dash(index)..self.items[index].span().end,
                ))
            })
            .collect();
        if doomed.iter().all(|doomed| *doomed) {
            splices.push(Splice::insert(
                lines::after_key(self.text, self.entry.key.span().end),
                " []",
            ));
        }
        (splices, true)
    }
}

/// Takes members out of a flow list or mapping. Comments go only with a line that goes whole.
pub fn remove_in_brackets(
    text: &str,
    whole: Range<usize>,
    members: &[Range<usize>],
    doomed: &[bool],
) -> (Vec<Splice>, bool) {
    let has_comment = |range: Range<usize>| text.get(range).is_some_and(|gap| gap.contains('#'));
    let (mut splices, mut complete, mut first) = (Vec::new(), true, 0);
    while first < members.len() {
        if !doomed[first] {
            first += 1;
            continue;
        }
        let mut last = first;
        while doomed.get(last + 1) == Some(&true)
            && !has_comment(members[last].end..members[last + 1].start)
        {
            last += 1;
        }
        let previous = first.checked_sub(1).map(|index| members[index].end);
        let next = members.get(last + 1).map(|member| member.start);
        splices.extend(cut_run(
            text,
            &whole,
            members[first].start..members[last].end,
            previous,
            next,
        ));
        complete &= doomed.get(last + 1) != Some(&true);
        first = last + 2;
    }
    (splices, complete)
}

fn cut_run(
    text: &str,
    whole: &Range<usize>,
    run: Range<usize>,
    previous: Option<usize>,
    next: Option<usize>,
) -> Vec<Splice> {
    let gap = |range: Range<usize>| text.get(range).unwrap_or("#");
    let same_line = |range: Range<usize>| !gap(range).contains(['\n', '\r']);
    let comma = lines::next_is(text, run.end, b',');
    let comma_here = comma.filter(|comma| same_line(run.end..*comma));
    let end = comma_here.map_or(run.end, |comma| comma + 1);
    let own_lines = lines::starts_line(text, run.start) && lines::ends_line(text, end);
    let uncommented = |range: Range<usize>| !gap(range).contains('#');
    let cut = match (previous, next) {
        (None, None)
            if own_lines && uncommented(whole.start..run.start) && uncommented(end..whole.end) =>
        {
            return vec![Splice::cut(
                lines::trim_back(text, run.start)..whole.end - 1,
            )];
        }
        _ if own_lines => lines::whole_lines(text, run.start..end),
        (_, Some(next)) if same_line(run.end..next) => return vec![Splice::cut(run.start..next)],
        (Some(previous), _) if uncommented(previous..run.start) => {
            return vec![Splice::cut(previous..run.end)];
        }
        (None, Some(next)) if uncommented(run.end..next) => {
            return vec![Splice::cut(run.start..next)];
        }
        (None, None) if !lines::starts_line(text, run.start) => {
            lines::trim_back(text, run.start)..end
        }
        _ => run.start..end,
    };
    let spare_comma = match (comma_here, comma) {
        (Some(_), _) => None,
        (None, Some(later)) => Some(later),
        (None, None) => previous.and_then(|previous| lines::next_is(text, previous, b',')),
    };
    spare_comma
        .map(|comma| comma..comma + 1)
        .into_iter()
        .chain([cut])
        .map(Splice::cut)
        .collect()
}
