//! Builds the tree from the full parser's events, within fixed limits.

use std::borrow::Cow;
use std::rc::Rc;

use granit_parser::{Marker, ScalarKind, Span, StructureStyle, Tag};
use itertools::Itertools;
use rustc_hash::FxHashMap;

use crate::yaml::scalar::{self, Quoting, ScalarType};
use crate::yaml::tree::{Kind, MAX_DEPTH, MAX_VALUES, MapEntry, YamlNode};
use crate::yaml::{Position, TextError, lines};

/// How much anchors and aliases may add to a file.
const MAX_ALIAS_WEIGHT: usize = 250_000;
/// This much text weighs as much as one more node.
const BYTES_PER_WEIGHT: usize = 32;
/// The parser's id for a node without an anchor.
const NO_ANCHOR: usize = 0;

pub fn position(marker: &Marker) -> Position {
    Position {
        line: marker.line() as u32,
        column: marker.col() as u32 + 1,
    }
}

pub fn offset(marker: &Marker) -> u32 {
    marker.byte_offset().unwrap_or_default() as u32
}

fn start_with_tag(span: &Span) -> u32 {
    offset(&span.tag_start.unwrap_or(span.start))
}

pub fn too_deep(at: Position) -> TextError {
    TextError::past_limit(
        at,
        format!("the nesting is deeper than the limit of {MAX_DEPTH} levels"),
    )
}

