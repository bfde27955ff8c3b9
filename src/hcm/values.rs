//! The values of a property. A long list stays shared when a later definition adds to it.

use std::sync::Arc;

use super::{Name, Origin};

/// Unit tests share every list.
const WORTH_SHARING: usize = if cfg!(test) { 1 } else { 256 };

#[derive(Debug, Clone)]
pub struct Value {
    /// Booleans and integers are normalised.
    pub text: Name,
    pub origin: Origin,
}

/// Most properties have one value.
#[derive(Debug, Clone)]
pub enum Items {
    One(Value),
    Many(Arc<[Value]>),
    Extended {
        base: Arc<[Value]>,
        added: Arc<Vec<Value>>,
    },
}

impl Items {
    #[inline]
    pub fn list(&self) -> List<'_> {
        match self {
            Self::One(value) => std::slice::from_ref(value).into(),
            Self::Many(values) => values[..].into(),
            Self::Extended { base, added } => List { base, added },
        }
    }

    pub(super) fn followed_by(&self, later: List<'_>) -> Self {
        let with_later =
            |earlier: List<'_>| -> Vec<_> { earlier.iter().chain(later).cloned().collect() };
        match self {
            Self::Many(base) | Self::Extended { base, .. } if base.len() >= WORTH_SHARING => {
                Self::Extended {
                    base: Arc::clone(base),
                    added: with_later(self.list().added.into()).into(),
                }
            }
            _ => with_later(self.list()).into(),
        }
    }
}

impl Default for Items {
    fn default() -> Self {
        Self::Many(Arc::default())
    }
}

impl From<Vec<Value>> for Items {
    fn from(values: Vec<Value>) -> Self {
        <[Value; 1]>::try_from(values)
            .map_or_else(|values| Self::Many(values.into()), |[only]| Self::One(only))
    }
}

/// Values in order, as a property lends them.
#[derive(Debug, Clone, Copy, Default)]
pub struct List<'v> {
    base: &'v [Value],
    added: &'v [Value],
}

impl<'v> List<'v> {
    #[inline]
    pub fn iter(self) -> Iter<'v> {
        Iter(self)
    }

    #[inline]
    pub fn texts(self) -> impl Iterator<Item = &'v str> + Clone {
        self.iter().map(|value| value.text.as_str())
    }

    pub fn len(self) -> usize {
        self.base.len() + self.added.len()
    }

    pub fn is_empty(self) -> bool {
        self.len() == 0
    }

    #[inline]
    pub fn first(self) -> Option<&'v Value> {
        self.iter().next()
    }

    fn split_at(self, count: usize) -> (Self, Self) {
        let (base, added) = (
            self.base.split_at(count.min(self.base.len())),
            self.added.split_at(count.saturating_sub(self.base.len())),
        );
        (
            Self {
                base: base.0,
                added: added.0,
            },
            Self {
                base: base.1,
                added: added.1,
            },
        )
    }

    /// Both without the texts that they start with in common. What they share costs nothing.
    pub fn past_common_start<'o>(self, other: List<'o>) -> (Self, List<'o>) {
        let shared = if std::ptr::eq(self.base, other.base) {
            self.base.len()
        } else {
            0
        };
        let (one, other) = (self.split_at(shared).1, other.split_at(shared).1);
        let alike = one
            .iter()
            .zip(other)
            .take_while(|(a, b)| a.text == b.text)
            .count();
        (one.split_at(alike).1, other.split_at(alike).1)
    }

    /// What the other has after all of these. `None` if it does not start with them.
    pub fn continued_by<'o>(self, other: List<'o>) -> Option<List<'o>> {
        let (missing, more) = self.past_common_start(other);
        missing.is_empty().then_some(more)
    }

    /// Without the start and the end that it has in common with the other.
    pub(super) fn differing_from(self, other: List<'_>) -> Self {
        let (one, other) = self.past_common_start(other);
        let alike = one
            .iter()
            .rev()
            .zip(other.iter().rev())
            .take_while(|(a, b)| a.text == b.text)
            .count();
        one.split_at(one.len() - alike).0
    }
}

impl<'v> From<&'v [Value]> for List<'v> {
    #[inline]
    fn from(base: &'v [Value]) -> Self {
        Self { base, added: &[] }
    }
}

/// Equal in their texts, wherever they are written.
impl PartialEq for List<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.len() == other.len() && self.iter().zip(*other).all(|(a, b)| a.text == b.text)
    }
}

impl<'v> IntoIterator for List<'v> {
    type Item = &'v Value;
    type IntoIter = Iter<'v>;

    #[inline]
    fn into_iter(self) -> Iter<'v> {
        self.iter()
    }
}

/// Not a `Chain`, which would compile each loop over it twice.
#[derive(Clone)]
pub struct Iter<'v>(List<'v>);

impl<'v> Iterator for Iter<'v> {
    type Item = &'v Value;

    #[inline]
    fn next(&mut self) -> Option<&'v Value> {
        self.0
            .base
            .split_off_first()
            .or_else(|| self.0.added.split_off_first())
    }

    #[inline]
    fn size_hint(&self) -> (usize, Option<usize>) {
        (self.0.len(), Some(self.0.len()))
    }
}

impl DoubleEndedIterator for Iter<'_> {
    fn next_back(&mut self) -> Option<Self::Item> {
        self.0
            .added
            .split_off_last()
            .or_else(|| self.0.base.split_off_last())
    }
}
