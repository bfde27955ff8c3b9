//! JCR's system view, read as a stream: as a document tree it would take several times the memory.

use std::borrow::Cow;
use std::sync::Arc;
use std::sync::mpsc::{self, SyncSender};

use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion};
use rustc_hash::FxHashMap;

use crate::hcm::{
    MIXIN_TYPES, Name, Node, NodePath, Origin, Property, Unwritten, Value, ValueType, Values,
};
use crate::yaml::{Error, MAX_DEPTH, Position};

#[derive(Default)]
struct OpenNode {
    name: Name,
    properties: Vec<Property>,
    children: Vec<Arc<Node>>,
    /// How often each name has been met, for same-name siblings.
    names: FxHashMap<Name, u32>,
}

struct OpenProperty {
    name: Name,
    origin: Origin,
    shape: Values<()>,
    items: Vec<Value>,
}

struct Builder<'t> {
    text: &'t str,
    withhold_secret: &'t dyn Fn(&mut Property),
    /// How far lines have been counted, and the line there.
    counted: (usize, u32),
    open: Vec<OpenNode>,
    property: Option<OpenProperty>,
    value: Option<String>,
    root: Option<Arc<Node>>,
}

type Outcome<T = ()> = Result<T, String>;

const NO_SYSTEM_VIEW: &str =
    "this is not JCR system-view XML, which has sv:node, sv:property and sv:value";

/// What the parser found, as far as it matters here.
enum Token<'t> {
    Node(Name),
    Property(Name, Values<()>),
    Value,
    /// Text, a character that was escaped, or a CDATA section.
    Content(Cow<'t, str>),
    End,
}

/// Tokens with their offsets.
type Batch<'t> = Vec<(usize, Outcome<Token<'t>>)>;

const BATCH: usize = 2048;

/// One thread parses while this one builds the tree.
pub fn read(
    text: &str,
    withhold_secret: &dyn Fn(&mut Property),
) -> Result<(NodePath, Arc<Node>), Error> {
    let (open, property, value, root) = Default::default();
    let mut builder = Builder {
        text,
        withhold_secret,
        counted: (0, 1),
        open,
        property,
        value,
        root,
    };
    std::thread::scope(|scope| {
        let (sender, batches) = mpsc::sync_channel(4);
        scope.spawn(move || tokenise(text, &sender));
        batches
            .into_iter()
            .flatten()
            .try_for_each(|(offset, token)| {
                let taken = token.and_then(|token| builder.take(token, offset));
                taken.map_err(|message| Error::new(Position::of(text, offset), message))
            })
    })?;
    let cut_short = || {
        Error::new(
            Position::of(text, text.len()),
            "the XML ends before its root does; export it again",
        )
    };
    builder
        .root
        .map(|root| (NodePath::root().child(&root.name), root))
        .ok_or_else(cut_short)
}

/// It stops early once nobody listens, as after a fault.
fn tokenise<'t>(text: &'t str, sender: &SyncSender<Batch<'t>>) {
    let (mut reader, mut batch) = (Reader::from_str(text), Vec::with_capacity(BATCH));
    reader.config_mut().expand_empty_elements = true;
    let mut is_in_value = false;
    loop {
        let offset = reader.buffer_position() as usize;
        let (token, is_last) = match reader.read_event() {
            Ok(Event::Eof) => (None, true),
            // Between elements it is only layout.
            Ok(Event::Text(_)) if !is_in_value => continue,
            Ok(event) => (token(event).transpose(), false),
            // The parser's own words could quote a hash.
            Err(_) => (
                Some(Err("the XML is not well formed here".to_owned())),
                true,
            ),
        };
        if let Some(token) = token {
            is_in_value = matches!(token, Ok(Token::Value | Token::Content(_)));
            batch.push((offset, token));
        }
        if is_last || batch.len() == BATCH {
            let is_heard = sender
                .send(std::mem::replace(&mut batch, Vec::with_capacity(BATCH)))
                .is_ok();
            if is_last || !is_heard {
                return;
            }
        }
    }
}

