//! Text with tones, headings and aligned columns, laid out for any width. All text is made safe on the way in.

use unicode_segmentation::UnicodeSegmentation;
use unicode_width::UnicodeWidthStr;

use crate::text;

const GAP: usize = 2;
/// A last column narrower than this goes on a line of its own.
const NARROWEST_COLUMN: usize = 18;
/// One long name must not push every other row's columns off the screen.
const WIDEST_ALIGNED: usize = 60;
const WIDEST_COLUMNS: usize = 120;
/// A longer text is a sentence, which is read from its start.
const MOST_WORDS_OF_A_LABEL: usize = 4;
const SHORTEST_NAME: usize = 8;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Tone {
    Plain,
    Strong,
    Faint,
    Accent,
    Good,
    Warn,
    Bad,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Span {
    pub text: String,
    pub tone: Tone,
}

#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Line {
    spans: Vec<Span>,
    /// As the last cell of a row it cites a place, and loses its folders rather than take a second line.
    gives_way: bool,
}

impl Tone {
    pub fn of(self, text: impl AsRef<str>) -> Line {
        Line::default().and(self, text)
    }
}

impl<T: AsRef<str>> From<T> for Line {
    fn from(text: T) -> Self {
        Tone::Plain.of(text)
    }
}

impl Line {
    pub fn and(mut self, tone: Tone, text: impl AsRef<str>) -> Self {
        self.push(tone, &text::safe(text.as_ref()));
        self
    }

    pub fn then(mut self, other: Self) -> Self {
        self.spans.extend(other.spans);
        self
    }

    fn push(&mut self, tone: Tone, text: &str) {
        match self.spans.last_mut() {
            _ if text.is_empty() => {}
            Some(last) if last.tone == tone => last.text.push_str(text),
            _ => self.spans.push(Span {
                text: text.to_owned(),
                tone,
            }),
        }
    }

    pub fn giving_way(self) -> Self {
        Self {
            gives_way: true,
            ..self
        }
    }

    /// The longest end of a path that fits and has the whole name of the file.
    fn tail(&self, width: usize) -> Option<Self> {
        let text = self.plain();
        let starts = [0]
            .into_iter()
            .chain(text.match_indices('/').map(|(slash, _)| slash + 1));
        starts
            .map(|start| &text[start..])
            .find(|tail| tail.width() <= width)
            .map(|tail| Tone::Faint.of(tail))
    }

    pub fn spans(&self) -> &[Span] {
        &self.spans
    }

    pub fn width(&self) -> usize {
        self.spans.iter().map(|span| span.text.width()).sum()
    }

    pub fn plain(&self) -> String {
        self.spans.iter().map(|span| span.text.as_str()).collect()
    }

    pub fn in_ascii(mut self, wanted: bool) -> Self {
        for span in self
            .spans
            .iter_mut()
            .filter(|span| wanted && !span.text.is_ascii())
        {
            span.text = text::ascii(&span.text).into_owned();
        }
        self
    }

    fn spaces(count: usize) -> Self {
        " ".repeat(count).into()
    }

    pub fn trimmed(mut self) -> Self {
        while self
            .spans
            .pop_if(|last| last.text.trim_end_matches(' ').is_empty())
            .is_some()
        {}
        self.spans
            .last_mut()
            .into_iter()
            .for_each(|last| last.text.truncate(last.text.trim_end_matches(' ').len()));
        self
    }

    pub fn padded(self, width: usize) -> Self {
        let missing = width.saturating_sub(self.width());
        self.then(Self::spaces(missing))
    }

    /// At most this wide, with an ellipsis where it was cut.
    pub fn clipped(self, width: usize) -> Self {
        if self.width() <= width {
            return self;
        }
        let (mut clipped, mut room) = (Self::default(), width.saturating_sub(1));
        for (tone, grapheme) in self
            .spans
            .iter()
            .flat_map(|span| span.text.graphemes(true).map(|it| (span.tone, it)))
        {
            let Some(rest) = room.checked_sub(grapheme.width()) else {
                break;
            };
            clipped.push(tone, grapheme);
            room = rest;
        }
        clipped.and(Tone::Faint, if width > 0 { "…" } else { "" })
    }

