//! Reads one property: a scalar, a list, or a mapping that describes either.

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use smol_str::ToSmolStr;

use super::context::{Reader, read_boolean, read_category, read_string, safe_name};
use crate::hcm::{
    Category, MIXIN_TYPES, Name, Operation, PRIMARY_TYPE, Property, PropertyValue, TypedValues,
    ValueType, key,
};
use crate::yaml::{MapEntry, ScalarType, TextError, YamlNode, parse_integer};

const KEYS_OF_A_PROPERTY: &str =
    "value, resource, path, type, operation, .meta:category and .meta:add-new-system-values";

impl Reader<'_> {
    pub(super) fn read_property(&mut self, entry: &MapEntry<'_>) -> Result<Property, TextError> {
        let mut property = Property::without_values(entry.name(), self.origin(entry.key.at));
        match entry.value.entries() {
            Some(details) => self.read_details(&mut property, entry, details)?,
            None => property.values = Some(self.read_values(entry, &entry.value, None)?),
        }
        if let Some(values) = &mut property.values
            && matches!(entry.name(), PRIMARY_TYPE | MIXIN_TYPES)
        {
            self.make_type_names(entry, values);
        }
        Ok(property)
    }

    /// The primary type is a single name and the mixins are a list of names, however they are written.
    fn make_type_names(&mut self, entry: &MapEntry<'_>, values: &mut TypedValues) {
        let name = entry.name();
        let is_list = name == MIXIN_TYPES;
        if !matches!(values.ty, ValueType::String | ValueType::Name) || values.is_list != is_list {
            let wanted = if is_list {
                "a list of names"
            } else {
                "a single name"
            };
            let message = format!(
                "{name} is {}, where {wanted} belongs",
                values.describe_type()
            );
            self.report_doubt(entry, message);
        }
        values.ty = ValueType::Name;
        values.is_list = is_list;
    }

    /// Reads a property that is written as a mapping.
    fn read_details(
        &mut self,
        property: &mut Property,
        entry: &MapEntry<'_>,
        details: &[MapEntry<'_>],
    ) -> Result<(), TextError> {
        let details = self.without_repeats(details);
        let mut ty = ValueType::String;
        let mut value_entry = None;
        for &detail in &details {
            match detail.name() {
                key::VALUE | "resource" | "path" => {
                    if value_entry.replace(detail).is_some() {
                        return Err(invalid(entry, "give only one of value, resource and path"));
                    }
                }
                key::TYPE => {
                    ty = ValueType::from_name(read_string(detail)?)
                        .ok_or_else(|| detail.error("an unknown type"))?;
                }
                key::OPERATION => property.operation = read_operation(detail)?,
                key::CATEGORY => property.category = Some(read_category(detail)?),
                key::ADD_NEW_SYSTEM_VALUES => property.adds_new_values = read_boolean(detail)?,
                _ => {
                    let name = safe_name(entry);
                    return Err(detail.error(format!(
                        "{name} has an unknown key; it may have {KEYS_OF_A_PROPERTY}"
                    )));
                }
            }
        }
        if let Some(value_entry) = value_entry {
            let is_indirect = value_entry.name() != key::VALUE;
            let written_as = if is_indirect { ValueType::String } else { ty };
            let values = self.read_values(entry, &value_entry.value, Some(written_as))?;
            property.values = Some(TypedValues {
                ty,
                is_indirect,
                ..values
            });
        }
        if property.category == Some(Category::Content) {
            property.category = None;
            let name = safe_name(entry);
            self.report_doubt(
                entry,
                format!("{name} has the category content, which only a node can have"),
            );
        }
        match contradiction(property, details.len()) {
            Some(problem) => Err(invalid(entry, problem)),
            None => Ok(()),
        }
    }

    /// Without a declared type, the first value gives the type of all.
    fn read_values(
        &mut self,
        entry: &MapEntry<'_>,
        written: &YamlNode<'_>,
        declared: Option<ValueType>,
    ) -> Result<TypedValues, TextError> {
        let scalars = written.items_or_self();
        let mut ty = declared;
        let mut items = Vec::with_capacity(scalars.len());
        for scalar in scalars {
            let (text, found) = read_scalar(scalar, declared).map_err(|problem| {
                // A value that is left out has no position of its own.
                let at = if scalar.span().is_empty() {
                    entry.key.at
                } else {
                    scalar.at
                };
                TextError::new(at, format!("{} {problem}", safe_name(entry)))
            })?;
            let expected = *ty.get_or_insert(found);
            if !can_stand_for(found, expected) {
                let message = type_mismatch(entry, found, expected, declared.is_some());
                return Err(TextError::new(scalar.at, message));
            }
            if expected == ValueType::Long && is_too_large(&text) {
                let name = safe_name(entry);
                self.report_doubt(
                    entry,
                    format!("{name} has a number too large for 64 bits; quote it"),
                );
            }
            let origin = self.origin(scalar.at);
            items.push(PropertyValue { text, origin });
        }
        Ok(TypedValues {
            ty: ty.unwrap_or(ValueType::String),
            is_list: written.items().is_some(),
            is_indirect: false,
            items,
        })
    }
}

