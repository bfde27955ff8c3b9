//! An immutable list in chunks, which the lists derived from it share. A change costs what it touches, not the length.

use rayon::prelude::*;

use std::ops::{Index, Range};
use std::sync::Arc;

/// Unit tests have lists of many chunks sooner.
const CHUNK: usize = if cfg!(test) { 2 } else { 256 };

#[derive(Debug, Clone)]
struct Chunk<T> {
    /// The position of its first item in the whole list.
    start: usize,
    /// Never empty.
    items: Arc<[T]>,
}

#[derive(Debug, Clone)]
pub struct Chunked<T> {
    chunks: Box<[Chunk<T>]>,
}

/// Puts an item, or none, in place of those at some positions.
pub type Replacement<T> = (Range<usize>, Option<T>);

impl<T> Chunked<T> {
    pub fn len(&self) -> usize {
        self.chunks
            .last()
            .map_or(0, |last| last.start + last.items.len())
    }

    pub fn is_empty(&self) -> bool {
        self.chunks.is_empty()
    }

    #[inline]
    pub fn get(&self, position: usize) -> Option<&T> {
        let holds =
            |chunk: &&Chunk<T>| (chunk.start..chunk.start + chunk.items.len()).contains(&position);
        let search =
            || self.chunks[..self.chunks.partition_point(|chunk| chunk.start <= position)].last();
        let chunk = self
            .chunks
            .get(position / CHUNK)
            .filter(holds)
            .or_else(search)?;
        chunk.items.get(position - chunk.start)
    }

    pub fn iter(&self) -> Iter<'_, T> {
        Iter {
            current: &[],
            later: &self.chunks,
        }
    }

    /// In a sorted list: the first item that does not come before, with its position.
    pub fn first_not(&self, comes_before: impl Fn(&T) -> bool) -> (usize, Option<&T>) {
        let passed = self
            .chunks
            .partition_point(|chunk| chunk.items.last().is_some_and(&comes_before));
        let Some(chunk) = self.chunks.get(passed) else {
            return (self.len(), None);
        };
        let offset = chunk.items.partition_point(comes_before);
        (chunk.start + offset, chunk.items.get(offset))
    }

    /// In parallel, with the results in order.
    pub fn flat_map<'t, I>(&'t self, each: impl Fn(&'t T) -> I + Sync) -> Vec<I::Item>
    where
        T: Send + Sync,
        I: IntoIterator<Item: Send>,
    {
        (0..self.len())
            .into_par_iter()
            .flat_map_iter(|position| each(&self[position]))
            .collect::<Vec<_>>()
    }

    /// The replacements are in order, and each is of one item or of none.
    pub fn with(&self, replacements: Vec<Replacement<T>>) -> Self
    where
        T: Clone,
    {
        let (mut chunks, mut replacements) = (
            Vec::with_capacity(self.chunks.len() + 1),
            replacements.into_iter().peekable(),
        );
        let mut pending = Vec::new();
        for (index, Chunk { start, items }) in self.chunks.iter().enumerate() {
            let is_within = |(range, _): &Replacement<T>| {
                range.start < start + items.len() || index + 1 == self.chunks.len()
            };
            if !replacements.peek().is_some_and(is_within) {
                push_items(&mut chunks, std::mem::take(&mut pending));
                push_chunk(&mut chunks, Arc::clone(items));
                continue;
            }
            let mut done = 0;
            while let Some((range, item)) = replacements.next_if(is_within) {
                pending.extend_from_slice(&items[done..range.start - start]);
                pending.extend(item);
                done = range.end - start;
            }
            pending.extend_from_slice(&items[done..]);
        }
        pending.extend(replacements.filter_map(|(_, item)| item));
        push_items(&mut chunks, pending);
        Self {
            chunks: chunks.into(),
        }
    }
}

fn push_chunk<T>(chunks: &mut Vec<Chunk<T>>, items: Arc<[T]>) {
    chunks.push(Chunk {
        start: chunks
            .last()
            .map_or(0, |last| last.start + last.items.len()),
        items,
    });
}

fn push_items<T>(chunks: &mut Vec<Chunk<T>>, items: Vec<T>) {
    let mut items = items.into_iter();
    while items.len() > 0 {
        // A remainder joins the last chunk, or each insertion would leave a chunk of one item behind.
        let count = if items.len() < 2 * CHUNK {
            items.len()
        } else {
            CHUNK
        };
        push_chunk(chunks, items.by_ref().take(count).collect());
    }
}

impl<T> Default for Chunked<T> {
    fn default() -> Self {
        Self {
            chunks: Box::default(),
        }
    }
}

