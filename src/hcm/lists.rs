//! Questions about lists that may be very long, and that an edit leaves nearly as they were.

use rustc_hash::FxHashSet;

use super::{List, Value};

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

/// The values that the other list lacks, in order and with their repeats.
pub fn only_in<'v>(list: List<'v>, other: List<'_>) -> Vec<&'v Value> {
    let candidates = list.differing_from(other);
    let shared = listed_among(candidates.texts(), other);
    candidates
        .iter()
        .filter(|value| !shared.contains(value.text.as_str()))
        .collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::hcm::{Items, Unwritten};

    #[test]
    fn only_in_agrees_with_a_plain_search() {
        let mut rng = fastrand::Rng::with_seed(1);
        let mut list = || -> Items {
            let value = |name: char| Value {
                text: name.to_string().into(),
                origin: Unwritten::Server.origin(),
            };
            Vec::from_iter((0..rng.usize(..6)).map(|_| value(rng.char('a'..='c')))).into()
        };
        for round in 0..2000 {
            let base = list();
            let [one, other] = [1, 2].map(|bit| {
                if round & bit == 0 {
                    list()
                } else {
                    base.followed_by(list().list())
                }
            });
            let (one, other) = (one.list(), other.list());
            let expected = one
                .iter()
                .filter(|value| other.iter().all(|it| it.text != value.text));
            assert!(
                only_in(one, other)
                    .into_iter()
                    .map(|it| &it.text)
                    .eq(expected.map(|it| &it.text))
            );
        }
    }
}
