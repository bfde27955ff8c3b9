//! One line of text, in parts that each have a tone.

use unicode_width::UnicodeWidthStr;

use crate::text;

/// What a piece of text means to the reader. A front end chooses the colour.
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
pub struct TonedText {
    pub text: String,
    pub tone: Tone,
}

#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Line {
    pub(super) spans: Vec<TonedText>,
    /// Whether this is a `path:line` that loses its folders rather than take a second line.
    pub(super) is_shrinkable_place: bool,
}

impl Tone {
    /// A line of this tone.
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
    /// Appends text, with its control characters made harmless.
    pub fn and(mut self, tone: Tone, text: impl AsRef<str>) -> Self {
        self.push(tone, &text::escape_for_terminal(text.as_ref()));
        self
    }

    pub fn followed_by(mut self, other: Self) -> Self {
        self.spans.extend(other.spans);
        self
    }

    /// Appends text that is already safe.
    pub(super) fn push(&mut self, tone: Tone, text: &str) {
        if text.is_empty() {
            return;
        }
        match self.spans.last_mut() {
            Some(last) if last.tone == tone => last.text.push_str(text),
            _ => self.spans.push(TonedText {
                text: text.to_owned(),
                tone,
            }),
        }
    }

    /// Lets a table drop folders from this `path:line` where it is the last cell of a row.
    pub fn into_shrinkable_place(self) -> Self {
        Self {
            is_shrinkable_place: true,
            ..self
        }
    }

    pub(super) fn spaces(count: usize) -> Self {
        " ".repeat(count).into()
    }

    pub fn spans(&self) -> &[TonedText] {
        &self.spans
    }

    pub(super) fn is_empty(&self) -> bool {
        self.spans.is_empty()
    }

    /// In terminal columns.
    pub fn width(&self) -> usize {
        self.spans.iter().map(|span| span.text.width()).sum()
    }

    /// The text without its tones.
    pub fn plain(&self) -> String {
        self.spans.iter().map(|span| span.text.as_str()).collect()
    }

    pub fn in_ascii_if(mut self, is_wanted: bool) -> Self {
        for span in &mut self.spans {
            if is_wanted && !span.text.is_ascii() {
                span.text = text::to_ascii(&span.text).into_owned();
            }
        }
        self
    }

    /// Without spaces at the end.
    pub fn trimmed(mut self) -> Self {
        while let Some(last) = self.spans.last_mut() {
            last.text.truncate(last.text.trim_end_matches(' ').len());
            if !last.text.is_empty() {
                break;
            }
            self.spans.pop();
        }
        self
    }

    /// With spaces at the end, up to this width.
    pub fn padded(self, width: usize) -> Self {
        let missing = width.saturating_sub(self.width());
        self.followed_by(Self::spaces(missing))
    }
}
