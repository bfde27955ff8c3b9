//! New properties as YAML.

use super::Content;
use super::goal::NewProperty;
use crate::hcm::{Category, MIXIN_TYPES, Operation, PRIMARY_TYPE, ValueType, key};
use crate::model::{Kind, NodeKind, prop};
use crate::yaml::Fragment;

/// What the CMS writes when a user changes their password. Undeclared, a full bootstrap would wipe it.
pub const PASSWORD_PROPERTIES: [&str; 3] = [
    prop::PASSWORD,
    prop::PASSWORD_MODIFIED,
    prop::PREVIOUS_PASSWORDS,
];

/// Gives a property that nothing defined before the category that keeps a deployment from overwriting the server.
pub fn as_auto_export_writes(kind: NodeKind, property: NewProperty) -> NewProperty {
    let (is_system, adds_new_values) = match (kind, property.name.as_str()) {
        (_, name) if kind.has_system_list(name) => (true, true),
        (NodeKind::Item(Kind::User), name) if PASSWORD_PROPERTIES.contains(&name) => (true, false),
        (NodeKind::Authrole, prop::USERROLE) => (true, false),
        _ => (false, false),
    };
    NewProperty {
        category: is_system.then_some(Category::System),
        adds_new_values,
        ..property
    }
}

pub fn items(ty: ValueType, items: &[impl AsRef<str>]) -> Vec<Fragment> {
    let literal = matches!(
        ty,
        ValueType::Boolean | ValueType::Long | ValueType::Double | ValueType::Date
    );
    items
        .iter()
        .map(|item| {
            if literal {
                Fragment::Literal(item.as_ref().into())
            } else {
                Fragment::text(item.as_ref())
            }
        })
        .collect()
}

pub fn value(content: &Content) -> Fragment {
    let mut items = items(content.ty, &content.items);
    match items.pop() {
        Some(only) if !content.is_list => only,
        last => Fragment::List(items.into_iter().chain(last).collect()),
    }
}

pub fn category(category: Category) -> Fragment {
    Fragment::text(match category {
        Category::Config => "config",
        Category::System => "system",
        Category::Content => "content",
    })
}

pub fn property(property: &NewProperty) -> (String, Fragment) {
    let mut details = Vec::new();
    let mut detail = |key: &str, value| details.push((key.to_owned(), value));
    if let Some(declared) = property.category {
        detail(key::CATEGORY, category(declared));
    }
    if property.adds_new_values && property.content.is_some() {
        detail(key::ADD_NEW, Fragment::Literal("true".into()));
    }
    match property.operation {
        Operation::Replace => {}
        Operation::Add => detail(key::OPERATION, Fragment::text("add")),
        Operation::Override => detail(key::OPERATION, Fragment::text("override")),
        Operation::Delete => detail(key::OPERATION, Fragment::text("delete")),
    }
    let Some(content) = &property.content else {
        return (property.name.to_string(), Fragment::Map(details));
    };
    let names_types = matches!(&*property.name, PRIMARY_TYPE | MIXIN_TYPES);
    let shows_its_type = match content.ty {
        ValueType::Boolean | ValueType::Long | ValueType::Double | ValueType::Date => {
            !content.items.is_empty()
        }
        ty => ty == ValueType::String || names_types,
    };
    if details.is_empty() && shows_its_type {
        return (property.name.to_string(), value(content));
    }
    let ty = if names_types {
        ValueType::Name
    } else {
        content.ty
    };
    details.extend([
        (key::TYPE.to_owned(), Fragment::text(ty.name())),
        (key::VALUE.to_owned(), value(content)),
    ]);
    (property.name.to_string(), Fragment::Map(details))
}
