//! Reads an export in JCR's system view.
//!
//! The XML is read as a stream, since a document tree would take several times the memory.

use std::sync::Arc;

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion};
use rustc_hash::FxHashMap;

use crate::hcm::{
    ConfigNode, MIXIN_TYPES, Name, NodePath, Origin, Property, PropertyValue, ServerOrigin,
    TypedValues, ValueType,
};
use crate::yaml::{MAX_DEPTH, Position, TextError};

const NO_SYSTEM_VIEW: &str =
    "this is not JCR system-view XML, which has sv:node, sv:property and sv:value";
const NO_ENTITIES: &str = "an export has no DOCTYPE and no entities of its own, and none are read";

/// The root of the export, with its name as a path.
pub fn read(
    text: &str,
    withhold_secret: &dyn Fn(&mut Property),
) -> Result<(NodePath, Arc<ConfigNode>), TextError> {
    let mut reader = Reader::from_str(text);
    reader.config_mut().expand_empty_elements = true;
    let mut builder = TreeBuilder {
        withhold_secret,
        line: 1,
        nodes: Vec::new(),
        property: None,
        value: None,
        root: None,
    };
    let mut previous_offset = 0;
    loop {
        let offset = reader.buffer_position() as usize;
        let passed = &text.as_bytes()[previous_offset..offset];
        builder.line += memchr::memchr_iter(b'\n', passed).count() as u32;
        previous_offset = offset;
        let outcome = match reader.read_event() {
            Ok(Event::Eof) => break,
            Ok(event) => builder.take(event),
            // The parser's own words could quote a hash.
            Err(_) => Err("the XML is not well formed here".to_owned()),
        };
        outcome.map_err(|message| TextError::new(Position::at_offset(text, offset), message))?;
    }
    match builder.root {
        Some(root) => Ok((NodePath::root().child(&root.name), root)),
        None => Err(TextError::new(
            Position::at_offset(text, text.len()),
            "the XML ends before its root does; export it again",
        )),
    }
}

#[derive(Default)]
struct OpenNode {
    name: Name,
    properties: Vec<Property>,
    children: Vec<Arc<ConfigNode>>,
    /// How many children have had each name so far.
    name_counts: FxHashMap<Name, u32>,
}

impl OpenNode {
    /// Same-name siblings are told apart by an index, as in a JCR path.
    fn name_for_child(&mut self, name: Name) -> Name {
        let count = self.name_counts.entry(name.clone()).or_default();
        *count += 1;
        if *count == 1 {
            name
        } else {
            format!("{name}[{count}]").into()
        }
    }
}

struct OpenProperty {
    name: Name,
    origin: Origin,
    value_type: ValueType,
    is_multiple: bool,
    values: Vec<PropertyValue>,
}

struct OpenValue {
    text: String,
    /// The system view writes a text in Base64 if it has a character that XML cannot hold.
    is_base64: bool,
}

/// Holds the elements that have started and not yet ended.
struct TreeBuilder<'a> {
    withhold_secret: &'a dyn Fn(&mut Property),
    line: u32,
    nodes: Vec<OpenNode>,
    property: Option<OpenProperty>,
    value: Option<OpenValue>,
    root: Option<Arc<ConfigNode>>,
}