fn token(event: Event<'_>) -> Outcome<Option<Token<'_>>> {
    Ok(Some(match event {
        Event::Start(element) => start(&element)?,
        Event::End(_) => Token::End,
        Event::Text(text) => Token::Content(text.xml10_content()),
        Event::CData(text) => Token::Content(text.xml10_content()),
        Event::GeneralRef(reference) => {
            let written = format!("&{};", reference.xml10_content());
            Token::Content(
                quick_xml::escape::unescape(&written)
                    .map_err(|_| NO_ENTITIES)?
                    .into_owned()
                    .into(),
            )
        }
        Event::DocType(_) => return Err(NO_ENTITIES.to_owned()),
        _ => return Ok(None),
    }))
}

fn start(element: &BytesStart<'_>) -> Outcome<Token<'static>> {
    match (element.local_name().as_ref(), attributes(element)?) {
        ("node", [Some(name), ..]) if !name.is_empty() && !name.contains('/') => {
            Ok(Token::Node(name))
        }
        ("property", [Some(name), Some(ty), multiple]) => {
            let ty = ValueType::named(&ty).ok_or("a property has an unknown sv:type")?;
            let is_list = multiple.as_deref() == Some("true") || name == MIXIN_TYPES;
            Ok(Token::Property(
                name,
                Values {
                    ty,
                    is_list,
                    is_indirect: false,
                    items: (),
                },
            ))
        }
        ("value", _) => Ok(Token::Value),
        _ => Err(NO_SYSTEM_VIEW.to_owned()),
    }
}

/// The name, type and multiplicity that an element states.
fn attributes(element: &BytesStart<'_>) -> Outcome<[Option<Name>; 3]> {
    let mut found = [None, None, None];
    for attribute in element.attributes() {
        let attribute = attribute.map_err(|_| "the XML has a faulty attribute here")?;
        let name = attribute.key.local_name();
        if let Some(index) = ["name", "type", "multiple"]
            .iter()
            .position(|it| *it == name.as_ref())
        {
            let value = attribute
                .normalized_value(XmlVersion::Implicit1_0)
                .map_err(|_| NO_ENTITIES)?;
            found[index] = Some(Name::new(value));
        }
    }
    Ok(found)
}

const NO_ENTITIES: &str = "an export has no DOCTYPE and no entities of its own, and none are read";

impl Builder<'_> {
    fn take(&mut self, token: Token<'_>, offset: usize) -> Outcome {
        let in_property = self.property.is_some();
        match token {
            Token::Node(_) if self.root.is_some() => {
                return Err("an XML export has one root".to_owned());
            }
            Token::Node(_) if self.open.len() >= MAX_DEPTH => {
                return Err(format!(
                    "nodes are nested deeper than the limit of {MAX_DEPTH} levels"
                ));
            }
            Token::Node(name) if !in_property => {
                let name = self
                    .open
                    .last_mut()
                    .map_or(name.clone(), |parent| parent.indexed(name));
                self.open.push(OpenNode {
                    name,
                    ..OpenNode::default()
                });
            }
            Token::Property(name, shape) if !in_property && !self.open.is_empty() => {
                self.property = Some(OpenProperty {
                    name,
                    origin: self.origin(offset),
                    shape,
                    items: Vec::new(),
                });
            }
            Token::Value if in_property && self.value.is_none() => self.value = Some(String::new()),
            Token::Content(text) => self.value.as_mut().ok_or(NO_SYSTEM_VIEW)?.push_str(&text),
            Token::End => self.end(offset)?,
            _ => return Err(NO_SYSTEM_VIEW.to_owned()),
        }
        Ok(())
    }

    fn origin(&mut self, offset: usize) -> Origin {
        let (from, line) = self.counted;
        let line =
            line + memchr::memchr_iter(b'\n', &self.text.as_bytes()[from..offset]).count() as u32;
        self.counted = (offset, line);
        Unwritten::Server.at(Position { line, column: 1 })
    }

    fn end(&mut self, offset: usize) -> Outcome {
        if let Some(text) = self.value.take() {
            let origin = self.origin(offset);
            let property = self.property.as_mut().ok_or(NO_SYSTEM_VIEW)?;
            // No rule looks into a binary, and it may be a whole image.
            let text = if property.shape.ty == ValueType::Binary {
                Name::default()
            } else {
                text.into()
            };
            property.items.push(Value { text, origin });
        } else if let Some(OpenProperty {
            name,
            origin,
            shape,
            items,
        }) = self.property.take()
        {
            let values = Values {
                is_list: shape.is_list || items.len() != 1,
                ..shape.with(items.into())
            };
            let mut property = Property::plain(&name, origin, values);
            (self.withhold_secret)(&mut property);
            self.open
                .last_mut()
                .ok_or(NO_SYSTEM_VIEW)?
                .properties
                .push(property);
        } else {
            let OpenNode {
                name,
                properties,
                children,
                ..
            } = self.open.pop().ok_or(NO_SYSTEM_VIEW)?;
            let node = Node::exported(name, properties.into(), children);
            match self.open.last_mut() {
                Some(parent) => parent.children.push(node),
                None => self.root = Some(node),
            }
        }
        Ok(())
    }
}

impl OpenNode {
    fn indexed(&mut self, name: Name) -> Name {
        match *self
            .names
            .entry(name.clone())
            .and_modify(|count| *count += 1)
            .or_insert(1)
        {
            1 => name,
            index => format!("{name}[{index}]").into(),
        }
    }
}
