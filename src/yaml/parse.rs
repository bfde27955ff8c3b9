//! Builds the tree from parser events, within fixed limits.

use std::borrow::Cow;
use std::rc::Rc;

use granit_parser::{
    ErrorKind, Event, Marker, Parser, ScalarKind, ScanError, Span, StructureStyle, Tag,
};
use rustc_hash::FxHashMap;

use super::Position;
use super::scalar::{self, Quoting, ScalarType};
use super::tree::{Entry, Kind, MAX_DEPTH, MAX_VALUES, Node};
use super::unicode_breaks::{self, AsciiBreaks};
use super::{Error, lines, quick};

/// What anchors and aliases may add to a file, counted in nodes, with 32 bytes of text as one more.
const MAX_ALIAS_WEIGHT: usize = 250_000;

/// Each costs another parse.
const MAX_LENIENCIES: usize = 20;

/// The one document of a text, or `None` if it holds only comments.
pub fn parse(text: &str) -> Result<Option<Node<'_>>, Error> {
    refuse_control_characters(text)?;
    match quick::parse(text) {
        Ok(root) => Ok(Some(root)),
        Err(quick::GaveUp::Unusual) => parse_in_full(text),
        Err(quick::GaveUp::TooManyValues(at)) => Err(too_many_values(at)),
    }
}

pub(super) fn parse_in_full(text: &str) -> Result<Option<Node<'_>>, Error> {
    if unicode_breaks::find(text).is_none() {
        return parse_with_ascii_breaks(text);
    }
    let breaks = AsciiBreaks::new(text);
    match parse_with_ascii_breaks(&breaks.copy) {
        Ok(Some(root)) => breaks.original_tree(&root).map(Some),
        Ok(None) => Ok(None),
        Err(error) => Err(breaks.original_error(error)),
    }
}

fn parse_with_ascii_breaks(text: &str) -> Result<Option<Node<'_>>, Error> {
    let mut outcome = build(text, text, |value, _| value);
    let mut stand_in = String::new();
    for _ in 0..MAX_LENIENCIES {
        let Err(Stop::Syntax(error)) = &outcome else {
            break;
        };
        let Some(lenient) = made_lenient(if stand_in.is_empty() { text } else { &stand_in }, error)
        else {
            break;
        };
        stand_in = lenient;
        outcome = build(text, &stand_in, |value, start| match &*value {
            "_" if text.as_bytes().get(start) == Some(&b'-') => "-".into(),
            _ => value.into_owned().into(),
        });
    }
    outcome.map_err(|stop| match stop {
        Stop::Syntax(error) => syntax_error(text, &error),
        Stop::Refused(error) => error,
    })
}

enum Stop {
    Syntax(ScanError),
    Refused(Error),
}

impl From<Error> for Stop {
    fn from(error: Error) -> Self {
        Self::Refused(error)
    }
}

/// A text of the same length without what only YAML 1.2 forbids: a comment glued to a quote or bracket, or `[-]`.
fn made_lenient(text: &str, error: &ScanError) -> Option<String> {
    let (before, rest) = text.split_at_checked(offset(error.marker()) as usize)?;
    let stand_in = match error.kind() {
        ErrorKind::CommentNotSeparated if rest.starts_with('#') => {
            " ".repeat(rest.find(['\n', '\r']).unwrap_or(rest.len()))
        }
        ErrorKind::PlainScalarStartsWithDashFlowIndicator
            if rest.starts_with("-,") || rest.starts_with("-]") =>
        {
            "_".to_owned()
        }
        _ => return None,
    };
    Some([before, &stand_in, &rest[stand_in.len()..]].concat())
}

