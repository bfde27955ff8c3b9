//! Checks one property of a content source: its form, its type and its values.

use std::sync::LazyLock;

use regex::Regex;

use super::path::{read_path, read_string};
use crate::hcm::{MIXIN_TYPES, PRIMARY_TYPE, ValueType, key};
use crate::yaml::{MapEntry, Position, ScalarType, TextError, YamlNode, parse_integer};

const RESOURCE_KEY: &str = "resource";
const PATH_KEY: &str = "path";

/// A file that holds the value of a property.
#[derive(Debug, Clone)]
pub struct ResourceReference {
    /// From `hcm-content` if it starts with a slash, and otherwise from the folder of the source.
    pub written_path: String,
    pub at: Position,
}

/// A property that is written as a mapping.
struct Details<'d, 't> {
    declared_type: Option<ValueType>,
    /// The entry `value`, `resource` or `path`.
    values: &'d MapEntry<'t>,
}

/// Adds the files that the property names to `resources`.
pub(super) fn check_property(
    property: &MapEntry<'_>,
    resources: &mut Vec<ResourceReference>,
) -> Result<(), TextError> {
    let names_types = matches!(property.name(), PRIMARY_TYPE | MIXIN_TYPES);
    let Some(entries) = property.value.entries() else {
        check_number_of_types(property, &property.value)?;
        return check_values(property, names_types.then_some(ValueType::Name));
    };
    let details = read_details(property, entries)?;
    check_number_of_types(property, &details.values.value)?;
    let ty = match details.declared_type {
        Some(ty) if names_types && ty != ValueType::Name => {
            return Err(property.error(format!("{} must have the type name", property.name())));
        }
        Some(ty) => ty,
        None if names_types => ValueType::Name,
        None => ValueType::String,
    };
    match details.values.name() {
        RESOURCE_KEY => check_resources(details.values, ty, resources),
        PATH_KEY => check_referenced_paths(details.values, ty),
        _ => check_values(details.values, Some(ty)),
    }
}

fn check_number_of_types(property: &MapEntry<'_>, values: &YamlNode<'_>) -> Result<(), TextError> {
    let is_list = values.items().is_some();
    match property.name() {
        PRIMARY_TYPE if is_list => Err(property.error("jcr:primaryType takes a single name")),
        MIXIN_TYPES if !is_list => {
            Err(property.error("jcr:mixinTypes takes a list, such as [mix:referenceable]"))
        }
        _ => Ok(()),
    }
}

fn read_details<'d, 't>(
    property: &MapEntry<'_>,
    entries: &'d [MapEntry<'t>],
) -> Result<Details<'d, 't>, TextError> {
    let mut declared_type = None;
    let mut values = None;
    for entry in entries {
        match entry.name() {
            key::TYPE => {
                let ty = ValueType::from_name(read_string(&entry.value, "the type")?)
                    .ok_or_else(|| entry.error("an unknown type"))?;
                if declared_type.replace(ty).is_some() {
                    return Err(entry.error("this property has `type` twice"));
                }
            }
            key::VALUE | RESOURCE_KEY | PATH_KEY => {
                if values.replace(entry).is_some() {
                    return Err(entry.error("give only one of value, resource and path"));
                }
            }
            name @ (key::OPERATION | key::CATEGORY | key::ADD_NEW_SYSTEM_VALUES) => {
                return Err(entry.error(format!("{name} is not allowed in hcm-content")));
            }
            _ => {
                return Err(entry.error(
                    "a property may only have type, value, resource and path; the key of a child node starts with a slash",
                ));
            }
        }
    }
    let Some(values) = values else {
        return Err(property.error("this property needs one of value, resource and path"));
    };
    Ok(Details {
        declared_type,
        values,
    })
}

/// Without a declared type, all values must have the type of the first.
fn check_values(holder: &MapEntry<'_>, declared: Option<ValueType>) -> Result<(), TextError> {
    let mut first_type = None;
    for value in holder.value.items_or_self() {
        let found = type_of_value(holder, value)?;
        let first = *first_type.get_or_insert(found);
        match declared {
            Some(declared) => check_value_of_type(value, found, declared)?,
            None if found != first => {
                let message = format!(
                    "this list mixes {} and {}; quote what should be a string",
                    first.name(),
                    found.name()
                );
                return Err(TextError::new(value.at, message));
            }
            None => {}
        }
    }
    Ok(())
}

