//! Properties, as defined and as merged, and the rules by which one definition follows another.

use super::vocabulary::property_name;
use super::{DiagnosticKind, Items, List, MIXIN_TYPES, Name, Note, Origin, PRIMARY_TYPE, Value};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Category {
    Config,
    System,
    Content,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Operation {
    Replace,
    Add,
    Override,
    Delete,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum ValueType {
    String,
    Boolean,
    Long,
    Double,
    Decimal,
    Date,
    Binary,
    Name,
    Path,
    Reference,
    WeakReference,
    Uri,
}

const TYPE_NAMES: [(ValueType, &str); 12] = [
    (ValueType::String, "string"),
    (ValueType::Boolean, "boolean"),
    (ValueType::Long, "long"),
    (ValueType::Double, "double"),
    (ValueType::Decimal, "decimal"),
    (ValueType::Date, "date"),
    (ValueType::Binary, "binary"),
    (ValueType::Name, "name"),
    (ValueType::Path, "path"),
    (ValueType::Reference, "reference"),
    (ValueType::WeakReference, "weakreference"),
    (ValueType::Uri, "uri"),
];

impl ValueType {
    pub fn named(name: &str) -> Option<Self> {
        TYPE_NAMES
            .iter()
            .find(|(_, known)| known.eq_ignore_ascii_case(name))
            .map(|(ty, _)| *ty)
    }

    pub fn name(self) -> &'static str {
        TYPE_NAMES[self as usize].1
    }
}

#[derive(Debug, Clone, Copy)]
pub struct Values<I = Items> {
    pub ty: ValueType,
    pub is_list: bool,
    /// Written as `resource` or `path`: the items say where the values are.
    pub is_indirect: bool,
    pub items: I,
}

/// As a property lends them.
pub type LentValues<'p> = Values<List<'p>>;

/// Equal in content, wherever they are written.
impl PartialEq for LentValues<'_> {
    fn eq(&self, other: &Self) -> bool {
        (self.ty, self.is_list, self.items) == (other.ty, other.is_list, other.items)
    }
}

impl Values {
    pub fn single(ty: ValueType, value: Value) -> Self {
        Self {
            ty,
            is_list: false,
            is_indirect: false,
            items: Items::One(value),
        }
    }
}

impl<I> Values<I> {
    pub fn with<J>(&self, items: J) -> Values<J> {
        Values {
            ty: self.ty,
            is_list: self.is_list,
            is_indirect: self.is_indirect,
            items,
        }
    }

    pub fn shape(&self) -> String {
        match self.is_list {
            true => format!("a list of {}", self.ty.name()),
            false => format!("a single {}", self.ty.name()),
        }
    }
}

#[derive(Debug, Clone)]
pub struct Property {
    pub name: &'static Name,
    /// Of the key; once merged, of the last definition that applied.
    pub origin: Origin,
    pub operation: Operation,
    pub category: Option<Category>,
    pub adds_new_values: bool,
    /// The two halves of its values. Apart they leave no padding, and a large project has a million properties.
    shape: Values<()>,
    items: Option<Items>,
}

/// With one counter, where the standard library's has two.
pub type Properties = triomphe::Arc<[Property]>;

impl Property {
    /// Without values.
    pub(super) fn named(name: &str, origin: Origin) -> Self {
        let (name, operation) = (property_name(name), Operation::Replace);
        let shape = Values {
            ty: ValueType::String,
            is_list: false,
            is_indirect: false,
            items: (),
        };
        Self {
            name,
            origin,
            operation,
            category: None,
            adds_new_values: false,
            shape,
            items: None,
        }
    }

    pub fn plain(name: &str, origin: Origin, values: Values) -> Self {
        Self {
            shape: values.with(()),
            items: Some(values.items),
            ..Self::named(name, origin)
        }
    }

    /// `None` for a deleted property, and for a system property without an initial value.
    #[inline]
    pub fn values(&self) -> Option<LentValues<'_>> {
        self.items
            .as_ref()
            .map(|items| self.shape.with(items.list()))
    }

    pub fn has_values(&self) -> bool {
        self.items.is_some()
    }

    fn owned_values(&self) -> Option<Values> {
        self.items.clone().map(|items| self.shape.with(items))
    }

    #[inline]
    pub(super) fn set_values(&mut self, values: Option<Values>) {
        self.shape = values.as_ref().map_or(self.shape, |values| values.with(()));
        self.items = values.map(|values| values.items);
    }

    /// The same property with other values.
    pub fn with_items(&self, items: impl IntoIterator<Item = Value>) -> Self {
        Self {
            items: self.has_values().then(|| Vec::from_iter(items).into()),
            ..*self
        }
    }

    pub(super) fn moved_by(&self, lines: i32) -> Self {
        let moved = |value: &Value| Value {
            text: value.text.clone(),
            origin: value.origin.moved_by(lines),
        };
        let items = self.items.as_ref().map(|items| match items {
            Items::One(value) => Items::One(moved(value)),
            _ => Vec::from_iter(items.list().iter().map(moved)).into(),
        });
        Self {
            origin: self.origin.moved_by(lines),
            items,
            ..*self
        }
    }

    #[inline]
    pub fn items(&self) -> List<'_> {
        self.items.as_ref().map(Items::list).unwrap_or_default()
    }

    #[inline]
    pub fn text(&self) -> Option<&str> {
        self.items().first().map(|value| value.text.as_str())
    }

    pub fn contains(&self, text: &str) -> bool {
        self.items().iter().any(|value| value.text.as_str() == text)
    }

    pub fn is_list(&self) -> bool {
        self.has_values() && self.shape.is_list
    }

    pub fn is_system(&self) -> bool {
        self.category == Some(Category::System)
    }

    /// Whether a deployment would treat the two alike.
    pub fn means_the_same(&self, other: &Self) -> bool {
        self.values() == other.values()
            && (self.is_system(), self.adds_new_values)
                == (other.is_system(), other.adds_new_values)
    }
}