    /// As `clipped`, but a path at the end loses its first names, and a long name its middle: names differ at the end.
    pub fn abridged(mut self, width: usize) -> Self {
        let excess = self.width().saturating_sub(width);
        if let Some(Span { text, .. }) = self.spans.last_mut().filter(|_| excess > 0) {
            let start = text.rfind(' ').map_or(0, |space| space + 1);
            let mut slashes = text[start..]
                .match_indices('/')
                .map(|(slash, _)| start + slash);
            let enough = slashes
                .clone()
                .find(|end| text[start..*end].width() > excess);
            if let Some(end) = enough.or(slashes.next_back()).filter(|end| *end > start) {
                text.replace_range(start..end, "…");
            }
        }
        self.without_middle_of_name(width).clipped(width)
    }

    fn without_middle_of_name(mut self, width: usize) -> Self {
        let excess = self.width().saturating_sub(width);
        if excess == 0 || self.plain().split_whitespace().count() > MOST_WORDS_OF_A_LABEL {
            return self;
        }
        let longest_word = |span: &Span| {
            span.text
                .split(' ')
                .max_by_key(|word| word.width())
                .unwrap_or("")
                .to_owned()
        };
        let longest = self
            .spans
            .iter_mut()
            .map(|span| (longest_word(span), span))
            .max_by_key(|(word, _)| word.width());
        if let Some((name, span)) =
            longest.filter(|(name, _)| name.width() >= excess + SHORTEST_NAME)
        {
            span.text = span
                .text
                .replacen(&name, &without_middle(&name, name.width() - excess), 1);
        }
        self
    }

    /// Breaks between the short items of a list, after spaces and slashes, and inside a word only if it fits on no line.
    pub fn wrapped(self, width: usize, hanging: usize) -> Vec<Self> {
        let (width, hanging) = (
            width.max(2),
            hanging.min(width.saturating_sub(NARROWEST_COLUMN).max(width / 2)),
        );
        if self.width() <= width {
            return vec![self];
        }
        let (mut lines, mut line, mut used) = (Vec::new(), Self::default(), 0);
        for span in &self.spans {
            let fits = |piece: &str| piece.trim_end().width() <= width - hanging;
            let phrases = span.text.split_inclusive(", ").flat_map(|phrase| {
                let is_item =
                    phrase.len() < span.text.len() && phrase.trim_end().matches(' ').count() <= 2;
                if is_item && fits(phrase) {
                    vec![phrase]
                } else {
                    phrase.split_inclusive(' ').collect()
                }
            });
            let words = phrases.flat_map(|word| match fits(word) {
                true => vec![word],
                false => word.split_inclusive('/').collect(),
            });
            for piece in words.flat_map(|word| {
                if fits(word) {
                    vec![word]
                } else {
                    word.graphemes(true).collect()
                }
            }) {
                if used + piece.trim_end().width() > width && !piece.trim().is_empty() {
                    lines.push(std::mem::replace(&mut line, Self::spaces(hanging)).trimmed());
                    used = hanging;
                }
                line.push(span.tone, piece);
                used += piece.width();
            }
        }
        lines.push(line.trimmed());
        lines
    }
}

/// A third of the width for the start, and the rest for the end.
fn without_middle(name: &str, width: usize) -> String {
    let start = name
        .grapheme_indices(true)
        .map(|(at, _)| &name[..at])
        .take_while(|it| it.width() <= width / 3)
        .last();
    let room = width - 1 - start.map_or(0, str::width);
    let end = name
        .grapheme_indices(true)
        .rev()
        .map(|(at, _)| &name[at..])
        .take_while(|it| it.width() <= room)
        .last();
    format!("{}…{}", start.unwrap_or(""), end.unwrap_or(""))
}

#[derive(Debug, Clone)]
enum Block {
    /// With the indentation of its first line and of the rest.
    Text(Line, usize, usize),
    Table(Vec<Vec<Line>>, usize),
    /// Names, down as many columns as fit.
    Columns(Vec<Line>),
}

#[derive(Debug, Clone, Default)]
pub struct Sheet {
    /// For the frame around it; the command line prints it as the first line.
    pub title: String,
    blocks: Vec<Block>,
}

impl Sheet {
    pub fn titled(title: impl Into<String>) -> Self {
        Self {
            title: title.into(),
            blocks: Vec::new(),
        }
    }

    pub fn text(&mut self, line: impl Into<Line>) -> &mut Self {
        self.indented(0, 0, line)
    }

    pub fn item(&mut self, line: impl Into<Line>) -> &mut Self {
        self.indented(GAP, GAP, line)
    }

    pub fn indented(&mut self, first: usize, rest: usize, line: impl Into<Line>) -> &mut Self {
        self.blocks.push(Block::Text(line.into(), first, rest));
        self
    }