/// Parses `scanned`, which stands in for `text`. `keep` gets each scalar with its offset.
fn build<'t, 's>(
    text: &'t str,
    scanned: &'s str,
    keep: impl Fn(Cow<'s, str>, usize) -> Cow<'t, str>,
) -> Result<Option<Node<'t>>, Stop> {
    let options = granit_parser::options! {
        emit_anchor_events: true,
        emit_unresolved_aliases: true,
        flow_nesting_limit: MAX_DEPTH,
    };
    let mut builder = Builder {
        text,
        ..Builder::default()
    };
    let mut documents = 0;
    for step in Parser::new_from_str_with_options(scanned, options) {
        let (event, span) = step.map_err(Stop::Syntax)?;
        let at = position(&span.start);
        match event {
            Event::DocumentStart { .. } => {
                documents += 1;
                if documents > 1 {
                    return Err(Error::new(
                        at,
                        "a second YAML document starts here; a file holds only one",
                    )
                    .into());
                }
            }
            Event::Scalar {
                value,
                style,
                anchor_id,
                tag,
                ..
            } => {
                let value = if style.is_omitted() {
                    Cow::Borrowed("")
                } else {
                    keep(value, offset(&span.start) as usize)
                };
                builder.scalar(value, style.kind(), anchor_id, tag.as_deref(), &span)?;
            }
            Event::SequenceStart {
                style, anchor_id, ..
            } => builder.open(false, style, anchor_id, &span)?,
            Event::MappingStart {
                style, anchor_id, ..
            } => builder.open(true, style, anchor_id, &span)?,
            Event::SequenceEnd { .. } | Event::MappingEnd { .. } => builder.close(&span)?,
            Event::Alias { anchor_id, .. } => builder.alias(anchor_id, &span)?,
            Event::Anchor { anchor_id, .. } => builder.include_anchor(anchor_id, &span),
            Event::UnresolvedAlias { .. } => {
                return Err(Error::new(
                    at,
                    "an alias without an anchor; quote a value that starts with *",
                )
                .into());
            }
            _ => {}
        }
    }
    Ok(builder
        .finished
        .pop()
        .filter(|root| !matches!(root.scalar(), Some(("", ScalarType::Null)))))
}

fn position(marker: &Marker) -> Position {
    Position {
        line: marker.line() as u32,
        column: marker.col() as u32 + 1,
    }
}

fn offset(marker: &Marker) -> u32 {
    marker.byte_offset().unwrap_or_default() as u32
}

fn start(span: &Span) -> u32 {
    offset(&span.tag_start.unwrap_or(span.start))
}

fn too_deep(at: Position) -> Error {
    Error::new(
        at,
        format!("nesting deeper than the limit of {MAX_DEPTH} levels"),
    )
}

fn too_many_values(at: Position) -> Error {
    Error::new(
        at,
        format!("more values than the limit of {MAX_VALUES} for one file"),
    )
}

fn syntax_error(text: &str, error: &ScanError) -> Error {
    let at = position(error.marker());
    // What cannot be seen is noticed on its own line, or on a neighbouring one.
    let around = |before: u32| {
        text.lines()
            .zip(1..)
            .skip(at.line.saturating_sub(1 + before) as usize)
            .take(2)
    };
    let tabbed = around(0).find(|(line, _)| {
        line.trim_start_matches(' ').starts_with('\t') && !line.trim().is_empty()
    });
    let tabbed = tabbed.map(|(_, line)| (line, "a tab indents this line; YAML needs spaces"));
    let glued = around(1).find(|(line, _)| {
        line.contains(":\u{a0}") || line.trim_start_matches(' ').starts_with('\u{a0}')
    });
    match tabbed.or(glued.map(|(_, line)| {
        (
            line,
            "this line has a no-break space (U+00A0) where YAML needs a plain one",
        )
    })) {
        Some((line, cause)) => Error::new(Position { line, column: 1 }, cause),
        None if matches!(error.kind(), ErrorKind::RecursionLimitExceeded) => too_deep(at),
        None if text.lines().any(|line| line.starts_with("<<<<<<< ")) => Error::new(
            at,
            "the file holds the markers of an unresolved merge conflict",
        ),
        None => Error::new(at, format!("invalid YAML: {}", error.info())),
    }
}

