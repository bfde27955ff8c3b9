//! The pieces of HTML that every section is made of.

use maud::{Markup, html};

use crate::output::{Sheet, Tone};
use crate::text::escape_for_terminal;

const SHEET_WIDTH: usize = 120;

/// The template escapes HTML. This also keeps control characters from reordering a line.
pub fn text(text: impl AsRef<str>) -> Markup {
    html! { (escape_for_terminal(text.as_ref())) }
}

/// It breaks only after a slash.
pub fn path(path: &str) -> Markup {
    html! { @for part in path.split_inclusive('/') { (text(part)) wbr; } }
}

/// Small print after a name. Empty words give nothing.
pub fn remark(words: impl AsRef<str>) -> Markup {
    html! { @if !words.as_ref().is_empty() { " " small { (text(words)) } } }
}

/// Separated by commas.
pub fn list(items: impl IntoIterator<Item = Markup>, when_empty: &str) -> Markup {
    let items: Vec<_> = items.into_iter().collect();
    html! {
        @if items.is_empty() { small { (when_empty) } }
        @for (index, item) in items.into_iter().enumerate() {
            @if index > 0 { ", " }
            (item)
        }
    }
}

/// Each row is filtered on its own.
pub fn table(
    headings: &[&str],
    rows: impl IntoIterator<Item = Markup>,
    when_empty: &str,
) -> Markup {
    let rows: Vec<_> = rows.into_iter().collect();
    html! {
        @if rows.is_empty() {
            p { (when_empty) }
        } @else {
            table.rows {
                thead { tr { @for heading in headings { th scope="col" { (heading) } } } }
                tbody { @for row in rows { tr.entry { (row) } } }
            }
        }
    }
}

/// As the command line prints it.
pub fn sheet(sheet: &Sheet) -> Markup {
    let class = |tone| match tone {
        Tone::Plain | Tone::Accent => None,
        Tone::Strong => Some("strong"),
        Tone::Faint => Some("faint"),
        Tone::Good => Some("good"),
        Tone::Warn => Some("warning"),
        Tone::Bad => Some("error"),
    };
    html! {
        pre {
            @for line in sheet.layout(SHEET_WIDTH, false) {
                @for part in line.spans() { span class=[class(part.tone)] { (part.text) } }
                "\n"
            }
        }
    }
}
