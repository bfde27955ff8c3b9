//! The values of a property, with their JCR type.

use crate::hcm::{Name, Origin};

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

impl ValueType {
    const ALL: [Self; 12] = [
        Self::String,
        Self::Boolean,
        Self::Long,
        Self::Double,
        Self::Decimal,
        Self::Date,
        Self::Binary,
        Self::Name,
        Self::Path,
        Self::Reference,
        Self::WeakReference,
        Self::Uri,
    ];

    /// The name may be in any letter case.
    pub fn from_name(name: &str) -> Option<Self> {
        Self::ALL
            .into_iter()
            .find(|ty| ty.name().eq_ignore_ascii_case(name))
    }

    /// As `type:` spells it.
    pub fn name(self) -> &'static str {
        match self {
            Self::String => "string",
            Self::Boolean => "boolean",
            Self::Long => "long",
            Self::Double => "double",
            Self::Decimal => "decimal",
            Self::Date => "date",
            Self::Binary => "binary",
            Self::Name => "name",
            Self::Path => "path",
            Self::Reference => "reference",
            Self::WeakReference => "weakreference",
            Self::Uri => "uri",
        }
    }
}

#[derive(Debug, Clone)]
pub struct PropertyValue {
    /// A boolean is always `true` or `false`, and an integer is in decimal.
    pub text: Name,
    pub origin: Origin,
}

/// The single value or the list that a property has.
#[derive(Debug, Clone)]
pub struct TypedValues {
    pub ty: ValueType,
    pub is_list: bool,
    /// Whether it is written as `resource` or `path`, so that the items only say where the values are.
    pub is_indirect: bool,
    pub items: Vec<PropertyValue>,
}

impl TypedValues {
    pub fn single(ty: ValueType, value: PropertyValue) -> Self {
        Self {
            ty,
            is_list: false,
            is_indirect: false,
            items: vec![value],
        }
    }

    pub fn texts(&self) -> impl Iterator<Item = &str> {
        self.items.iter().map(|value| value.text.as_str())
    }

    /// Such as "a list of string", for messages.
    pub fn describe_type(&self) -> String {
        if self.is_list {
            format!("a list of {}", self.ty.name())
        } else {
            format!("a single {}", self.ty.name())
        }
    }
}

/// Values are equal wherever they are written.
impl PartialEq for TypedValues {
    fn eq(&self, other: &Self) -> bool {
        self.ty == other.ty && self.is_list == other.is_list && self.texts().eq(other.texts())
    }
}