    /// A blank line, unless there is one already or nothing above it.
    pub fn gap(&mut self) -> &mut Self {
        match self.blocks.last() {
            Some(Block::Text(line, ..)) if line.spans.is_empty() => self,
            None => self,
            _ => self.text(""),
        }
    }

    pub fn heading(&mut self, text: impl AsRef<str>) -> &mut Self {
        self.gap().text(Tone::Strong.of(text))
    }

    /// Aligns with the rows directly before it.
    pub fn row<const N: usize>(&mut self, cells: [Line; N]) -> &mut Self {
        self.row_at(GAP, cells.into())
    }

    pub fn row_at(&mut self, indent: usize, cells: Vec<Line>) -> &mut Self {
        match self.blocks.last_mut() {
            Some(Block::Table(rows, at)) if *at == indent => rows.push(cells),
            _ => self.blocks.push(Block::Table(vec![cells], indent)),
        }
        self
    }

    pub fn columns(&mut self, names: Vec<Line>) -> &mut Self {
        self.blocks.push(Block::Columns(names));
        self
    }

    /// A labelled value at the left margin.
    pub fn fact(&mut self, label: &str, value: impl Into<Line>) -> &mut Self {
        self.row_at(0, vec![Tone::Faint.of(label), value.into()])
    }

    pub fn is_empty(&self) -> bool {
        self.blocks.is_empty()
    }

    pub fn append(&mut self, other: Self) -> &mut Self {
        self.blocks.extend(other.blocks);
        self
    }

    /// The title as a heading, and the rest as an indented code block, inside which nothing is markup.
    pub fn as_markdown(&self) -> String {
        let body: String = self
            .layout(120, false)
            .iter()
            .map(|line| format!("    {}\n", line.plain()))
            .collect();
        format!("## {}\n\n{body}", text::markdown(&self.title))
    }

    pub fn layout(&self, width: usize, ascii: bool) -> Vec<Line> {
        let mut lines = Vec::new();
        for block in &self.blocks {
            match block {
                Block::Text(line, first, rest) => {
                    let indent = if line.spans.is_empty() { 0 } else { *first };
                    lines.extend(
                        Line::spaces(indent)
                            .then(line.clone().in_ascii(ascii))
                            .wrapped(width, *rest),
                    );
                }
                Block::Columns(names) => {
                    let names: Vec<_> = names
                        .iter()
                        .map(|name| name.clone().in_ascii(ascii))
                        .collect();
                    let widest = names.iter().map(Line::width).max().unwrap_or(0) + GAP;
                    let height = names
                        .len()
                        .div_ceil((width.min(WIDEST_COLUMNS) / widest).max(1));
                    for row in 0..height {
                        let cells = names
                            .iter()
                            .skip(row)
                            .step_by(height)
                            .map(|name| name.clone().padded(widest));
                        lines.extend(
                            cells
                                .fold(Line::spaces(GAP), Line::then)
                                .trimmed()
                                .wrapped(width, 2 * GAP),
                        );
                    }
                }
                Block::Table(rows, indent) => {
                    let rows = rows.iter().map(|row| {
                        row.iter()
                            .map(|cell| cell.clone().in_ascii(ascii))
                            .collect()
                    });
                    lay_out_table(rows.collect(), *indent, width, &mut lines);
                }
            }
        }
        lines
    }
}

