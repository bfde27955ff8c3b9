//! The values of a property as a list, and what two lists have in common.

use rustc_hash::FxHashSet;

use super::values::PropertyValue;

/// A view of a property's values. It is empty for a property that is absent, and has one item for a single value.
#[derive(Debug, Clone, Copy, Default)]
pub struct ValueList<'v>(&'v [PropertyValue]);

impl<'v> ValueList<'v> {
    pub fn iter(self) -> std::slice::Iter<'v, PropertyValue> {
        self.0.iter()
    }

    pub fn texts(self) -> impl Iterator<Item = &'v str> + Clone {
        self.iter().map(|value| value.text.as_str())
    }

    pub fn len(self) -> usize {
        self.0.len()
    }

    pub fn is_empty(self) -> bool {
        self.0.is_empty()
    }

    pub fn first(self) -> Option<&'v PropertyValue> {
        self.0.first()
    }

    /// Both lists without the texts that they start with in common.
    pub fn past_common_start<'o>(self, other: ValueList<'o>) -> (Self, ValueList<'o>) {
        let pairs = self.texts().zip(other.texts());
        let common = pairs.take_while(|(own, other)| own == other).count();
        (Self(&self.0[common..]), ValueList(&other.0[common..]))
    }
}

impl<'v> From<&'v [PropertyValue]> for ValueList<'v> {
    fn from(values: &'v [PropertyValue]) -> Self {
        Self(values)
    }
}

/// Lists are equal wherever their values are written.
impl PartialEq for ValueList<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.texts().eq(other.texts())
    }
}

impl<'v> IntoIterator for ValueList<'v> {
    type Item = &'v PropertyValue;
    type IntoIter = std::slice::Iter<'v, PropertyValue>;

    fn into_iter(self) -> Self::IntoIter {
        self.iter()
    }
}

/// Those of the names that the list has.
pub fn names_in_list<'n, 'v>(
    names: impl IntoIterator<Item = &'n str>,
    list: impl IntoIterator<Item = &'v PropertyValue>,
) -> FxHashSet<&'n str> {
    let names: FxHashSet<_> = names.into_iter().collect();
    list.into_iter()
        .filter_map(|value| names.get(value.text.as_str()).copied())
        .collect()
}

/// The values that the other list lacks, in order and with their repeats.
pub fn values_missing_from<'v>(
    list: ValueList<'v>,
    other: ValueList<'_>,
) -> Vec<&'v PropertyValue> {
    let in_other: FxHashSet<_> = other.texts().collect();
    list.iter()
        .filter(|value| !in_other.contains(value.text.as_str()))
        .collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::hcm::ServerOrigin;

    #[test]
    fn the_values_that_another_list_lacks_keep_their_order_and_repeats() {
        let values = |texts: &str| -> Vec<PropertyValue> {
            let origin = ServerOrigin::Server.origin();
            let value = |text: &str| PropertyValue {
                text: text.into(),
                origin,
            };
            texts.split_whitespace().map(value).collect()
        };
        for (list, other, expected) in [
            ("c a b c", "b b d", "c a c"),
            ("a b", "b a", ""),
            ("a", "", "a"),
            ("", "a", ""),
        ] {
            let list = values(list);
            let missing = values_missing_from(ValueList(&list), ValueList(&values(other)));
            let texts: Vec<_> = missing.iter().map(|value| value.text.as_str()).collect();
            assert_eq!(texts.join(" "), expected);
        }
    }
}
