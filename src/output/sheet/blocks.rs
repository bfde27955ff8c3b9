//! The sheet: blocks of text, tables and columns, from top to bottom.

use super::line::{Line, Tone};
use super::table::{GAP, lay_out_names, lay_out_table};
use crate::text;

const MARKDOWN_WIDTH: usize = 120;

#[derive(Debug, Clone)]
enum SheetBlock {
    Text {
        line: Line,
        first_indent: usize,
        later_indent: usize,
    },
    Table {
        rows: Vec<Vec<Line>>,
        indent: usize,
    },
    /// Names, down as many columns as fit.
    Columns(Vec<Line>),
}

/// A page of output that has no width yet.
#[derive(Debug, Clone, Default)]
pub struct Sheet {
    /// The console puts it in the frame, and the command line prints it as the first line.
    pub title: String,
    blocks: Vec<SheetBlock>,
}

impl Sheet {
    pub fn titled(title: impl Into<String>) -> Self {
        Self {
            title: title.into(),
            blocks: Vec::new(),
        }
    }

    /// Adds a line at the left margin.
    pub fn text(&mut self, line: impl Into<Line>) -> &mut Self {
        self.indented(0, 0, line)
    }

    /// Adds a line that is indented under its heading.
    pub fn item(&mut self, line: impl Into<Line>) -> &mut Self {
        self.indented(GAP, GAP, line)
    }

    /// Adds a line, with the indentation of its start and of what wraps.
    pub fn indented(
        &mut self,
        first_indent: usize,
        later_indent: usize,
        line: impl Into<Line>,
    ) -> &mut Self {
        self.blocks.push(SheetBlock::Text {
            line: line.into(),
            first_indent,
            later_indent,
        });
        self
    }

    /// Adds a blank line, unless there is one already or nothing above it.
    pub fn gap(&mut self) -> &mut Self {
        match self.blocks.last() {
            None => self,
            Some(SheetBlock::Text { line, .. }) if line.is_empty() => self,
            Some(_) => self.text(""),
        }
    }

    pub fn heading(&mut self, text: impl AsRef<str>) -> &mut Self {
        self.gap().text(Tone::Strong.of(text))
    }

    /// Adds an indented row, which aligns with the rows directly before it.
    pub fn row<const N: usize>(&mut self, cells: [Line; N]) -> &mut Self {
        self.row_at(GAP, cells.into())
    }

    /// As `row`, with this indentation.
    pub fn row_at(&mut self, row_indent: usize, cells: Vec<Line>) -> &mut Self {
        match self.blocks.last_mut() {
            Some(SheetBlock::Table { rows, indent }) if *indent == row_indent => rows.push(cells),
            _ => self.blocks.push(SheetBlock::Table {
                rows: vec![cells],
                indent: row_indent,
            }),
        }
        self
    }

    /// Adds the headings of a table at the left margin.
    pub fn header_row(&mut self, headings: &[&str]) -> &mut Self {
        self.row_at(
            0,
            headings.iter().map(|text| Tone::Strong.of(text)).collect(),
        )
    }

    /// Adds a blank line that keeps the rows above and below it aligned.
    pub fn blank_row(&mut self) -> &mut Self {
        self.row_at(0, Vec::new())
    }

    pub fn columns(&mut self, names: Vec<Line>) -> &mut Self {
        self.blocks.push(SheetBlock::Columns(names));
        self
    }

    /// Adds a labelled value at the left margin.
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

    /// The title as a heading, and the rest as an indented code block, in which nothing is markup.
    pub fn as_markdown(&self) -> String {
        let mut markdown = format!("## {}\n\n", text::escape_for_markdown(&self.title));
        for line in self.layout(MARKDOWN_WIDTH, false) {
            markdown += &format!("    {}\n", line.plain());
        }
        markdown
    }

    /// The lines for this width, without the title.
    pub fn layout(&self, width: usize, ascii_only: bool) -> Vec<Line> {
        let mut lines = Vec::new();
        for block in &self.blocks {
            match block {
                SheetBlock::Text {
                    line,
                    first_indent,
                    later_indent,
                } => {
                    let indent = Line::spaces(if line.is_empty() { 0 } else { *first_indent });
                    let line = indent.followed_by(line.clone().in_ascii_if(ascii_only));
                    lines.extend(line.wrapped(width, *later_indent));
                }
                SheetBlock::Columns(names) => {
                    lines.extend(lay_out_names(&copy_cells(names, ascii_only), width));
                }
                SheetBlock::Table { rows, indent } => {
                    let rows = rows.iter().map(|row| copy_cells(row, ascii_only));
                    lines.extend(lay_out_table(rows.collect(), *indent, width));
                }
            }
        }
        lines
    }
}

fn copy_cells(cells: &[Line], ascii_only: bool) -> Vec<Line> {
    cells
        .iter()
        .map(|cell| cell.clone().in_ascii_if(ascii_only))
        .collect()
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
            sheet.row([name.into(), Tone::Faint.of(place).into_shrinkable_place()]);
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
}