pub fn too_many_values(at: Position) -> TextError {
    TextError::past_limit(
        at,
        format!("there are more values than the limit of {MAX_VALUES} for one file"),
    )
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Collection {
    List,
    Map,
}

/// How large a node is with all its aliases written out.
#[derive(Clone, Copy)]
struct Size {
    /// Its nodes, with more for long texts.
    weight: usize,
    /// Its levels of lists and mappings.
    height: usize,
}

/// A list or mapping whose end is yet to come.
struct OpenCollection {
    collection: Collection,
    flow: bool,
    anchor: usize,
    start: u32,
    at: Position,
    /// An index into `TreeBuilder::finished`.
    first_child: usize,
    size: Size,
}

#[derive(Default)]
pub struct TreeBuilder<'a> {
    text: &'a str,
    open: Vec<OpenCollection>,
    /// The children of all open collections, innermost last. In a mapping, keys and values alternate.
    finished: Vec<YamlNode<'a>>,
    anchors: FxHashMap<usize, (Rc<YamlNode<'a>>, Size)>,
    alias_weight: usize,
    values: usize,
}

impl<'a> TreeBuilder<'a> {
    pub fn new(text: &'a str) -> Self {
        Self {
            text,
            ..Self::default()
        }
    }

    /// `None` for an empty document.
    pub fn into_root(mut self) -> Option<YamlNode<'a>> {
        let root = self.finished.pop()?;
        (root.scalar() != Some(("", ScalarType::Null))).then_some(root)
    }

    pub fn scalar(
        &mut self,
        text: Cow<'a, str>,
        kind: ScalarKind,
        anchor: usize,
        tag: Option<&Tag>,
        span: &Span,
    ) -> Result<(), TextError> {
        let at = position(&span.start);
        let quoting = match kind {
            ScalarKind::SingleQuoted => Quoting::Single,
            ScalarKind::DoubleQuoted => Quoting::Double,
            ScalarKind::Literal | ScalarKind::Folded => Quoting::Block,
            _ => Quoting::Plain,
        };
        let mut bytes = start_with_tag(span)..offset(&span.end);
        if quoting == Quoting::Block {
            bytes.end = lines::trim_back(self.text, bytes.end as usize) as u32;
            bytes.start = bytes.start.min(bytes.end);
        }
        let in_flow = self.open.last().is_some_and(|open| open.flow);
        if quoting == Quoting::Plain && in_flow && text.contains('?') {
            return Err(TextError::new(
                at,
                "YAML 1.1 does not allow an unquoted ? inside [ ] or { }; quote the value",
            ));
        }
        let Some(ty) = scalar_type(&text, quoting, tag) else {
            return Err(TextError::new(
                at,
                "this is an unknown tag; quote a value that starts with !",
            ));
        };
        let size = Size {
            weight: 1 + text.len() / BYTES_PER_WEIGHT,
            height: 0,
        };
        let kind = Kind::Scalar { text, ty, quoting };
        self.finish(YamlNode { kind, bytes, at }, anchor, size)
    }

    pub fn open(
        &mut self,
        collection: Collection,
        style: StructureStyle,
        anchor: usize,
        span: &Span,
    ) -> Result<(), TextError> {
        let at = position(&span.start);
        let size = Size {
            weight: 1,
            height: 1,
        };
        self.check_depth(size, at)?;
        self.open.push(OpenCollection {
            collection,
            flow: matches!(style, StructureStyle::Flow),
            anchor,
            start: start_with_tag(span),
            at,
            first_child: self.finished.len(),
            size,
        });
        Ok(())
    }

    pub fn close(&mut self, span: &Span) -> Result<(), TextError> {
        let Some(open) = self.open.pop() else {
            return Ok(());
        };
        let children = &self.finished[open.first_child..];
        let (start, end, at) = match (children.first(), children.last()) {
            // The parser lets a block collection run on over the comments that follow it, so its children give its span.
            (Some(first), Some(last)) if !open.flow => {
                (first.bytes.start, last.bytes.end, first.at)
            }
            _ => {
                let after_bracket = offset(&span.end).min(offset(&span.start) + 1);
                (open.start, after_bracket, open.at)
            }
        };
        let children = self.finished.drain(open.first_child..);
        let flow = open.flow;
        let kind = match open.collection {
            Collection::List => Kind::List {
                items: children.collect(),
                flow,
            },
            Collection::Map => Kind::Map {
                entries: pair_up(children)?,
                flow,
            },
        };
        let bytes = start.min(end)..end;
        self.finish(YamlNode { kind, bytes, at }, open.anchor, open.size)
    }

    pub fn alias(&mut self, anchor: usize, span: &Span) -> Result<(), TextError> {
        let at = position(&span.start);
        let Some((target, size)) = self.anchors.get(&anchor).cloned() else {
            return Err(TextError::new(
                at,
                "this alias is inside the node that it refers to",
            ));
        };
        self.check_depth(size, at)?;
        self.count_copy(size, at)?;
        let node = YamlNode {
            kind: Kind::Alias(target),
            bytes: start_with_tag(span)..offset(&span.end),
            at,
        };
        self.finish(node, NO_ANCHOR, size)
    }

    /// Widens a node's span to its anchor. The anchor's event follows the node's, though its text comes first.
    pub fn include_anchor(&mut self, anchor: usize, span: &Span) {
        let node_start = match self.open.last_mut() {
            Some(open) if open.anchor == anchor => Some(&mut open.start),
            _ => self.finished.last_mut().map(|node| &mut node.bytes.start),
        };
        if let Some(node_start) = node_start {
            *node_start = offset(&span.start).min(*node_start);
        }
    }

    /// Adds a complete node to the innermost open collection.
    fn finish(&mut self, node: YamlNode<'a>, anchor: usize, size: Size) -> Result<(), TextError> {
        if anchor != NO_ANCHOR {
            self.count_copy(size, node.at)?;
            self.anchors.insert(anchor, (Rc::new(node.clone()), size));
        }
        if let Some(parent) = self.open.last_mut() {
            parent.size.weight += size.weight;
            parent.size.height = parent.size.height.max(size.height + 1);
            let siblings = self.finished.len() - parent.first_child;
            let is_key = parent.collection == Collection::Map && siblings.is_multiple_of(2);
            if !is_key {
                self.values += 1;
            }
        }
        if self.values > MAX_VALUES {
            return Err(too_many_values(node.at));
        }
        self.finished.push(node);
        Ok(())
    }

    fn check_depth(&self, added: Size, at: Position) -> Result<(), TextError> {
        if self.open.len() + added.height > MAX_DEPTH {
            return Err(too_deep(at));
        }
        Ok(())
    }

    fn count_copy(&mut self, size: Size, at: Position) -> Result<(), TextError> {
        self.alias_weight += size.weight;
        if self.alias_weight > MAX_ALIAS_WEIGHT {
            let message =
                format!("the aliases expand to more than the limit of {MAX_ALIAS_WEIGHT} values");
            return Err(TextError::past_limit(at, message));
        }
        Ok(())
    }
}

/// `None` for an unknown tag.
fn scalar_type(text: &str, quoting: Quoting, tag: Option<&Tag>) -> Option<ScalarType> {
    Some(match tag.map(Tag::suffix) {
        None if quoting == Quoting::Plain => scalar::resolve(text),
        None | Some("str" | "!" | "") => ScalarType::Text,
        Some("binary") => ScalarType::Binary,
        Some("float") => ScalarType::Float,
        Some("bool" | "int" | "timestamp" | "null") => scalar::resolve(text),
        Some(_) => return None,
    })
}

fn pair_up<'a>(
    keys_and_values: impl ExactSizeIterator<Item = YamlNode<'a>>,
) -> Result<Vec<MapEntry<'a>>, TextError> {
    let mut entries = Vec::with_capacity(keys_and_values.len() / 2);
    for (key, value) in keys_and_values.tuples() {
        let entry = MapEntry { key, value };
        match entry.key.text() {
            None => return Err(entry.error("a key must be text, not a list or a mapping")),
            Some("<<") if entry.key.quoting() == Quoting::Plain => {
                return Err(entry.error("the merge key << is not supported; write the keys out"));
            }
            Some(_) => entries.push(entry),
        }
    }
    Ok(entries)
}
