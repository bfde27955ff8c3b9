//! JCR's system view, read as a stream: as a document tree it would take several times the memory.

use std::sync::Arc;

use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion};
use rustc_hash::FxHashMap;

use crate::hcm::{MIXIN_TYPES, Name, Node, NodePath, Origin, Property, Unwritten, Value, ValueType, Values};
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
    values: Values<Vec<Value>>,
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

const NO_SYSTEM_VIEW: &str = "this is not JCR system-view XML, which has sv:node, sv:property and sv:value";

pub fn read(text: &str, withhold_secret: &dyn Fn(&mut Property)) -> Result<(NodePath, Arc<Node>), Error> {
    let mut reader = Reader::from_str(text);
    reader.config_mut().expand_empty_elements = true;
    let (open, property, value, root) = Default::default();
    let mut builder = Builder { text, withhold_secret, counted: (0, 1), open, property, value, root };
    loop {
        let offset = reader.buffer_position() as usize;
        let outcome = match reader.read_event() {
            Ok(Event::Eof) => break,
            Ok(event) => builder.take(event, offset),
            // The parser's own words could quote a hash.
            Err(_) => Err("the XML is not well formed here".to_owned()),
        };
        outcome.map_err(|message| Error::new(Position::of(text, offset), message))?;
    }
    let cut_short = || Error::new(Position::of(text, text.len()), "the XML ends before its root does; export it again");
    builder.root.map(|root| (NodePath::root().child(&root.name), root)).ok_or_else(cut_short)
}

/// The name, type and multiplicity that an element states.
fn attributes(element: &BytesStart<'_>) -> Outcome<[Option<Name>; 3]> {
    let mut found = [None, None, None];
    // The parser would keep a list of all names for each element, to find one that is repeated.
    for attribute in element.attributes().with_checks(false) {
        let attribute = attribute.map_err(|_| FAULTY_ATTRIBUTE)?;
        let name = attribute.key.local_name();
        if let Some(index) = ["name", "type", "multiple"].iter().position(|it| *it == name.as_ref()) {
            let value = attribute.normalized_value(XmlVersion::Implicit1_0).map_err(|_| NO_ENTITIES)?;
            if found[index].replace(Name::new(value)).is_some() {
                return Err(FAULTY_ATTRIBUTE.to_owned());
            }
        }
    }
    Ok(found)
}

const FAULTY_ATTRIBUTE: &str = "the XML has a faulty attribute here";
const NO_ENTITIES: &str = "an export has no DOCTYPE and no entities of its own, and none are read";

impl Builder<'_> {
    fn take(&mut self, event: Event<'_>, offset: usize) -> Outcome {
        match event {
            Event::Start(element) => self.start(&element, offset),
            Event::End(_) => self.end(offset),
            Event::Text(text) if self.value.is_some() => self.append(&text.xml10_content()),
            Event::CData(text) => self.append(&text.xml10_content()),
            Event::GeneralRef(reference) => {
                let written = format!("&{};", reference.xml10_content());
                self.append(&quick_xml::escape::unescape(&written).map_err(|_| NO_ENTITIES)?)
            }
            Event::DocType(_) => Err(NO_ENTITIES.to_owned()),
            _ => Ok(()),
        }
    }

    fn origin(&mut self, offset: usize) -> Origin {
        let (from, line) = self.counted;
        let line = line + memchr::memchr_iter(b'\n', &self.text.as_bytes()[from..offset]).count() as u32;
        self.counted = (offset, line);
        Unwritten::Server.at(Position { line, column: 1 })
    }

    fn append(&mut self, text: &str) -> Outcome {
        self.value.as_mut().map(|value| value.push_str(text)).ok_or_else(|| NO_SYSTEM_VIEW.to_owned())
    }

    fn start(&mut self, element: &BytesStart<'_>, offset: usize) -> Outcome {
        let in_property = self.property.is_some();
        match (element.local_name().as_ref(), attributes(element)?) {
            ("node", _) if self.root.is_some() => return Err("an XML export has one root".to_owned()),
            ("node", _) if self.open.len() >= MAX_DEPTH => {
                return Err(format!("nodes are nested deeper than the limit of {MAX_DEPTH} levels"));
            }
            ("node", [Some(name), ..]) if !in_property && !name.is_empty() && !name.contains('/') => {
                let name = self.open.last_mut().map_or(name.clone(), |parent| parent.indexed(name));
                self.open.push(OpenNode { name, ..OpenNode::default() });
            }
            ("property", [Some(name), Some(ty), multiple]) if !in_property && !self.open.is_empty() => {
                let ty = ValueType::named(&ty).ok_or("a property has an unknown sv:type")?;
                let is_list = multiple.as_deref() == Some("true") || name == MIXIN_TYPES;
                let values = Values { ty, is_list, is_indirect: false, items: Default::default() };
                self.property = Some(OpenProperty { name, origin: self.origin(offset), values });
            }
            ("value", _) if in_property && self.value.is_none() => self.value = Some(String::new()),
            _ => return Err(NO_SYSTEM_VIEW.to_owned()),
        }
        Ok(())
    }

    fn end(&mut self, offset: usize) -> Outcome {
        if let Some(text) = self.value.take() {
            let origin = self.origin(offset);
            let values = &mut self.property.as_mut().ok_or(NO_SYSTEM_VIEW)?.values;
            // No rule looks into a binary, and it may be a whole image.
            let text = if values.ty == ValueType::Binary { Name::default() } else { text.into() };
            values.items.push(Value { text, origin });
        } else if let Some(OpenProperty { name, origin, values }) = self.property.take() {
            let (ty, is_list) = (values.ty, values.is_list || values.items.len() != 1);
            let values = Values { ty, is_list, is_indirect: false, items: values.items.into() };
            let mut property = Property::plain(&name, origin, values);
            (self.withhold_secret)(&mut property);
            self.open.last_mut().ok_or(NO_SYSTEM_VIEW)?.properties.push(property);
        } else {
            let OpenNode { name, properties, children, .. } = self.open.pop().ok_or(NO_SYSTEM_VIEW)?;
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
        match *self.names.entry(name.clone()).and_modify(|count| *count += 1).or_insert(1) {
            1 => name,
            index => format!("{name}[{index}]").into(),
        }
    }
}