fn invalid(property: &MapEntry<'_>, problem: &str) -> TextError {
    property.error(format!("{}: {problem}", safe_name(property)))
}

/// Why the keys of a property do not go together.
fn contradiction(property: &Property, key_count: usize) -> Option<&'static str> {
    if property.operation == Operation::Delete {
        return (key_count > 1).then_some("`operation: delete` must be the property's only key");
    }
    if property.adds_new_values && !(property.is_system() && property.is_list()) {
        return Some(
            ".meta:add-new-system-values needs a list value and `.meta:category: system` beside it",
        );
    }
    if !property.has_values() && !property.is_system() {
        return Some("the value is missing");
    }
    if property.operation == Operation::Add && !property.is_list() {
        return Some("`operation: add` takes a list, such as [name]");
    }
    None
}

fn type_mismatch(
    property: &MapEntry<'_>,
    found: ValueType,
    expected: ValueType,
    is_declared: bool,
) -> String {
    let name = safe_name(property);
    let found = found.name();
    let expected = expected.name();
    if is_declared {
        format!("{name} has a {found} where its type is {expected}; quote it, or set `type`")
    } else {
        format!("{name} mixes {expected} and {found} in one list; quote what should be a string")
    }
}

/// An integer that does not fit keeps its written text, which is long in any base.
fn is_too_large(integer: &str) -> bool {
    integer.len() > 15 && integer.parse::<i64>().is_err()
}

fn read_operation(entry: &MapEntry<'_>) -> Result<Operation, TextError> {
    match read_string(entry)?.to_ascii_lowercase().as_str() {
        "replace" => Ok(Operation::Replace),
        "add" => Ok(Operation::Add),
        "override" => Ok(Operation::Override),
        "delete" => Ok(Operation::Delete),
        _ => Err(entry.error("operation takes add, override, replace or delete")),
    }
}

/// The text and type of one value. The error continues a sentence that starts with the property's name.
fn read_scalar(
    node: &YamlNode<'_>,
    declared: Option<ValueType>,
) -> Result<(Name, ValueType), &'static str> {
    let Some((text, ty)) = node.scalar() else {
        return Err("has a list or mapping where a plain value belongs");
    };
    Ok(match ty {
        ScalarType::Null => {
            return Err("has no value; write '' for an empty string or [] for an empty list");
        }
        ScalarType::Boolean(value) => (value.to_smolstr(), ValueType::Boolean),
        ScalarType::Integer => match parse_integer(text) {
            Some(number) => (number.to_smolstr(), ValueType::Long),
            None => (text.into(), ValueType::Long),
        },
        ScalarType::Float => (text.into(), ValueType::Double),
        ScalarType::Date => (text.into(), ValueType::Date),
        ScalarType::Binary if declared == Some(ValueType::String) => {
            let decoded = decode_base64(text).ok_or("has a !!binary value that is not Base64")?;
            (decoded, ValueType::String)
        }
        ScalarType::Binary => (text.into(), ValueType::Binary),
        ScalarType::Text => (text.into(), ValueType::String),
    })
}

/// Exports write `!!binary` for a string with characters that YAML cannot hold.
fn decode_base64(text: &str) -> Option<Name> {
    let base64: String = text.split_whitespace().collect();
    let bytes = STANDARD.decode(base64).ok()?;
    Some(String::from_utf8_lossy(&bytes).into())
}

/// Whether a scalar of one type may be the value of a property of another.
fn can_stand_for(found: ValueType, expected: ValueType) -> bool {
    use ValueType::*;
    match expected {
        String | Boolean | Long | Double | Date => found == expected,
        Name | Path | Reference | WeakReference | Uri => found == String,
        Binary => matches!(found, String | Binary),
        Decimal => matches!(found, String | Long | Double),
    }
}