impl<T> From<Vec<T>> for Chunked<T> {
    fn from(items: Vec<T>) -> Self {
        let mut chunks = Vec::with_capacity((items.len() / CHUNK).max(items.len().min(1)));
        push_items(&mut chunks, items);
        Self {
            chunks: chunks.into(),
        }
    }
}

/// It never holds more than a chunk twice.
impl<T> FromIterator<T> for Chunked<T> {
    fn from_iter<I: IntoIterator<Item = T>>(items: I) -> Self {
        let (mut items, mut chunks) = (items.into_iter().peekable(), Vec::new());
        while items.peek().is_some() {
            push_items(&mut chunks, items.by_ref().take(CHUNK).collect());
        }
        Self {
            chunks: chunks.into(),
        }
    }
}

impl<T> Index<usize> for Chunked<T> {
    type Output = T;

    #[inline]
    fn index(&self, position: usize) -> &T {
        self.get(position).expect("a position beyond the list")
    }
}

impl<'t, T> IntoIterator for &'t Chunked<T> {
    type Item = &'t T;
    type IntoIter = Iter<'t, T>;

    fn into_iter(self) -> Iter<'t, T> {
        self.iter()
    }
}

pub struct Iter<'t, T> {
    current: &'t [T],
    later: &'t [Chunk<T>],
}

impl<'t, T> Iter<'t, T> {
    /// What is left of the present chunk; empty only at the end.
    #[inline]
    pub fn ahead(&mut self) -> &'t [T] {
        if self.current.is_empty() {
            self.current = self
                .later
                .split_off_first()
                .map_or(&[], |chunk| &chunk.items);
        }
        self.current
    }

    /// Passes over the chunks that all of these have next.
    pub fn skip_shared(all: &mut [Self]) {
        let Some((first, others)) = all.split_first_mut() else {
            return;
        };
        while !first.ahead().is_empty()
            && others
                .iter_mut()
                .all(|other| std::ptr::eq(other.ahead(), first.current))
        {
            first.current = &[];
            others.iter_mut().for_each(|other| other.current = &[]);
        }
    }
}

impl<T> Default for Iter<'_, T> {
    fn default() -> Self {
        Self {
            current: &[],
            later: &[],
        }
    }
}

impl<T> Clone for Iter<'_, T> {
    fn clone(&self) -> Self {
        Self { ..*self }
    }
}

impl<'t, T> Iterator for Iter<'t, T> {
    type Item = &'t T;

    #[inline]
    fn next(&mut self) -> Option<&'t T> {
        self.ahead();
        self.current.split_off_first()
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        let later = self.later.first().zip(self.later.last());
        let length = self.current.len()
            + later.map_or(0, |(first, last)| {
                last.start + last.items.len() - first.start
            });
        (length, Some(length))
    }
}

impl<T> ExactSizeIterator for Iter<'_, T> {}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn replacements_come_out_as_in_a_plain_list() {
        let mut rng = fastrand::Rng::with_seed(1);
        let (mut list, mut plain) = (Chunked::default(), Vec::new());
        for _ in 0..3000 {
            let (mut replacements, mut at) = (Vec::new(), rng.usize(..8));
            while at <= plain.len() {
                let end = (at + rng.usize(..2)).min(plain.len());
                replacements.push((
                    at..end,
                    (rng.usize(..40) > plain.len()).then(|| rng.u32(..)),
                ));
                at = end + rng.usize(..12);
            }
            replacements
                .iter()
                .rev()
                .for_each(|(range, item)| drop(plain.splice(range.clone(), *item)));
            list = list.with(replacements);
            assert_eq!(
                (list.iter().len(), list.len(), list.is_empty()),
                (plain.len(), plain.len(), plain.is_empty())
            );
            assert_eq!(Vec::from_iter(list.iter().copied()), plain);
            assert!((0..plain.len() + 3).all(|position| list.get(position) == plain.get(position)));
        }
    }

    #[test]
    fn a_search_finds_the_place_of_any_value() {
        let list = Chunked::from(Vec::from_iter((0..9).map(|it| 2 * it)));
        for wanted in 0..20_usize {
            let position = wanted.div_ceil(2).min(9);
            assert_eq!(
                list.first_not(|it| *it < wanted),
                (position, list.get(position))
            );
        }
    }

    #[test]
    fn a_derived_list_shares_all_chunks_but_the_one_that_changed() {
        let old = Chunked::from(Vec::from_iter(0..100));
        let new = old.with(vec![(50..51, Some(0))]);
        let mut both = [old.iter(), new.iter()];
        Iter::skip_shared(&mut both);
        assert_eq!(
            both.each_mut().map(|it| Vec::from_iter(it.take(CHUNK))),
            [[&50, &51], [&0, &51]]
        );
        Iter::skip_shared(&mut both);
        assert_eq!(both.map(Iterator::count), [0, 0]);
    }
}
