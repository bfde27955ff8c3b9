//! Sorting and parallel work, compiled once.
//!
//! The standard sort and rayon's `join` are compiled anew for each closure that they are given, which makes a
//! release build much longer. Here they get a `dyn` closure over positions, at the price of an indirect call.

use std::cmp::Ordering;
use std::ops::Range;
use std::sync::{Mutex, PoisonError};

/// Enough to even out the work between threads, and few enough to cost nothing.
const MAX_SHARES: usize = 1024;

/// As the stable `sort`, `sort_by`, `sort_by_key` and `sort_by_cached_key`.
pub trait Order<T> {
    fn order_by(&mut self, compare: impl FnMut(&T, &T) -> Ordering);

    fn order_by_key<K: Ord>(&mut self, mut key: impl FnMut(&T) -> K) {
        self.order_by(|a, b| key(a).cmp(&key(b)));
    }

    fn order_by_cached_key<K: Ord>(&mut self, key: impl FnMut(&T) -> K);

    fn order(&mut self)
    where
        T: Ord,
    {
        self.order_by(T::cmp);
    }
}

impl<T> Order<T> for [T] {
    fn order_by(&mut self, mut compare: impl FnMut(&T, &T) -> Ordering) {
        let swaps = swaps_to_sort(self.len(), &mut |a, b| compare(&self[a], &self[b]));
        swaps.into_iter().for_each(|(a, b)| self.swap(a, b));
    }

    fn order_by_cached_key<K: Ord>(&mut self, key: impl FnMut(&T) -> K) {
        let keys: Vec<_> = self.iter().map(key).collect();
        swaps_to_sort(keys.len(), &mut |a, b| keys[a].cmp(&keys[b])).into_iter().for_each(|(a, b)| self.swap(a, b));
    }
}

fn swaps_to_sort(count: usize, compare: &mut dyn FnMut(usize, usize) -> Ordering) -> Vec<(usize, usize)> {
    if (1..count).all(|at| compare(at - 1, at).is_le()) {
        return Vec::new();
    }
    let (mut comes_from, mut swaps) = (Vec::from_iter(0..count), Vec::new());
    comes_from.sort_by(|a, b| compare(*a, *b));
    for start in 0..count {
        let mut at = start;
        while comes_from[at] != start && comes_from[at] != at {
            let from = std::mem::replace(&mut comes_from[at], at);
            swaps.push((at, from));
            at = from;
        }
        comes_from[at] = at;
    }
    swaps
}

/// In order and without repeats, as from a `BTreeSet`, whose code is large for each type.
pub fn distinct<T: Ord>(items: impl IntoIterator<Item = T>) -> Vec<T> {
    let mut all = Vec::from_iter(items);
    all.order();
    all.dedup();
    all
}

/// Runs the two side by side.
pub fn join<A: Send, B: Send>(one: impl FnOnce() -> A + Send, other: impl FnOnce() -> B + Send) -> (A, B) {
    let (mut a, mut b) = (None, None);
    run_both(Box::new(|| a = Some(one())), Box::new(|| b = Some(other())));
    a.zip(b).expect("both have run")
}

fn run_both(one: Box<dyn FnOnce() + Send + '_>, other: Box<dyn FnOnce() + Send + '_>) {
    rayon_core::join(one, other);
}

/// In parallel, with the results in order.
pub fn flat_map_positions<I>(count: usize, each: impl Fn(usize) -> I + Sync) -> Vec<I::Item>
where
    I: IntoIterator<Item: Send>,
{
    let size = count.div_ceil(MAX_SHARES).max(1);
    let shares: Vec<_> = (0..count.div_ceil(size)).map(|_| Mutex::new(Vec::new())).collect();
    run_each(0..shares.len(), &|share| {
        let mut results = shares[share].lock().unwrap_or_else(PoisonError::into_inner);
        for at in share * size..count.min((share + 1) * size) {
            results.extend(each(at));
        }
    });
    let mut all = Vec::new();
    for share in shares {
        all.append(&mut share.into_inner().unwrap_or_else(PoisonError::into_inner));
    }
    all
}

fn run_each(positions: Range<usize>, job: &(dyn Fn(usize) + Sync)) {
    let middle = positions.start + positions.len() / 2;
    match positions.len() {
        0 => {}
        1 => job(middle),
        _ => _ = rayon_core::join(|| run_each(positions.start..middle, job), || run_each(middle..positions.end, job)),
    }
}

pub fn flat_map<'t, T: Sync, I>(items: &'t [T], each: impl Fn(&'t T) -> I + Sync) -> Vec<I::Item>
where
    I: IntoIterator<Item: Send>,
{
    flat_map_positions(items.len(), |at| each(&items[at]))
}

pub fn map<'t, T: Sync, R: Send>(items: &'t [T], each: impl Fn(&'t T) -> R + Sync) -> Vec<R> {
    flat_map_positions(items.len(), |at| Some(each(&items[at])))
}

pub fn map_owned<T: Send, R: Send>(items: Vec<T>, each: impl Fn(T) -> R + Sync) -> Vec<R> {
    let items: Vec<_> = items.into_iter().map(|item| Mutex::new(Some(item))).collect();
    flat_map(&items, |item| item.lock().unwrap_or_else(PoisonError::into_inner).take().map(&each))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_order_is_that_of_a_stable_sort() {
        let mut rng = fastrand::Rng::with_seed(1);
        for count in (0..40).cycle().take(1000) {
            let mut items: Vec<_> = (0..count).map(|at| (rng.u8(..8), at)).collect();
            let mut expected = items.clone();
            expected.sort_by_key(|(key, _)| *key);
            let mut cached = items.clone();
            items.order_by_key(|(key, _)| *key);
            cached.order_by_cached_key(|(key, _)| *key);
            assert_eq!([items, cached], [&expected[..]; 2]);
        }
    }

    #[test]
    fn parallel_results_are_whole_and_in_order() {
        for count in [0, 1, MAX_SHARES, MAX_SHARES + 1, 5 * MAX_SHARES - 1] {
            let items = Vec::from_iter(0..count);
            assert_eq!(flat_map(&items, |it| [*it, *it]), Vec::from_iter((0..2 * count).map(|it| it / 2)));
            assert_eq!(map_owned(items.clone(), |it| it), items);
        }
    }
}