fn type_of_value(holder: &MapEntry<'_>, value: &YamlNode<'_>) -> Result<ValueType, TextError> {
    let Some((text, ty)) = value.scalar() else {
        let message = "this property has a list or mapping where a value belongs";
        return Err(TextError::new(value.at, message));
    };
    match ty {
        // A value that is left out has no position of its own.
        ScalarType::Null => {
            Err(holder.error("this property has no value; write '' for an empty string"))
        }
        ScalarType::Integer if parse_integer(text).is_none() => Err(TextError::new(
            value.at,
            "this number is too large for 64 bits; put it in quotes",
        )),
        ScalarType::Integer => Ok(ValueType::Long),
        ScalarType::Boolean(_) => Ok(ValueType::Boolean),
        ScalarType::Float => Ok(ValueType::Double),
        ScalarType::Date => Ok(ValueType::Date),
        ScalarType::Binary => Ok(ValueType::Binary),
        ScalarType::Text => Ok(ValueType::String),
    }
}

fn check_value_of_type(
    value: &YamlNode<'_>,
    found: ValueType,
    declared: ValueType,
) -> Result<(), TextError> {
    let is_text = found == ValueType::String;
    let text = value.text().unwrap_or_default();
    let (fits, wanted) = match declared {
        // Exports write `!!binary` for a string with characters that YAML cannot hold.
        ValueType::String => (is_text || found == ValueType::Binary, "a string"),
        ValueType::Name | ValueType::Path => (is_text, "a string"),
        ValueType::Boolean => (found == declared, "true or false, without quotes"),
        ValueType::Long => (found == declared, "a whole number, without quotes"),
        ValueType::Double => (found == declared, "a number with a point, without quotes"),
        ValueType::Date => (found == declared, "a date, without quotes"),
        ValueType::Binary => (found == declared, "marked !!binary"),
        ValueType::Decimal => (is_text && DECIMAL.is_match(text), "a number in quotes"),
        ValueType::Reference | ValueType::WeakReference => (is_text && is_uuid(text), "a UUID"),
        ValueType::Uri => (is_text && !NEVER_IN_URI.is_match(text), "a valid URI"),
    };
    if fits {
        return Ok(());
    }
    let message = format!("a value of the type {} must be {wanted}", declared.name());
    Err(TextError::new(value.at, message))
}

static DECIMAL: LazyLock<Regex> = LazyLock::new(|| {
    Regex::new(r"^[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?$").expect("the pattern is valid")
});

/// The characters that Java refuses in every part of a URI.
static NEVER_IN_URI: LazyLock<Regex> =
    LazyLock::new(|| Regex::new(r#"[\s"<>\\^`{|}]"#).expect("the pattern is valid"));

/// Java takes five groups of hexadecimal digits, even if they are not of the usual lengths.
fn is_uuid(text: &str) -> bool {
    let mut groups = text.split('-');
    groups.clone().count() == 5 && groups.all(|group| i64::from_str_radix(group, 16).is_ok())
}

fn check_resources(
    holder: &MapEntry<'_>,
    ty: ValueType,
    resources: &mut Vec<ResourceReference>,
) -> Result<(), TextError> {
    if !matches!(ty, ValueType::String | ValueType::Binary) {
        return Err(holder.error("`resource` needs the type string or binary"));
    }
    for value in at_least_one_value(holder)? {
        let written_path = read_string(value, "the path of a resource")?;
        if written_path.split('/').any(|name| name == "..") {
            let message = "the path of a resource must not contain ..";
            return Err(TextError::new(value.at, message));
        }
        resources.push(ResourceReference {
            written_path: written_path.to_owned(),
            at: value.at,
        });
    }
    Ok(())
}

fn check_referenced_paths(holder: &MapEntry<'_>, ty: ValueType) -> Result<(), TextError> {
    if !matches!(ty, ValueType::Reference | ValueType::WeakReference) {
        return Err(holder.error("`path` needs the type reference or weakreference"));
    }
    for value in at_least_one_value(holder)? {
        read_path(value, "the path of a reference")?;
    }
    Ok(())
}

fn at_least_one_value<'d, 't>(holder: &'d MapEntry<'t>) -> Result<&'d [YamlNode<'t>], TextError> {
    match holder.value.items_or_self() {
        [] => Err(holder.error(format!("`{}` needs at least one value", holder.name()))),
        values => Ok(values),
    }
}
