//! Renders new properties as YAML.

use crate::edit::NewValue;
use crate::edit::change_set::NewProperty;
use crate::hcm::{Category, MIXIN_TYPES, Name, Operation, PRIMARY_TYPE, ValueType, key};
use crate::yaml::YamlFragment;

pub fn yes() -> YamlFragment {
    YamlFragment::Literal("true".into())
}

pub fn strings(names: &[Name]) -> Vec<YamlFragment> {
    names.iter().map(|name| YamlFragment::text(name)).collect()
}

/// Whether YAML gives a value this type when it is written without quotes.
fn is_literal(value_type: ValueType) -> bool {
    matches!(
        value_type,
        ValueType::Boolean | ValueType::Long | ValueType::Double | ValueType::Date
    )
}

pub fn value(value: &NewValue) -> YamlFragment {
    let item = |text: &Name| {
        if is_literal(value.value_type) {
            YamlFragment::Literal(text.as_str().into())
        } else {
            YamlFragment::text(text)
        }
    };
    match value.items.last() {
        Some(only) if !value.is_list => item(only),
        _ => YamlFragment::List(value.items.iter().map(item).collect()),
    }
}

pub fn category(category: Category) -> YamlFragment {
    YamlFragment::text(match category {
        Category::Config => "config",
        Category::System => "system",
        Category::Content => "content",
    })
}

pub fn operation(operation: Operation) -> YamlFragment {
    YamlFragment::text(match operation {
        Operation::Replace => "replace",
        Operation::Add => "add",
        Operation::Override => "override",
        Operation::Delete => "delete",
    })
}

/// What stands after the property's name: the bare value if that says it all, and else a mapping.
pub fn property(property: &NewProperty) -> YamlFragment {
    let mut entries = Vec::new();
    if let Some(declared) = property.category {
        entries.push((key::CATEGORY.to_owned(), category(declared)));
    }
    if property.adds_new_values && property.value.is_some() {
        entries.push((key::ADD_NEW_SYSTEM_VALUES.to_owned(), yes()));
    }
    if property.operation != Operation::Replace {
        entries.push((key::OPERATION.to_owned(), operation(property.operation)));
    }
    let Some(content) = &property.value else {
        return YamlFragment::Map(entries);
    };

    let names_node_types = matches!(&*property.name, PRIMARY_TYPE | MIXIN_TYPES);
    let type_is_evident = if is_literal(content.value_type) {
        !content.items.is_empty()
    } else {
        content.value_type == ValueType::String || names_node_types
    };
    if entries.is_empty() && type_is_evident {
        return value(content);
    }
    let value_type = if names_node_types {
        ValueType::Name
    } else {
        content.value_type
    };
    entries.push((key::TYPE.to_owned(), YamlFragment::text(value_type.name())));
    entries.push((key::VALUE.to_owned(), value(content)));
    YamlFragment::Map(entries)
}
