//! Questions about lists that may be very long, and that an edit leaves nearly as they were.

use rustc_hash::FxHashSet;

use super::Value;

/// Those of the names that are listed. It hashes the names, which are taken to be the fewer.
pub fn listed_among<'n, 'v>(
    names: impl IntoIterator<Item = &'n str>,
    list: impl IntoIterator<Item = &'v Value>,
) -> FxHashSet<&'n str> {
    let names: FxHashSet<_> = names.into_iter().collect();
    let texts = list.into_iter().map(|value| value.text.as_str());
    match names.iter().next() {
        Some(_) if names.len() > 1 => texts.filter_map(|text| names.get(text).copied()).collect(),
        Some(only) if texts.into_iter().all(|text| text != *only) => FxHashSet::default(),
        _ => names,
    }
}

/// The two lists without the start and the end that they have in common.
fn differing_parts<'a, 'b>(one: &'a [Value], other: &'b [Value]) -> (&'a [Value], &'b [Value]) {
    if std::ptr::eq(one, other) {
        return (&[], &[]);
    }
    let is_same = |(a, b): &(&Value, &Value)| a.text == b.text;
    let start = one.iter().zip(other).take_while(is_same).count();
    let (one, other) = (&one[start..], &other[start..]);
    let end = one.iter().rev().zip(other.iter().rev()).take_while(is_same).count();
    (&one[..one.len() - end], &other[..other.len() - end])
}

/// The values that the other list lacks, in order and with their repeats.
pub fn only_in<'v>(list: &'v [Value], other: &[Value]) -> Vec<&'v Value> {
    let (candidates, _) = differing_parts(list, other);
    let shared = listed_among(candidates.iter().map(|value| value.text.as_str()), other);
    candidates.iter().filter(|value| !shared.contains(value.text.as_str())).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::hcm::Unwritten;

    #[test]
    fn only_in_agrees_with_a_plain_search() {
        let mut rng = fastrand::Rng::with_seed(1);
        let mut list = || -> Vec<_> {
            let value = |name: char| Value { text: name.to_string().into(), origin: Unwritten::Server.origin() };
            (0..rng.usize(..6)).map(|_| value(rng.char('a'..='c'))).collect()
        };
        for _ in 0..2000 {
            let (one, other) = (list(), list());
            let expected = one.iter().filter(|value| other.iter().all(|it| it.text != value.text));
            assert!(only_in(&one, &other).into_iter().map(|it| &it.text).eq(expected.map(|it| &it.text)));
        }
    }
}
