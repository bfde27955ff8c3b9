//! Reads one property: a scalar, a list, or a mapping that describes either.

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use smol_str::{SmolStr, ToSmolStr};

use super::{Fault, Reader, boolean, read_category, shown, word};
use crate::hcm::{
    Category, Items, MIXIN_TYPES, Operation, PRIMARY_TYPE, Property, Value, ValueType, Values, key,
};
use crate::yaml::{Entry, Node, ScalarType, parse_integer};

impl Reader<'_> {
    pub(super) fn property(&mut self, entry: &Entry<'_>) -> Result<Property, Fault> {
        let name = entry.name();
        let mut property = Property::named(name, self.origin(&entry.key));
        let mut values = match entry.value.entries() {
            Some(details) => self.describe(&mut property, entry, details)?,
            None => Some(self.values(entry, &entry.value, None)?),
        };
        if let Some(values) = &mut values
            && matches!(name, PRIMARY_TYPE | MIXIN_TYPES)
        {
            if !matches!(values.ty, ValueType::String | ValueType::Name)
                || values.is_list != (name == MIXIN_TYPES)
            {
                let wanted = if name == MIXIN_TYPES {
                    "a list of names"
                } else {
                    "a single name"
                };
                self.doubt(
                    entry,
                    format!("{name} is {}, where {wanted} belongs", values.shape()),
                );
            }
            (values.ty, values.is_list) = (ValueType::Name, name == MIXIN_TYPES);
        }
        property.set_values(values);
        Ok(property)
    }

    fn describe(
        &mut self,
        property: &mut Property,
        entry: &Entry<'_>,
        details: &[Entry<'_>],
    ) -> Result<Option<Values>, Fault> {
        let refuse = |problem: &str| Err((entry.key.at, format!("{}: {problem}", shown(entry))));
        let details = self.distinct(details);
        let (mut ty, mut content) = (ValueType::String, None);
        for &detail in &details {
            match detail.name() {
                key::VALUE | "resource" | "path" if content.is_none() => content = Some(detail),
                key::VALUE | "resource" | "path" => {
                    return refuse("give only one of value, resource and path");
                }
                key::TYPE => {
                    ty = ValueType::named(word(detail)?)
                        .ok_or((detail.key.at, "an unknown type".into()))?
                }
                key::OPERATION => property.operation = operation(detail)?,
                key::CATEGORY => property.category = Some(read_category(detail)?),
                key::ADD_NEW => property.adds_new_values = boolean(detail)?,
                _ => {
                    let known = "value, resource, path, type, operation, .meta:category and .meta:add-new-system-values";
                    return Err((
                        detail.key.at,
                        format!("{} has an unknown key; it may have {known}", shown(entry)),
                    ));
                }
            }
        }
        let mut values = None;
        if let Some(content) = content {
            let is_indirect = content.name() != key::VALUE;
            let written_as = if is_indirect { ValueType::String } else { ty };
            values = Some(Values {
                ty,
                is_indirect,
                ..self.values(entry, &content.value, Some(written_as))?
            });
        }
        if property
            .category
            .take_if(|category| *category == Category::Content)
            .is_some()
        {
            self.doubt(
                entry,
                format!(
                    "{} has the category content, which is for nodes",
                    shown(entry)
                ),
            );
        }
        let is_list = values.as_ref().is_some_and(|values| values.is_list);
        match property.operation {
            Operation::Delete if details.len() > 1 => {
                refuse("`operation: delete` must stand alone")
            }
            Operation::Delete => Ok(values),
            _ if property.adds_new_values && !(property.is_system() && is_list) => refuse(
                ".meta:add-new-system-values needs a list value and `.meta:category: system` beside it",
            ),
            _ if content.is_none() && !property.is_system() => refuse("the value is missing"),
            Operation::Add if !is_list => refuse("`operation: add` takes a list, such as [name]"),
            _ => Ok(values),
        }
    }

    fn values(
        &mut self,
        entry: &Entry<'_>,
        node: &Node<'_>,
        declared: Option<ValueType>,
    ) -> Result<Values, Fault> {
        let mut ty = declared;
        let mut read = |item: &Node<'_>| {
            let (text, found) = typed(item, declared).map_err(|problem| {
                let at = if item.span().is_empty() {
                    entry.key.at
                } else {
                    item.at
                };
                (at, format!("{} {problem}", shown(entry)))
            })?;
            let expected = *ty.get_or_insert(found);
            if !fits(found, expected) {
                let (name, found, expected) = (shown(entry), found.name(), expected.name());
                let message = match declared {
                    Some(_) => format!(
                        "{name} has a {found} where its type is {expected}; quote it, or set `type`"
                    ),
                    None => format!(
                        "{name} mixes {expected} and {found} in one list; quote what should be a string"
                    ),
                };
                return Err((item.at, message));
            }
            if expected == ValueType::Long && text.len() > 15 && text.parse::<i64>().is_err() {
                self.doubt(
                    entry,
                    format!(
                        "{} has a number too large for 64 bits; quote it",
                        shown(entry)
                    ),
                );
            }
            Ok(Value {
                text,
                origin: self.origin(item),
            })
        };
        let items = match node.items() {
            Some(items) => items
                .iter()
                .map(read)
                .collect::<Result<Vec<_>, _>>()?
                .into(),
            None => Items::One(read(node)?),
        };
        Ok(Values {
            ty: ty.unwrap_or(ValueType::String),
            is_list: node.items().is_some(),
            is_indirect: false,
            items,
        })
    }
}