const SECRET_WORDS: [&str; 5] = ["password", "passkey", "passwd", "secret", "credential"];

/// Whether a text may have the name of a secret in it.
pub fn mentions_secret(text: &str) -> bool {
    let text = text.to_ascii_lowercase();
    SECRET_WORDS
        .iter()
        .any(|word| memchr::memmem::find(text.as_bytes(), word.as_bytes()).is_some())
}

/// Whether a property's value must never be shown.
pub fn is_secret(name: &str) -> bool {
    let is_harmless = |name: String| {
        ["passwordlastmodified", "passwordmaxagedays"]
            .iter()
            .any(|it| name.ends_with(it))
    };
    !name.starts_with('/') && mentions_secret(name) && !is_harmless(name.to_ascii_lowercase())
}

/// The outcome of these definitions of one property, in order.
pub fn merge_all<'a>(definitions: impl IntoIterator<Item = &'a Property>) -> Option<Property> {
    let mut merged = Vec::new();
    for definition in definitions {
        apply(&mut merged, definition);
    }
    merged.pop()
}

/// Applies a definition to a node's properties. A conflict leaves them as they were.
pub(super) fn apply(merged: &mut Vec<Property>, later: &Property) -> Option<Note> {
    let Some(earlier) = merged
        .iter_mut()
        .find(|property| property.name == later.name)
    else {
        if later.operation != Operation::Delete {
            merged.push(later.clone());
        }
        return None;
    };
    let (name, earlier_origin) = (later.name, earlier.origin);
    let note = |kind, message: String| {
        Some(Note::new(kind, later.origin, name, message).meeting(earlier_origin))
    };
    if earlier.operation == Operation::Delete {
        return note(
            DiagnosticKind::Skipped,
            format!("brXM skips this {name}: the property was deleted for good"),
        );
    }
    let forgets = later.category == Some(Category::Config) && earlier.is_system();
    if later.operation == Operation::Delete || forgets {
        let stops_brxm = later.operation == Operation::Delete && earlier.adds_new_values;
        *earlier = later.clone();
        let message =
            format!("`operation: delete` removes {name}, a list with .meta:add-new-system-values");
        return note(DiagnosticKind::DeletesSystemList, message).filter(|_| stops_brxm);
    }
    let mut remark = None;
    let earlier_is_system = earlier.is_system();
    let mut values = earlier.owned_values();
    match (&mut values, &later.owned_values()) {
        (Some(old), None) if earlier_is_system && old.is_list => old.items = Items::default(),
        (Some(_), None) if earlier_is_system => {
            return note(
                DiagnosticKind::Conflict,
                format!("{name} has an initial value, so it cannot be declared without one"),
            );
        }
        (Some(old), Some(new)) if later.operation != Operation::Override => {
            let dropped = if later.operation == Operation::Add {
                0
            } else {
                dropped_count(old, new)
            };
            if let Some(conflict) = conflict(later, old, new, dropped) {
                return note(
                    DiagnosticKind::Conflict,
                    format!("{conflict}; that needs `operation: override`"),
                );
            }
            if later.operation == Operation::Add {
                old.items = old.items.followed_by(new.items.list());
            } else {
                if dropped > 0 && !is_secret(name) {
                    remark = note(
                        DiagnosticKind::ListReplaced,
                        dropped_message(name, old, new, dropped),
                    );
                }
                *old = new.clone();
            }
        }
        (old, new) => old.clone_from(new),
    }
    earlier.set_values(values);
    earlier.origin = later.origin;
    earlier.operation = later.operation;
    earlier.category = later.category.or(earlier.category);
    earlier.adds_new_values |= later.adds_new_values;
    remark
}

fn dropped<'a>(old: &'a Values, new: &'a Values) -> impl Iterator<Item = &'a str> {
    let kept: rustc_hash::FxHashSet<_> = new.items.list().iter().map(|value| &value.text).collect();
    old.items
        .list()
        .iter()
        .filter(move |value| !kept.contains(&value.text))
        .map(|value| value.text.as_str())
}

fn dropped_count(old: &Values, new: &Values) -> usize {
    if old.is_list && !old.items.list().is_empty() {
        dropped(old, new).count()
    } else {
        0
    }
}

fn dropped_message(name: &str, old: &Values, new: &Values, count: usize) -> String {
    let shown: Vec<_> = dropped(old, new).take(5).collect();
    let more = if count > shown.len() {
        format!(" and {} more", count - shown.len())
    } else {
        String::new()
    };
    format!(
        "this {name} replaces an earlier list and drops {}{more}",
        shown.join(", ")
    )
}

fn conflict(later: &Property, old: &Values, new: &Values, dropped: usize) -> Option<String> {
    let name = later.name;
    if (old.ty, old.is_list) != (new.ty, new.is_list) {
        Some(format!(
            "{name} changes from {} to {}",
            old.shape(),
            new.shape()
        ))
    } else if name == PRIMARY_TYPE && old.items.list() != new.items.list() {
        Some(format!(
            "the node's type changes from {} to {}",
            old.items.list().first()?.text,
            new.items.list().first()?.text
        ))
    } else if name == MIXIN_TYPES && later.operation != Operation::Add && dropped > 0 {
        Some("a mixin is dropped".to_owned())
    } else {
        None
    }
}