fn refuse_control_characters(text: &str) -> Result<(), Error> {
    let suspect = |byte: u8| {
        (byte < 0x20 && !matches!(byte, b'\t' | b'\n' | b'\r')) | (byte == 0x7f) | (byte == 0xc2)
    };
    if !text
        .bytes()
        .fold(false, |found, byte| found | suspect(byte))
    {
        return Ok(());
    }
    match text.find(|c: char| c.is_control() && !matches!(c, '\t' | '\n' | '\r' | '\u{85}')) {
        Some(index) => Err(Error::new(
            Position::of(text, index),
            "a control character, which YAML does not allow",
        )),
        None => Ok(()),
    }
}

struct OpenCollection {
    is_map: bool,
    flow: bool,
    anchor: usize,
    start: u32,
    at: Position,
    first_child: usize,
    weight_before: usize,
    height: usize,
}

struct Anchored<'a> {
    node: Rc<Node<'a>>,
    weight: usize,
    height: usize,
}

#[derive(Default)]
struct Builder<'a> {
    text: &'a str,
    open: Vec<OpenCollection>,
    /// The children of all open collections, innermost last.
    finished: Vec<Node<'a>>,
    anchors: FxHashMap<usize, Anchored<'a>>,
    weight: usize,
    alias_weight: usize,
    values: usize,
}

impl<'a> Builder<'a> {
    fn scalar(
        &mut self,
        text: Cow<'a, str>,
        kind: ScalarKind,
        anchor: usize,
        tag: Option<&Tag>,
        span: &Span,
    ) -> Result<(), Error> {
        let at = position(&span.start);
        let quoting = match kind {
            ScalarKind::SingleQuoted => Quoting::Single,
            ScalarKind::DoubleQuoted => Quoting::Double,
            ScalarKind::Literal | ScalarKind::Folded => Quoting::Block,
            _ => Quoting::Plain,
        };
        let mut bytes = start(span)..offset(&span.end);
        if quoting == Quoting::Block {
            bytes.end = lines::trim_back(self.text, bytes.end as usize) as u32;
            bytes.start = bytes.start.min(bytes.end);
        }
        if quoting == Quoting::Plain
            && self.open.last().is_some_and(|open| open.flow)
            && text.contains('?')
        {
            return Err(Error::new(
                at,
                "an unquoted ? inside [ ] or { }, which YAML 1.1 does not allow; quote the value",
            ));
        }
        let ty = match tag.map(Tag::suffix) {
            None if quoting == Quoting::Plain => scalar::resolve(&text),
            None | Some("str" | "!" | "") => ScalarType::Text,
            Some("binary") => ScalarType::Binary,
            Some("float") => ScalarType::Float,
            Some("bool" | "int" | "timestamp" | "null") => scalar::resolve(&text),
            Some(_) => {
                return Err(Error::new(
                    at,
                    "an unknown tag; quote a value that starts with !",
                ));
            }
        };
        let weight = 1 + text.len() / 32;
        self.weight += weight;
        self.finish(
            Node {
                kind: Kind::Scalar { text, ty, quoting },
                bytes,
                at,
            },
            anchor,
            weight,
            0,
        )
    }

    fn open(
        &mut self,
        is_map: bool,
        style: StructureStyle,
        anchor: usize,
        span: &Span,
    ) -> Result<(), Error> {
        let at = position(&span.start);
        self.check_depth(1, at)?;
        self.open.push(OpenCollection {
            is_map,
            flow: matches!(style, StructureStyle::Flow),
            anchor,
            start: start(span),
            at,
            first_child: self.finished.len(),
            weight_before: self.weight,
            height: 1,
        });
        self.weight += 1;
        Ok(())
    }