fn operation(entry: &Entry<'_>) -> Result<Operation, Fault> {
    match word(entry)?.to_ascii_lowercase().as_str() {
        "replace" => Ok(Operation::Replace),
        "add" => Ok(Operation::Add),
        "override" => Ok(Operation::Override),
        "delete" => Ok(Operation::Delete),
        _ => Err((
            entry.key.at,
            "operation takes add, override, replace or delete".into(),
        )),
    }
}

fn typed(
    node: &Node<'_>,
    declared: Option<ValueType>,
) -> Result<(SmolStr, ValueType), &'static str> {
    let (text, ty) = node
        .scalar()
        .ok_or("has a list or mapping where a plain value belongs")?;
    Ok(match ty {
        ScalarType::Null => {
            return Err("has no value; write '' for an empty string or [] for an empty list");
        }
        ScalarType::Boolean(value) => (
            SmolStr::new_static(if value { "true" } else { "false" }),
            ValueType::Boolean,
        ),
        ScalarType::Integer => (
            parse_integer(text).map_or_else(|| text.into(), |it| it.to_smolstr()),
            ValueType::Long,
        ),
        ScalarType::Float => (text.into(), ValueType::Double),
        ScalarType::Date => (text.into(), ValueType::Date),
        ScalarType::Binary if declared == Some(ValueType::String) => (
            decoded(text).ok_or("has a !!binary value that is not Base64")?,
            ValueType::String,
        ),
        ScalarType::Binary => (text.into(), ValueType::Binary),
        ScalarType::Text => (text.into(), ValueType::String),
    })
}

/// The text that a `!!binary` value stands for. Exports write it for a string with characters that YAML cannot hold.
fn decoded(base64: &str) -> Option<SmolStr> {
    let bytes = STANDARD
        .decode(base64.split_whitespace().collect::<String>())
        .ok()?;
    Some(String::from_utf8_lossy(&bytes).into())
}

fn fits(found: ValueType, expected: ValueType) -> bool {
    use ValueType::{
        Binary, Decimal, Double, Long, Name, Path, Reference, String, Uri, WeakReference,
    };
    found == expected
        || matches!(
            (found, expected),
            (
                String,
                Name | Path | Reference | WeakReference | Uri | Decimal | Binary
            )
        )
        || matches!((found, expected), (Long | Double, Decimal))
}