fn lay_out_table(mut rows: Vec<Vec<Line>>, indent: usize, width: usize, lines: &mut Vec<Line>) {
    let mut widths = Vec::new();
    for row in &mut rows {
        row.truncate(
            row.iter()
                .rposition(|cell| !cell.spans.is_empty())
                .map_or(0, |last| last + 1),
        );
        widths.resize(widths.len().max(row.len()), 0);
        // The last cell of a row has nothing after it to align.
        for (cell, widest) in row
            .iter()
            .zip(&mut widths)
            .take(row.len().saturating_sub(1))
        {
            *widest = cell
                .width()
                .min(WIDEST_ALIGNED.min(width / 3 * 2))
                .max(*widest);
        }
    }
    let align = |cells: &[Line]| {
        let cells = cells
            .iter()
            .zip(&widths)
            .map(|(cell, widest)| cell.clone().padded(*widest).then(Line::spaces(GAP)));
        cells.fold(Line::spaces(indent), Line::then)
    };
    let places_align = rows
        .iter()
        .filter_map(|row| row.split_last())
        .all(|(last, cells)| {
            !last.gives_way
                || last
                    .tail(width.saturating_sub(align(cells).width()))
                    .is_some()
        });
    let mut file_above = String::new();
    for mut row in rows {
        let mut last = row.pop().unwrap_or_default();
        let aligned = align(&row);
        let (start, is_place) = (aligned.width(), last.gives_way);
        let room = width.saturating_sub(start);
        if is_place && places_align {
            lines.push(aligned.then(last.tail(room).unwrap_or(last)));
            continue;
        }
        if !is_place && (last.width() <= room || room >= NARROWEST_COLUMN || row.is_empty()) {
            lines.extend(aligned.then(last).wrapped(width, start));
            continue;
        }
        let tight = row.into_iter().fold(Line::spaces(indent), |line, cell| {
            line.then(cell).then(Line::spaces(GAP))
        });
        if is_place {
            // Of a file that was just named, the line is enough.
            let place = last.plain();
            let (file, line) = place.split_at(place.rfind(':').unwrap_or(place.len()));
            let beside = last.tail(width.saturating_sub(tight.width()));
            last = match std::mem::replace(&mut file_above, file.to_owned()) == file {
                true if line.is_empty() => beside.unwrap_or_default(),
                true => Tone::Faint.of(line),
                false => beside
                    .or_else(|| last.tail(width.saturating_sub(indent + 2 * GAP)))
                    .unwrap_or(last),
            };
        }
        if last.spans.is_empty() {
            lines.extend(tight.trimmed().wrapped(width, indent + GAP));
        } else if tight.width() + last.width() <= width {
            lines.push(tight.padded(width - last.width()).then(last));
        } else {
            let under = Line::spaces(
                (indent + 2 * GAP).max(width.saturating_sub(last.width()).min(if is_place {
                    width
                } else {
                    start
                })),
            );
            lines.extend(tight.trimmed().wrapped(width, indent + GAP));
            lines.extend(under.then(last).wrapped(width, indent + 2 * GAP));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn laid_out(sheet: &Sheet, width: usize) -> String {
        sheet
            .layout(width, false)
            .iter()
            .map(|line| line.plain() + "\n")
            .collect()
    }

    #[test]
    fn a_place_loses_its_folders_but_never_part_of_its_file() {
        let mut sheet = Sheet::default();
        for (name, place) in [
            ("a", "groups/editors.yaml:8"),
            ("a.long.name", "groups/editors.yaml:9"),
            ("another.name", "groups/authors.yaml:3"),
        ] {
            sheet.row([name.into(), Tone::Faint.of(place).giving_way()]);
        }
        assert_eq!(
            laid_out(&sheet, 30),
            "  a             editors.yaml:8\n  a.long.name   editors.yaml:9\n  another.name  authors.yaml:3\n"
        );
        assert_eq!(
            laid_out(&sheet, 22),
            "  a     editors.yaml:8\n  a.long.name       :9\n  another.name\n        authors.yaml:3\n"
        );
    }

    #[test]
    fn a_list_wraps_between_its_items_and_under_its_first() {
        let mut sheet = Sheet::default();
        sheet.fact("a rather long label here", "author on news, editor on news");
        assert_eq!(
            laid_out(&sheet, 48),
            format!(
                "a rather long label here  author on news,\n{:26}editor on news\n",
                ""
            )
        );
    }

    #[test]
    fn an_abridged_path_keeps_its_end() {
        let abridged = |text: &str, width| Line::from(text).abridged(width).plain();
        assert_eq!(
            abridged("below /content/documents/news", 29),
            "below /content/documents/news"
        );
        assert_eq!(
            abridged("below /content/documents/news", 28),
            "below …/documents/news"
        );
        assert_eq!(abridged("below /content/documents/news", 11), "below …/ne…");
        assert_eq!(abridged("no path here", 8), "no path…");
    }

    #[test]
    fn an_abridged_name_keeps_both_ends() {
        let abridged = |text: &str, width| Line::from(text).abridged(width).plain();
        assert_eq!(
            abridged("site-publication-type-authors", 21),
            "site-pu…-type-authors"
        );
        assert_eq!(
            abridged("editor on site-publication-type-editors", 22),
            "editor on site…editors"
        );
        assert_eq!(abridged("漢字漢字漢字漢字漢字x", 10), "漢…字漢字x");
        assert_eq!(
            abridged("the group site-publication-type-authors is empty", 45),
            "the group site-publication-type-authors is e…"
        );
    }
}
