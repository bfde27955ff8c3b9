//! The parsed form of a document. Every node knows the bytes it came from.

use std::borrow::Cow;
use std::ops::Range;
use std::rc::Rc;

use super::scalar::{Quoting, ScalarType};
use super::{Position, TextError};

/// The most levels that a document, and so a tree of nodes, may have.
pub const MAX_DEPTH: usize = 128;
/// The most list items and mapping entries that one file may have. Unit tests reach the limit sooner.
pub const MAX_VALUES: usize = if cfg!(test) { 100_000 } else { 3_000_000 };

/// `flow` says that a list or mapping is written in brackets.
#[derive(Debug, Clone)]
pub enum Kind<'a> {
    Scalar {
        text: Cow<'a, str>,
        ty: ScalarType,
        quoting: Quoting,
    },
    List {
        items: Vec<YamlNode<'a>>,
        flow: bool,
    },
    Map {
        entries: Vec<MapEntry<'a>>,
        flow: bool,
    },
    Alias(Rc<YamlNode<'a>>),
}

/// A scalar, list or mapping. Its accessors look through an alias.
#[derive(Debug, Clone)]
pub struct YamlNode<'a> {
    pub kind: Kind<'a>,
    /// From the anchor or tag, if any, to the last byte of content.
    pub(super) bytes: Range<u32>,
    pub at: Position,
}

/// A key of a mapping, with its value.
#[derive(Debug, Clone)]
pub struct MapEntry<'a> {
    pub key: YamlNode<'a>,
    pub value: YamlNode<'a>,
}

impl MapEntry<'_> {
    /// The text of the key. The parser accepts only scalar keys.
    pub fn name(&self) -> &str {
        self.key.text().unwrap_or_default()
    }

    /// An error at its key.
    pub fn error(&self, message: impl Into<String>) -> TextError {
        TextError::new(self.key.at, message)
    }

    /// How far the keys of its mapping are indented from its own key, if they are.
    pub(super) fn indentation_step(&self) -> Option<usize> {
        let inner = self.value.entries()?.first()?.key.at.column;
        (inner > self.key.at.column).then(|| (inner - self.key.at.column) as usize)
    }

    pub(super) fn span(&self) -> Range<usize> {
        self.key.span().start..self.value.span().end.max(self.key.span().end)
    }
}

impl<'a> YamlNode<'a> {
    pub fn span(&self) -> Range<usize> {
        self.bytes.start as usize..self.bytes.end as usize
    }

    /// The node itself, or the one that its alias repeats.
    pub fn resolved(&self) -> &Self {
        if let Kind::Alias(target) = &self.kind {
            target
        } else {
            self
        }
    }

    pub fn scalar(&self) -> Option<(&str, ScalarType)> {
        match &self.resolved().kind {
            Kind::Scalar { text, ty, .. } => Some((text, *ty)),
            _ => None,
        }
    }

    pub fn text(&self) -> Option<&str> {
        self.scalar().map(|(text, _)| text)
    }

    pub fn items(&self) -> Option<&[Self]> {
        match &self.resolved().kind {
            Kind::List { items, .. } => Some(items),
            _ => None,
        }
    }

    pub fn entries(&self) -> Option<&[MapEntry<'a>]> {
        match &self.resolved().kind {
            Kind::Map { entries, .. } => Some(entries),
            _ => None,
        }
    }

    /// The items of a list, or else the node as the only item.
    pub fn items_or_self(&self) -> &[Self] {
        self.items().unwrap_or(std::slice::from_ref(self))
    }

    /// Of repeated keys the last one counts.
    pub fn entry(&self, key: &str) -> Option<&MapEntry<'a>> {
        self.entries()?.iter().rfind(|entry| entry.name() == key)
    }

    pub fn get(&self, key: &str) -> Option<&Self> {
        self.entry(key).map(|entry| &entry.value)
    }

    /// Whether it is a list or mapping in brackets.
    pub fn is_flow(&self) -> bool {
        matches!(
            self.kind,
            Kind::List { flow: true, .. } | Kind::Map { flow: true, .. }
        )
    }

    pub(super) fn quoting(&self) -> Quoting {
        match self.kind {
            Kind::Scalar { quoting, .. } => quoting,
            _ => Quoting::Plain,
        }
    }

    /// The keys that lead to the entry whose key stands at this position.
    pub fn path_to(&self, at: Position) -> Option<Vec<String>> {
        let mut path = Vec::new();
        let mut node = self;
        loop {
            let Kind::Map { entries, .. } = &node.kind else {
                return None;
            };
            let begun = entries.partition_point(|entry| entry.key.at <= at);
            let entry = entries[..begun].last()?;
            path.push(entry.name().to_owned());
            if entry.key.at == at {
                return Some(path);
            }
            node = &entry.value;
        }
    }

    /// Visits this node and all below it, without following aliases.
    pub fn walk<'n>(&'n self, visit: &mut impl FnMut(&'n Self)) {
        visit(self);
        match &self.kind {
            Kind::List { items, .. } => items.iter().for_each(|item| item.walk(visit)),
            Kind::Map { entries, .. } => entries.iter().for_each(|entry| entry.value.walk(visit)),
            Kind::Scalar { .. } | Kind::Alias(_) => {}
        }
    }
}