    fn close(&mut self, span: &Span) -> Result<(), Error> {
        let Some(open) = self.open.pop() else {
            return Ok(());
        };
        // A block collection spans its children: the parser lets it run on over the comments that follow.
        let own = &self.finished[open.first_child..];
        let (start, at, end) = match own.first().zip(own.last()) {
            Some((first, last)) if !open.flow => (first.bytes.start, first.at, last.bytes.end),
            _ => (
                open.start,
                open.at,
                offset(&span.end).min(offset(&span.start) + 1),
            ),
        };
        let mut children = self.finished.drain(open.first_child..);
        let kind = if open.is_map {
            let mut entries = Vec::with_capacity(children.len() / 2);
            while let (Some(key), Some(value)) = (children.next(), children.next()) {
                match key.text() {
                    None => {
                        return Err(Error::new(
                            key.at,
                            "a key must be text, not a list or a mapping",
                        ));
                    }
                    Some("<<") if key.quoting() == Quoting::Plain => {
                        return Err(Error::new(
                            key.at,
                            "the merge key << is not supported; write the keys out",
                        ));
                    }
                    Some(_) => entries.push(Entry { key, value }),
                }
            }
            Kind::Map {
                entries,
                flow: open.flow,
            }
        } else {
            Kind::List {
                items: children.by_ref().collect(),
                flow: open.flow,
            }
        };
        drop(children);
        let node = Node {
            kind,
            bytes: start.min(end)..end,
            at,
        };
        self.finish(
            node,
            open.anchor,
            self.weight - open.weight_before,
            open.height,
        )
    }

    fn alias(&mut self, anchor: usize, span: &Span) -> Result<(), Error> {
        let at = position(&span.start);
        let Some(target) = self.anchors.get(&anchor) else {
            return Err(Error::new(at, "an alias inside the node that it repeats"));
        };
        let (kind, weight, height) = (
            Kind::Alias(Rc::clone(&target.node)),
            target.weight,
            target.height,
        );
        self.check_depth(height, at)?;
        self.spend(weight, at)?;
        self.weight += weight;
        self.finish(
            Node {
                kind,
                bytes: start(span)..offset(&span.end),
                at,
            },
            0,
            weight,
            height,
        )
    }

    /// An anchor's event follows its node's, though its text comes first.
    fn include_anchor(&mut self, anchor: usize, span: &Span) {
        let node_start = match self.open.last_mut() {
            Some(open) if open.anchor == anchor => Some(&mut open.start),
            _ => self.finished.last_mut().map(|node| &mut node.bytes.start),
        };
        if let Some(node_start) = node_start {
            *node_start = offset(&span.start).min(*node_start);
        }
    }

    fn finish(
        &mut self,
        node: Node<'a>,
        anchor: usize,
        weight: usize,
        height: usize,
    ) -> Result<(), Error> {
        if anchor != 0 {
            self.spend(weight, node.at)?;
            self.anchors.insert(
                anchor,
                Anchored {
                    node: Rc::new(node.clone()),
                    weight,
                    height,
                },
            );
        }
        if let Some(parent) = self.open.last_mut() {
            parent.height = parent.height.max(height + 1);
            let is_key =
                parent.is_map && (self.finished.len() - parent.first_child).is_multiple_of(2);
            self.values += usize::from(!is_key);
        }
        if self.values > MAX_VALUES {
            return Err(too_many_values(node.at));
        }
        self.finished.push(node);
        Ok(())
    }

    fn check_depth(&self, more: usize, at: Position) -> Result<(), Error> {
        if self.open.len() + more > MAX_DEPTH {
            return Err(too_deep(at));
        }
        Ok(())
    }

    fn spend(&mut self, weight: usize, at: Position) -> Result<(), Error> {
        self.alias_weight += weight;
        if self.alias_weight > MAX_ALIAS_WEIGHT {
            return Err(Error::new(
                at,
                format!("alias expansion past the limit of {MAX_ALIAS_WEIGHT} values"),
            ));
        }
        Ok(())
    }
}
