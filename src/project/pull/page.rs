//! Reads what matters from a page of the repository servlet.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::convert::Infallible;

use html5gum::emitters::callback::{CallbackEmitter, CallbackEvent};
use html5gum::{Span, Tokenizer};

const RESULT_COUNT_LABEL: &str = "Number of results found:";
/// On a node's page, each value of a list starts a line with this indentation and is followed by a comma.
const LIST_VALUE_START: &str = "\n                      ";

/// What was found on a page. It need not be a page of the servlet at all.
#[derive(Default)]
pub struct Page {
    pub title: String,
    /// Whether the page goes on to `</html>`.
    pub is_whole: bool,
    /// Whether it has the header that all pages of the servlet have.
    pub is_from_servlet: bool,
    pub has_password_field: bool,
    pub has_query_form: bool,
    pub error: Option<String>,
    /// The names of the children of the page's node.
    pub children: Vec<String>,
    /// The properties of the page's node, each as it is laid out.
    properties: BTreeMap<String, String>,
    /// How many results the servlet says that it found. It does not always know.
    pub result_count: Option<usize>,
    /// The length of the list of links that comes before the table.
    pub result_links: usize,
    /// The rows of the table of results. The first has the names of the columns.
    pub table: Vec<Vec<String>>,
}

impl Page {
    pub fn parse(html: &[u8]) -> Self {
        let mut reader = PageReader::default();
        let html = with_carriage_returns_kept(html);
        let mut emitter = CallbackEmitter::new(
            |event: CallbackEvent<'_>, _: Span<()>| -> Option<Infallible> {
                reader.take(event);
                None
            },
        );
        // This makes the content of a script or a style plain text.
        emitter.naively_switch_states(true);
        let Ok(()) = Tokenizer::new_with_emitter(&*html, emitter).finish();
        reader.page
    }

    pub fn has_property(&self, name: &str) -> bool {
        self.properties.contains_key(name)
    }

    /// The value of a property with a single value, without the spaces around it.
    pub fn text(&self, name: &str) -> Option<&str> {
        Some(self.properties.get(name)?.trim())
    }

    /// `None` if the page's node has no list of this name.
    pub fn list(&self, name: &str) -> Option<Vec<String>> {
        let layout = self.properties.get(name)?.trim();
        let inside = layout.strip_prefix('[')?.strip_suffix(']')?.trim_end();
        if inside.is_empty() {
            return Some(Vec::new());
        }
        let values = inside.strip_prefix(LIST_VALUE_START)?.strip_suffix(',')?;
        let separator = format!(",{LIST_VALUE_START}");
        Some(values.split(&separator).map(str::to_owned).collect())
    }
}

/// HTML turns every line break into a line feed. Where the page's own lines end in one, a carriage return belongs to
/// a value, and is escaped so that it stays.
fn with_carriage_returns_kept(html: &[u8]) -> Cow<'_, [u8]> {
    let first_break = memchr::memchr2(b'\r', b'\n', html).map(|index| html[index]);
    if first_break != Some(b'\n') || memchr::memchr(b'\r', html).is_none() {
        return html.into();
    }
    let pieces: Vec<_> = html.split(|byte| *byte == b'\r').collect();
    pieces.join(&b"&#13;"[..]).into()
}

/// The parts of a page whose text is kept.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Part {
    Title,
    Error,
    Child,
    Property,
    Cell,
}

#[derive(Default)]
struct PageReader {
    page: Page,
    /// The names of the tag and of the attribute that are being read.
    tag: Vec<u8>,
    attribute: Vec<u8>,
    is_in_links: bool,
    is_in_table: bool,
    part: Option<Part>,
    text: String,
}

impl PageReader {
    fn take(&mut self, event: CallbackEvent<'_>) {
        match event {
            CallbackEvent::OpenStartTag { name } => self.start_tag(name),
            CallbackEvent::AttributeName { name } => name.clone_into(&mut self.attribute),
            CallbackEvent::AttributeValue { value } => self.attribute_value(value),
            CallbackEvent::EndTag { name } => self.end_tag(name),
            CallbackEvent::String { value } if self.part.is_some() => {
                self.text.push_str(&String::from_utf8_lossy(value));
            }
            CallbackEvent::String { value } if !self.is_in_table && !self.is_in_links => {
                self.look_for_result_count(&String::from_utf8_lossy(value));
            }
            _ => {}
        }
    }

    fn start_tag(&mut self, name: &[u8]) {
        name.clone_into(&mut self.tag);
        match name {
            b"title" if self.page.title.is_empty() => self.part = Some(Part::Title),
            b"ol" => self.is_in_links = true,
            b"li" if self.is_in_links => self.page.result_links += 1,
            b"tr" if self.is_in_table => self.page.table.push(Vec::new()),
            b"th" | b"td" if self.is_in_table => self.part = Some(Part::Cell),
            _ => {}
        }
    }

    fn attribute_value(&mut self, value: &[u8]) {
        match (&self.tag[..], &self.attribute[..], value) {
            (b"div", b"class", b"hippo-header") => self.page.is_from_servlet = true,
            (b"input", b"type", b"password") => self.page.has_password_field = true,
            (b"form", b"name", b"queryForm") => self.page.has_query_form = true,
            (b"table", b"summary", b"searchresult") => self.is_in_table = true,
            (b"div", b"id", b"error") => self.part = Some(Part::Error),
            (b"li", b"type", b"circle") => self.part = Some(Part::Child),
            (b"li", b"type", b"disc") => self.part = Some(Part::Property),
            _ => {}
        }
    }

    fn end_tag(&mut self, name: &[u8]) {
        match (name, self.part) {
            (b"html", _) => self.page.is_whole = true,
            (b"ol", _) => self.is_in_links = false,
            (b"table", _) => self.is_in_table = false,
            (b"title", Some(part @ Part::Title))
            | (b"div", Some(part @ Part::Error))
            | (b"li", Some(part @ (Part::Child | Part::Property)))
            | (b"th" | b"td", Some(part @ Part::Cell)) => self.end_part(part),
            _ => {}
        }
    }

    fn end_part(&mut self, part: Part) {
        self.part = None;
        let text = std::mem::take(&mut self.text);
        let page = &mut self.page;
        match part {
            Part::Title => page.title = text,
            Part::Error => page.error = Some(text.trim().trim_start_matches("ERROR:").to_owned()),
            Part::Child => page.children.push(text.trim().to_owned()),
            Part::Property => {
                let named = text.trim_start().strip_prefix("[name=\"");
                if let Some((name, layout)) = named.and_then(|rest| rest.split_once("\"] =")) {
                    page.properties.insert(name.to_owned(), layout.to_owned());
                }
            }
            Part::Cell => {
                if let Some(row) = page.table.last_mut() {
                    row.push(text);
                }
            }
        }
    }

    /// The digits are grouped as the server's locale has it, and -1 stands for an unknown number.
    fn look_for_result_count(&mut self, text: &str) {
        if let Some(number) = text.trim_start().strip_prefix(RESULT_COUNT_LABEL)
            && !number.contains(['-', '\u{2212}'])
        {
            let digits: String = number.chars().filter(char::is_ascii_digit).collect();
            self.page.result_count = digits.parse().ok();
        }
    }
}
