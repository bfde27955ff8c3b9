//! Splices that add to a list and take from it. Taking out what was just added restores every byte.

use std::ops::Range;

use super::brackets::remove_in_brackets;
use super::fragment::YamlFragment;
use super::quote::{chosen_quoting, quote};
use super::splice::{Splice, Splices};
use super::style::{WRAP_COLUMN, YamlStyle};
use crate::yaml::scalar::Quoting;
use crate::yaml::{MapEntry, YamlNode, lines};

#[derive(Clone, Copy)]
pub struct ListEditor<'t, 'n> {
    pub text: &'t str,
    pub style: YamlStyle,
    /// The entry whose value the list is.
    pub entry: &'n MapEntry<'t>,
    pub items: &'n [YamlNode<'t>],
}

impl<'t, 'n> ListEditor<'t, 'n> {
    pub fn prepend(&self, values: &[YamlFragment]) -> Vec<Splice> {
        let Some(first) = self.items.first() else {
            return vec![self.fill_empty(values)];
        };
        if self.is_flow() {
            let written = self.write_items(values).join(", ") + ", ";
            return vec![Splice::insert(first.span().start, written)];
        }
        let offset = lines::line_start(self.text, self.dash_of(0));
        vec![Splice::insert(offset, self.lines_like_item(0, values))]
    }

    pub fn append(&self, values: &[YamlFragment]) -> Vec<Splice> {
        let Some(last) = self.items.last() else {
            return vec![self.fill_empty(values)];
        };
        if self.is_flow() {
            return self.append_in_brackets(last.span(), &self.write_items(values));
        }
        let offset = lines::next_line(self.text, last.span().end);
        vec![Splice::insert(
            offset,
            self.lines_like_item(self.items.len() - 1, values),
        )]
    }

    pub fn replace(&self, old: &str, new: &str) -> Vec<Splice> {
        let mut splices = Vec::new();
        for item in self.items.iter().filter(|item| item.text() == Some(old)) {
            let written = quote(new, chosen_quoting(item, self.is_flow()), self.is_flow());
            splices.push(Splice::replace(item.span(), written));
        }
        splices
    }

    /// `is_unwanted` is asked once for each item, in order.
    pub fn remove(&self, is_unwanted: impl FnMut(&'n YamlNode<'t>) -> bool) -> Splices {
        let unwanted: Vec<bool> = self.items.iter().map(is_unwanted).collect();
        if self.is_flow() {
            let spans: Vec<_> = self.items.iter().map(YamlNode::span).collect();
            return remove_in_brackets(self.text, self.entry.value.span(), &spans, &unwanted);
        }
        let mut splices = Vec::new();
        for (index, item) in self.items.iter().enumerate() {
            if unwanted[index] {
                let span = self.dash_of(index)..item.span().end;
                splices.push(Splice::cut(lines::whole_lines(self.text, span)));
            }
        }
        if splices.len() == self.items.len() {
            splices.push(Splice::insert(self.after_key(), " []"));
        }
        Splices::complete(splices)
    }

    fn is_flow(&self) -> bool {
        self.entry.value.is_flow()
    }

    fn after_key(&self) -> usize {
        lines::after_colon_and_tags(self.text, self.entry.key.span().end)
    }

    /// New items are quoted as the last one is.
    fn write_items(&self, values: &[YamlFragment]) -> Vec<String> {
        let quoting = match self.items.last() {
            Some(last) => chosen_quoting(last, self.is_flow()),
            None => Quoting::Plain,
        };
        values
            .iter()
            .map(|value| value.inline(quoting, self.is_flow()))
            .collect()
    }

    /// The offset of the dash ahead of an item of a block list.
    fn dash_of(&self, index: usize) -> usize {
        let from = match index.checked_sub(1) {
            Some(previous) => self.items[previous].span().end,
            None => self.after_key(),
        };
        lines::next_token(self.text, from)
    }

    /// Whole lines for a block list, spaced like one of its items.
    fn lines_like_item(&self, index: usize, values: &[YamlFragment]) -> String {
        let model = self.items[index].span();
        let dash = self.dash_of(index);
        let gap = match self.text.get(dash + 1..model.start) {
            Some(gap) if !gap.is_empty() && gap.bytes().all(|byte| byte == b' ') => gap,
            _ => " ",
        };
        let indent = " ".repeat(lines::column(self.text, dash));
        let newline = lines::newline(self.text, model.end);
        let mut written = String::new();
        for item in self.write_items(values) {
            written.extend([&indent, "-", gap, &item, newline]);
        }
        written
    }

    /// Only a list in brackets can be empty.
    fn fill_empty(&self, values: &[YamlFragment]) -> Splice {
        let span = self.entry.value.span();
        let bracket = self.text[span.clone()].find('[');
        let inside = span.start + bracket.map_or(0, |offset| offset + 1);
        let is_padded = self.text.get(inside..span.end) == Some(" ]");
        let padding = if is_padded { " " } else { "" };
        Splice::insert(
            inside,
            format!("{padding}{}", self.write_items(values).join(", ")),
        )
    }

    fn starts_line(&self, item: &YamlNode<'_>) -> bool {
        lines::starts_line(self.text, item.span().start)
    }

    /// `last` is the span of the list's last item.
    fn append_in_brackets(&self, last: Range<usize>, added: &[String]) -> Vec<Splice> {
        let text = self.text;
        let newline = lines::newline(text, last.end);
        let trailing_comma = lines::find_next(text, last.end, b',');
        let after_comma = trailing_comma.map_or(last.end, |comma| comma + 1);
        let is_comma_on_later_line = after_comma > lines::line_end(text, last.end);
        let is_one_per_line = self.items.iter().all(|item| self.starts_line(item));
        let last_line_starter = self.items.iter().rfind(|item| self.starts_line(item));
        let indent = " ".repeat(match last_line_starter {
            Some(item) => lines::column(text, item.span().start),
            None => lines::indentation(text, self.entry.key.span().start) + self.style.step,
        });

        // Where each item has a line to itself, the new ones get whole lines too.
        if is_one_per_line && lines::ends_line(text, after_comma) && !is_comma_on_later_line {
            let offset = lines::next_line(text, after_comma);
            let items = added.join(&format!(",{newline}{indent}"));
            return match trailing_comma {
                Some(_) => vec![Splice::insert(offset, format!("{indent}{items},{newline}"))],
                None => vec![
                    Splice::insert(offset, format!("{indent}{items}{newline}")),
                    Splice::insert(last.end, ","),
                ],
            };
        }

        let always_wraps = is_one_per_line && !lines::ends_line(text, last.end);
        // A comment or blanks at the end of this line would move to the new line, and later be removed with it.
        let has_line_tail = [last.end, after_comma].into_iter().any(|offset| {
            lines::ends_line(text, offset) && offset != lines::line_end(text, offset)
        });
        let may_wrap = (self.style.wraps || last_line_starter.is_some())
            && !has_line_tail
            && !is_comma_on_later_line;
        let is_tight =
            matches!(self.items, [.., before, _] if &text[before.span().end..last.start] == ",");
        let space = if is_tight { "" } else { " " };
        let line_break = format!("{newline}{indent}");
        let mut column = lines::column(text, last.end);
        let mut written = String::new();
        for item in added {
            let mut gap = space;
            if always_wraps || (may_wrap && column >= WRAP_COLUMN) {
                gap = &line_break;
                column = 0;
            }
            column += ",".len() + gap.len() + item.chars().count();
            written.extend([",", gap, item]);
        }
        vec![Splice::insert(last.end, written)]
    }
}