impl TreeBuilder<'_> {
    fn take(&mut self, event: Event<'_>) -> Result<(), String> {
        match event {
            Event::Start(element) => self.start(&element),
            Event::End(_) => self.end(),
            // Between elements, text is only layout.
            Event::Text(_) if self.value.is_none() => Ok(()),
            Event::Text(text) => self.append(&text.xml10_content()),
            Event::CData(text) => self.append(&text.xml10_content()),
            Event::GeneralRef(reference) => {
                let written = format!("&{};", reference.xml10_content());
                self.append(&quick_xml::escape::unescape(&written).map_err(|_| NO_ENTITIES)?)
            }
            Event::DocType(_) => Err(NO_ENTITIES.to_owned()),
            _ => Ok(()),
        }
    }

    fn origin(&self) -> Origin {
        ServerOrigin::Server.origin_at(Position {
            line: self.line,
            column: 1,
        })
    }

    fn append(&mut self, text: &str) -> Result<(), String> {
        let value = self.value.as_mut().ok_or(NO_SYSTEM_VIEW)?;
        value.text.push_str(text);
        Ok(())
    }

    fn start(&mut self, element: &BytesStart<'_>) -> Result<(), String> {
        let attributes = Attributes::of(element)?;
        let is_in_property = self.property.is_some();
        match element.local_name().as_ref() {
            "node" if !is_in_property => self.start_node(attributes),
            "property" if !is_in_property && !self.nodes.is_empty() => {
                self.start_property(attributes)
            }
            "value" if is_in_property && self.value.is_none() => {
                let type_name = attributes.type_name.unwrap_or_default();
                self.value = Some(OpenValue {
                    text: String::new(),
                    is_base64: type_name.rsplit(':').next() == Some("base64Binary"),
                });
                Ok(())
            }
            _ => Err(NO_SYSTEM_VIEW.to_owned()),
        }
    }

    fn start_node(&mut self, attributes: Attributes) -> Result<(), String> {
        let name = attributes.name.unwrap_or_default();
        if name.is_empty() || name.contains('/') {
            return Err(NO_SYSTEM_VIEW.to_owned());
        }
        if self.root.is_some() {
            return Err("an XML export has one root".to_owned());
        }
        if self.nodes.len() >= MAX_DEPTH {
            return Err(format!(
                "nodes are nested deeper than the limit of {MAX_DEPTH} levels"
            ));
        }
        let name = match self.nodes.last_mut() {
            Some(parent) => parent.name_for_child(name),
            None => name,
        };
        self.nodes.push(OpenNode {
            name,
            ..OpenNode::default()
        });
        Ok(())
    }

    fn start_property(&mut self, attributes: Attributes) -> Result<(), String> {
        let (Some(name), Some(type_name)) = (attributes.name, attributes.type_name) else {
            return Err(NO_SYSTEM_VIEW.to_owned());
        };
        self.property = Some(OpenProperty {
            origin: self.origin(),
            value_type: ValueType::from_name(&type_name)
                .ok_or("a property has an unknown sv:type")?,
            is_multiple: attributes.is_multiple || name == MIXIN_TYPES,
            values: Vec::new(),
            name,
        });
        Ok(())
    }

    fn end(&mut self) -> Result<(), String> {
        if let Some(value) = self.value.take() {
            self.end_value(value)
        } else if let Some(property) = self.property.take() {
            self.end_property(property)
        } else {
            self.end_node()
        }
    }

    fn end_value(&mut self, value: OpenValue) -> Result<(), String> {
        let origin = self.origin();
        let property = self.property.as_mut().ok_or(NO_SYSTEM_VIEW)?;
        let text = if property.value_type == ValueType::Binary {
            // No rule looks into a binary, and it may be a whole image.
            Name::default()
        } else if value.is_base64 {
            decode_base64(value.text)?
        } else {
            value.text.into()
        };
        property.values.push(PropertyValue { text, origin });
        Ok(())
    }

    fn end_property(&mut self, open: OpenProperty) -> Result<(), String> {
        let values = TypedValues {
            ty: open.value_type,
            is_list: open.is_multiple || open.values.len() != 1,
            is_indirect: false,
            items: open.values,
        };
        let mut property = Property::new(&open.name, open.origin, values);
        (self.withhold_secret)(&mut property);
        let node = self.nodes.last_mut().ok_or(NO_SYSTEM_VIEW)?;
        node.properties.push(property);
        Ok(())
    }

    fn end_node(&mut self) -> Result<(), String> {
        let open = self.nodes.pop().ok_or(NO_SYSTEM_VIEW)?;
        let node = ConfigNode::exported(open.name, open.properties.into(), open.children);
        match self.nodes.last_mut() {
            Some(parent) => parent.children.push(node),
            None => self.root = Some(node),
        }
        Ok(())
    }
}

fn decode_base64(mut encoded: String) -> Result<Name, &'static str> {
    const NOT_BASE64: &str = "a value is marked as base64Binary, and is not a text in Base64";
    encoded.retain(|character| !character.is_ascii_whitespace());
    let bytes = STANDARD.decode(encoded).map_err(|_| NOT_BASE64)?;
    let text = String::from_utf8(bytes).map_err(|_| NOT_BASE64)?;
    Ok(text.into())
}

/// The attributes of an element that the system view uses.
#[derive(Default)]
struct Attributes {
    name: Option<Name>,
    /// The `sv:type` of a property, or the `xsi:type` of a value.
    type_name: Option<Name>,
    is_multiple: bool,
}

impl Attributes {
    fn of(element: &BytesStart<'_>) -> Result<Self, &'static str> {
        let mut found = Self::default();
        for attribute in element.attributes() {
            let attribute = attribute.map_err(|_| "the XML has a faulty attribute here")?;
            let value = attribute
                .normalized_value(XmlVersion::Implicit1_0)
                .map_err(|_| NO_ENTITIES)?;
            match attribute.key.local_name().as_ref() {
                "name" => found.name = Some(Name::new(value)),
                "type" => found.type_name = Some(Name::new(value)),
                "multiple" => found.is_multiple = value == "true",
                _ => {}
            }
        }
        Ok(found)
    }
}
